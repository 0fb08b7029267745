//! The slips of a first day each get the remedy.

use crate::support::Scratch;

const MXG: &str = "Given: type Num; Clue(Num, Num)\nFind: Cell(Num, Num)\n\
    Satisfying: !r c: Clue(r, c) => Cell(r, c)\n";
const TABLE: &str = "CREATE TABLE pick (n INTEGER CHECK (n BETWEEN 1 AND 3));\n";

#[test]
fn arguments_in_the_wrong_order() {
    let scratch = Scratch::new();
    scratch.file("spec.mxg", MXG).file("data/clues.mxg", "Num = [1..2]\nClue = {1,2}");
    let usage = scratch.sh("spec.mxg data/clues.mxg").exits(2).stderr;
    assert!(usage.contains("groundsel solve spec.mxg"), "{usage}");
    scratch.sh("solve data spec.mxg").fails_with(&["it is a folder", "before the data"]);
    scratch.sh("solve data/clues.mxg spec.mxg").fails_with(&["put spec.mxg before it"]);
    scratch.sh("solve spec.mxg sqlite://clues.db").fails_with(&["file by its path"]);
}

#[test]
fn an_mxg_instance_that_is_spelt_like_a_structure() {
    for instance in ["Num = {1..2}", "Clue = {(1, 2), (2, 1)}"] {
        let scratch = Scratch::new();
        scratch.file("spec.mxg", MXG).file("clues.mxg", instance);
        scratch.sh("solve spec.mxg clues.mxg").fails_with(&["clues.mxg:1:", "`{ 1,2; 2,3 }`"]);
    }
}

#[test]
fn a_wide_table_that_is_nearly_named_for_a_type() {
    let scratch = Scratch::new();
    scratch.file("spec.idp", "vocabulary { type Room  seats: Room -> Int } theory { }");
    scratch.file("data/rooms.csv", "name,seats\nHall,250\n");
    let run =
        scratch.sh("solve spec.idp data").fails_with(&["Room=SELECT COLUMN", "--columns rooms"]);
    assert!(!run.stderr.contains("--find"), "{}", run.stderr);
}

#[test]
fn a_query_where_sql_needs_a_condition_or_an_option() {
    let scratch = Scratch::new();
    let count = "CREATE ASSERTION two CHECK (SELECT COUNT(*) FROM pick) = 2;";
    scratch.file("count.sql", format!("{TABLE}{count}"));
    scratch.sh("solve count.sql").fails_with(&["count.sql:2:", "`(SELECT ...) = 0`"]);
    scratch.file("cost.sql", format!("{TABLE}SELECT SUM(n) FROM pick;"));
    scratch.sh("solve cost.sql").fails_with(&["--minimize 'SELECT ...'"]);
    scratch.file("pick.sql", TABLE);
    scratch.sh("solve pick.sql --minimize 'SUM(n)'").fails_with(&["(SELECT SUM(x) FROM t)"]);
}

#[test]
fn a_second_run_over_the_written_solution_says_that_nothing_is_left() {
    let scratch = Scratch::new();
    scratch.file("pick.sql", TABLE);
    let hint = "--find NAME searches";
    assert!(!scratch.sh("solve pick.sql --out plan.sqlite").exits(0).stderr.contains(hint));
    assert!(scratch.sh("solve pick.sql plan.sqlite").exits(0).stderr.contains(hint));
}

#[test]
fn a_column_in_having_that_is_not_grouped() {
    let scratch = Scratch::new();
    let rule = "CREATE ASSERTION fits CHECK (NOT EXISTS (
        SELECT b.id FROM bin b, pick p GROUP BY b.id HAVING SUM(p.n) > b.room));";
    scratch.file("fit.sql", format!("{TABLE}{rule}")).file("bin.csv", "id,room\n1,4\n");
    scratch.sh("solve fit.sql bin.csv").fails_with(&["fit.sql:2:", "listed in `GROUP BY`"]);
}
