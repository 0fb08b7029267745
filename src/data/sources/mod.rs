//! The DATA sources, behind one interface: each has named tables, and stages one when asked.
//! Nothing is read from a table until a symbol or a binding needs it.
//!
//! `arguments` opens each source through the registry, and lists its tables in the `inventory`.
//! `opened` then stages a table for a symbol, and `offer` types some for queries. What was left
//! unread is looked at last, by `unread` and `overlooked`.

mod arguments;
mod binding;
mod entry;
mod expected;
mod inventory;
mod mentioned;
mod offer;
mod opened;
mod overlooked;
mod shapes;
mod unread;

pub(super) use self::binding::{parse_queries, tables_read_by};
pub(super) use self::entry::{Rank, TableEntry};
pub(super) use self::inventory::{EVERY_BINDING, Inventory};
pub(super) use self::offer::{Declarations, Offer, Offered, Shelf};
pub(crate) use self::opened::Sources;
pub(super) use self::overlooked::{Lacking, OverlookedSearch, Taken};
pub(super) use self::shapes::{Marks, choose};
pub(super) use self::unread::{check_queried, check_workbooks, warn_of_totals};
