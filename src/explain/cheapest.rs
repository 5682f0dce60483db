//! Parses a lattice to which the debugger has added edges, and finds its most plausible trees.
//!
//! Each added edge has a cost and may have a tag, such as the number of the edit that it makes. A
//! Viterbi pass over the forest then gives the cheapest tree for each tag.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::Definitions;
use super::plausibility;
use super::trees::{accepting_root, node, word_tree};
use crate::base::Text;
use crate::chart::{Derivation, Forest, ItemId, ItemKind, Label, Tree};
use crate::grammar::Worker;
use crate::grammar::token::Token;
use crate::lexical::{Lattice, Word};
use crate::structure::Graph;

/// The most tags that are kept for one item of the forest.
const MAX_TAGS: usize = 16;

/// What the debugger knows of one edge of its lattice.
#[derive(Clone, Default)]
pub struct Annotation {
    pub cost: f64,
    pub tag: Option<usize>,
    /// For an edge that the lexicon did not make: how it was built.
    pub tree: Option<Arc<Tree>>,
}

/// A lattice with an annotation for each word and each literal.
#[derive(Default)]
pub struct AnnotatedLattice {
    pub lattice: Lattice,
    words: Vec<Annotation>,
    literals: Vec<Annotation>,
}

impl AnnotatedLattice {
    /// No edges yet. The words to come refer to the tokens and strings of `source`.
    pub fn new(source: &Lattice, length: usize) -> Self {
        let mut this = Self::default();
        (this.lattice.tokens, this.lattice.length) = (source.tokens.clone(), length);
        this.lattice.strings = source.strings.clone();
        this
    }

    pub fn copy_of(lattice: &Lattice) -> Self {
        let mut this = Self::new(lattice, lattice.length);
        this.lattice.words.extend(lattice.words.iter().map(|it| it.moved(it.start, it.end)));
        this.lattice.literals.clone_from(&lattice.literals);
        this.words.resize(lattice.words.len(), Annotation::default());
        this.literals.resize(lattice.literals.len(), Annotation::default());
        this
    }

    /// The parser needs the words in order, so [`Self::sort`] must follow.
    pub fn add_word(&mut self, word: Word, annotation: Annotation) {
        self.lattice.words.push(word);
        self.words.push(annotation);
    }

    pub fn add_literal(&mut self, text: &Text, (start, end): (usize, usize), note: Annotation) {
        self.lattice.literals.push((self.lattice.tokens.len(), text.clone()));
        self.lattice.tokens.push(Token { form: text.to_string(), start, end, ..Token::default() });
        self.literals.push(note);
    }

    /// A tree that the parser has unpacked, with the tree of each added edge in place of that edge.
    /// Its phrases have no signs yet.
    pub fn expand(&self, tree: &Arc<Tree>) -> Arc<Tree> {
        if !tree.children.is_empty() {
            let children = tree.children.iter().map(|child| self.expand(child)).collect();
            let is_word = |it: &Word| Arc::ptr_eq(it.signs(), &tree.signs);
            return match self.lattice.words.iter().any(is_word) {
                true => tree.clone(),
                false => node(tree.label, (tree.start, tree.end), children, Arc::default()),
            };
        }
        let mut words = self.lattice.words.iter().zip(&self.words);
        let added = words.find(|(word, _)| Arc::ptr_eq(word.signs(), &tree.signs));
        added.and_then(|(_, note)| note.tree.clone()).unwrap_or_else(|| tree.clone())
    }

    pub fn sort(&mut self) {
        let mut pairs = Vec::from_iter(self.lattice.words.drain(..).zip(self.words.drain(..)));
        pairs.sort_by_key(|(word, _)| (word.start, word.end));
        (self.lattice.words, self.words) = pairs.into_iter().unzip();
    }
}

/// The cheapest derivation of an item that has one tag.
#[derive(Clone, Copy)]
struct Choice {
    cost: f64,
    tag: Option<usize>,
    derivation: Derivation,
    /// For each of the derivation's two parts, a position among that part's choices.
    parts: [usize; 2],
}

/// A derivation over all the words that a root accepts.
#[derive(Clone, Copy)]
pub struct Spanning {
    pub cost: f64,
    pub tag: Option<usize>,
    item: ItemId,
    choice: usize,
}

pub struct Cheapest<'c, 'a, 'g> {
    definitions: &'c Definitions<'g>,
    lattice: &'c Lattice,
    forest: &'c Forest<'a>,
    annotations: Option<&'c AnnotatedLattice>,
    /// By item, cheapest first.
    choices: FxHashMap<ItemId, Rc<[Choice]>>,
}

impl<'c, 'a, 'g> Cheapest<'c, 'a, 'g> {
    pub fn new(
        definitions: &'c Definitions<'g>,
        lattice: &'c Lattice,
        forest: &'c Forest<'a>,
        annotations: Option<&'c AnnotatedLattice>,
    ) -> Self {
        Self { definitions, lattice, forest, annotations, choices: FxHashMap::default() }
    }

    /// The cheapest for each tag, in order of cost. Under a packing restrictor some may fail
    /// when they are unified in full.
    pub fn spanning(&mut self, worker: &mut Worker<'_>) -> Vec<Spanning> {
        let mut all = Vec::new();
        for (item, content) in self.forest.items(0, self.forest.length) {
            // An added edge has no rule that the parser knows of, so it passes for a bare entry.
            let is_added = content.kind == ItemKind::BareEntry && self.annotations.is_some();
            if !(is_added || self.forest.roots.contains(&item)) {
                continue;
            }
            let Some(root) = accepting_root(self.definitions, worker, content.signs) else {
                continue;
            };
            let of_root = plausibility::of_root(self.definitions, root);
            let choices = self.choices_of(item);
            all.extend(choices.iter().enumerate().map(|(choice, &Choice { cost, tag, .. })| {
                Spanning { cost: cost + of_root, tag, item, choice }
            }));
        }
        all.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut seen = FxHashSet::default();
        all.retain(|it| seen.insert(it.tag));
        all
    }

    /// Its phrases have no signs yet.
    pub fn tree(&mut self, spanning: Spanning) -> Arc<Tree> {
        self.trees(spanning.item, spanning.choice, 0).swap_remove(0)
    }

    /// The same for any complete item that begins at `start`.
    pub fn tree_of_item(&mut self, item: ItemId, start: usize) -> Option<Arc<Tree>> {
        let has_any = !self.choices_of(item).is_empty();
        has_any.then(|| self.trees(item, 0, start).swap_remove(0))
    }

    fn annotation(&self, derivation: Derivation) -> Option<&'c Annotation> {
        match derivation {
            Derivation::Word(word) => self.annotations?.words.get(word as usize),
            Derivation::Literal(literal) => self.annotations?.literals.get(literal as usize),
            Derivation::Rule { .. } => None,
        }
    }

    fn choices_of(&mut self, item: ItemId) -> Rc<[Choice]> {
        if let Some(known) = self.choices.get(&item) {
            return known.clone();
        }
        // A derivation that leads back to this item finds no choices, and so adds none.
        self.choices.insert(item, Rc::default());
        let mut choices = Vec::new();
        for &derivation in &self.forest[item].derivations {
            self.add_choices(item, derivation, &mut choices);
        }
        choices.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut seen = FxHashSet::default();
        let distinct = choices.into_iter().filter(|choice| seen.insert(choice.tag));
        let choices: Rc<[Choice]> = distinct.take(MAX_TAGS).collect();
        self.choices.insert(item, choices.clone());
        choices
    }

    fn add_choices(&mut self, item: ItemId, derivation: Derivation, choices: &mut Vec<Choice>) {
        let (grammar, annotation) = (self.definitions.grammar, self.annotation(derivation));
        let (cost, tag) = annotation.map_or((0.0, None), |it| (it.cost, it.tag));
        let (own, parts) = match derivation {
            Derivation::Word(word) => {
                let lexeme = &self.lattice.words[word as usize].sign.lexeme;
                let cost = match annotation.and_then(|it| it.tree.as_ref()) {
                    Some(tree) => plausibility::of_tree(grammar, tree),
                    None => lexeme.history().map(|it| plausibility::of_lexeme(grammar, it)).sum(),
                };
                (cost, [None; 2])
            }
            Derivation::Literal(_) => (0.0, [None; 2]),
            Derivation::Rule { rule, before, last } => {
                let is_complete = self.forest[item].kind == ItemKind::Complete;
                (
                    if is_complete { plausibility::of_rule(grammar, rule) } else { 0.0 },
                    [before, last],
                )
            }
        };
        let nothing = Choice { cost: 0.0, tag: None, derivation, parts: [0; 2] };
        let [firsts, seconds] =
            parts.map(|part| part.map_or_else(|| Rc::from([nothing]), |it| self.choices_of(it)));
        for (left, first) in firsts.iter().enumerate() {
            choices.extend(seconds.iter().enumerate().map(|(right, second)| Choice {
                cost: cost + own + first.cost + second.cost,
                tag: tag.or(first.tag).or(second.tag),
                derivation,
                parts: [left, right],
            }));
        }
    }

    /// The tree of a choice; for a partial item, its daughters so far, from left to right.
    fn trees(&self, item: ItemId, choice: usize, start: usize) -> Vec<Arc<Tree>> {
        let Choice { derivation, parts: ranks, .. } = self.choices[&item][choice];
        let (grammar, span) = (self.definitions.grammar, (start, start + self.forest.width(item)));
        let (rule, before, last) = match derivation {
            Derivation::Word(word) => {
                let added = self.annotation(derivation).and_then(|it| it.tree.clone());
                let listed = || word_tree(&self.lattice.words[word as usize], span);
                return vec![added.unwrap_or_else(listed)];
            }
            Derivation::Literal(_) => {
                return vec![node(Label::Literal, span, Vec::new(), [Graph::TOP.to_buf()].into())];
            }
            Derivation::Rule { rule, before, last } => (rule, before, last),
        };
        let mut parts = [(before, ranks[0]), (last, ranks[1])];
        let step = before.map(|before| match self.forest[before].kind {
            ItemKind::Partial(slot) => grammar.filter.slot(slot).1,
            _ => 1,
        });
        if step.is_some_and(|step| !grammar.rule(rule).extends_right(step)) {
            parts.reverse();
        }
        let (mut children, mut at) = (Vec::new(), start);
        for (part, rank) in parts.into_iter().filter_map(|(part, rank)| Some((part?, rank))) {
            children.extend(self.trees(part, rank, at));
            at += self.forest.width(part);
        }
        match self.forest[item].kind {
            ItemKind::Partial(_) => children,
            _ => vec![node(Label::Rule(rule), span, children, Arc::default())],
        }
    }
}
