//! A second quick check, for each daughter of each rule, learnt from the unifications that fail.
//!
//! The first quick check has its paths before any sentence is seen. It misses those that matter to
//! only one rule, or that only real tokens fill. A clash at a path is proof that a unification
//! fails, so what has been learnt changes the time and never a result.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Rule;
use crate::structure::{Cell, Feature, Graph, Node};
use crate::types::Types;

const MAX_PATHS: usize = 4;
/// A path earns this much when it finds a clash, loses one when it does not, and is dropped at zero.
/// So it stays if it finds one in this many tries, which is about what a unification costs in tries.
const REWARD: u32 = 12;
const MAX_CREDIT: u32 = 20 * REWARD;
/// How many failures go unexamined after a search that found a path, and after one that did not.
const PAUSES: [u32; 2] = [2, 24];
/// The most pairs of nodes that one search compares, and the longest path.
const MAX_STEPS: usize = 400;
const MAX_LENGTH: usize = 12;

type Path = SmallVec<[Feature; MAX_LENGTH]>;
type Site<'a> = (Graph<'a>, Node);

/// A rule's definition, and the step at which the rule takes a daughter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Daughter(u32, u32);

impl Daughter {
    pub fn of(rule: &Rule, step: u32) -> Self {
        Self(rule.definition.0, step)
    }
}

#[derive(Default)]
pub(super) struct SecondCheck(FxHashMap<Daughter, Learnt>);

#[derive(Default)]
struct Learnt {
    /// Each with its credit.
    paths: Vec<(Path, u32)>,
    pause: u32,
}

impl SecondCheck {
    /// False only if the sign cannot unify with what the rule demands.
    pub fn passes(
        &mut self,
        types: &Types,
        daughter: Daughter,
        demand: Site<'_>,
        sign: Graph<'_>,
    ) -> bool {
        let Some(Learnt { paths, .. }) = self.0.get_mut(&daughter) else { return true };
        let mut passes = true;
        for (path, credit) in paths.iter_mut() {
            let step = |(graph, node): Site<'_>, &feature| {
                graph.arc(node, feature).filter(|&child| is_plain(graph.0[child as usize]))
            };
            let type_at = |(graph, root): Site<'_>| {
                let node = path.iter().try_fold(root, |node, it| step((graph, node), it))?;
                Some(graph.type_of(node))
            };
            let found = type_at((sign, 0)).and_then(|own| Some((own, type_at(demand)?)));
            if found.is_some_and(|(own, wanted)| !types.are_compatible(own, wanted)) {
                (*credit, passes) = ((*credit + REWARD).min(MAX_CREDIT), false);
                break;
            }
            *credit -= 1;
        }
        paths.retain(|&(_, credit)| credit > 0);
        passes
    }

    /// Looks for a path that would have foretold a failure.
    pub fn learn(&mut self, types: &Types, daughter: Daughter, demand: Site<'_>, sign: Graph<'_>) {
        let Learnt { paths, pause } = self.0.entry(daughter).or_default();
        if *pause > 0 || paths.len() == MAX_PATHS {
            *pause = pause.saturating_sub(1);
            return;
        }
        let (mut path, mut steps_left) = (Path::new(), MAX_STEPS);
        let is_found = find_clash(types, demand, (sign, 0), &mut path, &mut steps_left);
        paths.extend(is_found.then_some((path, 2 * REWARD)));
        *pause = PAUSES[usize::from(!is_found)];
    }
}

/// A virtual arc may never exist, and what follows an elided cell is not at the path that leads there.
fn is_plain(cell: Cell) -> bool {
    !cell.has(Cell::VIRTUAL | Cell::ELIDED)
}

/// If the two have incompatible types somewhere, extends `path` to that place.
fn find_clash(
    types: &Types,
    (one, node): Site<'_>,
    (other, counterpart): Site<'_>,
    path: &mut Path,
    steps_left: &mut usize,
) -> bool {
    let cells = [one.cell(node), other.cell(counterpart)];
    if *steps_left == 0 || !cells.into_iter().all(is_plain) {
        return false;
    }
    *steps_left -= 1;
    if !types.are_compatible(cells[0].ty, cells[1].ty) {
        return true;
    }
    path.len() < MAX_LENGTH
        && one.arcs(node).any(|(feature, child)| {
            let Some(opposite) = other.arc(counterpart, feature) else { return false };
            path.push(feature);
            let is_found = find_clash(types, (one, child), (other, opposite), path, steps_left);
            path.truncate(path.len() - usize::from(!is_found));
            is_found
        })
}
