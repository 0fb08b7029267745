//! Querying a workspace that an earlier run kept.

use std::fmt;
use std::path::Path;

use duckdb::arrow::array::RecordBatch;
use sqlparser::dialect::DuckDbDialect;
use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::{Location, Token, Tokenizer};

use super::Limits;
use super::stack::{Deep, with_large_stack};
use crate::control::RunPhase;
use crate::diagnostic::{Error, Result, sql_with_line_feeds};
use crate::engine::Workspace;
use crate::solution;
use crate::sql::keep;

/// A file that [`Problem::keep`](crate::Problem::keep) wrote, opened read-only.
///
/// ```
/// use groundsel::{KeptWorkspace, Limits, Problem};
///
/// let folder = tempfile::tempdir().unwrap();
/// let file = folder.path().join("work.duckdb");
/// Problem::from_text("vocabulary { p, q: () -> Bool } theory { p() | q(). }").keep(&file).solve()?;
///
/// let mut atoms = 0;
/// KeptWorkspace::open(&file, &Limits::default())?.query("FROM atom", |batches| {
///     atoms += batches.iter().map(|batch| batch.num_rows()).sum::<usize>();
///     Ok(())
/// })?;
/// assert_eq!(atoms, 2);
/// # Ok::<(), groundsel::Error>(())
/// ```
pub struct KeptWorkspace(Deep<Workspace>);

impl KeptWorkspace {
    /// Fails for any other file, and for a format of a later release.
    pub fn open(path: impl AsRef<Path>, limits: &Limits) -> Result<Self> {
        let (path, control) = (path.as_ref(), limits.start());
        with_large_stack(|| {
            let workspace = Workspace::open(&limits.resources, control)?;
            solution::attach(&workspace, path)?;
            workspace.execute(keep::USE)?;
            Ok(Self(Deep::new(workspace)))
        })
    }

    /// Runs statements in DuckDB's SQL, and hands over the rows of each query in turn.
    /// Those are at least one batch, so that a query with no rows still has its columns.
    pub fn query(
        &self,
        script: &str,
        mut each: impl FnMut(Vec<RecordBatch>) -> Result<()>,
    ) -> Result<()> {
        statements(&sql_with_line_feeds(script)).into_iter().try_for_each(|statement| {
            self.0.with(|workspace| rows(statement, workspace))?.map_or(Ok(()), &mut each)
        })
    }
}

/// Nothing for a statement that is no query.
fn rows(sql: &str, workspace: &Workspace) -> Result<Option<Vec<RecordBatch>>> {
    let control = workspace.control();
    control.enter(RunPhase::Querying);
    // The statement is the user's own, so DuckDB's words about it stand.
    let failure = |error: duckdb::Error| {
        let reworded = || Error::new(workspace.failure(&error).code(), error.to_string());
        control.check().err().unwrap_or_else(reworded)
    };
    let mut statement = workspace.connection().prepare(sql).map_err(failure)?;
    let mut batches = Vec::new();
    for batch in statement.stream_arrow([]).map_err(failure)? {
        control.check()?;
        batches.push(batch.map_err(failure)?);
    }
    if batches.is_empty() {
        batches.push(RecordBatch::new_empty(statement.schema()));
    }
    let columns = statement.column_names();
    let silent = (columns == ["Success"] || columns == ["Count"]) && !is_query(sql);
    Ok((!silent).then_some(batches))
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

fn is_query(sql: &str) -> bool {
    let tokens = Tokenizer::new(&DuckDbDialect, sql).tokenize().unwrap_or_default();
    match tokens.iter().find(|token| !matches!(token, Token::Whitespace(_))) {
        Some(Token::Word(word)) => {
            matches!(word.keyword, Keyword::SELECT | Keyword::FROM | Keyword::WITH)
        }
        _ => true,
    }
}

impl fmt::Debug for KeptWorkspace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeptWorkspace").finish_non_exhaustive()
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
