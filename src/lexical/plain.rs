//! Tokens for grammars that have no preprocessor.

use super::token::Token;

const MARKS: &str = ".,?!;:…¿¡\"'“”‘’„‚«»‹›()[]{}。，、？！；：（）「」『』";
/// What may lean on a word after an apostrophe.
const CLITICS: [&str; 6] = ["s", "d", "ll", "m", "re", "ve"];

/// Cuts `text` at white space. With `split_punctuation`, each mark at the edge of a word and a
/// final clitic, such as `'s` or `'ll`, become tokens of their own.
pub fn split_words(text: &str, split_punctuation: bool) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut offset = 0;
    for word in text.split(char::is_whitespace) {
        let pieces = if split_punctuation { pieces(word) } else { vec![word] };
        for piece in pieces.into_iter().filter(|piece| !piece.is_empty()) {
            let from = offset;
            offset += piece.chars().count() as i32;
            tokens.push(Token::in_sequence(tokens.len(), piece, from, offset));
        }
        offset += 1;
    }
    tokens
}

fn pieces(word: &str) -> Vec<&str> {
    let is_mark = |letter| MARKS.contains(letter);
    let (body, closing) = word.split_at(word.trim_end_matches(is_mark).len());
    let is_clitic = |ending: &str| CLITICS.iter().any(|it| it.eq_ignore_ascii_case(ending));
    let apostrophe = body.rmatch_indices(['\'', '’']).next();
    let apostrophe = apostrophe.filter(|(at, mark)| is_clitic(&body[at + mark.len()..]));
    let (body, clitic) = body.split_at(apostrophe.map_or(body.len(), |(at, _)| at));
    let core = body.trim_start_matches(is_mark);
    let mut opening = &body[..body.len() - core.len()];
    if core.starts_with(|digit: char| digit.is_ascii_digit()) && !opening.ends_with("..") {
        // The point of ".5" belongs to the number.
        opening = opening.strip_suffix('.').unwrap_or(opening);
    }
    let core = &body[opening.len()..];
    let marks = |run| str::split_inclusive(run, is_mark);
    marks(opening).chain([core, clitic]).chain(marks(closing)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn forms(text: &str, split_punctuation: bool) -> String {
        let tokens = split_words(text, split_punctuation);
        tokens.iter().map(|token| token.form.as_str()).collect::<Vec<_>>().join("|")
    }

    #[test]
    fn splits_at_any_white_space() {
        assert_eq!(forms(" Kim\u{3000}sleeps.\t(well)\r", false), "Kim|sleeps.|(well)");
        assert_eq!(forms(" ", true), "");
    }

    #[test]
    fn splits_off_marks_at_the_edges_only() {
        assert_eq!(forms("(“Who?”), ¿qué?", true), "(|“|Who|?|”|)|,|¿|qué|?");
        assert_eq!(forms("doesn't well-read 3.5, (.5)", true), "doesn't|well-read|3.5|,|(|.5|)");
        assert_eq!(forms("?!", true), "?|!");
    }

    #[test]
    fn splits_off_clitics() {
        assert_eq!(forms("I'm WE’LL o'clock", true), "I|'m|WE|’LL|o'clock");
        assert_eq!(forms("Kim’s, cats' Lee 's", true), "Kim|’s|,|cats|'|Lee|'s");
    }

    #[test]
    fn offsets_count_characters() {
        let tokens = split_words("é  «ça»", true);
        let places: Vec<_> = tokens.iter().map(|it| (it.start, it.end, it.from, it.to)).collect();
        assert_eq!(places, [(0, 1, 0, 1), (1, 2, 3, 4), (2, 3, 4, 6), (3, 4, 6, 7)]);
    }
}
