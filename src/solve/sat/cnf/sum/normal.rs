//! The normal form of a sum: a constant, plus a scale times parts whose weights are positive and
//! have no common factor. A part is some terms of which at most one is true.
//!
//! ```text
//! 6a - 4b + 2    becomes    -2 + 2 * (3a + 2(~b))
//! ```
//!
//! A part with a negative weight gives its least weight to the constant. Each of its terms is
//! raised by as much, and so is the case that none is true, which becomes a term. So the value is
//! the same wherever at most one is true. Numbers have 128 bits, so no sum of 64-bit weights
//! overflows.

use crate::model::{SumGroup, Summand, gcd};
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::solve::sat::cnf::nodes::{Demand, Nodes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WeightedLit {
    pub literal: Lit,
    pub weight: i128,
}

/// Terms of which at most one is true. In a ladder each implies the one before it instead, as in
/// the order encoding of a number.
#[derive(Clone, Copy)]
pub(crate) struct SumPart<'a> {
    pub terms: &'a [WeightedLit],
    pub is_ladder: bool,
}

impl<'a> SumPart<'a> {
    pub fn exclusive(terms: &'a [WeightedLit]) -> Self {
        Self { terms, is_ladder: false }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sum {
    pub constant: i128,
    /// Zero if there are no terms.
    pub scale: i128,
    pub terms: Vec<WeightedLit>,
    /// Where each part ends in `terms`, and whether it is a ladder.
    ends: Vec<(usize, bool)>,
}

impl Sum {
    pub fn parts(&self) -> impl Iterator<Item = SumPart<'_>> {
        let starts = std::iter::once(0).chain(self.ends.iter().map(|end| end.0));
        let part =
            |(start, &(end, is_ladder))| SumPart { terms: &self.terms[start..end], is_ladder };
        starts.zip(&self.ends).map(part)
    }

    /// The most that the parts can add up to.
    pub fn most(&self) -> i128 {
        self.parts().map(heaviest).sum()
    }

    /// Becomes the sum of a group. `need` is what each term with a positive weight needs.
    pub(in crate::solve::sat::cnf) fn read(
        &mut self,
        nodes: &mut Nodes,
        group: SumGroup,
        need: Demand,
    ) {
        self.constant = 0;
        self.terms.clear();
        self.ends.clear();
        for element in group.elements() {
            let (start, is_alone) = (self.terms.len(), element.len() == 1);
            for Summand { literal: formula, weight } in element.filter(|row| row.weight != 0) {
                // Literals exclude each other only if they are exact.
                let need = if is_alone { need.signed(weight) } else { Demand::BOTH };
                self.push(nodes.literal(formula, need), weight.into());
            }
            self.end_part(start, &mut nodes.clauses);
        }
        self.reduce();
    }

    /// Adds terms of which at most one is true. Their literals are exact.
    pub fn add_exclusive(
        &mut self,
        clauses: &mut Clauses,
        terms: impl Iterator<Item = (Lit, i128)>,
    ) {
        let start = self.terms.len();
        terms.filter(|term| term.1 != 0).for_each(|(literal, weight)| self.push(literal, weight));
        self.end_part(start, clauses);
    }

    /// Adds terms with positive weights, each of whose literals implies the one before it.
    pub fn add_ladder(&mut self, terms: impl Iterator<Item = WeightedLit>) {
        let start = self.terms.len();
        terms.for_each(|term| self.push(term.literal, term.weight));
        if self.terms.len() > start {
            self.ends.push((self.terms.len(), true));
        }
    }

    /// Takes the common factor out of the weights, once all the parts are there.
    pub fn reduce(&mut self) {
        self.scale = self.terms.iter().fold(0, |factor, term| gcd(factor, term.weight));
        if self.scale > 1 {
            self.terms.iter_mut().for_each(|term| term.weight /= self.scale);
        }
    }

    #[inline]
    fn push(&mut self, literal: Lit, weight: i128) {
        match literal {
            TOP => self.constant += weight,
            BOTTOM => {}
            _ => self.terms.push(WeightedLit { literal, weight }),
        }
    }

    #[inline]
    fn end_part(&mut self, start: usize, clauses: &mut Clauses) {
        if self.terms.len() > start {
            self.make_positive(start, clauses);
            self.ends.push((self.terms.len(), false));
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
        let raised = part.iter().map(|term| WeightedLit { weight: term.weight - least, ..*term });
        self.terms.extend(raised.filter(|term| term.weight > 0));
        self.terms.push(WeightedLit { literal: -some, weight: -least });
    }
}

pub(super) fn heaviest(part: SumPart) -> i128 {
    let weights = part.terms.iter().map(|term| term.weight);
    if part.is_ladder { weights.sum() } else { weights.max().unwrap_or(0) }
}

/// A literal that is equivalent to a disjunction.
pub(in crate::solve::sat::cnf) fn any(
    clauses: &mut Clauses,
    literals: impl Iterator<Item = Lit> + Clone,
) -> Lit {
    let literals = literals.filter(|&literal| literal != BOTTOM);
    if literals.clone().nth(1).is_none() {
        return literals.last().unwrap_or(BOTTOM);
    }
    let head = clauses.fresh();
    literals.clone().for_each(|literal| clauses.add([-literal, head]));
    clauses.add(literals.chain([-head]));
    head
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::sat::cnf::nodes::record;

    /// The constant, the scale, the parts and the clauses of a sum over the atoms 2 and 3.
    fn normal(rows: &[[i64; 3]]) -> (String, Vec<Vec<Lit>>) {
        let mut sum = Sum::default();
        let clauses = record(3, 3, |nodes| sum.read(nodes, SumGroup::new(0, rows), Demand::BOTH));
        let pairs =
            |part: SumPart| part.terms.iter().map(|t| (t.weight, t.literal)).collect::<Vec<_>>();
        let parts: Vec<_> = sum.parts().map(pairs).collect();
        (format!("{} + {} * {parts:?}", sum.constant, sum.scale), clauses)
    }

    #[test]
    fn weights_become_positive_and_lose_their_common_factor() {
        let (sum, clauses) = normal(&[[0, 2, 6], [1, 3, -4], [2, 1, 2]]);
        assert_eq!((sum.as_str(), clauses.len()), ("-2 + 2 * [[(3, 2)], [(2, -3)]]", 0));
    }

    #[test]
    fn a_part_with_a_negative_weight_gains_a_term_for_none_of_its_own() {
        let (sum, clauses) = normal(&[[0, 2, -3], [0, 3, 2]]);
        assert_eq!(sum, "-3 + 1 * [[(5, 3), (3, -4)]]");
        assert_eq!(clauses, [vec![-2, 4], vec![-3, 4], vec![2, 3, -4]]);
    }
}
