//! Starting, stopping, cancelling and faulty messages.

use serde_json::{Value, json};

use super::GSY;
use super::editor::Editor;
use crate::support::{Scratch, project_path};

#[test]
fn the_exit_status_says_whether_the_server_was_shut_down() {
    let mut editor =
        Editor::launch(Scratch::new(), &["--stdio", "--clientProcessId=1", "--threads", "1"]);
    assert_eq!(
        editor.try_request("workspace/symbol", json!({"query": ""}))["error"]["code"],
        -32002
    );
    assert_eq!(editor.request("initialize", Value::Null)["serverInfo"]["name"], "gainsay");
    editor.open_text("g.gsy", GSY);
    assert!(editor.hover("g.gsy", "@verb").starts_with("type verb"));
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    assert_eq!(editor.try_request("shutdown", Value::Null)["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_code(), Some(0));

    assert_eq!(Editor::start(Scratch::new(), &[]).exit_code(), Some(1));
    let run = Scratch::new().run(&["lsp", "-g", "lost.gsy"]).expect_code(2);
    assert!(run.stderr.contains("lost.gsy"));
}

#[test]
fn a_faulty_message_gets_an_error_and_the_next_is_served() {
    let mut editor = Editor::with_text("g.gsy", GSY);
    editor.send_bytes(b"Content-Length: 5\r\n\r\n{\xff no");
    assert_eq!(editor.response()["error"]["code"], -32700);
    editor.send_bytes(b"noise\r\n\r\nContent-Length: x\r\n\r\n{}content-length:2\n\n[]");
    assert_eq!(editor.response()["error"]["code"], -32600);
    assert_eq!(
        editor.try_request("textDocument/hover", json!({"position": 1}))["error"]["code"],
        -32602
    );
    assert_eq!(editor.try_request("textDocument/moniker", json!({}))["error"]["code"], -32601);
    editor.notify("textDocument/didChange", json!(7));

    let beyond = json!({"line": 4_000_000_000u32, "character": 99});
    for (uri, method) in [("g.gsy", "hover"), ("g.gsy", "definition"), ("closed.gsy", "completion")]
    {
        let parameters = json!({"textDocument": {"uri": editor.uri(uri)}, "position": beyond});
        assert_eq!(editor.request(&format!("textDocument/{method}"), parameters), Value::Null);
    }
    assert_eq!(editor.places("definition", "g.gsy", "AUX @sg"), ["g.gsy:2:sg"]);
}

#[test]
fn a_uri_need_not_be_escaped() {
    let mut editor =
        Editor::with_file(Scratch::with(&[("é [1]/t.gsy", GSY), ("x.gsy", "")]), "x.gsy");
    let uri = format!("file://{}", editor.scratch.path("é [1]/g.gsy").display());
    editor.open_text(&uri, "include \"t.gsy\"; word \"x\" := sg;");
    let found = editor.ask("definition", &uri, "@sg");
    assert!(found[0]["uri"].as_str().unwrap().ends_with("/%C3%A9%20%5B1%5D/t.gsy"), "{found}");
}

#[test]
fn a_request_that_waits_for_the_grammar_can_be_cancelled() {
    let mut editor = Editor::start(Scratch::new(), &[]);
    let text = format!("include {:?};", project_path("grammars/english.gsy"));
    let file = json!({"uri": editor.uri("g.gsy"), "languageId": "gsy", "version": 1, "text": text});
    let at = json!({"textDocument": file, "position": {"line": 0, "character": 12}});
    let change = json!({"textDocument": file, "contentChanges": [{"text": text}]});
    editor.send(&[
        json!({"method": "textDocument/didOpen", "params": {"textDocument": file}}),
        json!({"id": "a", "method": "textDocument/hover", "params": at}),
        json!({"id": "b", "method": "textDocument/hover", "params": at}),
        json!({"method": "$/cancelRequest", "params": {"id": "b"}}),
        json!({"method": "textDocument/didChange", "params": change}),
        json!({"id": "c", "method": "textDocument/definition", "params": at}),
    ]);
    let [first, second, third] = [(); 3].map(|()| editor.response());
    assert_eq!((&first["id"], &first["error"]["code"]), (&json!("b"), &json!(-32800)));
    assert_eq!((&second["id"], &second["error"]["code"]), (&json!("a"), &json!(-32801)));
    assert!(third["result"][0]["uri"].as_str().unwrap().ends_with("english.gsy"), "{third}");
}
