//! Variables and atoms over a made-up graph, for the tests of planning.

use std::rc::Rc;

use crate::catalogue::{Encoding, TableName};
use crate::diagnostic::{Source, Span};
use crate::logic::{Sort, TypeId, Variable};
use crate::rewrite::form::{Domain, Elements, Expr, Form, Grid, Numbered, Phase, Rel, Var};

/// The type `V`, of the numbers from 0 to 999.
fn vertices() -> Domain {
    let (name, sorts) = ("V".to_owned(), vec![Sort::Type(TypeId(0))]);
    Domain(Rc::new(Elements { name, sorts, size: 1000, min: 0, max: 999, table: None }))
}

fn variable(name: &str, sort: Sort, domain: Option<Domain>) -> Var {
    let span = Span::new(&Source::new("", ""), 0..0);
    Var::new(Variable::fresh(name, sort, &span), domain, Encoding::Integer)
}

pub(crate) fn vertex(name: &str) -> Var {
    variable(name, Sort::Type(TypeId(0)), Some(vertices()))
}

/// A variable over all integers.
pub(crate) fn integer(name: &str) -> Var {
    variable(name, Sort::Int, None)
}

/// A given relation of 2000 pairs, in the table `edge_0`.
pub(crate) fn edge<P: Phase>(from: &Var, to: &Var) -> Form<P> {
    let rel = Rel::unnamed(TableName::new("edge", 0), 2000.0, vec![Some(vertices()); 2]);
    Form::given(&Rc::new(Rel { name: "edge".to_owned(), ..rel }), vec![from.expr(), to.expr()])
}

/// A searched predicate on vertices, whose atoms have the ids from 2.
pub(crate) fn chosen(of: Expr) -> Form<Numbered> {
    let grid =
        Grid { name: "chosen".to_owned(), function: false, first: 2, domains: vec![vertices()] };
    Form::literal(Expr::cell(&Rc::new(grid), vec![of]))
}

/// Each item as it is printed.
pub(crate) fn printed<T: ToString>(items: &[T]) -> Vec<String> {
    items.iter().map(T::to_string).collect()
}
