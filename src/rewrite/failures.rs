//! Finds the rows on which an expression of SQL would fail, for an error message.
//!
//! The SQL front end tabulates an expression such as `sqrt(x)` in advance. The values on which it
//! fails become a given predicate, and a sentence rules out each row that reaches it with one of
//! them. That is rarely meant, so this finds whether any row could.
//!
//! ```text
//! sentence    !x: p(x) & x > 2 => ~fails(x)
//! condition   fails(x) & 2 < x
//! ```
//!
//! The condition is the failure and its guards, with each searched atom taken to be possible. So it
//! holds of every row that could reach the expression. Nothing here changes the theory.

use super::approximate::possible;
use super::form::{Form, Given, Var};
use super::guards;
use super::lower::{Lowering, Polarity};
use super::signature::Signature;
use crate::logic::{Formula, Part, SymbolId};
use crate::passes::Passes;

/// A place where an expression fails, as a given condition on the variables that it reads.
pub(crate) struct Exposure {
    pub failure: SymbolId,
    pub condition: Form<Given>,
    pub variables: Vec<Var>,
}

pub(crate) fn exposures<'a>(
    formula: &Formula,
    signature: &Signature,
    passes: &Passes,
    lowering: impl Fn() -> Lowering<'a>,
) -> Vec<Exposure> {
    let _span = tracing::debug_span!("failures").entered();
    let mut found = Vec::new();
    guards::walk(Part::Formula(formula), &mut |part, around| {
        let Part::Formula(atom @ &Formula::Atom(failure, _)) = part else { return };
        // Whether an aggregate of searched rows takes a value is known only to the search.
        let is_given = || part.symbols().all(|symbol| signature.given(symbol).is_some());
        if !signature.vocabulary.failures.contains_key(&failure) || !is_given() {
            return;
        }
        let mut lowering = lowering();
        let Some(fails) = lowering.formula(atom, Polarity::Both).as_given() else { return };
        // An operand of `|` that holds the atom is the atom's own branch, and is no guard of it.
        let guards = around.guards.iter().filter(|(truth, guard)| *truth || !contains(guard, atom));
        let guards =
            guards.map(|(truth, guard)| lowering.formula(guard, Polarity::Both).with_sign(*truth));
        let condition = &fails & &possible(&Form::and(guards), passes);
        let all = around.variables.iter().map(|variable| lowering.var(variable));
        let (variables, hidden): (Vec<Var>, _) = all.partition(|variable| fails.mentions(variable));
        found.push(Exposure { failure, condition: Form::exists(hidden, condition), variables });
    });
    found
}

fn contains(whole: &Formula, atom: &Formula) -> bool {
    Part::Formula(whole).descendants().any(|part| matches!(part, Part::Formula(own) if own == atom))
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::rewrite::testing::{Example, assert_each};

    /// The conditions, when `small` holds where an expression fails.
    fn conditions(mut example: Example) -> String {
        let failure = example.symbol("small");
        example.specification.vocabulary.failures.insert(failure, "out of range".to_owned());
        let (signature, passes) = (example.signature(), &example.passes);
        let found =
            exposures(example.formula(), &signature, passes, || Lowering::new(&signature, passes));
        found.iter().map(|exposure| example.show(&exposure.condition)).join("; ")
    }

    #[test]
    fn a_failure_is_exposed_where_its_guards_may_hold() {
        assert_each(
            conditions,
            &[
                ("!x: p(x) & x > 2 => ~small(x)", "small(x) & 2 < x"),
                ("!x, y: edge(x, y) => ~small(x)", "?y: small(x) & edge(x, y)"),
                ("~small(a())", ""),
            ],
        );
    }
}
