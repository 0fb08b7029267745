//! A run can be stopped in every phase, and leaves nothing behind.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use serde_json::json;

use crate::support::{Run, Scratch};

/// Twenty pigeons in nineteen holes: quick to ground, and beyond any search.
const PIGEONS: &str = "vocabulary { type P := {1..20}  type H := {1..19}  sits: P * H -> Bool }
theory {
  !p in P: ?h in H: sits(p, h).
  !p, q in P, h in H: p < q & sits(p, h) & sits(q, h) => p + q < 0.
}";

/// A join of 10^12 rows with no answer, since no square is 3 modulo 4.
const ENDLESS_GROUNDING: &str = "vocabulary { type N := {1..10000}  p: () -> Bool }
theory {
  !x, y, z in N: ((x + y + z) * (x + y + z)) % 4 = 3 => p().
}";

/// Runs in a folder whose `tmp` is the place for temporary files.
struct Watched(Scratch);

impl Watched {
    fn new(specification: &str) -> Self {
        let scratch = Scratch::new();
        fs::create_dir(scratch.file("spec.idp", specification).path("tmp")).unwrap();
        Self(scratch)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = self.0.command();
        command.env("TMPDIR", self.0.path("tmp")).args(shell_words::split(arguments).unwrap());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        let run = Run::of(&mut self.command(arguments));
        self.assert_tidy();
        run
    }

    /// The same command, after the shell has run another.
    fn after(&self, setting: &str, arguments: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", &format!("{setting}; exec \"$0\" {arguments}")]);
        command.arg(env!("CARGO_BIN_EXE_groundsel")).current_dir(self.0.path(""));
        command.env("TMPDIR", self.0.path("tmp"));
        command
    }

    fn start(&self, arguments: &str) -> Child {
        Self::spawn(self.command(arguments))
    }

    /// Starts a run, and returns once it has loaded its data.
    fn spawn(mut command: Command) -> Child {
        // The tests themselves may have been started with these ignored.
        let heed = || {
            // SAFETY: `signal` takes no pointers, and may be called between a fork and an exec.
            for signal in [libc::SIGHUP, libc::SIGQUIT] {
                unsafe { libc::signal(signal, libc::SIG_DFL) };
            }
            Ok(())
        };
        // SAFETY: it allocates nothing and takes no lock.
        unsafe { command.pre_exec(heed) };
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        child
    }

    fn assert_tidy(&self) {
        assert_eq!(fs::read_dir(self.0.path("tmp")).unwrap().count(), 0);
        assert_eq!(fs::read_dir(self.0.path("")).unwrap().count(), 2);
    }
}

#[test]
fn the_time_limit_ends_a_search_with_every_solver() {
    for solver in ["--solver cadical", "--solver varisat", "--solver-command 'tail -f'"] {
        let options = "--time-limit 1 --format json --proof proof.drat";
        let run = Watched::new(PIGEONS).run(&format!("solve spec.idp {options} {solver}"));
        let unknown = json!({"status": "unknown", "complete": false, "solutions": []});
        assert_eq!(run.exits(124).json(), unknown);
    }
}

#[test]
fn an_endless_list_ends_at_the_time_limit_or_with_its_reader() {
    let watched = Watched::new("vocabulary { type N := {1..60}  p: N -> Bool } theory { }");
    let mut child = watched.start("solve spec.idp -n 0");
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "== solution 1 ==");
    drop(lines);
    assert_eq!(child.wait().unwrap().code(), Some(0));
    watched.assert_tidy();
    let run = watched.run("solve spec.idp -n 0 --time-limit 1 --format json");
    assert_eq!(run.json()["complete"], false);
    assert_eq!(run.status, if run.json()["solutions"] == json!([]) { 124 } else { 0 });
}

#[test]
fn the_time_limit_ends_a_grounding() {
    let run = Watched::new(ENDLESS_GROUNDING).run("ground spec.idp -o out.cnf --time-limit 1");
    assert!(run.exits(124).stderr.contains("the time limit was reached while"));
}

#[test]
fn the_time_limit_ends_a_read_that_blocks() {
    let watched = Watched::new("");
    let mut command = watched.command("solve /dev/stdin --time-limit 0.1");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(124));
    watched.assert_tidy();
}

#[test]
fn the_time_limit_holds_in_the_library() {
    let limit = std::time::Duration::from_millis(500);
    let outcome = groundsel::Problem::from_text(ENDLESS_GROUNDING).time_limit(limit).solve();
    assert_eq!(outcome.unwrap().status(), groundsel::Status::Unknown);
}

#[test]
fn an_interrupt_keeps_the_best_solution_so_far() {
    let watched = Watched::new(&PIGEONS.replace("!p in P: ?h in H: sits(p, h).", ""));
    let seated = "--maximize '#{p in P: ?h in H: sits(p, h)}'";
    let mut child = watched.start(&format!("solve spec.idp --format json {seated}"));
    let mut news = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    news.find(|line| line.starts_with("objective")).unwrap();
    signal(&child, "INT");
    let output = child.wait_with_output().unwrap();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &report["status"]), (Some(130), &json!("satisfiable")));
    watched.assert_tidy();
}

#[test]
fn a_signal_ends_a_grounding_and_a_search() {
    for (specification, arguments, name) in [
        (ENDLESS_GROUNDING, "ground spec.idp -o out.cnf", "INT"),
        (PIGEONS, "solve spec.idp --keep kept.duckdb", "TERM"),
        (PIGEONS, "solve spec.idp --proof proof.drat", "HUP"),
        (ENDLESS_GROUNDING, "ground spec.idp -o out.cnf", "QUIT"),
        (PIGEONS, "solve spec.idp --solver-command 'tail -f'", "USR1"),
    ] {
        let watched = Watched::new(specification);
        let child = watched.start(arguments);
        signal(&child, name);
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130));
        watched.assert_tidy();
    }
}

#[test]
fn a_hangup_that_is_ignored_stays_ignored() {
    let watched = Watched::new(PIGEONS);
    let child = Watched::spawn(watched.after("trap '' HUP", "solve spec.idp --time-limit 2"));
    signal(&child, "HUP");
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(124));
}

#[test]
fn a_limit_on_processor_time_is_a_time_limit() {
    let watched = Watched::new(PIGEONS);
    Run::of(&mut watched.after("ulimit -S -t 1", "solve spec.idp --proof proof.drat")).exits(124);
    watched.assert_tidy();
}

const SQUARES: &str = "vocabulary { type N := {1..40000}  square: N -> Int }
                       theory { { !n in N: square(n) = n * n. } }";

#[test]
fn a_file_that_cannot_grow_is_a_tidy_failure() {
    let watched = Watched::new(SQUARES);
    for output in ["--out plan", "--out plan.duckdb", "--out plan.sqlite", "--keep kept.duckdb"] {
        let arguments = format!("solve spec.idp --find square {output}");
        Run::of(&mut watched.after("ulimit -f 100", &arguments)).fails_with(&["error"]);
        watched.assert_tidy();
    }
}

#[test]
fn an_interrupt_after_the_solution_is_written_comes_too_late() {
    let watched = Watched::new(SQUARES);
    for reads_on in [true, false] {
        let mut child = watched.start("solve spec.idp --find square --out plan --replace");
        // The solution is printed after it is written, and is more than a pipe holds.
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        lines.next().unwrap();
        signal(&child, "INT");
        if reads_on {
            assert_eq!(lines.by_ref().last().unwrap(), "satisfiable");
        }
        assert_eq!(child.wait().unwrap().code(), Some(0));
        assert_eq!(watched.0.read("plan/square.csv").lines().count(), 40_001);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_abort_as_after_a_failed_allocation_is_a_tidy_failure() {
    let watched = Watched::new(PIGEONS);
    let child = watched.start("solve spec.idp");
    // Linux hands a signal that is sent to a thread's id to that thread, if it can take it.
    let threads = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().map(Result::unwrap);
    let ids = threads.filter(|thread| {
        fs::read_to_string(thread.path().join("comm")).is_ok_and(|name| name == "watchdog\n")
    });
    let id = ids.map(|thread| thread.file_name()).next().unwrap();
    kill(id.to_str().unwrap(), "ABRT");
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("lack of memory"));
    watched.assert_tidy();
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_covers_the_solver() {
    let watched = Watched::new(
        "vocabulary { type N := {1..3000000}  p, q: N -> Bool }
         theory { !x in N: p(x) | q(x). }",
    );
    watched.run("solve spec.idp --memory-limit 150MB").fails_with(&["memory limit"]);
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    let watched = Watched::new(
        "vocabulary { type N := {1..100000}  p, q: N -> Bool }
                                theory { !x in N: p(x) | q(x). }",
    );
    for arguments in
        ["solve spec.idp", "ground spec.idp -o -", "ground spec.idp -o /dev/null --map -"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(watched.command(arguments).arg("--quiet").stdout(writer));
        assert_eq!(run.exits(0).stderr, "");
        watched.assert_tidy();
    }
}

fn signal(child: &Child, name: &str) {
    kill(&child.id().to_string(), name);
}

fn kill(id: &str, name: &str) {
    let kill = format!("kill -{name} {id}");
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}
