//! The data of a SQL specification. Its tables keep their NULLs, their repeated rows and their own
//! types, since the meaning is DuckDB's. A table of the data is read in place, and never copied.

mod database;
mod encode;
mod kinds;
mod outline;
mod summary;

pub(crate) use self::database::Queried;
