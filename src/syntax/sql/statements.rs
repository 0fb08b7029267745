//! The statements of a specification, then its objectives. Tables and views are read in the order
//! written, and each is visible from there on. Constraints and assertions see them all.

use std::rc::Rc;

use itertools::Itertools;
use sqlparser::ast::{BinaryOperator, ColumnDef, Expr, Ident, Query};

use super::build::{self, not};
use super::condition::operands;
use super::constraints::{Constraint, Requirement, constraints};
use super::mentions::{self, Mentions};
use super::parse::{Script, Statement, StatementKind};
use super::portable::Portable;
use super::scope::{Need, Scalar, Scope, Stored, StoredColumn, Table};
use super::{Translator, operators, renew, same_name};
use crate::catalogue::{BagId, Kind, Method, Recipe};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{self, Formula, Layout, Objective, Role, Symbol, SymbolId};
use crate::syntax::limits;

/// The tables and views so far, and for DuckDB's own checks a bag with the columns of each.
#[derive(Default)]
struct Schema {
    tables: Vec<(String, Table)>,
    shapes: Vec<(String, BagId)>,
}

impl Schema {
    fn scope(&self, place: &Span) -> Rc<Scope> {
        Rc::new(Scope { tables: self.tables.clone(), ..Scope::new(place) })
    }
}

impl Translator<'_> {
    pub(super) fn script(&mut self, script: &Script, find: &[String]) -> Result<()> {
        let mut schema = Schema::default();
        for statement in &script.statements {
            self.create(statement, find, &mut schema)
                .map_err(|error| error.or_at(&statement.span, ""))?;
        }
        for Statement { name, kind, span } in &script.statements {
            let scope = schema.scope(span);
            match kind {
                StatementKind::Table(columns, of_table) => {
                    for constraint in constraints(columns, of_table, &scope)? {
                        if !self.is_implied(name, &constraint, &scope)? {
                            self.constrain(name, &constraint, &scope)?;
                        }
                    }
                }
                StatementKind::Assertion(condition) => {
                    self.assert(name, condition, &schema, &scope)?
                }
                _ => {}
            }
        }
        for (expr, span, maximize) in &script.objectives {
            self.objective(expr, *maximize, &schema, &schema.scope(span))?;
        }
        script
            .query
            .iter()
            .try_for_each(|(query, span)| self.answer(query, &schema, &schema.scope(span)))
    }

    fn create(
        &mut self,
        statement: &Statement,
        find: &[String],
        schema: &mut Schema,
    ) -> Result<()> {
        let (name, scope) = (&statement.name.value, schema.scope(&statement.span));
        let table = match &statement.kind {
            StatementKind::Assertion(_) => return Ok(()),
            _ if scope.table(name).is_some() => {
                return Err(Error::specification(format!("`{name}` is created twice"))
                    .at(&scope.at(statement.name.span), ""));
            }
            StatementKind::Table(columns, of_table) => {
                let sought = find.iter().any(|sought| same_name(sought, name));
                let data = if sought { None } else { self.database.table(name)? };
                self.table(
                    &statement.name,
                    columns,
                    &constraints(columns, of_table, &scope)?,
                    data,
                    &scope,
                )?
            }
            StatementKind::View(names, query) => self.view(query, names.clone(), &scope)?,
            StatementKind::ForeignView(names, text, error) => {
                let bag = self.foreign_view(text, &scope).map_err(|_| error.clone())?;
                Table::Given(self.renamed_bag(bag.ok_or_else(|| error.clone())?, names.clone())?)
            }
        };
        let shape = match &table {
            Table::Given(bag) => Some(*bag),
            Table::Stored(stored) => stored.empty,
            Table::Query(query, names, _) => {
                let recipe = self.checked(
                    &**query,
                    Method::Query(mentions::text(&**query)),
                    schema,
                    &scope,
                )?;
                let bag = self.database.compute(recipe)?;
                Some(self.renamed_bag(bag, names.clone())?)
            }
        };
        schema.shapes.extend(shape.map(|bag| (name.clone(), bag)));
        schema.tables.push((name.clone(), table));
        Ok(())
    }

    fn foreign_view(&mut self, text: &Span, scope: &Scope) -> Result<Option<BagId>> {
        let mut mentions = Mentions::default();
        mentions.tables = self.database.reads(text.text())?.into_iter().map(Ident::new).collect();
        let method = Method::Query(text.text().to_owned());
        let tables = self.given_tables(&mentions, scope)?;
        tables.map(|tables| self.database.compute(Recipe { tables, method })).transpose()
    }

    /// A recipe that reads each searched table as empty, once DuckDB has found no fault in it.
    fn checked(
        &mut self,
        part: &impl sqlparser::ast::Visit,
        method: Method,
        schema: &Schema,
        scope: &Scope,
    ) -> Result<Recipe> {
        let tables =
            schema.shapes.iter().map(|(name, bag)| (name.clone(), Table::Given(*bag))).collect();
        let shapes = Scope { tables, ..Scope::new(&scope.place) };
        let tables = self.given_tables(&Mentions::of(part), &shapes)?.unwrap_or_default();
        let recipe = Recipe { tables, method };
        if self.needed.is_none() {
            self.database.check(&recipe).map_err(|error| error.or_at(&scope.place, ""))?;
        }
        Ok(recipe)
    }

    fn check_expression(&mut self, expr: &Expr, schema: &Schema, scope: &Scope) -> Result<()> {
        let method = Method::Tabulate {
            expression: mentions::text(expr),
            cast: None,
            parameters: Vec::new(),
        };
        self.checked(expr, method, schema, scope).map(drop)
    }

    fn table(
        &mut self,
        name: &Ident,
        columns: &[ColumnDef],
        constraints: &[Constraint],
        data: Option<BagId>,
        scope: &Rc<Scope>,
    ) -> Result<Table> {
        if let Some(twin) =
            columns.iter().duplicates_by(|column| column.name.value.to_lowercase()).next()
        {
            return Err(Error::specification(format!(
                "two columns are named `{}`",
                twin.name.value
            ))
            .at(&scope.at(twin.name.span), ""));
        }
        data.map_or(Ok(()), |data| self.check_columns(name, columns, data, scope))?;
        let mut layout = layout(columns, constraints);
        let mut typed = layout.columns.clone();
        // The data have each declared type already, unless it is a `FLOAT` that is too narrow.
        for field in data.iter().flat_map(|&data| &self.database.bag(data).fields) {
            let own = typed.iter_mut().find(|(name, _)| same_name(name, &field.name));
            if let Some((_, kind)) =
                own.filter(|(_, kind)| is_float(kind) && field.native == "DOUBLE")
            {
                kind.clone_from(&field.native);
            }
        }
        let method = Method::Typed { of: data, columns: typed };
        let typed = self.database.compute(Recipe { tables: Vec::new(), method })?;
        if data.is_some() {
            self.database.set_key(typed, layout.key);
            return Ok(Table::Given(typed));
        }
        if columns.len() > limits::ARITY {
            return Err(limits::too_many_arguments(&name.value, &scope.at(name.span)));
        }
        let kinds = self.database.bag(typed).fields.iter().map(|f| f.kind.clone()).collect_vec();
        layout.checks.extend(constraints.iter().filter_map(|constraint| match constraint.kind {
            Requirement::Check(condition) => Portable(columns, &kinds).condition(condition),
            _ => None,
        }));
        let symbol = SymbolId(self.specification.vocabulary.symbols.len());
        let mut stored =
            Stored { symbol, columns: Vec::new(), key: layout.key.clone(), empty: Some(typed) };
        let unfinished =
            Table::Stored(Rc::new(Stored { columns: Vec::new(), key: Vec::new(), ..stored }));
        let scope = Rc::new(Scope {
            tables: vec![(name.value.clone(), unfinished)],
            ..Scope::inside(scope)
        });
        let mut arguments = Vec::new();
        for (at, column) in columns.iter().enumerate() {
            let kind = self.field((typed, at)).kind.clone();
            let domain = self.domain(column, &kind, constraints, &scope)?;
            let own = column.name.value.clone();
            arguments.push(self.sort_of(
                domain,
                &format!("{}.{own}", name.value),
                &scope.at(column.name.span),
            ));
            stored.columns.push(StoredColumn {
                name: own,
                kind: self.field(domain).kind.clone(),
                domain: Some(domain),
                nullable: false,
            });
        }
        let (name, span) = (name.value.clone(), scope.at(name.span));
        let vocabulary = &mut self.specification.vocabulary;
        vocabulary.add_symbol(Symbol {
            name,
            span,
            arguments,
            result: None,
            partial: false,
            role: Role::Find,
        });
        vocabulary.layouts.insert(symbol, layout);
        Ok(Table::Stored(Rc::new(stored)))
    }

    /// The data for a declared table must have its columns.
    fn check_columns(
        &self,
        table: &Ident,
        columns: &[ColumnDef],
        data: BagId,
        scope: &Scope,
    ) -> Result<()> {
        let found = || self.database.bag(data).fields.iter().map(|field| &field.name);
        let mut names = columns.iter().map(|column| &column.name);
        let Some(missing) = names.find(|name| !found().any(|own| same_name(own, &name.value)))
        else {
            return Ok(());
        };
        let table = &table.value;
        Err(Error::specification(format!(
            "the data have a table `{table}`, but it has no column `{}`",
            missing.value
        ))
        .at(&scope.at(missing.span), "")
        .hint(format!("its columns are {}", found().join(", ")))
        .hint(format!("to search for `{table}` instead, say --find {table}")))
    }

    /// Whether a searched table meets a constraint by the values of its columns alone.
    fn is_implied(&mut self, name: &Ident, constraint: &Constraint, scope: &Scope) -> Result<bool> {
        let (Some(Table::Stored(table)), Requirement::References(columns, key)) =
            (scope.table(&name.value), &constraint.kind)
        else {
            return Ok(false);
        };
        let (_, Table::Given(bag), referred) =
            self.referenced(key, columns.len(), &constraint.span, scope)?
        else {
            return Ok(false);
        };
        let ([column], [referred]) = (&columns[..], &referred[..]) else { return Ok(false) };
        let own = table.columns.iter().position(|own| same_name(&own.name, &column.value));
        let at =
            self.database.bag(bag).fields.iter().position(|f| same_name(&f.name, &referred.value));
        let Some((own, at)) = own.zip(at) else { return Ok(false) };
        // A truth value ranges over both, whatever its column's values are.
        if table.columns[own].kind == Kind::Bool {
            return Ok(false);
        }
        let native = self.specification.vocabulary.layouts[&table.symbol].columns[own].1.clone();
        let values = self
            .database
            .compute(Recipe { tables: Vec::new(), method: Method::Within((bag, at), native) });
        Ok(values.ok().map(|values| (values, 0)) == table.columns[own].domain)
    }

    /// Each conjunct is a sentence, so that a failure shows the rows of its own subquery.
    fn assert(
        &mut self,
        name: &Ident,
        condition: &Expr,
        schema: &Schema,
        scope: &Rc<Scope>,
    ) -> Result<()> {
        for conjunct in operands(condition, &BinaryOperator::And) {
            let fails = match conjunct {
                Expr::Exists { subquery, negated: true } => {
                    let shown = if self.given_query(subquery, scope)?.is_some() {
                        Need::Set
                    } else {
                        Need::Existence
                    };
                    self.query(subquery, shown, scope)?.any(Formula::Truth(true))
                }
                other => self.condition(other, false, scope)?,
            };
            // Names are best reported by the translation, and all else by DuckDB.
            self.check_expression(conjunct, schema, scope)?;
            self.state(not(fails), &scope.place, Some(&name.value))?;
        }
        Ok(())
    }

    fn objective(
        &mut self,
        expr: &Expr,
        maximize: bool,
        schema: &Schema,
        scope: &Rc<Scope>,
    ) -> Result<()> {
        let value = self.scalar(expr, scope)?;
        self.check_expression(expr, schema, scope)?;
        let zero = Scalar::new(build::integer(0), Formula::Truth(true), Kind::Integer);
        let mut term =
            operators::coalesce(value, zero).map(|value| value.term).ok_or_else(|| {
                Error::specification("an objective must be an exact number").at(&scope.place, "")
            })?;
        term.span = scope.place.clone();
        renew::term(&mut term, &scope.place)?;
        self.specification.objectives.push(Objective { term, maximize });
        self.state(Formula::Truth(true), &scope.place, None)
    }

    /// The rows that a query may have, each with the condition under which it does.
    fn answer(&mut self, query: &Query, schema: &Schema, scope: &Rc<Scope>) -> Result<()> {
        let mut rows = self.query(query, Need::Set, scope)?;
        self.checked(query, Method::Query(mentions::text(query)), schema, scope)?;
        let mut variables = Vec::new();
        for column in rows.columns.clone() {
            let holder = self.holder(&column.name, &[&column.value], scope)?;
            rows.restrict(holder.holds(&column.value));
            variables.extend(holder.variables().cloned());
        }
        let fails = build::or(self.take_failures(0));
        let mut formula = rows.any(not(fails));
        renew::formula(&mut formula, &variables, &scope.place)?;
        self.specification.query =
            Some(logic::Query { variables, formula, span: scope.place.clone() });
        Ok(())
    }
}

fn is_float(kind: &str) -> bool {
    kind == "REAL" || kind.starts_with("FLOAT")
}

fn layout(columns: &[ColumnDef], constraints: &[Constraint]) -> Layout {
    let typed =
        columns.iter().map(|column| (column.name.value.clone(), column.data_type.to_string()));
    let mut layout = Layout { columns: typed.collect(), ..Layout::default() };
    let position =
        |name: &Ident| columns.iter().position(|column| same_name(&column.name.value, &name.value));
    for constraint in constraints {
        match &constraint.kind {
            Requirement::Key { columns, primary: true } => {
                layout.key = columns.iter().filter_map(position).collect()
            }
            Requirement::Key { columns, .. } => {
                layout.unique.push(columns.iter().filter_map(position).collect())
            }
            Requirement::NotNull(columns) => {
                layout.not_null.extend(columns.iter().filter_map(position))
            }
            _ => {}
        }
    }
    layout
}
