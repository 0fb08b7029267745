//! Finds the table in what people lay out by hand, a text file or a sheet: the titles above it, its
//! header, and the totals and notes below it.
//!
//! No row is dropped on a guess alone: what is left out is reported, and so is a header in doubt.

mod footer;
mod header;
mod row;
mod top;

pub(in crate::data) use self::footer::{Footer, FooterRow, is_total, may_be_total};
pub(in crate::data) use self::header::is_headed;
pub(in crate::data) use self::row::{AllRows, Row, SAMPLE, usual_width};
pub(in crate::data) use self::top::Top;
