//! Values that were listed in a structure. They are already in Rust, so they are checked and
//! encoded there, and each fault points at its own span.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::{Either, Itertools};

use crate::catalogue::{ColumnSchema, Encoding, Relation};
use crate::data::domain::{CodeIndex, ColumnDomain, merged};
use crate::data::reading::spelling;
use crate::data::staged::{Facts, Places, Staged};
use crate::data::tables::Tables;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Item, Value};

/// The longest range that is spelt out, where it cannot stay a range.
const LONGEST_RANGE: u64 = 50_000_000;

/// The values that the items name in one column. A range names its ends.
pub(in crate::data) fn named(
    items: &[Item],
    column: usize,
) -> impl Iterator<Item = &Value> + Clone {
    items
        .iter()
        .flat_map(move |item| match item {
            Item::Tuple(values, _) => [Some(&values[column]), None],
            Item::Range(low, high, _) => [Some(low), Some(high)],
        })
        .flatten()
}

/// One column of the items.
pub(in crate::data) fn column(items: &[Item], column: usize) -> impl Iterator<Item = Item> {
    items.iter().map(move |item| match item {
        Item::Tuple(values, span) => Item::Tuple(vec![values[column].clone()], span.clone()),
        range => range.clone(),
    })
}

pub(super) fn span_of(item: &Item) -> &Span {
    let (Item::Tuple(_, span) | Item::Range(_, _, span)) = item;
    span
}

/// Each value of an item of one column.
pub(super) fn values(item: &Item) -> Result<impl Iterator<Item = Value>> {
    let (low, high, make): (i64, i64, fn(i64) -> Value) = match item {
        Item::Tuple(values, _) => return Ok(Either::Left(values.iter().cloned())),
        Item::Range(Value::Int(low), Value::Int(high), _) => (*low, *high, Value::Int),
        Item::Range(Value::Date(low), Value::Date(high), _) => {
            ((*low).into(), (*high).into(), |days| Value::Date(days as i32))
        }
        Item::Range(.., span) => {
            return Err(Error::data("a range needs two integers or two dates").at(span, ""));
        }
    };
    if low < high && high.abs_diff(low) > LONGEST_RANGE {
        return Err(Error::too_large("this range is too long").at(span_of(item), ""));
    }
    Ok(Either::Right((low..=high).map(make)))
}

/// Encodes the values of one column.
pub(in crate::data) struct Coder<'a> {
    domain: &'a ColumnDomain,
    pub index: Rc<CodeIndex>,
    tables: Tables<'a>,
}

impl<'a> Coder<'a> {
    pub fn new(
        items: &[Item],
        column: usize,
        domain: &'a ColumnDomain,
        tables: Tables<'a>,
    ) -> Result<Self> {
        let ranges = items.iter().any(|item| matches!(item, Item::Range(..)));
        let values = (domain.index.is_none() && !ranges).then(|| named(items, column).collect());
        Ok(Self { domain, index: domain.index_for(values, tables)?, tables })
    }

    pub fn code(&self, value: &Value, span: &Span) -> Result<i64> {
        if let Some(code) = self.index.code(value, &self.domain.encoding) {
            return Ok(code);
        }
        let value = value.to_string();
        self.domain.code_by_value(&value, self.tables)?.ok_or_else(|| {
            let error = Error::data(self.domain.problem(&value)).at(span, "");
            self.domain.advise(error, &value, self.tables)
        })
    }

    /// The codes of items of one column. A range that stays a range of codes is not spelt out.
    pub fn runs(&self, items: &[Item]) -> Result<Vec<(i64, i64)>> {
        let encoding = &self.domain.encoding;
        let dense = matches!(encoding, Encoding::Integer | Encoding::Date);
        let mut runs = Vec::new();
        for item in items {
            if let (Item::Range(low, high, _), true) = (item, dense)
                && let Some(run) = spelling::code(low, encoding).zip(spelling::code(high, encoding))
                && self.index.covers(run.0, run.1)
            {
                runs.push(run);
                continue;
            }
            for value in values(item)? {
                let code = self.code(&value, span_of(item))?;
                runs.push((code, code));
            }
        }
        Ok(merged(runs))
    }
}

/// The relation that some items list. With a `function`'s name, the last column is its value.
pub(in crate::data) fn relation(
    items: &[Item],
    domains: &[ColumnDomain],
    function: Option<&str>,
    tables: Tables,
) -> Result<Relation> {
    let coder = |(column, domain)| Coder::new(items, column, domain, tables);
    let coders: Vec<Coder> = domains.iter().enumerate().map(coder).try_collect()?;
    if let ([coder], None) = (&coders[..], function) {
        return tables.of_runs(coder.domain.encoding.clone(), &coder.runs(items)?);
    }
    let mut rows: Vec<Vec<i64>> = Vec::with_capacity(items.len());
    for item in items {
        let Item::Tuple(values, span) = item else {
            return Err(Error::data("a range cannot stand here").at(span_of(item), ""));
        };
        rows.push(coders.iter().zip(values).map(|(coder, v)| coder.code(v, span)).try_collect()?);
    }
    if let Some(name) = function {
        check_one_value(name, items, &rows)?;
    }
    rows.sort_unstable();
    rows.dedup();
    tables.of_rows(domains.iter().map(|domain| domain.encoding.clone()).collect(), &rows)
}

fn check_one_value(name: &str, items: &[Item], rows: &[Vec<i64>]) -> Result<()> {
    let mut seen: HashMap<&[i64], usize> = HashMap::with_capacity(rows.len());
    for (position, row) in rows.iter().enumerate() {
        let earlier = *seen.entry(&row[..row.len() - 1]).or_insert(position);
        if let (Item::Tuple(values, span), true) = (&items[position], rows[earlier] != *row) {
            let arguments = values[..values.len() - 1].iter().join(", ");
            return Err(Error::data(format!("`{name}({arguments})` has two values"))
                .at(span, "")
                .at(span_of(&items[earlier]), "its first value"));
        }
    }
    Ok(())
}

/// Items of one column as staged rows, to be taken together with a table's.
pub(super) fn stage(items: &[Item], tables: Tables) -> Result<Staged> {
    let mut staged =
        Staged::empty("the structure", vec![ColumnSchema::new("value", "VARCHAR")], tables)?;
    let (mut texts, mut spans) = (Vec::new(), Vec::new());
    for item in items {
        texts.extend(values(item)?.map(|value| [value.to_string()]));
        spans.resize(texts.len(), span_of(item).clone());
    }
    if let Some(table) = &staged.table {
        tables.append(table, |to| to.append_rows(texts.iter().map(|[text]| [text])))?;
    }
    staged.length = texts.len() as u64;
    staged.facts = Some(Facts { rows: staged.length, bounds: vec![None] });
    staged.places = Places::Spans(spans);
    Ok(staged)
}
