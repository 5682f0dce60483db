//! The server of `gainsay serve`, asked as its page asks it. `tests/python` drives the page itself.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::support::{Scratch, project_path};

const PAIRS: &str = "S -> S S | 'a'\n";
const AGREEMENT: &str = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'kim'\nV[NUM=sg] -> 'sleeps'\n";
/// Only a test that has already failed waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Server {
    child: Child,
    host: String,
    token: String,
}

impl Server {
    fn start(scratch: &Scratch, arguments: &[&str]) -> Self {
        let mut child = scratch.command(&[&["serve"], arguments].concat()).spawn().unwrap();
        let mut url = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut url).unwrap();
        let parts = Vec::from_iter(url.split('/'));
        let server = Self { child, host: parts[2].into(), token: parts[3].into() };
        server.wait_for(|status| status["isLoading"] == false);
        server
    }

    fn send(&self, request_line: &str, headers: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let rest = format!("Connection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len());
        stream.write_all(format!("{request_line} HTTP/1.1\r\n{headers}{rest}").as_bytes()).unwrap();
        stream
    }

    fn own_host(&self) -> String {
        format!("Host: {}\r\n", self.host)
    }

    fn start_asking(&self, name: &str, question: &Value) -> TcpStream {
        self.send(
            &format!("POST /{}/api/{name}", self.token),
            &self.own_host(),
            &question.to_string(),
        )
    }

    fn ask(&self, name: &str, question: Value) -> Value {
        let (code, body) = response(self.start_asking(name, &question));
        assert_eq!(code, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }

    fn wait_for(&self, condition: impl Fn(&Value) -> bool) -> Value {
        let (started, mut status) = (Instant::now(), self.ask("status", json!({})));
        while !condition(&status) {
            assert!(started.elapsed() < PATIENCE, "{status}");
            status = self.ask("status", json!({ "seen": status["revision"] }));
        }
        status
    }

    fn count(&self, sentence: &str) -> Value {
        self.ask("parse", json!({ "sentence": sentence }))["count"].take()
    }

    fn wait_for_count(&self, sentence: &str, count: &str) {
        self.wait_for(|_| self.count(sentence) == count);
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

fn response(mut stream: TcpStream) -> (u16, String) {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    (text[9..12].parse().unwrap(), text.split_once("\r\n\r\n").unwrap().1.into())
}

#[test]
fn only_its_own_page_is_answered() {
    let scratch = Scratch::with(&[("g.cfg", PAIRS)]);
    let server = Server::start(&scratch, &["-g", "g.cfg"]);
    let (own, page) = (server.own_host(), format!("GET /{}/", server.token));
    let port = server.host.strip_prefix("127.0.0.1:").unwrap();
    let code = |line: &str, headers: &str| response(server.send(line, headers, "")).0;

    assert_eq!(code(&page, &own), 200);
    assert_eq!(
        code(&page, &format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}\r\n")),
        200
    );
    let wrong_token = format!("GET /{}/", "0".repeat(server.token.len()));
    for line in ["GET /", "GET //", "GET /main.js", "POST /api/status", &wrong_token] {
        assert_eq!(code(line, &own), 403, "{line}");
    }
    for headers in [
        String::new(),
        format!("Host: other.invalid:{port}\r\n"),
        "Host: 127.0.0.1\r\n".into(),
        format!("{own}Origin: http://other.invalid\r\n"),
        format!("{own}Origin: null\r\n"),
    ] {
        assert_eq!(code(&page, &headers), 403, "{headers}");
    }
    assert_ne!(Server::start(&scratch, &["-g", "g.cfg"]).token, server.token);
}

#[test]
fn no_file_is_read_but_the_grammar_s() {
    let scratch = Scratch::with(&[("g.cfg", PAIRS), ("notes.txt", "private")]);
    let server = Server::start(&scratch, &["-g", "g.cfg"]);
    assert_eq!(server.ask("source", json!({ "file": "g.cfg" }))["lines"], json!([PAIRS.trim()]));
    for file in ["notes.txt", scratch.path("notes.txt").to_str().unwrap()] {
        let refusal = format!("`{file}` is no file of the grammar");
        assert_eq!(server.ask("source", json!({ "file": file })), json!({ "refusal": refusal }));
        let line = format!("GET /{}/../{file}", server.token);
        assert_eq!(response(server.send(&line, &server.own_host(), "")).0, 404);
    }
}

#[test]
fn every_file_of_the_page_is_in_the_program() {
    let scratch = Scratch::with(&[("g.cfg", PAIRS)]);
    let server = Server::start(&scratch, &["-g", "g.cfg"]);
    for folder in ["", "views/"] {
        for entry in fs::read_dir(project_path("src/serve/page").join(folder)).unwrap() {
            let path = entry.unwrap().path();
            if path.extension().is_some_and(|it| it == "js" || it == "css") {
                let line = format!(
                    "GET /{}/{folder}{}",
                    server.token,
                    path.file_name().unwrap().display()
                );
                let served = response(server.send(&line, &server.own_host(), ""));
                assert_eq!(served, (200, fs::read_to_string(path).unwrap()));
            }
        }
    }
}

#[test]
fn a_bad_question_is_refused_with_its_cause() {
    let scratch = Scratch::with(&[("g.cfg", PAIRS)]);
    let server = Server::start(&scratch, &["-g", "g.cfg"]);
    for (name, question, cause) in [
        ("parse", json!({ "sentence": 3 }), "expected a string"),
        ("parse", json!({ "sentence": "a a", "accepted": ["S@5:9"] }), "no reading has"),
        ("sign", json!({ "sentence": "a", "reading": 1 }), "no such reading"),
        ("sign", json!({ "sentence": "a", "node": 9 }), "no such node"),
        ("edge", json!({ "sentence": "a", "edge": 0 }), "no edge 0"),
        ("attempt", json!({ "sentence": "a", "edges": [1], "rule": 99 }), "no such rule"),
        ("attempt", json!({ "sentence": "a", "edges": [1, 1, 1] }), "daughter"),
        ("type", json!({ "typeName": "nothing" }), "no type `nothing`"),
        ("generate", json!({ "sentence": "a" }), "no MRS"),
        ("save", json!({ "sentence": "b" }), "no reading"),
        ("nothing", json!({}), "no question"),
    ] {
        let answer = server.ask(name, question);
        assert!(
            answer["refusal"].as_str().is_some_and(|it| it.contains(cause)),
            "{name}: {answer}"
        );
    }
}

#[test]
fn a_bad_call_ends_it_at_once() {
    let scratch = Scratch::with(&[("g.cfg", PAIRS), ("choices.txt", "a\n")]);
    let server = Server::start(&scratch, &["-g", "g.cfg"]);
    let taken = server.host.split_once(':').unwrap().1;
    for (arguments, cause) in [
        (&["-g", "gone.gsy"][..], "cannot read `gone.gsy`"),
        (&["gone.txt"], "gone.txt"),
        (&["-"], "must be a file"),
        (&["choices.txt"], "--choices"),
        (&["--port", taken], "cannot listen on port"),
    ] {
        let run = scratch.run(&[&["serve"], arguments].concat()).expect_code(2);
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn files_are_followed_as_the_grammar_gains_them() {
    let scratch = Scratch::with(&[("g.gsy", "type sign;\nroot any := sing;\n")]);
    let server = Server::start(&scratch, &["-g", "g.gsy"]);
    assert_eq!(server.ask("status", json!({}))["errors"][0]["place"]["line"], 2);

    let top = "type sign;\nroot any := sign;\nword \"a\" := sign;\n";
    scratch.write("g.gsy", top);
    server.wait_for_count("a", "1");

    // The new file's folder does not exist yet either.
    scratch.write("g.gsy", format!("{top}include \"more/words.gsy\";\n"));
    server.wait_for(|status| status["errors"].to_string().contains("more/words.gsy"));
    assert_eq!(server.count("a"), "1");
    scratch.write("more/words.gsy", "word \"b\" := sign;\n");
    server.wait_for_count("b", "1");

    for word in ["c", "d"] {
        scratch.write("more/words.new", format!("word \"{word}\" := sign;\n"));
        fs::rename(scratch.path("more/words.new"), scratch.path("more/words.gsy")).unwrap();
        server.wait_for_count(word, "1");
    }
}

#[test]
fn a_lost_sentence_keeps_its_cause_over_later_saves() {
    let scratch = Scratch::with(&[("g.fcfg", AGREEMENT), ("c.txt", "kim sleeps\n*sleeps kim\n")]);
    let server = Server::start(&scratch, &["-g", "g.fcfg", "c.txt"]);
    let save = |file: &str, text: &str| {
        scratch.write("new", text);
        fs::rename(scratch.path("new"), scratch.path(file)).unwrap();
    };
    let settled = |version: u64, rows: u64| {
        server.wait_for(|it| {
            let figures = &it["figures"];
            it["version"] == version
                && it["isLoading"] == false
                && figures["isRunning"] == false
                && figures["all"] == rows
        })
    };
    assert_eq!(settled(1, 2)["figures"]["wrong"], 0);

    let broken = AGREEMENT.replace("V[NUM=sg]", "V[NUM=pl]");
    save("g.fcfg", &broken);
    assert_eq!(settled(2, 2)["figures"]["lost"], 1);

    save("c.txt", "kim sleeps\n*sleeps kim\n*kim\n");
    assert_eq!(settled(2, 3)["figures"]["lost"], 1);

    save("g.fcfg", &format!("{broken}# a comment\n"));
    assert_eq!(settled(3, 3)["figures"]["lost"], 0);
    let table = server.ask("corpus", json!({ "filter": "lost", "sinceStart": true }));
    assert_eq!(
        (&table["matching"], &table["rows"][0]["sentence"]),
        (&json!(1), &json!("kim sleeps"))
    );
    assert!(
        table["rows"][0]["cause"]["message"].as_str().unwrap().contains("`NUM` cannot be both")
    );
}

#[test]
fn a_slow_sentence_blocks_nothing_else() {
    let slow = "a ".repeat(990);
    let scratch = Scratch::with(&[("g.cfg", "S -> S S S | S S | 'a'\n"), ("c.txt", &slow)]);
    let server = Server::start(&scratch, &["-g", "g.cfg", "--threads", "1", "c.txt"]);
    let mut waiting = server.start_asking("parse", &json!({ "sentence": slow }));
    assert_eq!(server.count("a a a"), "3");
    waiting.set_nonblocking(true).unwrap();
    assert!(waiting.read(&mut [0]).is_err(), "the slow sentence was not slow");

    server.ask("stop", json!({}));
    assert_eq!(server.wait_for(|it| it["figures"]["isRunning"] == false)["figures"]["done"], 0);
}

#[test]
fn choices_are_added_to_their_file() {
    let grammar = "S -> S S | 'a' | '#'\n";
    let scratch = Scratch::with(&[("g.cfg", grammar), ("gold.txt", "a\t")]);
    let server = Server::start(&scratch, &["-g", "g.cfg", "--choices", "gold.txt"]);
    server.ask(
        "save",
        json!({ "sentence": "a\ta a a", "accepted": ["S@0:2"], "rejected": ["S@0:3"] }),
    );
    server.ask("save", json!({ "sentence": "# a" }));
    assert_eq!(scratch.read("gold.txt"), "a\t\na a a a\t+S@0:2 -S@0:3\n # a\t\n");
}
