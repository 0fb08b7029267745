//! A grounding is never changed, so it can be searched and written out any number of times.

use std::fmt;
use std::io::{self, Write};
use std::sync::OnceLock;

use super::grounded::Grounded;
use super::stack::Deep;
use super::{Export, Listener, Outcome, search};
use crate::diagnostic::{Error, Result, Warning};
use crate::solve::Solver;

/// A problem that has been loaded and grounded. Its sources are released.
///
/// ```
/// use groundsel::{Problem, Solver};
///
/// let rules = "vocabulary { p, q: () -> Bool } theory { p() | q(). }";
/// let grounding = Problem::from_text(rules).models(0).ground()?;
/// assert_eq!(grounding.solve_with(&Solver::Varisat)?.solutions().len(), 3);
///
/// let mut cnf = Vec::new();
/// grounding.write_dimacs(&mut cnf)?;
/// assert!(String::from_utf8_lossy(&cnf).contains("p cnf 3 2"));
/// # Ok::<(), groundsel::Error>(())
/// ```
pub struct Grounding {
    pub(super) grounded: Deep<Grounded>,
    pub(super) solver: Solver,
    pub(super) warnings: Vec<Warning>,
    /// The same, and then the warning about the CNF, if it has one.
    pub(super) with_cnf: OnceLock<Vec<Warning>>,
}

impl Grounding {
    /// What was legal but probably not meant, from loading on. Once a CNF or its map has been
    /// written, the last one says so if a number has no range and the CNF holds only some values.
    pub fn warnings(&self) -> &[Warning] {
        self.with_cnf.get().unwrap_or(&self.warnings)
    }

    /// Searches, with the problem's solver.
    pub fn solve(&self) -> Result<Outcome> {
        self.solve_with(&self.solver)
    }

    /// Searches, with another solver.
    pub fn solve_with(&self, solver: &Solver) -> Result<Outcome> {
        search::collect(|listener| self.search_with(solver, listener))
    }

    /// Searches, and hands the solutions to a listener as they are found.
    /// A time limit that comes before the search has begun is an error.
    pub fn search(&self, listener: &mut dyn Listener) -> Result<Outcome> {
        self.search_with(&self.solver, listener)
    }

    /// Writes the problem's [CNF file](crate::Problem::cnf_file), [map](crate::Problem::map_file)
    /// and [workspace](crate::Problem::keep). With no CNF file, the clauses are only counted.
    pub fn export(&self) -> Result<Export> {
        self.with(Grounded::export)
    }

    /// Writes DIMACS CNF. Its models are the solutions, when read through the variable map.
    pub fn write_dimacs(&self, mut out: impl Write) -> Result<()> {
        let mut file = self.with(|grounded| grounded.dimacs_file())?;
        let failure = |error| Error::io(format!("cannot write the CNF: {error}"));
        io::copy(&mut file, &mut out).map(drop).map_err(failure)
    }

    /// Writes the variable map: a CSV of `variable,symbol,arguments`, for every searched symbol.
    /// An atom with no row is false. A symbol with more than 20 million rows is shown by digits.
    pub fn write_map(&self, out: impl Write) -> Result<()> {
        let failure = |error| Error::io(format!("cannot write the variable map: {error}"));
        let (decoder, numbered) = self.with(|grounded| grounded.map())?;
        decoder.write_map(&numbered, out).map_err(failure)
    }

    fn search_with(&self, solver: &Solver, listener: &mut dyn Listener) -> Result<Outcome> {
        self.with(|grounded| search::search(grounded, solver, listener, &self.warnings))
    }

    fn with<T: Send>(&self, work: impl FnOnce(&mut Grounded) -> Result<T> + Send) -> Result<T> {
        let done = self.grounded.with(|grounded| {
            grounded.loaded.workspace.control().resume();
            let done = work(grounded);
            if let Some(warning) = grounded.cnf_warning.get() {
                self.with_cnf
                    .get_or_init(|| self.warnings.iter().chain([warning]).cloned().collect());
            }
            done
        });
        done.map_err(|error| error.after(&self.warnings))
    }
}

impl fmt::Debug for Grounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grounding").finish_non_exhaustive()
    }
}
