//! What can be asked of a grammar without parsing.

use std::fmt;
use std::path::Path;

use super::{Diagnostics, Grammar, View};
use crate::base::with_deep_stack;
use crate::cache::are_current;
use crate::chart::Pipeline;
use crate::corpus::profile::grammar_version;
use crate::grammar::EntryKind;
use crate::lexical::typography::clean;
use crate::lint::lint;
use crate::query::answer;
use crate::render::show::{Catalogue, known_names};
use crate::render::style::{counted, one_of};
use crate::syntax::ast::{Role, UnknownWords};

/// How many definitions of each kind a grammar has. It displays as `gainsay check` lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GrammarSize {
    /// The types that its files define.
    pub types: usize,
    /// Those, the built-in types, and the greatest lower bounds that the compiler adds.
    pub compiled_types: usize,
    /// Lexical entries.
    pub entries: usize,
    /// Rules of syntax.
    pub rules: usize,
    /// Lexical rules, with or without a change of spelling.
    pub lexical_rules: usize,
    /// `constraint` statements.
    pub constraints: usize,
    /// `default` statements.
    pub defaults: usize,
    /// Roots.
    pub roots: usize,
}

/// Nothing in a grammar has the name that was asked for. It displays with the nearest names.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("nothing in the grammar is named `{name}`{advice}")]
pub struct UnknownName {
    name: String,
    advice: String,
}

impl Grammar {
    /// The path that it was loaded by, or `English` for the built-in grammar.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name and version that a DELPH-IN grammar gives itself, such as `ERG (2025)`.
    pub fn version(&self) -> Option<String> {
        grammar_version(&self.compiled)
    }

    /// The files that it was read from.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.compiled.sources.files().iter().map(|file| file.path.as_path())
    }

    /// Whether its files on disk are still as they were when it was loaded.
    pub fn is_current(&self) -> bool {
        are_current(&self.compiled.sources)
    }

    /// How many definitions it has.
    pub fn size(&self) -> GrammarSize {
        let grammar = &*self.compiled;
        let types = grammar.signature.types.all().filter_map(|ty| grammar.type_definition(ty));
        let lexical_rules = grammar.rules.iter().filter(|rule| rule.is_lexical).count();
        GrammarSize {
            types: types.filter(|it| grammar.sources.file_of(it.span).is_some()).count(),
            compiled_types: grammar.signature.types.count(),
            entries: grammar.lexicon.iter().len(),
            rules: grammar.rules.len() - lexical_rules,
            lexical_rules,
            constraints: grammar.constraints.len(),
            defaults: grammar.defaults.len(),
            roots: grammar.instances(Role::Root).count(),
        }
    }

    /// Whether it has a model that ranks readings.
    pub fn has_model(&self) -> bool {
        self.compiled.model_of_readings().is_some()
    }

    /// Whether it has token mapping, so that each token has a feature structure.
    pub fn maps_tokens(&self) -> bool {
        self.compiled.mapping.tokens.is_some()
    }

    /// Whether it has entries that only [`Options::guess`](super::Options::guess) lets in.
    pub fn can_guess(&self) -> bool {
        let lexicon = &self.compiled.lexicon;
        let guesses = |&entry| lexicon[entry].kind == EntryKind::Unknown(UnknownWords::Guessed);
        lexicon.unlisted().iter().any(guesses)
    }

    /// The spellings that its lexicon lists.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.compiled.lexicon.words()
    }

    /// The names of its rules, lexical rules included.
    pub fn rule_names(&self) -> impl Iterator<Item = &str> {
        self.compiled.rules.iter().map(|rule| rule.name.as_str())
    }

    /// Every name and spelling that [`Self::show`] knows. One may come more than once.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        known_names(&self.compiled)
    }

    /// The words that it knows and that are nearest to this one, nearest first.
    pub fn suggestions(&self, word: &str) -> Vec<String> {
        self.vocabulary().suggestions(word)
    }

    /// What loading warned of, and then all else that is doubtful, as `gainsay check` finds it.
    pub fn lint(&self) -> Diagnostics {
        let mut list = self.compiled.warnings.clone();
        with_deep_stack(|| lint(&self.compiled)).into_iter().for_each(|found| list.push(found));
        Diagnostics::of_grammar(&self.compiled, &list)
    }

    /// All that a name or a spelling means in it, as `gainsay show` prints it.
    pub fn show(&self, name: &str, view: View) -> Result<String, UnknownName> {
        let (grammar, name) = (&self.compiled, &clean(name));
        let catalogue = Catalogue { grammar, palette: view.palette(), is_full: view.is_full };
        with_deep_stack(|| {
            let mut found = catalogue.show(name);
            if found.is_empty() {
                found = catalogue.forms(&Pipeline::new(grammar, Default::default()), name);
            }
            if !found.is_empty() {
                return Ok(found.join("\n"));
            }
            let advice = match &catalogue.suggestions(name)[..] {
                [] => String::new(),
                near => format!("; did you mean {}?", one_of(near)),
            };
            Err(UnknownName { name: name.to_string(), advice })
        })
    }
}

/// The line with which `gainsay eval` answers a query: a structure, a truth value or an error.
///
/// Without a grammar, names are free. [`Structure`](super::Structure) has the same answers as data.
///
/// ```
/// assert_eq!(gainsay::eval(None, "[NUM sg] ? [NUM sg]"), "true");
/// ```
pub fn eval(grammar: Option<&Grammar>, query: &str) -> String {
    with_deep_stack(|| answer(grammar.map(|it| &*it.compiled), query))
}

impl fmt::Display for GrammarSize {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [
            (self.types, "type", false),
            (self.entries, "word", true),
            (self.rules, "rule", true),
            (self.lexical_rules, "lexical rule", false),
            (self.constraints, "constraint", false),
            (self.defaults, "default", false),
            (self.roots, "root", true),
        ];
        let parts = parts.into_iter().filter(|&(count, _, is_needed)| count > 0 || is_needed);
        out.write_str(
            &Vec::from_iter(parts.map(|(count, noun, _)| counted(count, noun))).join(", "),
        )
    }
}
