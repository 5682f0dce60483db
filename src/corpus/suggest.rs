//! Finds near words fast enough for a corpus that is full of unknown ones.

use crate::source::nearest_names;

/// Words, each with the set of its letters. One slip adds or removes one letter at most.
pub struct Vocabulary<'g> {
    words: Vec<&'g str>,
    letters: Vec<u64>,
}

impl<'g> Vocabulary<'g> {
    pub fn new(words: impl Iterator<Item = &'g str>) -> Self {
        let words: Vec<_> = words.collect();
        Self { letters: words.iter().map(|word| letters_of(word)).collect(), words }
    }

    pub fn nearest(&self, wrong: &str) -> Vec<&'g str> {
        let (typed, length) = (letters_of(wrong), wrong.chars().count());
        let slips = if length > 4 { 2 } else { 1 };
        let is_near = |letters: u64| {
            (typed & !letters).count_ones() <= slips && (letters & !typed).count_ones() <= slips
        };
        let near = self.letters.iter().zip(&self.words).filter(|(letters, _)| is_near(**letters));
        nearest_names(wrong, near.map(|(_, word)| *word))
    }
}

fn letters_of(word: &str) -> u64 {
    word.chars().flat_map(char::to_lowercase).fold(0, |set, letter| set | 1 << (letter as u32 % 64))
}
