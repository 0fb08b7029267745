//! Constructors that fold constants and keep each formula in one spelling.
//!
//! | asked for | built |
//! |---|---|
//! | `p(1) & 1 < 2` | `p(1)` |
//! | `~(x < y)` | `y =< x`, if both sides are sure to have values |
//! | `?x: x = 3 & p(x)` | `p(3)`, if 3 is in the type of `x` |
//! | `#{x: p(x)} =< 2` | `~(3 =< #{x: p(x)})` |
//!
//! Each is an equivalence. None relies on `a | ~a` being true, so all hold in three values too.

use std::ops::Neg;
use std::rc::Rc;

use super::{
    Domain, Expr, Form, FormKind, NumberForm, Numbered, Phase, Rel, Rung, Substitution, Threshold,
    Var, WeightedSet,
};
use crate::logic::{Aggregate, Comparison, SymbolId};
use crate::model::NumberOperation;

impl Form {
    pub fn atom(symbol: SymbolId, arguments: Vec<Expr>) -> Self {
        Form::unless_valueless(arguments, |arguments| FormKind::Atom(symbol, arguments))
    }
}

impl Form<Numbered> {
    pub fn literal(id: Expr) -> Self {
        match id {
            Expr::NoValue => Form::truth(false),
            id => Form::raw(FormKind::Literal(id)),
        }
    }

    /// The formula that an extended relation gives to its keys.
    pub fn answer(rel: &Rc<Rel>, keys: &[Var]) -> Self {
        Form::literal(Expr::lookup(rel, Var::exprs(keys), keys.len()))
    }
}

impl<P: Phase> Form<P> {
    pub fn truth(truth: bool) -> Self {
        let empty = Form::raw(FormKind::And(Vec::new()));
        if truth { empty } else { Form::raw(FormKind::Not(empty)) }
    }

    pub fn given(rel: &Rc<Rel>, arguments: Vec<Expr>) -> Self {
        Form::unless_valueless(arguments, |arguments| FormKind::Given(Rc::clone(rel), arguments))
    }

    pub(super) fn unless_valueless(
        arguments: Vec<Expr>,
        kind: impl FnOnce(Vec<Expr>) -> FormKind<P>,
    ) -> Self {
        if arguments.iter().any(|argument| matches!(argument, Expr::NoValue)) {
            return Form::truth(false);
        }
        Form::raw(kind(arguments))
    }

    pub fn compare(comparison: Comparison, a: Expr, b: Expr) -> Self {
        let holds = |a: i64, b: i64| match comparison {
            Comparison::Equal => a == b,
            Comparison::NotEqual => a != b,
            Comparison::Less => a < b,
            _ => a <= b,
        };
        match (&a, &b) {
            _ if matches!(comparison, Comparison::Greater | Comparison::AtLeast) => {
                Form::compare(comparison.mirrored(), b, a)
            }
            (Expr::NoValue, _) | (_, Expr::NoValue) => Form::truth(false),
            (Expr::Constant(a, _), Expr::Constant(b, _)) => Form::truth(holds(*a, *b)),
            (Expr::Var(a), Expr::Var(b)) if a == b => Form::truth(holds(0, 0)),
            // Where zero fails, only the groups that have rows matter, and so they can guard.
            (Expr::OrZero(sum), Expr::Constant(code, _)) if !holds(0, *code) => {
                Form::compare(comparison, (**sum).clone(), b)
            }
            (Expr::Constant(code, _), Expr::OrZero(sum)) if !holds(*code, 0) => {
                Form::compare(comparison, a, (**sum).clone())
            }
            _ => Form::raw(FormKind::Compare(comparison, a, b)),
        }
    }

    pub fn equal(a: Expr, b: Expr) -> Self {
        Form::compare(Comparison::Equal, a, b)
    }

    pub fn at_most(a: Expr, b: Expr) -> Self {
        Form::compare(Comparison::AtMost, a, b)
    }

    /// The variables have these values, pair by pair.
    pub fn equal_all(variables: &[Var], values: &[Expr]) -> Self {
        Form::and(variables.iter().zip(values).map(|(a, b)| Form::equal(a.expr(), b.clone())))
    }

    pub fn has_value(value: &Expr) -> Self {
        if value.is_total() { Form::truth(true) } else { Form::equal(value.clone(), value.clone()) }
    }

    pub fn member(domain: &Domain, value: Expr) -> Self {
        match value.as_constant().and_then(|code| domain.has(code)) {
            Some(truth) => Form::truth(truth),
            None if value.is_in(domain) => Form::truth(true),
            None if matches!(value, Expr::NoValue) => Form::truth(false),
            None => Form::raw(FormKind::Member(domain.clone(), value)),
        }
    }

    /// Each expression has a value, in its column's domain if that is finite.
    pub fn fit(values: &[Expr], columns: &[Option<Domain>]) -> Self {
        Form::and(values.iter().zip(columns).map(|(value, column)| match column {
            Some(domain) => Form::member(domain, value.clone()),
            None => Form::has_value(value),
        }))
    }

    pub fn and(parts: impl IntoIterator<Item = Form<P>>) -> Self {
        let mut flat: Vec<Form<P>> = Vec::new();
        for part in parts {
            match part.kind() {
                FormKind::And(inner) => flat.extend_from_slice(inner),
                _ if part.as_truth() == Some(false) => return part,
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Form::raw(FormKind::And(flat)) }
    }

    pub fn or(parts: impl IntoIterator<Item = Form<P>>) -> Self {
        !&Form::and(parts.into_iter().map(|part| !&part))
    }

    pub fn iff(a: Form<P>, b: Form<P>) -> Self {
        match (a.as_truth(), b.as_truth()) {
            (Some(truth), _) => b.with_sign(truth),
            (_, Some(truth)) => a.with_sign(truth),
            _ => Form::raw(FormKind::Iff(a, b)),
        }
    }

    /// Itself if `positive`, and otherwise its negation.
    pub fn with_sign(&self, positive: bool) -> Self {
        if positive { self.clone() } else { !self }
    }

    pub fn exists(mut variables: Vec<Var>, mut body: Form<P>) -> Self {
        if let FormKind::Exists(inner, inner_body) = body.kind()
            && !inner.iter().any(|variable| variables.contains(variable))
        {
            variables.extend_from_slice(inner);
            body = inner_body.clone();
        }
        while let Some((variable, value)) = one_point(&variables, &body) {
            variables.retain(|other| *other != variable);
            let inside =
                Form::fit(std::slice::from_ref(&value), std::slice::from_ref(&variable.domain));
            body = &inside & &body.substitute(&variable, value);
        }
        let (used, unused): (Vec<Var>, Vec<Var>) =
            variables.into_iter().partition(|variable| body.mentions(variable));
        if unused.iter().filter_map(|variable| variable.domain.as_ref()).any(|d| d.size == 0) {
            return Form::truth(false);
        }
        if used.is_empty() { body } else { Form::raw(FormKind::Exists(used, body)) }
    }

    pub fn threshold(
        mut parts: Vec<WeightedSet<P>>,
        low: Option<Expr>,
        high: Option<Expr>,
    ) -> Self {
        parts.retain(|part| part.condition.as_truth() != Some(false));
        if let Some(parts) = WeightedSet::all_given(&parts) {
            let sum = Expr::aggregate(Aggregate::Sum, parts);
            let low = low.map(|low| Form::at_most(low, sum.clone()));
            return Form::and(low.into_iter().chain(high.map(|high| Form::at_most(sum, high))));
        }
        if parts.iter().all(|part| part.weight.is_negation()) {
            let parts = parts.into_iter().map(|part| WeightedSet { weight: -part.weight, ..part });
            return Form::threshold(parts.collect(), high.map(Expr::neg), low.map(Expr::neg));
        }
        // A bound that the empty sum meets is stated by its opposite, which only a group that has
        // rows can meet. So the answer never lists the groups that have none.
        let constant = |bound: &Option<Expr>| bound.as_ref().map(Expr::as_constant);
        let (positive, low, high) = match (constant(&low), constant(&high)) {
            (None, Some(Some(high @ 0..))) if high < i64::MAX => {
                (false, Some(Expr::constant(high + 1)), None)
            }
            (Some(Some(low @ ..=0)), None) if low > i64::MIN => {
                (false, None, Some(Expr::constant(low - 1)))
            }
            _ => (true, low, high),
        };
        Form::raw(FormKind::Threshold(Threshold { parts, low, high })).with_sign(positive)
    }

    /// A number. With no summands it is zero.
    pub fn number(operation: NumberOperation, mut parts: Vec<WeightedSet<P>>) -> Self {
        parts.retain(|part| part.condition.as_truth() != Some(false));
        match (operation, &parts[..]) {
            (_, []) => Form::truth(false),
            (NumberOperation::Sum, [only @ WeightedSet { factor: Some(number), .. }])
                if only.is_single() && only.weight.as_constant() == Some(1) =>
            {
                number.clone()
            }
            _ => Form::raw(FormKind::Number(NumberForm { operation, parts })),
        }
    }

    pub fn rung(rung: Rung<P>) -> Self {
        if rung.body.is_given() || !rung.body.mentions(&rung.value) {
            return rung.unfolded();
        }
        Form::raw(FormKind::Rung(rung))
    }

    pub fn substitute(&self, variable: &Var, value: Expr) -> Self {
        Substitution::of([(variable.clone(), value)]).apply(self)
    }
}

impl<P: Phase> Rung<P> {
    /// What it means, without the order encoding.
    pub fn unfolded(&self) -> Form<P> {
        if self.exact {
            return self.body.substitute(&self.value, self.bound.clone());
        }
        let value = self.value.copy();
        let body = self.body.substitute(&self.value, value.expr());
        let reached = Form::at_most(self.bound.clone(), value.expr());
        Form::exists(vec![value], &body & &reached)
    }
}

/// A quantified variable that a conjunct equates with a constant or with another variable.
fn one_point<P: Phase>(variables: &[Var], body: &Form<P>) -> Option<(Var, Expr)> {
    if variables.is_empty() {
        return None;
    }
    body.conjuncts().iter().find_map(|conjunct| {
        let FormKind::Compare(Comparison::Equal, a, b) = conjunct.kind() else { return None };
        [(a, b), (b, a)].into_iter().find_map(|(side, value)| {
            let variable = side.as_var().filter(|variable| variables.contains(variable))?;
            matches!(value, Expr::Var(_) | Expr::Constant(..))
                .then(|| (variable.clone(), value.clone()))
        })
    })
}

impl<P: Phase> std::ops::Not for &Form<P> {
    type Output = Form<P>;

    fn not(self) -> Form<P> {
        match self.kind() {
            FormKind::Not(inner) => inner.clone(),
            FormKind::Iff(a, b) => Form::raw(FormKind::Iff(a.clone(), !b)),
            FormKind::Compare(comparison, a, b) if a.is_total() && b.is_total() => {
                Form::compare(comparison.negated(), a.clone(), b.clone())
            }
            _ => Form::raw(FormKind::Not(self.clone())),
        }
    }
}

impl<P: Phase> std::ops::BitAnd for &Form<P> {
    type Output = Form<P>;

    fn bitand(self, other: &Form<P>) -> Form<P> {
        Form::and([self.clone(), other.clone()])
    }
}

impl<P: Phase> std::ops::BitOr for &Form<P> {
    type Output = Form<P>;

    fn bitor(self, other: &Form<P>) -> Form<P> {
        Form::or([self.clone(), other.clone()])
    }
}

#[cfg(test)]
mod tests {
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn constants_are_folded_and_one_spelling_is_kept() {
        assert_each(
            Example::lowered,
            &[
                ("p(1) & 1 < 2", "p(1)"),
                ("?x, y in T: ~(x < y)", "?x, y: y =< x"),
                ("?x: x = 3 & p(x)", "p(3)"),
                ("?x: x = 5 + 6 & p(x)", "false"),
                ("#{x: p(x)} =< 2", "~(3 =< #{x: p(x)})"),
                ("!x: small(x) => f(x) ~= x", "~(?x: small(x) & f(x, x))"),
            ],
        );
    }

    #[test]
    fn nothing_is_assumed_of_a_third_truth_value_or_a_missing_value() {
        assert_each(
            Example::lowered,
            &[
                ("u() | ~u()", "u() | ~u()"),
                ("?x: ~(1 / weight(x) < 1)", "?x: ~((1 / weight(x)) < 1)"),
            ],
        );
    }
}
