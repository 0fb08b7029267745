//! What the fuzzer calls: one function for each reader of users' text. Each may refuse its input,
//! and none may panic or hang. This is no part of the library's interface.

use std::time::Duration;

use crate::api::{Problem, Purpose};
use crate::control::Control;
use crate::data::{Request, Sources, postgres};
use crate::diagnostic::{Error, ErrorCode, Source};
use crate::engine::{Resources, Workspace};
use crate::sql;
use crate::syntax::{self, Texts};

/// The function for a target of `make fuzz`.
pub fn target(name: &str) -> Option<fn(&[u8])> {
    Some(match name {
        "fodot" | "mxg" => logic,
        "sql" => sql_specification,
        "table" => table,
        "url" => url,
        _ => return None,
    })
}

/// A specification, and after each NUL a file of its data.
fn logic(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let mut more: Vec<_> = text.split('\0').map(|part| Source::new("input", part)).collect();
    let texts = Texts { more: more.split_off(1), ..Texts::new(more.remove(0)) };
    let mut warnings = Vec::new();
    match syntax::read(&texts, &mut warnings) {
        Ok(read) => read.sentences.iter().for_each(|s| _ = s.formula.print(&read.vocabulary)),
        Err(error) => show(&error),
    }
    warnings.iter().for_each(|warning| _ = warning.to_string());
}

fn sql_specification(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    // Starting DuckDB takes a thousand times as long as parsing.
    if let Err(error) = syntax::sql::parses(&Texts::new(Source::new("input", &*text))) {
        return show(&error);
    }
    // A query over given tables may ask for any amount of work.
    let problem = Problem::from_text(text).threads(1).memory_limit(1 << 30);
    let problem = problem.time_limit(Duration::from_secs(2));
    problem.load_for(Purpose::Check).err().iter().for_each(show);
}

/// A text table is surveyed in Rust and then loaded by DuckDB, and the two must agree.
fn table(bytes: &[u8]) {
    thread_local! {
        static WORKSPACE: Workspace = {
            let limits = Resources { threads: Some(1), memory_bytes: None };
            Workspace::open(&limits, Control::default()).expect("a workspace")
        };
    }
    let folder = tempfile::tempdir().expect("a temporary folder");
    std::fs::write(folder.path().join("t.csv"), bytes).expect("a temporary file");
    let request = Request { data: vec![folder.path().display().to_string()], ..Request::default() };
    WORKSPACE.with(|workspace| {
        let warnings = &mut Vec::new();
        let sources = Sources::open(&request, workspace, warnings);
        if let Err(error) = sources.and_then(|sources| sources.try_table("t", workspace, warnings))
        {
            // A fault that DuckDB finds, and the survey did not, has no code of its own.
            let message = error.message();
            let from_duckdb = message.starts_with("cannot read") && message.contains(" Error: ");
            assert!(!from_duckdb && !message.ends_with("while it was being read"), "{error}");
            show(&error);
        }
        workspace.execute(sql::engine::EMPTY).expect("an empty database");
        for copy in std::fs::read_dir(workspace.scratch()).into_iter().flatten().flatten() {
            _ = std::fs::remove_file(copy.path());
        }
    });
}

/// The URL is only read. Nothing is connected to.
fn url(bytes: &[u8]) {
    let url = format!("postgres://{}", String::from_utf8_lossy(bytes));
    postgres::parses(&url).err().iter().for_each(show);
}

fn show(error: &Error) {
    let shown = error.to_string();
    assert!(error.code() != ErrorCode::Internal, "{shown}");
}
