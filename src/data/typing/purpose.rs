//! What decides how the elements of a type are arranged, apart from the data.

/// What the problem does with a type.
#[derive(Clone, Copy)]
pub(in crate::data) struct TypePurpose<'a> {
    pub name: &'a str,
    pub is_ordered: bool,
    /// It holds the values of functions and nothing else, so its elements name nothing.
    pub is_measure: bool,
}
