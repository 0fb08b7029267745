//! A SQL column `c` that may be NULL is two variables: `c`, and after it the truth value
//! `c IS NOT NULL`. Where that is false, `c` holds a filler, which is never shown.

use crate::logic::Value;

const FLAG: &str = " IS NOT NULL";

/// For each variable, the position of its flag if it has one.
#[derive(Clone, Debug)]
pub(super) struct Nulls(Vec<Option<usize>>);

impl Nulls {
    pub fn among(names: &[String]) -> Self {
        let flag = |(at, name): (usize, &String)| {
            (at + 1..names.len())
                .take_while(|&later| names[later] != *name)
                .find(|&later| names[later].strip_suffix(FLAG) == Some(name))
        };
        Self(names.iter().enumerate().map(flag).collect())
    }

    pub fn is_flag(&self, at: usize) -> bool {
        self.0.contains(&Some(at))
    }

    /// The values of a row, with `None` for NULL.
    pub fn restore<'a>(&'a self, row: &'a [Value]) -> impl Iterator<Item = Option<&'a Value>> {
        let is_null = |flag: usize| row[flag] == Value::Bool(false);
        row.iter()
            .zip(&self.0)
            .map(move |(value, flag)| (!flag.is_some_and(is_null)).then_some(value))
    }
}
