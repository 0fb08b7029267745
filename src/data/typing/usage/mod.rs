//! What queries do with the columns of their tables.
//!
//! `9:00` must be a time in `starts < ends`, and must stay text in `starts LIKE '9%'`. So DuckDB's
//! parse tree of each query is walked first. Values that meet, in a comparison, a `CASE` or a
//! `UNION`, fall into one class, and each class collects what is done with any of its members:
//!
//! ```text
//! FROM talk a, talk b WHERE a.starts < b.ends AND lower(a.room) = 'hall'
//!   {talk.starts, talk.ends}: ordered          {talk.room}: passed to `lower`
//! ```
//!
//! A construct that is not known here only marks its columns as read, and so changes none of them.

mod classes;
mod expression;
mod query;
mod scope;

pub(super) use self::classes::{Class, Uses};
pub(in crate::data) use self::classes::{ColumnId, Columns, UsageWalk};
pub(in crate::data) use self::scope::find;
