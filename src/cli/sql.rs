//! `groundsel sql`. The workspace is opened read-only, and each statement's rows are printed.

use std::io;
use std::path::PathBuf;

use clap::Args;
use duckdb::arrow::array::{Array, RecordBatch};
use duckdb::arrow::datatypes::DataType;
use duckdb::arrow::error::ArrowError;
use duckdb::arrow::util::display::{ArrayFormatter, FormatOptions};
use sqlparser::dialect::DuckDbDialect;
use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::{Location, Token, Tokenizer};

use super::arguments::Format;
use super::grid::Grid;
use super::{Exit, Run};
use crate::diagnostic::{Error, Result, sql_with_line_feeds};
use crate::engine::Workspace;
use crate::sql::keep;
use crate::table::Cell;

#[derive(Args)]
#[command(
    after_help = "Example:\n  groundsel sql work.duckdb 'SELECT line, row_count, answer FROM step'"
)]
pub(super) struct Sql {
    /// A file that --keep wrote
    workspace: PathBuf,
    /// Statements in DuckDB's SQL [default: standard input]
    query: Option<String>,
}

/// The rows of a statement, as DuckDB spells their values.
struct Printed {
    columns: Vec<String>,
    rows: Vec<Vec<Option<Field>>>,
}

struct Field {
    text: String,
    /// It is a number or a truth value in JSON.
    bare: bool,
}

impl Sql {
    pub fn execute(&self, run: &Run) -> Result<Exit> {
        let workspace = Workspace::open(&run.common.limits(), run.control.clone())?;
        crate::solution::attach(&workspace, &self.workspace)?;
        workspace.execute(keep::USE)?;
        let script = match &self.query {
            Some(query) => query.clone(),
            None => io::read_to_string(io::stdin())
                .map_err(|error| Error::io(format!("cannot read standard input: {error}")))?,
        };
        run.control.enter("querying");
        let mut gap = "";
        for statement in statements(&sql_with_line_feeds(&script)) {
            let Some(printed) = Printed::of(statement, &workspace)? else { continue };
            run.console.print(|out| {
                out.write_all(gap.as_bytes())?;
                run.style().write(&printed, out)
            })?;
            gap = if run.style().format == Format::Json { "" } else { "\n" };
        }
        Ok(Exit::Done)
    }
}

/// Splits at the semicolons outside quotes and comments. What cannot be split is left to DuckDB.
fn statements(script: &str) -> Vec<&str> {
    let Ok(tokens) = Tokenizer::new(&DuckDbDialect, script).tokenize_with_location() else {
        return vec![script];
    };
    let mut place = Location { line: 1, column: 1 };
    let mut places = script.char_indices().map(|(offset, c)| {
        let here = place;
        place = match c {
            '\n' => Location { line: here.line + 1, column: 1 },
            _ => Location { column: here.column + 1, ..here },
        };
        (here, offset)
    });
    let (mut statements, mut start) = (Vec::new(), 0);
    for tokens in tokens.split_inclusive(|each| each.token == Token::SemiColon) {
        let semicolon = tokens.last().filter(|last| last.token == Token::SemiColon);
        let found = semicolon.and_then(|last| places.find(|&(here, _)| here == last.span.start));
        let end = found.map_or(script.len(), |(_, offset)| offset + 1);
        if tokens.iter().any(|each| !matches!(each.token, Token::Whitespace(_) | Token::SemiColon))
        {
            statements.push(&script[start..end]);
        }
        start = end;
    }
    statements
}

impl Printed {
    /// Nothing for a statement that is no query.
    fn of(sql: &str, workspace: &Workspace) -> Result<Option<Self>> {
        let failure = |error| {
            workspace.control().check().err().unwrap_or_else(|| Error::io(format!("{error}")))
        };
        let mut statement = workspace.connection().prepare(sql).map_err(failure)?;
        let mut rows = Vec::new();
        for batch in statement.stream_arrow([]).map_err(failure)? {
            workspace.control().check()?;
            append(&batch.map_err(failure)?, &mut rows).map_err(|error| {
                Error::io(format!("cannot print a column: {error}")).hint("cast it to VARCHAR")
            })?;
        }
        let columns = statement.column_names();
        let silent = (columns == ["Success"] || columns == ["Count"]) && !is_query(sql);
        Ok((!silent).then_some(Self { columns, rows }))
    }
}

fn is_query(sql: &str) -> bool {
    let tokens = Tokenizer::new(&DuckDbDialect, sql).tokenize().unwrap_or_default();
    match tokens.iter().find(|token| !matches!(token, Token::Whitespace(_))) {
        Some(Token::Word(word)) => {
            matches!(word.keyword, Keyword::SELECT | Keyword::FROM | Keyword::WITH)
        }
        _ => true,
    }
}

fn append(batch: &RecordBatch, rows: &mut Vec<Vec<Option<Field>>>) -> Result<(), ArrowError> {
    let first = rows.len();
    rows.resize_with(first + batch.num_rows(), Vec::new);
    let options = FormatOptions::new().with_null("NULL");
    for column in batch.columns() {
        let (formatter, nulls) =
            (ArrayFormatter::try_new(column, &options)?, column.logical_nulls());
        let bare = column.data_type().is_numeric() || *column.data_type() == DataType::Boolean;
        for (position, row) in rows[first..].iter_mut().enumerate() {
            let text = formatter.value(position).try_to_string()?;
            let field = Field { bare: bare && !text.ends_with("inf") && text != "NaN", text };
            row.push(nulls.as_ref().is_none_or(|nulls| nulls.is_valid(position)).then_some(field));
        }
    }
    Ok(())
}

impl Grid for Printed {
    fn heading(&self) -> &[String] {
        &self.columns
    }

    fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = Option<Cell<'_>>>> {
        self.rows.iter().map(|row| row.iter().map(|field| field.as_ref().map(Field::cell)))
    }
}

impl Field {
    fn cell(&self) -> Cell<'_> {
        if self.bare { Cell::Bare(&self.text) } else { Cell::Text(&self.text) }
    }
}

#[cfg(test)]
mod tests {
    use super::statements;

    #[test]
    fn only_a_semicolon_outside_quotes_and_comments_ends_a_statement() {
        let script = "SELECT 'é;' AS \"a;\"; -- b;\n;SELECT 2\n;\n";
        assert_eq!(statements(script), ["SELECT 'é;' AS \"a;\";", "SELECT 2\n;"]);
    }
}
