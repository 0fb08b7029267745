//! The spellings that are DuckDB's own. A satisfying set uses nothing else that is not standard
//! SQL, so another engine would need only another one of these.

pub(crate) struct Dialect {
    /// The join that keeps the rows with no partner.
    pub anti_join: &'static str,
    /// The outer join to the nearest row that meets an inequality.
    pub nearest_join: &'static str,
    /// Division of integers, toward zero.
    pub divide: &'static str,
    /// A table of the integers from one to another, inclusive.
    pub series: fn(&str, &str) -> String,
    /// In a select list: one row for each integer from one to another, in order.
    pub spread: fn(&str, &str) -> String,
}

pub(crate) const DUCKDB: Dialect = Dialect {
    anti_join: "ANTI JOIN",
    nearest_join: "ASOF LEFT JOIN",
    divide: "//",
    series: |low, high| format!("generate_series({low}, {high})"),
    spread: |low, high| format!("unnest(generate_series({low}, {high}))"),
};
