//! What a source knows of a staged table, beyond its rows.

use crate::data::staged::Staged;
use crate::diagnostic::Error;

#[derive(Clone, Default)]
pub(in crate::data) struct Notes {
    /// It is from a sheet, where a column has a type only if all of its cells have that type.
    pub is_sheet: bool,
    /// For a matrix or a column of a wide table, how the summary says so. In those, an empty last
    /// cell is no fault.
    pub shape: Option<String>,
    /// Its first columns in every row, even in those that give no tuple. They name elements.
    pub arguments: Option<Box<Staged>>,
    /// For each column that has one, its first cell that could not be read. Such a cell is staged
    /// as NULL, and is an error if the column is used.
    pub flaws: Vec<(usize, Error)>,
    /// A warning that the header may be data. It is due unless a query names one of the columns.
    pub doubt: Option<Error>,
}
