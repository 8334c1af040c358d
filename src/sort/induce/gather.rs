//! Lists what a piece of the array induces. This is the only part of a scan that reads the text.

use std::ops::Range;

use super::scatter::Keys;
use super::{Direction, Induced, Marking};
use crate::storage::{Position, Symbol, prefetch_far, select, update_fetched};

/// Some slots of a window, and what they induce. Every list is in the order of the scan.
/// It is aligned so that two threads' pieces share no cache line.
#[repr(align(64))]
pub(super) struct Piece<P> {
    pub(super) slots: Range<usize>,
    /// The offset of each slot that induces an entry.
    pub(super) sources: Vec<u16>,
    /// The first `far_count` are the entries for buckets beyond the window.
    pub(super) far: Vec<Induced<P>>,
    pub(super) far_count: usize,
    /// How many of those have each key.
    pub(super) counts: Vec<P>,
    /// The other entries, each with the offset of its source.
    pub(super) near: Vec<(u16, Induced<P>)>,
    /// Far entries that were not known in time, likewise.
    pub(super) late: Vec<(u16, Induced<P>)>,
}

impl<P> Default for Piece<P> {
    fn default() -> Self {
        let (sources, far, counts, near, late) = Default::default();
        Self { slots: 0..0, sources, far, far_count: 0, counts, near, late }
    }
}

impl<P: Position> Piece<P> {
    pub(super) const MOST_SLOTS: usize = 1 << u16::BITS;

    /// Moves the gathered entries for `near` buckets to their own list, and counts the others.
    pub(super) fn sort_out(&mut self, near: &Range<usize>, keys: Keys) {
        let (far, mut picked) = (&mut self.far[..self.sources.len()], Vec::new());
        let (first, end) = (P::new(near.start), P::new(near.end));
        let is_near = |induced: Induced<P>| (first <= induced.bucket) & (induced.bucket < end);
        if far.iter().fold(false, |any, &induced| any | is_near(induced)) {
            select(far, is_near, &mut picked);
        }
        self.near.clear();
        let picked = picked.iter().map(|&index| usize::from(index));
        for (index, next) in picked.clone().zip(picked.skip(1).chain([far.len()])) {
            self.near.push((self.sources[index], far[index]));
            far.copy_within(index + 1..next, index + 1 - self.near.len());
        }
        self.far_count = far.len() - self.near.len();
        keys.tally(&far[..self.far_count], &mut self.counts);
    }

    /// Puts the late entries in their places among the far ones.
    pub(super) fn merge_late(&mut self, direction: Direction) {
        let (mut end, count) = (self.far_count, self.far_count + self.late.len());
        self.make_room(count);
        while let Some((offset, late)) = self.late.pop() {
            let is_earlier = |other: u16| (other < offset) == (direction == Direction::Up);
            let index = self.sources.partition_point(|&other| is_earlier(other))
                - self.near.partition_point(|&(other, _)| is_earlier(other));
            self.far.copy_within(index..end, index + self.late.len() + 1);
            self.far[index + self.late.len()] = late;
            end = index;
        }
        self.far_count = count;
    }

    fn make_room(&mut self, count: usize) {
        if self.far.len() < count {
            self.far.resize(count, Induced { entry: P::ZERO, bucket: P::ZERO });
        }
    }
}

/// The text, as a scan needs it. Behind this, the rest is compiled only once for all symbol types.
pub(super) trait Source<P>: Sync {
    /// Lists the sources of `piece`, and as far entries all that they induce.
    fn gather(&self, suffixes: &[P], piece: &mut Piece<P>);

    /// Whether the suffix before `entry` is of the type that this scan places. If so, it is
    /// fetched for [`induced_by`](Self::induced_by).
    fn expect(&self, entry: P) -> bool;

    /// The entry and bucket of the suffix before `entry`.
    fn induced_by(&self, entry: P) -> Induced<P>;

    /// While each entry from `last` on induces one for the same bucket, fills `slots` with those,
    /// in the order of the scan. Returns how many there are.
    fn follow_run(&self, last: Induced<P>, slots: &mut [P]) -> usize;
}

/// Induces S-type or L-type suffixes, into a bucket for each symbol or for each pair of symbols.
pub(super) struct Inducer<'a, S, const S_TYPES: bool, const PAIRS: bool> {
    pub(super) symbols: &'a [S],
    pub(super) marking: Marking<'a>,
    /// With pairs, every symbol is less than this.
    pub(super) limit: usize,
}

impl<S: Symbol, const S_TYPES: bool, const PAIRS: bool> Inducer<'_, S, S_TYPES, PAIRS> {
    #[inline(always)]
    fn induces<P: Position>(marking: Marking, entry: P) -> bool {
        let follows_s_type = match marking {
            Marking::TopBit => entry > P::new(marking.mark::<P>() - 1),
            Marking::Types(s_types) => s_types.contains(entry.get().saturating_sub(1)),
        };
        (entry != P::ZERO) & (follows_s_type == S_TYPES)
    }

    /// The entry and bucket of the suffix at `position`.
    #[inline(always)]
    fn at<P: Position>(&self, position: usize, mark: usize) -> Induced<P> {
        let first = self.symbols[position];
        let mark = match self.symbols.get(position.wrapping_sub(1)) {
            Some(&before) => {
                let follows_s_type = if S_TYPES { before <= first } else { before < first };
                usize::from(follows_s_type).wrapping_neg() & mark
            }
            None => 0,
        };
        let bucket = match PAIRS {
            true => first.get() * self.limit + self.symbols[position + 1].get(),
            false => first.get(),
        };
        Induced { entry: P::new(position | mark), bucket: P::new(bucket) }
    }

    #[inline(always)]
    fn fetch(&self, suffix: usize) {
        prefetch_far(self.symbols, suffix.wrapping_sub(2));
        prefetch_far(self.symbols, suffix.wrapping_sub(usize::from(!PAIRS)));
    }
}

impl<S: Symbol, P: Position, const S_TYPES: bool, const PAIRS: bool> Source<P>
    for Inducer<'_, S, S_TYPES, PAIRS>
{
    /// The loop that reads the text is short and has no branch that depends on it, so that many
    /// loads are under way at once.
    fn gather(&self, suffixes: &[P], piece: &mut Piece<P>) {
        let (slots, mark) = (&suffixes[piece.slots.clone()], self.marking.mark::<P>());
        match self.marking {
            Marking::TopBit => {
                select(slots, |entry| Self::induces(Marking::TopBit, entry), &mut piece.sources)
            }
            marking => select(slots, |entry| Self::induces(marking, entry), &mut piece.sources),
        }
        if S_TYPES {
            piece.sources.reverse();
        }
        piece.make_room(piece.sources.len());
        let far = &mut piece.far[..piece.sources.len()];
        for (induced, &offset) in far.iter_mut().zip(&piece.sources) {
            induced.entry = P::new(slots[usize::from(offset)].get() & !mark);
        }
        update_fetched(
            far,
            |early| self.fetch(early.entry.get()),
            |source| self.at(source.entry.get() - 1, mark),
        );
    }

    fn expect(&self, entry: P) -> bool {
        let induces = Self::induces(self.marking, entry);
        if induces {
            self.fetch(entry.get() & !self.marking.mark::<P>());
        }
        induces
    }

    fn induced_by(&self, entry: P) -> Induced<P> {
        let mark = self.marking.mark::<P>();
        self.at((entry.get() & !mark) - 1, mark)
    }

    fn follow_run(&self, last: Induced<P>, slots: &mut [P]) -> usize {
        let mark = self.marking.mark::<P>();
        let (end, length) = (last.entry.get() & !mark, slots.len());
        // A suffix that starts with the symbol of the next one has its type too.
        let run = (0..end).rev().take(length).map(|position| self.at::<P>(position, mark));
        let mut count = 0;
        for induced in run.take_while(|induced| induced.bucket == last.bucket) {
            slots[if S_TYPES { length - 1 - count } else { count }] = induced.entry;
            count += 1;
        }
        count
    }
}
