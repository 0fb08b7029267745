//! Moves out of each quantifier what does not depend on it. A guard then stands beside the
//! variables that it guards, whether the sentence was written prenex or nested.

use super::form::{Form, Kind, Rewriter, Var};

pub(crate) fn miniscope(form: &Form) -> Form {
    Miniscope.form(form)
}

struct Miniscope;

impl Rewriter for Miniscope {
    fn form(&mut self, form: &Form) -> Form {
        match form.kind() {
            Kind::Exists(variables, body) => narrowed(variables, self.form(body)),
            _ => form.map(self),
        }
    }
}

fn narrowed(variables: &[Var], body: Form) -> Form {
    if let (Kind::Not(_), Some(alternatives)) = (body.kind(), body.disjuncts()) {
        let (inside, outside): (Vec<Form>, Vec<Form>) =
            alternatives.into_iter().partition(|part| mentions_any(part, variables));
        let outside = Form::exists(variables.to_vec(), Form::or(outside));
        return Form::or(inside.into_iter().map(|part| narrowed(variables, part)).chain([outside]));
    }
    let whole = Form::exists(variables.to_vec(), body);
    let Kind::Exists(variables, body) = whole.kind() else { return whole };
    let (inside, outside): (Vec<Form>, Vec<Form>) =
        body.conjuncts().into_iter().partition(|part| mentions_any(part, variables));
    if outside.is_empty() {
        return whole;
    }
    &Form::and(outside) & &narrowed(variables, Form::and(inside))
}

fn mentions_any(form: &Form, variables: &[Var]) -> bool {
    variables.iter().any(|variable| form.mentions(variable))
}
