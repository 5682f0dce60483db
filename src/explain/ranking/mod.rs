//! Ranks explanations, and the sources in each, in a grammar whose rules are instances of types.
//!
//! There a clash has dozens of definitions behind it, and a sentence has dozens of trees with one
//! clash. Each source of each explanation is a guess at where the mistake is. A log-linear model gives
//! the odds of each guess from its [`Clues`], and an explanation has the sum of its sources' odds.
//!
//! This folder finds the clues of a clash, of a definition and of a tree. Those of a guess at what
//! the grammar lacks come with the guess, from [`super::missing`].

pub mod clash;
mod clues;
mod definition;
mod tree;
mod usage;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::clues::Clues;
pub use self::definition::{Hierarchy, lone_tag};
use self::tree::ChartRules;
pub use self::usage::Usage;
use super::ParsedInput;
use super::definitions::{Author, Definitions};
use super::report::{Explanation, Role, Source};
use super::trees::accepting_root;
use crate::chart::ItemKind;
use crate::types::TypeId;

/// How many definitions of an explanation a reader is taken to look at.
const READ: usize = 5;
/// What is left of the odds of a definition that a better explanation has led the reader to.
const ALREADY_READ: f64 = 0.05;

/// What a source contributes to the ranking.
#[derive(Clone, Debug, Default)]
pub struct Lead {
    /// The definition in which the source stands.
    pub definition: Option<Author>,
    /// The word, rule or root of the tree that has it.
    pub bearer: Option<Author>,
    pub clues: Clues,
    odds: f64,
}

impl Lead {
    pub fn new(definition: Author, bearer: Option<Author>, clues: Clues) -> Self {
        Self { definition: Some(definition), bearer, clues, odds: 0.0 }
    }
}

pub struct Ranker<'r, 'g> {
    definitions: &'r Definitions<'g>,
    chart: ChartRules,
    /// The rules and entries that have a part in some reading, and their types.
    working: FxHashSet<Author>,
    working_types: FxHashSet<TypeId>,
}

impl<'r, 'g> Ranker<'r, 'g> {
    pub(super) fn new(case: &ParsedInput<'r, '_, 'g>) -> Self {
        let (definitions, forest) = (&case.explainer.definitions, case.forest);
        let spans = (1..=forest.length).flat_map(|end| (0..end).map(move |start| (start, end)));
        let items = spans.flat_map(|(start, end)| forest.items(start, end));
        let sentences = case.context.workers.with(|worker| {
            let sentences = items.filter(|(_, item)| {
                item.kind == ItemKind::Complete
                    && !case.explainer.is_too_large()
                    && accepting_root(definitions, worker, item.signs).is_some()
            });
            Ok(Vec::from_iter(sentences.map(|(id, _)| id)))
        });
        let mut usage = case.usage.take();
        usage.add(case.context.lattice, forest, sentences.unwrap_or_default());
        Self {
            definitions,
            chart: ChartRules::new(definitions.grammar, case.context.lattice, forest),
            working_types: usage.0.iter().filter_map(|&it| definitions.type_of(it)).collect(),
            working: usage.0,
        }
    }

    /// Gives each source its odds. Those that are no side of a clash are put in that order.
    pub fn order_sources(&self, explanation: &mut Explanation) {
        self.add_tree_clues(explanation);
        let Explanation { violations, clues, .. } = explanation;
        let cited = Vec::from_iter(violations.iter().map(|violation| {
            FxHashSet::from_iter(violation.sources.iter().map(|it| it.lead.definition))
        }));
        let mut odds = FxHashMap::<_, f64>::default();
        for source in violations.iter_mut().flat_map(|it| &mut it.sources) {
            self.add_definition_clues(source);
            let lead = &mut source.lead;
            let is_shared = cited.len() > 1 && cited.iter().all(|it| it.contains(&lead.definition));
            lead.odds =
                (lead.clues.flag("in-every-violation", is_shared).weigh() + clues.weigh()).exp();
            *odds.entry(lead.definition).or_default() += lead.odds;
        }
        for violation in violations {
            let sides = violation.sources.iter().take_while(|it| it.role < Role::Context).count();
            let of = |source: &Source| odds[&source.lead.definition];
            violation.sources[sides..].sort_by(|a, b| of(b).total_cmp(&of(a)));
        }
    }

    /// Best first, each with the negative logarithm of its probability as its score.
    pub fn rank(&self, mut found: Vec<Explanation>) -> Vec<Explanation> {
        found.iter_mut().for_each(|it| self.order_sources(it));
        let mut read = FxHashSet::default();
        let total: f64 = found.iter().map(|it| odds(it, &read)).sum();
        let mut ranked = Vec::new();
        while let Some((at, best)) = found
            .iter()
            .map(|it| odds(it, &read))
            .enumerate()
            .rev()
            .max_by(|a, b| a.1.total_cmp(&b.1))
        {
            let explanation = Explanation { score: -(best / total).ln(), ..found.remove(at) };
            let cited =
                indexmap::IndexSet::<_>::from_iter(leads(&explanation).map(|it| it.definition));
            read.extend(cited.into_iter().take(READ));
            ranked.push(explanation);
        }
        ranked
    }
}

/// An explanation's own clues, and those of each of its sources.
pub fn clues_of(explanation: &Explanation) -> (Clues, Vec<Clues>) {
    (explanation.clues.clone(), leads(explanation).map(|it| it.clues.clone()).collect())
}

fn leads(explanation: &Explanation) -> impl Iterator<Item = &Lead> {
    explanation.violations.iter().flat_map(|it| &it.sources).map(|source| &source.lead)
}

fn odds(explanation: &Explanation, read: &FxHashSet<Option<Author>>) -> f64 {
    let of_lead = |lead: &Lead| match read.contains(&lead.definition) {
        true => ALREADY_READ * lead.odds,
        false => lead.odds,
    };
    // An explanation with no source, such as a misspelt word, has only its own clues.
    let own = || (Clues::of("no-source").weigh() + explanation.clues.weigh()).exp();
    leads(explanation).map(of_lead).reduce(|a, b| a + b).unwrap_or_else(own)
}
