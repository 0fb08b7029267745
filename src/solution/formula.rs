//! A ground formula in FO(·), with its nested nodes written out. A ladder is as deep as it is
//! long, so the work left is kept on a stack of its own.

use itertools::Itertools;

use super::piece::{Inside, Piece, text};
use super::{Dag, Node};
use crate::control::Control;
use crate::diagnostic::{Error, Result};
use crate::model::Literal;
use crate::table::Heading;

impl Dag<'_> {
    pub fn text(&self, formula: Literal, control: &Control) -> Result<String> {
        let mut text = String::new();
        let mut left = vec![Piece::Formula(formula, Inside::Nothing)];
        while let Some(piece) = left.pop() {
            match piece {
                Piece::Text(more) => text.push_str(&more),
                Piece::Formula(literal, inside) => {
                    control.check()?;
                    left.extend(self.pieces(literal, inside)?.into_iter().rev());
                }
            }
        }
        Ok(text)
    }

    fn pieces(&self, literal: Literal, inside: Inside) -> Result<Vec<Piece>> {
        let node = (self.node(literal.abs()))
            .ok_or_else(|| Error::internal(format!("there is no node {literal}")))?;
        let junction = |parts: Vec<Literal>, kind, connective: &str| {
            let parts = parts.into_iter().map(|part| Piece::Formula(part, kind));
            let pieces = parts.flat_map(|part| [text(connective), part]).skip(1).collect();
            bracketed(pieces, inside != Inside::Nothing && inside != kind)
        };
        Ok(match node {
            Node::True => vec![text((literal > 0).to_string())],
            Node::And(parts) | Node::Or(parts) if parts.len() == 1 => {
                vec![Piece::Formula(parts[0] * literal.signum(), inside)]
            }
            Node::Variable(..) | Node::Number(..) | Node::Comparison { .. } => {
                self.wording(literal, &node)
            }
            _ if literal < 0 => vec![text("~"), Piece::Formula(-literal, Inside::Not)],
            Node::Atom(heading, tuple) => {
                let equation = heading.arguments < tuple.len();
                bracketed(vec![text(heading.atom(tuple))], equation && inside == Inside::Not)
            }
            Node::And(parts) if parts.is_empty() => vec![text("true")],
            Node::And(parts) => junction(parts, Inside::And, " & "),
            Node::Or(parts) => junction(parts, Inside::Or, " | "),
            Node::Sum(terms) => terms.into_iter().flat_map(summand).skip(1).collect(),
            Node::Threshold { sum, low, high } => {
                bracketed(comparison(sum, low, high), inside == Inside::Not)
            }
        })
    }
}

impl Heading {
    /// The atom of a tuple, in FO(·).
    pub fn atom(&self, tuple: &[i64]) -> String {
        let mut terms =
            tuple.iter().zip(&self.codebooks).map(|(&code, book)| book.value(code).literal());
        let applied = format!("{}({})", self.name, terms.by_ref().take(self.arguments).join(", "));
        match terms.next() {
            Some(value) => format!("{applied} = {value}"),
            None => applied,
        }
    }
}

fn summand((literal, weight): (Literal, i64)) -> [Piece; 4] {
    let condition = Piece::Formula(literal, Inside::Nothing);
    [text(" + "), text("(if "), condition, text(format!(" then {weight} else 0)"))]
}

fn comparison(sum: Literal, low: Option<i64>, high: Option<i64>) -> Vec<Piece> {
    let sum = Piece::Formula(sum, Inside::Nothing);
    match (low, high) {
        (None, None) => vec![text("true")],
        (Some(low), None) => vec![sum, text(format!(" >= {low}"))],
        (None, Some(high)) => vec![sum, text(format!(" =< {high}"))],
        (Some(low), Some(high)) if low == high => vec![sum, text(format!(" = {low}"))],
        (Some(low), Some(high)) => {
            vec![text(format!("{low} =< ")), sum, text(format!(" =< {high}"))]
        }
    }
}

fn bracketed(mut pieces: Vec<Piece>, needed: bool) -> Vec<Piece> {
    if needed {
        pieces.insert(0, text("("));
        pieces.push(text(")"));
    }
    pieces
}
