//! The classes of values that meet, and the state of the walk that finds them.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use serde_json::Value;

use crate::data::reading::Family;
use crate::diagnostic::Result;
use crate::logic::Clock;

/// A table's position among the sources' entries, and a column's position in it.
pub(in crate::data) type ColumnId = (usize, usize);

/// Finds a table by its schema and name: its position, and the names of its columns.
type TableLookup<'a> = Box<dyn FnMut(Option<&str>, &str) -> Result<Option<FoundTable>> + 'a>;
type FoundTable = (usize, Vec<String>);

/// What is done with some values that meet.
#[derive(Default)]
pub(in crate::data) struct Class {
    pub columns: Vec<ColumnId>,
    pub read: bool,
    /// Named in an expression, or part of a result. A `*` by itself only reads them.
    pub needed: bool,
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
pub(in crate::data) struct Operand {
    pub(super) class: usize,
    /// The first column that it is made from.
    pub origin: Option<ColumnId>,
    pub(super) is_declared_text: bool,
}

/// The columns of a table or a query, each with its name.
pub(in crate::data) type Columns = Vec<(String, Operand)>;

/// What some queries do with the data.
pub(in crate::data) struct Uses {
    /// Those that have a column of the data, and that something reads.
    pub classes: Vec<Class>,
    /// Some query has a value of the type `TIME`.
    pub has_times: bool,
    /// The columns whose values can change a result. With `None`, any column may.
    needed: Option<HashSet<ColumnId>>,
}

impl Uses {
    /// Whether the values of a column can change what the queries give.
    pub fn needs(&self, column: ColumnId) -> bool {
        self.needed.as_ref().is_none_or(|needed| needed.contains(&column))
    }

    /// Keeps the ordered columns that pass a test, and gives them by their tables.
    pub fn keep_ordered(&mut self, test: impl Fn(ColumnId) -> bool) -> HashMap<usize, Vec<usize>> {
        self.classes.retain(|class| class.ordered);
        self.classes.iter_mut().for_each(|class| class.columns.retain(|&id| test(id)));
        self.classes.iter().flat_map(|class| class.columns.clone()).into_group_map()
    }
}

pub(in crate::data) struct UsageWalk<'a> {
    lookup: TableLookup<'a>,
    pub(super) sets: UnionFind<usize>,
    classes: Vec<Class>,
    given: HashMap<usize, Columns>,
    /// A query did not parse, or takes a whole row or a column by its number. That is not followed.
    pub(super) takes_unnamed: bool,
    /// How often each name, in lower case, stands in a reference that led to no column: a field
    /// such as `address.town`, or one in a clause that the walk does not know.
    unfollowed: HashMap<String, i64>,
    /// Texts, each with what is made of it. To order the one is to order the other.
    pub(super) trimmed: Vec<(Operand, Operand)>,
    /// The tables, views and `WITH` queries that can be named, the nearest last.
    pub(super) defined: Vec<(String, Columns)>,
}

impl<'a> UsageWalk<'a> {
    pub fn new(lookup: impl FnMut(Option<&str>, &str) -> Result<Option<FoundTable>> + 'a) -> Self {
        let (lookup, sets) = (Box::new(lookup), UnionFind::new(0));
        Self {
            lookup,
            sets,
            classes: Vec::new(),
            given: HashMap::new(),
            takes_unnamed: false,
            unfollowed: HashMap::new(),
            trimmed: Vec::new(),
            defined: Vec::new(),
        }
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
                (name, Operand { origin: Some((table, at)), ..term })
            };
            let columns = names.into_iter().enumerate().map(column).collect();
            self.given.insert(table, columns);
        }
        Ok(self.given[&table].clone())
    }

    /// A column of `CREATE TABLE`, which has this type. With `data`, that column fills it.
    pub fn declared(&mut self, name: &str, kind: &str, data: Option<Operand>) -> Operand {
        match (data, kind) {
            (_, "VARCHAR") => {
                let term = data.unwrap_or_else(|| self.fresh(|_| {}));
                self.class(term).declared_text = Some(name.to_owned());
                Operand { is_declared_text: true, ..term }
            }
            _ => self.fresh(|class| class.families.extend(Family::of_type(kind))),
        }
    }

    /// Notes that a value is looked at, though perhaps only to be copied.
    pub fn read(&mut self, term: Operand) {
        self.class(term).read = true;
    }

    /// Notes that a value is read, and can change a result.
    pub fn need(&mut self, term: Operand) {
        let class = self.class(term);
        (class.read, class.needed) = (true, true);
    }

    pub(super) fn count_names(&mut self, path: &[Value], change: i64) {
        for name in path.iter().filter_map(Value::as_str) {
            *self.unfollowed.entry(name.to_lowercase()).or_default() += change;
        }
    }

    pub(super) fn order(&mut self, term: Operand) {
        let class = self.class(term);
        class.ordered = true;
        class.text_ordered |= term.is_declared_text;
    }

    /// Notes that two values are tested for equality.
    pub fn equate(&mut self, a: Operand, b: Operand) {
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
        let needed = classes.iter().filter(|class| class.needed || class.equated || class.ordered);
        let is_unfollowed = |name: &str| self.unfollowed.get(&name.to_lowercase()) > Some(&0);
        let unfollowed = self.given.values().flatten().filter(|(name, _)| is_unfollowed(name));
        let unfollowed = unfollowed.filter_map(|(_, term)| term.origin);
        let needed = needed.flat_map(|class| class.columns.clone()).chain(unfollowed);
        let needed = (!self.takes_unnamed).then(|| needed.collect());
        classes.retain(|class| class.read && !class.columns.is_empty());
        classes.iter_mut().for_each(|class| class.columns.sort_unstable());
        Uses { classes, has_times, needed }
    }

    pub(super) fn fresh(&mut self, describe: impl FnOnce(&mut Class)) -> Operand {
        let mut class = Class::default();
        describe(&mut class);
        self.classes.push(class);
        Operand { class: self.sets.new_set(), origin: None, is_declared_text: false }
    }

    pub(super) fn class(&mut self, term: Operand) -> &mut Class {
        &mut self.classes[self.sets.find_mut(term.class)]
    }

    pub(super) fn join(&mut self, a: Operand, b: Operand) -> Operand {
        let (one, other) = (std::mem::take(self.class(a)), std::mem::take(self.class(b)));
        self.sets.union(a.class, b.class);
        *self.class(a) = one.with(other);
        Operand { origin: a.origin.or(b.origin), ..a }
    }
}

impl Class {
    fn with(mut self, other: Self) -> Self {
        self.columns.extend(other.columns);
        self.read |= other.read;
        self.needed |= other.needed;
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

pub(super) fn same_name(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b)
}
