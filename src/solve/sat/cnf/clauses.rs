//! Clauses pass through one flat buffer, which is handed on whenever it fills. So no clause is
//! allocated, and no more than a few buffers are ever held.
//!
//! Adding cannot fail. A failure is kept until [`Clauses::check`], and later clauses are dropped.

use crate::diagnostic::{Error, Result};
use crate::passes::{Cutoff, Passes};

/// A signed variable, as in DIMACS.
pub(crate) type Lit = i32;

/// The literal that always holds.
pub(crate) const TOP: Lit = 1;
/// The literal that never holds.
pub(crate) const BOTTOM: Lit = -1;

/// The buffer is handed on once it has this many literals.
const CHUNK_LITERALS: Cutoff<usize> = Cutoff { name: "chunk literals", usual: 1 << 16, low: 12 };

/// Some clauses, each ended by a 0.
#[derive(Debug, Default)]
pub(crate) struct Chunk {
    pub literals: Vec<Lit>,
    /// The greatest variable so far.
    pub variables: Lit,
}

impl Chunk {
    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        let ended = self.literals.split_inclusive(|&literal| literal == 0);
        ended.map(|clause| &clause[..clause.len() - 1])
    }
}

/// Where full buffers go.
pub(crate) type Sink<'a> = Box<dyn FnMut(Chunk) -> Result<()> + 'a>;

/// A CNF that is being made.
pub(crate) struct Clauses<'a> {
    passes: Passes,
    buffer: Vec<Lit>,
    chunk_literals: usize,
    variables: Lit,
    count: u64,
    contradiction: bool,
    sink: Sink<'a>,
    failure: Option<Error>,
}

impl<'a> Clauses<'a> {
    /// The variables up to `variables` are taken.
    pub fn new(variables: Lit, passes: &Passes, sink: Sink<'a>) -> Self {
        Self {
            passes: passes.clone(),
            buffer: Vec::new(),
            chunk_literals: passes.cutoff(CHUNK_LITERALS),
            variables,
            count: 0,
            contradiction: false,
            sink,
            failure: None,
        }
    }

    /// The optimisations and cutoffs by which encodings are chosen for this CNF.
    pub fn passes(&self) -> &Passes {
        &self.passes
    }

    pub fn variables(&self) -> Lit {
        self.variables
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether the empty clause was added.
    pub fn contradiction(&self) -> bool {
        self.contradiction
    }

    pub fn fresh(&mut self) -> Lit {
        match self.variables.checked_add(1) {
            Some(next) => self.variables = next,
            None => self.failure = Some(too_many_variables()),
        }
        self.variables
    }

    /// Adds a clause, with its constants folded.
    #[inline]
    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let start = self.buffer.len();
        for literal in clause {
            match literal {
                TOP => return self.buffer.truncate(start),
                BOTTOM => {}
                _ => {
                    debug_assert!(self.is_known(literal), "{literal} is no literal of the CNF");
                    self.buffer.push(literal);
                }
            }
        }
        self.contradiction |= self.buffer.len() == start;
        self.end_clause();
    }

    /// Adds a clause that is not empty, as it is.
    #[inline]
    pub fn add_verbatim(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.buffer.extend(clause);
        self.end_clause();
    }

    fn is_known(&self, literal: Lit) -> bool {
        (1..=self.variables).contains(&literal.abs())
    }

    #[inline]
    fn end_clause(&mut self) {
        self.buffer.push(0);
        self.count += 1;
        if self.buffer.len() >= self.chunk_literals {
            self.hand_on(self.chunk_literals + 64);
        }
    }

    fn hand_on(&mut self, capacity: usize) {
        let literals = std::mem::replace(&mut self.buffer, Vec::with_capacity(capacity));
        if self.failure.is_none() {
            self.failure = (self.sink)(Chunk { literals, variables: self.variables }).err();
        }
    }

    /// Whether further clauses would be dropped, so that long work can give up.
    pub fn failed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn check(&self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Hands on all that was added.
    pub fn flush(&mut self) -> Result<()> {
        self.hand_on(0);
        self.check()
    }
}

pub(super) fn too_many_variables() -> Error {
    Error::too_large(format!(
        "the CNF needs more than {} variables, the most that solvers take",
        Lit::MAX
    ))
    .hint("make the types smaller, or bound the searched symbols by given ones")
}
