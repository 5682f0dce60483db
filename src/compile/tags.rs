//! Ties each tag to one place, so that a formula can speak of paths alone.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::logic::{Atom, Formula, Place, Places};
use crate::source::{Diagnostic, Span, Text};

/// Marks a place that is really the number of an occurrence, until [`Tags::resolve`].
const OCCURRENCE: u32 = 1 << 31;

/// A part of a statement whose contents hold together or not at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scope(usize);

struct ScopeInfo {
    parent: Scope,
    depth: usize,
    /// Its contents are tested rather than made true.
    is_test: bool,
    /// The first branch of the disjunction that it is a branch of.
    disjunction: Option<Scope>,
}

struct Occurrence {
    place: Place,
    scope: Scope,
    span: Span,
}

/// A tag's name, in one use of one template or in the statement itself.
pub type TagKey = (u32, Text);

pub struct Tags {
    scopes: Vec<ScopeInfo>,
    occurrences: Vec<Occurrence>,
    by_tag: IndexMap<TagKey, Vec<usize>, FxBuildHasher>,
}

impl Tags {
    /// `is_test` for a query or a condition, where the whole statement is only tested.
    pub fn new(is_test: bool) -> Self {
        let whole = ScopeInfo { parent: Scope(0), depth: 0, is_test, disjunction: None };
        Self { scopes: vec![whole], occurrences: Vec::new(), by_tag: IndexMap::default() }
    }

    fn open(&mut self, parent: Scope, is_test: bool, disjunction: Option<Scope>) -> Scope {
        self.scopes.push(ScopeInfo {
            parent,
            depth: self.scopes[parent.0].depth + 1,
            is_test,
            disjunction,
        });
        Scope(self.scopes.len() - 1)
    }

    /// The body of a negation, or the left side of an implication.
    pub fn open_test(&mut self, parent: Scope) -> Scope {
        self.open(parent, true, None)
    }

    pub fn open_conclusion(&mut self, condition: Scope) -> Scope {
        let outside = self.scopes[condition.0].parent;
        self.open(condition, self.scopes[outside.0].is_test, None)
    }

    pub fn open_branch(&mut self, parent: Scope, first_branch: Option<Scope>) -> Scope {
        self.open(
            parent,
            self.scopes[parent.0].is_test,
            Some(first_branch.unwrap_or(Scope(self.scopes.len()))),
        )
    }

    pub fn is_test(&self, scope: Scope) -> bool {
        self.scopes[scope.0].is_test
    }

    pub fn occur(&mut self, tag: TagKey, place: Place, scope: Scope, span: Span) -> Formula {
        let number = self.occurrences.len();
        self.by_tag.entry(tag).or_default().push(number);
        self.occurrences.push(Occurrence { place, scope, span });
        Formula::atom(Atom::Same(Place(OCCURRENCE | number as u32), place), span)
    }

    /// Each tag with its first occurrence.
    pub fn keys(&self) -> impl Iterator<Item = (&TagKey, Span)> {
        self.by_tag.iter().map(|(key, occurrences)| (key, self.occurrences[occurrences[0]].span))
    }

    /// Where a tag stands outside all negations and disjunctions, if it does.
    pub fn unconditional_place(&self, tag: &TagKey) -> Option<Place> {
        let mut occurrences = self.by_tag.get(tag)?.iter().map(|&number| &self.occurrences[number]);
        occurrences
            .find(|occurrence| occurrence.scope == Scope(0))
            .map(|occurrence| occurrence.place)
    }

    pub fn resolve(&self, formula: &mut Formula, places: &mut Places) -> Result<(), Diagnostic> {
        if self.occurrences.is_empty() {
            return Ok(());
        }
        let mut anchors = vec![Place::ROOT; self.occurrences.len()];
        for ((_, name), occurrences) in &self.by_tag {
            self.anchor(name, occurrences, places, &mut anchors)?;
        }
        formula.change_atoms(&mut |atom| match atom {
            Atom::Same(Place(number), place) if number & OCCURRENCE != 0 => {
                match anchors[(number & !OCCURRENCE) as usize] {
                    anchor if anchor == place => Atom::Has(place),
                    anchor => Atom::Same(anchor, place),
                }
            }
            other => other,
        });
        Ok(())
    }

    /// A tag is local to the smallest scope that holds all its occurrences.
    fn anchor(
        &self,
        name: &str,
        numbers: &[usize],
        places: &mut Places,
        anchors: &mut [Place],
    ) -> Result<(), Diagnostic> {
        let scope_of = |&number: &usize| self.occurrences[number].scope;
        let home =
            numbers.iter().map(scope_of).reduce(|a, b| self.common_scope(a, b)).unwrap_or_default();
        let anchor = match numbers.iter().find(|number| scope_of(number) == home) {
            Some(&direct) => self.occurrences[direct].place,
            None if !self.scopes[home.0].is_test => places.variable(),
            None => {
                let mut branches: IndexMap<usize, Vec<usize>> = IndexMap::new();
                for number in numbers {
                    let branch = self.ancestor(scope_of(number), self.scopes[home.0].depth + 1);
                    branches.entry(branch.0).or_default().push(*number);
                }
                let disjunction = self.scopes[*branches.keys().next().unwrap_or(&0)].disjunction;
                if disjunction.is_none()
                    || branches.keys().any(|&branch| self.scopes[branch].disjunction != disjunction)
                {
                    let message = format!(
                        "the tag `#{name}` is only tested, and never says which value it names"
                    );
                    let help = "use it once outside the inner negations and disjunctions, or write a path equation";
                    return Err(
                        Diagnostic::error(self.occurrences[numbers[0]].span, message).help(help)
                    );
                }
                return branches
                    .values()
                    .try_for_each(|branch| self.anchor(name, branch, places, anchors));
            }
        };
        numbers.iter().for_each(|&number| anchors[number] = anchor);
        Ok(())
    }

    fn ancestor(&self, mut scope: Scope, depth: usize) -> Scope {
        while self.scopes[scope.0].depth > depth {
            scope = self.scopes[scope.0].parent;
        }
        scope
    }

    fn common_scope(&self, a: Scope, b: Scope) -> Scope {
        let depth = self.scopes[a.0].depth.min(self.scopes[b.0].depth);
        let (mut a, mut b) = (self.ancestor(a, depth), self.ancestor(b, depth));
        while a != b {
            (a, b) = (self.scopes[a.0].parent, self.scopes[b.0].parent);
        }
        a
    }
}
