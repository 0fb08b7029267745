//! From DATA arguments and structures to encoded tables.

mod decode;

use std::sync::Arc;

pub(crate) use decode::read_text;

use crate::catalogue::Instance;
use crate::diagnostic::{Error, Result, Source, Warning};
use crate::logic::{Specification, SymbolId};
use crate::workspace::Workspace;

/// The data that the user named, and how to read them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// Paths, URLs and `NAME=FILE`.
    pub data: Vec<String>,
    /// `NAME=QUERY`.
    pub binds: Vec<String>,
    /// Whether the first row of each text file is a header. With `None` it is detected.
    pub header: Option<bool>,
    pub encoding: Option<String>,
    /// Keep the apostrophe before text that a spreadsheet would run.
    pub verbatim: bool,
}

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
}

pub(crate) struct Sources {
    texts: Vec<Arc<Source>>,
}

impl Sources {
    pub fn open(request: &Request, _: &Workspace, warnings: &mut Vec<Warning>) -> Result<Self> {
        let read = |path: &String| read_text(path.as_ref(), request.encoding.as_deref(), warnings);
        Ok(Self { texts: request.data.iter().map(read).collect::<Result<_>>()? })
    }

    pub fn texts(&self) -> Vec<Arc<Source>> {
        self.texts.clone()
    }
}

pub(crate) fn load(
    _: &Specification,
    _: Sources,
    _: &Options,
    _: &Workspace,
    _: &mut Vec<Warning>,
) -> Result<Loaded> {
    Err(Error::new("instances cannot be loaded yet"))
}
