//! A long flat formula would be a statement with thousands of columns or unions. Parts that differ
//! only in their constants are rolled into one part over a table of those constants, and what is
//! left is cut into pieces. So the time stays linear in the length.

use itertools::Itertools;

use super::{Operation, Planner};
use crate::catalogue::Encoding;
use crate::diagnostic::{Source, Span};
use crate::logic::{Sort, Variable};
use crate::rewrite::form::{
    Block, Expr, Form, FormKind, FormRewriter, Numbered, Phase, Rewriter, Var, shape,
};

/// The most literals in a row, and the most joins in a union.
pub(super) const MOST_JOINS: usize = 32;

/// Fewer parts of one shape are left as they are.
const FEWEST_ROLLED: usize = 8;

impl Planner {
    /// Conjuncts that together mean the same.
    pub(super) fn fewer_conjuncts(&mut self, conjuncts: &[Form<Numbered>]) -> Vec<Form<Numbered>> {
        if conjuncts.len() <= MOST_JOINS {
            return conjuncts.to_vec();
        }
        let failures = self.rolled(conjuncts.iter().map(|conjunct| !conjunct).collect());
        let (mut given, mut searched): (Vec<Form<Numbered>>, Vec<Form<Numbered>>) =
            failures.iter().map(|failure| !failure).partition(Form::is_given);
        while searched.len() > MOST_JOINS {
            searched = searched.chunks(MOST_JOINS).map(|chunk| Form::and(chunk.to_vec())).collect();
        }
        given.extend(searched);
        given
    }

    /// Blocks that together mean the same.
    pub(super) fn fewer_blocks(&mut self, blocks: &[Block<Numbered>]) -> Vec<Block<Numbered>> {
        let alternatives = self.rolled(blocks.iter().map(Block::form).collect());
        if alternatives.len() <= MOST_JOINS {
            return alternatives.iter().flat_map(Form::blocks).collect();
        }
        let piece = |chunk: &[Form<Numbered>]| Block {
            variables: Vec::new(),
            conjuncts: vec![Form::or(chunk.to_vec())],
        };
        alternatives.chunks(alternatives.len().div_ceil(MOST_JOINS)).map(piece).collect()
    }

    /// Formulas with the same disjunction.
    fn rolled(&mut self, alternatives: Vec<Form<Numbered>>) -> Vec<Form<Numbered>> {
        let shaped = alternatives.into_iter().enumerate().map(|(at, form)| {
            let (shape, constants) = shape(&form);
            (shape, (at, form, constants))
        });
        let groups = shaped.into_group_map().into_values().sorted_by_key(|group| group[0].0);
        let mut rolled = Vec::new();
        for group in groups {
            if group.len() < FEWEST_ROLLED {
                rolled.extend(group.into_iter().map(|(_, form, _)| form));
            } else {
                let pattern = group[0].1.clone();
                rolled.push(
                    self.roll(&pattern, &group.into_iter().map(|member| member.2).collect_vec()),
                );
            }
        }
        rolled
    }

    /// The pattern holds with the constants of some row.
    fn roll(&mut self, pattern: &Form<Numbered>, rows: &[Vec<i64>]) -> Form<Numbered> {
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
            row.iter()
                .zip(&holes)
                .filter(|(_, hole)| hole.is_some())
                .map(|(code, _)| *code)
                .collect()
        };
        let rows: Vec<Vec<i64>> = rows.iter().map(kept).unique().collect();
        let body = Holes(holes.into_iter()).form(pattern);
        let size = rows.len() as f64;
        let rel = self.add(
            Vec::new(),
            |_| Operation::Values(rows),
            &Form::truth(true),
            &variables,
            0,
            size,
        );
        let listed = Form::given(&rel, Var::exprs(&variables));
        Form::raw(FormKind::Exists(variables, &listed & &body))
    }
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
