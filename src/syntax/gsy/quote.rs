//! How names and strings are spelt, both for reading and for printing.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;

use crate::source::Text;

/// The name as a grammar must write it: in backquotes, if it would not otherwise read back.
pub fn quote_name(name: &str) -> Cow<'_, str> {
    let is_plain = !name.is_empty() && name != "but" && name_length(name) == name.len();
    if is_plain { name.into() } else { quote(name, '`').into() }
}

/// The string as a grammar must write it, with its quotes.
pub fn quote_string(text: &str) -> String {
    quote(text, '"')
}

fn quote(text: &str, mark: char) -> String {
    let mut quoted = String::from(mark);
    for c in text.chars() {
        match c {
            '\n' => quoted.push_str("\\n"),
            '\r' => quoted.push_str("\\r"),
            '\t' => quoted.push_str("\\t"),
            _ if c == mark || c == '\\' => quoted.extend(['\\', c]),
            _ => quoted.push(c),
        }
    }
    quoted.push(mark);
    quoted
}

/// What a quoted token stands for. A backslash that starts no escape is itself.
pub fn unquote(token: &str) -> Text {
    let inner = &token[1..token.len() - 1];
    if !inner.contains('\\') {
        return inner.into();
    }
    let (mut text, mut chars) = (String::new(), inner.chars());
    while let Some(c) = chars.next() {
        match if c == '\\' { chars.next() } else { None } {
            None => text.push(c),
            Some('n') => text.push('\n'),
            Some('r') => text.push('\r'),
            Some('t') => text.push('\t'),
            Some(escaped @ ('\\' | '"' | '`')) => text.push(escaped),
            Some(other) => text.extend(['\\', other]),
        }
    }
    text.into()
}

/// The length in bytes of the plain name with which `text` starts.
pub fn name_length(text: &str) -> usize {
    let continues = |&(at, c): &(usize, char)| match c {
        '-' => !text[at..].starts_with("->"),
        '_' | '+' | '*' => true,
        _ => c.is_alphanumeric() || (!c.is_ascii() && is_combining_mark(c)),
    };
    text.char_indices().find(|next| !continues(next)).map_or(text.len(), |(at, _)| at)
}
