//! The inducing scans that SA-IS and DivSufSort share.
//!
//! **The rule.** Suffixes that start with one symbol sort as their rests do, and a suffix's rest is
//! the suffix one position on. So a scan that meets suffixes in order, and for each puts the one
//! that starts a symbol earlier into the next free slot of its bucket, fills every bucket in
//! order. An L-type suffix is greater than its rest, so a scan from the left meets the rest in
//! time, and fills buckets from their heads. S-type suffixes are the mirror of that.
//!
//! **The threads.** Fetching the earlier symbol misses the cache, but can be done in any order;
//! placing is quick, but must be done in order. So all threads *gather* blocks a little ahead, and
//! one of them *scatters* the blocks in turn.

use std::iter::once;
use std::ops::Range;

use super::text::Text;
use crate::Result;
use crate::crew::Crew;
use crate::storage::Bits;
use crate::storage::{Position, Symbol, prefetch};

const PREFETCH_DISTANCE: usize = 32;
/// Beyond this, the one thread that scatters cannot keep up.
const MOST_THREADS: usize = 8;

/// How a scan learns the type of the suffix before an entry, without reading the text.
#[derive(Clone, Copy)]
pub(super) enum Marking<'a> {
    /// An entry's top bit is set if that suffix is S-type.
    TopBit,
    /// Positions need every bit, so the type is looked up.
    Types(&'a Bits),
}

impl<'a> Marking<'a> {
    pub(super) fn new<P: Position>(s_types: &'a Bits, top_bit_free: bool) -> Self {
        if top_bit_free && s_types.length <= P::MAX.get() / 2 {
            Self::TopBit
        } else {
            Self::Types(s_types)
        }
    }

    /// The bit that marks an entry, or 0.
    pub(super) fn mark<P: Position>(self) -> usize {
        match self {
            Self::TopBit => P::MAX.get() / 2 + 1,
            Self::Types(_) => 0,
        }
    }

    /// Leaves plain positions in `suffixes`.
    pub(super) fn clear<P: Position>(self, suffixes: &mut [P], crew: Crew) {
        let mark = self.mark::<P>();
        crew.for_pieces(suffixes, |_, piece| {
            piece.iter_mut().for_each(|entry| *entry = P::new(entry.get() & !mark))
        });
    }
}

/// Moves runs from the front of `suffixes` up to where they belong, and empties all other slots.
/// `runs` gives the target of each, from the last run to the first; they hold `count` in all.
pub(super) fn spread<P: Position>(
    suffixes: &mut [P],
    count: usize,
    runs: impl Iterator<Item = Range<usize>>,
    crew: Crew,
) {
    crew.for_pieces(&mut suffixes[count..], |_, piece| piece.fill(P::ZERO));
    let mut end = count;
    for target in runs.filter(|target| !target.is_empty()) {
        let start = end - target.len();
        suffixes.copy_within(start..end, target.start);
        suffixes[start..end.min(target.start)].fill(P::ZERO);
        end = start;
    }
}

/// Places every L-type suffix, given the S-type suffixes that follow one, in their buckets and in
/// order. Returns where the L-type suffixes of each bucket end.
pub(super) fn induce_l_types<S: Symbol, P: Position>(
    text: Text<S, P>,
    suffixes: &mut [P],
    marking: Marking,
    crew: Crew,
) -> Result<Vec<P>> {
    let mut heads = crate::storage::with_capacity(text.limit());
    heads.extend_from_slice(&text.bucket_starts[..text.limit()]);
    let scan = Scan::<S, P, _, false> {
        symbols: text.symbols,
        suffixes: P::share(suffixes),
        marking,
        bucket_of: |first: S, _| first.get(),
    };
    // The end of the text has no slot, but ranks just after the separators.
    let separators = text.separator_count();
    scan.run(once(0..separators), &mut heads, crew.during(0.0, 0.0))?;
    scan.place(scan.induced_by(text.len()), &mut heads);
    scan.run(once(separators..text.len()), &mut heads, crew)?;
    Ok(heads)
}

/// Places each S-type suffix that comes before a suffix in `stretches`, which fall from the
/// highest ranks. It goes just below `tails[bucket_of(its first symbol, its second)]`.
pub(super) fn induce_s_types<S: Symbol, P: Position>(
    symbols: &[S],
    suffixes: &mut [P],
    stretches: impl IntoIterator<Item = Range<usize>>,
    tails: &mut [P],
    bucket_of: impl Fn(S, S) -> usize + Sync,
    marking: Marking,
    crew: Crew,
) -> Result<()> {
    let bucket_of = |first: S, position: usize| {
        bucket_of(first, symbols.get(position + 1).copied().unwrap_or(S::ZERO))
    };
    Scan::<S, P, _, true> { symbols, suffixes: P::share(suffixes), marking, bucket_of }
        .run(stretches, tails, crew)
}

/// An entry on its way to a bucket. With the bucket `P::MAX` it is instead a slot that was still
/// empty when its block was gathered, and must be looked at again.
#[derive(Clone, Copy)]
struct Induced<P> {
    entry: P,
    bucket: P,
}

/// A scan that places S-type suffixes from right to left, or L-type ones from left to right.
/// An empty slot holds 0, like suffix 0, which has nothing before it to place either.
struct Scan<'a, S, P: Position, B, const S_TYPES: bool> {
    symbols: &'a [S],
    suffixes: &'a [P::Shared],
    marking: Marking<'a>,
    bucket_of: B,
}

impl<S: Symbol, P: Position, B: Fn(S, usize) -> usize + Sync, const S_TYPES: bool>
    Scan<'_, S, P, B, S_TYPES>
{
    fn run(
        &self,
        stretches: impl IntoIterator<Item = Range<usize>>,
        cursors: &mut [P],
        crew: Crew,
    ) -> Result<()> {
        let size = (crew.grain() / 8).max(2);
        let mut blocks = Vec::new();
        for stretch in stretches {
            let cut =
                stretch.clone().step_by(size).map(|start| start..stretch.end.min(start + size));
            if S_TYPES { blocks.extend(cut.rev()) } else { blocks.extend(cut) }
        }
        let threads = crew.at_most(MOST_THREADS).threads_for(blocks.len() * size);
        let gather =
            |block: usize, list: &mut Vec<Induced<P>>| self.gather(blocks[block].clone(), list);
        let mut scatter = |block: usize, list: &[Induced<P>]| {
            self.scatter(list, cursors);
            if block.is_multiple_of(256) {
                crew.reached(block as f64 / blocks.len() as f64)
            } else {
                Ok(())
            }
        };
        super::pipeline::run(blocks.len(), threads, &gather, &mut scatter)
    }

    /// Lists what the slots of `block` induce, and returns the list's length. It has no branch
    /// that depends on the text, so that many loads are under way at once.
    fn gather(&self, block: Range<usize>, list: &mut Vec<Induced<P>>) -> usize {
        list.resize(
            list.len().max(block.len() + PREFETCH_DISTANCE),
            Induced { entry: P::ZERO, bucket: P::ZERO },
        );
        let count = match self.marking {
            Marking::TopBit => {
                self.select(block, list, |entry| self.induces(Marking::TopBit, entry))
            }
            marking => self.select(block, list, |entry| self.induces(marking, entry)),
        };
        let list = &mut list[..count + PREFETCH_DISTANCE];
        for early in &list[..PREFETCH_DISTANCE.min(count)] {
            prefetch(self.symbols, early.entry.get().wrapping_sub(1));
        }
        for index in 0..count {
            prefetch(self.symbols, list[index + PREFETCH_DISTANCE].entry.get().wrapping_sub(1));
            let selected = list[index];
            if selected.bucket != P::MAX {
                list[index] = self.induced_by(selected.entry.get());
            }
        }
        count
    }

    /// Lists the suffixes in `block` that induce another, and the empty slots, in scan order.
    #[inline(always)]
    fn select(
        &self,
        block: Range<usize>,
        list: &mut [Induced<P>],
        induces: impl Fn(usize) -> bool,
    ) -> usize {
        let mark = self.marking.mark::<P>();
        let mut count = 0;
        let visit = |(slot, entry): (usize, &P::Shared)| {
            let entry = P::load(entry);
            let empty = entry == 0;
            list[count] = Induced {
                entry: P::new(std::hint::select_unpredictable(empty, slot, entry & !mark)),
                bucket: P::new(usize::from(empty).wrapping_neg()),
            };
            count += usize::from(empty | induces(entry));
        };
        let slots = block.clone().zip(&self.suffixes[block]);
        if S_TYPES {
            slots.rev().for_each(visit)
        } else {
            slots.for_each(visit)
        }
        count
    }

    fn scatter(&self, list: &[Induced<P>], cursors: &mut [P]) {
        // With many buckets, the cursor and then its slot miss the cache too.
        let many_buckets = cursors.len() > 256;
        for (index, &induced) in list.iter().enumerate() {
            if many_buckets && let Some(ahead) = list.get(index + PREFETCH_DISTANCE) {
                prefetch(cursors, ahead.bucket.get().min(cursors.len()));
                let nearer = list[index + PREFETCH_DISTANCE / 2].bucket.get();
                prefetch(self.suffixes, cursors[nearer.min(cursors.len() - 1)].get());
            }
            if induced.bucket != P::MAX {
                self.place(induced, cursors);
                continue;
            }
            let entry = P::load(&self.suffixes[induced.entry.get()]);
            if entry != 0 && self.induces(self.marking, entry) {
                self.place(self.induced_by(entry & !self.marking.mark::<P>()), cursors);
            }
        }
    }

    #[inline(always)]
    fn induces(&self, marking: Marking, entry: usize) -> bool {
        let follows_s_type = match marking {
            Marking::TopBit => entry & marking.mark::<P>() != 0,
            Marking::Types(s_types) => s_types.contains(entry.saturating_sub(1)),
        };
        follows_s_type == S_TYPES
    }

    /// The entry and bucket of the suffix before `suffix`.
    #[inline(always)]
    fn induced_by(&self, suffix: usize) -> Induced<P> {
        let position = suffix - 1;
        let first = self.symbols[position];
        let mark = match self.symbols.get(position.wrapping_sub(1)) {
            Some(&before) => {
                let follows_s_type = if S_TYPES { before <= first } else { before < first };
                usize::from(follows_s_type).wrapping_neg() & self.marking.mark::<P>()
            }
            None => 0,
        };
        Induced {
            entry: P::new(position | mark),
            bucket: P::new((self.bucket_of)(first, position)),
        }
    }

    #[inline(always)]
    fn place(&self, induced: Induced<P>, cursors: &mut [P]) {
        let cursor = &mut cursors[induced.bucket.get()];
        let slot = if S_TYPES { cursor.get() - 1 } else { cursor.get() };
        *cursor = P::new(if S_TYPES { slot } else { slot + 1 });
        P::store(&self.suffixes[slot], induced.entry.get());
    }
}
