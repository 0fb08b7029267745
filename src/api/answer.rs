//! The extended relation of a formula: a row for each binding under which it is not false.

use serde::Serialize;

use super::excerpt;
use super::loaded::Loaded;
use super::nulls::Nulls;
use super::outputs::Outputs;
use crate::control::RunPhase;
use crate::diagnostic::{Error, Result, Warning};
use crate::logic::Value;
use crate::solution::{Dag, Extended};
use crate::solve::Status;

/// What is left of a formula once the data are put in. A missing row is false.
///
/// ```
/// use groundsel::{Problem, Value};
///
/// let rules = "vocabulary { type V := {a, b}  old, paint: V -> Bool } theory { }";
/// let answer = Problem::from_text(rules).set("old", "{b}").answer("old(x) & paint(x)")?;
/// assert_eq!(answer.columns, ["x", "formula"]);
/// assert_eq!(answer.rows, [["b", "paint(b)"].map(|text| Some(Value::Text(text.into())))]);
/// # Ok::<(), groundsel::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The free variables, and then `formula`.
    pub columns: Vec<String>,
    /// A value for each variable, and then the text of the ground formula. `None` is SQL's NULL.
    pub rows: Vec<Vec<Option<Value>>>,
    /// What was legal but probably not meant, from loading on.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

pub(super) fn answer(
    loaded: &Loaded,
    outputs: &Outputs,
    warnings: &mut Vec<Warning>,
) -> Result<Answer> {
    let control = loaded.workspace.control();
    control.enter(RunPhase::Grounding);
    let query = excerpt::of_query(loaded);
    let store = query.ground(loaded, warnings)?;
    let answer =
        store.answer.as_ref().ok_or_else(|| Error::internal("the formula has no answer"))?;
    if let Some(kept) = outputs.keep(loaded, &store)? {
        kept.finish(&Status::Unknown.to_string(), None)?;
    }
    control.enter(RunPhase::WritingAnswer);
    let relation = Extended::read(answer, &loaded.workspace)?;
    let dag = Dag::read(&store, &query.specification.vocabulary, &loaded.workspace)?;
    let columns = [&relation.variables[..], &["formula".to_owned()]].concat();
    let (nulls, mut rows) = (Nulls::among(&columns), Vec::new());
    for (values, formula) in relation.rows() {
        let row: Vec<_> = values.chain([Value::Text(dag.text(formula, control)?)]).collect();
        rows.push(nulls.restore(&row).map(|value| value.cloned()).collect());
    }
    Ok(Answer { columns, rows, warnings: warnings.clone() })
}
