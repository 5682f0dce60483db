//! A cursor in an NLTK file, whose tokens depend too much on their place for a lexer.

use crate::source::{Diagnostic, SourceFile, Span};
use crate::syntax::errors::shortened;

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    file: &'a SourceFile,
    text: &'a str,
    pub position: usize,
}

pub fn is_word(c: char) -> bool {
    c.is_alphanumeric()
        || c == '_'
        || (!c.is_ascii() && unicode_normalization::char::is_combining_mark(c))
}

impl<'a> Scanner<'a> {
    pub fn new(file: &'a SourceFile) -> Self {
        Self { file, text: &file.text, position: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    /// The next byte. The end of the file counts as the end of a line.
    pub fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.position).copied().unwrap_or(b'\n')
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.text.as_bytes()[self.position..].starts_with(text.as_bytes());
        if is_next {
            self.position += text.len();
        }
        is_next
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    /// Like [`Self::take_while`], but leaves the `-` of an arrow.
    pub fn take_name(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let name = self.take_while(wanted);
        match name.strip_suffix('-') {
            Some(shorter) if self.peek() == b'>' => {
                self.position -= 1;
                shorter
            }
            _ => name,
        }
    }

    /// Skips white space, and line ends that a backslash continues.
    pub fn skip_space(&mut self) {
        let is_space = |c: char| c != '\n' && (c.is_whitespace() || c == '\u{feff}');
        loop {
            match self.peek() {
                b' ' => self.position += 1,
                b'\\' => {
                    let mut ahead = Self { position: self.position + 1, ..*self };
                    ahead.take_while(is_space);
                    if ahead.peek() != b'\n' {
                        return;
                    }
                    ahead.eat("\n");
                    *self = ahead;
                }
                byte if byte.is_ascii_graphic() || self.take_while(is_space).is_empty() => return,
                _ => {}
            }
        }
    }

    /// Skips the rest of the line, and says whether a backslash continues it.
    pub fn skip_line(&mut self) -> bool {
        let line = self.take_while(|c| c != '\n');
        self.eat("\n") && line.trim_end().ends_with('\\')
    }

    /// From `start` to the last thing read.
    pub fn span_from(&self, start: usize) -> Span {
        self.file.span(start..self.position)
    }

    /// The error for finding something other than `wanted` here.
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        let mut ahead = *self;
        let mut found = ahead.take_while(is_word);
        if found.is_empty() && self.peek() != b'\n' {
            found = &self.rest()[..self.rest().ceil_char_boundary(1)];
            ahead.position += found.len();
        }
        let message = match found {
            "" => format!("expected {wanted}, but the line ends here"),
            _ => format!("expected {wanted}, found `{}`", shortened(found)),
        };
        Diagnostic::error(ahead.span_from(self.position), message)
    }
}
