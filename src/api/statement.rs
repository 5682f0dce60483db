//! The lines of a grammar that a value comes from.

use super::parse::Sentence;
use super::{Grammar, Place, Tree};
use crate::base::with_deep_stack;
use crate::explain::report::{Role, Source};
use crate::render::statement::statement_text;
use crate::structure::Feature;

/// Something that a grammar says, and that a value follows from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    place: Place,
    description: String,
    is_equation: bool,
}

impl Statement {
    /// Asks `find` about a dotted path, unless the grammar lacks one of its features.
    pub(super) fn all(
        grammar: &Grammar,
        path: &str,
        find: impl FnOnce(&[Feature]) -> Vec<Source>,
    ) -> Vec<Self> {
        let names = path.split('.').filter(|name| !name.is_empty());
        let features: Option<Vec<_>> =
            names.map(|name| grammar.compiled.signature.find_feature(name)).collect();
        let sources = features.map(|it| with_deep_stack(|| find(&it))).unwrap_or_default();
        let statement = |source: &Source| {
            Some(Self {
                place: Place::of(&grammar.compiled.sources, source.place.span)?,
                description: statement_text(source),
                is_equation: source.role == Role::Link,
            })
        };
        sources.iter().filter_map(statement).collect()
    }

    /// Where the grammar says it.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// Who says what, with names in backquotes: "the word `she` has `CASE nom`".
    pub fn description(&self) -> &str {
        &self.description
    }

    /// Whether it only passes the value on, by making two paths share it.
    pub fn is_equation(&self) -> bool {
        self.is_equation
    }
}

impl Tree {
    /// The statements that give its sign the value at a dotted path, and then the equations that
    /// bring the value there. For an inhibited feature, the statements that inhibit it.
    ///
    /// There are none if the sign lacks the path. What a token gives a word has no statement.
    ///
    /// ```
    /// use gainsay::{Grammar, Parser};
    ///
    /// let text = "NP[NUM=?n] -> 'the' N[NUM=?n]\nN[NUM=pl] -> 'oars'";
    /// let parse = Parser::new(&Grammar::from_text("g.fcfg", text)?).parse("the oars");
    /// let statements = parse.readings().next().unwrap().tree().statements("NUM");
    /// assert_eq!((statements[0].place().line(), statements[0].place().text()), (2, "pl"));
    /// assert!(statements[1].is_equation());
    /// # Ok::<(), gainsay::GrammarError>(())
    /// ```
    pub fn statements(&self, path: &str) -> Vec<Statement> {
        self.statements_in(0, path)
    }

    /// The same for another of the sign's alternatives, by its position in [`Self::structures`].
    pub fn statements_in(&self, alternative: usize, path: &str) -> Vec<Statement> {
        let Sentence { grammar, parsed } = &*self.sentence;
        Statement::all(grammar, path, |path| {
            let strings = &parsed.cache.strings;
            grammar.explain_cache.sources_in_sign(
                &grammar.compiled,
                strings,
                &self.node,
                alternative,
                path,
            )
        })
    }
}
