//! Turns a graph back into facts and clauses about paths.

use rustc_hash::FxHashMap;

use super::{Atom, Clause, Description, Fact, Place, Places};
use crate::source::Span;
use crate::structure::{Cell, Graph, Literal, Node};
use crate::types::TypeId;

/// Describes parts of a graph, giving each node the first place at which it is met.
pub(super) struct ReadBack<'a> {
    graph: Graph<'a>,
    pub places: Places,
    /// Each atom with the node that it is about.
    pub atoms: Vec<(Atom, Node)>,
    pub inhibited: Vec<(Place, Node)>,
    pub place_of: FxHashMap<Node, Place>,
}

impl<'a> ReadBack<'a> {
    pub fn new(graph: Graph<'a>, places: Places) -> Self {
        Self {
            graph,
            places,
            atoms: Vec::new(),
            inhibited: Vec::new(),
            place_of: FxHashMap::default(),
        }
    }

    /// Describes a node and all under it as standing at `place`.
    pub fn describe(&mut self, node: Node, place: Place) {
        let mut queue = std::collections::VecDeque::from([(node, place)]);
        while let Some((node, place)) = queue.pop_front() {
            let (node, cell) = self.graph.resolve(node);
            if cell.has(Cell::INHIBITED) {
                self.inhibited.push((place, node));
            }
            if !cell.exists() {
                continue;
            }
            self.atoms.push((Atom::Has(place), node));
            if let Some(&first) = self.place_of.get(&node) {
                self.atoms.push((Atom::Same(first, place), node));
                continue;
            }
            self.place_of.insert(node, place);
            if cell.ty != TypeId::TOP {
                self.atoms.push((Atom::Is(place, cell.ty), node));
            }
            queue.extend(
                self.graph
                    .arcs(node)
                    .map(|(feature, child)| (child, self.places.child(place, feature))),
            );
        }
    }

    /// The graph's clauses. A node that has no place yet is described at a variable.
    pub fn clauses(&mut self) -> Vec<Clause> {
        let mut clauses = Vec::new();
        for stored in self.graph.clauses() {
            let mut clause = Clause::negation(Vec::new(), stored.origin);
            for condition in stored.conditions() {
                let side =
                    if condition.is_guard { &mut clause.guards } else { &mut clause.conditions };
                side.push(self.atom(condition.literal));
            }
            clause.conclusions = stored
                .conclusions()
                .map(|literal| Fact::new(self.atom(literal), stored.origin))
                .collect();
            clauses.push(clause);
        }
        clauses
    }

    fn atom(&mut self, literal: Literal) -> Atom {
        match literal {
            Literal::Has { parent, feature, child } => {
                let parent = self.place(parent);
                let place = self.places.child(parent, feature);
                self.place_of.entry(child).or_insert(place);
                Atom::Has(place)
            }
            Literal::Is { node, ty } => Atom::Is(self.place(node), ty),
            Literal::Same { left, right } => Atom::Same(self.place(left), self.place(right)),
        }
    }

    fn place(&mut self, node: Node) -> Place {
        self.place_of.get(&node).copied().unwrap_or_else(|| {
            let variable = self.places.variable();
            self.describe(node, variable);
            variable
        })
    }
}

impl Description {
    /// A description that denotes this graph, with `span` as the source of its facts.
    pub fn of_graph(graph: Graph<'_>, roots: u32, span: Span) -> Self {
        let mut reader = ReadBack::new(graph, Places::new(roots));
        (0..roots).for_each(|root| reader.describe(root, Place(root)));
        let mut clauses = reader.clauses();
        clauses.extend(
            reader
                .inhibited
                .iter()
                .map(|&(place, _)| Clause::negation(vec![Atom::Has(place)], span)),
        );
        let facts = reader.atoms.iter().map(|&(atom, _)| Fact::new(atom, span)).collect();
        Self { roots, places: reader.places.steps, facts, clauses }
    }
}
