//! The lines of an NLTK grammar: productions, comments and `%start`.

use super::CATEGORY;
use super::conventions::Usage;
use super::duplicates::Production;
use super::scanner::{Scanner, is_word};
use super::structure::{StructureReader, feature, string};
use crate::source::{Diagnostic, Diagnostics, SourceFile};
use crate::syntax::ast::{Daughter, Expr, ExprKind, Name};
use crate::syntax::build::check_daughters;

#[derive(Default)]
pub struct Grammar<'a> {
    pub start: Option<Expr>,
    pub productions: Vec<Production>,
    pub usage: Usage<'a>,
}

pub fn read<'a>(
    file: &'a SourceFile,
    has_features: bool,
    diagnostics: &mut Diagnostics,
) -> Grammar<'a> {
    let mut reader =
        Reader { scanner: Scanner::new(file), has_features, grammar: Grammar::default() };
    while !reader.scanner.rest().is_empty() {
        if let Err(error) = reader.line() {
            diagnostics.push(error);
            while reader.scanner.skip_line() {}
        } else {
            reader.scanner.skip_line();
        }
    }
    reader.grammar
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    has_features: bool,
    grammar: Grammar<'a>,
}

impl Reader<'_> {
    fn line(&mut self) -> Result<(), Diagnostic> {
        if self.at_line_end() {
            Ok(())
        } else if self.scanner.eat("%") {
            self.directive()
        } else {
            self.productions()
        }
    }

    fn at_line_end(&mut self) -> bool {
        self.scanner.skip_space();
        matches!(self.scanner.peek(), b'\n' | b'#')
    }

    fn directive(&mut self) -> Result<(), Diagnostic> {
        self.scanner.skip_space();
        let before = self.scanner;
        if self.scanner.take_while(is_word) != "start" {
            return Err(before.expected("`start`"));
        }
        self.scanner.skip_space();
        self.grammar.start = Some(self.nonterminal(0)?);
        if self.at_line_end() { Ok(()) } else { Err(self.scanner.expected("the end of the line")) }
    }

    fn productions(&mut self) -> Result<(), Diagnostic> {
        self.grammar.usage.forget_variables();
        let mother = self.nonterminal(0)?;
        self.scanner.skip_space();
        if !self.scanner.eat("->") {
            return Err(self.scanner.expected("`->`"));
        }
        let mut daughters = Vec::new();
        while !self.at_line_end() {
            match self.scanner.peek() {
                b'|' => {
                    self.scanner.position += 1;
                    let daughters = std::mem::take(&mut daughters);
                    self.grammar.productions.push(Production::new(mother.clone(), daughters));
                }
                quote @ (b'"' | b'\'') => daughters.push(self.terminal(quote.into())?),
                _ => {
                    let expr = self.nonterminal(daughters.len() + 1)?;
                    daughters.push(Daughter::Sign { expr, is_head: false });
                }
            }
            check_daughters(daughters.len(), mother.span)?;
        }
        self.grammar.productions.push(Production::new(mother, daughters));
        Ok(())
    }

    fn terminal(&mut self, quote: char) -> Result<Daughter, Diagnostic> {
        let start = self.scanner.position;
        self.scanner.position += 1;
        let text = self.scanner.take_while(|c| c != quote && c != '\n');
        if self.scanner.peek() == b'\n' {
            let span = self.scanner.span_from(start);
            return Err(Diagnostic::error(span, "this word has no closing quote"));
        }
        self.scanner.position += 1;
        Ok(Daughter::Literal(Name { text: text.into(), span: self.scanner.span_from(start) }))
    }

    /// The nonterminal at `place` in its production, where the left side is at 0.
    fn nonterminal(&mut self, place: usize) -> Result<Expr, Diagnostic> {
        if self.has_features {
            return StructureReader::new(&mut self.scanner, &mut self.grammar.usage, place).read();
        }
        let (before, start) = (self.scanner, self.scanner.position);
        let mut text = self.scanner.take_while(|c| is_word(c) || "/^<>-".contains(c));
        if place == 0 {
            text = text.split("->").next().unwrap_or(text);
            self.scanner.position = start + text.len();
        }
        if self.scanner.peek() == b'[' {
            let message = "a `.cfg` grammar can have neither features nor probabilities";
            return Err(Diagnostic::error(self.scanner.expected("").span, message)
                .help("a grammar with features must be named `.fcfg`"));
        }
        if !text.starts_with(|c| is_word(c) || c == '/') {
            return Err(before.expected("a category"));
        }
        let span = self.scanner.span_from(start);
        Ok(Expr { kind: ExprKind::Matrix(vec![feature(CATEGORY, span, string(text, span))]), span })
    }
}
