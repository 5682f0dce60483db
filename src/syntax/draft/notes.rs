//! What the readers note of a draft, statement by statement.
//!
//! Names are kept as they are spelt. Which of them are the same is known only once all is read.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Definition, Mention, SymbolId, SymbolKind};
use crate::source::{Notation, Span, Text};
use crate::syntax::ast::{Affix, Expr, ExprKind, Item, Letter, ListEnd, Name};
use crate::syntax::configure::Setting;
use crate::syntax::files::FileId;

/// A name, with the start of its statement if it means something only there, or else zero.
pub(super) type Key = (SymbolKind, u32, Text);

#[derive(Default)]
pub struct Notes {
    /// A [`SymbolId`] in the notes is a position here.
    pub(super) names: IndexSet<Key, FxBuildHasher>,
    pub(super) mentions: Vec<Mention>,
    /// Mentions that count only if something of that kind and name is defined.
    pub(super) guesses: Vec<Mention>,
    pub(super) definitions: Vec<Definition>,
    /// The extent of each statement that defines something, and what it defines.
    pub(super) statements: Vec<(Span, SymbolId)>,
    /// Pairs of a type or template and a parent.
    pub(super) parents: Vec<(SymbolId, SymbolId)>,
    /// The features at the top of each type's or template's description.
    pub(super) outer_features: Vec<(SymbolId, Mention)>,
    /// Pairs of names that are written one inside the other, for grammars that declare nothing.
    pub(super) contents: FxHashSet<(SymbolId, SymbolId)>,
    pub(super) files: Vec<(Span, FileId)>,
    pub(super) notations: FxHashMap<FileId, Notation>,
    /// The statements that do not parse.
    pub unreadable: Vec<Span>,
    /// A whole file or the like is missing, so compiling would only report what it defines.
    pub lacks_parts: bool,
    /// The top file is TDL, but not a configuration file.
    pub is_fragment: bool,
    /// The start of the statement being noted.
    scope: u32,
}

impl Notes {
    /// Says that a file's statements are noted.
    pub fn enter_file(&mut self, file: FileId, notation: Notation) {
        self.notations.insert(file, notation);
    }

    pub fn has_entered(&self, file: FileId) -> bool {
        self.notations.contains_key(&file)
    }

    pub fn mention_file(&mut self, file: FileId, named_at: Span) {
        self.files.extend((named_at != Span::NONE).then_some((named_at, file)));
    }

    fn symbol(&mut self, kind: SymbolKind, text: &Text) -> SymbolId {
        let scope = if kind.is_local() { self.scope } else { 0 };
        self.names.insert_full((kind, scope, text.clone())).0 as SymbolId
    }

    pub fn mention(&mut self, kind: SymbolKind, text: &Text, span: Span) -> SymbolId {
        let symbol = self.symbol(kind, text);
        self.mentions.push(Mention { span, symbol });
        symbol
    }

    fn guess(&mut self, kinds: &[SymbolKind], text: &Text, span: Span) {
        for &kind in kinds {
            let symbol = self.symbol(kind, text);
            self.guesses.push(Mention { span, symbol });
        }
    }

    /// Notes a statement that defines a name, or adds to its definition.
    pub fn statement(
        &mut self,
        kind: SymbolKind,
        name: &Name,
        whole: Span,
        is_addendum: bool,
    ) -> SymbolId {
        self.scope = whole.start;
        let symbol = self.mention(kind, &name.text, name.span);
        self.definitions.push(Definition { symbol, name: name.span, whole, is_addendum });
        self.statements.push((whole, symbol));
        symbol
    }

    /// Notes a name that is defined inside a statement, such as a value of an enum.
    pub fn part(&mut self, kind: SymbolKind, name: &Name) -> SymbolId {
        let (symbol, span) = (self.mention(kind, &name.text, name.span), name.span);
        self.definitions.push(Definition { symbol, name: span, whole: span, is_addendum: false });
        symbol
    }

    pub fn contains(&mut self, outer: SymbolId, inner: SymbolId) {
        self.contents.insert((outer, inner));
    }

    /// Notes the description of a type or template, with its parents and its outermost features.
    pub fn type_body(&mut self, owner: SymbolId, body: &Expr) {
        self.description(body);
        let mut conjuncts = vec![body];
        while let Some(conjunct) = conjuncts.pop() {
            match &conjunct.kind {
                ExprKind::And(parts) => conjuncts.extend(parts.iter().rev()),
                ExprKind::But(default, strict) => conjuncts.extend([&**strict, &**default]),
                ExprKind::Name(parent) | ExprKind::Call(parent, _) => {
                    let parent = self.symbol(SymbolKind::Type, parent);
                    self.parents.push((owner, parent));
                }
                ExprKind::Matrix(items) => {
                    for name in items.iter().flat_map(Item::paths).filter_map(|it| it.first()) {
                        let symbol = self.symbol(SymbolKind::Feature, &name.text);
                        self.outer_features.push((owner, Mention { span: name.span, symbol }));
                    }
                }
                _ => {}
            }
        }
    }

    /// Notes every name in a description.
    pub fn description(&mut self, expr: &Expr) {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Name(name) => self.type_name(name, span),
            ExprKind::Call(name, arguments) => match (name.as_str(), &arguments[..]) {
                ("entry", [Expr { kind: ExprKind::Name(it) | ExprKind::String(it), span }]) => {
                    self.guess(&[SymbolKind::Entry, SymbolKind::Word], it, *span);
                }
                _ => {
                    let end = span.end.min(span.start + name.len() as u32);
                    self.guess(&[SymbolKind::Template], name, Span { end, ..span });
                    arguments.iter().for_each(|argument| self.description(argument));
                }
            },
            ExprKind::String(text) => drop(self.mention(SymbolKind::String, text, span)),
            ExprKind::Tag(name) => drop(self.mention(SymbolKind::Tag, name, span)),
            ExprKind::Matrix(items) => items.iter().for_each(|item| self.item(item)),
            ExprKind::List(members, end) => {
                members.iter().for_each(|member| self.description(member));
                if let ListEnd::Rest(rest) = end {
                    self.description(rest);
                }
            }
            ExprKind::DiffList(parts) | ExprKind::And(parts) | ExprKind::Or(parts) => {
                parts.iter().for_each(|part| self.description(part));
            }
            ExprKind::Not(body) | ExprKind::Defeasible(_, body) => self.description(body),
            ExprKind::Implies(left, right) | ExprKind::But(left, right) => {
                self.description(left);
                self.description(right);
            }
        }
    }

    fn type_name(&mut self, name: &Text, span: Span) {
        let is_parameter = self.names.contains(&(SymbolKind::Parameter, self.scope, name.clone()));
        self.mention(
            if is_parameter { SymbolKind::Parameter } else { SymbolKind::Type },
            name,
            span,
        );
    }

    fn item(&mut self, item: &Item) {
        item.paths().for_each(|path| self.path(path));
        match item {
            Item::Value(_, Some(value))
            | Item::Optional(_, Some(value))
            | Item::OptionalTag(_, value) => self.description(value),
            Item::FromTag(tag, value) => {
                self.mention(SymbolKind::Tag, &tag.text, tag.span);
                self.description(value);
            }
            _ => {}
        }
    }

    pub fn path(&mut self, path: &[Name]) {
        for feature in path {
            self.mention(SymbolKind::Feature, &feature.text, feature.span);
        }
    }

    pub fn affix(&mut self, affix: Option<&Affix>) {
        let affixes = std::iter::successors(affix, |affix| affix.inner.as_deref());
        for pattern in affixes.flat_map(|affix| &affix.patterns) {
            for letter in pattern.stem.iter().chain(&pattern.inflected) {
                if let Letter::Set(name) = letter {
                    self.guess(&[SymbolKind::Letters], &name.text, name.span);
                }
            }
        }
    }

    /// A setting's own name tells what kind of thing its values name.
    pub fn setting(&mut self, setting: &Setting) {
        use SymbolKind::{Entry, Feature, Instance, LexicalRule, Rule, Type};
        let name = setting.name.text.to_lowercase();
        let kinds: &[SymbolKind] = match name.rsplit('-').next() {
            Some("type") => &[Type],
            Some("root" | "roots") => &[Instance],
            Some("rules" | "signs" | "lexemes" | "index") => &[Rule, LexicalRule, Entry],
            _ => &[Feature],
        };
        for value in &setting.values {
            // In quotes or backquotes, the text does not tell where each feature of a path stands.
            if value.text.len() == (value.span.end - value.span.start) as usize {
                let mut start = value.span.start;
                for part in value.text.split('.') {
                    let end = start + part.len() as u32;
                    self.guess(kinds, &part.into(), Span { start, end });
                    start = end + 1;
                }
            }
        }
    }
}
