//! Sums of weighted literals, and the clauses that compare them with bounds.
//!
//! A sum is kept in a normal form: a constant, plus a scale times parts whose weights are positive
//! and have no common factor. Numbers have 128 bits, so no sum of 64-bit weights overflows.
//! Every encoding treats its inputs by position, so a literal may be repeated, in either sign.

mod count;
mod digits;
mod library;
#[cfg(test)]
mod tests;
mod threshold;
mod total;
mod unary;

pub(super) use count::at_most;
pub(super) use threshold::{Threshold, Thresholds};
pub(crate) use total::Total;
pub(crate) use unary::Unary;

use super::clauses::{BOTTOM, Clauses, Lit, TOP};
use super::groups::Group;
use super::nodes::{Need, Nodes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub literal: Lit,
    pub weight: i128,
}

/// Terms of which at most one is true.
pub(crate) type Part<'a> = &'a [Term];

#[derive(Clone, Debug, Default)]
pub(crate) struct Sum {
    pub constant: i128,
    /// Zero if there are no terms.
    pub scale: i128,
    pub terms: Vec<Term>,
    /// Where each part ends in `terms`.
    ends: Vec<usize>,
}

impl Sum {
    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.terms[start..end])
    }

    /// The most that the parts can add up to.
    pub fn most(&self) -> i128 {
        self.parts().map(heaviest).sum()
    }

    /// Becomes the sum of a group. `need` is what each term with a positive weight needs.
    pub(super) fn read(&mut self, nodes: &mut Nodes, group: Group, need: Need) {
        self.constant = 0;
        self.terms.clear();
        self.ends.clear();
        let (rows, _) = group.cells.as_chunks::<3>();
        for element in rows.chunk_by(|one, other| one[0] == other[0]) {
            let start = self.terms.len();
            for &[_, formula, weight] in element.iter().filter(|row| row[2] != 0) {
                // Literals exclude each other only if they are exact.
                let need = if element.len() == 1 { need.signed(weight) } else { Need::BOTH };
                match nodes.literal(formula, need) {
                    TOP => self.constant += i128::from(weight),
                    BOTTOM => {}
                    literal => self.terms.push(Term { literal, weight: weight.into() }),
                }
            }
            if self.terms.len() > start {
                self.make_positive(start, &mut nodes.clauses);
                self.ends.push(self.terms.len());
            }
        }
        self.scale = self.terms.iter().fold(0, |factor, term| gcd(factor, term.weight));
        if self.scale > 1 {
            self.terms.iter_mut().for_each(|term| term.weight /= self.scale);
        }
    }

    /// Moves the least value of the last part, from `start` on, into the constant.
    fn make_positive(&mut self, start: usize, clauses: &mut Clauses) {
        let least = self.terms[start..].iter().map(|term| term.weight).min().unwrap_or(0);
        if least > 0 {
            return;
        }
        self.constant += least;
        let part = self.terms.split_off(start);
        let some = any(clauses, part.iter().map(|term| term.literal));
        let raised = part.iter().map(|term| Term { weight: term.weight - least, ..*term });
        self.terms.extend(raised.filter(|term| term.weight > 0));
        self.terms.push(Term { literal: -some, weight: -least });
    }
}

fn heaviest(part: Part) -> i128 {
    part.iter().map(|term| term.weight).max().unwrap_or(0)
}

/// A literal that is equivalent to a disjunction.
fn any(clauses: &mut Clauses, literals: impl Iterator<Item = Lit> + Clone) -> Lit {
    let literals = literals.filter(|&literal| literal != BOTTOM);
    if literals.clone().nth(1).is_none() {
        return literals.last().unwrap_or(BOTTOM);
    }
    let head = clauses.fresh();
    literals.clone().for_each(|literal| clauses.add([-literal, head]));
    clauses.add(literals.chain([-head]));
    head
}

fn gcd(mut one: i128, mut other: i128) -> i128 {
    while one > 1 {
        (one, other) = (other % one, one);
    }
    if one == 1 { 1 } else { other }
}
