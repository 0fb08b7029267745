//! Ways of writing a rule whose cost could multiply, or could follow the size of its values.

use super::{all_values, clauses, optimum, solve, some_values};

#[test]
fn a_running_total_may_be_a_recursive_definition() {
    let text = |rules: &str| {
        format!(
            "vocabulary {{ type Day := {{1..3}}  type Amount := {{0..1000000}}
               made: Day -> Amount  opening, closing: Day -> Int }}
             theory {{ {{ {rules} }} closing(3) = 2999999. }}"
        )
    };
    let alone = "closing(1) = made(1). !d in Day: closing(d) = closing(d - 1) + made(d) <- d > 1.
                 !d in Day: opening(d) = 0.";
    let mutual = "opening(1) = 0. !d, e in Day: opening(e) = closing(d) <- e = d + 1.
                  !d in Day: closing(d) = opening(d) + made(d).";
    let (all, short) = (1_000_000, 999_999);
    for rules in [alone, mutual] {
        let plans = all_values(&text(rules), &["made"]);
        assert_eq!(plans, [[short, all, all], [all, short, all], [all, all, short]]);
    }
}

#[test]
fn a_value_that_would_define_itself_is_still_unfounded() {
    let text = "vocabulary { type Day := {1..2}  type Amount := {0..99}  level: Day -> Amount }
                theory { { level(1) = level(2). level(2) = level(1). } }";
    assert_eq!(solve(text, "").exits(20).json()["status"], "unsatisfiable");
}

#[test]
fn a_total_that_many_rules_read_is_added_up_once() {
    let shares = |holders: u64| {
        clauses(&format!(
            "vocabulary {{ type Holder := {{1..{holders}}}  type Amount := {{0..100000}}
               share: Holder -> Amount  total: () -> Int }}
             theory {{ total() = sum{{{{ share(h) | h in Holder }}}}.
               !h in Holder: 10 * share(h) =< total(). }}"
        ))
    };
    assert!(shares(60) < 3 * shares(30));
}

#[test]
fn a_distance_costs_what_its_two_cases_do() {
    let apart = |rule: &str| {
        clauses(&format!(
            "vocabulary {{ type Mast := {{1..10}}  type Band := {{0..199}}  at: Mast -> Band }}
             theory {{ !a, b in Mast: a < b => {rule}. }}"
        ))
    };
    let cases = apart("at(a) - at(b) >= 3 | at(b) - at(a) >= 3");
    assert_eq!(apart("abs(at(a) - at(b)) >= 3"), cases);
}

#[test]
fn a_chain_of_variables_does_not_double_at_each_link() {
    let names: Vec<_> = (0..=14).map(|at| format!("t{at}")).collect();
    let link = |pair: &[String]| {
        let (last, next) = (&pair[0], &pair[1]);
        format!("{next} = (if {last} > 50 then {last} - 7 else {last} + 3)")
    };
    let links: Vec<_> = names.windows(2).map(link).collect();
    let text = format!(
        "vocabulary {{ type Level := {{0..200}}  first: () -> Level }}
         theory {{ ?{} in Level: t0 = first() + 1 & {} & t14 = 60. }}",
        names.join(", "),
        links.join(" & ")
    );
    assert_eq!(all_values(&text, &["first"]), [[157]]);
}

#[test]
fn a_large_product_is_sought_among_small_factors_first() {
    let text = "vocabulary { a, b, c: () -> Int }
                theory { a() * b() * c() > 1000000000000. a() > 0. b() > 0. c() > 0. }";
    let factors = some_values(text, &["a", "b", "c"]).into_iter().map(i128::from);
    assert!(factors.product::<i128>() > 1_000_000_000_000);
}

#[test]
fn a_searched_divisor_is_as_large_as_its_quotient_allows() {
    let text = "vocabulary { type Size := {-100000000..100000000}  batch: () -> Size }
                theory { 90000000 / batch() = 2. }";
    assert_eq!(optimum(solve(text, "--maximize 'batch()'")), 45_000_000);
}

#[test]
fn a_sum_is_looked_up_in_a_table_whatever_its_range() {
    let text = "vocabulary { type Coin := {1..2}  type Price := {7000000000, 9000000000} <: Int
                  paid: Coin -> Bool  fee: Price -> Int  listed: Price -> Bool  count: () -> Int }
                theory { listed(sum{{ 3000000000 * c | c in Coin: paid(c) }}).
                  Price(sum{{ 3000000000 * c | c in Coin: paid(c) }}).
                  count() = fee(sum{{ 3000000000 * c | c in Coin: paid(c) }}). }
                structure { fee := {7000000000 -> 1, 9000000000 -> 2}. }";
    assert_eq!(all_values(text, &["count"]), [[2], [2]]);
}

#[test]
fn equations_that_have_one_solution_together_need_no_range() {
    let text = |rules: &str| format!("vocabulary {{ x, y, z: () -> Int }} theory {{ {rules} }}");
    let three =
        "x() + y() + z() = 6. 2 * x() + 3 * y() - z() = 5. 3 * x() - 2 * y() + 4 * z() = 11.";
    assert_eq!(all_values(&text(three), &["x", "y", "z"]), [[1, 2, 3]]);
    for none in ["2 * x() + 4 * y() = 7.", "x() + y() =< z(). z() < x(). y() >= 0."] {
        assert_eq!(solve(&text(none), "").exits(20).json()["status"], "unsatisfiable");
    }
}

#[test]
fn an_overflow_beside_a_wide_range_is_reported_and_the_range_is_not_listed() {
    let text = "vocabulary { type T := {1..2}  limit, k: () -> Int  few: () -> T }
                theory { 0 =< k() =< 500000000. limit() * few() < k(). }
                structure { limit := 9223372036854775807. }";
    let run = solve(text, "").exits(1);
    assert!(run.stderr.contains("overflow"), "{}", run.stderr);
}

#[test]
fn the_sign_of_a_wide_product_follows_from_its_factors() {
    let text = "vocabulary { type Wide := {-100000000..100000000}  x: () -> Wide }
                theory { (x() + 6371609) * (x() + 6371608) =< 0. }";
    assert_eq!(all_values(text, &["x"]), [[-6_371_609], [-6_371_608]]);
}
