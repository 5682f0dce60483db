//! What may be typed at one place of a file, judging by the text before it alone.

use super::pieces::is_marked;
use super::{Piece, PlacedPiece, SymbolKind};
use crate::base::limits::{NESTING_DEPTH, PATH_LENGTH};
use crate::source::{Notation, SourceFile, Span, Text};
use crate::syntax::ast::{Expr, ExprKind, Item, Name};
use crate::syntax::build::anything;
use crate::syntax::{gsy, nltk, tdl};

#[derive(Debug, PartialEq, Eq)]
pub enum Wanted {
    Nothing,
    /// One of these words, which start a statement.
    Keyword(Vec<&'static str>),
    /// A feature of the value at the cursor's path.
    Feature,
    /// A type or template for the value at the cursor's path.
    Value,
    /// Any name of this kind, and best one that is elsewhere written inside the other name.
    Name(SymbolKind, Option<(SymbolKind, Text)>),
}

pub struct Cursor {
    /// Where the name that is being typed starts.
    pub start: usize,
    pub wanted: Wanted,
    /// From the top of the description to the value that is being described.
    pub path: Vec<Text>,
    /// What the description has said so far, each part as a description of its top.
    pub facts: Vec<Expr>,
}

impl Cursor {
    /// The cursor at the end of `before`.
    pub fn after(before: &str, notation: Notation) -> Self {
        let file = SourceFile::after(None, Default::default(), before.to_owned());
        match notation {
            Notation::Gsy => gsy::cursor(&file),
            Notation::Nltk => nltk::cursor(before),
            Notation::Tdl | Notation::Repp => tdl::cursor(&file),
        }
    }

    pub fn wanting(wanted: Wanted, start: usize) -> Self {
        Self { start, wanted, path: Vec::new(), facts: Vec::new() }
    }

    /// A new type may have parents that so far have no common subtype, so none rules out another.
    pub fn admit_any_parent(&mut self) {
        if self.wanted == Wanted::Value && self.path.is_empty() {
            self.facts.clear();
        }
    }

    /// Takes the name that is being typed off the end of a file's pieces, and says where it starts.
    /// `None` inside a comment, a string or the like.
    pub fn take_prefix(pieces: &mut Vec<PlacedPiece>, file: &SourceFile) -> Option<usize> {
        let end = file.text.len();
        let start = match pieces.last().map(|(piece, span)| (piece, file.range(*span))) {
            Some((Piece::Ignored, range)) if range.end == end => return None,
            Some((Piece::Name(_), range)) if range.end == end => range.start,
            _ => end,
        };
        pieces.pop_if(|_| start < end);
        pieces.retain(|(piece, _)| *piece != Piece::Ignored);
        Some(start)
    }

    /// The cursor after the first pieces of a description, which is about a value of type `about`.
    pub fn in_description(body: &[PlacedPiece], about: Option<&Text>, start: usize) -> Self {
        let about = about.map(|name| fact(&[], Some(ExprKind::Name(name.clone()))));
        let facts = Vec::from_iter(about);
        let level = Level { value_start: facts.len(), ..Level::new(Piece::Define, 0) };
        let mut walk = Walk { level, outer: Vec::new(), facts };
        let mut previous = &Piece::Define;
        for (piece, _) in body {
            if walk.outer.len() > NESTING_DEPTH || walk.level.path.len() > PATH_LENGTH {
                return Self::wanting(Wanted::Nothing, start);
            }
            walk.step(piece, previous);
            previous = piece;
        }
        let Walk { level, mut facts, .. } = walk;
        let wanted = match previous {
            Piece::Hash => Wanted::Nothing,
            _ if level.expects_feature => Wanted::Feature,
            _ => Wanted::Value,
        };
        Self { start, wanted, path: level.path, facts: facts.split_off(level.first_fact) }
    }
}

/// One pair of brackets that is still open, or the description as a whole.
struct Level {
    opener: Piece,
    /// The value that the brackets describe.
    node: Vec<Text>,
    /// The value that is being described inside them.
    path: Vec<Text>,
    expects_feature: bool,
    /// How many facts there were when the brackets opened, and when the current value began.
    bracket_start: usize,
    value_start: usize,
    /// The facts before this one are about something else, as seen from a template's argument.
    first_fact: usize,
    is_negated: bool,
    /// The current value has a `|`, so none of its facts is certain.
    has_choice: bool,
    /// The template whose arguments these are, and how many of them have begun.
    call: Option<(Text, usize)>,
}

impl Level {
    fn new(opener: Piece, facts: usize) -> Self {
        Self {
            expects_feature: opener == Piece::OpenMatrix,
            opener,
            node: Vec::new(),
            path: Vec::new(),
            bracket_start: facts,
            value_start: facts,
            first_fact: 0,
            is_negated: false,
            has_choice: false,
            call: None,
        }
    }
}

struct Walk {
    level: Level,
    outer: Vec<Level>,
    facts: Vec<Expr>,
}

impl Walk {
    fn step(&mut self, piece: &Piece, previous: &Piece) {
        let Self { level, facts, .. } = self;
        let is_matrix = level.opener == Piece::OpenMatrix;
        let is_list = matches!(level.opener, Piece::OpenList | Piece::OpenDiffList);
        match piece {
            Piece::Name(_) if is_marked(previous) => level.expects_feature = false,
            Piece::Name(name) if level.expects_feature => {
                level.path.push(name.clone());
                facts.push(fact(&level.path, None));
                (level.expects_feature, level.value_start) = (false, facts.len());
            }
            Piece::Name(name) => facts.push(fact(&level.path, Some(ExprKind::Name(name.clone())))),
            Piece::Dot if is_matrix => level.expects_feature = true,
            Piece::Comma | Piece::Equal if is_matrix => {
                self.end_value();
                self.level.path.clone_from(&self.level.node);
                self.level.expects_feature = true;
            }
            Piece::Comma | Piece::Dot if is_list => {
                self.end_value();
                self.level.path.pop();
                self.level.path.push("REST".into());
                self.level.path.extend((*piece == Piece::Comma).then(|| "FIRST".into()));
            }
            Piece::Comma | Piece::Or | Piece::Separator => {
                facts.truncate(level.value_start);
                level.has_choice = *piece == Piece::Or;
                if let (Some((_, count)), Piece::Comma) = (&mut level.call, piece) {
                    *count += 1;
                }
            }
            Piece::Close => self.close(),
            _ if piece.opens() => self.open(piece, previous),
            _ => {}
        }
    }

    fn end_value(&mut self) {
        if std::mem::take(&mut self.level.has_choice) {
            self.facts.truncate(self.level.value_start);
        }
        self.level.value_start = self.facts.len();
    }

    fn open(&mut self, opener: &Piece, previous: &Piece) {
        let mut inner = Level::new(opener.clone(), self.facts.len());
        match (opener, previous) {
            (Piece::OpenParen, Piece::Name(template)) => {
                inner.call = Some((template.clone(), 1));
                inner.first_fact = self.facts.len();
            }
            _ => {
                let steps: &[&str] = match opener {
                    Piece::OpenList => &["FIRST"],
                    Piece::OpenDiffList => &["LIST", "FIRST"],
                    _ => &[],
                };
                inner.node = self.level.path.clone();
                inner.path =
                    inner.node.iter().cloned().chain(steps.iter().map(Text::new)).collect();
                inner.first_fact = self.level.first_fact;
                inner.is_negated = *previous == Piece::Not;
            }
        }
        self.outer.push(std::mem::replace(&mut self.level, inner));
    }

    fn close(&mut self) {
        let Some(outer) = self.outer.pop() else { return };
        self.end_value();
        let inner = std::mem::replace(&mut self.level, outer);
        if inner.is_negated || inner.call.is_some() {
            self.facts.truncate(inner.bracket_start);
        }
        if let Some((template, count)) = inner.call {
            let call = ExprKind::Call(template, vec![anything(Span::NONE); count]);
            self.facts.push(fact(&self.level.path, Some(call)));
        }
    }
}

/// `[path value]`, or the value alone if the path is empty.
fn fact(path: &[Text], value: Option<ExprKind>) -> Expr {
    let expr = |kind| Expr { kind, span: Span::NONE };
    let names = Vec::from_iter(path.iter().map(|it| Name { text: it.clone(), span: Span::NONE }));
    match value {
        Some(value) if path.is_empty() => expr(value),
        value => expr(ExprKind::Matrix(vec![Item::Value(names, value.map(expr))])),
    }
}
