//! What the front ends read.

use std::sync::Arc;

use crate::diagnostic::Source;
use crate::logic::{TypeId, Value};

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
    /// Those of `Specification::unquantified` that the data turned out to hold.
    pub held: Vec<(TypeId, Value)>,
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
            held: Vec::new(),
        }
    }
}
