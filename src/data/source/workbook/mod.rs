//! An Excel workbook. Each sheet is a table, and its cells keep their types.

mod cell;
mod sheet;
mod table;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use calamine::{Reader, SheetType, SheetVisible, Xlsx};
use itertools::Itertools;

use self::sheet::Sheet;
use super::{Context, Provider, Wanted};
use crate::catalogue::TableSchema;
use crate::control::Control;
use crate::data::decode::{first_bytes, unreadable};
use crate::data::staged::Staged;
use crate::diagnostic::{Error, Result};

/// The most bytes that a workbook may unpack to.
const MOST_BYTES: u64 = 256 << 20;

pub(crate) struct Workbook {
    /// As the user wrote it.
    name: String,
    book: RefCell<Xlsx<BufReader<File>>>,
    /// Those that hold cells, and not a chart.
    sheets: Vec<calamine::Sheet>,
    /// Its writer asks for every formula to be worked out again.
    is_stale: bool,
    control: Control,
}

impl Workbook {
    pub fn open(name: &str, path: &Path, control: &Control) -> Result<Self> {
        if first_bytes(path).is_ok_and(|head| head.starts_with(&[0xd0, 0xcf, 0x11, 0xe0])) {
            return Err(Error::data(format!(
                "{name} has a password, or is in the old .xls format"
            ))
            .hint("save it as .xlsx, with no password"));
        }
        let open = || File::open(path).map(BufReader::new).map_err(|e| unreadable(path, &e));
        let is_stale = measure(name, open()?, control)?;
        let book = Xlsx::new(open()?).map_err(|error| damaged(name, &error))?;
        let sheets = book.sheets_metadata().iter().filter(|s| s.typ == SheetType::WorkSheet);
        let (sheets, control) = (sheets.cloned().collect(), control.clone());
        Ok(Self { name: name.to_owned(), book: RefCell::new(book), sheets, is_stale, control })
    }

    /// The names of all its sheets, charts too.
    pub fn all_sheets(&self) -> Vec<String> {
        self.book.borrow().sheet_names()
    }

    /// The name of each table, and how a message names it.
    pub(super) fn tables(&self) -> Vec<(String, String)> {
        (0..self.sheets.len()).map(|at| (self.sheets[at].name.clone(), self.origin(at))).collect()
    }

    fn origin(&self, sheet: usize) -> String {
        let calamine::Sheet { name, visible, .. } = &self.sheets[sheet];
        let hidden = if *visible == SheetVisible::Visible { "" } else { "hidden " };
        format!("{}, {hidden}sheet `{name}`", self.name)
    }

    /// The only sheet that a user sees anything on.
    pub(super) fn only_sheet(&self) -> Option<usize> {
        let is_used = |&at: &usize| {
            self.sheets[at].visible == SheetVisible::Visible
                && !Sheet::read(self, at, 1).is_ok_and(|sheet| sheet.rows.is_empty())
        };
        let lone = (self.sheets.len() == 1).then_some(0);
        lone.or_else(|| (0..self.sheets.len()).filter(is_used).exactly_one().ok())
    }
}

impl Provider for Workbook {
    fn schema(&self, _: usize, _: &mut Context) -> Result<Option<TableSchema>> {
        Ok(None)
    }

    fn fetch(&self, at: usize, origin: &str, wanted: &Wanted, cx: &mut Context) -> Result<Staged> {
        table::stage(Sheet::read(self, at, usize::MAX)?, origin, wanted, cx)
    }

    fn glance(&self, at: usize, _: &mut Context) -> Vec<String> {
        let rows = Sheet::read(self, at, 10).map_or(BTreeMap::new(), |sheet| sheet.rows);
        let header = rows.into_values().min_by_key(|cells| std::cmp::Reverse(cells.len()));
        header.into_iter().flatten().map(|(_, cell)| cell.text).collect()
    }
}

/// The sheets of a workbook of a kind that is not read, or none if it does not open.
pub(super) fn foreign_sheets(path: &Path, control: &Control) -> Vec<String> {
    let is_small = |file: File| match first_bytes(path).is_ok_and(|head| head.starts_with(b"PK")) {
        true => measure("", BufReader::new(file), control).is_ok(),
        false => file.metadata().is_ok_and(|found| found.len() <= MOST_BYTES),
    };
    let book = File::open(path).is_ok_and(is_small).then(|| calamine::open_workbook_auto(path));
    book.and_then(Result::ok).map_or(Vec::new(), |book| book.sheet_names())
}

/// Refuses an archive that unpacks to too much, by the sizes that it states, and then checks that
/// they are true. Says whether its formulas are stale.
fn measure(name: &str, file: BufReader<File>, control: &Control) -> Result<bool> {
    let failed = |error: zip::result::ZipError| damaged(name, &error);
    let mut archive = zip::ZipArchive::new(file).map_err(failed)?;
    let mut bytes = 0_u64;
    for at in 0..archive.len() {
        bytes = bytes.saturating_add(archive.by_index_raw(at).map_err(failed)?.size());
    }
    if bytes > MOST_BYTES {
        return Err(too_large(name));
    }
    let mut is_stale = false;
    for at in 0..archive.len() {
        control.check()?;
        let is_main = archive.index_for_name("xl/workbook.xml") == Some(at);
        let part = archive.by_index(at).map_err(failed)?;
        let (stated, mut text) = (part.size(), Vec::new());
        let mut part = part.take(stated + 1);
        let copied = if is_main {
            io::copy(&mut part, &mut text)
        } else {
            io::copy(&mut part, &mut io::sink())
        };
        if copied.map_err(|error| damaged(name, &error))? > stated {
            return Err(damaged(name, &"a part is larger than it says"));
        }
        is_stale |= memchr::memmem::find(&text, b"fullCalcOnLoad=\"1\"").is_some();
    }
    Ok(is_stale)
}

fn too_large(name: &str) -> Error {
    Error::data(format!("{name} is too large: it unpacks to more than {} MB", MOST_BYTES >> 20))
        .hint("save the sheets that are needed as CSV, which may have any size")
}

fn damaged(name: &str, reason: &dyn std::fmt::Display) -> Error {
    Error::data(format!("cannot read {name} as a workbook: {reason}"))
        .hint("open it in a spreadsheet program, and save it again as .xlsx")
}
