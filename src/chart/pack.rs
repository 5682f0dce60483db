//! Ambiguity packing within one cell (Oepen and Carroll 2000).
//!
//! Without a packing restrictor only equal signs are packed, so the forest is exact. With one, a
//! sign is also packed into any item that subsumes it, its *host*. A derivation may then fail on
//! full signs, which unpacking finds out.

use hashbrown::HashTable;
use smallvec::{SmallVec, smallvec};

use super::context::{GROWTH, size_of_signs};
use super::{Derivation, Item, ItemId, ItemKind};
use crate::grammar::{Compiled, Cost, Limit, RuleId, Vector, self_feeding_rule};
use crate::structure::Graph;
use crate::unify::Subsumer;

/// How an item came about, whatever has been packed into it since.
#[derive(Clone, Copy)]
struct History {
    first: Derivation,
    /// The last rule, lexical or phrasal, of the first derivation.
    rule: Option<RuleId>,
    /// How many rules in a row have applied within this cell to make it.
    depth: usize,
    fingerprint: u64,
    replacement: Option<u32>,
}

/// The items of a cell that is being filled.
pub(super) struct Packer<'a> {
    cell: u32,
    is_exact: bool,
    pub items: Vec<Item<'a>>,
    pub vectors: Vec<Vector>,
    histories: Vec<History>,
    by_fingerprint: HashTable<u32>,
    /// The complete items that have not been replaced, if packing is by subsumption.
    hosts: Vec<u32>,
    pub cost: Cost,
    /// Some derivation uses the item that it derives, so the cell must be unfolded.
    pub has_cycles: bool,
    /// Whether a sign that derives from an equal one is packed with it, whatever the grammar's settings.
    pub keeps_cycles: bool,
}

/// A sign and its derivation, to be packed or to become an item.
pub(super) struct NewEdge<'n> {
    pub kind: ItemKind,
    pub signs: &'n [Graph<'n>],
    pub derivation: Derivation,
    /// For a word, the last rule that has applied to it.
    pub lexical_rule: Option<RuleId>,
    pub vector: Option<&'n Vector>,
    /// A hash of the signs. It can be packed only with an equal sign that has the same.
    pub fingerprint: u64,
}

impl NewEdge<'_> {
    fn rule(&self) -> Option<RuleId> {
        rule_of(self.derivation).or(self.lexical_rule)
    }
}

impl<'a> Packer<'a> {
    pub fn new(cell: u32, is_exact: bool) -> Self {
        let (items, vectors, histories, hosts) = Default::default();
        Self {
            cell,
            is_exact,
            items,
            vectors,
            histories,
            by_fingerprint: HashTable::new(),
            hosts,
            cost: Cost::default(),
            has_cycles: false,
            keeps_cycles: false,
        }
    }

    pub fn first_derivation(&self, item: u32) -> Derivation {
        self.histories[item as usize].first
    }

    pub fn is_replaced(&self, item: u32) -> bool {
        self.histories[item as usize].replacement.is_some()
    }

    /// Adds an edge. Returns the new item, or `None` if the edge was packed into an existing one.
    /// `keep` gives a copy of the signs that will last.
    pub fn add(
        &mut self,
        grammar: &Compiled,
        subsumer: &mut Subsumer,
        new: NewEdge<'_>,
        keep: impl FnOnce() -> &'a [Graph<'a>],
    ) -> Result<Option<u32>, Limit> {
        self.cost += Cost { edges: 1, bytes: GROWTH * size_of::<Derivation>() };
        let fingerprint = new.fingerprint;
        let is_equal = |&item: &u32| {
            self.items[item as usize].kind == new.kind
                && self.histories[item as usize].fingerprint == fingerprint
                && self.items[item as usize].signs == new.signs
                && grammar.are_barred_alike(self.histories[item as usize].rule, new.rule())
        };
        if new.kind != ItemKind::Literal
            && let Some(&equal) = self.by_fingerprint.find(fingerprint, is_equal)
        {
            let host = std::iter::successors(Some(equal), |&item| {
                self.histories[item as usize].replacement
            })
            .last()
            .unwrap_or(equal);
            if !self.derives_from(new.derivation, host) {
                self.items[host as usize].derivations.push(new.derivation);
                return Ok(None);
            }
            if self.is_exact || self.keeps_cycles {
                self.items[host as usize].loops = rule_of(new.derivation);
                if grammar.settings.skip_rule_cycles || self.keeps_cycles {
                    self.items[host as usize].derivations.push(new.derivation);
                    self.has_cycles = true;
                }
                return Ok(None);
            }
        }

        let vector = match (new.vector, new.kind) {
            (Some(&vector), _) => vector,
            (None, ItemKind::Partial(_)) => Vector::default(),
            (None, _) => grammar
                .quick_check
                .vector(&grammar.signature, new.signs.iter().map(|&sign| (sign, 0))),
        };
        self.cost.bytes += size_of_signs(new.signs);
        let index = self.items.len() as u32;
        let mut derivations = smallvec![new.derivation];
        if !self.is_exact
            && new.kind == ItemKind::Complete
            && self.pack_by_subsumption(grammar, subsumer, &new, &vector, &mut derivations)
        {
            return Ok(None);
        }

        let depth = self
            .local_parts(new.derivation)
            .map(|part| self.histories[part as usize].depth + 1)
            .max()
            .unwrap_or(0);
        let chain = std::iter::successors(Some(new.derivation), |&derivation| {
            self.local_parts(derivation)
                .map(|part| self.histories[part as usize])
                .max_by_key(|history| history.depth)
                .map(|history| history.first)
        });
        self_feeding_rule(grammar, depth, chain.filter_map(rule_of))?;
        self.histories.push(History {
            first: new.derivation,
            rule: new.rule(),
            depth,
            fingerprint,
            replacement: None,
        });
        self.by_fingerprint
            .insert_unique(fingerprint, index, |&item| self.histories[item as usize].fingerprint);
        self.items.push(Item { kind: new.kind, signs: keep(), derivations, loops: None });
        self.vectors.push(vector);
        self.cost.bytes += GROWTH * size_of::<(Item<'_>, Vector)>();
        Ok(Some(index))
    }

    /// True if the edge was packed into an item that subsumes it (proactive packing). Otherwise it
    /// will be the next item, and takes over the derivations of the items that it subsumes
    /// (retroactive packing).
    fn pack_by_subsumption(
        &mut self,
        grammar: &Compiled,
        subsumer: &mut Subsumer,
        new: &NewEdge<'_>,
        vector: &Vector,
        derivations: &mut SmallVec<[Derivation; 1]>,
    ) -> bool {
        let types = &grammar.signature.types;
        let mut subsumes = |general: &[Graph<'_>], specific: &[Graph<'_>]| {
            specific.iter().all(|&specific| {
                general.iter().any(|&general| subsumer.subsumes(types, general, specific, 1))
            })
        };
        let mut maybe_subsumed = SmallVec::<[u32; 8]>::new();
        for &host in &self.hosts {
            let other = &self.vectors[host as usize];
            let is_alike =
                || grammar.are_barred_alike(self.histories[host as usize].rule, new.rule());
            if other.covers(vector)
                && is_alike()
                && subsumes(self.items[host as usize].signs, new.signs)
                && !self.derives_from(new.derivation, host)
            {
                self.items[host as usize].derivations.push(new.derivation);
                return true;
            }
            if vector.covers(other) && is_alike() {
                maybe_subsumed.push(host);
            }
        }
        let index = self.items.len() as u32;
        maybe_subsumed.retain(|old| {
            subsumes(new.signs, self.items[*old as usize].signs)
                && !self.derives_from(new.derivation, *old)
        });
        for &old in &maybe_subsumed {
            derivations.append(&mut self.items[old as usize].derivations);
            self.histories[old as usize].replacement = Some(index);
        }
        if !maybe_subsumed.is_empty() {
            self.hosts.retain(|host| !maybe_subsumed.contains(host));
        }
        self.hosts.push(index);
        false
    }

    fn local_parts(&self, derivation: Derivation) -> impl Iterator<Item = u32> + use<> {
        let cell = self.cell;
        derivation.parts().filter(move |part: &ItemId| part.cell == cell).map(|part| part.index)
    }

    /// Whether a derivation uses `ancestor`, at any depth. Packing it into that item would make the
    /// forest cyclic.
    fn derives_from(&self, derivation: Derivation, ancestor: u32) -> bool {
        let mut reached: SmallVec<[u32; 8]> = self.local_parts(derivation).collect();
        let mut next = 0;
        while let Some(&item) = reached.get(next) {
            if item == ancestor {
                return true;
            }
            for part in self.items[item as usize]
                .derivations
                .iter()
                .flat_map(|&derivation| self.local_parts(derivation))
            {
                if !reached.contains(&part) {
                    reached.push(part);
                }
            }
            next += 1;
        }
        false
    }

    /// Drops what was derived from replaced items: their replacements have derived it again.
    pub fn drop_stale_derivations(&mut self) {
        let mut has_changed = self.histories.iter().any(|history| history.replacement.is_some());
        while std::mem::take(&mut has_changed) {
            for index in 0..self.items.len() {
                let mut derivations = std::mem::take(&mut self.items[index].derivations);
                let was_alive = !derivations.is_empty();
                derivations.retain(|derivation| {
                    self.local_parts(*derivation)
                        .all(|part| !self.items[part as usize].derivations.is_empty())
                });
                has_changed |= was_alive && derivations.is_empty();
                self.items[index].derivations = derivations;
            }
        }
    }
}

fn rule_of(derivation: Derivation) -> Option<RuleId> {
    if let Derivation::Rule { rule, .. } = derivation { Some(rule) } else { None }
}
