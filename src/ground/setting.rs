//! What the stages only read, once the definitions have settled which symbols are given.

use crate::logic::TypedSpecification;
use crate::passes::Passes;
use crate::rewrite::lower::{Lowering, Meanings};
use crate::rewrite::signature::Signature;

pub(super) struct Setting<'a> {
    pub specification: &'a TypedSpecification,
    pub signature: &'a Signature<'a>,
    pub meanings: Meanings<'a>,
    pub passes: &'a Passes,
}

impl Setting<'_> {
    /// A lowering for any formula of the specification.
    pub fn lowering(&self) -> Lowering<'_> {
        let mut lowering = Lowering::new(self.signature, self.passes);
        lowering.meanings = Some(&self.meanings);
        lowering
    }
}
