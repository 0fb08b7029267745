//! One error type for every stage. It prints itself, with the source lines that it points at.

use std::fmt;

use codespan_reporting::diagnostic::{Diagnostic, Label, Severity};
use codespan_reporting::files::SimpleFiles;
use codespan_reporting::term;

use super::Span;
use super::line_ends::with_line_feeds;

/// The result of anything that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a run ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Bad input, or a failure of a file, a database or a solver.
    Failure,
    /// The time limit came.
    TimeLimit,
    /// The run was interrupted.
    Interrupted,
    /// The reader of an output went away.
    ClosedPipe,
}

/// What went wrong, where, and what to do about it.
#[derive(Clone)]
pub struct Error(Box<Message>);

/// Something that is legal, but probably not what was meant.
#[derive(Clone)]
pub struct Warning(Box<Message>);

#[derive(Clone)]
struct Message {
    kind: ErrorKind,
    text: String,
    labels: Vec<(Span, String)>,
    hints: Vec<String>,
}

impl Error {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Failure, text)
    }

    pub(crate) fn of_temporary_file(error: std::io::Error) -> Self {
        Self::new(format!("cannot write a temporary file: {error}"))
            .hint("set TMPDIR to a folder with more room")
    }

    pub(crate) fn of_kind(kind: ErrorKind, text: impl Into<String>) -> Self {
        Self(Box::new(Message { kind, text: text.into(), labels: Vec::new(), hints: Vec::new() }))
    }

    /// Points at a place. The first place is the primary one. The label may be empty.
    pub(crate) fn at(mut self, span: &Span, label: impl Into<String>) -> Self {
        self.0.labels.push((span.clone(), label.into()));
        self
    }

    /// Points at a place, unless the error has one already or is no failure.
    pub(crate) fn or_at(self, span: &Span, label: &str) -> Self {
        if self.0.labels.is_empty() && self.kind() == ErrorKind::Failure {
            self.at(span, label)
        } else {
            self
        }
    }

    /// Adds a remedy, or a note.
    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hints.push(hint.into());
        self
    }

    /// Says something else, with the same places and hints.
    pub(crate) fn saying(mut self, text: String) -> Self {
        self.0.text = text;
        self
    }

    pub(crate) fn into_warning(self) -> Warning {
        Warning(self.0)
    }

    /// Why the run ended.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, without its places and hints.
    pub fn message(&self) -> &str {
        &self.0.text
    }
}

impl Message {
    fn render(&self, severity: Severity, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut files = SimpleFiles::new();
        let mut known: Vec<&Span> = Vec::new();
        let mut diagnostic = Diagnostic::new(severity).with_message(&self.text);
        for (position, (span, text)) in self.labels.iter().enumerate() {
            let same = |other: &&Span| std::sync::Arc::ptr_eq(&other.source, &span.source);
            let file = known.iter().position(same).unwrap_or_else(|| {
                known.push(span);
                files.add(span.file(), with_line_feeds(&span.source.text))
            });
            let label = if position == 0 { Label::primary } else { Label::secondary };
            diagnostic.labels.push(label(file, span.range.clone()).with_message(text));
        }
        diagnostic.notes.clone_from(&self.hints);
        let text = term::emit_into_string(&term::Config::default(), &files, &diagnostic);
        f.write_str(text.as_deref().unwrap_or(&self.text).trim_end())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.render(Severity::Error, f)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.render(Severity::Warning, f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
