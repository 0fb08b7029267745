//! States a recursion on hidden copies of its symbols. The definition then holds exactly when each
//! symbol equals its copy, and that is an ordinary formula, which may stand under any connective.
//!
//! ```text
//! before   { u() <- u() | v(). }
//! after    the rule u_derived() <- u_derived() | v(),  and the formula u() <=> u_derived()
//! ```
//!
//! The rules of the copies always apply, so they must not rule out any values of the parameters.
//! Rules with no negation of their own symbols never do: they have a least model. Rules with it,
//! such as `u() <- ~u()`, may have no two-valued model, and then the definition is merely false.
//! [`staged`] restates those so that they always have one.

use itertools::Itertools;

use super::defined::{Defined, position, rewire};
use crate::diagnostic::{Error, Result};
use crate::logic::{SymbolId, Variable};
use crate::rewrite::form::{Expr, Form, Var};
use crate::rewrite::signature::Signature;

/// Defines a hidden copy of each symbol, and gives the ways in which the symbols can differ from
/// their copies. With `negations`, negative occurrences read the copies too. That is only for a
/// definition that a sentence asserts, since such rules may have no model.
pub(crate) fn through_copies(
    rules: &[Defined],
    negations: bool,
    signature: &mut Signature,
    recursions: &mut Vec<Vec<Defined>>,
) -> Vec<Form> {
    let name = &signature.vocabulary[rules[0].symbol].name;
    tracing::debug!(name, "a recursion defines a hidden copy, which the symbol must equal");
    let copies: Vec<SymbolId> =
        rules.iter().map(|rule| signature.add_copy(rule.symbol, "derived", None)).collect();
    let atom = |symbol: SymbolId, positive: bool, of: Vec<Expr>| {
        if positive || negations {
            Form::atom(copies[position(rules, symbol)], of)
        } else {
            signature.graph(symbol, of)
        }
    };
    let copy = |(rule, copy): (&Defined, &SymbolId)| Defined {
        symbol: *copy,
        columns: rule.columns.clone(),
        body: rewire(&rule.body, rules, &atom),
    };
    recursions.push(rules.iter().zip(&copies).map(copy).collect());
    let differs = |rule: &Defined| {
        rule.differs(signature, &atom(rule.symbol, true, Var::exprs(&rule.columns)))
    };
    rules.iter().flat_map(differs).collect()
}

/// Unrolls the alternating fixpoint, with two copies of each symbol and a column for the stage.
///
/// ```text
/// before   u() <- ~u() & v()
/// after    u_certain(s)  <- 1 =< s & ~u_possible(s - 1) & v()
///          u_possible(s) <- ~u_certain(s) & v()
/// ```
///
/// Each negation reads a copy that is already settled, so these rules always have a two-valued
/// model. Until the fixpoint, each stage makes more atoms certain, so as many stages as atoms
/// reach it. The definition holds when both copies at the last stage equal the symbol.
pub(super) fn staged(
    rules: &[Defined],
    signature: &mut Signature,
    recursions: &mut Vec<Vec<Defined>>,
) -> Result<Vec<Form>> {
    let like = rules[0].symbol;
    let span = signature.vocabulary[like].span.clone();
    let last: f64 = rules.iter().map(|rule| signature.product(rule.symbol)).sum();
    if last > f64::from(i32::MAX).sqrt() {
        return Err(Error::too_large("this definition is too large to stand under a connective")
            .at(&span, "this symbol depends on its own negation")
            .hint(
                "such a definition costs the square of its atoms: make it a sentence of its own",
            ));
    }
    let sort = signature.add_counter("Stage", like, last as u64 + 1);
    let stage = signature.var(Variable::fresh("stage", sort, &span), 0);
    let mut copies = |suffix: &str| -> Vec<SymbolId> {
        rules.iter().map(|rule| signature.add_copy(rule.symbol, suffix, Some(sort))).collect()
    };
    let (sure, open) = (copies("certain"), copies("possible"));
    let at = |copies: &[SymbolId], symbol: SymbolId, of: &[Expr], stage: &Expr| {
        Form::atom(copies[position(rules, symbol)], [of, std::slice::from_ref(stage)].concat())
    };
    let (now, one) = (stage.expr(), Expr::constant(1));
    // For each copy: the copy that its negations read, at which stage, and where it has rules.
    let sides = [
        (&sure, &open, now.clone() - one.clone(), Form::at_most(one, now.clone())),
        (&open, &sure, now.clone(), Form::truth(true)),
    ];
    let (mut recursion, mut violations) = (Vec::new(), Vec::new());
    for ((own, other, then, started), rule) in sides.iter().cartesian_product(rules) {
        let atom = |symbol: SymbolId, positive: bool, of: Vec<Expr>| {
            if positive { at(own, symbol, &of, &now) } else { at(other, symbol, &of, then) }
        };
        recursion.push(Defined {
            symbol: own[position(rules, rule.symbol)],
            columns: [&rule.columns[..], std::slice::from_ref(&stage)].concat(),
            body: started & &rewire(&rule.body, rules, &atom),
        });
        let end = at(own, rule.symbol, &Var::exprs(&rule.columns), &Expr::constant(last as i64));
        violations.extend(rule.differs(signature, &end));
    }
    recursions.push(recursion);
    Ok(violations)
}
