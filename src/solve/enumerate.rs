//! Lists solutions that differ on some atoms, by a clause against each one that is found.
//!
//! Those clauses slow the solver down. So once a region of the search holds too many, it is split
//! on an atom, and each half is searched with only its own. The time is then linear in the count.

use super::Assignment;
use super::session::{Report, Session};
use crate::cnf::{Lit, TOP};
use crate::diagnostic::Result;

const SOLUTIONS_IN_REGION: usize = 256;

/// The assignments that satisfy some literals, and the solutions among them that are reported.
struct Region {
    literals: Vec<Lit>,
    known: Vec<Assignment>,
}

/// Reports solutions after `first`, until there are `wanted` in all. 0 is no limit.
pub(super) fn more(
    session: &mut Session,
    first: Assignment,
    atoms: &[Lit],
    wanted: usize,
) -> Result<()> {
    let mut regions = vec![Region { literals: Vec::new(), known: vec![first] }];
    let mut found = 1;
    while let Some(mut region) = regions.pop() {
        let active = session.clauses.fresh();
        let assumptions = [&[active], &region.literals[..]].concat();
        let forbid = |session: &mut Session, solution: &Assignment| {
            session.clauses.add(atoms.iter().map(|&atom| -solution.literal(atom)).chain([-active]));
        };
        region.known.iter().for_each(|solution| forbid(session, solution));
        while let Some(next) = session.decide(&assumptions)? {
            session.report(Report::Solution(next.clone()));
            found += 1;
            if found == wanted {
                return Ok(());
            }
            forbid(session, &next);
            region.known.push(next);
            if region.known.len() >= SOLUTIONS_IN_REGION {
                regions.extend(region.split(atoms));
                break;
            }
        }
        session.clauses.add([-active]);
    }
    session.report(Report::Exhausted);
    Ok(())
}

impl Region {
    /// Splits on the atom that parts the known solutions most evenly. They differ, so it parts them.
    fn split(self, atoms: &[Lit]) -> [Region; 2] {
        let holding = |atom: Lit| self.known.iter().filter(|solution| solution.holds(atom)).count();
        let imbalance = |atom: &Lit| (2 * holding(*atom)).abs_diff(self.known.len());
        let atom = atoms.iter().copied().min_by_key(imbalance).unwrap_or(TOP);
        let (with, without) = self.known.into_iter().partition(|solution| solution.holds(atom));
        [(atom, with), (-atom, without)].map(|(literal, known)| Region {
            literals: [&self.literals[..], &[literal]].concat(),
            known,
        })
    }
}
