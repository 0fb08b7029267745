//! Brings values to one type and one spelling, so that the logic can compare their codes.
//!
//! The logic knows a time, an interval or an enum only by a code. Codes compare as their values do
//! within one type, and only if no value has two spellings, as `1 day` and `24:00:00` are. A cast
//! or a change of spelling is a lookup in a table that DuckDB makes, so it has DuckDB's meaning:
//!
//! ```text
//! day < starts      becomes      value_9(day) < starts      value_9 casts each day to a timestamp
//! ```

use itertools::Itertools;
use sqlparser::ast::{self, Expr};

use super::lookup::{LookupParameter, TabulatedLookup, Tabulation};
use crate::catalogue::{FieldId, Kind, Method};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::TermKind;
use crate::syntax::sql::bags::{BagColumn, SqlValue, ValueOrigin, build};
use crate::syntax::sql::state::{Faults, GivenTables, SqlSymbols, UnlistedValues};
use crate::syntax::sql::text::print;

/// A field with all that these values may be, in the type that DuckDB gives to their union.
pub(crate) fn listing(
    values: &[&SqlValue],
    null: bool,
    data: &mut GivenTables,
) -> Result<Option<FieldId>> {
    let typed = values.iter().filter(|value| value.kind != Kind::Null);
    let fields: Option<Vec<_>> = typed.map(|value| Some(value.origin?.field)).collect();
    let fields = fields.into_iter().flatten().unique().collect_vec();
    Ok(match fields[..] {
        [] => None,
        [only] if !null || data.field(only).has_null => Some(only),
        _ => Some((data.derive(Method::Union { fields, null })?, 0)),
    })
}

/// The remedy for SQL that needs all the values of a column, where there are too many.
pub(crate) fn listing_hint(column: &str) -> String {
    let most = UnlistedValues::LONGEST_LIST;
    format!(
        "`{column}` has too many values to list: hold a searched column to {most} integers or \
         dates, with CHECK (... BETWEEN ... AND ...)"
    )
}

/// Refuses a column of `what`, which has a row for each of its values, if those are not listed.
pub(crate) fn require_listed(
    column: &BagColumn,
    what: &str,
    span: &Span,
    symbols: &SqlSymbols,
) -> Result<()> {
    if !symbols.unlisted.decide(&column.value) {
        return Ok(());
    }
    Err(Error::specification(format!("{what} needs all the values of `{}`", column.name))
        .at(span, "")
        .hint(listing_hint(&column.name)))
}

/// Notes that a value is one of these others or NULL, so that any function works on it.
pub(crate) fn one_of(
    mut chosen: SqlValue,
    values: &[&SqlValue],
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
) -> Result<SqlValue> {
    let field = listing(values, chosen.nullable(), data)?;
    let field = field.filter(|&field| data.field(field).kind == chosen.kind);
    chosen.origin =
        field.map(|field| ValueOrigin { field, scan: symbols.next_scan(), searched: true });
    Ok(chosen)
}

/// Gives values of one kind the same code wherever they are equal. Says whether it could.
pub(crate) fn spell_alike(
    values: &mut [SqlValue],
    place: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
) -> Result<bool> {
    if !values.iter().any(|value| value.kind.may_be_respelt()) {
        return Ok(true);
    }
    let Some(field) = listing(&values.iter().collect_vec(), false, data)? else { return Ok(false) };
    if data.field(field).respelt {
        let of = data.derive(Method::Representatives(field))?;
        for value in values {
            let Some(own) = value.origin else { continue };
            let parameter = LookupParameter {
                name: "value".to_owned(),
                value: SqlValue { stored: false, ..value.clone() },
                origin: ValueOrigin { field, ..own },
            };
            let lookup = TabulatedLookup::new(of, &[parameter], place.clone(), data, symbols);
            *value = SqlValue { present: value.present.clone(), ..lookup.value(data, symbols) };
        }
    }
    Ok(true)
}

/// A written text, or a value that a field lists, as a value of this DuckDB type.
pub(crate) fn cast(
    value: &SqlValue,
    native: &str,
    place: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
    faults: &mut Faults,
) -> Result<Option<SqlValue>> {
    let (operand, parameters, span) = match (&value.term.kind, value.origin) {
        (TermKind::Element(_, text), _) if value.kind == Kind::Text => {
            let literal = ast::Value::SingleQuotedString(text.to_string());
            (print::text(&Expr::value(literal)), Vec::new(), &value.term.span)
        }
        (_, Some(origin)) if data.field(origin.field).native == native => {
            return Ok(Some(value.clone()));
        }
        (_, Some(origin)) => {
            let parameter = LookupParameter { name: "v".to_owned(), value: value.clone(), origin };
            ("v".to_owned(), vec![parameter], place)
        }
        _ => return Ok(None),
    };
    let tabulation = Tabulation {
        tables: Vec::new(),
        expression: format!("CAST({operand} AS {native})"),
        parameters,
        faults: Vec::new(),
        incomplete: false,
    };
    let cast = tabulation.run(true, span.clone(), data, symbols, faults)?.value(data, symbols);
    Ok(Some(SqlValue {
        present: build::and([value.present.clone(), cast.present.clone()]),
        ..cast
    }))
}
