//! The spellings that differ between databases. An engine gives its own, and the text of each join
//! and each step is made from that value.
//!
//! A satisfying set needs little else that is not standard SQL. Layers and recursions still use
//! DuckDB's `ORDER BY ALL`, `rowid`, `QUALIFY` and `recurring`.

pub(crate) struct Dialect {
    /// The join that keeps the rows with no partner.
    pub anti_join: &'static str,
    /// The outer join to the nearest row that meets an inequality.
    pub nearest_join: &'static str,
    /// Division of integers, toward zero.
    pub divide: &'static str,
    /// A type that holds integers of 128 bits.
    pub wide_integer: &'static str,
    /// A table of the integers from one to another, inclusive.
    pub series: fn(&str, &str) -> String,
    /// In a select list: one row for each integer from one to another, in order.
    pub spread: fn(&str, &str) -> String,
}

pub(crate) const DUCKDB: Dialect = Dialect {
    anti_join: "ANTI JOIN",
    nearest_join: "ASOF LEFT JOIN",
    divide: "//",
    wide_integer: "HUGEINT",
    series: |low, high| format!("generate_series({low}, {high})"),
    spread: |low, high| format!("unnest(generate_series({low}, {high}))"),
};
