//! The store to clauses.
