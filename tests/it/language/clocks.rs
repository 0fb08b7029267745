//! Times, timestamps and durations in FO(·).

use serde_json::json;

use super::{counts, refusals};
use crate::support::Scratch;

#[test]
fn arithmetic_gives_the_values_that_a_calendar_and_a_clock_do() {
    let true_sentences = [
        "#9:30 + #45m = #10:15:00",
        "#9:00 < #10:30 & #1d = #24h & #1.5h = #90m",
        "#23:30 + #2h = #25:30 & #25:30 > #23:59",
        "#17:00 - #09:30 = #7h30m & #09:30 - #17:00 = -#7h30m",
        "#2028-02-28T23:00 + #1d2h = #2028-03-01T01:00",
        "#2027-03-01 09:30 - #2027-02-28T09:00 = #1d30m",
        "#2027-03-01 + #09:30:00.25 = #2027-03-01T09:30:00.25",
        "#2027-03-01 - #1s = #2027-02-28T23:59:59 & #2027-03-01T06:00 - #2027-03-01 = #6h",
        "#1969-12-31T23:59:59.5 + #0.5s = #1970-01-01",
        "3 * #20m = #1h & #20m * -3 = -#1h & -(#1h) = -#60m & abs(#9:00 - #9:05) = #5m",
        "#1h30m / #1h = 1 & #1h30m % #1h = #30m & -#1s / #1m = -1 & #2s / #0.25s = 8",
        "~(#1h / #0s = 0) & ~(#1h / #0s ~= 0)",
        "sum{{ x * #0.5s | x in T }} = #3s & sum{{ #1h | x in T: x > 3 }} = 0",
        "max{#9:00, #10:00:00.5} = #10:00:00.5 & min{0, #9:00 - #9:30} = -#30m",
        "(if 1 < 2 then #01:30 else #2h) = #90m",
        "?t: t = #9:00 + #0.5s & t - #9:00 < #1s",
        "#{t in Time: #9:00 < t =< #9:01} = 60",
    ];
    let cases = true_sentences.map(|sentence| format!("{sentence}."));
    counts(&cases.each_ref().map(|case| (case.as_str(), 1)));
}

#[test]
fn symbols_over_clocks_are_given_defined_and_searched_for() {
    const START: &str = "type S := {#09:00..#10:10 by #20m}  s: T -> S  len: T -> Duration";
    const LENGTHS: &str = "len := {1 -> #30m, 2 -> #00:20, 3 -> '00:10:00.5'}.";
    let case = |own: &str, theory: &str| format!("{START} {own} @ {theory} $$ {LENGTHS}");
    let chain = "s(1) + len(1) =< s(2) & s(2) + len(2) =< s(3).";
    counts(&[
        (&case("", chain), 1),
        (&case("", "!x in T: s(x) + len(x) =< #09:31."), 2),
        (&case("", "sum{{ s(x) - #09:00 | x in T }} = #20m & len(1) > 0."), 3),
        (&case("e: T -> Time", "{ !x in T: e(x) = s(x) + len(x). } !x in T: e(x) < #9:41."), 4),
        (
            &case(
                "e: () -> Time",
                &format!("{chain} e() = s(3) + len(3) & #10:10 < e() < #10:11."),
            ),
            1,
        ),
        ("a: () -> Timestamp @ #2027-03-01 =< a() < #2027-03-01 + #5s.", 5),
        (
            "a: T -> Duration @ !x in T: 0 =< a(x) =< #1s. a(1) < #0.1s & a(2) = #1s. $$ a :> {2 -> #1s}.",
            11,
        ),
        (
            "type D := {#2027-03-01..#2027-03-09 by 4}  e: () -> D @ e() + #9:00 > #2027-03-05T08:00.",
            2,
        ),
        ("type N := {0..10 by 5, 11}  e: () -> N @ e() > 0.", 3),
    ]);
}

#[test]
fn the_names_of_the_clocks_are_not_reserved() {
    counts(&[
        ("type Time := {1..5}  t: () -> Time @ t() + 1 > 4.", 2),
        ("type Time  t: () -> Time @ t() > dawn. $$ Time := {dawn, noon, dusk}.", 2),
        ("Duration: T -> T @ !x in T: Duration(x) = x.", 1),
        ("type U := {Time, Timestamp}  u: () -> U @ u() ~= Time.", 1),
        ("!Time x: R(Time, x).", 1),
        ("{ P(Time) <- Q(Time). }", 8),
        ("type Time <: Time  t: () -> Time @ t() + #1h > #10:00. $$ Time := {#9:00, #9:30}.", 1),
    ]);
}

#[test]
fn a_slip_with_a_clock_gets_its_remedy() {
    refusals(&[
        ("#9:00 < 9:30.", "start with `#`"),
        ("#9:00 + 1h30m < #9:30.", "start with `#`"),
        ("#2027-03-01T09:00 < 2027-03-01T09:30.", "start with `#`"),
        ("type S := {9:00, 9:30} @ p().", "start with `#`"),
        ("#9:60 > #9:00.", "`#9:60` is no time"),
        ("#30m1h > 0.", "is no time, timestamp or duration"),
        ("#0.0000001s > 0.", "is no time, timestamp or duration"),
        ("#999999999999d > 0.", "is no time, timestamp or duration"),
        ("#2027-03-01T09:00Z > #2027-03-01.", "has no zone"),
        ("#9:00 + 30 < #9:30.", "give the number a unit"),
        ("#9:00 + #0:30 < #9:30.", "takes a duration"),
        ("#1h / 2 > 0.", "`d / #1m`"),
        ("#1h > 30.", "`d / #1m`"),
        ("sum{{ #9:00 | x in T }} > 0.", "to get a duration"),
        ("type U  u: () -> U @ u() + #1h > #9:00.", "<: "),
        ("type S := {#9:00..#17:00} @ p().", "needs a step"),
        ("type S := {#9:00..#17:00 by 15} @ p().", "do not fit together"),
        ("type S := {#9:00..#17:00 by #0s} @ p().", "more than zero"),
        ("type S := {#9:00..#17:00 by #0.001s} @ p().", "at most"),
    ]);
}

const NIGHT: &str = "vocabulary {
  type Job := {wash, dry}
  type Start <: Time
  start: Job -> Start
  takes: Job -> Duration
  end: Job -> Time
}
theory {
  { !j in Job: end(j) = start(j) + takes(j). }
  end(wash) =< start(dry).
}
structure { takes := {wash -> #50m, dry -> #2h0.5s}. }";
const STARTS: &str = "--set 'Start={#22:00..#23:45 by #15m}'";

#[test]
fn clocks_are_objectives_and_come_back_as_text() {
    let scratch = Scratch::new();
    let line = format!(
        "solve night.idp {STARTS} --minimize 'end(dry)' --maximize 'start(dry) - end(wash)' \
         --format json --keep kept.duckdb"
    );
    let report = scratch.file("night.idp", NIGHT).sh(&line).exits(0).json();
    assert_eq!(report["objective"], json!(["25:00:00.5", "00:10:00"]));
    assert_eq!(report["solutions"][0]["start"], json!([["wash", "22:00:00"], ["dry", "23:00:00"]]));

    let kept = duckdb::Connection::open(scratch.path("kept.duckdb")).unwrap();
    let last = |table: &str| -> String {
        let query = format!("SELECT max(#2)::VARCHAR FROM solution.\"{table}\"");
        kept.query_row(&query, [], |row| row.get(0)).unwrap()
    };
    assert_eq!([last("start"), last("end")], ["23:00:00", "25:00:00.5"]);

    let answer = format!("answer night.idp {STARTS} --formula 't = #9:00 + takes(j)' --format csv");
    assert!(scratch.sh(&answer).exits(0).stdout.contains("11:00:00.5,dry"));
}
