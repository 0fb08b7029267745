//! What a rule derives anew in one round, for semi-naive evaluation.
//!
//! ```text
//! before   ?y: link(x, y) & link(y, z)
//! after    ?y: (new(x, y) & link(y, z)) | (link(x, y) & new(y, z))
//! ```
//!
//! A body with no negated defined atom can only become true through an atom that became true in the
//! last round. So it is enough to join each atom's new rows with all the rows of the others. The
//! result implies the body, so nothing false is derived. A universal has no such shortcut, and is
//! evaluated whole.

use crate::logic::SymbolId;
use crate::rewrite::form::{Expr, Form, FormKind};

/// What a positive body newly derives, when `delta` gives the atoms that are new since the last
/// round. Its other atoms stand for all that is derived so far.
pub(crate) fn differential(body: &Form, delta: &dyn Fn(SymbolId, &[Expr]) -> Form) -> Form {
    if body.is_given() {
        return Form::truth(false);
    }
    if let Some(alternatives) = body.disjuncts() {
        return Form::or(alternatives.iter().map(|part| differential(part, delta)));
    }
    match body.kind() {
        FormKind::Atom(symbol, of) => delta(*symbol, of),
        FormKind::And(parts) => Form::or((0..parts.len()).map(|at| {
            let mut parts = parts.clone();
            parts[at] = differential(&parts[at], delta);
            Form::and(parts)
        })),
        FormKind::Exists(variables, inner) => {
            Form::exists(variables.clone(), differential(inner, delta))
        }
        _ => {
            debug_assert!(
                !matches!(body.signed().1.kind(), FormKind::Atom(..)),
                "a body that is evaluated in rounds has a negated atom: {body}"
            );
            body.clone()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn each_atom_in_turn_is_new() {
        // `q` stands for the new atoms of `p`.
        let newly = |example: Example| {
            let delta = |_, of: &[Expr]| Form::atom(example.symbol("q"), of.to_vec());
            example.show(&differential(&example.form(), &delta))
        };
        assert_each(
            newly,
            &[
                ("p(1) & p(2)", "(q(1) & p(2)) | (p(1) & q(2))"),
                ("small(1) | ?x: p(x) & edge(x, 1)", "?x: q(x) & edge(x, 1)"),
                ("!x: edge(x, 1) => p(x)", "~(?x: edge(x, 1) & ~p(x))"),
            ],
        );
    }
}
