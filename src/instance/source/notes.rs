//! What a source knows of a staged table, beyond its rows.

use crate::diagnostic::Error;

#[derive(Clone, Default)]
pub(in crate::instance) struct Notes {
    /// It is from a sheet, where a column has a type only if all of its cells have that type.
    pub is_sheet: bool,
    /// For each column that has one, its first cell that could not be read. Such a cell is staged
    /// as NULL, and is an error if the column is used.
    pub flaws: Vec<(usize, Error)>,
    /// A warning that the header may be data. It is due unless a query names one of the columns.
    pub doubt: Option<Error>,
}
