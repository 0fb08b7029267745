//! A flat block becomes one join. Each variable takes its values from an atom if one lists it, else
//! from an equation, and only as a last resort from its type.
//!
//! `edge(x, y) & ~edge(y, x) & n = x + 1 & p(y)` reads `x` and `y` from the table of `edge`, joins
//! that with the complement of itself, computes `n`, and has the id of `p(y)` as its literal. Every
//! conjunct that generates no variable is a filter, so the rows are exactly the instances of the
//! block that are not known to be false.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

use super::operation::{Join, JoinSource, RowTest, Scalar};
use super::shape::solution;
use crate::catalogue::TableName;
use crate::logic::Comparison;
use crate::model::{FALSE, TRUE};
use crate::rewrite::estimate;
use crate::rewrite::form::{Domain, Expr, Form, FormKind, Given, Op, Rel, Var};

pub(super) struct PlannedJoin {
    pub join: Join,
    /// The atoms that range over the variables.
    pub guard: Vec<Form<Given>>,
    /// A guess at its rows.
    pub estimate: f64,
}

/// An atom of the guard: its source, its table and its key.
type Joined<'a> = (usize, &'a Rc<Rel>, &'a [Expr]);

#[derive(Default)]
struct JoinBuilder {
    sources: Vec<JoinSource>,
    filters: Vec<RowTest>,
    values: HashMap<Var, Scalar>,
    /// The source that holds a table's row for a key, and whether it is sure to be there.
    rows: HashMap<(TableName, Vec<Scalar>), (usize, bool)>,
    guard: Vec<Form<Given>>,
}

/// A join with no rows.
pub(super) fn empty(width: usize) -> PlannedJoin {
    join(&[], &[Form::truth(false)], &[], &vec![Expr::constant(0); width])
}

/// The guard and the literals are simple, and the guard generates each variable that has no type.
pub(super) fn join(
    variables: &[Var],
    guard: &[Form<Given>],
    literals: &[(bool, Expr)],
    of: &[Expr],
) -> PlannedJoin {
    let mut builder = JoinBuilder::default();
    let (atoms, mut tests): (Vec<&Form<Given>>, Vec<&Form<Given>>) =
        guard.iter().partition(|conjunct| matches!(conjunct.kind(), FormKind::Given(..)));
    let atoms = atoms.into_iter().sorted_by_key(|atom| Reverse(atom.free().len()));
    let atoms = atoms.filter_map(|atom| builder.add_atom(atom)).collect_vec();
    let (plain, computed): (Vec<Joined>, Vec<Joined>) =
        atoms.into_iter().partition(|(_, _, key)| key.iter().all(|value| value.as_var().is_some()));
    plain.into_iter().for_each(|atom| builder.match_key(atom));
    builder.bind_the_rest(variables, &mut tests);
    computed.into_iter().rev().for_each(|atom| builder.match_key(atom));
    tests.into_iter().for_each(|test| builder.add_filter(test));
    let literals =
        literals.iter().map(|(positive, id)| builder.literal(*positive, id)).unique().collect();
    let columns = of.iter().map(|column| builder.value(column)).collect();
    let projects =
        variables.iter().any(|variable| !of.iter().any(|c| c.as_var() == Some(variable)));
    let JoinBuilder { sources, filters, guard: generators, .. } = builder;
    let join = Join {
        sources,
        filters: filters.into_iter().unique().collect(),
        columns,
        literals,
        projects,
    };
    PlannedJoin { join, guard: generators, estimate: estimate::rows(variables, guard) }
}

impl JoinBuilder {
    fn add_source(&mut self, source: JoinSource) -> usize {
        self.sources.push(source);
        self.sources.len() - 1
    }

    fn add_atom<'a>(&mut self, atom: &'a Form<Given>) -> Option<Joined<'a>> {
        let FormKind::Given(rel, key) = atom.kind() else { return None };
        let source = self.add_source(JoinSource::Inner(rel.table.clone()));
        let before = self.values.len();
        for (column, (value, domain)) in key.iter().zip(&rel.columns).enumerate() {
            if let Some(variable) = value.as_var().filter(|v| !self.values.contains_key(v)) {
                let inside = domain
                    .as_ref()
                    .zip(variable.domain.as_ref())
                    .is_some_and(|(a, b)| a.is_within(b));
                self.bind(variable, Scalar::Column(source, Some(column)), inside);
            }
        }
        if self.values.len() > before {
            self.guard.push(atom.clone());
        }
        Some((source, rel, key))
    }

    fn match_key(&mut self, (source, rel, key): Joined) {
        let key = self.scalars(key);
        self.require(source, &rel.table, key);
    }

    fn bind(&mut self, variable: &Var, value: Scalar, in_its_type: bool) {
        if let Some(domain) = variable.domain.as_ref().filter(|_| !in_its_type) {
            self.require_member(domain, value.clone());
        }
        self.values.insert(variable.clone(), value);
    }

    /// Takes from the tests each equation and each type that it uses up.
    fn bind_the_rest(&mut self, variables: &[Var], tests: &mut Vec<&Form<Given>>) {
        loop {
            let open = variables.iter().filter(|v| !self.values.contains_key(v)).collect_vec();
            let solved =
                open.iter().cartesian_product(0..tests.len()).find_map(|(variable, at)| {
                    let value = solution(tests[at], variable)?;
                    value
                        .free()
                        .iter()
                        .all(|v| self.values.contains_key(v))
                        .then_some((variable, at, value))
                });
            if let Some((variable, at, value)) = solved {
                tests.remove(at);
                let inside = variable.domain.as_ref().is_some_and(|domain| value.is_in(domain));
                let value = self.value(&value);
                self.bind(variable, value, inside);
                continue;
            }
            let solvable =
                |variable: &Var| tests.iter().any(|test| solution(test, variable).is_some());
            let ranges = open.iter().flat_map(|variable| {
                let stated = tests.iter().filter_map(move |test| match test.kind() {
                    FormKind::Member(domain, Expr::Var(member)) if member == *variable => {
                        Some(domain)
                    }
                    _ => None,
                });
                stated.chain(&variable.domain).map(move |domain| (*variable, domain))
            });
            let best = ranges.min_by_key(|(variable, domain)| (solvable(variable), domain.size));
            let Some((variable, domain)) = best else { return };
            self.add_type(variable, domain);
        }
    }

    fn add_type(&mut self, variable: &Var, domain: &Domain) {
        let source = self.add_source(match &domain.table {
            Some(table) => JoinSource::Inner(table.clone()),
            None => JoinSource::Range(domain.min, domain.max),
        });
        let inside = variable.domain.as_ref().is_some_and(|own| domain.is_within(own));
        self.bind(variable, Scalar::Column(source, Some(0)), inside);
        self.guard.push(Form::raw(FormKind::Member(domain.clone(), variable.expr())));
    }

    /// Joins an inner source on a key.
    fn require(&mut self, source: usize, table: &TableName, key: Vec<Scalar>) {
        for (column, value) in key.iter().enumerate() {
            let own = Scalar::Column(source, Some(column));
            if *value != own {
                self.filters.push(compare(Comparison::Equal, own, value.clone(), false));
            }
        }
        self.rows.insert((table.clone(), key), (source, true));
    }

    fn require_member(&mut self, domain: &Domain, value: Scalar) {
        match &domain.table {
            Some(table) => _ = self.row(table, vec![value], true),
            None => self.filters.extend(between(domain, value, false)),
        }
    }

    /// The source of the row that starts with a key. Rows without one go if it is `required`.
    fn row(&mut self, table: &TableName, key: Vec<Scalar>, required: bool) -> usize {
        match self.rows.get(&(table.clone(), key.clone())) {
            Some(&(source, inner)) if inner || !required => source,
            _ if required => {
                let source = self.add_source(JoinSource::Inner(table.clone()));
                self.require(source, table, key);
                source
            }
            _ => {
                let source = self.add_source(JoinSource::Outer(table.clone(), key.clone()));
                self.rows.insert((table.clone(), key), (source, false));
                source
            }
        }
    }

    fn add_filter(&mut self, conjunct: &Form<Given>) {
        match (conjunct.signed().0, conjunct.signed().1.kind()) {
            (true, FormKind::Member(domain, value)) => {
                let value = self.scalar(value);
                self.require_member(domain, value);
            }
            (false, FormKind::Given(rel, key)) => {
                let key = self.scalars(key);
                self.add_source(JoinSource::Anti(rel.table.clone(), key));
            }
            _ => {
                let test = self.test(conjunct);
                self.filters.push(test);
            }
        }
    }

    fn literal(&mut self, positive: bool, id: &Expr) -> Scalar {
        if positive {
            return self.value(id);
        }
        let mut value = self.scalar(id);
        if !id.is_total() {
            value = Scalar::Or(Box::new(value), FALSE);
        }
        if matches!(id, Expr::Lookup(_)) {
            self.filters.push(compare(
                Comparison::NotEqual,
                value.clone(),
                Scalar::Constant(TRUE),
                false,
            ));
        }
        Scalar::Binary(Op::Subtract, Box::new((Scalar::Constant(0), value)))
    }

    /// The value of an expression, in the rows where it has one.
    fn value(&mut self, expr: &Expr) -> Scalar {
        let value = self.scalar(expr);
        let joined = matches!(value, Scalar::Column(source, _) if matches!(self.sources[source], JoinSource::Inner(_)));
        if !expr.is_total() && !joined {
            self.filters.push(RowTest::HasValue(value.clone()));
        }
        value
    }

    fn scalars(&mut self, exprs: &[Expr]) -> Vec<Scalar> {
        exprs.iter().map(|expr| self.scalar(expr)).collect()
    }

    fn scalar(&mut self, expr: &Expr) -> Scalar {
        match expr {
            Expr::Var(variable) => {
                debug_assert!(self.values.contains_key(variable), "nothing generates `{expr}`");
                self.values.get(variable).cloned().unwrap_or(Scalar::Null)
            }
            Expr::Constant(code, _) => Scalar::Constant(*code),
            Expr::NoValue => Scalar::Null,
            Expr::Aggregate(..) => unreachable!("an aggregate has its own step"),
            Expr::Binary(op, pair) => {
                Scalar::Binary(*op, Box::new((self.scalar(&pair.0), self.scalar(&pair.1))))
            }
            Expr::Abs(a) => Scalar::Abs(Box::new(self.scalar(a))),
            Expr::OrZero(a) => Scalar::Or(Box::new(self.scalar(a)), 0),
            Expr::If(c, pair) => {
                Scalar::If(Box::new((self.test(c), self.scalar(&pair.0), self.scalar(&pair.1))))
            }
            Expr::Cell(grid, arguments) => self.scalar(&grid.id(arguments)),
            Expr::Lookup(lookup) => {
                let (table, key) = (&lookup.rel.table, self.scalars(&lookup.key));
                let source = if lookup.at_least {
                    let source = JoinSource::AtLeast(table.clone(), key);
                    let earlier = self.sources.iter().position(|other| *other == source);
                    earlier.unwrap_or_else(|| self.add_source(source))
                } else {
                    self.row(table, key, expr.is_total())
                };
                Scalar::Column(source, Some(lookup.column))
            }
        }
    }

    fn test(&mut self, form: &Form<Given>) -> RowTest {
        match form.kind() {
            FormKind::Given(rel, key) => {
                let key = self.scalars(key);
                let source = self.row(&rel.table, key, false);
                RowTest::HasValue(Scalar::Column(source, (!rel.columns.is_empty()).then_some(0)))
            }
            FormKind::Compare(how, a, b) => {
                compare(*how, self.scalar(a), self.scalar(b), !a.is_total() || !b.is_total())
            }
            FormKind::Member(domain, value) => {
                let code = self.scalar(value);
                match &domain.table {
                    Some(table) => RowTest::HasValue(Scalar::Column(
                        self.row(table, vec![code], false),
                        Some(0),
                    )),
                    None => RowTest::And(between(domain, code, !value.is_total()).into()),
                }
            }
            FormKind::Not(inner) => RowTest::Not(Box::new(self.test(inner))),
            FormKind::Iff(a, b) => RowTest::Iff(Box::new((self.test(a), self.test(b)))),
            FormKind::And(parts) => {
                RowTest::And(parts.iter().map(|part| self.test(part)).collect())
            }
            _ => unreachable!("a quantifier has its own step"),
        }
    }
}

fn compare(how: Comparison, a: Scalar, b: Scalar, partial: bool) -> RowTest {
    RowTest::Compare { how, sides: (a, b), partial }
}

fn between(domain: &Domain, value: Scalar, partial: bool) -> [RowTest; 2] {
    [
        compare(Comparison::AtMost, Scalar::Constant(domain.min), value.clone(), partial),
        compare(Comparison::AtMost, value, Scalar::Constant(domain.max), partial),
    ]
}

#[cfg(test)]
mod tests {
    use super::super::testing::{edge, integer, vertex};
    use super::*;

    #[test]
    fn atoms_and_equations_generate_and_a_negated_atom_is_an_anti_join() {
        let (x, y, n) = (vertex("x"), vertex("y"), integer("n"));
        let next = Form::equal(n.expr(), x.expr() + Expr::constant(1));
        let guard = [edge(&x, &y), !&edge(&y, &x), next];
        let planned = join(&[x, y, n.clone()], &guard, &[], &[n.expr()]).join;
        let (table, [from, to]) =
            (TableName::new("edge", 0), [0, 1].map(|at| Scalar::Column(0, Some(at))));
        let back = JoinSource::Anti(table.clone(), vec![to, from.clone()]);
        assert_eq!(planned.sources, [JoinSource::Inner(table), back]);
        assert_eq!(
            planned.columns,
            [Scalar::Binary(Op::Add, Box::new((from, Scalar::Constant(1))))]
        );
        assert!(planned.filters.is_empty() && planned.projects);
    }

    #[test]
    fn a_variable_that_nothing_lists_ranges_over_its_type() {
        let x = [vertex("x")];
        assert_eq!(join(&x, &[], &[], &Var::exprs(&x)).join.sources, [JoinSource::Range(0, 999)]);
    }
}
