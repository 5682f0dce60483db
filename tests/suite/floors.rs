//! Imports never climb: each folder of `src/` uses only its own floor and those under it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

use crate::support::project_path;

/// Lowest first, as in `docs/architecture.md`.
const FLOORS: &[&[&str]] = &[
    &["base", "pattern", "structure", "types", "unify"],
    &["lambda", "source", "syntax"],
    &["grammar", "logic"],
    &["chart", "lexical", "semantics"],
    &["cache", "compile"],
    &["draft", "explain", "generate", "lint", "query", "train"],
    &["corpus", "render"],
    &["api"],
    &["bin", "cli", "fuzzing", "lsp", "serve"],
];

fn floor_of(folder: &str) -> usize {
    let floor = FLOORS.iter().position(|folders| folders.contains(&folder));
    floor.unwrap_or_else(|| panic!("`{folder}` is on no floor"))
}

/// The folders that a file's paths start with. What the crate's root exports counts as `api`.
/// Unit tests are left out, since they may use the whole crate to set a scene.
fn imports(path: &Path, text: &str) -> BTreeSet<String> {
    let depth = path.components().count() - usize::from(path.ends_with("mod.rs"));
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let code = Regex::new(r"(?m)^\s*//.*$").unwrap().replace_all(code, "");
    let root = format!(r"\b(?:crate::|(?:super::){{{depth}}})(\w+|\{{[^;]*\}})");
    let inner = Regex::new(r"::(\{[^}]*\}|\w+)").unwrap();
    let mut folders = BTreeSet::new();
    for found in Regex::new(&root).unwrap().captures_iter(&code) {
        let heads = inner.replace_all(&found[1], "");
        for name in heads.split(['{', '}', ',']).map(str::trim).filter(|it| !it.is_empty()) {
            let is_folder = FLOORS.iter().any(|folders| folders.contains(&name));
            folders.insert(if is_folder { name } else { "api" }.to_owned());
        }
    }
    folders
}

/// Each source file under `src/`, by its path from there, with its folder and what it imports.
fn files() -> Vec<(PathBuf, String, BTreeSet<String>)> {
    let (source, mut files) = (project_path("src"), Vec::new());
    let mut pending = vec![source.clone()];
    while let Some(path) = pending.pop() {
        let name = path.strip_prefix(&source).unwrap().to_owned();
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if name.components().count() == 1 {
            assert!(
                name == Path::new("lib.rs") || name == Path::new("main.rs"),
                "{name:?} is loose"
            );
        } else if path.extension().is_some_and(|it| it == "rs" || it == "lalrpop")
            && !name.ends_with("tests.rs")
            && !name.ends_with("testing.rs")
        {
            let folder = name.iter().next().unwrap().to_string_lossy().into_owned();
            let imports = imports(&name, &fs::read_to_string(path).unwrap());
            files.push((name, folder, imports));
        }
    }
    assert!(files.len() > 100);
    files
}

#[test]
fn no_import_climbs() {
    let mut climbing = Vec::new();
    for (file, folder, imports) in files() {
        let higher = imports.iter().filter(|import| floor_of(import) > floor_of(&folder));
        climbing.extend(higher.map(|import| format!("{} imports {import}", file.display())));
    }
    assert!(climbing.is_empty(), "{climbing:#?}");
}

#[test]
fn imports_are_found_however_they_are_written() {
    let found = |text| Vec::from_iter(imports(Path::new("chart/cell.rs"), text)).join(" ");
    assert_eq!(found("use crate::render::udf::{a, b};"), "render");
    assert_eq!(found("use crate::{Parser, cli::{a, b}, types};"), "api cli types");
    assert_eq!(found("let it = super::super::lint::lint(); use super::Item;"), "lint");
    assert_eq!(
        found("/// See [`crate::Parser`].\n#[cfg(test)]\nmod tests { use crate::cli; }"),
        ""
    );
}

/// The ways in which a piece of code asks for a grammar's format: by a name such as `is_tdl`, by a
/// file's extension, or by looking whether there are productions.
fn format_questions(text: &str) -> Vec<String> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let code = Regex::new(r"(?m)^\s*//.*$").unwrap().replace_all(code, "");
    let ways = [
        r"\b(?:is|has)_(?:tdl|nltk|lkb|ace|gsy|fcfg|delphin|imported)\b",
        r"\bNotation::",
        r#""\.?(?:gsy|tdl|fcfg|cfg|pcfg)""#,
        r"\bproductions\s*\.(?:rules|words)\s*\.(?:is_empty|len)\b",
        r"\b(?:free_features|free_feature_type\s*\.is_(?:some|none))\b",
    ];
    let found = Regex::new(&ways.join("|")).unwrap();
    found.find_iter(&code).map(|it| it.as_str().to_owned()).collect()
}

#[test]
fn only_the_readers_know_the_format() {
    // Free features are one behaviour, though only NLTK's grammars have them. These files are
    // about that behaviour itself. Any other needs a setting of its own.
    let about_free_features = [
        "compile/hierarchy.rs",
        "compile/layout.rs",
        "compile/mod.rs",
        "lint/open_features.rs",
        "logic/default/difference.rs",
        "logic/join.rs",
        "logic/type_text.rs",
        "query/free.rs",
    ];
    let mut asking = Vec::new();
    for (file, folder, _) in files() {
        // The API and the front ends choose files for the readers.
        if ["source", "syntax"].contains(&folder.as_str()) || floor_of(&folder) >= floor_of("api") {
            continue;
        }
        let may_ask = about_free_features.iter().any(|it| file == Path::new(it));
        let text = fs::read_to_string(project_path("src").join(&file)).unwrap();
        for question in format_questions(&text) {
            if !(may_ask && question.starts_with("free_feature")) {
                asking.push(format!("{} has `{question}`", file.display()));
            }
        }
    }
    assert!(asking.is_empty(), "add a setting that names the behaviour: {asking:#?}");
}

#[test]
fn questions_about_the_format_are_found() {
    for code in [
        "if settings.is_tdl {",
        "path.extension() == Some(\"gsy\")",
        "grammar.productions\n    .rules\n    .is_empty()",
        "signature.free_feature_type.is_none()",
    ] {
        assert_eq!(format_questions(code).len(), 1, "{code}");
    }
    assert!(format_questions("// is_tdl\nsettings.names_ignore_case").is_empty());
}
