//! The entries that a window induces into itself. Each may induce another that must keep its turn,
//! so one thread takes them in order.

use std::ops::Range;

use super::gather::{Piece, Source};
use super::scatter::Keys;
use super::{Direction, Induced};
use crate::storage::{Bits, Position};

/// A *step* is how many slots of the window the scan meets before a given one.
pub(super) struct Near<'a, P> {
    pub(super) source: &'a dyn Source<P>,
    pub(super) direction: Direction,
    pub(super) window: Range<usize>,
    pub(super) buckets: Range<usize>,
    pub(super) keys: Keys,
}

impl<P: Position> Near<'_, P> {
    /// Places the near entries of `pieces`, and what those induce in turn if it is near too.
    /// What is far joins its piece, as if the slot had been filled in time.
    pub(super) fn settle(&self, pieces: &mut [Piece<P>], suffixes: &mut [P], cursors: &mut [P]) {
        if pieces.iter().all(|piece| piece.near.is_empty()) {
            return;
        }
        // The steps of the slots that were filled here, and that induce an entry.
        let mut due = Bits::new(self.window.len());
        let mut next_step = 0;
        for piece in pieces {
            let first = piece.slots.start;
            let piece_end = self.step(first).max(self.step(piece.slots.end - 1)) + 1;
            let nears =
                piece.near.iter().map(|&(offset, near)| (first + usize::from(offset), near));
            for near in nears.map(Some).chain([None]) {
                let end = near.map_or(piece_end, |(slot, _)| self.step(slot));
                while let Some(step) = due.members(next_step..end).next() {
                    next_step = step + 1;
                    let induced = self.source.induced_by(suffixes[self.slot(step)]);
                    if self.buckets.contains(&induced.bucket.get()) {
                        self.place(induced, step, suffixes, cursors, &mut due);
                        continue;
                    }
                    piece.late.push(((self.slot(step) - first) as u16, induced));
                    if let Some(count) = piece.counts.get_mut(self.keys.of(induced.bucket)) {
                        *count = P::new(count.get() + 1);
                    }
                }
                next_step = end;
                if let Some((_, induced)) = near {
                    self.place(induced, end, suffixes, cursors, &mut due);
                }
            }
        }
    }

    /// Places what the slot at step `from` induces.
    #[inline(always)]
    fn place(
        &self,
        induced: Induced<P>,
        from: usize,
        suffixes: &mut [P],
        cursors: &mut [P],
        due: &mut Bits,
    ) {
        let slot = self.direction.place(induced, suffixes, cursors);
        if !self.window.contains(&slot) {
            return;
        }
        let mut step = self.step(slot);
        // With nothing in between to keep its turn, a whole run of one symbol can follow at once.
        if step == from + 1 {
            let rest = self.direction.part(&self.window, step + 1..self.window.len());
            let count = self.source.follow_run(induced, &mut suffixes[rest]);
            let cursor = &mut cursors[induced.bucket.get()];
            *cursor = P::new(self.direction.advanced(cursor.get(), count));
            step += count;
        }
        if self.source.expect(suffixes[self.slot(step)]) {
            due.insert(step);
        }
    }

    #[inline(always)]
    fn slot(&self, step: usize) -> usize {
        self.direction.part(&self.window, step..step + 1).start
    }

    #[inline(always)]
    fn step(&self, slot: usize) -> usize {
        match self.direction {
            Direction::Up => slot - self.window.start,
            Direction::Down => self.window.end - 1 - slot,
        }
    }
}
