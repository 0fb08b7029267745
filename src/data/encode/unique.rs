//! Proves that a table has no repeated rows, which is nearly always so, at a tenth of the cost of
//! `DISTINCT`. Its columns stream through a set that keeps only a fingerprint of each row.

use std::hint::black_box;

use crate::catalogue::Relation;
use crate::data::tables::Tables;
use crate::diagnostic::Result;
use crate::passes::{Cutoff, Pass};
use crate::sql::encode::first_columns;

/// The set of this many rows takes 64 MB. A larger table is read once for each such share of it.
const ROWS_OF_A_PASS: Cutoff<u64> = Cutoff { name: "rows of a pass", usual: 11_000_000, low: 2 };

/// Beyond this `DISTINCT` is as quick.
const MOST_PASSES: u64 = 4;

/// Whether it is certain that no two rows agree on their first `key` columns.
pub(super) fn is_proved(relation: &Relation, key: usize, tables: Tables) -> Result<bool> {
    let (workspace, switches) = (tables.workspace, &tables.ledger.passes);
    let passes = relation.rows.div_ceil(switches.cutoff(ROWS_OF_A_PASS));
    if relation.rows <= 1 || key == 0 || passes > MOST_PASSES || !switches.has(Pass::Hashing) {
        return Ok(relation.rows <= 1);
    }
    let query = first_columns(&relation.table, key);
    let (mut hashes, mut all_new) = (Vec::new(), true);
    for pass in 0..passes {
        let mut seen = Fingerprints::new((relation.rows / passes) as usize);
        workspace.stream(&query, |batch| {
            if all_new {
                hash_rows(&batch.columns, &mut hashes);
                if passes > 1 {
                    hashes.retain(|hash| hash % passes == pass);
                }
                all_new = seen.insert_all(&hashes);
            }
            Ok(())
        })?;
    }
    Ok(all_new)
}

/// Equal rows have equal hashes, so rows whose hashes all differ are all different.
fn hash_rows(columns: &[&[i64]], hashes: &mut Vec<u64>) {
    hashes.clear();
    hashes.resize(columns[0].len(), 0);
    for column in columns {
        for (hash, &code) in hashes.iter_mut().zip(*column) {
            *hash = mix(*hash ^ code.cast_unsigned());
        }
    }
}

/// The finaliser of SplitMix64.
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// Open addressing. The high half of a hash picks the slot, which holds the low half, or else 0.
struct Fingerprints {
    slots: Vec<u32>,
    /// Always fewer than the free slots, so that a probe ends.
    room: usize,
}

impl Fingerprints {
    fn new(hashes: usize) -> Self {
        let room = hashes + hashes / 2;
        Self { slots: vec![0; room + 1], room }
    }

    fn home(&self, hash: u64) -> usize {
        (((hash >> 32) * self.slots.len() as u64) >> 32) as usize
    }

    /// Whether each was certainly new.
    fn insert_all(&mut self, hashes: &[u64]) -> bool {
        hashes.chunks(256).all(|chunk| {
            // No branch depends on these reads, so their cache misses overlap.
            black_box(chunk.iter().fold(0, |any, &hash| any | self.slots[self.home(hash)]));
            chunk.iter().all(|&hash| self.insert(hash))
        })
    }

    fn insert(&mut self, hash: u64) -> bool {
        let (mut slot, fingerprint) = (self.home(hash), (hash as u32).max(1));
        while self.slots[slot] != 0 {
            if self.slots[slot] == fingerprint {
                return false;
            }
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        if self.room == 0 {
            return false;
        }
        self.room -= 1;
        self.slots[slot] = fingerprint;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::{Fingerprints, mix};

    #[test]
    fn a_repeat_is_found_wherever_it_stands() {
        for size in [1, 2, 3, 10, 300] {
            let hashes: Vec<u64> = (0..size).map(mix).collect();
            for &repeat in &hashes {
                let mut seen = Fingerprints::new(hashes.len() + 1);
                assert!(seen.insert_all(&hashes));
                assert!(!seen.insert_all(&[repeat]));
            }
        }
    }

    #[test]
    fn a_full_set_proves_nothing() {
        let hashes: Vec<u64> = (0..100).map(mix).collect();
        assert!(!Fingerprints::new(10).insert_all(&hashes));
    }
}
