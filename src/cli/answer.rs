//! `groundsel answer`: a row for each binding under which the formula is not false.

use clap::Args;

use super::arguments::Input;
use super::grid::Rows;
use super::keep::Keep;
use super::nulls::Nulls;
use super::outputs::Outputs;
use super::report::status_word;
use super::{Exit, Run};
use crate::api::Status;
use crate::diagnostic::{Error, Result};
use crate::logic::Value;
use crate::solution::{Dag, Extended};

#[derive(Args)]
#[command(
    after_help = "Example:\n  groundsel answer colouring.idp data --formula 'edge(x, y) & colour(x) = colour(y)'"
)]
pub(super) struct Answer {
    /// A formula in FO(·), whose variables may be free
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    formula: String,
    #[command(flatten)]
    keep: Keep,
    #[command(flatten)]
    input: Input,
}

impl Answer {
    pub fn execute(&self, run: &Run) -> Result<Exit> {
        let mut problem = self.input.problem(&run.common);
        problem.query = Some(self.formula.clone());
        let outputs = Outputs::check(&[self.keep.keep.as_deref()], None, &problem)?;
        let loaded = run.load_for(&problem, &outputs, &self.keep)?;
        run.control.enter("grounding");
        let query = loaded.query();
        let store = run.warned(|found| query.ground(&loaded, found))?;
        let answer =
            (store.answer.as_ref()).ok_or_else(|| Error::internal("the formula has no answer"))?;
        if let Some(kept) = self.keep.begin(&loaded, &store, run)? {
            kept.finish(status_word(Status::Unknown), None)?;
        }
        run.control.enter("writing the answer");
        let relation = Extended::read(answer, &loaded.workspace)?;
        let dag = Dag::read(&store, &query.specification.vocabulary, &loaded.workspace)?;
        let mut rows = Rows::new(relation.variables.iter().map(String::as_str).chain(["formula"]));
        let nulls = Nulls::among(&rows.columns);
        for (values, formula) in relation.rows() {
            let row: Vec<_> =
                values.chain([Value::Text(dag.text(formula, &run.control)?)]).collect();
            rows.rows.push(nulls.restore(&row).map(|value| value.cloned()).collect());
        }
        run.console.print(|out| run.style().write(&rows, out))?;
        Ok(Exit::Done)
    }
}
