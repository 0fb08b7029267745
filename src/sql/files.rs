//! Queries over files. Nothing about a text file is left for DuckDB to guess.

use std::path::Path;

use itertools::Itertools;

use super::text;

/// The layout of a text file that is known to be tidy.
pub(crate) struct Delimited<'a> {
    pub path: &'a Path,
    pub separator: u8,
    pub header: bool,
    pub types: &'a [&'a str],
    /// The most bytes in a row.
    pub longest: usize,
    /// A line break inside quotes makes it unsafe to start reading in the middle.
    pub has_breaks: bool,
}

impl Delimited<'_> {
    /// Its rows, in order, as `a0`, `a1`, ... An empty cell and an unquoted `\N` are NULL.
    pub fn query(&self) -> String {
        let columns = self.types.iter().enumerate().map(|(i, kind)| format!("a{i}: '{kind}'"));
        // Threads share a file by the buffer, so small buffers keep them all busy.
        let line = self.longest + 1024;
        format!(
            "SELECT * FROM read_csv({}, auto_detect = false, columns = {{{}}}, header = {}, \
             delim = {}, quote = '\"', escape = '\"', nullstr = ['', '\\N'], \
             allow_quoted_nulls = false, compression = 'none', hive_partitioning = false, \
             parallel = {}, max_line_size = {line}, buffer_size = {})",
            file(self.path),
            columns.format(", "),
            self.header,
            text(&char::from(self.separator).to_string()),
            !self.has_breaks,
            (line * 16).max(1 << 21),
        )
    }
}

/// A path as a pattern that matches that file alone, and that cannot be taken for a URL.
pub(super) fn file(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let escape = |c: char| if "*?[".contains(c) { format!("[{c}]") } else { c.to_string() };
    text(&path.to_string_lossy().chars().map(escape).collect::<String>())
}
