//! One set of rules that gives a column its type, for every source and syntax.
//!
//! A pass over a column finds the readings that take all of its cells, and [`column`] picks one or
//! names the cell that leaves none. So `9,5 | 10,50` are the decimals 9.5 and 10.5, while
//! `01/02/2027 | 03/04/2027` are refused, unless another cell shows whether the day comes first.
//! Every cell is looked at, and all are read in one way, so no sample can mislead it.
//! The rest differs only in who asks for a type:
//!
//! | who asks | file |
//! |---|---|
//! | an FO(·) symbol over `Int`, `Real`, `Date`, ... | [`sorts`] |
//! | an FO(·) type that is part of none of those | [`plain`] |
//! | `CREATE TABLE` | [`declared`] |
//! | a query, by what it does with the column | [`inferred`], after [`usage`] |

mod agreement;
mod column;
mod convert;
mod declared;
mod functions;
mod inferred;
mod names;
mod plain;
mod profile;
mod purpose;
mod queries;
mod sorts;
mod typer;
mod usage;
mod writing;

pub(super) use self::plain::{Arrangement, arrange, as_elements, has_own_order, without_noise};
pub(super) use self::purpose::TypePurpose;
pub(super) use self::queries::{declare_column, infer_columns};
pub(super) use self::sorts::{by_sort, skip_missing_words};
pub(super) use self::typer::{Conversion, Typer};
pub(super) use self::usage::{ColumnId, Columns, UsageWalk, find};
