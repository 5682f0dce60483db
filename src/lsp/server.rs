//! The protocol's course: starting, notifications, the requests that wait, and stopping.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
};
use serde_json::{Value, json};

use super::diagnostics::Published;
use super::requests::{Client, Question, Refusal, capabilities};
use super::transport::Incoming;
use super::uri;
use super::workspace::Workspace;

#[derive(PartialEq, Eq)]
enum Stage {
    New,
    Running,
    ShutDown,
}

pub struct Server {
    pub workspace: Workspace,
    stage: Stage,
    client: Client,
    /// The editor's folder, from which the paths in its settings start.
    root: PathBuf,
    /// The grammar that the command line names, if any.
    named: Vec<PathBuf>,
    waiting: Vec<(RequestId, Question)>,
    published: Published,
    outbox: Vec<Value>,
    pub has_exited: bool,
}

impl Server {
    pub fn new(workspace: Workspace) -> Self {
        Self {
            named: workspace.preferred.clone(),
            workspace,
            stage: Stage::New,
            client: Client::default(),
            root: std::env::current_dir().unwrap_or_default(),
            waiting: Vec::new(),
            published: Published::default(),
            outbox: Vec::new(),
            has_exited: false,
        }
    }

    pub fn is_shut_down(&self) -> bool {
        self.stage == Stage::ShutDown
    }

    pub fn receive(&mut self, incoming: Incoming) {
        match incoming {
            Incoming::Malformed(response) => self.outbox.push(response),
            Incoming::Message(Message::Request(request)) => self.request(request),
            Incoming::Message(Message::Response(_)) => {}
            Incoming::Message(Message::Notification(notification)) => {
                let method = notification.method.clone();
                if let Err(error) = self.notification(notification) {
                    self.warn(format!("Gainsay could not read a `{method}` message: {error}"));
                }
            }
        }
    }

    /// Does all that can be done now, and gives the messages to send.
    pub fn advance(&mut self) -> Vec<Value> {
        if self.stage == Stage::Running {
            self.workspace.start_jobs();
            std::mem::take(&mut self.workspace.failures).into_iter().for_each(|it| self.warn(it));
            for parameters in self.published.update(&self.workspace) {
                self.notify("textDocument/publishDiagnostics", json!(parameters));
            }
            // Answers go last, since Emacs 28 leaves unread what comes right after one.
            self.answer_what_is_ready();
        }
        self.outbox.iter_mut().for_each(|message| message["jsonrpc"] = "2.0".into());
        std::mem::take(&mut self.outbox)
    }

    fn request(&mut self, Request { id, method, params }: Request) {
        let refusal = |code, message: &str| Err(Refusal(code, message.into()));
        let answer = match (&self.stage, method.as_str()) {
            (Stage::New, "initialize") => Ok(self.initialize(&params)),
            (Stage::New, _) => refusal(ErrorCode::ServerNotInitialized, "`initialize` comes first"),
            (Stage::ShutDown, _) => refusal(ErrorCode::InvalidRequest, "the server has shut down"),
            (_, "initialize") => refusal(ErrorCode::InvalidRequest, "the server has started"),
            (_, "shutdown") => {
                self.refuse_waiting(
                    |_, _| true,
                    ErrorCode::RequestCanceled,
                    "the server shut down",
                );
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            _ => match Question::new(&method, params, &self.workspace) {
                Ok(question) => return self.waiting.push((id, question)),
                Err(refusal) => Err(refusal),
            },
        };
        self.respond(id, answer);
    }

    /// Only a few fields matter, so a fault in any other is no reason to refuse the editor.
    fn initialize(&mut self, parameters: &Value) -> Value {
        self.stage = Stage::Running;
        self.client = Client::new(&parameters["capabilities"]);
        let root =
            parameters["rootUri"].as_str().or(parameters["workspaceFolders"][0]["uri"].as_str());
        if let Some(root) = root.and_then(|it| uri::to_path(&uri::escape_strays(it).parse().ok()?))
        {
            self.root = root;
        }
        self.configure(&parameters["initializationOptions"]);
        let about = json!({"name": "gainsay", "version": env!("CARGO_PKG_VERSION")});
        json!({"capabilities": capabilities(), "serverInfo": about})
    }

    fn configure(&mut self, settings: &Value) {
        let Some(grammars) = settings["grammars"].as_array() else { return };
        let paths = grammars.iter().filter_map(Value::as_str).map(|it| self.root.join(it));
        let (found, missing): (Vec<_>, Vec<_>) = paths.partition(|path| path.exists());
        for path in missing {
            self.warn(format!(
                "The setting `grammars` names `{}`, which does not exist.",
                path.display()
            ));
        }
        self.workspace.prefer([self.named.clone(), found].concat());
    }

    fn notification(
        &mut self,
        Notification { method, params }: Notification,
    ) -> serde_json::Result<()> {
        match method.as_str() {
            "exit" => self.has_exited = true,
            _ if self.stage != Stage::Running => {}
            "$/cancelRequest" => {
                let cancelled: RequestId = serde_json::from_value(params["id"].clone())?;
                self.refuse_waiting(
                    |id, _| *id == cancelled,
                    ErrorCode::RequestCanceled,
                    "cancelled",
                );
            }
            "textDocument/didOpen" => {
                let opened: DidOpenTextDocumentParams = serde_json::from_value(params)?;
                self.published.renew(&opened.text_document.uri);
                self.workspace.open(opened.text_document);
            }
            "textDocument/didChange" => {
                let change: DidChangeTextDocumentParams = serde_json::from_value(params)?;
                let is_outdated =
                    |_: &_, it: &Question| it.is_outdated_by(&change.text_document.uri);
                self.refuse_waiting(
                    is_outdated,
                    ErrorCode::ContentModified,
                    "the text has changed",
                );
                self.workspace.change(change);
            }
            "textDocument/didClose" => {
                let closed: DidCloseTextDocumentParams = serde_json::from_value(params)?;
                self.workspace.close(&closed.text_document.uri);
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.workspace.reconsider_homes();
                self.workspace.look_at_disk();
            }
            "workspace/didChangeConfiguration" => self.configure(&params["settings"]["gainsay"]),
            _ => {}
        }
        Ok(())
    }

    fn answer_what_is_ready(&mut self) {
        for (id, question) in std::mem::take(&mut self.waiting) {
            if !question.is_ready(&self.workspace) {
                self.workspace.projects.iter_mut().for_each(|project| project.hurry());
                self.waiting.push((id, question));
                continue;
            }
            let answer =
                catch_unwind(AssertUnwindSafe(|| question.answer(&self.workspace, &self.client)));
            let fault = |_| Refusal(ErrorCode::InternalError, "a fault in Gainsay".into());
            self.respond(id, answer.map_err(fault));
        }
    }

    fn refuse_waiting(
        &mut self,
        is_refused: impl Fn(&RequestId, &Question) -> bool,
        code: ErrorCode,
        message: &str,
    ) {
        let refused = self.waiting.extract_if(.., |(id, question)| is_refused(id, question));
        for (id, _) in Vec::from_iter(refused) {
            self.respond(id, Err(Refusal(code, message.into())));
        }
    }

    fn respond(&mut self, id: RequestId, answer: Result<Value, Refusal>) {
        self.outbox.push(json!(match answer {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
        }));
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.outbox.push(json!(Notification { method: method.into(), params }));
    }

    fn warn(&mut self, message: String) {
        self.notify("window/showMessage", json!({"type": 2, "message": message}));
    }
}
