//! A constraint of a table is a sentence that says that no row breaks it, whether the table is
//! searched for or given.
//!
//! | constraint | no row may have |
//! |---|---|
//! | `NOT NULL` | NULL there |
//! | `UNIQUE (a)` | a value of `a`, other than NULL, that several rows have |
//! | `PRIMARY KEY (a)` | either of those |
//! | `REFERENCES t (b)` | a value, other than NULL, that is no `b` of `t` |
//! | `CHECK (c)` | `c` false. Unknown passes, as it does in SQL. |
//! | a type, such as `SMALLINT` | a value beyond it, in a column whose values are not listed |

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::rc::Rc;

use sqlparser::ast::{BinaryOperator, ColumnDef, Expr, ForeignKeyConstraint, Ident};

use super::references::{is_implied, referenced};
use crate::diagnostic::{Result, Span};
use crate::logic::{Comparison, Formula, SymbolId};
use crate::syntax::sql::bags::build::{self, and, exists, not, or};
use crate::syntax::sql::bags::{
    ColumnValues, RowBag, RowNeed, ScanSite, ScopedTable, SqlScope, SqlValue,
};
use crate::syntax::sql::steps::compare::compare;
use crate::syntax::sql::steps::group::{GroupKeys, may_have_members, split_off_keys};
use crate::syntax::sql::steps::scan::TableScan;
use crate::syntax::sql::text::constraints::{DeclaredConstraint, Requirement};
use crate::syntax::sql::text::places::{lines_of, unsupported};
use crate::syntax::sql::text::shapes::operands;
use crate::syntax::sql::walk::{self, Translation};

pub(super) fn constrain(
    table: &Ident,
    constraint: &DeclaredConstraint,
    outer: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<()> {
    if is_implied(table, constraint, outer, &mut cx.data, &cx.symbols.vocabulary)? {
        return Ok(());
    }
    let (DeclaredConstraint { kind, span }, mark) = (constraint, cx.faults.mark());
    let need = if matches!(kind, Requirement::Key { .. }) { RowNeed::Bag } else { RowNeed::Set };
    let mut rows = whole_table(table, span, need, outer, cx)?;
    let scope = Rc::new(SqlScope::of_rows(&rows, outer));
    let broken = match kind {
        Requirement::NotNull(names) => vec![has_null(&rows, &columns(names, &scope, cx)?)],
        Requirement::Key { columns: names, primary } => {
            let mut keys = columns(names, &scope, cx)?;
            let null = if *primary { has_null(&rows, &keys) } else { Formula::Truth(false) };
            let GroupKeys { variables, example } = split_off_keys(
                &mut rows,
                &mut keys,
                RowNeed::Set,
                &scope.place,
                &mut cx.data,
                &mut cx.symbols,
            )?;
            let several = match rows.variables.is_empty() && rows.weight.is_none() {
                true => Formula::Truth(false),
                false => rows.has_several(and(keys.into_iter().map(|key| key.present)), span),
            };
            let possible = example.or_else(|| may_have_members(&rows, &variables, &cx.symbols));
            vec![null, exists(&variables, and(possible.into_iter().chain([several])))]
        }
        Requirement::References(names, key) => {
            let values = columns(names, &scope, cx)?;
            let found = is_referenced(&values, key, span, outer, cx)?;
            // A value that cannot be cast is simply not found.
            cx.faults.take_failure(mark);
            let present = values.into_iter().map(|value| value.present);
            vec![rows.any(and(present.chain([not(found)])))]
        }
        Requirement::Check(test) => {
            let Some(test) = unproved(test, table, outer) else { return Ok(()) };
            let fails = walk::condition(&test, false, &scope, cx)?;
            cx.faults.close(mark, &rows);
            vec![rows.any(fails)]
        }
    };
    let first = cx.stated.sentences.len();
    for broken in broken {
        cx.stated.add_sentence(not(broken), cx.faults.take(mark), span, Some(&table.value))?;
    }
    // A searched table has no NULL and a key no fault, so a key of one is at most one sentence.
    if let [sentence] = &mut cx.stated.sentences[first..] {
        sentence.key = searched_key(table, kind, outer);
    }
    Ok(())
}

/// A `CHECK` without the conjuncts that gave searched columns their values, if any is left.
fn unproved<'e>(test: &'e Expr, table: &Ident, scope: &SqlScope) -> Option<Cow<'e, Expr>> {
    let Some(ScopedTable::Searched(table)) = scope.table(&table.value) else {
        return Some(Cow::Borrowed(test));
    };
    let is_proved = |conjunct: &Expr| {
        table.columns.iter().any(|column| {
            matches!(&column.values, ColumnValues::Listed { check: Some(own), .. } if **own == *conjunct)
        })
    };
    let conjuncts = operands(test, &BinaryOperator::And);
    if !conjuncts.iter().copied().any(is_proved) {
        return Some(Cow::Borrowed(test));
    }
    let rest = conjuncts.into_iter().filter(|conjunct| !is_proved(conjunct));
    let rest = rest.map(|conjunct| Expr::Nested(Box::new(conjunct.clone())));
    let both = |left, right| Expr::BinaryOp {
        left: Box::new(left),
        op: BinaryOperator::And,
        right: Box::new(right),
    };
    rest.reduce(both).map(Cow::Owned)
}

/// No row of a searched table has an unlisted value that its column's type cannot hold.
pub(super) fn hold_to_types(
    name: &Ident,
    columns: &[ColumnDef],
    scope: &SqlScope,
    cx: &mut Translation,
) -> Result<()> {
    let Some(ScopedTable::Searched(table)) = scope.table(&name.value) else { return Ok(()) };
    for (at, column) in table.columns.iter().enumerate() {
        let ColumnValues::Unlisted(limits) = &column.values else { continue };
        let span = lines_of(&scope.place, &columns[at]);
        let rows = whole_table(name, &span, RowNeed::Set, scope, cx)?;
        let beyond = [Comparison::Less, Comparison::Greater].into_iter().zip(limits.clone());
        let beyond = beyond.filter_map(|(how, limit)| {
            Some(build::compare(how, rows.columns[at].value.term.clone(), build::literal(limit?)))
        });
        cx.stated.add_sentence(not(rows.any(or(beyond))), Vec::new(), &span, Some(&name.value))?;
    }
    Ok(())
}

/// The symbol and the positions of the columns, if the constraint is a key of a searched table.
fn searched_key(
    table: &Ident,
    kind: &Requirement,
    scope: &SqlScope,
) -> Option<(SymbolId, Vec<usize>)> {
    let (Some(ScopedTable::Searched(table)), Requirement::Key { columns, .. }) =
        (scope.table(&table.value), kind)
    else {
        return None;
    };
    let positions = columns.iter().map(|name| table.column(&name.value).map(|(at, _)| at));
    Some((table.symbol, positions.collect::<Option<BTreeSet<_>>>()?.into_iter().collect()))
}

fn whole_table(
    table: &Ident,
    span: &Span,
    need: RowNeed,
    scope: &SqlScope,
    cx: &mut Translation,
) -> Result<RowBag> {
    let (name, site) = (&table.value, ScanSite::Constraint(span.range.start));
    let scan = TableScan { table: name, alias: name, names: &[], site, span: span.clone() };
    Ok(walk::scan_named(table, &scan, need, scope, cx)?.qualified(name))
}

fn columns(names: &[Ident], scope: &SqlScope, cx: &mut Translation) -> Result<Vec<SqlValue>> {
    names.iter().map(|name| walk::column(std::slice::from_ref(name), scope, cx)).collect()
}

fn has_null(rows: &RowBag, values: &[SqlValue]) -> Formula {
    rows.any(not(and(values.iter().map(|value| value.present.clone()))))
}

/// Some row of the table that a foreign key refers to has these values.
fn is_referenced(
    values: &[SqlValue],
    key: &ForeignKeyConstraint,
    span: &Span,
    outer: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Formula> {
    let (name, _, names) = referenced(key, values.len(), span, outer, &mut cx.data)?;
    let rows = whole_table(&name, span, RowNeed::Set, outer, cx)?;
    let others = columns(&names, &SqlScope::of_rows(&rows, outer), cx)?;
    let (Translation { data, symbols, faults, .. }, mut equal) = (cx, Vec::new());
    for pair in values.iter().zip(&others) {
        let same = compare(Comparison::Equal, pair.into(), &outer.place, data, symbols, faults)?;
        equal.push(
            same.ok_or_else(|| unsupported("a reference between columns of these types", span))?,
        );
    }
    Ok(rows.any(and(equal)))
}

#[cfg(test)]
mod tests {
    use crate::syntax::sql::testing::sentences;

    #[test]
    fn a_key_has_no_value_twice_and_the_reference_that_gave_the_values_needs_no_sentence() {
        let table = "CREATE TABLE t (a INTEGER PRIMARY KEY REFERENCES item (id),
            b INTEGER REFERENCES item (id))";
        assert_eq!(sentences(table), ["~(?t_a: (?t_b: true) & #{t_b: t(t_a, t_b)} > 1)"]);
    }
}
