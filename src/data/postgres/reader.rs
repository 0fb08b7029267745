//! A PostgreSQL database, read from one read-only snapshot. Rows travel by `COPY` into a temporary
//! file as they are, and DuckDB parses that.

use std::cell::RefCell;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::pin::pin;
use std::rc::Rc;

use futures_util::TryStreamExt;
use itertools::Itertools;
use sqlparser::dialect::{Dialect, PostgreSqlDialect};
use sqlparser::tokenizer::{Token, Tokenizer};

use super::columns::{self, PostgresColumn};
use super::connect::PostgresSession;
use super::{snapshot, statements};
use crate::catalogue::TableSchema;
use crate::data::connector::{ListedTable, Listing, Provider, Remote, WantedTable};
use crate::data::context::Context;
use crate::data::files::scratch_file;
use crate::data::places::about;
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::diagnostic::{Error, Result};
use crate::sql::files::{Delimited, NullCells};
use crate::sql::sources;

struct PostgresReader {
    session: PostgresSession,
    tables: Vec<ListedTable>,
    /// For each table, whether `LOCK` takes it.
    lockable: Vec<bool>,
    /// The tables to lock. It is taken with the snapshot.
    expected: RefCell<Option<Vec<usize>>>,
}

/// What passed in a `COPY`.
#[derive(Default)]
struct Transfer {
    bytes: usize,
    longest: usize,
    has_breaks: bool,
}

pub(super) fn list(url: &str, _: &Path, tables: Tables) -> Result<Listing> {
    let session = PostgresSession::connect(url, tables.workspace.control())?;
    let name = session.name.clone();
    let rows = session.wait(&name, async {
        session.client.batch_execute(statements::BEGIN).await?;
        session.client.query(statements::TABLES, &[]).await
    })?;
    let listed = rows.iter().map(|row| ListedTable {
        schema: row.get(0),
        name: row.get(1),
        visible: row.get(2),
    });
    let tables = listed.collect_vec();
    let expected = Some(Vec::new()).into();
    let lockable = rows.iter().map(|row| row.get(3)).collect();
    let database = PostgresReader { session, tables: tables.clone(), lockable, expected };
    Ok(Listing { name, provider: Rc::new(database), tables })
}

impl PostgresReader {
    fn table(&self, table: usize) -> String {
        sources::qualified(&[&self.tables[table].schema, &self.tables[table].name])
    }

    /// Locks the expected tables and takes the snapshot, unless that has been done.
    fn begin(&self) -> Result<()> {
        let Some(tables) = self.expected.take() else { return Ok(()) };
        let tables = tables.into_iter().sorted().dedup();
        let tables = tables.map(|table| (self.table(table), self.lockable[table]));
        snapshot::take(&self.session, &tables.collect_vec())
    }

    /// `offset` is the position that the query's first column has in its table.
    fn stage(&self, origin: &str, query: &str, offset: usize, cx: &mut Context) -> Result<Staged> {
        let columns = columns::of_query(&self.session, origin, query)?;
        if columns.is_empty() {
            return Err(about(origin, format!("{origin} has no columns")));
        }
        let types = columns.iter().map(PostgresColumn::arrives_as).collect_vec();
        let spellings = columns.iter().map(|column| column.spelling).collect_vec();
        let (file, path) = scratch_file(cx.workspace())?;
        let transfer = self.copy(
            origin,
            &statements::copy_out(query, &spellings),
            BufWriter::with_capacity(1 << 16, file),
        )?;
        snapshot::check(&self.session, origin)?;
        let Transfer { bytes, longest, has_breaks } = transfer;
        let file = Delimited {
            path: &path,
            separator: b',',
            crlf: false,
            header: false,
            types: &types,
            longest,
            has_breaks,
            nulls: NullCells::Marked,
        };
        let schemas = columns.iter().map(|column| column.schema.clone()).collect();
        let staged = match bytes {
            0 => Staged::empty(origin, schemas, cx.tables),
            _ => Staged::of_query(origin, schemas, &file.query(), cx.tables),
        };
        // It goes away with the workspace in any case.
        let _ = std::fs::remove_file(&path);
        let staged = Staged { offset, ..staged? };
        if bytes == 0 { Ok(staged) } else { columns::settle(staged, &columns, cx) }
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
            Error::query(format!("{origin} {what}"))
                .hint("a binding can only read, and only the DATA sources")
        };
        let mut tokens = Tokenizer::new(&PostgreSqlDialect {}, query)
            .tokenize()
            .map_err(|error| refused(&error.to_string()))?;
        tokens.retain(|token| !matches!(token, Token::Whitespace(_)));
        if query.to_lowercase().contains("u&\"") {
            return Err(refused("spells a name with Unicode escapes"));
        }
        let (mut called, mut fields) = (Vec::new(), Vec::new());
        for pair in tokens.iter().tuple_windows() {
            match pair {
                (Token::Word(word), Token::LParen) => called.push(word.value.to_lowercase()),
                (Token::Period, Token::Word(word)) => fields.push(word.value.to_lowercase()),
                _ => {}
            }
        }
        let session = &self.session;
        let effects =
            session.wait(origin, session.client.query(statements::EFFECTS, &[&called, &fields]))?;
        effects
            .first()
            .map_or(Ok(()), |row| Err(refused(&format!("calls `{}`", row.get::<_, &str>(0)))))
    }
}

impl Provider for PostgresReader {
    fn schema(&self, table: usize, _: &mut Context) -> Result<Option<TableSchema>> {
        let (ListedTable { schema, name, .. }, session) = (&self.tables[table], &self.session);
        let origin = format!("`{name}` in {}", session.name);
        let rows =
            session.wait(&origin, session.client.query(statements::COLUMNS, &[schema, name]))?;
        let columns = rows.iter().map(|row| (row.get(0), row.get(1), row.get(2)));
        let columns = columns::typed(session, &origin, columns)?;
        Ok(Some(TableSchema {
            key: rows.iter().positions(|row| row.get(3)).collect(),
            columns: columns.into_iter().map(|column| column.schema).collect(),
        }))
    }

    fn fetch(
        &self,
        table: usize,
        origin: &str,
        wanted: &WantedTable,
        cx: &mut Context,
    ) -> Result<Staged> {
        self.expect(table);
        self.begin()?;
        let mut only = None;
        if let Some(position) = wanted.only {
            let mut columns = self.schema(table, cx)?.into_iter().flat_map(|it| it.columns);
            only = columns.nth(position).map(|column| column.name);
        }
        let query = sources::select(&self.table(table), only.as_deref());
        self.stage(origin, &query, wanted.only.unwrap_or(0), cx)
    }

    fn expect(&self, table: usize) {
        self.expected.borrow_mut().iter_mut().for_each(|expected| expected.push(table));
    }

    fn remote(&self) -> Option<&dyn Remote> {
        Some(self)
    }
}

impl Remote for PostgresReader {
    fn dialect(&self) -> &'static dyn Dialect {
        &PostgreSqlDialect {}
    }

    fn run(&self, origin: &str, query: &str, cx: &mut Context) -> Result<Staged> {
        self.begin()?;
        self.check_calls(origin, query)?;
        self.stage(origin, query, 0, cx)
    }
}
