//! An outside solver: a command that is given the path of a DIMACS file, and answers as in the SAT
//! competitions. It is run afresh for each question. Its models are checked against the clauses.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{self, Child, ExitStatus, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

use crate::control::Control;
use crate::diagnostic::{Error, Result};
use crate::solve::assignment::Assignment;
use crate::solve::sat::cnf::{Chunk, DimacsText, Lit, header};
use crate::solve::sat::interface::{Abilities, Launcher, SatSolver, SatVerdict, SolverSetup};
use crate::solve::sat::signals::SearchSignals;

const PROTOCOL: &str = "a solver takes the path of a DIMACS file as its last argument, and prints \
    `s UNSATISFIABLE`, or `s SATISFIABLE` and its model in `v` lines";

/// `line` is split into words, and run without a shell.
pub(crate) fn launcher(line: String) -> Launcher {
    Launcher {
        name: "an outside solver",
        abilities: Abilities { is_child_process: true, ..Abilities::default() },
        start: Arc::new(move |setup| Ok(Box::new(OutsideSolver::new(&line, &setup)?))),
    }
}

struct OutsideSolver {
    words: Vec<String>,
    signals: SearchSignals,
    folder: PathBuf,
    file: NamedTempFile,
    /// Where the clauses end in the file, and the assumptions begin.
    end: u64,
    text: DimacsText,
    clauses: Chunk,
    count: usize,
}

/// What a solver printed.
#[derive(Default)]
struct Reply {
    status: Option<String>,
    values: Vec<bool>,
}

/// A process, which is killed with all of its descendants when this is dropped.
struct Running<'a>(Child, &'a Control);

impl OutsideSolver {
    fn new(
        line: &str,
        &SolverSetup { signals, scratch: folder, .. }: &SolverSetup,
    ) -> Result<Self> {
        let words = shell_words::split(line)
            .map_err(|error| Error::usage(format!("cannot read the solver command: {error}")))?;
        if words.is_empty() {
            return Err(Error::usage("the solver command is empty").hint(PROTOCOL));
        }
        let file = tempfile::Builder::new().suffix(".cnf").tempfile_in(folder).map_err(no_room)?;
        let (signals, folder, end) =
            (signals.clone(), folder.to_owned(), header(0, 0).len() as u64);
        let (text, clauses) = (DimacsText::default(), Chunk::default());
        Ok(Self { words, signals, folder, file, end, text, clauses, count: 0 })
    }

    /// Writes clauses after those that were loaded, and gives the new length of the file.
    fn append(&mut self, literals: &[Lit]) -> io::Result<u64> {
        self.file.seek(SeekFrom::Start(self.end))?;
        self.file.write_all(self.text.of(literals))?;
        self.file.stream_position()
    }

    fn write_question(&mut self, assumptions: &[Lit]) -> io::Result<()> {
        let units: Vec<_> = assumptions.iter().flat_map(|&literal| [literal, 0]).collect();
        let length = self.append(&units)?;
        self.file.as_file().set_len(length)?;
        self.file.rewind()?;
        let clauses = self.count + assumptions.len();
        self.file.write_all(header(self.clauses.variables as u64, clauses as u64).as_bytes())
    }

    fn run(&self, output: &File, errors: &File) -> Result<ExitStatus> {
        let cannot_run = |error: io::Error| {
            Error::solver(format!("cannot run the solver `{}`: {error}", self.words[0]))
                .hint("the command is run without a shell: give a program on PATH, or its path")
        };
        let child = process::Command::new(&self.words[0])
            .args(&self.words[1..])
            .arg(self.file.path())
            .stdin(Stdio::null())
            .stdout(output.try_clone().map_err(no_room)?)
            .stderr(errors.try_clone().map_err(no_room)?)
            .process_group(0)
            .spawn();
        let (mut running, start) =
            (Running::new(child.map_err(cannot_run)?, self.signals.control()), Instant::now());
        loop {
            if let Some(status) = running.0.try_wait().map_err(cannot_run)? {
                return Ok(status);
            }
            self.signals.check()?;
            std::thread::sleep((start.elapsed() / 8).min(Duration::from_millis(20)));
        }
    }

    fn read(&self, mut output: File) -> Result<Reply> {
        output.rewind().map_err(no_room)?;
        let mut reply = Reply::default();
        for line in BufReader::new(output).split(b'\n') {
            let line = line.map_err(no_room)?;
            let line = String::from_utf8_lossy(&line);
            let mut words = line.split_whitespace();
            match words.next() {
                Some("s") => reply.status = words.next().map(str::to_owned),
                Some("v") => words.try_for_each(|word| self.read_literal(word, &mut reply))?,
                _ => {}
            }
        }
        Ok(reply)
    }

    fn read_literal(&self, word: &str, reply: &mut Reply) -> Result<()> {
        reply.values.resize(self.clauses.variables as usize + 1, false);
        let literal = word.parse::<Lit>().ok();
        let value =
            literal.and_then(|literal| reply.values.get_mut(literal.unsigned_abs() as usize));
        let wrong = || self.fault(&format!("printed {word:?}, which is no literal of the CNF"));
        *value.ok_or_else(wrong)? = literal > Some(0);
        Ok(())
    }

    fn checked(&self, values: &[bool], assumptions: &[Lit]) -> Result<SatVerdict> {
        if values.is_empty() {
            return Err(self.fault("found a solution, but did not print it"));
        }
        let model = Assignment::from_fn(self.clauses.variables, |v| values[v as usize]);
        let mut clauses = self.clauses.clauses().chain(assumptions.chunks(1));
        if clauses.all(|clause| clause.iter().any(|&literal| model.holds(literal))) {
            return Ok(SatVerdict::Model(model));
        }
        Err(self.fault("gave a model that does not satisfy the CNF"))
    }

    fn fault(&self, what: &str) -> Error {
        Error::solver(format!("the solver `{}` {what}", self.words[0])).hint(PROTOCOL)
    }
}

impl SatSolver for OutsideSolver {
    fn load(&mut self, chunk: &Chunk) -> Result<()> {
        self.end = self.append(&chunk.literals).map_err(no_room)?;
        self.count += chunk.clauses().count();
        self.clauses.literals.extend(&chunk.literals);
        self.clauses.variables = chunk.variables;
        Ok(())
    }

    fn solve(&mut self, assumptions: &[Lit], _conflicts: Option<u64>) -> Result<SatVerdict> {
        self.write_question(assumptions).map_err(no_room)?;
        let temporary = || tempfile::tempfile_in(&self.folder).map_err(no_room);
        let (output, errors) = (temporary()?, temporary()?);
        let exit = self.run(&output, &errors)?;
        let reply = self.read(output)?;
        match (reply.status.as_deref(), exit.code()) {
            (Some("SATISFIABLE"), Some(0 | 10)) | (None, Some(10)) => {
                self.checked(&reply.values, assumptions)
            }
            (Some("UNSATISFIABLE"), Some(0 | 20)) | (None, Some(20)) => {
                Ok(SatVerdict::Core(assumptions.to_vec()))
            }
            (Some("UNKNOWN" | "INDETERMINATE"), _) => Err(Error::solver(format!(
                "the solver `{}` gave up: it answered UNKNOWN",
                self.words[0]
            ))
            .hint("raise its own limits, or choose another solver")),
            (status, _) => {
                let said = status.map_or("gave no answer".into(), |s| format!("answered {s:?}"));
                let error = self.fault(&format!("{said}, and ended with {exit}"));
                Err(last_line(errors)
                    .into_iter()
                    .fold(error, |e, line| e.hint(format!("it said {line:?}"))))
            }
        }
    }
}

impl<'a> Running<'a> {
    fn new(child: Child, control: &'a Control) -> Self {
        control.track_child(child.id());
        Self(child, control)
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.1.kill_child();
        _ = self.0.wait();
    }
}

fn last_line(mut file: File) -> Option<String> {
    let length = file.seek(SeekFrom::End(0)).ok()?;
    file.seek(SeekFrom::Start(length.saturating_sub(400))).ok()?;
    let mut tail = Vec::new();
    file.read_to_end(&mut tail).ok()?;
    String::from_utf8_lossy(&tail).trim().lines().last().map(str::to_owned)
}

fn no_room(error: io::Error) -> Error {
    Error::io(format!("cannot use a temporary file for the solver: {error}"))
        .hint("set TMPDIR to a folder with more room")
}
