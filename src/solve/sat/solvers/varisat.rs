//! varisat, a solver in pure Rust. It cannot be interrupted, so its thread is abandoned at a stop.
//! It takes no propagator either: each model is checked for unfounded sets, which become clauses.

use std::rc::Rc;
use std::sync::Arc;

use varisat::ExtendFormula;

use crate::diagnostic::{Error, Result};
use crate::solve::assignment::Assignment;
use crate::solve::sat::cnf::{Chunk, Circuit, Lit};
use crate::solve::sat::interface::{Abilities, Launcher, SatSolver, SatVerdict};
use crate::solve::sat::signals::SearchSignals;
use crate::solve::sat::unfounded::{SourcePointers, Wiring};

pub(crate) fn launcher() -> Launcher {
    let abilities =
        Abilities { gives_cores: true, finds_unfounded_sets: true, ..Abilities::default() };
    Launcher {
        name: "varisat",
        abilities,
        start: Arc::new(|setup| Ok(Box::new(Varisat::new(setup.signals)))),
    }
}

struct Varisat {
    solver: varisat::Solver<'static>,
    signals: SearchSignals,
    variables: Lit,
    wiring: Option<Rc<Wiring>>,
    literals: Vec<varisat::Lit>,
}

impl Varisat {
    fn new(signals: &SearchSignals) -> Self {
        let solver = varisat::Solver::new();
        Self { solver, signals: signals.clone(), variables: 0, wiring: None, literals: Vec::new() }
    }

    fn convert(&mut self, literals: &[Lit]) {
        self.literals.clear();
        self.literals.extend(literals.iter().map(|&n| varisat::Lit::from_dimacs(n as isize)));
    }

    fn add(&mut self, clause: &[Lit]) {
        self.convert(clause);
        self.solver.add_clause(&self.literals);
    }

    fn is_satisfiable(&mut self, assumptions: &[Lit]) -> Result<bool> {
        self.convert(assumptions);
        self.solver.assume(&self.literals);
        self.solver.solve().map_err(|error| Error::solver(format!("varisat failed: {error}")))
    }

    /// varisat sometimes leaves a needed assumption out of its core, so each core is confirmed.
    fn core(&mut self, assumptions: &[Lit]) -> Result<Vec<Lit>> {
        let failed = self.solver.failed_core().unwrap_or_default();
        let core: Vec<_> = failed.iter().map(|literal| literal.to_dimacs() as Lit).collect();
        let confirmed = core.len() < assumptions.len() && !self.is_satisfiable(&core)?;
        Ok(if confirmed { core } else { assumptions.to_vec() })
    }

    /// A variable that no clause names is false.
    fn model(&self) -> Assignment {
        let mut values = vec![false; self.variables as usize + 1];
        for literal in self.solver.model().unwrap_or_default() {
            values[literal.var().to_dimacs() as usize] = literal.is_positive();
        }
        Assignment::from_fn(self.variables, |variable| values[variable as usize])
    }

    fn loop_formulas(&self, model: &Assignment) -> Vec<Vec<Lit>> {
        let Some(wiring) = &self.wiring else { return Vec::new() };
        SourcePointers::violated_clauses(wiring, wiring.variables().map(|v| model.literal(v)))
    }
}

impl SatSolver for Varisat {
    fn load(&mut self, chunk: &Chunk) -> Result<()> {
        if chunk.variables as usize > varisat::Var::max_count() {
            return Err(Error::too_large("the CNF has more variables than varisat takes")
                .hint("use `--solver cadical`"));
        }
        self.variables = chunk.variables;
        chunk.clauses().for_each(|clause| self.add(clause));
        Ok(())
    }

    fn solve(&mut self, assumptions: &[Lit], _conflicts: Option<u64>) -> Result<SatVerdict> {
        loop {
            self.signals.check()?;
            if !self.is_satisfiable(assumptions)? {
                return self.core(assumptions).map(SatVerdict::Core);
            }
            let model = self.model();
            let violated = self.loop_formulas(&model);
            if violated.is_empty() {
                return Ok(SatVerdict::Model(model));
            }
            violated.iter().for_each(|clause| self.add(clause));
        }
    }

    fn keep_founded(&mut self, circuit: Circuit) -> Result<()> {
        self.wiring = Some(Rc::new(Wiring::new(circuit)));
        Ok(())
    }
}
