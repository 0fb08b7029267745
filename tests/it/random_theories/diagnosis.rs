//! `--explain` and `verify` say of random theories what the naive evaluator confirms.

use fastrand::Rng;
use itertools::Itertools;
use serde_json::{Map, Value as Json};

use super::generator::{Kind, generate};
use super::setting;
use crate::naive::{
    self, Binder, Cell, Codomain, Comparison, Evaluator, Extent, Formula, Structure, Term, Theory,
    Value, Variable,
};
use crate::support::Scratch;

const KINDS: [Kind; 4] =
    [Kind::FirstOrder, Kind::Numbers, Kind::Definitions, Kind::NestedDefinitions];

/// A sentence by its position, and the values of its leading variables.
type Item = (usize, Map<String, Json>);

#[test]
fn an_explanation_is_a_minimal_conflict() {
    let (mut explained, mut minimal) = (0, 0);
    for (seed, theory, solutions) in theories() {
        let Some(theory) = without_solution(theory, solutions, &mut Rng::with_seed(seed)) else {
            continue;
        };
        let (status, report) = run(&["solve", "--explain"], &theory);
        let context = format!("GROUNDSEL_SEED={seed}\n{theory}{report:#}");
        assert_eq!(status, 20, "{context}");
        let items = items(&report["conflict"], &theory);
        // Without a definition that it could compute, the evaluator may have too much to try.
        let Some(solvable) = satisfiable(&theory, &items) else { continue };
        assert!(!solvable, "no conflict: {context}");
        explained += 1;
        if has_implicit_sentences(&theory) {
            continue;
        }
        assert_eq!(report["minimal"], true, "{context}");
        let without =
            |dropped| satisfiable(&theory, &[&items[..dropped], &items[dropped + 1..]].concat());
        let rests = (0..items.len()).map(without).collect_vec();
        assert!(!rests.contains(&Some(false)), "an item is idle, {rests:?}: {context}");
        minimal += usize::from(!rests.contains(&None));
    }
    eprintln!("{explained} conflicts confirmed, {minimal} of them as minimal");
    assert!(minimal > 0);
}

#[test]
fn verify_lists_exactly_the_false_instances() {
    let mut false_sentences = 0;
    for (seed, mut theory, _) in theories() {
        let Some(structure) = expansion(&theory, &mut Rng::with_seed(seed)) else { continue };
        give(&mut theory, &structure, || true);
        let (status, report) = run(&["verify"], &theory);
        let context = format!("GROUNDSEL_SEED={seed}\n{theory}{report:#}");
        let holds = |sentence: &Formula| Evaluator::new(&theory, &structure).holds(sentence);
        let listed = items(&report["violations"], &theory).into_iter().into_group_map();
        assert_eq!(status, if listed.is_empty() { 0 } else { 20 }, "{context}");
        for (position, sentence) in theory.sentences.iter().enumerate() {
            assert_eq!(holds(sentence), !listed.contains_key(&position), "{position}: {context}");
        }
        false_sentences += listed.len();
        for (position, rows) in listed {
            let sentence = &theory.sentences[position];
            if matches!(sentence, Formula::Definition(_)) {
                continue;
            }
            let only = |condition| restricted(sentence, &variables(&rows[0]), condition, true);
            let each = rows.iter().map(|row| matching(row, &theory)).collect_vec();
            assert!(each.iter().all(|row| !holds(&only(row.clone()))), "a true one: {context}");
            assert!(holds(&only(!Formula::Or(each))), "one is missing: {context}");
        }
    }
    eprintln!("{false_sentences} false sentences confirmed");
    assert!(false_sentences > 0);
}

#[test]
fn verify_computes_or_searches_for_what_is_not_given() {
    for (seed, mut theory, _) in theories() {
        let mut rng = Rng::with_seed(seed);
        let Some(structure) = expansion(&theory, &mut rng) else { continue };
        if theory.symbols.iter().any(|symbol| matches!(symbol.extent, Extent::Domain(_))) {
            continue;
        }
        give(&mut theory, &structure, || rng.bool());
        let Some(solutions) = naive::solutions(&theory) else { continue };
        let (status, report) = run(&["verify"], &theory);
        let expected = if solutions.is_empty() { 20 } else { 0 };
        assert_eq!(status, expected, "GROUNDSEL_SEED={seed}\n{theory}{report:#}");
    }
}

fn theories() -> impl Iterator<Item = (u64, Theory, Vec<Structure>)> {
    let first = setting("GROUNDSEL_SEED", 0);
    (first..first + setting("GROUNDSEL_CASES", 40)).map(|seed| {
        let (case, solutions) = generate(KINDS[seed as usize % KINDS.len()], seed);
        (seed, case.theory, solutions)
    })
}

fn run(command: &[&str], theory: &Theory) -> (u8, Json) {
    let scratch = Scratch::new();
    let path = scratch.file("case.idp", theory.to_string()).path("case.idp");
    let options = [path.to_str().unwrap(), "--format", "json", "--threads", "1", "--quiet"];
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let status = groundsel::cli::run([command, &options].concat(), &mut out, &mut err);
    let report = serde_json::from_slice(&out);
    (status, report.unwrap_or_else(|_| panic!("{theory}{}", String::from_utf8_lossy(&err))))
}

/// Fixes random cells until no solution is left, if that happens.
fn without_solution(mut theory: Theory, mut left: Vec<Structure>, rng: &mut Rng) -> Option<Theory> {
    let cells = |id| (0..theory.symbol(id).cells.len()).map(move |cell| (id, cell));
    let mut cells = theory.searched().into_iter().flat_map(cells).collect_vec();
    rng.shuffle(&mut cells);
    while !left.is_empty() {
        let (id, cell) = cells.pop()?;
        let values = theory.values(id).unwrap_or_default().into_iter().map(Some);
        let values = values.chain(theory.symbol(id).is_predicate().then_some(None)).collect_vec();
        if let (Cell::Unknown, Some(value)) = (theory.symbol(id).cells[cell], rng.choice(values)) {
            theory.symbols[id.0].cells[cell] = Cell::Known(value);
            left.retain(|solution| solution.value(id, cell) == value);
        }
    }
    Some(theory)
}

/// A random structure that fits the declarations, and some of the sentences.
fn expansion(theory: &Theory, rng: &mut Rng) -> Option<Structure> {
    let mut weaker = theory.clone();
    weaker.sentences.retain(|_| rng.usize(..3) == 0);
    rng.choice(naive::solutions(&weaker)?)
}

fn give(theory: &mut Theory, structure: &Structure, mut chosen: impl FnMut() -> bool) {
    for id in theory.searched().into_iter().filter(|_| chosen()) {
        let symbol = &mut theory.symbols[id.0];
        symbol.given = true;
        for (position, cell) in symbol.cells.iter_mut().enumerate() {
            *cell = Cell::Known(structure.value(id, position));
        }
    }
}

/// Whether the text has sentences that the naive evaluator cannot do without.
fn has_implicit_sentences(theory: &Theory) -> bool {
    theory.symbol_ids().map(|id| theory.symbol(id)).any(|symbol| {
        let endless = matches!(symbol.codomain, Codomain::Int | Codomain::Real) && !symbol.given;
        let bounded = matches!(symbol.codomain, Codomain::Between(..));
        endless || bounded || matches!(symbol.extent, Extent::Domain(_))
    })
}

/// The entries of a report that are among the theory's own sentences.
fn items(entries: &Json, theory: &Theory) -> Vec<Item> {
    let text = theory.to_string();
    let block = (1..).zip(text.lines()).skip_while(|&(_, line)| line != "theory {").skip(1);
    let block = block.take_while(|&(_, line)| line != "}");
    let mut starts: Vec<u64> =
        block.filter(|(_, line)| !line.starts_with("   ")).map(|(number, _)| number).collect();
    if theory.reversed {
        starts.reverse();
    }
    let starts = &starts[starts.len() - theory.sentences.len()..];
    let item = |entry: &Json| {
        let position = starts.iter().position(|&start| entry["line"] == start)?;
        Some((position, entry["bindings"].as_object().unwrap().clone()))
    };
    entries.as_array().unwrap().iter().filter_map(item).collect()
}

fn satisfiable(theory: &Theory, items: &[Item]) -> Option<bool> {
    let instance = |(position, row): &Item| {
        restricted(&theory.sentences[*position], &variables(row), matching(row, theory), true)
    };
    let sentences = items.iter().map(instance).collect();
    Some(!naive::solutions(&Theory { sentences, ..theory.clone() })?.is_empty())
}

fn variables(row: &Map<String, Json>) -> Vec<Variable> {
    row.keys().map(|name| Variable(name[1..].parse().unwrap())).collect()
}

/// The variables have the values of a row.
fn matching(row: &Map<String, Json>, theory: &Theory) -> Formula {
    let value = |json: &Json| match json.as_f64() {
        Some(number) => Value::Number((number * naive::ONE as f64).round() as i128),
        None => {
            let mut elements = theory.types.iter().flat_map(|of| &of.elements);
            *elements.find(|element| *json == element.to_string()).unwrap()
        }
    };
    let equal = |(variable, json)| {
        Formula::Compare(Comparison::Equal, Term::Variable(variable), Term::Value(value(json)))
    };
    Formula::And(variables(row).into_iter().zip(row.values()).map(equal).collect())
}

/// The instances of a sentence whose leading variables meet a condition.
fn restricted(formula: &Formula, unbound: &[Variable], only: Formula, positive: bool) -> Formula {
    if unbound.is_empty() {
        return match (only, positive) {
            (Formula::And(none), _) if none.is_empty() => formula.clone(),
            (only, true) => only.implies(formula.clone()),
            (only, false) => Formula::And(vec![only, formula.clone()]),
        };
    }
    let within = |binders: &[Binder], body| {
        let bound = |variable: &&Variable| binders.iter().any(|each| each.variable == **variable);
        let unbound = unbound.iter().filter(|variable| !bound(variable)).copied().collect_vec();
        restricted(body, &unbound, only.clone(), positive)
    };
    match (formula, positive) {
        (Formula::ForAll(bound, body), true) => {
            Formula::for_all(bound.clone(), within(bound, body))
        }
        (Formula::Exists(bound, body), false) => {
            Formula::exists(bound.clone(), within(bound, body))
        }
        (Formula::Implies(premise, rest), true) => premise.clone().implies(within(&[], rest)),
        (Formula::And(one) | Formula::Or(one), _) if one.len() == 1 => within(&[], &one[0]),
        (Formula::Not(inner), _) => !restricted(inner, unbound, only.clone(), !positive),
        _ => panic!("{unbound:?} do not lead {formula:?}"),
    }
}
