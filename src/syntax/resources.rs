//! Files that settings name and other modules interpret: REPP, the VPM and the models.

use super::ast::Name;
use super::configure::Setting;
use super::files::{FileId, tidy};
use super::loader::Loader;
use crate::source::{Diagnostic, Notation, Span};

pub fn preprocessor(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    loader.definitions.settings.resources.preprocessor = read_repp(loader, setting.single()?);
    Ok(())
}

pub fn preprocessor_modules(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    for name in &setting.values {
        if let Some(text) = read_repp(loader, name) {
            let path = loader.resolve(name);
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            loader.definitions.settings.resources.preprocessor_modules.push((stem.into(), text));
        }
    }
    Ok(())
}

pub fn variable_property_mapping(
    loader: &mut Loader<'_>,
    setting: &Setting,
) -> Result<(), Diagnostic> {
    let text = open(loader, setting.single()?).map(|file| whole(loader, file));
    loader.definitions.settings.resources.variable_property_mapping = text;
    Ok(())
}

pub fn maxent_model(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    let file = open_optional(loader, setting.single()?, "readings are not ranked");
    loader.definitions.settings.resources.maxent_model = file.map(|file| whole(loader, file));
    Ok(())
}

pub fn parse_selection_model(loader: &mut Loader<'_>, setting: &Setting) -> Result<(), Diagnostic> {
    let file = open_optional(loader, setting.single()?, "readings are not ranked");
    loader.definitions.settings.resources.parse_selection_model =
        file.map(|file| whole(loader, file));
    Ok(())
}

/// Opens the tagger's model if the tagger is on. That takes two settings, so it follows them all.
pub fn tagger_model(loader: &mut Loader<'_>) {
    const LOSS: &str = "the input is not tagged";
    let tokens = &loader.definitions.settings.tokens;
    let Some(span) = tokens.tagger else { return };
    let Some(name) = tokens.tagger_model_path.clone() else {
        let message = format!("`post-model-path` is not set, so {LOSS}");
        return loader.diagnostics.push(Diagnostic::warning(span, message));
    };
    let file = open_optional(loader, &name, LOSS);
    loader.definitions.settings.resources.tagger_model = file.map(|file| whole(loader, file));
}

pub fn open(loader: &mut Loader<'_>, name: &Name) -> Option<FileId> {
    loader.open(&loader.resolve(name), name.span, Notation::Tdl)
}

/// Opens a file that the grammar can do without, at the cost of `loss`.
pub fn open_optional(loader: &mut Loader<'_>, name: &Name, loss: &str) -> Option<FileId> {
    let path = loader.resolve(name);
    if loader.files.exists(&path) {
        return open(loader, name);
    }
    let message = format!("`{}` is missing, so {loss}", tidy(&path).display());
    loader.diagnostics.push(Diagnostic::warning(name.span, message));
    None
}

pub fn whole(loader: &Loader<'_>, file: FileId) -> Span {
    let file = &loader.sources.files()[file];
    file.span(0..file.text.len())
}

/// Reads a REPP file and those that it includes with `<`.
fn read_repp(loader: &mut Loader<'_>, name: &Name) -> Option<Span> {
    let file = loader.open(&loader.resolve(name), name.span, Notation::Repp)?;
    loader.inside(file, name.span, |loader| {
        for include in repp_includes(loader, file) {
            let known = &loader.definitions.settings.resources.preprocessor_includes;
            if known.iter().all(|&(span, _)| span != include.span)
                && let Some(text) = read_repp(loader, &include)
            {
                let resources = &mut loader.definitions.settings.resources;
                resources.preprocessor_includes.push((include.span, text));
            }
        }
    });
    Some(whole(loader, file))
}

fn repp_includes(loader: &Loader<'_>, file: FileId) -> Vec<Name> {
    let include = |(line, Span { end, .. }): (&str, Span)| {
        let rest = line.strip_prefix('<')?.trim_start();
        let (name, start) = (rest.trim_end(), end - rest.len() as u32);
        Some(Name { text: name.into(), span: Span { start, end: start + name.len() as u32 } })
    };
    loader.sources.lines(whole(loader, file)).filter_map(include).collect()
}
