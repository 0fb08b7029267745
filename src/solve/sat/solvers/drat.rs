//! A DRAT proof, in text: each clause that CaDiCaL derives or deletes, up to the empty clause.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use pindakaas::solver::cadical::{ProofTracer, ProofTracerConfig};

use crate::solve::sat::cnf::{DimacsText, Lit};

pub(super) struct Proof {
    file: BufWriter<File>,
    text: DimacsText,
    clause: Vec<Lit>,
    /// The empty clause is written, and nothing may follow it.
    ended: bool,
    /// The solver's callbacks cannot fail, so the first failure waits here.
    failure: Option<io::Error>,
}

impl Proof {
    pub fn new(file: File) -> Self {
        let file = BufWriter::with_capacity(1 << 16, file);
        Self { file, text: DimacsText::default(), clause: Vec::new(), ended: false, failure: None }
    }

    /// Ends the proof of a CNF that was found to have no model.
    pub fn finish(&mut self) -> io::Result<()> {
        self.line("", &[]);
        self.failure.take().map_or_else(|| self.file.flush(), Err)
    }

    fn line(&mut self, prefix: &str, clause: &[pindakaas::Lit]) {
        if self.ended || self.failure.is_some() {
            return;
        }
        self.ended = clause.is_empty();
        self.clause.clear();
        self.clause.extend(clause.iter().map(|&literal| Lit::from(literal)).chain([0]));
        let written = self.file.write_all(prefix.as_bytes());
        self.failure = written.and_then(|()| self.file.write_all(self.text.of(&self.clause))).err();
    }
}

impl ProofTracer for Proof {
    fn add_derived_clause(
        &mut self,
        _id: i64,
        _redundant: bool,
        _witness: Option<pindakaas::Lit>,
        clause: &[pindakaas::Lit],
        _antecedents: &[i64],
    ) {
        self.line("", clause);
    }

    fn delete_clause(&mut self, _id: i64, _redundant: bool, clause: &[pindakaas::Lit]) {
        if clause.len() > 1 {
            self.line("d ", clause);
        }
    }
}

impl ProofTracerConfig for Proof {
    const ANTECEDENTS: bool = false;
}
