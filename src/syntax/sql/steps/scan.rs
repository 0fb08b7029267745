//! A table in `FROM` becomes an atom over new variables.
//!
//! ```text
//! FROM item      using id, and a price that may be NULL
//!
//! item(id, price, has_price)      with the weight      item_count(id, price, has_price)
//! ```
//!
//! The symbol of a given table is the set of its rows, cut down to the columns that are used. Rows
//! that then agree are one tuple. If the reader counts rows and some do agree, a given function
//! says how many there were, so no count changes. A searched table is a set, and needs no weight.

use crate::catalogue::{BagId, Field, Projected, Projection};
use crate::diagnostic::{Result, Span};
use crate::logic::{Formula, Sort, Term, TermKind, Variable};
use crate::syntax::sql::bags::{
    BagColumn, ColumnValues, RowBag, RowNeed, ScanSite, SearchedTable, SqlValue, ValueOrigin,
};
use crate::syntax::sql::state::{Faults, FieldUse, GivenTables, SqlSymbols};
use crate::syntax::sql::text::places::unsupported;

/// One place that reads a table.
pub(crate) struct TableScan<'a> {
    pub table: &'a str,
    pub alias: &'a str,
    /// Names for its first columns.
    pub names: &'a [String],
    pub site: ScanSite,
    pub span: Span,
}

impl TableScan<'_> {
    pub fn given(
        &self,
        of: BagId,
        need: RowNeed,
        data: &mut GivenTables,
        symbols: &mut SqlSymbols,
        fields: &FieldUse,
    ) -> Result<RowBag> {
        let (table, span) = (self.table, &self.span);
        let read = fields.to_read(of, self.site, data.fields(of).len());
        let (mut rows, mut cells, scan) = (RowBag::unit(), Vec::new(), symbols.next_scan());
        for &at in &read {
            let Field { name, kind, has_null, collated, .. } = data.field((of, at));
            if *collated && !fields.is_survey() {
                return Err(unsupported(&format!("the collation of `{table}.{name}`"), span).hint(
                    format!(
                        "select `{name} COLLATE \"binary\"` in a view, and compare with lower()"
                    ),
                ));
            }
            let sort = symbols.sort_of((of, at), kind, &format!("{table}.{name}"), span);
            let mut column = self.column(at, name, |name| {
                SqlValue::variable(name, sort, kind.clone(), *has_null, span)
            });
            column.value.origin = Some(ValueOrigin { field: (of, at), scan, searched: false });
            column.field = Some(((of, at), self.site));
            rows.variables.extend(column.value.variables().cloned());
            rows.columns.push(column);
            cells.push(Projected::Value(at));
            cells.extend(has_null.then_some(Projected::NotNull(at)));
        }
        let mut projection = Projection { of, cells, filter: None };
        let sorts: Vec<Sort> = rows.variables.iter().map(|variable| variable.sort).collect();
        let terms: Vec<Term> = rows.variables.iter().map(Variable::term).collect();
        let symbol = symbols.given_symbol(table, projection.clone(), sorts.clone(), None, span);
        rows.condition = Formula::Atom(symbol, terms.clone());
        if need == RowNeed::Bag && !fields.is_survey() && data.database.repeats(of, &read)? {
            projection.cells.push(Projected::Count);
            let name = format!("{table}_count");
            let count = symbols.given_symbol(&name, projection, sorts, Some(Sort::Int), span);
            let kind = TermKind::Apply(count, terms);
            rows.weight = Some(Term { kind, sort: Sort::Int, span: span.clone() });
        }
        Ok(rows)
    }

    pub fn searched(&self, table: &SearchedTable, symbols: &mut SqlSymbols) -> RowBag {
        let sorts = symbols.vocabulary[table.symbol].arguments.clone();
        let mut rows = RowBag::unit();
        for (at, own) in table.columns.iter().enumerate() {
            let (sort, kind) = (sorts[rows.variables.len()], own.kind.clone());
            let mut column = self.column(at, &own.name, |name| {
                SqlValue::variable(name, sort, kind, own.nullable, &self.span)
            });
            column.value.origin = own.domain().map(|field| ValueOrigin {
                field,
                scan: symbols.next_scan(),
                searched: true,
            });
            if let ColumnValues::Unlisted(_) = own.values {
                column.value.variables().for_each(|variable| symbols.unlisted.add(variable));
            }
            rows.variables.extend(column.value.variables().cloned());
            rows.columns.push(column);
        }
        rows.condition =
            Formula::Atom(table.symbol, rows.variables.iter().map(Variable::term).collect());
        rows
    }

    fn column(&self, at: usize, own: &str, make: impl FnOnce(&str) -> SqlValue) -> BagColumn {
        let name = self.names.get(at).map_or(own, String::as_str);
        let full =
            if self.alias.is_empty() { name.to_owned() } else { format!("{}.{name}", self.alias) };
        BagColumn::new(name, make(&full))
    }
}

/// The value of a column. This is what counts as using it, and where its expression may fail.
pub(crate) fn read_column(
    column: &BagColumn,
    fields: &mut FieldUse,
    faults: &mut Faults,
) -> SqlValue {
    if let Some((field, site)) = column.field {
        fields.note(field, site);
    }
    faults.fail(column.failure.clone(), || Formula::Truth(true));
    column.value.clone()
}

#[cfg(test)]
mod tests {
    use crate::syntax::sql::testing::assertion;

    #[test]
    fn a_scan_has_the_used_columns_and_a_flag_for_null() {
        assert_eq!(
            assertion("NOT EXISTS (SELECT * FROM pick, item WHERE n = id)"),
            ["~(?pick_n, item_id: pick(pick_n) & item(item_id) & pick_n = item_id)"]
        );
        assert_eq!(
            assertion("NOT EXISTS (SELECT * FROM pick, item WHERE n = price)"),
            ["~(?pick_n, item_price, has_item_price: pick(pick_n) & item(item_price, \
                 has_item_price) & has_item_price & pick_n = item_price)"]
        );
    }

    #[test]
    fn rows_that_agree_on_the_used_columns_are_still_counted() {
        assert_eq!(
            assertion("(SELECT COUNT(*) FROM pick, item) = 6")[0],
            "~(sum{{ item_count() | pick_n: pick(pick_n) & item() }} ~= 6)"
        );
    }
}
