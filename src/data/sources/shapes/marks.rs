//! A column that says of each row whether it holds: `x` or a blank, `yes` or `no`, `1` or `0`.

use crate::catalogue::TableName;
use crate::data::reading;
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::diagnostic::{Error, Result};
use crate::sql::files::shapes;

/// Besides the truth values.
const YES: &str = "x × ✓ ✔ ✔️ ☑ ✅ ● • + 1.0 j si";
const NO: &str = "- -- – — ☐ 0.0 nee";

/// The last column of a table, read as marks.
pub(in crate::data) struct Marks {
    table: TableName,
    /// It holds for the rows that are marked.
    pub(super) condition: String,
    /// Every cell is empty.
    pub are_blank: bool,
    /// A warning of the first cell that says neither yes nor no.
    pub doubt: Option<Error>,
}

impl Marks {
    /// The inner error names the first cell that is no mark.
    pub fn of(staged: &Staged, tables: Tables) -> Result<Result<Self>> {
        let (table, column) = (staged.own_table()?.clone(), staged.columns.len() - 1);
        let spellings = tables.workspace.texts(&shapes::spellings(&table, column))?;
        let (mut marked, mut doubt) = (Vec::new(), None);
        for row in &spellings {
            let (position, cell) = (row[0].parse().unwrap_or(0), row[1].trim().to_lowercase());
            let is_in = |list: &str| list.split(' ').any(|mark| mark == cell);
            let fault =
                |problem| staged.fault(position, column, &format!("`{}` {problem}", row[1]));
            let truth = reading::truth(&cell);
            if is_in(YES) || truth == Some(true) {
                marked.push(row[1].clone());
            } else if is_in(NO) || truth.is_some() || cell.is_empty() {
                continue;
            } else if reading::is_missing(&cell) {
                doubt = doubt.or_else(|| Some(fault("is a missing value, and is read as no")));
            } else {
                return Ok(Err(fault("is neither a mark nor a truth value").hint(
                    "write `x`, `yes` or `1` where it holds, and elsewhere nothing, `no` or `0`",
                )));
            }
        }
        let condition = shapes::is_among(column, &marked);
        Ok(Ok(Self { table, condition, are_blank: spellings.is_empty(), doubt }))
    }

    /// The marked ones of rows that have the positions of the table's own.
    pub fn select(&self, mut rows: Staged, tables: Tables) -> Result<Staged> {
        rows.rows.filter = shapes::narrowed(&rows.rows, &self.table, &self.condition);
        if let Some(facts) = &mut rows.facts {
            facts.rows = tables.number(&shapes::count(&rows.rows))? as u64;
        }
        Ok(Staged { table: None, unique_prefix: None, ..rows })
    }
}
