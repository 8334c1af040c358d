//! The occurrences of a repeat that form maximal pairs with each other.
//!
//! Two suffixes of an interval are a maximal pair if they are in different children and follow
//! different symbols. Neighbours that follow the same symbol are skipped in one step, so the time
//! goes with the number of pairs and not with the square of the count.

use std::ops::Range;

use rayon::prelude::*;

use super::selection::Group;
use crate::storage::WidePosition;
use crate::{Index, Interval};

/// Stands for a barrier or the start of the text, which differ even from themselves.
const NO_SYMBOL: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Entry {
    rank: WidePosition,
    /// The next entry that does not follow the same symbol.
    run_end: WidePosition,
    left: u32,
}

/// The suffixes under some groups that start within some positions, in order of rank.
#[derive(Clone, Debug)]
pub(super) struct Side {
    entries: Vec<Entry>,
}

/// An occurrence that has partners, and where on the other side they are.
#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    pub(super) position: WidePosition,
    pub(super) length: WidePosition,
    left: u32,
    /// The bounds of the entries in the interval before this one's child, and of those after it.
    others: [[WidePosition; 2]; 2],
}

impl Start {
    fn others(&self) -> [Range<usize>; 2] {
        self.others.map(|[start, end]| start.get()..end.get())
    }
}

/// The ranks under `groups`, in order and each once.
fn covered_ranks(groups: &[Group]) -> impl Iterator<Item = Range<usize>> {
    let mut covered: Vec<_> = groups.iter().map(|group| [group.rank, group.count]).collect();
    covered.par_sort_unstable_by_key(|[rank, _]| rank.get());
    covered.into_iter().scan(0, |done, [rank, count]| {
        let new = rank.get().max(*done)..rank.get() + count.get();
        *done = new.end.max(*done);
        Some(new)
    })
}

impl Side {
    /// What the sides of `groups` take, with the tables for counting their pairs and the tree's.
    pub(super) fn most_bytes(index: &Index, groups: &[Group]) -> u64 {
        let suffixes: usize = covered_ranks(groups).map(|ranks| ranks.len()).sum();
        // On both strands the forward half is in both sides.
        let copies = if index.text().reading().both_strands { 3 } else { 2 };
        let entries = suffixes * (size_of::<Entry>() * copies / 2 + size_of::<(u32, usize)>());
        (entries + groups.len() * size_of::<[WidePosition; 2]>() + index.suffix_count() / 8) as u64
    }

    pub(super) fn new(index: &Index, groups: &[Group], positions: Range<usize>) -> Self {
        let array = index.array();
        let ranks = covered_ranks(groups).flatten();
        let entries = ranks.filter(|&rank| positions.contains(&array.suffix(rank)));
        let entry = |rank| Entry { rank, run_end: rank, left: 0 };
        let mut entries: Vec<Entry> = entries.map(WidePosition::new).map(entry).collect();
        entries.par_iter_mut().with_min_len(1 << 12).for_each(|entry| {
            entry.left = array.symbols.before(array.suffix(entry.rank.get())).unwrap_or(NO_SYMBOL);
        });
        for number in (0..entries.len()).rev() {
            let left = entries[number].left;
            let same =
                entries.get(number + 1).filter(|next| next.left == left && left != NO_SYMBOL);
            entries[number].run_end =
                same.map_or(WidePosition::new(number + 1), |next| next.run_end);
        }
        Self { entries }
    }

    /// The first of the entries `within` whose rank is `rank` or more, or else their end.
    fn first_from(&self, rank: usize, within: Range<usize>) -> usize {
        within.start + self.entries[within].partition_point(|entry| entry.rank.get() < rank)
    }

    fn under(&self, interval: Interval) -> Range<usize> {
        let start = self.first_from(interval.start, 0..self.entries.len());
        start
            ..self.first_from(interval.end, start..self.entries.len().min(start + interval.count()))
    }

    /// Visits each suffix of `interval` on this side that has a partner on the `other`.
    pub(super) fn for_each_start(
        &self,
        other: &Self,
        index: &Index,
        interval: Interval,
        mut visit: impl FnMut(Start),
    ) {
        let (mut own, all_others) = (self.under(interval), other.under(interval));
        let mut child_start = all_others.start;
        for child in index.array().children(interval) {
            let own_end = self.first_from(child.end, own.clone());
            let child_end = other.first_from(child.end, child_start..all_others.end);
            let others = [[all_others.start, child_start], [child_end, all_others.end]];
            let has_others = child_end - child_start < all_others.len();
            let mut number = own.start;
            while has_others && number < own_end {
                let entry = self.entries[number];
                let start = Start {
                    position: WidePosition::new(index.array().suffix(entry.rank.get())),
                    length: WidePosition::new(interval.length),
                    left: entry.left,
                    others: others.map(|bounds| bounds.map(WidePosition::new)),
                };
                if other.partners(&start).next().is_some() {
                    visit(start);
                    number += 1;
                } else {
                    number = entry.run_end.get();
                }
            }
            (own.start, child_start) = (own_end, child_end);
        }
    }

    /// The ranks of the partners that `start` has on this side.
    pub(super) fn partners(&self, start: &Start) -> impl Iterator<Item = usize> + use<'_> {
        let left = start.left;
        start.others().into_iter().flat_map(move |mut numbers| {
            std::iter::from_fn(move || {
                loop {
                    let entry = self.entries[numbers.next()?];
                    if entry.left != left || left == NO_SYMBOL {
                        return Some(entry.rank.get());
                    }
                    numbers.start = entry.run_end.get();
                }
            })
        })
    }

    /// A function that counts the partners of a start in O(log n) time.
    pub(super) fn partner_counter(&self) -> impl Fn(&Start) -> usize + Sync {
        let with_symbol =
            self.entries.iter().enumerate().filter(|(_, entry)| entry.left != NO_SYMBOL);
        let mut by_left: Vec<(u32, usize)> =
            with_symbol.map(|(number, entry)| (entry.left, number)).collect();
        by_left.par_sort_unstable();
        move |start| {
            let before = |number| by_left.partition_point(|&entry| entry < (start.left, number));
            let count = |numbers: Range<usize>| match numbers.len() {
                0 => 0,
                all => all - (before(numbers.end) - before(numbers.start)),
            };
            start.others().into_iter().map(count).sum()
        }
    }
}
