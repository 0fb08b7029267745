//! Clauses to solutions.
