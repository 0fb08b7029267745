//! How a ground number or a comparison reads in FO(·), as words around its children.
//!
//! ```text
//! grounded   1 * start(a) + -1 * start(b) =< -300      -1 * max{-1 * x(), -1 * y()}
//! worded     start(a) + 300 =< start(b)                min{x(), y()}
//! ```
//!
//! The negative of a number's id stands for minus that number. It is used where it saves signs.

use itertools::Itertools;

use super::dag::NumberTerm;
use super::measure::{Measure, NumberStyle};
use super::piece::{Inside, Piece, text};
use super::{Dag, Node};
use crate::model::{Literal, NumberOperation, ONE, TRUE, ZERO};

/// A comparison takes apart a sum of no more terms than this. A longer one may be shared by many.
const SHORT_SUM: usize = 8;

/// A [`NumberTerm`] whose number is signed as it reads best. A constant has none.
#[derive(Clone, Copy)]
struct SignedTerm {
    condition: Literal,
    weight: i128,
    number: Option<Literal>,
}

impl Dag<'_> {
    pub(super) fn style_of(&self, operation: NumberOperation, rows: &[NumberTerm]) -> NumberStyle {
        use NumberOperation::{Abs, Cases, Max, Product, Quotient, Remainder, Sum};
        let terms = self.signed(rows, 1);
        let measures = terms.iter().map(|term| self.measure(term.number)).collect_vec();
        let sum = self.measure_of_sum(&terms);
        let moving = || terms.iter().filter(|term| term.number.is_some());
        let measure = match operation {
            Sum if sum.is_offset_by(constant_in(&terms)) => Measure { points: 0, ..sum },
            Sum => sum,
            Cases | Max => {
                let mut points =
                    terms.iter().zip(&measures).map(|(it, of)| it.weight.saturating_mul(of.points));
                Measure { points: points.find(|&own| own != 0).unwrap_or(0), ..sum }
            }
            Abs => Measure { points: 0, ..sum },
            Product => measures[0].times(&measures[1]),
            Quotient => Measure::PLAIN,
            Remainder => Measure { points: 0, ..sum },
        };
        let is_flipped = matches!(operation, Sum | Cases | Max)
            && moving().next().is_some()
            && moving().all(|term| term.weight < 0);
        NumberStyle { measure, is_flipped, is_tight: matches!(operation, Cases | Max | Abs) }
    }

    /// The pieces of a variable, a number or a comparison, with the sign of `literal`.
    pub(super) fn wording(&self, literal: Literal, node: &Node) -> Vec<Piece> {
        match node {
            Node::Variable(heading, tuple) => vec![text(heading.atom(tuple))],
            Node::Number(operation, rows) => self.number(literal, *operation, rows),
            &Node::Comparison { number, low, high } => {
                self.compared(number, [low, high], literal > 0)
            }
            _ => Vec::new(),
        }
    }

    fn number(
        &self,
        literal: Literal,
        operation: NumberOperation,
        rows: &[NumberTerm],
    ) -> Vec<Piece> {
        let (terms, measure) = (self.signed(rows, literal.signum()), self.measure(Some(literal)));
        let alone = |term: &SignedTerm, measure: &Measure| {
            let term = SignedTerm { condition: TRUE, ..*term };
            match term.number {
                None if measure.points == 1 => vec![text(measure.constant(term.weight, true))],
                _ => self.added(&[term], measure),
            }
        };
        let operand = |term: &SignedTerm, measure: &Measure| {
            let is_tight = term.number.is_none_or(|number| self.is_tight(number));
            let pieces = self.added(&[*term], measure);
            if is_tight && pieces.len() == 1 { pieces } else { around("(", pieces, ")") }
        };
        let infix = |mark: &str, measures: [&Measure; 2]| {
            let operands = terms.iter().zip(measures).map(|(term, of)| operand(term, of));
            joined(operands, mark)
        };
        let common = Measure { points: 0, ..self.measure_of_sum(&terms) };
        match operation {
            NumberOperation::Sum => self.added(&terms, &self.measure_of_sum(&terms)),
            NumberOperation::Cases => {
                let (last, others) = match &terms[..] {
                    [one, other] if one.condition == -other.condition => (Some(other), &terms[..1]),
                    _ => (terms.iter().find(|term| term.condition == TRUE), &terms[..]),
                };
                let case = |term: &SignedTerm| {
                    let condition = around("if ", vec![formula(term.condition)], " then ");
                    [condition, alone(term, &measure), vec![text(" else ")]].concat()
                };
                let others = others.iter().filter(|term| term.condition != TRUE).flat_map(case);
                let last = last.map_or(vec![text("0")], |term| alone(term, &measure));
                around("(", others.chain(last).collect(), ")")
            }
            NumberOperation::Max => {
                let element = |term: &SignedTerm| {
                    let condition = [text(" if "), formula(term.condition)];
                    let condition = condition.into_iter().filter(|_| term.condition != TRUE);
                    alone(term, &measure).into_iter().chain(condition).collect()
                };
                let opening = if literal < 0 { "min{" } else { "max{" };
                around(opening, joined(terms.iter().map(element), ", "), "}")
            }
            NumberOperation::Abs => around("abs(", self.added(&terms, &common), ")"),
            NumberOperation::Product => {
                let [one, other] = [0, 1].map(|at| self.measure(terms[at].number));
                infix(" * ", [&one, &other])
            }
            NumberOperation::Quotient => infix(" / ", [&common; 2]),
            NumberOperation::Remainder => infix(" % ", [&common; 2]),
        }
    }

    /// With one end, or two equal ones, each term goes to the side where it is positive.
    fn compared(&self, number: i64, ends: [Option<i64>; 2], holds: bool) -> Vec<Piece> {
        let rows = match self.node(number) {
            Some(Node::Number(NumberOperation::Sum, rows)) if rows.len() <= SHORT_SUM => rows,
            _ => vec![NumberTerm { condition: TRUE, weight: 1, number }],
        };
        let mut terms = self.signed(&rows, 1);
        let constant = constant_in(&terms);
        terms.retain(|term| term.number.is_some() || term.condition != TRUE);
        let mut ends = ends.map(|end| end.map(|end| i128::from(end) - constant));
        if !terms.is_empty() && terms.iter().all(|term| term.weight < 0) {
            terms.iter_mut().for_each(|term| term.weight = -term.weight);
            ends = [ends[1], ends[0]].map(|end| end.map(|end| -end));
        }
        // Grounding turns `x =< 5` into `~(x >= 6)`, and this turns it back.
        let (ends, holds) = match ends {
            [Some(low), None] if !holds && terms.iter().all(|term| term.weight > 0) => {
                ([None, Some(low - 1)], true)
            }
            _ => (ends, holds),
        };
        let measure = self.measure_of_sum(&terms);
        let bound = |end: i128| vec![text(measure.constant(end, measure.points == 1))];
        let (mark, end) = match ends {
            [None, None] => return vec![text(holds.to_string())],
            [Some(low), Some(high)] if low != high => {
                let chain = joined([bound(low), self.added(&terms, &measure), bound(high)], " =< ");
                return if holds { chain } else { around("~(", chain, ")") };
            }
            [Some(end), Some(_)] => (if holds { " = " } else { " ~= " }, end),
            [Some(end), None] => (if holds { " >= " } else { " < " }, end),
            [None, Some(end)] => (if holds { " =< " } else { " > " }, end),
        };
        let (mut left, mut right): (Vec<_>, Vec<_>) = terms.iter().partition(|it| it.weight > 0);
        if right.is_empty() {
            return joined([self.added(&left, &measure), bound(end)], mark);
        }
        right.iter_mut().for_each(|term: &mut SignedTerm| term.weight = -term.weight);
        let side = if end < 0 { &mut left } else { &mut right };
        side.extend((end != 0).then_some(SignedTerm {
            condition: TRUE,
            weight: end.abs(),
            number: None,
        }));
        let measure = Measure { points: 0, ..measure.clone() };
        joined([left, right].map(|side| self.added(&side, &measure)), mark)
    }

    /// A sum of terms, with their signs between them.
    fn added(&self, terms: &[SignedTerm], measure: &Measure) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (position, &SignedTerm { condition, weight, number }) in terms.iter().enumerate() {
            let own = match number {
                None => {
                    let is_point = condition == TRUE && measure.is_offset_by(weight);
                    vec![text(measure.constant(weight.abs(), is_point))]
                }
                Some(number) => {
                    let factor = measure.factor(weight.abs(), &self.measure(Some(number)));
                    let is_bare =
                        self.is_tight(number) || factor == "1" && (weight > 0 || condition != TRUE);
                    let own = vec![formula(number)];
                    let own = if is_bare { own } else { around("(", own, ")") };
                    if factor == "1" { own } else { around(&format!("{factor} * "), own, "") }
                }
            };
            pieces.extend(match (position, weight < 0) {
                (0, false) => None,
                (0, true) => Some(text("-")),
                (_, is_negative) => Some(text(if is_negative { " - " } else { " + " })),
            });
            pieces.extend(match condition {
                TRUE => own,
                _ => [
                    around("(if ", vec![formula(condition)], " then "),
                    own,
                    vec![text(" else 0)")],
                ]
                .concat(),
            });
        }
        if pieces.is_empty() { vec![text(measure.constant(0, false))] } else { pieces }
    }

    fn signed(&self, rows: &[NumberTerm], sign: i64) -> Vec<SignedTerm> {
        let each = |&NumberTerm { condition, weight, number }: &NumberTerm| {
            let flip = if self.style(number).is_some_and(|it| it.is_flipped) { -1 } else { 1 };
            let weight =
                if number == ZERO { 0 } else { i128::from(weight) * i128::from(sign * flip) };
            SignedTerm {
                condition,
                weight,
                number: (number > ONE && weight != 0).then_some(number * flip),
            }
        };
        rows.iter().map(each).collect()
    }

    fn measure(&self, number: Option<Literal>) -> Measure {
        let own = number.and_then(|number| Some((number, &self.style(number.abs())?.measure)));
        own.map_or(Measure::PLAIN, |(number, own)| Measure {
            points: own.points.saturating_mul(number.signum().into()),
            ..own.clone()
        })
    }

    fn measure_of_sum(&self, terms: &[SignedTerm]) -> Measure {
        let measures = terms.iter().map(|term| self.measure(term.number)).collect_vec();
        Measure::of_sum(terms.iter().map(|term| term.weight).zip(&measures))
    }

    fn is_tight(&self, number: Literal) -> bool {
        self.style(number.abs()).is_some_and(|style| style.is_tight)
    }
}

fn constant_in(terms: &[SignedTerm]) -> i128 {
    let constants = terms.iter().filter(|term| term.number.is_none() && term.condition == TRUE);
    constants.map(|term| term.weight).sum()
}

fn formula(literal: Literal) -> Piece {
    Piece::Formula(literal, Inside::Nothing)
}

fn around(before: &str, pieces: Vec<Piece>, after: &str) -> Vec<Piece> {
    [vec![text(before)], pieces, vec![text(after)]].concat()
}

fn joined(parts: impl IntoIterator<Item = Vec<Piece>>, mark: &str) -> Vec<Piece> {
    parts.into_iter().flat_map(|part| [text(mark)].into_iter().chain(part)).skip(1).collect()
}
