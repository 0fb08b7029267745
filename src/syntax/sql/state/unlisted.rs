//! The numbers of searched tables whose values no table lists.
//!
//! A column outside a key has one value for each value of the key. So it needs no list: it gets a
//! built-in sort, and a later stage makes it one integer variable for each row.
//!
//! ```text
//! ?id, n: make(id, n) & n > 5      becomes      ?id: has_make(id) & make_n(id) > 5
//! ```
//!
//! That works while the variable `n` is bound together with its atom. A step that would have a
//! variable range over such values by itself, as `GROUP BY` does, asks here and takes another way.

use std::collections::HashSet;

use crate::catalogue::Kind;
use crate::logic::{Part, Term, TermKind, Variable, VariableId};
use crate::syntax::sql::bags::SqlValue;

#[derive(Clone)]
pub(crate) struct UnlistedValues {
    /// A longer range is not listed, if a key determines its column.
    pub most_listed: i64,
    /// Some range is not listed, though it is short enough for that.
    pub could_list_more: bool,
    variables: HashSet<VariableId>,
}

impl UnlistedValues {
    /// A longer range is never listed.
    pub const LONGEST_LIST: i64 = 10_000_000;

    pub fn above(most_listed: i64) -> Self {
        Self { most_listed, could_list_more: false, variables: HashSet::new() }
    }

    /// Notes a variable that stands for an unlisted column.
    pub fn add(&mut self, variable: &Variable) {
        self.variables.insert(variable.id);
    }

    pub fn has(&self, variable: &Variable) -> bool {
        self.variables.contains(&variable.id)
    }

    pub fn are_in(&self, part: Part) -> bool {
        part.descendants().any(|inner| {
            matches!(inner, Part::Term(Term { kind: TermKind::Variable(own), .. }) if self.has(own))
        })
    }

    /// Whether it is a number or a date that is worked out from an unlisted column.
    pub fn decide(&self, value: &SqlValue) -> bool {
        let is_number = value.kind.is_number() || value.kind == Kind::Date;
        is_number && value.origin.is_none() && self.are_in(Part::Term(&value.term))
    }
}
