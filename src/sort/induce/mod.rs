//! The inducing scans that SA-IS and DivSufSort share.
//!
//! **The rule.** Suffixes that start with one symbol sort as their rests do, and a suffix's rest is
//! the suffix one position on. So a scan that meets suffixes in order, and for each puts the one
//! that starts a symbol earlier into the next free slot of its bucket, fills every bucket in
//! order. An L-type suffix is greater than its rest, so a scan from the left meets the rest in
//! time, and fills buckets from their heads. S-type suffixes are the mirror of that.
//!
//! **The threads.** A scan takes a *window* of slots at a time, in pieces:
//!
//! ```text
//!     scanned    |           window            |
//!  ..............|  piece  | piece | piece | p |.........................
//!                     \_________^      \____________________^
//!                        near                    far
//! ```
//!
//! | Step | Threads | What holds after it |
//! |---|---|---|
//! | `gather` | All | Each piece lists what its filled slots induce, and for which bucket |
//! | `near` | One | The few that land in the window are placed, and what they induce is listed |
//! | `scatter` | All | The others are in their slots |

mod gather;
mod near;
mod scatter;
mod spread;

pub(super) use spread::spread;

use std::iter::once;
use std::ops::Range;

use super::text::Text;
use crate::Result;
use crate::crew::Crew;
use crate::storage::{self, Bits, Position, Symbol};
use gather::{Inducer, Piece, Source};
use scatter::{FEW_BUCKETS, Scatter};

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

/// Places every L-type suffix, given the S-type suffixes that follow one, in their buckets and in
/// order. All other slots must be empty: they hold 0, like suffix 0, which induces nothing either.
/// Returns where the L-type suffixes of each bucket end.
pub(super) fn induce_l_types<S: Symbol, P: Position>(
    text: Text<S, P>,
    suffixes: &mut [P],
    marking: Marking,
    crew: Crew,
) -> Result<Vec<P>> {
    let mut heads = storage::zeroed(text.limit());
    crew.copy(&text.bucket_starts[..text.limit()], &mut heads);
    let source = Inducer::<S, false, false> { symbols: text.symbols, marking, limit: 0 };
    let mut scan = Scan::new(&source, Direction::Up, suffixes, &mut heads, crew);
    // The end of the text has no slot, but ranks just after the separators.
    let separators = text.separator_count();
    scan.run(once(0..separators), crew.during(0.0, 0.0))?;
    Direction::Up.place(source.induced_by(P::new(text.len())), scan.suffixes, scan.cursors);
    scan.run(once(separators..text.len()), crew)?;
    Ok(heads)
}

/// Places every S-type suffix but the separators', given the L-type ones. It overwrites the LMS
/// suffixes. `tails` has room for a position for each bucket.
pub(super) fn induce_s_types<S: Symbol, P: Position>(
    text: Text<S, P>,
    suffixes: &mut [P],
    tails: &mut [P],
    marking: Marking,
    crew: Crew,
) -> Result<()> {
    crew.copy(&text.bucket_starts[1..], tails);
    let source = Inducer::<S, true, false> { symbols: text.symbols, marking, limit: 0 };
    let stretch = text.separator_count()..text.len();
    Scan::new(&source, Direction::Down, suffixes, tails, crew).run(once(stretch), crew)
}

/// Places each S-type suffix that comes before a suffix in `stretches`, which fall from the
/// highest ranks. It goes just below `tails[its first symbol * limit + its second]`, which rise.
pub(super) fn induce_s_types_by_pairs<P: Position>(
    text: Text<u8, P>,
    suffixes: &mut [P],
    stretches: Vec<Range<usize>>,
    tails: &mut [P],
    marking: Marking,
    crew: Crew,
) -> Result<()> {
    let source = Inducer::<u8, true, true> { symbols: text.symbols, marking, limit: text.limit() };
    Scan::new(&source, Direction::Down, suffixes, tails, crew).run(stretches, crew)
}

/// An entry on its way to a bucket.
#[derive(Clone, Copy)]
struct Induced<P> {
    entry: P,
    bucket: P,
}

/// Which way a scan goes, and so each bucket's cursor: up for L-type suffixes, down for S-type.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Up,
    Down,
}

impl Direction {
    /// Moves `cursor` past `count` slots.
    #[inline(always)]
    fn advanced(self, cursor: usize, count: usize) -> usize {
        if self == Self::Up { cursor + count } else { cursor - count }
    }

    /// The next free slot at `cursor`, and the cursor past it.
    #[inline(always)]
    fn take(self, cursor: usize) -> (usize, usize) {
        let slot = cursor - usize::from(self == Self::Down);
        (slot, slot + usize::from(self == Self::Up))
    }

    /// Returns the slot.
    #[inline(always)]
    fn place<P: Position>(self, induced: Induced<P>, slots: &mut [P], cursors: &mut [P]) -> usize {
        let cursor = &mut cursors[induced.bucket.get()];
        let (slot, next) = self.take(cursor.get());
        (*cursor, slots[slot]) = (P::new(next), induced.entry);
        slot
    }

    /// The slots that a scan of `slots` meets at `steps`.
    fn part(self, slots: &Range<usize>, steps: Range<usize>) -> Range<usize> {
        match self {
            Self::Up => slots.start + steps.start..slots.start + steps.end,
            Self::Down => slots.end - steps.end..slots.end - steps.start,
        }
    }
}

struct Scan<'a, P> {
    source: &'a dyn Source<P>,
    direction: Direction,
    suffixes: &'a mut [P],
    /// Where each bucket is filled up to. They rise from bucket to bucket.
    cursors: &'a mut [P],
    window_size: usize,
    pieces: Vec<Piece<P>>,
    scatter: Scatter<P>,
}

impl<'a, P: Position> Scan<'a, P> {
    fn new(
        source: &'a dyn Source<P>,
        direction: Direction,
        suffixes: &'a mut [P],
        cursors: &'a mut [P],
        crew: Crew,
    ) -> Self {
        let threads = crew.threads_for(suffixes.len());
        let scatter = Scatter::new(cursors.len(), threads);
        // A wide window keeps the threads busy. But among many small buckets, the share of
        // entries that are near grows with the window's share of the array.
        let widest = suffixes.len() / if scatter.is_staged() { 128 } else { 16 };
        let fitting = crew.holding(size_of_val(cursors)).room() / (8 * size_of::<P>());
        let window_size = match threads {
            1 => (crew.grain() / 4).clamp(2, Piece::<P>::MOST_SLOTS),
            _ => (4 * crew.grain() * threads).min(widest).min(fitting).max(crew.grain()),
        };
        Self { source, direction, suffixes, cursors, window_size, pieces: Vec::new(), scatter }
    }

    fn run(&mut self, stretches: impl IntoIterator<Item = Range<usize>>, crew: Crew) -> Result<()> {
        let stretches = Vec::from_iter(stretches);
        let total: usize = stretches.iter().map(Range::len).sum();
        let mut passed = 0;
        for stretch in stretches {
            let mut done = 0;
            while done < stretch.len() {
                let end = stretch.len().min(done + self.window_size);
                let window =
                    self.trimmed(self.direction.part(&stretch, done..end), crew.grain() / 32 + 1);
                done += window.len();
                if passed >> 20 != (passed + window.len()) >> 20 {
                    crew.reached(passed as f64 / total as f64)?;
                }
                passed += window.len();
                self.scan_window(window, crew.at_most(crew.threads_for(self.suffixes.len())));
            }
        }
        crew.check()
    }

    fn scan_window(&mut self, window: Range<usize>, crew: Crew) {
        let steps = crew.shrinking(window.len(), crew.grain() / 32, Piece::<P>::MOST_SLOTS);
        if self.pieces.len() < steps.len() {
            self.pieces.resize_with(steps.len(), Piece::default);
        }
        let near = self.near_buckets(&window);
        let Self { source, direction, suffixes, cursors, scatter, .. } = self;
        let (pieces, keys) = (&mut self.pieces[..steps.len()], scatter.keys());
        crew.for_each(pieces.iter_mut().zip(steps), |(piece, steps)| {
            piece.slots = direction.part(&window, steps);
            source.gather(suffixes, piece);
            piece.sort_out(&near, keys);
        });
        near::Near { source: *source, direction: *direction, window, buckets: near, keys }
            .settle(pieces, suffixes, cursors);
        scatter.run(pieces, *direction, suffixes, cursors, crew);
    }

    /// The buckets that the scan reaches no later than in `window`.
    fn near_buckets(&self, window: &Range<usize>) -> Range<usize> {
        let first_from = |slot: usize| self.cursors.partition_point(|cursor| cursor.get() < slot);
        match self.direction {
            Direction::Up => 0..first_from(window.end),
            Direction::Down => first_from(window.start + 1)..self.cursors.len(),
        }
    }

    /// Ends `window` where a bucket is filled up to, if that leaves over `least` slots. What goes
    /// to that bucket would otherwise be near, and a large one gets much.
    fn trimmed(&self, window: Range<usize>, least: usize) -> Range<usize> {
        let shortest = self.direction.part(&window, 0..least.min(window.len()));
        let (inner, all) = (self.near_buckets(&shortest), self.near_buckets(&window));
        let is_up = self.direction == Direction::Up;
        let cursors =
            &self.cursors[if is_up { inner.end..all.end } else { all.start..inner.start }];
        // Among many buckets, the nearest would leave every window tiny.
        let takes_nearest = self.cursors.len() <= FEW_BUCKETS;
        match if takes_nearest == is_up { cursors.first() } else { cursors.last() } {
            Some(cursor) if is_up => window.start..cursor.get(),
            Some(cursor) => cursor.get()..window.end,
            None => window,
        }
    }
}
