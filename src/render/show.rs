//! What a name means in a compiled grammar.

use std::fmt::Display;

use super::matrix::{Content, Detail, Matrix, TypeName};
use super::matrix_text::{draw_matrix, draw_signs};
use super::style::{Palette, Style, grouped, indented};
use crate::chart::Pipeline;
use crate::compile::Lowerer;
use crate::grammar::Names;
use crate::grammar::spelling::lower_case;
use crate::grammar::{Compiled, Definition, EntryId, EntryKind, Rule, Sharing};
use crate::lexical::{Origin, Word, tokenise};
use crate::logic::{build_graph, path_text};
use crate::source::{Span, Text, compose, nearest_names};
use crate::structure::{Feature, GraphBuf};
use crate::syntax::ast::{Expr, Role, UnknownWords};
use crate::syntax::quote_string;
use crate::types::TypeId;

/// The most subtypes that are named.
const MAX_LISTED: usize = 40;

/// Every name and spelling that can be shown.
pub fn known_names(grammar: &Compiled) -> impl Iterator<Item = &str> {
    let Compiled { signature, lexicon, templates, defaults, constraints, .. } = grammar;
    let types = signature.types.all().filter(|&ty| !signature.types.is_added(ty));
    let known = (types.map(|ty| signature.types.name(ty)))
        .chain(signature.features().map(|feature| signature.feature_name(feature)))
        .chain(templates.keys())
        .chain(defaults.iter().map(|default| &default.name))
        .chain(constraints.iter().map(|(name, ..)| name))
        .chain(grammar.rules.iter().map(|rule| &rule.name))
        .chain(grammar.instances.iter().map(|instance| &instance.name))
        .chain(lexicon.iter().map(|(_, entry)| &entry.name));
    known.map(Text::as_str).chain(lexicon.words())
}

/// Describes definitions for a terminal.
#[derive(Clone, Copy)]
pub struct Catalogue<'g> {
    pub grammar: &'g Compiled,
    pub palette: Palette,
    /// Whether to show the features that say nothing new.
    pub is_full: bool,
}

impl<'g> Catalogue<'g> {
    /// A paragraph for everything that has this name, or this spelling.
    pub fn show(self, name: &str) -> Vec<String> {
        let Compiled { signature, lexicon, settings, .. } = self.grammar;
        let lowered = lower_case(name);
        let is_named = |other: &str| settings.is_same_name(other, name);
        let spelling = if settings.words_ignore_case { &lowered } else { name };
        let is_spelt = |words: &[Text]| words.iter().map(Text::as_str).eq(spelling.split(' '));
        let mut found = Vec::from_iter(signature.find_type(name).map(|ty| self.ty(ty)));
        found.extend(signature.find_feature(name).map(|feature| self.feature(feature)));
        found.extend(self.statements(&is_named));
        let rules = self.grammar.rules.iter().filter(|rule| is_named(&rule.name));
        found.extend(rules.map(|rule| self.rule(rule)));
        let entries = lexicon.iter().filter(|(_, it)| is_named(&it.name) || is_spelt(&it.words));
        found.extend(entries.map(|(entry, _)| self.word(entry)));
        found
    }

    /// The entries with this spelling, which has spaces between its words.
    pub fn entries_spelt(self, spelling: &str) -> impl Iterator<Item = EntryId> + use<'g> {
        let Compiled { lexicon, settings, .. } = self.grammar;
        let spelling = compose(spelling);
        let spelling: String =
            if settings.words_ignore_case { lower_case(&spelling) } else { spelling.into() };
        let is_spelt = move |words: &[Text]| words.iter().map(Text::as_str).eq(spelling.split(' '));
        lexicon.iter().filter(move |(_, entry)| is_spelt(&entry.words)).map(|(id, _)| id)
    }

    /// The names nearest to one that means nothing.
    pub fn suggestions(self, name: &str) -> Vec<&'g str> {
        nearest_names(name, known_names(self.grammar))
    }

    fn names(self) -> Names<'g> {
        Names::of_grammar(self.grammar)
    }

    fn paragraph(
        self,
        kind: &str,
        name: &str,
        span: Span,
        doc: Option<&str>,
        body: &str,
    ) -> String {
        let paint = |style, text: &str| self.palette.paint(style, text);
        let place = self.names().place(span).map_or_else(String::new, |it| format!("  // {it}"));
        let doc = doc.map(str::trim).filter(|doc| !doc.is_empty());
        let doc = doc.map_or_else(String::new, |doc| paint(Style::Plain, doc) + "\n");
        let rest = indented(&(doc + body), 2);
        format!("{kind} {}{}\n{rest}", paint(Style::Strong, name), paint(Style::Faint, &place))
    }

    fn defined(self, kind: &str, name: &str, definition: &Definition, body: &str) -> String {
        self.paragraph(kind, name, definition.span, definition.doc.as_deref(), body)
    }

    /// `heading: a, b, c` on a line, or nothing if there is nothing to list.
    fn listing(self, heading: &str, items: impl IntoIterator<Item = impl Display>) -> String {
        let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
        if items.is_empty() {
            return String::new();
        }
        if items.len() > MAX_LISTED {
            let more = items.split_off(MAX_LISTED).len();
            items.push(format!("and {} more", grouped(more)));
        }
        let heading = self.palette.paint(Style::Faint, format!("{heading}:"));
        format!("{heading} {}\n", self.palette.paint(Style::Plain, items.join(", ")))
    }

    fn detail(self) -> Detail {
        if self.is_full { Detail::Full } else { Detail::Informative }
    }

    fn matrices(self, signs: &[GraphBuf]) -> String {
        draw_signs(signs, self.detail(), self.names(), self.palette)
    }

    pub fn ty(self, ty: TypeId) -> String {
        let (signature, types) = (&self.grammar.signature, &self.grammar.signature.types);
        let names = |list: &[TypeId]| {
            let mut names = Vec::from_iter(list.iter().map(|&ty| types.name(ty)));
            names.sort();
            names
        };
        let mut body = self.listing("parents", names(types.parents(ty)))
            + &self.listing("children", names(types.children(ty)));
        if types.is_added(ty) {
            body += "added by the compiler, as the greatest lower bound of its parents\n";
        }
        let constraint = signature.constraint(ty);
        if let Some(constraint) = constraint.filter(|graph| graph.0.len() > 1) {
            let detail = if self.is_full { Detail::Full } else { Detail::Outermost };
            let matrix = Matrix::of_sign(self.names(), constraint, detail);
            body += &draw_matrix(&matrix, &[], self.names(), self.palette);
        }
        body += &self.defaults_of(ty);
        let definition = self.grammar.type_definition(ty).unwrap_or_default();
        self.defined("type", types.name(ty), &definition, &body)
    }

    /// The LKB's defaults that a type states or inherits, as written. Its matrix has none of them.
    fn defaults_of(self, ty: TypeId) -> String {
        let Compiled { signature, lexicon, sources, .. } = self.grammar;
        let mut lines = String::new();
        for (owner, path, span) in &lexicon.type_defaults {
            if signature.types.subsumes(*owner, ty) {
                let value = Vec::from_iter(sources.text(*span).split_whitespace()).join(" ");
                let heading = format!("default of {}", signature.types.name(*owner));
                let place =
                    if path.is_empty() { String::new() } else { path_text(signature, path) + " " };
                lines += &self.listing(&heading, [format!("{place}{value}")]);
            }
        }
        lines
    }

    pub fn feature(self, feature: Feature) -> String {
        let signature = &self.grammar.signature;
        let info = signature.feature(feature);
        let stated = || signature.type_at(signature.constraint(info.introducer)?, 0, &[feature]);
        let value = if info.is_optional { info.value } else { stated().unwrap_or(info.value) };
        let heading = if info.is_optional { "optional on" } else { "introduced by" };
        let body = self.listing(heading, self.names().informative_type(info.introducer))
            + &self.listing("value", [self.names().type_text(value)]);
        let span = self.grammar.type_definition(info.introducer).unwrap_or_default().span;
        self.paragraph("feature", signature.feature_name(feature), span, None, &body)
    }

    /// Templates, constraints, defaults, roots, labels and other instances.
    pub fn statements(self, is_named: &dyn Fn(&str) -> bool) -> Vec<String> {
        let Compiled { templates, constraints, defaults, instances, .. } = self.grammar;
        let mut found = Vec::new();
        for template in templates.values().filter(|template| is_named(&template.name.text)) {
            let name = &template.name;
            let mut body = self.source(name.span.to(template.body.span));
            if template.parameters.is_empty() {
                body += &self.matrices(&self.structures(&template.body));
            }
            let doc = template.doc.as_deref();
            found.push(self.paragraph("template", &name.text, name.span, doc, &body));
        }
        for (name, span, doc) in constraints.iter().filter(|(name, ..)| is_named(name)) {
            found.push(self.paragraph(
                "constraint",
                name,
                *span,
                doc.as_deref(),
                &self.source(*span),
            ));
        }
        for (position, default) in defaults.iter().enumerate().filter(|(_, it)| is_named(&it.name))
        {
            let applies = |entry| self.grammar.entry_descriptions(entry).1.contains(&position);
            let words = self.grammar.lexicon.iter().filter(|&(entry, _)| applies(entry));
            let body = self.source(default.span)
                + &self.listing("applies to", words.map(|(_, entry)| &entry.name));
            let doc = default.doc.as_deref();
            found.push(self.paragraph("default", &default.name, default.span, doc, &body));
        }
        for instance in instances.iter().filter(|instance| is_named(&instance.name)) {
            let kind = match instance.role {
                Role::Root => "root",
                Role::Label => "label",
                _ => "instance",
            };
            let body = self.matrices(&instance.alternatives);
            let definition = self.grammar.definition(instance.definition);
            found.push(self.defined(kind, &instance.name, &definition, &body));
        }
        found
    }

    /// What a description denotes; nothing if it only has a meaning where it is used.
    fn structures(self, description: &Expr) -> Vec<GraphBuf> {
        let Compiled { signature, settings, templates, .. } = self.grammar;
        let statement = Lowerer::new(signature, settings, templates).statement(description).ok();
        let alternatives = statement.and_then(|it| it.into_alternatives().ok()).unwrap_or_default();
        alternatives.iter().filter_map(|it| build_graph(signature, it)).collect()
    }

    /// A paragraph for each way in which lexical rules make this form of a listed word.
    pub fn forms(self, parser: &Pipeline<'_>, form: &str) -> Vec<String> {
        let cache = parser.word_cache();
        let lattice = tokenise(self.grammar, form).and_then(|it| parser.lattice(&cache, it));
        let Ok(lattice) = lattice else { return Vec::new() };
        let names = Names { grammar: self.grammar, local: Some(&cache.strings) };
        let whole = lattice.words.iter().filter(|it| (it.start, it.end) == (0, lattice.length));
        let describe = |word: &Word| {
            let lexeme = &word.sign.lexeme;
            let Origin::Entry(entry) = lexeme.history().last()?.origin else { return None };
            let entry =
                Some(&self.grammar.lexicon[entry]).filter(|it| it.kind == EntryKind::Listed)?;
            let mut rules = Vec::from_iter(lexeme.rules().map(|it| &self.grammar.rule(it).name));
            rules.reverse();
            rules.first()?;
            let body = self.listing("word", [&entry.name])
                + &self.listing("lexical rules", rules)
                + &draw_signs(word.signs(), self.detail(), names, self.palette);
            let span = self.grammar.definition(entry.definition).span;
            Some(self.paragraph("form", form, span, None, &body))
        };
        whole.filter_map(describe).collect()
    }

    fn source(self, span: Span) -> String {
        self.palette.paint(Style::Plain, self.grammar.sources.text(span)) + "\n"
    }

    pub fn word(self, id: EntryId) -> String {
        let entry = &self.grammar.lexicon[id];
        let (descriptions, applied) = self.grammar.entry_descriptions(id);
        let build = |description| build_graph(&self.grammar.signature, description);
        let graphs: Vec<GraphBuf> = descriptions.iter().filter_map(build).collect();
        let spelling = match entry.kind {
            EntryKind::Listed => quote_string(&entry.words.join(" ")),
            EntryKind::Generic => "any token that unifies with it".into(),
            EntryKind::Unknown(UnknownWords::Capitalised) => {
                "any unknown word with a capital".into()
            }
            EntryKind::Unknown(UnknownWords::Numeric) => "any number".into(),
            EntryKind::Unknown(UnknownWords::Guessed) => "any unknown word, with --guess".into(),
        };
        let defaults = applied.iter().map(|&position| {
            let default = &self.grammar.defaults[position];
            format!("{} ({})", default.name, self.names().place(default.span).unwrap_or_default())
        });
        let none = (applied.is_empty() && !self.grammar.defaults.is_empty()).then(|| "none".into());
        let body = self.listing("spelling", [spelling])
            + &self.listing("defaults applied", defaults.chain(none))
            + &self.matrices(&graphs);
        self.defined("word", &entry.name, &self.grammar.definition(entry.definition), &body)
    }

    pub fn rule(self, rule: &Rule) -> String {
        let order = rule.roots();
        let (kind, titles) = if rule.is_lexical {
            let result = if rule.changes.is_empty() { "output" } else { "changes" };
            ("lexical rule", vec![result.into(), "input".into()])
        } else {
            let daughters = (1..=rule.arity()).map(|number| format!("daughter{number}"));
            ("rule", ["mother".into()].into_iter().chain(daughters).collect())
        };
        let draw = |graph: &GraphBuf| {
            let mut matrix = Matrix::new(self.names(), graph.graph(), &order, self.detail());
            for (position, word) in &rule.literals {
                let ty = TypeName { text: quote_string(word), is_string: true, is_negated: false };
                matrix.roots[*position as usize + 1].content =
                    Content::Node { ty: Some(ty), rows: Vec::new() };
            }
            draw_matrix(&matrix, &titles, self.names(), self.palette)
        };
        let body = Vec::from_iter(rule.alternatives.iter().map(draw)).join("or\n")
            + &self.head_notes(rule);
        self.defined(kind, &rule.name, &self.grammar.definition(rule.definition), &body)
    }

    fn head_notes(self, rule: &Rule) -> String {
        let mut text = String::new();
        let mut heads: Vec<u32> = rule.head_notes.iter().map(|note| note.daughter).collect();
        heads.sort_unstable();
        heads.dedup();
        for head in heads {
            text += &format!("head features of daughter{head}\n");
            for (sharing, heading) in [
                (Sharing::Shared, "shared with the mother"),
                (Sharing::AfterBut, "exceptions, stated after `but`"),
                (Sharing::Conflict, "exceptions, as mother and head conflict"),
                (Sharing::JointConflict, "exceptions, as they conflict jointly"),
            ] {
                let notes = rule.head_notes.iter();
                let notes = notes.filter(|note| note.daughter == head && note.sharing == sharing);
                let paths = notes.map(|note| path_text(&self.grammar.signature, &note.path));
                text += &indented(&self.listing(heading, paths), 2);
            }
        }
        text
    }
}
