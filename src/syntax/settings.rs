//! The ways in which grammars differ, beyond their definitions.
//!
//! ACE's configuration file and `set` statements both fill [`Settings`], under ACE's names.
//! Each setting names one behaviour. A reader turns on those that its format implies, so no other
//! code needs to know which format a grammar was written in.

use serde::{Deserialize, Serialize};

use super::ast::{Name, Path};
use super::generation::GenerationSettings;
use crate::source::{Span, Text};

/// An empty path or list is a setting that was not given.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Settings {
    pub builtins: Builtins,
    /// Every feature is optional on one unnamed type and needs no declaration.
    pub free_features: bool,
    /// Types constrain the values in a sign. The debugger searches differently where they do not,
    /// since one wrong value then causes one clash and no more.
    pub signs_are_typed: bool,
    /// Strings are the grammar's atomic values, so messages show them without quotes.
    pub strings_are_symbols: bool,
    /// The names of types, features and rules are looked up whatever their case.
    pub names_ignore_case: bool,
    /// Rules and entries go by the name of their category, so many may have the same name.
    pub named_after_category: bool,
    /// Neighbouring entries whose descriptions have the same span have the same description.
    pub word_lists_share_description: bool,
    /// The list types are not built in, and the grammar may define the string type too.
    pub defines_own_lists: bool,
    /// The root is a start symbol, so the debugger says when the input is of another category.
    pub root_is_start_symbol: bool,
    /// What to tell the writer of a grammar that has no root.
    pub root_advice: Text,
    /// `check` warns of entries whose spelling no token can have. A reader that reports such
    /// words itself turns this off.
    pub lint_spellings: bool,
    /// `check` warns of a description that no leaf type satisfies, even if it has no negation.
    pub lint_positive_descriptions: bool,
    /// Words and affixes are looked up in lower case.
    pub words_ignore_case: bool,
    /// Punctuation at the edges of a word makes tokens of its own, where there is no preprocessor.
    pub split_punctuation: bool,
    /// A listed word that ends in an apostrophe, such as `l'`, is cut from the word that follows.
    pub split_elisions: bool,
    /// A stem that has an irregular form for a rule has no regular one.
    pub irregulars_block_regulars: bool,
    /// Of a rule's affix patterns, only those that match most of a stem apply to it.
    pub most_specific_affix_only: bool,
    /// An irregular form whose rule does not exist is a warning, not an error.
    pub skip_irregulars_without_rule: bool,
    /// The deleted daughters and the packing restrictor may name features that do not exist.
    pub skip_unknown_restricted_features: bool,
    /// The persistence of the defaults that are settled when an entry or a rule is built.
    pub description_persistence: Text,
    pub cycles_fail: bool,
    /// Where rules derive a sign from itself, only the trees that do so are lost, not the sentence.
    pub skip_rule_cycles: bool,
    /// An entry to which no rule has applied is no reading, as in ACE.
    pub readings_need_a_rule: bool,
    /// The whole of each file in which the mistakes that ACE tolerates are only warnings.
    pub tolerant_files: Vec<Span>,
    /// The program whose handling of such mistakes the warnings cite, as in "as in ACE".
    pub tolerance_precedent: Option<Text>,
    /// The roots that ACE's configuration names, which are read as ACE reads them.
    pub configured_roots: Vec<Span>,
    /// The Lisp file that gives the grammar's name and version, for profiles.
    pub version_file: Vec<Name>,
    /// Added lower bounds are called `glbtype1` and so on, not described by their supertypes.
    pub numbered_bounds: bool,
    /// The number of the first of them.
    pub first_bound_number: usize,
    /// The path whose value labels a tree node, as NLTK's category does.
    pub category_path: Path,
    /// Where a label template keeps its name.
    pub label_path: Path,
    /// For labels such as `S/NP`: where a sign has its gap, and the part of a label that it matches.
    pub gap_path_in_sign: Path,
    pub gap_path_in_label: Path,
    /// Where a sign keeps a lambda term, or another value that NLTK would compute.
    pub term_path: Path,
    pub orth_path: Path,
    pub ortho_max_rules: usize,
    pub deleted_daughters: Vec<Name>,
    pub packing_restrictor: Vec<Name>,
    pub spanning_only_rules: Vec<Name>,
    /// An entry with a value at the first path needs another word with it at the second.
    pub chart_dependencies: Vec<(Path, Path)>,
    pub chart_dependencies_first: bool,
    pub tokens: TokenSettings,
    pub semantics: SemanticSettings,
    pub generation: GenerationSettings,
    pub resources: Resources,
}

/// What the grammar calls the types that the notation itself uses.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Builtins {
    pub top: Text,
    pub string: Text,
    pub list: Text,
    pub cons: Text,
    pub null: Text,
    pub diff_list: Text,
    /// The settings' values that named any of them.
    pub configured: Vec<Name>,
}

/// Token mapping and lexical filtering.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TokenSettings {
    pub enabled: bool,
    pub token_type: Option<Name>,
    pub form_path: Path,
    pub id_path: Path,
    pub from_path: Path,
    pub to_path: Path,
    pub pos_tags_path: Path,
    pub pos_probabilities_path: Path,
    pub lexicon_tokens_path: Path,
    pub lexicon_last_token_path: Path,
    pub input_path: Path,
    pub output_path: Path,
    pub context_path: Path,
    pub position_path: Path,
    pub generics_overwrite_orth: bool,
    /// The setting that turns the part-of-speech tagger on.
    pub tagger: Option<Span>,
    pub tagger_model_path: Option<Name>,
}

/// How an MRS is read off a sign. Without `path` there is none.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SemanticSettings {
    pub path: Path,
    /// This path and those of the three lists start where `path` ends.
    pub hook_path: Path,
    /// There is no hook: the index stands directly at `path`.
    pub lacks_hook: bool,
    pub rels_list: Path,
    pub hcons_list: Path,
    pub semarg_type: Option<Name>,
    pub handle_type: Option<Name>,
    /// Only a node of `semarg_type` is a variable. Otherwise an untyped node is one too, and so
    /// is any node that stands where a handle must.
    pub only_typed_variables: bool,
    /// Without a property mapping, a variable's sort is its type's name, not one of `e`, `x` and so on.
    pub sorts_are_type_names: bool,
    /// Predications have character spans only if token mapping is on.
    pub spans_need_token_mapping: bool,
    pub invent_ltop: bool,
    /// What relates an invented top to the hook's label, if anything does.
    pub top_constraint: Option<Text>,
    pub deleted_roles: Vec<Name>,
    pub icons: bool,
    pub icons_list: Path,
    pub icons_left: Option<Name>,
    pub icons_right: Option<Name>,
    /// A 2016 SEM-I is configured, so predicates lose their quotes and `_rel`.
    pub has_sem_i: bool,
    /// The SEM-I's hierarchy, as pairs of a predicate and one of its parents.
    pub predicate_parents: Vec<(Text, Text)>,
    /// The same for the sorts of variables and the values of their properties.
    pub value_parents: Vec<(Text, Text)>,
    /// A sign that unifies with this instance needs no idiom check. Without it, none does.
    pub non_idiom_root: Option<Name>,
    /// A file of idiom rules is missing, so the check would reject good readings.
    pub lacks_idiom_rules: bool,
    /// A transfer rule may take two handles for one if a `qeq` links them.
    pub transfer_qeq_bridge: bool,
}

/// Files in formats of their own, each given as the span of its whole text.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Resources {
    pub preprocessor: Option<Span>,
    /// The active REPP modules, each named after its file's stem.
    pub preprocessor_modules: Vec<(Text, Span)>,
    /// Files that a REPP file includes with `<`: the span of the name as written, then the text.
    pub preprocessor_includes: Vec<(Span, Span)>,
    pub variable_property_mapping: Option<Span>,
    pub maxent_model: Option<Span>,
    pub parse_selection_model: Option<Span>,
    /// `None` also if the tagger is off.
    pub tagger_model: Option<Span>,
}

impl Settings {
    /// Whether two spellings name the same rule, entry or instance.
    pub fn is_same_name(&self, a: &str, b: &str) -> bool {
        a == b || self.names_ignore_case && a.eq_ignore_ascii_case(b)
    }

    /// Whether a mistake of the tolerated kinds is only a warning at this place.
    pub fn tolerates(&self, place: Span) -> bool {
        self.tolerant_files.iter().any(|file| file.start <= place.start && place.end <= file.end)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            builtins: Builtins {
                top: "top".into(),
                string: "string".into(),
                list: "list".into(),
                cons: "cons".into(),
                null: "null".into(),
                diff_list: "diff-list".into(),
                configured: Vec::new(),
            },
            free_features: false,
            signs_are_typed: true,
            strings_are_symbols: false,
            names_ignore_case: false,
            named_after_category: false,
            word_lists_share_description: true,
            defines_own_lists: false,
            root_is_start_symbol: false,
            root_advice: "say what a sentence is, as in `root sentence := S;`".into(),
            lint_spellings: true,
            lint_positive_descriptions: true,
            words_ignore_case: false,
            split_punctuation: false,
            split_elisions: false,
            irregulars_block_regulars: true,
            most_specific_affix_only: true,
            skip_irregulars_without_rule: false,
            skip_unknown_restricted_features: false,
            description_persistence: "l".into(),
            cycles_fail: false,
            skip_rule_cycles: false,
            readings_need_a_rule: false,
            tolerant_files: Vec::new(),
            tolerance_precedent: None,
            configured_roots: Vec::new(),
            version_file: Vec::new(),
            numbered_bounds: false,
            first_bound_number: 0,
            category_path: Vec::new(),
            label_path: Vec::new(),
            gap_path_in_sign: Vec::new(),
            gap_path_in_label: Vec::new(),
            term_path: Vec::new(),
            orth_path: Vec::new(),
            ortho_max_rules: 7,
            deleted_daughters: Vec::new(),
            packing_restrictor: Vec::new(),
            spanning_only_rules: Vec::new(),
            chart_dependencies: Vec::new(),
            chart_dependencies_first: false,
            tokens: TokenSettings::default(),
            semantics: SemanticSettings {
                invent_ltop: true,
                top_constraint: Some("qeq".into()),
                transfer_qeq_bridge: true,
                ..SemanticSettings::default()
            },
            generation: GenerationSettings { filters_by_index: true, ..Default::default() },
            resources: Resources::default(),
        }
    }
}
