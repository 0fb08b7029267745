//! Where a fault in the data is. A message names the place in words, and a program gets the same
//! place from `Error::place`, so both are made here together.

use std::fmt;

use crate::diagnostic::{Error, Place, Span};

/// A row or a cell of the data.
pub(super) struct Site {
    words: String,
    place: Place,
}

impl Site {
    /// Rows and columns count from 1.
    pub fn new(words: String, origin: &str, row: Option<u64>, column: Option<u64>) -> Self {
        Self { words, place: Place::new(origin, row, column) }
    }

    /// A line of a text file: `edge.csv:3`.
    pub fn line(file: &str, line: usize) -> Self {
        Self::new(format!("{file}:{line}"), file, Some(line as u64), None)
    }

    /// A row of a table or a sheet, from 1.
    pub fn row(origin: &str, row: u64) -> Self {
        Self::new(format!("{origin}, row {row}"), origin, Some(row), None)
    }

    /// A value that a structure lists.
    pub fn listed(span: &Span) -> Self {
        Self { words: span.to_string(), place: span.place() }
    }

    /// The cell of this row in a column, which counts from 0.
    pub fn column(self, column: usize) -> Self {
        let (number, place) = (column as u64 + 1, &self.place);
        Self::new(format!("{self}, column {number}"), place.file(), place.line(), Some(number))
    }

    /// Adds the name of its column.
    pub fn headed(self, name: &str) -> Self {
        Self { words: format!("{self} (`{name}`)"), ..self }
    }

    pub fn column_number(&self) -> Option<u64> {
        self.place.column()
    }

    /// An error that starts with its name.
    pub fn error(&self, problem: impl fmt::Display) -> Error {
        self.mark(Error::data(format!("{self}: {problem}")))
    }

    /// Gives its place to an error that names it in words of its own.
    pub fn mark(&self, error: Error) -> Error {
        error.in_cell(self.place.clone())
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words)
    }
}

/// A fault in a file or a table as a whole. The text names it already.
pub(super) fn about(origin: &str, text: impl Into<String>) -> Error {
    in_source(origin, Error::data(text))
}

/// Gives an error the place of a file or a table as a whole.
pub(super) fn in_source(origin: &str, error: Error) -> Error {
    error.in_cell(Place::new(origin, None, None))
}

#[cfg(test)]
mod tests {
    use super::Site;

    #[test]
    fn the_words_and_the_place_name_one_cell() {
        let error = Site::line("edge.csv", 3).column(1).headed("to").error("`x` is odd");
        assert_eq!(error.message(), "edge.csv:3, column 2 (`to`): `x` is odd");
        let place = error.place().unwrap();
        assert_eq!((place.file(), place.line(), place.column()), ("edge.csv", Some(3), Some(2)));
    }
}
