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

#[test]
fn a_cell_does_not_choose_the_error() {
    let scratch = Scratch::new();
    scratch.file("spec.idp", "vocabulary { full: Int -> Bool } theory { }");
    for word in [
        "Overflow in addition",
        "out of range for the destination type",
        "is not in the catalog but it exists in the icu extension",
    ] {
        scratch.file("tank.csv", format!("id,level\n1,{word}\n"));
        for use_of_it in ["level::INTEGER", "error(level)::INTEGER"] {
            let bind = format!("full=SELECT {use_of_it} FROM tank");
            let run = scratch
                .run(&["solve", "spec.idp", "tank.csv", "--bind", &bind])
                .fails_with(&[word]);
            assert!(
                !run.stderr.contains("arithmetic") && !run.stderr.contains("needs"),
                "{}",
                run.stderr
            );
        }
    }
}

#[test]
fn a_carriage_return_ends_a_line_of_sql() {
    let scratch = Scratch::new();
    let table = "CREATE TABLE key (door TEXT CHECK (door IN ('a\rb', 'c')));\r-- It's all.\r";
    let all = "CREATE ASSERTION two CHECK ((SELECT count(*) FROM key) = 2);";
    scratch.file("spec", format!("{table}{all}")).file("any.sql", table);
    let solutions = scratch.sh("solve spec -n 0 --format json").solutions();
    assert_eq!(solutions, [serde_json::json!({"key": [["a\rb"], ["c"]]})]);
    let one = "SELECT count(*) FROM key -- some\rWHERE door = 'c'";
    let best = scratch.run(&["solve", "any.sql", "--format", "json", "--maximize", one]);
    assert_eq!(best.json()["objective"][0], 1);
    scratch
        .file("bad.sql", format!("{table}CREATE NOTHING;"))
        .sh("solve bad.sql")
        .fails_with(&["bad.sql:4"]);
    scratch
        .file("bad.idp", "vocabulary { }\rtheory {\rq(). }")
        .sh("solve bad.idp")
        .fails_with(&["bad.idp:3"]);

    let query = "SELECT * FROM range(5) -- some\rWHERE range < 2";
    scratch.file(
        "p.idp",
        "vocabulary { p: Int -> Bool  n: () -> Int } theory { { n() = #{x in Int: p(x)}. } }",
    );
    scratch.file("views.sql", format!("-- Views\rCREATE VIEW p AS {query};"));
    for data in ["views.sql", &format!("--bind=p={query}")] {
        let run = scratch.run(&["solve", "p.idp", "--format", "json", data]);
        assert_eq!(run.solutions()[0]["n"][0][0], 2);
    }
}
