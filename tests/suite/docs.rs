//! Runs the examples in every Markdown file.
//!
//! A block tagged `gsy` must compile. Any block tagged `file=NAME` adds to a file in the page's
//! scratch folder, which also has links to `grammars` and `corpora`. In a block tagged `console`,
//! a shell runs each `$ ` line there, and the lines after it are its output and errors; `...` alone
//! stands for any lines. A command sees a file as far as the page has come, or whole if the page
//! has yet to start it. Commands that are not to be run belong in a block tagged `sh`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::support::{Run, Scratch, project_path};

struct Block {
    line: usize,
    language: String,
    file: Option<String>,
    text: String,
}

fn blocks(page: &str) -> Vec<Block> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines().zip(1..));
    while let Some((opening, line)) = lines.next() {
        let Some((margin, tags)) = opening.split_once("```").filter(|it| it.0.trim().is_empty())
        else {
            continue;
        };
        let inside = lines.by_ref().map(|(text, _)| text).take_while(|text| text.trim() != "```");
        let text = inside.map(|text| format!("{}\n", text.strip_prefix(margin).unwrap_or(text)));
        blocks.push(Block {
            line,
            language: tags.split_whitespace().next().unwrap_or("").into(),
            file: tags.split_whitespace().find_map(|it| it.strip_prefix("file=")).map(Into::into),
            text: text.collect(),
        });
    }
    blocks
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((line, rest)) if line.trim() == "..." => {
            (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..]))
        }
        Some((line, rest)) => {
            actual.first().is_some_and(|it| it.trim_end() == line.trim_end())
                && matches(rest, &actual[1..])
        }
    }
}

fn run_session(scratch: &Scratch, session: &str) -> Vec<String> {
    let programs = Path::new(env!("CARGO_BIN_EXE_gainsay")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());
    let mut faults = Vec::new();
    for example in format!("\n{session}").split("\n$ ").skip(1) {
        let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
        let command = command.replace("cargo run --release --", "gainsay");
        if command.starts_with("cargo ") {
            faults.push(format!("`{command}` cannot be run here: tag its block `sh`"));
            continue;
        }
        let mut shell = scratch.program("sh");
        shell.env("PATH", &path).args(["-c", &format!("exec 2>&1; {command}")]);
        let actual = Run::of(shell, b"").stdout;
        let [expected_lines, actual_lines] =
            [expected, &actual].map(|text| Vec::from_iter(text.trim_end().lines()));
        if !matches(&expected_lines, &actual_lines) {
            faults.push(format!("$ {command}\n--- expected\n{expected}\n--- got\n{actual}"));
        }
    }
    faults
}

fn compile(scratch: &Scratch, file: &str) -> Option<String> {
    let run = scratch.run(&["check", "-g", file]);
    (run.code != Some(0)).then_some(run.stderr)
}

fn faults_of(page: &str) -> Vec<String> {
    let (scratch, blocks) = (Scratch::new(), blocks(page));
    for folder in ["grammars", "corpora"] {
        std::os::unix::fs::symlink(project_path(folder), scratch.path(folder)).unwrap();
    }
    let append = |files: &mut BTreeMap<String, String>, block: &Block| {
        let Some(name) = &block.file else { return };
        let is_linked = name.starts_with("grammars/") || name.starts_with("corpora/");
        assert!(!is_linked, "writing `{name}` would change the repository");
        let text = files.entry(name.clone()).or_default();
        *text += &block.text;
        scratch.write(name, text);
    };
    let (mut whole, mut so_far) = Default::default();
    blocks.iter().for_each(|block| append(&mut whole, block));
    let mut faults = Vec::new();
    let mut note = |line: usize, fault: String| faults.push(format!("line {line}: {fault}"));
    for block in blocks.iter().filter(|block| block.language == "gsy") {
        let is_last = |file| !blocks.iter().any(|it| it.line > block.line && it.file == file);
        let file = block.file.as_deref().unwrap_or(".block.gsy");
        scratch.write(".block.gsy", &block.text);
        if block.file.is_none() || is_last(block.file.clone()) {
            compile(&scratch, file).into_iter().for_each(|fault| note(block.line, fault));
        }
    }
    for block in &blocks {
        append(&mut so_far, block);
        if block.language == "console" {
            run_session(&scratch, &block.text).into_iter().for_each(|it| note(block.line, it));
        }
    }
    faults
}

fn pages_under(folder: &Path, pages: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if entry.file_type().unwrap().is_dir()
            && !["target", "node_modules"].contains(&&*name)
            && !name.starts_with('.')
        {
            pages_under(&path, pages);
        } else if name.ends_with(".md") {
            pages.push(path);
        }
    }
}

/// `PAGE=commands` runs only the pages with that in their path.
#[test]
fn every_example_does_as_it_says() {
    let mut pages = Vec::new();
    pages_under(&project_path(""), &mut pages);
    pages.retain(|page| page.to_string_lossy().contains(&env::var("PAGE").unwrap_or_default()));
    assert!(!pages.is_empty(), "there is no page to test");
    let mut report = String::new();
    for page in pages {
        for fault in faults_of(&fs::read_to_string(&page).unwrap()) {
            report += &format!("\n{}, {fault}\n", page.display());
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn a_wrong_example_is_caught() {
    let session = |output| format!("```console\n$ printf 'a\\nb\\nc\\n'\n{output}\n```");
    assert_eq!(faults_of(&session("a\n...\nc")), [""; 0]);
    assert_eq!(faults_of(&session("a\nb")).len(), 1);
    assert_eq!(faults_of(&session("...\nb")).len(), 1);
    assert_eq!(faults_of("```gsy\ntype a := missing;\n```").len(), 1);
}
