//! The text of one node, with holes for its children.

use crate::model::Literal;

/// What a formula stands in, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inside {
    Nothing,
    And,
    Or,
    Not,
}

#[derive(Clone)]
pub(super) enum Piece {
    Text(String),
    Formula(Literal, Inside),
}

pub(super) fn text(text: impl Into<String>) -> Piece {
    Piece::Text(text.into())
}
