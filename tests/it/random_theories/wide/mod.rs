//! Theories over wide ranges and large coefficients.
//!
//! No brute force can try 10¹² values. So sentences confine each searched number to a few
//! candidates, mostly in ways that leave its range wide, and the naive evaluator tries just those.
//! A blind constant would make every comparison trivial, so constants are read off a solution.

mod confine;
mod formulas;
mod sizes;
mod terms;
mod vocabulary;

use std::ops::{Deref, DerefMut};

use super::case::{Case, Objective, Promise};
use super::generator::Generator;
use crate::naive::{
    Aggregate, Binder, Comparison, Evaluator, Formula, Operator, Part, Range, Structure, Term,
    TypeId, Value,
};
use sizes::Sizes;

/// The small type of consecutive integers that symbols take as their argument.
const INDEX: TypeId = TypeId(0);

/// Without these, the values of a wide number are listed.
const NEEDED_PASSES: [&str; 3] = ["integers", "arithmetic", "contexts"];

/// A map may have millions of rows for one number. Each of these seeds of `Problem::lower_cutoffs`
/// lowers that cutoff, together with another choice of those for numbers.
const CNF_LOWERINGS: [u64; 17] = [0, 1, 3, 4, 10, 13, 14, 15, 17, 19, 29, 30, 31, 32, 41, 61, 92];

struct WideGenerator {
    base: Generator,
    promise: Promise,
    sizes: Sizes,
    decimals: bool,
    /// Of the theory so far.
    solutions: Vec<Structure>,
    /// Those around the term that is being drawn.
    binders: Vec<Binder>,
}

/// A case, and its solutions among the candidates.
pub fn generate(mut base: Generator) -> (Case, Vec<Structure>) {
    base.numbers = false;
    let (promise, bits) = match base.rng.usize(..100) {
        0..15 => (Promise::ExactOrOverflow, base.pick(&[63, 63, 65, 100])),
        15..35 => (Promise::Sound, 56),
        _ => (Promise::Exact, 56),
    };
    let decimals = promise != Promise::ExactOrOverflow && base.chance(25);
    // A decimal has up to four places, and is an integer underneath.
    let sizes = Sizes::up_to(2_f64.powi(bits) / if decimals { 1e4 } else { 1.0 });
    let (solutions, binders) = Default::default();
    let mut this = WideGenerator { base, promise, sizes, decimals, solutions, binders };
    this.declare_symbols();
    for _ in 0..this.rng.usize(1..=3) {
        for tries_left in (0..6).rev() {
            let sentence = this.sentence();
            if this.base.offer(sentence, &mut this.solutions, tries_left == 0) {
                break;
            }
        }
    }
    let objectives: Vec<_> =
        (0..this.pick(&[0, 0, 0, 1, 1, 2])).map(|_| this.objective()).collect();
    let cnf_lowering = Some(this.pick(&CNF_LOWERINGS));
    let WideGenerator { base, solutions, .. } = this;
    let mut case = Case { promise, cnf_lowering, ..base.into_case(&solutions) };
    case.disabled.retain(|pass| !NEEDED_PASSES.contains(pass));
    if promise == Promise::Sound {
        case.find.clear();
    }
    objectives.into_iter().for_each(|objective| case.optimise(objective, &solutions));
    (case, solutions)
}

impl WideGenerator {
    fn objective(&mut self) -> Objective {
        loop {
            let (depth, real) = (self.rng.usize(..3), self.real());
            let term = match self.moment().filter(|_| self.chance(40)) {
                Some(moment) => moment,
                None => self.number(real, depth),
            };
            if self.promise != Promise::Sound || self.always_has_value(&term) {
                return Objective { term, maximize: self.rng.bool() };
            }
        }
    }

    /// Whether that is plain from its form, and so holds beyond the candidates too.
    fn always_has_value(&self, term: &Term) -> bool {
        let mut always = true;
        term.clone().walk(&mut |part| {
            always &= match part {
                Part::Term(Term::Apply(id, arguments)) => {
                    let symbol = self.theory.symbol(*id);
                    let is_index = |term: &Term| matches!(term, Term::Variable(_) | Term::Value(_));
                    !symbol.may_lack_values() && arguments.iter().all(is_index)
                }
                Part::Term(Term::Arithmetic(Operator::Divide | Operator::Remainder, _, by)) => {
                    matches!(**by, Term::Value(value) if value != Value::int(0))
                }
                Part::Term(Term::Aggregate(kind, ..)) => *kind == Aggregate::Sum,
                _ => true,
            }
        });
        always
    }

    /// A value that the term takes in some solution, for some binding of its variables.
    fn observe(&mut self, term: &Term) -> Option<Value> {
        let solution = self.base.rng.choice(&self.solutions)?;
        let kind = self.base.pick(&[Aggregate::Min, Aggregate::Max]);
        let all = Box::new(Formula::Truth(true));
        let extreme = Term::Aggregate(kind, self.binders.clone(), all, Box::new(term.clone()));
        Evaluator::new(&self.base.theory, solution).value(&extreme)
    }

    /// Draws something in the scope of a new variable.
    fn with_variable<T>(
        &mut self,
        range: Range,
        draw: impl FnOnce(&mut Self, Term) -> T,
    ) -> (Vec<Binder>, T) {
        let size = match &range {
            Range::Equal(term) | Range::EqualIn(_, term) => self.sizes.of(term),
            _ => 4.0,
        };
        let binder = self.base.bind(None, range);
        self.sizes.variables.push((binder.variable, size));
        self.binders.push(binder.clone());
        let drawn = draw(self, Term::Variable(binder.variable));
        self.binders.pop();
        (vec![binder], drawn)
    }

    /// Whether the next term is to have decimals.
    fn real(&mut self) -> bool {
        self.decimals && self.chance(60)
    }
}

impl Deref for WideGenerator {
    type Target = Generator;

    fn deref(&self) -> &Generator {
        &self.base
    }
}

impl DerefMut for WideGenerator {
    fn deref_mut(&mut self) -> &mut Generator {
        &mut self.base
    }
}

fn equal(a: Term, b: Term) -> Formula {
    Formula::Compare(Comparison::Equal, a, b)
}

fn at_most(a: Term, b: Term) -> Formula {
    Formula::Compare(Comparison::AtMost, a, b)
}

fn less(a: Term, b: Term) -> Formula {
    Formula::Compare(Comparison::Less, a, b)
}

fn abs(term: Term) -> Term {
    Term::Abs(Box::new(term))
}

macro_rules! operators {
    ($($trait:ident $method:ident $operator:ident,)*) => {$(
        impl std::ops::$trait for Term {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.with(Operator::$operator, other)
            }
        }
    )*};
}

operators! { Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide, Rem rem Remainder, }
