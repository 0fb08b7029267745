//! Random definitions: as sentences, and under connectives.

use std::collections::BTreeSet;

use super::generator::Generator;
use super::shapes::variables;
use crate::naive::{
    Binder, Cell, Codomain, Comparison, Definition, Extent, Family, Formula, Mode, Operator, Range,
    Rule, Structure, SymbolId, Term, Value,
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
        self.declare_symbols();
        let parameters = if self.chance(15) { 1 } else { self.pick(&[8, 16, 32, 64]) };
        self.limit_expansions(parameters, &BTreeSet::new(), &BTreeSet::new());
        let heads: Vec<_> =
            (0..self.pick(&[1, 1, 2, 2, 3])).map(|_| self.declare_head(computed)).collect();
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
        let (strata, negation) = (self.chance(20), self.pick(&[0, 0, 15, 50]));
        let mut rules = Vec::new();
        for (position, &head) in heads.iter().enumerate() {
            self.scoped(|this| {
                this.recursive.extend(if strata { &heads[position..=position] } else { heads });
                this.hidden.extend(heads[position + 1..].iter().filter(|_| strata));
                if this.theory.symbol(head).is_predicate() || this.chance(25) {
                    for number in 0..this.pick(&[1, 2, 2, 2, 3]) {
                        let base = number == 0 && this.chance(60);
                        rules.push(this.scoped(|this| this.rule(head, base, negation)));
                    }
                } else {
                    rules.extend(this.cases(head, negation));
                }
            });
        }
        self.rng.shuffle(&mut rules);
        Formula::Definition(Definition { mode, rules })
    }

    fn rule(&mut self, head: SymbolId, base: bool, negation: u32) -> Rule {
        let mut binders = Vec::new();
        let mut arguments = Vec::new();
        for of in self.theory.symbol(head).arguments.clone() {
            if self.chance(85) {
                binders.push(self.bind_type(of));
                arguments.extend(variables(&binders).pop());
            } else {
                arguments.push(self.argument(of, 1));
            }
        }
        let of = self.any_type();
        if self.chance(if base { 15 } else { 65 }) && self.has_room_for(of) {
            binders.push(self.bind_type(of));
        }
        let body = if base { self.parameter() } else { self.body(negation) };
        let body = if base && self.chance(10) { Formula::Truth(true) } else { body };
        Rule { binders, head, arguments, value: self.head_value(head), body }
    }

    /// Two rules for a function, whose bodies exclude each other.
    fn cases(&mut self, head: SymbolId, negation: u32) -> [Rule; 2] {
        let binders = self.head_binders(head);
        let condition = if self.chance(60) { self.parameter() } else { self.body(negation) };
        [condition.clone(), !condition].map(|body| Rule {
            binders: binders.clone(),
            head,
            arguments: variables(&binders),
            value: self.head_value(head),
            body,
        })
    }

    fn head_binders(&mut self, head: SymbolId) -> Vec<Binder> {
        let types = self.theory.symbol(head).arguments.clone();
        types.into_iter().map(|of| self.bind_type(of)).collect()
    }

    fn head_value(&mut self, head: SymbolId) -> Term {
        match self.theory.symbol(head).codomain {
            Codomain::Bool => Term::Value(Value::True),
            Codomain::Type(of) => self.argument(of, 2),
            Codomain::Real => self.number(Family::Real, 1),
            _ => self.number(Family::Int, 2),
        }
    }

    fn body(&mut self, negation: u32) -> Formula {
        let recursive = |this: &mut Self| {
            let head = this.pick(&Vec::from_iter(this.recursive.clone()));
            let atom = this.atom_of(head, 1);
            this.signed(atom, negation)
        };
        match self.rng.usize(..20) {
            0..=8 => Formula::And(vec![recursive(self), self.parameter()]),
            9..=10 => Formula::And(vec![recursive(self), recursive(self)]),
            11 => recursive(self),
            12 => {
                let either = Formula::Or(vec![recursive(self), recursive(self)]);
                Formula::And(vec![self.parameter(), either])
            }
            13..=15 => self.scoped(|this| {
                let binders = this.binders(true);
                Formula::for_all(binders, this.parameter().implies(recursive(this)))
            }),
            16 => {
                let other = if self.chance(70) { self.parameter() } else { recursive(self) };
                recursive(self).iff(other)
            }
            17 => Formula::Or(vec![self.formula(1), recursive(self)]),
            _ => self.formula(2),
        }
    }

    /// A literal over symbols that are not being defined.
    fn parameter(&mut self) -> Formula {
        self.scoped(|this| {
            this.hidden.extend(this.recursive.clone());
            let atom = this.atom(1);
            this.signed(atom, 15)
        })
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

    fn rules_for_number(&mut self, head: SymbolId) -> Vec<Rule> {
        let binders = self.head_binders(head);
        let (arguments, value) = (variables(&binders), self.head_value(head));
        let mut first = Rule { binders, head, arguments, value, body: Formula::Truth(true) };
        let mut second = Rule { value: self.head_value(head), ..first.clone() };
        match (self.rng.usize(..10), &first.binders[..]) {
            (0..=3, _) => return vec![first],
            // A running total along the type.
            (4, &[Binder { variable, range: Range::Type(of) }]) => {
                let (this, before) = (Term::Variable(variable), self.bind_type(of));
                let previous = Term::Variable(before.variable);
                first.body = Formula::Compare(Comparison::Equal, this.clone(), Term::First(of));
                second.body = Formula::Successor(of, previous.clone(), this);
                let step = self.number(Family::Int, 0);
                second.value = Term::Apply(head, vec![previous]).with(Operator::Add, step);
                second.binders.push(before);
            }
            _ => {
                first.body = self.literal_formula(0);
                second.body =
                    if self.chance(80) { !first.body.clone() } else { self.literal_formula(0) };
            }
        }
        vec![first, second]
    }
}
