//! Text to logic, type-checked.

use std::sync::Arc;

use crate::diagnostic::{Error, Result, Source, Warning};
use crate::logic::Specification;

/// All the text that states one problem.
pub(crate) struct Texts {
    pub spec: Arc<Source>,
    /// Further theories, structures and MXG instances.
    pub more: Vec<Arc<Source>>,
    /// Each is `NAME=VALUE`.
    pub sets: Vec<String>,
    /// Each term, and whether it is to be maximized.
    pub objectives: Vec<(String, bool)>,
    /// A formula whose variables may be free.
    pub query: Option<String>,
    /// The theory blocks to use. With none named, all are used.
    pub theories: Vec<String>,
    /// The structure blocks to use. With none named, all are used.
    pub structures: Vec<String>,
}

impl Texts {
    /// A specification by itself.
    pub fn new(spec: Arc<Source>) -> Self {
        Self {
            spec,
            more: Vec::new(),
            sets: Vec::new(),
            objectives: Vec::new(),
            query: None,
            theories: Vec::new(),
            structures: Vec::new(),
        }
    }
}

pub(crate) fn read(texts: &Texts, _warnings: &mut Vec<Warning>) -> Result<Specification> {
    Err(Error::new(format!("cannot read {} yet", texts.spec.name)))
}
