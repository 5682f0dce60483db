//! The MRS to generate from, in the grammar's own terms.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::hierarchy::{name_of, normal_name, type_of};
use super::obstacle::{Obstacle, ObstacleKind};
use super::tables::Tables;
use crate::chart::unordered::{Coverage, Goal, Hook};
use crate::grammar::Compiled;
use crate::semantics::mrs::{Mrs, Value, ValueId, Variable};
use crate::source::{Span, Text};
use crate::structure::{Condition, Feature, Graph, GraphBuf, Literal, Node};
use crate::types::{LocalStrings, TypeId};
use crate::unify::{Copier, Failed, Outcome, Restrictor, Unifier};

/// A coverage has one bit for each relation.
pub const MAX_RELATIONS: usize = Coverage::BITS as usize;

/// How much of what the input says of its variables holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Properties {
    /// All, and nothing gains an optional feature: an event without `PROG` is not progressive, and a
    /// verb without `ARG2` has no object.
    Closed,
    /// All.
    Open,
    /// Only their sorts.
    Ignored,
}

pub struct Input<'i> {
    pub grammar: &'i Compiled,
    pub tables: &'i Tables,
    pub mrs: &'i Mrs,
    pub properties: Properties,
    /// Its roots are the MRS's values.
    pub values: GraphBuf,
    relations: Vec<Wanted>,
    /// By value: the number of its Skolem constant. Handles that a `qeq` links have the same.
    skolems: Vec<usize>,
    /// Each Skolem constant that more than one relation has, or one and the top of the sentence.
    links: Vec<Link>,
    /// By predicate of the grammar: the relations that it could be.
    fitting: RefCell<FxHashMap<TypeId, Coverage>>,
}

/// A relation of the input.
struct Wanted {
    name: Text,
    predicate: TypeId,
    /// With the label. `None` if the grammar lacks one of the roles.
    roles: Option<Vec<(Feature, ValueId)>>,
}

struct Link {
    skolem: usize,
    relations: Coverage,
    is_in_hook: bool,
}

/// The positions of the relations in a coverage.
pub fn members(coverage: Coverage) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(coverage), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

impl<'i> Input<'i> {
    pub fn new(
        grammar: &'i Compiled,
        tables: &'i Tables,
        strings: &LocalStrings,
        mrs: &'i Mrs,
        properties: Properties,
    ) -> Result<Self, Obstacle> {
        let signature = &grammar.signature;
        let string = |text: &str| strings.intern(&signature.strings, text);
        let relations = mrs.relations.iter().map(|relation| {
            let roles = relation.roles.iter().map(|(role, value)| (role.as_str(), *value));
            let roles = [("LBL", relation.label)].into_iter().chain(roles);
            let named = type_of(grammar, &relation.predicate)
                .filter(|&ty| signature.types.are_compatible(ty, tables.predicate_type));
            Wanted {
                name: normal_name(&relation.predicate.text),
                predicate: named.unwrap_or_else(|| string(&relation.predicate.text)),
                roles: roles.map(|(role, it)| Some((signature.find_feature(role)?, it))).collect(),
            }
        });
        let mut input = Self {
            grammar,
            tables,
            mrs,
            properties,
            values: Graph::TOP.to_buf(),
            relations: relations.collect(),
            skolems: number_skolems(mrs),
            links: Vec::new(),
            fitting: RefCell::default(),
        };
        if tables.filters_by_index {
            input.links = input.find_links();
        }
        let mut unifier = Unifier::new(signature);
        let mut roots = Vec::new();
        for (id, value) in mrs.values.iter().enumerate() {
            roots.push(match value {
                Value::Variable(variable) => input.variable(&mut unifier, id, variable)?,
                Value::Constant(atom) => {
                    let named = signature.find_type(&atom.text).filter(|_| !atom.is_string);
                    let ty = named.unwrap_or_else(|| string(&atom.text));
                    unifier.load(GraphBuf::of_type(ty).graph())
                }
            });
        }
        if !roots.is_empty() {
            input.values = Copier::default().copy(&unifier, &roots, Restrictor::NONE).to_buf();
        }
        Ok(input)
    }

    fn variable(
        &self,
        unifier: &mut Unifier<'_>,
        id: ValueId,
        variable: &Variable,
    ) -> Result<Node, Obstacle> {
        let Tables { semantics, hierarchy, paths, .. } = self.tables;
        let (signature, name) = (unifier.signature, self.name_of_value(id));
        let unfit = |message: String| Obstacle::new(ObstacleKind::Property, message);
        // A grammar need not have a type for each of the sorts that say little.
        let ty = signature
            .find_type(semantics.type_of_sort(&variable.sort))
            .or(matches!(&*variable.sort, "u" | "i" | "p" | "h").then_some(TypeId::TOP))
            .ok_or_else(|| {
                unfit(format!("the grammar has no variables of the sort of `{name}`"))
            })?;
        let node = unifier.fresh();
        let skolem = (unifier.narrow(node, ty).and_then(|()| paths.skolem_of(unifier, node)))
            .and_then(|skolem| unifier.narrow(skolem, TypeId::placeholder(self.skolems[id])));
        skolem.map_err(|Failed| unfit(format!("`{name}` cannot be a variable")))?;
        let subsumes = |a: &str, b: &str| hierarchy.value_subsumes(self.grammar, a, b);
        let split = |(path, value): &(Text, Text)| {
            (Vec::from_iter(path.split('.').map(Text::new)), value.clone())
        };
        let values = match &semantics.vpm {
            _ if self.properties == Properties::Ignored => Vec::new(),
            Some(vpm) => vpm.map_back(variable, &subsumes),
            None => variable.properties.iter().map(split).collect(),
        };
        for (path, value) in values {
            let features = path.iter().map(|name| signature.find_feature(name));
            let known = features.collect::<Option<Vec<_>>>().zip(signature.find_type(&value));
            let holds = known.is_some_and(|(path, ty)| {
                unifier.attempt(|it| it.require(node, &path).and_then(|leaf| it.narrow(leaf, ty)))
            });
            // A VPM that is copied from another grammar may give defaults that this one has no place for.
            let is_default = || {
                let mut given = variable.properties.iter().map(|(_, given)| given);
                semantics.vpm.is_some() && !given.any(|given| *given == value)
            };
            if !holds && !is_default() {
                let path = path.join(".");
                return Err(unfit(format!(
                    "in this grammar, `{name}` cannot have `{path}: {value}`"
                )));
            }
        }
        if self.properties == Properties::Closed && variable.sort == "e" {
            for &feature in &self.tables.optional_event_features {
                if unifier.heap().child(node, feature).is_none() {
                    unifier.attempt(|unifier| inhibit(unifier, node, feature));
                }
            }
        }
        Ok(node)
    }

    fn find_links(&self) -> Vec<Link> {
        let mut mentions: Vec<Coverage> = vec![0; self.mrs.values.len()];
        for (position, relation) in self.mrs.relations.iter().enumerate() {
            for value in relation.roles.iter().map(|&(_, value)| value).chain([relation.label]) {
                if matches!(self.mrs.values[value], Value::Variable(_)) {
                    mentions[self.skolems[value]] |= 1 << position;
                }
            }
        }
        let hook = self.hook_of_sentence();
        let link = |(skolem, relations)| Link {
            skolem,
            relations,
            is_in_hook: hook.0.contains(&(skolem as u16 + 1)),
        };
        let links = mentions.into_iter().enumerate().map(link);
        links.filter(|link| link.relations.count_ones() + u32::from(link.is_in_hook) > 1).collect()
    }

    /// What the whole sentence must show.
    pub fn hook_of_sentence(&self) -> Hook {
        let mut hook = Hook::default();
        for (at, value) in [self.mrs.top, self.mrs.index].into_iter().enumerate() {
            let value = value.filter(|_| self.tables.paths.hook[at].is_some());
            hook.0[at] = value.map_or(0, |value| self.skolems[value] as u16 + 1);
        }
        // An invented top says nothing of the sentence's label, unless a constraint links the two.
        let is_linked = self.mrs.handle_constraints.iter().any(|it| Some(it.left) == self.mrs.top);
        if self.tables.semantics.invent_top && !is_linked {
            hook.0[0] = 0;
        }
        hook
    }

    /// Such as `x3`.
    pub fn name_of_value(&self, id: ValueId) -> String {
        match &self.mrs.values[id] {
            Value::Variable(variable) => format!("{}{id}", variable.sort),
            Value::Constant(atom) => atom.text.to_string(),
        }
    }

    pub fn all(&self) -> Coverage {
        (0..self.relations.len()).fold(0, |all, position| all | 1 << position)
    }

    pub fn name(&self, relation: usize) -> &Text {
        &self.relations[relation].name
    }

    /// A relation's `CARG`.
    pub fn constant(&self, relation: usize) -> Option<&'i Text> {
        let roles = &self.mrs.relations[relation].roles;
        let (_, value) = roles.iter().find(|(role, _)| role.eq_ignore_ascii_case("CARG"))?;
        if let Value::Constant(atom) = &self.mrs.values[*value] { Some(&atom.text) } else { None }
    }

    /// The relations that one of the grammar's predicates could be, going by the predicate alone.
    pub fn fitting(&self, own: TypeId) -> Coverage {
        *self.fitting.borrow_mut().entry(own).or_insert_with(|| {
            let (types, hierarchy) = (&self.grammar.signature.types, &self.tables.hierarchy);
            let name = name_of(self.grammar, own);
            let fits = |wanted: &Wanted| match hierarchy.has_sem_i {
                _ if wanted.name == name || wanted.predicate == own => true,
                true => {
                    types.subsumes(own, types.string())
                        || hierarchy.are_related(&name, &wanted.name)
                }
                false => types.are_compatible(own, wanted.predicate),
            };
            let positions = self.relations.iter().enumerate().filter(|(_, wanted)| fits(wanted));
            positions.fold(0, |all, (position, _)| all | 1 << position)
        })
    }

    /// False if a word without relations says of its index what holds of none of the input's
    /// variables, as a perfect auxiliary does where no event is perfect. An index of a sort that the
    /// input lacks, such as an expletive's, says nothing against the word.
    pub fn has_index_for(&self, unifier: &mut Unifier<'_>, word: Graph<'_>) -> bool {
        let path =
            self.tables.paths.hook[1].as_ref().filter(|_| self.properties == Properties::Closed);
        let Some(index) = path.and_then(|path| word.follow(0, path)) else { return true };
        let (types, values) = (&self.grammar.signature.types, self.values.graph());
        let of_its_sort = (0..self.mrs.values.len() as Node)
            .filter(|&value| types.are_compatible(values.type_of(value), word.type_of(index)));
        unifier.clear();
        let (word, values) = (unifier.load(word), unifier.load(values));
        let mut fits =
            of_its_sort.map(|it| unifier.probe(|unifier| unifier.unify(word + index, values + it)));
        fits.next().is_none_or(|first| first || fits.any(|fits| fits))
    }

    /// Unifies a relation of the input into `node`. `values` is where [`Self::values`] was loaded.
    pub fn bind(
        &self,
        unifier: &mut Unifier<'_>,
        node: Node,
        relation: usize,
        values: Node,
    ) -> Outcome {
        let wanted = &self.relations[relation];
        // The predicates of a SEM-I are not the grammar's types.
        if !self.tables.hierarchy.has_sem_i {
            let own = unifier.require(node, &[self.tables.paths.predicate])?;
            if name_of(self.grammar, unifier.heap().type_of(own)) != wanted.name {
                unifier.narrow(own, wanted.predicate)?;
            }
        }
        let roles = wanted.roles.as_ref().ok_or(Failed)?;
        let is_added = |&role: &Feature| {
            unifier.heap().child(node, role).is_some() && roles.iter().all(|it| it.0 != role)
        };
        if self.properties == Properties::Closed && self.tables.optional_roles.iter().any(is_added)
        {
            return Err(Failed);
        }
        roles.iter().try_for_each(|&(role, value)| {
            let own = unifier.require(node, &[role])?;
            unifier.unify(own, values + value as Node)
        })
    }
}

impl Goal for Input<'_> {
    #[inline]
    fn join(&self, one: Coverage, other: Coverage) -> Option<Coverage> {
        (one & other == 0).then_some(one | other)
    }

    fn size(&self, coverage: Coverage) -> usize {
        coverage.count_ones() as usize
    }

    /// Index accessibility filtering (Carroll and Oepen 2005): an edge must still show each variable
    /// that it shares with a relation outside it, or the two can never be linked.
    fn is_viable(&self, coverage: Coverage, signs: &[Graph<'_>]) -> bool {
        let mut shown: SmallVec<[bool; 128]> = smallvec![false; self.skolems.len()];
        for cell in signs.iter().flat_map(|sign| sign.nodes()) {
            if let Some(skolem) = cell.ty.placeholder_number() {
                shown[skolem] = true;
            }
        }
        self.links.iter().all(|link| {
            let leads_outside = link.is_in_hook || link.relations & !coverage != 0;
            shown[link.skolem] || link.relations & coverage == 0 || !leads_outside
        })
    }

    fn hook(&self, graph: Graph<'_>, sign: Node) -> Hook {
        let mut hook = Hook::default();
        for (number, path) in hook.0.iter_mut().zip(&self.tables.skolem_paths) {
            let node = path.as_ref().and_then(|path| graph.follow(sign, path));
            let skolem = node.and_then(|node| graph.type_of(node).placeholder_number());
            *number = skolem.map_or(0, |skolem| skolem as u16 + 1);
        }
        hook
    }
}

/// Gives each value its own number, and then the two ends of each handle constraint the same.
fn number_skolems(mrs: &Mrs) -> Vec<usize> {
    let mut skolems = Vec::from_iter(0..mrs.values.len());
    for constraint in &mrs.handle_constraints {
        let (old, new) = (skolems[constraint.left], skolems[constraint.right]);
        skolems.iter_mut().filter(|skolem| **skolem == old).for_each(|skolem| *skolem = new);
    }
    skolems
}

fn inhibit(unifier: &mut Unifier<'_>, parent: Node, feature: Feature) -> Outcome {
    let child = unifier.add_virtual_arc(parent, feature)?;
    let exists = Condition { literal: Literal::Has { parent, feature, child }, is_guard: false };
    unifier.add_clause(Span::NONE, &[exists], &[])
}
