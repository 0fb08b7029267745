//! The data of an FO(·) or MXG specification. `matching` says which table gives which name, `fetch`
//! stages it, `elements` and `symbols` encode the types and the symbols, and `order` drives them.

mod advice;
mod elements;
mod fetch;
mod matching;
mod options;
mod order;
mod state;
mod summary;
mod symbols;
mod wide;

pub(crate) use self::options::LoadOptions;
pub(crate) use self::order::load;
