//! The ground DAG, as `ground` leaves it for the later stages.
//!
//! A formula is a signed node id, and negation flips the sign. Node 1 is true. The atoms come
//! next, without gaps, and then the integer variables. Then each layer owns one range of ids, above all of its children, so the
//! DAG is sorted. An id whose formula folded to a constant or to one child is never referred to.
//!
//! Every query here has only `BIGINT` columns, and no NULLs.

use std::ops::Range;

use crate::catalogue::{Encoding, TableName};
use crate::logic::{SymbolId, Variable};
use crate::model::{LayerId, LayerKind, Origin, OriginId};

#[derive(Debug, Default)]
pub(crate) struct Store {
    /// The sentences, by their ids. Then the declarations, objectives and query that were grounded.
    pub origins: Vec<Origin>,
    /// Every symbol that the data do not fully give, hidden ones included.
    pub symbols: Vec<Atoms>,
    /// The functions whose values are integer variables, hidden ones included.
    pub integers: Vec<IntegerVariables>,
    /// The symbols that are put together from those and from hidden atoms. They are not in `symbols`.
    pub assembled: Vec<Atoms>,
    /// The greatest id of an atom, or 1.
    pub last_atom: i64,
    /// The greatest id of any node.
    pub last_node: i64,
    pub layers: Vec<Layer>,
    pub constraints: Vec<Constraint>,
    pub recursions: Vec<Recursion>,
    pub objectives: Vec<Cost>,
    /// Every statement that grounded a guarded existential, in order.
    pub steps: Vec<Step>,
    /// The answer to the specification's query.
    pub answer: Option<ExtendedRelation>,
    /// Atoms that nothing needs were left out, so there may be more solutions than it has.
    pub abridged: bool,
}

/// The atoms of one symbol. A tuple with no row is false.
#[derive(Clone, Debug)]
pub(crate) struct Atoms {
    pub symbol: SymbolId,
    /// It differs from the vocabulary's only in that rewrites add symbols.
    pub name: String,
    pub columns: Vec<Encoding>,
    /// The columns `a0`, `a1`, ... and `id`, in no order. `id` is in `ids`, or is [`TRUE`].
    pub query: String,
    /// In the order of the tuples.
    pub ids: Range<i64>,
    /// The columns that hold the id of an integer variable, in place of a code.
    pub numbers: Vec<usize>,
    /// The ids of those variables, column by column.
    pub variables: Vec<Range<i64>>,
}

/// The integer variables of one function.
#[derive(Clone, Debug)]
pub(crate) struct IntegerVariables {
    pub origin: OriginId,
    /// The arguments and the id of each.
    pub cells: Atoms,
    pub encoding: Encoding,
    /// The least and the greatest code of its type, if that is finite.
    pub range: Option<(i64, i64)>,
}

/// A table of nodes. `SELECT * FROM table` gives its rows in order, and `rowid` counts them from 0.
/// Its first columns are the keys `k0`, `k1`, ..., by which it is sorted. A group is a run of
/// rows with equal keys. No literal in it is [`FALSE`].
#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub origin: OriginId,
    pub table: TableName,
    pub rows: i64,
    pub keys: usize,
    /// The first id that it owns.
    pub first: i64,
    pub kind: LayerKind,
}

/// Clauses that must hold.
#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub origin: OriginId,
    /// One clause in a row, in a fixed order. A literal may be [`FALSE`] or repeated, but is never
    /// [`TRUE`]. A row with nothing but [`FALSE`] means that there is no solution.
    pub query: String,
    /// Its position in [`Store::steps`].
    pub step: usize,
}

/// Ground rules whose well-founded model must be two-valued, and be the assignment.
///
/// The constraints already hold their completion. What is left is to forbid the cycles.
#[derive(Clone, Debug)]
pub(crate) struct Recursion {
    pub origin: OriginId,
    /// The columns `head` and `body`, sorted, with one row at most for an atom. An atom with no
    /// row is false.
    pub query: String,
    /// Every layer through which a body reaches a defined atom. Each is an `Exists`.
    pub layers: Vec<LayerId>,
}

/// An objective, as a number to make small: the one group of a `Sum` or a `Number` with no keys.
#[derive(Clone, Debug)]
pub(crate) struct Cost {
    pub origin: OriginId,
    pub sum: LayerId,
    /// The user's objective is the negation of this cost.
    pub negated: bool,
    pub encoding: Encoding,
}

/// One guarded existential, as it was grounded.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub origin: OriginId,
    /// Its guarded form, in FO(·).
    pub formula: String,
    /// The atoms of each of its guards, in FO(·).
    pub guards: Vec<Vec<String>>,
    pub sql: String,
    /// Unknown for a constraint, whose query runs when its clauses are read.
    pub rows: Option<u64>,
    pub seconds: f64,
    /// For a constraint, the formula of a row is the violation that its clause forbids.
    pub answer: ExtendedRelation,
    /// The layer that it filled, if that is a sum. Its answer then only says which groups there are.
    pub sum: Option<LayerId>,
    /// Its answer holds the ids of numbers, in place of formulas.
    pub is_number: bool,
}

/// An extended relation. A missing row is false.
#[derive(Clone, Debug)]
pub(crate) struct ExtendedRelation {
    pub variables: Vec<(Variable, Encoding)>,
    /// The columns `k0`, `k1`, ..., one for each variable, and `formula`.
    pub query: String,
}

impl Store {
    /// The tuples that a symbol may have, unless the data give it.
    pub fn tuples(&self, symbol: SymbolId) -> Option<&Atoms> {
        self.assembled.iter().chain(&self.symbols).find(|atoms| atoms.symbol == symbol)
    }
}
