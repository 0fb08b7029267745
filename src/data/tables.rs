//! Makes the instance's tables. A statement costs a millisecond however small it is, so rows
//! that are already in Rust go in by one statement, and their bounds are worked out here.

use std::cell::{Cell, RefCell};

use duckdb::{Appender, appender_params_from_iter};
use itertools::Itertools;

use super::places::in_source;
use crate::catalogue::{Column, Encoding, Relation, TableName};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::engine::Workspace;
use crate::passes::{Cutoff, Passes};
use crate::sql::{encode, relations};

/// More rows than this go in by the appender, which is quicker than parsing them.
const FEW: Cutoff<usize> = Cutoff { name: "few rows", usual: 100, low: 1 };

/// What outlives one borrow of the workspace: the next number, and the tables to drop.
#[derive(Default)]
pub(super) struct Ledger {
    next: Cell<usize>,
    staged: RefCell<Vec<TableName>>,
    /// Whether SQL can call the readings yet.
    pub has_readings: Cell<bool>,
    pub passes: Passes,
}

impl Ledger {
    pub fn new(passes: &Passes) -> Self {
        Self { passes: passes.clone(), ..Self::default() }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Tables<'a> {
    pub workspace: &'a Workspace,
    pub ledger: &'a Ledger,
}

impl Tables<'_> {
    pub fn fresh(&self, kind: &'static str) -> TableName {
        TableName::new(kind, self.ledger.next.replace(self.ledger.next.get() + 1))
    }

    /// The name for a table that is dropped once all is loaded, unless it is kept.
    pub fn temporary(&self, kind: &'static str) -> TableName {
        let table = self.fresh(kind);
        self.ledger.staged.borrow_mut().push(table.clone());
        table
    }

    pub fn keep(&self, table: &TableName) {
        self.ledger.staged.borrow_mut().retain(|other| other != table);
    }

    pub fn drop_temporary(&self) -> Result<()> {
        let drops = self.ledger.staged.take().iter().map(relations::drop_table).join("; ");
        if drops.is_empty() { Ok(()) } else { self.workspace.execute(&drops) }
    }

    pub fn append(
        &self,
        table: &TableName,
        rows: impl FnOnce(&mut Appender) -> duckdb::Result<()>,
    ) -> Result<()> {
        let appender = self.workspace.connection().appender(&table.to_string());
        let appended = appender.and_then(|mut appender| rows(&mut appender).and(appender.flush()));
        appended.map_err(|error| self.workspace.failure(&error))
    }

    /// A relation of distinct rows.
    pub fn of_rows(&self, encodings: Vec<Encoding>, rows: &[Vec<i64>]) -> Result<Relation> {
        let (table, width) = (self.fresh("given"), encodings.len());
        if rows.len() <= self.ledger.passes.cutoff(FEW) {
            let query = relations::listed_rows(width, rows);
            self.workspace.execute(&relations::create_table(&table, &query))?;
        } else {
            self.workspace
                .execute(&relations::create_empty(&table, vec!["BIGINT"; width].into_iter()))?;
            self.append(&table, |to| to.append_rows(rows.iter().map(appender_params_from_iter)))?;
        }
        let columns = encodings.into_iter().enumerate().map(|(i, encoding)| {
            let (min, max) = rows.iter().map(|row| row[i]).minmax().into_option().unwrap_or((1, 0));
            Column { encoding, min, max }
        });
        Ok(Relation { table, rows: rows.len() as u64, columns: columns.collect() })
    }

    /// A relation of one column, from runs that are in order and apart. One run is a view.
    pub fn of_runs(&self, encoding: Encoding, runs: &[(i64, i64)]) -> Result<Relation> {
        debug_assert!(
            runs.windows(2).all(|two| two[0].1 < two[1].0),
            "runs are in order and apart"
        );
        let length = |&(low, high): &(i64, i64)| u128::from(high.abs_diff(low)) + 1;
        let rows = i64::try_from(runs.iter().map(length).sum::<u128>());
        let rows = rows.map_err(|_| Error::too_large("this range has too many elements"))? as u64;
        if runs.len() != 1 && rows <= 8 * runs.len().max(self.ledger.passes.cutoff(FEW) / 8) as u64
        {
            let codes = runs.iter().flat_map(|&(low, high)| low..=high);
            return self.of_rows(vec![encoding], &codes.map(|code| vec![code]).collect_vec());
        }
        let (table, min, max) = (self.fresh("given"), runs[0].0, runs[runs.len() - 1].1);
        self.workspace.execute(&match runs {
            [_] => relations::create_view(&table, &encode::range(min, max)),
            _ => relations::create_table(&table, &relations::listed_runs(runs)),
        })?;
        Ok(Relation { table, rows, columns: vec![Column { encoding, min, max }] })
    }

    /// A query's rows in a temporary table, and the first column that has a NULL.
    pub fn try_query(
        &self,
        encodings: Vec<Encoding>,
        query: &str,
    ) -> Result<(Relation, Option<usize>)> {
        let table = self.temporary("given");
        let rows = self.workspace.fill(&table, query)?;
        let mut measures = Vec::new();
        if !encodings.is_empty() {
            measures = self.workspace.integers(&encode::bounds(&table, encodings.len()))?.concat();
        }
        let columns = (encodings.into_iter().zip(measures.chunks(3)))
            .map(|(encoding, measure)| Column { encoding, min: measure[1], max: measure[2] });
        let relation = Relation { table, rows, columns: columns.collect() };
        Ok((relation, measures.chunks(3).position(|measure| measure[0] > 0)))
    }

    /// A relation of a query whose rows are distinct.
    pub fn of_query(&self, encodings: Vec<Encoding>, query: &str) -> Result<Relation> {
        let (relation, _) = self.try_query(encodings, query)?;
        self.keep(&relation.table);
        Ok(relation)
    }

    /// A dictionary of distinct names, in this order.
    pub fn dictionary(&self, names: &[String]) -> Result<TableName> {
        let table = self.fresh("dictionary");
        if (1..=self.ledger.passes.cutoff(FEW)).contains(&names.len()) {
            let query = relations::listed_names(names);
            self.workspace.execute(&relations::create_table(&table, &query))?;
        } else {
            self.workspace.execute(&relations::create_dictionary(&table))?;
            self.append(&table, |to| to.append_rows((0_i64..).zip(names)))?;
        }
        Ok(table)
    }

    /// The one number that a query gives.
    pub fn number(&self, query: &str) -> Result<i64> {
        Ok(self.workspace.integers(query)?.concat().first().copied().unwrap_or(0))
    }

    /// A row of codes as its values, for a message.
    pub fn spell(&self, codes: &[i64], columns: &[Column]) -> Result<String> {
        let spell = |(&code, column): (&i64, &Column)| self.workspace.spell(&column.encoding, code);
        Ok(codes.iter().zip(columns).map(spell).collect::<Result<Vec<_>>>()?.join(", "))
    }
}

/// A failure of DuckDB, as a failure to read a source.
pub(super) fn while_reading(origin: &str, error: Error) -> Error {
    if error.kind() != ErrorKind::Failure {
        return error;
    }
    let error = error.without_excerpt();
    let text = format!("cannot read {origin}: {}", error.message().trim_end());
    in_source(origin, error.saying(text))
}
