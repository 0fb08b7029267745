//! Wide ranges, products and deep nests.

use itertools::{Itertools, iproduct};

use super::{all_values, clauses, optimum, solve, some_values, table};

#[test]
fn one_wide_number_is_found() {
    let text = "vocabulary { type Serial := {1..4000000000}  serial: () -> Serial }
        theory { serial() ~= 1. }";
    assert!((2..=4_000_000_000).contains(&some_values(text, &["serial"])[0]));
}

#[test]
fn wide_numbers_are_optimised() {
    let text = "vocabulary { type Byte := {0..999999999999}  index, log: () -> Byte }
        theory { log() + 250000000000 =< MAX[Byte]. index() + 4096 =< log(). }";
    assert_eq!(optimum(solve(text, "--maximize 'index()'")), 749_999_999_999_i64 - 4096);
}

#[test]
fn starts_in_seconds_are_bounded_by_a_sentence() {
    let lasts = [1260, 5400, 840, 7200, 3300, 2460, 900, 4020, 600];
    let text = format!(
        "vocabulary {{ type Leg := {{1..9}}  lasts, leaves: Leg -> Int }}
         theory {{
           !l in Leg: 21600 =< leaves(l) =< 50000.
           !l, m in Leg: SUCC(l, m) => leaves(l) + lasts(l) =< leaves(m).
         }}
         structure {{ lasts := {}. }}",
        table(lasts)
    );
    let leaves = some_values(&text, &["leaves"]);
    assert!(leaves[0] >= 21_600 && leaves[8] <= 50_000, "{leaves:?}");
    assert!((0..8).all(|leg| leaves[leg] + lasts[leg] <= leaves[leg + 1]), "{leaves:?}");
}

#[test]
fn squares_of_wide_numbers_are_compared() {
    let text = "vocabulary { type Side := {1..2500}  short, long, slope: () -> Side }
        theory {
          long() = short() + 41.
          short() * short() + long() * long() = slope() * slope().
        }";
    let fits = |&(a, c): &(i64, i64)| a * a + (a + 41) * (a + 41) == c * c;
    let most = iproduct!(1..=2459, 1..=2500).filter(fits).map(|(short, _)| short).max().unwrap();
    assert_eq!(optimum(solve(text, "--maximize 'short()'")), most);
}

#[test]
fn a_long_product_is_not_multiplied_out() {
    let product = (1..=12).map(|lens| format!("zoom({lens})")).join(" * ");
    let text = format!(
        "vocabulary {{ type Lens := {{1..12}}  type Zoom := {{1..9}}  zoom: Lens -> Zoom }}
         theory {{ {product} = 140. }}"
    );
    assert_eq!(some_values(&text, &["zoom"]).iter().product::<i64>(), 140);
}

#[test]
fn a_deep_nest_costs_its_length() {
    let level = |days| {
        let next = |before, day| format!("min{{ 9, {before} + rain({day}) - 1 }}");
        let level = (1..=days).fold("5".to_owned(), next);
        format!(
            "vocabulary {{ type Day := {{1..{days}}}  type Rain := {{0..4}}  rain: Day -> Rain }}
             theory {{ {level} = 3. }}"
        )
    };
    let rain = some_values(&level(28), &["rain"]);
    assert_eq!(rain.iter().fold(5, |level, rain| (level + rain - 1).min(9)), 3);
    // Each level is also a little wider than the last.
    assert!(clauses(&level(28)) <= 5 * clauses(&level(14)));
}

#[test]
fn sorting_with_ties_costs_what_strict_sorting_does() {
    let sorted = |order: &str| {
        clauses(&format!(
            "vocabulary {{ type Rank := {{1..30}}  type Score := {{0..150}}  score: Rank -> Score }}
             theory {{ !r, s in Rank: r {order} s => score(r) >= score(s). }}"
        ))
    };
    assert!(sorted("=<") <= 2 * sorted("<"));
}

#[test]
fn quotients_of_wide_numbers_leave_no_negative_remainder() {
    let text = "vocabulary { type Wide := {-5000000000..5000000000}  a, b: () -> Wide }
        theory { a() / b() = 3. a() % b() = 999999998. abs(b()) = 1000000000. }";
    let expected = [[-2_000_000_002, -1_000_000_000], [3_999_999_998, 1_000_000_000]];
    assert_eq!(all_values(text, &["a", "b"]), expected);
}

#[test]
fn the_search_for_a_zero_divisor_lists_no_wide_number() {
    let text = "vocabulary { type Wide := {1..100000000}  a: () -> Wide }
        theory { (a() % max{ a() - 7, -3 }) % 2 = 0. }";
    let run = solve(text, "-vv").exits(0);
    assert!(!run.stderr.contains("generate_series(1, 100000000)"), "{}", run.stderr);
}

#[test]
fn the_last_values_of_64_bits_are_reached() {
    let text = "vocabulary { type Wide := {1..9223372036854775807}  a: () -> Wide }
        theory { a() > 9223372036854775805. }";
    assert_eq!(all_values(text, &["a"]), [[i64::MAX - 1], [i64::MAX]]);
}
