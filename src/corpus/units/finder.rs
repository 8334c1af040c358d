//! The document of a position in constant time, for work that asks about many.

use super::{UnitText, part_at};
use crate::storage::prefetch;

/// A binary search among this many documents stays in cache.
const FEW: usize = if cfg!(test) { 2 } else { 1 << 10 };

pub(crate) struct DocumentFinder<'a> {
    text: &'a UnitText,
    /// A block has 2 to this power positions: one to two documents of the average length.
    block_bits: u32,
    /// The document in which each block starts; or nothing, where that would not pay.
    blocks: Vec<u32>,
}

impl<'a> DocumentFinder<'a> {
    /// It takes up to four bytes for each document.
    pub(crate) fn new(text: &'a UnitText) -> Self {
        let (documents, length) = (text.corpus.document_count(), text.forward_len() + 1);
        let block_bits = (length / documents.max(1)).max(1).ilog2() + 1;
        let mut blocks = Vec::new();
        if documents > FEW && u32::try_from(documents).is_ok() {
            blocks.reserve_exact((length >> block_bits) + 2);
            for (document, &end) in (0..).zip(text.starts.iter().skip(1)) {
                let passed = (end as usize).min(length).div_ceil(1 << block_bits);
                blocks.resize(passed.max(blocks.len()), document);
            }
            blocks.push(documents as u32 - 1);
        }
        Self { text, block_bits, blocks }
    }

    /// As [`UnitText::document_at`].
    #[inline]
    pub(crate) fn document_at(&self, position: usize) -> usize {
        let forward = self.text.mirrored(position).unwrap_or(position);
        let block = forward >> self.block_bits;
        match self.blocks.get(block..block + 2) {
            Some(&[first, last]) => {
                let starts = self.text.starts.get(first as usize..last as usize + 2);
                first as usize + part_at(starts.unwrap_or_default(), forward)
            }
            _ => self.text.document_at(position),
        }
    }

    /// Starts loading what a call for `position` needs first.
    #[inline]
    pub(crate) fn expect(&self, position: usize) {
        prefetch(&self.blocks, position >> self.block_bits);
    }
}
