//! Completion: the names that fit at the cursor, narrowed by what has been typed.

use gainsay::editing::{Completion, Completions, Review, SymbolKind};
use lsp_types::{CompletionItem, CompletionItemKind, CompletionList, Position, Range, TextEdit};

use super::snapshot::{File, Snapshot};
use super::symbols::closeness;
use super::text::Text;

/// Beyond this the list is marked as incomplete, and the editor asks again at the next letter.
const MAX_ITEMS: usize = 300;

pub fn complete(
    snapshot: &Snapshot,
    file: &File,
    text: &Text,
    position: Position,
    trigger: Option<&str>,
    review: Option<&Review>,
) -> CompletionList {
    let before = &text.as_str()[..text.offset(position)];
    // Line ends become `\n`, and every offset stays as it is.
    let plain = before.replace("\r\n", " \n").replace('\r', "\n");
    let Completions { start, mut candidates, .. } =
        snapshot.outline.complete(&file.path, &plain, review);
    // The `=` of `:=` and the dots of `...` are no call for a list.
    match trigger {
        Some("=") => candidates.retain(|it| it.kind == Some(SymbolKind::String)),
        Some(_) => candidates.retain(|it| it.kind == Some(SymbolKind::Feature)),
        None => {}
    }
    let typed = before[start..].to_lowercase();
    let rank = |it: Completion| Some(((closeness(&typed, &it.text)?, !it.is_expected), it));
    let mut ranked = Vec::from_iter(candidates.into_iter().filter_map(rank));
    ranked.sort_by(|(a, left), (b, right)| (a, &left.text).cmp(&(b, &right.text)));

    let position_of = |offset| {
        let (line, column) = text.locate(offset);
        text.position(line, column)
    };
    let range = Range::new(position_of(start), position_of(before.len()));
    let is_incomplete = ranked.len() > MAX_ITEMS;
    let item = |(order, (_, it)): (usize, (_, Completion))| CompletionItem {
        kind: Some(kind(it.kind)),
        detail: it.detail,
        sort_text: Some(format!("{order:03}")),
        text_edit: Some(TextEdit::new(range, it.text.clone()).into()),
        label: it.text,
        ..CompletionItem::default()
    };
    CompletionList {
        is_incomplete,
        items: ranked.into_iter().take(MAX_ITEMS).enumerate().map(item).collect(),
    }
}

fn kind(kind: Option<SymbolKind>) -> CompletionItemKind {
    match kind {
        None => CompletionItemKind::KEYWORD,
        Some(SymbolKind::Feature) => CompletionItemKind::FIELD,
        Some(SymbolKind::Type | SymbolKind::Category) => CompletionItemKind::CLASS,
        Some(SymbolKind::Template | SymbolKind::LexicalRule) => CompletionItemKind::FUNCTION,
        Some(_) => CompletionItemKind::VALUE,
    }
}
