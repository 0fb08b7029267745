//! A lower bound from unsatisfiable cores: the OLL algorithm, with stratification and hardening.
//!
//! The literals that cost something are *soft*, and are assumed false. If the solver refuses, it
//! names a *core*: some of them of which one must be true. The core gives its least weight to the
//! lower bound, and a counter over it gives new soft literals: "two of these", then "three".
//!
//! ```text
//! the cost 2a + 3b, with the core {a, b}:      2 + b + 2(both a and b)
//! ```
//!
//! Where one of the core is true, the two costs are equal. So the cost is always at least the lower
//! bound plus the weights of the true soft literals, and a soft literal that weighs more than the
//! gap to the best solution can be forbidden, which is hardening. Heavy ones are assumed first,
//! which is stratification. Cores get their counters only once no further one is found.

use std::collections::HashMap;
use std::ops::Range;

use super::best::Best;
use super::session::SatSession;
use crate::diagnostic::{Error, Result};
use crate::passes::{Cutoff, Pass};
use crate::solve::sat::cnf::{Clauses, Lit, Sum, Total, Unary, WeightedLit};
use crate::solve::sat::interface::SatVerdict;

/// Dropping a literal from a core is tried for so many conflicts, in cores up to this size.
const SHRINK_CONFLICTS: Cutoff<u64> = Cutoff { name: "shrink conflicts", usual: 100, low: 1 };
const SHRINK_SIZE: Cutoff<usize> = Cutoff { name: "shrink size", usual: 64, low: 3 };
/// Each try may find a whole model, which takes too long beyond this many variables.
const SHRINK_VARIABLES: Cutoff<Lit> = Cutoff { name: "shrink variables", usual: 20_000, low: 20 };
/// A call costs as much as its assumptions. Where they are many and cores keep coming, they are
/// searched in this many windows, one after another.
const WINDOWS: Cutoff<usize> = Cutoff { name: "windows", usual: 32, low: 2 };
const WINDOWED_ASSUMPTIONS: Cutoff<usize> =
    Cutoff { name: "windowed assumptions", usual: 1024, low: 2 };
/// A counter first counts this far.
const FIRST_COUNT: Cutoff<usize> = Cutoff { name: "first count", usual: 16, low: 2 };

struct Soft {
    literal: Lit,
    weight: i128,
    /// The counter that it is an output of, and the count that it says was reached.
    output: Option<(usize, usize)>,
}

struct Counter {
    inputs: Vec<Lit>,
    /// "At least one", "at least two", and so on.
    outputs: Vec<Lit>,
}

#[derive(Default)]
pub(super) struct Cores {
    lower: i128,
    softs: Vec<Soft>,
    positions: HashMap<Lit, usize>,
    counters: Vec<Counter>,
    /// Only soft literals of at least this weight are assumed false.
    stratum: i128,
    /// The positions of the soft literals that are assumed, if not all.
    window: Option<Range<usize>>,
    /// The cores that wait to be relaxed, with their weights.
    found: Vec<(Vec<Lit>, i128)>,
}

impl Cores {
    pub fn new(clauses: &mut Clauses, cost: &Sum) -> Self {
        let stratum = if clauses.passes().has(Pass::Stratification) { i128::MAX } else { 1 };
        let mut cores = Self { stratum, ..Self::default() };
        for part in cost.parts() {
            Unary::of(clauses, part).increments().for_each(|term| cores.add(term, None));
        }
        cores.lower_stratum();
        cores
    }

    pub fn lower(&self) -> i128 {
        self.lower
    }

    /// Calls the solver once under the soft literals, and learns from its answer.
    pub fn step(
        &mut self,
        session: &mut SatSession,
        best: &mut Best,
        conflicts: u64,
    ) -> Result<()> {
        if session.has(Pass::Hardening) {
            self.harden(&mut session.clauses, best.value() - self.lower);
        }
        let assumed = self.window.clone().unwrap_or(0..self.softs.len());
        let heavy = self.softs[assumed].iter().filter(|soft| soft.weight >= self.stratum);
        let assumptions: Vec<_> = heavy.map(|soft| -soft.literal).collect();
        match session.solve(&assumptions, Some(conflicts))? {
            SatVerdict::Model(model) => {
                best.consider(session, model);
                self.move_on(&mut session.clauses);
            }
            SatVerdict::Core(core) => {
                let core = shrink(session, best, core)?;
                self.take(core.into_iter().map(|assumption| -assumption).collect())?;
                let (windows, many) =
                    (session.cutoff(WINDOWS), session.cutoff(WINDOWED_ASSUMPTIONS));
                if self.found.len() == windows
                    && assumptions.len() >= many
                    && session.has(Pass::Windows)
                {
                    self.window = Some(0..self.softs.len() / windows);
                }
            }
            SatVerdict::Unknown => self.relax(&mut session.clauses),
        }
        Ok(())
    }

    /// What was assumed holds no more cores.
    fn move_on(&mut self, clauses: &mut Clauses) {
        if let Some(window) = self.window.take() {
            let next = window.end..self.softs.len().min(window.end + window.len());
            self.window = (!next.is_empty()).then_some(next);
        } else if self.found.is_empty() {
            self.lower_stratum();
        } else {
            self.relax(clauses);
        }
    }

    /// Leaves only the solutions whose cost is the lower bound.
    pub fn fix(mut self, clauses: &mut Clauses) {
        self.relax(clauses);
        self.harden(clauses, 0);
    }

    fn add(
        &mut self,
        WeightedLit { literal, mut weight }: WeightedLit,
        output: Option<(usize, usize)>,
    ) {
        // One of a literal and its negation is always paid for.
        if let Some(&opposite) = self.positions.get(&-literal) {
            let paid = weight.min(self.softs[opposite].weight);
            self.softs[opposite].weight -= paid;
            self.lower += paid;
            weight -= paid;
        }
        let position = *self.positions.entry(literal).or_insert(self.softs.len());
        match self.softs.get_mut(position) {
            Some(soft) => soft.weight += weight,
            None => self.softs.push(Soft { literal, weight, output }),
        }
    }

    /// Goes down to half of the greatest weight that is not yet assumed.
    fn lower_stratum(&mut self) {
        let lighter =
            self.softs.iter().map(|soft| soft.weight).filter(|&weight| weight < self.stratum);
        self.stratum = lighter.max().unwrap_or(0) / 2 + 1;
    }

    /// Forbids the soft literals that cost more than is left.
    fn harden(&mut self, clauses: &mut Clauses, gap: i128) {
        for soft in self.softs.iter_mut().filter(|soft| soft.weight > gap) {
            clauses.add([-soft.literal]);
            soft.weight = 0;
        }
    }

    fn take(&mut self, core: Vec<Lit>) -> Result<()> {
        let weights = core.iter().map(|literal| self.softs[self.positions[literal]].weight);
        let lost = || Error::internal("the solver denies a solution that it found");
        let weight = weights.min().ok_or_else(lost)?;
        debug_assert!(weight > 0, "a core has a literal that was not assumed");
        core.iter().for_each(|literal| self.softs[self.positions[literal]].weight -= weight);
        self.lower += weight;
        self.found.push((core, weight));
        Ok(())
    }

    fn relax(&mut self, clauses: &mut Clauses) {
        for (core, weight) in std::mem::take(&mut self.found) {
            clauses.add(core.iter().copied());
            for literal in &core {
                if let Some((counter, count)) = self.softs[self.positions[literal]].output {
                    self.charge(clauses, counter, count + 1, weight);
                }
            }
            self.counters.push(Counter { inputs: core, outputs: Vec::new() });
            self.charge(clauses, self.counters.len() - 1, 2, weight);
        }
    }

    /// Adds weight to "at least `count` inputs of a counter are true".
    fn charge(&mut self, clauses: &mut Clauses, counter: usize, count: usize, weight: i128) {
        let Counter { inputs, outputs } = &mut self.counters[counter];
        if count > inputs.len() {
            return;
        }
        if count > outputs.len() {
            let up_to = inputs.len().min(clauses.passes().cutoff(FIRST_COUNT).max(2 * count));
            let mut total = Total::counting(clauses, inputs, up_to as i128);
            let counts = outputs.len() + 1..=up_to;
            outputs.extend(counts.map(|count| total.at_least(clauses, count as i128)));
        }
        let literal = outputs[count - 1];
        self.add(WeightedLit { literal, weight }, Some((counter, count)));
    }
}

/// Drops the assumptions that a short search shows the core does not need.
fn shrink(session: &mut SatSession, best: &mut Best, mut core: Vec<Lit>) -> Result<Vec<Lit>> {
    core.sort_unstable();
    core.dedup();
    let is_cheap = session.abilities.counts_conflicts
        && session.clauses.variables() <= session.cutoff(SHRINK_VARIABLES);
    if !is_cheap
        || !session.has(Pass::Shrinking)
        || !(3..=session.cutoff(SHRINK_SIZE)).contains(&core.len())
    {
        return Ok(core);
    }
    for dropped in core.clone() {
        let rest: Vec<_> = core.iter().copied().filter(|&other| other != dropped).collect();
        if rest.len() == core.len() || rest.is_empty() {
            continue;
        }
        match session.solve(&rest, Some(session.cutoff(SHRINK_CONFLICTS)))? {
            SatVerdict::Model(model) => best.consider(session, model),
            SatVerdict::Core(smaller) => core = smaller,
            SatVerdict::Unknown => {}
        }
    }
    Ok(core)
}

#[cfg(test)]
mod tests {
    use super::super::testing::{load, two_of_three};
    use super::*;
    use crate::model::testing::ModelBuilder;

    #[test]
    fn a_core_gives_its_least_weight_to_the_bound_and_to_its_counter() {
        let mut builder = ModelBuilder::new(2);
        builder.minimise(&[[2, 2], [3, 3]], 0);
        let (mut session, costs, _reports) = load(&builder, &Default::default());
        let mut cores = Cores::new(&mut session.clauses, &costs[0]);
        cores.take(vec![2, 3]).unwrap();
        cores.relax(&mut session.clauses);
        let softs: Vec<_> = cores.softs.iter().map(|soft| (soft.weight, soft.output)).collect();
        assert_eq!((cores.lower(), softs), (2, vec![(0, None), (1, None), (2, Some((0, 2)))]));
    }

    #[test]
    fn cores_alone_reach_the_optimum_and_then_leave_only_that() {
        let (mut session, costs, _reports) = load(&two_of_three(), &Default::default());
        let worst = session.decide(&[2, 3, 4]).unwrap().unwrap();
        let mut best = Best::new(&session, &costs, worst);
        let mut cores = Cores::new(&mut session.clauses, &costs[0]);
        while cores.lower() < best.value() {
            cores.step(&mut session, &mut best, 1000).unwrap();
        }
        assert_eq!((cores.lower(), best.value()), (5, 5));
        cores.fix(&mut session.clauses);
        assert!(session.decide(&[2, 3]).unwrap().is_some());
        assert!(session.decide(&[4]).unwrap().is_none());
    }
}
