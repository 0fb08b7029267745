//! Workbooks as people keep them: the rows that their owner sees, or a message that names the cell.

use std::io::{Cursor, Read, Write};

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};
use serde_json::{Value, json};
use zip::write::SimpleFileOptions;

use super::{copy, copying, says, sheet, solve, unwarned, workbook};
use crate::support::{Run, Scratch};

const FEES: &str = "name|fee\nAda|30.25\nBen|45";

fn fees() -> Scratch {
    copying("type Name  type Fee <: Real", "Name * Fee")
}

fn fee_rows() -> Value {
    json!([["Ada", 30.25], ["Ben", 45]])
}

fn save(scratch: &Scratch, sheets: impl IntoIterator<Item = Worksheet>) {
    let mut book = Workbook::new();
    for sheet in sheets {
        book.push_worksheet(sheet);
    }
    book.save(scratch.path("book.xlsx")).unwrap();
}

fn read(scratch: &Scratch, sheet: Worksheet) -> Run {
    save(scratch, [sheet]);
    solve(scratch, "book.xlsx")
}

/// Replaces text in every part of `book.xlsx`, for what its writer cannot say.
fn patch(scratch: &Scratch, old: &str, new: &str) {
    let bytes = std::fs::read(scratch.path("book.xlsx")).unwrap();
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut patched = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut is_found = false;
    for at in 0..archive.len() {
        let (mut part, mut text) = (archive.by_index(at).unwrap(), String::new());
        part.read_to_string(&mut text).unwrap();
        is_found |= text.contains(old);
        patched.start_file(part.name().unwrap(), SimpleFileOptions::default()).unwrap();
        patched.write_all(text.replace(old, new).as_bytes()).unwrap();
    }
    assert!(is_found, "{old}");
    scratch.file("book.xlsx", patched.finish().unwrap().into_inner());
}

#[test]
fn a_table_is_found_wherever_it_lies() {
    for rows in [
        FEES,
        "Ada|30.25\nBen|45",
        "Fees for 2026\n\nname|fee\nAda|30.25\n\nBen|45",
        "Fees\nin pounds\nname|fee\n Ada |30.25\nBen|45",
        "Fees\n\n\n||name||fee\n||Ada||30.25\n||Ben||45",
    ] {
        assert_eq!(copy(&unwarned(read(&fees(), sheet("r", rows)))), fee_rows(), "{rows}");
    }
}

#[test]
fn a_list_may_have_a_title_right_above_its_header() {
    let run = read(&copying("type T", "T"), sheet("r", "On the ward\nName\nAda\nBen"));
    assert_eq!(copy(&unwarned(run)), json!([["Ada"], ["Ben"]]));
}

#[test]
fn what_stands_around_a_table_is_reported() {
    for (rows, warning) in [
        ("name|fee\nAda|30.25\nBen|45\nTotal|75.25", "row 4: `Total, 75.25` is skipped"),
        (
            "name|fee\nAda|30.25\nBen|45\nTotal|=SUM(B2:B3)",
            "row 4: `Total, =SUM(B2:B3)` is skipped",
        ),
        ("Week|12\n\nname|fee\nAda|30.25\nBen|45", "row 1: `Week` is skipped as a title"),
        ("name|fee\nAda|30.25||ask again\nBen|45", "cell D2: `ask again` is skipped"),
        ("name|fee\nAda|30.25\nBen|45\n\nSource: payroll", "row 5: `Source: payroll` is skipped"),
    ] {
        let run = read(&fees(), sheet("r", rows));
        assert_eq!(copy(&run), fee_rows(), "{rows}");
        says(&run, &format!("book.xlsx, sheet `r`, {warning}"));
    }
}

#[test]
fn a_merged_cell_stands_for_all_that_it_covers() {
    let mut merged = sheet("r", "\n\n|first|last\n|Ann|Lee\n|Bo|Kay\ner|Cy|Ng");
    for ((top, left, bottom, right), text) in [
        ((0, 0, 0, 2), "Staff"),
        ((1, 0, 2, 0), "ward"),
        ((1, 1, 1, 2), "nurse"),
        ((3, 0, 4, 0), "icu"),
    ] {
        merged.merge_range(top, left, bottom, right, text, &Format::new()).unwrap();
    }
    let run = unwarned(read(&copying("type A  type B  type C", "A * B * C"), merged));
    assert_eq!(
        copy(&run),
        json!([["er", "Cy", "Ng"], ["icu", "Ann", "Lee"], ["icu", "Bo", "Kay"]])
    );
    says(&run, "header `ward,first,last` on row 3");
}

#[test]
fn a_repeated_name_takes_that_of_its_group() {
    let mut days = sheet("r", "\nname|am|pm|am|pm\nAda|x|||x");
    days.merge_range(0, 1, 0, 2, "Mon", &Format::new()).unwrap();
    days.merge_range(0, 3, 0, 4, "Tue", &Format::new()).unwrap();
    let scratch = copying("type A  type B", "A * B");
    save(&scratch, [days]);
    let run = unwarned(solve(&scratch, "book.xlsx --matrix r"));
    assert_eq!(copy(&run), json!([["Ada", "Mon am"], ["Ada", "Tue pm"]]));
}

#[test]
fn a_number_is_read_as_its_format_shows_it() {
    for (parent, cells, values) in [
        ("<: Real", "0.30000000000000004\n0.125 as 0.0%", json!([[0.125], [0.3]])),
        ("", "7 as 000\n120 as 000", json!([["007"], ["120"]])),
        ("", "7\nseven\ntrue", json!([["7"], ["seven"], ["true"]])),
        ("<: Date", "46106 as d/m/yy\n2026-03-26", json!([["2026-03-25"], ["2026-03-26"]])),
        ("<: Time", "0.395833333333333 as h:mm AM/PM", json!([["09:30:00"]])),
        ("<: Timestamp", "46106.75 as d mmm", json!([["2026-03-25 18:00:00"]])),
        ("<: Duration", "1.5625 as [h]:mm\n0.25 as h:mm", json!([["06:00:00"], ["37:30:00"]])),
    ] {
        let scratch = copying(&format!("type T {parent}"), "T");
        assert_eq!(copy(&read(&scratch, sheet("r", &format!("value\n{cells}")))), values);
    }
}

#[test]
fn days_may_count_from_1904() {
    let scratch = copying("type T <: Date", "T");
    save(&scratch, [sheet("r", "day\n44644 as yyyy-mm-dd")]);
    patch(&scratch, "<workbookPr ", "<workbookPr date1904=\"1\" ");
    assert_eq!(copy(&solve(&scratch, "book.xlsx")), json!([["2026-03-25"]]));
}

fn with_formula(result: &str) -> Worksheet {
    let mut sheet = sheet("r", "name|fee\nAda|30.25\nBen");
    sheet.write(2, 1, Formula::new("=9*5").set_result(result)).unwrap();
    sheet
}

#[test]
fn a_formula_gives_its_saved_value_or_is_named() {
    let scratch = fees();
    assert_eq!(copy(&unwarned(read(&scratch, with_formula("45")))), fee_rows());
    patch(&scratch, "<v>45</v>", "");
    solve(&scratch, "book.xlsx").fails_with(&["sheet `r`, cell B3: `=9*5`", "no saved value"]);
    says(&read(&scratch, with_formula("0")), "cell B3: every formula here has the value 0");
    read(&scratch, with_formula("#DIV/0!")).fails_with(&["cell B3: `#DIV/0!` is an error"]);
    let missing = read(&scratch, with_formula("#N/A"));
    assert_eq!(copy(&missing), json!([["Ada", 30.25]]));
    says(&missing, "sheet `r`, row 3");
}

#[test]
fn an_error_cell_stops_only_a_query_that_names_its_column() {
    let scratch = Scratch::new();
    save(&scratch, [with_formula("#REF!")]);
    scratch.file("pick.sql", "CREATE TABLE pick (who TEXT PRIMARY KEY REFERENCES r (name));");
    says(&scratch.sh("solve pick.sql book.xlsx").exits(0), "cell B3: `#REF!`");
    scratch
        .sh("solve pick.sql book.xlsx --maximize 'SELECT SUM(fee) FROM pick JOIN r ON who = name'")
        .fails_with(&["cell B3"]);
}

#[test]
fn a_bad_value_is_named_by_its_cell() {
    read(&fees(), sheet("r", "Fees\n\n|name|fee\n|Ada|30\n\n|Ben|lots"))
        .fails_with(&["book.xlsx, sheet `r`, cell C6 (`fee`)", "`lots`"]);
}

#[test]
fn a_workbook_is_read_in_a_folder_and_under_a_name() {
    let scratch = fees();
    workbook(&scratch, "data/office.xlsx", &[("notes", "Read me"), ("r", FEES)]);
    workbook(&scratch, "export.xlsm", &[("Export", FEES), ("Sheet2", "")]);
    workbook(&scratch, "r.xlsx", &[("Sheet1", FEES)]);
    workbook(&scratch, "two.xlsx", &[("a", FEES), ("b", FEES)]);
    scratch.file("data/~$office.xlsx", "a lock");
    for data in ["data", "r=data/office.xlsx", "r=export.xlsm", "r.xlsx"] {
        assert_eq!(copy(&unwarned(solve(&scratch, data))), fee_rows(), "{data}");
    }
    solve(&scratch, "export.xlsm").fails_with(&["gives nothing", "Export"]);
    solve(&scratch, "r=two.xlsx").fails_with(&["its sheets are a, b"]);
    scratch.file("data/r.csv", "name,fee\nCy,1\n").file("data/broken.xlsx", "PK");
    let beside = solve(&scratch, "data");
    assert_eq!(copy(&beside), json!([["Cy", 1]]));
    says(&beside, "cannot read data/broken.xlsx");
}

#[test]
fn a_hidden_sheet_is_a_table_but_never_the_only_one() {
    let scratch = fees();
    let mut hidden = sheet("r", FEES);
    hidden.set_hidden(true);
    save(&scratch, [sheet("shown", "name|fee\nCy|1"), hidden]);
    says(&solve(&scratch, "book.xlsx").exits(0), "2 rows from book.xlsx, hidden sheet `r`");
    patch(&scratch, "name=\"r\"", "name=\"lists\"");
    assert_eq!(copy(&solve(&scratch, "r=book.xlsx")), json!([["Cy", 1]]));
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let scratch = fees();
    let mut stray = sheet("r", FEES);
    stray.write(1_000_000, 16_000, "!").unwrap();
    read(&scratch, stray).fails_with(&["cell WQK1000001", "too far apart"]);

    // The size that a part unpacks to is 24 bytes into its entry in the archive's directory.
    save(&scratch, [sheet("r", FEES)]);
    let mut bytes = std::fs::read(scratch.path("book.xlsx")).unwrap();
    let size = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap() + 24;
    for (stated, problem) in [(1_u32 << 30, "more than 256 MB"), (10, "cannot read book.xlsx")] {
        bytes[size..size + 4].copy_from_slice(&stated.to_le_bytes());
        solve(scratch.file("book.xlsx", &bytes), "book.xlsx").fails_with(&[problem]);
    }
    let old = [0xd0, 0xcf, 0x11, 0xe0, 0];
    solve(scratch.file("r.xls", old), "r.xls").fails_with(&["save it as .xlsx"]);
    solve(scratch.file("r.xlsx", old), "r.xlsx").fails_with(&["password"]);
    solve(scratch.file("r.xlsx", "a,1\n"), "r.xlsx").fails_with(&["not a workbook"]);
}
