//! Where the rows of a model come from. A source hands over numbers, and need not know what they mean.

use crate::diagnostic::Result;

/// A source's own number for the rows of one part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StreamId(pub usize);

/// Some rows of codes and ids, column by column.
pub(crate) struct Batch<'a> {
    pub rows: usize,
    pub columns: Vec<&'a [i64]>,
}

/// Holds the rows of a model's parts, or computes them when they are asked for.
pub(crate) trait RowSource {
    /// Hands over the rows of a stream, in the same order each time. It stops at the first failure
    /// of `each`, and fails once the run must stop.
    fn read(&self, stream: StreamId, each: &mut dyn FnMut(&Batch) -> Result<()>) -> Result<()>;
}
