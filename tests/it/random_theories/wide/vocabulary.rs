//! The symbols of a wide theory: given tables, confined numbers, and numbers that others decide.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::confine::{Phrase, Reach, Subject, counted};
use super::{INDEX, WideGenerator, equal, less, sizes};
use crate::naive::{
    Cell, Clock, Codomain, Confinement, Definition, Extent, Family, Formula, Mode, ONE, Range,
    Rule, SymbolId, Term, Type, TypeId, Value, count_expansions,
};
use crate::random_theories::case::Promise;

/// A searched predicate of the index.
const FLAG: SymbolId = SymbolId(0);

impl WideGenerator {
    pub fn declare_symbols(&mut self) {
        let (first, size) = (self.rng.i128(0..=1), self.pick(&[2, 2, 3]));
        self.declare_type(Family::Int, (first..first + size).map(Value::int).collect(), None);
        self.declare(vec![INDEX], Codomain::Bool, Extent::Total, 0.0);
        self.declare_table(INDEX, Codomain::Int);
        if self.decimals {
            self.declare_table(INDEX, Codomain::Real);
        }
        self.declare_confined(self.promise == Promise::Sound);
        for _ in 0..self.pick(&[0, 1, 1, 2]) {
            let endless = self.promise == Promise::Sound && self.chance(40);
            if self.expansions() <= 100 {
                self.declare_confined(endless);
            }
        }
        if self.expansions() <= 100 && self.chance(40) {
            self.declare(Vec::new(), Codomain::Type(INDEX), Extent::Total, 4.0);
        }
        if let Some((_, keys)) = self.confined_constant().filter(|_| self.chance(40)) {
            let keys = keys.into_iter().filter(|key| key.abs() <= i64::MAX.into()).take(3);
            let keys = self.declare_type(Family::Int, keys.map(Value::int).collect(), None);
            self.declare_table(keys, Codomain::Int);
        }
        self.solutions = self.base.solutions();
        if self.chance(30) {
            self.declare_decided(Self::recurrence);
        }
        for _ in 0..self.pick(&[0, 0, 1, 1, 2]) {
            self.declare_decided(Self::named_total);
        }
    }

    pub fn indices(&self) -> impl Iterator<Item = i128> + use<> {
        self.theory.elements(INDEX).iter().map(|&index| whole(index)).collect_vec().into_iter()
    }

    pub fn flag(&mut self) -> Formula {
        Formula::Atom(FLAG, vec![self.index(0)])
    }

    pub fn flag_at(index: Term) -> Formula {
        Formula::Atom(FLAG, vec![index])
    }

    /// An integer constant, with its candidates in order.
    pub fn confined_constant(&mut self) -> Option<(Term, Vec<i128>)> {
        let id = self.symbol(|theory, id| {
            let symbol = theory.symbol(id);
            let first = symbol.confinement.candidates.first().and_then(|cell| cell.first());
            symbol.arguments.is_empty() && matches!(first, Some(Value::Number(_)))
        })?;
        let candidates = self.theory.symbol(id).confinement.candidates[0].iter();
        Some((Term::Apply(id, Vec::new()), candidates.map(|&value| whole(value)).collect()))
    }

    fn expansions(&self) -> usize {
        count_expansions(&self.theory, &BTreeSet::new())
    }

    fn declare_type(
        &mut self,
        family: Family,
        elements: Vec<Value>,
        span: Option<(Value, Value)>,
    ) -> TypeId {
        self.theory.types.push(Type { family, parent: None, elements, span, in_structure: false });
        TypeId(self.theory.types.len() - 1)
    }

    fn declare(
        &mut self,
        arguments: Vec<TypeId>,
        codomain: Codomain,
        extent: Extent,
        size: f64,
    ) -> SymbolId {
        let id = self.declare_over(arguments, codomain);
        self.theory.symbols[id.0].extent = extent;
        self.sizes.symbols.insert(id, size);
        id
    }

    fn declare_table(&mut self, keys: TypeId, codomain: Codomain) {
        let extent = if self.chance(15) { Extent::Partial } else { Extent::Total };
        let values = (0..self.theory.elements(keys).len()).map(|_| {
            let value = self.constant(codomain == Codomain::Real);
            (extent == Extent::Total || self.chance(65)).then_some(value)
        });
        let values = values.collect_vec();
        let size = values.iter().flatten().copied().map(sizes::of_value).fold(0.0, f64::max);
        let id = self.declare(vec![keys], codomain, extent, size);
        let symbol = &mut self.theory.symbols[id.0];
        (symbol.cells, symbol.given) = (values.into_iter().map(Cell::Known).collect(), true);
    }

    /// The ends of a range.
    fn span(&mut self, family: Family) -> (i128, i128) {
        let most = i128::from(i64::MAX);
        let narrow = self.rng.i128(65..300);
        let wide = self.pick(&[100_000_000, 1 << 27, 1 << 32, 31_536_000_000, 1_000_000_000_000]);
        let width = if self.chance(30) { narrow } else { wide - self.rng.i128(0..=1) };
        let (low, width) = match family {
            Family::Date => (self.rng.i128(-400..20_000), narrow),
            Family::Clock(_) => (self.rng.i128(0..1 << 30), width.min(1 << 30)),
            _ if self.promise == Promise::ExactOrOverflow => self.pick(&[
                (most - width, width),
                (-most, width),
                (most / 2 - width / 2, width),
                (3_037_000_499 - width / 2, width),
                (1, most - 1),
                (-most / 2, most - 1),
            ]),
            _ => {
                let far = self.rng.i128(-1 << 40..1 << 40);
                (self.pick(&[0, 0, 1, -width / 2, -width / 2, -width - 7, far, far]), width)
            }
        };
        (low, low + width)
    }

    fn declare_confined(&mut self, endless: bool) {
        let family = match self.rng.usize(..20) {
            0 | 1 if !endless => Family::Date,
            2 if !endless => Family::Clock(Clock::Timestamp),
            _ => Family::Int,
        };
        let (low, high) = self.span(family);
        let typed = !endless && self.chance(if family == Family::Date { 100 } else { 50 });
        let codomain = match family {
            Family::Clock(clock) => Codomain::Clock(clock),
            _ if typed => {
                let ends = (counted(family, low), counted(family, high));
                Codomain::Type(self.declare_type(family, Vec::new(), Some(ends)))
            }
            _ => Codomain::Int,
        };
        let arguments = if self.chance(40) { vec![INDEX] } else { Vec::new() };
        let extent = match self.rng.usize(..8) {
            0 if !arguments.is_empty() => Extent::Partial,
            1 if !arguments.is_empty() => Extent::Domain(FLAG),
            _ => Extent::Total,
        };
        // With no range, a number must be too large for a product with another such.
        let least = if self.promise == Promise::Sound { 1 << 41 } else { 0 };
        let size = low.abs().max(high.abs()).max(least) as f64;
        let id = self.declare(arguments.clone(), codomain, extent, size);
        let confine = |this: &mut Self, index: Option<Term>| {
            let term = Term::Apply(id, index.iter().cloned().collect());
            this.confine(id, &Subject { term, family, low, high }, index, endless)
        };
        let (binders, (sentences, candidates)) = match arguments[..] {
            [] => (Vec::new(), confine(self, None)),
            _ => self.with_variable(Range::Type(INDEX), |this, index| confine(this, Some(index))),
        };
        let sentences = sentences.into_iter().map(|body| Formula::for_all(binders.clone(), body));
        let confinement = Confinement { sentences: sentences.collect(), candidates };
        self.theory.symbols[id.0].confinement = confinement;
        for cell in 1..self.theory.symbol(id).cells.len() {
            let candidates = self.theory.symbol(id).confinement.candidates[cell].clone();
            if let Some(value) = self.rng.choice(candidates)
                && value.map(|size| size.clamp(-LARGEST, LARGEST)) == value
                && (self.expansions() > 250 || self.chance(10))
            {
                self.theory.symbols[id.0].cells[cell] = Cell::Known(Some(value));
            }
        }
    }

    /// What is said of one cell, and the candidates of every cell.
    fn confine(
        &mut self,
        id: SymbolId,
        subject: &Subject,
        index: Option<Term>,
        endless: bool,
    ) -> (Vec<Formula>, Vec<Vec<Value>>) {
        let (codomain, extent) = (self.theory.symbol(id).codomain, self.theory.symbol(id).extent);
        // Each cell may have candidates of its own, a step from those of the last.
        let step = match index.is_some() && subject.family == Family::Int {
            true => self.pick(&[0, 0, 1, -2]),
            false => 0,
        };
        let term = match index.clone().filter(|_| step != 0 && self.sizes.of(&subject.term) < 9e18)
        {
            Some(index) => subject.term.clone() - Term::int(step) * index,
            None => subject.term.clone(),
        };
        let step = if matches!(term, Term::Apply(..)) { 0 } else { step };
        let shifted = Subject { term, ..*subject };
        let Phrase { formula, candidates, reach } =
            if endless { self.endless_phrase(&shifted) } else { self.phrase(&shifted) };
        let guard = match (extent, index) {
            (Extent::Domain(_), Some(index)) => Some(Self::flag_at(index)),
            (Extent::Partial, _) => Some(equal(subject.term.clone(), subject.term.clone())),
            _ => None,
        };
        let has_range = match reach {
            Reach::Plain => guard.is_none(),
            Reach::Hidden => self.promise == Promise::Sound,
            Reach::Endless => false,
        };
        let mut sentences =
            vec![guard.into_iter().fold(formula, |body, guard| guard.implies(body))];
        let is_stated = matches!(codomain, Codomain::Type(_)) || endless;
        if !is_stated && (!has_range || subject.family != Family::Int || self.chance(25)) {
            sentences.push(subject.between(subject.low, subject.high, extent != Extent::Total));
        } else if !is_stated {
            // Its range follows from that of another number, or is a little past the subject's.
            let largest = self.sizes.symbols.values().copied().fold(0.0, f64::max);
            let far = candidates.iter().map(|count| count.abs() as f64).fold(largest, f64::max);
            self.sizes.symbols.insert(id, far);
        }
        let cells = self.indices().take(self.theory.symbol(id).cells.len()).map(|index| {
            let counts = candidates.iter().map(|count| count + step * index).sorted().dedup();
            let values = counts.map(|count| counted(subject.family, count));
            values.filter(|&value| self.theory.admits(id, value)).collect()
        });
        (sentences, cells.collect())
    }

    /// Declares a function whose values follow from the others. It is tried again if that loses all
    /// solutions, as a term with no value does.
    fn declare_decided(&mut self, declare: fn(&mut Self) -> bool) {
        for _ in 0..3 {
            let before = self.theory.clone();
            if declare(self) {
                let solutions = self.base.solutions();
                if !solutions.is_empty() {
                    self.solutions = solutions;
                    return;
                }
            }
            self.theory = before;
        }
    }

    /// A fact for each cell, or one for the first and a step from each to the next.
    fn recurrence(&mut self) -> bool {
        let id = SymbolId(self.theory.symbols.len());
        let rule = |binders, index, value, body| Rule {
            binders,
            head: id,
            arguments: vec![index],
            value,
            body,
        };
        let facts = if self.chance(35) { 3 } else { 1 };
        let mut rules = (self.indices().take(facts).map(Term::int))
            .map(|index| rule(Vec::new(), index, self.number(false, 0), Formula::Truth(true)))
            .collect_vec();
        let mut size = rules.iter().map(|rule| self.sizes.of(&rule.value)).fold(0.0, f64::max);
        if facts == 1 {
            let (factor, first) = (self.pick(&[1, 1, 2, -3]), rules[0].arguments[0].clone());
            let (binders, (index, added)) = self
                .with_variable(Range::Type(INDEX), |this, index| (index, this.number(false, 1)));
            size = 9.0 * size + 4.0 * self.sizes.of(&added);
            let last = Term::Apply(id, vec![index.clone() - Term::int(1)]);
            let value = Term::int(factor) * last + added;
            rules.push(rule(binders, index.clone(), value, less(first, index)));
        }
        self.declare(vec![INDEX], Codomain::Int, Extent::Total, size);
        let sentence = Formula::Definition(Definition { mode: Mode::Equations, rules });
        self.theory.symbols[id.0].confinement.sentences = vec![sentence];
        self.sizes.allow_term(&Term::Apply(id, Vec::new()))
    }

    /// `total() = t`, as a sentence or a definition, or a definition by cases.
    fn named_total(&mut self) -> bool {
        let mode = self.pick(&[Mode::Equations, Mode::WellFounded]);
        let real = mode == Mode::WellFounded && self.real();
        let cases = |this: &mut Self, arguments: Vec<Term>| {
            let bodies = match this.condition(1) {
                _ if mode == Mode::Equations || this.chance(50) => vec![Formula::Truth(true)],
                body if !arguments.is_empty() && this.chance(30) => vec![body],
                body => vec![body.clone(), !body],
            };
            let value = |this: &mut Self| match this.rng.bool() {
                true => this.aggregate(real, 2),
                false => this.number(real, 2),
            };
            (arguments, bodies.into_iter().map(|body| (body, value(this))).collect_vec())
        };
        let (binders, (arguments, cases)) = match self.chance(30) {
            true => self.with_variable(Range::Type(INDEX), |this, index| cases(this, vec![index])),
            false => (Vec::new(), cases(self, Vec::new())),
        };
        let mut size = cases.iter().map(|(_, value)| self.sizes.of(value)).fold(0.0, f64::max);
        let codomain = match self.span(Family::Int) {
            _ if real => Codomain::Real,
            (low, high) if self.chance(25) => {
                size = size.max(low.abs().max(high.abs()) as f64);
                let ends = Some((Value::int(low), Value::int(high)));
                Codomain::Type(self.declare_type(Family::Int, Vec::new(), ends))
            }
            _ => Codomain::Int,
        };
        let partial = mode == Mode::WellFounded && !arguments.is_empty() && self.rng.bool();
        let extent = if partial { Extent::Partial } else { Extent::Total };
        let head = self.declare(vec![INDEX; arguments.len()], codomain, extent, size);
        let rules = cases.into_iter().map(|(body, value)| Rule {
            binders: binders.clone(),
            head,
            arguments: arguments.clone(),
            value,
            body,
        });
        let sentence = Formula::Definition(Definition { mode, rules: rules.collect() });
        let allowed = self.sizes.allow(&sentence);
        self.theory.sentences.push(sentence);
        allowed
    }
}

/// The largest integer that data can hold, in millionths.
const LARGEST: i128 = i64::MAX as i128 * ONE;

fn whole(value: Value) -> i128 {
    let Value::Number(millionths) = value else { panic!("{value} is not a number") };
    millionths / ONE
}
