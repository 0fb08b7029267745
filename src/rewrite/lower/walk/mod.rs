//! The recursion over formulas and terms. Formulas hold terms, and terms hold formulas, in an `if`
//! or an aggregate. So the files of this folder call each other.
//!
//! This file has the formulas, `term` the terms that are listed by their values, and `number`
//! those that are kept whole. `support` and `transitive` each recognise one
//! shape of formula, and come back here for its parts.
//!
//! ```text
//! before   !x: small(x) => p(x) | q(x)
//! after    ~(?x: small(x) & ~p(x) & ~q(x))
//! ```
//!
//! The connectives go by De Morgan's laws, which hold in three values too. `if c then a else b` is
//! `(c & a) | (~c & b)`. Where it must be true it is `(~c | a) & (c | b)`, which is the same in two
//! values. The body of a rule, which may be read in three, is never lowered as positive.

mod number;
mod support;
mod term;
mod transitive;

use std::collections::HashMap;
use std::rc::Rc;

use super::choice::Choices;
use super::compare::Comparer;
use super::{Meanings, Polarity};
use crate::catalogue::Knowledge;
use crate::logic::{
    Comparison, Formula, Rule, Sort, SymbolId, Term, TermKind, TypeId, Variable, VariableId,
};
use crate::passes::{Pass, Passes};
use crate::rewrite::form::{Expr, Form, Op, Rel, Var};
use crate::rewrite::signature::Signature;
use crate::rewrite::sizes::TermSizes;

/// Lowers formulas that may share variables: each variable of the logic becomes one [`Var`].
pub(crate) struct Lowering<'a> {
    signature: &'a Signature<'a>,
    passes: &'a Passes,
    comparer: Comparer,
    /// The most combinations that support clauses may list, if they are switched on.
    support_clauses: Option<f64>,
    transitivity: bool,
    variables: HashMap<VariableId, Var>,
    /// It must be set before a formula that holds a definition is lowered.
    pub meanings: Option<&'a Meanings<'a>>,
    /// Symbols that are being defined. They are searched for even if they are given, and may be
    /// read in three values, so nothing relies on a function among them having one value.
    pub recursive: &'a [SymbolId],
    /// Terms whose values are taken to be given, as these variables.
    pub assumed: Vec<(Term, Var)>,
    /// Constants that are read as the terms that they equal.
    pub inlined: Vec<(SymbolId, &'a Term)>,
}

/// The same number with `to` places, for one that has `from`. It has no value if it would round.
pub(crate) fn rescale(value: Expr, from: u32, to: u32) -> Expr {
    let op = if to >= from { Op::Multiply } else { Op::DivideExactly };
    Expr::binary(op, value, Expr::constant(10_i64.pow(to.abs_diff(from))))
}

impl<'a> Lowering<'a> {
    pub fn new(signature: &'a Signature<'a>, passes: &'a Passes) -> Self {
        Self {
            signature,
            passes,
            comparer: Comparer::new(passes),
            support_clauses: (passes.has(Pass::Support))
                .then(|| passes.cutoff(support::MOST_COMBINATIONS)),
            // It would move terms away from the guards that keep them from overflowing.
            transitivity: passes.has(Pass::Transitivity) && signature.shields.is_empty(),
            variables: HashMap::new(),
            meanings: None,
            recursive: &[],
            assumed: Vec::new(),
            inlined: Vec::new(),
        }
    }

    /// Tells which terms are kept whole.
    pub fn sizes(&self) -> TermSizes<'_> {
        let Self { signature, passes, recursive, assumed, .. } = self;
        TermSizes { signature, passes, recursive, assumed, settled: &[] }
    }

    pub fn var(&mut self, variable: &Variable) -> Var {
        let signature = self.signature;
        let scale = signature.scales.of_variable(variable);
        let make = || match variable.sort {
            Sort::Real => Var::real(variable.clone(), scale),
            _ => signature.var(variable.clone(), scale),
        };
        self.variables.entry(variable.id).or_insert_with(make).clone()
    }

    pub fn vars(&mut self, variables: &[Variable]) -> Vec<Var> {
        variables.iter().map(|variable| self.var(variable)).collect()
    }

    pub fn formula(&mut self, formula: &Formula, polarity: Polarity) -> Form {
        if polarity == Polarity::Positive
            && let Some(most) = self.support_clauses
            && let Some(form) = support::lower(self, formula, most)
        {
            return form;
        }
        if self.transitivity
            && matches!(formula, Formula::ForAll(..) | Formula::Exists(..))
            && let Some(form) = transitive::lower(self, formula, polarity)
        {
            return form;
        }
        if let Some(form) = self.of_numbers(formula) {
            return form;
        }
        let choices = &mut Choices::default();
        match formula {
            Formula::Truth(truth) => Form::truth(*truth),
            Formula::Atom(symbol, arguments) => {
                let atom = self.atom(*symbol, arguments, choices);
                choices.close(atom, self.comparer.spelling(polarity))
            }
            Formula::Compare(comparison, a, b) => {
                let scale = self.signature.scales.of(a).max(self.signature.scales.of(b));
                let [a, b] = [a, b].map(|side| self.side(side, scale, choices));
                self.comparer.compare(choices, *comparison, &a, &b, polarity)
            }
            Formula::Member(id, term) => self.member(*id, term, polarity),
            Formula::Successor(id, a, b) => {
                let scale = self.signature.scales.of_sort(Sort::Type(*id));
                let pair = vec![self.argument(a, scale, choices), self.argument(b, scale, choices)];
                choices.close(self.successor(*id, pair), self.comparer.spelling(polarity))
            }
            Formula::Enumerated(symbol, arguments) => {
                let key = self.arguments(*symbol, arguments, choices);
                choices.close(self.enumerated(*symbol, key), self.comparer.spelling(polarity))
            }
            Formula::HasValue(term) => {
                let value = self.term(term, choices);
                choices.exists(Form::has_value(&value))
            }
            Formula::Not(inner) => !&self.formula(inner, !polarity),
            Formula::And(parts) => Form::and(parts.iter().map(|part| self.formula(part, polarity))),
            Formula::Or(parts) => Form::or(parts.iter().map(|part| self.formula(part, polarity))),
            Formula::Implies(a, b) => &!&self.formula(a, !polarity) | &self.formula(b, polarity),
            Formula::Iff(a, b) => {
                Form::iff(self.formula(a, Polarity::Both), self.formula(b, Polarity::Both))
            }
            Formula::If(condition, a, b) => {
                let condition = self.formula(condition, Polarity::Both);
                let (a, b) = (self.formula(a, polarity), self.formula(b, polarity));
                match polarity {
                    Polarity::Positive => &(&!&condition | &a) & &(&condition | &b),
                    _ => &(&condition & &a) | &(&!&condition & &b),
                }
            }
            Formula::ForAll(variables, body) => {
                !&Form::exists(self.vars(variables), !&self.formula(body, polarity))
            }
            Formula::Exists(variables, body) => {
                Form::exists(self.vars(variables), self.formula(body, polarity))
            }
            Formula::Definition(definition) => (self.meanings)
                .and_then(|meanings| meanings.get(definition).cloned())
                .expect("each definition has its meaning before a formula around it is lowered"),
        }
    }

    /// One side of a listed comparison. `compare` takes an `abs` at its top apart.
    fn side(&mut self, term: &Term, scale: u32, choices: &mut Choices) -> Expr {
        match &term.kind {
            TermKind::Abs(inner) if self.sizes().is_whole(term) => {
                self.term_at(inner, scale, choices).abs()
            }
            _ => self.term_at(term, scale, choices),
        }
    }

    /// The condition under which a rule derives the tuple `head`.
    pub fn rule(&mut self, rule: &Rule, head: &[Var]) -> Form {
        let mut conjuncts = vec![self.formula(&rule.body, Polarity::Both)];
        for (variable, term) in head.iter().zip(&rule.columns) {
            conjuncts.push(self.equals(variable, term, Polarity::Both));
        }
        Form::exists(self.vars(&rule.variables), Form::and(conjuncts))
    }

    /// `variable = term`, whatever the decimal places of each.
    pub fn equals(&mut self, variable: &Var, term: &Term, polarity: Polarity) -> Form {
        if self.sizes().is_whole(term) {
            return self.number_is(term, variable.expr(), variable.encoding.scale());
        }
        let choices = &mut Choices::default();
        let own = variable.encoding.scale();
        let scale = own.max(self.signature.scales.of(term));
        let (a, b) = (rescale(variable.expr(), own, scale), self.term_at(term, scale, choices));
        self.comparer.compare(choices, Comparison::Equal, &a, &b, polarity)
    }

    /// The arguments of a symbol as given expressions, unless one of them is searched for.
    pub fn given_arguments(&mut self, symbol: SymbolId, arguments: &[Term]) -> Option<Vec<Expr>> {
        let mut choices = Choices::default();
        let arguments = self.arguments(symbol, arguments, &mut choices);
        choices.is_empty().then_some(arguments)
    }

    /// Each with the decimal places of its column.
    fn arguments(&mut self, symbol: SymbolId, terms: &[Term], choices: &mut Choices) -> Vec<Expr> {
        let scales = &self.signature.scales;
        (terms.iter().enumerate())
            .map(|(column, term)| self.argument(term, scales.column(symbol, column), choices))
            .collect()
    }

    fn graph(&self, symbol: SymbolId, columns: Vec<Expr>) -> Form {
        if self.recursive.contains(&symbol) {
            return Form::atom(symbol, columns);
        }
        self.signature.graph(symbol, columns)
    }

    fn atom(&mut self, symbol: SymbolId, terms: &[Term], choices: &mut Choices) -> Form {
        let mut arguments = self.arguments(symbol, terms, choices);
        let (mut named, mut conjuncts) = (Vec::new(), Vec::new());
        for (column, argument) in arguments.iter_mut().enumerate() {
            // An argument with more places than its column: `p(t / 10)` is `?x: t = x * 10 & p(x)`.
            // The table of `p` can then list `x`, and the equation give the values of `t`.
            if let Expr::Binary(Op::DivideExactly, pair) = argument.clone() {
                let own = self.signature.variables(symbol).swap_remove(column);
                conjuncts.push(Form::equal(pair.0.clone(), own.expr() * pair.1.clone()));
                *argument = own.expr();
                named.push(own);
            }
        }
        conjuncts.push(self.graph(symbol, arguments));
        Form::exists(named, Form::and(conjuncts))
    }

    /// A type as a predicate. On a searched number, a type with no gaps is two comparisons.
    fn member(&mut self, id: TypeId, term: &Term, polarity: Polarity) -> Form {
        let (signature, choices) = (self.signature, &mut Choices::default());
        let sort = Sort::Type(id);
        if let Some(shared) = signature.instance.overlaps.get(&(id, term.sort)) {
            let rel = Rel::unnamed(shared.table.clone(), shared.rows as f64, vec![None]);
            let rel = Rc::new(Rel { name: signature.vocabulary[id].name.clone(), ..rel });
            let value = self.argument(term, shared.columns[0].encoding.scale(), choices);
            return choices.close(Form::given(&rel, vec![value]), self.comparer.spelling(polarity));
        }
        let Some(domain) = signature.domain(sort) else { return Form::truth(false) };
        let lower = if domain.table.is_some() { Self::argument } else { Self::term_at };
        let value = lower(self, term, signature.scales.of_sort(sort), choices);
        if choices.is_empty() || domain.table.is_some() || value.is_in(&domain) {
            return choices.close(Form::member(&domain, value), self.comparer.spelling(polarity));
        }
        let ends = [(Comparison::AtLeast, domain.min), (Comparison::AtMost, domain.max)];
        Form::and(ends.map(|(comparison, end)| {
            self.comparer.compare(choices, comparison, &value, &Expr::constant(end), polarity)
        }))
    }

    fn successor(&self, id: TypeId, pair: Vec<Expr>) -> Form {
        if let Some(rel) = self.signature.successors.get(&id) {
            return Form::given(rel, pair);
        }
        let domain = self.signature.domain(Sort::Type(id));
        let next = Form::equal(pair[1].clone(), pair[0].clone() + Expr::constant(1));
        &Form::fit(&pair, &[domain.clone(), domain]) & &next
    }

    /// The data list a value for these arguments.
    fn enumerated(&self, symbol: SymbolId, key: Vec<Expr>) -> Form {
        let signature = self.signature;
        let table = |relation| Form::given(&Rc::new(signature.rel(symbol, relation)), key.clone());
        match (signature.instance.listed.get(&symbol.0), signature.knowledge(symbol)) {
            (Some(listed), _) | (_, Knowledge::Given(listed)) if key.is_empty() => {
                Form::truth(listed.rows > 0)
            }
            (Some(listed), _) | (_, Knowledge::Given(listed)) => table(listed),
            (_, Knowledge::Partial { holds, fails }) => {
                Form::or(fails.iter().chain([holds]).map(table))
            }
            (_, Knowledge::Unknown) => Form::truth(false),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn few_connectives_remain() {
        assert_each(
            Example::lowered,
            &[
                ("!x: small(x) => p(x) | q(x)", "~(?x: small(x) & ~p(x) & ~q(x))"),
                ("if u() then p(1) else q(1)", "(~u() | p(1)) & (u() | q(1))"),
                ("~(if u() then p(1) else q(1))", "(~u() | ~p(1)) & (u() | ~q(1))"),
            ],
        );
    }

    #[test]
    fn a_searched_function_becomes_its_graph_and_a_given_one_stays_a_term() {
        assert_each(
            Example::lowered,
            &[
                ("?x: ~small(f(x))", "?x: ~(?v1: f(x, v1) & small(v1))"),
                ("?x: weight(x) > 5 & p(x)", "?x: 5 < weight(x) & p(x)"),
            ],
        );
    }
}
