//! Finds what a query reads, and refuses one that could do anything else.
//!
//! A query that DuckDB will run is judged by DuckDB's own parse tree, so the two cannot disagree
//! about what it says. Only the constructs that are listed here pass.

use std::fmt;
use std::ops::ControlFlow;

use serde_json::Value;
use sqlparser::ast::{Query, Statement, TableFactor, Visit, Visitor};
use sqlparser::dialect::Dialect;
use sqlparser::parser::Parser;

use crate::data::tables::Tables;
use crate::data::words::same_but_case;
use crate::diagnostic::{Error, Result};
use crate::sql::sources::parse_trees;

const QUERIES: [&str; 4] = ["SELECT_NODE", "SET_OPERATION_NODE", "RECURSIVE_CTE_NODE", "CTE_NODE"];
/// The table functions that make rows from their arguments alone.
const GENERATORS: [&str; 5] = ["range", "generate_series", "unnest", "json_each", "json_tree"];
/// The scalar functions that reach beyond their arguments.
const OUTSIDE: [&str; 6] =
    ["json_serialize_plan", "getenv", "current_setting", "nextval", "setval", "write_log"];

/// A table, as a query names it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Reference {
    pub schema: Option<String>,
    pub name: String,
}

#[derive(Default)]
pub(super) struct Reads {
    pub tables: Vec<Reference>,
    /// The names that its `WITH` clauses define.
    pub own: Vec<String>,
}

/// What a query reads, if it is one query in a database's dialect.
pub(super) fn in_dialect(query: &str, dialect: &dyn Dialect) -> Option<Reads> {
    let statements = Parser::parse_sql(dialect, query).ok()?;
    let [Statement::Query(query)] = &statements[..] else { return None };
    let mut reads = Reads::default();
    query.visit(&mut reads).is_continue().then_some(reads)
}

impl Visitor for Reads {
    type Break = ();

    fn pre_visit_statement(&mut self, _: &Statement) -> ControlFlow<()> {
        ControlFlow::Break(())
    }

    fn pre_visit_query(&mut self, query: &Query) -> ControlFlow<()> {
        let defined = query.with.iter().flat_map(|with| &with.cte_tables);
        self.own.extend(defined.map(|table| table.alias.name.value.clone()));
        ControlFlow::Continue(())
    }

    fn pre_visit_table_factor(&mut self, factor: &TableFactor) -> ControlFlow<()> {
        if let TableFactor::Table { name, args: None, .. } = factor {
            let mut parts =
                name.0.iter().rev().filter_map(|part| Some(part.as_ident()?.value.clone()));
            let (name, schema) = (parts.next().unwrap_or_default(), parts.next());
            self.tables.push(Reference { schema, name });
        }
        ControlFlow::Continue(())
    }
}

/// DuckDB's parse tree of each query, unless it is too deep. One that does not parse has no statements.
pub(super) fn trees(queries: &[impl AsRef<str>], tables: Tables) -> Result<Vec<Option<Value>>> {
    if queries.is_empty() {
        return Ok(Vec::new());
    }
    let texts = tables.workspace.texts(&parse_trees(queries.iter().map(AsRef::as_ref)))?.concat();
    Ok(texts.iter().map(|text| text.parse().ok()).collect())
}

pub(super) fn too_deep(origin: &str) -> Error {
    Error::query(format!("{origin} is nested too deeply")).hint("split it into several views")
}

pub(super) fn in_duckdb(origin: &str, query: &str, tables: Tables) -> Result<Reads> {
    let tree = trees(&[query], tables)?.pop().flatten().ok_or_else(|| too_deep(origin))?;
    let mut reads = Reads::default();
    let inspected = match (tree["error_message"].as_str(), tree["statements"].as_array()) {
        (Some(reason), _) if tree["error_type"] == "parser" => {
            return Err(Error::query(format!("{origin}: {reason}")));
        }
        (None, Some(statements)) if statements.len() == 1 => inspect(&statements[0], &mut reads),
        _ => Err("is not one SELECT".to_owned()),
    };
    match inspected {
        Ok(()) => Ok(reads),
        Err(problem) => Err(Error::query(format!("{origin} {problem}"))
            .hint("a binding or an assertion can only read, and only the DATA sources")),
    }
}

/// DuckDB's parse tree of each query.
pub(in crate::data) fn parse_queries(queries: &[String], tables: Tables) -> Result<Vec<Value>> {
    let trees = trees(queries, tables)?.into_iter();
    trees.map(|tree| tree.ok_or_else(|| too_deep("a query"))).collect()
}

/// The tables that a query reads and does not define. It fails if the query does anything else.
pub(in crate::data) fn tables_read_by(query: &str, tables: Tables) -> Result<Vec<String>> {
    let reads = in_duckdb("this query", query, tables)?;
    let names = reads.tables.iter().map(ToString::to_string);
    Ok(names.filter(|name| !reads.own.iter().any(|own| same_but_case(own, name))).collect())
}

fn inspect(tree: &Value, reads: &mut Reads) -> Result<(), String> {
    let node = match tree {
        Value::Object(node) => node,
        Value::Array(items) => return items.iter().try_for_each(|item| inspect(item, reads)),
        _ => return Ok(()),
    };
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let function = |node: &Value| text(&node["function_name"]).to_lowercase();
    match text(&tree["type"]).as_str() {
        kind if kind.ends_with("_NODE") && !QUERIES.contains(&kind) || kind == "SHOW_REF" => {
            return Err("is not one SELECT".to_owned());
        }
        "TABLE_FUNCTION" if !GENERATORS.contains(&function(&tree["function"]).as_str()) => {
            return Err(format!("calls `{}`", function(&tree["function"])));
        }
        "BASE_TABLE" => {
            let path = tree["qualified_name"]["path"].as_array().map_or(&[][..], Vec::as_slice);
            let (name, schema) = path.split_last().ok_or("names no table")?;
            let schema = schema.iter().map(text).reduce(|outer, inner| format!("{outer}.{inner}"));
            reads.tables.push(Reference { schema, name: text(name) });
        }
        _ if OUTSIDE.contains(&function(tree).as_str()) => {
            return Err(format!("calls `{}`", function(tree)));
        }
        _ => {}
    }
    // Outside its scope, a name that looks like a file would be read as that file.
    let defined =
        tree["cte_map"]["map"].as_array().into_iter().flatten().map(|cte| text(&cte["key"]));
    reads.own.extend(defined.filter(|name| !name.contains(['.', '/', '\\', ':'])));
    node.values().try_for_each(|child| inspect(child, reads))
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.schema.iter().try_for_each(|schema| write!(f, "{schema}."))?;
        f.write_str(&self.name)
    }
}
