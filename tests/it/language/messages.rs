//! Errors and warnings say what, where and what to do. Options are read as files are.

use groundsel::ErrorCode;
use itertools::Itertools;
use serde_json::json;

use super::{check_all, counts, refusals};
use crate::support::Scratch;

#[test]
fn an_error_shows_its_line_and_the_nearest_name() {
    let text =
        "vocabulary { type V := {a}  edge: V * V -> Bool }\ntheory {\n  !x y: egde(x, y).\n}";
    let run = Scratch::new().file("graph.idp", text).sh("check graph.idp").exits(1);
    let expected = "\
error: no symbol is named `egde`
  ┌─ graph.idp:3:9
  │
3 │   !x y: egde(x, y).
  │         ^^^^ did you mean `edge`?
";
    assert_eq!(run.stderr.trim_end(), expected.trim_end());
}

#[test]
fn each_error_has_a_code_and_a_place() {
    let deep = format!("{}p().", "~".repeat(300));
    let cases = [
        ("p() q().", ErrorCode::Syntax),
        ("nothing().", ErrorCode::Specification),
        ("p() + 1 = 2.", ErrorCode::Specification),
        ("c() ^ 2 = 4.", ErrorCode::Specification),
        (&deep, ErrorCode::TooLarge),
        ("c() < 99999999999999999999.", ErrorCode::Overflow),
        ("$$ R := {1, 2}.", ErrorCode::Data),
        ("$$ P := {1..3 by 0}.", ErrorCode::Data),
    ];
    check_all(&cases, |outcome, &code| match outcome {
        Err(error) if error.code() == code && error.place().is_some() => None,
        Err(error) => Some(format!("{:?}: {error}", error.code())),
        Ok(_) => Some("no error".to_owned()),
    });
}

#[test]
fn errors_give_the_remedy() {
    refusals(&[
        ("c() <= 2.", "`=<`"),
        ("c() != 2.", "`~=`"),
        ("p() q().", "expected `.`"),
        ("p() <- q().", "inside a definition"),
        ("(p() | q().", "opened here"),
        ("R(1).", "takes 2 arguments"),
        ("p() + 1 = 2.", "if formula then 1 else 0"),
        ("sum{ x | x in T } = 6.", "doubled braces"),
        ("c() = if p() then 1 else 2 & q().", "whole `if` in brackets"),
        ("!x: x > 1.", "cannot tell the type of `x`"),
        ("type C := {red} k: C -> Bool @ !x: k(x) => P(x).", "both as `C` and as `T`"),
        ("type C := {red} k: () -> C @ k() = rde.", "did you mean `red`?"),
        ("type C := {red} k: () -> C @ k() = c().", "cannot be compared"),
        ("type A <: B  type B <: A @", "part of itself"),
        ("type Vertex := {1} k: Vertx -> Bool @", "did you mean `Vertex`?"),
        ("type T @", "declared twice"),
        ("$$ R := {1, 2}.", "takes 2 arguments"),
        ("$$ f := {(1, 2)}.", "-> value"),
        ("$$ P := {\n1 2\n}.", "expected `,`"),
        ("#2021-02-29 < #2022-01-01.", "is no date"),
        ("type C  k: C -> Bool @ { p() <- k(a). } $$ C := {a, b}.", "a variable or an element"),
        ("vocabulary V { } theory T:W { }", "no vocabulary is named `W`"),
    ]);
}

#[test]
fn another_languages_spelling_gets_ours() {
    refusals(&[
        ("forall x in T: P(x).", "`!x: ...`"),
        ("p() => Exists x: P(x).", "`?x: ...`"),
        ("Given: type T; Find: R(T, T) Satisfying: forall x y : R(x, y)", "`!x: ...`"),
        ("?1 x in T: P(x).", "`?=1 x in T"),
        ("?!x in T: P(x).", "`?=1 x in T"),
        ("!x in 1..3: P(x).", "`type N := {1..3}`"),
        ("!P(1).", "Negation is written `~`"),
        ("c() not in {1, 2}.", "`~(x in {1, 2})`"),
        ("p() <-> q().", "`<=>`"),
        ("p() || q().", "connectives"),
        ("p() /\\ q().", "connectives"),
        ("p() AND q().", "connectives"),
        ("sum(f(x) for x in T) = 4.", "aggregates are written"),
        ("sum(lambda x in T: f(x)) = 4.", "aggregates are written"),
        ("count{x in T: P(x)} = 1.", "aggregates are written"),
        ("count(P) = 1.", "aggregates are written"),
        ("#{x in T | P(x)} = 1.", "aggregates are written"),
        ("all_different(f).", "`distinct{{"),
        ("type U := 1..3 @", "need braces"),
        ("$$ P := 1, 2.", "need braces"),
        ("type U := {2027-01-01} @", "#2020-02-28"),
        ("type U := {9:00, 10:00} @", "'quotes'"),
        ("name: T -> String @", "`type String`"),
        ("p(). % so it is", "`//`"),
        ("\n# so it is", "`//`"),
        ("\n-- so it is", "`//`"),
        ("\nminimize c().", "--minimize 'TERM'"),
    ]);
    counts(&[("exists, count: T -> Bool @ !forall in T: exists(forall) & count(forall).", 1)]);
}

#[test]
fn limits_are_stated() {
    let variables = (0..300).map(|n| format!("x{n}")).join(", ");
    refusals(&[
        (&format!("{}p().", "~".repeat(300)), "200 levels"),
        (&format!("k: {} -> Bool @", ["T"; 65].join(" * ")), "64 arguments"),
        (&format!("!{variables} in T: p()."), "256 variables"),
    ]);
}

#[test]
fn likely_mistakes_are_warned_of() {
    let cases = [
        ("p(). // q\n", Some("no sentence uses `q`")),
        ("!x, y in T: P(x).", Some("`y` is never used")),
        ("?x in T: P(x) => p().", Some("did you mean `&`?")),
        ("p() => q() <=> r().", Some("mixed without brackets")),
        ("type C := {red} k: C -> Bool @ { k(rde). }", Some("did you mean the element `red`?")),
        ("vocabulary { } vocabulary W { } theory { }", Some("`W` is left out")),
        ("!x, _y in T: P(x) | #{z in T} = 3.", None),
        ("?x in T: (P(x) => p()).", None),
        ("p() => q() => (r() <=> p()).", None),
        ("{ P(x) <- R(x, y) & y = 1 & x = 1. } $$ R := {(1, 1)}.", None),
    ];
    check_all(&cases, |outcome, words| {
        let warnings = outcome.unwrap().warnings().iter().join("\n");
        (!words.map_or(warnings.is_empty(), |words| warnings.contains(words))).then_some(warnings)
    });
}

#[test]
fn a_rule_may_name_an_element_that_only_a_table_brings() {
    let text = "vocabulary { type V  edge: V * V -> Bool  reach: V -> Bool }
                theory { { reach(bob). reach(y) <- reach(x) & edge(x, y). } }";
    let scratch = Scratch::new();
    scratch.file("spec.idp", text).file("edge.csv", "from,to\nann,bob\nbob,x\n");
    let run = scratch.sh("solve spec.idp edge.csv --header -n 0 --format json");
    assert_eq!(run.solutions(), [json!({"reach": [["bob"], ["x"]]})]);
    assert!(run.stderr.contains("`x` is read as a variable"), "{}", run.stderr);
    scratch.file("edge.csv", "from,to,km\nann,bob,3\n");
    let run = scratch.sh("solve spec.idp edge.csv --header").fails_with(&["edge.csv"]);
    assert!(!run.stderr.contains("`bob` is read as a variable"), "{}", run.stderr);
}

#[test]
fn options_and_further_files_join_the_specification() {
    let scratch = Scratch::new();
    let text = "vocabulary { type N <: Int  least, c: () -> N }
                theory Low:V { c() >= least(). } theory Odd:V { c() % 2 = 1. }";
    scratch.file("spec.idp", text).file("more.idp", "theory { c() ~= 3. }");
    let best = |more: &str| {
        let line = "solve spec.idp --set 'N={1..9}' --set least=2 --minimize 'c()' --format json";
        scratch.sh(&format!("{line} {more}")).exits(0).json()["objective"].clone()
    };
    assert_eq!([best(""), best("more.idp"), best("--theory Low")], [3, 5, 2].map(|n| json!([n])));
    scratch.sh("solve spec.idp --set laest=2").fails_with(&["--set", "did you mean `least`?"]);
    scratch.sh("solve spec.idp --theory High").fails_with(&["`Low`, `Odd`"]);
}
