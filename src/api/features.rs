//! The feature structure of a node of a tree, to be walked by path.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Place;
use super::parse::Sentence;
use crate::base::with_deep_stack;
use crate::grammar::Names;
use crate::logic::Printer;
use crate::render::matrix::{Detail, Matrix, Path, Pending, Start};
use crate::render::matrix_text::clause_text;
use crate::structure::{Cell, Feature, Graph, GraphBuf, Node, Signature};
use crate::types::TypeId;
use crate::unify::{Copier, Restrictor, Unifier};

/// A sign, or a value inside one. It is cheap to clone, and keeps its grammar alive.
///
/// It displays on one line in the grammar language.
///
/// ```
/// use gainsay::{Grammar, NegativeConstraint, Parser};
///
/// let grammar = Grammar::from_text("tiny.gsy", r#"
///     enum case { nom, acc, gen }
///     type head := [CASE case];
///     type sign := [HEAD head];
///     word "you" := [HEAD.CASE ~gen];
///     root any := sign;
/// "#)?;
/// let parse = Parser::new(&grammar).parse("you");
/// let sign = parse.readings().next().unwrap().tree().structure();
///
/// assert!(sign.get("HEAD.CASE").unwrap().is_a("case"));
/// let [NegativeConstraint::NegatedType { path, .. }] = &sign.negative_constraints()[..] else {
///     panic!()
/// };
/// assert_eq!(path, &["HEAD", "CASE"]);
/// # Ok::<(), gainsay::GrammarError>(())
/// ```
#[derive(Clone)]
pub struct FeatureStructure {
    sentence: Arc<Sentence>,
    signs: Arc<[GraphBuf]>,
    alternative: usize,
    /// A node of the sign. A node with no arcs stands for its type's constraint, so it may be
    /// followed by a node of that constraint, and so on.
    nodes: SmallVec<[Node; 2]>,
}

/// Something that a [`FeatureStructure`] can never come to have. Paths start at that structure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NegativeConstraint {
    /// The value's type is a set of types, as `~t` and `t | u` make it.
    #[non_exhaustive]
    NegatedType {
        /// The features that lead to the value.
        path: Vec<String>,
        /// In the grammar language, in its shorter form: `case & ~gen` or `nom | acc`.
        type_name: String,
    },
    /// The path's last feature can never exist.
    #[non_exhaustive]
    InhibitedFeature {
        /// The features that lead to it, and then itself.
        path: Vec<String>,
    },
    /// Two values can never become equal.
    #[non_exhaustive]
    Disagreement {
        /// The features that lead to each.
        paths: [Vec<String>; 2],
        /// Where the grammar says so.
        place: Option<Place>,
    },
    /// A negation or Horn clause that has neither fired nor been retired.
    #[non_exhaustive]
    Clause {
        /// What is left of it, much as a grammar would state it.
        text: String,
        /// Where the grammar says so.
        place: Option<Place>,
    },
}

impl FeatureStructure {
    pub(super) fn of_sign(
        sentence: &Arc<Sentence>,
        signs: &Arc<[GraphBuf]>,
        alternative: usize,
    ) -> Self {
        let nodes = SmallVec::from_slice(&[0]);
        Self { sentence: sentence.clone(), signs: signs.clone(), alternative, nodes }
    }

    /// Its type in the grammar language, such as `noun`, `"kim"` or `case & ~nom`.
    pub fn type_name(&self) -> String {
        self.names().type_text(self.ty())
    }

    /// The text of a string, without quotes. `None` if it is no one string.
    pub fn as_string(&self) -> Option<String> {
        self.ty().is_string().then(|| self.names().string(self.ty()).into())
    }

    /// The text of a string, or else the type: what an atomic value says, whichever it is.
    pub fn value(&self) -> String {
        self.as_string().unwrap_or_else(|| self.type_name())
    }

    /// Whether its type is this one or lies under it. False if the grammar has no such type.
    pub fn is_a(&self, type_name: &str) -> bool {
        let signature = self.signature();
        signature.find_type(type_name).is_some_and(|ty| signature.types.subsumes(ty, self.ty()))
    }

    /// The value at a path whose features are parted by dots, such as `HEAD.AGR.NUM`.
    pub fn get(&self, path: &str) -> Option<Self> {
        self.follow(path.split('.'))
    }

    /// The value that these features lead to.
    pub fn follow(&self, path: impl IntoIterator<Item = impl AsRef<str>>) -> Option<Self> {
        path.into_iter().try_fold(self.clone(), |value, name| {
            value.child(self.signature().find_feature(name.as_ref())?)
        })
    }

    /// Each feature that it has, with its value.
    pub fn features(&self) -> Vec<(String, Self)> {
        let (graph, node) = self.with_arcs();
        let named = |(feature, child)| {
            (self.signature().feature_name(feature).to_string(), self.at_child(child))
        };
        graph.children(node).map(named).collect()
    }

    /// The members of a list or a difference list, as far as they are known. Anything else has none.
    pub fn members(&self) -> Vec<Self> {
        let Some([first, rest]) = self.names().grammar.layout.list else { return Vec::new() };
        let mut seen = FxHashSet::from_iter(self.get("LAST").map(|last| last.nodes));
        let mut types_unfolded = FxHashSet::default();
        let start = self.get("LIST").unwrap_or_else(|| self.clone());
        // The list may be cyclic, or of a type whose constraint makes it go on for ever.
        let is_new = |cell: &Self| {
            seen.insert(cell.nodes.clone())
                && (!cell.is_folded() || types_unfolded.insert(cell.ty()))
        };
        let cells = std::iter::successors(Some(start), |cell| cell.child(rest));
        cells.take_while(is_new).map_while(|cell| cell.child(first)).collect()
    }

    /// Whether the two are one node of one sign, as a tag makes them.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.signs, &other.signs)
            && (self.alternative, &self.nodes) == (other.alternative, &other.nodes)
    }

    /// All that it says no to. A shared value is reported at the shortest path to it.
    pub fn negative_constraints(&self) -> Vec<NegativeConstraint> {
        let (names, copy) = (self.names(), self.to_graph());
        let graph = copy.graph();
        let mut found = Vec::new();
        let mut seen = FxHashSet::from_iter([0]);
        let mut pending = std::collections::VecDeque::from([(0, Vec::new())]);
        while let Some((node, path)) = pending.pop_front() {
            let cell = graph.cell(node);
            if cell.has(Cell::INHIBITED) {
                found.push(NegativeConstraint::InhibitedFeature { path: path.clone() });
            } else if cell.exists() && cell.ty.is_set() {
                let type_name = names.type_text(cell.ty);
                found.push(NegativeConstraint::NegatedType { path: path.clone(), type_name });
            }
            for (feature, child) in graph.arcs(node).filter(|&(_, child)| seen.insert(child)) {
                let name = self.signature().feature_name(feature).to_string();
                pending.push_back((child, [&path[..], &[name]].concat()));
            }
        }
        found.extend(Matrix::clauses_of(names, graph).iter().map(|it| self.describe(it)));
        found
    }

    /// As `gainsay parse --matrix` draws it.
    pub fn to_matrix(&self) -> String {
        let (signs, palette) = ([self.to_graph()], Default::default());
        with_deep_stack(|| {
            crate::render::matrix_text::draw_signs(
                &signs,
                Detail::Informative,
                self.names(),
                palette,
            )
        })
    }

    fn describe(&self, clause: &Pending) -> NegativeConstraint {
        let place = Place::of(&self.names().grammar.sources, clause.origin);
        let features = |path: &Path| {
            (path.start == Start::Root(0))
                .then(|| path.features.iter().map(ToString::to_string).collect())
        };
        match clause.disagreement().and_then(|(left, right)| features(left).zip(features(right))) {
            Some(paths) => NegativeConstraint::Disagreement { paths: paths.into(), place },
            None => NegativeConstraint::Clause { text: clause_text(clause, &[]), place },
        }
    }

    pub(super) fn names(&self) -> Names<'_> {
        self.sentence.parsed.names()
    }

    fn signature(&self) -> &Signature {
        &self.sentence.parsed.grammar.signature
    }

    /// The graph that holds this node, and its position there.
    fn locate(&self) -> (Graph<'_>, Node) {
        let sign = (self.signs[self.alternative].graph(), self.nodes[0]);
        let inward = |(graph, outer), &inner| (self.signature().unfold(graph, outer).0, inner);
        self.nodes[1..].iter().fold(sign, inward)
    }

    fn ty(&self) -> TypeId {
        let (graph, node) = self.locate();
        graph.type_of(node)
    }

    /// Whether its arcs are those of its type's constraint.
    fn is_folded(&self) -> bool {
        let (graph, node) = self.locate();
        graph.cell(node).arc_count() == 0
    }

    /// Like [`Self::locate`], but inside its type's constraint if that is where its arcs are.
    fn with_arcs(&self) -> (Graph<'_>, Node) {
        let (graph, node) = self.locate();
        self.signature().unfold(graph, node)
    }

    fn child(&self, feature: Feature) -> Option<Self> {
        let (graph, node) = self.with_arcs();
        graph.child(node, feature).map(|child| self.at_child(child))
    }

    /// `child` is a node of the graph that [`Self::with_arcs`] gives.
    fn at_child(&self, child: Node) -> Self {
        let mut nodes = self.nodes.clone();
        if !self.is_folded() {
            nodes.pop();
        }
        // The root of a constraint is the node that stands for it.
        if child != 0 || nodes.is_empty() {
            nodes.push(child);
        }
        Self { nodes, ..self.clone() }
    }

    /// A graph of its own, with the clauses that can still affect it.
    pub(super) fn to_graph(&self) -> GraphBuf {
        let (graph, node) = self.locate();
        let mut unifier = Unifier::new(self.signature());
        let root = unifier.load(graph) + node;
        unifier.attempt(|unifier| unifier.expand(root));
        Copier::default().copy(&unifier, &[root], Restrictor::NONE).to_buf()
    }
}

impl fmt::Display for FeatureStructure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.names();
        let string_text = |string| names.string(string);
        let print =
            || Printer::new(names.grammar, &string_text).structure(self.to_graph().graph(), 1);
        formatter.write_str(&with_deep_stack(print))
    }
}

impl fmt::Debug for FeatureStructure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
