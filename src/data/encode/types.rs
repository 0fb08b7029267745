//! The elements of a type, from lists and from columns. A type with a parent is encoded as its
//! parent is. For a type with none, its values decide: it takes a numeric encoding only if every
//! value comes back from that exactly as it went in.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

use super::listed::{self, Coder};
use super::rows::{encode_rows, scale_of_column};
use crate::catalogue::{ColumnSchema, Encoding, Equates, Relation};
use crate::data::domain::{CodeIndex, ColumnDomain};
use crate::data::reading::spelling;
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::data::typing::{self, Arrangement, TypePurpose};
use crate::diagnostic::{Error, Result};
use crate::logic::{Item, Sort, Value};
use crate::sql::encode::{StagedRows, dictionary};
use crate::sql::relations;

/// Where a type's elements come from. Every item and staged table has one column.
#[derive(Default)]
pub(in crate::data) struct ElementSources {
    pub items: Vec<Item>,
    pub columns: Vec<Staged>,
}

impl ElementSources {
    /// A column that they came from, if they all came from columns of one declared type.
    pub fn provenance(&self) -> Option<ColumnSchema> {
        let mut columns = self.columns.iter().map(|staged| &staged.columns[0]);
        let first =
            columns.next().filter(|first| first.declared.is_some() && self.items.is_empty())?;
        columns
            .all(|other| other.declared == first.declared && other.native == first.native)
            .then(|| first.clone())
    }
}

/// What a type is part of.
#[derive(Clone, Copy)]
pub(in crate::data) enum Parent<'a> {
    None,
    BuiltIn(Sort),
    Type(&'a ColumnDomain),
}

pub(in crate::data) fn domain(
    purpose: TypePurpose,
    parent: Parent,
    mut elements: ElementSources,
    tables: Tables,
    warnings: &mut Vec<Error>,
) -> Result<ColumnDomain> {
    let name = purpose.name;
    if elements.columns.is_empty() {
        return of_items(name, parent, &elements.items, tables);
    }
    if !elements.items.is_empty() {
        elements.columns.push(listed::stage(&elements.items, tables)?);
    }
    let columns = &elements.columns;
    let relation = match encoding_of(parent, columns, tables)? {
        Some(within) => of_columns(&within, columns, tables)?,
        None => of_text(purpose, columns, tables, warnings)?,
    };
    let (count, encoding) = (relation.rows, &relation.columns[0].encoding);
    let by = if matches!(parent, Parent::None) { "its values" } else { "its parent" };
    tracing::debug!(name, count, ?encoding, by, "chose the encoding of a type");
    let collations = columns.iter().filter_map(|staged| staged.columns[0].collation.as_ref());
    let inherited = if let Parent::Type(domain) = parent { domain.equates } else { None };
    let equates = collations.map(|own| own.equates).find(|&own| own != Equates::Nothing);
    Ok(ColumnDomain {
        equates: inherited.or(equates),
        ..ColumnDomain::of_type(name, relation, None)
    })
}

fn of_items(name: &str, parent: Parent, items: &[Item], tables: Tables) -> Result<ColumnDomain> {
    let values = listed::named(items, 0);
    let scale = values.clone().map(spelling::scale).max().unwrap_or(0);
    let holds_all = |domain: &ColumnDomain| {
        values.clone().all(|v| spelling::code(v, &domain.encoding).is_some())
    };
    let within = match parent {
        Parent::Type(domain) => domain.clone(),
        Parent::BuiltIn(sort) => ColumnDomain::built_in(sort, scale),
        Parent::None => match exact_sorts(scale).find(holds_all) {
            Some(domain) => domain,
            None => return of_names(name, items, tables),
        },
    };
    let coder = Coder::new(items, 0, &within, tables)?;
    let runs = coder.runs(items)?;
    let relation = tables.of_runs(within.encoding.clone(), &runs)?;
    Ok(ColumnDomain::of_type(
        name,
        relation,
        Some(CodeIndex { runs, names: coder.index.names.clone() }),
    ))
}

/// The encodings that a type with no parent tries, in order, before it takes a dictionary.
fn exact_sorts(scale: u32) -> impl Iterator<Item = ColumnDomain> {
    [Sort::Int, Sort::Date, Sort::Real]
        .into_iter()
        .map(move |sort| ColumnDomain::built_in(sort, scale))
}

fn of_names(name: &str, items: &[Item], tables: Tables) -> Result<ColumnDomain> {
    let values: Vec<Value> = items.iter().map(listed::values).flatten_ok().try_collect()?;
    let names = values.iter().map(Value::to_string).unique().collect_vec();
    let runs = vec![(0, names.len() as i64 - 1)];
    let relation =
        tables.of_runs(Encoding::Text { dictionary: tables.dictionary(&names)? }, &runs)?;
    let names: HashMap<String, i64> = names.into_iter().zip(0..).collect();
    Ok(ColumnDomain::of_type(name, relation, Some(CodeIndex { runs, names: Rc::new(names) })))
}

/// The domain that holds the values of some columns, unless their text must tell.
fn encoding_of(parent: Parent, columns: &[Staged], tables: Tables) -> Result<Option<ColumnDomain>> {
    let integers = columns.iter().all(|staged| staged.rows.cells[0].is_integer());
    let truths = columns.iter().all(|staged| staged.columns[0].native == "BOOLEAN");
    Ok(Some(match parent {
        Parent::Type(domain) => domain.clone(),
        Parent::BuiltIn(sort @ (Sort::Real | Sort::Clock(_))) => {
            let mut scales = columns.iter().map(|staged| scale_of_column(staged, 0, tables));
            ColumnDomain::built_in(sort, scales.fold_ok(0, u32::max)?)
        }
        Parent::BuiltIn(sort) => ColumnDomain::built_in(sort, 0),
        Parent::None if integers => ColumnDomain::built_in(Sort::Int, 0),
        Parent::None if truths => ColumnDomain::built_in(Sort::Bool, 0),
        Parent::None => return Ok(None),
    }))
}

fn of_columns(within: &ColumnDomain, columns: &[Staged], tables: Tables) -> Result<Relation> {
    let encoded = |staged| encode_rows(staged, std::slice::from_ref(within), None, tables);
    if let [only] = columns {
        return compact(encoded(only)?, tables);
    }
    let mut queries = Vec::new();
    for staged in columns {
        let inside = staged.bounds(0).is_some_and(|bounds| within.covers(bounds));
        queries.push(if inside {
            staged.rows.column()
        } else {
            relations::all_of(&encoded(staged)?.table)
        });
    }
    let all = relations::union(queries.into_iter());
    compact(tables.of_query(vec![within.encoding.clone()], &all)?, tables)
}

fn of_text(
    purpose: TypePurpose,
    columns: &[Staged],
    tables: Tables,
    warnings: &mut Vec<Error>,
) -> Result<Relation> {
    let table = tables.temporary("dictionary");
    let query = dictionary(columns.iter().map(|staged| &staged.rows));
    let count = tables.workspace.fill(&table, &query)?;
    let schema = vec![ColumnSchema::new("value", "VARCHAR")];
    let values = Staged::of_rows("a type", schema, StagedRows::of_dictionary(&table), count);
    let cell = &values.rows.cells[0];
    let is_text = values.has_words(tables, 0)?
        || purpose.is_ordered && typing::has_own_order(columns, tables)?;
    if !is_text {
        let is_long = values.any(tables, &cell.is_longer_than(16))?;
        if is_long && let Some(cleaned) = typing::without_noise(columns, tables)? {
            return of_text(purpose, &cleaned, tables, warnings);
        }
        for domain in exact_sorts(scale_of_column(&values, 0, tables)?) {
            if !values.any(tables, &cell.has_no_code(&domain.encoding))? {
                return compact(encode_rows(&values, &[domain], None, tables)?, tables);
            }
        }
    }
    let (dictionary, count) = match typing::arrange(purpose, columns, &values, tables, warnings)? {
        Arrangement::Unchanged => (table, count as i64),
        Arrangement::Listed(texts) => (tables.dictionary(&texts)?, texts.len() as i64),
        Arrangement::Respelt(columns) => return of_text(purpose, &columns, tables, warnings),
    };
    tables.keep(&dictionary);
    tables.of_runs(Encoding::Text { dictionary }, &[(0, count - 1)])
}

/// A type with no gaps is a view over `range`, which costs nothing to hold.
pub(in crate::data) fn compact(elements: Relation, tables: Tables) -> Result<Relation> {
    let column = &elements.columns[0];
    if elements.rows == 0 || !elements.is_range() {
        return Ok(elements);
    }
    tables.of_runs(column.encoding.clone(), &[(column.min, column.max)])
}
