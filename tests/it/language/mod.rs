//! The language, construct by construct: each has its number of solutions, or its refusal.

mod clocks;
mod messages;
mod mxg;
mod overflow;
mod peers;

use groundsel::{Outcome, Problem};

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
fn specification(case: &str) -> String {
    if case.contains("vocabulary") || case.contains("Given") {
        return case.to_owned();
    }
    let (own, rest) = case.split_once('@').unwrap_or(("", case));
    let (theory, structure) = rest.split_once("$$").unwrap_or((rest, ""));
    let words: Vec<_> = case.split(|c: char| !c.is_alphanumeric()).collect();
    let declared = |name: &str| own.split_whitespace().any(|word| word == format!("{name}:"));
    let symbols = SYMBOLS.iter().filter(|(name, _)| words.contains(name) && !declared(name));
    let symbols: String = symbols.map(|(name, sorts)| format!("{name}: {sorts}\n")).collect();
    format!(
        "vocabulary {{ type T := {{1..3}}\n{symbols}{own} }}\n\
         theory {{ {theory} }}\nstructure {{ {structure} }}"
    )
}

#[track_caller]
fn check_all<T>(
    cases: &[(&str, T)],
    fault: impl Fn(groundsel::Result<Outcome>, &T) -> Option<String>,
) {
    let faults = cases.iter().filter_map(|(case, expected)| {
        let outcome = Problem::from_text(specification(case)).models(0).solve();
        fault(outcome, expected).map(|fault| format!("{case}\n    {fault}"))
    });
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[track_caller]
fn counts(cases: &[(&str, usize)]) {
    check_all(cases, |outcome, &expected| match outcome.map(|found| found.solutions().len()) {
        Ok(count) => (count != expected).then(|| format!("{count} solutions, not {expected}")),
        Err(error) => Some(error.to_string()),
    });
}

/// Each is an error with a place, and with these words.
#[track_caller]
fn refusals(cases: &[(&str, &str)]) {
    check_all(cases, |outcome, words| {
        let message = outcome.err().map_or("no error".to_owned(), |error| error.to_string());
        (!message.contains("specification:") || !message.contains(words)).then_some(message)
    });
}
