//! What one step computes. It names tables and columns, and no variables.

use crate::catalogue::TableName;
use crate::logic::{Aggregate, Comparison};
use crate::model::NumberOperation;
use crate::rewrite::form::Op;

/// A position in the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct StepId(pub usize);

/// The columns of each join start with the keys.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// Rows of constants.
    Values(Vec<Vec<i64>>),
    /// The satisfying set of a given formula: the union of the projections of the joins.
    Set(Vec<Join>),
    /// For a join of keys, a low and a high end: the keys, with each integer between the ends.
    Series(Join),
    /// For joins of keys and a weight: the keys and the aggregate of their weights.
    Summary(Aggregate, Vec<Join>),
    /// A guarded existential: the keys, and the disjunction of the rows that have them.
    Exists(Vec<Join>),
    /// For joins of keys, an element's variables and a weight: the keys, the first row of their
    /// group, and its least and greatest sum. In a join that is flagged, an element is exclusive.
    Sum(Vec<(Join, bool)>),
    /// For a join of keys, a group of the sum, and two bounds: the keys and a threshold node.
    Threshold(StepId, Join),
    /// For joins as those of a sum, with the id of a factor after each weight: the keys and a number.
    Number(NumberOperation, Vec<(Join, bool)>),
    /// For a join of keys, two bounds and the id of a number: the keys and a comparison node. The
    /// flags say which of the bounds count.
    Comparison { join: Join, low: bool, high: bool },
    /// For a join of keys and a value: the keys, the value, and the node for reaching that value.
    Ladder { join: Join, exclusive: bool },
    /// The rows of a join, none of which may hold.
    Clauses(Join),
}

/// A guard, and what each of its rows is mapped to.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Join {
    /// A scalar names a source by its position.
    pub sources: Vec<JoinSource>,
    pub filters: Vec<RowTest>,
    pub columns: Vec<Scalar>,
    /// The row's formula is their conjunction. None of them is false.
    pub literals: Vec<Scalar>,
    /// Two rows may have the same columns.
    pub projects: bool,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum JoinSource {
    /// One column, of the integers from the first to the second.
    Range(i64, i64),
    /// A join, on the filters.
    Inner(TableName),
    /// The row that starts with a key, or NULLs.
    Outer(TableName, Vec<Scalar>),
    /// Like `Outer`, but the last of the key finds the first row at or above it.
    AtLeast(TableName, Vec<Scalar>),
    /// The join with the complement: no row starts with the key.
    Anti(TableName, Vec<Scalar>),
}

/// A 64-bit integer, or NULL.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scalar {
    /// A source and one of its columns. With none, it is the column `present`.
    Column(usize, Option<usize>),
    Constant(i64),
    Null,
    Binary(Op, Box<(Scalar, Scalar)>),
    Abs(Box<Scalar>),
    /// The constant in place of NULL.
    Or(Box<Scalar>, i64),
    If(Box<(RowTest, Scalar, Scalar)>),
    /// The same number in 128 bits, as is then the arithmetic on it.
    Wide(Box<Scalar>),
    /// The same number in 64 bits again, or an overflow.
    Narrow(Box<Scalar>),
}

/// True or false, never NULL.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RowTest {
    /// It is false for a NULL, which is only possible if `partial`.
    Compare {
        how: Comparison,
        sides: (Scalar, Scalar),
        partial: bool,
    },
    HasValue(Scalar),
    Not(Box<RowTest>),
    And(Vec<RowTest>),
    Iff(Box<(RowTest, RowTest)>),
}

impl Operation {
    pub fn joins(&self) -> Vec<&Join> {
        match self {
            Operation::Values(_) => Vec::new(),
            Operation::Set(joins) | Operation::Summary(_, joins) | Operation::Exists(joins) => {
                joins.iter().collect()
            }
            Operation::Sum(parts) | Operation::Number(_, parts) => {
                parts.iter().map(|(join, _)| join).collect()
            }
            Operation::Series(join)
            | Operation::Threshold(_, join)
            | Operation::Comparison { join, .. }
            | Operation::Ladder { join, .. }
            | Operation::Clauses(join) => vec![join],
        }
    }

    /// How many columns its answer has after the keys.
    pub fn results(&self) -> usize {
        match self {
            Operation::Values(_)
            | Operation::Set(_)
            | Operation::Series(_)
            | Operation::Clauses(_) => 0,
            Operation::Summary(..)
            | Operation::Exists(_)
            | Operation::Threshold(..)
            | Operation::Number(..)
            | Operation::Comparison { .. }
            | Operation::Ladder { .. } => 1,
            Operation::Sum(_) => 3,
        }
    }

    /// How many literals one of its rows can hold.
    pub fn most_literals(&self) -> usize {
        match self {
            Operation::Values(_)
            | Operation::Set(_)
            | Operation::Series(_)
            | Operation::Summary(..)
            | Operation::Threshold(..)
            | Operation::Comparison { .. } => 0,
            Operation::Sum(_) | Operation::Number(..) | Operation::Ladder { .. } => 1,
            Operation::Exists(_) | Operation::Clauses(_) => usize::MAX,
        }
    }

    /// The tables that it reads, with repeats.
    pub fn inputs(&self) -> impl Iterator<Item = &TableName> {
        let sources = self.joins().into_iter().flat_map(|join| &join.sources);
        sources.filter_map(|source| match source {
            JoinSource::Range(..) => None,
            JoinSource::Inner(table)
            | JoinSource::Outer(table, _)
            | JoinSource::AtLeast(table, _)
            | JoinSource::Anti(table, _) => Some(table),
        })
    }
}

impl Scalar {
    /// Adds the columns that it reads.
    pub fn columns(&self, found: &mut Vec<(usize, Option<usize>)>) {
        match self {
            Scalar::Column(source, column) => found.push((*source, *column)),
            Scalar::Constant(_) | Scalar::Null => {}
            Scalar::Binary(_, pair) => {
                [&pair.0, &pair.1].iter().for_each(|side| side.columns(found))
            }
            Scalar::Abs(a) | Scalar::Or(a, _) | Scalar::Wide(a) | Scalar::Narrow(a) => {
                a.columns(found)
            }
            Scalar::If(parts) => {
                parts.0.columns(found);
                [&parts.1, &parts.2].iter().for_each(|side| side.columns(found));
            }
        }
    }
}

impl RowTest {
    /// Adds the columns that it reads.
    pub fn columns(&self, found: &mut Vec<(usize, Option<usize>)>) {
        match self {
            RowTest::Compare { sides, .. } => {
                [&sides.0, &sides.1].iter().for_each(|side| side.columns(found))
            }
            RowTest::HasValue(value) => value.columns(found),
            RowTest::Not(inner) => inner.columns(found),
            RowTest::And(parts) => parts.iter().for_each(|part| part.columns(found)),
            RowTest::Iff(pair) => [&pair.0, &pair.1].iter().for_each(|side| side.columns(found)),
        }
    }
}
