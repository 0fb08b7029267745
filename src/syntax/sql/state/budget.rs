//! Holds a translation to the stated limits on depth and size.
//!
//! A view is written out at each use, so a short text can become deep or large.

use crate::diagnostic::{Result, Span};
use crate::logic::Part;
use crate::syntax::limits;

#[derive(Default)]
pub(crate) struct SizeBudget {
    depth: usize,
    parts: usize,
}

impl SizeBudget {
    /// Goes one level deeper, until [`Self::leave`].
    pub fn enter(&mut self, place: &Span) -> Result<()> {
        if !self.has_room_for(1) {
            return Err(limits::too_deep(place));
        }
        self.depth += 1;
        Ok(())
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    pub fn has_room_for(&self, levels: usize) -> bool {
        self.depth + levels <= limits::DEPTH
    }

    /// Counts what was just built.
    pub fn spend(&mut self, part: Part, place: &Span) -> Result<()> {
        self.parts += part.descendants().count();
        if self.parts > limits::PARTS { Err(limits::too_many_parts(place)) } else { Ok(()) }
    }
}
