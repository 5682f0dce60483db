//! What each setting means, whether it stands in ACE's configuration file or in a `set` statement.

use rustc_hash::FxHashSet;

use super::ast::{Name, Path};
use super::loader::Loader;
use super::settings::Settings;
use super::{generation, resources, sem_i, tdl};
use crate::source::{Diagnostic, Text};

#[derive(Clone, Debug)]
pub struct Setting {
    pub name: Name,
    pub values: Vec<Name>,
    /// It stands in ACE's configuration file, and so gives way to a `set` statement.
    pub is_configuration: bool,
}

type Accessor<T> = fn(&mut Settings) -> &mut T;

#[derive(Clone, Copy)]
enum Meaning {
    Flag(Accessor<bool>),
    FeaturePath(Accessor<Path>),
    Names(Accessor<Vec<Name>>),
    OneName(Accessor<Option<Name>>),
    Builtin(Accessor<Text>),
    Action(fn(&mut Loader<'_>, &Setting) -> Result<(), Diagnostic>),
    /// Honoured only with this value, which is ACE's default.
    Fixed(&'static str),
    /// Asks for something that is not done, in these words.
    Unsupported(&'static str),
}

use Meaning::{Action, Builtin, FeaturePath, Fixed, Flag, Names, OneName, Unsupported};

const MEANINGS: &[(&str, Meaning)] = &[
    ("cycles", Action(cycles)),
    ("words-ignore-case", Flag(|s| &mut s.words_ignore_case)),
    ("split-punctuation", Flag(|s| &mut s.split_punctuation)),
    ("category-path", FeaturePath(|s| &mut s.category_path)),
    ("label-path", FeaturePath(|s| &mut s.label_path)),
    ("recursive-label-path-in-sign", FeaturePath(|s| &mut s.gap_path_in_sign)),
    ("recursive-label-path-in-label", FeaturePath(|s| &mut s.gap_path_in_label)),
    ("term-path", FeaturePath(|s| &mut s.term_path)),
    ("orth-path", FeaturePath(|s| &mut s.orth_path)),
    ("ortho-max-rules", Action(ortho_max_rules)),
    ("deleted-daughters", Names(|s| &mut s.deleted_daughters)),
    ("parsing-packing-restrictor", Names(|s| &mut s.packing_restrictor)),
    ("spanning-only-rules", Names(|s| &mut s.spanning_only_rules)),
    ("chart-dependencies", Action(chart_dependencies)),
    (
        "process-chart-dependencies-before-lexical-parsing",
        Flag(|s| &mut s.chart_dependencies_first),
    ),
    ("version", Names(|s| &mut s.version_file)),
    ("top-type", Builtin(|s| &mut s.builtins.top)),
    ("list-type", Builtin(|s| &mut s.builtins.list)),
    ("cons-type", Builtin(|s| &mut s.builtins.cons)),
    ("null-type", Builtin(|s| &mut s.builtins.null)),
    ("diff-list-type", Builtin(|s| &mut s.builtins.diff_list)),
    ("grammar-top", Action(tdl::grammar_top)),
    ("parsing-roots", Action(tdl::parsing_roots)),
    ("parse-node-labels", Action(tdl::parse_node_labels)),
    ("irregular-forms", Action(tdl::irregular_forms)),
    ("irregular-form-rule-suffix", Action(tdl::irregular_rule_suffix)),
    ("preprocessor", Action(resources::preprocessor)),
    ("preprocessor-modules", Action(resources::preprocessor_modules)),
    ("variable-property-mapping", Action(resources::variable_property_mapping)),
    ("maxent-model", Action(resources::maxent_model)),
    ("parse-selection-model", Action(resources::parse_selection_model)),
    ("token-mapping", Flag(|s| &mut s.tokens.enabled)),
    ("token-type", OneName(|s| &mut s.tokens.token_type)),
    ("token-form-path", FeaturePath(|s| &mut s.tokens.form_path)),
    ("token-id-path", FeaturePath(|s| &mut s.tokens.id_path)),
    ("token-from-path", FeaturePath(|s| &mut s.tokens.from_path)),
    ("token-to-path", FeaturePath(|s| &mut s.tokens.to_path)),
    ("token-postags-path", FeaturePath(|s| &mut s.tokens.pos_tags_path)),
    ("token-posprobs-path", FeaturePath(|s| &mut s.tokens.pos_probabilities_path)),
    ("lexicon-tokens-path", FeaturePath(|s| &mut s.tokens.lexicon_tokens_path)),
    ("lexicon-last-token-path", FeaturePath(|s| &mut s.tokens.lexicon_last_token_path)),
    ("lattice-mapping-input-path", FeaturePath(|s| &mut s.tokens.input_path)),
    ("lattice-mapping-output-path", FeaturePath(|s| &mut s.tokens.output_path)),
    ("lattice-mapping-context-path", FeaturePath(|s| &mut s.tokens.context_path)),
    ("lattice-mapping-position-path", FeaturePath(|s| &mut s.tokens.position_path)),
    ("generics-overwrite-orth", Flag(|s| &mut s.tokens.generics_overwrite_orth)),
    ("semantics-path", FeaturePath(|s| &mut s.semantics.path)),
    ("semarg-type", OneName(|s| &mut s.semantics.semarg_type)),
    ("handle-type", OneName(|s| &mut s.semantics.handle_type)),
    ("invent-ltop", Flag(|s| &mut s.semantics.invent_ltop)),
    ("mrs-deleted-roles", Names(|s| &mut s.semantics.deleted_roles)),
    ("enable-icons", Flag(|s| &mut s.semantics.icons)),
    ("mrs-icons-list", FeaturePath(|s| &mut s.semantics.icons_list)),
    ("icons-left", OneName(|s| &mut s.semantics.icons_left)),
    ("icons-right", OneName(|s| &mut s.semantics.icons_right)),
    ("semantic-interface-2016", Action(sem_i::read)),
    ("hook-path", FeaturePath(|s| &mut s.semantics.hook_path)),
    ("mrs-rels-list", FeaturePath(|s| &mut s.semantics.rels_list)),
    ("mrs-hcons-list", FeaturePath(|s| &mut s.semantics.hcons_list)),
    ("skolem-feature", Fixed("INSTLOC")),
    ("top-hcons-type", Action(top_hcons_type)),
    ("english-pos-tagger", Action(english_pos_tagger)),
    ("post-model-path", OneName(|s| &mut s.tokens.tagger_model_path)),
    ("idiom-rules", Action(tdl::idiom_rules)),
    ("non-idiom-root", OneName(|s| &mut s.semantics.non_idiom_root)),
    ("transfer-qeq-bridge", Flag(|s| &mut s.semantics.transfer_qeq_bridge)),
    ("generation-roots", Names(|s| &mut s.generation.roots)),
    ("generation-packing-restrictor", Names(|s| &mut s.generation.packing_restrictor)),
    ("generation-trigger-rules", Action(generation::trigger_rules)),
    ("generation-ignore-lexemes", Action(generation::ignore_entries)),
    ("generation-ignore-rules", Action(generation::ignore_rules)),
    ("generation-ignore-signs", Action(generation::ignore_signs)),
    ("generation-deferred-rules", Names(|s| &mut s.generation.deferred_rules)),
    ("generation-fixup-rules", Action(generation::fixup_rules)),
    ("generic-les-for-semantic-index", Names(|s| &mut s.generation.generic_entries)),
    ("index-accessibility-filtering", Flag(|s| &mut s.generation.filters_by_index)),
    ("lex-rels-path", FeaturePath(|s| &mut s.generation.entry_relations_path)),
    ("lex-pred-path", FeaturePath(|s| &mut s.generation.entry_predicate_path)),
    ("lex-carg-path", FeaturePath(|s| &mut s.generation.entry_constant_path)),
    ("rule-rels-path", FeaturePath(|s| &mut s.generation.rule_relations_path)),
    ("cleanup-rules", Unsupported("rewriting an MRS with cleanup rules")),
    ("fragment-only-rules", Unsupported("keeping rules for fragments only")),
    ("transfer", Unsupported("transfer")),
    ("ubertag-emission-path", Unsupported("übertagging")),
    ("ubertag-transition-path", Unsupported("übertagging")),
    ("ubertag-generic-map-path", Unsupported("übertagging")),
    ("ubertag-whitelist-path", Unsupported("übertagging")),
];

/// Settings for transfer, for ACE's own tuning, or for something that warns under another name.
const WITHOUT_EFFECT: &[&str] = &[
    "bidir-vpm",
    "extra-erg-dag-stash",
    "freezer-megabytes",
    "generalize-edge-top-types",
    "generic-les-by-part-of-speech",
    "hyper-active-rules",
    "input-relation-prefix",
    "input-vpm",
    "old-hyper-active-rules",
    "ortho-warn-on-max-rules",
    "output-vpm",
    "quickcheck-code",
    "quickcheck-instance",
    "robustness-marker-path",
    "robustness-marker-type",
    "semantic-interface",
    "semantic-interface-top-type",
    "simplify-lexicon",
];

fn known_names<'a>() -> impl Iterator<Item = &'a str> {
    MEANINGS.iter().map(|(name, _)| *name).chain(WITHOUT_EFFECT.iter().copied())
}

/// Applies the last value given for each setting.
pub fn apply_settings(loader: &mut Loader<'_>) {
    let mut unsupported = FxHashSet::default();
    let mut settings = std::mem::take(&mut loader.settings);
    settings.sort_by_key(|setting| !setting.is_configuration);
    let mut seen = FxHashSet::default();
    let latest: Vec<&Setting> = settings.iter().rev().filter(|s| seen.insert(s.key())).collect();
    // The other settings refer to what the grammar's top file defines.
    let (tops, others): (Vec<_>, Vec<_>) =
        latest.into_iter().rev().partition(|setting| setting.key() == "grammar-top");
    for setting in tops.into_iter().chain(others) {
        if let Err(mut diagnostic) = apply(loader, setting, &mut unsupported) {
            let can_do_without = setting.is_configuration && setting.key() != "grammar-top";
            if diagnostic.is_error && can_do_without {
                diagnostic.is_error = false;
                diagnostic.message += ", so it is ignored";
            }
            loader.diagnostics.push(diagnostic);
        }
    }
    resources::tagger_model(loader);
    for late in std::mem::take(&mut loader.settings) {
        let message = format!("`{}` is ignored outside the configuration file", late.name.text);
        loader.diagnostics.push(Diagnostic::warning(late.name.span, message));
    }
}

fn apply(
    loader: &mut Loader<'_>,
    setting: &Setting,
    unsupported: &mut FxHashSet<&'static str>,
) -> Result<(), Diagnostic> {
    let (key, Name { text: name, span }) = (setting.key(), &setting.name);
    let Some(&(_, meaning)) = MEANINGS.iter().find(|(known, _)| *known == key) else {
        let unknown = match setting.is_configuration {
            _ if setting.is_known() => return Ok(()),
            true => Diagnostic::warning(*span, format!("unknown setting `{name}` is ignored")),
            false => Diagnostic::error(*span, format!("unknown setting `{name}`")),
        };
        return Err(unknown.suggest(name, known_names()));
    };
    let settings = &mut loader.definitions.settings;
    match meaning {
        Flag(field) => {
            *field(settings) = setting.flag().unwrap_or(false);
            let as_no = |error: Diagnostic| match setting.is_configuration {
                true => error.tolerated("this means `no`"),
                false => error,
            };
            setting.flag().map_err(as_no)?;
        }
        FeaturePath(field) => *field(settings) = features(&setting.values),
        Names(field) => field(settings).clone_from(&setting.values),
        OneName(field) => *field(settings) = Some(setting.single()?.clone()),
        Builtin(field) => {
            let name = setting.single()?;
            *field(settings) = name.text.clone();
            settings.builtins.configured.push(name.clone());
        }
        Action(action) => action(loader, setting)?,
        Fixed(value) => {
            let given: Vec<Text> = features(&setting.values).into_iter().map(|f| f.text).collect();
            if !given.join(" ").eq_ignore_ascii_case(value) {
                let message = format!("`{name}` is ignored: only `{value}` is supported");
                return Err(Diagnostic::warning(*span, message));
            }
        }
        Unsupported(what) => {
            let is_off = setting.values.is_empty() || setting.flag() == Ok(false);
            if !is_off && unsupported.insert(what) {
                let message = format!("`{name}` is ignored: {what} is not supported");
                return Err(Diagnostic::warning(*span, message));
            }
        }
    }
    Ok(())
}

impl Setting {
    /// ACE spells its übertagging settings both ways.
    fn key(&self) -> String {
        self.name.text.to_lowercase().replace('ü', "u")
    }

    pub fn is_known(&self) -> bool {
        let key = self.key();
        known_names().any(|known| known == key)
    }

    pub fn single(&self) -> Result<&Name, Diagnostic> {
        match self.values.as_slice() {
            [value] => Ok(value),
            _ => Err(self.needs("exactly one value")),
        }
    }

    fn flag(&self) -> Result<bool, Diagnostic> {
        match self.single()?.text.to_ascii_lowercase().as_str() {
            "yes" | "true" | "enabled" | "on" | "t" | "1" => Ok(true),
            "no" | "false" | "disabled" | "off" | "0" => Ok(false),
            _ => Err(self.needs("`yes` or `no`")),
        }
    }

    fn needs(&self, what: &str) -> Diagnostic {
        let span = self.name.span.to(self.values.last().unwrap_or(&self.name).span);
        Diagnostic::error(span, format!("`{}` takes {what}", self.name.text))
    }
}

/// The features of a path, which spaces or dots may part.
fn features(values: &[Name]) -> Path {
    let mut path = Vec::new();
    for Name { text, span } in values {
        let parts = text.split(|c: char| c == '.' || c.is_whitespace()).filter(|f| !f.is_empty());
        path.extend(parts.map(|feature| Name { text: feature.into(), span: *span }));
    }
    path
}

fn cycles(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    loader.definitions.settings.cycles_fail = match setting.single()?.text.as_str() {
        "fail" => true,
        "allow" => false,
        _ => return Err(setting.needs("`fail` or `allow`")),
    };
    Ok(())
}

fn top_hcons_type(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    let kind = setting.single().map(|value| value.text.to_lowercase()).unwrap_or_default();
    let is_constraint = matches!(kind.as_str(), "qeq" | "leq");
    loader.definitions.settings.semantics.top_constraint = is_constraint.then(|| Text::new(&kind));
    if is_constraint || kind == "none" {
        return Ok(());
    }
    let error = setting.needs("`qeq`, `leq` or `none`");
    Err(if setting.is_configuration { error.tolerated("this means `none`") } else { error })
}

fn english_pos_tagger(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    loader.definitions.settings.tokens.tagger = setting.flag()?.then_some(setting.name.span);
    Ok(())
}

fn ortho_max_rules(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    loader.definitions.settings.ortho_max_rules =
        setting.single()?.text.parse().map_err(|_| setting.needs("a whole number"))?;
    Ok(())
}

fn chart_dependencies(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    if !setting.values.len().is_multiple_of(2) {
        return Err(setting.needs("pairs of paths"));
    }
    loader.definitions.settings.chart_dependencies =
        setting.values.chunks(2).map(|pair| (features(&pair[..1]), features(&pair[1..]))).collect();
    Ok(())
}
