//! Inputs for the tests beside each step, none of which runs DuckDB.

use itertools::Itertools;
use sqlparser::ast::Expr;
use sqlparser::dialect::DuckDbDialect;
use sqlparser::parser::Parser;

use super::bags::{BagColumn, RowBag, SqlValue};
use crate::catalogue::{Bag, BagId, Database, Field, Kind, Method, Outlined, Recipe};
use crate::diagnostic::{Error, ErrorCode, Result, Source, Span};
use crate::logic::{Formula, Role, Sort, Symbol, SymbolId, Vocabulary};
use crate::passes::Passes;
use crate::syntax::texts::Texts;

pub(super) fn expression(text: &str) -> Expr {
    Parser::new(&DuckDbDialect).try_with_sql(text).unwrap().parse_expr().unwrap()
}

pub(super) fn nowhere() -> Span {
    Span::new(&Source::new("test", ""), 0..0)
}

/// An integer in new variables.
pub(super) fn column(name: &str, nullable: bool) -> SqlValue {
    SqlValue::variable(name, Sort::Int, Kind::Integer, nullable, &nowhere())
}

const PREDICATES: [&str; 2] = ["a", "b"];

/// The rows of the table `a` or `b`. Its one column has its name.
pub(super) fn table(name: &str) -> RowBag {
    let (value, symbol) = (column(name, false), PREDICATES.iter().position(|own| *own == name));
    RowBag {
        variables: value.variables().cloned().collect(),
        condition: Formula::Atom(SymbolId(symbol.unwrap()), vec![value.term.clone()]),
        weight: None,
        columns: vec![BagColumn::new(name, value)],
    }
}

fn predicates() -> Vocabulary {
    let symbol = |name: &str| Symbol {
        name: name.into(),
        span: nowhere(),
        arguments: vec![Sort::Int],
        result: None,
        partial: false,
        role: Role::Find,
    };
    Vocabulary { symbols: PREDICATES.map(symbol).into(), ..Vocabulary::default() }
}

/// Writes the flag that `x` is not NULL as `has_x`, whether as a variable or as a condition.
fn short(text: &str) -> String {
    let words = text.replace("_IS_NOT_NULL = true", "_IS_NOT_NULL");
    let words = words.split_inclusive([' ', '(', ')', ',', ':', '?']).map(|word| {
        word.split_once("_IS_NOT_NULL").map_or(word.into(), |(x, end)| format!("has_{x}{end}"))
    });
    words.collect()
}

/// A formula over the tables `a` and `b`.
pub(super) fn shown(formula: &Formula) -> String {
    short(&formula.print(&predicates()))
}

/// Its term, and where it is not NULL.
pub(super) fn shown_value(value: &SqlValue) -> String {
    format!("{} where {}", short(&value.term.print(&predicates())), shown(&value.present))
}

/// The sentences of an assertion over the given table `item (id, price)`, whose price may be NULL,
/// and the searched table `pick (n)`. The types of their variables are left out.
pub(super) fn assertion(condition: &str) -> Vec<String> {
    assertion_where_lookups_give(ErrorCode::Query, condition).unwrap()
}

pub(super) fn assertion_where_lookups_give(
    code: ErrorCode,
    condition: &str,
) -> Result<Vec<String>> {
    let pick = "CREATE TABLE pick (n INTEGER REFERENCES item (id))";
    translated(code, &format!("{pick}; CREATE ASSERTION a CHECK ({condition})"))
}

/// The same for any statements over `item`.
pub(super) fn sentences(statements: &str) -> Vec<String> {
    translated(ErrorCode::Query, statements).unwrap()
}

fn translated(refusal: ErrorCode, statements: &str) -> Result<Vec<String>> {
    let item = bag([("id", false), ("price", true)]);
    let mut database = ItemsAlone { bags: vec![item], recipes: Vec::new(), refusal };
    let texts = Texts::new(Source::new("test.sql", statements));
    let (specification, _) = super::read(&texts, &[], &Passes::default(), &mut database)?;
    let types = specification.vocabulary.types.iter().map(|own| format!(" in '{}'", own.name));
    let types = types.chain([" in Bool".into(), " in Int".into()]).collect_vec();
    let untyped = |text: String| types.iter().fold(short(&text), |text, own| text.replace(own, ""));
    let printed =
        specification.sentences.iter().map(|s| s.formula.print(&specification.vocabulary));
    Ok(printed.map(untyped).collect())
}

/// Columns of integers, and whether each has a NULL.
fn bag<'a>(columns: impl IntoIterator<Item = (&'a str, bool)>) -> Bag {
    let field = |(name, has_null): (&str, bool)| Field {
        name: name.into(),
        native: "INTEGER".into(),
        kind: Kind::Integer,
        has_null,
        collated: false,
        respelt: false,
    };
    Bag { fields: columns.into_iter().map(field).collect(), key: Vec::new() }
}

/// A database that knows the columns of `item`, whose `id` is unique. It refuses to run any SQL.
struct ItemsAlone {
    bags: Vec<Bag>,
    /// How each bag but the first was made.
    recipes: Vec<Recipe>,
    refusal: ErrorCode,
}

impl Database for ItemsAlone {
    fn prepare(&mut self, _: &[Outlined]) -> Result<()> {
        Ok(())
    }

    fn table_names(&self) -> Vec<String> {
        vec!["item".into()]
    }

    fn table(&mut self, name: &str) -> Result<Option<BagId>> {
        Ok((name == "item").then_some(BagId(0)))
    }

    fn reads(&mut self, _: &str) -> Result<Vec<String>> {
        Err(Error::new(self.refusal, "no SQL is parsed"))
    }

    fn check(&mut self, _: &Recipe) -> Result<()> {
        Ok(())
    }

    fn compute(&mut self, recipe: Recipe) -> Result<BagId> {
        if let Some(known) = self.recipes.iter().position(|known| *known == recipe) {
            return Ok(BagId(known + 1));
        }
        self.bags.push(match &recipe.method {
            Method::Typed { columns, .. } => bag(columns.iter().map(|(name, _)| (&**name, false))),
            Method::Within(..) => bag([("v", false)]),
            Method::Union { null, .. } => bag([("v", *null)]),
            _ => return Err(Error::new(self.refusal, "no SQL is run")),
        });
        self.recipes.push(recipe);
        Ok(BagId(self.recipes.len()))
    }

    fn number(&mut self, _: BagId) -> Result<i64> {
        Err(Error::new(self.refusal, "no SQL is run"))
    }

    fn bag(&self, id: BagId) -> &Bag {
        &self.bags[id.0]
    }

    fn set_key(&mut self, id: BagId, key: Vec<usize>) {
        self.bags[id.0].key = key;
    }

    fn repeats(&mut self, _: BagId, fields: &[usize]) -> Result<bool> {
        Ok(!fields.contains(&0))
    }
}
