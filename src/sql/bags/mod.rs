//! Statements for a SQL specification: they run its given parts, and encode what comes of them.
//!
//! A bag is read as a subquery whose columns are `a0`, `a1`, ..., whatever the user calls them.

mod codes;

use itertools::Itertools;

pub(crate) use self::codes::{Sections, codes_of, dictionary, projection};
use super::{identifier, sources};
use crate::catalogue::{BagId, ColumnSchema, Field, Method, Parameters, Recipe, WrittenRange};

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
            let value = match cast {
                Some(kind) => format!("CAST(({expression}) AS {kind})"),
                None => format!("({expression})"),
            };
            tabulation(&[value], parameters, bag)
        }
        Method::Attempt { expression, parameters } => {
            let failed = format!("(TRY(({expression}) IS NULL) IS NULL)");
            tabulation(&[format!("TRY({expression})"), failed], parameters, bag)
        }
        Method::Representatives(of) => {
            let values = spellings(&field(of));
            format!(
                "SELECT v, first FROM ({values}) LEFT JOIN \
                 (SELECT arg_min(v, v::VARCHAR) AS first FROM ({values}) GROUP BY v) ON first = v"
            )
        }
        Method::Typed { of, columns } => {
            let typed = columns.iter().map(|(name, kind)| {
                let name = identifier(name);
                format!("CAST({} AS {kind}) AS {name}", if of.is_some() { &name } else { "NULL" })
            });
            let rest = of.map_or("WHERE false".to_owned(), |id| format!("FROM {}", named(id)));
            format!("SELECT {} {rest}", typed.format(", "))
        }
        Method::Union { fields, null } => {
            let parts = fields.iter().map(field).chain(null.then(|| "SELECT NULL".to_owned()));
            spellings(&parts.format(" UNION ALL ").to_string())
        }
        Method::Within(of, kind) => {
            format!(
                "SELECT DISTINCT CAST(v AS {kind}) FROM ({}) WHERE CAST(v AS {kind}) = v",
                field(of)
            )
        }
        Method::List(values) => format!("VALUES ({})", values.join("), (")),
        Method::Range(of) => range(of),
        Method::Length(of) => {
            let length = "CASE WHEN n > 1e18 THEN 1e18 WHEN n < 0 THEN 0 ELSE n END::BIGINT";
            format!("SELECT {length} FROM (SELECT high - low + 1 AS n FROM {})", ends(of))
        }
    };
    let tables = (recipe.tables.iter())
        .map(|(name, id)| format!("{} AS NOT MATERIALIZED {}", identifier(name), named(*id)))
        .join(", ");
    let body = sources::subquery(&body);
    if tables.is_empty() { body } else { format!("(WITH {tables} SELECT * FROM {body})") }
}

/// The column `v` of a query, once for each way in which a value is spelt.
fn spellings(query: &str) -> String {
    format!("SELECT v FROM ({query}) GROUP BY v, v::VARCHAR")
}

/// The `WHERE` changes no row. It makes DuckDB refuse an aggregate, a window or an `unnest`.
fn tabulation<'a>(
    values: &[String],
    parameters: &[Parameters],
    bag: &dyn Fn(BagId) -> (&'a str, &'a [Field]),
) -> String {
    let names = parameters.iter().flat_map(|(_, named)| named).map(|(name, _)| identifier(name));
    let domains = parameters.iter().map(|(id, named)| {
        let (from, fields) = bag(*id);
        let columns = named.iter().map(|(name, at)| format!("bag.a{at} AS {}", identifier(name)));
        // Each spelling has a code, and so needs a row.
        let keys = named.iter().map(|&(_, at)| match fields[at].respelt {
            true => format!("bag.a{at}, bag.a{at}::VARCHAR"),
            false => format!("bag.a{at}"),
        });
        format!("(SELECT {} FROM {from} bag GROUP BY {})", columns.format(", "), keys.format(", "))
    });
    let domains = if parameters.is_empty() {
        String::new()
    } else {
        format!("FROM {}", domains.format(", "))
    };
    let results = values.iter().enumerate().map(|(at, value)| format!("{value} AS \"#value{at}\""));
    let columns = names.chain(results).join(", ");
    format!("SELECT {columns} {domains} WHERE true OR {} IS NULL", values[0])
}

fn range(of: &WrittenRange) -> String {
    let value = if of.dates { "DATE '1970-01-01' + n::INTEGER" } else { "n" };
    let series = "generate_series(low::BIGINT, high::BIGINT)";
    format!("SELECT {value} FROM (SELECT unnest({series}) AS n FROM {})", ends(of))
}

/// One row with the first and the last value of a range, as `low` and `high`.
fn ends(WrittenRange { ends: [(low, from), (high, to)], dates }: &WrittenRange) -> String {
    let whole = |end: &str, up: bool| {
        let rounding = if up { "ceil" } else { "floor" };
        match dates {
            true => format!("(CAST(({end}) AS DATE) - DATE '1970-01-01')::HUGEINT"),
            false => format!("{rounding}(({end}))::HUGEINT"),
        }
    };
    let (low, high) = (whole(low, *from), whole(high, !to));
    format!("(SELECT {low} + {} AS low, {high} - {} AS high)", u8::from(!from), u8::from(!to))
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

/// How many values of a field are spelt in more than one way.
pub(crate) fn count_respelt(from: &str, at: usize) -> String {
    format!(
        "SELECT count(*) FROM (SELECT 1 FROM {from} GROUP BY a{at} \
           HAVING min(a{at}::VARCHAR) <> max(a{at}::VARCHAR))"
    )
}
