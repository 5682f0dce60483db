//! Looks for the trees that nearly exist: a second chart, on top of the parser's forest, in which
//! an edge may be built in spite of a few clashes.
//!
//! What the forest has is never built again, and an edge that adds nothing to it is dropped, so
//! only the clashes that open a new way survive. Each cell works best first within a budget.

mod admit;
mod apply;
mod cell;
mod edge;
mod outside;
mod relaxation;
mod roots;
mod seed;
mod slots;
mod unpack;

use bumpalo::Bump;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

pub use relaxation::FeatureGroups;
pub use seed::Stems;
pub use slots::Slots;
pub use unpack::NearMiss;

use self::apply::Applier;
use self::cell::{CellBuilder, Demand, SpanCell};
use self::edge::{EdgeId, GoalEdge, RelaxedEdge};
use self::outside::Outside;
use super::definitions::Definitions;
use crate::chart::{Forest, Item, ItemId, ItemKind};
use crate::grammar::Budget;
use crate::grammar::{Compiled, RuleId, SlotId};
use crate::lexical::Lattice;
use crate::structure::Graph;
use crate::unify::Subsumer;

/// What a search is for.
#[derive(Clone, Debug)]
pub enum Goal {
    /// A reading that has a phrase over each of these spans.
    Reading(Vec<(usize, usize)>),
    /// One of these rules over a span.
    Rule(Vec<RuleId>, usize, usize),
    /// Every edge and reading that only its last step keeps from existing.
    Stopped,
}

/// Which clashes a search lets through. The narrower ones are much quicker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Those that the quick check does not see. Negations are among them.
    Rare,
    /// One that it does see, at one node.
    Routine,
    /// One of either kind, at one node.
    Single,
    /// Those of plain values, at any number of nodes if they may have one cause.
    Recurring,
    /// The same, with those of lists and categories.
    RecurringStructures,
    All,
}

impl Scope {
    fn is_at_one_node(self) -> bool {
        matches!(self, Self::Routine | Self::Single)
    }
}

/// Where in the sentence a search lets clashes through. Elsewhere it takes the parser's edges.
#[derive(Clone, Debug)]
pub enum Region {
    Anywhere,
    Only((usize, usize)),
    /// In the phrases that touch `site` and cross none of `phrases`.
    Around {
        site: (usize, usize),
        phrases: Vec<(usize, usize)>,
    },
}

impl Region {
    fn includes(&self, span: (usize, usize)) -> bool {
        match self {
            Self::Anywhere => true,
            Self::Only(own) => *own == span,
            Self::Around { site, .. } => span.0 <= site.1 && site.0 <= span.1 && self.allows(span),
        }
    }

    /// Whether a tree may have a phrase over a span at all.
    fn allows(&self, span: (usize, usize)) -> bool {
        !matches!(self, Self::Around { phrases, .. } if phrases.iter().any(|&it| cross(span, it)))
    }
}

/// Whether two spans overlap, and neither holds the other.
fn cross((a, b): (usize, usize), (c, d): (usize, usize)) -> bool {
    (a < c && c < b && b < d) || (c < a && a < d && d < b)
}

/// How far one search goes.
#[derive(Clone, Debug)]
pub struct SearchLimits {
    /// The most distinct clashes in a tree.
    pub relaxations: usize,
    pub scope: Scope,
    pub region: Region,
    /// Whether each analysis of a word is tried, even where the parser has packed it into another.
    pub unpacks_words: bool,
    /// In cells of graphs loaded and copied.
    pub work: usize,
    /// For its time and its canceller.
    pub budget: Budget,
}

impl SearchLimits {
    pub fn is_late(&self) -> bool {
        self.budget.check_time().is_err()
    }
}

/// The parser's own edges for a sentence, on which the relaxed chart is built.
pub struct BaseChart<'a> {
    lattice: &'a Lattice,
    chosen_root: Option<usize>,
    /// Each daughter of a rule with several, with each span over which some item may be it.
    fillable: Vec<(SlotId, usize, usize)>,
    /// By span.
    items: FxHashMap<(usize, usize), Vec<(ItemId, &'a Item<'a>)>>,
    stems: &'a Stems,
}

impl<'a> BaseChart<'a> {
    pub fn new(
        grammar: &Compiled,
        lattice: &'a Lattice,
        forest: &'a Forest<'_>,
        stems: &'a Stems,
    ) -> Self {
        let mut items = FxHashMap::<_, Vec<(ItemId, &Item<'a>)>>::default();
        let spans = (1..=lattice.length).flat_map(|end| (0..end).map(move |start| (start, end)));
        for (start, end) in spans.chain([(0, 0)]) {
            forest
                .items(start, end)
                .for_each(|item| items.entry((start, end)).or_default().push(item));
        }
        let spans = (0..=lattice.length).flat_map(|end| (0..=end).map(move |start| (start, end)));
        let fillable = spans.flat_map(|(start, end)| {
            forest.fillable(start, end, &grammar.filter).map(move |slot| (slot, start, end))
        });
        Self {
            lattice,
            chosen_root: forest.chosen_root,
            fillable: fillable.collect(),
            items,
            stems,
        }
    }

    /// Whether a node covers one token, with no letter or digit in it.
    pub fn is_punctuation(&self, tree: &crate::chart::Tree) -> bool {
        let mut own =
            self.lattice.tokens.iter().filter(|it| (it.start, it.end) == (tree.start, tree.end));
        own.next().is_some_and(|token| !token.form.chars().any(char::is_alphanumeric))
    }

    /// The signs of the words and phrases over a span.
    pub fn signs(&self, start: usize, end: usize) -> impl Iterator<Item = Graph<'a>> {
        let items = self.items.get(&(start, end)).into_iter().flatten().map(|&(_, item)| item);
        items
            .filter(|item| item.kind == ItemKind::Complete)
            .flat_map(|item| item.signs.iter().copied())
    }
}

pub struct RelaxedChart<'a, 'g> {
    definitions: &'a Definitions<'g>,
    slots: &'a Slots,
    feature_groups: &'a FeatureGroups,
    base: &'a BaseChart<'a>,
    goal: &'a Goal,
    limits: SearchLimits,
    /// Where there is none, anything may be of use anywhere.
    outside: Option<Outside>,
    applier: Applier<'a, 'g>,
    subsumer: Subsumer,
    edges: Vec<RelaxedEdge<'a>>,
    /// By span; the gaps are under the empty span at zero.
    cells: FxHashMap<(usize, usize), SpanCell>,
    /// The first edge of each of the forest's items.
    known: FxHashMap<ItemId, EdgeId>,
    /// The sets of spelling chains that lexemes have yet to go through.
    chains: IndexSet<Vec<&'a [RuleId]>>,
    /// By active edge: what it demands of a neighbour, once that has been worked out.
    demands: FxHashMap<(SlotId, EdgeId), Option<Box<Demand>>>,
    goal_edges: Vec<GoalEdge>,
    /// Some cell had more to try than its budget allowed.
    pub is_cut_short: bool,
}

impl<'a, 'g> RelaxedChart<'a, 'g> {
    pub fn fill(
        definitions: &'a Definitions<'g>,
        base: &'a BaseChart<'a>,
        goal: &'a Goal,
        limits: SearchLimits,
        arena: &'a Bump,
    ) -> Self {
        let (subsumer, edges, cells, known, chains, demands, goal_edges) = Default::default();
        // What is built over an unknown word is not among the parser's phrases.
        let is_pruned = limits.scope.is_at_one_node() && base.stems.unknown.is_empty();
        let outside = is_pruned
            .then(|| Outside::new(definitions.grammar, definitions.slots(), base))
            .flatten();
        let applier = Applier::new(definitions, limits.scope, arena);
        let mut chart = Self {
            definitions,
            slots: definitions.slots(),
            feature_groups: definitions.feature_groups(),
            base,
            goal,
            limits: limits.clone(),
            outside,
            applier,
            subsumer,
            edges,
            cells,
            known,
            chains,
            demands,
            goal_edges,
            is_cut_short: false,
        };
        let spans = chart.spans();
        let total = spans.iter().filter(|&&span| limits.region.includes(span)).count().max(1);
        let mut done = 0;
        for &span in &spans {
            if limits.is_late() {
                chart.is_cut_short = true;
                break;
            }
            // Most cells need little, so each may take several times its share of what is left.
            let left = limits.work.saturating_sub(chart.applier.work);
            let budget = (left / (total - done).div_ceil(2).max(1))
                .min(left / 2)
                .max(limits.work / total / 2);
            done += usize::from(limits.region.includes(span));
            let cell = CellBuilder::new(&mut chart, span, budget).build();
            chart.cells.insert(span, cell);
        }
        chart
    }

    /// The cells to fill, narrowest first.
    fn spans(&self) -> Vec<(usize, usize)> {
        let (first, last, brackets) = match self.goal {
            Goal::Rule(_, start, end) => (*start, *end, &[][..]),
            Goal::Reading(brackets) => (0, self.base.lattice.length, &brackets[..]),
            Goal::Stopped => (0, self.base.lattice.length, &[][..]),
        };
        let spans = (1..=last - first)
            .flat_map(|width| (first..=last - width).map(move |start| (start, start + width)));
        let allowed = spans.filter(|&span| !brackets.iter().any(|&other| cross(span, other)));
        [(0, 0)].into_iter().chain(allowed).collect()
    }

    fn brackets(&self) -> &'a [(usize, usize)] {
        if let Goal::Reading(brackets) = self.goal { brackets } else { &[] }
    }
}
