//! The edges of one sentence, numbered by width and then from left to right.

mod overview;
mod unify;

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use unicode_width::UnicodeWidthStr;

pub use self::overview::{ChartCell, ChartEdge};
pub use self::unify::Unification;
use crate::chart::labels::{LabelledTree, Labeller};
use crate::chart::{Context, Derivation, Forest, ItemId, ItemKind, Pipeline, Tree, Unpacker};
use crate::explain::report::{Violation, phrase};
use crate::explain::{ExplainCache, words};
use crate::grammar::Budget;
use crate::grammar::Names;
use crate::grammar::token::Token;
use crate::grammar::{Limit, Rule};
use crate::lexical::{Origin, WordCache};
use crate::render::explanation::source::Evidence;
use crate::render::matrix::Detail;
use crate::render::matrix_text::draw_signs;
use crate::render::style::{Palette, Style, counted, grouped, indented};
use crate::render::tree_text::draw_tree;
use crate::structure::GraphBuf;

/// A chart with more edges is listed a span at a time.
const MAX_LISTED: usize = 150;
/// The most ways to make an edge that are listed, and the most trees that are drawn.
const MAX_WAYS: usize = 20;
const MAX_TREES: usize = 3;

type Span = (usize, usize);

pub struct Chart<'c, 'a, 'g> {
    context: Context<'a, 'g>,
    forest: &'c Forest<'a>,
    budget: Budget,
    /// An edge's id is its position here, counted from one.
    edges: IndexMap<ItemId, Span>,
    words: Vec<String>,
    labeller: Labeller<'g>,
    /// It holds the strings of the sentence's signs.
    pub cache: &'c Arc<WordCache>,
    pub names: Names<'c>,
    pub palette: Palette,
    pub detail: Detail,
    /// The columns that a tree may take.
    width: usize,
}

/// One edge, unpacked.
pub struct Edge {
    pub id: usize,
    /// Those of its best derivation; none for a literal.
    pub signs: Vec<GraphBuf>,
    /// The word, if it is one that a rule names among its daughters.
    pub literal: Option<String>,
    /// Its best derivation.
    pub best: Option<Arc<Tree>>,
    trees: Vec<LabelledTree>,
}

/// Why a chart cannot show what was asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ChartError {
    /// No edge has this number.
    #[error("there is no edge {id}; the chart has {}", counted(.edges, "edge"))]
    #[non_exhaustive]
    NoSuchEdge {
        /// As it was given.
        id: usize,
        /// How many edges there are.
        edges: usize,
    },
    /// The span, the rule or its daughters do not fit; the text says why.
    #[error("{0}")]
    BadRequest(String),
    /// A limit was met; the text says which.
    #[error("{0}")]
    GivenUp(String),
}

fn given_up(limit: Limit) -> ChartError {
    ChartError::GivenUp(format!("the sentence was given up: {limit}"))
}

impl Chart<'_, '_, '_> {
    pub fn with<T>(
        parser: &Pipeline<'_>,
        tokens: Result<Vec<Token>, Limit>,
        palette: Palette,
        detail: Detail,
        width: usize,
        read: impl FnOnce(&Chart<'_, '_, '_>) -> Result<T, ChartError>,
    ) -> Result<T, ChartError> {
        let cache = parser.word_cache();
        let lattice = tokens.and_then(|tokens| parser.lattice(&cache, tokens));
        let (lattice, grammar) = (lattice.map_err(given_up)?, parser.workers.grammar);
        let (is_parallel, mut budget) = (rayon::current_num_threads() > 1, parser.budget());
        let read =
            parser.with_forest(&lattice, is_parallel, &mut budget, |context, forest, budget| {
                Ok(read(&Chart {
                    context,
                    forest,
                    budget: budget.clone(),
                    edges: edges(forest),
                    words: words(&lattice),
                    labeller: Labeller::new(grammar),
                    cache: &cache,
                    names: Names { grammar, local: Some(&cache.strings) },
                    palette,
                    detail,
                    width,
                }))
            });
        read.map_err(given_up)?
    }

    pub fn list(&self, span: Option<Range<usize>>) -> Result<String, ChartError> {
        let wanted = span.map(|span| (span.start, span.end));
        if wanted.is_some_and(|(_, end)| end > self.words.len()) {
            return Err(ChartError::BadRequest(format!(
                "the last position is {}",
                self.words.len()
            )));
        }
        let edges = self.edges.iter().zip(1..).map(|((_, &span), id)| (id, span));
        let edges: Vec<_> = edges.filter(|edge| wanted.is_none_or(|it| it == edge.1)).collect();
        let is_summary = wanted.is_none() && edges.len() > MAX_LISTED;
        let mut text = String::new();
        for cell in edges.chunk_by(|a, b| a.1 == b.1) {
            text += &self.place(cell[0].1);
            if is_summary {
                text += &format!("  {}\n", counted(cell.len(), "edge"));
            } else {
                text += &format!("\n{}", self.rows(cell.iter().map(|&(id, _)| id)));
            }
        }
        let hint = if is_summary { "; `:chart I:J` lists those of one span" } else { "" };
        Ok(format!("{text}{}{hint}\n", counted(edges.len(), "edge")))
    }

    pub fn show(&self, id: usize) -> Result<String, ChartError> {
        let edge = self.edge(id)?;
        let (item, span) = self.entry(edge.id);
        let heading = self.palette.paint(Style::Strong, format!("edge {}", edge.id));
        let mut ways = self.ways(item);
        if ways.len() > MAX_WAYS {
            ways.splice(MAX_WAYS.., ["…".into()]);
        }
        let ways = ways.iter().map(|way| self.palette.paint(Style::Plain, way) + "\n");
        let mut parts = vec![String::from_iter(ways)];
        let width = self.width.saturating_sub(2);
        parts
            .extend(edge.trees.iter().take(MAX_TREES).map(|it| draw_tree(it, width, self.palette)));
        match edge.trees.len() {
            0 if edge.literal.is_none() => {
                parts.push("Each derivation fails on a feature that packing leaves out.\n".into());
            }
            count if count > MAX_TREES => parts.push("It has more derivations.\n".into()),
            _ => {}
        }
        let matrices = || draw_signs(&edge.signs, self.detail, self.names, self.palette);
        parts.extend((!edge.signs.is_empty()).then(matrices));
        Ok(format!("{heading}  {}\n{}", self.place(span), indented(&parts.join("\n"), 2)))
    }

    pub fn edge(&self, id: usize) -> Result<Edge, ChartError> {
        if !(1..=self.edges.len()).contains(&id) {
            return Err(ChartError::NoSuchEdge { id, edges: self.edges.len() });
        }
        let (item, (start, _)) = self.entry(id);
        if let Derivation::Literal(literal) = self.forest[item].derivations[0] {
            let literal = Some(self.context.lattice.literals[literal as usize].1.to_string());
            return Ok(Edge { id, signs: Vec::new(), literal, best: None, trees: Vec::new() });
        }
        let Context { workers, lattice, .. } = self.context;
        let trees: Result<Vec<_>, Limit> = workers.with(|worker| {
            let mut trees = Unpacker::of_items(
                self.forest,
                lattice,
                worker,
                self.budget.clone(),
                &[item],
                start,
            );
            std::iter::from_fn(|| trees.next_tree().transpose()).take(MAX_TREES + 1).collect()
        });
        let trees = trees.map_err(given_up)?;
        let packed = || self.forest[item].signs.iter().map(|sign| sign.to_buf()).collect();
        let signs = trees.first().map_or_else(packed, |tree| tree.signs.to_vec());
        let best = trees.first().cloned();
        let trees = trees.iter().map(|tree| self.labeller.tree(self.names, &lattice.tokens, tree));
        Ok(Edge { id, signs, literal: None, best, trees: trees.collect() })
    }

    pub fn tokens(&self) -> &[Token] {
        &self.context.lattice.tokens
    }

    /// What keeps a rule from taking these edges, if any statement does.
    pub fn violation(
        &self,
        cache: &ExplainCache,
        rule: &Rule,
        edges: &[Option<Edge>],
    ) -> Option<Violation> {
        let grammar = self.names.grammar;
        let id = grammar.rule_ids().find(|&id| std::ptr::eq(grammar.rule(id), rule))?;
        let best = |at: usize| edges.get(at)?.as_ref()?.best.clone();
        let daughters = Vec::from_iter((0..rule.arity()).map(best));
        cache.failure_of_rule(self.context, self.forest, id, &daughters)
    }

    /// The same as quoted lines of the grammar.
    fn quote_failure(&self, rule: &Rule, edges: &[Option<Edge>]) -> Option<String> {
        let (grammar, violation) =
            (self.names.grammar, self.violation(&ExplainCache::default(), rule, edges)?);
        let lines =
            Evidence::new(&violation, &grammar.sources, &self.words, true).lines(self.palette);
        Some(lines.iter().map(|line| format!("  {}\n", line.trim_end())).collect())
    }

    fn entry(&self, id: usize) -> (ItemId, Span) {
        let (&item, &span) =
            self.edges.get_index(id - 1).expect("ids are checked as they are read");
        (item, span)
    }

    fn place(&self, (start, end): Span) -> String {
        if start == end {
            return self.palette.paint(Style::Strong, "gaps, at every position");
        }
        let words = format!("\"{}\"", phrase(&self.words, start, end));
        let span = self.palette.paint(Style::Strong, format!("{start}:{end}"));
        format!("{span} {}", self.palette.paint(Style::Word, words))
    }

    fn rows(&self, ids: impl Iterator<Item = usize>) -> String {
        let rows: Vec<_> = ids.map(|id| (id, self.label(id).unwrap_or_default())).collect();
        let width = rows.iter().map(|(_, label)| label.width()).max().unwrap_or(0);
        let paint = |style, text: &str| self.palette.paint(style, text);
        let row = |(id, label): &(usize, String)| {
            let (item, _) = self.entry(*id);
            let ways = self.ways(item);
            let padding = " ".repeat(width - label.width() + 2 * usize::from(width > 0));
            let mut row = format!("{id:>5}  {}{padding}", paint(Style::Label, label));
            row += &paint(Style::Plain, &ways[0]);
            if ways.len() > 1 {
                let more =
                    if ways.len() > MAX_WAYS { "many".into() } else { grouped(ways.len() - 1) };
                row += &paint(Style::Faint, &format!("  and {more} more"));
            }
            if self.forest.roots.contains(&item) {
                row += &paint(Style::Good, "  fits a root");
            }
            row + "\n"
        };
        rows.iter().map(row).collect()
    }

    /// Each way to make an item, up to one more than are listed: `rule(3, 7)` or `rule(entry)`.
    fn ways(&self, item: ItemId) -> Vec<String> {
        let (grammar, lattice) = (self.names.grammar, self.context.lattice);
        let ways = self.forest[item].derivations.iter().flat_map(|&derivation| match derivation {
            Derivation::Literal(at) => vec![format!("\"{}\"", lattice.literals[at as usize].1)],
            Derivation::Word(at) => {
                let history = lattice.words[at as usize].sign.lexeme.history();
                let names = Vec::from_iter(history.map(|lexeme| match lexeme.origin {
                    Origin::Rule(rule, _) => grammar.rule(rule).name.as_str(),
                    Origin::Entry(entry) => grammar.lexicon[entry].name.as_str(),
                }));
                vec![names.join("(") + &")".repeat(names.len() - 1)]
            }
            Derivation::Rule { rule, .. } => {
                let lists = self.daughters(derivation).into_iter();
                lists.map(|found| self.application(grammar.rule(rule), &found)).collect()
            }
        });
        ways.take(MAX_WAYS + 1).collect()
    }

    /// The lists of daughters that a derivation packs, each in the order that they were found.
    fn daughters(&self, derivation: Derivation) -> Vec<Vec<ItemId>> {
        let Derivation::Rule { before, last, .. } = derivation else { return Vec::new() };
        let mut lists = match before.map(|before| &self.forest[before]) {
            Some(partial) if matches!(partial.kind, ItemKind::Partial(_)) => {
                let lists = partial.derivations.iter().flat_map(|&it| self.daughters(it));
                lists.take(MAX_WAYS + 1).collect()
            }
            _ => vec![Vec::from_iter(before)],
        };
        lists.iter_mut().for_each(|list| list.extend(last));
        lists
    }

    fn application(&self, rule: &Rule, found: &[ItemId]) -> String {
        let mut daughters: Vec<_> = rule.order.iter().zip(found).collect();
        daughters.sort_unstable();
        let id = |item| self.edges.get_index_of(item).map_or("?".into(), |at| (at + 1).to_string());
        let ids: Vec<_> = daughters.into_iter().map(|(_, item)| id(item)).collect();
        format!("{}({})", rule.name, ids.join(", "))
    }
}

fn edges(forest: &Forest<'_>) -> IndexMap<ItemId, Span> {
    let length = forest.length;
    let spans = (1..=length).flat_map(|width| (width..=length).map(move |end| (end - width, end)));
    let items = [(0, 0)].into_iter().chain(spans).flat_map(|(start, end)| {
        let items = forest.items(start, end);
        let whole = items.filter(|(_, item)| !matches!(item.kind, ItemKind::Partial(_)));
        whole.map(move |(id, _)| (id, (start, end)))
    });
    items.collect()
}
