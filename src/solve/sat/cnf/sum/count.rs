//! "At most k of these literals", in the cases that need no counter.
//!
//! More than k are true just if some k + 1 are, so a clause against each such subset says it all.
//!
//! ```text
//! at most 2 of a, b, c, d:    ~a | ~b | ~c    ~a | ~b | ~d    ~a | ~c | ~d    ~b | ~c | ~d
//! ```
//!
//! For at most one of many, that is too many pairs. Chen's product lays the literals out in a grid,
//! where each implies its row and its column, and allows one row and one column. Two true literals
//! would differ in one of those.

use crate::passes::{Cutoff, Passes};
use crate::solve::sat::cnf::clauses::{Clauses, Lit, TOP};

/// At-most-one forbids each pair in a group up to this size. It is at least 3, since a grid of
/// three has as many rows.
const PAIRWISE: Cutoff<usize> = Cutoff { name: "pairwise", usual: 8, low: 3 };
/// A clause for each subset is used while it takes at most this many literals for each input.
const SUBSET_LITERALS: Cutoff<u128> = Cutoff { name: "subset literals", usual: 24, low: 0 };

/// Whether [`at_most`] is small for this many literals.
pub(super) fn is_small(passes: &Passes, guard: Lit, count: usize, most: i128) -> bool {
    let n = count as u128;
    if most <= 0 || most + 1 >= count as i128 || (most == 1 && guard == TOP) {
        return true;
    }
    let size = most as u128 + 1;
    let mut subsets = 1;
    (0..size.min(n - size)).all(|taken| {
        subsets = subsets * (n - taken) / (taken + 1);
        subsets * size <= passes.cutoff(SUBSET_LITERALS) * n
    })
}

/// Where `guard` holds, at most `most` of the literals do.
pub(in crate::solve::sat::cnf) fn at_most(
    clauses: &mut Clauses,
    guard: Lit,
    literals: &[Lit],
    most: i128,
) {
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

fn at_most_one(clauses: &mut Clauses, literals: &[Lit]) {
    if literals.len() <= clauses.passes().cutoff(PAIRWISE) {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::sat::cnf::nodes::record;

    #[test]
    fn each_subset_that_is_one_too_large_is_forbidden_under_the_guard() {
        let clauses = record(6, 6, |nodes| at_most(&mut nodes.clauses, 6, &[2, 3, 4, 5], 2));
        assert_eq!(
            clauses,
            [[-6, -2, -3, -4], [-6, -2, -3, -5], [-6, -2, -4, -5], [-6, -3, -4, -5]]
        );
    }

    #[test]
    fn nine_literals_make_a_grid_of_three_by_three() {
        let literals: Vec<Lit> = (2..=10).collect();
        let clauses = record(10, 10, |nodes| at_most(&mut nodes.clauses, TOP, &literals, 1));
        assert_eq!(clauses[..4], [[-2, 11], [-2, 14], [-3, 11], [-3, 15]]);
        assert_eq!(
            clauses[24..],
            [[-11, -12], [-11, -13], [-12, -13], [-14, -15], [-14, -16], [-15, -16]]
        );
    }
}
