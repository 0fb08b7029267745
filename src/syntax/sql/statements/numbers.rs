//! The SQL types whose values need no list, and what each of them can hold.

use crate::catalogue::{Field, Kind};
use crate::logic::{Decimal, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum NumberType {
    Integer { bits: u32, signed: bool },
    Decimal { digits: u32, places: u32 },
    Date,
}

/// The days of 0001-01-01 and 9999-12-31, which are the ends of a date in standard SQL.
const DAYS: [i32; 2] = [-719_162, 2_932_896];

impl NumberType {
    /// `FLOAT` and `DOUBLE` are none, since their values are not evenly spaced.
    pub fn of(field: &Field) -> Option<Self> {
        if field.kind == Kind::Date {
            return Some(Self::Date);
        }
        if let Some(size) = field.native.strip_prefix("DECIMAL(") {
            let (digits, places) = size.strip_suffix(')')?.split_once(',')?;
            let (digits, places) = (digits.trim().parse().ok()?, places.trim().parse().ok()?);
            return (places <= Decimal::MAX_SCALE).then_some(Self::Decimal { digits, places });
        }
        let unsigned = field.native.strip_prefix('U');
        let bits = match unsigned.unwrap_or(&field.native) {
            "TINYINT" => 8,
            "SMALLINT" => 16,
            "INTEGER" => 32,
            "BIGINT" => 64,
            "HUGEINT" => 128,
            _ => return None,
        };
        Some(Self::Integer { bits, signed: unsigned.is_none() })
    }

    pub fn places(self) -> Option<u32> {
        match self {
            Self::Decimal { places, .. } => Some(places),
            _ => None,
        }
    }

    /// Its least and its greatest value, where a code of 64 bits could pass them. A date whose
    /// `CHECK` names both its ends has no others.
    pub fn limits(self, has_both_ends: bool) -> [Option<Value>; 2] {
        let both = |low, high| [Some(low), Some(high)];
        match self {
            Self::Integer { bits: 64.., signed } => [(!signed).then_some(Value::Int(0)), None],
            Self::Integer { bits, signed } => {
                let low = if signed { -1 << (bits - 1) } else { 0 };
                both(Value::Int(low), Value::Int(low + (1 << bits) - 1))
            }
            Self::Decimal { digits: 19.., .. } => [None, None],
            Self::Decimal { digits, places } => {
                let nines = 10_i64.pow(digits) - 1;
                [-nines, nines].map(|units| Some(Value::Decimal(Decimal::new(units, places))))
            }
            Self::Date if has_both_ends => [None, None],
            Self::Date => DAYS.map(|day| Some(Value::Date(day))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Field, Kind, NumberType};

    fn limits(native: &str, kind: Kind) -> Option<String> {
        let (name, native) = (String::new(), native.to_owned());
        let field = Field { name, native, kind, has_null: false, collated: false, respelt: false };
        let ends = NumberType::of(&field)?.limits(false);
        Some(ends.map(|end| end.map(|value| value.to_string()).unwrap_or_default()).join(".."))
    }

    #[test]
    fn each_type_has_its_own_ends() {
        for (native, kind, expected) in [
            ("INTEGER", Kind::Integer, Some("-2147483648..2147483647")),
            ("UTINYINT", Kind::Integer, Some("0..255")),
            ("BIGINT", Kind::Integer, Some("..")),
            ("UBIGINT", Kind::Integer, Some("0..")),
            ("DECIMAL(5,2)", Kind::Decimal, Some("-999.99..999.99")),
            ("DATE", Kind::Date, Some("0001-01-01..9999-12-31")),
            ("DOUBLE", Kind::Decimal, None),
            ("DECIMAL(5,2)[]", Kind::Other("DECIMAL(5,2)[]".into()), None),
        ] {
            assert_eq!(limits(native, kind).as_deref(), expected, "{native}");
        }
    }
}
