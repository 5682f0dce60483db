//! The loss that training minimises: the negative logarithm of the probability of the right
//! readings, given their sentences, and of a Gaussian prior on the weights.
//!
//! Most local trees are rare, so similar ones share some of their weight. A feature's weight is the
//! sum of a parameter of its own, one for its mother under the same ancestors, and one for that
//! mother with each single daughter. Only the sums are written, so the model is an ordinary one.

use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU32, Ordering::Relaxed};

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Settings;
use super::example::Example;
use super::features::{ABSENT, FeatureId, Features, Key};

/// The variance of each parameter's prior, by the number of ancestors.
const VARIANCES: [f64; 4] = [0.6, 0.3, 0.15, 0.075];

/// By the number of ancestors: a feature that favours no right reading gets a weight only if it
/// counts against wrong ones in this many sentences.
const MIN_SENTENCES: [u32; 4] = [1, 1, 3, 5];

/// Features with more ancestors than this share no parameters, and nor do words.
const MAX_SHARING_ANCESTORS: usize = 1;

/// Roughly what one sentence adds to the loss's second derivative by a parameter that it bears on.
const CURVATURE: f64 = 0.02;

/// Slopes are summed as whole numbers of these parts of one, since a sum of floating-point numbers
/// would depend on the order in which the threads add them.
const FIXED_POINT: f64 = (1u64 << 32) as f64;

/// Expected counts that differ by less than this differ only by rounding.
const TOLERANCE: f64 = 1e-9;

/// Stands in a key for any daughter.
const ANY: u32 = ABSENT - 1;

/// A feature that gets a weight.
struct Weighted {
    feature: FeatureId,
    /// The position of the longest such feature with fewer ancestors, or [`ABSENT`].
    shorter: u32,
    /// The parameters whose sum is its weight.
    parameters: SmallVec<[u32; 4]>,
}

pub struct Likelihood<'l> {
    /// Each with the longest weighted feature of each of its local trees, or [`ABSENT`].
    examples: Vec<(&'l Example, Vec<u32>)>,
    weighted: Vec<Weighted>,
    /// For each parameter, the variance of its prior.
    variances: Vec<f64>,
    /// For each parameter, the unit that the optimiser measures it in. Those of frequent features
    /// are small, which evens out the curvature and saves most of the iterations.
    units: Vec<f64>,
}

impl<'l> Likelihood<'l> {
    pub fn new(features: &Features, examples: Vec<&'l Example>, settings: Settings) -> Self {
        let evidence = evidence(features, &examples);
        let (mut weighted, mut positions) = (Vec::new(), Vec::<u32>::with_capacity(features.len()));
        let (mut variances, mut sentences) = (Vec::new(), Vec::<f64>::new());
        let mut shared = FxHashMap::<Key, u32>::default();
        for (found, feature) in evidence.into_iter().zip(0..) {
            let (count, ancestors) = (found.sentences.into_inner(), features.ancestors(feature));
            let shorter = features.with_shorter(feature).nth(1);
            let shorter = shorter.map_or(ABSENT, |it| positions[it as usize]);
            let is_supported =
                found.favours_right.into_inner() || count >= MIN_SENTENCES[ancestors];
            if ancestors > settings.ancestors || !is_supported {
                positions.push(shorter);
                continue;
            }
            let variance = settings.variance * VARIANCES[ancestors];
            let mut new_parameter = |variance: f64| {
                variances.push(variance);
                variances.len() as u32 - 1
            };
            let mut parameters = SmallVec::<[u32; 4]>::from_iter([new_parameter(variance)]);
            for key in generalisations(features, feature) {
                parameters.push(*shared.entry(key).or_insert_with(|| new_parameter(variance)));
            }
            sentences.resize(variances.len(), 0.0);
            parameters.iter().for_each(|&it| sentences[it as usize] += f64::from(count));
            positions.push(weighted.len() as u32);
            weighted.push(Weighted { feature, shorter, parameters });
        }
        let unit = |(variance, sentences): (&f64, f64)| {
            let sentences = sentences.min(examples.len() as f64);
            (1.0 / variance + CURVATURE * sentences).sqrt().recip()
        };
        let units = variances.iter().zip(sentences).map(unit).collect();
        let position = |&(it, _): &(FeatureId, f32)| *positions.get(it as usize).unwrap_or(&ABSENT);
        let examples = examples.par_iter().map(|&it| (it, it.trees.iter().map(position).collect()));
        Self { examples: examples.collect(), weighted, variances, units }
    }

    /// The number of parameters.
    pub fn dimensions(&self) -> usize {
        self.units.len()
    }

    /// The weights of the features at a point of the optimiser's.
    pub fn weights(&self, point: &[f64]) -> Vec<(FeatureId, f64)> {
        self.weighted.iter().map(|it| (it.feature, self.weight(it, point))).collect()
    }

    fn weight(&self, feature: &Weighted, point: &[f64]) -> f64 {
        feature.parameters.iter().map(|&it| point[it as usize] * self.units[it as usize]).sum()
    }

    /// The loss at a point, and its gradient.
    pub fn evaluate(&self, point: &[f64]) -> (f64, Vec<f64>) {
        // For each feature, its weight together with those of the shorter ones.
        let mut totals: Vec<f64> =
            self.weighted.par_iter().map(|it| self.weight(it, point)).collect();
        for (position, feature) in self.weighted.iter().enumerate() {
            totals[position] += totals.get(feature.shorter as usize).copied().unwrap_or(0.0);
        }
        let slopes = Vec::from_iter(totals.iter().map(|_| AtomicI64::new(0)));
        let loss_of = |(example, positions): &(&Example, Vec<u32>)| {
            let scores = example.trees.iter().zip(positions).map(|(&(_, own), &position)| {
                f64::from(own) + totals.get(position as usize).unwrap_or(&0.0)
            });
            let (loss, by_tree) = example.loss(&Vec::from_iter(scores));
            for (&position, slope) in positions.iter().zip(by_tree) {
                if let Some(sum) = slopes.get(position as usize) {
                    sum.fetch_add((slope * FIXED_POINT) as i64, Relaxed);
                }
            }
            loss
        };
        let losses: Vec<f64> = self.examples.par_iter().with_max_len(64).map(loss_of).collect();

        let mut slopes = Vec::from_iter(slopes.into_iter().map(AtomicI64::into_inner));
        let mut gradient = vec![0.0; point.len()];
        for (position, feature) in self.weighted.iter().enumerate().rev() {
            let slope = slopes[position];
            if let Some(shorter) = slopes.get_mut(feature.shorter as usize) {
                *shorter += slope;
            }
            feature.parameters.iter().for_each(|&it| gradient[it as usize] += slope as f64);
        }
        let mut loss: f64 = losses.iter().sum();
        for (position, slope) in gradient.iter_mut().enumerate() {
            let (unit, variance) = (self.units[position], self.variances[position]);
            let parameter = point[position] * unit;
            loss += parameter * parameter / (2.0 * variance);
            *slope = (*slope / FIXED_POINT + parameter / variance) * unit;
        }
        (loss, gradient)
    }
}

/// The keys of the parameters that a feature shares with others.
fn generalisations(features: &Features, feature: FeatureId) -> SmallVec<[Key; 3]> {
    let key = features.key(feature);
    let with = |daughters: [u32; 2]| {
        let mut general = key;
        general[1..3].copy_from_slice(&daughters);
        general
    };
    match key[1..3] {
        _ if features.ancestors(feature) > MAX_SHARING_ANCESTORS => SmallVec::new(),
        [form, ABSENT] if features.is_form(form) => SmallVec::new(),
        [_, ABSENT] => smallvec![with([ANY, ANY])],
        _ => smallvec![with([ANY, ANY]), with([key[1], ANY]), with([ANY, key[2]])],
    }
}

/// What the examples say of a feature before there are any weights.
#[derive(Default)]
struct Evidence {
    /// In how many it tells the right readings from the others.
    sentences: AtomicU32,
    /// Whether in some of those the right readings have more of it.
    favours_right: AtomicBool,
}

fn evidence(features: &Features, examples: &[&Example]) -> Vec<Evidence> {
    let evidence = Vec::from_iter((0..features.len()).map(|_| Evidence::default()));
    examples.par_iter().for_each(|example| {
        let (_, by_tree) = example.loss(&vec![0.0; example.trees.len()]);
        let mut slopes = FxHashMap::<FeatureId, f64>::default();
        for (&(longest, _), slope) in example.trees.iter().zip(by_tree) {
            features.with_shorter(longest).for_each(|it| *slopes.entry(it).or_default() += slope);
        }
        for (feature, slope) in slopes.into_iter().filter(|(_, slope)| slope.abs() > TOLERANCE) {
            evidence[feature as usize].sentences.fetch_add(1, Relaxed);
            evidence[feature as usize].favours_right.fetch_or(slope < 0.0, Relaxed);
        }
    });
    evidence
}
