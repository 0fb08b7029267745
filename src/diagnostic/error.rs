//! One error type for every stage. It prints itself, with the source lines that it points at.

use std::fmt;

use codespan_reporting::diagnostic::{Diagnostic, Label, Severity};
use codespan_reporting::files::SimpleFiles;
use codespan_reporting::term;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::line_ends::with_line_feeds;
use super::{Cause, ErrorCode, ErrorKind, Place, Span};

/// The result of anything that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, where, and what to do about it.
#[derive(Clone)]
pub struct Error(Box<Message>);

/// Something that is legal, but probably not what was meant.
#[derive(Clone)]
pub struct Warning(Box<Message>);

#[derive(Clone)]
struct Message {
    code: ErrorCode,
    cause: Option<Cause>,
    text: String,
    /// How much of the text is left without a database's excerpt of the statement that failed.
    reason: usize,
    labels: Vec<(Span, String)>,
    /// A place in the data. The text names it already, so it is not printed.
    cell: Option<Place>,
    hints: Vec<String>,
    /// Those of the run that an error ended.
    warnings: Vec<Warning>,
}

impl Error {
    /// An error of a program that is built on the library, to be shown as the library's are.
    /// A listener ends a search with one.
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        let (text, labels, hints): (String, _, _) = (message.into(), Vec::new(), Vec::new());
        let reason = text.len();
        Self(Box::new(Message {
            code,
            cause: None,
            text,
            reason,
            labels,
            cell: None,
            hints,
            warnings: Vec::new(),
        }))
    }

    pub(crate) fn usage(text: impl Into<String>) -> Self {
        Self::new(ErrorCode::Usage, text)
    }

    pub(crate) fn syntax(text: impl Into<String>) -> Self {
        Self::new(ErrorCode::Syntax, text)
    }

    pub(crate) fn specification(text: impl Into<String>) -> Self {
        Self::new(ErrorCode::Specification, text)
    }

    pub(crate) fn data(text: impl Into<String>) -> Self {
        Self::new(ErrorCode::Data, text)
    }

    pub(crate) fn io(text: impl Into<String>) -> Self {
        Self::new(ErrorCode::Io, text)
    }

    pub(crate) fn database(text: impl Into<String>) -> Self {
        Self::new(ErrorCode::Database, text)
    }

    pub(crate) fn query(text: impl Into<String>) -> Self {
        Self::new(ErrorCode::Query, text)
    }

    pub(crate) fn overflow(text: impl Into<String>) -> Self {
        Self::new(ErrorCode::Overflow, text)
    }

    pub(crate) fn too_large(text: impl Into<String>) -> Self {
        Self::new(ErrorCode::TooLarge, text)
    }

    pub(crate) fn solver(text: impl Into<String>) -> Self {
        Self::new(ErrorCode::Solver, text)
    }

    /// A broken invariant. No fallback catches it.
    pub(crate) fn internal(text: impl fmt::Display) -> Self {
        Self::new(ErrorCode::Internal, format!("internal error: {text}"))
    }

    /// `detail` is what the part that ran out has said, if anything.
    pub(crate) fn out_of_memory(text: impl Into<String>, detail: Option<&str>) -> Self {
        detail.into_iter().fold(Self::new(ErrorCode::Memory, text), Self::hint).hint(
            "`groundsel check` shows each sentence's guards; `--memory-limit` gives more room",
        )
    }

    pub(crate) fn of_temporary_file(error: std::io::Error) -> Self {
        Self::io(format!("cannot write a temporary file: {error}"))
            .hint("set TMPDIR to a folder with more room")
    }

    /// Records the place in the data that its text names.
    pub(crate) fn in_cell(mut self, place: Place) -> Self {
        self.0.cell = Some(place);
        self
    }

    pub(crate) fn caused_by(mut self, cause: Option<Cause>) -> Self {
        self.0.cause = cause;
        self
    }

    pub(crate) fn is_caused_by(&self, cause: &Cause) -> bool {
        self.0.cause.as_ref() == Some(cause)
    }

    /// Adds a database's excerpt of the statement that failed.
    pub(crate) fn with_excerpt(mut self, excerpt: &str) -> Self {
        self.0.text.push_str(excerpt);
        self
    }

    /// Drops that excerpt, for SQL that the user did not write.
    pub(crate) fn without_excerpt(mut self) -> Self {
        self.0.text.truncate(self.0.reason);
        self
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
    #[must_use]
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hints.push(hint.into());
        self
    }

    /// Says something else, with the same places and hints.
    pub(crate) fn saying(mut self, text: String) -> Self {
        (self.0.reason, self.0.text) = (text.len(), text);
        self
    }

    pub(crate) fn after(mut self, warnings: &[Warning]) -> Self {
        self.0.warnings = warnings.to_vec();
        self
    }

    /// The warnings that the run gave before it failed. One of them often names the cause.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    pub(crate) fn into_warning(self) -> Warning {
        Warning(self.0)
    }

    /// Why the run ended.
    pub fn kind(&self) -> ErrorKind {
        self.0.code.kind()
    }

    /// What kind of thing went wrong.
    pub fn code(&self) -> ErrorCode {
        self.0.code
    }

    /// What went wrong, without its places and hints.
    pub fn message(&self) -> &str {
        &self.0.text
    }

    /// The place in the rules or in the data that it points at.
    pub fn place(&self) -> Option<Place> {
        self.0.place()
    }

    /// Its remedies and notes.
    pub fn hints(&self) -> &[String] {
        &self.0.hints
    }
}

impl Warning {
    /// What it is about.
    pub fn code(&self) -> ErrorCode {
        self.0.code
    }

    /// What is doubtful, without its places and hints.
    pub fn message(&self) -> &str {
        &self.0.text
    }

    /// The place in the rules or in the data that it points at.
    pub fn place(&self) -> Option<Place> {
        self.0.place()
    }

    /// Its remedies and notes.
    pub fn hints(&self) -> &[String] {
        &self.0.hints
    }
}

impl Message {
    fn place(&self) -> Option<Place> {
        self.cell.clone().or_else(|| self.labels.first().map(|(span, _)| span.place()))
    }

    fn serialize<S: Serializer>(&self, name: &'static str, to: S) -> Result<S::Ok, S::Error> {
        let mut fields = to.serialize_struct(name, 4)?;
        fields.serialize_field("code", &self.code)?;
        fields.serialize_field("message", &self.text)?;
        fields.serialize_field("place", &self.place())?;
        fields.serialize_field("hints", &self.hints)?;
        fields.end()
    }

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

/// An object with `code`, `message`, `place` and `hints`.
impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize("Error", serializer)
    }
}

/// An object with `code`, `message`, `place` and `hints`.
impl Serialize for Warning {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize("Warning", serializer)
    }
}

impl std::error::Error for Error {}
