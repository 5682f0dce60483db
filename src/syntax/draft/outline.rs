//! Every name of a grammar, with the places where it is defined and used.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::notes::{Key, Notes};
use crate::source::{Notation, Sources, Span, Text};
use crate::syntax::files::FileId;
use crate::syntax::settings::Settings;

/// What a name in a grammar stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SymbolKind {
    /// A type, an enum or one of its values.
    Type,
    /// A feature.
    Feature,
    /// A template.
    Template,
    /// A template's parameter.
    Parameter,
    /// A `constraint` statement.
    Constraint,
    /// A lexical default.
    Default,
    /// A rule of syntax.
    Rule,
    /// A lexical rule.
    LexicalRule,
    /// A lexical entry, by its name.
    Entry,
    /// The spelling of a word, in a `word` statement or as a daughter.
    Word,
    /// A root, a label or another named structure.
    Instance,
    /// A set of letters for affixes.
    Letters,
    /// A category of an NLTK grammar. Each of its productions defines it.
    Category,
    /// A string, or an atomic value of an NLTK grammar.
    String,
    /// A tag, or a variable of an NLTK grammar.
    Tag,
    /// A file that another file names.
    File,
}

impl SymbolKind {
    /// Whether such a name means something only inside its statement.
    pub(crate) fn is_local(self) -> bool {
        matches!(self, Self::Parameter | Self::Tag)
    }
}

pub type SymbolId = u32;

pub struct Symbol {
    /// As its first definition spells it.
    pub name: Text,
    pub kind: SymbolKind,
    /// It has a definition, or is built in.
    pub is_defined: bool,
}

/// A place where a name is written.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub span: Span,
    pub symbol: SymbolId,
}

#[derive(Clone, Copy, Debug)]
pub struct Definition {
    pub symbol: SymbolId,
    pub name: Span,
    pub whole: Span,
    pub is_addendum: bool,
}

pub struct Outline {
    symbols: IndexMap<Key, Symbol, FxBuildHasher>,
    /// In the order of the text, as are the next two.
    pub mentions: Vec<Mention>,
    pub definitions: Vec<Definition>,
    pub statements: Vec<(Span, SymbolId)>,
    contents: FxHashSet<(SymbolId, SymbolId)>,
    notations: FxHashMap<FileId, Notation>,
    pub unreadable: Vec<Span>,
    pub lacks_parts: bool,
    pub is_fragment: bool,
    /// Features need no declaration.
    pub has_open_features: bool,
}

impl Outline {
    pub fn new(mut notes: Notes, settings: &Settings, sources: &Sources) -> Self {
        for (span, file) in std::mem::take(&mut notes.files) {
            let file = &sources.files()[file];
            let symbol = notes.mention(SymbolKind::File, &file.path.to_string_lossy().into(), span);
            let start = file.span(0..0);
            notes.definitions.push(Definition {
                symbol,
                name: start,
                whole: start,
                is_addendum: false,
            });
        }
        let mut symbols = IndexMap::<Key, Symbol, FxBuildHasher>::default();
        let mut find = |(kind, scope, name): &Key| {
            let is_template = *kind == SymbolKind::Type
                && notes.names.contains(&(SymbolKind::Template, 0, name.clone()));
            let kind = if is_template { SymbolKind::Template } else { *kind };
            let entry = symbols.entry((kind, *scope, folded(kind, name, settings)));
            let id = entry.index() as SymbolId;
            entry.or_insert_with(|| Symbol { name: name.clone(), kind, is_defined: false });
            id
        };
        let ids: Vec<SymbolId> = notes.names.iter().map(&mut find).collect();
        let built_in: Vec<SymbolId> = built_in(settings).iter().map(find).collect();
        let id = |noted: SymbolId| ids[noted as usize];
        let resolved = |mention: &Mention| Mention { symbol: id(mention.symbol), ..*mention };

        let mut definitions = Vec::with_capacity(notes.definitions.len());
        for definition in &notes.definitions {
            let symbol = &mut symbols[id(definition.symbol) as usize];
            if !definition.is_addendum && !std::mem::replace(&mut symbol.is_defined, true) {
                symbol.name = notes.names[definition.symbol as usize].2.clone();
            }
            definitions.push(Definition { symbol: id(definition.symbol), ..*definition });
        }
        let mut parents = FxHashMap::<SymbolId, Vec<SymbolId>>::default();
        for &(child, parent) in &notes.parents {
            parents.entry(id(child)).or_default().push(id(parent));
        }
        let outer = notes.outer_features.iter().map(|(owner, it)| (id(*owner), resolved(it)));
        let is_type = |owner: SymbolId| symbols[owner as usize].kind == SymbolKind::Type;
        let introductions = introductions(outer, &parents, is_type);
        for Mention { span, symbol } in introductions {
            symbols[symbol as usize].is_defined = true;
            definitions.push(Definition { symbol, name: span, whole: span, is_addendum: false });
        }
        built_in.into_iter().for_each(|symbol| symbols[symbol as usize].is_defined = true);
        definitions.sort_by_key(|it| (it.name, it.symbol));
        definitions.dedup_by_key(|it| (it.name, it.symbol));

        let guesses = notes.guesses.iter().map(resolved);
        let guesses = guesses.filter(|it| symbols[it.symbol as usize].is_defined);
        let mut mentions = Vec::from_iter(notes.mentions.iter().map(resolved).chain(guesses));
        mentions.sort_by_key(|it| it.span.start);
        mentions.dedup_by_key(|it| it.span.start);
        let mut statements = Vec::from_iter(notes.statements.iter().map(|it| (it.0, id(it.1))));
        statements.sort_by_key(|it| it.0);
        notes.unreadable.sort_unstable();
        Self {
            symbols,
            mentions,
            definitions,
            statements,
            contents: notes.contents.iter().map(|&(outer, inner)| (id(outer), id(inner))).collect(),
            notations: notes.notations,
            unreadable: notes.unreadable,
            lacks_parts: notes.lacks_parts,
            is_fragment: notes.is_fragment,
            has_open_features: settings.free_features,
        }
    }

    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id as usize]
    }

    pub fn symbols(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        (0..).zip(self.symbols.values())
    }

    /// The name that holds a position, or else the one that ends there.
    pub fn mention_at(&self, position: u32) -> Option<Mention> {
        let after = self.mentions.partition_point(|it| it.span.start <= position);
        Some(self.mentions[after.checked_sub(1)?]).filter(|it| position <= it.span.end)
    }

    /// The position in `statements` of the one that holds a position.
    pub fn statement_at(&self, position: u32) -> Option<usize> {
        let after = self.statements.partition_point(|(span, _)| span.start <= position);
        after.checked_sub(1).filter(|&index| position <= self.statements[index].0.end)
    }

    pub fn is_unreadable(&self, position: u32) -> bool {
        let after = self.unreadable.partition_point(|span| span.start <= position);
        after > 0 && position <= self.unreadable[after - 1].end
    }

    /// Whether `inner` is somewhere written directly inside the name `outer`.
    pub fn is_written_in(&self, outer: &(SymbolKind, Text), inner: SymbolId) -> bool {
        let outer = self.symbols.get_index_of(&(outer.0, 0, outer.1.clone()));
        outer.is_some_and(|outer| self.contents.contains(&(outer as SymbolId, inner)))
    }

    /// `None` for a file that has no statements, such as a tokeniser's rules.
    pub fn notation(&self, file: FileId) -> Option<Notation> {
        self.notations.get(&file).copied()
    }
}

fn folded(kind: SymbolKind, name: &Text, settings: &Settings) -> Text {
    use SymbolKind::{Entry, Feature, Instance, LexicalRule, Rule, Type};
    let is_folded = settings.names_ignore_case
        && matches!(kind, Type | Feature | Rule | LexicalRule | Entry | Instance)
        && name.chars().any(char::is_uppercase);
    if is_folded { name.to_lowercase().into() } else { name.clone() }
}

fn built_in(settings: &Settings) -> Vec<Key> {
    let names = &settings.builtins;
    let mut types = vec![names.top.clone(), names.string.clone()];
    let mut features = Vec::new();
    if !settings.defines_own_lists && !settings.free_features {
        types.extend([&names.list, &names.cons, &names.null, &names.diff_list].map(Text::clone));
        features.extend(["FIRST", "REST", "LIST", "LAST"].map(Text::new));
    }
    let types = types.into_iter().map(|name| (SymbolKind::Type, 0, name));
    types.chain(features.into_iter().map(|name| (SymbolKind::Feature, 0, name))).collect()
}

/// For each feature, its place in the most general type that has it at the top of its description.
/// If no type has, a type gets it from a template, so the first template that has it will do.
fn introductions(
    outer_features: impl Iterator<Item = (SymbolId, Mention)>,
    parents: &FxHashMap<SymbolId, Vec<SymbolId>>,
    is_type: impl Fn(SymbolId) -> bool,
) -> Vec<Mention> {
    let mut owners = FxHashMap::<SymbolId, IndexMap<SymbolId, Mention, FxBuildHasher>>::default();
    for (owner, feature) in outer_features {
        owners.entry(feature.symbol).or_default().entry(owner).or_insert(feature);
    }
    let most_general = |owners: &IndexMap<SymbolId, Mention, FxBuildHasher>| {
        let mut best = *owners.keys().find(|&&it| is_type(it)).or(owners.keys().next())?;
        let (mut pending, mut seen) = (vec![best], FxHashSet::from_iter([best]));
        while let Some(ty) = pending.pop() {
            if owners.contains_key(&ty) {
                // The introducer is above every other owner, so only this one's ancestors matter.
                best = ty;
                pending.drain(..).for_each(|dropped| _ = seen.remove(&dropped));
            }
            pending.extend(parents.get(&ty).into_iter().flatten().filter(|&&it| seen.insert(it)));
        }
        owners.get(&best).copied()
    };
    owners.values().filter_map(most_general).collect()
}
