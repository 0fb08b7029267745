//! A term becomes a given expression. Each searched term inside it is replaced by a variable, and
//! recorded as a [`Choice`] with the formula that says which value the variable takes.
//!
//! | term | expression | formula of the choice |
//! |---|---|---|
//! | `weight(x) + 1`, all given | `weight(x) + 1` | none |
//! | `f(x) + 1` | `v + 1` | `f(x, v)` |
//! | `if u() then 1 else 2` | `v` | `(u() & v = 1) \| (~u() & v = 2)` |
//! | `#{x: p(x)}` | `v` | `v =< #{x: p(x)} =< v` |
//! | `max{x \| x in T: p(x)}` | `v` | `p(v) & ~(?w: p(w) & v + 1 =< w)` |
//!
//! Each formula holds of the term's value and of no other, and of none if the term has no value.
//! So an atom means the same of the variable as of the term.

use super::{Lowering, rescale};
use crate::catalogue::Encoding;
use crate::logic::{
    Aggregate, Clock, Comparison, Formula, Operator, Set, Sort, SymbolId, Term, TermKind, Value,
    Variable,
};
use crate::rewrite::form::{Expr, Form, Op, Rung, Var, WeightedSet};
use crate::rewrite::lower::Polarity;
use crate::rewrite::lower::choice::{Choice, Choices};
use crate::rewrite::lower::linear::Summands;
use crate::rewrite::signature::GivenData;

/// The number of values that a choice is taken to have where its type does not say.
const UNKNOWN_SIZE: f64 = 1000.0;

impl Lowering<'_> {
    /// A listed number as a given offset and searched parts, and the condition that it has a value.
    pub(super) fn listed_sum(&mut self, term: &Term) -> (Expr, Vec<WeightedSet>, Form) {
        let mut choices = Choices::default();
        let value = self.term(term, &mut choices);
        let (offset, parts) = Summands::of(&choices, &value).into_sum();
        (offset, parts, choices.exists(Form::has_value(&value)))
    }

    /// Its code with `scale` decimal places.
    pub(super) fn term_at(&mut self, term: &Term, scale: u32, choices: &mut Choices) -> Expr {
        if self.sizes().is_named(term) {
            return self.named(term, scale, choices);
        }
        rescale(self.term(term, choices), self.signature.scales.of(term), scale)
    }

    /// [`Self::term_at`], for a term that is looked up in a table.
    pub(super) fn argument(&mut self, term: &Term, scale: u32, choices: &mut Choices) -> Expr {
        match self.sizes().is_named_argument(term) {
            true => self.named(term, scale, choices),
            false => self.term_at(term, scale, choices),
        }
    }

    /// Its code with the places that the term itself has.
    pub(super) fn term(&mut self, term: &Term, choices: &mut Choices) -> Expr {
        if let Some((_, variable)) = self.assumed.iter().find(|(assumed, _)| assumed == term) {
            return variable.expr();
        }
        if self.sizes().is_named(term) {
            return self.named(term, self.signature.scales.of(term), choices);
        }
        let written = |code: i64| Expr::Constant(code, Some(term.span.text().into()));
        match &term.kind {
            TermKind::Variable(variable) => self.var(variable).expr(),
            TermKind::Literal(Value::Int(number)) => Expr::constant(*number),
            TermKind::Literal(Value::Bool(truth)) => Expr::constant(i64::from(*truth)),
            TermKind::Literal(Value::Decimal(number)) => Expr::constant(number.units()),
            TermKind::Literal(Value::Date(day)) => written(i64::from(*day)),
            &TermKind::Literal(Value::Time(at) | Value::Timestamp(at) | Value::Duration(at)) => {
                written(at / Clock::step(Clock::scale_of(at)))
            }
            TermKind::Literal(Value::Text(_)) => Expr::NoValue,
            TermKind::Element(id, value) => (self.signature.instance.elements)
                .get(&(*id, value.clone()))
                .map_or(Expr::NoValue, |code| written(*code)),
            TermKind::First(id) | TermKind::Last(id) => {
                match self.signature.domain(Sort::Type(*id)).filter(|domain| domain.size > 0) {
                    Some(domain) if matches!(term.kind, TermKind::First(_)) => written(domain.min),
                    Some(domain) => written(domain.max),
                    None => Expr::NoValue,
                }
            }
            TermKind::Apply(symbol, arguments) => self.apply(term, *symbol, arguments, choices),
            TermKind::Negate(a) => -self.term(a, choices),
            TermKind::Abs(a) => self.term(a, choices).abs(),
            TermKind::Arithmetic(Operator::Multiply, a, b) => {
                let product = self.term(a, choices) * self.term(b, choices);
                self.shielded(term, product)
            }
            TermKind::Arithmetic(operator, a, b) => {
                let op = match operator {
                    Operator::Add => Op::Add,
                    Operator::Subtract => Op::Subtract,
                    Operator::Divide => Op::Divide,
                    _ => Op::Remainder,
                };
                let scale = self.signature.scales.of(a).max(self.signature.scales.of(b));
                let [a, b] = [a, b].map(|operand| {
                    let unit = self.signature.unit(operand, term);
                    self.term_at(operand, scale, choices) * Expr::constant(unit)
                });
                self.shielded(term, Expr::binary(op, a, b))
            }
            TermKind::If(condition, a, b) => self.conditional(term, condition, [a, b], choices),
            TermKind::Aggregate(Aggregate::Sum, sets) => self.total(term, sets, choices),
            TermKind::Aggregate(kind, sets) => self.extreme(term, *kind, sets, choices),
        }
    }

    /// A variable for a term that is kept whole. It takes its values from the atom around it, so it
    /// is marked as one that no other spelling may list.
    fn named(&mut self, term: &Term, scale: u32, choices: &mut Choices) -> Expr {
        let value = unnamed(term);
        let graph = self.number_is(term, value.expr(), scale);
        choices.add(Choice { size: UNKNOWN_SIZE, functional: false, ..Choice::new(value, graph) })
    }

    /// A term that could overflow is worked out only where its guards hold. See `overflow`.
    fn shielded(&mut self, term: &Term, value: Expr) -> Expr {
        let guard = self.signature.shields.get(&std::ptr::from_ref(term));
        match guard.and_then(|guard| self.formula(guard, Polarity::Both).as_given()) {
            Some(guard) => Expr::choose(guard, value, Expr::constant(0)),
            None => value,
        }
    }

    pub(super) fn apply(
        &mut self,
        term: &Term,
        symbol: SymbolId,
        of: &[Term],
        choices: &mut Choices,
    ) -> Expr {
        if let Some(at) = self.inlined.iter().position(|(constant, _)| *constant == symbol) {
            let name = &self.signature.vocabulary[symbol].name;
            tracing::debug!(name, "a constant is read as the term that it equals");
            // With `a() = b()` and `b() = a()`, inlining would not end if the entry stayed in the
            // list.
            let entry = self.inlined.remove(at);
            let value = self.term_at(entry.1, self.signature.scales.of(term), choices);
            self.inlined.insert(at, entry);
            return value;
        }
        let mut columns = self.arguments(symbol, of, choices);
        let functional = !self.recursive.contains(&symbol);
        match self.signature.given(symbol).filter(|_| functional) {
            Some(GivenData::Table(rel)) => return Expr::lookup(rel, columns, of.len()),
            Some(GivenData::Constant(Some(code))) => {
                return Expr::Constant(*code, Some(term.span.text().into()));
            }
            Some(GivenData::Constant(None)) => return Expr::NoValue,
            None => {}
        }
        let fits = Expr::fit(&columns, &self.signature.columns(symbol));
        let name = format!("{}_value", self.signature.vocabulary[symbol].name);
        let sort = self.signature.vocabulary[symbol].result.unwrap_or(term.sort);
        let scale = self.signature.scales.of(term);
        let value = self.signature.var(Variable::fresh(&name, sort, &term.span), scale);
        columns.push(value.expr());
        choices.add(Choice {
            size: value.domain.as_ref().map_or(UNKNOWN_SIZE, |domain| domain.size as f64),
            total: functional && fits && self.signature.is_total(symbol),
            functional,
            ..Choice::new(value, Form::atom(symbol, columns))
        })
    }

    fn conditional(
        &mut self,
        term: &Term,
        test: &Formula,
        of: [&Term; 2],
        all: &mut Choices,
    ) -> Expr {
        let condition = self.formula(test, Polarity::Both);
        let scale = self.signature.scales.of(term);
        let [(a, first), (b, second)] = of.map(|branch| {
            let mut own = Choices::default();
            (self.term_at(branch, scale, &mut own), own)
        });
        if first.is_empty()
            && second.is_empty()
            && let Some(condition) = condition.as_given()
        {
            return Expr::choose(condition, a, b);
        }
        let value = unnamed(term);
        let is = |branch: &Expr, own: &Choices| {
            self.comparer.compare(own, Comparison::Equal, &value.expr(), branch, Polarity::Both)
        };
        let graph = &(&condition & &is(&a, &first)) | &(&!&condition & &is(&b, &second));
        let functional = !graph.uses(&|symbol| self.recursive.contains(&symbol));
        all.add(Choice {
            size: first.size() + second.size(),
            total: functional && first.is_total(&a) && second.is_total(&b),
            functional,
            ..Choice::new(value, graph)
        })
    }

    /// A sum. A searched weight is multiplied out: `sum{{ f(x) + 1 | x in T }}` has one part that
    /// adds `v` wherever `f(x, v)` holds, and one that adds 1 for each `x`.
    fn total(&mut self, term: &Term, sets: &[Set], choices: &mut Choices) -> Expr {
        let scale = self.signature.scales.of(term);
        let mut parts: Vec<WeightedSet> = Vec::new();
        for set in sets {
            let mut own = Choices::default();
            let weight = self.term_at(&set.term, scale, &mut own);
            let counted = own.exists(Form::has_value(&weight));
            let condition = &self.formula(&set.condition, Polarity::Both) & &counted;
            let (weight, searched) = Summands::of(&own, &weight).into_sum();
            let given = WeightedSet::single(weight, None);
            for part in searched.into_iter().chain([given]) {
                if part.weight.as_constant() != Some(0) {
                    let variables = [self.vars(&set.variables), part.variables].concat();
                    parts.push(WeightedSet {
                        variables,
                        condition: &condition & &part.condition,
                        ..part
                    });
                }
            }
        }
        if let Some(parts) = WeightedSet::all_given(&parts) {
            return Expr::aggregate(Aggregate::Sum, parts);
        }
        let value = unnamed(term);
        let graph = Form::threshold(parts.clone(), Some(value.expr()), Some(value.expr()));
        choices.add(Choice { size: UNKNOWN_SIZE, total: true, parts, ..Choice::new(value, graph) })
    }

    /// `v` is the maximum if some element equals `v` and none is greater. The minimum of some
    /// numbers is minus the maximum of their negatives.
    fn extreme(&mut self, term: &Term, kind: Aggregate, sets: &[Set], all: &mut Choices) -> Expr {
        let scale = self.signature.scales.of(term);
        let signed = |value: Expr| if kind == Aggregate::Max { value } else { -value };
        let (mut given, mut reaching) = (Vec::new(), Vec::new());
        let value = unnamed(term);
        for set in sets {
            let mut own = Choices::default();
            let weight = self.term_at(&set.term, scale, &mut own);
            let condition = self.formula(&set.condition, Polarity::Both);
            let (equal, element) = (Comparison::Equal, signed(weight.clone()));
            let is = self.comparer.compare(&own, equal, &value.expr(), &element, Polarity::Both);
            reaching.push(Form::exists(self.vars(&set.variables), &condition & &is));
            if own.is_empty()
                && let Some(condition) = condition.as_given()
            {
                given.push(WeightedSet {
                    weight,
                    ..WeightedSet::count(self.vars(&set.variables), condition)
                });
            }
        }
        if given.len() == sets.len() {
            return Expr::aggregate(kind, given);
        }
        let (reached, other) = (Form::or(reaching), value.copy());
        let passed = Rung {
            body: reached.substitute(&value, other.expr()),
            value: other,
            bound: value.expr() + Expr::constant(1),
            exclusive: false,
            exact: false,
        };
        let passed =
            if self.comparer.order_encoding { Form::rung(passed) } else { passed.unfolded() };
        signed(all.add(Choice { size: UNKNOWN_SIZE, ..Choice::new(value, &reached & &!&passed) }))
    }
}

/// A variable for the code of a term whose values no type lists.
fn unnamed(term: &Term) -> Var {
    Var::new(Variable::fresh("value", Sort::Int, &term.span), None, Encoding::Integer)
}

#[cfg(test)]
mod tests {
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn a_searched_term_is_named_by_a_variable() {
        assert_each(
            Example::lowered,
            &[
                ("~small(f(1) + 1)", "~(?v1: f(1, v1) & small((v1 + 1)))"),
                (
                    "~small(if u() then 1 else 2)",
                    "~(?v1 in Int: ((u() & v1 = 1) | (~u() & v1 = 2)) & small(v1))",
                ),
                ("~small(#{x: p(x)})", "~(?v1 in Int: v1 =< #{x: p(x)} =< v1 & small(v1))"),
                (
                    "~small(max{x | x in T: p(x)})",
                    "~(?v1 in Int: T(v1) & p(v1) & ~(?r2 in Int: (T(r2) & p(r2)) & (v1 + 1) =< \
                     r2) & small(v1))",
                ),
            ],
        );
    }

    #[test]
    fn a_searched_weight_is_multiplied_out() {
        assert_each(
            Example::lowered,
            &[(
                "sum{{ f(x) + 1 | x in T }} >= 30",
                "30 =< (sum{{ v1 | x, v1: f(x, v1) }} + #{x: true})",
            )],
        );
    }
}
