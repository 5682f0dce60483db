//! A grammar's types, with their parents and children.

use std::fmt;

use super::{Grammar, Place, Statement, View};
use crate::base::with_deep_stack;
use crate::grammar::Names;
use crate::render::matrix::Detail;
use crate::render::picture::fragments::signs_html;
use crate::render::picture::hierarchy::{Side, hierarchy_html, neighbours};
use crate::types::{TypeId, Types};

/// A named type of a grammar. It is cheap to clone, and keeps its grammar alive.
///
/// ```
/// use gainsay::Grammar;
///
/// let text = "type head; type noun := head; type verb := head; root any := head;";
/// let grammar = Grammar::from_text("g.gsy", text)?;
/// let children = grammar.find_type("head").unwrap().children();
/// assert_eq!(Vec::from_iter(children.iter().map(|it| it.name())), ["noun", "verb"]);
/// assert_eq!(children[0].parents()[0].name(), "head");
/// # Ok::<(), gainsay::GrammarError>(())
/// ```
#[derive(Clone)]
pub struct Type {
    grammar: Grammar,
    id: TypeId,
}

impl Grammar {
    /// Its types and the built-in ones, the most general first. The greatest lower bounds that the
    /// compiler adds are left out.
    pub fn types(&self) -> impl Iterator<Item = Type> {
        let types = &self.compiled.signature.types;
        types.all().filter(|&id| !types.is_added(id)).map(|id| Type { grammar: self.clone(), id })
    }

    /// The type of this name, which may be one that the compiler has added.
    pub fn find_type(&self, name: &str) -> Option<Type> {
        let id = self.compiled.signature.find_type(name)?;
        Some(Type { grammar: self.clone(), id })
    }
}

impl Type {
    /// Its name.
    pub fn name(&self) -> &str {
        self.types().name(self.id)
    }

    /// Whether the compiler has added it, as the greatest lower bound of its parents.
    pub fn is_added(&self) -> bool {
        self.types().is_added(self.id)
    }

    /// Where it is defined. `None` for a built-in or an added type.
    pub fn place(&self) -> Option<Place> {
        let grammar = &self.grammar.compiled;
        Place::of(&grammar.sources, grammar.type_definition(self.id)?.span)
    }

    /// The comment that documents it.
    pub fn documentation(&self) -> Option<String> {
        Some(self.grammar.compiled.type_definition(self.id)?.doc?.trim().to_owned())
    }

    /// The nearest types above it, in the order of their names. Added types are passed through.
    pub fn parents(&self) -> Vec<Self> {
        self.neighbours(Side::Above)
    }

    /// The same below it.
    pub fn children(&self) -> Vec<Self> {
        self.neighbours(Side::Below)
    }

    /// As [`Tree::statements`](super::Tree::statements), for a value in its constraint.
    pub fn statements(&self, path: &str) -> Vec<Statement> {
        let Grammar { compiled, explain_cache, .. } = &self.grammar;
        Statement::all(&self.grammar, path, |it| {
            explain_cache.sources_in_type(compiled, self.id, it)
        })
    }

    /// The types around it, drawn. Each has its name in a `data-type` attribute.
    pub fn hierarchy_to_html(&self) -> String {
        hierarchy_html(self.types(), self.id)
    }

    /// Its constraint with all that it inherits, as [`Tree::sign_to_html`](super::Tree::sign_to_html)
    /// draws a sign. `None` if it has no features.
    pub fn constraint_to_html(&self, view: View) -> Option<String> {
        let grammar = &*self.grammar.compiled;
        let constraint = grammar.signature.constraint(self.id).filter(|graph| graph.0.len() > 1)?;
        let detail = if view.is_full { Detail::Full } else { Detail::Outermost };
        let names = Names::of_grammar(grammar);
        Some(with_deep_stack(|| signs_html([constraint].into_iter(), detail, names)))
    }

    fn types(&self) -> &Types {
        &self.grammar.compiled.signature.types
    }

    fn neighbours(&self, side: Side) -> Vec<Self> {
        let found = neighbours(self.types(), self.id, side).into_iter();
        found.map(|id| Self { grammar: self.grammar.clone(), id }).collect()
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Type").field(&self.name()).finish()
    }
}
