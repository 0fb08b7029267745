//! How a result names the sentence that it is about.

use std::fmt;

use itertools::Itertools;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::diagnostic::{Place, Span};

/// A sentence, an assertion, a declaration or an objective, as the user wrote it.
#[derive(Clone, Debug)]
pub struct Citation {
    span: Span,
    name: Option<String>,
}

impl Citation {
    pub(super) fn new(span: &Span, name: Option<&str>) -> Self {
        Self { span: span.clone(), name: name.map(str::to_owned) }
    }

    /// Where it starts.
    pub fn place(&self) -> Place {
        self.span.place()
    }

    /// Its `[annotation]`, or the name of its assertion.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its text.
    pub fn text(&self) -> &str {
        self.span.text()
    }

    pub(super) fn position(&self) -> (&str, usize) {
        (self.span.file(), self.span.range.start)
    }
}

/// `file:line: text`, on one line.
impl fmt::Display for Citation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.span, self.text().split_whitespace().format(" "))
    }
}

/// An object with `file`, `line`, any `name`, and `sentence`.
impl Serialize for Citation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("file", self.span.file())?;
        map.serialize_entry("line", &self.span.line())?;
        self.name.iter().try_for_each(|name| map.serialize_entry("name", name))?;
        map.serialize_entry("sentence", self.text())?;
        map.end()
    }
}
