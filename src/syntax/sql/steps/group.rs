//! `GROUP BY` and `DISTINCT` split the variables of some rows in two.
//!
//! The variables of the keys tell one group from another, and become those of the result. The rest
//! tell the members of a group apart, and are bound by its aggregates:
//!
//! ```text
//! SELECT day, COUNT(*) FROM works GROUP BY day
//!
//! variables day;  condition ?nurse: works(nurse, day);  columns day, #{nurse: works(nurse, day)}
//! ```
//!
//! A key that is an expression first gets a *holder*: a new variable that is said to equal it. Each
//! row gives its holder exactly one value, also for NULL, so no row is lost or counted twice.
//! A key whose values are not listed gets no holder: see `example`.

use std::rc::Rc;

use sqlparser::ast::Expr;

use super::convert::{listing, spell_alike};
use super::example::agree_with_example;
use crate::catalogue::Kind;
use crate::diagnostic::{Result, Span};
use crate::logic::{Formula, Sort, Variable};
use crate::syntax::sql::bags::build::{self, TEXT};
use crate::syntax::sql::bags::{
    BagColumn, RowBag, RowGroup, RowNeed, SqlScope, SqlValue, ValueOrigin,
};
use crate::syntax::sql::state::{GivenTables, SqlSymbols};
use crate::syntax::sql::text::places::unsupported;

/// What tells one group from another.
pub(crate) struct GroupKeys {
    pub variables: Vec<Variable>,
    /// If they hold one of the group's rows, the condition under which they do.
    pub example: Option<Formula>,
}

/// Rows that are split into groups.
pub(crate) struct Grouping {
    pub members: RowBag,
    pub keys: GroupKeys,
    computed: Vec<(Expr, SqlValue)>,
    /// The columns in scope, with a key's holder in place of its expression.
    columns: Vec<BagColumn>,
}

impl GroupKeys {
    /// The group has some of these members.
    pub fn occupied(&self, members: &RowBag) -> Formula {
        self.example.clone().unwrap_or_else(|| members.any(Formula::Truth(true)))
    }
}

impl Grouping {
    /// `before` has the value of each key on one of the members.
    pub fn new(
        mut members: RowBag,
        keys: &[&Expr],
        before: &[SqlValue],
        need: RowNeed,
        scope: &SqlScope,
        data: &mut GivenTables,
        symbols: &mut SqlSymbols,
    ) -> Result<Self> {
        let (mut columns, mut values) = (scope.columns.clone(), before.to_vec());
        let split = split_off_keys(&mut members, &mut values, need, &scope.place, data, symbols)?;
        let mut computed = Vec::new();
        let is_plain = |at: usize| before[at].stored && before[at].term == values[at].term;
        for (at, key) in keys.iter().enumerate().filter(|&(at, _)| !is_plain(at)) {
            computed.push(((*key).clone(), values[at].clone()));
            // A column of a subquery may be an expression too, and then has several names.
            let same = |column: &&mut BagColumn| {
                column.value.term == before[at].term && column.value.present == before[at].present
            };
            for column in columns.iter_mut().filter(same) {
                (column.value, column.failure) = (values[at].clone(), Formula::Truth(false));
            }
        }
        Ok(Self { members, keys: split, computed, columns })
    }

    /// The scope in which aggregates range over these members.
    pub fn scope(&self, members: RowBag, ungrouped: &SqlScope) -> Rc<SqlScope> {
        let (variables, computed) = (self.keys.variables.clone(), self.computed.clone());
        let group = Some(Rc::new(RowGroup { members, variables, computed }));
        Rc::new(SqlScope { group, columns: self.columns.clone(), ..ungrouped.clone() })
    }
}

/// Takes from the rows the variables that hold these keys, after putting each key in variables.
/// Unless `need` is a bag, a group may occur several times.
pub(crate) fn split_off_keys(
    rows: &mut RowBag,
    keys: &mut [SqlValue],
    need: RowNeed,
    place: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
) -> Result<GroupKeys> {
    let mut variables = Vec::new();
    let is_own = |key: &SqlValue| key.variables().any(|v| rows.variables.contains(v));
    let (unlisted, listed): (Vec<_>, Vec<_>) =
        keys.iter_mut().partition(|key| symbols.unlisted.decide(key) && is_own(key));
    for key in listed {
        spell_alike(std::slice::from_mut(key), place, data, symbols)?;
        let constant =
            !key.variables().any(|v| rows.variables.contains(v) || variables.contains(v));
        if key.stored {
            variables
                .extend(rows.variables.extract_if(.., |own| key.variables().any(|v| v == own)));
        } else if !constant {
            let holder = holder("key", &[key], place, data, symbols)?;
            rows.restrict(holder.holds(key));
            variables.extend(holder.variables().cloned());
            *key = holder;
        }
    }
    if unlisted.is_empty() {
        return Ok(GroupKeys { variables, example: None });
    }
    let (copies, example) = agree_with_example(rows, unlisted.into_iter(), need, symbols);
    variables.extend(copies);
    Ok(GroupKeys { variables, example: Some(example) })
}

/// New variables that can hold each of these values, of as narrow a type as is known.
pub(crate) fn holder(
    name: &str,
    values: &[&SqlValue],
    place: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
) -> Result<SqlValue> {
    let kind = values.iter().try_fold(Kind::Null, |kind, value| build::common(&kind, &value.kind));
    let kind = kind.ok_or_else(|| {
        unsupported(&format!("the column `{name}` with values of different types"), place)
            .hint("CAST them to one type")
    })?;
    let nullable = values.iter().any(|value| value.nullable());
    let field = listing(values, nullable, data)?.filter(|&field| data.field(field).kind == kind);
    let searched = values.iter().filter_map(|value| value.origin).any(|origin| origin.searched);
    let origin = field.map(|field| ValueOrigin { field, scan: symbols.next_scan(), searched });
    let sort = origin
        .map_or(build::widest(&kind), |origin| symbols.sort_of(origin.field, &kind, name, place));
    Ok(SqlValue { origin, ..SqlValue::variable(name, sort, kind, nullable, place) })
}

/// Each of the rows once: they are grouped by all their columns.
pub(crate) fn distinct(
    mut rows: RowBag,
    place: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
) -> Result<RowBag> {
    let mut keys = rows.values();
    let split = split_off_keys(&mut rows, &mut keys, RowNeed::Bag, place, data, symbols)?;
    let (condition, variables) = (split.occupied(&rows), split.variables);
    rows.columns.iter_mut().zip(keys).for_each(|(column, key)| column.value = key);
    Ok(RowBag { variables, condition, weight: None, columns: rows.columns })
}

/// What the given tables alone say of whether a group has members. Every group that has some meets
/// it, so it can guard the keys. There is none if a variable has no finite type.
pub(crate) fn may_have_members(
    members: &RowBag,
    keys: &[Variable],
    symbols: &SqlSymbols,
) -> Option<Formula> {
    let finite = |variable: &Variable| {
        matches!(variable.sort, Sort::Bool) || matches!(variable.sort, Sort::Type(id) if id != TEXT)
    };
    let listed = symbols.listed(&members.variables);
    let given = || build::exists(&listed, symbols.given_part(&members.condition));
    listed.iter().chain(keys).all(finite).then(given)
}

#[cfg(test)]
mod tests {
    use crate::syntax::sql::testing::assertion;

    #[test]
    fn a_key_that_is_an_expression_gets_a_holder() {
        assert_eq!(
            assertion("(SELECT COUNT(DISTINCT n * n) FROM pick) = 2"),
            ["~(#{key: ?pick_n: pick(pick_n) & key = pick_n * pick_n} ~= 2)"]
        );
    }

    #[test]
    fn a_key_that_is_a_column_moves_outwards() {
        let sql = "NOT EXISTS (SELECT a.n FROM pick a, pick b GROUP BY a.n HAVING COUNT(*) > 2)";
        assert_eq!(assertion(sql), ["~(?a_n: (?b_n: true) & #{b_n: pick(a_n) & pick(b_n)} > 2)"]);
    }
}
