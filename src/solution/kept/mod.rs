//! `--keep`. The workspace is built in the temporary folder, and then takes its name in one step.
//! It holds values and ground formulas, and nothing about where the data came from: no password.

mod file;
mod nodes;
mod numbers;
mod views;

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::{io, mem};

use duckdb::{Appender, Connection};

pub(crate) use self::file::attach;
use super::Solution;
use crate::catalogue::TableName;
use crate::control::RunPhase;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::engine::Workspace;
use crate::files::OutputFile;
use crate::sql::keep;

/// A workspace on its way to a file.
pub(crate) struct Kept<'a> {
    workspace: &'a Workspace,
    inside: Connection,
    target: PathBuf,
    output: OutputFile,
    draft: Draft<'a>,
    /// The dictionaries that have been copied.
    dictionaries: HashSet<TableName>,
}

/// The file while it is being built. However the work ends, the next can start afresh.
struct Draft<'a> {
    workspace: &'a Workspace,
    path: PathBuf,
}

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        // A process that is ending removes the whole folder, and must not wait for a checkpoint.
        if !self.workspace.control().is_supervised() {
            // It may be detached already, or not be there at all.
            let _ = self.workspace.control().regardless(|| self.workspace.execute(keep::DETACH));
            let _ = fs::remove_file(&self.path);
        }
    }
}

impl<'a> Kept<'a> {
    /// Fails unless the path is free, or holds a workspace that this version could have written.
    pub fn check(target: &Path, workspace: &Workspace) -> Result<()> {
        if !fs::metadata(target).is_ok_and(|found| found.is_file() && found.len() > 0) {
            return Ok(());
        }
        attach(workspace, target).map_err(|error| match error.kind() {
            ErrorKind::Failure => error.hint("`--keep` leaves it as it is; name another file"),
            _ => error,
        })?;
        workspace.execute(keep::DETACH)
    }

    pub fn new(target: &Path, output: OutputFile, workspace: &'a Workspace) -> Result<Self> {
        workspace.control().enter(RunPhase::Keeping);
        let number = workspace.step_numbers().fetch_add(1, Ordering::Relaxed);
        let draft =
            Draft { workspace, path: workspace.scratch().join(format!("kept-{number}.duckdb")) };
        let inside = file::create(workspace, &draft.path)?;
        Ok(Self {
            workspace,
            inside,
            target: target.into(),
            output,
            draft,
            dictionaries: HashSet::new(),
        })
    }

    pub fn finish(mut self, status: &str, solution: Option<&Solution>) -> Result<()> {
        let workspace = self.workspace;
        workspace.control().enter(RunPhase::Keeping);
        solution.map_or(Ok(()), |solution| self.add_solution(solution))?;
        workspace.execute(&keep::record_run(env!("CARGO_PKG_VERSION"), status))?;
        mem::drop(self.inside);
        workspace.execute(keep::CLOSE)?;
        (File::open(&self.draft.path).and_then(|mut file| io::copy(&mut file, &mut self.output)))
            .map_err(|error| self.output.failure(&error))?;
        Self::check(&self.target, workspace)?;
        // DuckDB would replay the log of an earlier workspace into this one.
        let mut log = self.target.into_os_string();
        log.push(".wal");
        if self.output.temporary().is_some() && Path::new(&log).is_file() {
            fs::remove_file(log).map_err(|error| self.output.failure(&error))?;
        }
        self.output.commit()
    }

    fn appender(&self, schema: &str, table: &str) -> Result<Appending<'_>> {
        let appender = self.inside.appender_to_catalog_and_db(table, keep::DATABASE, schema);
        Ok(Appending {
            appender: appender.map_err(|error| self.failure(&error))?,
            workspace: self.workspace,
        })
    }

    fn failure(&self, error: &duckdb::Error) -> Error {
        self.workspace.failure(error)
    }
}

/// Rows on their way into a table.
struct Appending<'a> {
    appender: Appender<'a>,
    workspace: &'a Workspace,
}

impl Appending<'_> {
    fn add(&mut self, row: impl duckdb::AppenderParams) -> Result<()> {
        self.workspace.control().check()?;
        self.appender.append_row(row).map_err(|error| self.workspace.failure(&error))
    }

    fn finish(mut self) -> Result<()> {
        self.appender.flush().map_err(|error| self.workspace.failure(&error))
    }
}
