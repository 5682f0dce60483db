//! The quick check (Kiefer et al. 1999), as a few operations on bit masks.
//!
//! Each chosen path owns a *field* of bits. A type sets the bits of the leaves under it, so two types
//! with a common subtype have a bit in common, and a more specific type has no more bits. A spare
//! bit above each field catches the carry of an addition, which tests all the fields of a word at once.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use crate::structure::{Cell, Feature, Graph, Node, Signature};
use crate::types::{Rows, TypeId};

const WORDS: usize = 16;

/// The types at the chosen paths of one sign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C, align(64))]
pub struct Vector([u64; WORDS]);

impl Vector {
    /// Whether a sign with this vector could subsume one with the other.
    #[inline]
    pub fn covers(&self, other: &Self) -> bool {
        let covers = |(a, b): (&[u64], &[u64])| {
            a.iter().zip(b).fold(0, |extra, (a, b)| extra | (b & !a)) == 0
        };
        self.0.chunks(WORDS / 2).zip(other.0.chunks(WORDS / 2)).all(covers)
    }

    fn add_all(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(word, other)| *word |= other);
    }
}

/// One path's bits, counted from the lowest.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Field {
    pub width: u32,
    /// The distinct masks of named types.
    pub palette: Vec<u64>,
    /// The bit of each of the grammar's first strings. Later ones have `other_strings`.
    #[serde(with = "serde_bytes")]
    pub strings: Vec<u8>,
    pub other_strings: u8,
    /// The mask of an inhibited feature.
    pub inhibited: u64,
}

/// A node of the tree of paths, which is stored in preorder.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct PathNode {
    feature: Feature,
    /// The number of steps under this one.
    size: usize,
    field: Option<Placement>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Placement {
    field: usize,
    word: usize,
    shift: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct QuickCheck {
    steps: Vec<PathNode>,
    fields: Vec<Field>,
    /// By field and named type: the position of its mask in the palette.
    colours: Rows<u16>,
    /// All the bits of all fields: the vector of a sign that says nothing.
    data: Vector,
    carries: Vector,
    /// The vectors of a sample of signs like those that parsing meets.
    pub sample: Vec<Vector>,
}

impl QuickCheck {
    /// Adds a path, unless no word has room for its field.
    pub fn add(&mut self, path: &[Feature], field: Field, colours: Vec<u16>) -> bool {
        let used = |word: usize| 64 - self.carries.0[word].leading_zeros();
        let Some(word) = (0..WORDS).find(|&word| used(word) + field.width < 64) else {
            return false;
        };
        let shift = used(word);
        self.data.0[word] |= ((1 << field.width) - 1) << shift;
        self.carries.0[word] |= 1 << (shift + field.width);
        let step = self.step_for(path);
        self.steps[step].field = Some(Placement { field: self.fields.len(), word, shift });
        self.fields.push(field);
        self.colours.push(colours);
        true
    }

    fn step_for(&mut self, path: &[Feature]) -> usize {
        if self.steps.is_empty() {
            self.steps.push(PathNode { feature: Feature(0), size: 0, field: None });
        }
        let mut above = vec![0];
        for &feature in path {
            let parent = above[above.len() - 1];
            let (mut at, end) = (parent + 1, parent + 1 + self.steps[parent].size);
            while at < end && self.steps[at].feature < feature {
                at += 1 + self.steps[at].size;
            }
            if at == end || self.steps[at].feature != feature {
                self.steps.insert(at, PathNode { feature, size: 0, field: None });
                above.iter().for_each(|&ancestor| self.steps[ancestor].size += 1);
            }
            above.push(at);
        }
        above[above.len() - 1]
    }

    /// False only if the two signs cannot unify.
    #[inline]
    pub fn passes(&self, a: &Vector, b: &Vector) -> bool {
        let empty_fields = |word| self.empty_fields(a, b, word);
        let all_meet = |words: Range<usize>| words.fold(0, |any, it| any | empty_fields(it)) == 0;
        // The paths that clash most often were added first.
        all_meet(0..WORDS / 4) && all_meet(WORDS / 4..WORDS / 2) && all_meet(WORDS / 2..WORDS)
    }

    /// At how many of the chosen paths the two signs clash, apart from those in `except`.
    pub fn clash_count(&self, a: &Vector, b: &Vector, except: Option<&Vector>) -> u32 {
        let clashes = |word| self.empty_fields(a, b, word) & !except.map_or(0, |it| it.0[word]);
        (0..WORDS).map(clashes).filter(|&bits| bits != 0).map(u64::count_ones).sum()
    }

    /// How many times as many signs of the sample would pass the check against `demand`, if the
    /// paths at which `sign` fails it were ignored.
    pub fn widening(&self, demand: &Vector, sign: &Vector) -> f64 {
        let failed = Vector(std::array::from_fn(|word| self.empty_fields(demand, sign, word)));
        if failed == Vector::default() {
            return 1.0;
        }
        let meeting = |except| {
            1 + self.sample.iter().filter(|it| self.clash_count(demand, it, except) == 0).count()
        };
        meeting(Some(&failed)) as f64 / meeting(None) as f64
    }

    /// The carries of the fields in one word in which two vectors have no bit in common.
    #[inline(always)]
    fn empty_fields(&self, a: &Vector, b: &Vector, word: usize) -> u64 {
        !((a.0[word] & b.0[word]) + self.data.0[word]) & self.carries.0[word]
    }

    pub fn last_features(&self) -> impl Iterator<Item = Feature> {
        self.steps.iter().skip(1).filter(|step| step.field.is_some()).map(|step| step.feature)
    }

    /// The chosen paths whose last feature is wanted, as a set for [`Self::clash_count`]. For the
    /// empty path, `is_wanted` gets `None`.
    pub fn paths_ending_in(&self, is_wanted: impl Fn(Option<Feature>) -> bool) -> Vector {
        let mut paths = Vector::default();
        let steps = self.steps.iter().enumerate();
        let steps = steps.filter(|(at, step)| is_wanted((*at > 0).then_some(step.feature)));
        for Placement { field, word, shift } in steps.filter_map(|(_, step)| step.field) {
            paths.0[word] |= 1 << (shift + self.fields[field].width);
        }
        paths
    }

    /// The vector of a sign with these alternatives: the union of their vectors.
    pub fn vector<'a>(
        &self,
        signature: &Signature,
        alternatives: impl IntoIterator<Item = (Graph<'a>, Node)>,
    ) -> Vector {
        let mut any = Vector::default();
        for (graph, node) in alternatives {
            let mut vector = self.data;
            if !self.steps.is_empty() {
                self.read(signature, graph, node, 0, &mut vector);
            }
            any.add_all(&vector);
        }
        any
    }

    fn read(
        &self,
        signature: &Signature,
        graph: Graph<'_>,
        node: Node,
        step: usize,
        vector: &mut Vector,
    ) {
        let (node, cell) = graph.resolve(node);
        let PathNode { size, field, .. } = self.steps[step];
        if let Some(Placement { field, word, shift }) = field
            && (cell.exists() || cell.has(Cell::INHIBITED))
        {
            let mask = if cell.exists() {
                self.mask(signature, field, cell.ty)
            } else {
                self.fields[field].inhibited
            };
            vector.0[word] &= !((!mask & ((1 << self.fields[field].width) - 1)) << shift);
        }
        if size == 0 || !cell.exists() {
            return;
        }
        let (graph, node) = signature.unfold(graph, node);
        let mut arcs = graph.arc_cells(node);
        let (mut below, end) = (step + 1, step + 1 + size);
        while below < end && !arcs.is_empty() {
            let (feature, wanted) = (graph.0[arcs.start as usize].feature, &self.steps[below]);
            if feature == wanted.feature {
                self.read(signature, graph, arcs.start, below, vector);
            }
            arcs.start += Node::from(feature <= wanted.feature);
            if feature >= wanted.feature {
                below += 1 + wanted.size;
            }
        }
    }

    #[inline(always)]
    fn mask(&self, signature: &Signature, field: usize, ty: TypeId) -> u64 {
        let Field { palette, strings, other_strings, .. } = &self.fields[field];
        match ty {
            _ if ty.is_named() => palette[self.colours.row(field)[ty.index()] as usize],
            _ if ty.is_string() => 1 << strings.get(ty.string_index()).unwrap_or(other_strings),
            _ => self.mask_of_set(signature, field, ty),
        }
    }

    #[inline(never)]
    fn mask_of_set(&self, signature: &Signature, field: usize, set: TypeId) -> u64 {
        signature
            .types
            .members(set)
            .iter()
            .fold(0, |mask, &member| mask | self.mask(signature, field, member))
    }
}
