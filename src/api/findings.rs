//! Instances of sentences that are false, or that cannot hold together.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;
use serde::ser::{SerializeStruct, Serializer};

use super::Citation;
use super::nulls::Nulls;
use crate::diagnostic::{Error, Span, Warning};
use crate::logic::{Sentence, Value};
use crate::solve::Status;

/// Some instances of one sentence.
#[derive(Clone, Debug)]
pub struct Finding {
    citation: Citation,
    /// No two are the same. `distinct` compares an `s` with an `s`, and the second is `s_2`.
    variables: Vec<String>,
    nulls: Nulls,
    /// The values of the variables, in order. There is at least one row.
    rows: Vec<Vec<Value>>,
    note: Option<String>,
}

/// One instance of a sentence: a value for each of its leading variables.
#[derive(Clone, Copy)]
pub struct Bindings<'a> {
    finding: &'a Finding,
    row: &'a [Value],
}

/// Instances of sentences that cannot all hold.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub(super) findings: Vec<Finding>,
    pub(super) doubt: Option<Error>,
}

/// Whether a solution obeys the rules, and if not, where it breaks them.
///
/// ```
/// use groundsel::Problem;
///
/// let rules = "vocabulary { type Day := {1..3}  on: Day -> Bool } theory { !d in Day: d > 1 => on(d). }";
/// let verdict = Problem::from_text(rules).set("on", "{1, 2}").verify()?;
/// assert!(!verdict.holds());
/// assert_eq!(verdict.violations()[0].instances().next().unwrap().to_string(), "d = 3");
/// # Ok::<(), groundsel::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Verdict {
    pub(super) violations: Vec<Finding>,
    pub(super) conflicts: Vec<Conflict>,
    pub(super) searched: Vec<String>,
    pub(super) warnings: Vec<Warning>,
}

impl Finding {
    pub(super) fn whole(sentence: &Sentence) -> Self {
        Self {
            citation: Citation::new(&sentence.span, sentence.name.as_deref()),
            ..Self::at(&sentence.span)
        }
    }

    pub(super) fn at(span: &Span) -> Self {
        let (citation, nulls) = (Citation::new(span, None), Nulls::among(&[]));
        Self { citation, variables: Vec::new(), nulls, rows: vec![Vec::new()], note: None }
    }

    pub(super) fn noted(self, note: String) -> Self {
        Self { note: Some(note), ..self }
    }

    pub(super) fn narrow_to(&mut self, variables: &[String], rows: Vec<Vec<Value>>) {
        debug_assert!(!rows.is_empty() && rows.iter().all(|row| row.len() == variables.len()));
        let mut names: Vec<String> = Vec::new();
        for own in variables {
            let numbered = (2..).map(|number| format!("{own}_{number}"));
            let mut candidates =
                [own.clone()].into_iter().chain(numbered.filter(|name| !variables.contains(name)));
            names.extend(candidates.find(|name| !names.contains(name)));
        }
        (self.variables, self.nulls, self.rows) = (names, Nulls::among(variables), rows);
    }

    /// The sentence.
    pub fn citation(&self) -> &Citation {
        &self.citation
    }

    /// What is wrong, where the sentence alone does not say it.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// Its instances. A sentence that counts as a whole has one, with no variables.
    pub fn instances(&self) -> impl ExactSizeIterator<Item = Bindings<'_>> {
        self.rows.iter().map(|row| Bindings { finding: self, row })
    }
}

impl<'a> Bindings<'a> {
    /// Each variable, and its value. `None` is SQL's NULL.
    pub fn iter(&self) -> impl Iterator<Item = (&'a str, Option<&'a Value>)> + use<'a> {
        let Self { finding, row } = *self;
        let shown = self.with_flags().enumerate();
        debug_assert_eq!(row.len(), finding.variables.len());
        shown.filter(|(at, _)| !finding.nulls.is_flag(*at)).map(|(_, pair)| pair)
    }

    fn with_flags(&self) -> impl Iterator<Item = (&'a str, Option<&'a Value>)> + use<'a> {
        self.finding.variables.iter().map(String::as_str).zip(self.finding.nulls.restore(self.row))
    }
}

impl Conflict {
    /// The sentences, each with its instances.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether it is proved that without any one instance, the others can hold.
    pub fn is_minimal(&self) -> bool {
        self.doubt.is_none()
    }

    /// What ended the narrowing, if it is not proved to be minimal.
    pub fn stopped(&self) -> Option<&Error> {
        self.doubt.as_ref()
    }
}

impl Verdict {
    /// Whether every sentence holds, for some value of the [searched](Self::searched) symbols.
    pub fn holds(&self) -> bool {
        self.violations.is_empty() && self.conflicts.is_empty()
    }

    /// The sentences that are false, each with the values that break it.
    pub fn violations(&self) -> &[Finding] {
        &self.violations
    }

    /// The sentences that no value of the searched symbols makes true together.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }

    /// The violations, and then the findings of the conflicts.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> + Clone {
        self.violations.iter().chain(self.conflicts.iter().flat_map(Conflict::findings))
    }

    /// The symbols that had neither data nor a definition, and so were searched for.
    pub fn searched(&self) -> &[String] {
        &self.searched
    }

    /// What was legal but probably not meant, from loading on.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// `x = 1, y = NULL`.
impl fmt::Display for Bindings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = self.iter().format_with(", ", |(name, value), write| match value {
            Some(value) => write(&format_args!("{name} = {value}")),
            None => write(&format_args!("{name} = NULL")),
        });
        pairs.fmt(f)
    }
}

impl fmt::Debug for Bindings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// A map from variables to values. A column `c` that may be NULL also has the key `c IS NOT NULL`.
impl Serialize for Bindings<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.with_flags())
    }
}

/// The instances of some findings, as one array.
struct Flattened<I>(I);

#[derive(Serialize)]
struct CitedInstance<'a> {
    #[serde(flatten)]
    citation: &'a Citation,
    bindings: Bindings<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'a str>,
}

impl<'a, I: Iterator<Item = &'a Finding> + Clone> Serialize for Flattened<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone().flat_map(|finding| {
            let (citation, note) = (finding.citation(), finding.note());
            finding.instances().map(move |bindings| CitedInstance { citation, bindings, note })
        }))
    }
}

/// An object for each instance, with the fields of its [`Citation`], `bindings`, and any `note`.
impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Flattened(std::iter::once(self)).serialize(serializer)
    }
}

/// An object with `conflict`, which lists the instances, and `minimal`.
impl Serialize for Conflict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Conflict", 2)?;
        fields.serialize_field("conflict", &Flattened(self.findings.iter()))?;
        fields.serialize_field("minimal", &self.is_minimal())?;
        fields.end()
    }
}

/// What `groundsel verify --format json` prints.
impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let status = if self.holds() { Status::Satisfiable } else { Status::Unsatisfiable };
        let mut fields = serializer.serialize_struct("Verdict", 3)?;
        fields.serialize_field("status", &status)?;
        fields.serialize_field("searched", &self.searched)?;
        fields.serialize_field("violations", &Flattened(self.findings()))?;
        fields.end()
    }
}
