//! The JSON record of one sentence.

use std::fmt;

use serde::Serialize;

use crate::chart::{Parsed, Status};
use crate::render::style::one_of;
use crate::render::udf::{Derivations, Details};

/// Past this many unknown words, a sentence is in another language and needs no suggestions.
const MAX_WORDS_HELPED: usize = 8;

#[derive(Serialize)]
pub struct Record<'a> {
    pub id: u64,
    /// A table's id that is not a number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<&'a str>,
    pub input: &'a str,
    pub status: &'static str,
    pub readings: Option<u128>,
    pub results: Vec<Analysis>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unknown: Vec<UnknownWord<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// Which trees are not among the readings.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warning: Option<String>,
}

#[derive(Serialize)]
pub struct Analysis {
    pub derivation: String,
    pub score: f64,
    /// Only if the grammar has a ranking model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probability: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mrs: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub term: Option<String>,
    /// Why there is no `term`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

#[derive(Serialize)]
pub struct UnknownWord<'a> {
    pub word: &'a str,
    pub suggestions: Vec<String>,
}

impl fmt::Display for UnknownWord<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "unknown word `{}`", self.word)?;
        match &self.suggestions[..] {
            [] => Ok(()),
            near => write!(out, " (did you mean {}?)", one_of(near)),
        }
    }
}

impl<'a> Record<'a> {
    pub fn new(
        id: u64,
        input: &'a str,
        parse: &'a Parsed,
        unknown: Vec<UnknownWord<'a>>,
        details: Details,
    ) -> Self {
        let derivations = Derivations::of_parse(parse, details);
        let results = parse.readings().map(|reading| {
            let term = reading.term().transpose();
            Analysis {
                derivation: derivations.write(reading.tree),
                score: reading.score(),
                probability: reading.probability(),
                mrs: reading.mrs(),
                message: term.as_ref().err().cloned(),
                term: term.unwrap_or_default(),
            }
        });
        Self {
            id,
            label: None,
            input,
            status: status_name(parse.status()),
            readings: parse.count(),
            results: results.collect(),
            unknown,
            message: parse.limit(),
            warning: parse.warning(),
        }
    }

    /// Why the grammar never got to judge the sentence, if it did not.
    pub fn complaint(&self) -> Option<String> {
        complaint(self.message.clone(), &self.unknown)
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

/// `suggest` gives the grammar's words that are nearest to one that it does not know.
pub fn unknown_words(
    parse: &Parsed,
    suggest: impl Fn(&str) -> Vec<String>,
) -> Vec<UnknownWord<'_>> {
    let helped = |(position, word)| UnknownWord {
        word,
        suggestions: if position < MAX_WORDS_HELPED { suggest(word) } else { vec![] },
    };
    parse.unknown_words().enumerate().map(helped).collect()
}

pub fn complaint(limit: Option<String>, unknown: &[UnknownWord<'_>]) -> Option<String> {
    let unknown = Vec::from_iter(unknown.iter().map(ToString::to_string)).join("; ");
    limit.or((!unknown.is_empty()).then_some(unknown))
}
