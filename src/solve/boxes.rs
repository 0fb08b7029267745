//! Searches in growing boxes, where some number has no range.
//!
//! A solution in a box is a solution. What a box lacks may lie outside it, so nothing is claimed
//! until a second search has ruled that out. That search is of the *relaxed* scope around the box,
//! in which every solution shows. If nothing better shows outside the box, there is none.
//!
//! A larger box can be far harder than the first, so the later searches have a limit on their effort.
//! If that ends one, or the last box settles nothing either, the outcome says what was searched.

use std::sync::Arc;

use super::backend::Solver;
use super::outcome::{SolveOutcome, SolveProgress};
use super::status::Status;
use super::task::{SearchGoal, SearchTask};
use crate::diagnostic::{ErrorCode, Result};
use crate::model::{CostLimit, Literal, Model, NumberAnalysis, NumberScope};
use crate::passes::Cutoff;

/// A later search may meet this many conflicts, and so many more for each that the first met.
const PATIENCE: Cutoff<(u64, u64)> =
    Cutoff { name: "patience", usual: (200_000, 8), low: (1000, 1) };

struct BoxSearch<'a> {
    /// The conflicts that the next search may meet.
    patience: Option<u64>,
    /// The objective of the last solution that was reported.
    reported: Vec<i64>,
    model: &'a Model<'a>,
    analysis: &'a NumberAnalysis<'a>,
    backend: &'a Solver,
    task: &'a SearchTask,
    progress: &'a mut dyn FnMut(SolveProgress),
}

/// What the boxes so far have shown.
struct BoxResults {
    /// The outcome with the best solution, or else the last one.
    best: SolveOutcome,
    /// The box that it is from.
    home: i128,
    /// The largest box that is known to have nothing better.
    searched: Option<i128>,
    /// Nothing outside it is better either.
    is_settled: bool,
    /// Nothing outside it is even as good.
    is_closed: bool,
}

pub(super) fn search(
    model: &Model,
    analysis: &NumberAnalysis,
    backend: &Solver,
    task: &SearchTask,
    progress: &mut dyn FnMut(SolveProgress),
) -> Result<SolveOutcome> {
    let mut search = BoxSearch {
        patience: task.patience,
        reported: Vec::new(),
        model,
        analysis,
        backend,
        task,
        progress,
    };
    match &task.goal {
        _ if !analysis.has_open() => search.as_asked(analysis.within(0)),
        SearchGoal::Solutions { .. } => search.solutions(),
        SearchGoal::Conflict(assumptions) => search.conflict(assumptions),
    }
}

impl BoxSearch<'_> {
    fn solutions(&mut self) -> Result<SolveOutcome> {
        let home = self.analysis.first_box();
        let best = self.ask(self.backend, SearchGoal::ONE_SOLUTION, self.analysis.within(home))?;
        let (least, for_each) = self.task.passes.cutoff(PATIENCE);
        self.patience.get_or_insert(least + for_each * best.effort);
        let mut shown =
            BoxResults { best, home, searched: None, is_settled: false, is_closed: false };
        match self.grow(&mut shown) {
            Err(error) if self.task.control.check().is_err() => shown.best.stopped = Some(error),
            // A larger box may be too hard, or its products too large to encode.
            Err(error) if !matches!(error.code(), ErrorCode::Overflow | ErrorCode::Solver) => {
                return Err(error);
            }
            _ => {}
        }
        let BoxResults { mut best, mut home, searched, is_settled, is_closed } = shown;
        self.report(&best);
        let (is_solved, wants_more) =
            (!best.solutions.is_empty(), !self.task.goal.is_one_solution());
        if best.stopped.is_none() && is_solved && wants_more {
            let reach = searched.filter(|_| is_closed).unwrap_or(home);
            (best, home) = self.list(best, reach, is_closed)?;
        } else if is_settled && !is_solved && self.task.proof.is_some() {
            best = self.as_asked(self.analysis.within(self.analysis.first_box()))?;
        }
        let is_cut_short = best.complete && is_solved && !is_closed;
        let doubted = if is_cut_short { Some(home) } else { searched.filter(|_| !is_settled) };
        best.cnf.boxed = doubted.and_then(|reach| self.analysis.describe(reach));
        best.complete &= is_settled && !is_cut_short;
        best.status = match (is_solved, is_settled) {
            (true, true) if !self.model.objectives.is_empty() => Status::Optimal,
            (true, _) => Status::Satisfiable,
            (false, true) => Status::Unsatisfiable,
            (false, false) => Status::Unknown,
        };
        Ok(best)
    }

    fn grow(&mut self, shown: &mut BoxResults) -> Result<()> {
        for reach in self.analysis.boxes() {
            if reach != shown.home && !shown.is_settled {
                let scope = NumberScope {
                    limit: self.limit(&shown.best, false),
                    ..self.analysis.within(reach)
                };
                let mut found = self.ask(self.backend, SearchGoal::ONE_SOLUTION, scope)?;
                let stopped = found.stopped.take();
                if !found.solutions.is_empty() {
                    (shown.best, shown.home) = (found, reach);
                }
                stopped.map_or(Ok(()), Err)?;
            }
            let is_solved = !shown.best.solutions.is_empty();
            shown.is_settled |= is_solved && self.model.objectives.is_empty();
            if shown.best.stopped.is_some() {
                return Ok(());
            }
            shown.searched = Some(reach);
            shown.is_settled = shown.is_settled
                || !is_solved && self.analysis.first_box_decides
                || !self.may_lie_outside(reach, self.limit(&shown.best, false))?;
            let is_all = !is_solved || self.task.goal.is_one_solution();
            shown.is_closed = shown.is_settled
                && (is_all || !self.may_lie_outside(reach, self.limit(&shown.best, true))?);
            tracing::debug!(%reach, is_solved, shown.is_settled, shown.is_closed, "searched a box");
            if shown.is_closed {
                break;
            }
        }
        Ok(())
    }

    /// Lists the solutions that are as good as the best, and says in which box. If a number of them
    /// is wanted and there may be more outside, the box grows until it has that many.
    fn list(
        &mut self,
        best: SolveOutcome,
        home: i128,
        is_closed: bool,
    ) -> Result<(SolveOutcome, i128)> {
        let (analysis, goal, limit) = (self.analysis, &self.task.goal, self.limit(&best, true));
        let scope = |reach: i128| NumberScope { limit: limit.clone(), ..analysis.within(reach) };
        let wanted = match *goal {
            SearchGoal::Solutions { wanted: wanted @ 1.., .. } if !is_closed => wanted,
            _ => {
                let all = self.as_asked(scope(home))?;
                let is_lost = all.status == Status::Unknown;
                return Ok((
                    if is_lost { SolveOutcome { stopped: all.stopped, ..best } } else { all },
                    home,
                ));
            }
        };
        // It counts as the whole of its box until a list replaces it.
        let mut listed = (SolveOutcome { complete: true, ..best }, home);
        for reach in analysis.boxes().filter(|&reach| reach >= home) {
            let mut found = match self.ask(self.backend, goal.clone(), scope(reach)) {
                Err(error) if error.code() == ErrorCode::Overflow => break,
                found => found?,
            };
            let stopped = found.stopped.take();
            if found.objective == listed.0.objective
                && found.solutions.len() >= listed.0.solutions.len()
            {
                listed =
                    (SolveOutcome { complete: found.solutions.len() < wanted, ..found }, reach);
            }
            if stopped.is_some() || !listed.0.complete {
                listed.0.stopped = stopped.filter(|_| self.task.control.check().is_err());
                break;
            }
        }
        self.report(&listed.0);
        Ok(listed)
    }

    /// A search may have reported a solution that it then lost, or that was not taken.
    fn report(&mut self, best: &SolveOutcome) {
        if self.reported != best.objective {
            self.reported.clone_from(&best.objective);
            (self.progress)(SolveProgress::Improved(&best.objective));
        }
    }

    /// The conflict of a box is minimal, since the solutions that show this are real ones. It is a
    /// conflict if it is one in the relaxed scope too.
    fn conflict(&mut self, assumptions: &[Literal]) -> Result<SolveOutcome> {
        let (goal, reach) = (SearchGoal::Conflict(assumptions.to_vec()), self.analysis.first_box());
        let found = self.ask(self.backend, goal, self.analysis.within(reach))?;
        if self.analysis.first_box_decides || found.status != Status::Unsatisfiable {
            return Ok(found);
        }
        let goal = SearchGoal::Conflict(found.conflict.clone().unwrap_or_default());
        let mut relaxed = self.ask(&Solver::Cadical, goal, self.analysis.around(reach, false))?;
        if relaxed.status == Status::Unsatisfiable {
            return Ok(found);
        }
        relaxed.cnf.boxed = self.analysis.describe(reach);
        Ok(relaxed)
    }

    fn may_lie_outside(&mut self, reach: i128, limit: Option<CostLimit>) -> Result<bool> {
        let scope = NumberScope { limit, ..self.analysis.around(reach, true) };
        let outcome = self.ask(&Solver::Cadical, SearchGoal::ONE_SOLUTION, scope)?;
        outcome.stopped.map_or(Ok(outcome.status != Status::Unsatisfiable), Err)
    }

    fn limit(&self, best: &SolveOutcome, or_equal: bool) -> Option<CostLimit> {
        let costs = self.model.objectives.iter().zip(&best.objective);
        let costs =
            costs.map(|(it, &value)| if it.negated { -i128::from(value) } else { value.into() });
        (!best.objective.is_empty()).then(|| CostLimit { costs: costs.collect(), or_equal })
    }

    fn as_asked(&mut self, scope: NumberScope) -> Result<SolveOutcome> {
        let task = SearchTask { scope: Arc::new(scope), ..self.task.clone() };
        self.backend.solve(self.model, &task, self.progress)
    }

    /// A search whose solutions stay in its outcome, since they may not be the last word.
    fn ask(
        &mut self,
        backend: &Solver,
        goal: SearchGoal,
        scope: NumberScope,
    ) -> Result<SolveOutcome> {
        let task = SearchTask {
            scope: Arc::new(scope),
            goal,
            patience: self.patience,
            proof: None,
            ..self.task.clone()
        };
        backend.solve(self.model, &task, &mut |news| {
            if let SolveProgress::Improved(objective) = news {
                self.reported = objective.to_vec();
            }
            if !matches!(news, SolveProgress::Listed(_)) {
                (self.progress)(news);
            }
        })
    }
}
