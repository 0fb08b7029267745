//! Runs the real binary as a user would, in a folder that goes away with the test.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A working folder.
pub struct Scratch(TempDir);

/// A finished run.
#[derive(Debug)]
pub struct Run {
    /// The exit status. A death by a signal is -1.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Runs `groundsel solve` on one text, for all of its solutions as JSON.
pub fn solve_all(specification: &str) -> Run {
    Scratch::new().file("spec.idp", specification).sh("solve spec.idp -n 0 --format json")
}

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder"))
    }

    /// A folder that holds a copy of `examples/`.
    pub fn with_examples() -> Self {
        let scratch = Self::new();
        copy_folder(&repository("examples"), &scratch.path("examples"));
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect(name)
    }

    /// The binary, set to start in this folder.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_groundsel"));
        command.current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(self.command().args(arguments))
    }

    /// Runs the binary with arguments that are split and unquoted as a shell would.
    pub fn sh(&self, arguments: &str) -> Run {
        Run::of(self.command().args(shell_words::split(arguments).expect("balanced quotes")))
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().expect("the command starts");
        Self {
            status: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts exit status 1, and a message that holds each of the fragments.
    #[track_caller]
    pub fn fails_with(self, fragments: &[&str]) -> Self {
        let run = self.exits(1);
        for fragment in fragments {
            assert!(run.stderr.contains(fragment), "`{fragment}` is not in:\n{}", run.stderr);
        }
        run
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        match serde_json::from_str(&self.stdout) {
            Ok(report) => report,
            Err(error) => panic!("{error}\nstdout:\n{}\nstderr:\n{}", self.stdout, self.stderr),
        }
    }

    /// The solutions of a JSON report, which must agree with the exit status.
    #[track_caller]
    pub fn solutions(&self) -> Vec<Value> {
        let solutions = self.json()["solutions"].as_array().cloned().unwrap_or_default();
        assert_eq!(self.status, if solutions.is_empty() { 20 } else { 0 }, "{}", self.stderr);
        solutions
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy);
        } else {
            fs::copy(entry.path(), copy).unwrap();
        }
    }
}
