//! Why there is no solution, and why a structure is none.
//!
//! Both questions are answered above the grounder, by grounding altered specifications against the
//! same data. So the answers hold through every rewrite and encoding.

mod computed;
mod explain;
mod instances;
mod trial;
mod verify;

pub(crate) use explain::{Conflict, explain};
pub(crate) use verify::{Verdict, searched, verify};

use crate::diagnostic::Span;
use crate::logic::{Sentence, Value};

/// Some instances of one sentence. With no variables, it is the sentence as a whole.
pub(crate) struct Finding {
    pub span: Span,
    /// Its annotation, or the name of its assertion.
    pub name: Option<String>,
    pub variables: Vec<String>,
    /// The values of the variables, in order. There is at least one row.
    pub rows: Vec<Vec<Value>>,
    pub note: Option<String>,
}

impl Finding {
    fn whole(sentence: &Sentence) -> Self {
        Self { name: sentence.name.clone(), ..Self::at(&sentence.span) }
    }

    fn at(span: &Span) -> Self {
        Self {
            span: span.clone(),
            name: None,
            variables: Vec::new(),
            rows: vec![Vec::new()],
            note: None,
        }
    }

    fn noted(self, note: String) -> Self {
        Self { note: Some(note), ..self }
    }
}
