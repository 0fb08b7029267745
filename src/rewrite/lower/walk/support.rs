//! States an equation among a few searched terms by its support clauses: for all values of the
//! other terms, the remaining one takes the value that fits.
//!
//! ```text
//! before   a() + b() = c()
//! after    ~(?v, w: b(v) & c(w) & ~a(w - v))
//!        & ~(?v, w: a(v) & c(w) & ~b(w - v))
//!        & ~(?v, w: a(v) & b(w) & ~c(v + w))
//! ```
//!
//! Each term has exactly one value, so any one of these lines is equivalent to the equation. They
//! are all stated so that unit propagation can fix any term from the others. For the same reason a
//! line may be left out if it has too many combinations.
//!
//! A disjunction of equations is treated as one, as in `a() = b() + 1 | a() = b() - 1`. Each clause
//! then lists all the values that fit, and needs no variable for either equation.

use super::Lowering;
use crate::logic::{Comparison, Formula, Part, Term, TermKind, Variable};
use crate::passes::Cutoff;
use crate::rewrite::estimate;
use crate::rewrite::form::{Expr, Form, Var};
use crate::rewrite::lower::Polarity;

/// The most combinations of values of the other terms that are listed for one term.
pub(super) const MOST_COMBINATIONS: Cutoff<f64> =
    Cutoff { name: "support combinations", usual: 4096.0, low: 3.0 };

/// Equations among more searched terms than this are left to `compare`.
const MOST_UNKNOWNS: usize = 3;

/// A searched function at given arguments, which has exactly one value of a finite type.
struct Unknown<'f> {
    term: &'f Term,
    value: Var,
    graph: Form,
}

/// Lowers a formula that must hold, if it is such an equation or a disjunction that has some.
pub(super) fn lower(lowering: &mut Lowering, formula: &Formula, most: f64) -> Option<Form> {
    let alternatives = match formula {
        Formula::Or(parts) => &parts[..],
        _ => std::slice::from_ref(formula),
    };
    let (equations, rest): (Vec<&Formula>, Vec<&Formula>) = alternatives.iter().partition(|part| {
        matches!(part, Formula::Compare(Comparison::Equal, ..))
            && Part::Formula(part).symbols().any(|id| lowering.signature.given(id).is_none())
    });
    let unknowns = unknowns(lowering, &equations)?;
    // One equation between two terms is as small and as strong by `compare`.
    if unknowns.len() < 2 || unknowns.len() + equations.len() < 4 {
        return None;
    }
    let supported = clauses(lowering, &equations, &unknowns, most)?;
    let rest = rest.into_iter().map(|part| lowering.formula(part, Polarity::Positive));
    Some(Form::or(rest.chain([supported])))
}

/// The distinct searched terms of the equations, if they are few and each is an [`Unknown`].
fn unknowns<'f>(lowering: &mut Lowering, equations: &[&'f Formula]) -> Option<Vec<Unknown<'f>>> {
    let mut found: Vec<Unknown> = Vec::new();
    for part in equations.iter().flat_map(|equation| Part::Formula(equation).descendants()) {
        match part {
            Part::Formula(Formula::Compare(Comparison::Equal, ..)) => {}
            Part::Formula(_) | Part::Term(Term { kind: TermKind::Aggregate(..), .. }) => {
                return None;
            }
            Part::Term(term) if lowering.sizes().is_whole(term) => return None,
            Part::Term(term) if !is_open(lowering, term) => {}
            Part::Term(term) if found.iter().any(|known| known.term == term) => {}
            Part::Term(term) if found.len() < MOST_UNKNOWNS => found.push(unknown(lowering, term)?),
            Part::Term(_) => return None,
        }
    }
    Some(found)
}

/// For each term in turn: whatever values the others take, some equation holds.
fn clauses(
    lowering: &mut Lowering,
    equations: &[&Formula],
    unknowns: &[Unknown],
    most: f64,
) -> Option<Form> {
    let (mut clauses, at) = (Vec::new(), &unknowns[0].term.span);
    for last in unknowns {
        let others: Vec<&Unknown> = unknowns.iter().filter(|it| it.term != last.term).collect();
        let values: Vec<Var> = others.iter().map(|other| other.value.clone()).collect();
        if estimate::product(&values) > most {
            tracing::debug!(%at, "a term has too many combinations for support clauses");
            continue;
        }
        let before = lowering.assumed.len();
        lowering.assumed.extend(others.iter().map(|it| (it.term.clone(), it.value.clone())));
        let fits = Form::or(equations.iter().map(|it| lowering.formula(it, Polarity::Both)));
        lowering.assumed.truncate(before);
        let chosen = others.iter().map(|other| other.graph.clone());
        clauses.push(!&Form::exists(values, Form::and(chosen.chain([!&fits]))));
    }
    if clauses.is_empty() {
        return None;
    }
    tracing::debug!(%at, terms = clauses.len(), "an equation is stated by support clauses");
    Some(Form::and(clauses))
}

/// Whether a term is itself searched for, or is a variable with no finite type. Its operands do
/// not count.
fn is_open(lowering: &Lowering, term: &Term) -> bool {
    if lowering.assumed.iter().any(|(assumed, value)| assumed == term && value.domain.is_some()) {
        return false;
    }
    match &term.kind {
        TermKind::Variable(variable) => lowering.signature.domain(variable.sort).is_none(),
        TermKind::Apply(symbol, _) => {
            lowering.signature.given(*symbol).is_none() || lowering.recursive.contains(symbol)
        }
        _ => false,
    }
}

fn unknown<'f>(lowering: &mut Lowering, term: &'f Term) -> Option<Unknown<'f>> {
    let TermKind::Apply(symbol, arguments) = &term.kind else { return None };
    let signature = lowering.signature;
    let mut columns = lowering.given_arguments(*symbol, arguments)?;
    let total = signature.is_total(*symbol) && Expr::fit(&columns, &signature.columns(*symbol));
    let name = format!("{}_value", signature.vocabulary[*symbol].name);
    let sort = signature.vocabulary[*symbol].result?;
    let value = signature.var(Variable::fresh(&name, sort, &term.span), 0);
    columns.push(value.expr());
    let usable = total && value.domain.is_some() && !lowering.recursive.contains(symbol);
    usable.then(|| Unknown { term, value, graph: Form::atom(*symbol, columns) })
}

#[cfg(test)]
mod tests {
    use crate::passes::Pass;
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn each_term_follows_from_the_others() {
        assert_each(
            Example::lowered,
            &[
                (
                    "a() + b() = c()",
                    "~(?v1, v2: b(v1) & c(v2) & ~a((0 - (v1 - v2)))) & ~(?v3, v4: a(v3) & c(v4) \
                     & ~b((0 - (v3 - v4)))) & ~(?v5, v6: a(v5) & b(v6) & ~c((v5 + v6)))",
                ),
                (
                    "a() = b() + 1 | a() = b() - 1",
                    "~(?v1: b(v1) & ~a((v1 + 1)) & ~a((v1 - 1))) & ~(?v2: a(v2) & ~b((v2 - 1)) \
                     & ~b((v2 + 1)))",
                ),
            ],
        );
    }

    #[test]
    fn a_term_that_may_lack_a_value_is_left_alone() {
        let example = || Example::new("a() + b() = some(1)");
        assert_eq!(example().lowered(), example().without(Pass::Support).lowered());
    }
}
