//! What a SQL specification asks of the data.
//!
//! Its front end leaves all that reads only given tables to DuckDB, and is told what kind of rows
//! came of it. Its hidden types and symbols are then columns and projections of such rows.

use crate::diagnostic::Error;
use crate::logic::{SymbolId, TypeId};

/// Joins a schema and a table into one name. With a dot, DuckDB could take that for a file's.
pub(crate) const WITHIN: &str = "·";

/// A bag of rows, NULLs included: a table of the data, or the result of a recipe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct BagId(pub usize);

/// One column of a bag, by its position.
pub(crate) type FieldId = (BagId, usize);

#[derive(Clone, Debug, Default)]
pub(crate) struct Bag {
    pub fields: Vec<Field>,
    /// The positions of its primary key.
    pub key: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: String,
    /// Its type in DuckDB.
    pub native: String,
    pub kind: Kind,
    /// Some row has NULL here.
    pub has_null: bool,
    /// Its text is compared without regard to letter case or accents.
    pub collated: bool,
    /// It holds one value in two spellings that have two codes, as `1 day` and `24:00:00` do.
    pub respelt: bool,
}

/// What the logic can do with a column's values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Bool,
    Integer,
    Decimal,
    Date,
    Text,
    /// Any other DuckDB type. Its values are known by their text, and coded in their own order.
    Other(String),
    /// The type of `NULL` itself.
    Null,
}

/// How DuckDB makes a bag. Each `String` is SQL that the user wrote.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Recipe {
    /// The bags that it reads, by the names that it uses for them.
    pub tables: Vec<(String, BagId)>,
    pub method: Method,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Method {
    Query(String),
    /// An item of `FROM`.
    Item(String),
    /// A bag with these names for its first columns.
    Renamed(BagId, Vec<String>),
    /// The parameters and then the value of an expression, for all values of the parameters.
    Tabulate {
        expression: String,
        cast: Option<String>,
        parameters: Vec<Parameters>,
    },
    /// As `Tabulate`, but the value is NULL where the expression fails, and a last column says so.
    Attempt {
        expression: String,
        parameters: Vec<Parameters>,
    },
    /// Each value of a field, and then the one spelling that stands for all that equal it.
    Representatives(FieldId),
    /// The columns that have these names, with these types. With no bag there are no rows.
    Typed {
        of: Option<BagId>,
        columns: Vec<(String, String)>,
    },
    /// The values of these fields, once in each spelling. With `null`, NULL is among them.
    Union {
        fields: Vec<FieldId>,
        null: bool,
    },
    /// The values of a field that a type holds exactly, once each.
    Within(FieldId, String),
    /// The values of these expressions.
    List(Vec<String>),
    /// The values of a range.
    Range(WrittenRange),
    /// How many values a range has, up to 10^18. It is NULL if an end is.
    Length(WrittenRange),
}

/// The whole numbers or the days between two expressions, each with whether it is included.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WrittenRange {
    pub ends: [(String, bool); 2],
    pub dates: bool,
}

/// Parameters that take their values from one row of a bag: the name and the field of each.
pub(crate) type Parameters = (BagId, Vec<(String, usize)>);

/// Where the hidden types and the given symbols of a SQL specification get their data.
#[derive(Debug, Default)]
pub(crate) struct Extents {
    /// Each holds the values of a field, as [`Projected::Value`] gives them.
    /// The one type that is not listed holds all text.
    pub types: Vec<(TypeId, FieldId)>,
    pub symbols: Vec<(SymbolId, Projection)>,
    /// What the front end has to say, now that it knows the types of the data.
    pub warnings: Vec<Error>,
}

/// Distinct rows, made from those of a bag.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Projection {
    pub of: BagId,
    pub cells: Vec<Projected>,
    pub filter: Option<(usize, Test)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Projected {
    /// A NULL becomes 0, false, 1970-01-01 or the empty text.
    Value(usize),
    NotNull(usize),
    /// How many rows agree on the other cells.
    Count,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    NotNull,
    Is(bool),
}

impl Kind {
    pub fn is_number(&self) -> bool {
        matches!(self, Kind::Integer | Kind::Decimal)
    }

    pub fn is_enum(&self) -> bool {
        matches!(self, Kind::Other(native) if native.starts_with("ENUM(") && native.ends_with(')'))
    }

    /// Whether equal values may have different codes, since they are spelt differently.
    pub fn may_be_respelt(&self) -> bool {
        let Kind::Other(native) = self else { return false };
        let stamp = native.starts_with("TIMESTAMP") && !native.ends_with(']');
        !(stamp || self.is_enum() || ["TIME", "TIME_NS", "UUID"].contains(&native.as_str()))
    }
}
