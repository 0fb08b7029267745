//! How a column gets its type.
