//! The reader of Gainsay's own language.
//!
//! A file's text comes in, and its statements are added to the loader's definitions. A line of
//! `gainsay eval` goes out as a [`Query`]. The lexer hands over one statement at a time, so an
//! error affects only the statement that it is in.

mod draft;
mod hints;
mod lexer;
mod lone_tags;
mod nesting;
mod quote;
mod statement;
#[cfg(test)]
mod tests;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/syntax/gsy/grammar.rs"
);

pub use draft::cursor;
use lalrpop_util::ParseError;
pub use quote::{quote_name, quote_string};
pub use statement::name_words;

use self::lexer::{GsyToken, KEYWORDS, Lexer, Spanned};
use self::statement::GsyStatement;
use super::ast::{Expr, ExprKind};
use super::errors::{shortened, syntax_error};
use super::files::FileId;
use super::loader::Loader;
use crate::source::{Diagnostic, Diagnostics, Notation, SourceFile, Span, Text};

/// One line of `gainsay eval`.
#[derive(Debug)]
pub enum Query {
    /// `d`
    Describe(Expr),
    /// `d ? q`
    Ask(Expr, Expr),
    Subsumes(Expr, Expr),
    Equivalent(Expr, Expr),
    Satisfiable(Expr),
}

pub fn read(loader: &mut Loader<'_>, file: FileId) {
    let source = &loader.sources.files()[file];
    let statements = match &mut loader.notes {
        Some(notes) => {
            notes.enter_file(file, Notation::Gsy);
            draft::read(source, notes, loader.diagnostics)
        }
        None => statements(source, loader.diagnostics),
    };
    for statement in statements {
        statement.add_to(loader);
    }
    loader.definitions.settings.split_elisions = true;
}

fn statements(file: &SourceFile, diagnostics: &mut Diagnostics) -> Vec<GsyStatement> {
    let (mut lexer, mut statements) = (Lexer::new(file), Vec::new());
    while let Some(chunk) = lexer.next_statement() {
        match chunk.tokens.and_then(|tokens| parse_statement(tokens, &chunk.doc, file, "the file"))
        {
            Ok(statement) => statements.push(statement),
            Err(error) => diagnostics.push(error),
        }
    }
    statements
}

fn parse_statement(
    mut tokens: Vec<Spanned<'_>>,
    doc: &Option<Text>,
    file: &SourceFile,
    ending: &str,
) -> Result<GsyStatement, Diagnostic> {
    if !lexer::mark_keywords(&mut tokens) {
        let span = Span { start: tokens[0].0, end: tokens[0].2 };
        let word = shortened(&file.text[file.range(span)]);
        let keywords = KEYWORDS.map(|(keyword, _)| keyword);
        let error = Diagnostic::error(span, format!("expected a statement, found `{word}`"));
        if word.starts_with(['#', '%', '/']) {
            return Err(error.help("a comment starts with `//`"));
        }
        return Err(error
            .help(format!("a statement starts with one of: {}", keywords.join(", ")))
            .suggest(&word, keywords));
    }
    let parsed = grammar::StatementParser::new().parse(doc, tokens.iter().copied().map(Ok));
    parsed.map_err(|error| explained(error, &tokens, file, ending))
}

fn explained(
    error: ParseError<u32, GsyToken<'_>, Diagnostic>,
    tokens: &[Spanned<'_>],
    file: &SourceFile,
    ending: &str,
) -> Diagnostic {
    let hint = hints::hint(&error, tokens);
    hint.into_iter().fold(syntax_error(error, file, ending), Diagnostic::help)
}

/// Reads the whole of `file` as one query.
pub fn parse_query(file: &SourceFile) -> Result<Query, Diagnostic> {
    let mut lexer = Lexer::new(file);
    let Some(chunk) = lexer.next_statement() else {
        return Err(Diagnostic::error(file.span(0..0), "expected a description"));
    };
    let mut tokens = chunk.tokens?;
    if lexer.next_statement().is_none() {
        tokens.pop_if(|(_, token, _)| *token == GsyToken::Semicolon);
    }
    let parsed = grammar::QueryParser::new().parse(&None, tokens.iter().copied().map(Ok));
    match parsed.map_err(|error| explained(error, &tokens, file, "the line"))? {
        (description, Some(question)) => Ok(Query::Ask(description, question)),
        (Expr { kind: ExprKind::Call(name, arguments), span }, None) => {
            let wrong = |count| Diagnostic::error(span, format!("`{name}` takes {count}"));
            let two = |list| <[Expr; 2]>::try_from(list).map_err(|_| wrong("two descriptions"));
            match name.as_str() {
                "subsumes" => two(arguments).map(|[d, e]| Query::Subsumes(d, e)),
                "equivalent" => two(arguments).map(|[d, e]| Query::Equivalent(d, e)),
                "satisfiable" => <[Expr; 1]>::try_from(arguments)
                    .map(|[d]| Query::Satisfiable(d))
                    .map_err(|_| wrong("one description")),
                _ => Ok(Query::Describe(Expr { kind: ExprKind::Call(name, arguments), span })),
            }
        }
        (description, None) => Ok(Query::Describe(description)),
    }
}
