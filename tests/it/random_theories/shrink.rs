//! Makes a failing case smaller, one step at a time, for as long as it fails in the same way.
//!
//! No step touches a variable or its type, since `MIN`, `MAX` and `SUCC` take their meaning there.

use super::case::Case;
use super::compare::{Failure, compare, costs};
use crate::naive::{self, Binder, Cell, Formula, Part, Term, Value};

pub fn shrink(mut case: Case, mut failure: Failure, mut tries: u64) -> (Case, Failure) {
    // After a success the search goes on from the same position, since earlier steps have failed.
    let (mut position, mut changed) = (0, false);
    let mut steps = smaller_cases(&case);
    while tries > 0 {
        let Some(smaller) = steps.get(position) else {
            if !std::mem::take(&mut changed) {
                break;
            }
            position = 0;
            continue;
        };
        tries -= 1;
        match failure_of(smaller).filter(|again| again.kind == failure.kind) {
            Some(again) => {
                (case, failure, changed) = (smaller.clone(), again, true);
                steps = smaller_cases(&case);
            }
            None => position += 1,
        }
    }
    (case, failure)
}

fn failure_of(case: &Case) -> Option<Failure> {
    let solutions = naive::solutions(&case.theory)?;
    solutions.iter().try_for_each(|solution| costs(case, solution).map(drop))?;
    compare(case, &solutions).err()
}

fn smaller_cases(case: &Case) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut step = |change: &dyn Fn(&mut Case)| {
        cases.push(case.clone());
        change(cases.last_mut().unwrap());
    };
    for position in 0..case.theory.sentences.len() {
        step(&|case| drop(case.theory.sentences.remove(position)));
    }
    for position in 0..case.objectives.len() {
        step(&|case| drop(case.objectives.remove(position)));
    }
    if !case.find.is_empty() {
        step(&|case| case.find.clear());
    }
    if case.varisat {
        step(&|case| case.varisat = false);
    }
    if case.threads > 1 {
        step(&|case| case.threads = 1);
    }
    if case.lowering.is_some() {
        step(&|case| case.lowering = None);
    }
    if case.one_solution {
        step(&|case| case.one_solution = false);
    }
    for position in 0..case.disabled.len() {
        step(&|case| _ = case.disabled.remove(position));
    }
    for id in case.unused_symbols() {
        step(&|case| case.theory.symbols[id.0].dropped = true);
    }
    for (node, choices) in count_choices(case).into_iter().enumerate() {
        (0..choices).for_each(|choice| step(&|case| replace(case, node, choice)));
    }
    for id in case.theory.symbol_ids() {
        for (position, &cell) in case.theory.symbol(id).cells.iter().enumerate() {
            if cell == Cell::Known(Some(Value::True)) {
                step(&|case| case.theory.symbols[id.0].cells[position] = Cell::Known(None));
            }
        }
    }
    cases
}

/// For each node, how many smaller ones could stand in its place.
fn count_choices(case: &Case) -> Vec<usize> {
    let mut counts = Vec::new();
    case.clone().walk(&mut |part| {
        counts.push(match part {
            Part::Formula(formula) => smaller_formulas(formula).len(),
            Part::Term(term) => smaller_terms(term).len(),
            _ => 0,
        });
    });
    counts
}

fn replace(case: &mut Case, node: usize, choice: usize) {
    let mut positions = 0..;
    case.walk(&mut |part| match part {
        _ if positions.next() != Some(node) => {}
        Part::Formula(formula) => *formula = smaller_formulas(formula).swap_remove(choice),
        Part::Term(term) => *term = smaller_terms(term).swap_remove(choice),
        _ => {}
    });
}

fn smaller_formulas(formula: &Formula) -> Vec<Formula> {
    let mut smaller = match formula.clone() {
        Formula::Truth(_) => return Vec::new(),
        Formula::Not(inner) => vec![*inner],
        Formula::And(parts) | Formula::Or(parts) if parts.len() <= 2 => parts,
        Formula::And(parts) => without_one(&parts).map(Formula::And).collect(),
        Formula::Or(parts) => without_one(&parts).map(Formula::Or).collect(),
        Formula::Implies(a, b) | Formula::Iff(a, b) => vec![*a, *b],
        Formula::If(condition, a, b) => vec![*condition, *a, *b],
        Formula::ForAll(binders, body) => unbound(&binders, &body, Formula::for_all),
        Formula::Exists(binders, body) => unbound(&binders, &body, Formula::exists),
        Formula::Definition(naive::Definition { mode, rules }) if rules.len() > 1 => {
            let fewer = without_one(&rules).map(|rules| naive::Definition { mode, rules });
            fewer.map(Formula::Definition).collect()
        }
        _ => Vec::new(),
    };
    smaller.extend([true, false].map(Formula::Truth));
    smaller
}

fn smaller_terms(term: &Term) -> Vec<Term> {
    match term.clone() {
        Term::Negate(inner) | Term::Abs(inner) => vec![*inner],
        Term::Arithmetic(_, a, b) | Term::If(_, a, b) => vec![*a, *b],
        Term::Listed(_, terms) => terms,
        Term::Count(..) | Term::Aggregate(..) => vec![Term::int(0), Term::int(1)],
        _ => Vec::new(),
    }
}

/// The quantifier without one of its variables, for each that is not used.
fn unbound(
    binders: &[Binder],
    body: &Formula,
    quantify: fn(Vec<Binder>, Formula) -> Formula,
) -> Vec<Formula> {
    let fewer = without_one(binders).zip(binders).filter_map(|(rest, gone)| {
        let (mut formula, mut used) = (quantify(rest, body.clone()), false);
        formula.walk(&mut |part| used |= matches!(part, Part::Variable(v) if v == gone.variable));
        (!used).then_some(formula)
    });
    fewer.collect()
}

fn without_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|gone| [&items[..gone], &items[gone + 1..]].concat())
}
