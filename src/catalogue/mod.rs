//! Plain data about what has been loaded. `instance` fills it, and the other stages only read it.

mod encoded;
mod queries;
mod schema;

pub(crate) use encoded::*;
pub(crate) use queries::*;
pub(crate) use schema::*;
