//! Keeps a user's text as text in HTML and SVG.

use std::fmt::{self, Display, Formatter, Write};

/// Displays as text that is safe between tags and in a quoted attribute.
pub struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match letter {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            '\'' => out.write_str("&#39;"),
            '\n' | '\t' => out.write_char(letter),
            // XML has no way to write these.
            '\u{fffe}' | '\u{ffff}' => out.write_char(char::REPLACEMENT_CHARACTER),
            _ if letter.is_control() => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(letter),
        })
    }
}

/// Text whose direction of writing does not disturb what stands around it.
pub fn isolated(class: &str, text: &str) -> String {
    format!("<bdi class=\"{class}\">{}</bdi>", Escaped(text))
}

/// Whether the first letter is of a script that is written from right to left.
pub fn is_right_to_left(text: &str) -> bool {
    text.chars().find(|letter| letter.is_alphabetic()).is_some_and(|letter| {
        matches!(
            u32::from(letter),
            0x590..=0x8ff | 0xfb1d..=0xfdff | 0xfe70..=0xfeff | 0x10800..=0x10fff | 0x1e800..=0x1efff
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_text_is_escaped() {
        let escaped = Escaped("<a b=\"c\">&'\x00\u{ffff}").to_string();
        assert_eq!(escaped, "&lt;a b=&quot;c&quot;&gt;&amp;&#39;\u{fffd}\u{fffd}");
    }

    #[test]
    fn the_first_letter_gives_the_direction() {
        let texts = ["3 כלבים bark", "«نام»", "dogs נובחים", "狗", "42"];
        assert_eq!(texts.map(is_right_to_left), [true, true, false, false, false]);
    }
}
