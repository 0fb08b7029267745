//! Narrows assumptions that cannot all hold, until each of them is needed.
//!
//! Each is left out in turn. If the rest can then hold, it is needed, and becomes a clause. If they
//! cannot, it goes, and so does any other that the solver's core leaves out. Under the clauses
//! `~a | ~b | ~c` and `~a | ~c`, the conflict a, b, c loses b, and keeps the other two.
//!
//! The needed and the open assumptions together are a conflict at every step. One that was needed
//! among more is needed among fewer, so the last conflict is minimal.

use super::session::{SatSession, WorkerReport};
use crate::diagnostic::{Error, Result};
use crate::solve::sat::cnf::Lit;
use crate::solve::sat::interface::SatVerdict;

/// Reports each smaller conflict. It reports none if the assumptions can hold.
pub(crate) fn narrow(session: &mut SatSession, assumptions: &[Lit]) -> Result<()> {
    let Some(mut open) = core(session, assumptions)? else { return Ok(()) };
    session.report(WorkerReport::Conflict(open.clone()));
    tracing::debug!(assumed = assumptions.len(), core = open.len(), "narrowing a conflict");
    let mut needed = Vec::new();
    while let Some(doubtful) = open.pop() {
        if let Some(smaller) = core(session, &open)? {
            open = smaller;
            session.report(WorkerReport::Conflict([&needed[..], &open].concat()));
        } else {
            needed.push(doubtful);
            session.clauses.add([doubtful]);
        }
    }
    Ok(())
}

fn core(session: &mut SatSession, assumptions: &[Lit]) -> Result<Option<Vec<Lit>>> {
    match session.solve(assumptions, None)? {
        SatVerdict::Core(core) => Ok(Some(core)),
        SatVerdict::Model(_) => Ok(None),
        SatVerdict::Unknown => Err(Error::solver("the solver gave up without an answer")),
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::super::testing::load;
    use super::*;
    use crate::model::testing::ModelBuilder;

    fn last_conflict(assumptions: &[Lit]) -> Option<Vec<Lit>> {
        // Only a search over 5 and 6 shows that 2 and 4 clash. With 3, one clause shows it.
        let mut builder = ModelBuilder::new(5);
        let signs = [[5, 6], [5, -6], [-5, 6], [-5, -6]];
        builder.require(&signs.map(|[one, other]| [-2, -4, one, other]));
        builder.require(&[[-2, -3, -4]]);
        let (mut session, _, reports) = load(&builder, &Default::default());
        narrow(&mut session, assumptions).unwrap();
        reports.try_iter().last().map(|report| match report {
            WorkerReport::Conflict(conflict) => conflict.into_iter().sorted().collect(),
            _ => panic!("only conflicts are reported"),
        })
    }

    #[test]
    fn an_assumption_that_is_not_needed_goes() {
        assert_eq!(last_conflict(&[2, 3, 4]), Some(vec![2, 4]));
    }

    #[test]
    fn assumptions_that_can_hold_are_no_conflict() {
        assert_eq!(last_conflict(&[2, 3]), None);
    }
}
