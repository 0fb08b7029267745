//! What queries do with the columns of their tables.
//!
//! `9:00` must be a time in `starts < ends`, and must stay text in `starts LIKE '9%'`. So DuckDB's
//! parse tree of each query is walked first. Values that meet, in a comparison, a `CASE` or a
//! `UNION`, fall into one class, and each class collects what is done with any of its members:
//!
//! ```text
//! FROM talk a, talk b WHERE a.starts < b.ends AND lower(a.room) = 'hall'
//!   {talk.starts, talk.ends}: ordered          {talk.room}: passed to `lower`
//! ```
//!
//! A construct that is not known here only marks its columns as read, and so changes none of them.

mod expression;
mod query;

use std::collections::HashMap;

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use serde_json::Value;

pub(in crate::data) use self::query::find;
use super::family::Family;
use crate::diagnostic::Result;
use crate::logic::Clock;

/// A table's position among the sources' entries, and a column's position in it.
pub(in crate::data) type ColumnId = (usize, usize);

/// Finds a table by its schema and name: its position, and the names of its columns.
type Lookup<'a> = Box<dyn FnMut(Option<&str>, &str) -> Result<Option<Table>> + 'a>;
type Table = (usize, Vec<String>);

/// What is done with some values that meet.
#[derive(Default)]
pub(super) struct Class {
    pub columns: Vec<ColumnId>,
    pub read: bool,
    /// Tested for equality, grouped or counted once each.
    pub equated: bool,
    pub ordered: bool,
    /// A column that is declared to hold text is itself ordered.
    pub text_ordered: bool,
    /// In arithmetic or as a condition, where text would be an error.
    pub computed: bool,
    /// In arithmetic with another column, or in a sum.
    pub added: bool,
    /// It is then not the first of two operands, which alone may be a time of day.
    pub is_addend: bool,
    /// It matters whether they are NULL.
    pub null_tested: bool,
    /// A column that is declared to hold text.
    pub declared_text: Option<String>,
    /// Something else that needs them as text.
    pub as_text: Option<String>,
    /// The families of the typed values among them.
    pub families: Vec<Family>,
    /// The families that they are cast to.
    pub casts: Vec<Family>,
    pub literals: Vec<String>,
    /// The functions that take them, each with the argument's position.
    pub arguments: Vec<(String, usize)>,
    /// The functions that give them.
    pub results: Vec<String>,
}

/// The value of an expression.
#[derive(Clone, Copy)]
pub(in crate::data) struct Term {
    class: usize,
    /// The first column that it is made from.
    pub origin: Option<ColumnId>,
    is_declared_text: bool,
}

/// The columns of a table or a query, each with its name.
pub(in crate::data) type Columns = Vec<(String, Term)>;

/// What some queries do with the data.
pub(in crate::data) struct Uses {
    /// Those that have a column of the data, and that something reads.
    pub(super) classes: Vec<Class>,
    /// Some query has a value of the type `TIME`.
    pub(super) has_times: bool,
}

impl Uses {
    /// Keeps the ordered columns that pass a test, and gives them by their tables.
    pub fn keep_ordered(&mut self, test: impl Fn(ColumnId) -> bool) -> HashMap<usize, Vec<usize>> {
        self.classes.retain(|class| class.ordered);
        self.classes.iter_mut().for_each(|class| class.columns.retain(|&id| test(id)));
        self.classes.iter().flat_map(|class| class.columns.clone()).into_group_map()
    }
}

pub(in crate::data) struct Usage<'a> {
    lookup: Lookup<'a>,
    sets: UnionFind<usize>,
    classes: Vec<Class>,
    given: HashMap<usize, Columns>,
    /// Texts, each with what is made of it. To order the one is to order the other.
    trimmed: Vec<(Term, Term)>,
    /// The tables, views and `WITH` queries that can be named, the nearest last.
    defined: Vec<(String, Columns)>,
}

impl<'a> Usage<'a> {
    pub fn new(lookup: impl FnMut(Option<&str>, &str) -> Result<Option<Table>> + 'a) -> Self {
        let (lookup, sets) = (Box::new(lookup), UnionFind::new(0));
        Self {
            lookup,
            sets,
            classes: Vec::new(),
            given: HashMap::new(),
            trimmed: Vec::new(),
            defined: Vec::new(),
        }
    }

    /// Follows a parsed statement, and gives its columns.
    pub fn statement(&mut self, tree: &Value) -> Result<Columns> {
        self.query(&tree["statements"][0]["node"], None)
    }

    /// Makes a name mean these columns from here on.
    pub fn define(&mut self, name: &str, columns: Columns) {
        self.defined.push((name.to_owned(), columns));
    }

    /// The columns of a table of the data, or of one that was defined.
    pub fn table(&mut self, schema: Option<&str>, name: &str) -> Result<Columns> {
        let mut named = self.defined.iter().rev().filter(|_| schema.is_none());
        if let Some((_, columns)) = named.find(|(own, _)| same_name(own, name)) {
            return Ok(columns.clone());
        }
        let Some((table, names)) = (self.lookup)(schema, name)? else { return Ok(Vec::new()) };
        if !self.given.contains_key(&table) {
            let column = |(at, name)| {
                let term = self.fresh(|class| class.columns.push((table, at)));
                (name, Term { origin: Some((table, at)), ..term })
            };
            let columns = names.into_iter().enumerate().map(column).collect();
            self.given.insert(table, columns);
        }
        Ok(self.given[&table].clone())
    }

    /// A column of `CREATE TABLE`, which has this type. With `data`, that column fills it.
    pub fn declared(&mut self, name: &str, kind: &str, data: Option<Term>) -> Term {
        match (data, kind) {
            (_, "VARCHAR") => {
                let term = data.unwrap_or_else(|| self.fresh(|_| {}));
                self.class(term).declared_text = Some(name.to_owned());
                Term { is_declared_text: true, ..term }
            }
            _ => self.fresh(|class| class.families.extend(Family::of_type(kind))),
        }
    }

    /// Notes that a value is looked at, though perhaps only to be copied.
    pub fn read(&mut self, term: Term) {
        self.class(term).read = true;
    }

    fn order(&mut self, term: Term) {
        let class = self.class(term);
        class.ordered = true;
        class.text_ordered |= term.is_declared_text;
    }

    /// Notes that two values are tested for equality.
    pub fn equate(&mut self, a: Term, b: Term) {
        let both = self.join(a, b);
        let class = self.class(both);
        (class.read, class.equated) = (true, true);
    }

    pub fn finish(mut self) -> Uses {
        while let Some((whole, rest)) = self.trimmed.pop() {
            if self.class(rest).ordered {
                self.order(whole);
            }
        }
        let mut classes = self.classes;
        let has_times =
            classes.iter().any(|class| class.families.contains(&Family::Clock(Clock::Time)));
        classes.retain(|class| class.read && !class.columns.is_empty());
        classes.iter_mut().for_each(|class| class.columns.sort_unstable());
        Uses { classes, has_times }
    }

    fn fresh(&mut self, describe: impl FnOnce(&mut Class)) -> Term {
        let mut class = Class::default();
        describe(&mut class);
        self.classes.push(class);
        Term { class: self.sets.new_set(), origin: None, is_declared_text: false }
    }

    fn class(&mut self, term: Term) -> &mut Class {
        &mut self.classes[self.sets.find_mut(term.class)]
    }

    fn join(&mut self, a: Term, b: Term) -> Term {
        let (one, other) = (std::mem::take(self.class(a)), std::mem::take(self.class(b)));
        self.sets.union(a.class, b.class);
        *self.class(a) = one.with(other);
        Term { origin: a.origin.or(b.origin), ..a }
    }
}

impl Class {
    fn with(mut self, other: Self) -> Self {
        self.columns.extend(other.columns);
        self.read |= other.read;
        self.equated |= other.equated;
        self.ordered |= other.ordered;
        self.text_ordered |= other.text_ordered;
        self.computed |= other.computed;
        self.added |= other.added;
        self.is_addend |= other.is_addend;
        self.null_tested |= other.null_tested;
        self.declared_text = self.declared_text.or(other.declared_text);
        self.as_text = self.as_text.or(other.as_text);
        self.families.extend(other.families);
        self.casts.extend(other.casts);
        self.literals.extend(other.literals);
        self.arguments.extend(other.arguments);
        self.results.extend(other.results);
        self
    }
}

fn same_name(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
