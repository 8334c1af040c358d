//! How many documents hold the suffixes of some ranks.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashMap;

use crate::Index;
use crate::storage::Bits;

/// Up to this many suffixes are counted afresh each time, with no allocation.
const FEW: usize = if cfg!(test) { 3 } else { 32 };

/// Counts documents, and remembers the answers that took long. Different strings of one length
/// have no ranks in common, so all the patterns of a length cost one pass over the index at most.
#[derive(Debug, Default)]
pub(super) struct DocumentCounter {
    known: Mutex<HashMap<Box<[Range<usize>]>, usize>>,
}

impl DocumentCounter {
    #[inline]
    pub(super) fn count(&self, index: &Index, ranks: &[Range<usize>]) -> usize {
        let suffixes: usize = ranks.iter().map(Range::len).sum();
        if suffixes <= 1 || index.corpus().document_count() == 1 {
            return suffixes.min(1);
        }
        self.count_several(index, ranks, suffixes)
    }

    fn count_several(&self, index: &Index, ranks: &[Range<usize>], suffixes: usize) -> usize {
        let document_of = |rank| index.text().document_at(index.array().suffix(rank));
        let documents = ranks.iter().cloned().flatten().map(document_of);
        if suffixes <= FEW {
            let mut few = [0; FEW];
            few.iter_mut().zip(documents).for_each(|(slot, document)| *slot = document);
            return distinct(&mut few[..suffixes]);
        }
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&count) = known().get(ranks) {
            return count;
        }
        let all = index.corpus().document_count();
        let count = if suffixes < all / 512 {
            distinct(&mut documents.collect::<Vec<_>>())
        } else {
            let mut seen = Bits::new(all);
            documents.filter(|&document| seen.insert(document)).take(all).count()
        };
        known().insert(ranks.into(), count);
        count
    }
}

fn distinct(numbers: &mut [usize]) -> usize {
    numbers.sort_unstable();
    numbers.chunk_by(|a, b| a == b).count()
}
