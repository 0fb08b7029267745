//! Moves out of each quantifier what does not depend on it. A guard then stands beside the
//! variables that it guards, whether the sentence was written prenex or nested.
//!
//! ```text
//! before   ?x: u() & p(x)             ?x: p(x) | q(x)
//! after    u() & (?x: p(x))           (?x: p(x)) | (?x: q(x))
//! ```
//!
//! These are the usual laws: `?` distributes over `|`, and a conjunct without `x` passes out of
//! `?x`. They hold in three values too. An alternative without `x` keeps a quantifier of its own,
//! since `?x: u()` is false if the type of `x` is empty. [`Form::exists`] drops it otherwise.

use super::form::{Form, FormKind, FormRewriter, Phase, Rewriter, Var};

pub(crate) fn miniscope<P: Phase>(form: &Form<P>) -> Form<P> {
    Miniscope.form(form)
}

struct Miniscope;

impl Rewriter for Miniscope {}

impl<P: Phase> FormRewriter<P> for Miniscope {
    fn form(&mut self, form: &Form<P>) -> Form<P> {
        match form.kind() {
            FormKind::Exists(variables, body) => narrowed(variables, self.form(body)),
            _ => form.map(self),
        }
    }
}

/// `?variables: body`, for a body that is miniscoped already.
fn narrowed<P: Phase>(variables: &[Var], body: Form<P>) -> Form<P> {
    if let (FormKind::Not(_), Some(alternatives)) = (body.kind(), body.disjuncts()) {
        let (inside, outside): (Vec<Form<P>>, Vec<Form<P>>) =
            alternatives.into_iter().partition(|part| mentions_any(part, variables));
        let outside = Form::exists(variables.to_vec(), Form::or(outside));
        return Form::or(inside.into_iter().map(|part| narrowed(variables, part)).chain([outside]));
    }
    let whole = Form::exists(variables.to_vec(), body);
    let FormKind::Exists(variables, body) = whole.kind() else { return whole };
    let (inside, outside): (Vec<Form<P>>, Vec<Form<P>>) =
        body.conjuncts().into_iter().partition(|part| mentions_any(part, variables));
    if outside.is_empty() {
        return whole;
    }
    &Form::and(outside) & &narrowed(variables, Form::and(inside))
}

fn mentions_any<P: Phase>(form: &Form<P>, variables: &[Var]) -> bool {
    variables.iter().any(|variable| form.mentions(variable))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::assert_each;

    #[test]
    fn what_does_not_depend_on_a_quantifier_leaves_it() {
        assert_each(
            |example| example.show(&miniscope(&example.form())),
            &[
                ("?x: u() & p(x)", "u() & (?x: p(x))"),
                ("?x: p(x) | q(x)", "(?x: p(x)) | (?x: q(x))"),
                ("?x: u() | p(x)", "(?x: p(x)) | u()"),
                ("!x: ?y: small(x) => link(x, y)", "~(?x: ~(?y: link(x, y)) & small(x))"),
            ],
        );
    }
}
