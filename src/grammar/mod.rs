//! The compiled grammar, and the worker that applies its rules.
//!
//! `compile/` builds a [`Compiled`] in one step from finished parts, and all threads then share
//! it. Nothing in it is changed afterwards, except tables that remember a result on first use.

mod budget;
mod filter;
mod inheritance;
mod layout;
mod lexicon;
pub mod mapping;
pub mod model;
mod names;
mod parts;
mod productions;
mod quick_check;
pub mod repp;
mod rule;
mod second_check;
pub mod semantics;
pub mod spelling;
mod stop;
pub mod tagger;
pub mod token;
pub mod transfer;
mod worker;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

pub use budget::{Budget, Canceller, Cost, Limits};
pub use filter::{Candidates, Filter, SlotId};
pub use inheritance::Changes;
pub use layout::Layout;
pub use lexicon::{Entry, EntryId, EntryKind, Lexicon};
pub use mapping::Mapping;
pub use names::Names;
pub use parts::Parts;
pub use quick_check::{Field, QuickCheck, Vector};
pub use rule::{HeadNote, Rule, RuleId, Sharing};
pub use semantics::Semantics;
pub use stop::{Limit, self_feeding_rule};
pub use transfer::Idioms;
pub use worker::{Pass, Worker, signs_of};

use self::model::Model;
use self::repp::Repp;
use self::spelling::Speller;
use self::tagger::Tagger;
use crate::logic::{Description, LexicalDefault, apply_defaults};
use crate::source::{Diagnostics, Sources, Span, Text};
use crate::structure::{GraphBuf, Signature, Store};
use crate::syntax::ast::{Name, Role, TemplateDef};
use crate::syntax::productions::Productions;
use crate::syntax::settings::Settings;
use crate::types::TypeId;

pub type Templates = IndexMap<Text, TemplateDef, FxBuildHasher>;

/// Everything that parsing, generation and the debugger need to know of a grammar.
#[derive(Serialize, Deserialize)]
pub struct Compiled {
    // Types, features and conventions.
    pub signature: Signature,
    pub settings: Settings,
    pub layout: Layout,

    // What the grammar defines.
    pub templates: Templates,
    pub unused_templates: Vec<Name>,
    pub defaults: Vec<LexicalDefault>,
    /// Indexed by named type. A lower bound that the compiler added has no definition.
    pub type_definitions: Vec<Option<DefinitionId>>,
    /// The name of each `constraint` statement, the span of the whole of it, and its doc comment.
    pub constraints: Vec<(Text, Span, Option<Text>)>,
    pub lexicon: Lexicon,
    /// The lexical rules, and then those of syntax.
    pub rules: Vec<Rule>,
    pub instances: Vec<Instance>,
    pub productions: Productions,
    /// The [`Definition`]s.
    pub definitions: Store,

    // From text to words.
    pub speller: Speller,
    pub mapping: Mapping,
    pub preprocessor: Option<Repp>,
    pub tagger: Option<Tagger>,

    // Meanings and ranking.
    pub semantics: Option<Semantics>,
    pub idioms: Option<Idioms>,
    pub model: Option<Model>,
    /// Orders a sentence's readings if there is no `model`. It is never asked to compare different
    /// sentences, as generation and the debugger do.
    pub parse_selection_model: Option<Model>,

    // Tests that save unifications.
    pub quick_check: QuickCheck,
    pub filter: Filter,

    // For messages.
    pub warnings: Diagnostics,
    pub sources: Sources,
}

/// The constraints written on a type, word, rule or instance, without those that it inherits.
/// Parsing needs them only to build entries.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Definition {
    /// The span of its name.
    pub span: Span,
    pub doc: Option<Text>,
    pub alternatives: Vec<Description>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct DefinitionId(pub u32);

/// A root, a label, a chart-mapping rule or another named structure.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Instance {
    pub name: Text,
    pub role: Role,
    pub definition: DefinitionId,
    pub alternatives: Vec<GraphBuf>,
}

impl Compiled {
    pub fn definition(&self, id: DefinitionId) -> Definition {
        self.definitions.get(id.0).unwrap_or_default()
    }

    pub fn type_definition(&self, named: TypeId) -> Option<Definition> {
        self.type_definitions[named.index()].map(|id| self.definition(id))
    }

    /// An entry's alternatives after the lexical defaults, and the positions of those that applied.
    pub fn entry_descriptions(&self, entry: EntryId) -> (Vec<Description>, Vec<usize>) {
        apply_defaults(
            &self.signature,
            &self.defaults,
            self.definition(self.lexicon[entry].definition).alternatives,
        )
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len() as u32).map(RuleId)
    }

    /// The roots that a reading may fit, each with its position among the instances: the one that a
    /// caller has chosen, or else the grammar's own.
    pub fn roots(&self, chosen: Option<usize>) -> impl Iterator<Item = (usize, &Instance)> {
        let instances = self.instances.iter().enumerate();
        instances.filter(move |(position, instance)| {
            chosen.map_or(instance.role == Role::Root, |chosen| chosen == *position)
        })
    }

    pub fn instances(&self, role: Role) -> impl Iterator<Item = &Instance> {
        self.instances.iter().filter(move |instance| instance.role == role)
    }
}
