//! SQL's values, rows and scopes, stated in the logic. Nothing here reads data or keeps state.

pub(super) mod build;
pub(super) mod operators;
pub(super) mod renew;
mod rows;
mod scope;
mod value;

pub(super) use rows::{BagColumn, RowBag, RowNeed, ScanSite};
pub(super) use scope::{
    ColumnValues, RowGroup, ScopedTable, SearchedColumn, SearchedTable, SqlScope, TextId,
};
pub(super) use value::{SqlValue, ValueOrigin};
