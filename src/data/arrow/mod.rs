//! Tables that a program holds in memory as Arrow. They are typed as a Parquet file with the same
//! columns is.
//!
//! DuckDB's own import is not used: it would cut nanoseconds off, and take a pandas period for the
//! integer that stores it. Here a cell is either copied exactly or refused. A refusal counts only
//! if its column is used, so a table may have other columns of any type.

mod cells;
mod columns;
mod reader;

pub(super) use self::reader::ArrowSource;
