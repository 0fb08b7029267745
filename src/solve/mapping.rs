//! What a variable map needs of a CNF: variables that stand for the tuples that hold numbers.

use std::sync::Arc;

use crate::model::Literal;

/// A tuple that holds where its atom does, with the values of some integer variables in it.
#[derive(Clone, Debug)]
pub(crate) struct NumberedTuple {
    pub atom: Literal,
    pub variables: Vec<i64>,
}

/// The variables of a CNF that say whether a [`NumberedTuple`] holds, and with which values.
/// They are consecutive from `first`, and each implies the atom.
#[derive(Debug)]
pub(crate) enum TupleVariables {
    /// No solution has the tuple.
    Impossible,
    /// One for each combination of these codes, with the last number changing fastest.
    Values { first: i64, codes: Vec<Arc<[i64]>> },
    /// One for each amount. A number is its least code plus the amounts whose variables hold.
    Digits { first: i64, least: Vec<i64>, amounts: Vec<Vec<i128>> },
}

/// For each symbol, something for each of its tuples.
pub(crate) type BySymbol<T> = Vec<Vec<T>>;
