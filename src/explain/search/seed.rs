//! What a cell starts from: the parser's items, the entries that its word could be a form of, and
//! a sign that fits anywhere for a word that the grammar does not know.

use std::sync::Arc;

use smallvec::smallvec;

use super::cell::CellBuilder;
use super::edge::{Backpointer, EdgeId, RelaxedEdge, Stage};
use super::relaxation::Relaxations;
use crate::chart::{Derivation, ItemKind, Label, Tree};
use crate::explain::definitions::Author;
use crate::explain::trees::node;
use crate::grammar::spelling::lower_case;
use crate::grammar::{Compiled, EntryId, RuleId, Vector};
use crate::lexical::Lattice;
use crate::structure::Graph;

/// The most spelling chains that are followed from one entry.
const MAX_CHAINS: usize = 256;
/// The most chains that are replayed for one word.
const MAX_SPELLINGS: usize = 4;
/// The most words that get edges of their own from one packed item.
const MAX_PACKED_WORDS: usize = 8;

struct Stem {
    span: (usize, usize),
    entry: EntryId,
    chains: Vec<Vec<RuleId>>,
}

/// The entries that the tokens could be forms of, were every lexical rule to apply.
pub struct Stems {
    stems: Vec<Stem>,
    /// The spans that no word covers, though spelling leads to an entry.
    uninflected: Vec<(usize, usize)>,
    /// The tokens that are taken to be any word at all.
    pub unknown: Vec<usize>,
}

impl Stems {
    pub fn new(grammar: &Compiled, lattice: &Lattice) -> Self {
        let mut stems: Vec<Stem> = Vec::new();
        let has_lexical_rules = grammar.rules.first().is_some_and(|rule| rule.is_lexical);
        for token in lattice.tokens.iter().filter(|_| has_lexical_rules) {
            let span = (token.start, token.end);
            let form = if grammar.settings.words_ignore_case {
                lower_case(&token.form).to_string()
            } else {
                token.form.clone()
            };
            let analyses =
                grammar
                    .speller
                    .analyse(&form, &|stem| grammar.lexicon.has_word(stem), &|_, _| true);
            let mut analyses = analyses.unwrap_or_default();
            analyses.sort_by_key(|analysis| analysis.steps.len());
            for analysis in analyses {
                let chain: Vec<_> =
                    analysis.steps.iter().map(|step| RuleId(step.rule as u32)).collect();
                for entry in grammar
                    .lexicon
                    .ending_in(&analysis.stem)
                    .filter(|&entry| grammar.lexicon[entry].words.len() == 1)
                {
                    match stems.iter_mut().find(|stem| (stem.span, stem.entry) == (span, entry)) {
                        Some(stem)
                            if stem.chains.len() >= MAX_CHAINS || stem.chains.contains(&chain) => {}
                        Some(stem) => stem.chains.push(chain.clone()),
                        None => stems.push(Stem { span, entry, chains: vec![chain.clone()] }),
                    }
                }
            }
        }
        let span_of = |&token: &usize| (lattice.tokens[token].start, lattice.tokens[token].end);
        let (uninflected, unknown): (Vec<_>, _) = lattice
            .unknown_tokens()
            .into_iter()
            .partition(|token| stems.iter().any(|stem| stem.span == span_of(token)));
        Self { stems, uninflected: uninflected.iter().map(span_of).collect(), unknown }
    }

    /// Takes the words that no lexical rules could make for unknown ones. False if there are none.
    pub fn treat_uninflected_as_unknown(&mut self, lattice: &Lattice) -> bool {
        self.unknown = lattice.unknown_tokens();
        !std::mem::take(&mut self.uninflected).is_empty()
    }

    /// For each word that the lexical rules failed on, the few simplest ways to spell it from an
    /// entry. They have no signs, and none of the rules that leave the spelling alone.
    pub fn uninflected_words(&self) -> Vec<Arc<Tree>> {
        let mut words = Vec::new();
        for &span in &self.uninflected {
            let stems = self.stems.iter().filter(|stem| stem.span == span);
            let chains = stems.flat_map(|stem| stem.chains.iter().map(|chain| (stem.entry, chain)));
            let over = |label, children| node(label, span, children, Arc::default());
            words.extend(chains.take(MAX_SPELLINGS).map(|(entry, chain)| {
                let stem = over(Label::Entry(entry), Vec::new());
                chain.iter().fold(stem, |input, &rule| over(Label::Rule(rule), vec![input]))
            }));
        }
        words
    }

    /// True if every word that the lexical rules failed on lies outside a span. One relaxation is
    /// then spent there, so the span has one fewer.
    pub(super) fn needs_relaxation_outside(&self, (start, end): (usize, usize)) -> bool {
        !self.uninflected.is_empty()
            && self.uninflected.iter().all(|&(from, to)| to <= start || end <= from)
    }
}

impl<'a> CellBuilder<'_, 'a, '_> {
    pub(super) fn seed(&mut self) {
        let base = self.chart.base;
        self.seed_items();
        for &token in &base.stems.unknown {
            if (base.lattice.tokens[token].start, base.lattice.tokens[token].end) == self.span {
                self.add(
                    Stage::Complete,
                    Graph::TOP,
                    Backpointer::Token,
                    Relaxations::default(),
                    0,
                );
            }
        }
        let span = self.span;
        let is_unwanted = self.chart.outside.as_ref().is_some_and(|it| !it.wants_any(span));
        if is_unwanted || !self.chart.limits.region.includes(span) {
            return;
        }
        for stem in base.stems.stems.iter().filter(|stem| stem.span == span) {
            let (chains, _) =
                self.chart.chains.insert_full(stem.chains.iter().map(Vec::as_slice).collect());
            for description in self.chart.definitions.descriptions(Author::Entry(stem.entry)).iter()
            {
                if let Some(sign) = self.chart.applier.entry(description) {
                    self.add(
                        Stage::Lexeme(chains),
                        sign,
                        Backpointer::Entry(stem.entry),
                        Relaxations::default(),
                        0,
                    );
                }
            }
        }
    }

    /// The forest's phrases may cross brackets, so with brackets all but words and gaps are built anew.
    fn seed_items(&mut self) {
        let (base, (start, end)) = (self.chart.base, self.span);
        let is_known = self.chart.brackets().is_empty();
        let is_word = |derivation: &&Derivation| !matches!(derivation, Derivation::Rule { .. });
        let (mut seeds, mut packed) = (Vec::new(), Vec::new());
        let first = self.chart.edges.len();
        let mut next: EdgeId = first;
        for &(id, item) in base.items.get(&self.span).into_iter().flatten() {
            let mut derivations = item.derivations.iter();
            let derivation = if is_known || start == end {
                derivations.next()
            } else {
                derivations.find(is_word)
            };
            if let Some(&derivation) = derivation {
                self.chart.known.insert(id, next);
                next += item.signs.len();
                seeds.push((item, item.signs.to_vec(), derivation));
            }
            // Words that are packed together clash alike, but each for a reason of its own.
            let others = derivations.filter(|_| self.chart.limits.unpacks_words);
            packed.extend(others.take(MAX_PACKED_WORDS).filter_map(|&derivation| {
                let Derivation::Word(word) = derivation else { return None };
                let signs = base.lattice.words[word as usize].chart_signs();
                Some((item, signs.iter().map(|sign| sign.graph()).collect(), derivation))
            }));
        }
        let grammar = self.chart.definitions.grammar;
        for (item, signs, derivation) in seeds.into_iter().chain(packed) {
            let edge_of = |part: Option<_>| self.chart.known.get(&part?).copied();
            let (backpointer, stage) = match derivation {
                Derivation::Word(word) => (Backpointer::Word(word), Stage::Complete),
                Derivation::Literal(literal) => (Backpointer::Token, Stage::Literal(literal)),
                Derivation::Rule { rule, before, last } => (
                    Backpointer::Rule {
                        rule,
                        before: edge_of(before),
                        last: edge_of(last),
                        conceded: Relaxations::default(),
                    },
                    if let ItemKind::Partial(slot) = item.kind {
                        Stage::Partial(slot)
                    } else {
                        Stage::Complete
                    },
                ),
            };
            for sign in signs {
                let vector = match stage {
                    Stage::Complete => grammar.quick_check.vector(&grammar.signature, [(sign, 0)]),
                    _ => Vector::default(),
                };
                let (width, relaxed, backpointers) =
                    (end - start, Relaxations::default(), smallvec![backpointer.clone()]);
                self.chart.edges.push(RelaxedEdge {
                    stage,
                    width,
                    sign,
                    vector,
                    relaxed,
                    is_known,
                    depth: 0,
                    backpointers,
                });
            }
        }
        if self.chart.limits.region.allows(self.span) {
            (first..self.chart.edges.len()).for_each(|edge| self.enter(edge));
        }
    }
}
