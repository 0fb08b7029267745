//! Grows a theory sentence by sentence, and keeps its solutions at hand.
//!
//! Sentences drawn blindly are nearly all trivial or contradictory. So a sentence that removes no
//! solution, or all of them, is usually drawn again.

use std::collections::BTreeSet;

use fastrand::Rng;
use groundsel::Problem;

use super::case::{Case, Objective, Promise};
use super::wide;
use crate::naive::{
    self, Binder, Evaluator, Family, Formula, Range, Structure, SymbolId, Theory, TypeId, Variable,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    FirstOrder,
    Numbers,
    Definitions,
    NestedDefinitions,
    Equations,
    WideNumbers,
}

#[derive(Clone, Copy)]
pub struct Bound {
    pub variable: Variable,
    /// None for a variable over `Int`.
    pub of: Option<TypeId>,
}

pub struct Generator {
    pub rng: Rng,
    pub theory: Theory,
    /// Whether to use arithmetic and aggregates.
    pub numbers: bool,
    pub scope: Vec<Bound>,
    /// The most bindings that a scope may have, which bounds the naive evaluator's work.
    pub most_bindings: usize,
    /// Symbols that may not be used here.
    pub hidden: BTreeSet<SymbolId>,
    /// Symbols that are being defined, and so may not be used in an aggregate.
    pub recursive: BTreeSet<SymbolId>,
    variables: usize,
}

/// A case and its solutions.
pub fn generate(kind: Kind, seed: u64) -> (Case, Vec<Structure>) {
    let mut generator = Generator::new(kind, seed);
    let mut solutions = match kind {
        Kind::FirstOrder | Kind::Numbers => generator.start_without_recursion(),
        Kind::Definitions => generator.start_with_definitions(),
        Kind::NestedDefinitions => generator.start_with_nested_definitions(),
        Kind::Equations => generator.start_with_numbers(),
        Kind::WideNumbers => return wide::generate(generator),
    };
    let sentences = match kind {
        Kind::FirstOrder | Kind::Numbers => generator.rng.usize(1..=4),
        Kind::Definitions | Kind::NestedDefinitions => generator.rng.usize(0..=2),
        Kind::Equations | Kind::WideNumbers => generator.rng.usize(1..=2),
    };
    let draw = if kind == Kind::Equations { Generator::equations } else { Generator::sentence };
    for _ in 0..sentences {
        generator.add_sentence(&mut solutions, draw);
    }
    let lean = generator.chance(85);
    let mut case = generator.into_case(&solutions);
    if lean && !solutions.is_empty() {
        drop_unused_symbols(&mut case, &mut solutions);
    }
    (case, solutions)
}

/// Such a symbol costs statements and multiplies the solutions, but tests little.
fn drop_unused_symbols(case: &mut Case, solutions: &mut Vec<Structure>) {
    for id in case.unused_symbols() {
        case.theory.symbols[id.0].dropped = true;
        let table = solutions[0].0[id.0].clone();
        solutions.retain(|solution| solution.0[id.0] == table);
    }
}

impl Generator {
    fn new(kind: Kind, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed * 4 + kind as u64).fork();
        let numbers = matches!(kind, Kind::Numbers | Kind::Equations)
            || kind != Kind::FirstOrder && rng.usize(..4) == 0;
        let theory = Theory { reversed: rng.bool(), ..Theory::default() };
        let (hidden, recursive) = Default::default();
        Self {
            rng,
            theory,
            numbers,
            scope: Vec::new(),
            most_bindings: 30,
            hidden,
            recursive,
            variables: 0,
        }
    }

    fn start_without_recursion(&mut self) -> Vec<Structure> {
        let expansions = self.pick(&[16, 32, 64, 64, 128, 128, 256, 512]);
        self.declare_types();
        self.declare_symbols();
        self.limit_expansions(expansions, &BTreeSet::new(), &BTreeSet::new());
        self.most_bindings = (8000 / expansions).clamp(30, 250);
        if self.numbers && self.chance(30) {
            self.define_number();
        }
        self.solutions()
    }

    pub fn solutions(&self) -> Vec<Structure> {
        naive::solutions(&self.theory).unwrap_or_else(|| panic!("too large:\n{}", self.theory))
    }

    pub fn add_sentence(
        &mut self,
        solutions: &mut Vec<Structure>,
        draw: impl Fn(&mut Self) -> Formula,
    ) {
        for tries_left in (0..6).rev() {
            let sentence = draw(self);
            if self.offer(sentence, solutions, tries_left == 0) {
                return;
            }
        }
    }

    /// Whether the sentence was taken into the theory.
    pub fn offer(&mut self, sentence: Formula, solutions: &mut Vec<Structure>, last: bool) -> bool {
        let mut kept = solutions.clone();
        kept.retain(|solution| Evaluator::new(&self.theory, solution).holds(&sentence));
        let odds = match kept.len() {
            0 => 4,
            left if left == solutions.len() && !last => 12,
            1 => 40,
            _ => 100,
        };
        let taken = self.chance(odds);
        if taken {
            self.theory.sentences.push(sentence);
            *solutions = kept;
        }
        taken
    }

    fn sentence(&mut self) -> Formula {
        if self.chance(45) {
            return self.shape();
        }
        let depth = self.rng.usize(2..=if self.numbers { 3 } else { 5 });
        if self.chance(70) { self.quantified(depth) } else { self.formula(depth) }
    }

    pub fn into_case(mut self, solutions: &[Structure]) -> Case {
        let mut find = self.theory.searched();
        let projected = self.chance(15);
        find.retain(|_| projected && self.rng.bool());
        let objectives = if self.numbers { self.pick(&[0, 0, 0, 1, 1, 2, 3]) } else { 0 };
        let objectives: Vec<_> = (0..objectives).map(|_| self.objective()).collect();
        let varisat = self.chance(30);
        let odds = self.pick(&[0, 0, 10, 30, 50, 90]);
        let some_cutoffs = Some(self.rng.u64(1..));
        let lowering = self.pick(&[None, None, Some(0), some_cutoffs]);
        let threads = self.pick(&[1, 1, 2, 4]);
        let one_solution = self.chance(if lowering.is_some() { 80 } else { 20 });
        // Last, so that a new pass changes nothing else about a seed.
        let passes = Problem::optimisations().map(|(name, _)| name);
        let disabled = passes.filter(|_| self.chance(odds)).collect();
        let mut case = Case {
            theory: self.theory,
            find,
            objectives: Vec::new(),
            disabled,
            varisat,
            threads,
            lowering,
            cnf_lowering: None,
            one_solution,
            promise: Promise::Exact,
        };
        objectives.into_iter().for_each(|objective| case.optimise(objective, solutions));
        case
    }

    fn objective(&mut self) -> Objective {
        if let Some(clock) = self.likely_clock() {
            return Objective { term: self.clock(clock, 2), maximize: self.rng.bool() };
        }
        let family = if self.chance(20) { Family::Real } else { Family::Int };
        let term = if self.chance(60) { self.aggregate(family, 2) } else { self.number(family, 2) };
        Objective { term, maximize: self.rng.bool() }
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    /// One of the symbols that may be used here.
    pub fn symbol(&mut self, wanted: impl Fn(&Theory, SymbolId) -> bool) -> Option<SymbolId> {
        let usable = self.theory.symbol_ids().filter(|id| !self.hidden.contains(id));
        let usable: Vec<_> = usable.filter(|&id| wanted(&self.theory, id)).collect();
        self.rng.choice(usable)
    }

    /// Brings a new variable into the scope.
    pub fn bind(&mut self, of: Option<TypeId>, range: Range) -> Binder {
        self.variables += 1;
        let variable = Variable(self.variables);
        self.scope.push(Bound { variable, of });
        Binder { variable, range }
    }

    pub fn bind_type(&mut self, of: TypeId) -> Binder {
        self.bind(Some(of), Range::Type(of))
    }

    /// Whether the scope can take another variable of this type.
    pub fn has_room_for(&self, of: TypeId) -> bool {
        let size = |of: Option<TypeId>| of.map_or(4, |of| self.theory.elements(of).len().max(1));
        let bindings: usize = self.scope.iter().map(|bound| size(bound.of)).product();
        bindings * size(Some(of)) <= self.most_bindings && self.scope.len() < 6
    }

    /// Builds something, then restores the scope and the hidden symbols.
    pub fn scoped<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let saved = (self.scope.clone(), self.hidden.clone(), self.recursive.clone());
        let built = build(self);
        (self.scope, self.hidden, self.recursive) = saved;
        built
    }

    /// Builds something over the given symbols alone.
    pub fn over_given<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|this| {
            this.hidden.extend(this.theory.searched());
            build(this)
        })
    }
}
