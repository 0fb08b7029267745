//! A PostgreSQL database, read from one read-only snapshot. Rows travel by `COPY` into a temporary
//! file as they are, and DuckDB parses that.

mod session;
mod settings;
mod tls;

use std::io::{BufWriter, Write};
use std::pin::pin;

use futures_util::TryStreamExt;
use itertools::Itertools;
use sqlparser::dialect::PostgreSqlDialect;
use sqlparser::tokenizer::{Token, Tokenizer};
use tokio_postgres::types::Type;

pub(crate) use self::session::Session;
use super::{Context, Listed, Provider, Remote, Sources, Wanted};
use crate::catalogue::{ColumnSchema, Engine, TableSchema};
use crate::diagnostic::{Error, Result};
use crate::instance::decode::scratch_file;
use crate::instance::staged::Staged;
use crate::sql::files::Delimited;
use crate::sql::{postgres, sources};
use crate::workspace::Workspace;

struct Database {
    session: Session,
    tables: Vec<Listed>,
}

/// What passed in a `COPY`.
#[derive(Default)]
struct Transfer {
    bytes: usize,
    longest: usize,
    has_breaks: bool,
}

/// Reads a URL by itself, with no variable and no file.
#[cfg(feature = "fuzz")]
pub(crate) fn parses(url: &str) -> Result<()> {
    settings::Settings::parse(url)?.config().map(drop)
}

pub(crate) fn is_url(argument: &str) -> bool {
    argument.starts_with("postgres://") || argument.starts_with("postgresql://")
}

pub(super) fn add(to: &mut Sources, url: &str, workspace: &Workspace) -> Result<()> {
    let session = Session::connect(url, workspace.control())?;
    let name = session.name.clone();
    let rows = session.wait(&name, async {
        session.client.batch_execute(postgres::SNAPSHOT).await?;
        session.client.query(postgres::TABLES, &[]).await
    })?;
    let listed =
        rows.iter().map(|row| Listed { schema: row.get(0), name: row.get(1), visible: row.get(2) });
    let tables = listed.collect_vec();
    to.add_database(Database { session, tables: tables.clone() }, &name, &tables);
    Ok(())
}

/// The DuckDB type that reads a PostgreSQL type's text without loss.
fn native(kind: &Type) -> &'static str {
    match *kind {
        Type::INT2 | Type::INT4 | Type::INT8 => "BIGINT",
        Type::FLOAT4 | Type::FLOAT8 => "DOUBLE",
        Type::BOOL => "BOOLEAN",
        Type::DATE => "DATE",
        Type::TIMESTAMP => "TIMESTAMP",
        Type::TIMESTAMPTZ => "TIMESTAMP WITH TIME ZONE",
        Type::UUID => "UUID",
        _ => "VARCHAR",
    }
}

impl Database {
    fn table(&self, table: usize) -> String {
        sources::qualified(&[&self.tables[table].schema, &self.tables[table].name])
    }

    /// The columns of a query. Preparing it also proves that it is one whole statement.
    fn describe(&self, origin: &str, query: &str) -> Result<Vec<ColumnSchema>> {
        let client = &self.session.client;
        self.session.wait(origin, async {
            let mut columns = Vec::new();
            for column in client.prepare(query).await?.columns() {
                let (kind, modifier) = (column.type_(), column.type_modifier());
                let declared =
                    client.query_one(postgres::TYPE_NAME, &[&kind.oid(), &modifier]).await?;
                let declared = Some((Engine::Postgres, declared.get(0)));
                columns.push(ColumnSchema {
                    declared,
                    ..ColumnSchema::new(column.name(), native(kind))
                });
            }
            Ok(columns)
        })
    }

    fn stage(&self, origin: &str, query: &str, cx: &Context) -> Result<Staged> {
        let columns = self.describe(origin, query)?;
        if columns.is_empty() {
            return Err(Error::new(format!("{origin} has no columns")));
        }
        let types = columns.iter().map(|column| column.native.as_str()).collect_vec();
        let as_text = types.iter().map(|&native| native == "VARCHAR").collect_vec();
        let (file, path) = scratch_file(cx.workspace())?;
        let transfer = self.copy(
            origin,
            &postgres::copy_out(query, &as_text),
            BufWriter::with_capacity(1 << 16, file),
        )?;
        let Transfer { bytes, longest, has_breaks } = transfer;
        let file = Delimited {
            path: &path,
            separator: b',',
            crlf: false,
            header: false,
            types: &types,
            longest,
            has_breaks,
            empty_is_null: false,
        };
        let mut staged = match bytes {
            0 => cx.tables.stage_empty(origin, columns.clone())?,
            _ => cx.tables.stage(origin, columns.clone(), &file.query())?,
        };
        // It goes away with the workspace in any case.
        let _ = std::fs::remove_file(&path);
        let is_numeric = |c: &ColumnSchema| {
            c.declared.as_ref().is_some_and(|(_, name)| name.starts_with("numeric"))
        };
        columns
            .iter()
            .positions(is_numeric)
            .try_for_each(|column| staged.narrow(column, true, cx.tables))?;
        Ok(staged)
    }

    /// The server sends one row in each message.
    fn copy(&self, origin: &str, statement: &str, mut file: impl Write) -> Result<Transfer> {
        let written = self.session.wait(origin, async {
            let mut rows = pin!(self.session.client.copy_out(statement).await?);
            let mut transfer = Transfer::default();
            while let Some(row) = rows.try_next().await? {
                transfer.bytes += row.len();
                transfer.longest = transfer.longest.max(row.len());
                transfer.has_breaks |=
                    memchr::memchr2(b'\n', b'\r', &row).is_some_and(|at| at + 1 < row.len());
                if let Err(error) = file.write_all(&row) {
                    return Ok(Err(error));
                }
            }
            Ok(file.flush().map(|()| transfer))
        })?;
        written.map_err(Error::of_temporary_file)
    }

    /// Refuses a call of a function that a read-only transaction would not hold back.
    fn check_calls(&self, origin: &str, query: &str) -> Result<()> {
        let refused = |what: &str| {
            Error::new(format!("{origin} {what}"))
                .hint("a binding can only read, and only the DATA sources")
        };
        let mut tokens = Tokenizer::new(&PostgreSqlDialect {}, query)
            .tokenize()
            .map_err(|error| refused(&error.to_string()))?;
        tokens.retain(|token| !matches!(token, Token::Whitespace(_)));
        if query.to_lowercase().contains("u&\"") {
            return Err(refused("spells a name with Unicode escapes"));
        }
        let called = tokens.iter().tuple_windows().filter_map(|pair| match pair {
            (Token::Word(word), Token::LParen) | (Token::Period, Token::Word(word)) => {
                Some(word.value.to_lowercase())
            }
            _ => None,
        });
        let called = called.collect_vec();
        let effects =
            self.session.wait(origin, self.session.client.query(postgres::EFFECTS, &[&called]))?;
        effects
            .first()
            .map_or(Ok(()), |row| Err(refused(&format!("calls `{}`", row.get::<_, &str>(0)))))
    }
}

impl Provider for Database {
    fn schema(&self, table: usize, _: &mut Context) -> Result<Option<TableSchema>> {
        let (table, session) = (self.table(table), &self.session);
        let origin = format!("{table} in {}", session.name);
        let columns = self.describe(&origin, &sources::select(&table, None))?;
        let key = session.wait(&origin, session.client.query(postgres::KEY, &[&table]))?;
        let key = columns
            .iter()
            .positions(|column| key.iter().any(|row| row.get::<_, &str>(0) == column.name));
        Ok(Some(TableSchema { key: key.collect(), columns, ..TableSchema::default() }))
    }

    fn fetch(
        &self,
        table: usize,
        origin: &str,
        wanted: &Wanted,
        cx: &mut Context,
    ) -> Result<Staged> {
        let table = self.table(table);
        let mut query = sources::select(&table, None);
        if let Some(only) = wanted.only {
            query = sources::select(&table, Some(&self.describe(origin, &query)?[only].name));
        }
        Ok(Staged { offset: wanted.only.unwrap_or(0), ..self.stage(origin, &query, cx)? })
    }

    fn remote(&self) -> Option<&dyn Remote> {
        Some(self)
    }
}

impl Remote for Database {
    fn engine(&self) -> Engine {
        Engine::Postgres
    }

    fn run(&self, origin: &str, query: &str, cx: &mut Context) -> Result<Staged> {
        self.check_calls(origin, query)?;
        self.stage(origin, query, cx)
    }
}
