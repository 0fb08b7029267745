//! MXG, after Mitchell, Ternovska, Hach and Mohebali's report "Model Expansion as a Framework for
//! Modelling and Solving Search Problems" (2006).

use serde_json::json;

use super::{counts, refusals};
use crate::support::Scratch;

/// The report's figure 3.
const COLOURING: &str = "
    Given:
      type Clr Vtx;
      Edge(Vtx, Vtx)
    Find:
      Colour (Vtx,Clr)
    Satisfying:
      !m n c: Colour(n, c) & Colour(m, c) => ~Edge(n,m).
      !m c1 c2<c1: ~(Colour(m,c1) & Colour(m,c2)).
      !m: ? c: Colour(m,c).";
const GRAPH: &str = "Clr = [Red, Blue, Green]  Vtx = [A..E]  Edge = { A,B; A,D; B,C; D,C; E,D }";

#[test]
fn an_instance_is_a_file_or_follows_the_specification() {
    let scratch = Scratch::new();
    scratch
        .file("spec", COLOURING)
        .file("graph", GRAPH)
        .file("both", format!("{COLOURING}\n{GRAPH}"));
    assert_eq!(scratch.sh("solve spec graph -n 0 --format json").solutions().len(), 36);
    assert_eq!(scratch.sh("solve both -n 0 --format json").solutions().len(), 36);
    scratch.sh("solve spec --set 'Clr={a}' --set 'Vtx={a}'").fails_with(&["`Edge` must be given"]);
}

fn axioms(text: &str) -> String {
    format!("Given: type N; Mid: N  Find: P(N)  Satisfying: {text}\nN = [z; m; a]  Mid = m")
}

#[test]
fn axioms_are_read_as_the_report_writes_them() {
    counts(&[
        (&axioms("!x: x <= Mid => P(x)"), 2),
        (&axioms("!x: P(x) <= x = MAX"), 4),
        (&axioms("!x: x = Mid <= P(x)"), 2),
        (&axioms("!x: ~x = MIN => P(x)  ~P(MIN)"), 1),
        (&axioms("?x: x ~= Mid & P(x) & x > MIN\n(P(MIN) | P(Mid))"), 3),
        (&axioms("P(MIN) | P(Mid) & P(MAX) => P(Mid) <=> P(MAX)"), 4),
        (&axioms("∀ x y <x ¬(P(x) ∧ P(y))\n∀ x ∃ y [P(y) ∧ (y ≤ x ∨ x < MAX)]"), 3),
        (&axioms("{ P(x) <- x = Mid  P(y) <- P(x) & SUCC(x, y) }  ~P(MIN)"), 1),
        (&axioms("Q(N)  Pick: N  !x: P(x) => Q(x)  P(Pick)"), 7),
    ]);
    refusals(&[
        ("Given: type N  P(N)", "expected `;`"),
        (&axioms("!x: P(x + 1) & P(x)"), "no arithmetic"),
        ("Given: type N; E(N, N) Satisfying: N = [1..2] E = { 1; 2 }", "{ a,b; b,c }"),
    ]);
}

#[test]
fn an_auxiliary_symbol_may_be_given_and_is_never_shown() {
    let scratch = Scratch::new();
    let text = "Given: type N; Find: P(N) Satisfying: Block(N) !x: P(x) <=> ~Block(x)";
    scratch.file("spec", text).file("blocked", "N = [1..3] Block = { 1; 3 }");
    let run = scratch.sh("solve spec blocked -n 0 --format json");
    assert_eq!(run.solutions(), [json!({"P": [[2]]})]);
}
