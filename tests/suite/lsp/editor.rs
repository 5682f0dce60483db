//! A small editor: it speaks the protocol, and names places by the text that stands there.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::Scratch;

pub struct Editor {
    pub scratch: Scratch,
    server: Child,
    messages: Receiver<Value>,
    /// By name: each open file's version and text.
    open: HashMap<String, (i64, String)>,
    /// By URI: the latest `publishDiagnostics`.
    published: HashMap<String, Value>,
    requests: i64,
}

/// The position of an offset, in lines and UTF-16 units.
pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
}

impl Editor {
    /// A server that has yet to be initialised.
    pub fn launch(scratch: Scratch, arguments: &[&str]) -> Self {
        let mut command = scratch.command(&[&["lsp"], arguments].concat());
        let mut server = command.stderr(std::process::Stdio::inherit()).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let length: usize =
                    header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
                let mut body = vec![0; length + 2];
                output.read_exact(&mut body).unwrap();
                drop(sender.send(serde_json::from_slice(&body).unwrap()));
                header.clear();
            }
        });
        Self {
            scratch,
            server,
            messages,
            open: HashMap::new(),
            published: HashMap::new(),
            requests: 0,
        }
    }

    pub fn start(scratch: Scratch, arguments: &[&str]) -> Self {
        let mut editor = Self::launch(scratch, arguments);
        let of_documents = json!({
            "hover": {"contentFormat": ["markdown"]},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
        });
        editor.request("initialize", json!({"capabilities": {"textDocument": of_documents}}));
        editor.notify("initialized", json!({}));
        editor
    }

    /// With one file open, which is not on disk.
    pub fn with_text(name: &str, text: &str) -> Self {
        let mut editor = Self::start(Scratch::new(), &[]);
        editor.open_text(name, text);
        editor
    }

    /// With one file of a folder open.
    pub fn with_file(scratch: Scratch, name: &str) -> Self {
        let mut editor = Self::start(scratch, &[]);
        editor.open(name);
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        match name.contains(':') {
            true => name.to_owned(),
            false => format!("file://{}", self.scratch.path(name).display()).replace(' ', "%20"),
        }
    }

    pub fn text(&self, name: &str) -> String {
        let on_disk =
            || String::from_utf8_lossy(&std::fs::read(self.scratch.path(name)).unwrap()).into();
        self.open.get(name).map_or_else(on_disk, |(_, text)| text.clone())
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// Sends messages all at once.
    pub fn send(&mut self, messages: &[Value]) {
        let framed = |it: &Value| format!("Content-Length: {}\r\n\r\n{it}", it.to_string().len());
        self.send_bytes(String::from_iter(messages.iter().map(framed)).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&[json!({"jsonrpc": "2.0", "method": method, "params": params})]);
    }

    pub fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(Duration::from_secs(120)).expect("a message");
        assert_eq!(message["jsonrpc"], "2.0");
        if message["method"] == "textDocument/publishDiagnostics" {
            let uri = message["params"]["uri"].as_str().unwrap();
            self.published.insert(uri.to_owned(), message["params"].clone());
        }
        message
    }

    pub fn response(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive()).find(|it| it.get("method").is_none()).unwrap()
    }

    pub fn try_request(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        self.send(&[
            json!({"jsonrpc": "2.0", "id": self.requests, "method": method, "params": params}),
        ]);
        let response = self.response();
        assert_eq!(response["id"], self.requests);
        response
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let response = self.try_request(method, params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    pub fn exit_code(mut self) -> Option<i32> {
        drop(self.server.stdin.take());
        self.server.wait().unwrap().code()
    }

    pub fn open(&mut self, name: &str) {
        self.open_text(name, &self.text(name));
    }

    pub fn open_text(&mut self, name: &str, text: &str) {
        self.open.insert(name.into(), (1, text.into()));
        self.published.remove(&self.uri(name));
        let language = if text.contains("-> '") { "nltk" } else { "gsy" };
        let item =
            json!({"uri": self.uri(name), "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn close(&mut self, name: &str) {
        self.open.remove(name);
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// Replaces the first `old`. An empty one stands at the end.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let uri = self.uri(name);
        let (version, text) = self.open.get_mut(name).unwrap();
        let start = if old.is_empty() { text.len() } else { text.find(old).expect(old) };
        let range =
            json!({"start": position(text, start), "end": position(text, start + old.len())});
        text.replace_range(start..start + old.len(), new);
        *version += 1;
        let change = json!({
            "textDocument": {"uri": uri, "version": version},
            "contentChanges": [{"range": range, "text": new}],
        });
        self.notify("textDocument/didChange", change);
    }

    /// The parameters for the place of the `@` in `marked`, which is otherwise a piece of the text.
    pub fn at(&self, name: &str, marked: &str) -> Value {
        let text = self.text(name);
        let offset = text.find(&marked.replace('@', "")).expect(marked) + marked.find('@').unwrap();
        json!({"textDocument": {"uri": self.uri(name)}, "position": position(&text, offset)})
    }

    pub fn ask(&mut self, method: &str, name: &str, marked: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.at(name, marked))
    }

    pub fn hover(&mut self, name: &str, marked: &str) -> String {
        self.ask("hover", name, marked)["contents"]["value"].as_str().expect(marked).to_owned()
    }

    /// `line:text` for a range that is within one line.
    pub fn quote(&self, name: &str, range: &Value) -> String {
        let number = |end: &str, part: &str| range[end][part].as_u64().unwrap() as usize;
        let text = self.text(name);
        let line =
            Vec::from_iter(text.split('\n').nth(number("start", "line")).unwrap().encode_utf16());
        let end = if number("end", "line") > number("start", "line") {
            line.len()
        } else {
            number("end", "character")
        };
        let quoted = String::from_utf16(&line[number("start", "character")..end]).unwrap();
        format!("{}:{quoted}", number("start", "line") + 1)
    }

    /// `file:line:text` for each location of an answer.
    pub fn places(&mut self, method: &str, name: &str, marked: &str) -> Vec<String> {
        let answer = self.ask(method, name, marked);
        let place = |location: &Value| {
            let uri = location["uri"].as_str().unwrap();
            let file = uri.strip_prefix(&self.uri("")).unwrap_or(uri).replace("%20", " ");
            let short = file.rsplit('/').next().unwrap();
            format!("{short}:{}", self.quote(&file, &location["range"]))
        };
        answer.as_array().into_iter().flatten().map(place).collect()
    }

    /// Waits until a file's diagnostics are as wanted, and gives `line:text: message` for each.
    pub fn wait_for(&mut self, name: &str, is_wanted: impl Fn(&[Value]) -> bool) -> Vec<String> {
        let (uri, version) = (self.uri(name), self.open.get(name).map(|it| it.0));
        loop {
            let latest = self.published.get(&uri).filter(|it| it["version"].as_i64() == version);
            if let Some(all) =
                latest.and_then(|it| it["diagnostics"].as_array()).filter(|it| is_wanted(it))
            {
                let line = |it: &Value| {
                    format!(
                        "{}: {}",
                        self.quote(name, &it["range"]),
                        it["message"].as_str().unwrap()
                    )
                };
                return all.iter().map(line).collect();
            }
            self.receive();
        }
    }

    pub fn diagnostics(&mut self, name: &str) -> Vec<String> {
        self.wait_for(name, |_| true)
    }

    /// `line:text` for each diagnostic.
    pub fn faults(&mut self, name: &str) -> Vec<String> {
        let place = |line: &String| line.split(": ").next().unwrap().to_owned();
        let mut places = Vec::from_iter(self.diagnostics(name).iter().map(place));
        places.sort_by_key(|it| it.split(':').next().unwrap().parse::<u32>().unwrap());
        places
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop((self.server.kill(), self.server.wait()));
    }
}
