//! Lists solutions that differ on some atoms, by a clause against each one that is found.

use super::Assignment;
use super::session::{Report, Session};
use crate::cnf::Lit;
use crate::diagnostic::Result;

/// Reports solutions after `first`, until there are `wanted` in all. 0 is no limit.
pub(super) fn more(
    session: &mut Session,
    first: Assignment,
    atoms: &[Lit],
    wanted: usize,
) -> Result<()> {
    let (mut last, mut found) = (first, 1);
    while found != wanted {
        session.clauses.add(atoms.iter().map(|&atom| -last.literal(atom)));
        let Some(next) = session.decide(&[])? else {
            session.report(Report::Exhausted);
            break;
        };
        session.report(Report::Solution(next.clone()));
        (last, found) = (next, found + 1);
    }
    Ok(())
}
