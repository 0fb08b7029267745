//! Settles, by a solver's abilities, what the CNF leaves to it and who writes the proof.
//!
//! A proof must refute the CNF that stands alone, which is the one that a checker is given. So a
//! search on any other CNF, or by a solver that cannot prove, is followed by a second one.

use super::cnf::LeftToSolver;
use super::interface::Launcher;
use super::solvers;
use super::supervise::search;
use crate::diagnostic::{Error, Result};
use crate::files::OutputFile;
use crate::model::Model;
use crate::passes::Pass;
use crate::solve::outcome::{SolveOutcome, SolveProgress};
use crate::solve::status::Status;
use crate::solve::task::{SearchGoal, SearchTask};

pub(in crate::solve) fn solve(
    solver: &Launcher,
    model: &Model,
    task: &SearchTask,
    progress: &mut dyn FnMut(SolveProgress),
) -> Result<SolveOutcome> {
    let left = LeftToSolver {
        unfounded_sets: task.passes.has(Pass::UnfoundedSets)
            && solver.abilities.finds_unfounded_sets
            && !model.recursions.is_empty(),
        objectives: !model.objectives.is_empty() && !task.scope.is_relaxed(),
    };
    tracing::debug!(solver = solver.name, unfounded_sets = left.unfounded_sets, "searching");
    let Some(path) = &task.proof else { return search(solver, model, task, left, None, progress) };

    let file = OutputFile::create(path)?;
    file.temporary().inspect(|temporary| task.control.track(temporary));
    // Telling the values of numbers apart takes clauses of its own.
    let is_plain = task.goal.is_one_solution() || model.integers.is_empty();
    let at_once = solver.abilities.proves && left == LeftToSolver::default() && is_plain;
    let outcome = search(solver, model, task, left, at_once.then_some(&file), progress)?;
    if outcome.status != Status::Unsatisfiable {
        return Ok(outcome);
    }
    if !at_once {
        let (prover, alone) = (solvers::prover(), LeftToSolver::default());
        let name = prover.name;
        tracing::debug!(solver = name, "searching again, to refute the CNF that stands alone");
        let task = SearchTask { goal: SearchGoal::ONE_SOLUTION, ..task.clone() };
        let again = search(&prover, model, &task, alone, Some(&file), progress)?;
        if again.status != Status::Unsatisfiable {
            let wrong =
                || Error::solver(format!("the solver found no solution, but {name} finds one"));
            return Err(again.stopped.unwrap_or_else(wrong));
        }
    }
    file.commit().map(|()| outcome)
}
