//! A long flat formula would be a statement with thousands of columns or unions. Parts that differ
//! only in their constants are rolled into one part over a table of those constants, and what is
//! left is cut into pieces. So the time stays linear in the length.
//!
//! `p(1) | p(4) | ... | p(97)` becomes `?c: constants(c) & p(c)`. The table has one row for each
//! part, so the existential has exactly the old parts as its instances. A conjunction is rolled as
//! the disjunction of its negations.

use itertools::Itertools;

use super::operation::Operation;
use super::plan::QueryPlan;
use crate::catalogue::Encoding;
use crate::diagnostic::{Source, Span};
use crate::logic::{Sort, Variable};
use crate::passes::{Cutoff, Pass, Passes};
use crate::rewrite::form::{
    Block, Expr, Form, FormKind, FormRewriter, Numbered, Phase, Rewriter, Var, shape,
};

/// The most literals in a row, and the most joins in a union.
const MOST_JOINS: Cutoff<usize> = Cutoff { name: "most joins", usual: 32, low: 3 };

/// Fewer parts of one shape are left as they are.
const FEWEST_ROLLED: Cutoff<usize> = Cutoff { name: "fewest rolled", usual: 8, low: 2 };

/// Conjuncts that together mean the same.
pub(super) fn fewer_conjuncts(
    conjuncts: &[Form<Numbered>],
    plan: &mut QueryPlan,
    passes: &Passes,
) -> Vec<Form<Numbered>> {
    let most = passes.cutoff(MOST_JOINS);
    if conjuncts.len() <= most {
        return conjuncts.to_vec();
    }
    let failures = rolled(conjuncts.iter().map(|conjunct| !conjunct).collect(), plan, passes);
    let (mut given, mut searched): (Vec<_>, Vec<_>) =
        failures.iter().map(|failure| !failure).partition(Form::is_given);
    while searched.len() > most {
        searched = searched.chunks(most).map(|chunk| Form::and(chunk.to_vec())).collect();
    }
    given.extend(searched);
    given
}

/// Blocks that together mean the same.
pub(super) fn fewer_blocks(
    blocks: Vec<Block<Numbered>>,
    plan: &mut QueryPlan,
    passes: &Passes,
) -> Vec<Block<Numbered>> {
    let most = passes.cutoff(MOST_JOINS);
    if blocks.len() <= most {
        return blocks;
    }
    let alternatives = rolled(blocks.iter().map(Block::form).collect(), plan, passes);
    if alternatives.len() <= most {
        return alternatives.iter().flat_map(Form::blocks).collect();
    }
    let piece = |chunk: &[Form<Numbered>]| Block {
        variables: Vec::new(),
        conjuncts: vec![Form::or(chunk.to_vec())],
    };
    alternatives.chunks(alternatives.len().div_ceil(most)).map(piece).collect()
}

/// Formulas with the same disjunction.
fn rolled(
    alternatives: Vec<Form<Numbered>>,
    plan: &mut QueryPlan,
    passes: &Passes,
) -> Vec<Form<Numbered>> {
    let before = alternatives.len();
    let shaped = alternatives.into_iter().enumerate().map(|(at, form)| {
        let (shape, constants) = shape(&form);
        (shape, (at, form, constants))
    });
    let groups = shaped.into_group_map().into_values().sorted_by_key(|group| group[0].0);
    let mut rolled = Vec::new();
    for group in groups {
        let (forms, rows): (Vec<_>, Vec<_>) =
            group.into_iter().map(|(_, form, row)| (form, row)).unzip();
        if forms.len() < passes.cutoff(FEWEST_ROLLED) || !passes.has(Pass::Rolling) {
            rolled.extend(forms);
        } else {
            rolled.push(roll(&forms[0], &rows, plan));
        }
    }
    tracing::debug!(before, after = rolled.len(), "rolled the alike parts of a long formula");
    rolled
}

/// The pattern holds with the constants of some row.
fn roll(pattern: &Form<Numbered>, rows: &[Vec<i64>], plan: &mut QueryPlan) -> Form<Numbered> {
    let span = Span::new(&Source::new("", ""), 0..0);
    let differs = |at: usize| !rows.iter().map(|row| row[at]).all_equal();
    let hole = |at: usize| {
        let variable = Variable::fresh(&format!("c{at}"), Sort::Int, &span);
        differs(at).then(|| Var::new(variable, None, Encoding::Integer))
    };
    let holes: Vec<Option<Var>> = (0..rows[0].len()).map(hole).collect();
    let variables: Vec<Var> = holes.iter().flatten().cloned().collect();
    if variables.is_empty() {
        return pattern.clone();
    }
    let kept = |row: &Vec<i64>| {
        row.iter().zip(&holes).filter(|(_, hole)| hole.is_some()).map(|(code, _)| *code).collect()
    };
    let rows: Vec<Vec<i64>> = rows.iter().map(kept).unique().collect();
    let mut holes = Holes(holes.into_iter());
    let body = holes.form(pattern);
    debug_assert_eq!(holes.0.len(), 0, "`shape` and `map` must meet the same constants");
    let size = rows.len() as f64;
    let rel =
        plan.add(Vec::new(), |_| Operation::Values(rows), &Form::truth(true), &variables, size);
    let listed = Form::given(&rel, Var::exprs(&variables));
    Form::raw(FormKind::Exists(variables, &listed & &body))
}

/// Puts a variable in the place of each constant that has one, in order.
struct Holes(std::vec::IntoIter<Option<Var>>);

impl<P: Phase> FormRewriter<P> for Holes {
    fn form(&mut self, form: &Form<P>) -> Form<P> {
        form.map(self)
    }
}

impl Rewriter for Holes {
    fn expr(&mut self, expr: &Expr) -> Expr {
        match expr {
            Expr::Constant(..) => self.0.next().flatten().map_or_else(|| expr.clone(), Expr::Var),
            _ => expr.map(self),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::operation::StepId;
    use super::super::testing::{chosen, printed};
    use super::*;

    #[test]
    fn many_alike_conjuncts_become_one_over_a_table() {
        let passes = Passes::default();
        let mut plan = QueryPlan::new(&passes, Default::default(), false);
        let atoms = (0..40).map(|vertex| chosen(Expr::constant(vertex))).collect_vec();
        assert_eq!(fewer_conjuncts(&atoms[..32], &mut plan, &passes).len(), 32);
        let rolled = fewer_conjuncts(&atoms, &mut plan, &passes);
        assert_eq!(printed(&rolled), ["~(?c0 in Int: step_0(c0) & ~(c0))"]);
        let ids = (2..42).map(|id| vec![id]).collect();
        assert!(*plan.step(StepId(0)).operation == Operation::Values(ids));
    }
}
