//! An Excel workbook, with a sheet for each table. It is written whole, out of sight, and appears
//! by one rename. So a workbook that exists is replaced only if none of its sheets would be lost.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use chrono::{NaiveDateTime, NaiveTime};
use itertools::Itertools;
use rust_xlsxwriter::{Format, Worksheet, XlsxError};
use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

use super::archive::Workbook;
use crate::catalogue::Vendor;
use crate::control::Control;
use crate::data::connector::{
    Existing, OutputColumn, OutputTable, Transaction, parent, staging_in, unwritable,
};
use crate::diagnostic::{Error, Result, counted};
use crate::logic::{Clock, Value};
use crate::table::ValueRef;

/// Excel's limits. The header takes one row.
const MOST_ROWS: usize = (1 << 20) - 1;
const LONGEST_TEXT: usize = 32_767;
const DIGITS: usize = 15;
/// Excel's numbers for 1970-01-01, and for the days that its calendar has right.
const EPOCH: f64 = 25_569.0;
const DAYS: std::ops::Range<f64> = 61.0..2_958_466.0;

const ELSEWHERE: &str = "a folder of CSV files or a database has no such limit";

pub(super) struct WorkbookWriter {
    name: PathBuf,
    /// Where a link leads.
    path: PathBuf,
    staging: TempDir,
    old_sheets: Vec<String>,
    book: rust_xlsxwriter::Workbook,
}

impl WorkbookWriter {
    pub fn begin(name: &Path, control: &Control) -> Result<Self> {
        let failed = |error| unwritable(name, &error);
        let path = name.canonicalize().unwrap_or_else(|_| name.to_owned());
        let mut old_sheets = Vec::new();
        if path.metadata().is_ok_and(|old| old.len() > 0) {
            File::options().append(true).open(&path).map_err(failed)?;
            let old = Workbook::open(&name.display().to_string(), &path, control)?;
            old_sheets = old.all_sheets();
        }
        let staging = staging_in(parent(&path), control).map_err(failed)?;
        Ok(Self { name: name.to_owned(), path, staging, old_sheets, book: Default::default() })
    }
}

impl Transaction for WorkbookWriter {
    fn name(&self) -> String {
        self.name.display().to_string()
    }

    fn admit(&self, tables: &[&str]) -> Result<()> {
        let is_bad = |name: &&&str| {
            name.eq_ignore_ascii_case("history") || Worksheet::new().set_name(**name).is_err()
        };
        if let Some(name) = tables.iter().find(is_bad) {
            return Err(Error::usage(format!("cannot write to {}: no sheet may be named `{name}`", self.name()))
                .hint("a sheet's name has at most 31 characters, none of : \\ / ? * [ ], and is not History")
                .hint(ELSEWHERE));
        }
        let is_lost = |sheet: &&String| !tables.iter().any(|table| is_same(table, sheet));
        let lost = self.old_sheets.iter().filter(is_lost).map(|s| format!("`{s}`")).join(", ");
        if lost.is_empty() {
            return Ok(());
        }
        Err(Error::usage(format!("{} has other sheets, which would be lost: {lost}", self.name()))
            .hint("a workbook is written whole, even with --replace: write to a new file"))
    }

    fn existing(&mut self, name: &str) -> Result<Option<Existing>> {
        let found = self.old_sheets.iter().find(|sheet| is_same(sheet, name));
        Ok(found.map(|name| Existing { name: name.clone(), is_table: true }))
    }

    fn write(&mut self, output: &OutputTable, _: bool) -> Result<()> {
        let start = format!("cannot write `{}` to {}", output.name, self.name());
        if output.len() > MOST_ROWS {
            let (rows, most) =
                (counted(output.len() as u64, "row"), counted(MOST_ROWS as u64, "row"));
            let text = format!("{start}: it has {rows}, and a sheet holds {most}");
            return Err(Error::too_large(text).hint(ELSEWHERE));
        }
        let failed = |error| match error {
            XlsxError::MaxStringLengthExceeded => {
                let most = counted(LONGEST_TEXT as u64, "character");
                Error::too_large(format!("{start}: a value is longer than a cell's {most}"))
                    .hint(ELSEWHERE)
            }
            other => Error::io(format!("{start}: {other}")),
        };
        let mut sheet = Worksheet::new();
        sheet.set_name(output.name).and_then(|s| s.set_freeze_panes(1, 0)).map_err(failed)?;
        let mut widths = Vec::new();
        for (at, column) in (0..).zip(&output.columns) {
            write_text(&mut sheet, (0, at), column.name, Format::new().set_bold())
                .map_err(failed)?;
            widths.push(column.name.width());
        }
        let clocks = output.columns.iter().map(clock_of).collect_vec();
        let mut row = 0;
        output.for_each_row(|cells| {
            row += 1;
            for ((at, cell), (clock, width)) in (0..).zip(cells).zip(clocks.iter().zip(&mut widths))
            {
                let text = cell.to_string();
                *width = text.width().max(*width);
                let value = match cell {
                    ValueRef::Other(value) => Some(value.clone()),
                    _ => clock.and_then(|clock| clock_in(&text, clock)),
                };
                write_cell(&mut sheet, (row, at), value, &text).map_err(failed)?;
            }
            Ok(())
        })?;
        for (at, width) in (0..).zip(widths) {
            sheet.set_column_width(at, (width.clamp(6, 58) + 3) as f64).map_err(failed)?;
        }
        self.book.push_worksheet(sheet);
        Ok(())
    }

    fn commit(mut self: Box<Self>) -> Result<()> {
        let packed = self.book.save_to_buffer().map_err(std::io::Error::other);
        let new = self.staging.path().join("new");
        let written = packed.and_then(|bytes| {
            let mut file = File::create(&new)?;
            if let Ok(old) = self.path.metadata() {
                file.set_permissions(old.permissions())?;
            }
            file.write_all(&bytes).and_then(|()| file.sync_all())?;
            fs::rename(&new, &self.path)
        });
        written.map_err(|error| unwritable(&self.name, &error))
    }
}

fn is_same(sheet: &str, other: &str) -> bool {
    sheet.to_lowercase() == other.to_lowercase()
}

/// A value that a cell cannot hold exactly is written as its text.
fn write_cell(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    value: Option<Value>,
    text: &str,
) -> Result<(), XlsxError> {
    if let Some(Value::Bool(truth)) = value {
        return sheet.write_boolean(row, column, truth).map(drop);
    }
    let Some((number, format)) = value.and_then(|value| number_of(&value, text)) else {
        return write_text(sheet, (row, column), text, Format::new());
    };
    sheet
        .write_number_with_format(row, column, number, &Format::new().set_num_format(format))
        .map(drop)
}

/// The format Text keeps a cell from becoming a number or a formula when someone edits it.
fn write_text(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    text: &str,
    format: Format,
) -> Result<(), XlsxError> {
    let is_word = text.starts_with(char::is_alphabetic) && text.trim() == text;
    let format = if is_word { format } else { format.set_num_format("@") };
    sheet.write_string_with_format(row, column, text, &format).map(drop)
}

/// The number that a spreadsheet stores for a value, and the format that shows it.
fn number_of(value: &Value, text: &str) -> Option<(f64, String)> {
    if let Value::Int(_) | Value::Decimal(_) = value {
        let digits = text.trim_start_matches(['-', '0', '.']).replace('.', "");
        let places = text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        // The general format would show a long number rounded, or with an exponent.
        let format = match places {
            _ if text.len() < 10 => "General".to_owned(),
            0 => "0".to_owned(),
            _ => format!("0.{}", "0".repeat(places)),
        };
        return Some((text.parse().ok().filter(|_| digits.len() <= DIGITS)?, format));
    }
    if let Value::Date(day) = value {
        let days = f64::from(*day) + EPOCH;
        return DAYS.contains(&days).then(|| (days, "yyyy-mm-dd".to_owned()));
    }
    let (clock, microseconds) = value.as_clock().filter(|(_, length)| length % 1000 == 0)?;
    let days = microseconds as f64 / Clock::DAY as f64;
    let (days, range, format) = match clock {
        Clock::Time => (days, 0.0..1.0, "hh:mm"),
        Clock::Timestamp => (days + EPOCH, DAYS, "yyyy-mm-dd hh:mm"),
        Clock::Duration => (days, 0.0..DAYS.end, "[h]:mm"),
    };
    let seconds = match microseconds % (60 * Clock::SECOND) {
        0 => "",
        rest if rest % Clock::SECOND == 0 => ":ss",
        _ => ":ss.000",
    };
    range.contains(&days).then(|| (days, format!("{format}{seconds}")))
}

/// What a column measures, by the type that it was declared with.
fn clock_of(column: &OutputColumn) -> Option<Clock> {
    let declared = Vendor::ALL.into_iter().find_map(|vendor| column.declared_in(vendor));
    let name = declared.map_or_else(|| column.standard_type(), str::to_uppercase);
    match name.split(['(', ' ']).next()? {
        "TIME" => Some(Clock::Time),
        "TIMESTAMP" | "DATETIME" => Some(Clock::Timestamp),
        "INTERVAL" => Some(Clock::Duration),
        _ => None,
    }
}

/// The value that prints as this text.
fn clock_in(text: &str, clock: Clock) -> Option<Value> {
    let microseconds = match clock {
        Clock::Timestamp => {
            text.replacen(' ', "T", 1).parse::<NaiveDateTime>().ok()?.and_utc().timestamp_micros()
        }
        Clock::Time | Clock::Duration => {
            let (hours, rest) = text.split_once(':')?;
            let rest = format!("00:{rest}").parse::<NaiveTime>().ok()? - NaiveTime::MIN;
            i64::from(hours.parse::<u16>().ok()?) * 3600 * Clock::SECOND
                + rest.num_microseconds()?
        }
    };
    Some(clock.value(microseconds)).filter(|value| value.to_string() == text)
}
