//! From DATA arguments and structures to encoded tables.
//!
//! Tables are checked and encoded in SQL, and values listed in a structure are checked and encoded
//! in Rust. Both ways give a value the same code, and both trace a fault to its place.

mod decode;
mod domain;
mod encode;
mod fetch;
mod listed;
mod loader;
mod matching;
mod mentions;
mod queried;
mod request;
mod source;
mod spelling;
mod staged;
mod summary;
mod symbols;
mod tables;
mod target;
mod types;
mod typing;
mod unique;

pub(crate) use decode::{read_text, without_secret};
pub(crate) use queried::Queried;
pub(crate) use request::{ArrowTable, Request};
pub(crate) use source::{Sources, Workbook, database_in, duckdb_failure, postgres, sqlite};
pub(crate) use spelling::guarded;
pub(crate) use target::Target;

use self::loader::Loader;
use self::matching::Matches;
use crate::catalogue::{ColumnSchema, Instance};
use crate::diagnostic::{Result, Warning};
use crate::engine::Workspace;
use crate::logic::{Specification, SymbolId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// They take no table.
    pub find: Vec<SymbolId>,
    /// A type, or a symbol that must be given, is empty if it has no data.
    pub allow_missing: bool,
    /// For `verify`: a symbol that the specification says to find takes its table too.
    pub verifying: bool,
}

pub(crate) struct Loaded {
    pub instance: Instance,
    /// Lines that say what was given, from where, and what is searched for.
    pub summary: Vec<String>,
    /// For each type, the column that its elements came from, where that is one database type.
    pub provenance: Vec<Option<ColumnSchema>>,
}

/// Loads what the specification needs, and releases the sources.
pub(crate) fn load(
    specification: &Specification,
    sources: Sources,
    options: &Options,
    workspace: &Workspace,
    warnings: &mut Vec<Warning>,
) -> Result<Loaded> {
    let matches = Matches::find(specification, &sources, options)?;
    let unused = matches.check_unused(specification, &sources, options, warnings)?;
    let cx = sources.context(workspace, warnings);
    let mut loader = Loader::new(specification, &sources, options, cx);
    let instance = loader.run(&matches)?;
    Ok(Loaded {
        summary: summary::lines(&loader, &instance, &unused),
        instance,
        provenance: loader.provenance,
    })
}
