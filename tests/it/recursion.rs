//! Recursions over all numbers: one with no bound is refused, and one with a bound is finished.

use crate::support::{Run, Scratch};

fn evaluate(symbols: &str, rules: &str) -> Run {
    let text = format!(
        "vocabulary {{ type N := {{1..12}}  next: N * N -> Bool  {symbols} }}
         theory {{ {{ !a, b in N: next(a, b) <- b = a + 1. }} {{ {rules} }} }}"
    );
    Scratch::new().file("spec.idp", text).sh("solve spec.idp --find p --format json")
}

fn size(symbols: &str, rules: &str) -> usize {
    evaluate(symbols, rules).solutions()[0]["p"].as_array().unwrap().len()
}

#[test]
fn a_counter_that_nothing_tests_is_seen_to_have_no_end() {
    for (symbols, rules) in [
        ("p: Int -> Bool", "p(0). !x in Int: p(x - 1) <- p(x)."),
        ("p: Int -> Bool", "p(1). !x, y in Int: p(x + y) <- p(x) & p(y)."),
        ("p: Int -> Bool", "p(1). !x in Int: p(2 * x) <- p(x). !x in Int: p(2 * x + 1) <- p(x)."),
        ("p: Int -> Bool", "p(1). !x, y in Int: p(x + y) <- p(x) & p(y) & x > 0."),
        ("p: Int -> Bool", "p(0). !x in Int: p(x - 2) <- p(x) & x =< 0."),
        ("p: Date -> Bool", "p(#2026-01-01). !d in Date: p(d + 7) <- p(d)."),
        ("p, q: Int -> Bool", "p(0). !x in Int: q(x + 1) <- p(x). !x in Int: p(x + 1) <- q(x)."),
        (
            "p: Int * Int -> Bool",
            "p(0, 0). !x, y in Int: p(x + 1, y) <- p(x, y). !x, y in Int: p(x, y + 1) <- p(x, y).",
        ),
        ("p: N * Int -> Bool", "p(1, 0). !a, b in N, d in Int: p(b, d + a) <- p(a, d)."),
    ] {
        evaluate(symbols, rules).fails_with(&["grows without end", "spec.idp:2"]);
    }
}

#[test]
fn a_test_that_never_fails_meets_the_limit_on_rounds() {
    evaluate("p: Int -> Bool", "p(0). !x in Int: p(x + 1) <- p(x) & x ~= -1.")
        .fails_with(&["20000 rounds", "spec.idp:2"]);
}

#[test]
fn a_counter_along_paths_with_no_cycle_ends() {
    let paths = "p(1, 0). !a, b in N, d in Int: p(b, d + 1) <- p(a, d) & next(a, b).";
    assert_eq!(size("p: N * Int -> Bool", paths), 12);
    assert_eq!(
        size("p: N * Int -> Bool", &format!("{paths} !d in Int: p(1, 100) <- p(12, d).")),
        24
    );
    let doubling =
        "p(1, 1). !a, b in N, d, e in Int: p(b, d + e) <- p(a, d) & p(a, e) & next(a, b).";
    assert_eq!(size("p: N * Int -> Bool", doubling), 12);
}

#[test]
fn arithmetic_that_comes_round_ends() {
    assert_eq!(size("p: Int -> Bool", "p(0). !x in Int: p((x + 1) % 500) <- p(x)."), 500);
    assert_eq!(size("p: Int -> Bool", "p(0). !x in Int: p(5 - x) <- p(x)."), 2);
    assert_eq!(size("p: Int -> Bool", "p(0). !x in Int: p(x + 1) <- p(x) & x ~= 500."), 501);
}

#[test]
fn a_deep_recursion_with_a_bound_ends() {
    assert_eq!(size("p: Int -> Bool", "p(0). !x in Int: p(x + 1) <- p(x) & x < 30000."), 30_001);
    assert_eq!(size("p: Int -> Bool", "p(30000). !x in Int: p(x - 1) <- p(x) & x > 0."), 30_001);
    let steps = (0..9).map(|n| format!("!x in Int: p({}) <- p(x) & x >= {n}. ", n + 1));
    assert_eq!(size("p: Int -> Bool", &(steps.collect::<String>() + "p(0).")), 10);
    let wide = "!n in N: p(n, 0). !n in N, x in Int: p(n, x + 1) <- p(n, x) & x < 9000.";
    assert_eq!(size("p: N * Int -> Bool", wide), 12 * 9001);
    let both_new = "p(0). !x, y in Int: p(x + 1) <- p(x) & p(y) & y =< x & y >= x & x < 200.";
    assert_eq!(size("p: Int -> Bool", both_new), 201);
    let old_and_new = "p(0). q(0). !x in Int: q(x + 1) <- p(x) & q(x) & x < 100.
                       !x in Int: p(x + 1) <- p(x) & q(x + 1).";
    assert_eq!(size("p, q: Int -> Bool", old_and_new), 101);
}
