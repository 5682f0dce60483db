//! Finds a treebank's tree among a sentence's readings, or says why it is not there.

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::nearest::{nearest, word_count};
use super::routes::{Pattern, comparable, routes};
use super::{Choice, Chosen, Item, choices};
use crate::base::with_deep_stack;
use crate::chart::choose::ExactForest;
use crate::chart::hypergraph::{Hypergraph, Route};
use crate::chart::share::SharedMemory;
use crate::chart::{Context, Forest, Pipeline, Unpacker};
use crate::explain::Stored;
use crate::grammar::{Budget, Limit};
use crate::lexical::tokenise;

/// The most readings of one sentence that can all count as right.
pub const MAX_RIGHT_READINGS: usize = 32;

/// A forest of restricted signs holds some trees that are no readings. It is unified again to be rid
/// of them only up to this size, and for this many steps. Beyond that it is taken as it is.
const MAX_EDGES_TO_REFINE: usize = 3_000;
const MAX_REFINING_STEPS: usize = 10_000;

/// A stale tree of more words than this is not worth parsing for, as the parse is slow and the
/// brackets seldom all survive.
const MAX_WORDS_TO_SALVAGE: usize = 20;

/// Why a sentence of a treebank cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reason {
    /// The treebank has no tree for it.
    NoTree,
    /// Its tree has an entry that the grammar lacks.
    MissingEntry,
    /// Its tree has a rule that the grammar lacks.
    MissingRule,
    /// It has a word that the grammar does not know.
    UnknownWord,
    /// It has no reading.
    NoParse,
    /// It has readings, but none is its tree or agrees with its choices.
    NotAReading,
    /// Its choices leave too many readings.
    Undecided,
    /// Parsing it met a limit.
    Limit,
}

#[derive(Clone, Debug)]
pub struct Skip {
    pub reason: Reason,
    /// The name that is missing, the limit that was met, and so on. It may be empty.
    pub detail: String,
    is_out_of_memory: bool,
}

impl Skip {
    pub(super) fn new(reason: Reason, detail: impl Into<String>) -> Self {
        Self { reason, detail: detail.into(), is_out_of_memory: false }
    }
}

impl From<Limit> for Skip {
    fn from(limit: Limit) -> Self {
        let is_out_of_memory = matches!(limit, Limit::Memory(_));
        Self { reason: Reason::Limit, detail: limit.to_string(), is_out_of_memory }
    }
}

/// A sentence's readings, and which of them are right.
pub struct Gold<'s, 'a, 'g> {
    pub context: Context<'a, 'g>,
    /// As the parser has filled it.
    pub forest: &'s Forest<'a>,
    pub budget: &'s Budget,
    pub graph: Hypergraph,
    /// The right trees in `graph`, sorted. There is at least one.
    pub routes: Vec<Route>,
    /// Why the treebank's own tree is not among them, if they are only the nearest to it.
    pub staleness: Option<Skip>,
}

impl Gold<'_, '_, '_> {
    pub fn is_ambiguous(&self) -> bool {
        self.graph.tree_count() > self.routes.len() as f64
    }
}

pub struct GoldFinder<'p, 'g> {
    parser: &'p Pipeline<'g>,
    memory: SharedMemory,
    /// Those of the grammar's rules and entries, as [`comparable`] spells them.
    names: FxHashSet<String>,
    /// Whether the readings with a stale tree's brackets may stand in for it.
    salvages: bool,
}

impl<'p, 'g> GoldFinder<'p, 'g> {
    pub fn new(parser: &'p Pipeline<'g>, salvages: bool) -> Self {
        let rules = parser.grammar.rules.iter().map(|rule| &rule.name);
        let names = rules.chain(parser.grammar.lexicon.iter().map(|(_, entry)| &entry.name));
        let names = names.map(|name| comparable(name).collect()).collect();
        Self { parser, memory: SharedMemory::new(&parser.options), names, salvages }
    }

    /// Parses a sentence on this thread, and calls `work` if its tree is among the readings.
    pub fn with_gold<T>(
        &self,
        item: &Item,
        work: impl Fn(&Gold<'_, '_, '_>) -> Result<T, Limit>,
    ) -> Result<T, Skip> {
        let (mut missing, mut salvages) = (None, false);
        if let Chosen::Derivations(trees) = &item.chosen {
            let first = trees.first().ok_or_else(|| Skip::new(Reason::NoTree, ""))?;
            salvages = self.salvages && word_count(first) <= MAX_WORDS_TO_SALVAGE;
            // Most trees that have gone stale can be told without parsing.
            if trees.iter().all(|tree| self.missing_name(tree).is_some()) {
                missing = self.missing_name(first);
            }
        }
        if !salvages && let Some(skip) = missing {
            return Err(skip);
        }
        let parse = |bytes| {
            let mut parser = self.parser.clone();
            parser.options.max_memory = bytes;
            let staleness = || missing.clone().unwrap_or(Skip::new(Reason::NotAReading, ""));
            with_deep_stack(|| parse(&parser, item, salvages.then(staleness), &work))
        };
        let is_out_of_memory =
            |it: &Result<T, Skip>| it.as_ref().is_err_and(|it| it.is_out_of_memory);
        self.memory.run(false, parse, is_out_of_memory).map_err(|skip| missing.unwrap_or(skip))
    }

    fn missing_name(&self, tree: &Stored) -> Option<Skip> {
        let mut pending = vec![tree];
        while let Some(node) = pending.pop() {
            let Stored::Named(name, children) = node else { continue };
            if !self.names.contains(&String::from_iter(comparable(name))) {
                let is_entry = matches!(children[..], [Stored::Terminal(_), ..]);
                let reason = if is_entry { Reason::MissingEntry } else { Reason::MissingRule };
                return Some(Skip::new(reason, format!("`{name}`")));
            }
            pending.extend(children.iter().rev());
        }
        None
    }
}

/// With a `staleness`, a stale tree is salvaged if it can be, and that is given as its fault.
fn parse<T>(
    parser: &Pipeline<'_>,
    item: &Item,
    staleness: Option<Skip>,
    work: &impl Fn(&Gold<'_, '_, '_>) -> Result<T, Limit>,
) -> Result<T, Skip> {
    let cache = parser.word_cache();
    let lattice = parser.lattice(&cache, tokenise(parser.grammar, &item.sentence)?)?;
    if let Some(&token) = lattice.unknown_tokens().first() {
        return Err(Skip::new(Reason::UnknownWord, format!("`{}`", lattice.tokens[token].form)));
    }
    parser.with_forest(&lattice, false, &mut parser.budget(), |context, forest, budget| {
        let found = match &item.chosen {
            _ if forest.roots.is_empty() => Err(Skip::new(Reason::NoParse, "")),
            Chosen::Derivations(trees) => {
                by_derivations(context, forest, budget, trees, staleness.is_some())
            }
            Chosen::Choices(choices) => by_choices(context, forest, budget, choices),
        };
        Ok(found.and_then(|Found { graph, mut routes, is_salvaged }| {
            routes.sort_unstable();
            routes.dedup();
            match routes.len() {
                0 if graph.tree_count() == 0.0 => Err(Skip::new(Reason::NoParse, "")),
                0 => Err(Skip::new(Reason::NotAReading, "")),
                1..=MAX_RIGHT_READINGS => Ok(work(&Gold {
                    context,
                    forest,
                    budget,
                    graph,
                    routes,
                    staleness: staleness.filter(|_| is_salvaged),
                })?),
                _ if is_salvaged => Err(Skip::new(Reason::NotAReading, "")),
                _ => Err(undecided()),
            }
        }))
    })?
}

fn undecided() -> Skip {
    Skip::new(Reason::Undecided, format!("more than {MAX_RIGHT_READINGS} are left"))
}

/// The right trees of a graph.
struct Found {
    graph: Hypergraph,
    routes: Vec<Route>,
    is_salvaged: bool,
}

fn by_derivations<'a>(
    context: Context<'a, '_>,
    forest: &Forest<'a>,
    budget: &Budget,
    trees: &[Stored],
    salvages: bool,
) -> Result<Found, Skip> {
    let grammar = context.workers.grammar;
    let search = |forest: &Forest<'a>| {
        let graph = Hypergraph::new(grammar, context.lattice, forest);
        let exact = trees.iter().flat_map(|tree| routes(grammar, &graph, Pattern::Stored(tree)));
        let routes = Vec::from_iter(exact);
        if routes.is_empty() && salvages {
            let routes = nearest(grammar, &graph, &trees[0]);
            return Found { graph, routes, is_salvaged: true };
        }
        Found { graph, routes, is_salvaged: false }
    };
    let mut found = search(forest);
    if !found.routes.is_empty() && found.graph.edges.len() <= MAX_EDGES_TO_REFINE {
        match ExactForest::new(context, forest, &budget.with_edges_left(MAX_REFINING_STEPS)) {
            Ok(exact) => return Ok(search(&exact.forest)),
            Err(Limit::Edges(_) | Limit::Readings) => {}
            Err(limit) => return Err(limit.into()),
        }
    }
    for route in std::mem::take(&mut found.routes) {
        if found.graph.is_reading(context, forest, budget, &route)? {
            found.routes.push(route);
        }
    }
    Ok(found)
}

fn by_choices<'a>(
    context: Context<'a, '_>,
    forest: &Forest<'a>,
    budget: &Budget,
    choices: &[Choice],
) -> Result<Found, Skip> {
    let grammar = context.workers.grammar;
    let whole = ExactForest::new(context, forest, budget)?;
    let graph = Hypergraph::new(grammar, context.lattice, &whole.forest);
    if whole.forest.roots.is_empty() {
        return Err(Skip::new(Reason::NoParse, ""));
    }
    let left = choices::narrow(grammar, &whole, choices)?;
    let trees = context.workers.with(|worker| {
        let mut unpacker = Unpacker::new(&left.forest, context.lattice, worker, budget.clone());
        let trees = std::iter::from_fn(|| unpacker.next_tree().transpose());
        trees.take(MAX_RIGHT_READINGS + 1).collect::<Result<Vec<_>, _>>()
    })?;
    if trees.len() > MAX_RIGHT_READINGS {
        return Err(undecided());
    }
    let found =
        trees.iter().flat_map(|tree| routes(grammar, &graph, Pattern::Tree(tree))).collect();
    Ok(Found { graph, routes: found, is_salvaged: false })
}
