//! A sum may be named, or stand inside another term.

use itertools::{Itertools, iproduct};

use super::{LIMITS, optimum, solve, some_values, table};
use crate::support::Scratch;

/// Amounts with no common factor and no pattern.
fn amounts(count: i64) -> Vec<i64> {
    (1..=count).map(|at| 100_003 + at * at * 7_919_311 % 400_009).collect()
}

#[test]
fn a_defined_total_is_optimised() {
    let rents = amounts(36);
    let text = format!(
        "vocabulary {{ type Flat := {{1..36}}  rent: Flat -> Int  taken: Flat -> Bool  due: () -> Int }}
         theory {{ {{ due() = sum{{{{ rent(f) | f in Flat: taken(f) }}}}. }} ?>=4 f in Flat: taken(f). }}
         structure {{ rent := {}. }}",
        table(rents.clone())
    );
    let least: i64 = rents.iter().sorted().take(4).sum();
    assert_eq!(optimum(solve(&text, "--minimize 'due()'")), least);
}

#[test]
fn an_equated_total_is_optimised() {
    let text =
        "vocabulary { type Acres := {0..45}  oats, rye, flax: () -> Acres  income: () -> Int }
        theory {
          oats() + rye() + flax() =< 70.
          5 * oats() + 2 * rye() + 9 * flax() =< 333.
          income() = 1811 * oats() + 977 * rye() + 2903 * flax().
        }";
    let plans = iproduct!(0..=45, 0..=45, 0..=45)
        .filter(|(o, r, f)| o + r + f <= 70 && 5 * o + 2 * r + 9 * f <= 333);
    let most = plans.map(|(o, r, f)| 1811 * o + 977 * r + 2903 * f).max().unwrap();
    assert_eq!(optimum(solve(text, "--maximize 'income()'")), most);
}

#[test]
fn an_equation_among_many_integers_is_one_sum() {
    let names = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k"];
    let bounds = names.iter().map(|name| format!("2 =< {name}() =< 15.")).join(" ");
    let text = format!(
        "vocabulary {{ {}: () -> Int }}
         theory {{ {bounds} 5 * (a() + b() + c()) + 1 = 3 * (d() + e() + f() + g()) + h() + i() + j() + k(). }}",
        names.join(", ")
    );
    let found = some_values(&text, &names);
    let sum = |part: std::ops::Range<usize>| found[part].iter().sum::<i64>();
    assert!(found.iter().all(|value| (2..=15).contains(value)), "{found:?}");
    assert_eq!(5 * sum(0..3) + 1, 3 * sum(3..7) + sum(7..11));
}

#[test]
fn the_spread_of_loads_is_minimised() {
    let grams = [4810, 7335, 2590, 6120, 3875, 5466, 1999];
    let load = "sum{{ grams(p) | p in Parcel: carries(p) = m }} | m in Mule";
    let text = format!(
        "vocabulary {{ type Parcel := {{1..7}}  type Mule := {{1..3}}
           grams: Parcel -> Int  carries: Parcel -> Mule }}
         theory {{ carries(1) ~= carries(7). }}
         structure {{ grams := {}. }}",
        table(grams)
    );
    let spread = |carries: Vec<usize>| {
        let mut loads = [0; 3];
        carries.iter().zip(grams).for_each(|(&mule, grams)| loads[mule] += grams);
        loads.iter().max().unwrap() - loads.iter().min().unwrap()
    };
    let ways = grams.iter().map(|_| 0..3).multi_cartesian_product();
    let least = ways.filter(|carries| carries[0] != carries[6]).map(spread).min().unwrap();
    let objective = format!("--minimize 'max{{ {load} }} - min{{ {load} }}'");
    assert_eq!(optimum(solve(&text, &objective)), least);
}

#[test]
fn a_count_of_nothing_decides_a_case() {
    let none = "#{x in T: ~(f(x) ~= f(x) + 1)} = 0";
    let text = format!(
        "vocabulary {{ type T := {{0..2}}  type N := {{1..99}}  f: T -> N  g: () -> N }}
         theory {{ {{ g() = 1 <- {none}. g() = 2 <- ~({none}). }} }}"
    );
    assert_eq!(some_values(&text, &["g"]), [1]);
}

#[test]
fn sql_finds_the_sum_that_is_nearest_to_a_target() {
    let cents = [31_200_417, 8_850_003, 56_010_090, 17_499_951, 42_000_026];
    let rows =
        (1..).zip(cents).map(|(id, cents)| format!("{id},{}.{:02}", cents / 100, cents % 100));
    let scratch = Scratch::new();
    scratch.file("bid.csv", format!("id,asked\n{}\n", rows.format("\n")));
    scratch.file("spec.sql", "CREATE TABLE funded (id INTEGER PRIMARY KEY REFERENCES bid (id));");
    let gap = "SELECT ABS(1000000 - COALESCE(SUM(asked), 0)) FROM bid JOIN funded USING (id)";
    let run = scratch.sh(&format!("solve spec.sql bid.csv --minimize '{gap}' {LIMITS}"));
    let gaps = cents.into_iter().powerset().map(|some| 100_000_000 - some.iter().sum::<i32>());
    assert_eq!(optimum(run).as_f64(), Some(f64::from(gaps.map(i32::abs).min().unwrap()) / 100.0));
}

#[test]
fn sql_adds_two_sums_in_an_objective() {
    let (fees, trips) = (amounts(3), amounts(27).split_off(3));
    let trip = |pupil: usize, tutor: usize| trips[3 * pupil + tutor];
    let tutors = fees.iter().enumerate().map(|(id, fee)| format!("{id},{fee}"));
    let fares = iproduct!(0..8, 0..3).map(|(p, t)| format!("{p},{t},{}", trip(p, t)));
    let scratch = Scratch::new();
    scratch.file("tutor.csv", format!("id,fee\n{}\n", tutors.format("\n")));
    scratch.file("trip.csv", format!("pupil,tutor,fare\n{}\n", fares.format("\n")));
    scratch.file(
        "spec.sql",
        "CREATE TABLE lesson (
           pupil INTEGER PRIMARY KEY CHECK (pupil IN (SELECT pupil FROM trip)),
           tutor INTEGER NOT NULL REFERENCES tutor (id));
         CREATE ASSERTION taught CHECK ((SELECT count(*) FROM lesson) = 8);",
    );
    let cost = "SELECT (SELECT SUM(fare) FROM lesson JOIN trip USING (pupil, tutor))
        + (SELECT SUM(fee) FROM tutor WHERE id IN (SELECT tutor FROM lesson))";
    let run =
        scratch.sh(&format!("solve spec.sql tutor.csv trip.csv --minimize '{cost}' {LIMITS}"));
    let total = |hired: Vec<usize>| {
        let fares = (0..8).map(|pupil| hired.iter().map(|&tutor| trip(pupil, tutor)).min());
        Some(fares.sum::<Option<i64>>()? + hired.iter().map(|&tutor| fees[tutor]).sum::<i64>())
    };
    assert_eq!(optimum(run), (0..3).powerset().filter_map(total).min().unwrap());
}
