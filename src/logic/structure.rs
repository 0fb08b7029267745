//! Data written as text: enumerations in a vocabulary, structure blocks, MXG instances, `--set`.
//!
//! A front end checks the shape of each statement. Whether its values lie in their types, and
//! whether several statements agree, is known only once all the data are loaded.

use super::{SymbolId, TypeId, Value};
use crate::diagnostic::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Structure {
    pub enumerations: Vec<Enumeration>,
    pub interpretations: Vec<Interpretation>,
}

/// The elements of a type, in the order listed.
#[derive(Clone, Debug)]
pub(crate) struct Enumeration {
    pub of: TypeId,
    pub items: Vec<Item>,
    pub span: Span,
}

/// Listed values. A range stays a range, since it may be long.
#[derive(Clone, Debug)]
pub(crate) enum Item {
    Tuple(Vec<Value>, Span),
    /// Integers or dates, with both ends included. Only where a tuple has one value.
    Range(Value, Value, Span),
}

/// One statement about a symbol.
#[derive(Clone, Debug)]
pub(crate) struct Interpretation {
    pub of: SymbolId,
    /// The true tuples of a predicate, or a function's arguments and then its value.
    pub rows: Vec<Item>,
    /// The tuples of a predicate that are listed as false.
    pub false_rows: Vec<Item>,
    pub rest: Rest,
    pub span: Span,
}

/// What a statement says of the arguments that it does not list.
#[derive(Clone, Debug)]
pub(crate) enum Rest {
    /// `:=`: a predicate is false there, and a function has no value.
    Nothing,
    /// `else`: they have this value. For a predicate it is a truth value.
    Default(Value, Span),
    /// `:>`: they are searched for.
    Unknown,
}
