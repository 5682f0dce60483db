//! Single trees, signs and unifications, for a page that fetches each when it is needed.

use super::figure::{Figure, Shape};
use super::markup::Escaped;
use super::matrix_html::matrix_html_with_paths;
use super::why_html::violation_html;
use crate::chart::Tree;
use crate::chart::labels::LabelledTree;
use crate::explain::report::Violation;
use crate::grammar::Names;
use crate::render::chart::Unification;
use crate::render::matrix::{Detail, Matrix};
use crate::structure::Graph;

/// Each node has its number as `data-sign`, counting mothers before their daughters.
pub fn tree_html(labelled: &LabelledTree, tree: &Tree, sentence: &str) -> String {
    fn number(shape: &mut Shape, tree: &Tree, next: &mut usize) {
        shape.sign = (!tree.signs.is_empty()).then_some(*next);
        *next += 1;
        for (shape, tree) in shape.children.iter_mut().zip(&tree.children) {
            number(shape, tree, next);
        }
    }
    let mut shape = Shape::of_tree(labelled);
    number(&mut shape, tree, &mut 0);
    Figure::new(shape, sentence).to_html()
}

/// The alternatives of one sign.
pub fn signs_html<'s>(
    signs: impl Iterator<Item = Graph<'s>>,
    detail: Detail,
    names: Names<'_>,
) -> String {
    let matrix = |sign| matrix_html_with_paths(&Matrix::of_sign(names, sign, detail), names);
    Vec::from_iter(signs.map(matrix)).join("<p class=\"mark\">or</p>")
}

/// The result's matrix, or the clash with the lines that it comes from.
pub fn unification_html(
    unification: &Unification,
    violation: Option<&Violation>,
    names: Names<'_>,
    words: &[String],
) -> String {
    match (unification, violation) {
        (Unification::Result { matrix, .. }, _) => {
            format!("<div class=\"sign\">{}</div>", super::matrix_html::matrix_html(matrix, names))
        }
        (_, Some(violation)) => violation_html(violation, &names.grammar.sources, words),
        (Unification::Failures(causes), None) => {
            causes.iter().map(|cause| format!("<p class=\"bad\">{}</p>", Escaped(cause))).collect()
        }
    }
}
