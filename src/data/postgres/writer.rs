//! A PostgreSQL database, changed in one transaction. Tables go to the first schema of the search
//! path, and rows travel by `COPY`.
//!
//! A table that can hold the solution is kept, and only its rows are replaced. So all that hangs on
//! it stays: grants, views, indexes, triggers, partitions, and the snapshots of its readers.

use std::pin::pin;

use bytes::Bytes;
use csv::{QuoteStyle, WriterBuilder};
use futures_util::SinkExt;
use tokio_postgres::Column;
use tokio_postgres::types::{Kind, Type};

use super::connect::PostgresSession;
use super::statements;
use crate::catalogue::Vendor;
use crate::control::Control;
use crate::data::connector::{Existing, OutputTable, Transaction};
use crate::diagnostic::{Error, ErrorCode, Result};
use crate::sql::{sources, targets};

/// PostgreSQL cuts a longer name short, silently.
const LONGEST_NAME: usize = 63;
const MESSAGE_BYTES: usize = 1 << 16;
/// The types within one of these compare and join alike.
const FAMILIES: [&[Type]; 2] =
    [&[Type::INT2, Type::INT4, Type::INT8, Type::NUMERIC], &[Type::TEXT, Type::VARCHAR]];

pub(super) struct PostgresWriter {
    session: PostgresSession,
    schema: String,
    may_create: bool,
    /// The decimal mark that `money` is read with.
    money_mark: String,
    written: Vec<String>,
}

/// What has a symbol's name.
struct Found {
    name: String,
    is_table: bool,
    is_partitioned: bool,
    may_refill: bool,
}

impl PostgresWriter {
    pub fn begin(url: &str, control: &Control) -> Result<Self> {
        let session = PostgresSession::connect(url, control)?;
        session.execute(statements::BEGIN_WRITING)?;
        let name = &session.name;
        let row = session.wait(name, session.client.query_one(statements::STANDING, &[]))?;
        if row.get(2) {
            return Err(Error::database(format!("cannot write to {name}: it is read-only"))
                .hint("it may be a standby, or default_transaction_read_only may be on"));
        }
        let schema = row.get::<_, Option<String>>(0).ok_or_else(|| {
            Error::database(format!("{name}: no schema of the search path exists and may be used"))
        })?;
        let (may_create, money_mark) = (row.get(1), row.get(3));
        Ok(Self { session, schema, may_create, money_mark, written: Vec::new() })
    }

    /// The first column of each row.
    fn texts(&self, query: &str, parameter: &str) -> Result<Vec<String>> {
        let session = &self.session;
        let rows = session.wait(&session.name, session.client.query(query, &[&parameter]))?;
        Ok(rows.iter().map(|row| row.get(0)).collect())
    }

    fn find(&self, name: &str) -> Result<Option<Found>> {
        let (session, lower) = (&self.session, name.to_ascii_lowercase());
        // `p` may just have been written, and `P` is another symbol.
        let lower = if self.written.contains(&lower) { name } else { &lower };
        let row = session.wait(&session.name, async {
            session.client.query_opt(statements::EXISTING, &[&name, &lower]).await
        })?;
        Ok(row.map(|row| Found {
            name: row.get(0),
            is_table: matches!(row.get(1), "r" | "p"),
            is_partitioned: row.get::<_, &str>(1) == "p",
            may_refill: row.get(2),
        }))
    }

    /// Whether a type holds each value of a column as it is.
    fn holds(&self, kind: &str, output: &OutputTable, column: usize) -> Result<bool> {
        let query = statements::holds(kind, &output.columns[column].standard_type());
        let values = output.values(column)?;
        let row = self.session.attempt(self.session.client.query_one(&query, &[&values]))?;
        Ok(row.is_some_and(|row| row.get(0)))
    }

    /// Names are in lower case, so that they need no quotes. This database may lack a type that the
    /// source had, and a specification's types are DuckDB's, whose `VARCHAR(2)` has no limit.
    fn declarations(&self, output: &OutputTable) -> Result<Vec<(String, String)>> {
        let mut columns = output.declarations(|column| column.standard_type());
        for (at, (column, (name, kind))) in output.columns.iter().zip(&mut columns).enumerate() {
            *name = name.to_lowercase();
            let Some(declared) = column.declared_in(Vendor::Postgres) else { continue };
            let query = statements::of_type(declared);
            let known = self.session.attempt(self.session.client.prepare(&query))?;
            if known.is_some_and(|it| *it.columns()[0].type_().kind() != Kind::Pseudo)
                && (column.came_from(Vendor::Postgres).is_some()
                    || self.holds(declared, output, at)?)
            {
                declared.clone_into(kind);
            }
        }
        Ok(columns)
    }

    /// Whether a table has these columns, in types that will do.
    fn fits(
        &self,
        table: &str,
        columns: &[(String, String)],
        output: &OutputTable,
    ) -> Result<bool> {
        let (session, name) = (&self.session, &self.session.name);
        let present = session.wait(name, session.client.prepare(&sources::select(table, None)))?;
        let names = present.columns().iter().map(|column| column.name().to_lowercase());
        if !names.eq(columns.iter().map(|(name, _)| name.as_str())) {
            return Ok(false);
        }
        for (at, (present, (_, kind))) in present.columns().iter().zip(columns).enumerate() {
            let wanted = session.wait(name, session.client.prepare(&statements::of_type(kind)))?;
            if !self.will_do(present, &wanted.columns()[0], output, at)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Values that came from PostgreSQL must still join with the column that they came from.
    fn will_do(
        &self,
        present: &Column,
        wanted: &Column,
        output: &OutputTable,
        at: usize,
    ) -> Result<bool> {
        let (kind, modifier) = (present.type_(), present.type_modifier());
        if (kind, modifier) == (wanted.type_(), wanted.type_modifier()) {
            return Ok(true);
        }
        let is_akin = kind == wanted.type_()
            || FAMILIES.iter().any(|it| it.contains(kind) && it.contains(wanted.type_()));
        if !is_akin && output.columns[at].came_from(Vendor::Postgres).is_some() {
            return Ok(false);
        }
        let session = &self.session;
        let row = session.wait(&session.name, async {
            session.client.query_one(statements::TYPE_NAME, &[&kind.oid(), &modifier]).await
        })?;
        self.holds(row.get(0), output, at)
    }

    fn empty(&self, table: &str, found: &Found) -> Result<()> {
        if let Some(other) = self.texts(statements::CASCADES, table)?.first() {
            let problem = format!("replacing `{}` would change rows of `{other}`", found.name);
            return Err(Error::database(format!("{}: {problem}", self.session.name))
                .hint("its foreign key has an ON DELETE action: drop that, or write elsewhere"));
        }
        self.session.execute(&statements::empty(table, found.is_partitioned))
    }

    /// Makes a table anew, with the grants and the owner that it had.
    fn remake(&self, table: &str, found: &Found, create: &str) -> Result<()> {
        let why =
            format!("`{}` lacks the solution's columns, so it would be made anew", found.name);
        if found.is_partitioned {
            return Err(Error::database(format!(
                "{}: {why}, without its partitions",
                self.session.name
            ))
            .hint(format!("the solution needs {create}")));
        }
        let grants = self.texts(statements::GRANTS, table)?;
        let mut steps = [targets::drop(table), create.to_owned()].into_iter().chain(grants);
        steps.try_for_each(|it| self.session.execute(&it)).map_err(|error| match error.code() {
            ErrorCode::Database | ErrorCode::Query => error.hint(format!("{why}: {create}")),
            _ => error,
        })
    }

    fn copy(&self, table: &str, columns: &[(String, String)], output: &OutputTable) -> Result<()> {
        let (session, name) = (&self.session, &self.session.name);
        let mut sink = pin!(
            session.wait(name, session.client.copy_in::<_, Bytes>(&statements::copy_in(table)))?
        );
        // Without quotes, an empty text would be NULL.
        let message =
            || WriterBuilder::new().quote_style(QuoteStyle::Always).from_writer(Vec::new());
        let mut send = |rows: csv::Writer<Vec<u8>>| {
            session.wait(name, sink.send(rows.into_inner().map_err(Error::internal)?.into()))
        };
        let mut rows = message();
        output.for_each_row(|row| {
            let cells = row.iter().zip(columns).map(|(cell, (_, kind))| match kind.as_str() {
                "money" => cell.to_string().replace('.', &self.money_mark),
                _ => cell.to_string(),
            });
            rows.write_record(cells).map_err(Error::internal)?;
            if rows.get_ref().len() < MESSAGE_BYTES {
                return Ok(());
            }
            send(std::mem::replace(&mut rows, message()))
        })?;
        send(rows)?;
        session.wait(name, sink.finish()).map(drop)
    }
}

impl Transaction for PostgresWriter {
    fn name(&self) -> String {
        self.session.name.clone()
    }

    fn existing(&mut self, name: &str) -> Result<Option<Existing>> {
        if name.len() > LONGEST_NAME {
            return Err(Error::database(format!("`{name}` is too long for a PostgreSQL table"))
                .hint(format!("a name has at most {LONGEST_NAME} bytes there")));
        }
        let needed = match self.find(name)? {
            None if !self.may_create => format!("CREATE on the schema `{}`", self.schema),
            Some(Found { name, is_table: true, may_refill: false, .. }) => {
                format!("INSERT and DELETE on the table `{name}`, which is there already")
            }
            found => return Ok(found.map(|it| Existing { name: it.name, is_table: it.is_table })),
        };
        Err(Error::database(format!("cannot write `{name}` to {}: permission denied", self.name()))
            .hint(format!("the role needs {needed}")))
    }

    fn write(&mut self, output: &OutputTable, replacing: bool) -> Result<()> {
        let found = if replacing { self.find(output.name)? } else { None };
        let name = found.as_ref().map_or(output.name, |found| &found.name);
        let table = sources::qualified(&[&self.schema, name]);
        let columns = self.declarations(output)?;
        let create = targets::create(&table, &columns, output.layout);
        tracing::debug!(table, exists = found.is_some(), "writing to PostgreSQL");
        match &found {
            Some(found) if self.fits(&table, &columns, output)? => self.empty(&table, found)?,
            Some(found) => self.remake(&table, found, &create)?,
            None => self.session.execute(&create)?,
        }
        self.written.push(name.to_owned());
        self.copy(&table, &columns, output)
    }

    fn commit(self: Box<Self>) -> Result<()> {
        self.session.execute(targets::COMMIT)
    }
}
