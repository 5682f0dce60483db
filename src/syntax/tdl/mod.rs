//! The reader of DELPH-IN's Type Description Language, and of ACE's configuration file.
//!
//! The configuration file comes in, and names the TDL files. Their definitions are gathered first,
//! since a later one may replace or add to an earlier one, and then go out as the shared syntax
//! tree. A mistake that ACE tolerates is a warning here, and is read as ACE reads it.

mod affix;
mod draft;
mod gather;
mod irregular;
mod lexer;
mod listed;
mod passage;
mod salvage;
mod statements;
#[cfg(test)]
mod tests;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/syntax/tdl/grammar.rs"
);

use std::path::Path;

pub use draft::{cursor, note_trigger_rules, read_fragment};
pub use gather::{Gathered, finish};
pub use listed::{Listed, begin_listed, read_listed};

use self::statements::{Environment, InstanceStatus, Strictness, TdlStatement};
use super::ast::{InstanceDef, Name, Role};
use super::configure::Setting;
use super::files::{FileId, tidy};
use super::loader::Loader;
use super::resources;
use super::settings::Settings;
use crate::source::{Diagnostic, Diagnostics, Notation, SourceFile, Span};

/// Reads ACE's configuration file. The grammar follows when its settings are applied.
pub fn read_config(loader: &mut Loader<'_>, file: FileId) {
    let (source, mut diagnostics) = (&loader.sources.files()[file], Diagnostics::default());
    let strictness = Strictness { is_for_ace: true, is_draft: loader.notes.is_some() };
    let statements = statements::read(source, Environment::Config, strictness, &mut diagnostics);
    let configures = |(environment, statement): &(Environment, TdlStatement)| match statement {
        TdlStatement::Setting(setting) => setting.is_known(),
        TdlStatement::Include(_) => *environment == Environment::Config,
        _ => false,
    };
    let start = source.span(0..0);
    if !statements.iter().any(configures) {
        if loader.is_top_of_draft(Span::NONE) {
            return read_fragment(loader, file);
        }
        let folder = source.path.parent().unwrap_or(Path::new(""));
        let help = match loader.config_in(folder).filter(|config| *config != source.path) {
            Some(config) => format!("give `{}` instead", tidy(&config).display()),
            None => "give the file that sets `grammar-top`, usually `ace/config.tdl`".into(),
        };
        let message = format!("`{}` is not an ACE configuration file", source.path.display());
        return loader.diagnostics.push(Diagnostic::error(start, message).help(help));
    }
    if let Some(first) = loader.tdl.config.replace(start) {
        let error = Diagnostic::error(start, "only one TDL grammar can be included");
        return loader.diagnostics.push(error.related(first, "this is the other"));
    }
    diagnostics.iter().for_each(|diagnostic| loader.diagnostics.push(diagnostic.clone()));
    loader.has_tdl_grammar = true;
    let settings = &mut loader.definitions.settings;
    adopt_conventions(settings);
    settings.tolerance_precedent = Some("ACE".into());
    settings.root_advice = "name one under `parsing-roots` in the configuration file".into();
    tolerate_slips(loader, file);
    follow(loader, file, statements);
}

/// What holds of every TDL grammar, and ACE's defaults for the rest.
fn adopt_conventions(settings: &mut Settings) {
    let name = |text: &str| Name { text: text.into(), span: Span::NONE };
    settings.builtins.top = "*top*".into();
    settings.names_ignore_case = true;
    settings.defines_own_lists = true;
    settings.numbered_bounds = true;
    settings.most_specific_affix_only = false;
    settings.skip_irregulars_without_rule = true;
    settings.skip_unknown_restricted_features = true;
    // TDL has no negation, and its writers do not expect a type to be only its leaves.
    settings.lint_positive_descriptions = false;
    settings.semantics.only_typed_variables = true;
    settings.semantics.sorts_are_type_names = true;
    settings.semantics.spans_need_token_mapping = true;
    settings.words_ignore_case = true;
    settings.cycles_fail = true;
    settings.generation.adopt_conventions_of_ace();
    settings.readings_need_a_rule = true;
    settings.label_path = vec![name("LNAME")];
    settings.semantics.icons_list = vec![name("ICONS"), name("LIST")];
    settings.semantics.icons_left = Some(name("IC-LEFT"));
    settings.semantics.icons_right = Some(name("IC-RIGHT"));
}

fn tolerate_slips(loader: &mut Loader<'_>, file: FileId) {
    let whole = resources::whole(loader, file);
    loader.definitions.settings.tolerant_files.push(whole);
}

fn follow(loader: &mut Loader<'_>, file: FileId, statements: Vec<(Environment, TdlStatement)>) {
    loader.notes.iter_mut().for_each(|notes| draft::note(&statements, file, notes));
    for (environment, statement) in statements {
        match statement {
            TdlStatement::Include(name) => include(loader, &name, environment, true),
            TdlStatement::Setting(setting) => loader.settings.push(setting),
            TdlStatement::LetterSet(set) => gather::add_letter_set(loader, set),
            TdlStatement::TdlDefinition(definition) => gather::add(loader, definition, environment),
            // Other definitions depend only on the types.
            TdlStatement::StandIn(_) if matches!(environment, Environment::Instances(_)) => {}
            TdlStatement::StandIn(definition) => gather::add(loader, definition, environment),
            TdlStatement::Unreadable(_) | TdlStatement::UnreadableDirective => {}
        }
    }
}

fn include(loader: &mut Loader<'_>, name: &Name, environment: Environment, is_optional: bool) {
    let plain = loader.resolve(name);
    let extended = plain.with_added_extension("tdl");
    let is_missing = !loader.files.exists(&extended) && !loader.files.exists(&plain);
    if is_missing && is_optional {
        let path = tidy(if plain.extension().is_some() { &plain } else { &extended });
        let message = format!("cannot read `{}`: there is no such file", path.display());
        let warning = Diagnostic::error(name.span, message).tolerated("it is skipped");
        return loader.diagnostics.push(warning);
    }
    let is_plain = !loader.files.exists(&extended)
        && (loader.files.exists(&plain) || plain.extension().is_some());
    if let Some(file) =
        loader.open(if is_plain { &plain } else { &extended }, name.span, Notation::Tdl)
    {
        read_file(loader, file, name.span, environment);
    }
}

fn read_file(loader: &mut Loader<'_>, file: FileId, named_at: Span, environment: Environment) {
    loader.inside(file, named_at, |loader| {
        if loader.tdl.read.insert((file, environment)) {
            tolerate_slips(loader, file);
            let source = &loader.sources.files()[file];
            let is_for_ace = loader.tdl.config.is_some();
            let strictness = Strictness { is_for_ace, is_draft: loader.notes.is_some() };
            let statements = statements::read(source, environment, strictness, loader.diagnostics);
            follow(loader, file, statements);
        }
    });
}

pub fn grammar_top(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    if !setting.is_configuration {
        let message = "`grammar-top` belongs in ACE's configuration file";
        return Err(Diagnostic::error(setting.name.span, message)
            .help("to build on a TDL grammar: `include \"ace/config.tdl\";`"));
    }
    loader.tdl.has_top = true;
    include(loader, setting.single()?, Environment::Outside, false);
    Ok(())
}

pub fn parse_node_labels(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    let name = setting.single()?;
    loader.tdl.labels = resources::open_optional(loader, name, "tree nodes have no labels");
    if let Some(file) = loader.tdl.labels
        && loader.tdl.read.iter().all(|&(read, _)| read != file)
    {
        read_file(loader, file, name.span, Environment::Instances(InstanceStatus::Label));
    }
    Ok(())
}

pub fn idiom_rules(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    for name in &setting.values {
        match resources::open_optional(loader, name, "idioms are not checked") {
            Some(file) => {
                read_file(loader, file, name.span, Environment::Instances(InstanceStatus::Idiom))
            }
            None => loader.definitions.settings.semantics.lacks_idiom_rules = true,
        }
    }
    Ok(())
}

pub fn parsing_roots(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    loader.tdl.roots.clone_from(&setting.values);
    Ok(())
}

pub fn irregular_forms(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    loader.tdl.irregular_tables = Some(
        setting
            .values
            .iter()
            .filter_map(|name| {
                resources::open_optional(loader, name, "its irregular forms are unknown")
            })
            .collect(),
    );
    Ok(())
}

pub fn irregular_rule_suffix(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    loader.tdl.irregular_rule_suffix = setting.single()?.text.clone();
    Ok(())
}

/// The instances of a file that is read after its grammar has been compiled.
pub fn read_instances(
    file: &SourceFile,
    role: Role,
    diagnostics: &mut Diagnostics,
) -> Vec<InstanceDef> {
    let mut instances = Vec::new();
    let environment = Environment::Instances(InstanceStatus::Plain);
    let strictness = Strictness { is_for_ace: true, is_draft: false };
    for (_, statement) in statements::read(file, environment, strictness, diagnostics) {
        match statement {
            TdlStatement::TdlDefinition(it) => {
                instances.push(InstanceDef { name: it.name, doc: it.doc, role, body: it.body });
            }
            TdlStatement::Include(Name { span, .. }) => {
                diagnostics
                    .push(Diagnostic::warning(span, "`:include` is not supported in this file"));
            }
            _ => {}
        }
    }
    instances
}
