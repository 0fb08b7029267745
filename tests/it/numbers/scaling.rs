//! With weights and horizons a thousand times as large, the CNF is at most three times as long.

use super::{clauses, table};

/// `text` is given a way to scale a number. It is tried with exact multiples, and with numbers
/// near them, which have no common factor to divide out.
#[track_caller]
fn assert_scales(text: impl Fn(&dyn Fn(i64) -> i64) -> String) {
    let small = clauses(&text(&|number| number));
    let exact = clauses(&text(&|number| 1000 * number));
    let rough = clauses(&text(&|number| 1000 * number + number * number % 997));
    assert!(exact.max(rough) <= 3 * small, "{small} clauses became {exact} and {rough}");
}

#[test]
fn a_job_shop() {
    assert_scales(|scale| {
        format!(
            "vocabulary {{ type Task := {{1..12}}  type Time := {{0..{}}}
               lasts, machine: Task -> Int  start: Task -> Time }}
             theory {{
               !t in Task: start(t) + lasts(t) =< MAX[Time].
               !t in Task: t % 3 ~= 0 => start(t) + lasts(t) =< start(t + 1).
               !t, u in Task: t < u & machine(t) = machine(u) =>
                 start(t) + lasts(t) =< start(u) | start(u) + lasts(u) =< start(t).
             }}
             structure {{ lasts := {}. machine := {}. }}",
            scale(420),
            table([29, 78, 9, 36, 49, 11, 62, 56, 44, 21, 43, 90].map(scale)),
            table([1, 2, 3, 2, 1, 3, 3, 1, 2, 2, 3, 1]),
        )
    });
}

#[test]
fn a_chain_of_stages() {
    assert_scales(|scale| {
        format!(
            "vocabulary {{ type Stage := {{1..7}}  lasts, start: Stage -> Int }}
             theory {{
               !s in Stage: 0 =< start(s) =< {}.
               !s, t in Stage: SUCC(s, t) => start(s) + lasts(s) =< start(t).
             }}
             structure {{ lasts := {}. }}",
            scale(9000),
            table([340, 1210, 95, 2700, 480, 1333, 60].map(scale)),
        )
    });
}

/// A problem in which each of eight items has a size, and goes into one of three bins.
fn packing(scale: &dyn Fn(i64) -> i64, sentences: &str) -> String {
    format!(
        "vocabulary {{ type Item := {{1..8}}  type Bin := {{1..3}}
           size: Item -> Int  bin: Item -> Bin }}
         theory {{ {sentences} }}
         structure {{ size := {}. }}",
        table([517, 283, 742, 391, 608, 164, 455, 829].map(scale)),
    )
}

const LOAD: &str = "sum{{ size(i) | i in Item: bin(i) = b }}";

#[test]
fn a_named_total() {
    assert_scales(|scale| {
        let cap = format!("!b in Bin: load(b) =< {}.", scale(1400));
        let text = packing(scale, &format!("{{ !b in Bin: load(b) = {LOAD}. }} {cap}"));
        text.replace("bin: Item -> Bin", "bin: Item -> Bin  load: Bin -> Int")
    });
}

#[test]
fn a_spread_of_loads() {
    assert_scales(|scale| {
        let spread = format!("max{{ {LOAD} | b in Bin }} - min{{ {LOAD} | b in Bin }}");
        packing(scale, &format!("{spread} =< {}.", scale(120)))
    });
}

#[test]
fn the_distance_of_a_sum_from_a_target() {
    assert_scales(|scale| {
        packing(scale, &format!("!b in Bin: abs({LOAD} - {}) =< {}.", scale(1330), scale(70)))
    });
}
