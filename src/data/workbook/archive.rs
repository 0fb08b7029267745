//! Opens a workbook, once it is known to be one that unpacks to a size that can be held.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use calamine::{Reader, SheetType, SheetVisible, Xlsx};

use crate::control::Control;
use crate::data::files::{first_bytes, has_extension, unreadable};
use crate::data::places::{about, in_source};
use crate::diagnostic::{Error, Result};

/// The most bytes that a workbook may unpack to.
pub(super) const MOST_BYTES: u64 = 256 << 20;

pub(in crate::data) const WORKBOOKS: [&str; 2] = ["xlsx", "xlsm"];

/// Their readers do not give a cell's format, which tells a code or a time from a number.
pub(in crate::data) const OTHER_WORKBOOKS: [&str; 4] = ["xls", "xlsb", "ods", "numbers"];

pub(in crate::data) struct Workbook {
    /// As the user wrote it.
    name: String,
    pub(super) book: RefCell<Xlsx<BufReader<File>>>,
    /// Those that hold cells, and not a chart.
    pub(super) sheets: Vec<calamine::Sheet>,
    /// Its writer asks for every formula to be worked out again.
    pub(super) is_stale: bool,
    pub(super) control: Control,
}

impl Workbook {
    pub fn open(name: &str, path: &Path, control: &Control) -> Result<Self> {
        if first_bytes(path).is_ok_and(|head| head.starts_with(&[0xd0, 0xcf, 0x11, 0xe0])) {
            return Err(about(
                name,
                format!("{name} has a password, or is in the old .xls format"),
            )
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
    pub fn tables(&self) -> Vec<(String, String)> {
        (0..self.sheets.len()).map(|at| (self.sheets[at].name.clone(), self.origin(at))).collect()
    }

    pub(super) fn origin(&self, sheet: usize) -> String {
        let calamine::Sheet { name, visible, .. } = &self.sheets[sheet];
        let hidden = if *visible == SheetVisible::Visible { "" } else { "hidden " };
        format!("{}, {hidden}sheet `{name}`", self.name)
    }
}

/// A workbook is known by its extension, or by the names of its first parts. Text that is only
/// named like one is still text.
pub(in crate::data) fn is_workbook(file: &str, path: &Path) -> Result<bool> {
    let head = first_bytes(path).unwrap_or_default();
    let is_packed = head.starts_with(b"PK") || head.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]);
    if is_packed && has_extension(Path::new(file), &OTHER_WORKBOOKS) {
        return Err(about(file, format!("{file} is a kind of workbook that is not read"))
            .hint("save it as .xlsx"));
    }
    let has = |part: &str| memchr::memmem::find(&head, part.as_bytes()).is_some();
    let has_parts = ["[Content_Types].xml", "xl/", "docProps/", "_rels/"].into_iter().any(has);
    Ok(is_packed && (has_parts || has_extension(Path::new(file), &WORKBOOKS)))
}

/// The sheets of a workbook of a kind that is not read, or none if it does not open.
pub(in crate::data) fn foreign_sheets(path: &Path, control: &Control) -> Vec<String> {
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

pub(super) fn too_large(name: &str) -> Error {
    let text = format!("{name} is too large: it unpacks to more than {} MB", MOST_BYTES >> 20);
    in_source(name, Error::too_large(text))
        .hint("save the sheets that are needed as CSV, which may have any size")
}

pub(super) fn damaged(name: &str, reason: &dyn std::fmt::Display) -> Error {
    about(name, format!("cannot read {name} as a workbook: {reason}"))
        .hint("open it in a spreadsheet program, and save it again as .xlsx")
}
