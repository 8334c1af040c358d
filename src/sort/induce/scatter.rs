//! Moves the far entries of a window to their slots, on all threads.
//!
//! With few buckets, each piece has counted its entries for each, so it can be told where its own
//! start. With many, such tables would be larger than the pieces. Then the buckets are dealt out to
//! *owners*: the entries are first sorted by owner in that same way, and each owner places its own.

use super::gather::Piece;
use super::{Direction, Induced};
use crate::crew::Crew;
use crate::storage::{FAR_AHEAD, Position, prefetch, prefetch_far};

pub(super) const FEW_BUCKETS: usize = 1024;
/// An owner has 2 to this power neighbouring buckets at a time, so that two share few cache lines.
const NEIGHBOUR_BITS: u32 = 4;

/// What pieces count their entries by: the bucket, its owner, or on one thread nothing.
#[derive(Clone, Copy)]
pub(super) struct Keys {
    shift: u32,
    mask: usize,
    count: usize,
}

impl Keys {
    /// Replaces `counts` by how many of `list` have each key.
    pub(super) fn tally<P: Position>(self, list: &[Induced<P>], counts: &mut Vec<P>) {
        counts.clear();
        if self.count == 0 {
            return;
        }
        // Neighbours often have one key. With a counter each, they need not wait for each other.
        counts.resize(4 * self.count, P::ZERO);
        let lanes = &mut counts[..];
        let mut add = |lane: usize, induced: &Induced<P>| {
            let count = &mut lanes[4 * self.of(induced.bucket) + lane];
            *count = P::new(count.get() + 1);
        };
        let (fours, rest) = list.as_chunks::<4>();
        fours.iter().for_each(|four| (0..4).for_each(|lane| add(lane, &four[lane])));
        rest.iter().for_each(|induced| add(0, induced));
        for key in 0..self.count {
            lanes[key] = P::new(lanes[4 * key..4 * key + 4].iter().map(|count| count.get()).sum());
        }
        counts.truncate(self.count);
    }

    #[inline(always)]
    pub(super) fn of<P: Position>(self, bucket: P) -> usize {
        bucket.get() >> self.shift & self.mask
    }
}

pub(super) struct Scatter<P> {
    keys: Keys,
    /// Each entry and then its bucket, sorted by owner.
    stage: Vec<P>,
}

impl<P: Position> Scatter<P> {
    pub(super) fn new(buckets: usize, threads: usize) -> Self {
        // Far more owners than threads, since some buckets are much larger than others.
        let owners = (8 * threads).next_power_of_two().min(FEW_BUCKETS);
        let keys = match (threads, buckets) {
            (1, _) => Keys { shift: 0, mask: 0, count: 0 },
            (_, ..=FEW_BUCKETS) => Keys { shift: 0, mask: usize::MAX, count: buckets },
            _ => Keys { shift: NEIGHBOUR_BITS, mask: owners - 1, count: owners },
        };
        Self { keys, stage: Vec::new() }
    }

    pub(super) fn keys(&self) -> Keys {
        self.keys
    }

    pub(super) fn is_staged(&self) -> bool {
        self.keys.shift > 0
    }

    pub(super) fn run(
        &mut self,
        pieces: &mut [Piece<P>],
        direction: Direction,
        suffixes: &mut [P],
        cursors: &mut [P],
        crew: Crew,
    ) {
        let (keys, suffixes) = (self.keys, P::share(suffixes));
        if keys.count == 0 {
            for piece in pieces {
                piece.merge_late(direction);
                place_all(&piece.far[..piece.far_count], direction, suffixes, P::share(cursors));
            }
        } else if !self.is_staged() {
            share_out(pieces, direction, cursors);
            crew.for_each(pieces, |piece| {
                piece.merge_late(direction);
                let far = &piece.far[..piece.far_count];
                place_all(far, direction, suffixes, P::share(&mut piece.counts));
            });
        } else {
            let ends = self.sort_by_owner(pieces, direction, crew);
            let (stage, cursors) = (self.stage.as_chunks().0, P::share(cursors));
            let starts = [0].into_iter().chain(ends.iter().map(|end| end.get()));
            let mut lists =
                Vec::from_iter(starts.zip(&ends).map(|(at, end)| &stage[at..end.get()]));
            lists.sort_unstable_by_key(|list| std::cmp::Reverse(list.len()));
            crew.for_each(lists, |list| place_all(list, direction, suffixes, cursors));
        }
    }

    /// Returns where each owner's entries end.
    fn sort_by_owner(
        &mut self,
        pieces: &mut [Piece<P>],
        direction: Direction,
        crew: Crew,
    ) -> Vec<P> {
        let (keys, mut cursors, mut total) = (self.keys, vec![P::ZERO; self.keys.count], 0);
        for piece in &*pieces {
            let sums = cursors.iter_mut().zip(&piece.counts);
            sums.for_each(|(sum, count)| *sum = P::new(sum.get() + count.get()));
        }
        for cursor in &mut cursors {
            total += std::mem::replace(cursor, P::new(total)).get();
        }
        share_out(pieces, Direction::Up, &mut cursors);
        self.stage.resize(self.stage.len().max(2 * total), P::ZERO);
        let stage = P::share(&mut self.stage).as_chunks::<2>().0;
        crew.for_each(pieces, |piece| {
            piece.merge_late(direction);
            let cursors = &mut piece.counts[..];
            for induced in &piece.far[..piece.far_count] {
                let cursor = &mut cursors[keys.of(induced.bucket)];
                let [entry, bucket] = &stage[cursor.get()];
                prefetch(stage, cursor.get() + 16);
                *cursor = P::new(cursor.get() + 1);
                P::store(entry, induced.entry.get());
                P::store(bucket, induced.bucket.get());
            }
        });
        cursors
    }
}

/// Replaces each piece's counts by cursors of its own, and moves `cursors` past all of them.
fn share_out<P: Position>(pieces: &mut [Piece<P>], direction: Direction, cursors: &mut [P]) {
    for piece in pieces {
        for (cursor, own) in cursors.iter_mut().zip(&mut piece.counts) {
            (*own, *cursor) = (*cursor, P::new(direction.advanced(cursor.get(), own.get())));
        }
    }
}

impl<P: Position> From<[P; 2]> for Induced<P> {
    fn from([entry, bucket]: [P; 2]) -> Self {
        Self { entry, bucket }
    }
}

/// No other thread may use the cursors of these entries' buckets.
fn place_all<P: Position, T: Copy + Into<Induced<P>>>(
    list: &[T],
    direction: Direction,
    suffixes: &[P::Shared],
    cursors: &[P::Shared],
) {
    let place = |direction: Direction, induced: Induced<P>| {
        let cursor = &cursors[induced.bucket.get()];
        let (slot, next) = direction.take(P::load(cursor));
        P::store(cursor, next);
        P::store(&suffixes[slot], induced.entry.get());
        slot
    };
    if cursors.len() <= FEW_BUCKETS {
        let list = list.iter().map(|&induced| induced.into());
        return match direction {
            Direction::Up => {
                list.for_each(|induced| prefetch_far(suffixes, place(Direction::Up, induced) + 64))
            }
            Direction::Down => list.for_each(|induced| {
                prefetch_far(suffixes, place(Direction::Down, induced).wrapping_sub(64))
            }),
        };
    }
    // The cursor and then its slot miss the cache too.
    let bucket = |index: usize| list.get(index).map(|&ahead| ahead.into().bucket.get());
    for index in 0..list.len() + 2 * FAR_AHEAD {
        if let Some(bucket) = bucket(index) {
            prefetch_far(cursors, bucket);
        }
        if let Some(bucket) = bucket(index.wrapping_sub(FAR_AHEAD)) {
            prefetch_far(suffixes, P::load(&cursors[bucket]));
        }
        if let Some(&induced) = list.get(index.wrapping_sub(2 * FAR_AHEAD)) {
            place(direction, induced.into());
        }
    }
}
