//! The result of a query is a bag of rows: some variables, a condition on them, and a weight.
//!
//! ```text
//! SELECT p.id + 1 FROM pick p WHERE p.id > 2
//!
//! variables p;  condition pick(p) & p > 2;  weight 1;  columns p + 1
//! ```
//!
//! Each choice of the variables that meets the condition stands for `weight` equal rows. Leaving a
//! column out of the `SELECT` list removes no variable, so rows that become equal still count
//! separately, as they do in SQL. `EXISTS` is then a quantifier, and `COUNT` a sum of weights.

use sqlparser::tokenizer::Location;

use super::build::{aggregate, and, compare, exists, integer, times};
use super::value::SqlValue;
use crate::catalogue::{FieldId, Kind};
use crate::diagnostic::Span;
use crate::logic::{Aggregate, Comparison, Formula, Set, Term, Variable};

/// A bag of rows: `weight` of them for each choice of the variables that meets the condition.
#[derive(Clone)]
pub(crate) struct RowBag {
    pub variables: Vec<Variable>,
    pub condition: Formula,
    /// With none it is 1, or the reader does not need it.
    pub weight: Option<Term>,
    pub columns: Vec<BagColumn>,
}

#[derive(Clone)]
pub(crate) struct BagColumn {
    pub table: String,
    pub name: String,
    pub value: SqlValue,
    /// `USING` made it one with an earlier column, so only its full name finds it.
    pub merged: bool,
    /// The field of a bag that it is, and the place that reads the bag.
    pub field: Option<(FieldId, ScanSite)>,
    /// When its expression fails. That matters only where the column is read.
    pub failure: Formula,
}

/// What the reader of some rows needs of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowNeed {
    /// Whether there are any.
    Existence,
    /// Their values.
    Set,
    /// Their values, and how often each occurs.
    Bag,
}

/// A place that reads a given table. Each reads only the columns that it uses.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ScanSite {
    /// The start of a table's name or of a subquery.
    Written(Location),
    /// The constraint that starts at this byte.
    Constraint(usize),
}

impl BagColumn {
    pub fn new(name: &str, value: SqlValue) -> Self {
        let (table, name, failure) = (String::new(), name.to_owned(), Formula::Truth(false));
        Self { table, name, value, merged: false, field: None, failure }
    }
}

impl RowBag {
    /// One row, with no columns.
    pub fn unit() -> Self {
        Self {
            variables: Vec::new(),
            condition: Formula::Truth(true),
            weight: None,
            columns: Vec::new(),
        }
    }

    pub fn values(&self) -> Vec<SqlValue> {
        self.columns.iter().map(|column| column.value.clone()).collect()
    }

    /// Some row meets this further condition.
    pub fn any(&self, condition: Formula) -> Formula {
        exists(&self.variables, and([self.condition.clone(), condition]))
    }

    /// The term for each choice of the variables that meets this further condition.
    pub fn set(&self, condition: Formula, term: Term) -> Set {
        Set {
            variables: self.variables.clone(),
            condition: and([self.condition.clone(), condition]),
            term,
        }
    }

    /// A set that adds up to the number of rows that meet the condition.
    pub fn counted(&self, condition: Formula) -> Set {
        self.set(condition, self.weight.clone().unwrap_or_else(|| integer(1)))
    }

    pub fn has_several(&self, condition: Formula, span: &Span) -> Formula {
        let count = aggregate(Aggregate::Sum, vec![self.counted(condition)], &Kind::Integer, span);
        compare(Comparison::Greater, count, integer(1))
    }

    pub fn restrict(&mut self, condition: Formula) {
        self.condition =
            and([std::mem::replace(&mut self.condition, Formula::Truth(true)), condition]);
    }

    /// Pairs each of these rows with each of the others.
    pub fn join(&mut self, other: RowBag) {
        self.variables.extend(other.variables);
        self.restrict(other.condition);
        if let Some(weight) = other.weight {
            self.weight = Some(times(self.weight.take(), weight, &Kind::Integer));
        }
        self.columns.extend(other.columns);
    }

    /// Gives the first columns these names.
    pub fn renamed(mut self, names: &[String]) -> Self {
        self.columns.iter_mut().zip(names).for_each(|(column, name)| column.name.clone_from(name));
        self
    }

    /// Puts every column under this table's name.
    pub fn qualified(mut self, table: &str) -> Self {
        self.columns.iter_mut().for_each(|column| table.clone_into(&mut column.table));
        self
    }
}

#[cfg(test)]
mod tests {
    use crate::logic::Formula;
    use crate::syntax::sql::bags::build::integer;
    use crate::syntax::sql::testing::{nowhere, shown, table};

    #[test]
    fn a_join_multiplies_the_weights() {
        let (mut left, mut right) = (table("a"), table("b"));
        (left.weight, right.weight) = (Some(integer(2)), Some(integer(3)));
        left.join(right);
        assert_eq!(shown(&left.any(Formula::Truth(true))), "?a, b in Int: a(a) & b(b)");
        assert_eq!(
            shown(&left.has_several(Formula::Truth(true), &nowhere())),
            "sum{{ 2 * 3 | a, b in Int: a(a) & b(b) }} > 1"
        );
    }
}
