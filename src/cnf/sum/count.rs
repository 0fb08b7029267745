//! "At most k of these literals", in the cases that need no counter.

use crate::cnf::clauses::{Clauses, Lit, TOP};

/// At-most-one forbids each pair in a group up to this size.
const PAIRWISE: usize = 8;
/// A clause for each subset is used while it takes at most this many literals for each input.
const SUBSET_LITERALS: u128 = 24;

/// Whether [`at_most`] is small for this many literals.
pub(super) fn is_small(guard: Lit, count: usize, most: i128) -> bool {
    let n = count as u128;
    if most <= 0 || most + 1 >= count as i128 || (most == 1 && guard == TOP) {
        return true;
    }
    let size = most as u128 + 1;
    let mut subsets = 1;
    (0..size.min(n - size)).all(|taken| {
        subsets = subsets * (n - taken) / (taken + 1);
        subsets * size <= SUBSET_LITERALS * n
    })
}

/// Where `guard` holds, at most `most` of the literals do.
pub(in crate::cnf) fn at_most(clauses: &mut Clauses, guard: Lit, literals: &[Lit], most: i128) {
    match most {
        ..=-1 => clauses.add([-guard]),
        _ if most >= literals.len() as i128 => {}
        1 if guard == TOP => at_most_one(clauses, literals),
        _ if most + 1 == literals.len() as i128 => {
            clauses.add(literals.iter().map(|literal| -literal).chain([-guard]));
        }
        _ => forbid_subsets(clauses, &mut vec![-guard], literals, most as usize + 1),
    }
}

fn forbid_subsets(clauses: &mut Clauses, clause: &mut Vec<Lit>, literals: &[Lit], size: usize) {
    if size == 0 {
        return clauses.add(clause.iter().copied());
    }
    for position in 0..=literals.len() - size {
        clause.push(-literals[position]);
        forbid_subsets(clauses, clause, &literals[position + 1..], size - 1);
        clause.pop();
    }
}

/// A large group is laid out in a grid, with at most one row and one column: Chen's product.
fn at_most_one(clauses: &mut Clauses, literals: &[Lit]) {
    if literals.len() <= PAIRWISE {
        for (position, one) in literals.iter().enumerate() {
            literals[position + 1..].iter().for_each(|other| clauses.add([-one, -other]));
        }
        return;
    }
    let width = literals.len().isqrt();
    let rows: Vec<_> = literals.chunks(width).map(|_| clauses.fresh()).collect();
    let columns: Vec<_> = (0..width).map(|_| clauses.fresh()).collect();
    for (cells, &row) in literals.chunks(width).zip(&rows) {
        for (&literal, &column) in cells.iter().zip(&columns) {
            clauses.add([-literal, row]);
            clauses.add([-literal, column]);
        }
    }
    // A line is true only with one of its cells, so that deciding it is never an empty choice.
    for (cells, &row) in literals.chunks(width).zip(&rows) {
        clauses.add(cells.iter().copied().chain([-row]));
    }
    for (first, &column) in columns.iter().enumerate() {
        clauses.add(literals[first..].iter().step_by(width).copied().chain([-column]));
    }
    at_most_one(clauses, &rows);
    at_most_one(clauses, &columns);
}
