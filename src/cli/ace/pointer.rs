//! What stands in for ACE's grammar image: a file that names the grammar's source.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::cli::failure::Failure;
use crate::grammar::Compiled;

const HEADING: &str = "gainsay-ace reads the grammar at\n";
const MAX_BYTES: u64 = 8 << 10;

/// The grammar that a pointer names, or the path itself if it is no pointer.
pub fn follow(path: &Path) -> Result<PathBuf, Failure> {
    let mut start = Vec::new();
    // The loader has better words for a file that cannot be read.
    if path.is_file() {
        let _ = File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut start));
    }
    match String::from_utf8_lossy(&start).strip_prefix(HEADING) {
        Some(source) => Ok(source.trim_end_matches('\n').into()),
        None if path.extension().is_some_and(|it| it == "dat") && !start.is_empty() => {
            Err(Failure::new(format!(
                "`{0}` was not written by gainsay-ace, which cannot read ACE's images; \
                 name the grammar's config.tdl instead",
                path.display()
            )))
        }
        None => Ok(path.into()),
    }
}

pub fn write(pointer: &Path, source: &Path, grammar: &Compiled) -> Result<(), Failure> {
    let target = fs::canonicalize(pointer).ok();
    let is_target = |path: &Path| target.is_some() && fs::canonicalize(path).ok() == target;
    if grammar.sources.files().iter().any(|file| is_target(&file.path)) {
        return Err(Failure::new(format!("`{}` is part of the grammar", pointer.display())));
    }
    let source = std::path::absolute(source).map_err(|error| Failure::reading(source, &error))?;
    let text = format!("{HEADING}{}\n", source.display());
    fs::write(pointer, text).map_err(|error| Failure::writing(pointer, &error))
}
