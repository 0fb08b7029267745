//! The first stage: the text of the rules.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::stack::with_large_stack;
use crate::diagnostic::{Result, Source, Warning};
use crate::{data, syntax};

/// Rules in FO(·), MXG or SQL, which have been read and are known to parse. One specification can
/// serve many problems. Names and types are checked when a problem is loaded, since data decide some.
///
/// ```
/// use groundsel::{ErrorCode, Problem, Specification, Status};
///
/// let rules = "vocabulary { type Seat  taken: Seat -> Bool } theory { #{s in Seat: taken(s)} = 3. }";
/// let specification = Specification::from_text("seats.idp", rules)?;
/// for (seats, status) in [("{1..3}", Status::Satisfiable), ("{1..2}", Status::Unsatisfiable)] {
///     assert_eq!(Problem::new(&specification).set("Seat", seats).solve()?.status(), status);
/// }
///
/// let error = Specification::from_text("slip.idp", "theory {\n  p( }").unwrap_err();
/// assert_eq!(error.code(), ErrorCode::Syntax);
/// assert_eq!(error.place().unwrap().to_string(), "slip.idp:2");
/// # Ok::<(), groundsel::Error>(())
/// ```
#[derive(Clone)]
pub struct Specification {
    pub(super) source: Arc<Source>,
    pub(super) path: Option<PathBuf>,
    /// About the file's encoding.
    pub(super) warnings: Vec<Warning>,
}

impl Specification {
    /// Reads a file. Its content decides its language.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let (path, mut warnings) = (path.as_ref(), Vec::new());
        let source = data::read_text(path, None, &mut warnings)?;
        Self { source, path: Some(path.to_owned()), warnings }.parsed()
    }

    /// Takes a text. Messages call it by `name`.
    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Result<Self> {
        Self { source: Source::new(name, text), path: None, warnings: Vec::new() }.parsed()
    }

    /// The name of its file or text.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    fn parsed(self) -> Result<Self> {
        with_large_stack(|| syntax::check_syntax(&self.source)).map(|()| self)
    }
}

impl fmt::Debug for Specification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Specification").field(&self.name()).finish()
    }
}
