//! A place in a user's file, in a form that outlives the file's text.

use std::fmt;

use serde::Serialize;

/// Where something stands in a specification, an option or a table.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub struct Place {
    file: String,
    line: Option<u64>,
    column: Option<u64>,
}

impl Place {
    pub(crate) fn new(file: impl Into<String>, line: Option<u64>, column: Option<u64>) -> Self {
        Self { file: file.into(), line, column }
    }

    /// The file as it was named, or else the option, sheet or database table.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line of a text or the row of a table, from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The character in the line of a specification, or the column of a table, from 1.
    pub fn column(&self) -> Option<u64> {
        self.column
    }
}

/// `file:line`.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}
