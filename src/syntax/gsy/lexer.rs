//! The tokens of `.gsy`, a statement at a time.

use logos::Logos;

use super::nesting::Nesting;
use super::quote::name_length;
use crate::source::{Diagnostic, SourceFile, Text};
use crate::syntax::build::too_deep;
use crate::syntax::errors::stray_text;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip(r"[\s\u{feff}]+", priority = 5))]
pub enum GsyToken<'a> {
    #[token("//", rest_of_line)]
    Comment(&'a str),
    #[regex(r"[A-Za-z0-9_+*\-]|[^\x00-\x7f]", rest_of_name, priority = 1)]
    Name(&'a str),
    #[regex(r"`([^`\\\n]|\\[^\n])*`")]
    Backquoted(&'a str),
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    String(&'a str),
    #[token("[")]
    OpenMatrix,
    #[token("]")]
    CloseMatrix,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("<")]
    OpenList,
    #[token(">")]
    CloseList,
    #[token("<!")]
    OpenDiffList,
    #[token("!>")]
    CloseDiffList,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("...")]
    Ellipsis,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(":=")]
    Define,
    #[token(":+")]
    Add,
    #[token("=")]
    Equal,
    #[token("!=")]
    Differ,
    #[token("=>")]
    Implies,
    #[token("->")]
    Arrow,
    #[token("&")]
    And,
    #[token("|")]
    Or,
    #[token("~")]
    Not,
    #[token("?")]
    Question,
    #[token("^")]
    Caret,
    #[token("#")]
    Hash,
    But,
    Keyword(Keyword),
}

/// Words that are names everywhere but in their own place in a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Constraint,
    Default,
    Enum,
    Head,
    Include,
    Infix,
    Irregular,
    Label,
    Last,
    Letters,
    Lexical,
    On,
    Prefix,
    Root,
    Rule,
    Set,
    Suffix,
    Template,
    Type,
    Unknown,
    Word,
}

/// The keywords that start a statement.
pub const KEYWORDS: [(&str, Keyword); 16] = [
    ("type", Keyword::Type),
    ("enum", Keyword::Enum),
    ("template", Keyword::Template),
    ("constraint", Keyword::Constraint),
    ("default", Keyword::Default),
    ("head", Keyword::Head),
    ("rule", Keyword::Rule),
    ("word", Keyword::Word),
    ("root", Keyword::Root),
    ("lexical", Keyword::Lexical),
    ("letters", Keyword::Letters),
    ("irregular", Keyword::Irregular),
    ("unknown", Keyword::Unknown),
    ("label", Keyword::Label),
    ("include", Keyword::Include),
    ("set", Keyword::Set),
];

pub type Spanned<'a> = (u32, GsyToken<'a>, u32);

fn rest_of_line<'a>(lexer: &mut logos::Lexer<'a, GsyToken<'a>>) -> &'a str {
    let rest = lexer.remainder();
    let length = rest.find('\n').unwrap_or(rest.len());
    lexer.bump(length);
    &rest[..length]
}

/// Scanned by hand, because a name must stop short of `->`.
fn rest_of_name<'a>(lexer: &mut logos::Lexer<'a, GsyToken<'a>>) -> Option<&'a str> {
    let length = name_length(&lexer.source()[lexer.span().start..]);
    lexer.bump(length.checked_sub(lexer.slice().len())?);
    Some(lexer.slice())
}

/// One statement, up to and with its `;`, or an enum's `}`.
pub struct Chunk<'a> {
    pub doc: Option<Text>,
    /// Never empty.
    pub tokens: Result<Vec<Spanned<'a>>, Diagnostic>,
}

pub struct Lexer<'a> {
    file: &'a SourceFile,
    tokens: logos::Lexer<'a, GsyToken<'a>>,
}

impl<'a> Lexer<'a> {
    pub fn new(file: &'a SourceFile) -> Self {
        Self { file, tokens: GsyToken::lexer(&file.text) }
    }

    /// A lexer of only a part of the file.
    pub fn within(file: &'a SourceFile, range: std::ops::Range<usize>) -> Self {
        let mut tokens = GsyToken::lexer(&file.text[..range.end]);
        tokens.bump(range.start);
        Self { file, tokens }
    }

    /// The end of the last statement.
    pub fn position(&self) -> usize {
        self.tokens.span().end
    }

    pub fn next_statement(&mut self) -> Option<Chunk<'a>> {
        let (mut tokens, mut doc, mut error) = (Vec::new(), Vec::new(), None);
        let mut nesting = Nesting::default();
        while let Some(token) = self.tokens.next() {
            let (span, text) = (self.file.span(self.tokens.span()), self.tokens.slice());
            let token = match token {
                Ok(GsyToken::Comment(text)) => {
                    if tokens.is_empty() && text.starts_with('/') && !text.starts_with("//") {
                        doc.push(text[1..].strip_prefix(' ').unwrap_or(&text[1..]).trim_end());
                    }
                    continue;
                }
                Ok(GsyToken::Semicolon) if tokens.is_empty() && error.is_none() => continue,
                Ok(GsyToken::Name("but")) => GsyToken::But,
                // A rule's arrow cannot occur inside a list, so in `<+, ->` this is a minus and a
                // closing bracket.
                Ok(GsyToken::Arrow) if nesting.is_in_list() => {
                    tokens.push((span.start, GsyToken::Name("-"), span.start + 1));
                    GsyToken::CloseList
                }
                Ok(token) => token,
                Err(()) => {
                    error.get_or_insert_with(|| match text.starts_with('`') {
                        true => Diagnostic::error(span, "this name has no closing backquote"),
                        false => stray_text(span, text),
                    });
                    // An unclosed quote has swallowed its line, and most likely the `;` too.
                    if text.trim_end().ends_with(';') {
                        break;
                    }
                    continue;
                }
            };
            if error.is_none() {
                tokens.push((span.start, token, span.end));
                error = (!nesting.admits(token)).then(|| too_deep(span));
            }
            let is_enum = matches!(tokens.first(), Some((_, GsyToken::Name("enum"), _)));
            if token == GsyToken::Semicolon || (is_enum && token == GsyToken::CloseBrace) {
                break;
            }
        }
        let doc = (!doc.is_empty()).then(|| doc.join("\n").into());
        (error.is_some() || !tokens.is_empty())
            .then(|| Chunk { doc, tokens: error.map_or(Ok(tokens), Err) })
    }
}

/// Turns names into keywords where they stand as such. False if the first token is no keyword.
pub fn mark_keywords(tokens: &mut [Spanned<'_>]) -> bool {
    let Some(&(_, keyword)) = KEYWORDS.iter().find(|(word, _)| tokens[0].1 == GsyToken::Name(word))
    else {
        return false;
    };
    tokens[0].1 = GsyToken::Keyword(keyword);
    match (keyword, tokens.get_mut(2)) {
        (Keyword::Constraint, Some((_, on @ GsyToken::Name("on"), _))) => {
            *on = GsyToken::Keyword(Keyword::On);
        }
        (Keyword::Lexical, _) => mark_affix(tokens),
        _ => {}
    }
    true
}

/// Outside brackets, a name straight after a whole description can only be a keyword.
fn mark_affix(tokens: &mut [Spanned<'_>]) {
    let (mut depth, mut follows_description) = (0, false);
    let (mut previous, mut has_affix) = (None, false);
    for (_, token, _) in tokens {
        match *token {
            // Among the patterns of an affix, `infix` can be the name of some letters.
            GsyToken::Name("infix") if depth == 0 && follows_description && !has_affix => {
                *token = GsyToken::Keyword(Keyword::Infix);
            }
            GsyToken::Name("last") if previous == Some(GsyToken::Keyword(Keyword::Infix)) => {
                *token = GsyToken::Keyword(Keyword::Last);
            }
            GsyToken::Name("suffix") if depth == 0 && follows_description => {
                *token = GsyToken::Keyword(Keyword::Suffix);
            }
            GsyToken::Name("prefix") if depth == 0 && follows_description => {
                *token = GsyToken::Keyword(Keyword::Prefix);
            }
            _ => depth += i32::from(token.opens()) - i32::from(token.closes()),
        }
        has_affix |=
            matches!(token, GsyToken::Keyword(Keyword::Infix | Keyword::Prefix | Keyword::Suffix));
        previous = Some(*token);
        follows_description = token.closes()
            || matches!(token, GsyToken::Name(_) | GsyToken::Backquoted(_) | GsyToken::String(_));
    }
}

impl GsyToken<'_> {
    pub fn opens(self) -> bool {
        matches!(self, Self::OpenMatrix | Self::OpenParen | Self::OpenList | Self::OpenDiffList)
    }

    pub fn closes(self) -> bool {
        matches!(self, Self::CloseMatrix | Self::CloseParen | Self::CloseList | Self::CloseDiffList)
    }
}
