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
fn ends_that_would_creep_for_ever_are_left_to_a_box_that_decides() {
    let mut builder = two_integers();
    for sign in [1, -1] {
        let difference = builder.number(NumberOperation::Sum, &[[TRUE, sign, 3], [TRUE, -sign, 4]]);
        require(&mut builder, difference, Some(1), None);
    }
    require(&mut builder, 3, Some(0), None);
    assert!(analysed(&builder, |analysis| analysis.has_open() && analysis.first_box_decides));
}

#[test]
fn a_total_is_read_as_its_sum_and_needs_no_range() {
    let mut builder = two_integers();
    let rest = builder.number(NumberOperation::Sum, &[[TRUE, 1, 4], [TRUE, -3, 3], [2, -5, ONE]]);
    require(&mut builder, rest, Some(0), Some(0));
    let open = analysed(&builder, |analysis| analysis.around(9, true).beyond);
    assert_eq!(open.iter().map(|(variable, _)| variable.0).collect::<Vec<_>>(), [0]);
}
