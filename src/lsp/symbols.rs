//! The definitions of one file, and searching those of all open grammars.

use std::collections::HashSet;

use gainsay::editing::{Definition, SymbolKind};
use lsp_types::{DocumentSymbol, Location, SymbolInformation, SymbolKind as Icon};

use super::project::Project;
use super::snapshot::{File, Snapshot};

const MAX_MATCHES: usize = 200;

/// The icon and the word for a kind of symbol, if it is listed.
fn appearance(definition: &Definition) -> Option<(Icon, &'static str)> {
    // Editors refuse a symbol whose name is blank.
    definition.symbol().name().trim().chars().next()?;
    Some(match definition.symbol().kind() {
        SymbolKind::Type if definition.is_addendum() => (Icon::CLASS, "addendum"),
        SymbolKind::Type => (Icon::CLASS, "type"),
        SymbolKind::Feature => (Icon::FIELD, "feature"),
        SymbolKind::Template => (Icon::INTERFACE, "template"),
        SymbolKind::Constraint => (Icon::OPERATOR, "constraint"),
        SymbolKind::Default => (Icon::OPERATOR, "default"),
        SymbolKind::Rule => (Icon::FUNCTION, "rule"),
        SymbolKind::LexicalRule => (Icon::METHOD, "lexical rule"),
        SymbolKind::Entry => (Icon::CONSTANT, "entry"),
        SymbolKind::Word => (Icon::STRING, "word"),
        SymbolKind::Instance => (Icon::OBJECT, "instance"),
        SymbolKind::Letters => (Icon::ARRAY, "letters"),
        SymbolKind::Category => (Icon::FUNCTION, "production"),
        _ => return None,
    })
}

/// Each statement, with the features, values or words that it defines under it.
#[expect(deprecated, reason = "the protocol's type has a deprecated field")]
pub fn nested(snapshot: &Snapshot, file: &File) -> Vec<DocumentSymbol> {
    let mut statements: Vec<DocumentSymbol> = Vec::new();
    for definition in snapshot.outline.definitions_in(&file.path) {
        let Some((kind, detail)) = appearance(&definition) else { continue };
        let (range, selection_range) =
            (file.range(&definition.whole()), file.range(&definition.name()));
        let symbol = DocumentSymbol {
            name: definition.symbol().name().to_owned(),
            detail: Some(detail.to_owned()),
            kind,
            tags: None,
            deprecated: None,
            range,
            selection_range,
            children: None,
        };
        match statements.last_mut() {
            Some(last) if last.range.start < range.start && range.end <= last.range.end => {
                last.children.get_or_insert_default().push(symbol);
            }
            _ => statements.push(symbol),
        }
    }
    statements
}

pub fn flat(snapshot: &Snapshot, file: &File) -> Vec<SymbolInformation> {
    let located =
        |it: &Definition| information(it, Location::new(file.uri.clone(), file.range(&it.whole())));
    snapshot.outline.definitions_in(&file.path).iter().filter_map(located).collect()
}

#[expect(deprecated, reason = "the protocol's type has a deprecated field")]
fn information(definition: &Definition, location: Location) -> Option<SymbolInformation> {
    let (name, (kind, _)) = (definition.symbol().name().to_owned(), appearance(definition)?);
    Some(SymbolInformation {
        name,
        kind,
        tags: None,
        deprecated: None,
        location,
        container_name: None,
    })
}

/// The symbols whose names are closest to a query, each at its first definition.
pub fn matching(projects: &[Project], query: &str) -> Vec<SymbolInformation> {
    let (query, mut matches) = (query.to_lowercase(), Vec::new());
    for snapshot in projects.iter().filter_map(|project| project.snapshot.as_deref()) {
        let mut seen = HashSet::new();
        for definition in snapshot.outline.definitions().filter(|it| !it.is_addendum()) {
            let symbol = definition.symbol();
            if let Some(closeness) = appearance(&definition).and(closeness(&query, symbol.name()))
                && seen.insert((symbol.kind(), symbol.name().to_owned()))
            {
                matches.push(((closeness, symbol.name().len()), snapshot, definition));
            }
        }
    }
    matches.sort_by_key(|(rank, ..)| *rank);
    let found = matches.iter().filter_map(|(_, snapshot, definition)| {
        information(definition, snapshot.location(&definition.name())?)
    });
    found.take(MAX_MATCHES).collect()
}

/// 0 if a name starts with what was typed, 1 if it contains it, and 2 if it has its letters in
/// order. `typed` is in lower case.
pub fn closeness(typed: &str, name: &str) -> Option<u8> {
    let name = name.to_lowercase();
    let mut letters = name.chars();
    match name.find(typed) {
        Some(position) => Some(u8::from(position > 0)),
        None => typed.chars().all(|wanted| letters.any(|it| it == wanted)).then_some(2),
    }
}
