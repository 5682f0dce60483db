//! What a caller may change in a grammar without editing its files.
//!
//! The changes are made to the definitions, before they are compiled, because the packing
//! restrictor and the filters are worked out from the roots and the entries.

use std::path::PathBuf;

use super::ast::{Name, Role};
use super::configure::Setting;
use super::files::{Files, Origin};
use super::loader::Loader;
use super::resources;
use crate::source::{Diagnostic, Notation, Span};

#[derive(Clone, Debug, Default, Hash)]
pub struct Overrides {
    /// A `.mem` file to rank with, in place of the grammar's own.
    pub model: Option<PathBuf>,
    /// The instances to use as roots, in place of the grammar's own.
    pub roots: Option<Vec<String>>,
    /// The names of lexical entries to leave out.
    pub disabled_entries: Vec<String>,
}

impl Overrides {
    /// Replaces the grammar's own settings, so it comes before they are applied.
    pub(super) fn replace_settings(&self, loader: &mut Loader<'_>) {
        if let Some(path) = &self.model {
            for own in ["maxent-model", "parse-selection-model"] {
                loader.settings.retain(|it| !it.name.text.eq_ignore_ascii_case(own));
            }
            // The model is on disk even if the grammar is built in.
            let encoding = loader.files.encoding();
            let file = Files::new(Origin::Disk(encoding)).open(
                path,
                Span::NONE,
                Notation::Tdl,
                loader.sources,
                loader.diagnostics,
            );
            loader.definitions.settings.resources.maxent_model =
                file.map(|file| resources::whole(loader, file));
        }
        if let Some(roots) = &self.roots {
            replace_roots(loader, roots);
        }
    }

    /// Comes once all the entries are defined and named.
    pub(super) fn disable_entries(&self, loader: &mut Loader<'_>) {
        let words = &mut loader.definitions.words;
        for name in &self.disabled_entries {
            if !words.iter().any(|word| word.name.text.eq_ignore_ascii_case(name)) {
                let message = format!("`{name}` is not a lexical entry, so it is not disabled");
                let known = words.iter().map(|word| word.name.text.as_str());
                let warning = Diagnostic::warning(Span::NONE, message).suggest(name, known);
                loader.diagnostics.push(warning);
            }
        }
        words.retain(|word| {
            !self.disabled_entries.iter().any(|name| word.name.text.eq_ignore_ascii_case(name))
        });
    }
}

fn replace_roots(loader: &mut Loader<'_>, roots: &[String]) {
    let instances = &mut loader.definitions.instances;
    for instance in instances.iter_mut().filter(|instance| instance.role == Role::Root) {
        instance.role = Role::Other;
    }
    // TDL instances are not defined yet. They become roots as `parsing-roots` makes them, which
    // also reports a name that is never defined.
    let name = |text: &str| Name { text: text.into(), span: Span::NONE };
    let mut values = Vec::new();
    for root in roots {
        match instances.iter_mut().find(|it| it.name.text.eq_ignore_ascii_case(root)) {
            Some(instance) => instance.role = Role::Root,
            None => values.push(name(root)),
        }
    }
    let none =
        Setting { name: name("generation-roots"), values: Vec::new(), is_configuration: false };
    loader.settings.push(none);
    loader.settings.push(Setting { name: name("parsing-roots"), values, is_configuration: false });
}
