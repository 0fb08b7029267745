//! The instance, as encoded tables.
//!
//! Every value is a 64-bit code, and codes are in the order of their values. So the grounder
//! compares, adds and joins integers, whatever the user's data hold.

use std::collections::HashMap;
use std::fmt;

use crate::logic::{Clock, Decimal, Sort, TypeId, Value};

/// The name of a table in the workspace. It is generated, so it needs no quotes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TableName(String);

impl TableName {
    pub fn new(kind: &'static str, number: usize) -> Self {
        Self(format!("{kind}_{number}"))
    }
}

impl fmt::Display for TableName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// How a code stands for a value. A type has the same encoding as a parent that is a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// 0 is false and 1 is true.
    Bool,
    /// The number itself.
    Integer,
    /// The number times `10^scale`.
    Decimal { scale: u32 },
    /// Days from 1970-01-01.
    Date,
    /// Seconds times `10^scale`, where `scale` is at most [`Clock::MAX_SCALE`].
    Clock { clock: Clock, scale: u32 },
    /// By a table `(code BIGINT, value VARCHAR)`, whose codes run from 0 without gaps.
    Text { dictionary: TableName },
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub encoding: Encoding,
    /// The least and the greatest code in it. `min > max` if it is empty.
    pub min: i64,
    pub max: i64,
}

/// A table or view with the `BIGINT` columns `a0`, `a1`, ..., no NULLs and no repeated rows.
/// With no columns to hold, it has the one column `present`, and one row or none.
#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub table: TableName,
    pub rows: u64,
    /// A column of a finite type has that type's encoding, and holds only its elements.
    pub columns: Vec<Column>,
}

/// What the data say of a symbol.
#[derive(Clone, Debug)]
pub(crate) enum Knowledge {
    /// Nothing: it is searched for.
    Unknown,
    /// Its true tuples, or a function's graph. A function has one value at most for an argument,
    /// and exactly one unless it is declared partial or an argument's sort is infinite.
    Given(Relation),
    /// Some of its tuples. The rest is searched for.
    Partial { holds: Relation, fails: Option<Relation> },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct EncodedInstance {
    /// The elements of each type, by its id: one column.
    pub types: Vec<Relation>,
    /// By the symbol's id.
    pub symbols: Vec<Knowledge>,
    /// The code of each `TermKind::Element` in the specification.
    pub elements: HashMap<(TypeId, Value), i64>,
    /// For each `Formula::Member(type, term)` whose term's sort is not comparable to the type:
    /// the elements of the type that are also values of that sort, encoded as that sort is.
    pub overlaps: HashMap<(TypeId, Sort), Relation>,
    /// For each function under `Formula::Enumerated` that has an `else` value, by the symbol's
    /// position: the rows that were listed.
    pub listed: HashMap<usize, Relation>,
}

impl Encoding {
    /// How many of a code's digits follow the decimal point.
    pub fn scale(&self) -> u32 {
        match self {
            Encoding::Decimal { scale } | Encoding::Clock { scale, .. } => *scale,
            _ => 0,
        }
    }

    /// The least and the greatest code that a search may choose. Days lie in the years 1 to 9999.
    pub fn codes(&self) -> (i64, i64) {
        let (first, last) = (-719_162, 2_932_896);
        match *self {
            Encoding::Date => (first, last),
            Encoding::Clock { scale, .. } => {
                let day = Clock::DAY / Clock::step(scale);
                (first * day, (last + 1) * day - 1)
            }
            _ => (i64::MIN, i64::MAX),
        }
    }

    /// The value that a code stands for, unless that takes a dictionary.
    pub fn value(&self, code: i64) -> Option<Value> {
        Some(match *self {
            Encoding::Bool => Value::Bool(code != 0),
            Encoding::Integer => Value::Int(code),
            Encoding::Decimal { scale } => Value::Decimal(Decimal::new(code, scale)),
            Encoding::Date => Value::Date(code.clamp(i32::MIN.into(), i32::MAX.into()) as i32),
            Encoding::Clock { clock, scale } => {
                clock.value(code.saturating_mul(Clock::step(scale)))
            }
            Encoding::Text { .. } => return None,
        })
    }
}

impl Relation {
    /// For a relation of one column: whether it holds every code from its least to its greatest.
    pub fn is_range(&self) -> bool {
        let column = &self.columns[0];
        self.rows == 0 || column.max.abs_diff(column.min) == self.rows - 1
    }
}
