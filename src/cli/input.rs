//! Where sentences come from: arguments, a file or standard input.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::Common;
use super::failure::Failure;
use super::output::warn;
use crate::corpus::{Line, Lines, Unzip};

/// The non-blank lines of a file, as many at a time as have arrived.
pub struct Input<'a> {
    lines: Lines<Unzip>,
    name: PathBuf,
    common: &'a Common,
    /// Whether the next line may wait for the answer to this one.
    pub is_live: bool,
}

impl<'a> Input<'a> {
    /// `-` is standard input.
    pub fn open(path: &Path, common: &'a Common) -> Result<Self, Failure> {
        let (source, name, is_live) = if path == "-" {
            (Unzip::new(io::stdin()), Path::new("standard input"), true)
        } else {
            let file = File::open(path).map_err(|error| Failure::reading(path, &error))?;
            (Unzip::new(file), path, !path.is_file())
        };
        Ok(Self { lines: Lines::new(source, common.encoding), name: name.into(), common, is_live })
    }

    /// Whether a person is typing the lines.
    pub fn is_typed(&self) -> bool {
        self.is_live && io::stdin().is_terminal()
    }

    /// How many lines there will be, if the file can be read twice.
    pub fn count_lines(&self) -> Option<u64> {
        let file = (!self.is_live).then(|| File::open(&self.name))?.ok()?;
        let blocks = Lines::new(Unzip::new(file), self.common.encoding);
        blocks.map(|block| Some(block.ok()?.len() as u64)).sum()
    }

    /// One line at a time.
    pub fn lines(self) -> impl Iterator<Item = Result<Line, Failure>> + 'a {
        self.flat_map(|block| match block {
            Ok(lines) => lines.into_iter().map(Ok).collect(),
            Err(failure) => vec![Err(failure)],
        })
    }
}

impl Iterator for Input<'_> {
    type Item = Result<Vec<Line>, Failure>;

    fn next(&mut self) -> Option<Self::Item> {
        let block = self.lines.next()?.map_err(|error| Failure::reading(&self.name, &error));
        if let Some(warning) = self.lines.take_warning() {
            warn(self.common, &format!("{}: {warning}", self.name.display()));
        }
        Some(block)
    }
}

/// The sentences given as arguments, or if there are none, the lines of standard input.
pub fn sentences<'a>(
    arguments: &'a [String],
    common: &'a Common,
) -> Result<Box<dyn Iterator<Item = Result<Line, Failure>> + 'a>, Failure> {
    if arguments.is_empty() {
        return Ok(Box::new(Input::open(Path::new("-"), common)?.lines()));
    }
    Ok(Box::new(arguments.iter().zip(1..).map(|(text, number)| Ok(Line::new(number, text)))))
}
