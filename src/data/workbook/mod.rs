//! An Excel workbook, with a table on each sheet.

mod archive;
mod cell;
mod reader;
mod sheet;
mod table;
mod writer;

pub(super) use self::archive::{OTHER_WORKBOOKS, WORKBOOKS, Workbook, foreign_sheets, is_workbook};
pub(super) use self::reader::only_sheet;
use self::writer::WorkbookWriter;
use super::connector::{Connector, Opener, TargetKind};

pub(super) static WORKBOOK: Connector = Connector {
    name: "a workbook",
    schemes: &[],
    has_mark: |_| false,
    opener: Opener::Workbook,
    writer: Some(TargetKind {
        extensions: &["xlsx"],
        folds_case: true,
        needs_rehearsal: false,
        begin: |to| Ok(Box::new(WorkbookWriter::begin(to.path(), &to.control)?)),
    }),
};
