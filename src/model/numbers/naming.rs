//! Finds the integer variables that only name a sum, so that they cost what that sum does.
//!
//! ```text
//! before   total = 3a + 5b.   total =< 40.
//! after    3a + 5b =< 40
//! ```
//!
//! The equation holds in every solution, so the sum can stand for the variable everywhere. The
//! equation is then empty, and all that is left of the variable is the range of its type.
//!
//! A recurrence is left alone. With `stock(t)` read as `stock(t - 1) + made(t)`, each period would
//! add up all the earlier ones again. So is a long sum that many others read: it is added up once.

use std::collections::HashMap;

use itertools::Itertools;

use super::definitions::{NumberDefinition, Numbers};
use super::interval::Interval;
use super::linear::{LinearSum, NumberId};

/// The most names that are read one inside another.
const MOST_DEPTH: usize = 4;

/// A variable that more sums than this read is named only if its own sum has at most two terms.
const MOST_READERS: usize = 4;

/// Enters the names in `numbers`. `ranges` hold in every solution.
pub(super) fn find(numbers: &mut Numbers, ranges: &[Interval]) {
    // How many names are read, one inside another, on the way to a variable.
    let mut above: HashMap<NumberId, usize> = HashMap::new();
    let readers = numbers
        .definitions
        .iter()
        .flat_map(NumberDefinition::operands)
        .flat_map(LinearSum::numbers)
        .counts();
    for number in numbers.ids() {
        let NumberDefinition::Sum(sum) = &numbers.definitions[number.0] else { continue };
        let Some(value) = ranges[number.0].as_point() else { continue };
        let Some((variable, factor)) = total_in(sum, numbers, ranges) else { continue };
        let parts =
            [(sum, -factor), (&LinearSum::of(variable), 1), (&LinearSum::constant(value), factor)];
        let Ok(meaning) = LinearSum::total(parts) else { continue };
        // Its own equation is one of its readers.
        if readers[&variable] > MOST_READERS + 1 && meaning.terms.len() > 2 {
            continue;
        }
        let mut depths = HashMap::new();
        reach(&meaning, above.get(&variable).unwrap_or(&0) + 1, numbers, &mut depths);
        if depths.contains_key(&variable) || depths.values().any(|&depth| depth > MOST_DEPTH) {
            continue;
        }
        for (reached, depth) in depths.into_iter().filter(|it| it.0.0 < numbers.declared.len()) {
            above.entry(reached).and_modify(|old| *old = depth.max(*old)).or_insert(depth);
        }
        numbers.named.insert(variable, meaning);
    }
    if !numbers.named.is_empty() {
        tracing::debug!(
            variables = numbers.named.len(),
            "variables are read as the sums that they name"
        );
    }
}

/// The variable of an equation that looks like the total of the rest, and its factor.
fn total_in(sum: &LinearSum, numbers: &Numbers, ranges: &[Interval]) -> Option<(NumberId, i128)> {
    let is_variable = |term: &&(NumberId, i128)| {
        term.0.0 < numbers.declared.len() && ranges[term.0.0].as_point().is_none()
    };
    let variables: Vec<_> = sum.terms.iter().filter(is_variable).copied().collect();
    let mut uses = HashMap::new();
    variables.iter().for_each(|term| *uses.entry(numbers.functions[term.0.0]).or_insert(0) += 1);
    let is_free = |(variable, factor): &(NumberId, i128)| {
        factor.abs() == 1
            && uses[&numbers.functions[variable.0]] == 1
            && !numbers.named.contains_key(variable)
    };
    let widths =
        |variable: NumberId| (numbers.declared[variable.0].width(), ranges[variable.0].width());
    let widest = variables.iter().copied().filter(is_free).max_by_key(|term| widths(term.0))?;
    let is_beside = |term: &&(NumberId, i128)| term.0 != widest.0;
    let mut others = variables.iter().filter(is_beside);
    let is_alone_on_its_side = others.clone().all(|term| term.1.signum() != widest.1);
    // In `stock(t) = stock(t - 1) + made(t)`, one function stands on both sides.
    let sides = variables.iter().map(|term| (numbers.functions[term.0.0], term.1 > 0)).unique();
    let is_recurrence = sides.count() > uses.len() && variables.len() <= 4;
    let stands_out = others.all(|term| widths(term.0) < widths(widest.0));
    (!is_recurrence && (sum.terms.len() <= 2 || is_alone_on_its_side || stands_out))
        .then_some(widest)
}

/// Notes each number that a sum is made of, with the most names that are read on the way to it.
fn reach(sum: &LinearSum, depth: usize, numbers: &Numbers, depths: &mut HashMap<NumberId, usize>) {
    for number in sum.numbers() {
        if depths.get(&number).is_some_and(|&known| known >= depth) {
            continue;
        }
        depths.insert(number, depth);
        match numbers.named.get(&number) {
            Some(meaning) => reach(meaning, depth + 1, numbers, depths),
            None => (numbers.definitions[number.0].operands().into_iter())
                .for_each(|operand| reach(operand, depth, numbers, depths)),
        }
    }
}
