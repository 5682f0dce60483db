//! A small TDL grammar with token mapping, to which each test adds what it is about.

use serde_json::Value;

use crate::support::{Run, Scratch};

pub struct TokenGrammar(pub Scratch);

impl TokenGrammar {
    pub fn new() -> Self {
        Self(Scratch::with(&[
            ("config.tdl", include_str!("config.tdl")),
            ("grammar.tdl", include_str!("grammar.tdl")),
            ("tokens.rpp", include_str!("tokens.rpp")),
        ]))
    }

    fn append(self, file: &str, text: &str) -> Self {
        self.0.write(file, format!("{}{text}\n", self.0.read(file)));
        self
    }

    pub fn set(self, settings: &str) -> Self {
        self.append("config.tdl", settings)
    }

    pub fn file(self, name: &str, text: &str) -> Self {
        self.0.write(name, text);
        self
    }

    pub fn types(self, definitions: &str) -> Self {
        self.append("grammar.tdl", &format!(":begin :type.\n{definitions}\n:end :type."))
    }

    /// Adds instances of a status such as `rule`, or of none.
    pub fn instances(self, status: &str, definitions: &str) -> Self {
        let status = if status.is_empty() { String::new() } else { format!(" :status {status}") };
        let block = format!(":begin :instance{status}.\n{definitions}\n:end :instance.");
        self.append("grammar.tdl", &block)
    }

    pub fn run(&self, flags: &[&str], lines: &[&str]) -> Run {
        let arguments = [&["batch", "-g", "config.tdl"], flags].concat();
        self.0.run_with_input(&arguments, lines.join("\n") + "\n")
    }

    pub fn records(&self, flags: &[&str], lines: &[&str]) -> Vec<Value> {
        let records = self.run(flags, lines).expect_code(0).records();
        assert_eq!(records.len(), lines.len());
        records
    }

    /// For each line, the [`predicates`] of its readings, sorted and parted by ` | `.
    pub fn meanings(&self, flags: &[&str], lines: &[&str]) -> Vec<String> {
        let meanings = |record: &Value| {
            assert_ne!(record["status"], "limit", "{record}");
            let mut all: Vec<String> = results(record).iter().map(predicates).collect();
            all.sort();
            all.dedup();
            all.join(" | ")
        };
        self.records(flags, lines).iter().map(meanings).collect()
    }
}

pub fn results(record: &Value) -> &[Value] {
    record["results"].as_array().unwrap()
}

/// A reading's predicates with their spans, such as `tea<0:3> pot<4:7>`.
fn predicates(result: &Value) -> String {
    let words: Vec<&str> = result["mrs"].as_str().unwrap().split_whitespace().collect();
    let before_labels = words.windows(2).filter(|pair| pair[1] == "LBL:");
    before_labels.map(|pair| pair[0].replace('"', "")).collect::<Vec<_>>().join(" ")
}
