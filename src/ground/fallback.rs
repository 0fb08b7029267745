//! Some work is optional, or has a slower way. A fallback lets it fail, but only with the codes
//! that it expects. Broken SQL of ours, a bug, and a request to stop all end the run.

use crate::diagnostic::ErrorCode::{self, Io, Memory, Overflow, Specification, TooLarge};
use crate::diagnostic::Result;

/// The planner finds nothing that limits some variable.
pub(super) const UNGUARDED: &[ErrorCode] = &[Specification];

/// A valid query meets too large a number, or outgrows memory, the disk or a limit on its rows.
pub(super) const OUTGROWN: &[ErrorCode] = &[Overflow, Memory, Io, TooLarge];

/// Either of those, for work that is planned and run in one go.
pub(super) const UNGUARDED_OR_OUTGROWN: &[ErrorCode] =
    &[Specification, Overflow, Memory, Io, TooLarge];

/// The result of some work, or none if it failed as expected. The log says what happens `instead`.
pub(super) fn attempt<T>(
    result: Result<T>,
    expected: &[ErrorCode],
    instead: &str,
) -> Result<Option<T>> {
    match result {
        Err(error) if expected.contains(&error.code()) => {
            tracing::debug!(cause = error.message(), "{instead}");
            Ok(None)
        }
        result => result.map(Some),
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::sync::Arc;
    use std::sync::atomic::AtomicUsize;

    use duckdb::arrow::array::RecordBatch;

    use super::super::testing::Sample;
    use super::super::{GroundOptions, Store};
    use super::*;
    use crate::catalogue::TableName;
    use crate::control::Control;
    use crate::diagnostic::Error;
    use crate::engine::Engine;
    use crate::sql::Dialect;

    /// An engine that fails once, at the first statement that has some text.
    struct FailingOnce<'a> {
        engine: &'a dyn Engine,
        at: &'a str,
        code: Cell<Option<ErrorCode>>,
    }

    impl FailingOnce<'_> {
        fn unless_due(&self, sql: &str) -> Result<&dyn Engine> {
            match sql.contains(self.at).then(|| self.code.take()).flatten() {
                Some(code) => Err(Error::new(code, "on purpose")),
                None => Ok(self.engine),
            }
        }
    }

    impl Engine for FailingOnce<'_> {
        fn dialect(&self) -> &'static Dialect {
            self.engine.dialect()
        }

        fn control(&self) -> &Control {
            self.engine.control()
        }

        fn step_numbers(&self) -> Arc<AtomicUsize> {
            self.engine.step_numbers()
        }

        fn execute(&self, sql: &str) -> Result<()> {
            self.unless_due(sql)?.execute(sql)
        }

        fn write(&self, sql: &str) -> Result<u64> {
            self.unless_due(sql)?.write(sql)
        }

        fn fill(&self, table: &TableName, query: &str) -> Result<u64> {
            self.unless_due(query)?.fill(table, query)
        }

        fn query(&self, sql: &str, each: &mut dyn FnMut(RecordBatch) -> Result<()>) -> Result<()> {
            self.unless_due(sql)?.query(sql, each)
        }
    }

    /// The store after a failure with an expected code. Asserts that no code for a bug gives one.
    fn after_failure(sample: &Sample, at: &str, expected: ErrorCode) -> Store {
        let ground = |code: ErrorCode| {
            let engine = FailingOnce { engine: sample.engine(), at, code: Cell::new(Some(code)) };
            let grounded = sample.ground_on(&engine, &GroundOptions::default(), &mut Vec::new());
            assert_eq!(engine.code.get(), None, "no statement has `{at}`");
            grounded
        };
        for loud in
            [ErrorCode::Query, ErrorCode::Internal, ErrorCode::Database, ErrorCode::Interrupted]
        {
            assert_eq!(ground(loud).unwrap_err().code(), loud);
        }
        ground(expected).unwrap()
    }

    #[test]
    fn a_bound_that_outgrows_memory_is_left_to_the_clauses() {
        let sample = Sample::new("type T := {1..9}  p: T -> Bool", "!x in T: p(x) => x < 3.", "");
        assert_eq!(sample.clauses(&sample.store()).len(), 0);
        assert_eq!(sample.clauses(&after_failure(&sample, "SELECT", Memory)).len(), 7);
    }

    #[test]
    fn a_warning_that_overflows_is_skipped() {
        let sample = Sample::new("type T := {0..2}", "!x in T: 6 / x > 0.", "");
        assert_eq!(sample.clauses(&after_failure(&sample, "SELECT", Overflow)), [[-1]]);
    }

    #[test]
    fn a_recursive_query_that_fails_gives_way_to_rounds() {
        let rules = "{ p(0). !n in Int: p(n + 1) <- p(n) & n < 3. }";
        let linear = Sample::new("p: Int -> Bool", rules, "");
        assert_eq!(linear.atoms(&after_failure(&linear, "RECURSIVE", Overflow), "p").len(), 4);
        let rules = "{ p(0). !n in Int: p(n + 1) <- p(n) & p(0) & n < 70. }";
        let deep = Sample::new("p: Int -> Bool", rules, "");
        assert_eq!(deep.atoms(&after_failure(&deep, "too many rounds", Memory), "p").len(), 71);
    }

    #[test]
    fn an_overflow_near_the_ends_is_tried_again_with_no_order_encoding() {
        let vocabulary = "type T := {1..3}  a: () -> T  b: () -> T";
        let sample = Sample::new(vocabulary, "a() < b(). a() < 9223372036854775807.", "");
        let has_ladder =
            |store: &Store| store.steps.iter().any(|step| step.sql.contains("AS value"));
        assert!(has_ladder(&sample.store()));
        assert!(!has_ladder(&after_failure(&sample, "AS value", Overflow)));
    }
}
