//! The debugger: why a sentence has no reading.
//!
//! In come a sentence and a [`Question`]. Out comes a [`Report`], from which text, JSON and HTML are
//! made. An explanation is a tree, and the statements of the grammar that keep it from being a
//! reading. The trees come from four places, in the order of how sure it is that they were meant:
//!
//! - [`known`]: a derivation from an earlier run, or the tree of a similar sentence;
//! - [`repair`]: the tree of a sentence that is one edit away and parses;
//! - [`missing`]: a tree that one more rule or affix would give;
//! - [`search`]: a second chart, whose edges may be built in spite of a few clashes.
//!
//! The first three use the parser's own chart and unifier. The unifier forgets which line said what,
//! so [`replay`] builds a tree again with a solver that remembers, and proves its failure from single
//! statements. [`blame`] picks the statement that should give way, and [`failure`] gathers the results.
//! Where rules are instances of types, [`ranking`] puts them in order.
//!
//! Throughout: all work starts from the parser's finished forest, so parsing pays nothing for it.
//! Budgets are counted in edges and cells, not seconds, so an answer is the same on every machine.
//! Every repair has been parsed. A score is a sum of negative log-odds, so lower is likelier.

mod blame;
mod blame_score;
mod cache;
mod cheapest;
mod conventions;
mod corpus_report;
mod definitions;
mod describe;
pub mod discriminants;
mod distance;
mod failure;
mod inflection;
mod known;
mod missing;
mod naming;
mod nearest;
mod plausibility;
mod question;
mod ranking;
mod readings;
mod repair;
mod replay;
pub mod report;
mod search;
pub mod selection;
mod shortlist;
mod sources;
mod start;
mod trees;
mod unknown;

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

pub use corpus_report::{ConstraintUse, CorpusReport, Sentence};
pub use known::{Stored, read_derivation};
pub use question::{BadQuestion, Filter, Question, read_brackets};

pub use cache::ExplainCache;
#[cfg(feature = "fault-benchmark")]
pub use replay::survey;

use self::definitions::Definitions;
use self::discriminants::{Choices, Chooser};
use self::nearest::TreeSearch;
use self::ranking::{Ranker, Usage};
use self::report::{Explanation, Outcome, Report};
use self::search::{BaseChart, Goal, Stems};
use crate::chart::Pipeline;
use crate::chart::choose::ExactForest;
use crate::chart::{Context, Forest, Tree, Unpacker, count_readings};
use crate::grammar::Budget;
use crate::grammar::Limit;
use crate::grammar::token::Token;
use crate::lexical::suggest::Vocabulary;
use crate::lexical::{Lattice, WordCache};

/// The most readings that are compared with each other.
const MAX_COMPARED: usize = 100;

/// In types, at an effort of one.
const LARGE_GRAMMAR: usize = 9_000;

pub struct Explainer<'p, 'g> {
    parser: &'p Pipeline<'g>,
    definitions: Definitions<'g>,
    vocabulary: OnceCell<Vocabulary<'g>>,
    /// The most explanations to give.
    pub count: usize,
    /// How many times the usual budget a search has.
    pub effort: usize,
    /// Whether to give every explanation that was ranked, with its clues.
    pub shows_clues: bool,
}

impl<'p, 'g> Explainer<'p, 'g> {
    pub fn new(parser: &'p Pipeline<'g>, cache: &'g ExplainCache) -> Self {
        Self {
            parser,
            definitions: Definitions::new(parser.grammar, cache, parser.root),
            vocabulary: OnceCell::new(),
            count: 3,
            effort: 1,
            shows_clues: false,
        }
    }

    pub fn explain(
        &self,
        input: &str,
        tokens: Result<Vec<Token>, Limit>,
        question: &Question,
    ) -> Result<Report, BadQuestion> {
        let mut report = Report { input: input.into(), ..Report::default() };
        let cache = self.parser.word_cache();
        let lattice =
            tokens.and_then(|tokens| Ok((self.parser.lattice(&cache, tokens.clone())?, tokens)));
        let mut bad_choice = None;
        let answered = match lattice {
            Ok((lattice, tokens)) => {
                report.words = words(&lattice);
                let goal = question.goal(self.definitions.grammar, &lattice)?;
                report.aim = self.aim(&goal, &report.words);
                let model = match question {
                    Question::Like(text) => match self.parse_sentence(&cache, text) {
                        Ok(Some(model)) => Some(model),
                        _ => return Err(BadQuestion::LikeDoesNotParse(text.clone())),
                    },
                    _ => None,
                };
                let (is_parallel, mut budget) =
                    (rayon::current_num_threads() > 1, self.parser.budget());
                self.parser.with_forest(
                    &lattice,
                    is_parallel,
                    &mut budget,
                    |context, forest, budget| {
                        report.readings = Some(count_readings(context, forest, budget)?);
                        let case = ParsedInput {
                            explainer: self,
                            input,
                            is_out_of_budget: Cell::new(false),
                            usage: RefCell::default(),
                            context,
                            forest,
                            budget: budget.clone(),
                            cache: &cache,
                            tokens: &tokens,
                            goal: &goal,
                        };
                        case.answer(question, model.as_ref(), &mut report, &mut bad_choice)
                    },
                )
            }
            Err(limit) => Err(limit),
        };
        let answered =
            if self.parser.budget().is_cancelled() { Err(Limit::Interrupted) } else { answered };
        if let Err(limit) = answered {
            (report.outcome, report.message) = (Outcome::Limit, Some(limit.to_string()));
        }
        bad_choice.map_or(Ok(report), Err)
    }

    /// Whether the grammar is of a size at which searching widely takes seconds.
    fn is_too_large(&self) -> bool {
        self.definitions.grammar.signature.types.count() > LARGE_GRAMMAR * self.effort
    }

    /// Whether many explanations are gathered, for [`ranking`] to choose among.
    fn ranks_by_clues(&self) -> bool {
        self.definitions.sign_type().is_some() && !self.is_too_large()
    }

    fn vocabulary(&self) -> &Vocabulary<'g> {
        self.vocabulary.get_or_init(|| Vocabulary::new(self.definitions.grammar))
    }

    fn tree_search<'i>(
        &'i self,
        lattice: &'i Lattice,
        forest: &'i Forest<'_>,
        stems: &'i Stems,
        cache: &'i WordCache,
    ) -> TreeSearch<'i, 'p, 'g> {
        TreeSearch {
            explainer: self,
            base: BaseChart::new(self.definitions.grammar, lattice, forest, stems),
            strings: &cache.strings,
            budget: self.parser.budget(),
            is_out_of_budget: false.into(),
        }
    }

    fn aim(&self, goal: &Goal, words: &[String]) -> Option<String> {
        let quoted = |start, end| format!("\"{}\"", report::phrase(words, start, end));
        match goal {
            Goal::Rule(rules, start, end) => Some(format!(
                "`{}` over {}",
                self.definitions.grammar.rule(rules[0]).name,
                quoted(*start, *end)
            )),
            Goal::Reading(brackets) if !brackets.is_empty() => {
                let phrases: Vec<_> =
                    brackets.iter().map(|&(start, end)| quoted(start, end)).collect();
                Some(format!(
                    "reading with the phrase{} {}",
                    if phrases.len() > 1 { "s" } else { "" },
                    phrases.join(", ")
                ))
            }
            _ => None,
        }
    }
}

/// One sentence, parsed, and what is asked of it.
struct ParsedInput<'c, 'a, 'g> {
    explainer: &'c Explainer<'c, 'g>,
    input: &'c str,
    context: Context<'a, 'g>,
    forest: &'c Forest<'a>,
    budget: Budget,
    cache: &'c WordCache,
    /// As they were before any mapping.
    tokens: &'c [Token],
    goal: &'c Goal,
    /// Some search was cut short.
    is_out_of_budget: Cell<bool>,
    /// What the readings of the sentence's neighbours have used.
    usage: RefCell<Usage>,
}

impl<'c, 'g> ParsedInput<'c, '_, 'g> {
    /// `model` is the sentence that [`Question::Like`] names.
    fn answer(
        &self,
        question: &Question,
        model: Option<&known::ParsedSentence>,
        report: &mut Report,
        bad_choice: &mut Option<BadQuestion>,
    ) -> Result<(), Limit> {
        let Self { context, forest, cache, goal, .. } = *self;
        let (definitions, lattice) = (&self.explainer.definitions, context.lattice);
        if let Question::Negations(filter) = question {
            let stems = Stems::new(definitions.grammar, lattice);
            let tree_search = self.tree_search(&stems);
            report.explanations =
                tree_search.stopped().into_iter().filter(|it| filter.accepts(it)).collect();
            (report.outcome, report.out_of_budget) =
                (Outcome::Listed, tree_search.is_out_of_budget.get());
            return Ok(());
        }
        let known = self.explain_by_known_tree(question, model, report)?;
        let is_plain = report.aim.is_none();
        if is_plain && report.readings != Some(0) {
            let chooser =
                Chooser::new(definitions, ExactForest::new(context, forest, &self.budget)?)?;
            let no_choices = Choices::default();
            let choices =
                if let Question::Choose(choices) = question { choices } else { &no_choices };
            let Ok(narrowed) = chooser.narrow(choices).map_err(|error| *bad_choice = Some(error))
            else {
                return Ok(());
            };
            // The whole forest lists its readings in the order of `parse`, ties included.
            let listed = if choices.is_empty() { forest } else { &narrowed.forest };
            let trees = first_readings(context, listed, self.budget.clone(), MAX_COMPARED)?;
            report.remaining = Some(chooser.describe(context, &narrowed, &trees)?);
            report.outcome = Outcome::Holds;
            report.witness =
                trees.first().map(|tree| describe::report_tree(definitions, &cache.strings, tree));
            report.ambiguity = (trees.len() > 1).then(|| readings::compare(definitions, &trees));
            return Ok(());
        }
        let span =
            if let Goal::Rule(_, start, end) = *goal { (start, end) } else { (0, lattice.length) };
        let mut explanations: Vec<Explanation> = match known {
            Some(explanations) => self.with_sources_ordered(explanations),
            None if is_plain => self.explain_failure(report),
            None => self.with_sources_ordered(self.search_relaxed(goal, span)),
        };
        if self.explainer.shows_clues {
            report.clues = explanations.iter().map(ranking::clues_of).collect();
        }
        if explanations.first().is_some_and(|first| first.violations.is_empty()) {
            (report.outcome, report.witness) = (Outcome::Holds, explanations.swap_remove(0).tree);
            return Ok(());
        }
        report.out_of_budget = self.is_out_of_budget.get()
            && explanations.first().is_none_or(|best| best.repair.is_none());
        let is_far =
            |best: &Explanation| best.tree.is_none() || (!is_plain && best.violations.len() > 1);
        if report.is_doubtful || explanations.first().is_none_or(is_far) {
            report.pieces = readings::pieces(
                definitions,
                &cache.strings,
                context,
                forest,
                self.budget.clone(),
                span,
            )?;
        }
        if is_plain {
            report.start_symbol = start::mismatch(definitions, forest);
        }
        report.explanations = explanations;
        Ok(())
    }

    fn with_sources_ordered(&self, mut explanations: Vec<Explanation>) -> Vec<Explanation> {
        if self.explainer.definitions.sign_type().is_some() {
            let ranker = Ranker::new(self);
            explanations.iter_mut().for_each(|it| ranker.order_sources(it));
        }
        explanations
    }

    fn tree_search<'i>(&'i self, stems: &'i Stems) -> TreeSearch<'i, 'c, 'g> {
        self.explainer.tree_search(self.context.lattice, self.forest, stems, self.cache)
    }

    /// The sentence's own time and memory, with room for this many edges at an effort of one.
    fn budget_of(&self, edges: usize) -> Budget {
        self.budget.with_edges_left(edges.saturating_mul(self.explainer.effort))
    }

    fn phrase(&self, (start, end): (usize, usize)) -> String {
        report::phrase(&words(self.context.lattice), start, end)
    }
}

fn first_readings(
    context: Context<'_, '_>,
    forest: &Forest<'_>,
    budget: Budget,
    count: usize,
) -> Result<Vec<Arc<Tree>>, Limit> {
    context.workers.with(|worker| {
        let mut unpacker = Unpacker::new(forest, context.lattice, worker, budget);
        std::iter::from_fn(|| unpacker.next_tree().transpose()).take(count).collect()
    })
}

/// By vertex, the shortest token that starts there; where none does, nothing.
pub fn words(lattice: &Lattice) -> Vec<String> {
    let word = |vertex| {
        let starting = lattice.tokens.iter().filter(|token| token.start == vertex);
        starting.min_by_key(|token| token.end).map(|token| token.form.clone()).unwrap_or_default()
    };
    (0..lattice.length).map(word).collect()
}
