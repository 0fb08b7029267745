//! Random definitions: as sentences, and under connectives.

use std::collections::BTreeSet;

use super::generator::Generator;
use crate::naive::{
    Cell, Codomain, Definition, Extent, Formula, Mode, Structure, SymbolId, TypeId, Value,
};

impl Generator {
    pub fn start_with_definitions(&mut self) -> Vec<Structure> {
        // Well-founded definitions in layers are computed, so their symbols may be larger.
        let layered = self.chance(60);
        let heads = self.declare_with_heads(layered);
        let mut solutions = Vec::new();
        for _ in 0..5 {
            self.theory.sentences = self.definitions(&heads, layered);
            solutions = self.solutions();
            let odds = [5, 40, 100][solutions.len().min(2)];
            if self.chance(odds) {
                break;
            }
        }
        if self.chance(12) {
            let head = self.pick(&heads);
            self.add_sentence(&mut solutions, |this| this.definition(&[head], true));
        }
        if self.chance(20) && !solutions.is_empty() {
            let (head, solution) = (self.pick(&heads), self.pick(&solutions));
            self.plant(head, &solution);
            solutions = self.solutions();
        }
        solutions
    }

    pub fn start_with_nested_definitions(&mut self) -> Vec<Structure> {
        let heads = self.declare_with_heads(false);
        let mut solutions = self.solutions();
        if self.chance(15) && !solutions.is_empty() {
            let (head, solution) = (self.pick(&heads), self.pick(&solutions));
            self.plant(head, &solution);
            solutions = self.solutions();
        }
        while self.theory.sentences.is_empty() || self.chance(15) {
            self.add_sentence(&mut solutions, |this| this.nested_definition(&heads));
        }
        solutions
    }

    fn declare_with_heads(&mut self, computed: bool) -> Vec<SymbolId> {
        self.declare_types();
        if self.chance(50) && self.theory.elements(TypeId(0)).len() <= 5 {
            self.declare_over(vec![TypeId(0); 2], Codomain::Bool);
        }
        self.declare_symbols();
        let parameters = if self.chance(15) { 1 } else { self.pick(&[8, 16, 32, 64]) };
        self.limit_expansions(parameters, &BTreeSet::new(), &BTreeSet::new());
        let mut heads = vec![self.declare_head(computed)];
        for _ in 0..self.pick(&[0, 0, 1, 1, 1, 2]) {
            // Symbols over the same types fall into cycles with each other most easily.
            let same = self.theory.symbol(heads[0]).arguments.clone();
            let twin = self.chance(55);
            heads.push(if twin {
                self.declare_over(same, Codomain::Bool)
            } else {
                self.declare_head(computed)
            });
        }
        if !computed {
            let most = self.pick(&[64, 128, 256]);
            self.limit_expansions(most, &BTreeSet::new(), &heads.iter().copied().collect());
        }
        heads
    }

    fn declare_head(&mut self, computed: bool) -> SymbolId {
        if self.chance(18) {
            let (arity, result) = (self.rng.usize(..2), self.any_type());
            return self.declare(arity, Codomain::Type(result));
        }
        let arity =
            self.pick(if computed { &[0, 1, 1, 1, 2, 2] } else { &[0, 0, 0, 1, 1, 1, 1, 2] });
        self.declare(arity, Codomain::Bool)
    }

    /// Gives some or all of a defined symbol, as it is in a solution but for the odd cell.
    fn plant(&mut self, head: SymbolId, solution: &Structure) {
        let predicate = self.theory.symbol(head).is_predicate();
        let given =
            self.chance(60) && !matches!(self.theory.symbol(head).extent, Extent::Domain(_));
        for cell in usize::from(!given)..self.theory.symbol(head).cells.len() {
            let mut value = solution.value(head, cell);
            if predicate && self.chance(5) {
                value = value.xor(Some(Value::True));
            }
            if given || (predicate || value.is_some()) && self.rng.bool() {
                self.theory.symbols[head.0].cells[cell] = Cell::Known(value);
            }
        }
        self.theory.symbols[head.0].given |= given;
    }

    fn definitions(&mut self, heads: &[SymbolId], layered: bool) -> Vec<Formula> {
        let split = if self.chance(65) { heads.len() } else { self.rng.usize(1..=heads.len()) };
        let (lower, upper) = heads.split_at(split);
        let first = self.scoped(|this| {
            this.hidden.extend(upper.iter().filter(|_| layered));
            this.definition(lower, !layered)
        });
        let second = (!upper.is_empty()).then(|| self.definition(upper, !layered));
        [first].into_iter().chain(second).collect()
    }

    fn nested_definition(&mut self, heads: &[SymbolId]) -> Formula {
        let draw = |this: &mut Self| {
            let first = this.rng.usize(..heads.len());
            let some = if this.chance(60) { heads } else { &heads[first..=first] };
            this.definition(some, true)
        };
        let mut formula = draw(self);
        for _ in 0..self.pick(&[1, 1, 1, 2]) {
            let other = if self.chance(25) { draw(self) } else { self.formula(1) };
            formula = match self.rng.usize(..10) {
                0..=1 => !formula,
                2..=3 => Formula::Or(vec![formula, other]),
                4 => Formula::And(vec![other, formula]),
                5 => other.implies(formula),
                6 => formula.implies(other),
                7..=8 => other.iff(formula),
                _ => self.scoped(|this| {
                    let binders = this.binders(true);
                    let body = Formula::Or(vec![this.literal_formula(0), this.signed(formula, 40)]);
                    Formula::for_all(binders, body)
                }),
            };
        }
        formula
    }

    fn definition(&mut self, heads: &[SymbolId], any_mode: bool) -> Formula {
        let modes = [Mode::WellFounded, Mode::WellFounded, Mode::Stable, Mode::Completion];
        let mode = if any_mode { self.pick(&modes) } else { Mode::WellFounded };
        // In strata, an aggregate may read the symbols that are defined before its own.
        let (strata, negation) = (self.chance(20), self.pick(&[0, 0, 15, 50, 100, 100]));
        let mut rules = Vec::new();
        for (position, &head) in heads.iter().enumerate() {
            self.scoped(|this| {
                this.recursive.extend(if strata { &heads[position..=position] } else { heads });
                this.hidden.extend(heads[position + 1..].iter().filter(|_| strata));
                if this.theory.symbol(head).is_predicate() || this.chance(25) {
                    rules.extend(this.rules(head, negation));
                } else {
                    rules.extend(this.cases(head, negation));
                }
            });
        }
        self.rng.shuffle(&mut rules);
        Formula::Definition(Definition { mode, rules })
    }

    /// Adds a function into `Int` or `Real`, with its definition.
    pub fn define_number(&mut self) {
        let (arity, codomain) =
            (self.rng.usize(..2), self.pick(&[Codomain::Int, Codomain::Int, Codomain::Real]));
        let head = self.declare(arity, codomain);
        let partial = matches!(self.theory.symbol(head).extent, Extent::Domain(_))
            || arity > 0 && self.rng.bool();
        if partial {
            self.theory.symbols[head.0].extent = Extent::Partial;
        }
        for _ in 0..4 {
            let rules = self.scoped(|this| {
                this.hidden.insert(head);
                this.rules_for_number(head)
            });
            self.theory.sentences =
                vec![Formula::Definition(Definition { mode: Mode::WellFounded, rules })];
            if !self.solutions().is_empty() {
                return;
            }
        }
    }
}
