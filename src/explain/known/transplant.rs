//! Puts the words of one sentence into the tree of another.

use std::sync::Arc;

use super::ParsedSentence;
use crate::chart::{Label, Tree};
use crate::explain::definitions::Definitions;
use crate::explain::naming::common_start;
use crate::explain::trees::{entry_of, entry_of_word, is_word, node, nodes, vector_of, word_tree};
use crate::lexical::Lattice;

/// Which word of the sentence that fails stands for each word of the one that parses.
pub struct Alignment {
    /// By word of the sentence that parses: its counterpart, and whether that is the same word.
    counterparts: Vec<Option<(usize, bool)>>,
    /// The number of words in the sentence that fails.
    length: usize,
}

impl Alignment {
    /// The one with the fewest words added, dropped and replaced (Levenshtein).
    pub fn new(model: &[String], real: &[String]) -> Self {
        let is_same = |i: usize, j: usize| model[i].to_lowercase() == real[j].to_lowercase();
        // The distance between the words from `i` on and those from `j` on.
        let mut table = vec![vec![0; real.len() + 1]; model.len() + 1];
        for (i, j) in
            (0..=model.len()).rev().flat_map(|i| (0..=real.len()).rev().map(move |j| (i, j)))
        {
            table[i][j] = if i == model.len() || j == real.len() {
                (model.len() - i) + (real.len() - j)
            } else {
                let replace = table[i + 1][j + 1] + usize::from(!is_same(i, j));
                replace.min(1 + table[i + 1][j].min(table[i][j + 1]))
            };
        }
        let (mut counterparts, mut j) = (Vec::new(), 0);
        while counterparts.len() < model.len() {
            let i = counterparts.len();
            if j < real.len() && table[i][j] == table[i + 1][j + 1] + usize::from(!is_same(i, j)) {
                counterparts.push(Some((j, is_same(i, j))));
                j += 1;
            } else if table[i][j] == 1 + table[i + 1][j] {
                counterparts.push(None);
            } else {
                j += 1;
            }
        }
        Self { counterparts, length: real.len() }
    }

    /// Whether the sentence that fails has a word for which the tree has no place.
    pub fn has_extra_words(&self) -> bool {
        self.counterparts.iter().flatten().count() < self.length
    }

    /// The span of the real words from the first difference to the last.
    pub fn site(&self) -> (usize, usize) {
        let pairs = self.counterparts.iter().enumerate();
        let start = pairs.take_while(|&(at, it)| *it == Some((at, true))).count();
        let pairs = self.counterparts[start..].iter().rev().zip((start..self.length).rev());
        (start, self.length - pairs.take_while(|&(it, at)| *it == Some((at, true))).count())
    }

    /// The spans of a tree's phrases among the real words, unless they begin or end in `site`.
    pub fn phrases(&self, tree: &Tree, site: (usize, usize)) -> Vec<(usize, usize)> {
        let is_clear = |vertex: usize| vertex < site.0 || site.1 < vertex;
        let spans = nodes(tree).filter(|node| node.start + 1 < node.end).filter_map(|node| {
            Some((self.counterparts[node.start]?.0, self.counterparts[node.end - 1]?.0 + 1))
        });
        spans.filter(|&(start, end)| is_clear(start) && is_clear(end)).collect()
    }
}

pub struct Transplant<'t, 'g> {
    pub definitions: &'t Definitions<'g>,
    pub lattice: &'t Lattice,
    pub alignment: &'t Alignment,
    /// Which analysis a word that differs is to have: zero for the one most like the old word.
    pub rank: usize,
}

impl Transplant<'_, '_> {
    /// A word with no counterpart is cut out, and its sister takes the place of their mother.
    /// Phrases keep their old signs, which only label them.
    pub fn of(&self, parsed: &ParsedSentence) -> Option<Arc<Tree>> {
        if self.alignment.has_extra_words() {
            return None;
        }
        self.subtree(&parsed.tree, 0)?
    }

    /// `Some(None)` if none of its words is left.
    fn subtree(&self, tree: &Tree, start: usize) -> Option<Option<Arc<Tree>>> {
        let own = &self.alignment.counterparts[tree.start..tree.end];
        let span = (start, start + own.iter().flatten().count());
        if span.0 == span.1 && !own.is_empty() {
            return Some(None);
        }
        if is_word(self.definitions.grammar, tree)
            && !own.iter().all(|it| matches!(it, Some((_, true))))
        {
            return self.likest_word(tree, span).map(Some);
        }
        let mut children: Vec<Arc<Tree>> = Vec::new();
        for child in &tree.children {
            children.extend(self.subtree(child, children.last().map_or(start, |last| last.end))?);
        }
        match children.len() {
            count if count == tree.children.len() => {
                Some(Some(node(tree.label, span, children, tree.signs.clone())))
            }
            1 => Some(children.pop()),
            _ => None,
        }
    }

    fn likest_word(&self, old: &Tree, span: (usize, usize)) -> Option<Arc<Tree>> {
        let grammar = self.definitions.grammar;
        let (old_entry, old_vector) = (entry_of(old)?, vector_of(grammar, &old.signs));
        let old_rules = Vec::from_iter(nodes(old).map(|node| node.label));
        let words = self.lattice.words_over(span.0, span.1).map(|(word, _)| {
            let entry = entry_of_word(word);
            let clashes = grammar.quick_check.clash_count(&old_vector, &word.sign.vector, None);
            let new_rules =
                word.sign.lexeme.rules().filter(|&it| !old_rules.contains(&Label::Rule(it)));
            let likeness =
                common_start(&grammar.lexicon[entry].name, &grammar.lexicon[old_entry].name);
            let other_entry = if entry == old_entry { 0.0 } else { 3.0 - likeness };
            // One rule for another, as `singular` for `plural`, is less than one rule fewer.
            let fewer_rules = old_rules.len().abs_diff(word.sign.lexeme.history().count());
            (
                0.5 * f64::from(clashes)
                    + (new_rules.count() + 2 * fewer_rules) as f64
                    + other_entry,
                word,
            )
        });
        let mut words = Vec::from_iter(words);
        words.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (_, word) = words.get(self.rank).or(words.last())?;
        Some(word_tree(word, span))
    }
}
