//! A constant plus multiples of numbers, in one spelling, so that equal sums can be told equal.

use crate::diagnostic::{Error, Result};

/// A position among the numbers of a model. The integer variables come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NumberId(pub usize);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LinearSum {
    pub constant: i128,
    /// In the order of their numbers, each once, and none with the factor zero.
    pub terms: Vec<(NumberId, i128)>,
}

impl LinearSum {
    pub fn constant(constant: i128) -> Self {
        Self { constant, terms: Vec::new() }
    }

    pub fn of(number: NumberId) -> Self {
        Self { constant: 0, terms: vec![(number, 1)] }
    }

    /// The sum of some multiples of sums.
    pub fn total<'a>(parts: impl IntoIterator<Item = (&'a Self, i128)>) -> Result<Self> {
        let times = |one: i128, other: i128| one.checked_mul(other).ok_or_else(too_large);
        let plus = |one: i128, other: i128| one.checked_add(other).ok_or_else(too_large);
        let (mut total, mut terms) = (Self::default(), Vec::new());
        for (part, factor) in parts {
            total.constant = plus(total.constant, times(part.constant, factor)?)?;
            for &(number, own) in &part.terms {
                terms.push((number, times(own, factor)?));
            }
        }
        terms.sort_unstable();
        for same in terms.chunk_by(|one, other| one.0 == other.0) {
            let factor = same.iter().try_fold(0, |sum, term| plus(sum, term.1))?;
            total.terms.extend((factor != 0).then_some((same[0].0, factor)));
        }
        let sizes = total.terms.iter().map(|term| term.1).chain([total.constant]);
        if sizes.map(i128::unsigned_abs).any(|size| size >= 1 << 119) {
            return Err(too_large());
        }
        Ok(total)
    }

    pub fn minus(&self, other: &Self) -> Result<Self> {
        Self::total([(self, 1), (other, -1)])
    }

    pub fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|&(number, factor)| (number, -factor)).collect();
        Self { constant: -self.constant, terms }
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn numbers(&self) -> impl Iterator<Item = NumberId> {
        self.terms.iter().map(|term| term.0)
    }
}

pub(crate) fn too_large() -> Error {
    Error::overflow("arithmetic overflow: a searched number could be far larger than 64 bits")
        .hint("give its operands narrower ranges, or count in a larger unit")
}

/// The greatest common factor of two numbers that are not negative.
pub(crate) fn gcd(mut one: i128, mut other: i128) -> i128 {
    while one > 1 {
        (one, other) = (other % one, one);
    }
    if one == 1 { 1 } else { other }
}
