//! Tables as atoms. A given bag is the relation of its used columns, with a truth value beside each
//! that has a NULL. Where rows repeat and that matters, a function says how often.

use std::rc::Rc;

use sqlparser::ast::Query;
use sqlparser::tokenizer::Location;

use super::mentions::{self, Mentions};
use super::scope::{Column, Need, Origin, Rows, Scalar, Scope, Stored};
use super::{TEXT, Translator, build};
use crate::catalogue::{BagId, Field, FieldId, Kind, Method, Projected, Projection, Recipe};
use crate::diagnostic::{Result, Span};
use crate::logic::{Formula, Role, Sort, Symbol, SymbolId, Term, TermKind, Type, Variable};

/// One place that reads a table.
pub(super) struct Scan<'a> {
    pub table: &'a str,
    pub alias: &'a str,
    /// Names for its first columns.
    pub names: &'a [String],
    pub location: Location,
    pub span: Span,
}

impl Scan<'_> {
    fn column(&self, at: usize, own: &str, make: impl FnOnce(&str) -> Scalar) -> Column {
        let name = self.names.get(at).map_or(own, String::as_str);
        let full =
            if self.alias.is_empty() { name.to_owned() } else { format!("{}.{name}", self.alias) };
        Column::new(name, make(&full))
    }
}

impl Translator<'_> {
    pub(super) fn field(&self, (bag, at): FieldId) -> &Field {
        &self.database.bag(bag).fields[at]
    }

    /// The type of the values in a field.
    pub(super) fn sort_of(&mut self, id: FieldId, name: &str, span: &Span) -> Sort {
        let parent = match &self.field(id).kind {
            Kind::Bool => return Sort::Bool,
            Kind::Text | Kind::Other(_) => Sort::Type(TEXT),
            kind => build::widest(kind),
        };
        Sort::Type(*self.types.entry(id).or_insert_with(|| {
            let declared = Type {
                name: name.to_owned(),
                span: span.clone(),
                parent: Some(parent),
                hidden: true,
            };
            let of = self.specification.vocabulary.add_type(declared);
            self.extents.types.push((of, id));
            of
        }))
    }

    /// The cells that hold a field.
    pub(super) fn projected(&self, id: FieldId) -> impl Iterator<Item = Projected> + use<> {
        let flag = self.field(id).has_null.then_some(Projected::NotNull(id.1));
        std::iter::once(Projected::Value(id.1)).chain(flag)
    }

    /// The given symbol for a projection. With a `result`, its last cell is a function's value.
    pub(super) fn given_symbol(
        &mut self,
        name: &str,
        projection: Projection,
        arguments: Vec<Sort>,
        result: Option<Sort>,
        span: &Span,
    ) -> SymbolId {
        *self.projections.entry(projection.clone()).or_insert_with(|| {
            let (name, span, partial) = (name.to_owned(), span.clone(), result.is_some());
            let symbol = Symbol { name, span, arguments, result, partial, role: Role::Hidden };
            let id = self.specification.vocabulary.add_symbol(symbol);
            self.extents.symbols.push((id, projection));
            id
        })
    }

    pub(super) fn scan_given(&mut self, of: BagId, scan: &Scan, need: Need) -> Result<Rows> {
        let fields: Vec<usize> = match &self.needed {
            Some(needed) => {
                needed.get(&(of, scan.location)).into_iter().flatten().copied().collect()
            }
            None => (0..self.database.bag(of).fields.len()).collect(),
        };
        let (mut rows, number) = (Rows::unit(), self.next_scan());
        for &at in &fields {
            let Field { name, kind, has_null, collated, .. } = self.field((of, at)).clone();
            if collated && self.needed.is_some() {
                return Err(super::unsupported(
                    &format!("the collation of `{}.{name}`", scan.table),
                    &scan.span,
                )
                .hint(format!(
                    "select `{name} COLLATE \"binary\"` in a view, and compare with lower()"
                )));
            }
            let sort = self.sort_of((of, at), &format!("{}.{name}", scan.table), &scan.span);
            let mut column = scan
                .column(at, &name, |name| Scalar::variable(name, sort, kind, has_null, &scan.span));
            column.value.origin = Some(Origin { field: (of, at), scan: number, searched: false });
            column.field = Some(((of, at), scan.location));
            rows.variables.extend(column.value.variables().cloned());
            rows.columns.push(column);
        }
        let cells = fields.iter().flat_map(|&at| self.projected((of, at))).collect();
        let mut projection = Projection { of, cells, filter: None };
        let sorts: Vec<Sort> = rows.variables.iter().map(|variable| variable.sort).collect();
        let terms: Vec<Term> = rows.variables.iter().map(Variable::term).collect();
        let symbol =
            self.given_symbol(scan.table, projection.clone(), sorts.clone(), None, &scan.span);
        rows.condition = Formula::Atom(symbol, terms.clone());
        if need == Need::Bag && self.needed.is_some() && self.database.repeats(of, &fields)? {
            projection.cells.push(Projected::Count);
            let name = format!("{}_count", scan.table);
            let count = self.given_symbol(&name, projection, sorts, Some(Sort::Int), &scan.span);
            let (kind, span) = (TermKind::Apply(count, terms), scan.span.clone());
            rows.weight = Some(Term { kind, sort: Sort::Int, span });
        }
        Ok(rows)
    }

    pub(super) fn scan_stored(&mut self, table: &Stored, scan: &Scan) -> Rows {
        let sorts = self.specification.vocabulary[table.symbol].arguments.clone();
        let mut rows = Rows::unit();
        for (at, own) in table.columns.iter().enumerate() {
            let (sort, kind) = (sorts[rows.variables.len()], own.kind.clone());
            let mut column = scan.column(at, &own.name, |name| {
                Scalar::variable(name, sort, kind, own.nullable, &scan.span)
            });
            column.value.origin =
                own.domain.map(|field| Origin { field, scan: self.next_scan(), searched: true });
            rows.variables.extend(column.value.variables().cloned());
            rows.columns.push(column);
        }
        rows.condition =
            Formula::Atom(table.symbol, rows.variables.iter().map(Variable::term).collect());
        rows
    }

    /// The result of a query that reads only given tables, and no column of a query around it.
    pub(super) fn given_query(
        &mut self,
        query: &Query,
        scope: &Rc<Scope>,
    ) -> Result<Option<BagId>> {
        let mentions = Mentions::of(query);
        let Some(tables) = self.given_tables(&mentions, scope)? else { return Ok(None) };
        let visible = |name| {
            scope
                .levels()
                .any(|level| level.matching(name).next().is_some() || !level.aliases.is_empty())
        };
        let correlated = mentions.columns.iter().any(|(name, _)| visible(name));
        let recipe = Recipe { tables, method: Method::Query(mentions::text(query)) };
        if correlated && self.database.check(&recipe).is_err() {
            return Ok(None);
        }
        self.database.compute(recipe).map(Some).map_err(|error| error.or_at(&scope.span(query), ""))
    }
}
