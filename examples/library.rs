//! groundsel as a library: it verifies a plan, explains why there is none, and cancels a search.

use std::thread;
use std::time::Duration;

use groundsel::{Monitor, Problem, Result, RunPhase, Specification, Status};

const RULES: &str = "
vocabulary {
  type Talk
  type Slot
  clash: Talk * Talk -> Bool
  slot: Talk -> Slot
}
theory {
  [talks that clash are in different slots]
  !x, y in Talk: clash(x, y) => slot(x) ~= slot(y).
}";

/// Each talk clashes with every other.
fn conference(rules: &Specification, talks: u32, slots: u32) -> Problem {
    Problem::new(rules)
        .set("Talk", &format!("{{1..{talks}}}"))
        .set("Slot", &format!("{{1..{slots}}}"))
        .bind(
            "clash",
            &format!("FROM range(1, {talks}) a(x), range(2, {talks} + 1) b(y) WHERE x < y"),
        )
}

/// Runs the three parts.
pub fn main() -> Result<()> {
    let rules = Specification::from_text("conference.idp", RULES)?;

    // Verify a plan that was made by hand.
    let verdict = conference(&rules, 3, 3).set("slot", "{1 -> 1, 2 -> 2, 3 -> 1}").verify()?;
    for finding in verdict.violations() {
        finding
            .instances()
            .for_each(|values| println!("{} fails for {values}", finding.citation().place()));
    }
    assert!(!verdict.holds());

    // Explain why three talks do not fit in two slots.
    let outcome = conference(&rules, 3, 2).explain(true).solve()?;
    let conflict = outcome.conflict().expect("there is no solution");
    for finding in conflict.findings() {
        println!("{}:", finding.citation().name().unwrap_or_default());
        finding.instances().for_each(|values| println!("  {values}"));
    }
    assert_eq!(conflict.findings()[0].instances().len(), 3);

    // Cancel a search that would take years, once it is under way.
    let monitor = Monitor::new();
    let problem = conference(&rules, 40, 39).monitor(&monitor);
    let outcome = thread::scope(|scope| {
        let search = scope.spawn(|| problem.solve());
        while monitor.progress().phase != Some(RunPhase::Solving) && !search.is_finished() {
            thread::sleep(Duration::from_millis(10));
        }
        monitor.cancel();
        search.join().expect("the search does not panic")
    })?;
    println!("{}: {}", outcome.status(), outcome.stopped().expect("it was cancelled").message());
    assert_eq!(outcome.status(), Status::Unknown);
    Ok(())
}
