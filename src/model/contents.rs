//! The parts of a ground program, without their rows.

use std::ops::Range;

use super::source::StreamId;
use crate::diagnostic::{Error, Span};

/// A signed node id.
pub(crate) type Literal = i64;

pub(crate) const TRUE: Literal = 1;
pub(crate) const FALSE: Literal = -1;

/// What stands for these two constants where the id of a number is expected.
pub(crate) const ZERO: i64 = 0;
pub(crate) const ONE: i64 = 1;

/// A position in [`Contents::origins`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct OriginId(pub usize);

/// A position in [`Contents::layers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct LayerId(pub usize);

/// The sentence, declaration or objective that a part came from.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub span: Span,
    pub name: Option<String>,
}

/// Which parts a ground program has.
#[derive(Clone, Debug)]
pub(crate) struct Contents {
    pub origins: Vec<Origin>,
    /// The atoms are the ids from 2 to this one. With none, it is 1.
    pub last_atom: i64,
    /// Their ids follow those of the atoms, with no gaps.
    pub integers: Vec<GroundIntegers>,
    /// The greatest id of any node.
    pub last_node: i64,
    /// In the order of their ids.
    pub layers: Vec<GroundLayer>,
    pub constraints: Vec<GroundClauses>,
    pub recursions: Vec<GroundRules>,
    /// The one that matters most comes first.
    pub objectives: Vec<GroundObjective>,
}

/// The integer variables of one function.
#[derive(Clone, Debug)]
pub(crate) struct GroundIntegers {
    pub origin: OriginId,
    pub name: String,
    pub ids: Range<i64>,
    /// The least and the greatest value of each. With none, they range over all integers.
    pub range: Option<(i64, i64)>,
    /// The least and the greatest value that a solution can be written with.
    pub codes: (i64, i64),
}

/// What a number makes of its rows. The value of a row is its weight times its own number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum NumberOperation {
    /// The sum of the rows whose literals hold. At most one holds in an element.
    Sum,
    /// The same, where at most one holds in all.
    Cases,
    /// The greatest of the rows whose literals hold, or zero.
    Max,
    /// Of its one row. This and the rest have no literal but [`TRUE`].
    Abs,
    /// Of its two rows.
    Product,
    /// Of its first row by its second. It is Euclidean, and zero for a divisor of zero.
    Quotient,
    /// Likewise.
    Remainder,
}

/// Nodes of one kind. Their ids follow from the positions of its rows.
#[derive(Clone, Debug)]
pub(crate) struct GroundLayer {
    pub origin: OriginId,
    pub kind: LayerKind,
    /// The first id that it owns.
    pub first: i64,
    pub rows: i64,
    /// How many columns of keys come before those of its kind.
    pub keys: usize,
    pub stream: StreamId,
}

/// What the rows of a layer hold, and which nodes they define.
#[derive(Clone, Debug)]
pub(crate) enum LayerKind {
    /// Gates. The keys, then the literals `l0`, `l1`, ..., `width` of them, and at least one.
    ///
    /// Node `first + r` is the conjunction of row `r`. A row with at most one literal that is not
    /// [`TRUE`] stands for that literal instead. Node `first + rows + r` is the disjunction of the
    /// group that starts at row `r`.
    Exists { width: usize },
    /// The keys, then `element`, `l0` and `weight`. It owns no ids.
    ///
    /// A group stands for the sum of the weights of its true literals. Rows of a group that have
    /// the same `element` lie together, and at most one of them is true in any solution.
    Sum,
    /// The keys, then `summed`, `low` and `high`.
    ///
    /// Node `first + r` says that the group which starts at row `summed` of the layer `sum` adds
    /// up to between `low` and `high`, inclusive. Where the sum cannot pass an end, that end is
    /// `i64::MIN` or `i64::MAX`. A row with both ends so stands for [`TRUE`].
    Threshold { sum: LayerId },
    /// The keys, then `value` and `l0`, with the values of a group rising.
    ///
    /// Node `first + r` is the disjunction of the literals of row `r` and of the later rows of its
    /// group: the order encoding. If `exclusive`, at most one of a group is true in any solution.
    Ladder { exclusive: bool },
    /// The keys, then `element`, `l0`, `weight` and `number`, which is the id of an integer variable
    /// or of a number, or [`ZERO`] or [`ONE`].
    ///
    /// Node `first + r` is the number that the operation makes of the group that starts at row `r`.
    Number(NumberOperation),
    /// The keys, then `low`, `high` and `number`. The flags say which of the ends count.
    ///
    /// Node `first + r` says that the number lies between the ends, inclusive.
    Comparison { low: bool, high: bool },
}

/// Clauses that must hold, one in a row.
///
/// A literal may be [`FALSE`] or repeated. A row with nothing else means that there is no solution.
#[derive(Clone, Debug)]
pub(crate) struct GroundClauses {
    pub origin: OriginId,
    /// The number under which statistics report the reading of these rows.
    pub step: usize,
    pub stream: StreamId,
}

/// Rules whose well-founded model must be two-valued, and be the assignment. A row is a head and
/// its body.
///
/// The clauses hold their completion already. What is left to a consumer is to forbid the cycles.
#[derive(Clone, Debug)]
pub(crate) struct GroundRules {
    pub origin: OriginId,
    /// Every layer through which a body reaches a head. Each is a layer of gates.
    pub layers: Vec<LayerId>,
    pub stream: StreamId,
}

/// A cost to make small: the one group of a layer of sums or of numbers with no keys, or 0 if it
/// has no rows.
#[derive(Clone, Debug)]
pub(crate) struct GroundObjective {
    pub origin: OriginId,
    pub sum: LayerId,
    /// The user's objective is the negation of this cost.
    pub negated: bool,
}

impl Contents {
    pub fn layer(&self, id: LayerId) -> &GroundLayer {
        &self.layers[id.0]
    }

    /// Where the text of an origin is.
    pub fn span(&self, origin: OriginId) -> &Span {
        &self.origins[origin.0].span
    }
}

impl GroundIntegers {
    /// A solution would need a value that cannot be written.
    pub fn overflow(&self, contents: &Contents) -> Error {
        Error::overflow(format!(
            "arithmetic overflow: a value of `{}` does not fit in its type",
            self.name
        ))
        .at(contents.span(self.origin), "a number has 64 bits, and a year has four digits")
        .hint("use smaller numbers or fewer decimal places")
    }
}

impl LayerKind {
    pub fn has_numbers(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Comparison { .. })
    }
}

impl GroundLayer {
    /// The ids that it owns. Not all of them name a node.
    pub fn ids(&self) -> Range<i64> {
        let for_each_row = match self.kind {
            LayerKind::Exists { .. } => 2,
            LayerKind::Sum => 0,
            _ => 1,
        };
        self.first..self.first + for_each_row * self.rows
    }

    /// How many columns follow the keys.
    pub(super) fn width(&self) -> usize {
        match self.kind {
            LayerKind::Exists { width } => width,
            LayerKind::Number(_) => 4,
            LayerKind::Sum | LayerKind::Threshold { .. } | LayerKind::Comparison { .. } => 3,
            LayerKind::Ladder { .. } => 2,
        }
    }
}
