//! CaDiCaL, the default solver. It finds unfounded sets during search, through its interface for
//! external propagators.

use std::cell::RefCell;
use std::num::NonZeroI32;
use std::rc::Rc;
use std::sync::Arc;

use pindakaas::solver::propagation::{
    ClauseBuilder, ClausePersistence, ExternalPropagation, Propagator, PropagatorConfig, Solution,
    SolvingActions,
};
use pindakaas::solver::{
    Assumptions, FailedAssumptions, LearnCallback, SolveResult, TermSignal, TerminateCallback,
};
use pindakaas::{ClauseDatabase, Valuation};

use super::drat::Proof;
use crate::diagnostic::{Error, Result};
use crate::solve::assignment::Assignment;
use crate::solve::sat::cnf::{Chunk, Circuit, Lit};
use crate::solve::sat::interface::{Abilities, Launcher, SatSolver, SatVerdict, SolverSetup};
use crate::solve::sat::signals::SearchSignals;
use crate::solve::sat::unfounded::{SourcePointers, UnfoundedSet, Wiring};

pub(crate) fn launcher() -> Launcher {
    let abilities = Abilities {
        gives_cores: true,
        counts_conflicts: true,
        finds_unfounded_sets: true,
        proves: true,
        ..Abilities::default()
    };
    Launcher {
        name: "CaDiCaL",
        abilities,
        start: Arc::new(|setup| Ok(Box::new(Cadical::new(setup)))),
    }
}

struct Cadical {
    solver: pindakaas::solver::cadical::Cadical,
    signals: SearchSignals,
    proof: Option<Rc<RefCell<Proof>>>,
    variables: Lit,
    clause: Vec<pindakaas::Lit>,
}

impl Cadical {
    fn new(SolverSetup { signals, keeps_phases, proof, .. }: SolverSetup) -> Self {
        let mut solver = pindakaas::solver::cadical::Cadical::default();
        // Stable mode alone restarts seldom and heads for its longest trail. That suits problems with
        // solutions, and spares the search for unfounded sets from being redone at each restart.
        solver.set_option("stabilizeonly", 1);
        if keeps_phases {
            // These guesses are tried again in every call, and each costs a pass over the clauses.
            solver.set_option("lucky", 0);
        }
        let proof = proof.map(|file| Rc::new(RefCell::new(Proof::new(file))));
        if let Some(proof) = &proof {
            solver.connect_proof_tracer(Rc::clone(proof));
        }
        let (watching, counting) = (signals.clone(), signals.clone());
        solver.set_terminate_callback(Some(move || match watching.check() {
            Ok(()) => TermSignal::Continue,
            Err(_) => TermSignal::Terminate,
        }));
        solver.set_learn_callback(Some(move |_: &mut dyn Iterator<Item = pindakaas::Lit>| {
            counting.count_conflict();
        }));
        Self { solver, signals: signals.clone(), proof, variables: 0, clause: Vec::new() }
    }
}

impl SatSolver for Cadical {
    fn load(&mut self, chunk: &Chunk) -> Result<()> {
        self.solver.new_var_range((chunk.variables - self.variables) as usize);
        self.variables = chunk.variables;
        for clause in chunk.clauses() {
            self.clause.clear();
            self.clause.extend(clause.iter().map(|&literal| native(literal)));
            // This fails only on the empty clause, which the solver has taken all the same.
            _ = self.solver.add_clause_from_slice(&self.clause);
        }
        Ok(())
    }

    fn solve(&mut self, assumptions: &[Lit], conflicts: Option<u64>) -> Result<SatVerdict> {
        if let Some(conflicts) = conflicts {
            self.solver.set_limit("conflicts", conflicts.try_into().unwrap_or(i32::MAX));
        }
        match self.solver.solve_assuming(assumptions.iter().map(|&literal| native(literal))) {
            SolveResult::Satisfied(model) => {
                let value = |variable| model.value(native(variable));
                Ok(SatVerdict::Model(Assignment::from_fn(self.variables, value)))
            }
            SolveResult::Unsatisfiable(core) => {
                let failed = assumptions.iter().filter(|&&literal| core.fail(native(literal)));
                Ok(SatVerdict::Core(failed.copied().collect()))
            }
            SolveResult::Unknown => self.signals.check().map(|()| SatVerdict::Unknown),
        }
    }

    fn keep_founded(&mut self, circuit: Circuit) -> Result<()> {
        let wiring = Rc::new(Wiring::new(circuit));
        let founded = Founded {
            sources: SourcePointers::new(&wiring),
            wiring: Rc::clone(&wiring),
            set: None,
            reasons: vec![None; self.variables as usize + 1],
            violated: Vec::new(),
        };
        self.solver.connect_propagator(Rc::new(RefCell::new(founded)));
        for variable in wiring.variables() {
            self.solver.add_observed_var(native(variable).var());
        }
        Ok(())
    }

    fn prefer(&mut self, literal: Lit, preferred: bool) {
        if preferred {
            self.solver.phase(native(literal));
        } else {
            self.solver.unphase(native(literal));
        }
    }

    fn finish_proof(&mut self) -> Result<()> {
        let finished = self.proof.as_ref().map_or(Ok(()), |proof| proof.borrow_mut().finish());
        finished.map_err(|error| Error::io(format!("cannot write the proof: {error}")))
    }
}

fn native(literal: Lit) -> pindakaas::Lit {
    pindakaas::Lit::from_raw(NonZeroI32::new(literal).expect("0 only ends a clause"))
}

/// Makes the atoms of unfounded sets false.
struct Founded {
    wiring: Rc<Wiring>,
    sources: SourcePointers,
    /// The set whose atoms are being made false, one at a time.
    set: Option<UnfoundedSet>,
    /// By the atom, the supports of the set that last made it false.
    reasons: Vec<Option<Rc<[Lit]>>>,
    /// Clauses that the assignment breaks.
    violated: Vec<Vec<Lit>>,
}

impl PropagatorConfig for Founded {
    const REASON_PERSISTENCE: ClausePersistence = ClausePersistence::Forgettable;
}

impl Propagator for Founded {
    fn notify_assignment(&mut self, literals: &[pindakaas::Lit]) {
        literals.iter().for_each(|&literal| self.sources.assign(literal.into()));
    }

    fn notify_new_decision_level(&mut self) {
        self.sources.open_level();
    }

    fn notify_backtrack(&mut self, level: usize, _restart: bool) {
        self.set = None;
        self.sources.backtrack(level);
    }

    fn propagate(&mut self, _: &mut dyn SolvingActions) -> Option<pindakaas::Lit> {
        while self.violated.is_empty() {
            let set = match &mut self.set {
                Some(set) => set,
                None => self.set.insert(self.sources.unfounded_set()?),
            };
            match set.atoms.pop().map(|atom| (atom, self.sources.value(atom))) {
                None => self.set = None,
                Some((_, Some(false))) => {}
                Some((atom, Some(true))) => self.violated.push(set.clause(atom)),
                Some((atom, None)) => {
                    self.reasons[atom as usize] = Some(Rc::clone(&set.supports));
                    self.sources.assign(-atom);
                    return Some(native(-atom));
                }
            }
        }
        self.set = None;
        None
    }

    fn explain_propagation(&mut self, literal: pindakaas::Lit, mut clause: ClauseBuilder<'_>) {
        let supports = self.reasons[i32::from(literal.var()) as usize].as_deref();
        clause.push(literal);
        clause.extend(supports.into_iter().flatten().map(|&support| native(support)));
    }

    fn provide_clause(
        &mut self,
        _: &mut dyn SolvingActions,
        mut clause: ClauseBuilder<'_>,
    ) -> Option<ClausePersistence> {
        clause.extend(self.violated.pop()?.into_iter().map(native));
        Some(ClausePersistence::Forgettable)
    }

    /// Checks afresh, so that a solution never rests on the bookkeeping of the search.
    fn check_solution(&mut self, _: &mut dyn SolvingActions, model: Solution<'_>) -> bool {
        let literals = model.literals().iter().map(|&literal| literal.into());
        self.violated = SourcePointers::violated_clauses(&self.wiring, literals);
        self.violated.is_empty()
    }
}
