//! Unpacks the relaxed chart: for each distinct set of clashes, the smallest tree that has them.

use std::hash::BuildHasher;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::RelaxedChart;
use super::edge::{Backpointer, EdgeId, Stage};
use super::relaxation::{Relaxation, Relaxations};
use crate::chart::{Label, Tree};
use crate::explain::distance;
use crate::explain::plausibility;
use crate::explain::trees::{node, word_tree};

/// How many trees with different clashes are kept for one edge.
const MAX_HYPOTHESES: usize = 24;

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
    /// The nodes at which a clash comes again.
    pub repeats: u32,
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

/// A choice of one backpointer for an edge and for each edge under it (Carroll and Oepen 2005).
struct Hypothesis {
    edge: EdgeId,
    backpointer: usize,
    parts: [Option<Rc<Hypothesis>>; 2],
    relaxed: Relaxations,
    /// A hash of the clashes together with the rules and words at which they happen.
    mark: u64,
    size: u32,
    unary_phrases: u32,
    /// The nodes at which a clash is let through.
    relaxed_nodes: u32,
}

impl Hypothesis {
    fn repeats(&self) -> u32 {
        self.relaxed_nodes.saturating_sub(self.relaxed.count() as u32)
    }

    fn shape(&self) -> f64 {
        distance::of_shape(self.size, self.unary_phrases)
            + distance::REPEAT * f64::from(self.repeats())
    }
}

struct Hypothesiser<'c, 'a, 'g> {
    chart: &'c RelaxedChart<'a, 'g>,
    hypotheses: Vec<Option<Rc<[Rc<Hypothesis>]>>>,
}

impl RelaxedChart<'_, '_> {
    /// The likeliest first.
    pub fn near_misses(&self) -> impl Iterator<Item = NearMiss> {
        let mut hypothesiser =
            Hypothesiser { chart: self, hypotheses: vec![None; self.edges.len()] };
        let mut all = Vec::new();
        for find in &self.goal_edges {
            for hypothesis in hypothesiser.hypotheses_of(find.edge).iter() {
                let relaxed = hypothesis.relaxed.clone().with(&find.conceded);
                let cost = f64::from(relaxed.weight() + Relaxation::weigh(hypothesis.shape()));
                let mark = hypothesis.mark.wrapping_add(mark_of(&find.conceded, find.root));
                all.push((
                    cost,
                    mark,
                    mark_of(&relaxed, ()),
                    relaxed.circumstances(),
                    find,
                    hypothesis.clone(),
                ));
            }
        }
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut seen = FxHashSet::default();
        all.retain(|(_, mark, .., find, hypothesis)| {
            seen.insert((*mark, find.start, self.edges[hypothesis.edge].width))
        });
        // Each kind of clash gets its turn before any gets a second.
        let mut turns = FxHashMap::<u64, f64>::default();
        for (cost, _, signature, ..) in &mut all {
            let turn = turns.entry(*signature).or_default();
            *cost += std::mem::replace(turn, *turn + 10.0);
        }
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all.into_iter().map(|(cost, _, signature, circumstances, find, hypothesis)| {
            let tree = self.trees(&hypothesis, find.start).swap_remove(0);
            NearMiss {
                circumstances,
                repeats: hypothesis.repeats(),
                shape: hypothesis.shape()
                    + plausibility::of_oddities(self.definitions, &tree, find.root),
                estimate: cost / f64::from(Relaxation::weigh(1.0)),
                tree,
                root: find.root,
                is_exact: signature == 0,
            }
        })
    }

    /// The tree of a hypothesis; for a partial edge, its daughters so far, left to right.
    fn trees(&self, hypothesis: &Hypothesis, start: usize) -> Vec<Arc<Tree>> {
        let edge = &self.edges[hypothesis.edge];
        let span = (start, start + edge.width);
        let own =
            |label, children| vec![node(label, span, children, Arc::new([edge.sign.to_buf()]))];
        let rule = match edge.backpointers[hypothesis.backpointer] {
            Backpointer::Word(word) => {
                return vec![word_tree(&self.base.lattice.words[word as usize], span)];
            }
            Backpointer::Entry(entry) => return own(Label::Entry(entry), Vec::new()),
            Backpointer::Token => return own(Label::Literal, Vec::new()),
            Backpointer::Finished(_) => {
                return hypothesis
                    .parts
                    .iter()
                    .flatten()
                    .flat_map(|part| self.trees(part, start))
                    .collect();
            }
            Backpointer::Rule { rule, .. } => rule,
        };
        let mut parts: SmallVec<[&Rc<Hypothesis>; 2]> = hypothesis.parts.iter().flatten().collect();
        if let [before, _] = parts[..] {
            let grammar = self.definitions.grammar;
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

impl Hypothesiser<'_, '_, '_> {
    fn hypotheses_of(&mut self, edge: EdgeId) -> Rc<[Rc<Hypothesis>]> {
        if let Some(hypotheses) = &self.hypotheses[edge] {
            return hypotheses.clone();
        }
        // A backpointer that leads back to this edge finds no hypotheses, and so adds none.
        self.hypotheses[edge] = Some(Rc::default());
        let mut hypotheses = Vec::new();
        for backpointer in 0..self.chart.edges[edge].backpointers.len() {
            self.add_hypotheses(edge, backpointer, &mut hypotheses);
        }
        hypotheses.sort_by_key(|hypothesis| {
            hypothesis.relaxed.weight() + Relaxation::weigh(hypothesis.shape())
        });
        let mut seen = FxHashSet::default();
        let distinct = hypotheses.into_iter().filter(|hypothesis| seen.insert(hypothesis.mark));
        self.hypotheses[edge].insert(distinct.take(MAX_HYPOTHESES).map(Rc::new).collect()).clone()
    }

    fn add_hypotheses(
        &mut self,
        edge: EdgeId,
        backpointer: usize,
        hypotheses: &mut Vec<Hypothesis>,
    ) {
        let chart = self.chart;
        let mut own = Hypothesis {
            edge,
            backpointer,
            parts: [None, None],
            relaxed: Relaxations::default(),
            mark: 0,
            size: 1,
            unary_phrases: 0,
            relaxed_nodes: 0,
        };
        let parts = match &chart.edges[edge].backpointers[backpointer] {
            Backpointer::Word(word) => {
                own.size =
                    chart.base.lattice.words[*word as usize].sign.lexeme.history().count() as u32;
                [None, None]
            }
            Backpointer::Entry(_) | Backpointer::Token => [None, None],
            Backpointer::Finished(lexeme) => {
                own.size = 0;
                [None, Some(*lexeme)]
            }
            Backpointer::Rule { rule, before, last, conceded } => {
                let word =
                    |part: &Option<EdgeId>| part.filter(|&part| chart.edges[part].width == 1);
                (own.relaxed, own.mark) =
                    (conceded.clone(), mark_of(conceded, (rule, word(before), word(last))));
                own.relaxed_nodes = u32::from(conceded.count() > 0);
                let rule = chart.definitions.grammar.rule(*rule);
                own.unary_phrases = u32::from(rule.arity() == 1 && !rule.is_lexical);
                [*before, *last]
            }
        };
        let [firsts, seconds] = parts.map(|part| match part {
            Some(part) => self.hypotheses_of(part).iter().cloned().map(Some).collect(),
            None => vec![None],
        });
        for (rank, first) in firsts.iter().enumerate() {
            for second in seconds.iter().take(MAX_HYPOTHESES / (rank + 1)) {
                let mut hypothesis = Hypothesis {
                    parts: [first.clone(), second.clone()],
                    relaxed: own.relaxed.clone(),
                    ..own
                };
                for part in [first, second].into_iter().flatten() {
                    hypothesis.relaxed = hypothesis.relaxed.with(&part.relaxed);
                    hypothesis.mark = hypothesis.mark.wrapping_add(part.mark);
                    hypothesis.size += part.size;
                    hypothesis.relaxed_nodes += part.relaxed_nodes;
                    hypothesis.unary_phrases += part.unary_phrases;
                }
                hypotheses.push(hypothesis);
            }
        }
    }
}

/// Zero if there is no relaxation.
fn mark_of(relaxed: &Relaxations, site: impl std::hash::Hash) -> u64 {
    relaxed.0.iter().fold(0, |mark, relaxation| {
        mark.wrapping_add(
            FxBuildHasher.hash_one((relaxation.key, &site)).rotate_left(29) ^ relaxation.key,
        )
    })
}
