//! One attempt to generate from an MRS: look-up, the chart, and then unpacking.
//!
//! The chart is built from words and rules into which the input's relations have been unified. As in
//! ACE, derivations are then built again without the input, so that each has just the meaning that
//! parsing would give it, and those are kept whose meaning the input subsumes.

use std::sync::Arc;

use bumpalo_herd::Herd;
use rustc_hash::{FxHashMap, FxHashSet};

use super::input::Input;
use super::lookup::{EmptyWords, all_uses, bind_rules, find_words};
use super::words::{Form, Inflector};
use super::{compare, surface};
use crate::chart::unordered::{Coverage, Hook, Materials, RuleUse, UnorderedChart};
use crate::chart::{Forest, ItemId, Label, Options, Tree, Unpacker};
use crate::grammar::token::Token;
use crate::grammar::{Budget, Limit, Worker};
use crate::lexical::{Lattice, Word, WordCache};
use crate::semantics::HeapSign;
use crate::semantics::mrs::Mrs;
use crate::structure::Graph;

/// How many meanings that the input does not subsume are kept, to say what is wrong with them.
const MAX_NEAR_MISSES: usize = 50;

pub struct Sentence {
    pub text: String,
    pub tree: Arc<Tree>,
    pub tokens: Vec<Token>,
    pub meaning: Mrs,
}

#[derive(Default)]
pub struct Attempt {
    /// Best first, and each text once.
    pub sentences: Vec<Sentence>,
    /// There are further sentences, which were not asked for.
    pub has_more: bool,
    pub limit: Option<Limit>,
    /// The relations that no word or rule was found for. If there are any, no chart was built.
    pub uncovered: Coverage,
    /// Sentences with all the input's relations but another meaning.
    pub near_misses: Vec<(String, Mrs)>,
    pub edges: usize,
}

/// What an attempt is made with.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub input: &'a Input<'a>,
    pub cache: &'a WordCache,
    pub empty_words: EmptyWords,
    pub options: &'a Options,
}

/// A chart that has been filled.
pub struct Filled<'f, 'a> {
    pub task: Task<'a>,
    pub chart: &'f UnorderedChart<'a, Input<'a>>,
    /// By rule.
    pub uses: &'a [&'a [RuleUse]],
    forms: &'a [&'a Form],
}

impl Task<'_> {
    /// Fills a chart without the deferred rules, and then one more for each group of them that joins,
    /// until there are enough sentences. `after_failure` may look at the last chart if there is no
    /// sentence at all.
    pub fn attempt(self, budget: &Budget, after_failure: impl FnOnce(&Filled<'_, '_>)) -> Attempt {
        let mut attempt = Attempt::default();
        attempt.limit = self.run(budget.clone(), &mut attempt, after_failure).err();
        attempt
    }

    fn run(
        self,
        mut budget: Budget,
        attempt: &mut Attempt,
        after_failure: impl FnOnce(&Filled<'_, '_>),
    ) -> Result<(), Limit> {
        let Self { input, cache: WordCache { strings, .. }, .. } = self;
        let Input { grammar, tables, .. } = *input;
        let mut worker = Worker::new(grammar);
        let bound = bind_rules(&mut worker, input, &mut budget)?;
        let uses = all_uses(tables, &bound);
        let mut inflector = Inflector {
            worker: &mut worker,
            strings,
            restriction: &tables.restriction,
            uses: &uses,
            budget: &mut budget,
            whole: input.all(),
            forms: Vec::new(),
        };
        find_words(&mut inflector, input, self.empty_words, self.options.guess)?;
        let own = inflector.forms;
        let phrasal = bound.iter().flatten().filter(|it| !it.rule.is_lexical).map(|it| it.coverage);
        let covered = own.iter().map(|it| it.seed.coverage).chain(phrasal).fold(0, |a, b| a | b);
        attempt.uncovered = input.all() & !covered;
        if attempt.uncovered != 0 {
            return Ok(());
        }
        let (groups, mut after_failure) = (&tables.deferred_rules, Some(after_failure));
        for joined in 0..=groups.len() {
            let (left_out, mut uses) = (groups[joined..].concat(), uses.clone());
            left_out.iter().for_each(|rule| uses[rule.index()] = &[]);
            let mut forms = Vec::from_iter(own.iter().chain(&tables.silent_words));
            forms.retain(|form| form.history.rules().all(|rule| !left_out.contains(&rule)));
            let words = Vec::from_iter(forms.iter().map(|form| &form.seed));
            let parts = Materials {
                restriction: &tables.restriction,
                uses: &uses,
                words: &words,
                literals: &tables.literals,
                literal_coverage: 0,
            };
            let (herd, worker) = (Herd::new(), Worker::new(grammar));
            let arena = herd.get();
            let mut chart = UnorderedChart::new(worker, input, parts, &arena, budget.clone());
            let outcome = chart.fill();
            attempt.edges += chart.budget_left().spent.edges;
            outcome?;
            let filled = Filled { task: self, chart: &chart, uses: &uses, forms: &forms };
            filled.unpack(attempt)?;
            if attempt.has_more {
                break;
            }
            if joined == groups.len()
                && attempt.sentences.is_empty()
                && let Some(look) = after_failure.take()
            {
                look(&filled);
            }
        }
        Ok(())
    }
}

impl<'a> Filled<'_, 'a> {
    fn unpack(&self, attempt: &mut Attempt) -> Result<(), Limit> {
        let Task { input, cache, options, .. } = self.task;
        let Input { grammar, tables, .. } = *input;
        let [mut worker, mut builder] = [(); 2].map(|()| Worker::new(grammar));
        let mut roots = Vec::from_iter(self.chart.complete_items(input.all()));
        roots.retain(|&item| {
            let signs = self.chart.item(item).signs;
            let hook = Hook::of(input, signs.iter().map(|&sign| (sign, 0)));
            hook.agrees_with(input.hook_of_sentence())
                && signs.iter().any(|&sign| self.is_sentence(&mut worker, sign))
        });
        let (forest, lattice) = self.forest(&mut builder, &roots);
        let budget = self.chart.budget_left();
        let mut unpacker =
            Unpacker::of_items(&forest, &lattice, &mut builder, budget, &forest.roots, 0)
                .deferring_signs(&tables.roots);
        let mut written = FxHashSet::from_iter(attempt.sentences.iter().map(|it| it.text.clone()));
        let mut said = FxHashSet::default();
        while let Some(tree) = unpacker.next_tree()? {
            let words = surface::words_of(grammar, &tree);
            let forms = surface::forms(&lattice, &words);
            if forms.is_empty() || said.contains(&forms) || !self.spans_all_it_must(&tree) {
                continue;
            }
            let Some(tree) = unpacker.with_signs(&tree)? else { continue };
            for sign in tree.signs.iter() {
                let Some(meaning) = self.meaning(&mut worker, sign.graph()) else { continue };
                if !compare::subsumes(input, &meaning) {
                    if attempt.near_misses.len() < MAX_NEAR_MISSES {
                        attempt.near_misses.push((surface::tidied(grammar, &forms), meaning));
                    }
                    continue;
                }
                let text = surface::text(&mut worker, tables, cache, &lattice, &words)?;
                said.insert(forms);
                if written.insert(text.clone()) {
                    if attempt.sentences.len() == options.max_results {
                        attempt.has_more = true;
                        return Ok(());
                    }
                    let mut tokens = Vec::new();
                    let mut tree = surface::placed(grammar, &lattice, &tree, &mut tokens);
                    if tree.signs.len() > 1 {
                        tree.signs = Arc::new([sign.clone()]);
                    }
                    attempt.sentences.push(Sentence {
                        text,
                        tree: Arc::new(tree),
                        tokens,
                        meaning,
                    });
                }
                break;
            }
        }
        Ok(())
    }

    fn is_sentence(&self, worker: &mut Worker<'_>, sign: Graph<'_>) -> bool {
        let mut roots = self.task.input.tables.roots.iter();
        roots.any(|&root| worker.accepted(&[sign], Some(root)).is_some())
    }

    /// The meaning of a full sign, if the sign is that of a sentence.
    fn meaning(&self, worker: &mut Worker<'_>, sign: Graph<'_>) -> Option<Mrs> {
        let (Input { grammar, tables, .. }, strings) = (self.task.input, &self.task.cache.strings);
        let passes = self.is_sentence(worker, sign)
            && grammar.idioms.as_ref().is_none_or(|it| it.accepts(grammar, strings, sign));
        passes
            .then(|| tables.semantics.read(&mut HeapSign::new(&grammar.signature, strings, sign)))?
    }

    /// False if a `spanning-only-rule` has only some of the words under it.
    fn spans_all_it_must(&self, tree: &Tree) -> bool {
        let grammar = self.task.input.grammar;
        if grammar.settings.generation.ignores_spanning_only {
            return true;
        }
        let length = |tree| surface::words_of(grammar, tree).len();
        let mut pending = vec![tree];
        while let Some(node) = pending.pop() {
            if matches!(node.label, Label::Rule(rule) if grammar.rule(rule).is_spanning_only)
                && length(node) < length(tree)
            {
                return false;
            }
            pending.extend(node.children.iter().map(Arc::as_ref));
        }
        true
    }

    /// The forest under some items, and a lattice with the words that it needs, built in full.
    fn forest(&self, worker: &mut Worker<'_>, items: &[ItemId]) -> (Forest<'a>, Lattice) {
        let mut lattice = Lattice::default();
        lattice.ranks_by_length = !worker.grammar.ranks();
        let add_token = |tokens: &mut Vec<Token>, form: &str| {
            tokens.push(Token::in_sequence(0, form, -1, -1));
            tokens.len() - 1
        };
        for literal in &self.task.input.tables.literals {
            lattice.literals.push((add_token(&mut lattice.tokens, literal), literal.clone()));
        }
        let mut known = FxHashMap::default();
        let forest = self.chart.forest(items, |seed| {
            let history = &self.forms[seed as usize].history;
            *known.entry(Arc::as_ptr(history)).or_insert_with(|| {
                let lexeme = history.lexeme(worker, &self.task.cache.strings)?;
                let tokens = history.spelling.iter().map(|it| add_token(&mut lattice.tokens, it));
                lattice.words.push(Word::unplaced(lexeme, tokens.collect()));
                Some(lattice.words.len() as u32 - 1)
            })
        });
        (forest, lattice)
    }

    /// The words of an item's best derivation, if it has one that holds in full.
    pub fn words_of(&self, item: ItemId) -> Option<String> {
        let grammar = self.task.input.grammar;
        let worker = &mut Worker::new(grammar);
        let (forest, lattice) = self.forest(worker, &[item]);
        let budget = self.chart.budget_left().with_edges_left(10_000);
        let mut unpacker = Unpacker::of_items(&forest, &lattice, worker, budget, &forest.roots, 0);
        let tree = unpacker.next_tree().ok()??;
        Some(surface::forms(&lattice, &surface::words_of(grammar, &tree)).join(" "))
    }
}
