//! Rewrites a text while keeping track of where each character came from.
//!
//! The offsets reach the MRS, so they follow ACE. A copied character keeps its origin. A visible
//! character that a rule writes takes the origin of the last visible one that the rule has dropped
//! so far, or else of the next one that it drops.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::grammar::token::Token;
use crate::pattern::{Alphabet, Captures, Pattern};

/// The origin of a character that stands for nothing in the input.
const NOWHERE: i32 = -1;
/// The origin of a character that will share the origin of the next one, if that gets one.
const AS_NEXT: i32 = -2;

/// By how many bytes the rules may lengthen a text, beyond tripling it.
const MAX_GROWTH: usize = 10_000;

/// A part of a rule's replacement.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum ReplacementPart {
    Letter(char),
    Group(usize),
}

impl ReplacementPart {
    pub fn parse(replacement: &str) -> Vec<Self> {
        let mut letters = replacement.chars();
        let mut pieces = Vec::new();
        while let Some(letter) = letters.next() {
            pieces.push(match (letter == '\\').then(|| letters.next()).flatten() {
                Some(digit @ '0'..='9') => Self::Group(digit as usize - '0' as usize),
                Some('t') => Self::Letter('\t'),
                escaped => Self::Letter(escaped.unwrap_or(letter)),
            });
        }
        pieces
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Mask {
    Outside,
    First,
    Inside,
}

/// What is known about one byte of the text.
#[derive(Clone, Copy, PartialEq)]
struct ByteInfo {
    /// The offset in the input of the character that it is part of.
    origin: i32,
    mask: Mask,
}

/// The input as rewritten so far.
pub struct Draft {
    text: String,
    marks: Vec<ByteInfo>,
    input_characters: i32,
    max_bytes: usize,
}

impl Draft {
    pub fn new(input: &str) -> Self {
        let input_characters = input.chars().count() as i32;
        let max_bytes = 3 * input.len() + MAX_GROWTH;
        let mut draft = Self { text: String::new(), marks: vec![], input_characters, max_bytes };
        input.chars().zip(0..).for_each(|(letter, origin)| draft.write(letter, origin));
        draft
    }

    /// By how many bytes the text has more than tripled.
    pub fn swelling(&self) -> usize {
        (self.text.len() + MAX_GROWTH).saturating_sub(self.max_bytes)
    }

    pub fn alphabet(&self) -> Alphabet {
        Alphabet::of(&self.text)
    }

    /// Replaces every match that leaves the masked parts whole, and says whether the text changed.
    pub fn rewrite(
        &mut self,
        pattern: &Pattern,
        pieces: &[ReplacementPart],
    ) -> Result<bool, String> {
        let mut next = pattern.captures(&self.text)?;
        if next.is_none() {
            return Ok(false);
        }
        let mut output = Self { text: String::new(), marks: Vec::new(), ..*self };
        let mut done = 0;
        while let Some(captures) = next {
            let found = Found { captures, offset: done };
            let whole = found.whole();
            output.copy(self, done..whole.start);
            if self.keeps_masks(&found, pieces) {
                output.replace(self, &found, pieces);
            } else {
                output.copy(self, whole.clone());
            }
            if output.text.len() > self.max_bytes {
                return Err(format!(
                    "the preprocessor's rule for `{}` makes the text grow without end",
                    pattern.source()
                ));
            }
            done = self.after(&whole);
            output.copy(self, whole.end..done);
            next = match &self.text[done..] {
                "" => None,
                rest => pattern.captures_in_rest(rest, output.text.is_empty())?,
            };
        }
        output.copy(self, done..self.text.len());
        let changed = output.text != self.text;
        *self = output;
        Ok(changed)
    }

    /// Protects every match from later rules.
    pub fn mask(&mut self, pattern: &Pattern) -> Result<(), String> {
        for range in self.matches(pattern)? {
            if let Some((first, others)) = self.marks[range].split_first_mut() {
                if first.mask == Mask::Outside {
                    first.mask = Mask::First;
                }
                others.iter_mut().for_each(|mark| mark.mask = Mask::Inside);
            }
        }
        Ok(())
    }

    pub fn split(&self, separator: &Pattern) -> Result<Vec<Token>, String> {
        let mut tokens = Vec::new();
        let mut start = 0;
        let end = self.text.len()..self.text.len();
        for gap in self.matches(separator)?.into_iter().chain([end]) {
            if start < gap.start {
                let origins = self.marks[start..gap.start].iter().map(|mark| mark.origin);
                let origins = origins.filter(|&origin| origin != NOWHERE);
                let from = origins.clone().fold(self.input_characters, i32::min);
                let to = origins.map(|origin| origin + 1).fold(0, i32::max);
                tokens.push(Token::in_sequence(
                    tokens.len(),
                    &self.text[start..gap.start],
                    from,
                    to,
                ));
            }
            start = gap.end;
        }
        Ok(tokens)
    }

    fn matches(&self, pattern: &Pattern) -> Result<Vec<Range<usize>>, String> {
        let mut ranges = Vec::new();
        let mut offset = 0;
        while offset < self.text.len()
            && let Some(captures) = pattern.captures_in_rest(&self.text[offset..], offset == 0)?
        {
            let whole = Found { captures, offset }.whole();
            offset = self.after(&whole);
            ranges.push(whole);
        }
        Ok(ranges)
    }

    /// Where the search goes on after a match. An empty match must not be found again.
    fn after(&self, found: &Range<usize>) -> usize {
        let skipped = if found.is_empty() { self.text[found.end..].chars().next() } else { None };
        found.end + skipped.map_or(0, char::len_utf8)
    }

    /// Whether each masked part would come through once, in order and in one piece.
    fn keeps_masks(&self, found: &Found, pieces: &[ReplacementPart]) -> bool {
        let whole = found.whole();
        let mask = |byte: usize| self.marks.get(byte).map_or(Mask::Outside, |mark| mark.mask);
        let mut masked =
            (whole.start..=whole.end).filter(|&it| mask(it) != Mask::Outside).peekable();
        if masked.peek().is_none() {
            return true;
        }
        // The old place of each byte, from the one before the match to the one after it.
        let mut sources = vec![whole.start.checked_sub(1)];
        for piece in pieces {
            match *piece {
                ReplacementPart::Letter(_) => sources.push(None),
                ReplacementPart::Group(group) => sources.extend(found.group(group).map(Some)),
            }
        }
        sources.push(Some(whole.end));
        let stays_joined = sources.windows(2).all(|pair| {
            pair[1].is_none_or(|byte| mask(byte) != Mask::Inside || pair[0] == Some(byte - 1))
        });
        let kept = sources[1..].iter().flatten().copied().filter(|&it| mask(it) != Mask::Outside);
        stays_joined && kept.eq(masked)
    }

    /// Appends the replacement for one match in `input`.
    fn replace(&mut self, input: &Self, found: &Found, pieces: &[ReplacementPart]) {
        let mut trade = OriginTransfer { dropped: NOWHERE, waiting: None };
        let mut read = found.whole().start;
        for piece in pieces {
            match *piece {
                ReplacementPart::Letter(letter) if is_blank(letter) => self.write(letter, NOWHERE),
                ReplacementPart::Letter(letter) => trade.write(letter, self),
                ReplacementPart::Group(group) => {
                    let range = found.group(group);
                    trade.drop_letters(input, read..range.start, self);
                    read = input.advance(read.max(range.start), input.text[range.clone()].chars());
                    self.copy(input, range);
                }
            }
        }
        trade.drop_letters(input, read..found.whole().end, self);
    }

    /// The byte that is as many characters after `start` as `letters` has.
    fn advance(&self, start: usize, letters: impl Iterator<Item = char>) -> usize {
        let passed = self.text[start..].chars().zip(letters);
        start + passed.map(|(letter, _)| letter.len_utf8()).sum::<usize>()
    }

    fn write(&mut self, letter: char, origin: i32) {
        self.text.push(letter);
        self.marks.resize(self.text.len(), ByteInfo { origin, mask: Mask::Outside });
    }

    fn copy(&mut self, input: &Self, range: Range<usize>) {
        self.text += &input.text[range.clone()];
        self.marks.extend_from_slice(&input.marks[range]);
    }
}

/// A match in the part of a draft that starts at `offset`.
struct Found<'t> {
    captures: Captures<'t>,
    offset: usize,
}

impl Found<'_> {
    fn whole(&self) -> Range<usize> {
        self.group(0)
    }

    /// A group that took no part is empty.
    fn group(&self, group: usize) -> Range<usize> {
        let range = self.captures.range(group).unwrap_or(0..0);
        self.offset + range.start..self.offset + range.end
    }
}

/// Hands the origins of dropped characters to written ones, within one replacement.
struct OriginTransfer {
    /// The origin of the last dropped character, unless it has been handed on.
    dropped: i32,
    /// The bytes of the last written character, if it still has no origin.
    waiting: Option<Range<usize>>,
}

impl OriginTransfer {
    fn write(&mut self, letter: char, output: &mut Draft) {
        let start = output.text.len();
        let origin = std::mem::replace(&mut self.dropped, NOWHERE);
        output.write(letter, origin);
        if origin == NOWHERE
            && let Some(earlier) = self.waiting.replace(start..output.text.len())
        {
            output.marks[earlier].iter_mut().for_each(|mark| mark.origin = AS_NEXT);
        }
    }

    fn drop_letters(&mut self, input: &Draft, range: Range<usize>, output: &mut Draft) {
        let letters = input.text.get(range.clone()).unwrap_or("").char_indices();
        for (index, _) in letters.filter(|&(_, letter)| !is_blank(letter)) {
            let origin = input.marks[range.start + index].origin;
            self.dropped = origin;
            if let Some(waiting) = self.waiting.take() {
                let (before, own) = output.marks[..waiting.end].split_at_mut(waiting.start);
                let sharers = before.iter_mut().rev().take_while(|mark| mark.origin == AS_NEXT);
                sharers.chain(own).for_each(|mark| mark.origin = origin);
                self.dropped = NOWHERE;
            }
        }
    }
}

fn is_blank(letter: char) -> bool {
    matches!(letter, ' ' | '\t')
}
