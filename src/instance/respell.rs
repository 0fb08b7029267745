//! Reads a column by its declared sort: numbers, dates and truth values as people write them.
//!
//! A whole column is read in one way. Where two ways would both do, and would give different
//! values, that is an error and not a guess.

use super::staged::Staged;
use super::tables::Tables;
use crate::catalogue::Encoding;
use crate::diagnostic::Result;
use crate::logic::Sort;
use crate::sql::cells::{Cell, DateOrder};

/// Makes the cells of a column canonical, if its sort is part of the built-in sort `root`.
pub(super) fn respell(
    staged: &mut Staged,
    column: usize,
    root: Sort,
    tables: Tables,
) -> Result<()> {
    let cell = staged.rows.cells[column].clone();
    let reader = Reader { staged, column, cell, tables };
    let spelt = match root {
        Sort::Type(_) | Sort::Clock(_) => return Ok(()),
        Sort::Int | Sort::Real if reader.cell.is_integer() => return Ok(()),
        Sort::Int if reader.is_canonical(&Encoding::Integer)? => return Ok(()),
        Sort::Date if reader.is_canonical(&Encoding::Date)? => return Ok(()),
        Sort::Int | Sort::Real => reader.numbers(root)?,
        Sort::Date => reader.dates()?,
        Sort::Bool => {
            let truth = reader.cell.as_truth();
            reader.refuse(&truth.is_null(), "is not a truth value", "write `true` or `false`")?;
            truth
        }
    };
    staged.rows.cells[column] = spelt;
    staged.table = None;
    Ok(())
}

struct Reader<'a> {
    staged: &'a Staged,
    column: usize,
    cell: Cell,
    tables: Tables<'a>,
}

impl Reader<'_> {
    fn first(&self, condition: &str) -> Result<Option<(u64, String)>> {
        self.staged.first(self.tables, self.column, condition)
    }

    fn any_matches(&self, pattern: &str) -> Result<bool> {
        self.staged.any(self.tables, &self.cell.matches(pattern))
    }

    fn is_canonical(&self, encoding: &Encoding) -> Result<bool> {
        Ok(!self.staged.any(self.tables, &self.cell.has_no_code(encoding))?)
    }

    fn refuse(&self, condition: &str, problem: &str, remedy: &str) -> Result<()> {
        let Some((position, value)) = self.first(condition)? else { return Ok(()) };
        Err(self.staged.fault(position, self.column, &format!("`{value}` {problem}")).hint(remedy))
    }

    fn numbers(&self, root: Sort) -> Result<Cell> {
        let semicolons = self.staged.separator == Some(b';');
        let comma = self.any_matches(r"^[-+−]?\d*,\d+([eE][-+]?\d+)?$")?;
        // `1,234` and `1.234` are thousands in half of the world.
        let mark = if comma { "," } else { r"\." };
        let usual_mark = comma == semicolons && (root == Sort::Real || !comma);
        let grouped = format!(r"^[-+−]?[1-9]\d{{0,2}}{mark}\d{{3}}$");
        let plainly_decimal = format!(r"{mark}(\d{{1,2}}|\d{{4,}})$|(^[-+−]?0?|\d{{4}}){mark}\d");
        let whole = root == Sort::Int && self.staged.separator.is_some();
        if (whole || !usual_mark && (comma || semicolons)) && !self.any_matches(&plainly_decimal)? {
            let remedy =
                "write it with no mark between thousands, or with another number of decimals";
            self.refuse(
                &self.cell.matches(&grouped),
                "may be a decimal or a count of thousands",
                remedy,
            )?;
        }
        let number = self.cell.as_number(comma);
        let remedy = "write numbers with no unit, with no mark between thousands, and with the same \
                      decimal mark throughout; leave a cell empty if it has no value";
        let noun = if root == Sort::Int { "an integer" } else { "a number" };
        self.refuse(&number.is_null(), &format!("is not {noun}"), remedy)?;
        if root == Sort::Int {
            self.refuse(&number.matches(r"\."), "is not an integer", "`Real` holds decimals")?;
            let remedy = "a type that is not declared `<: Int` holds it as text";
            self.refuse(
                &number.has_no_code(&Encoding::Integer),
                "does not fit in 64 bits",
                remedy,
            )?;
        }
        Ok(number)
    }

    fn dates(&self) -> Result<Cell> {
        const REMEDY: &str = "write dates as YYYY-MM-DD, with no time of day";
        let [day, month] =
            [DateOrder::DayFirst, DateOrder::MonthFirst].map(|o| self.cell.as_date(o));
        match (self.first(&day.is_null())?, self.first(&month.is_null())?) {
            (None, None) => {
                let problem = "may have the day or the month first";
                self.refuse(&day.differs_from(&month), problem, REMEDY).map(|()| day)
            }
            (None, Some(_)) => Ok(day),
            (Some(_), None) => Ok(month),
            (Some(one), Some(other)) => {
                let (position, value) = one.max(other);
                let problem = format!("`{value}` is not a date");
                Err(self.staged.fault(position, self.column, &problem).hint(REMEDY))
            }
        }
    }
}
