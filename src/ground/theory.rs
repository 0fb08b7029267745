//! Gathers all that a solution must obey, as blocks that must not hold: the sentences, the partial
//! data, and that each function is one.

use std::rc::Rc;

use itertools::Itertools;

use super::Grounder;
use crate::catalogue::{Knowledge, Relation};
use crate::diagnostic::Result;
use crate::logic::{self, Formula, Sort, SymbolId};
use crate::model::{Origin, OriginId};
use crate::passes::Pass;
use crate::rewrite::form::{Block, Expr, Form, Phase, Rel, Var, WeightedSet};
use crate::rewrite::lower::{Polarity, rescale};
use crate::rewrite::split::split;
use crate::rewrite::{functions, pairs, ranges};
use crate::sql;

impl Grounder<'_> {
    /// Makes the tables that the instance lacks: successors, and decimals with more places.
    pub(super) fn read_instance(&mut self) -> Result<()> {
        let (specification, instance) = (self.specification, self.signature.instance);
        let origin = |sentence: &logic::Sentence| Origin {
            span: sentence.span.clone(),
            name: sentence.name.clone(),
        };
        self.executor.store.origins = specification.sentences.iter().map(origin).collect();
        let ordered = specification.parts().filter_map(|part| match part {
            logic::Part::Formula(Formula::Successor(id, ..)) => Some(*id),
            _ => None,
        });
        for id in ordered.unique() {
            let domain = self.signature.domain(Sort::Type(id));
            let Some(elements) = domain.as_ref().and_then(|domain| domain.table.as_ref()) else {
                continue;
            };
            let table = self.executor.table("successor");
            let rows = self.executor.workspace.fill(&table, &sql::symbol::successors(elements))?;
            let rel = Rel {
                name: "SUCC".to_owned(),
                ..Rel::unnamed(table, rows as f64, vec![domain; 2])
            };
            self.signature.successors.insert(id, Rc::new(rel));
        }
        for (symbol, knowledge) in specification.vocabulary.symbol_ids().zip(&instance.symbols) {
            let Knowledge::Given(relation) = knowledge else { continue };
            let columns = self.signature.variables(symbol);
            if columns
                .iter()
                .zip(&relation.columns)
                .any(|(own, loaded)| own.encoding.scale() != loaded.encoding.scale())
            {
                let table = self.set(&self.listed(symbol, relation, &columns), &columns)?;
                self.give(symbol, &table)?;
            }
        }
        Ok(())
    }

    /// A loaded table has this tuple. A rule may have given a column more places than it came with.
    fn listed<P: Phase>(&self, symbol: SymbolId, relation: &Relation, columns: &[Var]) -> Form<P> {
        let loaded = self.signature.variables(symbol);
        let values = loaded.iter().zip(&relation.columns).map(|(variable, column)| {
            rescale(variable.expr(), column.encoding.scale(), variable.encoding.scale())
        });
        let same = Form::equal_all(columns, &values.collect_vec());
        let row = Form::given(&Rc::new(self.signature.rel(symbol, relation)), Var::exprs(&loaded));
        Form::exists(loaded, &row & &same)
    }

    pub(super) fn read_theory(&mut self) {
        let (specification, instance) = (self.specification, self.signature.instance);
        for (id, sentence) in specification.sentences.iter().enumerate() {
            let holds = self.lowering().formula(&sentence.formula, Polarity::Positive);
            self.forbid(OriginId(id), &!&holds);
        }
        for (symbol, knowledge) in specification.vocabulary.symbol_ids().zip(&instance.symbols) {
            let columns = self.signature.variables(symbol);
            let graph = self.signature.graph(symbol, Var::exprs(&columns));
            let mut violations = Vec::new();
            if let Knowledge::Partial { holds, fails } = knowledge {
                let lacks = &self.listed(symbol, holds, &columns) & &!&graph;
                let has = fails.iter().map(|fails| &self.listed(symbol, fails, &columns) & &graph);
                violations
                    .extend(has.chain([lacks]).map(|wrong| Form::exists(columns.clone(), wrong)));
            }
            if !graph.is_given() && specification.vocabulary[symbol].result.is_some() {
                violations.push(functions::violation(&self.signature, symbol, &columns, graph));
            }
            for violation in violations {
                let origin = self.origin_of(&specification.vocabulary[symbol].span);
                self.forbid(origin, &violation);
            }
        }
        let limits = ranges::limits(
            &specification.sentences,
            &self.signature,
            &self.meanings,
            &self.options.passes,
        );
        self.hints.extend(limits.iter().flat_map(|limit| split(limit, &self.options.passes)));
    }

    /// Each objective as a sum to make small. It must have a value.
    pub(super) fn read_objectives(&mut self) -> Vec<(OriginId, Vec<WeightedSet>)> {
        let specification = self.specification;
        let each = |objective: &logic::Objective| {
            let origin = self.origin_of(&objective.term.span);
            let mut lowering = self.lowering();
            if self.options.passes.has(Pass::Inlining) {
                let equated = |sentence| functions::equated(sentence, &self.signature);
                lowering.inlined =
                    specification.sentences.iter().flat_map(|s| equated(&s.formula)).collect();
            }
            let (offset, mut parts, has_value) = lowering.sum(&objective.term);
            self.forbid(origin, &!&has_value);
            parts.push(WeightedSet::count(Vec::new(), Form::truth(true)).times(&offset));
            let sign = Expr::constant(if objective.maximize { -1 } else { 1 });
            (origin, parts.iter().map(|part| part.times(&sign)).collect())
        };
        specification.objectives.iter().map(each).collect()
    }

    pub(super) fn forbid(&mut self, origin: OriginId, violation: &Form) {
        let passes = &self.options.passes;
        let smaller = |block: Block| {
            (passes.has(Pass::AtMostOne).then(|| pairs::at_most_one(&block, passes)).flatten())
                .or_else(|| passes.has(Pass::Symmetry).then(|| pairs::one_order(&block)).flatten())
                .unwrap_or(block)
        };
        self.constraints
            .extend(split(violation, passes).into_iter().map(|block| (origin, smaller(block))));
    }
}
