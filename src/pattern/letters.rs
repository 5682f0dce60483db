//! Character classes that are small to store.

use std::sync::OnceLock;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, HirKind};
use serde::{Deserialize, Serialize};

type Ranges = Vec<(char, char)>;

/// A class. Its ASCII members are stored, and the rest worked out when a text first needs them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Letters {
    /// One bit for each ASCII character.
    pub ascii: u128,
    source: Box<str>,
    ignore_case: bool,
    #[serde(skip)]
    ranges: OnceLock<Ranges>,
}

impl Letters {
    pub fn new(source: &str, ignore_case: bool) -> Result<Self, String> {
        let ranges = parse(source, ignore_case)?;
        let codes = ranges.iter().flat_map(|&(low, high)| low as u32..=(high as u32).min(127));
        let ascii = codes.fold(0, |bits, code| bits | 1 << code);
        Ok(Self { ascii, source: source.into(), ignore_case, ranges: ranges.into() })
    }

    pub fn contains(&self, letter: char) -> bool {
        if letter.is_ascii() {
            return self.ascii >> letter as u32 & 1 == 1;
        }
        // `new` has already parsed this source.
        let ranges =
            self.ranges.get_or_init(|| parse(&self.source, self.ignore_case).unwrap_or_default());
        let index = ranges.partition_point(|&(_, high)| high < letter);
        ranges.get(index).is_some_and(|&(low, _)| low <= letter)
    }
}

fn parse(source: &str, ignore_case: bool) -> Result<Ranges, String> {
    let parsed = ParserBuilder::new().case_insensitive(ignore_case).build().parse(source);
    let parsed = parsed.map_err(|error| match error {
        regex_syntax::Error::Parse(error) => error.kind().to_string(),
        regex_syntax::Error::Translate(error) => error.kind().to_string(),
        other => other.to_string(),
    })?;
    match parsed.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            Ok(class.iter().map(|range| (range.start(), range.end())).collect())
        }
        HirKind::Class(class) if class.is_empty() => Ok(Vec::new()),
        HirKind::Literal(only) => {
            Ok(String::from_utf8_lossy(&only.0).chars().map(|only| (only, only)).collect())
        }
        _ => Err(format!("`{source}` is not supported")),
    }
}
