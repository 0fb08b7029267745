//! What the logic can do with the values in each column of a bag.

use itertools::Itertools;

use crate::catalogue::{Bag, ColumnSchema, Field, Kind};
use crate::data::tables::Tables;
use crate::diagnostic::Result;
use crate::sql::bags;
use crate::sql::cells::{UNTYPED, is_integer_type};

/// A bag, and where its rows are.
pub(super) struct StoredBag {
    pub bag: Bag,
    pub from: String,
    pub rows: u64,
    /// The digits after the point in each field.
    pub scales: Vec<u32>,
}

pub(super) fn measured(
    from: String,
    columns: &[ColumnSchema],
    key: Vec<usize>,
    tables: Tables,
) -> Result<StoredBag> {
    let measures = tables.workspace.integers(&bags::measure(&from, columns))?.concat();
    let rows = measures[0];
    let (mut fields, mut scales) = (Vec::new(), Vec::new());
    for (column, (&present, &collated, &scale, &whole)) in
        columns.iter().zip(measures[1..].iter().tuples())
    {
        let (name, native) = (column.name.clone(), column.native.clone());
        let kind = kind(&native, scale + whole);
        let respelt =
            kind.may_be_respelt() && tables.number(&bags::count_respelt(&from, fields.len()))? > 0;
        fields.push(Field {
            kind,
            respelt,
            name,
            native,
            has_null: present < rows,
            collated: collated == 1,
        });
        scales.push(scale as u32);
    }
    Ok(StoredBag { bag: Bag { fields, key }, from, rows: rows as u64, scales })
}

/// Floating point is exact to 15 digits, and a code holds 18.
pub(super) fn kind(native: &str, digits: i64) -> Kind {
    match native {
        "BOOLEAN" => Kind::Bool,
        "DATE" => Kind::Date,
        "VARCHAR" => Kind::Text,
        UNTYPED => Kind::Null,
        "HUGEINT" | "UHUGEINT" | "UBIGINT" => Kind::Integer,
        "FLOAT" | "DOUBLE" if digits > 15 => Kind::Other(native.to_owned()),
        _ if is_integer_type(native) => Kind::Integer,
        _ if bags::is_fractional(native) && digits <= 18 => Kind::Decimal,
        _ => Kind::Other(native.to_owned()),
    }
}
