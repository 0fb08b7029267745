//! Delimited text as people save it: the same rows as the clean file, or a message with the cause.

use std::io::Write;

use flate2::write::GzEncoder;
use serde_json::{Value, json};

use super::{copy, copying, says, solve};
use crate::support::Run;

const CLEAN: &str = "name,price\nZoë,1.5\nAl,20\n";

fn read(declarations: &str, sorts: &str, content: impl AsRef<[u8]>) -> Run {
    solve(copying(declarations, sorts).file("r.csv", content), "r.csv")
}

fn prices(content: impl AsRef<[u8]>) -> Run {
    read("type Name  type Price <: Real", "Name * Price", content)
}

fn clean_rows() -> Value {
    json!([["Al", 20], ["Zoë", 1.5]])
}

#[test]
fn every_layout_gives_the_rows_of_the_clean_file() {
    for content in [
        CLEAN,
        "name,price\r\nZoë,1.5\r\nAl,20",
        "name,price\rZoë,1.5\rAl,20\r",
        "name,price\nZoë,1.5\r\nAl,20\n",
        "Zoë,1.5\nAl,20\n",
        "name;price\nZoë;1,5\nAl;20\n",
        "Zoë;1,5\nAl;20,0\n",
        "sep=;\nname;price\nZoë;1,50\nAl;20\n",
        "name\tprice\nZoë\t1.5\nAl\t20\n",
        "Prices in May\nname,price\nZoë,1.5\nAl,20\n",
        "Prices in May,\n,\nname,price\nZoë,1.5\nAl,20\n,\n",
        "\n\nname,price\n\nZoë,1.5\n  \nAl,20\n\n",
        "name , price\n Zoë ,1.5 \n \"Al\" ,\u{a0}20\n",
        "\"name\",\"price\"\n\"Zoë\",\"1,5\"\n\"Al\",\"+20\"\n",
        "name,price,,\nZoë,15e-1,,\nAl,020.00,,\nAl,20,,\n",
    ] {
        assert_eq!(copy(&prices(content)), clean_rows(), "{content:?}");
    }
}

#[test]
fn a_line_break_in_the_first_cell_need_not_be_that_of_the_rows() {
    for (end, inner) in [("\n", "\r\n"), ("\n", "\r"), ("\r\n", "\n"), ("\r\n", "\r")] {
        let rows = format!("\"Zoë{inner}Jr\",1.5{end}Al,20{end}");
        for header in [String::new(), format!("\"{inner}name\",price{end}")] {
            let expected = json!([["Al", 20], [format!("Zoë{inner}Jr"), 1.5]]);
            assert_eq!(copy(&prices(format!("{header}{rows}"))), expected, "{header:?} {rows:?}");
        }
    }
}

#[test]
fn every_encoding_gives_the_rows_of_the_clean_file() {
    let marked = format!("\u{feff}{CLEAN}");
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let mut packed = GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(marked.as_bytes()).unwrap();
    let (little, big) = (u16::to_le_bytes, u16::to_be_bytes);
    for content in [
        marked.clone().into_bytes(),
        wide(&marked, little),
        wide(&marked, big),
        wide(CLEAN, little),
        packed.finish().unwrap(),
    ] {
        assert_eq!(copy(&prices(content)), clean_rows());
    }
}

#[test]
fn a_code_page_is_a_guess_until_it_is_named() {
    let scratch = copying("type T", "T");
    scratch.file("r.csv", b"name\nZo\xeb\n");
    let guessed = solve(&scratch, "r.csv");
    assert_eq!(copy(&guessed), json!([["Zoë"]]));
    says(&guessed, "r.csv:2 is not UTF-8, so the file is read as Windows-1252");
    assert_eq!(copy(&solve(&scratch, "r.csv --encoding windows-1251")), json!([["Zoл"]]));
    solve(&scratch, "r.csv --encoding utf-8").fails_with(&["r.csv:2", "not UTF-8"]);
}

#[test]
fn a_first_row_is_a_header_unless_it_reads_as_data() {
    let edges = |declarations, content| copy(&read(declarations, "T * T", content));
    assert_eq!(edges("type T", "from,to\na,b\n"), json!([["a", "b"]]));
    assert_eq!(edges("type T", "a,b\nb,c\n"), json!([["a", "b"], ["b", "c"]]));
    assert_eq!(edges("type T", "1,2\n3,4\n"), json!([[1, 2], [3, 4]]));
    assert_eq!(edges("type T := {a, b, c, d}", "a,b\nc,d\n"), json!([["a", "b"], ["c", "d"]]));
    read("type T := {1..3}", "T * T", "9,1\n1,2\n").fails_with(&["r.csv:1", "`9` is not in `T`"]);
    says(&read("type T := {a, b}", "T * T", "a,x\na,b\n"), "some of it reads as data");

    let scratch = copying("type T", "T");
    says(&solve(scratch.file("r.csv", "a\nb\n"), "r.csv"), "header `a`");
    assert_eq!(copy(&solve(&scratch, "r.csv --no-header")), json!([["a"], ["b"]]));
    assert_eq!(copy(&solve(scratch.file("r.csv", "1\n2\n"), "r.csv --header")), json!([[2]]));
}

#[test]
fn a_fault_names_its_line_and_column() {
    prices("name,price\n\"two\nlines\",1\n\nAl\n").fails_with(&["r.csv:5", "1 cell"]);
    prices("name,price\nAl,1\nSmith, Jo,2\nBo,3\n").fails_with(&["r.csv:3", "3 cells", "quotes"]);
    prices("Al\nBo,2\nCy,3\n").fails_with(&["r.csv:1", "1 cell"]);
    prices("name,price\n\"Al,1\nBo,2\n").fails_with(&["r.csv:2", "never closed"]);
    prices("name,price\n\"a\nb\",1\n\nAl,two\n")
        .fails_with(&["r.csv:5, column 2 (`price`)", "`two`"]);
    prices("name,price,stock\nAl,1,2\n")
        .fails_with(&["3 columns (name, price, stock)", "--bind 'r=SELECT name, price FROM r'"]);
}

#[test]
fn a_row_with_an_empty_cell_is_skipped_and_counted() {
    let run = prices("name,price\nZoë,1.5\nBo,\n\\N,3\n\"\",4\nAl,20\n");
    assert_eq!(copy(&run), clean_rows());
    says(&run, "skipped 3 rows");
    says(&run, "r.csv:3");
    says(&prices("name,price\n"), "has no rows");
    assert_eq!(copy(&prices("")), json!([]));
}

#[test]
fn integers_are_exact() {
    let integers = |cell: &str| read("type T <: Int", "T", format!("n\n1\n\"{cell}\"\n"));
    for (cell, value) in
        [("007", 7), ("+7", 7), ("7.0", 7), ("7e1", 70), ("1,000", 1000), ("1 000", 1000)]
    {
        assert_eq!(copy(&integers(cell)), json!([[1], [value]]));
    }
    for cell in ["1.5", "1_000", "0x10", "1.000", "1,23", "9223372036854775808", "1e-30", "some"] {
        integers(cell).fails_with(&["r.csv:3", cell]);
    }
}

#[test]
fn a_mark_that_may_be_for_thousands_is_refused() {
    prices("name,price\nAl,\"1,234\"\n").fails_with(&["r.csv:2", "thousands"]);
    prices("name;price\nAl;1.234\n").fails_with(&["r.csv:2", "thousands"]);
    prices("name;price\nAl;1,5\nBo;1.234\n").fails_with(&["r.csv:3", "`1.234`"]);
    assert_eq!(copy(&prices("name;price\nAl;1,234\n")), json!([["Al", 1.234]]));
    assert_eq!(copy(&prices("name,price\nAl,1.234\n")), json!([["Al", 1.234]]));
}

#[test]
fn dates_are_read_one_way_for_a_whole_column() {
    let dates = |cells: &str| read("type Day <: Date", "Day", format!("day\n{cells}\n"));
    for cells in [
        "2024-01-02\n2024-03-25",
        "02/01/2024\n25/03/2024",
        "1/2/2024\n3/25/2024",
        "02.01.2024\n25.03.2024",
        "2 Jan 2024\n\"March 25, 2024\"",
        "20240102\n20240325",
        "2024-01-02 00:00:00\n2024-03-25T00:00:00Z",
    ] {
        assert_eq!(copy(&dates(cells)), json!([["2024-01-02"], ["2024-03-25"]]), "{cells}");
    }
    dates("01/02/2024").fails_with(&["r.csv:2", "day or the month first"]);
    for cell in ["2023-02-29", "01/02/24", "2024-01-02 10:30:00"] {
        dates(cell).fails_with(&["r.csv:2", "is not a date"]);
    }
}

#[test]
fn the_last_of_many_rows_is_read_as_faithfully_as_the_first() {
    let scratch = super::with_spec(
        "vocabulary { type T  r: T -> Bool  copy: () -> T } theory { copy() = MIN. }",
    );
    let rows: String = (1..=60_000).map(|row| format!("{row}\n")).collect();
    let run = solve(scratch.file("r.csv", rows + "007\n"), "r.csv");
    assert_eq!(copy(&run), json!([["007"]]));
    says(&run, "60,001 rows");
}

#[test]
fn repeated_rows_count_once_in_any_order() {
    for content in ["1,1\n1,2\n1,2\n", "1,2\n1,1\n1,2\n", "1,900000000000\n1,1\n1,1\n"] {
        says(&read("type T <: Int", "T * T", content), "r (2 rows");
    }
}

#[test]
fn one_repeat_among_many_rows_is_found() {
    let scratch = super::with_spec("vocabulary { type T <: Int  r: T * T -> Bool  f: T -> T }");
    let rows: String =
        (0..20_000).map(|row| format!("{},{}\n", row * 7919 % 20_000, row % 3)).collect();
    scratch.file("r.csv", &rows).file("more.csv", rows + "0,1\n7919,1\n");
    says(&scratch.sh("check spec.idp r.csv f=r.csv").exits(0), "r (20,000 rows");
    says(&scratch.sh("check spec.idp r=more.csv f=r.csv").exits(0), "r (20,001 rows");
    scratch
        .sh("check spec.idp f=more.csv")
        .fails_with(&["more.csv:20001", "`f(0)` has two values"]);
}

#[test]
fn the_apostrophe_before_a_formula_is_taken_off() {
    let scratch = copying("type T", "T");
    scratch.file("r.csv", "name\n'=1+1\n''@x\n'tis\n");
    assert_eq!(copy(&solve(&scratch, "r.csv")), json!([["'@x"], ["'tis"], ["=1+1"]]));
    assert_eq!(copy(&solve(&scratch, "r.csv --verbatim")), json!([["''@x"], ["'=1+1"], ["'tis"]]));
}

#[test]
fn a_first_row_that_another_file_holds_is_data() {
    let scratch = copying("type T  edge: T * T -> Bool", "T");
    scratch.file("r.csv", "a\nb\n").file("edge.csv", "from,to\na,b\n");
    assert_eq!(copy(&solve(&scratch, "r.csv edge.csv")), json!([["a"], ["b"]]));
}

#[test]
fn columns_that_seem_to_be_swapped_get_a_warning() {
    says(&read("type A  type B", "A * B", "b,a\n1,2\n"), "columns go by position");
}
