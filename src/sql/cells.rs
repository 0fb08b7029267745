//! Expressions over one cell of loaded data.
//!
//! A cell is a `BIGINT`, or text in the one spelling that `Value` prints. DuckDB's casts accept
//! far more (`007`, `1e3`, `0x10`), so no cast here is trusted without a check of the spelling.

use super::{clocks, text};
use crate::catalogue::Encoding;

/// An expression that gives a cell.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    sql: String,
    integer: bool,
}

/// Which of the day and the month comes first in `01/02/2024`.
#[derive(Clone, Copy)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

const CANONICAL_NUMBER: &str = r"0|-?[1-9]\d*|-?(0|[1-9]\d*)\.\d*[1-9]";
const DATE_FORMATS: &str = "'%Y-%m-%d', '%Y/%m/%d', '%Y.%m.%d', '%d.%m.%Y', '%d %b %Y', \
    '%d %B %Y', '%d-%b-%Y', '%b %d, %Y', '%B %d, %Y', '%b %d %Y', '%B %d %Y'";

/// Whether every value of a DuckDB type is a `BIGINT` too.
pub(crate) fn is_integer_type(native: &str) -> bool {
    let signed = native.strip_prefix('U').filter(|&rest| rest != "BIGINT").unwrap_or(native);
    matches!(signed, "TINYINT" | "SMALLINT" | "INTEGER" | "BIGINT")
}

impl Cell {
    /// The cell in a column of the DuckDB type `native`. Empty text is NULL.
    pub fn of(column: &str, native: &str) -> Self {
        let plain = format!("{column}::VARCHAR");
        if is_integer_type(native) {
            Self { sql: format!("{column}::BIGINT"), integer: true }
        } else if native.starts_with("DECIMAL") {
            Self::of_text(without_zeros(&format!(r"regexp_replace({plain}, '^(-?)\.', '\10.')")))
        } else if matches!(native, "FLOAT" | "DOUBLE") {
            Self::of_text(without_exponent(&plain))
        } else if native == "TIMESTAMP WITH TIME ZONE" {
            Self::of_text(format!("(make_timestamp(epoch_us({column}))::VARCHAR || '+00')"))
        } else {
            Self::of_text(format!("nullif({plain}, '')"))
        }
    }

    fn of_text(sql: String) -> Self {
        Self { sql, integer: false }
    }

    /// The cell that a code stands for. A dictionary must be joined as `dictionary`.
    pub fn decoded(code: &str, encoding: &Encoding) -> Self {
        Self::of_text(match encoding {
            Encoding::Integer => return Self { sql: code.to_owned(), integer: true },
            Encoding::Bool => format!("({code} = 1)::VARCHAR"),
            Encoding::Date => format!("(DATE '1970-01-01' + {code}::INTEGER)::VARCHAR"),
            &Encoding::Clock { clock, scale } => {
                format!("{}::VARCHAR", clocks::value(code, clock, scale))
            }
            Encoding::Text { .. } => "dictionary.value".to_owned(),
            Encoding::Decimal { scale } => without_zeros(&format!(
                "({code}::VARCHAR || 'e-{scale}')::DECIMAL(38, 18)::VARCHAR"
            )),
        })
    }

    pub fn is_integer(&self) -> bool {
        self.integer
    }

    pub(super) fn sql(&self) -> &str {
        &self.sql
    }

    pub(super) fn text(&self) -> String {
        if self.integer { format!("{}::VARCHAR", self.sql) } else { self.sql.clone() }
    }

    /// Its code, or NULL if it has none. A dictionary must be joined on [`Self::text`] as `alias`.
    pub(super) fn code(&self, encoding: &Encoding, alias: &str) -> String {
        let cell = self.text();
        match encoding {
            Encoding::Integer if self.integer => self.sql.clone(),
            Encoding::Integer => format!(
                "CASE WHEN try_cast({cell} AS BIGINT)::VARCHAR = {cell} \
                 THEN try_cast({cell} AS BIGINT) END"
            ),
            Encoding::Bool => format!("CASE {cell} WHEN 'true' THEN 1 WHEN 'false' THEN 0 END"),
            Encoding::Date => format!(
                "CASE WHEN length({cell}) = 10 AND try_cast({cell} AS DATE)::VARCHAR = {cell} \
                 THEN try_cast({cell} AS DATE) - DATE '1970-01-01' END"
            ),
            Encoding::Decimal { scale } => format!(
                "CASE WHEN regexp_full_match({cell}, '{CANONICAL_NUMBER}') AND {} <= {scale} \
                 THEN try_cast(split_part({cell}, '.', 1) \
                 || rpad(split_part({cell}, '.', 2), {scale}, '0') AS BIGINT) END",
                self.scale()
            ),
            Encoding::Clock { clock, scale } => {
                clocks::code(&format!("try_cast({cell} AS {})", clock.sql_type()), *scale)
            }
            Encoding::Text { .. } => format!("{alias}.code"),
        }
    }

    /// How many digits follow its decimal point.
    pub(super) fn scale(&self) -> String {
        format!("length(split_part({}, '.', 2))", self.text())
    }

    /// As a number: `+7`, `007`, `7.50`, `.5`, `1e3`, and with `comma` `7,5`. Otherwise NULL.
    pub fn as_number(&self, comma: bool) -> Self {
        let mut cell = format!("replace(trim({}), '−', '-')", self.sql);
        if comma {
            cell = format!("translate({cell}, ',.', '.,')");
        }
        let padded = format!(r"regexp_replace({cell}, '^(?:\+|(-))?0*(\d*)', '\10\2')");
        let bare = format!(r"regexp_replace({padded}, '^(-?)0(\d)', '\1\2')");
        Self::of_text(format!(
            r"CASE WHEN regexp_full_match({cell}, '[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?') THEN {} END",
            without_exponent(&bare)
        ))
    }

    /// As a truth value, or NULL.
    pub fn as_truth(&self) -> Self {
        let cell = format!("lower(trim({}))", self.text());
        Self::of_text(format!(
            "CASE WHEN {cell} IN ('true', 't', 'yes', 'y', '1') THEN 'true' \
             WHEN {cell} IN ('false', 'f', 'no', 'n', '0') THEN 'false' END"
        ))
    }

    /// As a date with a year of four digits and no time but midnight, or NULL.
    pub fn as_date(&self, order: DateOrder) -> Self {
        let midnight = r"[ T]0?0:00(:00(\.0+)?)?(Z|\+00(:?00)?)?$";
        let cell = format!("regexp_replace(trim({}), '{midnight}', '')", self.text());
        let cell = format!(r"regexp_replace({cell}, '^(\d{{4}})(\d\d)(\d\d)$', '\1-\2-\3')");
        let ordered = match order {
            DateOrder::DayFirst => "'%d/%m/%Y', '%d-%m-%Y'",
            DateOrder::MonthFirst => "'%m/%d/%Y', '%m-%d-%Y'",
        };
        Self::of_text(format!(
            r"CASE WHEN regexp_matches({cell}, '^\d{{4}}\D|\D\d{{4}}$')
              THEN try_strptime({cell}, [{DATE_FORMATS}, {ordered}])::DATE::VARCHAR END"
        ))
    }

    /// A condition: it is NULL.
    pub fn is_null(&self) -> String {
        format!("{} IS NULL", self.sql)
    }

    /// A condition: it has no code. Not for a dictionary.
    pub fn has_no_code(&self, encoding: &Encoding) -> String {
        format!("{} IS NULL", self.code(encoding, ""))
    }

    /// A condition: some part of it matches a regular expression.
    pub fn matches(&self, pattern: &str) -> String {
        format!("regexp_matches({}, {})", self.text(), text(pattern))
    }

    /// A condition: it is spelt so.
    pub fn equals(&self, value: &str) -> String {
        format!("{} = {}", self.text(), text(value))
    }

    /// A condition: the two differ.
    pub fn differs_from(&self, other: &Self) -> String {
        format!("{} <> {}", self.text(), other.text())
    }
}

fn without_zeros(number: &str) -> String {
    format!(r"regexp_replace({number}, '(\.\d*[1-9])0+$|\.0*$', '\1')")
}

/// A number in its one spelling. One that 18 places cannot hold keeps its exponent.
fn without_exponent(number: &str) -> String {
    let fixed = format!("try_cast({number} AS DECIMAL(38, 18))::VARCHAR");
    let spelt = format!(
        "CASE WHEN NOT contains(lower({number}), 'e') THEN {number} \
         WHEN try_cast({fixed} AS DOUBLE) = try_cast({number} AS DOUBLE) THEN {fixed} \
         ELSE {number} END"
    );
    format!(r"regexp_replace({}, '^-0$', '0')", without_zeros(&spelt))
}
