//! Definitions, references and highlights.

use std::collections::HashSet;

use gainsay::Place;
use gainsay::editing::{Definition, Symbol, SymbolKind};
use lsp_types::{DocumentHighlight, Location};

use super::snapshot::{File, Snapshot};

/// A tag has no definition, so its first use stands for one.
pub fn definitions(snapshot: &Snapshot, symbol: &Symbol) -> Vec<Location> {
    let places: Vec<Place> = match symbol.kind() {
        SymbolKind::Tag => symbol.mentions().take(1).collect(),
        _ => symbol.definitions().iter().map(Definition::name).collect(),
    };
    places.iter().filter_map(|place| snapshot.location(place)).collect()
}

pub fn references(snapshot: &Snapshot, symbol: &Symbol, with_definitions: bool) -> Vec<Location> {
    let definitions = if with_definitions { Vec::new() } else { symbol.definitions() };
    let left_out = definitions.iter().filter(|it| !it.is_addendum()).map(Definition::name);
    let left_out = HashSet::<Place>::from_iter(left_out);
    let places = symbol.mentions().filter(|place| !left_out.contains(place));
    places.filter_map(|place| snapshot.location(&place)).collect()
}

pub fn highlights(file: &File, symbol: &Symbol) -> Vec<DocumentHighlight> {
    let places = symbol.mentions().filter(|place| place.file() == file.path);
    places.map(|place| DocumentHighlight { range: file.range(&place), kind: None }).collect()
}
