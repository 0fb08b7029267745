//! Which columns of a given table each place uses.
//!
//! A scan should have variables for just those columns, but they are known only once the whole
//! query has been read. So a specification is translated twice. The first time is a *survey*: each
//! scan has all its columns, and those that are read are noted. Its logic is thrown away.

use std::collections::{BTreeSet, HashMap};

use crate::catalogue::{BagId, FieldId};
use crate::syntax::sql::bags::ScanSite;

pub(crate) struct FieldUse {
    used: HashMap<(BagId, ScanSite), BTreeSet<usize>>,
    surveying: bool,
}

impl FieldUse {
    pub fn survey() -> Self {
        Self { used: HashMap::new(), surveying: true }
    }

    /// Ends the survey.
    pub fn settled(self) -> Self {
        Self { surveying: false, ..self }
    }

    pub fn is_survey(&self) -> bool {
        self.surveying
    }

    pub fn note(&mut self, (bag, at): FieldId, site: ScanSite) {
        if self.surveying {
            self.used.entry((bag, site)).or_default().insert(at);
        }
    }

    /// The positions that a scan reads, of a bag with `width` fields.
    pub fn to_read(&self, bag: BagId, site: ScanSite, width: usize) -> Vec<usize> {
        match self.surveying {
            true => (0..width).collect(),
            false => self.used.get(&(bag, site)).into_iter().flatten().copied().collect(),
        }
    }
}
