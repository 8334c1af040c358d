//! Cutting a run of units into contexts. This is the loop that every unit passes through.

use std::ops::Range;

use super::Job;
use super::units::Units;

/// Some windows that follow each other, by their starts.
pub(super) enum Run {
    /// They have their anchor at this position.
    Context { windows: Range<usize>, anchor: usize },
    /// Each is equal to the one that starts `period` units earlier.
    Periodic { windows: Range<usize>, period: usize },
}

/// The ranks are signed because every x86-64 processor has vector code for those.
type Rank = i16;

/// How many ranks are tested at once, with no early exit, so that the compiler uses vector code.
const LANES: usize = 16;

impl Job {
    /// Replaces `ranks` with the rank of each gram of `digests`.
    fn rank(&self, digests: &[u8], ranks: &mut Vec<Rank>) {
        const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;
        let (gram, bits) = (self.tuning.gram, self.tuning.rank_bits);
        let rank =
            |value: u64| ((value.wrapping_mul(MIXER) >> 48) as u16 & bits) as Rank ^ Rank::MIN;
        let word = |bytes: &[u8]| u64::from_le_bytes(*bytes.first_chunk().unwrap_or(&[0; 8]));
        ranks.clear();
        if gram > 8 {
            // A gram that ends as it starts has the lowest rank, so runs of spaces are no anchors.
            let ends = digests.windows(8).zip(digests[gram - 8..].windows(8));
            ranks.extend(ends.map(|(first, last)| rank(word(first).wrapping_sub(word(last)))));
        } else {
            let value = |gram: &[u8]| gram.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
            ranks.extend(digests.windows(gram).map(|gram| rank(value(gram))));
        }
    }

    /// Visits runs that hold each window of `units` once, in order.
    #[inline]
    pub(super) fn for_each_run(
        &self,
        units: Units,
        digests: &[u8],
        ranks: &mut Vec<Rank>,
        mut visit: impl FnMut(Run),
    ) {
        let (length, reach) = (self.settings.min_length, self.reach());
        let Some(count) = (digests.len() + 1).checked_sub(length).filter(|&count| count > 0) else {
            return;
        };
        self.rank(digests, ranks);
        let anchor_of = |window: usize| window + first_highest(&ranks[window..=window + reach]);
        let (mut start, mut anchor) = (0, anchor_of(0));
        loop {
            // The context ends when a higher gram comes in, or else when its anchor goes out.
            let end = count.min(anchor + 1);
            if let Some(at) = first_above(&ranks[start + reach + 1..end + reach], ranks[anchor]) {
                visit(Run::Context { windows: start..start + at + 1, anchor });
                start += at + 1;
                anchor = start + reach;
                continue;
            }
            visit(Run::Context { windows: start..end, anchor });
            if end == count {
                return;
            }
            let gone = anchor;
            (start, anchor) = (end, anchor_of(end));
            // In text of a short period, every few windows would be a context of their own.
            let period = anchor - gone;
            if ranks[anchor] == ranks[gone] && period <= start {
                let from = |start: usize| units.part(start..digests.len());
                let same = from(start).common_start(from(start - period));
                if same >= length {
                    let end = start + same - length + 1;
                    visit(Run::Periodic { windows: start..end, period });
                    if end == count {
                        return;
                    }
                    (start, anchor) = (end, anchor_of(end));
                }
            }
        }
    }
}

#[inline]
fn first_highest(ranks: &[Rank]) -> usize {
    let highest = ranks.iter().fold(Rank::MIN, |highest, &rank| highest.max(rank));
    highest.checked_sub(1).and_then(|lower| first_above(ranks, lower)).unwrap_or(0)
}

#[inline]
fn first_above(ranks: &[Rank], floor: Rank) -> Option<usize> {
    let is_low = |block: &&[Rank; LANES]| !block.iter().fold(false, |any, &r| any | (r > floor));
    let passed = LANES * ranks.as_chunks().0.iter().take_while(is_low).count();
    ranks[passed..].iter().position(|&rank| rank > floor).map(|at| passed + at)
}
