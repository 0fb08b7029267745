//! What each command prints, and how it ends.

use std::fs;

use serde_json::json;

use crate::support::Scratch;

/// Two solutions, which differ in all of `colour`.
pub const PATH: &str = "vocabulary {
  type V := {a, b, c}
  type Colour := {red, blue}
  edge: V * V -> Bool
  colour: V -> Colour
}
theory {
  !x, y in V: edge(x, y) => colour(x) ~= colour(y).
}
structure { edge := {(a, b), (b, c)}. }";

const MIXED: &str = "vocabulary {
  type N := {1..3}
  type Price := {0.5, 2.25} <: Real
  type Day := {#2020-02-28, #2020-02-29} <: Date
  chosen: N -> Bool
  never: N -> Bool
  open, shut: () -> Bool
  price: () -> Price
  day: () -> Day
}
theory {
  !n in N: (chosen(n) <=> n ~= 2) & ~never(n).
  open() & ~shut() & price() > 1 & day() > #2020-02-28.
}";

fn with(specification: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.file("spec.idp", specification);
    scratch
}

#[test]
fn json_has_sorted_rows_of_typed_values() {
    let expected = json!({"status": "satisfiable", "complete": true, "solutions": [{
        "chosen": [[1], [3]], "never": [], "open": [[]], "shut": [],
        "price": [[2.25]], "day": [["2020-02-29"]],
    }]});
    assert_eq!(with(MIXED).sh("solve spec.idp -n 0 --format json").exits(0).json(), expected);
}

#[test]
fn text_has_a_line_for_a_constant_and_a_table_for_the_rest() {
    let expected = "open = true\nshut = false\nprice = 2.25\nday = 2020-02-29\n\n\
                    chosen:\nN\n-\n1\n3\n\nnever = {}\n\nsatisfiable\n";
    assert_eq!(with(MIXED).sh("solve spec.idp").exits(0).stdout, expected);
}

#[test]
fn csv_is_one_plain_table_or_a_long_form() {
    let scratch = with(MIXED);
    assert_eq!(scratch.sh("solve spec.idp --find chosen --format csv").stdout, "N\n1\n3\n");
    let long = scratch.sh("solve spec.idp --find chosen,open --format csv").stdout;
    assert_eq!(long, "solution,symbol,column_1\n1,chosen,1\n1,chosen,3\n1,open,\n");
}

#[test]
fn csv_text_cannot_run_in_a_spreadsheet() {
    let scratch = with("vocabulary { type T  p: T -> Bool } theory { !x in T: p(x). }");
    scratch.file("T.csv", "name\n=1+1\n");
    let solve = "solve spec.idp T.csv --header --format csv";
    assert_eq!(scratch.sh(solve).stdout, "T\n'=1+1\n");
    assert_eq!(scratch.sh(&format!("{solve} --verbatim")).stdout, "T\n=1+1\n");
}

#[test]
fn a_list_is_complete_only_when_the_search_has_run_dry() {
    let scratch = with(PATH);
    for (models, found, complete) in [(1, 1, false), (3, 2, true), (0, 2, true)] {
        let run = scratch.sh(&format!("solve spec.idp -n {models} --format json"));
        assert_eq!((run.solutions().len(), &run.json()["complete"]), (found, &json!(complete)));
    }
}

#[test]
fn find_can_name_a_given_symbol_and_suggests_a_near_name() {
    let scratch = with(PATH);
    let given = scratch.sh("solve spec.idp -n 0 --find edge --format json").solutions();
    assert_eq!(given, [json!({"edge": [["a", "b"], ["b", "c"]]})]);
    scratch.sh("solve spec.idp --find color").fails_with(&["`color`", "did you mean `colour`?"]);
    scratch.sh("solve spec.idp --find V").fails_with(&["it is a type"]);
}

#[test]
fn objectives_rank_in_the_order_typed() {
    let scratch = with("vocabulary { type N := {1..3}  x, y: () -> N } theory { x() =< y(). }");
    let best = |objectives| {
        let run = scratch.sh(&format!("solve spec.idp --format json {objectives}")).exits(0);
        assert_eq!(run.json()["status"], "optimal");
        assert!(run.stderr.contains("objective "), "{}", run.stderr);
        run.json()["objective"].clone()
    };
    assert_eq!(best("--maximize 'x()' --minimize 'y()'"), json!([3, 3]));
    assert_eq!(best("--minimize 'y()' --maximize 'x()'"), json!([1, 1]));
    assert_eq!(best("--minimize '-x()'"), json!([-3]));
}

#[test]
fn the_map_names_every_atom_and_the_certain_ones_share_a_variable() {
    let scratch = with(
        "vocabulary { type T := {a, b}  p: T -> Bool } theory { }
                        structure { p :> {a -> true}. }",
    );
    let cnf = scratch.sh("ground spec.idp -o - --map map.csv").exits(0).stdout;
    assert!(cnf.contains("p cnf") && cnf.lines().any(|line| line == "1 0"), "{cnf}");
    let expected = "variable,symbol,arguments\n1,p,\"[\"\"a\"\"]\"\n2,p,\"[\"\"b\"\"]\"\n";
    assert_eq!(scratch.read("map.csv"), expected);
}

#[test]
fn a_contradiction_in_the_data_still_gives_a_cnf() {
    let scratch = with("vocabulary { p: () -> Bool } theory { p(). } structure { p := false. }");
    scratch.sh("ground spec.idp -o out.cnf").exits(20);
    assert!(scratch.read("out.cnf").contains("p cnf"));
    assert_eq!(scratch.sh("solve spec.idp").exits(20).stdout, "unsatisfiable\n");
}

#[test]
fn a_failed_run_leaves_its_output_files_as_they_were() {
    let scratch = with("vocabulary { } theory { nothing(). }");
    scratch.file("out.cnf", "before").sh("ground spec.idp -o out.cnf --map map.csv").exits(1);
    assert_eq!(scratch.read("out.cnf"), "before");
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 2);
    with(PATH).sh("ground spec.idp -o no/out.cnf").fails_with(&["no/out.cnf", "folder"]);
}

#[test]
fn no_output_replaces_an_input_or_another_output() {
    let scratch = with(PATH);
    for arguments in [
        "ground spec.idp -o ./spec.idp",
        "solve spec.idp --proof spec.idp",
        "ground spec.idp -o same --map same",
    ] {
        scratch.sh(arguments).fails_with(&["is named twice"]);
    }
    assert_eq!(scratch.read("spec.idp"), PATH);
}

#[test]
fn check_needs_no_data() {
    let scratch =
        with(PATH.split("structure").next().unwrap().replace(":= {a, b, c}", "").as_str());
    let run = scratch.sh("check spec.idp --sql").exits(0);
    for fragment in ["spec.idp:8: !x, y in V:", "k = ", "SELECT", "ok: 1 sentence"] {
        assert!(run.stdout.contains(fragment), "{fragment}: {}", run.stdout);
    }
    let report = scratch.sh("check spec.idp --find colour --format json").exits(0).json();
    assert!(report["sentences"][0]["guards"].to_string().contains("edge(x, y)"), "{report}");
}

#[test]
fn answer_writes_nested_formulas_out() {
    let scratch = with(
        "vocabulary { type T := {1..3}  e: T * T -> Bool  p, q: T -> Bool } theory { ~p(2). }
         structure { e := {(1, 2), (1, 3), (2, 3)}. }",
    );
    let answer = "answer spec.idp --format json --formula '?y in T: e(x, y) & p(y) & ~q(y)'";
    let rows = json!([[1, "(p(2) & ~q(2)) | (p(3) & ~q(3))"], [2, "p(3) & ~q(3)"]]);
    assert_eq!(
        scratch.sh(answer).exits(0).json(),
        json!({"columns": ["x", "formula"], "rows": rows})
    );
}

#[test]
fn answer_computes_definitions_over_the_data() {
    let scratch = with(
        "vocabulary { type T := {1..3}  e: T * T -> Bool  r, s, p: T -> Bool }
         theory { { !x in T: s(x) <- ~r(x). }  { r(1). !x, y in T: r(y) <- r(x) & e(x, y). } }
         structure { e := {(1, 2)}. }",
    );
    let rows = scratch.sh("answer spec.idp --format csv --formula 's(x) | p(x)'").exits(0).stdout;
    assert_eq!(rows, "x,formula\n1,p(1)\n2,p(2)\n3,true\n");
}

#[test]
fn statistics_add_up() {
    let scratch = with(PATH);
    let report = scratch.sh("ground spec.idp -o out.cnf --stats --format json").exits(0).json();
    let header = format!("p cnf {} {}", report["stats"]["variables"], report["stats"]["clauses"]);
    let words = scratch.read("out.cnf").split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words.contains(&header), "{header}: {words}");
    let sentences = report["stats"]["sentences"].as_array().unwrap();
    assert!(sentences.iter().map(|each| each["clauses"].as_u64()).rev().is_sorted());
    assert_eq!(sentences.iter().find(|each| each["line"] == 8).unwrap()["clauses"], 4);
    assert!(scratch.sh("solve spec.idp --stats").stderr.contains("spec.idp:8"));
}

#[test]
fn quiet_leaves_only_results_and_errors() {
    let scratch = with(PATH);
    assert!(scratch.sh("solve spec.idp").stderr.contains("colour"));
    assert_eq!(scratch.sh("solve spec.idp --quiet").exits(0).stderr, "");
    scratch.sh("solve missing.idp --quiet").fails_with(&["missing.idp"]);
}

#[test]
fn a_password_in_the_wrong_place_is_not_repeated() {
    for arguments in ["solve URL", "sql URL", "ground spec.idp -o URL", "solve spec.idp -n URL"] {
        let run = with(PATH).sh(&arguments.replace("URL", "postgres://me:hunter2@localhost/db"));
        assert!(run.status != 0 && !run.stderr.contains("hunter2"), "{run:?}");
    }
}

#[test]
fn blocks_can_be_chosen_by_name() {
    let scratch = with(
        "vocabulary V { p, q: () -> Bool }
         theory Same:V { p() <=> q(). }  theory Other:V { p() <=> ~q(). }
         structure Yes:V { q := true. }  structure No:V { q := false. }",
    );
    let solve = |blocks| scratch.sh(&format!("solve spec.idp --format json {blocks}")).solutions();
    assert_eq!(solve("--theory Other --structure No"), [json!({"p": [[]]})]);
    assert_eq!(solve("--theory Same --structure No"), [json!({"p": []})]);
    assert!(solve("--structure Yes").is_empty());
}

#[test]
fn bad_usage_exits_with_2() {
    for arguments in [
        "",
        "solve",
        "solve spec.idp -n -1",
        "solve spec.idp --set Colour",
        "solve spec.idp --time-limit soon",
        "solve spec.idp --memory-limit 5",
        "solve spec.idp --threads 0",
        "solve spec.idp --solver varisat --solver-command kissat",
        "ground spec.idp",
        "solve spec.idp --out same.duckdb --keep same.duckdb",
        "ground spec.idp -o - --format json",
    ] {
        let run = with(PATH).sh(arguments).exits(2);
        assert!(run.stdout.is_empty() && !run.stderr.is_empty(), "{arguments}");
    }
}

#[test]
fn every_command_has_an_example_in_its_help() {
    for command in ["solve", "ground", "check", "answer", "verify", "sql"] {
        let help = Scratch::new().run(&[command, "--help"]).exits(0).stdout;
        assert!(help.contains(&format!("Example:\n  groundsel {command} ")), "{help}");
    }
    let version = Scratch::new().sh("--version").exits(0).stdout;
    assert_eq!(version, concat!("groundsel ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn completions_and_the_manual_page_know_the_options() {
    assert!(Scratch::new().sh("completions bash").exits(0).stdout.contains("--time-limit"));
    let page = Scratch::new().sh("man").exits(0).stdout;
    assert!(page.contains("GROUNDSEL VERIFY") && page.contains(r"\-\-explain"), "{page}");
}

#[test]
fn a_command_runs_in_process_as_it_does_in_a_pipe() {
    let scratch = with(PATH);
    let path = scratch.path("spec.idp");
    let arguments = ["ground", path.to_str().unwrap(), "-o", "-"];
    let (mut out, mut err) = (Vec::new(), Vec::new());
    assert_eq!(groundsel::cli::run(arguments, &mut out, &mut err), 0);
    let piped = scratch.run(&arguments);
    let words = |text: &str| text.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
    assert_eq!(words(&String::from_utf8(out).unwrap()), words(&piped.stdout));
    assert_eq!(String::from_utf8(err).unwrap(), piped.stderr);
}
