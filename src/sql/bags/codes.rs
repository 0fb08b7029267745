//! The values of bags as codes. Those that are no numbers or dates share one dictionary.

use itertools::Itertools;

use crate::catalogue::{Encoding, Field, Kind, Projected, Projection, TableName, Test};
use crate::sql::text;

/// The parts of the dictionary: text is section 0, and each other type has one of its own.
pub(crate) struct Sections(Vec<Kind>);

impl Sections {
    pub fn of<'a>(kinds: impl Iterator<Item = &'a Kind>) -> Self {
        Self(kinds.filter(|kind| matches!(kind, Kind::Other(_))).unique().cloned().collect())
    }

    pub fn number(&self, kind: &Kind) -> usize {
        self.0.iter().position(|own| own == kind).map_or(0, |at| at + 1)
    }
}

/// These texts and the values in these fields, numbered by their section and then in their order.
/// Equal values in two spellings get neighbouring codes.
pub(crate) fn dictionary<'a>(
    fields: impl Iterator<Item = (usize, (&'a str, usize))>,
    texts: &[String],
) -> String {
    let stored =
        fields.map(|(section, (from, at))| (section, format!("SELECT a{at} AS v FROM {from}")));
    let listed = format!("SELECT unnest([{}]) AS v", texts.iter().map(|t| text(t)).format(", "));
    let sections = stored.chain([(0, listed)]).into_group_map().into_iter().sorted();
    let sections = sections.map(|(section, parts)| {
        let rows = format!("({}) WHERE v IS NOT NULL", parts.join(" UNION ALL "));
        match section {
            0 => {
                format!("SELECT DISTINCT 0 AS section, 0 AS place, v::VARCHAR AS value FROM {rows}")
            }
            _ => format!(
                "SELECT {section}, rank() OVER (ORDER BY v), value \
                 FROM (SELECT DISTINCT v, v::VARCHAR AS value FROM {rows})"
            ),
        }
    });
    format!(
        "SELECT row_number() OVER (ORDER BY section, place, value COLLATE \"binary\") - 1 AS code, \
           value, section FROM ({})",
        sections.format(" UNION ALL ")
    )
}

/// The code and the text of each of these texts.
pub(crate) fn codes_of(dictionary: &TableName, texts: &[String]) -> String {
    let texts = texts.iter().map(|value| text(value)).format(", ");
    format!(
        "SELECT code::VARCHAR, value FROM {dictionary} WHERE section = 0 AND value IN ({texts})"
    )
}

/// A projection as codes. The empty text comes first in a dictionary, so 0 stands in for any NULL.
pub(crate) fn projection(
    from: &str,
    fields: &[Field],
    projection: &Projection,
    encodings: &[Encoding],
    sections: &Sections,
) -> String {
    let mut joins = String::new();
    let cells = projection.cells.iter().zip(encodings).enumerate().map(|(i, (cell, encoding))| {
        let code = match (*cell, encoding) {
            (Projected::Count, _) => return format!("count(*) AS a{i}"),
            (Projected::NotNull(at), _) => format!("bag.a{at} IS NOT NULL"),
            (Projected::Value(at), _) if fields[at].kind == Kind::Null => "0".to_owned(),
            (Projected::Value(at), Encoding::Text { dictionary }) => {
                let section = sections.number(&fields[at].kind);
                joins += &format!(
                    " LEFT JOIN {dictionary} d{i} \
                      ON d{i}.section = {section} AND d{i}.value = bag.a{at}::VARCHAR"
                );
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
