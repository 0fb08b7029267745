//! Plain data about what has been loaded. `instance` fills it, and the other stages only read it.

mod database;
mod encoded;
mod queries;
mod schema;

pub(crate) use database::*;
pub(crate) use encoded::*;
pub(crate) use queries::*;
pub(crate) use schema::*;
