//! What a name stands for: its compiled structure, or else the text of its definition.

use std::path::MAIN_SEPARATOR;

use gainsay::View;
use gainsay::editing::{Review, Symbol};
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

use super::snapshot::{File, Snapshot};

/// A sign of a large grammar has thousands of lines with all its features.
const MAX_LINES: usize = 400;
/// A category can have thousands of productions.
const MAX_DEFINITIONS: usize = 30;

pub fn hover(
    snapshot: &Snapshot,
    file: &File,
    position: Position,
    review: Option<&Review>,
    has_markdown: bool,
) -> Option<Hover> {
    let (symbol, place) = file.symbol_at(position)?;
    let structure = review.and_then(|review| structure(review, &symbol));
    let text = structure.map(|it| with_short_paths(&it, snapshot)).or_else(|| source(&symbol))?;
    let text = shortened(text.trim_end());
    let contents = match has_markdown {
        true => MarkupContent { kind: MarkupKind::Markdown, value: fenced(&text) },
        false => MarkupContent { kind: MarkupKind::PlainText, value: text },
    };
    Some(Hover { contents: HoverContents::Markup(contents), range: Some(file.range(&place)) })
}

/// With all features if that fits, or else with those that say more than their declaration.
fn structure(review: &Review, symbol: &Symbol) -> Option<String> {
    let text = |is_full| {
        Vec::from_iter(review.describe(symbol, View::new().with_all_features(is_full))).join("\n")
    };
    let full = text(true);
    match full.lines().count() {
        0 => None,
        1..=MAX_LINES => Some(full),
        _ => Some(text(false)),
    }
}

/// The statements that define a symbol, unless they are no more than its name.
fn source(symbol: &Symbol) -> Option<String> {
    let definitions = symbol.definitions();
    let statements = definitions.iter().take(MAX_DEFINITIONS).filter(|it| it.whole() != it.name());
    let mut lines = Vec::from_iter(statements.map(|it| it.whole().text().to_owned()));
    lines.first()?;
    if definitions.len() > MAX_DEFINITIONS {
        lines.push(format!("... and {} more", definitions.len() - MAX_DEFINITIONS));
    }
    Some(lines.join("\n"))
}

/// Leaves out the folder that all the grammar's files are in.
fn with_short_paths(text: &str, snapshot: &Snapshot) -> String {
    let mut folders = snapshot.files.iter().take(1).flat_map(|top| top.path.ancestors().skip(1));
    let common = folders.find(|it| snapshot.files.iter().all(|file| file.path.starts_with(it)));
    match common.filter(|folder| folder.parent().is_some()) {
        Some(folder) => text.replace(&format!("{}{MAIN_SEPARATOR}", folder.display()), ""),
        None => text.to_owned(),
    }
}

fn shortened(text: &str) -> String {
    let mut lines = Vec::from_iter(text.lines());
    let more = lines.split_off(MAX_LINES.min(lines.len())).len();
    let note = format!("... and {more} more lines, which `gainsay show` prints");
    lines.extend((more > 0).then_some(note.as_str()));
    lines.join("\n")
}

/// The fence is longer than any run of backquotes inside, so that the grammar's text stays text.
fn fenced(text: &str) -> String {
    let longest = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest + 1));
    format!("{fence}text\n{text}\n{fence}")
}
