//! From the words of a derivation to the text of a sentence.

use std::sync::Arc;

use super::tables::Tables;
use crate::chart::{Label, Tree};
use crate::grammar::token::Token;
use crate::grammar::{Compiled, Limit, Worker};
use crate::lexical::mapping::{LatticeEdge, Rewriter};
use crate::lexical::{Lattice, WordCache, spell, spelling_at};
use crate::source::Text;
use crate::structure::GraphBuf;
use crate::unify::Restrictor;

/// A word of a derivation, with all its lexical rules.
pub struct Word<'t> {
    tree: &'t Tree,
    /// Positions in the lattice's tokens.
    pub tokens: &'t [usize],
}

pub fn words_of<'t>(grammar: &Compiled, tree: &'t Tree) -> Vec<Word<'t>> {
    let (mut words, mut pending) = (Vec::new(), vec![tree]);
    while let Some(tree) = pending.pop() {
        if matches!(tree.label, Label::Rule(rule) if !grammar.rule(rule).is_lexical) {
            pending.extend(tree.children.iter().rev().map(Arc::as_ref));
        } else {
            let entry =
                std::iter::successors(Some(tree), |it| it.children.first().map(Arc::as_ref));
            words.push(Word { tree, tokens: &entry.last().unwrap_or(tree).tokens });
        }
    }
    words
}

pub fn forms<'l>(lattice: &'l Lattice, words: &[Word<'_>]) -> Vec<&'l str> {
    let tokens = words.iter().flat_map(|word| word.tokens);
    tokens.map(|&token| lattice.tokens[token].form.as_str()).collect()
}

/// The sentence as the grammar's post-generation mapping rules write it, or else as is customary.
pub fn text(
    worker: &mut Worker<'_>,
    tables: &Tables,
    cache: &WordCache,
    lattice: &Lattice,
    words: &[Word<'_>],
) -> Result<String, Limit> {
    let grammar = worker.grammar;
    if tables.post_mapping.is_empty() {
        return Ok(tidied(grammar, &forms(lattice, words)));
    }
    let mut edges = Vec::new();
    for (position, word) in words.iter().enumerate() {
        let forms = word.tokens.iter().map(|&token| Text::new(&lattice.tokens[token].form));
        let sign = spelt_sign(worker, cache, &word.tree.signs[0], &Vec::from_iter(forms));
        edges.push(LatticeEdge::new(position, position + 1, sign));
    }
    let mut edges = Rewriter::run(worker, cache, &tables.post_mapping, edges, words.len())?;
    edges.sort_by_key(|edge| (edge.start, edge.end));
    let mut forms = Vec::new();
    for sign in edges.iter().filter_map(|edge| edge.content.as_ref()) {
        worker.unifier.clear();
        worker.unifier.load(sign.graph());
        forms.extend(spelling_at(grammar, &cache.strings, &mut worker.unifier, 0));
    }
    Ok(forms.join(" "))
}

/// A word's sign with its capitals, and with nothing more to come on its list of words.
fn spelt_sign(
    worker: &mut Worker<'_>,
    cache: &WordCache,
    sign: &GraphBuf,
    forms: &[Text],
) -> GraphBuf {
    let Worker { grammar, unifier, copier, .. } = worker;
    unifier.clear();
    unifier.load(sign.graph());
    spell(grammar, &cache.strings, unifier, 0, forms);
    let null = grammar.signature.find_type(&grammar.settings.builtins.null);
    if let Some(([_, rest], null)) = grammar.layout.list.zip(null) {
        let end = [&grammar.layout.orthography[..], &vec![rest; forms.len()]].concat();
        unifier.attempt(|it| it.require(0, &end).and_then(|end| it.narrow(end, null)));
    }
    copier.copy(unifier, &[0], Restrictor::NONE).to_buf()
}

/// Joins words in the way that the grammar's tokeniser would undo.
pub fn tidied(grammar: &Compiled, forms: &[&str]) -> String {
    let settings = &grammar.settings;
    let (mut text, mut is_in_quotes, mut is_open) = (String::new(), false, true);
    for &form in forms.iter().filter(|form| !form.is_empty()) {
        // After a comma, a clitic would not be split off again.
        let is_clitic = form.starts_with(['\'', '’']) && text.ends_with(char::is_alphanumeric);
        let (clings_left, clings_right) = if settings.generation.joins_hyphens_and_clitics {
            (form.starts_with('\'') && form.len() > 1, form.ends_with('-'))
        } else if !settings.split_punctuation {
            (false, false)
        } else if form == "\"" {
            is_in_quotes = !is_in_quotes;
            (!is_in_quotes, is_in_quotes)
        } else {
            let is_one_of = |marks: &str| form.chars().all(|it| marks.contains(it));
            (is_clitic || is_one_of(".,;:?!)]”"), is_one_of("([“¿¡"))
        };
        if !is_open && !clings_left {
            text.push(' ');
        }
        text.push_str(form);
        is_open = clings_right;
    }
    if settings.generation.joins_hyphens_and_clitics {
        text = text.replace('_', " ");
    }
    let first = text.char_indices().find(|(_, letter)| letter.is_alphanumeric());
    if let Some((at, letter)) = first.filter(|_| settings.words_ignore_case) {
        // A capital that is not the same letter in lower case, as for `ß`, would make another word.
        let capital = letter.to_uppercase().to_string();
        if capital.to_lowercase().chars().eq([letter]) {
            text.replace_range(at..at + letter.len_utf8(), &capital);
        }
    }
    text
}

/// A tree as parsing its own sentence would give it: with spans, and with its tokens in `tokens`.
pub fn placed(grammar: &Compiled, lattice: &Lattice, tree: &Tree, tokens: &mut Vec<Token>) -> Tree {
    let start = tokens.len();
    for &token in &tree.tokens {
        tokens.push(Token::in_sequence(tokens.len(), &lattice.tokens[token].form, -1, -1));
    }
    let own = (start..tokens.len()).collect();
    let children = tree.children.iter().map(|it| Arc::new(placed(grammar, lattice, it, tokens)));
    Tree {
        label: tree.label,
        children: children.collect(),
        start,
        end: tokens.len(),
        // Without a model, the scores only served to put short sentences first.
        score: if grammar.ranks() { tree.score } else { 0.0 },
        tokens: own,
        signs: tree.signs.clone(),
    }
}
