//! Unpacks the relaxed chart: for each distinct set of clashes, the smallest tree that has them.

use std::hash::BuildHasher;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Chart;
use super::debt::{Debt, Slip};
use super::edge::{EdgeId, Stage, Way};
use crate::chart::{Label, Tree};
use crate::explain::distance;
use crate::lexical::{Lexeme, Origin};
use crate::structure::GraphBuf;

/// How many trees with different clashes are kept for one edge.
const MAX_PLANS: usize = 24;

/// A tree that the search has found, not yet checked.
#[derive(Clone)]
pub struct NearMiss {
    pub tree: Arc<Tree>,
    pub root: Option<usize>,
    /// The search met no clash in it.
    pub is_exact: bool,
    /// What the search takes its score to be.
    pub estimate: f64,
    /// The part of that which is for how its clashes came about.
    pub circumstances: f64,
    /// The part that is for its shape.
    pub shape: f64,
}

impl NearMiss {
    pub fn fingerprint(&self) -> u64 {
        fn of(tree: &Tree) -> u64 {
            let children = Vec::from_iter(tree.children.iter().map(|child| of(child)));
            FxBuildHasher.hash_one((tree.label, tree.start, tree.end, children))
        }
        FxBuildHasher.hash_one((of(&self.tree), self.root))
    }
}

/// A choice of one way for an edge and for all under it.
struct Plan {
    edge: EdgeId,
    way: usize,
    parts: [Option<Rc<Plan>>; 2],
    debt: Debt,
    /// Stands for the clashes together with the rules and words at which they happen.
    mark: u64,
    size: u32,
    unary_phrases: u32,
}

impl Plan {
    fn shape(&self) -> f64 {
        distance::of_shape(self.size, self.unary_phrases)
    }
}

struct Planner<'c, 'a, 'g> {
    chart: &'c Chart<'a, 'g>,
    plans: Vec<Option<Rc<[Rc<Plan>]>>>,
}

impl Chart<'_, '_> {
    /// The likeliest first.
    pub fn near_misses(&self) -> impl Iterator<Item = NearMiss> {
        let mut planner = Planner { chart: self, plans: vec![None; self.edges.len()] };
        let mut all = Vec::new();
        for find in &self.finds {
            for plan in planner.plans_of(find.edge).iter() {
                let debt = plan.debt.clone().with(&find.conceded);
                let cost = f64::from(debt.weight() + Slip::weigh(plan.shape()));
                let mark = plan.mark.wrapping_add(mark_of(&find.conceded, find.root));
                all.push((
                    cost,
                    mark,
                    mark_of(&debt, ()),
                    debt.circumstances(),
                    find,
                    plan.clone(),
                ));
            }
        }
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut seen = FxHashSet::default();
        all.retain(|(_, mark, .., find, plan)| {
            seen.insert((*mark, find.start, self.edges[plan.edge].width))
        });
        // Each kind of clash gets its turn before any gets a second.
        let mut turns = FxHashMap::<u64, f64>::default();
        for (cost, _, signature, ..) in &mut all {
            let turn = turns.entry(*signature).or_default();
            *cost += std::mem::replace(turn, *turn + 10.0);
        }
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all.into_iter().map(|(cost, _, signature, circumstances, find, plan)| NearMiss {
            circumstances,
            shape: plan.shape(),
            estimate: cost / f64::from(Slip::weigh(1.0)),
            tree: self.trees(&plan, find.start).swap_remove(0),
            root: find.root,
            is_exact: signature == 0,
        })
    }

    /// The tree of a plan; for a partial edge, its daughters so far, left to right.
    fn trees(&self, plan: &Plan, start: usize) -> Vec<Arc<Tree>> {
        let edge = &self.edges[plan.edge];
        let span = (start, start + edge.width);
        let own =
            |label, children| vec![node(label, span, children, Arc::new([edge.sign.to_buf()]))];
        let rule = match edge.ways[plan.way] {
            Way::Word(word) => {
                return vec![word_tree(
                    &self.ground.lattice.words[word as usize].sign.lexeme,
                    span,
                )];
            }
            Way::Entry(entry) => return own(Label::Entry(entry), Vec::new()),
            Way::Token => return own(Label::Literal, Vec::new()),
            Way::Finished(_) => {
                return plan
                    .parts
                    .iter()
                    .flatten()
                    .flat_map(|part| self.trees(part, start))
                    .collect();
            }
            Way::Rule { rule, .. } => rule,
        };
        let mut parts: SmallVec<[&Rc<Plan>; 2]> = plan.parts.iter().flatten().collect();
        if let [before, _] = parts[..] {
            let grammar = self.library.grammar;
            let step = if let Stage::Partial(slot) = self.edges[before.edge].stage {
                grammar.filter.slot(slot).1
            } else {
                1
            };
            if !grammar.rule(rule).extends_right(step) {
                parts.reverse();
            }
        }
        let (mut children, mut at) = (Vec::new(), start);
        for part in parts {
            children.extend(self.trees(part, at));
            at += self.edges[part.edge].width;
        }
        if matches!(edge.stage, Stage::Partial(_)) {
            children
        } else {
            own(Label::Rule(rule), children)
        }
    }
}

impl Planner<'_, '_, '_> {
    fn plans_of(&mut self, edge: EdgeId) -> Rc<[Rc<Plan>]> {
        if let Some(plans) = &self.plans[edge] {
            return plans.clone();
        }
        // A way that leads back to this edge finds no plans, and so adds none.
        self.plans[edge] = Some(Rc::default());
        let mut plans = Vec::new();
        for way in 0..self.chart.edges[edge].ways.len() {
            self.add_plans(edge, way, &mut plans);
        }
        plans.sort_by_key(|plan| plan.debt.weight() + Slip::weigh(plan.shape()));
        let mut seen = FxHashSet::default();
        let distinct = plans.into_iter().filter(|plan| seen.insert(plan.mark));
        self.plans[edge].insert(distinct.take(MAX_PLANS).map(Rc::new).collect()).clone()
    }

    fn add_plans(&mut self, edge: EdgeId, way: usize, plans: &mut Vec<Plan>) {
        let chart = self.chart;
        let mut own = Plan {
            edge,
            way,
            parts: [None, None],
            debt: Debt::default(),
            mark: 0,
            size: 1,
            unary_phrases: 0,
        };
        let parts = match &chart.edges[edge].ways[way] {
            Way::Word(word) => {
                own.size =
                    chart.ground.lattice.words[*word as usize].sign.lexeme.history().count() as u32;
                [None, None]
            }
            Way::Entry(_) | Way::Token => [None, None],
            Way::Finished(lexeme) => {
                own.size = 0;
                [None, Some(*lexeme)]
            }
            Way::Rule { rule, before, last, conceded } => {
                let word =
                    |part: &Option<EdgeId>| part.filter(|&part| chart.edges[part].width == 1);
                (own.debt, own.mark) =
                    (conceded.clone(), mark_of(conceded, (rule, word(before), word(last))));
                let rule = chart.library.grammar.rule(*rule);
                own.unary_phrases = u32::from(rule.arity() == 1 && !rule.is_lexical);
                [*before, *last]
            }
        };
        let [firsts, seconds] = parts.map(|part| match part {
            Some(part) => self.plans_of(part).iter().cloned().map(Some).collect(),
            None => vec![None],
        });
        for (rank, first) in firsts.iter().enumerate() {
            for second in seconds.iter().take(MAX_PLANS / (rank + 1)) {
                let mut plan =
                    Plan { parts: [first.clone(), second.clone()], debt: own.debt.clone(), ..own };
                for part in [first, second].into_iter().flatten() {
                    plan.debt = plan.debt.with(&part.debt);
                    plan.mark = plan.mark.wrapping_add(part.mark);
                    plan.size += part.size;
                    plan.unary_phrases += part.unary_phrases;
                }
                plans.push(plan);
            }
        }
    }
}

/// Zero for no debt.
fn mark_of(debt: &Debt, site: impl std::hash::Hash) -> u64 {
    debt.0.iter().fold(0, |mark, slip| {
        mark.wrapping_add(FxBuildHasher.hash_one((slip.key, &site)).rotate_left(29) ^ slip.key)
    })
}

fn word_tree(lexeme: &Lexeme, span: (usize, usize)) -> Arc<Tree> {
    let (label, children) = match &lexeme.origin {
        Origin::Entry(entry) => (Label::Entry(*entry), Vec::new()),
        Origin::Rule(rule, input) => (Label::Rule(*rule), vec![word_tree(input, span)]),
    };
    node(label, span, children, lexeme.signs.clone())
}

fn node(
    label: Label,
    (start, end): (usize, usize),
    children: Vec<Arc<Tree>>,
    signs: Arc<[GraphBuf]>,
) -> Arc<Tree> {
    Arc::new(Tree { label, start, end, score: 0.0, children, tokens: Vec::new(), signs })
}
