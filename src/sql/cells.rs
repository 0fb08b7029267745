//! Expressions over one cell of loaded data.
//!
//! A cell is a `BIGINT`, or text in the one spelling that `Value` prints. DuckDB's casts accept
//! far more (`007`, `1e3`, `0x10`), so no cast here is trusted without a check of the spelling.

use itertools::Itertools;

use super::{clocks, text};
use crate::catalogue::{Encoding, Equates};

/// The functions by which SQL calls a reading: of a cell's text and the reading's number, and for
/// a code also of a scale.
pub(crate) const SPELLING_OF_CELL: &str = "groundsel_spelling";
pub(crate) const CODE_OF_CELL: &str = "groundsel_code";

/// DuckDB's type for a column with no values and no type. It compares with any other.
pub(crate) const UNTYPED: &str = "\"NULL\"";

const CANONICAL_NUMBER: &str = r"0|-?[1-9]\d*|-?(0|[1-9]\d*)\.\d*[1-9]";

/// An expression that gives a cell.
#[derive(Clone, Debug)]
pub(crate) struct CellSql {
    sql: String,
    integer: bool,
    /// The cell in its own type, before anything was done to it.
    stored: String,
    /// Its text as the source has it.
    written: String,
    reading: Option<Read>,
    /// The most digits after the point in its column, where that is known.
    scale: Option<u32>,
    settled: bool,
}

/// How a cell's value comes from its text.
#[derive(Clone, Copy, Debug)]
enum Read {
    /// By the reading with this number.
    By(usize),
    /// By DuckDB's cast, since the whole column is known to hold ISO dates.
    IsoDate,
}

/// Whether every value of a DuckDB type is a `BIGINT` too.
pub(crate) fn is_integer_type(native: &str) -> bool {
    let signed = native.strip_prefix('U').filter(|&rest| rest != "BIGINT").unwrap_or(native);
    matches!(signed, "TINYINT" | "SMALLINT" | "INTEGER" | "BIGINT")
}

impl CellSql {
    /// The cell in a column of the DuckDB type `native`. Empty text is NULL.
    pub fn of(column: &str, native: &str) -> Self {
        let plain = format!("{column}::VARCHAR");
        let cell = if is_integer_type(native) {
            Self::of_integer(format!("{column}::BIGINT"))
        } else if native.starts_with("DECIMAL") {
            let sql = without_zeros(&format!(r"regexp_replace({plain}, '^(-?)\.', '\10.')"));
            Self { sql, ..Self::of_text(plain) }
        } else if matches!(native, "FLOAT" | "DOUBLE") {
            Self { sql: without_exponent(&plain), ..Self::of_text(plain) }
        } else if native == "TIMESTAMP WITH TIME ZONE" {
            Self::of_text(format!(
                "CASE WHEN isfinite({column}) THEN make_timestamp(epoch_us({column}))::VARCHAR || '+00' \
                 ELSE {plain} END"
            ))
        } else {
            Self::of_text(format!("nullif({plain}, '')"))
        };
        Self { stored: column.to_owned(), ..cell }
    }

    pub fn null() -> Self {
        Self::of_text("NULL".to_owned())
    }

    fn of_text(sql: String) -> Self {
        let (stored, written) = (sql.clone(), sql.clone());
        Self { sql, integer: false, stored, written, reading: None, scale: None, settled: false }
    }

    fn of_integer(sql: String) -> Self {
        Self { written: format!("{sql}::VARCHAR"), integer: true, ..Self::of_text(sql) }
    }

    /// The cell that a code stands for. A dictionary must be joined as `dictionary`.
    pub fn decoded(code: &str, encoding: &Encoding) -> Self {
        Self::of_text(match encoding {
            Encoding::Integer => return Self::of_integer(code.to_owned()),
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
        match (self.reading, encoding) {
            (_, Encoding::Text { .. }) => {}
            (Some(Read::By(reading)), _) => {
                return format!(
                    "{CODE_OF_CELL}({}, {reading}, {})",
                    self.written,
                    encoding.scale()
                );
            }
            (Some(Read::IsoDate), Encoding::Date) => {
                return format!("(try_cast({} AS DATE) - DATE '1970-01-01')", self.stored);
            }
            _ => {}
        }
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

    pub fn known_scale(&self) -> Option<u32> {
        if self.integer { Some(0) } else { self.scale }
    }

    pub fn with_scale(self, scale: u32) -> Self {
        Self { scale: Some(scale), ..self }
    }

    /// Whether it has been given the spelling of a value, or of an element.
    pub fn is_settled(&self) -> bool {
        self.settled
    }

    pub fn as_written(&self) -> Self {
        Self::of_text(self.written.clone())
    }

    /// As a reading takes it, or NULL.
    pub fn read(&self, reading: usize) -> Self {
        let sql = format!("{SPELLING_OF_CELL}({}, {reading})", self.written);
        Self { sql, reading: Some(Read::By(reading)), settled: true, ..self.as_written() }
    }

    /// A cell of a column that holds only ISO dates.
    pub fn as_iso_date(&self) -> Self {
        Self { reading: Some(Read::IsoDate), settled: true, ..self.clone() }
    }

    /// Itself, or the other where it is NULL.
    pub fn or(&self, other: &Self) -> Self {
        Self::of_text(format!("coalesce({}, {})", self.text(), other.text()))
    }

    /// Itself, or NULL where a condition holds.
    pub fn unless(&self, condition: &str) -> Self {
        Self::of_text(format!("CASE WHEN NOT ({condition}) THEN {} END", self.written))
    }

    /// The cells that match a pattern and that a type takes, after all the others.
    pub fn split(&self, pattern: &str, native: &str) -> (Self, Self) {
        let written = self.as_written();
        let special =
            format!("{} AND NOT ({})", written.matches(pattern), written.has_no_cast(native));
        (self.unless(&special), self.unless(&format!("NOT ({special})")))
    }

    /// The text that is left of it once a type has held it, or NULL if the type cannot.
    pub fn through(&self, native: &str) -> Self {
        Self::of_text(format!("try_cast({} AS {native})::VARCHAR", self.sql))
    }

    /// The text that stands for all that a collation takes to be equal to it.
    pub fn folded(&self, equates: Equates) -> Self {
        Self::of_text(folded(&self.text(), equates))
    }

    /// What a subquery finds for it, or else itself. Either is then its last spelling.
    pub(super) fn respelt_by(&self, subquery: String) -> Self {
        Self { settled: true, ..Self::of_text(subquery).or(self) }
    }

    /// An expression for its value in a DuckDB type.
    pub fn cast(&self, native: &str) -> String {
        format!("CAST({} AS {native})", self.sql)
    }

    /// An expression for its text, which is empty where it is NULL.
    pub fn or_blank(&self) -> String {
        format!("coalesce({}, '')", self.text())
    }

    /// An expression for its text, which is compared without regard to letter case.
    pub fn without_case(&self) -> String {
        format!("{} COLLATE NOCASE", self.stored)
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
        format!("{} IS DISTINCT FROM {}", self.text(), other.text())
    }

    /// A condition: it is one of these words, which are in lower case, in any letter case.
    pub fn is_among(&self, words: &[&str]) -> String {
        let (cell, longest) =
            (&self.written, words.iter().map(|word| word.len()).max().unwrap_or(0));
        let words = words.iter().map(|word| text(word)).join(", ");
        format!("(strlen({cell}) <= {longest} AND lower({cell}) IN ({words}))")
    }

    /// A condition: it is written with more characters than this.
    pub fn is_longer_than(&self, length: usize) -> String {
        format!("strlen({}) > {length}", self.written)
    }

    /// A condition: it has a value, and DuckDB cannot cast that to a type.
    pub fn has_no_cast(&self, native: &str) -> String {
        format!("{0} IS NOT NULL AND try_cast({0} AS {native}) IS NULL", self.sql)
    }

    /// A condition: DuckDB casts the two to different values.
    pub fn casts_unlike(&self, other: &Self, native: &str) -> String {
        format!("try_cast({} AS {native}) IS DISTINCT FROM {}", self.sql, other.cast(native))
    }

    /// A condition: it is not the same after a cast to `other` and back to its own type.
    pub fn is_changed_by(&self, other: &str, own: &str) -> String {
        format!("try_cast(try_cast({0} AS {other}) AS {own}) IS DISTINCT FROM {0}", self.stored)
    }
}

/// The text that stands for all that a collation takes to be equal to this one.
pub(super) fn folded(name: &str, equates: Equates) -> String {
    match equates {
        Equates::AsciiCase => {
            let upper: String = ('A'..='Z').collect();
            format!("translate({name}, '{upper}', '{}')", upper.to_lowercase())
        }
        Equates::Case => format!("lower({name})"),
        Equates::TrailingSpaces => format!("rtrim({name}, ' ')"),
        Equates::Nothing | Equates::Unknown => name.to_owned(),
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
