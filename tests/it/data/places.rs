//! What a program learns of a fault in the data: its code, and its file, row and column.

use groundsel::{ErrorCode, Place, Problem};

use super::{copying, sqlite, workbook};
use crate::support::Scratch;

type Located = (String, Option<u64>, Option<u64>);

/// A place, with no folder in the name of its file.
#[track_caller]
pub(super) fn place_of(place: Option<Place>) -> Located {
    let place = place.expect("a place");
    let file = place.file();
    let folder = file.find('/').zip(file.rfind('/')).map_or("", |(start, end)| &file[start..=end]);
    (file.replacen(folder, "", 1), place.line(), place.column())
}

fn at(file: &str, line: impl Into<Option<u64>>, column: impl Into<Option<u64>>) -> Located {
    (file.to_owned(), line.into(), column.into())
}

fn scratch() -> Scratch {
    copying("type A  type N <: Int", "A * N")
}

fn problem(scratch: &Scratch, file: &str) -> Problem {
    Problem::from_file(scratch.path("spec.idp")).data(scratch.path(file))
}

#[track_caller]
fn failure(problem: Problem) -> (ErrorCode, Located) {
    let error = problem.solve().unwrap_err();
    (error.code(), place_of(error.place()))
}

#[track_caller]
fn warnings(problem: Problem) -> Vec<Located> {
    problem.solve().unwrap().warnings().iter().map(|warning| place_of(warning.place())).collect()
}

#[test]
fn a_text_file_names_its_line_and_column() {
    let scratch = scratch();
    let with = |text: &str| problem(scratch.file("r.csv", text), "r.csv");
    for (text, line, column) in [
        ("name,n\n\"two\nlines\",1\n\nbob,many\n", Some(5), Some(2)),
        ("name,n\nann,1\nbob,2,3\ncy,3\n", Some(3), None),
        ("name,n\nann,1\nbob,\"2\n", Some(3), Some(2)),
        ("name,n,m,k\nann,1,2,3\n", None, None),
    ] {
        assert_eq!(failure(with(text)), (ErrorCode::Data, at("r.csv", line, column)), "{text}");
    }
    let untidy = with("Hours of staff\n\nname,n\nann,1\nbob,2\ncy,\nTotal,3\n");
    assert_eq!(warnings(untidy), [1, 7, 6].map(|line| at("r.csv", line, None)));
    let missing = problem(&scratch, "none.csv");
    assert_eq!(failure(missing), (ErrorCode::Io, at("none.csv", None, None)));
}

#[test]
fn a_workbook_names_the_row_and_column_of_its_sheet() {
    let scratch = scratch();
    workbook(&scratch, "b.xlsx", &[("r", "\n\n|name|n\n|ann|1\n|bob|many")]);
    let cell = at("b.xlsx, sheet `r`", 5, 3);
    assert_eq!(failure(problem(&scratch, "b.xlsx")), (ErrorCode::Data, cell));
    workbook(&scratch, "b.xlsx", &[("r", "name|ann|bob\nx|1|1\ny|1|1")]);
    let matrix = problem(&scratch, "b.xlsx").matrix("r");
    assert_eq!(failure(matrix), (ErrorCode::Data, at("b.xlsx, sheet `r`", 1, 2)));
    scratch.file("b.xlsx", b"PK\x03\x04 and no more");
    assert_eq!(failure(problem(&scratch, "b.xlsx")), (ErrorCode::Data, at("b.xlsx", None, None)));
}

#[test]
fn a_database_names_its_table_row_and_column() {
    let scratch = scratch();
    let rows = "CREATE TABLE r (name TEXT, n INTEGER); INSERT INTO r VALUES ('a', 1), ('b', 'x')";
    let database = sqlite(&scratch, "d.sqlite", rows);
    let problem = problem(&scratch, "d.sqlite");
    assert_eq!(failure(problem.clone()), (ErrorCode::Data, at("`r` in d.sqlite", 2, 2)));
    let slip = problem.clone().bind("r", "SELECT nmae, n FROM r");
    assert_eq!(failure(slip), (ErrorCode::Query, at("--bind r", None, None)));
    database.execute_batch("UPDATE r SET n = NULL WHERE name = 'b'").unwrap();
    assert_eq!(warnings(problem), [at("`r` in d.sqlite", 2, None)]);
}
