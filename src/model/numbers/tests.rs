//! The ranges that small models come to.

use super::analysis::NumberAnalysis;
use super::interval::Interval;
use crate::control::Control;
use crate::model::contents::{NumberOperation, ONE, TRUE};
use crate::model::testing::ModelBuilder;
use crate::passes::Passes;

/// One atom, which is 2, and then the integer variables 3 and 4 over all integers.
fn two_integers() -> ModelBuilder {
    let mut builder = ModelBuilder::new(1);
    builder.integer(None);
    builder.integer(None);
    builder
}

fn require(builder: &mut ModelBuilder, number: i64, low: Option<i64>, high: Option<i64>) {
    let holds = builder.compare(number, low, high);
    builder.require(&[[holds]]);
}

fn analysed<T>(builder: &ModelBuilder, read: impl FnOnce(&NumberAnalysis) -> T) -> T {
    let (model, control) = (builder.model(), Control::default());
    read(&NumberAnalysis::of(&model, &control, &Passes::default()).unwrap())
}

fn ranges(builder: &ModelBuilder) -> Vec<Interval> {
    analysed(builder, |analysis| {
        assert!(!analysis.has_open());
        analysis.within(0).ranges[..2].to_vec()
    })
}

#[test]
fn a_sum_and_a_product_bound_their_operands() {
    for (operation, most) in [(NumberOperation::Sum, [19, 8]), (NumberOperation::Product, [4, 4])] {
        let mut builder = two_integers();
        let number = builder.number(operation, &[[TRUE, 2, 3], [TRUE, 5, 4]]);
        require(&mut builder, number, None, Some(43));
        [3, 4].into_iter().for_each(|variable| require(&mut builder, variable, Some(1), None));
        assert_eq!(ranges(&builder), most.map(|most| Interval::new(1, most)));
    }
}

#[test]
fn a_range_follows_from_cases() {
    let mut builder = two_integers();
    let [three, seven] = [3, 7].map(|value| builder.compare(3, Some(value), Some(value)));
    builder.require(&[[-2, three], [2, seven]]);
    let difference = builder.number(NumberOperation::Sum, &[[TRUE, 1, 4], [TRUE, -2, 3]]);
    require(&mut builder, difference, Some(0), Some(1));
    assert_eq!(ranges(&builder), [Interval::new(3, 7), Interval::new(6, 15)]);
}

#[test]
fn ends_that_would_creep_for_ever_are_found_to_clash() {
    let mut builder = two_integers();
    for sign in [1, -1] {
        let difference = builder.number(NumberOperation::Sum, &[[TRUE, sign, 3], [TRUE, -sign, 4]]);
        require(&mut builder, difference, Some(1), None);
    }
    require(&mut builder, 3, Some(0), None);
    assert!(analysed(&builder, |analysis| analysis.within(0).is_empty));
}

#[test]
fn the_first_box_decides_only_if_nothing_but_differences_is_compared() {
    for (factor, decides) in [(-1, true), (-2, false)] {
        let mut builder = two_integers();
        let difference = builder.number(NumberOperation::Sum, &[[TRUE, 1, 3], [TRUE, factor, 4]]);
        require(&mut builder, difference, Some(1), None);
        assert_eq!(analysed(&builder, |analysis| analysis.first_box_decides), decides);
    }
}

#[test]
fn ranges_from_several_inequalities_hold_all_of_their_solutions() {
    let (mut dice, mut closed) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..400 {
        let mut builder = two_integers();
        let rows = [(); 4]
            .map(|()| [dice.i64(-4..=4), dice.i64(-4..=4), dice.i64(-5..=20), dice.i64(..1)]);
        let rows = rows.map(|[a, b, high, kind]| (a, b, (kind % 6 == 0).then_some(high), high));
        for (a, b, low, high) in rows {
            let sum = builder.number(NumberOperation::Sum, &[[TRUE, a, 3], [TRUE, b, 4]]);
            require(&mut builder, sum, low, Some(high));
        }
        let holds = |&(x, y): &(i64, i64)| {
            rows.iter().all(|&(a, b, low, high)| {
                (low.unwrap_or(i64::MIN)..=high).contains(&(a * x + b * y))
            })
        };
        let mut solutions = itertools::iproduct!(-40..=40, -40..=40).filter(holds);
        let (is_open, scope) = analysed(&builder, |it| (it.has_open(), it.within(1000)));
        closed += usize::from(!is_open && !scope.is_empty);
        let is_kept = |(x, y): (i64, i64)| {
            !scope.is_empty && scope.ranges[0].has(x.into()) && scope.ranges[1].has(y.into())
        };
        assert!(solutions.all(is_kept), "{rows:?}");
    }
    assert!(closed > 100, "only {closed} systems got their ranges");
}

#[test]
fn a_total_is_read_as_its_sum_and_needs_no_range() {
    let mut builder = two_integers();
    let rest = builder.number(NumberOperation::Sum, &[[TRUE, 1, 4], [TRUE, -3, 3], [2, -5, ONE]]);
    require(&mut builder, rest, Some(0), Some(0));
    let open = analysed(&builder, |analysis| analysis.around(9, true).beyond);
    assert_eq!(open.iter().map(|(variable, _)| variable.0).collect::<Vec<_>>(), [0]);
}
