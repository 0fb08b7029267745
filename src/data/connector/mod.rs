//! What every kind of database or file implements, and the parts that several kinds share.
//!
//! A kind is a module beside this one. It has a [`Provider`] to read with, perhaps a
//! [`Transaction`] to write with, and a [`Connector`] that names both. One line in `registry` makes
//! it known.

mod description;
mod layout;
pub(super) mod native;
mod new_file;
mod output;
mod provider;
mod transaction;

pub(super) use self::description::{Connector, Opener, Outlet, TargetKind};
pub(super) use self::layout::{
    AllRows, Footer, FooterRow, Row, SAMPLE, Top, is_headed, is_total, may_be_total, usual_width,
};
pub(super) use self::new_file::{Destination, parent, staging_in};
pub(super) use self::output::{OutputColumn, OutputTable, keeping_views};
pub(super) use self::provider::{ListedTable, Listing, Provider, Remote, WantedTable};
pub(super) use self::transaction::{Existing, Transaction, unwritable};
