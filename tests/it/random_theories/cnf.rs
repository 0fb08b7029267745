//! Lists the models of the CNF that `ground` writes, and reads them through its map.
//!
//! A row of the map is an atom, or a part of a wide number: its least value, or an amount to add.

use std::collections::{BTreeMap, HashSet};

use chrono::NaiveDate;
use groundsel::Grounding;
use itertools::Itertools;
use serde_json::value::RawValue;
use varisat::dimacs::DimacsParser;
use varisat::{ExtendFormula, Lit};

use super::case::Case;
use super::compare::{Atoms, Failure};
use super::terms::result_family;
use crate::naive::{DAY, Family, ONE, Value};

struct MapRow {
    literal: Lit,
    symbol: String,
    /// All of an atom's cells, or the arguments of a number.
    cells: Vec<String>,
    meaning: Meaning,
}

enum Meaning {
    Atom,
    Least(Value),
    /// In millionths, or for a date in days.
    Plus(i128),
}

/// At most so many models, which differ in the variables of the shown symbols.
pub fn models(
    case: &Case,
    grounded: Option<&Grounding>,
    most: usize,
) -> Result<Vec<Atoms>, Failure> {
    let own;
    let grounding = match (grounded, case.cnf_lowering) {
        (Some(grounding), None) => grounding,
        (_, lowering) => {
            own = Case { lowering, ..case.clone() }.problem().ground()?;
            &own
        }
    };
    let (mut dimacs, mut map) = (Vec::new(), Vec::new());
    grounding.write_dimacs(&mut dimacs)?;
    grounding.write_map(&mut map)?;
    let formula = DimacsParser::parse(dimacs.as_slice())
        .map_err(|error| Failure::new("malformed DIMACS", error.to_string()))?;
    let rows = read_map(case, &map);
    let mut solver = varisat::Solver::new();
    solver.add_formula(&formula);
    // A variable in no clause is free, and the solver must know of it.
    rows.iter().for_each(|row| solver.add_clause(&[row.literal, !row.literal]));
    let mut found = Vec::new();
    while found.len() < most && solver.solve().unwrap() {
        let model: HashSet<Lit> = solver.model().unwrap().into_iter().collect();
        found.push(decode(rows.iter().filter(|row| model.contains(&row.literal)))?);
        let other = rows.iter().map(|row| row.literal ^ model.contains(&row.literal));
        solver.add_clause(&other.collect_vec());
    }
    Ok(found)
}

fn decode<'a>(true_rows: impl Iterator<Item = &'a MapRow>) -> Result<Atoms, Failure> {
    let (mut atoms, mut numbers) = (Atoms::new(), BTreeMap::new());
    for MapRow { symbol, cells, meaning, .. } in true_rows {
        match *meaning {
            Meaning::Atom => _ = atoms.insert(format!("{symbol}({})", cells.join(", "))),
            Meaning::Least(value) => _ = numbers.insert((symbol, cells), value),
            Meaning::Plus(amount) => match numbers.get_mut(&(symbol, cells)) {
                Some(value) => *value = value.map(|size| size + amount),
                None => return Err(Failure::new("a digit of a tuple that is false", symbol)),
            },
        }
    }
    for ((symbol, cells), value) in numbers {
        atoms.insert(format!("{symbol}({})", cells.iter().chain([&value.to_string()]).join(", ")));
    }
    Ok(atoms)
}

fn read_map(case: &Case, map: &[u8]) -> Vec<MapRow> {
    let (theory, shown) = (&case.theory, case.shown());
    let read = |row: csv::StringRecord| {
        let &id = shown.iter().find(|&&id| theory.symbol(id).name == row[1])?;
        let mut cells: Vec<&RawValue> = serde_json::from_str(&row[2]).unwrap();
        let part = cells.pop_if(|cell| cell.get().starts_with('{'));
        let meaning = part.map_or(Meaning::Atom, |part| {
            let fields: BTreeMap<&str, &RawValue> = serde_json::from_str(part.get()).unwrap();
            let family = result_family(theory, id).expect("a function");
            match fields.into_iter().exactly_one().unwrap() {
                ("least", value) => Meaning::Least(parse(family, &text(value))),
                ("plus", days) if family == Family::Date => {
                    Meaning::Plus(text(days).parse().unwrap())
                }
                ("plus", amount) => Meaning::Plus(millionths(amount.get())),
                (other, _) => panic!("`{other}` in a map"),
            }
        });
        let literal = Lit::from_dimacs(row[0].parse().unwrap());
        let cells = cells.into_iter().map(text).collect();
        Some(MapRow { literal, symbol: row[1].to_owned(), cells, meaning })
    };
    csv::Reader::from_reader(map).records().map(Result::unwrap).filter_map(read).collect()
}

/// A cell as a table shows it. A number keeps all of its digits.
fn text(cell: &RawValue) -> String {
    serde_json::from_str(cell.get())
        .unwrap_or_else(|_| Value::Number(millionths(cell.get())).to_string())
}

fn parse(family: Family, text: &str) -> Value {
    let day = |text: &str| text.parse::<NaiveDate>().unwrap().to_epoch_days();
    match family {
        Family::Date => Value::Day(day(text)),
        Family::Clock(clock) => {
            let (days, time) = text.split_once(' ').map_or((0, text), |(at, time)| (day(at), time));
            let parts = time.trim_start_matches('-').split(':');
            let size = parts.fold(0, |size, part| 60 * size + millionths(part));
            let sign = if time.starts_with('-') { -1 } else { 1 };
            Value::Clock(clock, i128::from(days) * DAY + sign * size)
        }
        _ => Value::Number(millionths(text)),
    }
}

fn millionths(number: &str) -> i128 {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let places = ONE.ilog10() as usize;
    assert!(fraction.len() <= places, "{number} has too many places");
    format!("{whole}{fraction:0<places$}").parse().expect(number)
}
