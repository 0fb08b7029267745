//! Proves that a table has no repeated rows, which is nearly always so, at a tenth of the cost of
//! `DISTINCT`. Its columns stream through a Bloom filter of a few bytes for each row. Only a row
//! that the filter seems to have seen can be a repeat, and a second pass counts those few.

use std::collections::HashMap;

use crate::catalogue::Relation;
use crate::diagnostic::Result;
use crate::sql::encode::first_columns;
use crate::workspace::Workspace;

/// Beyond this the filter would outgrow 64 MB, whereas `DISTINCT` can spill to disk.
const MOST_ROWS: u64 = 1 << 25;

/// Whether it is certain that no two rows agree on their first `key` columns.
pub(super) fn is_proved(relation: &Relation, key: usize, workspace: &Workspace) -> Result<bool> {
    if relation.rows <= 1 || key == 0 || relation.rows > MOST_ROWS {
        return Ok(relation.rows <= 1);
    }
    let (rows, query) = (relation.rows as usize, first_columns(&relation.table, key));
    let most_suspects = rows / 32 + 16;
    let (mut seen, mut suspects) = (Filter::new(rows), Vec::new());
    each_hash(&query, workspace, |hash| {
        if seen.insert(hash) && suspects.len() < most_suspects {
            suspects.push(hash);
        }
    })?;
    if suspects.is_empty() || suspects.len() == most_suspects {
        return Ok(suspects.is_empty());
    }
    let mut suspected = Filter::new(suspects.len() * 4);
    let mut counts: HashMap<u64, u64> = HashMap::new();
    for hash in suspects {
        suspected.insert(hash);
        counts.insert(hash, 0);
    }
    each_hash(&query, workspace, |hash| {
        if suspected.contains(hash) {
            counts.entry(hash).and_modify(|count| *count += 1);
        }
    })?;
    Ok(counts.values().all(|&count| count == 1))
}

/// Equal rows have equal hashes, so rows whose hashes all differ are all different.
fn each_hash(query: &str, workspace: &Workspace, mut each: impl FnMut(u64)) -> Result<()> {
    let mut hashes = Vec::new();
    workspace.stream(query, |batch| {
        hashes.clear();
        hashes.resize(batch.rows, 0);
        for column in &batch.columns {
            for (hash, &code) in hashes.iter_mut().zip(*column) {
                *hash = mix(*hash ^ code.cast_unsigned());
            }
        }
        hashes.iter().copied().for_each(&mut each);
        Ok(())
    })
}

/// The finaliser of SplitMix64.
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// A hash sets four bits of one word, so it costs one cache miss at most.
struct Filter(Vec<u64>);

impl Filter {
    fn new(hashes: usize) -> Self {
        Self(vec![0; hashes / 4 + 1])
    }

    fn locate(&self, hash: u64) -> (usize, u64) {
        let word = ((hash >> 32) * self.0.len() as u64) >> 32;
        let bit = |shift: u32| 1 << (hash >> shift & 63);
        (word as usize, bit(0) | bit(6) | bit(12) | bit(18))
    }

    fn contains(&self, hash: u64) -> bool {
        let (word, bits) = self.locate(hash);
        self.0[word] & bits == bits
    }

    /// Says whether it seemed to be there already.
    fn insert(&mut self, hash: u64) -> bool {
        let (word, bits) = self.locate(hash);
        let before = self.0[word];
        self.0[word] |= bits;
        before & bits == bits
    }
}
