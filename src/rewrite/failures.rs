//! An expression of SQL that fails rules out each row that gets through to it. That is rarely meant,
//! so this finds the values with which a row could.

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
    let mut found = Vec::new();
    guards::walk(Part::Formula(formula), passes, &mut |part, around| {
        let Part::Formula(atom @ &Formula::Atom(failure, _)) = part else { return };
        // Whether an aggregate of searched rows takes a value is known only to the search.
        let is_given = || part.symbols().all(|symbol| signature.given(symbol).is_some());
        if !signature.vocabulary.failures.contains_key(&failure) || !is_given() {
            return;
        }
        let mut lowering = lowering();
        let Some(fails) = lowering.formula(atom, Polarity::Both).as_given() else { return };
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
