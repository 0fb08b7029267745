//! A snapshot of each stage for a few inputs, so that a change of plan shows in review.

use insta::assert_snapshot;

use crate::support::Scratch;

fn snapshot(name: &str, specification: &str, formula: &str) {
    let scratch = Scratch::new();
    scratch.file("spec.idp", specification);
    let stages: [(&str, &[&str]); 3] = [
        ("guards", &["check", "spec.idp"]),
        ("sql", &["check", "spec.idp", "--sql"]),
        ("answer", &["answer", "spec.idp", "--formula", formula]),
    ];
    for (stage, arguments) in stages {
        let printed = scratch.run(arguments).exits(0).stdout;
        assert_snapshot!(format!("{name}_{stage}"), printed, &arguments.join(" "));
    }
}

#[test]
fn colouring() {
    let specification = "\
        vocabulary { type V := {a, b, c}  type C := {red, blue}  edge: V * V -> Bool  colour: V -> C }
        theory { !x, y in V: edge(x, y) => colour(x) ~= colour(y). }
        structure { edge := {(a, b), (b, c)}. }";
    snapshot("colouring", specification, "edge(x, y) & colour(x) = colour(y)");
}

#[test]
fn alternation() {
    let specification = "\
        vocabulary { type V := {1..4}  edge: V * V -> Bool  start, safe: V -> Bool }
        theory { !x in V: start(x) => ?y in V: edge(x, y) & !z in V: edge(y, z) => safe(z). }
        structure { edge := {(1, 2), (1, 3), (2, 3), (2, 4), (3, 1)}.  start := {1, 3}. }";
    snapshot("alternation", specification, "?y in V: edge(x, y) & !z in V: edge(y, z) => safe(z)");
}

#[test]
fn reachability() {
    let specification = "\
        vocabulary { type V := {1..3}  edge, kept: V * V -> Bool  reached: V -> Bool }
        theory {
          !x, y in V: kept(x, y) => edge(x, y).
          { reached(1).  !x, y in V: reached(y) <- reached(x) & kept(x, y). }
          #{x in V: reached(x)} >= 2.
        }
        structure { edge := {(1, 2), (2, 3), (3, 2)}. }";
    snapshot("reachability", specification, "?x in V: edge(x, y) & kept(x, y) & reached(x)");
}
