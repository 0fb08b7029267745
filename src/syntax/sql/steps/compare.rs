//! A comparison of two values is true where neither is NULL and their terms compare so.
//!
//! ```text
//! a < b      is true:   has_a & has_b & a < b
//!            is false:  has_a & has_b & a >= b
//! ```
//!
//! Here `has_a` says that `a` is not NULL. With a NULL neither formula holds, which is SQL's
//! "unknown". The terms are first cast as DuckDB would cast them. Where the order of codes would
//! not be SQL's order of values, the functions here give `None`, and the caller has DuckDB work the
//! comparison out.

use super::convert::{cast, listing, spell_alike};
use crate::catalogue::Kind;
use crate::diagnostic::{Result, Span};
use crate::logic::{Comparison, Formula, Part, TermKind};
use crate::syntax::sql::bags::SqlValue;
use crate::syntax::sql::bags::build::{self, and, not, or};
use crate::syntax::sql::bags::operators::as_number;
use crate::syntax::sql::state::{Faults, GivenTables, SqlSymbols};
use crate::syntax::sql::text::shapes::is_equality;

/// Neither is NULL, and they compare so.
pub(crate) fn compare(
    how: Comparison,
    pair: [&SqlValue; 2],
    place: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
    faults: &mut Faults,
) -> Result<Option<Formula>> {
    let Some(mut pair) = of_one_kind(how, pair, place, data, symbols, faults)? else {
        return Ok(None);
    };
    let Some(kind) = build::common(&pair[0].kind, &pair[1].kind) else { return Ok(None) };
    if !spell_alike(&mut pair, place, data, symbols)? {
        return Ok(None);
    }
    let [a, b] = &pair;
    // A sum of no rows is NULL, and its term is 0. Where 0 would not compare so anyway, as in
    // `SUM(x) > 3`, the sum need not be said to have rows.
    let present = |value: &SqlValue, how: Comparison, other: &SqlValue| match value.sum {
        true if !other.sum && symbols.is_given(Part::Term(&other.term)) => or([
            not(build::compare(how, build::integer(0), other.term.clone())),
            value.present.clone(),
        ]),
        _ => value.present.clone(),
    };
    Ok(Some(and([
        present(a, how, b),
        present(b, how.mirrored(), a),
        build::compare(how, a.term_as(&kind), b.term_as(&kind)),
    ])))
}

/// `IS NOT DISTINCT FROM`: they are equal, or both are NULL.
pub(crate) fn same(
    pair: [&SqlValue; 2],
    place: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
    faults: &mut Faults,
) -> Result<Option<Formula>> {
    let nulls = and(pair.map(|value| not(value.present.clone())));
    let equal = compare(Comparison::Equal, pair, place, data, symbols, faults)?;
    Ok(equal.map(|equal| or([equal, nulls])))
}

/// Two values as DuckDB casts them to compare them.
fn of_one_kind(
    how: Comparison,
    [a, b]: [&SqlValue; 2],
    place: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
    faults: &mut Faults,
) -> Result<Option<[SqlValue; 2]>> {
    let is_moment = |kind: &Kind| match kind {
        Kind::Other(native) => native.starts_with("TIMESTAMP") && !native.ends_with(']'),
        other => *other == Kind::Date,
    };
    let is_label = |value: &SqlValue| {
        value.kind == Kind::Text || value.kind.is_enum() && value.origin.is_some()
    };
    let native = match (&a.kind, &b.kind) {
        (one, other) if build::common(one, other).is_some() => None,
        (Kind::Bool, number) | (number, Kind::Bool) if number.is_number() => {
            return Ok(Some([a, b].map(|value| as_number(value.clone()))));
        }
        _ if is_label(a) && is_label(b) => Some("VARCHAR".to_owned()),
        (Kind::Text, other) | (other, Kind::Text) => {
            let text = if a.kind == Kind::Text { a } else { b };
            let written = matches!(text.term.kind, TermKind::Element(..)) && !other.is_enum();
            match other {
                _ if !is_equality(how) && !written => return Ok(None),
                Kind::Bool => Some("BOOLEAN".to_owned()),
                Kind::Integer => Some("BIGINT".to_owned()),
                Kind::Date => Some("DATE".to_owned()),
                Kind::Other(native) => Some(native.clone()),
                _ => None,
            }
        }
        (one, other) if is_moment(one) && is_moment(other) => {
            let both = listing(&[a, b], false, data)?;
            both.map(|field| data.field(field).native.clone())
        }
        _ => None,
    };
    let Some(native) = native else { return Ok(Some([a.clone(), b.clone()])) };
    // Beside a text, only one side is cast: the enum to text, or the text to the other type.
    let with_text = a.kind == Kind::Text || b.kind == Kind::Text;
    let [a, b] = [a, b].map(|value| match (value.kind == Kind::Text) == (native == "VARCHAR") {
        true if with_text => Ok(Some(value.clone())),
        _ => cast(value, &native, place, data, symbols, faults),
    });
    Ok(a?.zip(b?).map(Into::into))
}

#[cfg(test)]
mod tests {
    use crate::syntax::sql::testing::assertion;

    #[test]
    fn two_nulls_are_not_distinct() {
        let sql = "EXISTS (SELECT * FROM pick, item a, item b
            WHERE a.price IS NOT DISTINCT FROM b.price)";
        assert_eq!(
            assertion(sql),
            ["?pick_n, a_price, has_a_price, b_price, has_b_price: pick(pick_n) & \
                 item(a_price, has_a_price) & item(b_price, has_b_price) & (has_a_price & \
                 has_b_price & a_price = b_price | ~(has_a_price) & ~(has_b_price))"]
        );
    }

    #[test]
    fn a_sum_is_said_to_have_rows_only_where_zero_would_pass() {
        let having = |test| assertion(&format!("EXISTS (SELECT 1 FROM pick HAVING SUM(n) {test})"));
        assert_eq!(having("> 3"), ["sum{{ pick_n | pick_n: pick(pick_n) }} > 3"]);
        assert_eq!(
            having("< 3"),
            ["(?pick_n: pick(pick_n)) & sum{{ pick_n | pick_n: pick(pick_n) }} < 3"]
        );
    }
}
