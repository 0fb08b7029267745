//! Plans that random theories seldom reach: long formulas, untyped variables, and large ranges.

use itertools::Itertools;

use crate::support::{Scratch, solve_all};

#[track_caller]
fn count(vocabulary: &str, theory: &str) -> usize {
    solve_all(&format!("vocabulary {{ {vocabulary} }} theory {{ {theory} }}")).solutions().len()
}

fn clauses(specification: &str) -> u64 {
    let scratch = Scratch::new();
    let run = scratch.file("spec.idp", specification).sh("solve spec.idp --stats --format json");
    run.exits(0).json()["stats"]["clauses"].as_u64().unwrap()
}

/// Both definitions fail whatever is searched for. Their bounds join a table that turns out empty.
#[test]
fn an_outer_join_to_nothing_keeps_its_limit() {
    let run = solve_all(
        "vocabulary { type T := {a, b, w, h, d, e, g, k, m}  type U := {a, b, w, d, e, m} <: T
                      p: U -> Bool  f: U -> T }
         theory { { f(e) = d. } <=> { !x in U: f(x) = x <- p(m). !x in U: f(x) = x. }. }
         structure { p :> {a -> false, b -> true, w -> false, d -> false, e -> false}.
                     f :> {b -> h, w -> d, d -> h, e -> w, m -> a}. }",
    );
    assert_eq!(run.solutions().len(), 18);
}

#[test]
fn an_equation_with_a_searched_term_guards_an_untyped_variable() {
    let vocabulary = "type T := {-1..2}  c: () -> T";
    assert_eq!(count(vocabulary, "?x in Int: x = abs(c()) & x * x = 1."), 2);
    assert_eq!(count(vocabulary, "?x in Int: 1 =< x & x =< c()."), 2);
    assert_eq!(count(&format!("{vocabulary} r: () -> Real"), "{ r() = c() * 0.5. } r() > 0."), 2);
}

/// Where the minimum is possible is a disjunction, and none of its cases limits `x`.
#[test]
fn a_limit_with_cases_is_tried_once() {
    let (vocabulary, least) = ("type T := {0..2}  p: () -> Bool", "min{ x | y in T: x = 7 | p() }");
    for (comparison, solutions) in [("=< 6", 0), ("=< 7", 2), ("= 8", 1)] {
        let theory = format!("?x in Int: 7 =< x =< 8 & {least} {comparison}.");
        assert_eq!(count(vocabulary, &theory), solutions, "{theory}");
    }
    let unguarded = format!("vocabulary {{ {vocabulary} }} theory {{ ?x in Int: {least} =< 7. }}");
    let run = Scratch::new().file("spec.idp", &unguarded).sh("solve spec.idp").exits(1);
    assert!(run.stderr.contains("nothing limits `x`"), "{run:?}");
}

#[test]
fn numbers_take_their_ends_from_each_other() {
    assert_eq!(count("a, b, c: () -> Int", "0 =< a() < b() < c() =< 4."), 10);
}

#[test]
fn long_formulas_keep_their_meaning() {
    let names = (0..40).map(|i| format!("p{i}")).collect_vec();
    let vocabulary = format!("{}: () -> Bool", names.join(", "));
    let chain = names.iter().tuple_windows().map(|(a, b)| format!("({a}() => {b}())")).join(" & ");
    let any = names.iter().map(|name| format!("{name}()")).join(" | ");
    let not_all = names.iter().map(|name| format!("~{name}()")).join(" | ");
    assert_eq!(count(&vocabulary, &format!("{chain}. {any}.")), 40);
    assert_eq!(count(&vocabulary, &format!("{chain}. ({any}) <=> ({not_all}).")), 39);

    let pairs = (1..=100).map(|i| format!("c() = {i} & d() = {}", 101 - i)).join(" | ");
    assert_eq!(count("type T := {1..100}  c, d: () -> T", &format!("{pairs}.")), 100);
    let listed = (1..=100).map(|i| format!("x = {}", 3 * i)).join(" | ");
    assert_eq!(
        count("type T := {1..200}  c: () -> T", &format!("?x in T: ({listed}) & c() = x.")),
        66
    );
}

#[test]
fn comparisons_cost_the_sum_of_their_ranges() {
    let problem = |theory: &str| {
        format!("vocabulary {{ type T := {{1..2000}}  a, b, c: () -> T }} theory {{ {theory} }}")
    };
    for theory in ["a() + 5 < b().", "abs(a() - b()) > 700.", "a() + b() = c().", "a() = 2 * b()."]
    {
        let clauses = clauses(&problem(theory));
        assert!(clauses < 400_000, "{clauses} clauses for {theory}");
    }
}

#[test]
fn alternatives_do_not_multiply_their_terms() {
    let specification = "vocabulary { type T := {0..29}  a, b, c: () -> T }
        theory { a() = b() + c() | a() = b() - c() | a() = b() * c(). }";
    assert!(clauses(specification) < 50_000);
}

#[test]
fn one_solution_needs_only_the_atoms_that_matter() {
    let scratch = Scratch::new();
    scratch.file(
        "spec.idp",
        "vocabulary { type T := {1..100000}  p: T * T -> Bool } theory { !x in T: x < 3 => p(x, x + 1). }",
    );
    let report = scratch.sh("solve spec.idp --format json").exits(0).json();
    assert_eq!(report["solutions"][0]["p"], serde_json::json!([[1, 2], [2, 3]]));
    assert_eq!(report["complete"], false);
    scratch.sh("ground spec.idp -o out.cnf").fails_with(&["`p` would have about 1e10 atoms"]);
}

#[test]
fn long_linear_recursions_reach_their_ends() {
    let vocabulary = "type T := {0..3000}  even, odd: T -> Bool  sum: T -> Int";
    let parity = "{ even(0). !x in T: odd(x + 1) <- even(x). !x in T: even(x + 1) <- odd(x). }";
    let sums = "{ sum(0) = 0. !x in T: sum(x) = sum(x - 1) + x <- x > 0. }";
    let facts = "even(3000) & ~odd(3000) & #{x in T: odd(x)} = 1500 & sum(3000) = 4501500.";
    assert_eq!(count(vocabulary, &format!("{parity} {sums} {facts}")), 1);
    assert_eq!(count("c: () -> Int", "{ c() = 1. c() = c() * 2. }"), 0);
}
