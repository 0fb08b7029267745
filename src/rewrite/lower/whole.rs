//! The arithmetic of terms that are kept whole. Such a term is a given offset plus weighted
//! summands, each of which is a literal or a number.
//!
//! ```text
//! before   3 * m() - abs(n() + 1) + 7 =< weight(x)
//! after    (3 * m() + -1 * abs(n() + 1)) =< weight(x) - 7
//! ```
//!
//! Sums and given factors are multiplied out. Every other operation is one number, whose operands
//! occur in it once. So a term grounds to one definition for each operation, however it nests.
//!
//! A number always has a value. Where the term has none, the number is of no account, and the
//! condition that the term has one stands beside each comparison of it.

use crate::logic::Comparison;
use crate::model::NumberOperation;
use crate::rewrite::form::{Expr, Form, Var, WeightedSet};

/// The number `offset + parts`, wherever `has_value` holds.
#[derive(Clone)]
pub(super) struct WholeTerm {
    pub offset: Expr,
    pub parts: Vec<WeightedSet>,
    pub has_value: Form,
}

impl WholeTerm {
    pub fn given(value: Expr) -> Self {
        Self { has_value: Form::has_value(&value), offset: value, parts: Vec::new() }
    }

    pub fn number(number: Form, has_value: Form) -> Self {
        let parts = vec![WeightedSet::single(Expr::constant(1), Some(number))];
        Self { offset: Expr::constant(0), parts, has_value }
    }

    pub fn times(self, factor: &Expr) -> Self {
        let parts = self.parts.iter().map(|part| part.times(factor)).collect();
        let is_zero = self.offset.as_constant() == Some(0);
        let offset = if is_zero { self.offset } else { factor.clone() * self.offset };
        Self { offset, parts, has_value: self.has_value }
    }

    pub fn negated(self) -> Self {
        self.times(&Expr::constant(-1))
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            offset: self.offset + other.offset,
            parts: [self.parts, other.parts].concat(),
            has_value: &self.has_value & &other.has_value,
        }
    }

    pub fn product(self, other: Self) -> Self {
        let has_value = &self.has_value & &other.has_value;
        match (self.parts.is_empty(), other.parts.is_empty()) {
            (true, _) => Self { has_value, ..other.times(&self.offset) },
            (_, true) => Self { has_value, ..self.times(&other.offset) },
            _ => Self::operation(NumberOperation::Product, [self, other], has_value),
        }
    }

    /// The quotient or the remainder.
    pub fn division(self, operation: NumberOperation, divisor: Self) -> Self {
        let is_not_zero =
            divisor.clone().compare(Comparison::NotEqual, Self::given(Expr::constant(0)));
        let has_value = &self.has_value & &is_not_zero;
        Self::operation(operation, [self, divisor], has_value)
    }

    pub fn abs(self) -> Self {
        let has_value = self.has_value.clone();
        Self::operation(NumberOperation::Abs, [self], has_value)
    }

    /// `if condition then self else other`. It is a sum too, unless that would put a number under
    /// a searched condition.
    pub fn choose(self, condition: &Form, other: Self) -> Self {
        let has_value = match (self.has_value.as_truth(), other.has_value.as_truth()) {
            (Some(true), Some(true)) => Form::truth(true),
            (Some(true), _) => condition | &other.has_value,
            (_, Some(true)) => &!condition | &self.has_value,
            _ => &(condition & &self.has_value) | &(&!condition & &other.has_value),
        };
        let branches = [(self, condition.clone()), (other, !condition)];
        let has_numbers = branches.iter().any(|(it, _)| WeightedSet::have_factors(&it.parts));
        if has_numbers && !condition.is_given() {
            let cases = branches.map(|(branch, taken)| branch.operand_for(Vec::new(), taken));
            return Self::number(Form::number(NumberOperation::Cases, cases.into()), has_value);
        }
        let parts = branches.into_iter().flat_map(|(it, taken)| it.summands_for(&[], &taken));
        Self { offset: Expr::constant(0), parts: parts.collect(), has_value }
    }

    /// What it adds to a sum, for each value of the variables under which the condition holds.
    pub fn summands_for(self, variables: &[Var], condition: &Form) -> Vec<WeightedSet> {
        let each = |part: WeightedSet| WeightedSet {
            variables: [variables, &part.variables].concat(),
            condition: condition & &part.condition,
            ..part
        };
        self.summands().into_iter().map(each).collect()
    }

    /// Itself as an operand, for each value of the variables under which the condition holds.
    pub fn operand_for(self, variables: Vec<Var>, condition: Form) -> WeightedSet {
        let mut summands = self.summands();
        let (weight, factor) = match &mut summands[..] {
            [] => (Expr::constant(0), None),
            [only] if only.is_single() => (only.weight.clone(), only.factor.take()),
            _ => (Expr::constant(1), Some(Form::number(NumberOperation::Sum, summands))),
        };
        // An operand must have its row, even where it has no value.
        let weight = if weight.is_total() { weight } else { weight.or_zero() };
        WeightedSet { variables, choice: None, condition, weight, factor }
    }

    pub fn compare(self, how: Comparison, other: Self) -> Form {
        let bound = other.offset.clone() - self.offset.clone();
        let Self { parts, has_value, .. } = self.plus(other.negated());
        let one = Expr::constant(1);
        let (low, high) = match how {
            Comparison::Equal | Comparison::NotEqual => (Some(bound.clone()), Some(bound)),
            Comparison::Less => (None, Some(bound - one)),
            Comparison::AtMost => (None, Some(bound)),
            Comparison::Greater => (Some(bound + one), None),
            Comparison::AtLeast => (Some(bound), None),
        };
        &has_value & &Form::threshold(parts, low, high).with_sign(how != Comparison::NotEqual)
    }

    /// Compares its absolute value, by comparing itself and its negation. That needs no number.
    pub fn compare_size(self, how: Comparison, other: Self) -> Form {
        if how == Comparison::NotEqual {
            let has_value = &self.has_value & &other.has_value;
            return &has_value & &!&self.compare_size(Comparison::Equal, other);
        }
        let cases = [self.clone(), self.negated()].map(|side| side.compare(how, other.clone()));
        match how {
            Comparison::Less | Comparison::AtMost => Form::and(cases),
            Comparison::Equal => {
                &other.compare(Comparison::AtLeast, Self::given(Expr::constant(0)))
                    & &Form::or(cases)
            }
            _ => Form::or(cases),
        }
    }

    fn summands(mut self) -> Vec<WeightedSet> {
        self.parts.push(WeightedSet::single(self.offset, None));
        self.parts.retain(|part| part.weight.as_constant() != Some(0));
        self.parts
    }

    fn operation<const N: usize>(which: NumberOperation, of: [Self; N], has_value: Form) -> Self {
        let operands = of.map(|operand| operand.operand_for(Vec::new(), Form::truth(true)));
        Self::number(Form::number(which, operands.into()), has_value)
    }
}
