//! A chart's cells and edges as data, for a front end to lay out.

use std::ops::Range;

use indexmap::IndexSet;

use super::{Chart, MAX_WAYS};
use crate::chart::ItemKind;

/// Finding a label takes many unifications, so only this many of a cell's edges lend it theirs.
const MAX_LABELLED: usize = 24;

/// All the edges over one span of words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChartCell {
    /// The vertices before and after its words. Gaps stand at every position, and have `0..0`.
    pub span: Range<usize>,
    /// The numbers of its edges.
    pub edges: Range<usize>,
    /// What some of its edges are called, each name once. Those of the latest edges come first.
    pub labels: Vec<String>,
    /// Whether one of its edges fits a root.
    pub fits_root: bool,
}

/// One edge of a chart: a word or a phrase, with all the ways to make it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChartEdge {
    /// Its number, counted from one.
    pub id: usize,
    /// The vertices before and after it.
    pub span: Range<usize>,
    /// What the grammar calls its sign, such as `NP`.
    pub label: Option<String>,
    /// The first few ways to make it: `rule(3, 7)` with its daughters' numbers, or `rule(entry)`.
    pub derivations: Vec<String>,
    /// Whether it spans the sentence and fits a root.
    pub fits_root: bool,
}

impl Chart<'_, '_, '_> {
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// Those that have edges.
    pub fn cells(&self) -> Vec<ChartCell> {
        let spans = Vec::from_iter(self.edges.values().copied().zip(1..));
        let cell = |edges: &[((usize, usize), usize)]| {
            let ((start, end), first) = edges[0];
            let ids = first..first + edges.len();
            let labels = ids.clone().rev().take(MAX_LABELLED).map(|id| self.short_name(id));
            ChartCell {
                span: start..end,
                labels: Vec::from_iter(labels.collect::<IndexSet<_>>()),
                fits_root: self
                    .forest
                    .roots
                    .iter()
                    .any(|it| self.edges.get(it) == Some(&(start, end))),
                edges: ids,
            }
        };
        spans.chunk_by(|a, b| a.0 == b.0).map(cell).collect()
    }

    /// `None` if no edge has this number.
    pub fn summary(&self, id: usize) -> Option<ChartEdge> {
        let (&item, &(start, end)) = self.edges.get_index(id.checked_sub(1)?)?;
        let mut derivations = self.ways(item);
        derivations.truncate(MAX_WAYS);
        let fits_root = self.forest.roots.contains(&item);
        Some(ChartEdge { id, span: start..end, label: self.label(id), derivations, fits_root })
    }

    pub(super) fn label(&self, id: usize) -> Option<String> {
        let item = &self.forest[self.entry(id).0];
        let sign = item.signs.first().filter(|_| item.kind != ItemKind::Literal)?;
        self.labeller.label(self.names, *sign)
    }

    /// An edge's label, or else the name of the rule or entry that made it.
    fn short_name(&self, id: usize) -> String {
        self.label(id).unwrap_or_else(|| {
            let way = self.ways(self.entry(id).0).swap_remove(0);
            match way.split_once('(') {
                Some((name, _)) if !way.starts_with('"') => name.into(),
                _ => way,
            }
        })
    }
}
