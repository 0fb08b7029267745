//! The data, the steps' answers and the solution. Each is kept as codes, under a view that shows
//! the user's values in the order of their types.

use std::collections::HashSet;

use duckdb::{appender_params_from_iter, params};

use super::Kept;
use crate::catalogue::{EncodedInstance, Encoding, Knowledge, Relation, TableName};
use crate::diagnostic::Result;
use crate::ground::Store;
use crate::logic::{Clock, Role, Vocabulary};
use crate::model::FALSE;
use crate::solution::names::{Names, column_names};
use crate::solution::{Dag, Solution};
use crate::sql::keep::{self, KeptColumn, View};

impl Kept<'_> {
    pub fn add_data(&mut self, vocabulary: &Vocabulary, instance: &EncodedInstance) -> Result<()> {
        let mut names = Names::default();
        for id in vocabulary.type_ids().filter(|&id| !vocabulary[id].hidden) {
            let (name, codes) =
                (names.fresh(&vocabulary[id].name), TableName::new("element", id.0));
            self.add_relation(
                "element",
                &name,
                &codes,
                std::slice::from_ref(&name),
                &instance.types[id.0],
            )?;
        }
        let mut names = Names::default();
        for id in vocabulary.symbol_ids().filter(|&id| vocabulary[id].role != Role::Hidden) {
            if let Knowledge::Given(relation) = &instance.symbols[id.0] {
                let (name, codes) =
                    (names.fresh(&vocabulary[id].name), TableName::new("given", id.0));
                self.add_relation("given", &name, &codes, &column_names(vocabulary, id), relation)?;
            }
        }
        Ok(())
    }

    pub fn add_steps(&mut self, store: &Store, dag: &Dag) -> Result<()> {
        let mut counts = Vec::new();
        for (position, step) in store.steps.iter().enumerate() {
            self.workspace.control().working_on(&store.origins[step.origin.0].span);
            let codes = answer_table(position);
            let query = match step.sum.map(|sum| (&store.layers[sum.0], dag.first_id(sum))) {
                Some((layer, first)) => keep::sums(&layer.table, layer.keys, first),
                None => step.answer.query.clone(),
            };
            counts.push(self.workspace.write(&keep::copy_answer(&query, &codes, FALSE))?);
            let mut names = Names::default();
            let formula = names.fresh("formula");
            let variables = step.answer.variables.iter().enumerate();
            let columns = variables.map(|(key, (variable, encoding))| KeptColumn {
                source: format!("k{key}"),
                name: names.fresh(&variable.name),
                encoding: encoding.clone(),
            });
            let last =
                KeptColumn { source: formula.clone(), name: formula, encoding: Encoding::Integer };
            let columns = columns.chain([last]).collect();
            self.add_view(View {
                schema: "main",
                name: &codes.to_string(),
                codes: &codes,
                columns,
            })?;
        }
        self.list_steps(store, &counts)
    }

    fn list_steps(&self, store: &Store, counts: &[u64]) -> Result<()> {
        let constraints: HashSet<usize> = store.constraints.iter().map(|each| each.step).collect();
        let mut rows = self.appender("main", "step")?;
        for (position, (step, count)) in store.steps.iter().zip(counts).enumerate() {
            let span = &store.origins[step.origin.0].span;
            let kind = match step.sum {
                Some(_) => "sum",
                None if step.is_number => "number",
                None if constraints.contains(&position) => "constraint",
                None => "subformula",
            };
            rows.add(params![
                position as i64 + 1,
                span.file(),
                span.line() as i64,
                span.text(),
                step.formula,
                kind,
                step.guards.iter().map(Vec::len).max().unwrap_or(0) as i64,
                step.sql,
                count,
                step.seconds,
                answer_table(position).to_string(),
            ])?;
        }
        rows.finish()
    }

    pub(super) fn add_solution(&mut self, solution: &Solution) -> Result<()> {
        let mut names = Names::default();
        for table in solution.tables() {
            let codes = TableName::new("solution", table.heading.symbol.0);
            self.workspace.execute(&keep::create_codes(&codes, table.columns().len()))?;
            let mut rows = self.appender("encoded", &codes.to_string())?;
            for row in table.stored() {
                rows.add(appender_params_from_iter(row))?;
            }
            rows.finish()?;
            let encodings: Vec<_> =
                table.heading.codebooks.iter().map(|book| book.encoding()).collect();
            let (name, columns) =
                (&names.fresh(table.name()), arguments(table.columns(), &encodings));
            self.add_view(View { schema: "solution", name, codes: &codes, columns })?;
        }
        Ok(())
    }

    fn add_relation(
        &mut self,
        schema: &'static str,
        name: &str,
        codes: &TableName,
        columns: &[String],
        relation: &Relation,
    ) -> Result<()> {
        self.workspace.execute(&keep::copy_table(&relation.table, codes))?;
        let columns = arguments(columns, relation.columns.iter().map(|column| &column.encoding));
        self.add_view(View { schema, name, codes, columns })
    }

    fn add_view(&mut self, mut view: View) -> Result<()> {
        // DuckDB's `TIME` ends at midnight, so a column with a later one is shown as intervals.
        for at in 0..view.columns.len() {
            if let Encoding::Clock { clock: Clock::Time, scale } = view.columns[at].encoding {
                let query = view.count_outside_day(&view.columns[at], scale);
                let count = self.inside.query_row(&query, [], |row| row.get::<_, i64>(0));
                if count.map_err(|error| self.failure(&error))? > 0 {
                    view.columns[at].encoding = Encoding::Clock { clock: Clock::Duration, scale };
                }
            }
        }
        for column in &view.columns {
            if let Encoding::Text { dictionary } = &column.encoding
                && self.dictionaries.insert(dictionary.clone())
            {
                self.workspace.execute(&keep::copy_table(dictionary, dictionary))?;
            }
        }
        self.inside.execute_batch(&view.create()).map_err(|error| self.failure(&error))
    }
}

fn answer_table(step: usize) -> TableName {
    TableName::new("answer", step + 1)
}

fn arguments<'a>(
    names: &[String],
    encodings: impl IntoIterator<Item = &'a Encoding>,
) -> Vec<KeptColumn> {
    let column = |(position, (name, encoding)): (usize, (&String, &Encoding))| KeptColumn {
        source: format!("a{position}"),
        name: name.clone(),
        encoding: encoding.clone(),
    };
    names.iter().zip(encodings).enumerate().map(column).collect()
}
