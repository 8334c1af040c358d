//! Counting many plain literals, with no allocation for each.

use std::ops::Range;

use rayon::prelude::*;

use super::checks::check_pattern;
use super::{Count, PHASE, SearchOptions};
use crate::corpus::{complement, with_symbols};
use crate::query::best::Tracker;
use crate::query::documents::DocumentCounter;
use crate::storage::{self, Symbol};
use crate::{Index, Result, Unit};

/// The fewest and the most patterns that are looked up together. The more, the quicker each.
const BATCH: (usize, usize) = if cfg!(test) { (2, 20) } else { (4096, 1 << 20) };

/// Fewer patterns do not repay a table of symbols.
const FEW: usize = if cfg!(test) { 3 } else { 64 };

/// What is counted. Documents take a visit to each occurrence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tally {
    Occurrences,
    Documents,
}

/// With `add_reverse`, each pattern's reverse complement is counted with it.
pub(super) fn count_each<P: AsRef<[u8]> + Sync>(
    index: &Index,
    patterns: &[P],
    add_reverse: bool,
    tally: Tally,
    options: &SearchOptions,
) -> Result<Vec<Count>> {
    let counter = Counter {
        index,
        options,
        add_reverse,
        byte_symbols: (patterns.len() >= FEW).then(|| byte_symbols(index)).flatten(),
        documents: (tally == Tally::Documents).then(DocumentCounter::default),
    };
    let progress = Tracker::start(&options.control, PHASE)?;
    let mut counts = storage::collected(std::iter::repeat_n(Count::default(), patterns.len()));
    let batches = patterns.len().div_ceil(BATCH.1).next_multiple_of(rayon::current_num_threads());
    let size = patterns.len().div_ceil(batches.max(1)).max(BATCH.0);
    patterns.par_chunks(size).zip(counts.par_chunks_mut(size)).try_for_each(
        |(batch, counts)| {
            with_symbols!(index.array().symbols, symbols => counter.count(symbols, batch, counts))?;
            progress.advance(patterns.len().div_ceil(size))
        },
    )?;
    Ok(counts)
}

/// The bit of a table entry that sends a pattern the slow way. No letter's symbol has it.
const IRREGULAR: u32 = 1 << 31;

/// The symbol of each byte that is read the same whatever its neighbours, if units are letters.
fn byte_symbols(index: &Index) -> Option<[u32; 256]> {
    let symbol = |byte: u8| match index.encode(&[byte]).as_deref() {
        Some(&[symbol]) if byte.is_ascii() && byte != b'\r' => symbol,
        _ => IRREGULAR,
    };
    matches!(index.text().reading().unit, Unit::Char | Unit::Byte)
        .then(|| std::array::from_fn(|byte| symbol(byte as u8)))
}

struct Counter<'a> {
    index: &'a Index,
    options: &'a SearchOptions,
    add_reverse: bool,
    byte_symbols: Option<[u32; 256]>,
    documents: Option<DocumentCounter>,
}

impl Counter<'_> {
    /// The first argument only tells the type that the index holds its symbols in.
    fn count<S: Symbol>(
        &self,
        _: &[S],
        patterns: &[impl AsRef<[u8]>],
        counts: &mut [Count],
    ) -> Result<()> {
        let written = patterns.iter().map(AsRef::as_ref);
        written.clone().try_for_each(check_pattern)?;
        if !self.add_reverse && written.clone().all(|bytes| self.index.is_own_encoding(bytes)) {
            self.index.array().search_batch(patterns, self.options.method, |number, ranks| {
                counts[number] = self.count_of(&[ranks]);
            });
            return Ok(());
        }
        let strands = 1 + usize::from(self.add_reverse);
        let size: usize = patterns.iter().map(|pattern| pattern.as_ref().len()).sum();
        let mut symbols: Vec<S> = storage::with_capacity(strands * size);
        let mut bounds: Vec<Range<usize>> = Vec::with_capacity(strands * patterns.len());
        // The counts of the patterns that can occur at all.
        let mut open: Vec<&mut Count> = Vec::with_capacity(patterns.len());
        for (pattern, count) in patterns.iter().zip(counts) {
            let start = symbols.len();
            self.append(pattern.as_ref(), &mut symbols);
            let end = symbols.len();
            if start == end {
                continue;
            }
            open.push(count);
            bounds.push(start..end);
            if self.add_reverse {
                symbols.extend_from_within(start..end);
                symbols[end..].reverse();
                for base in &mut symbols[end..] {
                    *base = S::new(usize::from(complement(base.get() as u8)));
                }
                bounds.push(end..symbols.len());
            }
        }
        let encoded = storage::collected(bounds.into_iter().map(|bounds| &symbols[bounds]));
        let mut found = vec![0..0; encoded.len()];
        let keep = |number: usize, ranks| found[number] = ranks;
        self.index.array().search_batch(&encoded, self.options.method, keep);
        for (count, ranks) in open.into_iter().zip(found.chunks(strands)) {
            *count = self.count_of(ranks);
        }
        Ok(())
    }

    /// The count of a pattern that has these ranks, on one strand or on each.
    #[inline]
    fn count_of(&self, ranks: &[Range<usize>]) -> Count {
        let count = ranks.iter().map(Range::len).sum();
        let documents = self.documents.as_ref().map_or(0, |all| all.count(self.index, ranks));
        Count { count, documents }
    }

    /// Appends the symbols of a pattern; none if it cannot occur.
    #[inline]
    fn append<S: Symbol>(&self, pattern: &[u8], symbols: &mut Vec<S>) {
        if let Some(table) = &self.byte_symbols {
            let (start, mut all_bits) = (symbols.len(), 0);
            symbols.extend(pattern.iter().map(|&byte| {
                all_bits |= table[usize::from(byte)];
                S::new(table[usize::from(byte)] as usize)
            }));
            if all_bits & IRREGULAR == 0 {
                return;
            }
            symbols.truncate(start);
        }
        let encoded = self.index.encode(pattern).unwrap_or_default();
        symbols.extend(encoded.into_iter().map(|symbol| S::new(symbol as usize)));
    }
}
