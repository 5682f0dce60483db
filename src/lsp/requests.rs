//! The requests that are served: what each must wait for, and who answers it.

use lsp_server::ErrorCode;
use lsp_types::{
    CodeActionParams, CompletionOptions, DocumentSymbolParams, OneOf, Position, Range,
    ServerCapabilities, TextDocumentPositionParams, TextDocumentSyncKind, TextDocumentSyncOptions,
    Uri, WorkspaceSymbolParams,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::snapshot::Document;
use super::workspace::Workspace;
use super::{complete, hover, navigate, symbols};

pub fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let trigger_characters = Some(["[", ".", "="].map(String::from).into());
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions { trigger_characters, ..Default::default() }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        ..Default::default()
    }
}

/// What the editor can show.
#[derive(Default)]
pub struct Client {
    has_markdown: bool,
    has_nested_symbols: bool,
}

impl Client {
    pub fn new(capabilities: &Value) -> Self {
        let of_documents = &capabilities["textDocument"];
        let formats = of_documents["hover"]["contentFormat"].as_array();
        Self {
            has_markdown: formats.is_some_and(|it| it.contains(&"markdown".into())),
            has_nested_symbols: of_documents["documentSymbol"]["hierarchicalDocumentSymbolSupport"]
                == true,
        }
    }
}

pub struct Refusal(pub ErrorCode, pub String);

pub struct Question {
    kind: Kind,
    /// As it was when the question was asked. `None` if it is not open, or none was named.
    document: Option<Document>,
}

enum Kind {
    Definition(Position),
    References { position: Position, with_definitions: bool },
    Highlights(Position),
    Hover(Position),
    Completion { position: Position, is_triggered_by: Option<String> },
    Corrections(Range),
    DocumentSymbols,
    WorkspaceSymbols(String),
}

fn parsed<T: DeserializeOwned>(parameters: &Value) -> Result<T, Refusal> {
    T::deserialize(parameters).map_err(|error| Refusal(ErrorCode::InvalidParams, error.to_string()))
}

impl Question {
    pub fn new(method: &str, parameters: Value, workspace: &Workspace) -> Result<Self, Refusal> {
        let position = || parsed(&parameters).map(|it: TextDocumentPositionParams| it.position);
        let context = &parameters["context"];
        let kind = match method {
            "textDocument/definition" => Kind::Definition(position()?),
            "textDocument/references" => Kind::References {
                position: position()?,
                with_definitions: context["includeDeclaration"] != false,
            },
            "textDocument/documentHighlight" => Kind::Highlights(position()?),
            "textDocument/hover" => Kind::Hover(position()?),
            "textDocument/completion" => Kind::Completion {
                position: position()?,
                is_triggered_by: context["triggerCharacter"].as_str().map(String::from),
            },
            "textDocument/codeAction" => {
                Kind::Corrections(parsed::<CodeActionParams>(&parameters)?.range)
            }
            "textDocument/documentSymbol" => {
                parsed::<DocumentSymbolParams>(&parameters).map(|_| Kind::DocumentSymbols)?
            }
            "workspace/symbol" => {
                Kind::WorkspaceSymbols(parsed::<WorkspaceSymbolParams>(&parameters)?.query)
            }
            _ => {
                return Err(Refusal(
                    ErrorCode::MethodNotFound,
                    format!("`{method}` is not supported"),
                ));
            }
        };
        let uri = parsed::<Uri>(&parameters["textDocument"]["uri"]).ok();
        Ok(Self { kind, document: uri.and_then(|uri| workspace.document(&uri)).cloned() })
    }

    /// Whether a change to a document makes the question's position meaningless. Completion goes
    /// by the text as it was, since editors go on filtering its answer while the user types.
    pub fn is_outdated_by(&self, changed: &Uri) -> bool {
        !matches!(self.kind, Kind::Completion { .. } | Kind::DocumentSymbols)
            && self.document.as_ref().is_some_and(|it| it.uri == *changed)
    }

    fn open_document(&self, workspace: &Workspace) -> Option<&Document> {
        self.document.as_ref().filter(|it| workspace.document(&it.uri).is_some())
    }

    pub fn is_ready(&self, workspace: &Workspace) -> bool {
        if let Kind::WorkspaceSymbols(_) = self.kind {
            return !workspace.is_placing() && workspace.projects.iter().all(|it| it.is_read());
        }
        let Some(document) = self.open_document(workspace) else { return true };
        workspace.home(&document.identity).is_some_and(|project| match self.kind {
            Kind::Completion { .. } => project.is_reviewed_enough(),
            Kind::Hover(_) => project.is_read() && project.is_reviewed_enough(),
            Kind::Corrections(_) => project.is_reviewed(),
            _ => project.is_read(),
        })
    }

    pub fn answer(&self, workspace: &Workspace, client: &Client) -> Value {
        match &self.kind {
            Kind::WorkspaceSymbols(query) => json!(symbols::matching(&workspace.projects, query)),
            _ => self.answer_in_document(workspace, client).unwrap_or_default(),
        }
    }

    fn answer_in_document(&self, workspace: &Workspace, client: &Client) -> Option<Value> {
        let document = self.open_document(workspace)?;
        let project = workspace.home(&document.identity)?;
        let (snapshot, review) = (project.snapshot.as_deref()?, project.review.as_ref());
        let file = snapshot.file(&document.identity)?;
        Some(match self.kind {
            Kind::Definition(at) => json!(navigate::definitions(snapshot, &file.symbol_at(at)?.0)),
            Kind::References { position, with_definitions } => {
                json!(navigate::references(
                    snapshot,
                    &file.symbol_at(position)?.0,
                    with_definitions
                ))
            }
            Kind::Highlights(at) => json!(navigate::highlights(file, &file.symbol_at(at)?.0)),
            Kind::Hover(at) => {
                json!(hover::hover(snapshot, file, at, review, client.has_markdown)?)
            }
            Kind::Completion { position, ref is_triggered_by } => {
                let trigger = is_triggered_by.as_deref();
                json!(complete::complete(snapshot, file, &document.text, position, trigger, review))
            }
            Kind::Corrections(range) => {
                json!(project.report.as_ref()?.corrections(
                    &document.uri,
                    &document.identity,
                    range
                ))
            }
            Kind::DocumentSymbols if client.has_nested_symbols => {
                json!(symbols::nested(snapshot, file))
            }
            Kind::DocumentSymbols => json!(symbols::flat(snapshot, file)),
            Kind::WorkspaceSymbols(_) => return None,
        })
    }
}
