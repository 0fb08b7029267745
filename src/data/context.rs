//! What every step of reading needs: the workspace, the options, and a place for warnings.

use encoding_rs::Encoding;

use super::decode;
use super::request::Request;
use super::tables::Tables;
use crate::diagnostic::{Error, ErrorCode, Result, Warning};
use crate::engine::Workspace;

/// What reading a table needs.
pub(super) struct Context<'a> {
    pub tables: Tables<'a>,
    pub request: &'a Request,
    pub warnings: &'a mut Vec<Warning>,
}

impl<'a> Context<'a> {
    pub fn workspace(&self) -> &'a Workspace {
        self.tables.workspace
    }

    pub fn warn(&mut self, warning: Error) {
        self.add_warning(warning.into_warning());
    }

    /// A table may be read twice, by a binding and for a symbol, and is then warned of once.
    pub fn add_warning(&mut self, warning: Warning) {
        if self.warnings.iter().all(|other| other.to_string() != warning.to_string()) {
            self.warnings.push(warning);
        }
    }

    pub fn encoding(&self) -> Result<Option<&'static Encoding>> {
        self.request.encoding.as_deref().map(decode::named).transpose()
    }
}

/// What a look into some source gave, or `None` if the source is at fault. The run may have no use
/// for that source, and whoever does read it reports the fault.
pub(super) fn unless_faulty<T>(origin: &str, look: Result<T>) -> Result<Option<T>> {
    match look {
        Err(error) if is_fault_of_source(&error) => {
            tracing::debug!(origin, reason = error.message(), "not looked into");
            Ok(None)
        }
        look => look.map(Some),
    }
}

/// Whether a damaged, locked or huge file can cause an error, or a view in it that is broken.
pub(super) fn is_fault_of_source(error: &Error) -> bool {
    use ErrorCode::{Data, Database, Evaluation, Io, Memory, Query, TooLarge};
    matches!(error.code(), Data | Io | Database | Query | Evaluation | TooLarge | Memory)
}
