//! Reads an MRS off a sign.

use rustc_hash::{FxHashMap, FxHashSet};

use super::mrs::{Atom, Constraint, Mrs, Relation, Value, ValueId, Variable};
use super::sign::Sign;
use crate::grammar::semantics::{Icons, Semantics, Vpm};
use crate::source::{Diagnostic, Diagnostics, Sources, Text};
use crate::syntax::ast::Name;
use crate::syntax::settings::Settings;

/// The features of a relation that are never roles.
const NOT_ROLES: [&str; 4] = ["PRED", "LBL", "CFROM", "CTO"];
/// The customary order of roles, where `ARG#` is the numbered ones. Any others follow.
const ROLE_ORDER: [&str; 10] =
    ["CARG", "L-HNDL", "R-HNDL", "C-ARG", "ARG#", "ARG", "L-INDEX", "R-INDEX", "RSTR", "BODY"];
/// The standard sorts of variable, each before those that subsume it.
const SORTS: [&str; 6] = ["e", "x", "h", "i", "p", "u"];
const HANDLE_CONSTRAINTS: [&str; 5] = ["qeq", "leq", "geq", "lheq", "outscopes"];

impl Semantics {
    /// `None` if the grammar asks for no MRS.
    pub fn compile(
        settings: &Settings,
        sources: &Sources,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let given = &settings.semantics;
        let path_span = given.path.first()?.span;
        let Some(variable_type) = &given.semarg_type else {
            diagnostics.push(
                Diagnostic::warning(path_span, "there will be no MRS without `semarg-type`")
                    .help("set it to the type that covers all semantic variables"),
            );
            return None;
        };
        let ignore_case = settings.names_ignore_case;
        let feature =
            |it: &Name| if ignore_case { it.text.to_uppercase().into() } else { it.text.clone() };
        let type_name = |it: &Text| if ignore_case { it.to_lowercase().into() } else { it.clone() };
        let features = |names: &[Name]| names.iter().map(feature).collect::<Vec<Text>>();
        let path_or = |names: &[Name], usual: &str| {
            if names.is_empty() { vec![usual.into()] } else { features(names) }
        };
        let icons = given.icons.then(|| Icons {
            path: path_or(&given.icons_list, "ICONS"),
            left: given.icons_left.as_ref().map_or("IC-LEFT".into(), feature),
            right: given.icons_right.as_ref().map_or("IC-RIGHT".into(), feature),
        });
        let vpm = settings.resources.variable_property_mapping;
        Some(Self {
            path: features(&given.path),
            hook: if given.lacks_hook { Vec::new() } else { path_or(&given.hook_path, "HOOK") },
            relations: path_or(&given.rels_list, "RELS"),
            handle_constraints: path_or(&given.hcons_list, "HCONS"),
            variable_type: type_name(&variable_type.text),
            handle_sort: given.handle_type.as_ref().map_or("h".into(), |it| type_name(&it.text)),
            invent_top: given.invent_ltop,
            top_constraint: given.top_constraint.clone(),
            deleted_roles: features(&given.deleted_roles),
            icons,
            has_spans: settings.tokens.enabled || !given.spans_need_token_mapping,
            has_sem_i: given.has_sem_i,
            vpm: vpm.map(|text| Vpm::read(text, sources, ignore_case, diagnostics)),
            only_typed_variables: given.only_typed_variables,
            sorts_are_type_names: given.sorts_are_type_names,
            top_type: type_name(&settings.builtins.top),
        })
    }

    /// The value of a `PRED` as an MRS has it.
    pub fn as_predicate(&self, atom: Atom) -> Atom {
        if !self.has_sem_i {
            return atom;
        }
        let text = match atom.text.as_str() {
            "predsort" if !atom.is_string => "semi-predicate",
            text => text.strip_suffix("_rel").unwrap_or(text),
        };
        Atom { text: text.into(), is_string: false }
    }

    /// `None` if the sign has nothing at the semantics path.
    pub fn read(&self, sign: &mut impl Sign) -> Option<Mrs> {
        let content = sign.follow(sign.root(), &self.path)?;
        Some(self.reader(sign, true).mrs(content, self.invent_top).mrs)
    }

    /// Like [`Self::read`], but with each variable's node in place of its properties.
    pub fn read_nodes<S: Sign>(&self, sign: &mut S) -> Option<MrsNodes<S::Node>> {
        let content = sign.follow(sign.root(), &self.path)?;
        Some(self.reader(sign, false).mrs(content, self.invent_top))
    }

    /// The predicates of [`Self::read`], which are far quicker to get alone.
    pub fn predicates(&self, sign: &mut impl Sign) -> Vec<Atom> {
        let Some(content) = sign.follow(sign.root(), &self.path) else { return Vec::new() };
        let relations = sign.list(content, &self.relations);
        let mut reader = self.reader(sign, false);
        relations.into_iter().map(|node| reader.predicate(node)).collect()
    }

    /// The partial MRS that is one part of a transfer rule.
    pub fn read_pattern<S: Sign>(&self, sign: &mut S, content: S::Node) -> MrsNodes<S::Node> {
        self.reader(sign, false).mrs(content, false)
    }

    /// A variable's sort, such as `x`.
    pub fn sort<S: Sign>(&self, sign: &mut S, variable: S::Node) -> Text {
        self.reader(sign, false).variable(variable).sort
    }

    /// The name of the grammar's type for the variables of a sort.
    pub fn type_of_sort<'a>(&'a self, sort: &'a str) -> &'a str {
        self.vpm.as_ref().map_or(sort, |vpm| vpm.type_of_sort(sort))
    }

    pub fn has_sem_i(&self) -> bool {
        self.has_sem_i
    }

    fn reader<'a, S: Sign>(&'a self, sign: &'a mut S, with_properties: bool) -> Reader<'a, S> {
        let (known, values) = Default::default();
        Reader { grammar: self, sign, with_properties, known, values }
    }
}

/// An MRS, and the nodes that it was read from.
pub struct MrsNodes<Node> {
    pub mrs: Mrs,
    /// One for each value. An invented handle has none.
    pub values: Vec<Option<Node>>,
    pub relations: Vec<Node>,
}

struct Reader<'a, S: Sign> {
    grammar: &'a Semantics,
    sign: &'a mut S,
    with_properties: bool,
    known: FxHashMap<S::Node, ValueId>,
    values: Vec<Value>,
}

impl<S: Sign> Reader<'_, S> {
    fn mrs(mut self, content: S::Node, invent_top: bool) -> MrsNodes<S::Node> {
        let mut mrs = Mrs::default();
        if let Some(hook) = self.sign.follow(content, &self.grammar.hook) {
            let invented = invent_top.then(|| self.invent_handle());
            let kind = self.grammar.top_constraint.clone();
            // Variables are numbered as they are met. If neither the top nor a constraint uses the
            // hook's label, it is not read here, and gets its number from the first relation that
            // has it.
            let is_used = invented.is_none() || kind.is_some();
            let label = is_used.then(|| self.handle_at(hook, "LTOP")).flatten();
            mrs.top = invented.or(label);
            if let (Some(left), Some(kind), Some(right)) = (invented, kind, label) {
                mrs.handle_constraints.push(Constraint { left, kind, right });
            }
            mrs.index = self.value_at(hook, "INDEX");
            // `XARG` is not printed, but reading it makes the variables' numbers match ACE's.
            self.value_at(hook, "XARG");
        }
        let relations = self.sign.list(content, &self.grammar.relations);
        mrs.relations = relations.iter().map(|&node| self.relation(node)).collect();
        for node in self.sign.list(content, &self.grammar.handle_constraints) {
            mrs.handle_constraints.extend(self.handle_constraint(node));
        }
        if let Some(icons) = &self.grammar.icons {
            let nodes = self.sign.list(content, &icons.path).into_iter();
            mrs.individual_constraints =
                Some(nodes.filter_map(|node| self.individual_constraint(node, icons)).collect());
        }
        let mut values = vec![None; self.values.len()];
        self.known.into_iter().for_each(|(node, id)| values[id] = Some(node));
        MrsNodes { mrs: Mrs { values: self.values, ..mrs }, values, relations }
    }

    fn relation(&mut self, node: S::Node) -> Relation {
        let predicate = self.predicate(node);
        let label = self.handle_at(node, "LBL").unwrap_or_else(|| self.invent_handle());
        let mut roles = self.sign.children(node);
        roles.retain(|(role, _)| {
            !NOT_ROLES.contains(&role.as_str()) && !self.grammar.deleted_roles.contains(role)
        });
        roles.sort_by_cached_key(|(role, _)| (role_rank(role), role.clone()));
        let roles = roles.into_iter().map(|(role, node)| {
            let is_handle = matches!(role.as_str(), "RSTR" | "BODY");
            (role, self.value(node, is_handle))
        });
        let roles = roles.collect();
        let span = self.offset(node, "CFROM").zip(self.offset(node, "CTO"));
        let (from, to) = span.unwrap_or((-1, -1));
        Relation { predicate, from, to, label, roles }
    }

    fn predicate(&mut self, relation: S::Node) -> Atom {
        let Some(node) = self.sign.child(relation, "PRED") else {
            return Atom { text: self.sign.type_name(relation), is_string: false };
        };
        self.grammar.as_predicate(self.atom(node))
    }

    fn offset(&mut self, relation: S::Node, feature: &str) -> Option<i32> {
        let node = self.grammar.has_spans.then(|| self.sign.child(relation, feature))??;
        self.sign.is_string(node).then(|| self.sign.type_name(node))?.parse().ok()
    }

    fn handle_constraint(&mut self, node: S::Node) -> Option<Constraint> {
        let kind = HANDLE_CONSTRAINTS.into_iter().find(|kind| self.sign.is_a(node, kind));
        let (left, right) = (self.handle_at(node, "HARG")?, self.handle_at(node, "LARG")?);
        Some(Constraint { left, kind: kind.unwrap_or("qeq").into(), right })
    }

    fn individual_constraint(&mut self, node: S::Node, icons: &Icons) -> Option<Constraint> {
        let (left, right) = (self.value_at(node, &icons.left)?, self.value_at(node, &icons.right)?);
        Some(Constraint { left, kind: self.sign.type_name(node), right })
    }

    fn value_at(&mut self, node: S::Node, feature: &str) -> Option<ValueId> {
        self.sign.child(node, feature).map(|node| self.value(node, false))
    }

    fn handle_at(&mut self, node: S::Node, feature: &str) -> Option<ValueId> {
        self.sign.child(node, feature).map(|node| self.value(node, true))
    }

    fn invent_handle(&mut self) -> ValueId {
        self.values.push(bare_variable(&self.grammar.handle_sort));
        self.values.len() - 1
    }

    /// `is_handle` says that only a handle can stand where the node does.
    fn value(&mut self, node: S::Node, is_handle: bool) -> ValueId {
        let Semantics { variable_type, handle_sort, top_type, only_typed_variables, .. } =
            self.grammar;
        let id = *self.known.entry(node).or_insert(self.values.len());
        if id == self.values.len() {
            let value = if self.sign.is_string(node) {
                Value::Constant(self.atom(node))
            } else if self.sign.is_a(node, variable_type) {
                Value::Variable(self.variable(node))
            } else if !only_typed_variables && (is_handle || self.sign.type_name(node) == *top_type)
            {
                bare_variable("u")
            } else {
                Value::Constant(self.atom(node))
            };
            self.values.push(value);
        }
        if let Value::Variable(Variable { sort, .. }) = &mut self.values[id]
            && (is_handle && !only_typed_variables && sort == "u")
        {
            sort.clone_from(handle_sort);
        }
        id
    }

    fn atom(&self, node: S::Node) -> Atom {
        Atom { text: self.sign.type_name(node), is_string: self.sign.is_string(node) }
    }

    fn variable(&mut self, node: S::Node) -> Variable {
        let Semantics { vpm, handle_sort, sorts_are_type_names, .. } = self.grammar;
        if let Some(vpm) = vpm {
            if self.with_properties {
                return vpm.map(self.sign, node);
            }
            return Variable { sort: vpm.sort(self.sign, node), properties: Vec::new() };
        }
        let sort = if *sorts_are_type_names {
            self.sign.type_name(node)
        } else {
            let mut sorts = [handle_sort.as_str()].into_iter().chain(SORTS);
            sorts.find(|sort| self.sign.is_a(node, sort)).unwrap_or("u").into()
        };
        let properties = if self.with_properties { self.properties(node) } else { Vec::new() };
        Variable { sort, properties }
    }

    /// The types at the dotted paths to a variable's leaves. An inner node is entered only once.
    fn properties(&mut self, variable: S::Node) -> Vec<(Text, Text)> {
        let mut properties = Vec::new();
        let mut entered = FxHashSet::default();
        let mut pending = vec![(String::new(), variable)];
        while let Some((path, node)) = pending.pop() {
            let children = self.sign.children(node);
            if children.is_empty() && node != variable {
                properties.push((path[1..].into(), self.sign.type_name(node)));
            } else if entered.insert(node) {
                let children = children.into_iter().rev().filter(|(name, _)| name != "INSTLOC");
                pending.extend(children.map(|(name, child)| (format!("{path}.{name}"), child)));
            }
        }
        properties
    }
}

fn bare_variable(sort: &str) -> Value {
    Value::Variable(Variable { sort: sort.into(), properties: Vec::new() })
}

fn role_rank(role: &str) -> usize {
    let is_numbered = role.strip_prefix("ARG").is_some_and(|rest| rest.parse::<u32>().is_ok());
    let role = if is_numbered { "ARG#" } else { role };
    ROLE_ORDER.iter().position(|&known| known == role).unwrap_or(ROLE_ORDER.len())
}
