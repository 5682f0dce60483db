//! Applies rules to signs, with the scratch memory of one thread.
//!
//! A sign is a list of alternatives, nearly always one. Keeping them together in one edge is what
//! makes a derivation count once, however many of its words' and rules' alternatives succeed.

use smallvec::SmallVec;

use super::second_check::{Daughter, SecondCheck};
use super::{Budget, Compiled, Limit, Rule, Vector};
use crate::logic::MAX_ALTERNATIVES;
use crate::structure::{Cell, Graph, GraphBuf, Node};
use crate::unify::distinct_alternatives;
use crate::unify::{Checkpoint, Copier, RestrictedConstraints, Restrictor, Subsumer, Unifier};

pub type Signs<'a> = SmallVec<[Graph<'a>; 1]>;

pub fn signs_of(graphs: &[GraphBuf]) -> Signs<'_> {
    graphs.iter().map(GraphBuf::graph).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// Building the forest. Under a packing restrictor, it may accept what full signs would not.
    Chart,
    Exact,
}

/// One alternative of a rule on the heap, with the daughters found so far.
#[derive(Clone, Copy)]
pub struct Application {
    pub alternative: usize,
    pub mother: Node,
    /// The daughter to find next, and the end of the roots.
    pub next: Node,
    end: Node,
}

pub struct Worker<'g> {
    pub grammar: &'g Compiled,
    pub unifier: Unifier<'g>,
    pub copier: Copier,
    pub subsumer: Subsumer,
    /// What edges leave out in [`Pass::Chart`], and the type constraints that go with that.
    pub packing: Option<(&'g RestrictedConstraints, &'g Restrictor)>,
    /// The limits of the sentence whose words are being found.
    pub lexical_budget: Budget,
    applications: Vec<Application>,
    prepared: Checkpoint,
    second_check: SecondCheck,
    /// The daughter that the prepared rule needs next, if the second check knows it.
    needed: Option<Daughter>,
    /// The first `result_count` are the results; the rest are spare buffers.
    results: Vec<Vec<Cell>>,
    result_count: usize,
    has_too_many_alternatives: bool,
}

impl<'g> Worker<'g> {
    pub fn new(grammar: &'g Compiled) -> Self {
        let layout = &grammar.layout;
        Self {
            grammar,
            packing: layout.packing.as_ref().map(|it| (&layout.restricted_constraints, it)),
            unifier: Unifier::new(&grammar.signature),
            copier: Copier::default(),
            subsumer: Subsumer::default(),
            lexical_budget: Budget::unlimited(),
            applications: Vec::new(),
            prepared: Checkpoint::default(),
            second_check: SecondCheck::default(),
            needed: None,
            results: Vec::new(),
            result_count: 0,
            has_too_many_alternatives: false,
        }
    }

    /// Whether any unification since the last call was cut short rather than decided.
    pub fn check(&mut self) -> Result<(), Limit> {
        match (
            std::mem::take(&mut self.unifier.has_overflowed),
            std::mem::take(&mut self.has_too_many_alternatives),
        ) {
            (true, _) => Err(Limit::Structure),
            (_, true) => Err(Limit::Alternatives),
            _ => Ok(()),
        }
    }

    /// Whether [`Self::check`] would fail.
    pub fn is_cut_short(&self) -> bool {
        self.unifier.has_overflowed || self.has_too_many_alternatives
    }

    /// Puts a rule on the heap, with its key daughter if one is given, to try any number of next
    /// daughters against. False if the key does not fit.
    pub fn prepare_rule(&mut self, rule: &Rule, key: Option<&[Graph<'_>]>, pass: Pass) -> bool {
        let alternatives =
            if pass == Pass::Chart { rule.chart_alternatives() } else { &rule.alternatives };
        let roots = rule.arity() as Node + 1;
        let (types, first) = (&self.grammar.signature.types, Daughter::of(rule, 0));
        let Some(key) = key else {
            self.prepare_partial(&signs_of(alternatives), roots, pass);
            self.needed = Some(first);
            return true;
        };
        self.start(pass);
        self.needed = Some(Daughter::of(rule, 1));
        for (alternative, graph) in alternatives.iter().enumerate() {
            for &sign in key {
                if !self.second_check.passes(types, first, (graph.graph(), 1), sign) {
                    continue;
                }
                let mother = self.unifier.heap().0.len() as Node;
                let fill_key = |unifier: &mut Unifier<'_>| {
                    unifier.load(graph.graph());
                    let sign = unifier.load(sign);
                    unifier.unify(mother + 1, sign)
                };
                if self.unifier.attempt(fill_key) {
                    self.applications.push(Application {
                        alternative,
                        mother,
                        next: mother + 2,
                        end: mother + roots,
                    });
                } else {
                    self.second_check.learn(types, first, (graph.graph(), 1), sign);
                }
            }
        }
        self.prepared = self.unifier.checkpoint();
        !self.applications.is_empty()
    }

    /// Puts on the heap an earlier result that still has daughters among its `roots`.
    pub fn prepare_partial(&mut self, alternatives: &[Graph<'_>], roots: Node, pass: Pass) -> bool {
        self.start(pass);
        for (alternative, &graph) in alternatives.iter().enumerate() {
            let mother = self.unifier.load(graph);
            self.applications.push(Application {
                alternative,
                mother,
                next: mother + 1,
                end: mother + roots,
            });
        }
        self.prepared = self.unifier.checkpoint();
        true
    }

    fn start(&mut self, pass: Pass) {
        self.applications.clear();
        self.needed = None;
        self.unifier.clear();
        self.unifier.restricted = self.packing.filter(|_| pass == Pass::Chart);
    }

    /// The daughter that the prepared rule needs next, in each of its alternatives.
    pub fn next_daughter(&self) -> impl Iterator<Item = (Graph<'_>, Node)> {
        self.applications.iter().map(|application| (self.unifier.heap(), application.next))
    }

    /// The quick-check vector of the daughter that the prepared rule needs next.
    pub fn next_daughter_vector(&self) -> Vector {
        self.grammar.quick_check.vector(&self.grammar.signature, self.next_daughter())
    }

    /// Gives the prepared rule its next daughter; none for a gap. True if there are [`Self::results`].
    pub fn extend(&mut self, daughter: Option<&[Graph<'_>]>, pass: Pass) -> bool {
        self.extend_and_edit(daughter, pass, |_, _| {})
    }

    /// The same, with `edit` free to change each result before it is copied.
    pub fn extend_and_edit(
        &mut self,
        daughter: Option<&[Graph<'_>]>,
        pass: Pass,
        edit: impl Fn(&mut Unifier<'g>, Application),
    ) -> bool {
        let packing = self.packing.filter(|_| pass == Pass::Chart);
        let is_exact = packing.is_none();
        let restrictor = packing.map_or(&self.grammar.layout.exact, |(_, restrictor)| restrictor);
        let mut root_count = 1;
        self.result_count = 0;
        self.for_each_extension(daughter, |worker, application| {
            edit(&mut worker.unifier, application);
            let roots: SmallVec<[Node; 4]> = [application.mother]
                .into_iter()
                .chain(application.next + 1..application.end)
                .collect();
            root_count = roots.len() as u32;
            let Self { unifier, copier, .. } = worker;
            copier.copy(unifier, &roots, restrictor);
            let fails = worker.grammar.settings.cycles_fail
                && if is_exact {
                    copier.has_cycle_after_copy(unifier, application.mother..application.end)
                } else {
                    copier.is_cyclic()
                };
            if !fails {
                worker.keep_copy();
            }
            worker.has_too_many_alternatives
        });
        if self.result_count > 1 {
            let mut results: Vec<_> = self.results.drain(..self.result_count).collect();
            distinct_alternatives(
                &self.grammar.signature.types,
                &mut results,
                root_count,
                |cells| Graph(cells),
            );
            (self.result_count, self.results) = (results.len(), results);
        }
        self.result_count > 0
    }

    /// Whether the prepared rule with this last daughter makes a sentence. Nothing is copied.
    pub fn extends_to_root(&mut self, daughter: Option<&[Graph<'_>]>, root: Option<usize>) -> bool {
        self.for_each_extension(daughter, |worker, application| {
            worker.fits_a_root(application.mother, application.mother..application.end, root)
        })
    }

    /// Calls `visit` on each way in which the prepared rule unifies with the daughter. Stops and
    /// returns true as soon as `visit` does.
    #[inline]
    fn for_each_extension(
        &mut self,
        daughter: Option<&[Graph<'_>]>,
        mut visit: impl FnMut(&mut Self, Application) -> bool,
    ) -> bool {
        for index in 0..self.applications.len() {
            let application = self.applications[index];
            for alternative in 0..daughter.map_or(1, <[_]>::len) {
                let fits = daughter.is_none_or(|it| self.fill(application.next, it[alternative]));
                let is_done = fits && visit(self, application);
                self.unifier.rollback(self.prepared);
                if is_done {
                    return true;
                }
            }
        }
        false
    }

    /// Unifies a sign with the daughter that the prepared rule needs.
    fn fill(&mut self, daughter: Node, sign: Graph<'_>) -> bool {
        let Self { unifier, second_check, needed, .. } = self;
        let types = &unifier.signature.types;
        if needed
            .is_some_and(|it| !second_check.passes(types, it, (unifier.heap(), daughter), sign))
        {
            return false;
        }
        let root = unifier.load(sign);
        let fits = unifier.unify(daughter, root).is_ok();
        if let Some(needed) = needed.filter(|_| !fits) {
            unifier.rollback(self.prepared);
            second_check.learn(types, needed, (unifier.heap(), daughter), sign);
        }
        fits
    }

    fn keep_copy(&mut self) {
        if self.results.len() == self.result_count {
            self.results.push(Vec::new());
        }
        self.copier.swap_cells(&mut self.results[self.result_count]);
        self.result_count += 1;
        self.has_too_many_alternatives |= self.result_count > MAX_ALTERNATIVES;
    }

    /// The mother, followed as roots by the daughters still to be found.
    pub fn results(&self) -> Signs<'_> {
        self.results[..self.result_count].iter().map(|cells| Graph(cells)).collect()
    }

    pub fn results_and_subsumer(&mut self) -> (Signs<'_>, &mut Subsumer) {
        (
            self.results[..self.result_count].iter().map(|cells| Graph(cells)).collect(),
            &mut self.subsumer,
        )
    }

    fn fails_on_cycle(&mut self, roots: std::ops::Range<Node>) -> bool {
        self.grammar.settings.cycles_fail && self.copier.find_cycle(&self.unifier, roots).is_some()
    }

    /// The first of a sign's alternatives that some root accepts; see [`Compiled::roots`].
    pub fn accepted(&mut self, signs: &[Graph<'_>], root: Option<usize>) -> Option<usize> {
        signs.iter().position(|&sign| {
            self.unifier.clear();
            let sign = self.unifier.load(sign);
            self.fits_a_root(sign, sign..sign + 1, root)
        })
    }

    fn fits_a_root(
        &mut self,
        sign: Node,
        whole: std::ops::Range<Node>,
        chosen: Option<usize>,
    ) -> bool {
        let checkpoint = self.unifier.checkpoint();
        self.grammar.roots(chosen).flat_map(|(_, root)| &root.alternatives).any(|root| {
            self.unifier.rollback(checkpoint);
            let root = self.unifier.load(root.graph());
            self.unifier.unify(sign, root).is_ok() && !self.fails_on_cycle(whole.clone())
        })
    }

    /// A sign as the forest holds it.
    pub fn restricted(&mut self, sign: Graph<'_>) -> GraphBuf {
        self.unifier.clear();
        let root = self.unifier.load(sign);
        self.copier.copy(&self.unifier, &[root], self.grammar.layout.chart_restrictor()).to_buf()
    }
}
