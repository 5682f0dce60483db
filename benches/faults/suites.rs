//! Grammars, each with sentences that it should accept.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Fallible;

pub struct Suite {
    /// Of the grammar, from the root of the file system.
    pub path: PathBuf,
    pub sentences: Vec<String>,
}

/// Each grammar in `grammars/` that has a corpus of its name in `corpora/`. A suite is drawn evenly,
/// so a grammar stands here once for every hundred sentences.
pub fn own() -> Fallible<Vec<Suite>> {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut suites = Vec::new();
    for corpus in listed(&project.join("corpora"))? {
        let path = project
            .join("grammars")
            .join(corpus.with_extension("gsy").file_name().unwrap_or_default());
        if !path.is_file() {
            continue;
        }
        let text = fs::read_to_string(corpus)?;
        let good = text
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with(['*', '#']));
        let unmarked = |line: &str| match line.split_once(": ") {
            Some((count, sentence)) if count.parse::<u64>().is_ok() => sentence.to_owned(),
            _ => line.to_owned(),
        };
        let sentences: Vec<_> = good.map(unmarked).collect();
        suites.extend(
            sentences
                .chunks(100)
                .map(|chunk| Suite { path: path.clone(), sentences: chunk.to_vec() }),
        );
    }
    Ok(suites)
}

/// The `*.gold.jsonl` suites at or under a path. The first line of each names its grammar.
pub fn under(path: &Path) -> Fallible<Vec<Suite>> {
    if path.is_dir() {
        let found =
            listed(path)?.into_iter().map(|inside| under(&inside)).collect::<Fallible<Vec<_>>>()?;
        return Ok(found.into_iter().flatten().collect());
    }
    if !path.to_string_lossy().ends_with(".gold.jsonl") {
        return Ok(Vec::new());
    }
    let rows = fs::read_to_string(path)?
        .lines()
        .map(serde_json::from_str)
        .collect::<Result<Vec<Value>, _>>()?;
    let grammar =
        rows.first().and_then(|head| head["grammar"].as_str()).ok_or("a suite names no grammar")?;
    let good =
        rows.iter().filter(|row| row["readings"] != 0).filter_map(|row| row["input"].as_str());
    let suite = Suite {
        path: fs::canonicalize(path.with_file_name(grammar))?,
        sentences: good.map(String::from).collect(),
    };
    Ok(Vec::from_iter((!suite.sentences.is_empty()).then_some(suite)))
}

fn listed(folder: &Path) -> Fallible<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Fallible<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
