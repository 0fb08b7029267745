//! The ground program.

use crate::diagnostic::Span;

/// A signed node id.
pub(crate) type Literal = i64;

pub(crate) const TRUE: Literal = 1;
pub(crate) const FALSE: Literal = -1;

/// A position in [`Store::origins`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct OriginId(pub usize);

/// A position in [`Store::layers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct LayerId(pub usize);

/// The text that a row of the store came from.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub span: Span,
    pub name: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum LayerKind {
    /// The keys, then the literals `l0`, `l1`, ..., `width` of them.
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
}

/// Some rows of codes and ids, column by column.
pub(crate) struct Batch<'a> {
    pub rows: usize,
    pub columns: Vec<&'a [i64]>,
}
