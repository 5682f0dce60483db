//! The framing of messages. One that is malformed is answered with an error, and the next is read.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use super::uri;

pub enum Incoming {
    Message(Message),
    /// With the error response that it gets.
    Malformed(Value),
}

/// Hands each message to `receive`, until the input ends.
pub fn read_all(mut input: impl BufRead, mut receive: impl FnMut(Incoming)) -> io::Result<()> {
    while let Some(length) = read_header(&mut input)? {
        let mut body = Vec::new();
        if input.by_ref().take(length).read_to_end(&mut body)? as u64 == length {
            receive(decode(&body));
        }
    }
    Ok(())
}

/// The length that the next header announces. Whatever comes before that field is passed over, so
/// that reading finds its way again after a wrong length.
fn read_header(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let (mut length, mut bytes) = (None, Vec::new());
    while input.read_until(b'\n', &mut bytes)? > 0 {
        let line = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if line.trim().is_empty() && length.is_some() {
            return Ok(length);
        }
        bytes.clear();
    }
    Ok(None)
}

fn decode(body: &[u8]) -> Incoming {
    let refusal = |id: Value, code: ErrorCode, message: String| {
        let error = json!({"code": code as i32, "message": message});
        Incoming::Malformed(json!({"id": id, "error": error}))
    };
    let mut value: Value = match serde_json::from_str(&String::from_utf8_lossy(body)) {
        Ok(value) => value,
        Err(error) => {
            return refusal(Value::Null, ErrorCode::ParseError, format!("not JSON: {error}"));
        }
    };
    if let Some(Value::String(text)) = value.pointer_mut("/params/textDocument/uri") {
        *text = uri::escape_strays(text);
    }
    let id = value.get("id").cloned().unwrap_or_default();
    match serde_json::from_value(value) {
        // A request with an id that cannot be held would pass for a notification.
        Ok(Message::Notification(_)) if !id.is_null() => {
            refusal(id, ErrorCode::InvalidRequest, "an id is a string or a 32-bit integer".into())
        }
        Ok(message) => Incoming::Message(message),
        Err(_) => refusal(id, ErrorCode::InvalidRequest, "not a JSON-RPC message".into()),
    }
}

pub fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
