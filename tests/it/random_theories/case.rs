//! A theory with the options of its run. It prints as a file that starts with its own command.

use std::collections::BTreeSet;
use std::fmt;
use std::time::Duration;

use groundsel::{Problem, Solver};

use crate::naive::{Evaluator, Extent, Formula, Part, Structure, SymbolId, Term, Theory};

/// A case that would hang fails instead, and so names its seed.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Clone, Debug)]
pub struct Case {
    pub theory: Theory,
    /// Empty for every symbol that is not given.
    pub find: Vec<SymbolId>,
    pub objectives: Vec<Objective>,
    pub disabled: Vec<&'static str>,
    pub varisat: bool,
    pub threads: usize,
    /// The seed of `Problem::lower_cutoffs`, by which it takes the plans of large inputs.
    pub lowering: Option<u64>,
    /// The CNF is grounded by itself, with this seed in place of `lowering`.
    pub cnf_lowering: Option<u64>,
    /// It is also searched for one solution, which alone lets irrelevant atoms be left out.
    pub one_solution: bool,
    pub promise: Promise,
}

/// What the product owes on a case.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Promise {
    /// Exactly its solutions.
    Exact,
    /// The same, or else the error that a number does not fit in 64 bits.
    ExactOrOverflow,
    /// Nothing false. Some integer has no range, or none that the product need find.
    Sound,
}

#[derive(Clone, Debug)]
pub struct Objective {
    pub term: Term,
    pub maximize: bool,
}

impl Case {
    /// The symbols on which solutions differ.
    pub fn shown(&self) -> Vec<SymbolId> {
        if self.find.is_empty() { self.theory.searched() } else { self.find.clone() }
    }

    /// Adds an objective, if it has a value in every solution.
    pub fn optimise(&mut self, objective: Objective, solutions: &[Structure]) {
        let value = |solution| Evaluator::new(&self.theory, solution).value(&objective.term);
        if solutions.iter().all(|solution| value(solution).is_some()) {
            self.objectives.push(objective);
        }
    }

    pub fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        self.theory.sentences.iter_mut().for_each(|sentence| sentence.walk(visit));
        self.objectives.iter_mut().for_each(|objective| objective.term.walk(visit));
    }

    pub fn unused_symbols(&self) -> Vec<SymbolId> {
        let mut used = BTreeSet::from_iter(self.find.iter().copied());
        self.clone().walk(&mut |part| {
            if let Part::Symbol(id) = part {
                used.insert(id);
            }
        });
        for id in self.theory.symbol_ids() {
            let confining = self.theory.symbol(id).confinement.sentences.iter();
            used.extend(confining.flat_map(Formula::symbols).filter(|&other| other != id));
            if let Extent::Domain(domain) = self.theory.symbol(id).extent {
                used.extend([id, domain]);
            }
        }
        self.theory.symbol_ids().filter(|id| !used.contains(id)).collect()
    }

    pub fn problem(&self) -> Problem {
        let solver = if self.varisat { Solver::Varisat } else { Solver::Cadical };
        let mut problem = Problem::from_text(self.theory.to_string());
        problem = problem.time_limit(PATIENCE).models(0).threads(self.threads).solver(solver);
        problem = self.lowering.into_iter().fold(problem, Problem::lower_cutoffs);
        problem = self.disabled.iter().copied().fold(problem, Problem::disable);
        problem =
            self.find.iter().map(|&id| &self.theory.symbol(id).name).fold(problem, Problem::find);
        for objective in &self.objectives {
            let term = self.theory.term(&objective.term);
            problem =
                if objective.maximize { problem.maximize(term) } else { problem.minimize(term) };
        }
        problem
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "// groundsel solve case.idp -n 0 --threads {}", self.threads)?;
        if self.varisat {
            write!(f, " --solver varisat")?;
        }
        self.disabled.iter().try_for_each(|pass| write!(f, " --disable {pass}"))?;
        self.find
            .iter()
            .try_for_each(|&id| write!(f, " --find {}", self.theory.symbol(id).name))?;
        for Objective { term, maximize } in &self.objectives {
            let option = if *maximize { "maximize" } else { "minimize" };
            write!(f, " --{option} '{}'", self.theory.term(term))?;
        }
        if self.one_solution {
            write!(f, "\n// Then the same with -n 1.")?;
        }
        if let Some(seed) = self.lowering {
            write!(
                f,
                "\n// With `Problem::lower_cutoffs({seed})`, which only the library offers."
            )?;
        }
        if let Some(seed) = self.cnf_lowering {
            write!(f, "\n// The CNF is made with `Problem::lower_cutoffs({seed})`.")?;
        }
        write!(f, "\n{}", self.theory)
    }
}
