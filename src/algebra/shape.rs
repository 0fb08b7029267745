//! What a conjunct can do for the join that it is in.

use crate::logic::Comparison;
use crate::rewrite::estimate;
use crate::rewrite::form::{Expr, Form, FormKind, Numbered, Var};

/// Whether it can be decided within one join, with no step of its own.
pub(super) fn is_simple(form: &Form<Numbered>) -> bool {
    match form.signed().1.kind() {
        FormKind::Given(_, values) => values.iter().all(is_plain),
        FormKind::Compare(_, a, b) => is_plain(a) && is_plain(b),
        FormKind::Member(_, value) | FormKind::Literal(value) => is_plain(value),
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
        Expr::If(condition, pair) => {
            is_simple(&condition.lift()) && is_plain(&pair.0) && is_plain(&pair.1)
        }
        _ => expr.strict_operands().into_iter().all(is_plain),
    }
}

/// The atoms that must hold for a conjunct to: itself, and those of each value that it looks up.
pub(super) fn required_atoms(conjunct: &Form<Numbered>) -> Vec<Form<Numbered>> {
    let (mut atoms, mut values): (Vec<Form<Numbered>>, Vec<&Expr>) = match conjunct.kind() {
        FormKind::Given(_, key) => (vec![conjunct.clone()], key.iter().collect()),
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
pub(super) fn solution(conjunct: &Form<Numbered>, variable: &Var) -> Option<Expr> {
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
    required_atoms(conjunct).iter().chain([conjunct]).any(|atom| {
        matches!(atom.kind(), FormKind::Member(_, Expr::Var(member)) if member == variable)
            || estimate::lists(atom, variable)
    })
}
