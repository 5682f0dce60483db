//! The tokens that `.gsy` and TDL have in common, for making sense of text that does not parse.

use crate::source::{Span, Text};
use crate::syntax::ast::{Expr, ExprKind, Item, Name, Path};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Name(Text),
    String(Text),
    OpenMatrix,
    OpenList,
    OpenDiffList,
    OpenParen,
    /// Any closing bracket.
    Close,
    Comma,
    Dot,
    /// `:=`, or the `:` that ends the heading of a `.gsy` statement.
    Define,
    /// `:+`
    Add,
    /// `=` or `!=`, between two paths.
    Equal,
    Not,
    Or,
    /// `->`, `=>` or `but`: what comes before it need not hold of what comes after.
    Separator,
    /// The `#` before a tag's name.
    Hash,
    /// `;`, or the `}` of an enum.
    End,
    /// A comment, or text that is no token, such as a string with no closing quote.
    Ignored,
    Other,
}

pub type PlacedPiece = (Piece, Span);

impl Piece {
    pub fn opens(&self) -> bool {
        matches!(self, Self::OpenMatrix | Self::OpenList | Self::OpenDiffList | Self::OpenParen)
    }
}

/// What stands in for the body of a type or template that does not parse: the parents and the
/// features that it seems to have, without their values. So it says less than was meant, and
/// the definitions that use it still compile.
///
/// `item` makes a feature's entry in the matrix.
pub fn stand_in(body: &[PlacedPiece], whole: Span, item: fn(Path, Option<Expr>) -> Item) -> Expr {
    let (mut parents, mut features) = (Vec::new(), Vec::new());
    let (mut open, mut has_choice) = (Vec::new(), false);
    let (mut previous, mut follows_path) = (&Piece::Define, false);
    for (position, (piece, span)) in body.iter().enumerate() {
        let is_call = || matches!(body.get(position + 1), Some((Piece::OpenParen, _)));
        // A name right after a value is the next feature, with a comma missing before it.
        let starts_path = match previous {
            Piece::OpenMatrix | Piece::Comma | Piece::Close | Piece::String(_) => true,
            Piece::Name(_) | Piece::Ignored => !follows_path,
            _ => false,
        };
        let is_name = matches!(piece, Piece::Name(_));
        follows_path = is_name && (starts_path || *previous == Piece::Dot);
        match (piece, &open[..]) {
            (Piece::Name(name), []) if !is_call() && !is_marked(previous) => {
                parents.push(Expr { kind: ExprKind::Name(name.clone()), span: *span });
            }
            (Piece::Name(name), [(Piece::OpenMatrix, false)]) if starts_path => {
                features.push(item(vec![Name { text: name.clone(), span: *span }], None));
            }
            (Piece::Or | Piece::Separator, []) => has_choice = true,
            (Piece::Close, _) => drop(open.pop()),
            _ if piece.opens() => open.push((piece.clone(), *previous == Piece::Not)),
            _ => {}
        }
        previous = piece;
    }
    if has_choice {
        parents.clear();
    }
    parents.push(Expr { kind: ExprKind::Matrix(features), span: whole });
    Expr { kind: ExprKind::And(parents), span: whole }
}

/// Whether the name after this piece is a tag or is negated.
pub(super) fn is_marked(previous: &Piece) -> bool {
    matches!(previous, Piece::Hash | Piece::Not)
}
