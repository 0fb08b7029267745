//! varisat, a solver in pure Rust. It cannot be interrupted, so its thread is abandoned at a stop.
//! It takes no propagator either: each model is checked for unfounded sets, which become clauses.

use std::rc::Rc;

use varisat::ExtendFormula;

use super::Assignment;
use super::solver::{Shared, Solver, Verdict};
use super::unfounded::Sources;
use super::wiring::Wiring;
use crate::cnf::{Chunk, Circuit, Lit};
use crate::diagnostic::{Error, Result};

pub(super) struct Varisat {
    solver: varisat::Solver<'static>,
    shared: Shared,
    variables: Lit,
    wiring: Option<Rc<Wiring>>,
    literals: Vec<varisat::Lit>,
}

impl Varisat {
    pub fn new(shared: &Shared) -> Self {
        let solver = varisat::Solver::new();
        Self { solver, shared: shared.clone(), variables: 0, wiring: None, literals: Vec::new() }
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
        Sources::violated_clauses(wiring, wiring.variables().map(|v| model.literal(v)))
    }
}

impl Solver for Varisat {
    fn load(&mut self, chunk: &Chunk) -> Result<()> {
        if chunk.variables as usize > varisat::Var::max_count() {
            return Err(Error::solver("the CNF has more variables than varisat takes")
                .hint("use `--solver cadical`"));
        }
        self.variables = chunk.variables;
        chunk.clauses().for_each(|clause| self.add(clause));
        Ok(())
    }

    fn solve(&mut self, assumptions: &[Lit], _conflicts: Option<u64>) -> Result<Verdict> {
        loop {
            self.shared.check()?;
            if !self.is_satisfiable(assumptions)? {
                return self.core(assumptions).map(Verdict::Core);
            }
            let model = self.model();
            let violated = self.loop_formulas(&model);
            if violated.is_empty() {
                return Ok(Verdict::Model(model));
            }
            violated.iter().for_each(|clause| self.add(clause));
        }
    }

    fn keep_founded(&mut self, circuit: Circuit) -> Result<()> {
        self.wiring = Some(Rc::new(Wiring::new(circuit)));
        Ok(())
    }
}
