//! Unifies two edges with each other, or edges with the daughters of a rule.

use indexmap::IndexSet;

use super::{Chart, ChartError, Edge};
use crate::chart::Label;
use crate::grammar::{Names, Rule, RuleId};
use crate::logic::{describe_failure_with, path_text, path_to};
use crate::render::matrix::{Detail, Matrix};
use crate::render::matrix_text::draw_matrix;
use crate::render::style::{Style, counted, indented, one_of};
use crate::source::nearest_names;
use crate::structure::{GraphBuf, Node};
use crate::unify::{Clash, Copier, Restrictor, Unifier};

/// The most unifications that are tried among the alternatives of a rule and its daughters.
const MAX_TRIES: usize = 100_000;
/// The most failures of alternatives that are told.
const MAX_FAILURES: usize = 5;

/// What came of a unification.
pub enum Unification {
    /// `titles` name the roots of the matrix, if it has several.
    Result { matrix: Matrix, titles: Vec<String> },
    /// How each of the first few alternatives fails.
    Failures(Vec<String>),
}

impl Chart<'_, '_, '_> {
    pub fn rule(&self, name: &str) -> Result<&Rule, ChartError> {
        let (rules, settings) = (&self.names.grammar.rules, &self.names.grammar.settings);
        let is_named = |rule: &&Rule| settings.is_same_name(&rule.name, name);
        rules.iter().find(is_named).ok_or_else(|| {
            let advice = match &nearest_names(name, rules.iter().map(|it| it.name.as_str()))[..] {
                [] => String::new(),
                near => format!("; did you mean {}?", one_of(near)),
            };
            ChartError::BadRequest(format!("no rule is named `{name}`{advice}"))
        })
    }

    pub fn unify_edges(&self, left: &Edge, right: &Edge) -> Result<String, ChartError> {
        if let Some(edge) = [left, right].into_iter().find(|edge| edge.literal.is_some()) {
            return Err(ChartError::BadRequest(format!(
                "edge {} is a bare word, with no matrix",
                edge.id
            )));
        }
        let plan = Plan {
            roots: vec![0],
            fillings: vec![(0, right)],
            shown: vec![(0, None)],
            restrictor: Restrictor::NONE,
        };
        Ok(self.draw(&self.attempt(&left.signs, &plan)?))
    }

    pub fn unify_daughters(
        &self,
        rule: &Rule,
        given: &[Option<usize>],
    ) -> Result<String, ChartError> {
        let edges = self.daughters_for(rule, given)?;
        let unification = self.apply(rule, &Vec::from_iter(edges.iter().map(Option::as_ref)))?;
        Ok(self.draw(&unification) + &self.quote_failure(rule, &edges).unwrap_or_default())
    }

    /// The rules that have a daughter for each edge. Lexical rules are only for words.
    pub fn rules_for(&self, edges: &[Edge]) -> Vec<RuleId> {
        let grammar = self.names.grammar;
        let is_word = |edge: &Edge| match edge.best.as_ref().map(|tree| tree.label) {
            Some(Label::Rule(rule)) => grammar.rule(rule).is_lexical,
            label => label.is_some(),
        };
        let fits = |rule: &Rule| {
            rule.arity() == edges.len() && (!rule.is_lexical || edges.iter().all(is_word))
        };
        grammar.rule_ids().filter(|&rule| fits(grammar.rule(rule))).collect()
    }

    /// With the unification comes the number of edges that fit their daughter when tried alone.
    pub fn try_rule(
        &self,
        rule: &Rule,
        edges: &[Edge],
    ) -> Result<(Unification, usize), ChartError> {
        let mut fitting = 0;
        for (position, edge) in edges.iter().enumerate() {
            let mut alone = vec![None; position];
            alone.push(Some(edge));
            fitting += usize::from(matches!(self.apply(rule, &alone)?, Unification::Result { .. }));
        }
        Ok((self.apply(rule, &Vec::from_iter(edges.iter().map(Some)))?, fitting))
    }

    pub fn daughters_for(
        &self,
        rule: &Rule,
        given: &[Option<usize>],
    ) -> Result<Vec<Option<Edge>>, ChartError> {
        if given.len() > rule.arity() {
            let daughters = counted(rule.arity(), "daughter");
            return Err(ChartError::BadRequest(format!("`{}` has {daughters}", rule.name)));
        }
        let edge = |id: &Option<usize>| id.map(|id| self.edge(id)).transpose();
        given.iter().map(edge).collect()
    }

    /// Unifies edges with a rule's first daughters. `None` leaves a daughter open.
    pub fn apply(&self, rule: &Rule, edges: &[Option<&Edge>]) -> Result<Unification, ChartError> {
        let (roots, result) =
            (rule.roots(), if rule.changes.is_empty() { "mother" } else { "changes" });
        let (mut fillings, mut shown) = (Vec::new(), vec![(0, Some(result.to_owned()))]);
        for (position, &root) in roots[1..].iter().enumerate() {
            let (literal, number) = (rule.literal_at(root as usize - 1), position + 1);
            match edges.get(position).copied().flatten() {
                Some(edge) if edge.literal.as_deref() != literal.map(|word| word.as_str()) => {
                    let wanted = literal.map_or("a sign".into(), |it| format!("the word \"{it}\""));
                    let cause =
                        format!("daughter {number} is {wanted}, and edge {} is not", edge.id);
                    return Ok(Unification::Failures(vec![cause]));
                }
                _ if literal.is_some() => {}
                Some(edge) => fillings.push((root, edge)),
                None => shown.push((root, Some(format!("daughter{number}")))),
            }
        }
        let restrictor = &self.names.grammar.layout.exact;
        self.attempt(&rule.alternatives, &Plan { roots, fillings, shown, restrictor })
    }

    /// The first result among the alternatives, or else how each fails.
    fn attempt(
        &self,
        alternatives: &[GraphBuf],
        plan: &Plan<'_>,
    ) -> Result<Unification, ChartError> {
        let mut search = Search {
            names: self.names,
            plan,
            unifier: Unifier::new(&self.names.grammar.signature),
            failures: IndexSet::new(),
            tries: 0,
        };
        let found = alternatives.iter().any(|graph| {
            search.unifier.clear();
            search.unifier.load(graph.graph());
            search.fill(&plan.fillings)
        });
        if search.tries > MAX_TRIES {
            return Err(ChartError::GivenUp("there are too many alternatives to try".into()));
        }
        Ok(if found {
            search.result(self.detail)
        } else {
            Unification::Failures(search.failures.into_iter().take(MAX_FAILURES).collect())
        })
    }

    fn draw(&self, unification: &Unification) -> String {
        let line = |(position, cause)| {
            let heading =
                self.palette.paint(Style::Bad, if position == 0 { "fail" } else { "  or" });
            format!("{heading}: {}\n", self.palette.paint(Style::Plain, cause))
        };
        match unification {
            Unification::Failures(causes) => causes.iter().enumerate().map(line).collect(),
            Unification::Result { matrix, titles } => {
                let matrix = draw_matrix(matrix, titles, self.names, self.palette);
                format!(
                    "{}\n{}",
                    self.palette.paint(Style::Good, "they unify"),
                    indented(&matrix, 2)
                )
            }
        }
    }
}

/// What to unify with the roots of a rule or a sign, which is first on the heap.
struct Plan<'p> {
    /// The mother, and then any daughters from left to right.
    roots: Vec<Node>,
    fillings: Vec<(Node, &'p Edge)>,
    /// The roots of the result, with their titles.
    shown: Vec<(Node, Option<String>)>,
    restrictor: &'p Restrictor,
}

struct Search<'s> {
    names: Names<'s>,
    plan: &'s Plan<'s>,
    unifier: Unifier<'s>,
    failures: IndexSet<String>,
    tries: usize,
}

impl Search<'_> {
    /// If this is true, the result is on the heap.
    fn fill(&mut self, fillings: &[(Node, &Edge)]) -> bool {
        let Some(((root, edge), rest)) = fillings.split_first() else {
            let cycle = self.cycle();
            return cycle.map(|cause| self.failures.insert(cause)).is_none();
        };
        edge.signs.iter().any(|sign| {
            self.tries += 1;
            if self.tries > MAX_TRIES {
                return false;
            }
            let checkpoint = self.unifier.checkpoint();
            let sign = self.unifier.load(sign.graph());
            if self.unifier.unify(*root, sign).is_err() {
                self.failures.insert(self.clash());
            } else if self.fill(rest) {
                return true;
            }
            self.unifier.rollback(checkpoint);
            false
        })
    }

    fn cycle(&self) -> Option<String> {
        let (grammar, roots) = (self.names.grammar, &self.plan.roots);
        let whole = Some(0..roots.len() as Node).filter(|_| grammar.settings.cycles_fail)?;
        let node = Copier::default().find_cycle(&self.unifier, whole)?;
        let path = path_to(self.unifier.heap(), roots, node).map(|(_, path)| path);
        let path = path.filter(|path| !path.is_empty());
        let at = path.map(|path| format!(" at {}", path_text(&grammar.signature, &path)));
        Some(format!("a value would contain itself{}", at.unwrap_or_default()))
    }

    fn clash(&self) -> String {
        let names = self.names;
        let cause = describe_failure_with(&self.unifier, &self.plan.roots, &|it| names.string(it));
        match self.unifier.clashes().last() {
            Some(&Clash::Negation { origin }) => {
                let text = Vec::from_iter(names.grammar.sources.text(origin).split_whitespace());
                let place = names.place(origin).unwrap_or_default();
                format!("{cause}: `{}` at {place}", text.join(" "))
            }
            _ => cause,
        }
    }

    fn result(&self, detail: Detail) -> Unification {
        let Plan { shown, restrictor, .. } = self.plan;
        let roots: Vec<_> = shown.iter().map(|&(root, _)| root).collect();
        let titles: Vec<_> = shown.iter().filter_map(|(_, title)| title.clone()).collect();
        let mut copier = Copier::default();
        let graph = copier.copy(&self.unifier, &roots, restrictor);
        let matrix =
            Matrix::new(self.names, graph, &Vec::from_iter(0..roots.len() as Node), detail);
        Unification::Result { matrix, titles }
    }
}
