//! The integration tests. They share one binary, since linking DuckDB is slow.

mod naive;
mod random_theories;
mod support;
