//! The variable map of wide numbers. The CNF is read through it by a solver of its own.

use std::collections::{BTreeMap, BTreeSet};

use groundsel::{ErrorKind, Problem};
use itertools::Itertools;
use serde_json::{Value, json};
use varisat::dimacs::DimacsParser;
use varisat::{ExtendFormula, Lit};

use crate::support::Scratch;

type MapRow = (Lit, String, Vec<Value>);

fn rows(map: &str) -> Vec<MapRow> {
    let mut reader = csv::Reader::from_reader(map.as_bytes());
    let row = |row: csv::StringRecord| {
        let variable = Lit::from_dimacs(row[0].parse().unwrap());
        assert!(variable.is_positive());
        (variable, row[1].to_owned(), serde_json::from_str(&row[2]).unwrap())
    };
    reader.records().map(Result::unwrap).map(row).collect()
}

/// The tuples that some true rows stand for, with their digits added up.
fn tuples(held: &[&MapRow]) -> String {
    let mut tuples = BTreeMap::new();
    for (_, symbol, cells) in held {
        let key = cells.iter().filter(|cell| !cell.is_object() && !cell.is_null()).join(",");
        let sums = tuples.entry(format!("{symbol}({key})")).or_insert_with(BTreeMap::new);
        for (at, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.is_object()) {
            let amount = cell.get("least").or(cell.get("plus")).unwrap();
            *sums.entry(at).or_insert(0) += (amount.as_f64().unwrap() * 100.0).round() as i64;
        }
    }
    let each = |(tuple, sums): (String, BTreeMap<_, i64>)| {
        tuple + &sums.values().map(|&sum| format!("={}", sum as f64 / 100.0)).join("")
    };
    tuples.into_iter().map(each).join(" ")
}

/// Each model, projected on the map. None may stand for the same tuples as another.
fn models(cnf: &str, map: &str) -> BTreeSet<String> {
    let (rows, mut solver) = (rows(map), varisat::Solver::new());
    solver.add_formula(&DimacsParser::parse(cnf.as_bytes()).unwrap());
    rows.iter().for_each(|row| solver.add_clause(&[row.0, !row.0]));
    let mut found = BTreeSet::new();
    while solver.solve().unwrap() {
        let model: BTreeSet<Lit> = solver.model().unwrap().into_iter().collect();
        let held = rows.iter().filter(|row| model.contains(&row.0)).collect_vec();
        assert!(found.insert(tuples(&held)) && found.len() < 100, "{found:?}");
        solver.add_clause(&rows.iter().map(|row| row.0 ^ model.contains(&row.0)).collect_vec());
    }
    found
}

/// Checks the models of a specification, and gives its map.
fn mapped(name: &str, rules: &str, expected: &[&str]) -> Vec<MapRow> {
    let scratch = Scratch::new();
    scratch.file(name, rules).sh(&format!("ground {name} -o a.cnf --map a.csv")).exits(0);
    let (cnf, map) = (scratch.read("a.cnf"), scratch.read("a.csv"));
    assert_eq!(models(&cnf, &map), expected.iter().map(|&it| it.to_owned()).collect());
    let plain = scratch.sh(&format!("ground {name} -o -")).stdout;
    assert!(plain.len() < cnf.len() && cnf[64..].starts_with(&plain[64..]));
    rows(&map)
}

#[test]
fn a_number_has_a_row_for_each_value_in_order_and_in_binary() {
    for (low, high) in [(-40, 60), (700, 3700)] {
        let rules = format!(
            "vocabulary {{ type N := {{{low}..{high}}}  f: () -> N }}
             theory {{ f() = {low} | f() = {low} + 37 | f() = {high}. }}"
        );
        let expected = [low, low + 37, high].map(|value| format!("f({value})"));
        let map = mapped("a.idp", &rules, &expected.each_ref().map(String::as_str));
        let values = map.iter().map(|row| row.2[0].as_i64().unwrap());
        assert!(values.eq(low..=high) && map.iter().map(|row| row.0).all_unique());
    }
}

#[test]
fn a_named_total_and_a_fixed_value_have_their_rows() {
    let rules = "vocabulary { p, q: () -> Bool  total, fixed: () -> Int }
        theory { total() = 9000 - (if p() then 1001 else 0) - (if q() then 2500 else 0).
                 total() > 6000.  fixed() = 2 * 61728. }";
    let expected = [
        "fixed(123456) total(9000)",
        "fixed(123456) p() total(7999)",
        "fixed(123456) q() total(6500)",
    ];
    let map = mapped("a.idp", rules, &expected);
    assert_eq!(map.iter().find(|row| row.1 == "fixed").unwrap().0, Lit::from_dimacs(1));
}

#[test]
fn a_wider_number_is_shown_by_digits() {
    let rules = "vocabulary { type N := {100..999999999}  f: () -> N }
        theory { f() = 100 | f() = 123456789 | f() = 999999999. }";
    let map = mapped("a.idp", rules, &["f()=100", "f()=123456789", "f()=999999999"]);
    let digits = (0..30).map(|place| json!({"plus": 1 << place}));
    assert!(
        map.iter()
            .map(|row| row.2[0].clone())
            .eq([json!({"least": 100})].into_iter().chain(digits))
    );
}

#[test]
fn a_row_of_a_table_holds_with_all_its_numbers_or_not_at_all() {
    let rules = |most: i64| {
        format!(
            "CREATE TABLE pay (id INTEGER PRIMARY KEY CHECK (id BETWEEN 1 AND 1),
                 net INTEGER NOT NULL CHECK (net BETWEEN 0 AND {most}),
                 tax INTEGER NOT NULL CHECK (tax BETWEEN 0 AND {most}),
                 CHECK (net = 3 AND tax = {most} OR net = {most} AND tax = 5));"
        )
    };
    mapped("a.sql", &rules(70), &["", "pay(1,3,70)", "pay(1,70,5)"]);
    mapped("a.sql", &rules(90000), &["", "pay(1)=3=90000", "pay(1)=90000=5"]);
}

#[test]
fn the_library_s_cnf_and_map_fit_in_either_order() {
    let rules = "vocabulary { type N := {0..2000}  f: () -> N } theory { f() * f() = 1369. }";
    let problem = Problem::from_text(rules);
    let (mut cnf, mut map, mut plain) = (Vec::new(), Vec::new(), Vec::new());
    problem.ground().unwrap().write_map(&mut map).unwrap();
    problem.ground().unwrap().write_dimacs(&mut cnf).unwrap();
    let found = models(str::from_utf8(&cnf).unwrap(), str::from_utf8(&map).unwrap());
    assert_eq!(found, ["f(37)".to_owned()].into());

    let grounding = problem.mappable(false).ground().unwrap();
    grounding.write_dimacs(&mut plain).unwrap();
    assert!(cnf[64..].starts_with(&plain[64..]));
    assert_eq!(grounding.write_map(Vec::new()).unwrap_err().kind(), ErrorKind::Failure);
}

#[test]
fn a_cnf_of_a_box_comes_with_a_warning() {
    let rules = "vocabulary { f: () -> Int } theory { f() >= 5. }";
    let run = Scratch::new().file("a.idp", rules).sh("ground a.idp -o a.cnf -q").exits(0);
    let words = "the CNF may lack solutions: `f` was taken to lie between 5 and ";
    assert!(run.stderr.contains(words), "{}", run.stderr);

    let grounding = Problem::from_text(rules).ground().unwrap();
    assert!(grounding.warnings().is_empty());
    grounding.write_dimacs(Vec::new()).unwrap();
    assert!(grounding.warnings()[0].to_string().contains(words));
}
