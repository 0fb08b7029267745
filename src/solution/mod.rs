//! An assignment to the user's values.
