//! A solution is one bit for each variable, so that many of them can be kept.

use crate::model::Literal;

/// The truth of the atoms, by their ids. Id 1 is always true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assignment {
    words: Vec<u64>,
}

impl Assignment {
    /// The values of the variables from 1 to `last`.
    pub fn from_fn(last: i32, mut value: impl FnMut(i32) -> bool) -> Self {
        let mut words = vec![0; last as usize / 64 + 1];
        for variable in 1..=last {
            words[variable as usize / 64] |= u64::from(value(variable)) << (variable % 64);
        }
        Self { words }
    }

    /// Whether a signed atom is true.
    pub fn holds(&self, literal: impl Into<Literal>) -> bool {
        let literal: Literal = literal.into();
        let id = literal.unsigned_abs() as usize;
        let value = self.words.get(id / 64).is_some_and(|word| word >> (id % 64) & 1 == 1);
        value == (literal > 0)
    }

    /// The variable, with the sign that makes it true.
    pub(super) fn literal(&self, variable: i32) -> i32 {
        if self.holds(variable) { variable } else { -variable }
    }
}
