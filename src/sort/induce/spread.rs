//! Moves sorted samples from the front of the array to their buckets, ready for a scan.

use crate::crew::Crew;
use crate::storage::Position;

/// Moves the run `starts[n]..starts[n + 1]` of `suffixes` up so that it ends at `ends[n]`, for
/// every `n`, and empties all other slots.
pub(in crate::sort) fn spread<P: Position>(
    suffixes: &mut [P],
    starts: &[P],
    ends: &[P],
    crew: Crew,
) {
    let runs = Runs { starts, ends };
    // The slots above all entries that have yet to move can be filled in any order. That moves
    // most of them, which frees more slots.
    let mut top = suffixes.len();
    let mut unmoved = runs.count_below(top);
    while top - unmoved > crew.grain().max(top / 64) {
        let (sorted, targets) = suffixes[..top].split_at_mut(unmoved);
        crew.for_pieces(targets, |start, piece| runs.fill(sorted, unmoved + start, piece));
        (top, unmoved) = (unmoved, runs.count_below(unmoved));
    }
    for run in (0..ends.len().min(runs.first_past(top) + 1)).rev() {
        let (start, end) = (starts[run].get(), starts[run + 1].get().min(unmoved));
        if start < end {
            suffixes[end + runs.shift(run)..top].fill(P::ZERO);
            top = start + runs.shift(run);
            suffixes.copy_within(start..end, top);
        }
    }
    suffixes[..top].fill(P::ZERO);
}

struct Runs<'a, P> {
    starts: &'a [P],
    ends: &'a [P],
}

impl<P: Position> Runs<'_, P> {
    /// How far a run moves.
    fn shift(&self, run: usize) -> usize {
        self.ends[run].get() - self.starts[run + 1].get()
    }

    /// The first run that will end past `slot`.
    fn first_past(&self, slot: usize) -> usize {
        self.ends.partition_point(|end| end.get() <= slot)
    }

    /// How many entries go to slots below `slot`.
    fn count_below(&self, slot: usize) -> usize {
        let run = self.first_past(slot);
        let within = if run < self.ends.len() { slot.saturating_sub(self.shift(run)) } else { 0 };
        self.starts[run].get().max(within)
    }

    /// Writes the slots from `first` on.
    fn fill(&self, sorted: &[P], first: usize, slots: &mut [P]) {
        slots.fill(P::ZERO);
        let (mut run, last) = (self.first_past(first), self.count_below(first + slots.len()));
        let mut start = self.count_below(first);
        while start < last {
            let end = self.starts[run + 1].get().min(last);
            if start < end {
                let target = start + self.shift(run) - first;
                slots[target..target + end - start].copy_from_slice(&sorted[start..end]);
            }
            (start, run) = (end, run + 1);
        }
    }
}
