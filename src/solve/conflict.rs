//! Narrows assumptions that cannot all hold, until each of them is needed.
//!
//! One that is needed becomes a clause. Whenever one can go, the solver's core drops others too.

use super::session::{Report, Session};
use super::solver::Verdict;
use crate::cnf::Lit;
use crate::diagnostic::{Error, Result};

/// Reports each smaller conflict. It reports none if the assumptions can hold.
pub(super) fn narrow(session: &mut Session, assumptions: &[Lit]) -> Result<()> {
    let Some(mut open) = core(session, assumptions)? else { return Ok(()) };
    session.report(Report::Conflict(open.clone()));
    let mut needed = Vec::new();
    while let Some(doubtful) = open.pop() {
        if let Some(smaller) = core(session, &open)? {
            open = smaller;
            session.report(Report::Conflict([&needed[..], &open].concat()));
        } else {
            needed.push(doubtful);
            session.clauses.add([doubtful]);
        }
    }
    Ok(())
}

fn core(session: &mut Session, assumptions: &[Lit]) -> Result<Option<Vec<Lit>>> {
    match session.solve(assumptions, None)? {
        Verdict::Core(core) => Ok(Some(core)),
        Verdict::Model(_) => Ok(None),
        Verdict::Unknown => Err(Error::solver("the solver gave up without an answer")),
    }
}
