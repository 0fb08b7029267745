//! A grounding is never changed, so it can be searched and written out any number of times.

use std::fmt;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use super::search::Search;
use super::{Grounded, Outcome, Solver, with_large_stack};
use crate::diagnostic::{Error, Result, Warning};

/// A problem that has been loaded and grounded. Its sources are released.
pub struct Grounding {
    pub(super) grounded: Mutex<Grounded>,
    pub(super) solver: Solver,
    pub(super) warnings: Vec<Warning>,
}

impl Grounding {
    /// Searches, with the problem's solver.
    pub fn solve(&self) -> Result<Outcome> {
        self.solve_with(&self.solver)
    }

    /// Searches, with another solver.
    pub fn solve_with(&self, solver: &Solver) -> Result<Outcome> {
        let (mut solutions, mut warnings) = (Vec::new(), self.warnings.clone());
        match self.with(|grounded| grounded.search(solver, None, &mut solutions)) {
            Ok(search @ Search { status, complete, .. }) => {
                warnings.extend(search.given_up());
                Ok(Outcome { status, complete, solutions, warnings })
            }
            Err(error) => Outcome::cut_short(error, warnings),
        }
    }

    /// Writes DIMACS CNF. Its models are the solutions, when read through the variable map.
    pub fn write_dimacs(&self, mut out: impl Write) -> Result<()> {
        let (mut file, _) = self.with(Grounded::dimacs_file)?;
        let failure = |error| Error::io(format!("cannot write the CNF: {error}"));
        io::copy(&mut file, &mut out).map(drop).map_err(failure)
    }

    /// Writes the variable map: a CSV of `variable,symbol,arguments`, for every searched symbol.
    /// An atom with no row is false.
    pub fn write_map(&self, out: impl Write) -> Result<()> {
        let failure = |error| Error::io(format!("cannot write the variable map: {error}"));
        self.with(Grounded::mapped)?.write_map(out).map_err(failure)
    }

    fn with<T: Send>(&self, work: impl FnOnce(&Grounded) -> Result<T> + Send) -> Result<T> {
        with_large_stack(|| work(&self.grounded.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

impl fmt::Debug for Grounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grounding").finish_non_exhaustive()
    }
}
