//! Comparisons with the ends of 64 bits, which tables use for "no limit".

use std::cmp::Ordering;

use itertools::{Itertools, iproduct};

use crate::support::{Scratch, solve_all};

/// Each in FO(·) and SQL, with the orders of its sides for which it holds.
const COMPARISONS: [(&str, &str, &[Ordering]); 4] = [
    ("<", "<", &[Ordering::Less]),
    ("=<", "<=", &[Ordering::Less, Ordering::Equal]),
    (">", ">", &[Ordering::Greater]),
    ("~=", "<>", &[Ordering::Less, Ordering::Greater]),
];
/// The size of each job, in tenths.
const SIZES: [i128; 3] = [15, -20, 25];

/// The server of each job, in every way. Server 0 has a cap of 2, and server 1 the extreme one.
fn placings() -> impl Iterator<Item = Vec<usize>> {
    SIZES.iter().map(|_| 0..2).multi_cartesian_product()
}

fn load(placing: &[usize], server: usize) -> i128 {
    placing.iter().zip(SIZES).filter(|(at, _)| **at == server).map(|(_, size)| size).sum()
}

#[test]
fn in_logic() {
    type Side = fn(&[usize], usize) -> i128;
    let sum: (&str, Side) = ("sum{{size(j) | j in Job: on(j) = s}}", load);
    let count: (&str, Side) =
        ("#{j in Job: on(j) = s}", |on, s| 10 * on.iter().filter(|at| **at == s).count() as i128);
    let single: (&str, Side) = ("size(on(1))", |on, _| SIZES[on[1]]);
    let sides = [(sum, "s"), (count, "s"), (sum, "on(2)"), (single, "on(2)")];
    for (end, (sign, _, orders), ((term, value), server)) in
        iproduct!([i64::MAX, i64::MIN], COMPARISONS, sides)
    {
        let text = format!(
            "vocabulary {{ type Job := {{0..2}}  type Server := {{0..1}}
               size: Job -> Real  cap: Server -> Int  on: Job -> Server }}
             theory {{ ?s in Server: {term} {sign} cap({server}). }}
             structure {{ size := {{0 -> 1.5, 1 -> -2, 2 -> 2.5}}. cap := {{0 -> 2, 1 -> {end}}}. }}"
        );
        let holds = |on: &[usize], s: usize| {
            let cap = [20, 10 * i128::from(end)][if server == "s" { s } else { on[2] }];
            orders.contains(&value(on, s).cmp(&cap))
        };
        let expected = placings().filter(|on| holds(on, 0) || holds(on, 1)).count();
        assert_eq!(solve_all(&text).solutions().len(), expected, "{text}");
    }
}

#[test]
fn in_sql() {
    let scratch = Scratch::new();
    scratch.file("job.csv", "id,size\n0,1.5\n1,-2\n2,2.5\n");
    for (end, (_, sign, orders)) in iproduct!([i64::MAX, i64::MIN], COMPARISONS) {
        let text = format!(
            "CREATE TABLE placed (
               id INTEGER PRIMARY KEY REFERENCES job (id), host INTEGER REFERENCES server (host));
             CREATE ASSERTION every_job CHECK ((SELECT count(*) FROM placed) = 3);
             CREATE ASSERTION fits CHECK (NOT EXISTS (
               SELECT host FROM placed JOIN job USING (id) JOIN server USING (host)
               GROUP BY host, cap HAVING cap {sign} sum(size)));"
        );
        scratch.file("spec.sql", &text).file("server.csv", format!("host,cap\n0,2\n1,{end}\n"));
        let caps = [20, 10 * i128::from(end)];
        let breaks = |on: &[usize]| on.iter().any(|&s| orders.contains(&caps[s].cmp(&load(on, s))));
        let run = scratch.sh("solve spec.sql job.csv server.csv -n 0 --format json");
        let expected = placings().filter(|on| !breaks(on)).count();
        assert_eq!(run.solutions().len(), expected, "{end}: {text}");
    }
}

#[test]
fn a_value_that_does_not_fit_is_still_an_error() {
    solve_all("vocabulary { c: () -> Int } theory { { c() = 9223372036854775807 + 1. } }")
        .fails_with(&["overflow"]);
}
