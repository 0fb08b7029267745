//! A PostgreSQL database, changed in one transaction. Tables go to the first schema of the search
//! path, and rows travel by `COPY`.

use std::pin::pin;

use bytes::Bytes;
use futures_util::SinkExt;

use super::output::Output;
use super::{Existing, Transaction};
use crate::catalogue::Engine;
use crate::diagnostic::{Error, Result};
use crate::instance::postgres::Session;
use crate::sql::{sources, targets};
use crate::workspace::Control;

/// PostgreSQL cuts a longer name short, silently.
const LONGEST_NAME: usize = 63;
const MESSAGE_BYTES: usize = 1 << 16;

pub(super) struct Database {
    session: Session,
    schema: String,
}

impl Database {
    pub fn begin(url: &str, control: &Control) -> Result<Self> {
        let session = Session::connect(url, control)?;
        let row = session.wait(&session.name, async {
            session.client.batch_execute(targets::POSTGRES_BEGIN).await?;
            session.client.query_one(targets::POSTGRES_SCHEMA, &[]).await
        })?;
        let schema = row.get::<_, Option<String>>(0).ok_or_else(|| {
            Error::new(format!("{}: no schema of the search path exists", session.name))
        })?;
        Ok(Self { session, schema })
    }

    fn execute(&self, statement: &str) -> Result<()> {
        self.session.wait(&self.session.name, self.session.client.batch_execute(statement))
    }

    /// Whether what has a name is a table, and its columns.
    fn shape(&self, name: &str) -> Result<Option<(bool, Vec<String>)>> {
        let row = self.session.wait(
            &self.session.name,
            self.session.client.query_opt(targets::POSTGRES_EXISTING, &[&name]),
        )?;
        Ok(row.map(|row| (row.get(0), row.get(1))))
    }

    /// Names are in lower case, so that they need no quotes. A type that the source had may be
    /// one that this database lacks.
    fn declarations(&self, output: &Output) -> Result<Vec<(String, String)>> {
        let mut columns = output.declarations(|column| column.standard_type());
        for (column, (name, kind)) in output.columns.iter().zip(&mut columns) {
            *name = name.to_lowercase();
            let Some(declared) = column.declared_in(Engine::Postgres) else { continue };
            let known = self.session.wait(
                &self.session.name,
                self.session.client.query_one(targets::POSTGRES_HAS_TYPE, &[&declared]),
            )?;
            if known.get(0) {
                declared.clone_into(kind);
            }
        }
        Ok(columns)
    }

    fn copy(&self, table: &str, output: &Output) -> Result<()> {
        let (session, name) = (&self.session, &self.session.name);
        let mut sink =
            pin!(session.wait(name, session.client.copy_in::<_, Bytes>(&targets::copy_in(table)))?);
        let mut text = String::new();
        output.for_each_row(|row| {
            for (position, cell) in row.iter().enumerate() {
                let end = if position + 1 == row.len() { "\"\n" } else { "\"," };
                text.extend(["\"", &cell.to_string().replace('"', "\"\""), end]);
            }
            if text.len() < MESSAGE_BYTES {
                return Ok(());
            }
            session.wait(name, sink.send(std::mem::take(&mut text).into()))
        })?;
        session.wait(name, sink.send(text.into()))?;
        session.wait(name, sink.finish()).map(drop)
    }
}

impl Transaction for Database {
    fn name(&self) -> String {
        self.session.name.clone()
    }

    fn existing(&mut self, name: &str) -> Result<Option<Existing>> {
        if name.len() > LONGEST_NAME {
            return Err(Error::new(format!("`{name}` is too long for a PostgreSQL table"))
                .hint(format!("a name has at most {LONGEST_NAME} bytes there")));
        }
        Ok(self.shape(name)?.map(|(is_table, _)| Existing { name: name.to_owned(), is_table }))
    }

    /// A table that keeps its columns is only emptied, so its grants and its views stay.
    fn write(&mut self, output: &Output, replacing: bool) -> Result<()> {
        let table = sources::qualified(&[&self.schema, output.name]);
        let columns = self.declarations(output)?;
        let spelt =
            |text: &str| text.to_lowercase().replace("decimal", "numeric").replace(", ", ",");
        let wanted = columns.iter().map(|(name, kind)| spelt(&format!("{name} {kind}")));
        if replacing
            && self
                .shape(output.name)?
                .is_some_and(|(_, found)| wanted.eq(found.iter().map(|c| spelt(c))))
        {
            self.execute(&targets::truncate(&table))?;
        } else {
            if replacing {
                self.execute(&targets::drop(&table))?;
            }
            self.execute(&targets::create(&table, &columns, output.layout))?;
        }
        self.copy(&table, output)
    }

    fn commit(self: Box<Self>) -> Result<()> {
        self.execute(targets::COMMIT)
    }
}
