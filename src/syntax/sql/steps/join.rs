//! `USING` and `NATURAL`: a join on the columns that have the same name on both sides.
//!
//! `a JOIN b USING (id)` is `a JOIN b ON a.id = b.id`, except that the plain name `id` and `*` then
//! find the left column alone. In an inner join both have the same value, so either would do.

use std::ops::Range;

use super::compare::compare;
use super::scan::read_column;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::Comparison;
use crate::syntax::sql::bags::{BagColumn, RowBag, build};
use crate::syntax::sql::state::{Faults, FieldUse, GivenTables, SqlSymbols};
use crate::syntax::sql::text::names::same_name;
use crate::syntax::sql::text::places::unsupported;

/// All pairs of rows of the two sides of a join.
pub(crate) struct JoinedSides<'a> {
    pub rows: &'a mut RowBag,
    /// The columns of the left side. Those of the right side follow them.
    pub left: Range<usize>,
    /// Where the right side is written.
    pub span: Span,
}

impl JoinedSides<'_> {
    /// The names that both sides have.
    pub fn shared_names(&self) -> Vec<String> {
        let (left, right) = self.sides();
        let shared = right.iter().filter(|column| position(left, &column.name).is_some());
        shared.map(|column| column.name.clone()).collect()
    }

    /// Keeps the pairs that agree on a column, and those on which comparing it fails.
    pub fn merge(
        &mut self,
        name: &str,
        place: &Span,
        data: &mut GivenTables,
        symbols: &mut SqlSymbols,
        fields: &mut FieldUse,
        faults: &mut Faults,
    ) -> Result<()> {
        let (left, right) = self.sides();
        let (left, right) = position(left, name).zip(position(right, name)).ok_or_else(|| {
            Error::specification(format!("the two sides of this join do not both have `{name}`"))
                .at(&self.span, "")
        })?;
        let (left, right, mark) = (self.left.start + left, self.left.end + right, faults.mark());
        let pair = [left, right].map(|at| read_column(&self.rows.columns[at], fields, faults));
        let equal = compare(Comparison::Equal, pair.each_ref(), place, data, symbols, faults)?;
        let failure = faults.take_failure(mark);
        let equal = equal
            .ok_or_else(|| unsupported(&format!("a join on the types of `{name}`"), &self.span))?;
        self.rows.restrict(build::or([equal, failure.clone()]));
        faults.fail(failure, || self.rows.condition.clone());
        self.rows.columns[right].merged = true;
        Ok(())
    }

    fn sides(&self) -> (&[BagColumn], &[BagColumn]) {
        (&self.rows.columns[self.left.clone()], &self.rows.columns[self.left.end..])
    }
}

fn position(columns: &[BagColumn], name: &str) -> Option<usize> {
    columns.iter().position(|column| !column.merged && same_name(&column.name, name))
}

#[cfg(test)]
mod tests {
    use crate::syntax::sql::testing::assertion;

    #[test]
    fn using_is_an_equality_and_leaves_one_name() {
        let exists = |join| assertion(&format!("EXISTS (SELECT * FROM pick a {join} > 1)"));
        let plain = exists("JOIN pick b ON a.n = b.n WHERE a.n");
        assert_eq!(exists("JOIN pick b USING (n) WHERE n"), plain);
        assert_eq!(exists("NATURAL JOIN pick b WHERE n"), plain);
    }
}
