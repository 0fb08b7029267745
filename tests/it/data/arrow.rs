//! Tables that a program attaches as Arrow.

use std::collections::HashMap;
use std::sync::Arc;

use groundsel::arrow::array::*;
use groundsel::arrow::compute::cast;
use groundsel::arrow::datatypes::{
    DataType, Field, Int8Type, Int32Type, IntervalMonthDayNano, Schema, TimeUnit, i256,
};
use groundsel::{Error, ErrorCode, Problem, Status};

use super::places::place_of;
use crate::support::Scratch;

const UNITS: [(TimeUnit, i64); 4] = [
    (TimeUnit::Second, 1),
    (TimeUnit::Millisecond, 1_000),
    (TimeUnit::Microsecond, 1_000_000),
    (TimeUnit::Nanosecond, 1_000_000_000),
];

fn batch<const N: usize>(columns: [(&str, ArrayRef); N]) -> RecordBatch {
    RecordBatch::try_from_iter(columns).unwrap()
}

fn with(problem: Problem, name: &str, batch: RecordBatch) -> Problem {
    problem.table(name, batch.schema(), [batch])
}

fn numbers<const N: usize>(values: [i64; N]) -> ArrayRef {
    Arc::new(Int64Array::from(values.to_vec()))
}

fn texts<const N: usize>(values: [&str; N]) -> ArrayRef {
    Arc::new(StringArray::from(values.to_vec()))
}

fn lists(length: usize) -> ArrayRef {
    Arc::new(ListArray::from_iter_primitive::<Int32Type, _, _>(vec![Some([Some(1)]); length]))
}

fn typed(array: ArrayRef, kind: &DataType) -> ArrayRef {
    cast(&array, kind).unwrap()
}

/// Copies `r`, over these declarations and sorts, to `copy`.
fn copying(declarations: &str, sorts: &str) -> Problem {
    let variables = ["x", "y", "z"][..sorts.split('*').count()].join(", ");
    Problem::from_text(format!(
        "vocabulary {{ {declarations}  r, copy: {sorts} -> Bool }}
         theory {{ !{variables}: copy({variables}) <=> r({variables}). }}"
    ))
}

/// The rows of `copy`, between bars.
#[track_caller]
fn copied(problem: Problem) -> String {
    let outcome = problem.solve().unwrap();
    let rows = outcome.solutions()[0].table("copy").unwrap().rows();
    let rows = rows.map(|row| row.iter().map(ToString::to_string).collect::<Vec<_>>().join(","));
    rows.collect::<Vec<_>>().join(" | ")
}

/// One column, as the elements of a type that is declared so.
fn column(declaration: &str, values: ArrayRef) -> Problem {
    with(copying(declaration, "T"), "r", batch([("v", values)]))
}

#[track_caller]
fn refusal(problem: Problem) -> Error {
    let error = problem.solve().unwrap_err();
    assert_eq!(error.code(), ErrorCode::Data, "{error}");
    error
}

/// A SQL specification that asserts a condition.
fn asserting(condition: &str) -> Problem {
    Problem::from_text(format!(
        "CREATE TABLE pick (n INTEGER PRIMARY KEY CHECK (n BETWEEN 1 AND 2));
         CREATE ASSERTION holds CHECK ({condition});"
    ))
}

#[track_caller]
fn holds(problem: Problem) -> bool {
    problem.solve().unwrap().status() != Status::Unsatisfiable
}

#[test]
fn numbers_of_every_width_keep_their_values() {
    use DataType::*;
    for kind in [Int8, Int16, Int32, Int64, UInt8, UInt16, UInt32, UInt64, Float16, Float32] {
        let values = typed(numbers([127, 0, 9]), &kind);
        assert_eq!(copied(column("type T <: Int", values)), "0 | 9 | 127", "{kind}");
    }
    let ends = numbers([i64::MAX, -1]);
    assert_eq!(copied(column("type T <: Int", ends)), "-1 | 9223372036854775807");
    let huge = || Arc::new(UInt64Array::from(vec![u64::MAX]));
    assert_eq!(copied(column("type T", huge())), "18446744073709551615");
    assert!(refusal(column("type T <: Int", huge())).message().ends_with("not fit in 64 bits"));
    let decimals = [Decimal32(5, 2), Decimal64(12, 3), Decimal128(38, 10), Decimal256(76, 38)];
    for kind in decimals.into_iter().chain([Float32, Float64]) {
        let values = typed(texts(["10.5", "-0.05", "9", "0"]), &kind);
        assert_eq!(copied(column("type T <: Real", values)), "-0.05 | 0 | 9 | 10.5", "{kind}");
    }
    let hundreds = Decimal128Array::from(vec![12, 0]).with_precision_and_scale(2, -2).unwrap();
    assert_eq!(copied(column("type T <: Int", Arc::new(hundreds))), "0 | 1200");
}

#[test]
fn text_keeps_its_spelling_in_every_layout() {
    use DataType::*;
    let dictionary = |key, values| Dictionary(Box::new(key), Box::new(values));
    for kind in [Utf8, LargeUtf8, Utf8View, dictionary(Int8, Utf8), dictionary(UInt32, LargeUtf8)] {
        let values = typed(texts(["O'Neil", "007", "more than twelve bytes", "007", "Zoë"]), &kind);
        let expected = "007 | O'Neil | Zoë | more than twelve bytes";
        assert_eq!(copied(column("type T", values)), expected, "{kind}");
    }
    let coded = typed(numbers([70, 5, 70]), &dictionary(Int8, Int64));
    assert_eq!(copied(column("type T <: Int", coded)), "5 | 70");
    let id = FixedSizeBinaryArray::try_from_iter([[0xab; 16]].into_iter()).unwrap();
    let expected = "abababab-abab-abab-abab-abababababab";
    assert_eq!(copied(extension("arrow.uuid", Arc::new(id))), expected);
}

fn extension(name: &str, values: ArrayRef) -> Problem {
    let marks = HashMap::from([("ARROW:extension:name".to_owned(), name.to_owned())]);
    let field = Field::new("v", values.data_type().clone(), true).with_metadata(marks);
    let batch = RecordBatch::try_new(Arc::new(Schema::new(vec![field])), vec![values]).unwrap();
    with(copying("type T", "T"), "r", batch)
}

#[test]
fn an_ordered_dictionary_orders_its_type() {
    let part = |labels: ArrayRef, keys: Vec<i8>| {
        let values = DictionaryArray::<Int8Type>::new(keys.into(), labels);
        let field = Field::new("v", values.data_type().clone(), true).with_dict_is_ordered(true);
        RecordBatch::try_new(Arc::new(Schema::new(vec![field])), vec![Arc::new(values)]).unwrap()
    };
    let first = part(texts(["low", "medium", "high"]), vec![2, 0]);
    let both = |other| copying("type T", "T").table("r", first.schema(), [first.clone(), other]);
    assert_eq!(copied(both(part(texts(["medium", "high"]), vec![0]))), "low | medium | high");
    let error = refusal(both(part(texts(["high", "low"]), vec![0])));
    assert!(error.message().ends_with("order its labels in different ways"), "{error}");
}

#[test]
fn dates_and_times_are_read_in_every_unit() {
    let days = Arc::new(Date32Array::from(vec![20_902, -1]));
    for values in [typed(days.clone(), &DataType::Date64), days] {
        assert_eq!(copied(column("type T <: Date", values)), "1969-12-31 | 2027-03-25");
    }
    for (unit, second) in UNITS {
        let counts = |seconds: [i64; 2]| numbers(seconds.map(|count| count * second));
        for zone in [None, Some("+05:30".into())] {
            let stamps = typed(counts([1_805_967_000, -1]), &DataType::Timestamp(unit, zone));
            let expected = "1969-12-31 23:59:59 | 2027-03-25 09:30:00";
            assert_eq!(copied(column("type T <: Timestamp", stamps)), expected, "{unit:?}");
        }
        let lengths = typed(counts([131_400, -5_400]), &DataType::Duration(unit));
        assert_eq!(copied(column("type T <: Duration", lengths)), "-01:30:00 | 36:30:00");
        let times = match second > 1000 {
            true => typed(counts([34_200, 0]), &DataType::Time64(unit)),
            false => typed(typed(counts([34_200, 0]), &DataType::Int32), &DataType::Time32(unit)),
        };
        assert_eq!(copied(column("type T <: Time", times)), "00:00:00 | 09:30:00");
    }
    let interval = IntervalMonthDayNanoArray::from(vec![IntervalMonthDayNano::new(0, 1, 500_000)]);
    assert_eq!(copied(column("type T <: Duration", Arc::new(interval))), "24:00:00.0005");
}

#[test]
fn a_value_that_would_change_is_refused_at_its_cell() {
    let long = Decimal256Array::from(vec![i256::ONE, i256::MAX]).with_precision_and_scale(5, 0);
    let cases: [(ArrayRef, &str); 7] = [
        (Arc::new(TimestampNanosecondArray::from(vec![0, 1])), "finer than a microsecond"),
        (Arc::new(TimestampSecondArray::from(vec![0, i64::MAX])), "out of range"),
        (Arc::new(DurationMicrosecondArray::from(vec![0, i64::MIN])), "out of range"),
        (Arc::new(Date32Array::from(vec![0, i32::MAX])), "out of range"),
        (Arc::new(Date64Array::from(vec![0, 1])), "has a time of day"),
        (Arc::new(Time32SecondArray::from(vec![0, -1])), "out of range"),
        (Arc::new(long.unwrap()), "5 digits of its type"),
    ];
    for (values, problem) in cases {
        let error = refusal(column("type T", values));
        assert!(error.message().starts_with("table `r`, row 2, column 1 (`v`): "), "{error}");
        assert!(error.message().ends_with(problem), "{error}");
    }
}

#[test]
fn rows_are_counted_through_slices_and_batches() {
    let names = typed(texts(["a", "b", "c", "d"]), &DataType::Utf8View);
    let all = batch([("name", names), ("n", typed(texts(["x", "2", "3", "y"]), &DataType::Int8))]);
    let parts = [all.slice(1, 1), all.slice(0, 0), all.slice(2, 2)];
    let problem = copying("type A  type N <: Int", "A * N").table("r", all.schema(), parts);
    let outcome = problem.solve().unwrap();
    assert_eq!(outcome.warnings()[0].hints(), ["the first is table `r`, row 3"]);
    let error = refusal(problem.clone().set("N", "{2}"));
    assert_eq!(error.message(), "table `r`, row 2, column 2 (`n`): `3` is not in `N`");
    assert_eq!(place_of(error.place()), ("table `r`".to_owned(), Some(2), Some(2)));
    assert_eq!(copied(problem), "b,2 | c,3");
}

#[test]
fn a_table_with_no_values_is_empty() {
    let schema = batch([("v", numbers([]))]).schema();
    assert_eq!(copied(copying("type T", "T").set("T", "{1}").table("r", schema, [])), "");
    let no_labels = DictionaryArray::<Int8Type>::new(vec![None, None].into(), texts([]));
    for values in [Arc::new(NullArray::new(2)) as ArrayRef, Arc::new(no_labels)] {
        assert_eq!(copied(column("type T", values).set("T", "{1}")), "");
    }
}

#[test]
fn a_batch_must_match_the_schema() {
    let stated = batch([("a", numbers([1])), ("b", numbers([2]))]);
    for (other, difference) in [
        (batch([("a", numbers([1]))]), "has 1 column, and the schema has 2"),
        (batch([("b", numbers([1])), ("a", numbers([1]))]), "has `b` Int64 as column 1, and"),
        (batch([("a", numbers([1])), ("b", texts(["2"]))]), "and the schema has `b` Int64"),
    ] {
        let batches = [stated.clone(), other];
        let error = refusal(copying("type T", "T * T").table("r", stated.schema(), batches));
        assert!(error.message().starts_with("table `r`: batch 2 "), "{error}");
        assert!(error.message().contains(difference), "{error}");
    }
    let error = refusal(copying("type T", "T").table("r", Arc::new(Schema::empty()), []));
    assert_eq!(error.message(), "table `r` has no columns");
}

#[test]
fn a_table_ranks_as_a_named_file_does() {
    let scratch = Scratch::new();
    scratch.file("data/r.csv", "1\n");
    let attached = column("type T <: Int", numbers([2]));
    assert_eq!(copied(attached.clone().data(scratch.path("data"))), "2");
    assert_eq!(copied(attached.clone().bind("r", "SELECT v + 1 FROM r")), "3");
    let twice = refusal(attached.clone().data(scratch.path("data/r.csv")));
    assert!(twice.message().ends_with("r.csv and by table `r`"), "{twice}");
    let stray = refusal(with(attached, "cop", batch([("v", numbers([1]))])));
    assert_eq!(stray.message(), "table `cop` gives no symbol: none is named `cop`");
    assert_eq!(stray.hints(), ["did you mean `copy`?"]);
    let of_type = with(copying("type T", "T"), "t", batch([("v", texts(["b", "a"]))]));
    assert_eq!(copied(of_type.set("r", "{a, b}")), "a | b");
}

#[test]
fn columns_and_matrices_give_symbols() {
    let marks = |marks: [bool; 2]| Arc::new(BooleanArray::from(marks.to_vec())) as ArrayRef;
    let who = || ("who", texts(["ann", "bob"]));
    let wide = batch([who(), ("tags", lists(2)), ("r", marks([false, true]))]);
    assert_eq!(copied(with(copying("type T", "T"), "staff", wide).columns("staff")), "bob");
    let grid = batch([who(), ("mon", marks([true, false])), ("tue", marks([true, true]))]);
    let problem = with(copying("type A  type B", "A * B"), "r", grid).matrix("r");
    assert_eq!(copied(problem), "ann,mon | ann,tue | bob,tue");
}

#[test]
fn sql_sees_each_column_in_its_own_type() {
    let zoned = TimestampSecondArray::from(vec![0, 3600]).with_timezone("Asia/Tokyo");
    let rows = batch([
        ("price", typed(texts(["9.5", "10.5"]), &DataType::Decimal128(4, 1))),
        ("code", texts(["007", ""])),
        ("since", Arc::new(zoned)),
        ("nothing", Arc::new(NullArray::new(2))),
    ]);
    let has = |row: &str| {
        let condition = format!("EXISTS (SELECT * FROM t WHERE {row} AND nothing IS NULL)");
        holds(with(asserting(&condition), "t", rows.clone()))
    };
    assert!(has("price > 10 AND code = '' AND since = TIMESTAMPTZ '1970-01-01 01:00:00+00'"));
    assert!(!has("price > 10 AND code = '007'"));
}

#[test]
fn a_column_that_cannot_be_read_counts_only_if_it_is_used() {
    let fine = Arc::new(TimestampNanosecondArray::from(vec![1, 2]));
    let rows = batch([("n", numbers([1, 1])), ("tags", lists(2)), ("at", fine)]);
    let bound = |query| with(copying("type A", "A"), "t", rows.clone()).bind("r", query);
    let asserted = |condition| with(asserting(condition), "t", rows.clone());
    assert_eq!(copied(bound("SELECT n FROM (SELECT * FROM t)")), "1");
    let unused = asserted("EXISTS (SELECT * FROM t WHERE n = 1)").solve().unwrap();
    assert!(unused.status() != Status::Unsatisfiable && unused.warnings().is_empty());
    for problem in [
        bound("SELECT len(tags) FROM t"),
        bound("SELECT * EXCLUDE (n, \"at\") FROM t"),
        bound("SELECT #2 FROM t"),
        bound("SELECT n FROM t LIMIT (SELECT max(len(tags)) FROM t)"),
        bound("SELECT count(DISTINCT t) FROM t"),
        asserted("EXISTS (SELECT 1 FROM t WHERE tags IS NULL)"),
        asserted("EXISTS (SELECT 1 FROM t WHERE tags.first = 1)"),
        asserted("(SELECT count(*) FROM (SELECT DISTINCT * FROM t)) = 1"),
        asserted("EXISTS (SELECT 1 FROM t NATURAL JOIN t u)"),
        with(copying("type T", "T * T * T"), "r", rows.clone()),
    ] {
        let error = refusal(problem);
        assert!(error.message().contains(", column 2 (`tags`): its Arrow type List("), "{error}");
        assert_eq!(error.place().unwrap().column(), Some(2));
    }
    let period = refusal(extension("pandas.period", numbers([686])));
    assert!(period.message().ends_with("its Arrow type pandas.period is not read"), "{period}");
}
