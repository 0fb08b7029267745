//! A solution is one bit for each variable, so that many of them can be kept.

use crate::model::Literal;

/// The truth of the atoms and the values of the integer variables, by their ids. Id 1 is always true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assignment {
    words: Vec<u64>,
    /// The id of the first integer variable, and the value of each.
    integers: (i64, Vec<i64>),
}

impl Assignment {
    /// The values of the variables from 1 to `last`.
    pub fn from_fn(last: i32, mut value: impl FnMut(i32) -> bool) -> Self {
        let mut words = vec![0; last as usize / 64 + 1];
        for variable in 1..=last {
            words[variable as usize / 64] |= u64::from(value(variable)) << (variable % 64);
        }
        Self { words, integers: (0, Vec::new()) }
    }

    /// The same, with values for the integer variables from the id `first` on.
    pub(super) fn with_integers(self, first: i64, values: Vec<i64>) -> Self {
        Self { integers: (first, values), ..self }
    }

    /// The value of an integer variable.
    pub fn value(&self, id: i64) -> i64 {
        self.integers.1[(id - self.integers.0) as usize]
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
