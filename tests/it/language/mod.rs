//! The language, construct by construct: each has its number of solutions, or its refusal.

mod messages;
mod mxg;
mod peers;

use crate::support::{Run, solve_all};

/// Symbols that a case may use without declaring them. Only those that it names are declared.
const SYMBOLS: [(&str, &str); 11] = [
    ("p", "() -> Bool"),
    ("q", "() -> Bool"),
    ("r", "() -> Bool"),
    ("P", "T -> Bool"),
    ("Q", "T -> Bool"),
    ("R", "T * T -> Bool"),
    ("c", "() -> T"),
    ("d", "() -> T"),
    ("n", "() -> Int"),
    ("f", "T -> T"),
    ("g", "T * T -> T"),
];

/// A case is whole blocks, or `declarations @ theory $$ structure`, of which it needs only the
/// theory. It has `type T := {1..3}`.
fn run(case: &str) -> Run {
    if case.contains("vocabulary") || case.contains("Given") {
        return solve_all(case);
    }
    let (own, rest) = case.split_once('@').unwrap_or(("", case));
    let (theory, structure) = rest.split_once("$$").unwrap_or((rest, ""));
    let words: Vec<_> = case.split(|c: char| !c.is_alphanumeric()).collect();
    let declared = |name: &str| own.split_whitespace().any(|word| word == format!("{name}:"));
    let symbols = SYMBOLS.iter().filter(|(name, _)| words.contains(name) && !declared(name));
    let symbols: String = symbols.map(|(name, sorts)| format!("{name}: {sorts}\n")).collect();
    solve_all(&format!(
        "vocabulary {{ type T := {{1..3}}\n{symbols}{own} }}\n\
         theory {{ {theory} }}\nstructure {{ {structure} }}"
    ))
}

#[track_caller]
fn check_all<T>(cases: &[(&str, T)], fault: impl Fn(Run, &T) -> Option<String>) {
    let faults = cases.iter().filter_map(|(case, expected)| {
        fault(run(case), expected).map(|fault| format!("{case}\n    {fault}"))
    });
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[track_caller]
fn counts(cases: &[(&str, usize)]) {
    check_all(cases, |run, &expected| match run.status {
        0 | 20 if run.solutions().len() == expected => None,
        0 | 20 => Some(format!("{} solutions, not {expected}", run.solutions().len())),
        _ => Some(run.stderr),
    });
}

/// Each is an error with a place, and with these words.
#[track_caller]
fn refusals(cases: &[(&str, &str)]) {
    check_all(cases, |run, words| {
        let refused = run.status == 1 && run.stderr.contains("spec.idp:");
        (!refused || !run.stderr.contains(words)).then_some(run.stderr)
    });
}
