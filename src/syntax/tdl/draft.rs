//! Reading TDL that is still being written.

use std::ops::Range;

use logos::Logos;

use super::lexer::TdlToken;
use super::passage::Passage;
use super::statements::{
    self, Environment, InstanceStatus, Reader, Strictness, TdlDefinition, TdlStatement,
};
use crate::source::{Diagnostic, Diagnostics, Notation, SourceFile, Span};
use crate::syntax::ast::{Item, Name};
use crate::syntax::build::anything;
use crate::syntax::draft::{Cursor, Notes, Piece, PlacedPiece, SymbolKind, Wanted, stand_in};
use crate::syntax::files::FileId;
use crate::syntax::loader::Loader;

impl Reader<'_> {
    /// Ends a malformed definition where the next statement starts, if it has run on into that.
    /// Otherwise the error is handed back. ACE would lose the next statement too, or even the rest
    /// of the file, and every use of what they define would be another error.
    pub(super) fn cut_off(&mut self, start: usize, error: Diagnostic) -> Result<(), Diagnostic> {
        let text: &str = &self.file.text;
        let reach = self.lexer.span().end.max(Passage::new(text, start).end());
        let Some(next) = next_statement(text, start..reach) else { return Err(error) };
        self.lexer = TdlToken::lexer(&text[..next]);
        self.lexer.bump(start);
        let own = self.lexer.next().and_then(|first| self.definition(first).err());
        self.diagnostics.push(own.unwrap_or(error));
        self.note_unreadable(start..next);
        self.rewind(self.file.span(next..next).start);
        Ok(())
    }

    /// Adds a stand-in for a definition that does not parse, if it has at least a name.
    pub(super) fn note_unreadable(&mut self, range: Range<usize>) {
        let length = self.file.text[range.clone()].trim_end().len();
        let range = range.start..range.start + length;
        let (whole, pieces) = (self.file.span(range.clone()), pieces(self.file, range));
        self.add(TdlStatement::Unreadable(whole));
        if let [(Piece::Name(text), span), (sign @ (Piece::Define | Piece::Add), _), body @ ..] =
            &pieces[..]
        {
            self.add(TdlStatement::StandIn(Box::new(TdlDefinition {
                name: Name { text: text.clone(), span: *span },
                doc: None,
                is_addendum: *sign == Piece::Add,
                affix: None,
                body: stand_in(body, whole, |path, _| {
                    Item::Value(path, Some(anything(Span::NONE)))
                }),
            })));
        }
    }
}

/// The first line in the range, after its first, on which a statement or a block comment starts.
fn next_statement(text: &str, range: Range<usize>) -> Option<usize> {
    let starts_statement = |&start: &usize| {
        let rest = text[start..].trim_start_matches([' ', '\t']);
        if rest.starts_with(['\n', ';', '"', '^', '#']) {
            return rest.starts_with("#|");
        }
        let mut tokens = TdlToken::lexer(rest);
        match tokens.next() {
            Some(Ok(TdlToken::Keyword(_) | TdlToken::LetterSet(_))) => true,
            Some(Ok(TdlToken::Name(_))) => {
                matches!(tokens.next(), Some(Ok(TdlToken::Define | TdlToken::Add)))
            }
            _ => false,
        }
    };
    let lines = text[range.clone()].match_indices('\n').map(|(at, _)| range.start + at + 1);
    lines.filter(|&start| start < range.end).find(starts_statement)
}

fn pieces(file: &SourceFile, range: Range<usize>) -> Vec<PlacedPiece> {
    let mut lexer = TdlToken::lexer(&file.text[..range.end]);
    lexer.bump(range.start);
    let piece = |token| match token {
        Ok(TdlToken::Name(name)) => Piece::Name(name.into()),
        Ok(TdlToken::OpenMatrix) => Piece::OpenMatrix,
        Ok(TdlToken::OpenList) => Piece::OpenList,
        Ok(TdlToken::OpenDiffList) => Piece::OpenDiffList,
        Ok(TdlToken::CloseMatrix | TdlToken::CloseList | TdlToken::CloseDiffList) => Piece::Close,
        Ok(TdlToken::Comma) => Piece::Comma,
        Ok(TdlToken::Dot) => Piece::Dot,
        Ok(TdlToken::Define) => Piece::Define,
        Ok(TdlToken::Add) => Piece::Add,
        Ok(TdlToken::And | TdlToken::Ellipsis) => Piece::Other,
        // Strings, tags, affixes and the like say nothing about the path or its type.
        _ => Piece::Ignored,
    };
    lexer.spanned().map(|(token, range)| (piece(token), file.span(range))).collect()
}

pub fn note(statements: &[(Environment, TdlStatement)], file: FileId, notes: &mut Notes) {
    notes.enter_file(file, Notation::Tdl);
    for (environment, statement) in statements {
        match statement {
            TdlStatement::Include(_) => {}
            TdlStatement::Setting(setting) => notes.setting(setting),
            TdlStatement::LetterSet(set) => _ = notes.part(SymbolKind::Letters, &set.name),
            TdlStatement::Unreadable(span) => notes.unreadable.push(*span),
            TdlStatement::UnreadableDirective => notes.lacks_parts = true,
            TdlStatement::TdlDefinition(it) | TdlStatement::StandIn(it) => {
                let kind = kind_of(*environment);
                let whole = Span { end: it.body.span.end.max(it.name.span.end), ..it.name.span };
                let symbol = notes.statement(kind, &it.name, whole, it.is_addendum);
                match kind {
                    SymbolKind::Type => notes.type_body(symbol, &it.body),
                    _ => notes.description(&it.body),
                }
            }
        }
    }
}

fn kind_of(environment: Environment) -> SymbolKind {
    match environment {
        Environment::Instances(InstanceStatus::Entry | InstanceStatus::GenericEntry) => {
            SymbolKind::Entry
        }
        Environment::Instances(InstanceStatus::Rule) => SymbolKind::Rule,
        Environment::Instances(InstanceStatus::LexicalRule) => SymbolKind::LexicalRule,
        Environment::Instances(_) => SymbolKind::Instance,
        _ => SymbolKind::Type,
    }
}

/// Reads a file that no configuration includes. Nothing says what its definitions are, so they are
/// taken for types, and only noted.
pub fn read_fragment(loader: &mut Loader<'_>, file: FileId) {
    let Some(notes) = &mut loader.notes else { return };
    let strictness = Strictness { is_for_ace: false, is_draft: true };
    let source = &loader.sources.files()[file];
    note(
        &statements::read(source, Environment::Types, strictness, loader.diagnostics),
        file,
        notes,
    );
    (notes.lacks_parts, notes.is_fragment) = (true, true);
    loader.definitions.settings.names_ignore_case = true;
}

/// Notes the trigger rules, which are otherwise read only when the grammar first generates.
pub fn note_trigger_rules(loader: &mut Loader<'_>) {
    let Some(notes) = &mut loader.notes else { return };
    let environment = Environment::Instances(InstanceStatus::Trigger);
    let strictness = Strictness { is_for_ace: true, is_draft: false };
    for (file, source) in loader.sources.files().iter().enumerate() {
        if source.path.extension().is_some_and(|it| it == "mtr") && !notes.has_entered(file) {
            let ignored = &mut Diagnostics::default();
            note(&statements::read(source, environment, strictness, ignored), file, notes);
        }
    }
}

/// The cursor at the end of a file.
pub fn cursor(file: &SourceFile) -> Cursor {
    let nothing = Cursor::wanting(Wanted::Nothing, file.text.len());
    let mut pieces = pieces(file, 0..file.text.len());
    let gap = &file.text[pieces.last().map_or(0, |(_, span)| file.range(*span).end)..];
    let is_in_comment = gap.rsplit('\n').next().is_some_and(|line| line.contains(';'));
    let Some(start) = Cursor::take_prefix(&mut pieces, file).filter(|_| !is_in_comment) else {
        return nothing;
    };
    let sign = pieces.iter().rposition(|(it, _)| matches!(it, Piece::Define | Piece::Add));
    let Some(sign) = sign else { return nothing };
    let (body, mut depth) = (&pieces[sign + 1..], 0);
    for (piece, _) in body {
        depth += i32::from(piece.opens()) - i32::from(*piece == Piece::Close);
        if *piece == Piece::Dot && depth <= 0 {
            return nothing;
        }
    }
    let about = match &pieces[..=sign] {
        [.., (Piece::Name(name), _), (Piece::Add, _)] => Some(name),
        _ => None,
    };
    let mut cursor = Cursor::in_description(body, about, start);
    cursor.admit_any_parent();
    cursor
}
