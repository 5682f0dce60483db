//! A text with its lines, between byte offsets and the protocol's positions, which count UTF-16.

use lsp_types::{Position, Range};

#[derive(Debug, PartialEq, Eq)]
pub struct Text {
    text: String,
    /// Where each line starts. A line ends at `\n`, `\r\n` or `\r`.
    starts: Vec<usize>,
}

impl Text {
    pub fn new(text: String) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| match bytes[at] {
            b'\r' => bytes.get(at + 1) != Some(&b'\n'),
            byte => byte == b'\n',
        };
        let starts = [0].into_iter().chain((0..bytes.len()).filter(ends_line).map(|at| at + 1));
        Self { starts: starts.collect(), text }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The text with a range replaced.
    pub fn edited(&self, range: Range, new: &str) -> Self {
        let start = self.offset(range.start);
        let end = self.offset(range.end).max(start);
        Self::new([&self.text[..start], new, &self.text[end..]].concat())
    }

    pub fn lines(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        (0..self.starts.len()).map(|number| self.line(number))
    }

    /// A line without its end. Beyond the last, lines are empty.
    pub fn line(&self, number: usize) -> &str {
        self.text[self.line_start(number)..self.line_start(number + 1)]
            .trim_end_matches(['\n', '\r'])
    }

    pub fn line_start(&self, number: usize) -> usize {
        self.starts.get(number).copied().unwrap_or(self.text.len())
    }

    /// The line that holds an offset, and the offset in that line.
    pub fn locate(&self, offset: usize) -> (usize, usize) {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        (line, offset - self.starts[line])
    }

    /// A position beyond the end of its line means the end, as the protocol says.
    pub fn offset(&self, position: Position) -> usize {
        let (line, mut units) = (self.line(position.line as usize), 0);
        let is_beyond = |&(_, letter): &(usize, char)| {
            units += letter.len_utf16();
            units > position.character as usize
        };
        let column = line.char_indices().find(is_beyond).map_or(line.len(), |(at, _)| at);
        self.line_start(position.line as usize) + column
    }

    /// The position of an offset in a line.
    pub fn position(&self, line: usize, column: usize) -> Position {
        let text = self.line(line);
        let before = &text[..text.floor_char_boundary(column)];
        Position::new(line as u32, before.encode_utf16().count() as u32)
    }
}
