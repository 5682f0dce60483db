//! Derivations in DELPH-IN's UDF notation.

use std::fmt::Write;

use crate::chart::{Label, Tree};
use crate::grammar::Compiled;
use crate::lexical::token::Token;

/// Nodes are numbered daughters first, so that the numbers depend on the tree alone.
pub fn derivation(grammar: &Compiled, tokens: &[Token], tree: &Tree) -> String {
    let mut text = String::new();
    write_node(grammar, tokens, tree, &mut 0, &mut text);
    text
}

fn write_node(
    grammar: &Compiled,
    tokens: &[Token],
    tree: &Tree,
    numbered: &mut usize,
    text: &mut String,
) {
    let name = match tree.label {
        Label::Rule(rule) => &grammar.rule(rule).name,
        Label::Entry(entry) => &grammar.lexicon[entry].name,
        Label::Literal => return write_terminal(tokens, tree, text),
    };
    // The notation has no way to quote a name.
    let name = name.replace(|letter: char| letter.is_whitespace() || "()\"".contains(letter), "_");
    let _ = write!(
        text,
        "({} {name} {:?} {} {}",
        *numbered + size(tree),
        (tree.score * 1e6).round() / 1e6 + 0.0,
        tree.start,
        tree.end
    );
    for child in &tree.children {
        text.push(' ');
        write_node(grammar, tokens, child, numbered, text);
    }
    if !tree.tokens.is_empty() {
        text.push(' ');
        write_terminal(tokens, tree, text);
    }
    *numbered += 1;
    text.push(')');
}

fn size(tree: &Tree) -> usize {
    usize::from(tree.label != Label::Literal)
        + tree.children.iter().map(|child| size(child)).sum::<usize>()
}

fn write_terminal(tokens: &[Token], tree: &Tree, text: &mut String) {
    let forms: Vec<&str> = tree.tokens.iter().map(|&token| tokens[token].form.as_str()).collect();
    let _ = write!(text, "(\"{}\")", forms.join(" ").replace('\\', "\\\\").replace('"', "\\\""));
}
