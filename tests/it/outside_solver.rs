//! `--solver-command`, with an honest solver and with ones that break the protocol.

use serde_json::json;

use crate::support::{Run, Scratch};

const TWO_OF_FOUR: &str = "
vocabulary { type T := {1..4} chosen: T -> Bool }
theory { #{x in T: chosen(x)} = 2. }";

/// A solver by plain backtracking, which also checks the header.
const HONEST: &str = r#"
$1 == "p" { variables = $3; promised = $4 }
$1 != "p" && $1 != "c" { size[++count] = NF - 1; for (i = 1; i < NF; i++) cell[count, i] = $i }
function search(next_one,   c, i) {
  for (c = 1; c <= count; c++) {
    for (i = 1; i <= size[c] && holds[-cell[c, i]]; i++) {}
    if (i > size[c]) return 0
  }
  return next_one > variables || attempt(next_one, next_one) || attempt(-next_one, next_one)
}
function attempt(literal, variable) {
  holds[literal] = 1
  return search(variable + 1) || (holds[literal] = 0)
}
END {
  if (count != promised) exit 1
  if (!search(1)) { print "s UNSATISFIABLE"; exit 20 }
  print "c found one"; print "s SATISFIABLE"
  for (v = 1; v <= variables; v++) print "v", holds[v] ? v : -v
  print "v 0"; exit 10
}"#;

fn solve(scratch: &Scratch, command: &str, options: &[&str]) -> Run {
    scratch.file("spec.idp", TWO_OF_FOUR).file("my solver.awk", HONEST);
    scratch.run(
        &[&["solve", "spec.idp", "--format", "json", "--solver-command", command], options]
            .concat(),
    )
}

fn scripted(script: &str) -> Run {
    solve(Scratch::new().file("solver.sh", script), "sh solver.sh", &[])
}

#[test]
fn it_lists_and_optimises() {
    let (scratch, command) = (Scratch::new(), "awk -f 'my solver.awk'");
    assert_eq!(solve(&scratch, command, &["-n", "0"]).solutions().len(), 6);
    let best = solve(&scratch, command, &["--maximize", "sum{{x | x in T: chosen(x)}}"]).json();
    assert_eq!((&best["status"], &best["objective"]), (&json!("optimal"), &json!([7])));
}

#[test]
fn a_broken_protocol_is_an_error() {
    scripted("echo 's SATISFIABLE'; echo 'v 1 0'").fails_with(&["does not satisfy"]);
    scripted("echo 's SATISFIABLE'").fails_with(&["did not print"]);
    scripted("echo 's SATISFIABLE'; echo 'v 1 999 0'").fails_with(&["999", "no literal"]);
    scripted("echo 's UNKNOWN'").fails_with(&["UNKNOWN"]);
    scripted("echo 's UNSATISFIABLE'; exit 10").fails_with(&["UNSATISFIABLE", "10"]);
    scripted("echo 'no licence' >&2; exit 3").fails_with(&["no answer", "no licence"]);
    solve(&Scratch::new(), "no-such-solver", &[]).fails_with(&["cannot run", "no-such-solver"]);
    solve(&Scratch::new(), "'open", &[]).fails_with(&["solver command"]);
    solve(&Scratch::new(), " ", &[]).fails_with(&["empty"]);
}

#[test]
fn what_it_found_outlasts_it() {
    for end in ["echo 's UNKNOWN'", "kill -KILL $$", "exit 3", "echo 'v x'", "echo 's SATISFIABLE'"]
    {
        let run = |options: &[&str]| {
            let script = format!(
                "if [ -e asked ]; then {end}; else touch asked; exec awk -f 'my solver.awk' \"$1\"; fi"
            );
            solve(Scratch::new().file("solver.sh", script), "sh solver.sh", options)
        };
        for options in [["-n", "0"], ["--maximize", "sum{{x | x in T: chosen(x)}}"]] {
            let run = run(&options);
            assert_eq!(run.solutions().len(), 1);
            let report = run.json();
            assert_eq!(
                (&report["status"], &report["complete"]),
                (&json!("satisfiable"), &json!(false))
            );
            assert!(run.stderr.contains("warning: the search ended early"), "{}", run.stderr);
            assert!(!run.stderr.contains("time limit"), "{}", run.stderr);
        }
    }
}

#[test]
fn no_shell_reads_the_command() {
    let scratch = Scratch::new();
    solve(&scratch, "echo > made", &[]).fails_with(&["no answer"]);
    assert!(!scratch.path("made").exists());
}

#[test]
fn the_time_limit_kills_it_and_its_children() {
    // The pipe ends only when every process that holds it is gone.
    let scratch = Scratch::new();
    Run::of(std::process::Command::new("mkfifo").arg(scratch.path("pipe"))).exits(0);
    let pipe = scratch.path("pipe");
    let reader = std::thread::spawn(move || std::fs::read_to_string(pipe).unwrap());
    scratch.file("solver.sh", "(echo started; sleep 60; echo survived) > pipe & wait");
    solve(&scratch, "sh solver.sh", &["--time-limit", "3"]).exits(124);
    assert_eq!(reader.join().unwrap(), "started\n");
}
