//! Binary search, plain and with the two accelerants of Gusfield's "Algorithms on Strings, Trees
//! and Sequences" (1997), section 7.14. The super accelerant is Manber and Myers's.
//!
//! Here ranks count from 1, between two imagined suffixes that share nothing with any other.

use std::cmp::Ordering;
use std::ops::Range;

use super::pattern::{Pattern, Sorted};
use crate::lcp::LcpArray;
use crate::storage::{self, Symbol};

#[derive(Clone, Copy)]
pub(super) enum Accelerant<'a> {
    None,
    /// What the pattern shares with both ends of a range, it shares with all that is between.
    Simple,
    /// No symbol of the pattern is matched twice.
    Super(&'a MidpointLcps),
}

/// Each rank is the midpoint of just one range that a binary search can reach. This holds what
/// its suffix shares with the left end of that range, and with the right end.
#[derive(Debug)]
pub(super) struct MidpointLcps(Vec<[u32; 2]>);

impl MidpointLcps {
    pub(super) fn bytes(ranks: usize) -> u64 {
        ranks as u64 * size_of::<[u32; 2]>() as u64
    }

    pub(super) fn new(lcp: &LcpArray) -> Self {
        let length = lcp.short.len();
        let mut table = Self(storage::zeroed(length + 1));
        table.fill(0, length + 1, &mut lcp.values(0..length));
        table
    }

    /// Fills in the midpoints between two ranks, and returns what those two share.
    fn fill(
        &mut self,
        left: usize,
        right: usize,
        neighbours: &mut impl Iterator<Item = usize>,
    ) -> u32 {
        if right - left == 1 {
            return u32::try_from(neighbours.next().unwrap_or(0)).unwrap_or(u32::MAX);
        }
        let middle = left.midpoint(right);
        let halves = [self.fill(left, middle, neighbours), self.fill(middle, right, neighbours)];
        self.0[middle] = halves;
        halves[0].min(halves[1])
    }
}

/// One end of the range still searched.
#[derive(Clone, Copy)]
struct End {
    rank: usize,
    /// How many symbols its suffix shares with the pattern.
    shared: usize,
}

pub(super) struct Classic<'a, S> {
    pub(super) sorted: Sorted<'a, S>,
    pub(super) pattern: Pattern<'a, S>,
    pub(super) accelerant: Accelerant<'a>,
}

impl<S: Symbol> Classic<'_, S> {
    /// `tally` hears how many pairs of symbols each comparison takes. An empty one costs nothing.
    pub(super) fn ranks(&self, tally: &mut impl FnMut(usize)) -> Range<usize> {
        self.count_left(Ordering::is_lt, tally)..self.count_left(Ordering::is_le, tally)
    }

    /// How many suffixes have a place for which `is_left` holds.
    fn count_left(
        &self,
        is_left: impl Fn(Ordering) -> bool,
        tally: &mut impl FnMut(usize),
    ) -> usize {
        let (mut left, mut right) =
            (End { rank: 0, shared: 0 }, End { rank: self.sorted.len() + 1, shared: 0 });
        while right.rank - left.rank > 1 {
            let rank = left.rank.midpoint(right.rank);
            let known = match self.accelerant {
                Accelerant::Super(table) if self.pattern.len() < u32::MAX as usize => {
                    let [with_left, with_right] = table.0[rank].map(|length| length as usize);
                    let (near, far, with_near) = match left.shared >= right.shared {
                        true => (&mut left, &mut right, with_left),
                        false => (&mut right, &mut left, with_right),
                    };
                    // The midpoint leaves the nearer end later than the pattern does, or sooner.
                    match with_near.cmp(&near.shared) {
                        Ordering::Greater => near.rank = rank,
                        Ordering::Less => *far = End { rank, shared: with_near },
                        Ordering::Equal => {}
                    }
                    if with_near != near.shared {
                        continue;
                    }
                    with_near
                }
                Accelerant::Simple | Accelerant::Super(_) => left.shared.min(right.shared),
                Accelerant::None => 0,
            };
            let (shared, place) = self.pattern.compare_from(self.sorted.suffix(rank - 1), known);
            tally(shared.saturating_sub(known) + usize::from(place.is_ne()));
            *(if is_left(place) { &mut left } else { &mut right }) = End { rank, shared };
        }
        left.rank
    }
}
