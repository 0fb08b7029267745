//! Each example's answer is checked against the problem itself, not against an earlier output.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Run, Scratch, repository};

/// Runs `solve` in the example's folder, whose specification has the folder's name.
fn solve(example: &str, arguments: &str) -> Run {
    let name = example.rsplit('/').next().unwrap();
    let spec =
        if name == example { format!("{name}.idp") } else { format!("{name}.mxg instance.mxg") };
    let words = shell_words::split(&format!("solve {spec} {arguments} --format json")).unwrap();
    let folder = repository("examples").join(example);
    Run::of(Scratch::new().command().current_dir(folder).args(words))
}

fn rows<const N: usize>(solution: &Value, symbol: &str) -> Vec<[String; N]> {
    let cell = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let row = |row: &Value| row.as_array().unwrap().iter().map(cell).collect_array().unwrap();
    solution[symbol].as_array().expect(symbol).iter().map(row).collect()
}

fn numbers<const N: usize>(solution: &Value, symbol: &str) -> Vec<[i64; N]> {
    rows(solution, symbol).into_iter().map(|row| row.map(|cell| cell.parse().unwrap())).collect()
}

fn function(solution: &Value, symbol: &str) -> BTreeMap<String, String> {
    rows(solution, symbol).into_iter().map(|[argument, value]| (argument, value)).collect()
}

fn csv<const N: usize>(path: &str) -> Vec<[String; N]> {
    let text = fs::read_to_string(repository("examples").join(path)).unwrap();
    let row = |line: &str| line.split(',').map(str::to_owned).collect_array().unwrap();
    text.lines().skip(1).map(row).collect()
}

/// The pairs of the last relation of an MXG instance.
fn pairs(example: &str) -> BTreeSet<[i64; 2]> {
    let text = fs::read_to_string(repository(&format!("examples/{example}/instance.mxg"))).unwrap();
    let listed = text.rsplit('{').next().unwrap().split(|c: char| !c.is_ascii_digit());
    listed.filter_map(|word| word.parse().ok()).tuples().map(|(a, b)| [a, b]).collect()
}

#[test]
fn colouring() {
    let solutions = solve("colouring", "data -n 0").solutions();
    // Six ways for the mainland, which is a chain of triangles, and three for Tasmania.
    assert_eq!(solutions.len(), 18);
    for colour in solutions.iter().map(|solution| function(solution, "colour")) {
        assert!(csv("colouring/data/border.csv").iter().all(|[a, b]| colour[a] != colour[b]));
    }
}

#[test]
fn common_item_and_complete_sets() {
    for example in ["common-item", "complete-sets"] {
        assert_eq!(solve(example, "yes").exits(0).json()["status"], "satisfiable");
        assert_eq!(solve(example, "no").exits(20).json()["status"], "unsatisfiable");
    }
}

#[test]
fn triangles() {
    let solutions = solve("triangles", "edge.csv --find triangle -n 0").solutions();
    assert_eq!(solutions, [json!({"triangle": [[1, 2, 3], [2, 3, 4], [5, 6, 7]]})]);
}

#[test]
fn graceful_graph() {
    let solution = &solve("graceful-graph", "edge.csv --set Label={0..8}").solutions()[0];
    let label = |vertex: &String| function(solution, "label")[vertex].parse::<i64>().unwrap();
    assert!(function(solution, "label").values().all_unique());
    let edges = csv("graceful-graph/edge.csv");
    let gaps = edges.iter().map(|[a, b]| (label(a) - label(b)).abs()).sorted().collect_vec();
    assert_eq!(gaps, [1, 2, 3, 4, 5, 6, 7, 8]);
}

#[test]
fn permutation_pattern() {
    let text = csv("permutation-pattern/data/text.csv");
    let like_2413 = |[a, b, c, d]: &[&[String; 2]; 4]| c[1] < a[1] && a[1] < d[1] && d[1] < b[1];
    let expected = text.iter().array_combinations().filter(like_2413);
    let expected = expected.map(|rows| rows.map(|row| row[0].clone()).to_vec()).collect_vec();
    let solutions = solve("permutation-pattern", "data -n 0").solutions();
    let found = solutions.iter().map(|found| function(found, "place").into_values().collect_vec());
    assert_eq!(found.sorted().collect_vec(), expected);
}

#[test]
fn weighted_sequence() {
    // Of the 24 orders, this one alone can be had for 30: 2 + 3, then 5 + 9, then 4 + 7.
    let solutions = solve("weighted-sequence", "leaves.idp --set budget=30 -n 0").solutions();
    assert_eq!(solutions.len(), 1);
    let order = function(&solutions[0], "at").into_values().collect_vec();
    assert_eq!(order, ["regions", "suppliers", "orders", "parts"]);
    assert_eq!(solutions[0]["cost"], json!([[1, 2], [2, 5], [3, 14], [4, 11]]));
    solve("weighted-sequence", "leaves.idp --set budget=29").exits(20);
}

#[test]
fn blocks_world() {
    let plan = |solution: &Value| {
        let moves = rows(solution, "put").into_iter().sorted_by_key(|[_, _, step]| step.clone());
        moves.map(|[block, place, _]| format!("{block} on {place}")).join(", ")
    };
    let solutions = solve("blocks-world", "start.idp goal.idp --set Step={0..3} -n 0").solutions();
    let plans = solutions.iter().map(plan).sorted().collect_vec();
    assert_eq!(plans, ["c on table, a on b, c on a", "c on table, b on c, a on b"]);
    solve("blocks-world", "start.idp goal.idp --set Step={0..2}").exits(20);
}

#[test]
fn roster() {
    let fees = "sum{{ fee(n, s) | d in Day, s in Shift, n in Nurse: works(d, s, n) }}";
    let run = solve("roster", &format!("data --minimize '{fees}'"));
    let works: Vec<[String; 3]> = rows(&run.solutions()[0], "works");
    let days = csv("roster/data/day.csv").into_iter().map(|[day]| day).collect_vec();
    let on = |day: &str, shift: &str| {
        works.iter().filter(|[d, s, _]| d == day && s == shift).map(|row| &row[2]).collect_vec()
    };
    let skilled = csv("roster/data/skilled.csv");
    for day in &days {
        for [shift, nurses] in csv("roster/data/staff.csv") {
            assert_eq!(on(day, &shift).len().to_string(), nurses);
        }
        for [shift, skill] in csv("roster/data/needs.csv") {
            assert!(skilled.iter().any(|[n, k]| *k == skill && on(day, &shift).contains(&n)));
        }
    }
    for (day, next) in days.iter().tuple_windows() {
        assert!(!on(next, "day_shift").contains(&on(day, "night_shift")[0]));
    }
    let shifts =
        |nurse: &str, day: &str| works.iter().filter(|[d, _, n]| d == day && n == nurse).count();
    assert!(csv("roster/data/leave.csv").iter().all(|[nurse, day]| shifts(nurse, day) == 0));
    for [nurse, most] in csv("roster/data/most_shifts.csv") {
        let week = days.iter().map(|day| shifts(&nurse, day)).collect_vec();
        assert!(
            week.iter().all(|&count| count <= 1) && week.windows(4).all(|run| run.contains(&0))
        );
        assert!(week.iter().sum::<usize>() <= most.parse().unwrap());
    }
    let paid = csv("roster/data/fee.csv").into_iter().map(|[nurse, shift, fee]| {
        let count = works.iter().filter(|[_, s, n]| *s == shift && *n == nurse).count();
        count as f64 * fee.parse::<f64>().unwrap()
    });
    // clingo finds the same optimum for an encoding of its own.
    assert_eq!(paid.sum::<f64>(), 661.0);
    assert_eq!(run.json()["objective"][0].as_f64(), Some(661.0));
    assert_eq!(run.json()["status"], "optimal");
}

#[test]
fn fair() {
    let scratch = Scratch::with_examples();
    let data = "examples/fair/fair.idp examples/fair/fair.xlsx \
                --columns stewards --columns posts --matrix free";
    let fees = "sum{{ fee(s) | p in Post, s in Steward: works(p, s) }}";
    let run =
        scratch.sh(&format!("solve {data} --minimize '{fees}' --out plan.xlsx --format json"));
    // Trying every choice of free stewards for each post gives 2,111 plans, and this least cost.
    assert_eq!(run.json()["objective"], json!([204.25]));
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    assert_eq!(scratch.sh(&format!("solve {data} -n 0 --format json")).solutions().len(), 2111);
    scratch.sh(&format!("verify {data} plan.xlsx")).exits(0);
}

#[test]
fn mxg_colouring() {
    // The square has 18 colourings, and the last vertex two colours for each.
    let solutions = solve("mxg/colouring", "-n 0").solutions();
    assert_eq!(solutions.len(), 36);
    for colour in solutions.iter().map(|solution| function(solution, "Colour")) {
        let edges = ["AB", "AD", "BC", "DC", "ED"];
        assert!(edges.iter().all(|edge| colour[&edge[..1]] != colour[&edge[1..]]));
    }
}

#[test]
fn mxg_hamiltonian() {
    // The cube has six Hamiltonian cycles, each with two directions.
    let solutions = solve("mxg/hamiltonian", "-n 0").solutions();
    assert_eq!(solutions.len(), 12);
    for arcs in solutions.iter().map(|solution| numbers::<2>(solution, "Hc")) {
        assert!(arcs.len() == 8 && arcs.iter().all(|[a, b]| (a ^ b).count_ones() == 1));
        let tour = std::iter::successors(Some(0), |&vertex| Some(arcs[vertex as usize][1]));
        assert_eq!(tour.skip(1).take(8).position(|vertex| vertex == 0), Some(7));
    }
}

#[test]
fn mxg_latin_square() {
    // There are 56 reduced Latin squares of order 5.
    let solutions = solve("mxg/latin-square", "-n 0").solutions();
    assert_eq!(solutions.len(), 56);
    for cells in solutions.iter().map(|solution| numbers::<3>(solution, "Cell")) {
        assert_eq!(cells.len(), 25);
        for (a, b) in [(0, 1), (0, 2), (1, 2)] {
            assert!(cells.iter().map(|cell| (cell[a], cell[b])).all_unique());
        }
    }
}

#[test]
fn mxg_blocked_queens() {
    let blocked = pairs("mxg/blocked-queens");
    let boards =
        (1..=8).permutations(8).map(|row| (1..).zip(row).map(|(x, y)| [x, y]).collect_vec());
    let expected = boards.filter(|queens| {
        let apart = |slope: i64| queens.iter().map(|[x, y]| y + slope * x).all_unique();
        queens.iter().all(|queen| !blocked.contains(queen)) && apart(1) && apart(-1)
    });
    let solutions = solve("mxg/blocked-queens", "-n 0").solutions();
    assert!(!solutions.is_empty());
    let found = solutions.iter().map(|solution| numbers::<2>(solution, "Queen")).sorted();
    assert_eq!(found.collect_vec(), expected.collect_vec());
}

#[test]
fn mxg_social_golfer() {
    let plays = numbers(&solve("mxg/social-golfer", "").solutions()[0], "Plays");
    assert!(plays.len() == 36 && plays.iter().map(|[player, week, _]| (player, week)).all_unique());
    let groups = plays.iter().map(|[player, week, group]| ((week, group), player)).into_group_map();
    assert!(groups.values().all(|players| players.len() == 3));
    assert!(
        groups.values().flat_map(|players| players.iter().array_combinations::<2>()).all_unique()
    );
}

#[test]
fn mxg_spanning_tree() {
    let spans = |arcs: &Vec<[i64; 2]>| {
        let mut reached = BTreeSet::from([1]);
        for [parent, child] in arcs.iter().cycle().take(25) {
            reached.extend(reached.contains(parent).then_some(child));
        }
        reached.len() == 6 && arcs.iter().counts_by(|[parent, _]| parent).values().all(|&n| n <= 2)
    };
    let expected =
        pairs("mxg/spanning-tree").into_iter().combinations(5).filter(spans).collect_vec();
    let solutions = solve("mxg/spanning-tree", "-n 0").solutions();
    assert!(!solutions.is_empty());
    let found = solutions.iter().map(|solution| numbers::<2>(solution, "Bstedge")).sorted();
    assert_eq!(found.collect_vec(), expected);
}

#[test]
fn mxg_3_sat() {
    let solutions = solve("mxg/3-sat", "-n 0").solutions();
    assert_eq!(solutions, [json!({"Holds": [["p"], ["not_q"], ["r"], ["not_s"]]})]);
}
