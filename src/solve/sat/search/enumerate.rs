//! Lists solutions that differ on some atoms, by a clause against each one that is found. After the
//! solution `a, ~b`, the clause is `~a | b`, which removes just the models that agree with it.
//!
//! Those clauses slow the solver down. So once a region of the search holds too many, it is split
//! on an atom, and each half is searched with only its own. The time is then linear in the count.
//! The halves share no assignment and leave none out, and each knows the solutions that lie in it.
//! So every solution is listed once.

use super::session::{SatSession, WorkerReport};
use crate::diagnostic::Result;
use crate::passes::{Cutoff, Pass};
use crate::solve::assignment::Assignment;
use crate::solve::sat::cnf::{Lit, TOP};

/// A region is split when it has this many solutions, which must be two or more.
const SOLUTIONS_IN_REGION: Cutoff<usize> =
    Cutoff { name: "solutions in region", usual: 256, low: 3 };

/// The assignments that satisfy some literals, and the solutions among them that are reported.
struct Region {
    literals: Vec<Lit>,
    known: Vec<Assignment>,
}

/// Reports solutions after `first`, until there are `wanted` in all. 0 is no limit.
pub(crate) fn more(
    session: &mut SatSession,
    first: Assignment,
    atoms: &[Lit],
    wanted: usize,
) -> Result<()> {
    let mut regions = vec![Region { literals: Vec::new(), known: vec![first] }];
    let (mut found, mut splits) = (1, 0_usize);
    while let Some(mut region) = regions.pop() {
        let active = session.clauses.fresh();
        let assumptions = [&[active], &region.literals[..]].concat();
        let forbid = |session: &mut SatSession, solution: &Assignment| {
            session.clauses.add(atoms.iter().map(|&atom| -solution.literal(atom)).chain([-active]));
        };
        region.known.iter().for_each(|solution| forbid(session, solution));
        while let Some(next) = session.decide(&assumptions)? {
            session.report(WorkerReport::Solution(next.clone()));
            found += 1;
            if found == wanted {
                tracing::debug!(found, splits, "listed the solutions that were asked for");
                return Ok(());
            }
            forbid(session, &next);
            region.known.push(next);
            if region.known.len() >= session.cutoff(SOLUTIONS_IN_REGION)
                && session.has(Pass::Regions)
            {
                regions.extend(region.split(atoms));
                splits += 1;
                break;
            }
        }
        session.clauses.add([-active]);
    }
    tracing::debug!(found, splits, "listed every solution");
    session.report(WorkerReport::Exhausted);
    Ok(())
}

impl Region {
    /// Splits on the atom that parts the known solutions most evenly. They differ, so it parts them.
    fn split(self, atoms: &[Lit]) -> [Region; 2] {
        let holding = |atom: Lit| self.known.iter().filter(|solution| solution.holds(atom)).count();
        let imbalance = |atom: &Lit| (2 * holding(*atom)).abs_diff(self.known.len());
        let atom = atoms.iter().copied().min_by_key(imbalance).unwrap_or(TOP);
        let (with, without): (Vec<_>, Vec<_>) =
            self.known.into_iter().partition(|solution| solution.holds(atom));
        debug_assert!(!with.is_empty() && !without.is_empty(), "a solution was listed twice");
        [(atom, with), (-atom, without)].map(|(literal, known)| Region {
            literals: [&self.literals[..], &[literal]].concat(),
            known,
        })
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::super::testing::load;
    use super::*;
    use crate::model::testing::ModelBuilder;
    use crate::passes::Passes;

    /// The solutions of `2 | 3` on the atoms 2, 3 and 4, and whether they were said to be all.
    fn listed(passes: &Passes, wanted: usize) -> (Vec<[Lit; 3]>, bool) {
        let mut builder = ModelBuilder::new(4);
        builder.require(&[[2, 3]]);
        let (mut session, _, reports) = load(&builder, passes);
        let first = session.decide(&[]).unwrap().unwrap();
        more(&mut session, first.clone(), &[2, 3, 4], wanted).unwrap();
        let (mut solutions, mut exhausted) = (vec![first], false);
        for report in reports.try_iter() {
            match report {
                WorkerReport::Solution(next) => solutions.push(next),
                other => exhausted = matches!(other, WorkerReport::Exhausted),
            }
        }
        let literals = solutions.iter().map(|one| [2, 3, 4].map(|atom| one.literal(atom)));
        (literals.sorted().collect(), exhausted)
    }

    #[test]
    fn each_solution_comes_once_whether_or_not_regions_are_split() {
        let all = vec![[-2, 3, -4], [-2, 3, 4], [2, -3, -4], [2, -3, 4], [2, 3, -4], [2, 3, 4]];
        let mut passes = Passes::default();
        assert_eq!(listed(&passes, 0), (all.clone(), true));
        passes.lower_cutoffs(0);
        assert_eq!(listed(&passes, 0), (all, true));
    }

    #[test]
    fn the_list_ends_when_enough_are_found() {
        let (solutions, exhausted) = listed(&Passes::default(), 4);
        assert_eq!((solutions.iter().dedup().count(), exhausted), (4, false));
    }
}
