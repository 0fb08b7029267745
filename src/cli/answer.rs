//! `groundsel answer`: a row for each binding under which the formula is not false.

use clap::Args;

use super::arguments::{Input, Keep};
use super::grid::ValueRows;
use super::invocation::{Exit, Invocation};
use crate::{Purpose, Result};

#[derive(Args)]
#[command(
    after_help = "Example:\n  groundsel answer colouring.idp data --formula 'edge(x, y) & colour(x) = colour(y)'"
)]
pub(super) struct AnswerCommand {
    /// A formula in FO(·), whose variables may be free
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    formula: String,
    #[command(flatten)]
    keep: Keep,
    #[command(flatten)]
    input: Input,
}

impl AnswerCommand {
    pub fn execute(&self, run: &Invocation) -> Result<Exit> {
        let problem = self.keep.add_to(run.problem(&self.input));
        let answer = run.load(&problem, Purpose::Answer(self.formula.clone()))?.answer()?;
        run.warn_of_rest(&answer.warnings);
        let rows = ValueRows { columns: answer.columns, rows: answer.rows };
        run.console.print(|out| run.style().write(&rows, out))?;
        Ok(Exit::Done)
    }
}
