//! A file that holds one table.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;

use super::{Context, Provider, Wanted, delimited, json, native};
use crate::catalogue::TableSchema;
use crate::data::decode::first_bytes;
use crate::data::staged::Staged;
use crate::diagnostic::Result;
use crate::sql::files;

pub(super) struct DataFile {
    /// As the user wrote it.
    pub name: String,
    /// A regular file, which can be read more than once.
    pub path: PathBuf,
    pub format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Csv,
    Tsv,
    Json,
    JsonLines,
    Parquet,
}

/// The name of a file's table, and its format if the extension tells it.
pub(super) fn table_of(path: &Path) -> (String, Option<Format>) {
    let is_packed = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let path = if is_packed { path.with_extension("") } else { path.to_owned() };
    let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("csv") => Some(Format::Csv),
        Some("tsv") => Some(Format::Tsv),
        Some("json") => Some(Format::Json),
        Some("jsonl" | "ndjson") => Some(Format::JsonLines),
        Some("parquet") => Some(Format::Parquet),
        _ => None,
    };
    (path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), format)
}

impl Provider for DataFile {
    fn schema(&self, table: usize, cx: &mut Context) -> Result<Option<TableSchema>> {
        self.in_place(table).map(|from| native::describe(&self.name, &from, cx)).transpose()
    }

    fn fetch(&self, _: usize, origin: &str, wanted: &Wanted, cx: &mut Context) -> Result<Staged> {
        match self.format {
            Format::Csv | Format::Tsv => {
                delimited::fetch(self, self.format == Format::Tsv, wanted, cx)
            }
            Format::Json | Format::JsonLines => json::fetch(self, wanted, cx),
            Format::Parquet => native::fetch(origin, &files::parquet(&self.path), wanted.only, cx),
        }
    }

    /// Text is split roughly, and only its first few thousand bytes.
    fn glance(&self, table: usize, cx: &mut Context) -> Vec<String> {
        if let Some(schema) = self.schema(table, cx).ok().flatten() {
            return schema.columns.into_iter().map(|column| column.name).collect();
        }
        let mut head = Vec::new();
        let packed = File::open(&self.path).map(|file| MultiGzDecoder::new(file).take(4096));
        if packed.and_then(|mut packed| packed.read_to_end(&mut head)).is_err() {
            head = first_bytes(&self.path).unwrap_or_default();
        }
        let text = String::from_utf8_lossy(&head).replace(['\0', '\u{feff}', '\u{fffd}'], "");
        let name = |cell: &str| cell.trim().trim_matches('"').to_owned();
        if matches!(self.format, Format::Json | Format::JsonLines) {
            let record = text.split(['{', '}']).nth(1).unwrap_or_default();
            return record
                .split(',')
                .filter_map(|pair| Some(name(pair.split_once(':')?.0)))
                .collect();
        }
        let cells = |line: &str| line.split([',', ';', '\t', '|']).map(name).collect::<Vec<_>>();
        let filled = |row: &Vec<String>| row.iter().filter(|cell| !cell.is_empty()).count();
        let rows = text.split(['\r', '\n']).take(10).map(cells);
        rows.min_by_key(|row| std::cmp::Reverse(filled(row))).unwrap_or_default()
    }

    fn in_place(&self, _: usize) -> Option<String> {
        (self.format == Format::Parquet).then(|| files::parquet(&self.path))
    }
}
