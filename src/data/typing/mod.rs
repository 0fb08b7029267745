//! One set of rules that gives a column its type, for every source and syntax.
//!
//! A *reading* takes a cell to a value: `1.234,50 €` to a number, `9:30 PM` to a time. A pass over
//! a column finds the readings that take all of its cells, and [`column`] picks one or names the
//! cell that leaves none. The rest differs only in who asks for a type:
//!
//! | who asks | file |
//! |---|---|
//! | an FO(·) symbol over `Int`, `Real`, `Date`, ... | [`sorts`] |
//! | an FO(·) type that is part of none of those | [`plain`] |
//! | `CREATE TABLE` | [`declared`] |
//! | a query, by what it does with the column | [`inferred`], after [`usage`] |

mod agreement;
mod calendar;
mod clock;
mod column;
mod convert;
mod declared;
mod family;
mod functions;
mod inferred;
mod names;
mod number;
mod plain;
mod printed;
mod profile;
mod queries;
mod reading;
mod sorts;
pub(super) mod usage;
mod writing;

pub(super) use plain::{Arrangement, Purpose, arrange, as_elements, has_own_order, without_noise};
pub(super) use queries::{Conversion, Typer};
pub(super) use reading::{is_missing, is_value, spell_one_value, truth};
pub(super) use sorts::{by_sort, skip_missing_words};

#[cfg(test)]
mod tests;
