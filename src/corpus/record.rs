//! The JSON record of one sentence.

use serde::Serialize;

use crate::{Parse, Status};

/// Past this many unknown words, a sentence is in another language and needs no suggestions.
const MAX_WORDS_HELPED: usize = 8;

#[derive(Serialize)]
pub struct Record<'a> {
    pub id: u64,
    pub input: &'a str,
    pub status: &'static str,
    pub readings: Option<u128>,
    pub results: Vec<Analysis>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unknown: Vec<UnknownWord<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

#[derive(Serialize)]
pub struct Analysis {
    pub derivation: String,
    pub score: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mrs: Option<String>,
}

#[derive(Serialize)]
pub struct UnknownWord<'a> {
    pub word: &'a str,
    pub suggestions: Vec<&'a str>,
}

impl<'a> Record<'a> {
    pub(super) fn new(
        id: u64,
        input: &'a str,
        parse: &'a Parse<'_>,
        suggest: impl Fn(&str) -> Vec<&'a str>,
    ) -> Self {
        let results = parse.readings().map(|reading| Analysis {
            derivation: reading.derivation(),
            score: reading.score(),
            mrs: reading.mrs(),
        });
        let unknown = parse.unknown_words().enumerate().map(|(position, word)| UnknownWord {
            word,
            suggestions: if position < MAX_WORDS_HELPED { suggest(word) } else { Vec::new() },
        });
        Self {
            id,
            input,
            status: status_name(parse.status()),
            readings: parse.count(),
            results: results.collect(),
            unknown: unknown.collect(),
            message: parse.limit(),
        }
    }

    /// As JSON, with a line end.
    pub fn to_line(&self) -> Vec<u8> {
        let mut line = serde_json::to_vec(self).expect("a record has no map that could fail");
        line.push(b'\n');
        line
    }
}

pub fn status_name(status: Status) -> &'static str {
    match status {
        Status::Parsed => "parsed",
        Status::NoParse => "no-parse",
        Status::UnknownWord => "unknown-word",
        Status::Limit => "limit",
    }
}
