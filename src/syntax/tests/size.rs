//! The limits hold, and large flat input stays flat.

use itertools::Itertools;

use super::theory;
use crate::logic::{Formula, Part};
use crate::syntax::limits::DEPTH;

/// A small part of the stack that the stages run on.
fn on_modest_stack(test: fn()) {
    std::thread::Builder::new().stack_size(16 << 20).spawn(test).unwrap().join().unwrap();
}

fn height(part: Part) -> usize {
    1 + part.children().into_iter().map(height).max().unwrap_or(0)
}

#[test]
fn every_kind_of_nesting_is_limited() {
    on_modest_stack(|| {
        for (before, open, inside, close) in [
            ("", "(", "p()", ")"),
            ("", "~", "p()", ""),
            ("", "p() => ", "p()", ""),
            ("", "", "p()", " <=> p()"),
            ("", "!y in T: ", "p()", ""),
            ("", "B(", "p()", ")"),
            ("", "if p() then q() else ", "p()", ""),
            ("1 = ", "f(", "1", ")"),
            ("1 = ", "- ", "c()", ""),
            ("1 = ", "", "c()", " * 2"),
            ("1 = ", "max{1, ", "1", "}"),
            ("1 = ", "sum{{ ", "y", " | y in T }}"),
        ] {
            let nested = |n| format!("{before}{}{inside}{}.", open.repeat(n), close.repeat(n));
            theory(&nested(DEPTH - 3)).unwrap();
            for levels in [DEPTH + 1, 20_000] {
                let error = theory(&nested(levels)).unwrap_err();
                assert!(
                    error.message().contains("levels deep"),
                    "{open}{close}: {}",
                    error.message()
                );
            }
        }
    });
}

#[test]
fn long_runs_of_one_operator_stay_shallow() {
    let disjunction = (0..100_000).map(|n| format!("P({n})")).join(" | ");
    let sum = (0..10_000).map(|n| format!(" {} f({n})", ['+', '-'][n % 2])).join("");
    let sentences = theory(&format!("{disjunction}. 0 < 1{sum}.")).unwrap().sentences;
    assert!(matches!(&sentences[0].formula, Formula::Or(parts) if parts.len() == 100_000));
    assert!(height(Part::Formula(&sentences[1].formula)) < 20);
}
