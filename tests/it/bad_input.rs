//! Bad input ends every command with exit status 1, no result, and a message that names the place.

use crate::support::Scratch;

const VOCABULARY: &str = "vocabulary {
  type Vertex := {1..3}
  type Colour := {red, blue}
  edge: Vertex * Vertex -> Bool
  colour: Vertex -> Colour
}
";

#[track_caller]
fn refuses(scratch: &Scratch, inputs: &str, fragments: &[&str]) {
    for command in ["solve", "check", "ground -o out.cnf", "answer --formula true"] {
        let run = scratch.sh(&format!("{command} {inputs}")).fails_with(fragments);
        assert_eq!(run.stdout, "", "{command}");
        assert!(!scratch.path("out.cnf").exists());
    }
}

/// The block is line 7 of its file.
#[track_caller]
fn refuses_block(block: &str, fragments: &[&str]) {
    let scratch = Scratch::new();
    scratch.file("spec.idp", format!("{VOCABULARY}{block}\n"));
    refuses(&scratch, "spec.idp", &[fragments, &["spec.idp:7:"]].concat());
}

#[track_caller]
fn refuses_table(name: &str, content: &str, fragments: &[&str]) {
    let scratch = Scratch::new();
    scratch.file("spec.idp", VOCABULARY).file(name, content);
    refuses(&scratch, &format!("spec.idp {name}"), fragments);
}

#[test]
fn bad_syntax() {
    refuses_block("theory { edge(1, 2) & . }", &["expected"]);
    refuses_block("theory { (edge(1, 2). }", &["`)`"]);
}

#[test]
fn a_misspelt_symbol() {
    refuses_block("theory { egde(1, 2). }", &["`egde`", "did you mean `edge`?"]);
}

#[test]
fn bad_types() {
    refuses_block("theory { edge(1). }", &["`edge`", "2 arguments"]);
    refuses_block("theory { !x in Vertex: colour(x) = x. }", &["Colour", "Vertex"]);
    refuses_block("theory { edge(x, 1). }", &["`x`"]);
}

#[test]
fn a_value_outside_its_type() {
    refuses_block("structure { edge := {(1, 4)}. }", &["4", "Vertex"]);
    refuses_table("edge.csv", "from,to\n1,2\n2,9\n", &["edge.csv:3", "9", "Vertex"]);
}

#[test]
fn two_values_for_one_argument() {
    let table = "vertex,colour\n1,red\n2,red\n3,red\n1,blue\n";
    refuses_table("colour.csv", table, &["colour.csv:5"]);
}

#[test]
fn a_table_of_the_wrong_shape() {
    refuses_table("edge.csv", "from,to,weight\n1,2,5\n", &["weight", "--bind"]);
    refuses_table("edge.csv", "from,to\n1,2\n2,3,1\n", &["edge.csv:3"]);
}

#[test]
fn a_misspelt_table_is_not_searched_for() {
    refuses_table("edges.csv", "from,to\n1,2\n", &["edges.csv", "`edge`"]);
}

#[test]
fn a_missing_file() {
    let scratch = Scratch::new();
    refuses(&scratch, "spec.idp", &["spec.idp"]);
    refuses(scratch.file("spec.idp", VOCABULARY), "spec.idp edge.csv", &["edge.csv"]);
}

#[test]
fn a_file_that_is_no_specification() {
    for content in [&b""[..], b"from,to\n1,2\n", b"\x00\xff\x13\x00\x07"] {
        refuses(Scratch::new().file("spec.idp", content), "spec.idp", &["spec.idp"]);
    }
}

#[test]
fn overflow() {
    let text = "vocabulary { type T := {1..3}  c: () -> T }
                theory { c() * 9223372036854775807 * 9223372036854775807 * 4 > 0. }";
    Scratch::new()
        .file("spec.idp", text)
        .sh("solve spec.idp")
        .fails_with(&["overflow", "spec.idp:2"]);
}
