//! Delimited text. A CSV or TSV file is read as one table, and a folder of CSV files is written.

mod layout;
mod quoting;
mod reader;
mod records;
mod survey;
mod writer;

use std::rc::Rc;

use self::reader::TextFile;
use self::writer::Folder;
use super::connector::{Connector, Opener, TargetKind};

pub(super) static CSV: Connector = Connector {
    name: "delimited text",
    schemes: &[],
    has_mark: |_| false,
    opener: Opener::Table(&["csv"], |name, path| {
        Rc::new(TextFile { name: name.to_owned(), path: path.to_owned(), tabs: false })
    }),
    writer: Some(TargetKind {
        extensions: &[],
        folds_case: true,
        needs_rehearsal: false,
        begin: |to| Ok(Box::new(Folder::begin(to.path(), to.verbatim, &to.control)?)),
    }),
};

pub(super) static TSV: Connector = Connector {
    name: "text with tabs",
    schemes: &[],
    has_mark: |_| false,
    opener: Opener::Table(&["tsv"], |name, path| {
        Rc::new(TextFile { name: name.to_owned(), path: path.to_owned(), tabs: true })
    }),
    writer: None,
};
