//! Reading `.gsy` that is still being written.

use std::ops::Range;

use logos::Logos;

use super::lexer::{GsyToken, KEYWORDS, Lexer};
use super::parse_statement;
use super::quote::unquote;
use super::statement::GsyStatement;
use crate::source::{Diagnostic, Diagnostics, SourceFile, Span, Text};
use crate::syntax::ast::{
    Daughter, EnumDef, Item, LexicalRuleBody, Name, RuleBody, TemplateDef, TypeDef,
};
use crate::syntax::draft::{Cursor, Notes, Piece, PlacedPiece, SymbolKind, Wanted, stand_in};

/// The statements of a file. A type or template that does not parse has a stand-in among them.
pub fn read(
    file: &SourceFile,
    notes: &mut Notes,
    diagnostics: &mut Diagnostics,
) -> Vec<GsyStatement> {
    let (mut statements, mut position) = (Vec::new(), 0);
    while let Some((mut result, mut end)) = parse(file, position..file.text.len()) {
        let mut pieces = pieces(file, position..end);
        let is_before = |(piece, span): &&PlacedPiece| match piece {
            Piece::Ignored => file.text[file.range(*span)].starts_with("//"),
            _ => file.text[file.range(*span)] == *";",
        };
        pieces.drain(..pieces.iter().take_while(is_before).count());
        if let Err(error) = &mut result
            && let Some(next) = (1..pieces.len()).find(|&it| starts_statement(file, &pieces, it))
        {
            // The statement has run on into the next, for want of a `;` or a closing quote.
            end = file.range(pieces[next].1).start;
            if error.span.start > pieces[next].1.start
                && let Some((Err(own), _)) = parse(file, position..end)
            {
                *error = own;
            }
            pieces.truncate(next);
        }
        position = end;
        let whole = pieces.first().zip(pieces.last()).map_or(Span::NONE, |(a, b)| a.1.to(b.1));
        pieces.retain(|(piece, _)| *piece != Piece::Ignored);
        let statement = result.map_or_else(
            |error| {
                notes.unreadable.push(Span {
                    end: file.span(end..end).end.saturating_sub(1).max(whole.end),
                    ..whole
                });
                diagnostics.push(error);
                stand_in_for(&pieces, whole, notes)
            },
            Some,
        );
        statement.iter().for_each(|statement| note(statement, &pieces, whole, notes));
        statements.extend(statement);
    }
    statements
}

/// The first statement in a range of the file, and where it ends.
fn parse(
    file: &SourceFile,
    range: Range<usize>,
) -> Option<(Result<GsyStatement, Diagnostic>, usize)> {
    let ending = if range.end == file.text.len() { "the file" } else { "the statement" };
    let mut lexer = Lexer::within(file, range);
    let chunk = lexer.next_statement()?;
    let result = chunk.tokens.and_then(|tokens| parse_statement(tokens, &chunk.doc, file, ending));
    Some((result, lexer.position()))
}

fn pieces(file: &SourceFile, range: Range<usize>) -> Vec<PlacedPiece> {
    let mut lexer = GsyToken::lexer(&file.text[..range.end]);
    lexer.bump(range.start);
    let piece = |token| match token {
        Ok(GsyToken::Name("but") | GsyToken::Arrow | GsyToken::Implies) => Piece::Separator,
        Ok(GsyToken::Name(name)) => Piece::Name(name.into()),
        Ok(GsyToken::Backquoted(name)) => Piece::Name(unquote(name)),
        Ok(GsyToken::String(text)) => Piece::String(unquote(text)),
        Ok(GsyToken::OpenMatrix) => Piece::OpenMatrix,
        Ok(GsyToken::OpenList) => Piece::OpenList,
        Ok(GsyToken::OpenDiffList) => Piece::OpenDiffList,
        Ok(GsyToken::OpenParen) => Piece::OpenParen,
        Ok(token) if token.closes() => Piece::Close,
        Ok(GsyToken::Comma) => Piece::Comma,
        Ok(GsyToken::Dot) => Piece::Dot,
        Ok(GsyToken::Define | GsyToken::Colon) => Piece::Define,
        Ok(GsyToken::Add) => Piece::Add,
        Ok(GsyToken::Equal | GsyToken::Differ) => Piece::Equal,
        Ok(GsyToken::Not) => Piece::Not,
        Ok(GsyToken::Or) => Piece::Or,
        Ok(GsyToken::Hash) => Piece::Hash,
        Ok(GsyToken::Semicolon | GsyToken::CloseBrace) => Piece::End,
        Ok(GsyToken::Comment(_)) | Err(()) => Piece::Ignored,
        Ok(_) => Piece::Other,
    };
    lexer.spanned().map(|(token, range)| (piece(token), file.span(range))).collect()
}

fn keyword(piece: Option<&PlacedPiece>) -> Option<&'static str> {
    let (Piece::Name(name), _) = piece? else { return None };
    KEYWORDS.iter().map(|(keyword, _)| *keyword).find(|keyword| name == keyword)
}

/// Whether a piece is a keyword with a name or string after it, at the start of a line that is
/// indented no more than the first piece's.
fn starts_statement(file: &SourceFile, pieces: &[PlacedPiece], position: usize) -> bool {
    let margin = |(_, span): &PlacedPiece| {
        let before = &file.text[..file.range(*span).start];
        &before[before.rfind('\n').map_or(0, |end| end + 1)..]
    };
    keyword(pieces.get(position)).is_some()
        && matches!(pieces.get(position + 1), Some((Piece::Name(_) | Piece::String(_), _)))
        && margin(&pieces[position]).trim().is_empty()
        && margin(&pieces[position]).len() <= margin(&pieces[0]).len()
}

fn name((piece, span): &PlacedPiece) -> Option<Name> {
    let Piece::Name(text) = piece else { return None };
    Some(Name { text: text.clone(), span: *span })
}

/// The pieces before the `:=`, `:+` or `:`, and those after it.
fn split(pieces: &[PlacedPiece]) -> Option<(&[PlacedPiece], &Piece, &[PlacedPiece])> {
    let sign = pieces.iter().position(|(it, _)| matches!(it, Piece::Define | Piece::Add))?;
    Some((&pieces[..sign], &pieces[sign].0, &pieces[sign + 1..]))
}

/// Other definitions depend on types and templates. Of the rest, only the name is noted.
fn stand_in_for(pieces: &[PlacedPiece], whole: Span, notes: &mut Notes) -> Option<GsyStatement> {
    let keyword = keyword(pieces.first())?;
    notes.lacks_parts |= matches!(keyword, "include" | "head");
    let (defined, rest) = (name(pieces.get(1)?)?, &pieces[2..]);
    let (heading, sign, body) = split(rest).unwrap_or((&[], &Piece::Define, rest));
    let (doc, body) = (None, stand_in(body, whole, Item::Optional));
    let kind = match keyword {
        "type" if *sign == Piece::Add => {
            return Some(GsyStatement::Addendum(TypeDef { name: defined, doc, body }));
        }
        "type" => return Some(GsyStatement::Type(TypeDef { name: defined, doc, body })),
        "enum" => {
            let values = Some(rest.iter().filter_map(name).collect());
            return Some(GsyStatement::Enum(EnumDef { name: defined, doc, values }));
        }
        "template" => {
            let parameters = heading.iter().filter_map(name).collect();
            let template = TemplateDef { name: defined, doc, parameters, body };
            return Some(GsyStatement::Template(template));
        }
        "constraint" => SymbolKind::Constraint,
        "default" => SymbolKind::Default,
        "rule" => SymbolKind::Rule,
        "lexical" => SymbolKind::LexicalRule,
        "word" => SymbolKind::Entry,
        "root" | "label" => SymbolKind::Instance,
        "letters" => SymbolKind::Letters,
        _ => return None,
    };
    notes.statement(kind, &defined, whole, false);
    None
}

fn note(statement: &GsyStatement, pieces: &[PlacedPiece], whole: Span, notes: &mut Notes) {
    let mut define = |kind, name| notes.statement(kind, name, whole, false);
    match statement {
        GsyStatement::Include(_) => {}
        GsyStatement::Set(setting) => notes.setting(setting),
        GsyStatement::Head(paths) => paths.iter().for_each(|path| notes.path(path)),
        GsyStatement::Type(def) | GsyStatement::Addendum(def) => {
            let is_addendum = matches!(statement, GsyStatement::Addendum(_));
            let ty = notes.statement(SymbolKind::Type, &def.name, whole, is_addendum);
            notes.type_body(ty, &def.body);
        }
        GsyStatement::Enum(def) => {
            notes.statement(SymbolKind::Type, &def.name, whole, def.values.is_none());
            def.values.iter().flatten().for_each(|value| _ = notes.part(SymbolKind::Type, value));
        }
        GsyStatement::Template(def) => {
            let template = define(SymbolKind::Template, &def.name);
            def.parameters.iter().for_each(|name| _ = notes.part(SymbolKind::Parameter, name));
            notes.type_body(template, &def.body);
        }
        GsyStatement::Constraint(def) => {
            define(SymbolKind::Constraint, &def.name);
            notes.mention(SymbolKind::Type, &def.on.text, def.on.span);
            notes.description(&def.body);
        }
        GsyStatement::Default(def) => {
            define(SymbolKind::Default, &def.name);
            [&def.condition, &def.value].into_iter().for_each(|side| notes.description(side));
        }
        GsyStatement::Rule(def) => {
            define(SymbolKind::Rule, &def.name);
            let RuleBody::Parts { mother, daughters } = &def.body else { return };
            notes.description(mother);
            for daughter in daughters {
                match daughter {
                    Daughter::Sign { expr, .. } => notes.description(expr),
                    Daughter::Literal(it) => _ = notes.mention(SymbolKind::Word, &it.text, it.span),
                }
            }
        }
        GsyStatement::LexicalRule(def) => {
            define(SymbolKind::LexicalRule, &def.name);
            if let LexicalRuleBody::Changes { input, changes } = &def.body {
                [input, changes].into_iter().for_each(|side| notes.description(side));
            }
            notes.affix(def.affix.as_ref());
        }
        GsyStatement::Word(def) => {
            define(SymbolKind::Entry, &def.name);
            let heading = split(pieces).map_or(pieces, |(heading, ..)| heading);
            spellings(heading).iter().for_each(|word| _ = notes.part(SymbolKind::Word, word));
            notes.description(&def.body);
        }
        GsyStatement::UnnamedWords(defs) => {
            let heading = split(pieces).map_or(pieces, |(heading, ..)| heading);
            spellings(heading)
                .iter()
                .for_each(|it| _ = notes.statement(SymbolKind::Word, it, whole, false));
            defs.iter().take(1).for_each(|def| notes.description(&def.body));
        }
        GsyStatement::Instance(def) => {
            define(SymbolKind::Instance, &def.name);
            notes.description(&def.body);
        }
        GsyStatement::Letters(def) => _ = define(SymbolKind::Letters, &def.name),
        GsyStatement::Irregular(defs) => {
            if let Some(def) = defs.first() {
                notes.mention(SymbolKind::LexicalRule, &def.rule.text, def.rule.span);
            }
        }
    }
}

/// Each run of strings, as one spelling with spaces between its words.
fn spellings(heading: &[PlacedPiece]) -> Vec<Name> {
    fn text((piece, _): &PlacedPiece) -> Option<&Text> {
        if let Piece::String(text) = piece { Some(text) } else { None }
    }
    let runs = heading.split(|it| text(it).is_none()).filter(|run| !run.is_empty());
    let spelling = |run: &[PlacedPiece]| {
        let words =
            Vec::from_iter(run.iter().filter_map(text).flat_map(|it| it.split_whitespace()));
        Name { text: words.join(" ").into(), span: run[0].1.to(run[run.len() - 1].1) }
    };
    runs.map(spelling).collect()
}

/// The cursor at the end of a file.
pub fn cursor(file: &SourceFile) -> Cursor {
    let mut pieces = pieces(file, 0..file.text.len());
    let Some(start) = Cursor::take_prefix(&mut pieces, file) else {
        return Cursor::wanting(Wanted::Nothing, file.text.len());
    };
    let mut pieces = pieces.rsplit(|(piece, _)| *piece == Piece::End).next().unwrap_or_default();
    if let Some(last) = (1..pieces.len()).rfind(|&it| starts_statement(file, pieces, it)) {
        pieces = &pieces[last..];
    }
    let any = |kind| Wanted::Name(kind, None);
    let wanted = match (keyword(pieces.first()), split(pieces)) {
        _ if pieces.is_empty() => Wanted::Keyword(KEYWORDS.map(|(keyword, _)| keyword).into()),
        (Some("head"), _) => {
            let matrix = [&[(Piece::OpenMatrix, Span::NONE)], &pieces[1..]].concat();
            return Cursor::in_description(&matrix, None, start);
        }
        (Some("irregular"), None) if pieces.len() == 1 => any(SymbolKind::LexicalRule),
        (Some("constraint"), None) if pieces.len() == 3 => any(SymbolKind::Type),
        (Some("irregular" | "letters"), _) | (_, None) => Wanted::Nothing,
        (keyword, Some((heading, sign, body))) => {
            let is_about_type = keyword == Some("constraint") || *sign == Piece::Add;
            let about = heading.last().and_then(name).filter(|_| is_about_type);
            let mut cursor = Cursor::in_description(body, about.map(|it| it.text).as_ref(), start);
            if keyword == Some("type") {
                cursor.admit_any_parent();
            }
            return cursor;
        }
    };
    Cursor::wanting(wanted, start)
}
