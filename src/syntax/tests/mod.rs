//! What the front end gives, seen through the printer.

mod round_trip;
mod size;

use super::{Texts, read};
use crate::diagnostic::{Result, Source};
use crate::logic::TypedSpecification;

const VOCABULARY: &str = "vocabulary {
    type T := {1..3}  type C := {red, 'sky blue', if, x}  type U  type Day <: Date
    p, q: () -> Bool  P: T -> Bool  R: T * C -> Bool  B: Bool -> Bool  'in use': U -> Bool
    c: () -> T  f: T -> T  colour: T -> C  today: () -> Day
}";

pub(super) fn checked(text: &str) -> Result<TypedSpecification> {
    read(&Texts::new(Source::new("test", text)), &mut Vec::new())
}

fn theory(sentences: &str) -> Result<TypedSpecification> {
    checked(&format!("{VOCABULARY} theory {{ {sentences} }}"))
}

pub(super) fn printed(sentence: &str) -> String {
    let specification = theory(&format!("{sentence}.")).unwrap();
    specification.sentences[0].formula.print(&specification.vocabulary)
}

#[test]
fn abbreviations_are_written_out() {
    for (short, long) in [
        ("1 < c() =< 3", "1 < c() & c() =< 3"),
        ("c() in {1, 3}", "c() = 1 | c() = 3"),
        ("!y in P: q()", "!y in T: P(y) => q()"),
        ("?(y, k) in R: k ~= red", "?y in T, k in C: R(y, k) & k ~= red"),
        ("!y z<y: P(z)", "!y, z in T: z < y => P(z)"),
        ("?=<1 y: P(y)", "#{y in T: P(y)} =< 1"),
        ("p() ~= q()", "~(p() <=> q())"),
        ("p() <= q()", "q() => p()"),
        ("B(p())", "B(if p() then true else false)"),
        ("!b: b | B(b)", "!b in Bool: b = true | B(b)"),
        ("c()<-1", "c() < -1"),
        ("c() + 1 < MAX", "c() + 1 < MAX[T]"),
        ("'in use'(007) | 'in use'(7)", "'in use'('007') | 'in use'(7)"),
        ("{ P(y) <- R(y, red). }", "{ !y in T: P(y) <- R(y, 'red'). }"),
        ("!y in T: ?y in C: R(1, y)", "!y in T: ?y_2 in C: R(1, y_2)"),
    ] {
        assert_eq!(printed(short), long);
    }
}

#[test]
fn a_query_has_its_free_variables_in_the_order_of_use() {
    let query = Some("R(z, k) & k ~= red & ?y: f(y) = w & w < z".to_owned());
    let texts = Texts { query, ..Texts::new(Source::new("test", VOCABULARY)) };
    let TypedSpecification { query, vocabulary, .. } = read(&texts, &mut Vec::new()).unwrap();
    let variables = query.unwrap().variables;
    let typed: Vec<_> =
        variables.iter().map(|v| (&*v.name, vocabulary.sort_name(v.sort))).collect();
    assert_eq!(typed, [("z", "T"), ("k", "C"), ("w", "T")]);
}
