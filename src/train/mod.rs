//! Trains a ranking model on a treebank, and measures how well a model ranks.
//!
//! In come sentences, each with the tree that was chosen for it. Out come the features and weights
//! of a conditional log-linear model (Toutanova and others 2005; Zhang, Oepen and Carroll 2007).
//!
//! - [`gold`] parses a sentence and finds its chosen tree in the forest, or says why it is not there.
//!   For a tree that has gone stale, [`nearest`] finds the readings with its brackets.
//! - [`example`] spells the forest out under each run of ancestors. Where that would be too large,
//!   it spells out the part that [`sample`] has drawn.
//! - [`features`] numbers the features, [`likelihood`] is what is maximised, and [`optimise`] does so.
//! - [`evaluate`] ranks sentences with the parser's own unpacker.
//!
//! Throughout: limits are counted in edges, samples are seeded, and sums over sentences are taken in
//! order or in integers. So a model is the same for every number of threads.

mod choices;
pub mod evaluate;
mod example;
mod features;
mod gold;
mod likelihood;
mod nearest;
mod optimise;
mod routes;
mod sample;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};

pub use self::choices::Choice;
use self::example::{Example, NamedExample};
use self::features::Features;
use self::gold::GoldFinder;
pub use self::gold::{Reason, Skip};
use self::likelihood::Likelihood;
use crate::chart::Pipeline;
use crate::explain::Stored;
use crate::grammar::model::{MAX_ANCESTORS, Model, ModelFeature};

/// The sentences are taken shortest first, in this many rounds of equal numbers of letters. A rough
/// model of the earlier rounds draws the samples of the next.
const ROUNDS: usize = 4;
const ROUGH_ITERATIONS: usize = 20;

/// One sentence of a treebank.
#[derive(Debug)]
pub struct Item {
    pub sentence: String,
    pub chosen: Chosen,
}

/// How a treebank says which reading is right.
#[derive(Debug)]
pub enum Chosen {
    /// Any of these is right. There are none if the annotators found none.
    Derivations(Vec<Stored>),
    Choices(Vec<Choice>),
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The most ancestors in a feature.
    pub ancestors: usize,
    /// Multiplies the variances of the prior.
    pub variance: f64,
    /// Whether a stale tree's brackets are learnt from.
    pub salvages: bool,
    pub max_iterations: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { ancestors: MAX_ANCESTORS, variance: 1.0, salvages: true, max_iterations: 300 }
    }
}

/// How far training or testing has got.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// Sentences are being parsed.
    #[non_exhaustive]
    Parsing {
        /// How many are done.
        done: usize,
        /// How many there are.
        total: usize,
    },
    /// Weights are being fitted.
    #[non_exhaustive]
    Fitting {
        /// Counted from one, afresh for each model.
        iteration: usize,
        /// The negative logarithm of the likelihood and the prior, which falls until it settles.
        loss: f64,
    },
}

pub type Listener<'l> = &'l (dyn Fn(Progress) + Sync);

/// The forests of a treebank, ready for fitting.
pub struct TrainingSet {
    features: Features,
    /// By item: whether it has a wrong reading, or else why its tree is skipped.
    pub outcomes: Vec<Result<bool, Skip>>,
    /// By item. One whose readings are all right has none, and a skipped one has one if it was salvaged.
    pub examples: Vec<Option<Example>>,
}

impl TrainingSet {
    pub fn new(
        parser: &Pipeline<'_>,
        items: &[Item],
        settings: Settings,
        on: Listener<'_>,
    ) -> Self {
        let (finder, done) = (GoldFinder::new(parser, settings.salvages), AtomicUsize::new(0));
        let (outcomes, examples) = items.iter().map(|_| (Ok(false), None)).unzip();
        let mut set = Self { features: Features::default(), outcomes, examples };
        for round in rounds(items) {
            let rough = Settings { ancestors: 0, max_iterations: ROUGH_ITERATIONS, ..settings };
            let rough = Model::from_features(&set.fit(|_| true, rough, &|_| {}));
            let extract = |&position: &usize| {
                let example = finder.with_gold(&items[position], |gold| {
                    let new = || NamedExample::new(gold, settings.ancestors, &rough);
                    Ok((gold.is_ambiguous().then(new), gold.staleness.clone()))
                });
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                on(Progress::Parsing { done, total: items.len() });
                example
            };
            let named: Vec<_> = round.par_iter().with_max_len(1).map(extract).collect();
            for (position, named) in round.into_iter().zip(named) {
                let (named, skip) = named.unwrap_or_else(|skip| (None, Some(skip)));
                set.outcomes[position] = skip.map_or(Ok(named.is_some()), Err);
                set.examples[position] = named.map(|it| it.numbered(&mut set.features));
            }
        }
        set
    }

    /// Fits a model to the items whose positions pass the test.
    pub fn fit(
        &self,
        is_used: impl Fn(usize) -> bool,
        settings: Settings,
        on: Listener<'_>,
    ) -> Vec<ModelFeature<'_>> {
        let used = self.examples.iter().enumerate().filter(|&(position, _)| is_used(position));
        let examples = Vec::from_iter(used.filter_map(|(_, it)| it.as_ref()));
        let likelihood = Likelihood::new(&self.features, examples, settings);
        let best = optimise::minimise(&likelihood, settings, on);
        self.features.with_weights(likelihood.weights(&best))
    }
}

/// The positions of the items in each round. In a round the longest come first, so that no thread
/// is left with one at the end.
fn rounds(items: &[Item]) -> Vec<Vec<usize>> {
    let length = |position: usize| items[position].sentence.len() + 1;
    let mut order = Vec::from_iter(0..items.len());
    order.sort_by_key(|&position| length(position));
    let (total, mut so_far): (usize, usize) = (order.iter().copied().map(length).sum(), 0);
    let mut rounds = vec![Vec::new(); ROUNDS];
    for position in order {
        rounds[so_far * ROUNDS / total].push(position);
        so_far += length(position);
    }
    rounds.iter_mut().for_each(|round| round.reverse());
    rounds
}
