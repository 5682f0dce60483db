//! Training a ranking model on a treebank, and testing how well a grammar ranks.
//!
//! ```
//! use gainsay::training::{ChosenTrees, Trainer};
//! use gainsay::{Grammar, Loader, Parser};
//!
//! let folder = tempfile::tempdir()?;
//! let [grammar, treebank, model] = ["g.cfg", "g.trees", "g.mem"].map(|it| folder.path().join(it));
//! std::fs::write(&grammar, "Sum -> Sum '+' Sum | N\nN -> '1' | '2' | '3'")?;
//! std::fs::write(&treebank, "1 + 2 + 3\t+Sum@0:3\n")?;
//!
//! let trees = ChosenTrees::open([&treebank], None)?;
//! let training = Trainer::new(&Parser::new(&Grammar::load(&grammar)?)).train(&trees);
//! std::fs::write(&model, training.model().expect("the sentence is ambiguous"))?;
//!
//! let parser = Parser::new(&Loader::new().with_model(&model).load(&grammar)?);
//! assert_eq!(Trainer::new(&parser).test(&trees).exact_match(), Some(1.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::corpora::CorpusError;
use super::{Encoding, Parser, View};
pub use crate::corpus::treebank::TreebankKind;
use crate::corpus::treebank::report::{Accuracy, Skipped, Usage};
use crate::corpus::treebank::{Items, kind_of};
use crate::grammar::model::{MAX_ANCESTORS, write_model};
use crate::render::style::{counted, grouped};
use crate::train::evaluate::{cross_validate, evaluate};
pub use crate::train::{Progress, Reason as SkipReason};
use crate::train::{Settings, TrainingSet};

/// The sentences of one or more treebanks, each with the tree that was chosen for it.
pub struct ChosenTrees(Items);

impl ChosenTrees {
    /// Reads profiles, folders of profiles, and text files with choices; `-` is standard input.
    /// The `encoding` is for text files that are not UTF-8.
    pub fn open(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        encoding: Option<Encoding>,
    ) -> Result<Self, CorpusError> {
        let mut items = Items::default();
        paths.into_iter().try_for_each(|it| items.add(it.as_ref(), encoding.map(|it| it.0)))?;
        Ok(Self(items))
    }

    /// What kind of treebank a path holds, if it holds one.
    pub fn kind_of(path: impl AsRef<Path>) -> Option<TreebankKind> {
        kind_of(path.as_ref())
    }
}

/// Trains and tests on the current [`rayon`] thread pool. No result depends on its size.
#[derive(Clone)]
pub struct Trainer {
    parser: Parser<'static>,
    settings: Settings,
    listener: Arc<dyn Fn(Progress) + Send + Sync>,
}

/// A setting of a [`Trainer`] is out of range.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SettingError(&'static str);

impl Trainer {
    /// One that parses with this parser's grammar, root and limits.
    pub fn new(parser: &Parser<'_>) -> Self {
        Self {
            parser: parser.to_static(),
            settings: Settings::default(),
            listener: Arc::new(|_| {}),
        }
    }

    /// Sets the most ancestors in a feature, from 0 to the default of 3.
    pub fn with_ancestors(mut self, ancestors: usize) -> Result<Self, SettingError> {
        if ancestors > MAX_ANCESTORS {
            return Err(SettingError("a feature can have at most 3 ancestors"));
        }
        self.settings.ancestors = ancestors;
        Ok(self)
    }

    /// Sets the variance of the Gaussian prior. A smaller one keeps the weights nearer to zero.
    pub fn with_variance(mut self, variance: f64) -> Result<Self, SettingError> {
        if !(1e-6..=1e6).contains(&variance) {
            return Err(SettingError("the variance must be between 0.000001 and 1000000"));
        }
        self.settings.variance = variance;
        Ok(self)
    }

    /// Sets whether the brackets of a tree that the grammar no longer gives are still learnt from, as
    /// they are by default.
    pub fn with_salvage(mut self, salvages: bool) -> Self {
        self.settings.salvages = salvages;
        self
    }

    /// Calls `listener` after each sentence and each iteration, from any thread.
    pub fn on_progress(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { listener: Arc::new(listener), ..self }
    }

    /// Fits a model, as `gainsay train` does. The grammar's own model plays no part.
    pub fn train(&self, trees: &ChosenTrees) -> Training {
        let (settings, on) = (self.settings, &*self.listener);
        let set =
            self.parser.with_pipeline(|_, it| TrainingSet::new(it, &trees.0.items, settings, on));
        let (usage, features) =
            (Usage::new(&trees.0, &set.outcomes), set.fit(|_| true, settings, on));
        let forests = set.examples.iter().flatten().count();
        Training {
            model: (!features.is_empty()).then(|| write_model(&features, forests)),
            features: features.len(),
            sampled: set.examples.iter().flatten().filter(|it| it.is_sampled).count(),
            forests,
            usage,
        }
    }

    /// Ranks each sentence as the parser does, with the grammar's model if it has one.
    pub fn test(&self, trees: &ChosenTrees) -> RankingReport {
        let outcomes =
            self.parser.with_pipeline(|_, it| evaluate(it, &trees.0.items, &*self.listener));
        RankingReport(Accuracy::new(&trees.0, &outcomes, None))
    }

    /// Deals the sentences into `folds`, and ranks each fold with a model of the others.
    pub fn cross_validate(
        &self,
        trees: &ChosenTrees,
        folds: usize,
    ) -> Result<RankingReport, SettingError> {
        if folds < 2 {
            return Err(SettingError("cross-validation needs at least 2 folds"));
        }
        let outcomes = self.parser.with_pipeline(|_, parser| {
            cross_validate(parser, &trees.0.items, folds, self.settings, &*self.listener)
        });
        Ok(RankingReport(Accuracy::new(&trees.0, &outcomes, Some(folds))))
    }
}

/// A model, and an account of the sentences that went into it.
pub struct Training {
    model: Option<String>,
    features: usize,
    forests: usize,
    sampled: usize,
    usage: Usage,
}

impl Training {
    /// The text of the `.mem` file. `None` if no feature tells a right reading from a wrong one.
    pub fn model(&self) -> Option<&str> {
        self.model.as_deref()
    }

    /// How many sentences have their chosen tree among their readings, and a wrong one too.
    pub fn ambiguous(&self) -> usize {
        self.usage.ambiguous
    }

    /// How many of the skipped trees were learnt from by their brackets.
    pub fn salvaged(&self) -> usize {
        self.forests - self.usage.ambiguous
    }

    /// The sentences whose trees could not be used, in the treebank's order.
    pub fn skipped(&self) -> impl ExactSizeIterator<Item = SkippedSentence<'_>> {
        self.usage.skipped.iter().map(SkippedSentence)
    }

    /// The summary that `gainsay train` prints.
    pub fn to_text(&self, view: View) -> String {
        let mut text = self.usage.draw(view.palette());
        if self.salvaged() > 0 {
            let salvaged = grouped(self.salvaged());
            text += &format!(
                "the brackets of {salvaged} of the skipped trees still fit, and were used\n"
            );
        }
        let (features, forests) =
            (counted(self.features, "feature"), counted(self.forests, "forest"));
        let sampled = match self.sampled {
            0 => String::new(),
            count => format!(", {} of them sampled", grouped(count)),
        };
        format!("{text}{features} from {forests}{sampled}\n")
    }
}

/// How often the right reading comes first. Its shares are of the ambiguous sentences, and are
/// `None` if there are none.
#[derive(Debug)]
pub struct RankingReport(pub(super) Accuracy);

impl RankingReport {
    /// How many sentences have a right reading and a wrong one.
    pub fn ambiguous(&self) -> usize {
        self.0.usage.ambiguous
    }

    /// The share whose first reading is right.
    pub fn exact_match(&self) -> Option<f64> {
        self.0.first.exact_match
    }

    /// What that would be if the readings came in random order.
    pub fn chance(&self) -> Option<f64> {
        self.0.first.chance
    }

    /// The share with a right reading among the first ten.
    pub fn exact_match_in_ten(&self) -> Option<f64> {
        self.0.first_ten.exact_match
    }

    /// What that would be if the readings came in random order.
    pub fn chance_in_ten(&self) -> Option<f64> {
        self.0.first_ten.chance
    }

    /// The sentences that could not be used, in the treebank's order.
    pub fn skipped(&self) -> impl ExactSizeIterator<Item = SkippedSentence<'_>> {
        self.0.usage.skipped.iter().map(SkippedSentence)
    }

    /// As `gainsay test` prints it.
    pub fn to_text(&self, view: View) -> String {
        self.0.draw(view.palette())
    }

    /// The same as one line of JSON, whose one field is `ranking`.
    pub fn to_json(&self) -> String {
        let ranking = serde_json::to_string(&self.0).expect("a report has only strings as keys");
        format!("{{\"ranking\":{ranking}}}")
    }
}

/// A sentence of a treebank that could not be used. It displays with its place and the cause.
#[derive(Clone, Copy, Debug)]
pub struct SkippedSentence<'r>(&'r Skipped);

impl<'r> SkippedSentence<'r> {
    /// The sentence.
    pub fn input(self) -> &'r str {
        &self.0.input
    }

    /// Why it was skipped.
    pub fn reason(self) -> SkipReason {
        self.0.reason
    }
}

impl fmt::Display for SkippedSentence<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl fmt::Debug for ChosenTrees {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("ChosenTrees").field("sentences", &self.0.items.len()).finish()
    }
}

impl fmt::Debug for Trainer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Trainer").field("settings", &self.settings).finish_non_exhaustive()
    }
}

impl fmt::Debug for Training {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Training").field("features", &self.features).finish_non_exhaustive()
    }
}
