//! Kleene's three-valued logic. On a two-valued structure it is the classical one.
//!
//! A function is its graph, so a term has a list of values, each with the truth of "it has this
//! value". An atom holds if it holds of some values of its terms. A term with no value thus makes
//! the smallest atom around it false.

use std::collections::BTreeMap;
use std::ops::Not;
use std::rc::Rc;

use super::definition;
use super::{
    Aggregate, Binder, Clock, DAY, Formula, ONE, Operator, Range, SymbolId, Term, Theory, Value,
    Variable,
};

const FITS: &str = "the generators keep every value within 128 bits";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Unknown,
    True,
}

/// A value that is not listed is false.
pub type Values = Vec<(Value, Truth)>;

/// The values of one symbol, cell by cell.
pub type Table = Vec<Values>;

#[derive(Clone, Debug, PartialEq)]
pub struct Structure(pub Vec<Rc<Table>>);

pub struct Evaluator<'a> {
    theory: &'a Theory,
    structure: &'a Structure,
    scope: Vec<(Variable, Value)>,
}

/// What an aggregate may come to, over the elements so far.
struct Totals(Aggregate, BTreeMap<Option<Value>, Truth>);

impl From<bool> for Truth {
    fn from(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }
}

impl Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Unknown => Self::Unknown,
            Self::True => Self::False,
        }
    }
}

impl Structure {
    /// The value in a cell of a two-valued structure.
    pub fn value(&self, symbol: SymbolId, cell: usize) -> Option<Value> {
        self.0[symbol.0][cell].first().map(|&(value, _)| value)
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(theory: &'a Theory, structure: &'a Structure) -> Self {
        Self { theory, structure, scope: Vec::new() }
    }

    pub fn holds(&mut self, sentence: &Formula) -> bool {
        self.truth(sentence) == Truth::True
    }

    /// The value of a term in a two-valued structure.
    pub fn value(&mut self, term: &Term) -> Option<Value> {
        self.values(term).first().map(|&(value, _)| value)
    }

    pub(super) fn truth(&mut self, formula: &Formula) -> Truth {
        match formula {
            Formula::Truth(holds) => Truth::from(*holds),
            Formula::Atom(symbol, arguments) => some(&self.apply(*symbol, arguments), |_| true),
            Formula::Compare(comparison, a, b) => self.relate(a, b, |a, b| comparison.holds(a, b)),
            Formula::Member(of, term) => {
                some(&self.values(term), |value| self.theory.contains(*of, value))
            }
            Formula::Among(term, listed) => some(&self.values(term), |v| listed.contains(&v)),
            Formula::Successor(of, a, b) => {
                let elements = self.theory.elements(*of);
                self.relate(a, b, |a, b| elements.windows(2).any(|pair| pair == [a, b]))
            }
            Formula::Not(inner) => !self.truth(inner),
            Formula::And(parts) => !any(parts.iter().map(|part| !self.truth(part))),
            Formula::Or(parts) => any(parts.iter().map(|part| self.truth(part))),
            Formula::Implies(a, b) => match self.truth(a) {
                Truth::False => Truth::True,
                premise => self.truth(b).max(!premise),
            },
            Formula::Iff(a, b) => {
                let (a, b) = (self.truth(a), self.truth(b));
                a.min(b).max((!a).min(!b))
            }
            Formula::If(condition, a, b) => {
                let condition = self.truth(condition);
                condition.min(self.truth(a)).max((!condition).min(self.truth(b)))
            }
            Formula::ForAll(binders, body) => !self.exists(binders, &mut |this| !this.truth(body)),
            Formula::Exists(binders, body) => self.exists(binders, &mut |this| this.truth(body)),
            Formula::Counting(comparison, bound, binders, body) => {
                let counts = self.aggregate(Aggregate::Sum, binders, body, &Term::int(1));
                some(&counts, |count| comparison.holds(count, Value::int(*bound)))
            }
            Formula::Definition(rules) => {
                Truth::from(definition::holds(self.theory, rules, self.structure))
            }
        }
    }

    pub(super) fn values(&mut self, term: &Term) -> Values {
        let certain =
            |value: Option<&Value>| value.map(|&v| (v, Truth::True)).into_iter().collect();
        match term {
            Term::Variable(variable) => certain(Some(&self.bound(*variable))),
            Term::Value(value) => certain(Some(value)),
            Term::First(of) => certain(self.theory.elements(*of).first()),
            Term::Last(of) => certain(self.theory.elements(*of).last()),
            Term::Apply(symbol, arguments) => self.apply(*symbol, arguments),
            Term::Negate(inner) => self.map_number(inner, |number| -number),
            Term::Abs(inner) => self.map_number(inner, i128::abs),
            Term::Arithmetic(operator, a, b) => (self.pairs(a, b).into_iter())
                .filter_map(|(a, b, truth)| Some((calculate(*operator, a, b)?, truth)))
                .collect(),
            Term::If(condition, a, b) => {
                let condition = self.truth(condition);
                let mut values = provided(condition, self.values(a));
                values.extend(provided(!condition, self.values(b)));
                values
            }
            Term::Count(binders, condition) => {
                self.aggregate(Aggregate::Sum, binders, condition, &Term::int(1))
            }
            Term::Aggregate(kind, binders, condition, term) => {
                self.aggregate(*kind, binders, condition, term)
            }
            Term::Listed(kind, terms) => {
                let mut totals = Totals::new(*kind);
                terms.iter().for_each(|term| totals.include(&self.values(term)));
                totals.values()
            }
        }
    }

    /// The cells that a symbol's arguments stand for.
    pub(super) fn cells(&mut self, symbol: SymbolId, arguments: &[Term]) -> Vec<(usize, Truth)> {
        let mut cells = vec![(0, Truth::True)];
        for (argument, &of) in arguments.iter().zip(&self.theory.symbol(symbol).arguments) {
            let elements = self.theory.elements(of);
            let mut longer = Vec::new();
            for (value, has) in self.values(argument) {
                let Some(rank) = elements.iter().position(|&other| other == value) else {
                    continue;
                };
                for &(cell, truth) in &cells {
                    longer.push((cell * elements.len() + rank, has.min(truth)));
                }
            }
            cells = longer;
        }
        cells
    }

    /// Calls `each` for every binding, with the truth of its lying in the ranges, until it says stop.
    pub(super) fn bind(
        &mut self,
        binders: &[Binder],
        within: Truth,
        each: &mut dyn FnMut(&mut Self, Truth) -> bool,
    ) -> bool {
        let Some((binder, rest)) = binders.split_first() else { return each(self, within) };
        self.range(&binder.range).into_iter().any(|(value, truth)| {
            self.scope.push((binder.variable, value));
            let stop = self.bind(rest, within.min(truth), each);
            self.scope.pop();
            stop
        })
    }

    fn exists(&mut self, binders: &[Binder], body: &mut dyn FnMut(&mut Self) -> Truth) -> Truth {
        let mut found = Truth::False;
        self.bind(binders, Truth::True, &mut |this, within| {
            found = found.max(within.min(body(this)));
            found == Truth::True
        });
        found
    }

    fn range(&mut self, range: &Range) -> Values {
        let all = |of| self.theory.elements(of).iter().map(|&value| (value, Truth::True));
        match range {
            Range::Type(of) => all(*of).collect(),
            Range::Predicate(symbol) => (all(self.theory.symbol(*symbol).arguments[0]))
                .zip(self.structure.0[symbol.0].iter())
                .filter_map(|((value, _), cell)| Some((value, cell.first()?.1)))
                .collect(),
            Range::Bounded(of, comparison, bound) => {
                all(*of).filter(|&(value, _)| comparison.holds(value, self.bound(*bound))).collect()
            }
            Range::Between(low, high) => (self.pairs(low, high).into_iter())
                .flat_map(|(low, high, truth)| {
                    (number(low) / ONE..=number(high) / ONE).map(move |n| (Value::int(n), truth))
                })
                .collect(),
            Range::Equal(term) => self.values(term),
            Range::EqualIn(of, term) => (self.values(term).into_iter())
                .filter(|&(value, _)| self.theory.contains(*of, value))
                .collect(),
        }
    }

    fn aggregate(
        &mut self,
        kind: Aggregate,
        binders: &[Binder],
        condition: &Formula,
        term: &Term,
    ) -> Values {
        let mut totals = Totals::new(kind);
        self.bind(binders, Truth::True, &mut |this, within| {
            totals.include(&provided(within.min(this.truth(condition)), this.values(term)));
            false
        });
        totals.values()
    }

    fn apply(&mut self, symbol: SymbolId, arguments: &[Term]) -> Values {
        let mut values = Vec::new();
        for (cell, truth) in self.cells(symbol, arguments) {
            for &(value, has) in &self.structure.0[symbol.0][cell] {
                values.push((value, has.min(truth)));
            }
        }
        values
    }

    fn pairs(&mut self, a: &Term, b: &Term) -> Vec<(Value, Value, Truth)> {
        let (left, right) = (self.values(a), self.values(b));
        let mut pairs = Vec::new();
        for &(a, has_a) in &left {
            for &(b, has_b) in &right {
                pairs.push((a, b, has_a.min(has_b)));
            }
        }
        pairs
    }

    fn relate(&mut self, a: &Term, b: &Term, related: impl Fn(Value, Value) -> bool) -> Truth {
        any(self.pairs(a, b).into_iter().filter(|&(a, b, _)| related(a, b)).map(|pair| pair.2))
    }

    fn map_number(&mut self, term: &Term, change: fn(i128) -> i128) -> Values {
        let changed = |(value, truth): (Value, _)| (value.map(change), truth);
        self.values(term).into_iter().map(changed).collect()
    }

    fn bound(&self, variable: Variable) -> Value {
        self.scope.iter().rfind(|(other, _)| *other == variable).expect("no free variables").1
    }
}

impl Totals {
    fn new(kind: Aggregate) -> Self {
        let empty = match kind {
            Aggregate::Sum => Some(Value::int(0)),
            Aggregate::Elapsed => Some(Value::Clock(Clock::Duration, 0)),
            Aggregate::Min | Aggregate::Max => None,
        };
        Self(kind, BTreeMap::from([(empty, Truth::True)]))
    }

    /// Follows both cases: the element is in the set, or it is not.
    fn include(&mut self, element: &Values) {
        let Self(kind, totals) = self;
        let absent = !some(element, |_| true);
        for (total, before) in std::mem::take(totals) {
            let with = element.iter().map(|&(value, has)| (Some(add(*kind, total, value)), has));
            for (total, truth) in with.chain([(total, absent)]) {
                if truth != Truth::False {
                    let known = totals.entry(total).or_insert(Truth::False);
                    *known = before.min(truth).max(*known);
                }
            }
        }
    }

    fn values(self) -> Values {
        self.1.into_iter().filter_map(|(total, truth)| Some((total?, truth))).collect()
    }
}

fn any(truths: impl Iterator<Item = Truth>) -> Truth {
    let mut most = Truth::False;
    for truth in truths {
        most = most.max(truth);
        if most == Truth::True {
            break;
        }
    }
    most
}

fn some(values: &Values, wanted: impl Fn(Value) -> bool) -> Truth {
    any(values.iter().filter(|&&(value, _)| wanted(value)).map(|&(_, truth)| truth))
}

fn provided(condition: Truth, mut values: Values) -> Values {
    values.retain_mut(|(_, truth)| {
        *truth = condition.min(*truth);
        *truth != Truth::False
    });
    values
}

fn number(value: Value) -> i128 {
    match value {
        Value::Number(number) | Value::Clock(_, number) => number,
        _ => panic!("{value} is not a number"),
    }
}

fn add(kind: Aggregate, total: Option<Value>, value: Value) -> Value {
    total.map_or(value, |total| match kind {
        Aggregate::Sum | Aggregate::Elapsed => total.map(|total| total + number(value)),
        Aggregate::Min => total.min(value),
        Aggregate::Max => total.max(value),
    })
}

fn calculate(operator: Operator, a: Value, b: Value) -> Option<Value> {
    if let Some(clock) = [a, b].into_iter().find(|value| matches!(value, Value::Clock(..))) {
        let plain = |value| match value {
            Value::Day(day) => Value::Number(i128::from(day) * DAY),
            _ => Value::Number(number(value)),
        };
        let size = number(calculate(operator, plain(a), plain(b))?);
        return Some(match (operator, a, b) {
            (Operator::Divide, ..) => Value::Number(size),
            (_, Value::Day(_), _) => Value::Clock(Clock::Timestamp, size),
            (Operator::Subtract, Value::Clock(one, _), Value::Clock(other, _)) if one == other => {
                Value::Clock(Clock::Duration, size)
            }
            _ => clock.map(|_| size),
        });
    }
    if let (Value::Day(a), Value::Day(b)) = (a, b) {
        return Some(Value::int((a - b).into()));
    }
    if let Value::Day(day) = a {
        let later = number(calculate(operator, Value::int(day.into()), b)?) / ONE;
        return Some(Value::Day(later.try_into().unwrap()));
    }
    let (a, b) = (number(a), number(b));
    Some(Value::Number(match operator {
        Operator::Add => a.checked_add(b).expect(FITS),
        Operator::Subtract => a.checked_sub(b).expect(FITS),
        Operator::Multiply => {
            let fraction = (a % ONE).checked_mul(b).expect(FITS);
            assert_eq!(fraction % ONE, 0, "a product has more than six decimal places");
            (a / ONE).checked_mul(b).expect(FITS) + fraction / ONE
        }
        Operator::Divide => a.checked_div_euclid(b)? * ONE,
        Operator::Remainder => a.checked_rem_euclid(b)?,
    }))
}
