//! All that a program has asked for, as plain data that the stages read.

use std::path::{Path, PathBuf};

use super::{Limits, Specification};
use crate::data;
use crate::solve::Solver;

/// What the data are loaded for. It decides which tables are read, and which may be missing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// To ground and to search.
    #[default]
    Search,
    /// To check the rules and see their plan. If no source is attached, data may be missing.
    Check,
    /// To verify a solution, whose tables are among the data.
    Verify,
    /// To answer this formula in FO(·), whose variables may be free.
    Answer(String),
}

#[derive(Clone, Debug)]
pub(super) enum Rules {
    File(PathBuf),
    Text(String),
    Read(Specification),
}

#[derive(Clone, Debug)]
pub(super) struct Asked {
    pub rules: Rules,
    pub sources: data::Request,
    /// Each is `NAME=VALUE`, which is parsed as one text so that an error can point into it.
    pub sets: Vec<String>,
    pub theories: Vec<String>,
    pub structures: Vec<String>,
    pub find: Vec<String>,
    /// Each term, and whether it is to be maximized.
    pub objectives: Vec<(String, bool)>,
    pub models: usize,
    pub solver: Solver,
    pub explain: bool,
    pub mappable: bool,
    pub disabled: Vec<String>,
    pub lowering: Option<u64>,
    pub limits: Limits,
    pub outputs: Wanted,
}

/// What a run is to write.
#[derive(Clone, Debug, Default)]
pub(super) struct Wanted {
    /// A path or a URL for the solution's tables.
    pub target: Option<String>,
    pub replace: bool,
    pub keep: Option<PathBuf>,
    pub proof: Option<PathBuf>,
    pub cnf: Option<PathBuf>,
    pub map: Option<PathBuf>,
}

impl Asked {
    pub fn new(rules: Rules) -> Self {
        Self {
            rules,
            sources: data::Request::default(),
            sets: Vec::new(),
            theories: Vec::new(),
            structures: Vec::new(),
            find: Vec::new(),
            objectives: Vec::new(),
            models: 1,
            solver: Solver::default(),
            explain: false,
            mappable: true,
            disabled: Vec::new(),
            lowering: None,
            limits: Limits::default(),
            outputs: Wanted::default(),
        }
    }

    /// The same, without the outputs that a purpose does not write.
    pub fn for_purpose(&self, purpose: &Purpose) -> Self {
        let outputs = match purpose {
            Purpose::Search => self.outputs.clone(),
            Purpose::Answer(_) => Wanted { keep: self.outputs.keep.clone(), ..Wanted::default() },
            Purpose::Check | Purpose::Verify => Wanted::default(),
        };
        Self { outputs, ..self.clone() }
    }

    /// Whether any source of tables is attached.
    pub fn has_data(&self) -> bool {
        !self.sources.data.is_empty() || !self.sources.tables.is_empty()
    }

    /// The file that holds the specification.
    pub fn rules_file(&self) -> Option<&Path> {
        match &self.rules {
            Rules::File(path) => Some(path),
            Rules::Text(_) => None,
            Rules::Read(specification) => specification.path.as_deref(),
        }
    }
}
