//! What a run writes. Each output is checked as early as it can be, so that no search is wasted.

mod overwriting;

use std::path::{Path, PathBuf};

use super::asked::Asked;
use super::loaded::Loaded;
use crate::control::Control;
use crate::data::Target;
use crate::diagnostic::{Error, Result, Warning};
use crate::files::OutputFile;
use crate::ground::Store;
use crate::solution::{Dag, Kept};

/// A DuckDB client names a database after its file, and cannot tell it from a schema of that name.
const SCHEMAS: [&str; 4] = ["solution", "given", "element", "encoded"];

pub(super) struct Outputs {
    pub target: Option<Target>,
    keep: Option<PathBuf>,
    pub cnf: OpenedEarly,
    pub map: OpenedEarly,
}

/// A file that is opened before loading, so that the reader of a pipe sees its end if that fails.
pub(super) struct OpenedEarly {
    path: Option<PathBuf>,
    file: Option<OutputFile>,
}

impl Outputs {
    /// Checks all that can be told before the data are read.
    pub fn open(asked: &Asked, control: &Control, warnings: &mut Vec<Warning>) -> Result<Self> {
        let wanted = &asked.outputs;
        if wanted.target.is_some() && asked.models != 1 {
            let text = "only one solution can be written as tables";
            return Err(Error::usage(text).hint("leave the number of models at 1"));
        }
        overwriting::check(asked)?;
        warnings.extend(wanted.keep.as_deref().and_then(clash_with_schema));
        let open = |target| Target::open(target, wanted.replace, asked.sources.verbatim, control);
        Ok(Self {
            target: wanted.target.as_deref().map(open).transpose()?,
            keep: wanted.keep.clone(),
            cnf: OpenedEarly::new(wanted.cnf.as_deref(), control)?,
            map: OpenedEarly::new(wanted.map.as_deref(), control)?,
        })
    }

    /// Checks what depends on the data, before they are grounded.
    pub fn check(&self, asked: &Asked, loaded: &Loaded) -> Result<()> {
        overwriting::check_read(asked, loaded)?;
        if let Some(path) = &self.keep {
            Kept::check(path, &loaded.workspace)?;
        }
        let Loaded { specification, shown, .. } = loaded;
        self.target.iter().try_for_each(|target| target.check(shown, &specification.vocabulary))
    }

    /// Keeps the data and the grounding, if that was asked for. This comes before the search, so
    /// that the time limit covers it, and a run that finds nothing still leaves its workspace.
    pub fn keep<'a>(&self, loaded: &'a Loaded, store: &Store) -> Result<Option<Kept<'a>>> {
        let Some(path) = &self.keep else { return Ok(None) };
        let Loaded { specification, instance, workspace, .. } = loaded;
        let mut kept = Kept::new(path, create(path, workspace.control())?, workspace)?;
        kept.add_data(&specification.vocabulary, instance)?;
        let dag = Dag::read(store, &specification.vocabulary, workspace)?;
        kept.add_dag(store, &dag)?;
        kept.add_numbers(store, &dag)?;
        kept.add_steps(store, &dag)?;
        Ok(Some(kept))
    }
}

impl OpenedEarly {
    fn new(path: Option<&Path>, control: &Control) -> Result<Self> {
        let file = path.map(|path| create(path, control)).transpose()?;
        Ok(Self { path: path.map(Path::to_owned), file })
    }

    /// The file to write, if there is a path. After the first time it is opened again.
    pub fn take(&mut self, control: &Control) -> Result<Option<OutputFile>> {
        let again = || self.path.as_deref().map(|path| create(path, control));
        self.file.take().map(Ok).or_else(again).transpose()
    }
}

fn create(path: &Path, control: &Control) -> Result<OutputFile> {
    let output = OutputFile::create(path)?;
    output.temporary().inspect(|temporary| control.track(temporary));
    Ok(output)
}

fn clash_with_schema(path: &Path) -> Option<Warning> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let schema = name.split('.').next().filter(|stem| SCHEMAS.contains(stem))?;
    let clash = format!("other DuckDB clients will confuse this file with its schema `{schema}`");
    Some(Error::usage(clash).hint("give it another name").into_warning())
}
