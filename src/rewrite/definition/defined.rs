//! The rules of one symbol as one formula, and the replacing of defined atoms in it.
//!
//! The semantics of definitions treat positive and negative occurrences of a defined symbol
//! differently. [`rewire`] tells them apart by counting the negations above each atom. An atom
//! under `<=>` is both, so an equivalence is first written as its two cases.

use std::cell::Cell;

use crate::logic::SymbolId;
use crate::rewrite::form::{
    Expr, Form, FormKind, FormRewriter, Given, Phase, Rewriter, Symbolic, Var,
};
use crate::rewrite::signature::Signature;

/// All the rules of a symbol as one: `symbol(columns) <- body`.
#[derive(Clone)]
pub(crate) struct Defined {
    pub symbol: SymbolId,
    pub columns: Vec<Var>,
    pub body: Form,
}

impl Defined {
    /// The two ways in which its symbol can differ from a formula over its columns.
    pub fn differs(&self, signature: &Signature, other: &Form) -> [Form; 2] {
        self.differences(&signature.graph(self.symbol, Var::exprs(&self.columns)), other)
    }

    /// The two ways in which two formulas over its columns can differ.
    pub fn differences<P: Phase>(&self, own: &Form<P>, other: &Form<P>) -> [Form<P>; 2] {
        [own & &!other, other & &!own].map(|body| Form::exists(self.columns.clone(), body))
    }
}

/// Which of the rules defines a symbol.
pub(crate) fn position(rules: &[Defined], symbol: SymbolId) -> usize {
    let found = rules.iter().position(|rule| rule.symbol == symbol);
    debug_assert!(found.is_some(), "none of these rules defines the symbol");
    found.unwrap_or_default()
}

/// Whether a defined symbol occurs negatively in any body.
pub(crate) fn has_negation(rules: &[Defined]) -> bool {
    let found = Cell::new(false);
    let note = |symbol: SymbolId, positive: bool, of: Vec<Expr>| {
        found.set(found.get() || !positive);
        Form::atom(symbol, of)
    };
    for rule in rules {
        rewire(&rule.body, rules, &note);
    }
    found.get()
}

/// Replaces each atom of a defined symbol, knowing whether it occurs positively.
pub(crate) fn rewire(
    body: &Form,
    rules: &[Defined],
    atom: &dyn Fn(SymbolId, bool, Vec<Expr>) -> Form,
) -> Form {
    Rewire { rules, atom, positive: true }.form(body)
}

struct Rewire<'a> {
    rules: &'a [Defined],
    atom: &'a dyn Fn(SymbolId, bool, Vec<Expr>) -> Form,
    positive: bool,
}

impl Rewriter for Rewire<'_> {}

impl FormRewriter<Given> for Rewire<'_> {
    fn form(&mut self, form: &Form<Given>) -> Form<Given> {
        form.clone()
    }
}

impl FormRewriter<Symbolic> for Rewire<'_> {
    fn form(&mut self, form: &Form) -> Form {
        match form.kind() {
            _ if !form.uses(&|symbol| self.rules.iter().any(|rule| rule.symbol == symbol)) => {
                form.clone()
            }
            FormKind::Atom(symbol, of) => (self.atom)(*symbol, self.positive, of.clone()),
            FormKind::Iff(..) => self.form(&Form::or(form.disjuncts().unwrap_or_default())),
            FormKind::Not(inner) => !&Rewire { positive: !self.positive, ..*self }.form(inner),
            kind => {
                debug_assert!(
                    matches!(kind, FormKind::And(_) | FormKind::Exists(..)),
                    "a defined atom in a sum or a rung has no polarity: {form}"
                );
                form.map(self)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn each_occurrence_is_replaced_by_its_sign() {
        let rewired = |example: Example| {
            let [u, v, w] = ["u", "v", "w"].map(|name| example.symbol(name));
            let rules = [Defined { symbol: u, columns: Vec::new(), body: example.form() }];
            let atom = |_, positive, of| Form::atom(if positive { v } else { w }, of);
            let body = example.show(&rewire(&rules[0].body, &rules, &atom));
            format!("{body}, {}", has_negation(&rules))
        };
        assert_each(
            rewired,
            &[
                ("u() & ~p(1)", "v() & ~p(1), false"),
                ("u() => p(1)", "~w() | p(1), true"),
                ("u() <=> p(1)", "(v() & p(1)) | (~w() & ~p(1)), true"),
            ],
        );
    }
}
