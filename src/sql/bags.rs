//! Statements for a SQL specification: they run its given parts, and encode what comes of them.
//!
//! A bag is read as a subquery whose columns are `a0`, `a1`, ..., whatever the user calls them.

use itertools::Itertools;

use super::{identifier, sources, text};
use crate::catalogue::{
    BagId, ColumnSchema, Encoding, Field, Kind, Method, Parameters, Projected, Projection, Recipe,
    Table, Test,
};

/// The rows of a recipe. `bag` says where each bag is, and what its fields are.
pub(crate) fn recipe<'a>(recipe: &Recipe, bag: &dyn Fn(BagId) -> (&'a str, &'a [Field])) -> String {
    let named = |id: BagId| {
        let (from, fields) = bag(id);
        let names =
            fields.iter().enumerate().map(|(i, f)| format!("a{i} AS {}", identifier(&f.name)));
        format!("(SELECT {} FROM {from})", names.format(", "))
    };
    let field = |&(id, at): &(BagId, usize)| format!("SELECT a{at} AS v FROM {}", bag(id).0);
    let body = match &recipe.method {
        Method::Query(query) => query.clone(),
        Method::Item(item) => all_of(item),
        Method::Renamed(id, names) => {
            format!(
                "SELECT * FROM {} t({})",
                named(*id),
                names.iter().map(|name| identifier(name)).format(", ")
            )
        }
        Method::Tabulate { expression, cast, parameters } => {
            tabulation(expression, cast.as_deref(), parameters, |id| bag(id).0)
        }
        Method::Typed { of, columns } => {
            let typed = columns.iter().map(|(name, kind)| {
                let name = identifier(name);
                format!("CAST({} AS {kind}) AS {name}", if of.is_some() { &name } else { "NULL" })
            });
            let rest = of.map_or("WHERE false".to_owned(), |id| format!("FROM {}", named(id)));
            format!("SELECT {} {rest}", typed.format(", "))
        }
        Method::Union(fields) => {
            format!("SELECT DISTINCT v FROM ({})", fields.iter().map(field).format(" UNION ALL "))
        }
        Method::Within(of, kind) => {
            format!(
                "SELECT DISTINCT CAST(v AS {kind}) FROM ({}) WHERE CAST(v AS {kind}) = v",
                field(of)
            )
        }
        Method::List(values) => format!("VALUES ({})", values.join("), (")),
        Method::Range { ends, dates } => range(ends, *dates),
    };
    let tables = (recipe.tables.iter())
        .map(|(name, id)| format!("{} AS NOT MATERIALIZED {}", identifier(name), named(*id)))
        .join(", ");
    let body = sources::subquery(&body);
    if tables.is_empty() { body } else { format!("(WITH {tables} SELECT * FROM {body})") }
}

/// The `WHERE` changes no row. It makes DuckDB refuse an aggregate, a window or an `unnest`.
fn tabulation<'a>(
    expression: &str,
    cast: Option<&str>,
    parameters: &[Parameters],
    from: impl Fn(BagId) -> &'a str,
) -> String {
    let value = match cast {
        Some(kind) => format!("CAST(({expression}) AS {kind})"),
        None => format!("({expression})"),
    };
    let names = parameters.iter().flat_map(|(_, named)| named).map(|(name, _)| identifier(name));
    let domains = parameters.iter().map(|(id, named)| {
        let columns = named.iter().map(|(name, at)| format!("a{at} AS {}", identifier(name)));
        format!("(SELECT DISTINCT {} FROM {})", columns.format(", "), from(*id))
    });
    let domains = if parameters.is_empty() {
        String::new()
    } else {
        format!("FROM {}", domains.format(", "))
    };
    let columns = names.chain([format!("{value} AS \"#value\"")]).join(", ");
    format!("SELECT {columns} {domains} WHERE true OR {value} IS NULL")
}

/// An end that is NULL bounds nothing, so it gives the value NULL. A longer range is an error.
fn range([(low, from), (high, to)]: &[(String, bool); 2], dates: bool) -> String {
    const LONGEST: u64 = 10_000_000;
    let number = |end: &str| match dates {
        true => format!("(CAST(({end}) AS DATE) - DATE '1970-01-01')"),
        false => format!("({end})"),
    };
    let low = format!(
        "{}({})::BIGINT + {}",
        if *from { "ceil" } else { "floor" },
        number(low),
        u8::from(!from)
    );
    let high = format!(
        "{}({})::BIGINT - {}",
        if *to { "floor" } else { "ceil" },
        number(high),
        u8::from(!to)
    );
    let value = if dates { "DATE '1970-01-01' + n::INTEGER" } else { "n" };
    format!(
        "SELECT {value} FROM (SELECT unnest(CASE \
           WHEN high - low >= {LONGEST} THEN error('this range has more than {LONGEST} values') \
           ELSE coalesce(generate_series(low, high), [NULL]) END) AS n \
         FROM (SELECT {low} AS low, {high} AS high))"
    )
}

/// Stands for a bag while a query is inspected, so that only the user's own tables show.
pub(crate) const STAND_IN: &str = "(SELECT 1)";

pub(crate) fn all_of(from: &str) -> String {
    sources::select(from, None)
}

/// A table's columns as a bag. A column that is not typed holds only NULL, and fits any type.
pub(crate) fn positional(from: &str, typed: impl Iterator<Item = bool>) -> String {
    let column =
        |(i, typed)| if typed { format!("#{} AS a{i}", i + 1) } else { format!("NULL AS a{i}") };
    format!("(SELECT {} FROM {from})", typed.enumerate().map(column).format(", "))
}

/// Whether a DuckDB type holds numbers that need not be whole.
pub(crate) fn is_fractional(native: &str) -> bool {
    matches!(native, "FLOAT" | "DOUBLE") || native.starts_with("DECIMAL") && native.ends_with(')')
}

/// The number of rows. Then for each column: how many are not NULL, whether it has a collation,
/// the most digits after the point, and the most before it. An exponent, `inf` and `nan` count as
/// too many. No type shows a collation, but a `CASE` takes on that of any branch.
pub(crate) fn measure(from: &str, columns: &[ColumnSchema]) -> String {
    let each = columns.iter().enumerate().map(|(i, column)| {
        let collated = match column.native.as_str() {
            "VARCHAR" => format!("CASE WHEN false THEN any_value(a{i}) ELSE 'a' END IN ('A', 'á')"),
            _ => "false".to_owned(),
        };
        if !is_fractional(&column.native) {
            return format!("count(a{i}), ({collated})::BIGINT, 0::BIGINT, 0::BIGINT");
        }
        let spelt = format!("a{i}::VARCHAR");
        format!(
            "count(a{i}), 0::BIGINT, \
             coalesce(max(length(rtrim(split_part({spelt}, '.', 2), '0'))), 0), \
             coalesce(max(CASE WHEN regexp_matches({spelt}, '[en]') THEN 99 \
               ELSE length(ltrim(split_part({spelt}, '.', 1), '-0')) END), 0)::BIGINT"
        )
    });
    format!("SELECT count(*), {} FROM {from}", each.format(", "))
}

/// How many different values some fields take together.
pub(crate) fn count_distinct(from: &str, fields: &[usize]) -> String {
    let columns = fields.iter().map(|at| format!("a{at}")).join(", ");
    let columns = if fields.is_empty() { "1" } else { &columns };
    format!("SELECT count(*) FROM (SELECT DISTINCT {columns} FROM {from})")
}

/// Each of these texts and of the texts in these fields, numbered in order.
pub(crate) fn dictionary(fields: &[(&str, usize)], texts: &[String]) -> String {
    let stored =
        fields.iter().map(|(from, at)| format!("SELECT a{at}::VARCHAR AS value FROM {from}"));
    let listed =
        format!("SELECT unnest([{}]) AS value", texts.iter().map(|t| text(t)).format(", "));
    format!(
        "SELECT row_number() OVER (ORDER BY value COLLATE \"binary\") - 1 AS code, value \
         FROM (SELECT DISTINCT value FROM ({}) WHERE value IS NOT NULL)",
        stored.chain([listed]).format(" UNION ALL ")
    )
}

/// The code and the text of each of these texts.
pub(crate) fn codes_of(dictionary: &Table, texts: &[String]) -> String {
    let texts = texts.iter().map(|value| text(value)).format(", ");
    format!("SELECT code::VARCHAR, value FROM {dictionary} WHERE value IN ({texts})")
}

/// A projection as codes. The empty text comes first in a dictionary, so 0 stands in for any NULL.
pub(crate) fn projection(
    from: &str,
    fields: &[Field],
    projection: &Projection,
    encodings: &[Encoding],
) -> String {
    let mut joins = String::new();
    let cells = projection.cells.iter().zip(encodings).enumerate().map(|(i, (cell, encoding))| {
        let code = match (*cell, encoding) {
            (Projected::Count, _) => return format!("count(*) AS a{i}"),
            (Projected::NotNull(at), _) => format!("bag.a{at} IS NOT NULL"),
            (Projected::Value(at), _) if fields[at].kind == Kind::Null => "0".to_owned(),
            (Projected::Value(at), Encoding::Text { dictionary }) => {
                joins +=
                    &format!(" LEFT JOIN {dictionary} d{i} ON d{i}.value = bag.a{at}::VARCHAR");
                format!("d{i}.code")
            }
            (Projected::Value(at), Encoding::Date) => format!("bag.a{at} - DATE '1970-01-01'"),
            (Projected::Value(at), Encoding::Decimal { scale }) => {
                format!("bag.a{at}::VARCHAR::DECIMAL(38, {scale}) * {}", 10_i64.pow(*scale))
            }
            (Projected::Value(at), _) => format!("bag.a{at}"),
        };
        format!("coalesce(({code})::BIGINT, 0) AS a{i}")
    });
    let cells = cells.collect_vec().join(", ");
    let cells = if cells.is_empty() { "1::BIGINT AS present" } else { &cells };
    let filter = match projection.filter {
        None => "true".to_owned(),
        Some((at, Test::NotNull)) => format!("bag.a{at} IS NOT NULL"),
        Some((at, Test::Is(truth))) => format!("bag.a{at} = {truth}"),
    };
    let rows = format!("{cells} FROM {from} bag{joins} WHERE {filter}");
    if projection.cells.contains(&Projected::Count) {
        format!("SELECT {rows} GROUP BY ALL")
    } else {
        format!("SELECT DISTINCT {rows}")
    }
}
