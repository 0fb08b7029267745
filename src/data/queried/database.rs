//! The sources, as the SQL front end asks about them while it translates.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::encode::encode_bags;
use super::kinds::{StoredBag, kind, measured};
use super::outline::type_tables;
use super::summary::summarise;
use crate::catalogue::{
    Bag, BagId, ColumnSchema, Database, Extents, Kind, Method, Outlined, Recipe,
};
use crate::data::context::Context;
use crate::data::encode::LoadedData;
use crate::data::sources::{EVERY_BINDING, Offer, Offered, Shelf, Sources, tables_read_by};
use crate::data::tables::Tables;
use crate::diagnostic::{Cause, Error, Result, Warning};
use crate::engine::Workspace;
use crate::logic::TypedSpecification;
use crate::sql::cells::UNTYPED;
use crate::sql::{bags, sources};

/// The most combinations of values that an expression is worked out for.
const MOST_COMBINATIONS: f64 = 5e7;

pub(crate) struct Queried<'a> {
    sources: &'a Sources,
    cx: Context<'a>,
    offer: Offer,
    bags: Vec<StoredBag>,
    /// The tables that were read, by their position among the sources' entries.
    tables: BTreeMap<usize, BagId>,
    computed: HashMap<Recipe, Result<BagId>>,
    distinct: HashMap<(BagId, Vec<usize>), u64>,
}

impl<'a> Queried<'a> {
    pub fn new(
        sources: &'a Sources,
        workspace: &'a Workspace,
        warnings: &'a mut Vec<Warning>,
    ) -> Self {
        Self {
            sources,
            cx: sources.context(workspace, warnings),
            offer: Offer::new(),
            bags: Vec::new(),
            tables: BTreeMap::new(),
            computed: HashMap::new(),
            distinct: HashMap::new(),
        }
    }

    /// Encodes what the translation has come to need.
    pub fn load(
        mut self,
        specification: &TypedSpecification,
        extents: &Extents,
    ) -> Result<LoadedData> {
        let read = self.tables.iter().map(|(&entry, id)| (entry, &self.bags[id.0])).collect();
        let summary = summarise(specification, self.sources, &read, &mut self.cx)?;
        extents.warnings.iter().for_each(|warning| self.cx.warn(warning.clone()));
        let instance = encode_bags(specification, extents, &self.bags, self.tables())?;
        Ok(LoadedData {
            instance,
            summary,
            provenance: vec![None; specification.vocabulary.types.len()],
        })
    }

    fn store(&mut self, from: String, columns: &[ColumnSchema], key: Vec<usize>) -> Result<BagId> {
        self.bags.push(measured(from, columns, key, self.tables())?);
        Ok(BagId(self.bags.len() - 1))
    }

    fn workspace(&self) -> &'a Workspace {
        self.cx.workspace()
    }

    fn describe(&self, from: &str) -> Result<Vec<ColumnSchema>> {
        let rows = self.workspace().texts(&sources::describe(from))?;
        Ok(rows.iter().map(|row| ColumnSchema::new(&row[0], &row[1])).collect())
    }

    /// A recipe as a subquery, once it is known to read nothing but its bags.
    fn inspected(&mut self, recipe: &Recipe) -> Result<String> {
        let fields = |id: BagId| &self.bags[id.0].bag.fields[..];
        let bare = bags::recipe(recipe, &|id| (bags::STAND_IN, fields(id)));
        let query = bags::recipe(recipe, &|id| (&self.bags[id.0].from, fields(id)));
        match self.reads(&bags::all_of(&bare))?.first() {
            Some(name) => Err(Error::query(format!("no table is named `{name}`"))),
            None => Ok(query),
        }
    }

    fn run(&mut self, recipe: &Recipe) -> Result<BagId> {
        let query = self.inspected(recipe)?;
        let columns = self.describe(&query)?;
        if let Method::Tabulate { parameters, .. } = &recipe.method
            && parameters.len() > 1
        {
            let mut combinations = 1.0;
            for (id, named) in parameters {
                combinations *=
                    self.count_distinct(*id, &named.iter().map(|p| p.1).collect_vec())? as f64;
            }
            if combinations > MOST_COMBINATIONS {
                return Err(Error::too_large(format!(
                    "this would be worked out for {combinations:e} combinations of values"
                ))
                .hint("join the given tables in a view, and work it out there"));
            }
        }
        let table = self.cx.tables.temporary("given");
        let rows = bags::all_of(&bags::positional(&query, columns.iter().map(|_| true)));
        if let Err(error) = self.workspace().fill(&table, &rows) {
            self.cx.tables.keep(&table);
            return Err(error);
        }
        let typed = columns.iter().map(|column| kind(&column.native, 0) != Kind::Null);
        self.store(bags::positional(&table.to_string(), typed), &columns, Vec::new())
    }

    fn count_distinct(&mut self, id: BagId, fields: &[usize]) -> Result<u64> {
        let key = (id, fields.to_vec());
        if !self.distinct.contains_key(&key) {
            let count =
                self.cx.tables.number(&bags::count_distinct(&self.bags[id.0].from, fields))?;
            self.distinct.insert(key.clone(), count as u64);
        }
        Ok(self.distinct[&key])
    }

    fn tables(&self) -> Tables<'a> {
        self.cx.tables
    }
}

impl Database for Queried<'_> {
    fn prepare(&mut self, outline: &[Outlined]) -> Result<()> {
        self.offer = type_tables(outline, self.sources, &mut self.cx)?;
        Ok(())
    }

    fn table_names(&self) -> Vec<String> {
        self.sources.entries().iter().map(|entry| entry.name.clone()).collect()
    }

    fn table(&mut self, name: &str) -> Result<Option<BagId>> {
        let Some(entry) = self.sources.inventory.find(name)? else { return Ok(None) };
        if !self.tables.contains_key(&entry) {
            if !self.offer.contains_key(&entry) {
                let all = |shelf: Shelf| shelf.all_of(name, &mut self.cx);
                self.offer.extend(self.sources.with_shelf(EVERY_BINDING, all)?);
            }
            let schema = self
                .sources
                .inventory
                .declared_schema(&self.sources.entries()[entry], &mut self.cx)?;
            let key = schema.map(|schema| schema.key).unwrap_or_default();
            let Offered { sql: table, staged, .. } = self.offer[&entry].clone();
            // A text file with no rows says nothing of its columns' types.
            let typed = !(staged.is_laid_out() && staged.length == 0);
            let mut columns = self.describe(&table)?;
            columns.iter_mut().filter(|_| !typed).for_each(|column| column.native = UNTYPED.into());
            let from = bags::positional(&table, columns.iter().map(|_| typed));
            let id = self.store(from, &columns, key)?;
            tracing::debug!(name, table = staged.origin, "matched by name");
            self.tables.insert(entry, id);
        }
        Ok(Some(self.tables[&entry]))
    }

    fn reads(&mut self, query: &str) -> Result<Vec<String>> {
        tables_read_by(query, self.tables())
    }

    fn check(&mut self, recipe: &Recipe) -> Result<()> {
        let query = self.inspected(recipe)?;
        self.describe(&query).map(drop).map_err(|error| ungrouped(error.without_excerpt(), &query))
    }

    fn compute(&mut self, recipe: Recipe) -> Result<BagId> {
        if let Some(known) = self.computed.get(&recipe) {
            return known.clone();
        }
        let outcome = self.run(&recipe).map_err(Error::without_excerpt);
        self.computed.insert(recipe, outcome.clone());
        outcome
    }

    fn number(&mut self, id: BagId) -> Result<i64> {
        self.cx.tables.number(&bags::all_of(&self.bags[id.0].from))
    }

    fn bag(&self, id: BagId) -> &Bag {
        &self.bags[id.0].bag
    }

    fn set_key(&mut self, id: BagId, key: Vec<usize>) {
        self.bags[id.0].bag.key = key;
    }

    fn repeats(&mut self, id: BagId, fields: &[usize]) -> Result<bool> {
        Ok(self.count_distinct(id, fields)? < self.bags[id.0].rows)
    }
}

/// In a subquery's `HAVING`, DuckDB reports a column that is not grouped as a missing table.
fn ungrouped(error: Error, query: &str) -> Error {
    if !error.is_caused_by(&Cause::UnknownTable) || !query.contains(" HAVING ") {
        return error;
    }
    error.hint("a column in `HAVING` must be listed in `GROUP BY`, or stand in an aggregate")
}
