//! What a conjunct can do for the join that it is in: be tested in it, list the values of a
//! variable, give one a value, or give one an end.
//!
//! `cost(x) = n + 1` is simple. It lists `x`, since it is false unless the table of `cost` has a
//! row for `x`. And it gives `n` the value `cost(x) - 1`. Each of these follows from the conjunct.

use crate::logic::Comparison;
use crate::rewrite::estimate;
use crate::rewrite::form::{Expr, Form, FormKind, Given, Numbered, Phase, Var};

/// A conjunct that one join can decide.
pub(super) enum Simple {
    Test(Form<Given>),
    /// Whether it is positive, and its id.
    Literal(bool, Expr),
}

impl Simple {
    pub fn of(conjunct: &Form<Numbered>) -> Option<Self> {
        let (positive, atom) = conjunct.signed();
        match atom.kind() {
            _ if !is_simple(conjunct) => None,
            FormKind::Literal(id) => Some(Simple::Literal(positive, id.clone())),
            _ => conjunct.as_given().map(Simple::Test),
        }
    }
}

/// Whether it is a disjunction that could be answered as a union.
pub(super) fn is_union(conjunct: &Form<Numbered>) -> bool {
    match conjunct.kind() {
        FormKind::Iff(..) => !conjunct.is_given(),
        FormKind::Not(inner) => matches!(inner.kind(), FormKind::And(parts) if !parts.is_empty()),
        _ => false,
    }
}

/// Whether it can be decided within one join, with no step of its own.
pub(super) fn is_simple<P: Phase>(form: &Form<P>) -> bool {
    match form.signed().1.kind() {
        FormKind::Given(_, values) => values.iter().all(is_plain),
        FormKind::Compare(_, a, b) => is_plain(a) && is_plain(b),
        FormKind::Member(_, value) => is_plain(value),
        FormKind::Literal(id) => is_plain(P::id(id)),
        FormKind::And(_) | FormKind::Iff(..) => {
            form.is_given() && form.signed().1.children().into_iter().all(is_simple)
        }
        _ => false,
    }
}

fn is_plain(expr: &Expr) -> bool {
    match expr {
        Expr::Aggregate(..) => false,
        Expr::OrZero(a) => is_plain(a),
        Expr::If(condition, pair) => is_simple(condition) && is_plain(&pair.0) && is_plain(&pair.1),
        _ => expr.strict_operands().into_iter().all(is_plain),
    }
}

/// The atoms that must hold for a conjunct to: itself, and those of each value that it looks up.
pub(super) fn required_atoms(conjunct: &Form<Numbered>) -> Vec<Form<Given>> {
    let (mut atoms, mut values): (Vec<Form<Given>>, Vec<&Expr>) = match conjunct.kind() {
        FormKind::Given(_, key) => {
            (conjunct.as_given().into_iter().collect(), key.iter().collect())
        }
        FormKind::Compare(_, a, b) => (Vec::new(), vec![a, b]),
        FormKind::Member(_, value) | FormKind::Literal(value) => (Vec::new(), vec![value]),
        _ => return Vec::new(),
    };
    while let Some(value) = values.pop() {
        if let Expr::Lookup(lookup) = value
            && !lookup.at_least
        {
            atoms.push(Form::given(&lookup.rel, lookup.key.clone()));
        }
        if let Expr::Cell(grid, arguments) = value {
            let inside =
                grid.domains.iter().zip(&**arguments).filter(|(_, value)| value.as_var().is_some());
            atoms.extend(
                inside.flat_map(|(domain, value)| Form::member(domain, value.clone()).conjuncts()),
            );
        }
        values.extend(value.strict_operands());
    }
    atoms
}

/// The value that an equation gives to a variable.
pub(super) fn solution<P: Phase>(conjunct: &Form<P>, variable: &Var) -> Option<Expr> {
    let FormKind::Compare(Comparison::Equal, a, b) = conjunct.kind() else { return None };
    let solved = a.solve(variable, b.clone()).or_else(|| b.solve(variable, a.clone()));
    solved.map(|(value, _)| value)
}

/// The end that an inequality gives to a variable, and whether it is the upper one.
pub(super) fn end(conjunct: &Form<Numbered>, variable: &Var) -> Option<(Expr, bool)> {
    let FormKind::Compare(how @ (Comparison::Less | Comparison::AtMost), a, b) = conjunct.kind()
    else {
        return None;
    };
    let from_right = || b.solve(variable, a.clone()).map(|(value, rises)| (value, !rises));
    let (value, upper) = a.solve(variable, b.clone()).or_else(from_right)?;
    let gap = Expr::constant(i64::from(*how == Comparison::Less));
    Some((if upper { value - gap } else { value + gap }, upper))
}

/// Whether a simple conjunct lists the values of a variable, whatever its other variables are.
pub(super) fn lists(conjunct: &Form<Numbered>, variable: &Var) -> bool {
    required_atoms(conjunct).iter().map(Form::lift).chain([conjunct.clone()]).any(|atom| {
        matches!(atom.kind(), FormKind::Member(_, Expr::Var(member)) if member == variable)
            || estimate::lists(&atom, variable)
    })
}

#[cfg(test)]
mod tests {
    use super::super::testing::{chosen, edge, integer, vertex};
    use super::*;
    use crate::logic::Comparison::Less;

    #[test]
    fn a_comparison_is_solved_for_a_variable() {
        let (x, n) = (vertex("x"), integer("n"));
        let next = n.expr() + Expr::constant(1);
        let value = solution(&Form::<Given>::equal(x.expr(), next.clone()), &n);
        assert_eq!(value.unwrap().to_string(), "(x - 1)");
        let (bound, upper) = end(&Form::compare(Less, next, x.expr()), &n).unwrap();
        assert_eq!((bound.to_string().as_str(), upper), ("((x - 1) - 1)", true));
    }

    #[test]
    fn an_atom_lists_its_variables_and_its_negation_does_not() {
        let (x, n) = (vertex("x"), integer("n"));
        for atom in [edge(&x, &n), chosen(n.expr())] {
            assert!(lists(&atom, &n) && !lists(&!&atom, &n), "{atom}");
        }
    }
}
