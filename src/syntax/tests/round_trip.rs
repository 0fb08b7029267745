//! A printed formula parses back to itself, and no damage to a text makes the front end panic.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{VOCABULARY, theory};
use crate::diagnostic::Source;
use crate::logic::{TypedSpecification, Value};
use crate::syntax::{Texts, read};

/// Productions. `F` is a formula, `N` an integer, `E` an element of `C`, and `D` a date. A hole is
/// filled in brackets, so the printer meets every nesting. The first two of each are leaves.
const FORMULAS: &[&str] = &[
    "p()",
    "'in use'(u)",
    "true",
    "b",
    "P($N)",
    "R($N, $E)",
    "B($F)",
    "~$F",
    "$F & $F",
    "$F | $F | $F",
    "$F => $F",
    "$F <= $F",
    "$F <=> $F",
    "$F = $F",
    "$N < $N",
    "$N = $N ~= $N",
    "$N >= 2.50 * $N",
    "$E =< $E",
    "$D > $D",
    "$N in {1, $N}",
    "T($N)",
    "SUCC(y, $N)",
    "f($N) is enumerated",
    "u = 'a b'",
    "u ~= 7",
    "if $F then $F else $F",
    "!y in T: $F",
    "?y in T, k in C: $F",
    "!(y, k) in R: $F",
    "?=1 y in T: $F",
    "distinct{{ $N | y in T: $F }}",
    "<<P($N)>>",
    "#{$N, $N} = 2",
    "c() > 1.0",
];
const NUMBERS: &[&str] = &[
    "y",
    "-2",
    "c()",
    "f($N)",
    "-$N",
    "abs($N)",
    "$N + $N",
    "$N - $N",
    "$N * $N",
    "$N / $N",
    "$N % $N",
    "if $F then $N else $N",
    "ifdef $N else $N",
    "#{y in T: $F}",
    "#{k in C}",
    "MIN[T]",
    "$D - $D",
    "sum{{ $N | y in T, k in C: $F }}",
    "min{ $N | y in P }",
    "max{$N, $N}",
    "sum{{ $N | : $F; $N }}",
];
const ELEMENTS: &[&str] =
    &["k", "'sky blue'", "red", "'if'", "'x'", "MAX[C]", "colour($N)", "if $F then $E else $E"];
const DATES: &[&str] = &["today()", "#2020-02-28", "$D + $N", "max{$D, $D}"];
const SENTENCES: &[&str] = &[
    "!x, y in T, k in C, u in U, b in Bool: $F | P(x)",
    "~{ (stable) !y in T, k in C, u in U, b in Bool: f($N) = $N <- $F. p(). } | q()",
];

fn fill(template: &str, depth: usize, choices: &mut impl Iterator<Item = usize>) -> String {
    let mut pieces = template.split('$');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let options = match &piece[..1] {
            "F" => FORMULAS,
            "N" => NUMBERS,
            "E" => ELEMENTS,
            _ => DATES,
        };
        let choice = choices.next().unwrap_or(0) % if depth == 0 { 2 } else { options.len() };
        text += &format!(
            "({}){}",
            fill(options[choice], depth.saturating_sub(1), choices),
            &piece[1..]
        );
    }
    text
}

fn sentences() -> impl Strategy<Value = String> {
    (select(SENTENCES), prop::collection::vec(0..10_000_usize, 0..60))
        .prop_map(|(template, choices)| fill(template, 4, &mut choices.into_iter()))
}

/// The whole tree, with its variables numbered in order and their names left out.
fn shape(specification: &TypedSpecification) -> String {
    let tree = format!("{:?}", specification.sentences[0].formula);
    let mut seen = Vec::new();
    let mut pieces = tree.split("VariableId(");
    let mut shape = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (id, rest) = piece.split_once(')').unwrap();
        if !seen.contains(&id) {
            seen.push(id);
        }
        let number = seen.iter().position(|other| *other == id).unwrap();
        shape += &format!("{number}{}", &rest[rest.find("sort:").unwrap()..]);
    }
    shape
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_printed_formula_parses_back_to_itself(text in sentences()) {
        let first = theory(&format!("{text}.")).unwrap();
        let printed = first.sentences[0].formula.print(&first.vocabulary);
        let second = theory(&format!("{printed}.")).unwrap();
        prop_assert_eq!(shape(&first), shape(&second), "{}", printed);
    }

    #[test]
    fn a_printed_name_parses_back_to_itself(name in "(?s).{0,6}|['\\\\u{}1a ]{0,8}") {
        let literal = Value::Text(name.clone()).literal();
        let parsed = theory(&format!("'in use'({literal}). U := {{{literal}}}."));
        let expected = format!("Text({name:?})");
        prop_assert!(shape(&parsed.unwrap()).contains(&expected), "{}", literal);
    }

    #[test]
    fn damaged_text_is_read_or_refused_with_a_place(
        sentence in sentences(),
        mxg in any::<bool>(),
        edits in prop::collection::vec((any::<usize>(), 0..4_usize, "[ -~\n∀é]{0,2}"), 1..4),
    ) {
        let mut text: Vec<char> = match mxg {
            true => "Given: type V; E(V, V) s: V Find: P(V) Satisfying: Q(V) { Q(x) <- x <= s }
                     !x y<x: E(x, y) => P(MIN). V = [a..c; 7] E = { a,b; b,c } s = a".into(),
            false => format!("{VOCABULARY} theory {{ {sentence}. }} structure {{
                     R := {{\n1 red\n}}. f :> {{1 -> 2}}. U := {{1..3, 'a b', 7}}. }} procedure m() {{ '}}' }}"),
        }.chars().collect();
        for (at, removed, inserted) in edits {
            let at = at % text.len();
            text.splice(at..text.len().min(at + removed), inserted.chars());
        }
        let source = Source::new("test", String::from_iter(text));
        if let Err(error) = read(&Texts::new(source), &mut Vec::new()) {
            prop_assert!(error.to_string().contains("test:"), "{}", error);
        }
    }
}
