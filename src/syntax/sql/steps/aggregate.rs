//! An aggregate of SQL is an aggregate of the logic, over the members of a group.
//!
//! | SQL | term | not NULL where |
//! |---|---|---|
//! | `COUNT(x)` | the sum of the weights | always |
//! | `SUM(x)` | the sum of `weight * x` | there is a member |
//! | `MIN(x)`, `MAX(x)` | the least or greatest `x` | there is a member |
//!
//! SQL skips a NULL, so the members are only those where `x` is not NULL. A sum of the logic has
//! one term for each choice of the variables, so equal values all count, as they do in SQL.

use super::convert::one_of;
use super::group::distinct;
use crate::catalogue::Kind;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Aggregate, Formula};
use crate::syntax::sql::bags::{BagColumn, RowBag, SqlValue, build, operators};
use crate::syntax::sql::state::{GivenTables, SqlSymbols};
use crate::syntax::sql::text::places::unsupported;

pub(crate) struct AggregateCall {
    /// In lower case.
    pub name: String,
    pub distinct: bool,
    pub span: Span,
}

impl AggregateCall {
    /// Its result, where its argument has this value on each of the members.
    pub fn over(
        self,
        mut members: RowBag,
        value: SqlValue,
        place: &Span,
        data: &mut GivenTables,
        symbols: &mut SqlSymbols,
    ) -> Result<SqlValue> {
        let Self { name, span, .. } = self;
        members.restrict(value.present.clone());
        let present = members.any(Formula::Truth(true));
        let mut value = if name == "sum" { operators::as_number(value) } else { value };
        value.present = if value.stored { value.present } else { Formula::Truth(true) };
        if self.distinct && ["count", "sum"].contains(&name.as_str()) {
            members.columns = vec![BagColumn::new("value", value)];
            members = distinct(members, place, data, symbols)?;
            value = members.columns[0].value.clone();
        }
        let (always, kind) = (Formula::Truth(true), value.kind.clone());
        let total = |how, set, kind: &Kind| build::aggregate(how, vec![set], kind, place);
        Ok(match name.as_str() {
            "count" => SqlValue::new(
                total(Aggregate::Sum, members.counted(always.clone()), &Kind::Integer),
                always,
                Kind::Integer,
            ),
            "sum" if kind.is_number() || kind == Kind::Null => {
                let set =
                    members.set(always, build::times(members.weight.clone(), value.term, &kind));
                SqlValue {
                    sum: true,
                    ..SqlValue::new(total(Aggregate::Sum, set, &kind), present, kind)
                }
            }
            "min" | "max" => {
                let how = if name == "min" { Aggregate::Min } else { Aggregate::Max };
                let term = total(how, members.set(always, value.term.clone()), &kind);
                one_of(SqlValue::new(term, present, kind), &[&value], data, symbols)?
            }
            "avg" => {
                return Err(unsupported("AVG", &span)
                    .hint("write `SUM(x) < 3 * COUNT(x)` for `AVG(x) < 3`"));
            }
            _ if kind == Kind::Other("INTERVAL".into()) => {
                return Err(Error::specification("DuckDB has no SUM of intervals")
                    .at(&span, "add up their seconds: `SUM(epoch(x)) <= epoch(INTERVAL 8 HOUR)`"));
            }
            _ => {
                return Err(unsupported(
                    &format!("`{name}` of values that are no exact numbers"),
                    &span,
                )
                .hint("CAST them to DECIMAL"));
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::sql::testing::assertion;

    #[test]
    fn a_sum_skips_null_and_is_null_with_no_rows() {
        assert_eq!(assertion("(SELECT SUM(n) FROM pick) IS NULL"), ["~(?pick_n: pick(pick_n))"]);
        assert_eq!(
            assertion("(SELECT COUNT(price) FROM pick JOIN item ON n = id) = 1"),
            ["~(#{pick_n, item_id, item_price, has_item_price: pick(pick_n) & item(item_id, \
                 item_price, has_item_price) & pick_n = item_id & has_item_price} ~= 1)"]
        );
    }
}
