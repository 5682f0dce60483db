//! Finds the local trees in a forest. Unpacking and training both do so here, so a model is trained
//! on the very features that it is later asked about.
//!
//! A model knows a local tree by the symbols of its mother and its first two daughters. An item
//! packs derivations with different symbols, so it is split into *groups* that a model cannot tell
//! apart from above.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Derivation, Forest, ItemId, ItemKind};
use crate::grammar::{Compiled, Rule};

/// The derivations of an item that score alike as daughters. `S` is the type of symbols.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Group<S> {
    pub item: ItemId,
    /// Needed for gaps, where one item serves every vertex.
    pub start: usize,
    pub symbol: S,
    /// For a partial item that has its second daughter but not yet its first, the second's symbol.
    second: Option<S>,
}

/// One derivation, with a choice of group for each of its parts.
pub(super) struct LocalTree<S> {
    pub parts: SmallVec<[Group<S>; 2]>,
    /// The symbols of the first two daughters, at the one step of a rule that has found them both.
    /// At its other steps there are none.
    pub daughters: SmallVec<[S; 2]>,
}

pub(super) struct LocalTrees<'l, 'a, S> {
    grammar: &'l Compiled,
    forest: &'l Forest<'a>,
    /// Without symbols, each item is one group.
    has_symbols: bool,
    known: FxHashMap<(ItemId, usize), SmallVec<[Group<S>; 2]>>,
}

impl<'l, 'a, S: Copy + Eq> LocalTrees<'l, 'a, S> {
    pub fn new(grammar: &'l Compiled, forest: &'l Forest<'a>, has_symbols: bool) -> Self {
        Self { grammar, forest, has_symbols, known: FxHashMap::default() }
    }

    /// The groups of an item. `symbol_of` gives the symbol of a derivation's top node.
    pub fn groups(
        &mut self,
        item: ItemId,
        start: usize,
        symbol_of: &impl Fn(Derivation) -> S,
    ) -> SmallVec<[Group<S>; 2]> {
        let derivations = &self.forest[item].derivations;
        let group =
            |derivation, second| Group { item, start, symbol: symbol_of(derivation), second };
        if !self.has_symbols {
            return derivations.iter().take(1).map(|&first| group(first, None)).collect();
        }
        if let Some(known) = self.known.get(&(item, start)) {
            return known.clone();
        }
        let mut groups = SmallVec::<[Group<S>; 2]>::new();
        for &derivation in derivations {
            let seconds: SmallVec<[Option<S>; 2]> = match self.forest[item].kind {
                ItemKind::Partial(_) => {
                    let trees = self.all_of(item, start, derivation, symbol_of);
                    trees.into_iter().map(|(_, second)| second).collect()
                }
                _ => smallvec![None],
            };
            for group in seconds.into_iter().map(|second| group(derivation, second)) {
                if !groups.contains(&group) {
                    groups.push(group);
                }
            }
        }
        self.known.insert((item, start), groups.clone());
        groups
    }

    /// The local trees that one of an item's derivations adds to this group of the item.
    pub fn of(
        &mut self,
        group: Group<S>,
        derivation: Derivation,
        symbol_of: &impl Fn(Derivation) -> S,
    ) -> SmallVec<[LocalTree<S>; 2]> {
        if symbol_of(derivation) != group.symbol {
            return SmallVec::new();
        }
        let trees = self.all_of(group.item, group.start, derivation, symbol_of).into_iter();
        trees.filter(|(_, second)| *second == group.second).map(|(tree, _)| tree).collect()
    }

    /// Each with the `second` of the group that it belongs to.
    fn all_of(
        &mut self,
        item: ItemId,
        start: usize,
        derivation: Derivation,
        symbol_of: &impl Fn(Derivation) -> S,
    ) -> SmallVec<[(LocalTree<S>, Option<S>); 2]> {
        let Derivation::Rule { rule, before, last: Some(last) } = derivation else {
            return smallvec![(LocalTree { parts: smallvec![], daughters: smallvec![] }, None)];
        };
        let Some(before) = before else {
            let unary = |only: Group<S>| {
                (LocalTree { parts: smallvec![only], daughters: smallvec![only.symbol] }, None)
            };
            return self.groups(last, start, symbol_of).into_iter().map(unary).collect();
        };
        let rule = self.grammar.rule(rule);
        let step = match self.forest[before].kind {
            ItemKind::Partial(slot) => self.grammar.filter.slot(slot).1,
            _ => 1,
        };
        let (before_start, last_start) = match rule.extends_right(step) {
            true => (start, start + self.forest.width(before)),
            false => (start + self.forest.width(last), start),
        };
        let is_partial = matches!(self.forest[item].kind, ItemKind::Partial(_));
        let lasts = self.groups(last, last_start, symbol_of);
        let mut trees = SmallVec::new();
        for before in self.groups(before, before_start, symbol_of) {
            for &last in &lasts {
                let (daughters, second) = first_daughters(rule, step, before, last);
                let tree = LocalTree { parts: smallvec![before, last], daughters };
                trees.push((tree, second.filter(|_| is_partial && self.has_symbols)));
            }
        }
        trees
    }
}

/// What a rule knows of its first two daughters once `last` has been added at `step`: both, if they
/// have just become known, or else the second alone, if the first is still to come.
fn first_daughters<S: Copy>(
    rule: &Rule,
    step: usize,
    before: Group<S>,
    last: Group<S>,
) -> (SmallVec<[S; 2]>, Option<S>) {
    let (key, added) = (rule.order[0], rule.order[step]);
    let second = if step == 1 && key == 1 { Some(before.symbol) } else { before.second };
    match (key, added) {
        (0, 1) => (smallvec![before.symbol, last.symbol], None),
        (_, 0) => ([last.symbol].into_iter().chain(second).collect(), None),
        (_, 1) => (smallvec![], Some(last.symbol)),
        _ => (smallvec![], second),
    }
}
