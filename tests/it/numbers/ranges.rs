//! A searched `Int` needs no stated range. Where none follows, nothing false is claimed.

use itertools::{Itertools, iproduct};

use super::{all_values, optimum, solve, some_values, values};

#[test]
fn facts_give_a_range() {
    let text = "vocabulary { type Coin := {1..4}  worth: Coin -> Int  paid: Coin -> Int }
        theory {
          worth(1) = 5. worth(2) = 20. worth(3) = 50. worth(4) = 200.
          !c in Coin: paid(c) = 0 | paid(c) = worth(c).
          55 =< sum{{ paid(c) | c in Coin }} =< 220.
        }";
    let ways = [5, 20, 50, 200].into_iter().map(|worth| [0, worth]).multi_cartesian_product();
    let expected = ways.filter(|paid| (55..=220).contains(&paid.iter().sum::<i64>()));
    assert_eq!(all_values(text, &["paid"]), expected.sorted().collect_vec());
}

#[test]
fn linear_constraints_give_a_range() {
    let text = "vocabulary { vans, lorries: () -> Int }
        theory {
          0 =< vans(). 0 =< lorries().
          3 * vans() + 8 * lorries() =< 94. 5 * vans() + 4 * lorries() =< 81.
        }";
    let fleets =
        iproduct!(0..99, 0..99).filter(|(v, l)| 3 * v + 8 * l <= 94 && 5 * v + 4 * l <= 81);
    let most = fleets.map(|(vans, lorries)| 13 * vans + 22 * lorries).max().unwrap();
    assert_eq!(optimum(solve(text, "--maximize '13 * vans() + 22 * lorries()'")), most);
}

#[test]
fn a_product_gives_a_range() {
    let text = "vocabulary { crates, each: () -> Int }
        theory { crates() >= 2. each() > crates(). crates() * each() = 360. }";
    let pairs = iproduct!(2..=360, 2..=360).filter(|(a, b)| a < b && a * b == 360);
    assert_eq!(all_values(text, &["crates", "each"]), pairs.map(|(a, b)| [a, b]).collect_vec());
}

#[test]
fn a_recurrence_gives_a_range() {
    let text = "vocabulary { type Year := {0..7}  debt: Year -> Int }
        theory { debt(0) = 1000. !y in Year: y < 7 => debt(y + 1) = 3 * debt(y) - 1700 - y. }";
    let mut debts = vec![1000];
    for year in 0..7 {
        debts.push(3 * debts[debts.len() - 1] - 1700 - year);
    }
    assert_eq!(all_values(text, &["debt"]), [debts]);
}

#[test]
fn an_objective_gives_a_range() {
    let text = "vocabulary { type Ship := {1..3}  arrives, unloads, berths: Ship -> Int }
        theory {
          !s in Ship: arrives(s) =< berths(s).
          !s, t in Ship: s < t =>
            berths(s) + unloads(s) =< berths(t) | berths(t) + unloads(t) =< berths(s).
        }
        structure {
          arrives := {1 -> 0, 2 -> 100, 3 -> 150}. unloads := {1 -> 900, 2 -> 200, 3 -> 40}.
        }";
    let total = |order: Vec<(i64, i64)>| {
        let next = |(free, total): (i64, i64), (arrives, unloads): (i64, i64)| {
            (free.max(arrives) + unloads, total + free.max(arrives))
        };
        order.into_iter().fold((0, 0), next).1
    };
    let least = [(0, 900), (100, 200), (150, 40)].into_iter().permutations(3).map(total).min();
    let run = solve(text, "--minimize 'sum{{ berths(s) | s in Ship }}'");
    assert_eq!(optimum(run), least.unwrap());
}

#[test]
fn a_number_that_is_only_compared_needs_no_range() {
    let text =
        "vocabulary { type Band := {free, basic, higher}  income: () -> Int  band: () -> Band }
        theory {
          { band() = free <- income() =< 12570.
            band() = basic <- 12570 < income() =< 50270.
            band() = higher <- income() > 50270. }
          band() = higher.
        }";
    assert!(some_values(text, &["income"])[0] > 50270);
}

#[test]
fn a_cell_that_no_sentence_reads_needs_no_range() {
    let text = "vocabulary { type Day := {1..4}  open: Day -> Bool  staff: Day -> Int }
        theory { !d in open: 2 =< staff(d) =< 9. sum{{ staff(d) | d in open }} = 18. }
        structure { open := {1, 4}. }";
    assert!(matches!(some_values(text, &["staff"])[..], [9, _, _, 9]));
}

#[test]
fn a_solution_far_from_zero_is_found() {
    let text = "vocabulary { a, b: () -> Int }
        theory { a() - b() = 7000000000. a() + b() = 9000000002. }";
    assert_eq!(some_values(text, &["a", "b"]), [8_000_000_001, 1_000_000_001]);
}

#[test]
fn an_endless_descent_has_no_optimum() {
    let text = "vocabulary { a, b: () -> Int } theory { a() < b(). b() < 5. }";
    let report = solve(text, "--minimize 'a()'").exits(0).json();
    assert_eq!(report["status"], "satisfiable", "{report}");
}

#[test]
fn endless_solutions_are_not_said_to_be_all() {
    let text = "vocabulary { a: () -> Int } theory { a() > 0. a() % 1000000 = 1. }";
    let run = solve(text, "-n 5");
    assert_eq!(run.solutions().len(), 5);
    assert!(run.solutions().iter().all(|solution| values(solution, "a")[0] % 1_000_000 == 1));
    assert_eq!(run.exits(0).json()["complete"], false);
}
