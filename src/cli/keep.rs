//! `--keep`. The grounding is kept before the search, so the time limit covers that work, and a
//! run that finds nothing still leaves its workspace.

use std::path::PathBuf;

use clap::Args;

use super::Run;
use crate::api::Loaded;
use crate::diagnostic::{Error, Result};
use crate::ground::Store;
use crate::solution::{Dag, Kept};

/// A DuckDB client names a database after its file, and cannot tell it from a schema of that name.
const SCHEMAS: [&str; 4] = ["solution", "given", "element", "encoded"];

#[derive(Args)]
pub(super) struct Keep {
    /// Keep the workspace, a plain DuckDB file
    #[arg(long, value_name = "FILE")]
    pub keep: Option<PathBuf>,
}

impl Keep {
    /// Refuses a path that cannot be used, before any long work.
    pub fn check(&self, loaded: &Loaded, run: &Run) -> Result<()> {
        let Some(path) = &self.keep else { return Ok(()) };
        Kept::check(path, &loaded.workspace)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if let Some(schema) = name.split('.').next().filter(|stem| SCHEMAS.contains(stem)) {
            let clash =
                format!("other DuckDB clients will confuse this file with its schema `{schema}`");
            run.console.warn(&Error::usage(clash).hint("give it another name").into_warning());
        }
        Ok(())
    }

    pub fn begin<'a>(
        &self,
        loaded: &'a Loaded,
        store: &Store,
        run: &Run,
    ) -> Result<Option<Kept<'a>>> {
        let Some(path) = &self.keep else { return Ok(None) };
        let mut kept = Kept::new(path, run.create(path)?, &loaded.workspace)?;
        kept.add_data(&loaded.specification.vocabulary, &loaded.instance)?;
        let dag = Dag::read(store, &loaded.specification.vocabulary, &loaded.workspace)?;
        kept.add_dag(store, &dag)?;
        kept.add_steps(store, &dag)?;
        Ok(Some(kept))
    }
}
