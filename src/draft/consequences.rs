//! Tells the faults that only follow from a statement that does not parse from those that would
//! remain once it is mended.

use rustc_hash::FxHashSet;

use crate::source::{Diagnostic, Sources, Span};
use crate::syntax::draft::{Outline, SymbolId, SymbolKind};

pub struct Consequences<'a> {
    outline: &'a Outline,
    sources: &'a Sources,
    /// The words of the unreadable statements, in lower case. They may be meant to define any of them.
    words: FxHashSet<String>,
    /// What unreadable statements define and has no stand-in, such as a lexical rule.
    left_out: FxHashSet<SymbolId>,
    /// By statement: whether it is unreadable, or uses a type or template that is affected.
    is_affected: Vec<bool>,
}

impl<'a> Consequences<'a> {
    pub fn new(outline: &'a Outline, sources: &'a Sources) -> Self {
        let is_between_words = |c: char| c.is_whitespace() || "[]<>(){},.;:=&|~?!#\"`".contains(c);
        let texts = outline.unreadable.iter().map(|&span| sources.text(span));
        let words = texts.flat_map(|text| text.split(is_between_words)).map(str::to_lowercase);
        let is_left_out = |&&(span, symbol): &&(Span, SymbolId)| {
            outline.is_unreadable(span.start) && !is_inherited(outline.symbol(symbol).kind)
        };
        let left_out = outline.statements.iter().filter(is_left_out).map(|it| it.1).collect();
        Self {
            outline,
            sources,
            words: words.collect(),
            left_out,
            is_affected: affected_statements(outline),
        }
    }

    /// Whether the stand-in of a type or template is among the definitions.
    pub fn reach_the_types(&self) -> bool {
        let mut statements = self.outline.statements.iter();
        statements.any(|&(span, symbol)| {
            self.outline.is_unreadable(span.start) && is_inherited(self.outline.symbol(symbol).kind)
        })
    }

    pub fn include(&self, diagnostic: &Diagnostic) -> bool {
        let (outline, span) = (self.outline, diagnostic.span);
        if outline.unreadable.is_empty() || span == Span::NONE {
            return false;
        }
        let related = diagnostic.related.iter().map(|(span, _)| *span);
        if related.chain([span]).any(|span| outline.is_unreadable(span.start)) {
            return true;
        }
        let mention = outline.mention_at(span.start);
        if mention.is_some_and(|it| self.left_out.contains(&it.symbol)) {
            return true;
        }
        let symbol = mention.map(|it| outline.symbol(it.symbol));
        if symbol.is_none_or(|symbol| !symbol.is_defined) {
            if self.words.contains(&self.sources.text(span).to_lowercase()) {
                return true;
            }
            // A misspelt name is misspelt whatever its definition depends on.
            if symbol.is_some_and(|it| matches!(it.kind, SymbolKind::Type | SymbolKind::Feature)) {
                return false;
            }
        }
        match outline.statement_at(span.start) {
            Some(statement) => self.is_affected[statement],
            // A warning about a setting may be about the types that the setting names.
            None => !diagnostic.is_error && self.reach_the_types(),
        }
    }
}

fn is_inherited(kind: SymbolKind) -> bool {
    matches!(kind, SymbolKind::Type | SymbolKind::Template)
}

fn affected_statements(outline: &Outline) -> Vec<bool> {
    let mut is_affected = vec![false; outline.statements.len()];
    let mut symbols = FxHashSet::default();
    let mut found = Vec::from_iter(
        (0..is_affected.len()).filter(|&it| outline.is_unreadable(outline.statements[it].0.start)),
    );
    loop {
        let known = symbols.len();
        for statement in found.drain(..) {
            let symbol = outline.statements[statement].1;
            is_affected[statement] = true;
            symbols.extend(is_inherited(outline.symbol(symbol).kind).then_some(symbol));
        }
        if symbols.len() == known {
            return is_affected;
        }
        let uses = outline.mentions.iter().filter(|it| symbols.contains(&it.symbol));
        found.extend(uses.filter_map(|it| outline.statement_at(it.span.start)));
    }
}
