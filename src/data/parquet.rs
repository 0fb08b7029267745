//! Parquet: one file, or a folder of files that are the parts of one table, as Spark and DuckDB
//! write it. A folder named `KEY=VALUE` inside that is a partition, and gives the column `KEY`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use itertools::Itertools;

use super::connector::{Connector, Opener, Provider, WantedTable, native};
use super::context::Context;
use super::files::{stem_and_extension, unreadable};
use super::places::about;
use super::reading::canonical;
use super::staged::Staged;
use crate::catalogue::TableSchema;
use crate::diagnostic::Result;
use crate::logic::Value;
use crate::sql::files;

/// Folders that say which parts count, so that reading them all would give deleted rows too.
const LOGS: [&str; 3] = ["_delta_log", ".hoodie", "_temporary"];

pub(super) static PARQUET: Connector = Connector {
    name: "Parquet",
    schemes: &[],
    has_mark: |head| head.trim_ascii_start().starts_with(b"PAR1") && head.contains(&0),
    opener: Opener::Table(&["parquet"], |name, path| {
        Rc::new(ParquetFile { name: name.to_owned(), table: files::parquet(path) })
    }),
    writer: None,
};

struct ParquetFile {
    /// As the user wrote it.
    name: String,
    /// How DuckDB names it.
    table: String,
}

impl Provider for ParquetFile {
    fn schema(&self, _: usize, cx: &mut Context) -> Result<Option<TableSchema>> {
        native::describe(&self.name, &self.table, cx).map(Some)
    }

    fn fetch(
        &self,
        _: usize,
        origin: &str,
        wanted: &WantedTable,
        cx: &mut Context,
    ) -> Result<Staged> {
        native::fetch(origin, &self.table, wanted.only, cx)
    }

    fn in_place(&self, _: usize) -> Option<String> {
        Some(self.table.clone())
    }
}

/// A folder that is one table.
pub(super) struct Parts {
    /// As the user wrote it.
    pub name: String,
    pub path: PathBuf,
}

impl Parts {
    /// Whether a folder is one table. The files of `db.parquet/{edge,node}.parquet` are no parts,
    /// and neither is one that `is_other_table`.
    pub fn is_table(folder: &Path, is_other_table: impl Fn(&Path) -> bool) -> bool {
        let is_own_table = |file: &PathBuf| match stem_and_extension(file) {
            (stem, extension) if extension == "parquet" => {
                !stem.starts_with("part") && stem != "data" && !stem.contains(char::is_numeric)
            }
            _ => is_other_table(file),
        };
        stem_and_extension(folder).1 == "parquet"
            && !visible(folder).unwrap_or_default().iter().any(is_own_table)
    }

    /// How DuckDB names the table.
    fn table(&self) -> Result<String> {
        if let Some(log) = LOGS.iter().find(|log| self.path.join(log).exists()) {
            return Err(about(
                &self.name,
                format!("{} is more than its parts: it holds {log}", self.name),
            )
            .hint("let its writer finish, or write the table again as plain Parquet"));
        }
        let mut parts = Vec::new();
        collect(&self.path, 0, &mut parts)?;
        let mut partitions: BTreeMap<Vec<(String, String)>, Vec<&Path>> = BTreeMap::new();
        for part in &parts {
            let folders = part.strip_prefix(&self.path).ok().and_then(Path::parent);
            let pairs = folders.into_iter().flatten().filter_map(|folder| {
                let (key, value) = folder.to_str()?.split_once('=')?;
                let plain = |text| percent_encoding::percent_decode_str(text).decode_utf8_lossy();
                Some((plain(key).into_owned(), plain(value).into_owned()))
            });
            partitions.entry(pairs.collect()).or_default().push(part);
        }
        let keys = partitions.keys().map(|pairs| pairs.iter().map(|(key, _)| key).collect_vec());
        let Ok(keys) = keys.dedup().exactly_one() else {
            let problem = match parts.is_empty() {
                true => "holds no Parquet files",
                false => "has parts that are not partitioned alike",
            };
            return Err(about(&self.name, format!("the folder {} {problem}", self.name)));
        };
        let column = |(at, key): (usize, &&String)| {
            let values = partitions.keys().map(|pairs| pairs[at].1.as_str());
            (key.to_string(), narrowest(values.filter(|value| !is_null(value))))
        };
        let columns = keys.iter().enumerate().map(column).collect_vec();
        let partitions = partitions.iter().map(|(pairs, parts)| {
            let values =
                pairs.iter().map(|(_, value)| Some(value.as_str()).filter(|v| !is_null(v)));
            (values.collect(), &parts[..])
        });
        Ok(files::parquet_parts(&columns, partitions))
    }
}

impl Provider for Parts {
    fn schema(&self, _: usize, cx: &mut Context) -> Result<Option<TableSchema>> {
        native::describe(&self.name, &self.table()?, cx).map(Some)
    }

    fn fetch(
        &self,
        _: usize,
        origin: &str,
        wanted: &WantedTable,
        cx: &mut Context,
    ) -> Result<Staged> {
        native::fetch(origin, &self.table()?, wanted.only, cx)
    }

    /// A folder that is at fault is left to `fetch`, which says why.
    fn in_place(&self, _: usize) -> Option<String> {
        self.table().ok()
    }
}

/// What a folder holds, in order, but for such as `_SUCCESS` and `.part-0.crc`.
fn visible(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.map_err(|error| unreadable(folder, &error))?.into_iter();
    let is_part = |name: &str| !name.starts_with(['_', '.']) || name.contains('=');
    let entries = entries.filter(|entry| is_part(&entry.file_name().to_string_lossy()));
    Ok(entries.map(|entry| entry.path()).sorted().collect())
}

/// Any other file is a part, whatever its name: DuckDB refuses one that is not Parquet.
fn collect(folder: &Path, depth: usize, parts: &mut Vec<PathBuf>) -> Result<()> {
    for path in visible(folder)? {
        if path.is_dir() && depth < 16 {
            collect(&path, depth + 1, parts)?;
        } else if path.extension().is_none_or(|extension| extension != "crc") {
            parts.push(path);
        }
    }
    Ok(())
}

fn is_null(value: &str) -> bool {
    matches!(value, "" | "NULL" | "__HIVE_DEFAULT_PARTITION__")
}

/// The type from which every value comes back as it is written.
fn narrowest<'a>(values: impl Iterator<Item = &'a str>) -> String {
    let native = |value: &str| match canonical(&Value::Text(value.to_owned())) {
        Value::Int(_) => "BIGINT",
        Value::Date(_) => "DATE",
        _ if matches!(value, "true" | "false") => "BOOLEAN",
        _ => "VARCHAR",
    };
    values.map(native).all_equal_value().unwrap_or("VARCHAR").to_owned()
}
