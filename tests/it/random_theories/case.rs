//! A theory with the options of its run. It prints as a file that starts with its own command.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::LazyLock;

use groundsel::{Problem, Solver};

use crate::naive::{Extent, Part, SymbolId, Term, Theory};
use crate::support::Scratch;

/// The names under `--disable`. The binary lists them, so a new pass is flipped from its first day.
pub static PASSES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let usage = Scratch::new().sh("solve spec.idp --disable nothing-of-the-kind").exits(2).stderr;
    let listed = usage.split_once("[possible values:").and_then(|(_, rest)| rest.split_once(']'));
    listed.expect(&usage).0.split(',').map(|name| name.trim().to_owned()).collect()
});

#[derive(Clone, Debug)]
pub struct Case {
    pub theory: Theory,
    /// Empty for every symbol that is not given.
    pub find: Vec<SymbolId>,
    pub objectives: Vec<Objective>,
    pub disabled: Vec<String>,
    pub varisat: bool,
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
            if let Extent::Domain(domain) = self.theory.symbol(id).extent {
                used.extend([id, domain]);
            }
        }
        self.theory.symbol_ids().filter(|id| !used.contains(id)).collect()
    }

    pub fn problem(&self) -> Problem {
        let solver = if self.varisat { Solver::Varisat } else { Solver::Cadical };
        let mut problem = Problem::from_text(self.theory.to_string());
        problem = problem.models(0).threads(1).solver(solver);
        problem = self.disabled.iter().fold(problem, Problem::disable);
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
        write!(f, "// groundsel solve case.idp -n 0")?;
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
        write!(f, "\n{}", self.theory)
    }
}
