//! A span holds on to its text, so it can be shown by any stage without a table of files.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::Place;
use super::line_ends::{lone_returns, sql_with_line_feeds};

/// A text that the user wrote: a file, or the argument of an option.
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// After each line feed, which is how `sqlparser` counts.
    line_starts: Vec<usize>,
    lone_returns: Vec<usize>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        let name: String = name.into();
        match name.rsplit_once('.') {
            Some((_, extension)) if extension.eq_ignore_ascii_case("sql") => {
                Self::sql(name, &text.into())
            }
            _ => Self::verbatim(name, text.into()),
        }
    }

    /// A text that is SQL, whatever its name.
    pub fn sql(name: impl Into<String>, text: &str) -> Arc<Self> {
        Self::verbatim(name.into(), sql_with_line_feeds(text).into_owned())
    }

    fn verbatim(name: String, text: String) -> Arc<Self> {
        let breaks = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        let lone_returns = lone_returns(&text).collect();
        Arc::new(Self { name, text, line_starts, lone_returns })
    }

    /// The byte at a line and a character, both from 1. Line 0 is the end of the text.
    pub fn offset(&self, line: u64, character: u64) -> usize {
        let start = (line as usize).checked_sub(1).and_then(|above| self.line_starts.get(above));
        let Some(&start) = start else { return self.text.len() };
        let mut rest = self.text[start..].char_indices();
        rest.nth((character as usize).saturating_sub(1))
            .map_or(self.text.len(), |(at, _)| start + at)
    }
}

/// A range of bytes in a source.
#[derive(Clone)]
pub(crate) struct Span {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

impl Span {
    pub fn new(source: &Arc<Source>, range: Range<usize>) -> Self {
        Self { source: Arc::clone(source), range }
    }

    /// From the start of this span to the end of `last`, in the same source.
    pub fn to(&self, last: &Span) -> Span {
        Span::new(&self.source, self.range.start..last.range.end.max(self.range.end))
    }

    pub fn contains(&self, other: &Span) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
            && self.range.start <= other.range.start
            && other.range.end <= self.range.end
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    pub fn file(&self) -> &str {
        &self.source.name
    }

    /// The line where it starts, from 1.
    pub fn line(&self) -> usize {
        self.source.line_starts.partition_point(|&start| start <= self.range.start)
            + self.source.lone_returns.partition_point(|&at| at < self.range.start)
    }

    /// Where it starts.
    pub fn place(&self) -> Place {
        let before = &self.source.text[..self.range.start];
        let column = before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count() + 1;
        Place::new(self.file(), Some(self.line() as u64), Some(column as u64))
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file(), self.line())
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
