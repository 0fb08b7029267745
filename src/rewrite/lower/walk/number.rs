//! Lowers the terms that are kept whole, and the atoms that compare them. `whole` has their
//! arithmetic, and `sizes` says which terms they are.
//!
//! A look-up at a whole number is a case for each row of the table, and not for each value:
//!
//! ```text
//! before   weight(m() + 1)
//! after    sum{{ weight(v) | v: m() + 1 = v }}      where `v` comes from the table of `weight`
//! ```
//!
//! At most one case holds, and one does exactly where the term has a value.

use super::Lowering;
use crate::logic::{
    Aggregate, Comparison, Formula, Operator, Set, Sort, SymbolId, Term, TermKind, TypeId,
};
use crate::model::NumberOperation;
use crate::rewrite::form::{Expr, Form, WeightedSet};
use crate::rewrite::lower::Polarity;
use crate::rewrite::lower::choice::Choices;
use crate::rewrite::lower::whole::WholeTerm;

impl Lowering<'_> {
    /// A number as a given offset and searched parts, and the condition that it has a value.
    pub fn sum(&mut self, term: &Term) -> (Expr, Vec<WeightedSet>, Form) {
        let WholeTerm { offset, parts, has_value } = self.whole(term);
        (offset, parts, has_value)
    }

    /// Lowers an atom that is a comparison of whole numbers, or comes to one.
    pub(super) fn of_numbers(&mut self, formula: &Formula) -> Option<Form> {
        let scales = &self.signature.scales;
        Some(match formula {
            Formula::Compare(how, a, b) if self.sizes().compares_numbers([a, b]) => {
                tracing::debug!(at = %a.span, "terms are compared as numbers");
                let scale = scales.of(a).max(scales.of(b));
                match (&a.kind, &b.kind) {
                    (TermKind::Abs(a), _) => {
                        self.whole_at(a, scale).compare_size(*how, self.whole_at(b, scale))
                    }
                    (_, TermKind::Abs(b)) => self
                        .whole_at(b, scale)
                        .compare_size(how.mirrored(), self.whole_at(a, scale)),
                    _ => self.whole_at(a, scale).compare(*how, self.whole_at(b, scale)),
                }
            }
            Formula::HasValue(term) if self.sizes().is_whole(term) => self.whole(term).has_value,
            Formula::Member(id, term) if self.sizes().is_whole(term) => self.between(*id, term)?,
            Formula::Successor(id, a, b) if self.sizes().compares_numbers([a, b]) => {
                let inside = &self.between(*id, a)? & &self.between(*id, b)?;
                let scale = scales.of_sort(Sort::Type(*id));
                let next = self.whole_at(a, scale).plus(WholeTerm::given(Expr::constant(1)));
                &inside & &next.compare(Comparison::Equal, self.whole_at(b, scale))
            }
            _ => return None,
        })
    }

    /// A whole term equals a code that has `scale` decimal places.
    pub(super) fn number_is(&mut self, term: &Term, code: Expr, scale: u32) -> Form {
        let finer = scale.max(self.signature.scales.of(term));
        let code = WholeTerm::given(super::rescale(code, scale, finer));
        self.whole_at(term, finer).compare(Comparison::Equal, code)
    }

    /// A term is in a type, if that comes to lying between its ends.
    fn between(&mut self, id: TypeId, term: &Term) -> Option<Form> {
        let (signature, sort) = (self.signature, Sort::Type(id));
        let (domain, scale) = (signature.domain(sort)?, signature.scales.of_sort(sort));
        if domain.table.is_some()
            || signature.scales.of(term) > scale
            || signature.instance.overlaps.contains_key(&(id, term.sort))
        {
            return None;
        }
        let value = self.whole_at(term, scale);
        let ends = [(Comparison::AtLeast, domain.min), (Comparison::AtMost, domain.max)];
        let end = |(how, end)| value.clone().compare(how, WholeTerm::given(Expr::constant(end)));
        Some(Form::and(ends.map(end)))
    }

    /// Its code with `scale` decimal places, which are at least its own.
    fn whole_at(&mut self, term: &Term, scale: u32) -> WholeTerm {
        let more = scale - self.signature.scales.of(term);
        self.whole(term).times(&Expr::constant(10_i64.pow(more)))
    }

    /// Any term that no recursion reads.
    fn whole(&mut self, term: &Term) -> WholeTerm {
        let (signature, is_whole) = (self.signature, self.sizes().is_whole(term));
        match &term.kind {
            TermKind::Apply(symbol, of) if is_whole => self.application(term, *symbol, of),
            TermKind::Negate(a) if is_whole => self.whole(a).negated(),
            TermKind::Abs(a) if is_whole => self.whole(a).abs(),
            TermKind::Arithmetic(operator, a, b) if is_whole => {
                if *operator == Operator::Multiply {
                    return self.whole(a).product(self.whole(b));
                }
                let scale = signature.scales.of(a).max(signature.scales.of(b));
                let [a, b] = [a, b].map(|operand| {
                    let unit = Expr::constant(signature.unit(operand, term));
                    self.whole_at(operand, scale).times(&unit)
                });
                match operator {
                    Operator::Add => a.plus(b),
                    Operator::Subtract => a.plus(b.negated()),
                    Operator::Divide => a.division(NumberOperation::Quotient, b),
                    _ => a.division(NumberOperation::Remainder, b),
                }
            }
            TermKind::If(condition, a, b) if is_whole => {
                let condition = self.formula(condition, Polarity::Both);
                let scale = signature.scales.of(term);
                self.whole_at(a, scale).choose(&condition, self.whole_at(b, scale))
            }
            TermKind::Aggregate(kind, sets) if is_whole => {
                self.aggregate(*kind, sets, signature.scales.of(term))
            }
            _ => {
                let (offset, parts, has_value) = self.listed_sum(term);
                WholeTerm { offset, parts, has_value }
            }
        }
    }

    /// An integer variable, or any function at a whole number.
    fn application(&mut self, term: &Term, symbol: SymbolId, of: &[Term]) -> WholeTerm {
        let mut choices = Choices::default();
        let (value, exists) = if self.signature.splits.contains_key(&symbol) {
            let arguments = self.arguments(symbol, of, &mut choices);
            let variable = Form::atom(symbol, arguments.clone());
            let exists = self.signature.has_tuple(symbol, arguments);
            if choices.is_empty() {
                return WholeTerm::number(variable, exists);
            }
            (WeightedSet::single(Expr::constant(1), Some(variable)), exists)
        } else {
            let value = self.apply(term, symbol, of, &mut choices);
            (WeightedSet::single(value.clone(), None), Form::has_value(&value))
        };
        let variables = choices.0.iter().map(|choice| choice.value.clone()).collect();
        let graphs = choices.0.iter().map(|choice| choice.graph.clone());
        let condition = Form::and(graphs.chain([exists.clone()]));
        let cases = vec![WeightedSet { variables, condition, ..value }];
        WholeTerm::number(Form::number(NumberOperation::Cases, cases), choices.exists(exists))
    }

    /// The least of some numbers is minus the greatest of their negatives.
    fn aggregate(&mut self, kind: Aggregate, sets: &[Set], scale: u32) -> WholeTerm {
        let signed = |term: WholeTerm| if kind == Aggregate::Min { term.negated() } else { term };
        let (mut parts, mut inhabited) = (Vec::new(), Vec::new());
        for set in sets {
            let (element, variables) = (self.whole_at(&set.term, scale), self.vars(&set.variables));
            let condition = &self.formula(&set.condition, Polarity::Both) & &element.has_value;
            if kind == Aggregate::Sum {
                parts.extend(element.summands_for(&variables, &condition));
            } else {
                inhabited.push(Form::exists(variables.clone(), condition.clone()));
                parts.push(signed(element).operand_for(variables, condition));
            }
        }
        if kind == Aggregate::Sum {
            return WholeTerm { offset: Expr::constant(0), parts, has_value: Form::truth(true) };
        }
        signed(WholeTerm::number(Form::number(NumberOperation::Max, parts), Form::or(inhabited)))
    }
}

#[cfg(test)]
mod tests {
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn sums_are_multiplied_out_and_any_other_operation_is_one_number() {
        assert_each(
            Example::lowered_with_numbers,
            &[
                ("3 * (m() - n()) + 7 > weight(1)", "((weight(1) - 7) + 1) =< (3 * m() - 3 * n())"),
                ("abs(m() + 1) * n() = 12", "(abs((m() + 1)) * n()) = 12"),
                ("abs(m() - n()) >= 2", "2 =< (m() - n()) | 2 =< (-1 * m() + n())"),
                ("m() / n() = 2", "~(n() = 0) & (m() / n()) = 2"),
                ("max{0, m() - 2} >= 1", "1 =< max{0, (m() - 2)}"),
                (
                    "(if u() then m() else 5) >= 1",
                    "1 =< (sum{{ m() | : u() }} + sum{{ 5 | : ~u() }})",
                ),
            ],
        );
    }

    #[test]
    fn a_look_up_has_a_case_for_each_row() {
        assert_each(
            Example::lowered_with_numbers,
            &[
                ("small(m() + 1)", "?v1 in Int: m() = (v1 - 1) & small(v1)"),
                (
                    "weight(m()) >= 1",
                    "(?v1 in Int: m() = v1 & weight(v1) = weight(v1)) & \
                     1 =< sum{{ weight(v2) | v2 in Int: m() = v2 & weight(v2) = weight(v2) }}",
                ),
            ],
        );
    }
}
