//! Plain data about what has been loaded. `instance` fills it, and the other stages only read it.

mod encoded;

pub(crate) use encoded::*;
