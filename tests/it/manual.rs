//! The commands in the README and the manual run, and print what those pages say.
//!
//! `docs/testing.md` says how a page marks its commands and files.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use itertools::Itertools;

use crate::support::{Run, Scratch, repository};

struct Block<'a> {
    info: &'a str,
    lines: Vec<&'a str>,
}

#[test]
fn commands_print_what_the_pages_say() {
    let manual = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let manual = manual.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    let pages = ["README.md", "examples/README.md"].map(repository).into_iter().chain(manual);
    let (mut commands, mut complaints) = (0, Vec::new());
    for page in pages {
        let outcomes = run_page(&fs::read_to_string(&page).unwrap());
        commands += outcomes.len();
        let failures = outcomes.into_iter().filter_map(Result::err);
        complaints.extend(failures.map(|failure| format!("{}: {failure}", page.display())));
    }
    assert!(commands > 0, "no command was found");
    assert!(complaints.is_empty(), "{}", complaints.join("\n\n"));
}

#[test]
fn a_page_that_lies_is_caught() {
    let page = "```text file=a.txt\n1\n2\n3\n```\n\
                ```console\n$ cat a.txt\n1\n...\n$ cat \\\n  a.txt\n...\n2\n$ false\n```\n";
    assert_eq!(run_page(page).iter().map(Result::is_ok).collect_vec(), [true, false, false]);
}

fn run_page(page: &str) -> Vec<Result<(), String>> {
    let scratch = Scratch::with_examples();
    let (mut outcomes, mut status) = (Vec::new(), 0);
    for Block { info, lines } in blocks(page) {
        if let Some(name) = info.split_whitespace().find_map(|word| word.strip_prefix("file=")) {
            scratch.file(name, lines.join("\n") + "\n");
        } else if info == "console" {
            for (command, expected) in session(&lines) {
                // The last exit status is passed on, so that a page can show `echo $?`.
                let run = shell(&scratch, &format!("(exit {status}); {command}"));
                status = run.status;
                outcomes.push(judge(&command, expected, &run));
            }
        }
    }
    outcomes
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut lines, mut blocks) = (page.lines(), Vec::new());
    while let Some(info) = lines.find_map(|line| line.strip_prefix("```")) {
        let lines = lines.by_ref().take_while(|line| !line.starts_with("```")).collect();
        blocks.push(Block { info: info.trim(), lines });
    }
    blocks
}

/// The commands of a block, each with its output.
fn session<'a>(lines: &'a [&'a str]) -> Vec<(String, &'a [&'a str])> {
    let parts = lines.chunk_by(|_, next| !next.starts_with("$ "));
    let split = |part: &'a [&'a str]| {
        let length = part.iter().take_while(|line| line.ends_with('\\')).count() + 1;
        let command = part[..length].join("\n");
        let command = command.strip_prefix("$ ").expect("a console block starts with a command");
        (command.to_owned(), &part[length..])
    };
    parts.map(split).collect()
}

fn shell(scratch: &Scratch, command: &str) -> Run {
    let binary = Path::new(env!("CARGO_BIN_EXE_groundsel"));
    let inherited = env::var_os("PATH").unwrap_or_default();
    let folders =
        binary.parent().map(PathBuf::from).into_iter().chain(env::split_paths(&inherited));
    let mut shell = Command::new("bash");
    shell.args(["-c", command]).current_dir(scratch.path("")).stdin(Stdio::null());
    Run::of(shell.env("PATH", env::join_paths(folders).unwrap()))
}

/// A command may fail only where the page shows its message.
fn judge(command: &str, expected: &[&str], run: &Run) -> Result<(), String> {
    let finished = matches!(run.status, 0 | 20) || command.contains("2>&1");
    let expected = expected.join("\n");
    let [wanted, printed] = [&expected, &run.stdout]
        .map(|text| text.trim_end().lines().map(str::trim_end).collect_vec());
    if finished && matches(&wanted, &printed) {
        return Ok(());
    }
    let Run { status, stdout, stderr } = run;
    Err(format!(
        "$ {command}\n-- the page says:\n{expected}\n-- with exit status {status}, it printed:\n\
         {stdout}-- and on standard error:\n{stderr}"
    ))
}

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match expected {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skip| matches(rest, &printed[skip..])),
        [line, rest @ ..] => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}
