//! From a specification and an instance to the store.

use crate::catalogue::Instance;
use crate::diagnostic::{Error, Result, Warning};
use crate::logic::Specification;
use crate::passes::Passes;
use crate::workspace::{Store, Workspace};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub passes: Passes,
    pub dry_run: bool,
}

pub(crate) fn ground(
    _: &Specification,
    _: &Instance,
    _: &Workspace,
    _: &Options,
    _: &mut Vec<Warning>,
) -> Result<Store> {
    Err(Error::new("grounding is not built yet"))
}
