//! Some cutoffs only ever choose a weaker plan for a large formula. That is harmless while every
//! variable has a finite type. One over `Int` may get its range from the stronger plan alone, and
//! without a range the input is refused. So tests lower such a cutoff only for the other formulas.

use super::form::{Form, Phase, Var};
use crate::passes::{Cutoff, Passes};

/// The value of a cutoff for work on these formulas.
pub(super) fn unless_it_gives_ranges<P: Phase>(
    cutoff: Cutoff<usize>,
    forms: &[Form<P>],
    passes: &Passes,
) -> usize {
    let size = passes.cutoff(cutoff);
    if size == cutoff.usual || forms.iter().any(has_untyped_variable) { cutoff.usual } else { size }
}

pub(super) fn has_untyped_variable<P: Phase>(form: &Form<P>) -> bool {
    let untyped = |variable: &Var| variable.domain.is_none();
    form.free().iter().any(untyped) || form.children().into_iter().any(has_untyped_variable)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::Example;

    #[test]
    fn a_variable_over_all_integers_keeps_the_usual_size() {
        let sizes = ["?x in T: p(x)", "?k in Int: k < a() & p(k)"].map(|sentence| {
            let example = Example::new(sentence).with_low_cutoffs();
            let cutoff = Cutoff { name: "example", usual: 9, low: 1 };
            unless_it_gives_ranges(cutoff, &[example.form()], &example.passes)
        });
        assert_eq!(sizes, [1, 9]);
    }
}
