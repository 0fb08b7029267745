//! The ground program: what `ground` gives, and all that a solver reads. It knows no SQL and no
//! solver.
//!
//! # Meaning
//!
//! A formula is a [`Literal`]: the id of a node, with a minus sign for its negation. Node 1 is
//! true. The *atoms* and the [*integer variables*](GroundIntegers) come next, and are what a solver
//! chooses. Every other node belongs to a *layer*, which defines many nodes of one
//! [kind](LayerKind) from nodes with lower ids. A node is a formula, or else a *number*, which only
//! other numbers and comparisons read. So an assignment gives every node a value.
//!
//! An assignment is a *solution* if every [clause](GroundClauses) has a true literal, and it is the
//! two-valued well-founded model of each set of [recursive rules](GroundRules). The
//! [objectives](GroundObjective) rank the solutions. Each of these parts names the sentence that
//! it came from, its [`Origin`].
//!
//! With the atoms a = 2, b = 3 and c = 4, the sentence `~a | (b & c) | ~b` could be:
//!
//! ```text
//! a layer of gates, from id 5:   row 0: 3, 4     node 5 is b & c, and node 7 is 5 | -3
//!                                row 1: -3, 1    it stands for -3, so node 6 is not used
//! clauses:                       -2, 7
//! ```
//!
//! # Reading it
//!
//! A [`Model`] holds only its [`Contents`], a few numbers for each part. The rows stay with a
//! [`RowSource`], and pass in batches when a part is read. Parts can be read in any order and any
//! number of times: from the last layer down to learn which nodes are used, or from the first up
//! to define each node before its use.
//!
//! `numbers` holds the numbers in memory, and finds their ranges.
//!
//! A new kind of node is a variant of [`LayerKind`], with a view
//! of its rows in `views`, a `read_` method in `read`, and its invariants in `check`.
//!
//! # Invariants
//!
//! Debug builds assert these as the rows pass:
//!
//! - The layers own ranges of ids that rise, above the atoms and up to the last node.
//! - A layer has the rows that it states, sorted by their keys. A run of equal keys is a *group*.
//! - A literal in a layer is below the layer's own ids, so there is no cycle. It is not [`FALSE`].
//! - The rows of an element of a sum lie together, and the values of a ladder rise.
//! - A threshold names a layer of sums, and rules name layers of gates.
//! - A literal in a clause is not [`TRUE`].
//! - The heads of rules are atoms, and rise.
//!
//! These are promises about solutions, which no reader of rows can check:
//!
//! - At most one literal holds in an element of a sum, or in a group of an exclusive ladder. The
//!   clauses ensure it, so a consumer may rely on it and need not state it.
//! - The clauses include the completion of the rules: each head is equivalent to its body.

mod check;
mod contents;
mod gates;
mod numbers;
mod read;
mod source;
#[cfg(test)]
pub(crate) mod testing;
mod views;

pub(crate) use contents::{
    Contents, FALSE, GroundClauses, GroundIntegers, GroundLayer, GroundObjective, GroundRules,
    LayerId, LayerKind, Literal, NumberOperation, ONE, Origin, OriginId, TRUE, ZERO,
};
pub(crate) use gates::GateTable;
pub(crate) use numbers::{
    CostLimit, GuardedSum, Interval, LinearSum, NumberAnalysis, NumberDefinition, NumberId,
    NumberScope, SearchedBox, gcd, is_exhaustive, too_large,
};
pub(crate) use read::Model;
pub(crate) use source::{Batch, RowSource, StreamId};
pub(crate) use views::{ClauseBatch, GateGroup, LadderGroup, SumBounds, SumGroup, Summand};
