//! Decides whether a searched term is *listed* by its values, or kept *whole* as a number.
//!
//! | term | it is | because |
//! |---|---|---|
//! | `a() * b()`, with ten values each | listed | A hundred cases are few, and they propagate best. |
//! | `a() * b() * c() * f(1)` | whole | The cases multiply. |
//! | `2 * #{x: p(x)} + a()` | listed | It is one sum of literals, whatever its weights. |
//! | `abs(#{x: p(x)} - 3)`, `max{0, max{0, a()}}` | whole | A sum has as many values as it is large, and each extreme would double the formula. |
//! | any with an integer variable in it | whole | It has no atoms. |
//!
//! Both ways mean the same, so the sizes here need not be right.

use super::form::Var;
use super::signature::Signature;
use crate::logic::{Aggregate, Formula, Operator, Part, SymbolId, Term, TermKind};
use crate::passes::{Cutoff, Pass, Passes};

/// An operation that is not linear lists this many combinations of values at most.
const MOST_COMBINATIONS: Cutoff<f64> =
    Cutoff { name: "listed combinations", usual: 4096.0, low: 0.0 };

/// The term with the most values has its atoms anyway, so it counts as no more than this.
const FREE_VALUES: f64 = 64.0;

/// The number of values that a function is taken to have where its type does not say.
const UNKNOWN_VALUES: f64 = 64.0;

pub(crate) struct TermSizes<'a> {
    pub signature: &'a Signature<'a>,
    pub passes: &'a Passes,
    /// A term with one of these is always listed, since it may have several values for a while.
    pub recursive: &'a [SymbolId],
    /// Terms that count as given.
    pub assumed: &'a [(Term, Var)],
    /// Symbols that count as given.
    pub settled: &'a [SymbolId],
}

/// What listing a term would take.
#[derive(Clone, Copy)]
pub(crate) struct TermSize {
    pub searched: bool,
    /// It has a searched sum or extreme.
    pub aggregates: bool,
    pub whole: bool,
    has_integers: bool,
    combinations: f64,
    /// The most values that any one function in it has.
    largest: f64,
}

impl TermSize {
    const GIVEN: Self = Self {
        searched: false,
        aggregates: false,
        whole: false,
        has_integers: false,
        combinations: 1.0,
        largest: 1.0,
    };

    fn with(self, other: Self) -> Self {
        Self {
            searched: self.searched || other.searched,
            aggregates: self.aggregates || other.aggregates,
            whole: self.whole || other.whole,
            has_integers: self.has_integers || other.has_integers,
            combinations: self.combinations * other.combinations,
            largest: self.largest.max(other.largest),
        }
    }

    /// One of two terms, and never both.
    fn or(self, other: Self) -> Self {
        Self { combinations: self.combinations.max(other.combinations), ..self.with(other) }
    }
}

impl TermSizes<'_> {
    pub fn is_whole(&self, term: &Term) -> bool {
        self.may_keep() && !self.is_recursive(term) && self.of(term).whole
    }

    /// Whether a comparison of two terms is one of numbers. `abs` at the top of a side is not, by
    /// itself: it is listed as two comparisons.
    pub fn compares_numbers(&self, sides: [&Term; 2]) -> bool {
        let is_whole = |side: &Term| match &side.kind {
            TermKind::Abs(inner) => self.is_whole(inner),
            _ => self.is_whole(side),
        };
        sides.into_iter().any(is_whole) && !sides.iter().any(|side| self.is_recursive(side))
    }

    /// Whether a term gets a variable of its own, where it stands among listed ones. A recursion
    /// lists all that it can, since its rules must give their variables values.
    pub fn is_named(&self, term: &Term) -> bool {
        self.is_whole(term) && (self.recursive.is_empty() || self.of(term).has_integers)
    }

    /// Whether an argument gets a variable of its own. A sum does, so that the table which it is looked
    /// up in gives its values, and not its own range.
    pub fn is_named_argument(&self, term: &Term) -> bool {
        self.may_keep() && self.recursive.is_empty() && self.of_argument(term).whole
    }

    pub fn is_recursive(&self, term: &Term) -> bool {
        !self.recursive.is_empty()
            && Part::Term(term).symbols().any(|symbol| self.recursive.contains(&symbol))
    }

    pub fn of(&self, term: &Term) -> TermSize {
        if self.assumed.iter().any(|(assumed, _)| assumed == term) {
            return TermSize::GIVEN;
        }
        match &term.kind {
            TermKind::Apply(symbol, arguments) => (arguments.iter())
                .fold(self.of_function(*symbol), |all, it| all.with(self.of_argument(it))),
            TermKind::Negate(a) => self.of(a),
            TermKind::Abs(a) => self.of_operation(self.of(a)),
            TermKind::Arithmetic(operator, a, b) => {
                let (a, b) = (self.of(a), self.of(b));
                match operator {
                    Operator::Add | Operator::Subtract => a.with(b),
                    Operator::Multiply if !a.searched || !b.searched => a.with(b),
                    _ => self.of_operation(a.with(b)),
                }
            }
            TermKind::If(condition, a, b) => {
                self.of_operation(self.of_condition(condition).with(self.of(a).or(self.of(b))))
            }
            TermKind::Aggregate(kind, sets) => {
                let each =
                    sets.iter().map(|it| self.of_condition(&it.condition).or(self.of(&it.term)));
                let all = each.fold(TermSize::GIVEN, TermSize::or);
                let all = if *kind == Aggregate::Sum { all } else { self.of_operation(all) };
                TermSize { aggregates: all.searched, ..all }
            }
            _ => TermSize::GIVEN,
        }
    }

    fn may_keep(&self) -> bool {
        self.signature.keeps_numbers || !self.signature.splits.is_empty()
    }

    fn is_searched(&self, symbol: SymbolId) -> bool {
        self.signature.given(symbol).is_none() && !self.settled.contains(&symbol)
    }

    fn of_function(&self, symbol: SymbolId) -> TermSize {
        if !self.is_searched(symbol) {
            return TermSize::GIVEN;
        }
        let sort = self.signature.vocabulary[symbol].result;
        let domain = sort.and_then(|sort| self.signature.domain(sort));
        let values = domain.map_or(UNKNOWN_VALUES, |domain| domain.size.max(1) as f64);
        let whole = self.signature.splits.contains_key(&symbol);
        let (combinations, largest) = (values, values);
        TermSize {
            searched: true,
            aggregates: false,
            whole,
            has_integers: whole,
            combinations,
            largest,
        }
    }

    fn of_argument(&self, term: &Term) -> TermSize {
        let size = self.of(term);
        if size.aggregates { self.of_operation(size) } else { size }
    }

    fn of_condition(&self, condition: &Formula) -> TermSize {
        let searched = Part::Formula(condition).symbols().any(|symbol| self.is_searched(symbol));
        TermSize { searched, ..TermSize::GIVEN }
    }

    /// An operation that is not linear, on operands of this size together.
    fn of_operation(&self, operands: TermSize) -> TermSize {
        let TermSize { searched, aggregates, combinations, largest, .. } = operands;
        let cases = combinations / largest * largest.min(FREE_VALUES);
        let is_large = aggregates || cases > self.passes.cutoff(MOST_COMBINATIONS);
        let may_keep = self.signature.keeps_numbers && self.passes.has(Pass::Arithmetic);
        let is_kept = searched && is_large && may_keep;
        TermSize { whole: operands.whole || is_kept, ..operands }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::Example;

    fn is_whole(term: &str) -> bool {
        let example = Example::new(&format!("{term} = 7"));
        let Formula::Compare(_, term, _) = example.formula() else { panic!("no comparison") };
        let mut signature = example.signature();
        signature.keeps_numbers = true;
        let (signature, passes) = (&signature, &example.passes);
        TermSizes { signature, passes, recursive: &[], assumed: &[], settled: &[] }.is_whole(term)
    }

    #[test]
    fn only_a_term_whose_cases_would_multiply_is_whole() {
        for listed in ["a() * b()", "2 * #{x: p(x)} + a() + b() + c() + f(1)", "max{0, a()}"] {
            assert!(!is_whole(listed), "{listed}");
        }
        for whole in ["a() * b() * c() * f(1)", "abs(#{x: p(x)} - 3)", "max{0, max{0, a()}}"] {
            assert!(is_whole(whole), "{whole}");
        }
    }
}
