//! What a column may hold: the elements of a type, or every value of a built-in sort.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

use super::reading::{self, spelling};
use super::tables::Tables;
use crate::catalogue::{Encoding, Equates, Relation};
use crate::diagnostic::{Error, Result, counted, nearest};
use crate::logic::{Sort, Value};
use crate::passes::Cutoff;
use crate::sql::encode::{CodeTarget, StagedRows};

/// Looking up more values than this costs more than reading all the elements.
const MANY_VALUES: Cutoff<usize> = Cutoff { name: "many values", usual: 1000, low: 1 };
/// How many elements are searched for the nearest name.
const CANDIDATES: usize = 50_000;

#[derive(Clone)]
pub(super) struct ColumnDomain {
    pub name: String,
    pub encoding: Encoding,
    /// A built-in sort has none.
    pub elements: Option<Relation>,
    /// All of its codes, unless they are only in the workspace.
    pub index: Option<Rc<CodeIndex>>,
    /// A remark for when a value is not in it.
    pub remark: Option<String>,
    /// Which texts the collation of its columns takes to be one element.
    pub equates: Option<Equates>,
}

/// Codes of a domain, at hand in Rust.
#[derive(Default)]
pub(super) struct CodeIndex {
    /// Runs of codes with both ends, in order and apart.
    pub runs: Vec<(i64, i64)>,
    /// For a dictionary. It may hold names whose codes are in no run.
    pub names: Rc<HashMap<String, i64>>,
}

impl ColumnDomain {
    pub fn built_in(sort: Sort, scale: u32) -> Self {
        let (name, encoding) = match sort {
            Sort::Bool => ("Bool", Encoding::Bool),
            Sort::Real => ("Real", Encoding::Decimal { scale }),
            Sort::Date => ("Date", Encoding::Date),
            Sort::Clock(clock) => (clock.name(), Encoding::Clock { clock, scale }),
            Sort::Int | Sort::Type(_) => ("Int", Encoding::Integer),
        };
        let index =
            Some(Rc::new(CodeIndex { runs: vec![(i64::MIN, i64::MAX)], ..CodeIndex::default() }));
        Self { name: name.to_owned(), encoding, elements: None, index, remark: None, equates: None }
    }

    pub fn of_type(name: &str, elements: Relation, index: Option<CodeIndex>) -> Self {
        let column = &elements.columns[0];
        let numeric = elements.is_range() && !matches!(column.encoding, Encoding::Text { .. });
        let run = || CodeIndex { runs: vec![(column.min, column.max)], ..CodeIndex::default() };
        let index = index.or_else(|| numeric.then(run)).map(Rc::new);
        let encoding = column.encoding.clone();
        Self {
            name: name.to_owned(),
            encoding,
            elements: Some(elements),
            index,
            remark: None,
            equates: None,
        }
    }

    pub fn target(&self) -> CodeTarget<'_> {
        CodeTarget { encoding: &self.encoding, elements: self.elements.as_ref() }
    }

    /// How many values it has, if that is finite.
    pub fn size(&self) -> Option<u64> {
        let truth_values = (self.encoding == Encoding::Bool).then_some(2);
        self.elements.as_ref().map(|elements| elements.rows).or(truth_values)
    }

    /// Whether it surely holds every integer from `low` to `high`.
    pub fn covers(&self, (low, high): (i64, i64)) -> bool {
        self.encoding == Encoding::Integer
            && self.index.as_ref().is_some_and(|i| i.covers(low, high))
    }

    /// An index that knows these values. With `None` it knows them all.
    pub fn index_for(&self, values: Option<Vec<&Value>>, tables: Tables) -> Result<Rc<CodeIndex>> {
        let (None, Some(elements)) = (&self.index, &self.elements) else {
            return Ok(self.index.clone().unwrap_or_default());
        };
        let few = values.filter(|values| values.len() <= tables.ledger.passes.cutoff(MANY_VALUES));
        let only = few.map(|values| values.iter().map(ToString::to_string).collect_vec());
        let rows = tables
            .workspace
            .texts(&StagedRows::of_elements(elements).texts(only.as_deref(), None))?;
        let pair = |mut row: Vec<String>| Some((row.pop()?, row.first()?.parse().ok()?));
        let names: HashMap<String, i64> = rows.into_iter().filter_map(pair).collect();
        let runs = merged(names.values().map(|&code| (code, code)).collect());
        Ok(Rc::new(CodeIndex { runs, names: Rc::new(names) }))
    }

    pub fn code(&self, value: &Value, tables: Tables) -> Result<Option<i64>> {
        Ok(self.index_for(Some(vec![value]), tables)?.code(value, &self.encoding))
    }

    /// The code of the one element that is the same number, date or time in another spelling.
    pub fn code_by_value(&self, text: &str, tables: Tables) -> Result<Option<i64>> {
        let Some(elements) = self.elements.as_ref().filter(|_| reading::is_value(text)) else {
            return Ok(None);
        };
        let rows = tables
            .workspace
            .texts(&StagedRows::of_elements(elements).texts(None, Some(CANDIDATES)))?;
        let same = rows.iter().filter(|row| reading::spell_one_value(text, &row[1]));
        Ok(same.exactly_one().ok().and_then(|row| row[0].parse().ok()))
    }

    /// What to say of a value that is not in it.
    pub fn problem(&self, value: &str) -> String {
        match (&self.elements, &self.encoding) {
            (None, Encoding::Decimal { scale }) => {
                format!(
                    "`{value}` is not a number that fits in 64 bits with {scale} decimal places"
                )
            }
            _ => format!("`{value}` is not in `{}`", self.name),
        }
    }

    /// Adds to an error about `value` the nearest element, or else what the elements are.
    pub fn advise(&self, error: Error, value: &str, tables: Tables) -> Error {
        let Some(elements) = &self.elements else {
            let decimal = matches!(self.encoding, Encoding::Decimal { .. });
            let remedy = "all the values of a column get the most places that any has: round them";
            return if decimal { error.hint(remedy) } else { error };
        };
        let hint = self.nearest(elements, value, tables).into_iter();
        hint.chain(self.remark.clone()).fold(error, Error::hint)
    }

    fn nearest(&self, elements: &Relation, value: &str, tables: Tables) -> Option<String> {
        let (name, column) = (&self.name, &elements.columns[0]);
        if elements.rows == 0 {
            return Some(format!("`{name}` is empty"));
        }
        if matches!(self.encoding, Encoding::Text { .. }) {
            let rows = tables
                .workspace
                .texts(&StagedRows::of_elements(elements).texts(None, Some(CANDIDATES)))
                .ok()?;
            let names = rows.iter().map(|row| row[1].as_str());
            let more = if rows.len() > 8 { ", ..." } else { "" };
            return Some(match nearest(value, names.clone()) {
                Some(name) => format!("did you mean `{name}`?"),
                None => format!("`{name}` holds {}{more}", names.take(8).join(", ")),
            });
        }
        let [min, max] =
            [column.min, column.max].map(|end| tables.spell(&[end], &elements.columns));
        let count = counted(elements.rows, "element");
        Some(format!("`{name}` has {count}, from {} to {}", min.ok()?, max.ok()?))
    }
}

impl CodeIndex {
    pub fn code(&self, value: &Value, encoding: &Encoding) -> Option<i64> {
        let code = match (encoding, value) {
            (Encoding::Text { .. }, Value::Text(name)) => *self.names.get(name)?,
            (Encoding::Text { .. }, _) => *self.names.get(&value.to_string())?,
            _ => spelling::code(value, encoding)?,
        };
        self.covers(code, code).then_some(code)
    }

    pub fn covers(&self, low: i64, high: i64) -> bool {
        let run = self.runs.get(self.runs.partition_point(|&(_, end)| end < low));
        low > high || run.is_some_and(|&(start, end)| start <= low && high <= end)
    }
}

/// The same codes, as runs that are in order and apart.
pub(super) fn merged(mut runs: Vec<(i64, i64)>) -> Vec<(i64, i64)> {
    runs.retain(|(low, high)| low <= high);
    runs.sort_unstable();
    let join = |a: (i64, i64), b: (i64, i64)| {
        if b.0 <= a.1.saturating_add(1) { Ok((a.0, a.1.max(b.1))) } else { Err((a, b)) }
    };
    runs.into_iter().coalesce(join).collect()
}
