//! The names in NLTK's productions, for a grammar that is still being written.

use super::duplicates::Production;
use super::scanner::is_word;
use super::{CATEGORY, SLASH};
use crate::source::{SourceFile, Span, Text};
use crate::syntax::ast::{Daughter, Expr, ExprKind, Item, Name};
use crate::syntax::computed::{ARGUMENTS, TERM};
use crate::syntax::draft::{Cursor, Notes, SymbolId, SymbolKind, Wanted};

pub fn note(
    start: Option<&Expr>,
    productions: &[Production],
    file: &SourceFile,
    notes: &mut Notes,
) {
    start.into_iter().for_each(|start| structure(start, None, notes));
    // The alternatives of one line share their left side.
    for line in productions.chunk_by(|a, b| a.mother.span == b.mother.span) {
        let (mother, daughters) = (&line[0].mother, line.iter().flat_map(|it| &it.daughters));
        let last = daughters.clone().next_back().map_or(mother.span, |daughter| match daughter {
            Daughter::Sign { expr, .. } => expr.span,
            Daughter::Literal(word) => word.span,
        });
        let name = category(mother).unwrap_or(Name { text: "_".into(), span: mother.span });
        notes.statement(SymbolKind::Category, &name, mother.span.to(last), false);
        nonterminal(mother, file, notes);
        for daughter in daughters {
            match daughter {
                Daughter::Sign { expr, .. } => nonterminal(expr, file, notes),
                Daughter::Literal(word) => _ = notes.part(SymbolKind::Word, word),
            }
        }
    }
}

fn category(nonterminal: &Expr) -> Option<Name> {
    match &nonterminal.kind {
        ExprKind::And(members) => category(members.last()?),
        ExprKind::Matrix(items) => items.iter().find_map(|item| match item {
            Item::Value(path, Some(Expr { kind: ExprKind::String(text), span }))
                if path[0].text == CATEGORY =>
            {
                Some(Name { text: text.clone(), span: *span })
            }
            _ => None,
        }),
        _ => None,
    }
}

fn nonterminal(expr: &Expr, file: &SourceFile, notes: &mut Notes) {
    structure(expr, None, notes);
    // Variables are found in the text, since those inside a lambda term have no place of their own.
    let range = file.range(expr.span);
    let text = &file.text[range.clone()];
    for (at, _) in text.match_indices('?') {
        let name = text[at + 1..].split(|c| !is_word(c)).next().unwrap_or_default();
        if !name.is_empty() {
            let start = range.start + at;
            notes.mention(SymbolKind::Tag, &name.into(), file.span(start..start + 1 + name.len()));
        }
    }
}

/// Notes a value of the feature `under`, or else a nonterminal.
fn structure(expr: &Expr, under: Option<SymbolId>, notes: &mut Notes) {
    match &expr.kind {
        ExprKind::And(members) | ExprKind::List(members, _) => {
            members.iter().for_each(|member| structure(member, under, notes));
        }
        ExprKind::String(atom) => {
            let atom = notes.mention(SymbolKind::String, atom, expr.span);
            under.into_iter().for_each(|feature| notes.contains(feature, atom));
        }
        ExprKind::Matrix(items) => {
            let own =
                category(expr).map(|it| notes.mention(SymbolKind::Category, &it.text, it.span));
            for item in items {
                let Item::Value(path, Some(value)) = item else { continue };
                let Name { text, span } = &path[0];
                match text.as_str() {
                    CATEGORY | TERM => {}
                    SLASH | ARGUMENTS => structure(value, None, notes),
                    _ => {
                        // The span of `+WH` is that of both the feature and its value.
                        let name = Span { start: span.end - text.len() as u32, ..*span };
                        let feature = notes.mention(SymbolKind::Feature, text, name);
                        own.or(under).into_iter().for_each(|outer| notes.contains(outer, feature));
                        if value.span != *span {
                            structure(value, Some(feature), notes);
                        }
                    }
                }
            }
        }
        _ => {}
    }
}

/// The cursor at the end of a text.
pub fn cursor(text: &str) -> Cursor {
    let is_in_name = |c: char| is_word(c) || c == '-';
    let name_before = |end: usize| {
        let before = text[..end].trim_end();
        before[before.trim_end_matches(is_in_name).len()..].trim_start_matches('-')
    };
    let is_typing = text.ends_with(is_in_name);
    let start = text.len() - if is_typing { name_before(text.len()).len() } else { 0 };
    let mut line = text.rfind('\n').map_or(0, |end| end + 1);
    while line > 0 && text[..line - 1].trim_end_matches(' ').ends_with('\\') {
        line = text[..line - 1].rfind('\n').map_or(0, |end| end + 1);
    }
    type Owner = Option<(SymbolKind, Text)>;
    // For each open bracket: what it belongs to, and the feature whose value is being written.
    let mut open: Vec<(Owner, Option<Text>)> = Vec::new();
    // The character that will end the word, lambda term or comment that is being written.
    let mut closer = None;
    for (at, letter) in text[line..start].char_indices().map(|(at, letter)| (line + at, letter)) {
        match (closer, letter, open.last_mut()) {
            (Some('>'), '>', _) if text[..at].ends_with('-') => {}
            (Some(end), ..) => closer = (letter != end).then_some(end),
            (None, '\'' | '"', _) => closer = Some(letter),
            (None, '<', Some(_)) => closer = Some('>'),
            (None, '#', None) => closer = Some('\n'),
            (None, '[', outer) => {
                let feature = outer.and_then(|(_, feature)| feature.clone());
                let owner = match name_before(at) {
                    "" => feature.map(|feature| (SymbolKind::Feature, feature)),
                    category => Some((SymbolKind::Category, category.into())),
                };
                open.push((owner, None));
            }
            (None, ']', _) => drop(open.pop()),
            (None, '=', Some((_, feature))) => *feature = Some(name_before(at).into()),
            (None, ',', Some((_, feature))) => *feature = None,
            _ => {}
        }
    }
    let wanted = match open.pop() {
        _ if closer.is_some() || text[..start].ends_with(['?', '%']) => Wanted::Nothing,
        Some((_, Some(feature))) if !text[..start].ends_with('/') => {
            Wanted::Name(SymbolKind::String, Some((SymbolKind::Feature, feature)))
        }
        Some((owner, None)) => Wanted::Name(SymbolKind::Feature, owner),
        _ => Wanted::Name(SymbolKind::Category, None),
    };
    Cursor::wanting(wanted, start)
}
