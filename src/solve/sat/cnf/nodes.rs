//! What the clauses so far ask of each node, after Plaisted and Greenbaum.
//!
//! A node gets a variable when a clause first names it, and remembers in which polarity. The clause
//! `a | (b & c)` becomes `a | x`, and asks only that x imply `b & c`. That is enough: a model of
//! the clauses with x true has `b & c` true, and a solution becomes a model when each variable is
//! given the value of its formula.
//!
//! A node that a unit clause asserts gets no variable: its literal is a constant. Parents are
//! encoded before their children, so a node's needs are final when its own turn comes.

use std::ops::Range;

use super::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::model::{ClauseBatch, Literal, TRUE};
use crate::passes::Pass;

/// Which implications between a literal and its formula the clauses rely on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Demand(u8);

impl Demand {
    pub const NONE: Self = Self(0);
    /// The literal implies the formula.
    pub const POSITIVE: Self = Self(1);
    /// The formula implies the literal.
    pub const NEGATIVE: Self = Self(2);
    pub const BOTH: Self = Self(3);

    pub fn new(positive: bool, negative: bool) -> Self {
        Self(u8::from(positive) | u8::from(negative) << 1)
    }

    pub fn positive(self) -> bool {
        self.0 & 1 != 0
    }

    pub fn negative(self) -> bool {
        self.0 & 2 != 0
    }

    /// The same need, of the formula times the sign of `sign`.
    pub fn signed(self, sign: i64) -> Self {
        if sign < 0 { Self::new(self.negative(), self.positive()) } else { self }
    }
}

pub(super) struct Nodes<'a> {
    pub clauses: Clauses<'a>,
    last_atom: i64,
    /// Whether a node may be encoded in one polarity only.
    polarity: bool,
    // These are by id. They start as zeros, so the pages of unused ids are never touched.
    values: Vec<i8>,
    variables: Vec<Lit>,
    needs: Vec<u8>,
    open: Vec<Literal>,
    clause: Vec<Lit>,
}

impl<'a> Nodes<'a> {
    /// The variables that the clauses have taken so far are the atoms.
    pub fn new(mut clauses: Clauses<'a>, last_node: i64) -> Self {
        let polarity = clauses.passes().has(Pass::Polarity);
        let last_atom = i64::from(clauses.variables());
        let ids = last_node.max(last_atom) as usize + 1;
        let mut values = vec![0; ids];
        values[TRUE as usize] = 1;
        clauses.add_verbatim([TOP]);
        let (variables, needs) = (vec![0; ids], vec![0; ids]);
        let (open, clause) = (Vec::new(), Vec::new());
        Self { clauses, last_atom, polarity, values, variables, needs, open, clause }
    }

    /// The value that a formula has in every solution, if a unit clause gave it one.
    #[inline]
    pub fn value(&self, formula: Literal) -> Option<bool> {
        let value = self.values[formula.unsigned_abs() as usize];
        (value != 0).then_some((value > 0) == (formula > 0))
    }

    #[inline]
    fn need(&self, id: i64) -> Demand {
        Demand(self.needs[id as usize])
    }

    pub fn needs_any(&self, ids: Range<i64>) -> bool {
        self.needs[ids.start as usize..ids.end as usize].iter().any(|&need| need != 0)
    }

    /// A literal that will be tied to the formula as `need` says.
    #[inline]
    pub fn literal(&mut self, formula: Literal, need: Demand) -> Lit {
        if let Some(value) = self.value(formula) {
            return if value { TOP } else { BOTTOM };
        }
        if formula.abs() <= self.last_atom {
            return formula as Lit;
        }
        let id = formula.unsigned_abs() as usize;
        self.needs[id] |= if self.polarity { need.signed(formula) } else { Demand::BOTH }.0;
        if self.variables[id] == 0 {
            // A solver tries true first, so the variable is signed to give its first user its wish.
            let sign = if need.signed(formula) == Demand::NEGATIVE { -1 } else { 1 };
            self.variables[id] = sign * self.clauses.fresh();
        }
        self.variables[id] * formula.signum() as Lit
    }

    /// The literal of a node whose turn has come, and its needs. None, if nothing uses it.
    #[inline]
    pub fn head(&mut self, id: i64) -> Option<(Lit, Demand)> {
        let need = self.need(id);
        (need != Demand::NONE).then(|| (self.literal(id, need), need))
    }

    /// Where `guard` holds, so must one of the formulas.
    pub fn require(&mut self, guard: Lit, formulas: impl IntoIterator<Item = Literal>) {
        if guard == BOTTOM {
            return;
        }
        self.open.clear();
        for formula in formulas {
            match self.value(formula) {
                Some(true) => return,
                Some(false) => {}
                None if self.open.last() == Some(&formula) => {}
                None => self.open.push(formula),
            }
        }
        if let (TOP, &[formula]) = (guard, &self.open[..])
            && self.clauses.passes().has(Pass::Folding)
        {
            return self.assert(formula);
        }
        self.clause.clear();
        self.clause.push(-guard);
        for position in 0..self.open.len() {
            let literal = self.literal(self.open[position], Demand::POSITIVE);
            self.clause.push(literal);
        }
        self.clauses.add(self.clause.iter().copied());
    }

    /// Requires each clause. Where they have only atoms, they are copied as they are.
    pub fn require_all(&mut self, batch: ClauseBatch) {
        let is_atom = |formula: Literal| (2..=self.last_atom).contains(&formula.abs());
        let plain = batch.width() > 1 && batch.all(is_atom);
        for formulas in batch.clauses() {
            if plain {
                self.clauses.add_verbatim(formulas.map(|atom| atom as Lit));
            } else {
                self.require(TOP, formulas);
            }
        }
    }

    fn assert(&mut self, formula: Literal) {
        let id = formula.unsigned_abs() as usize;
        let sign = formula.signum() as Lit;
        self.values[id] = sign as i8;
        if formula.abs() <= self.last_atom {
            return self.clauses.add_verbatim([formula as Lit]);
        }
        self.needs[id] = Demand::POSITIVE.signed(formula).0;
        if self.variables[id] != 0 {
            self.clauses.add_verbatim([self.variables[id] * sign]);
        }
    }
}

/// The clauses that `build` makes, without the one that makes variable 1 true.
#[cfg(test)]
pub(super) fn record(
    last_atom: i64,
    last_node: i64,
    build: impl FnOnce(&mut Nodes),
) -> Vec<Vec<Lit>> {
    let mut recorded = Vec::new();
    let sink = Box::new(|chunk: super::clauses::Chunk| {
        recorded.extend(chunk.clauses().map(<[Lit]>::to_vec));
        Ok(())
    });
    let mut nodes =
        Nodes::new(Clauses::new(last_atom as Lit, &Default::default(), sink), last_node);
    build(&mut nodes);
    nodes.clauses.flush().unwrap();
    drop(nodes);
    recorded.split_off(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_is_needed_only_in_the_polarity_that_a_clause_uses() {
        let clauses = record(3, 9, |nodes| {
            nodes.require(TOP, [2, 8]);
            nodes.require(TOP, [3, -9]);
            assert_eq!(nodes.head(7), None);
            assert_eq!(nodes.head(8), Some((4, Demand::POSITIVE)));
            assert_eq!(nodes.head(9), Some((-5, Demand::NEGATIVE)));
        });
        assert_eq!(clauses, [[2, 4], [3, 5]]);
    }

    #[test]
    fn an_asserted_node_is_a_constant() {
        let clauses = record(3, 9, |nodes| {
            nodes.require(TOP, [9]);
            nodes.require(TOP, [2, 9]);
            nodes.require(TOP, [2, 3, -9]);
            assert_eq!(nodes.head(9), Some((TOP, Demand::POSITIVE)));
        });
        assert_eq!(clauses, [[2, 3]]);
    }
}
