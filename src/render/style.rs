//! Colour and wording that all text for a terminal shares.

use std::borrow::Cow;
use std::fmt::Display;

/// What a piece of text is, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    Strong,
    Faint,
    /// A tree node's label, or a type.
    Label,
    Word,
    Tag,
    Good,
    /// A failure, or negative information.
    Bad,
    Warning,
}

/// Colours text, or leaves it alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct Palette {
    pub has_colour: bool,
}

impl Palette {
    pub fn paint(self, style: Style, text: impl Display) -> String {
        let text = text.to_string();
        let text = printable(&text);
        let code = match style {
            _ if !self.has_colour || text.is_empty() => return text.into_owned(),
            Style::Plain => return text.into_owned(),
            Style::Strong => "1",
            Style::Faint => "2",
            Style::Label => "1;34",
            Style::Word | Style::Good => "32",
            Style::Tag => "35",
            Style::Bad => "31",
            Style::Warning => "1;33",
        };
        format!("\x1b[{code}m{text}\x1b[0m")
    }
}

/// Keeps control characters in a user's text from acting on the terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |letter: char| letter.is_control() && letter != '\n' && letter != '\t';
    if text.contains(is_unsafe) { text.replace(is_unsafe, "\u{fffd}").into() } else { text.into() }
}

/// The text with spaces before each line that is not empty.
pub fn indented(text: &str, spaces: usize) -> String {
    let margin = |line: &str| if line == "\n" { 0 } else { spaces };
    text.split_inclusive('\n').map(|line| " ".repeat(margin(line)) + line).collect()
}

/// "1 rule", "2,000 rules".
pub fn counted(count: impl Display, noun: &str) -> String {
    let digits = grouped(count);
    let ending = if digits == "1" { "" } else { "s" };
    format!("{digits} {noun}{ending}")
}

/// A whole number with commas between its thousands.
pub fn grouped(number: impl Display) -> String {
    let mut digits = number.to_string();
    for position in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(position, ',');
    }
    digits
}

/// "`a`, `b` or `c`".
pub fn one_of(names: &[impl AsRef<str>]) -> String {
    let quoted: Vec<_> = names.iter().map(|name| format!("`{}`", name.as_ref())).collect();
    match quoted.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => quoted.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_read_as_english() {
        let counts = [0, 1, 999, 1_000, 123_456, 1_234_567].map(|count| counted(count, "rule"));
        let expected = "0 rules|1 rule|999 rules|1,000 rules|123,456 rules|1,234,567 rules";
        assert_eq!(counts.join("|"), expected);
    }

    #[test]
    fn escapes_in_text_do_not_reach_the_terminal() {
        assert_eq!(Palette::default().paint(Style::Bad, "a\x1b[2J"), "a\u{fffd}[2J");
    }
}
