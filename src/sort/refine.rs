//! One round of splitting groups of tied suffixes by a further key.

use std::ops::Range;

use super::packed::KEY_BITS;
use crate::crew::split;
use crate::storage::{FAR_AHEAD, Position, update_fetched};

const POSITION_BITS: usize = 128 - KEY_BITS;
const POSITION_MASK: u128 = (1 << POSITION_BITS) - 1;

/// Sorts suffixes on keys cached beside them, so that each key costs one memory access.
#[derive(Default)]
pub(super) struct Refiner {
    /// A key in the top bits, and its suffix below.
    items: Vec<u128>,
    scratch: Vec<u128>,
}

impl Refiner {
    /// What each suffix of one call takes: its item twice, and half a group in two lists of them.
    pub(super) const BYTES_PER_SUFFIX: usize = 2 * size_of::<u128>() + size_of::<Range<usize>>();

    /// Sorts each of `groups` within `suffixes` by `key`, which fills at most the top
    /// [`KEY_BITS`]. Calls `on_tie` with each run of two or more equal keys.
    #[inline(always)]
    pub(super) fn refine<P: Position>(
        &mut self,
        suffixes: &mut [P],
        groups: &[Range<usize>],
        prefetch: impl Fn(usize),
        key: impl Fn(usize) -> u128,
        mut on_tie: impl FnMut(Range<usize>, &mut [P], u128),
    ) {
        // Fetching for all groups in one loop keeps many loads under way however small they are.
        self.items.clear();
        for group in groups {
            self.items.extend(suffixes[group.clone()].iter().map(|suffix| suffix.get() as u128));
        }
        update_fetched(
            &mut self.items,
            |early| prefetch(early as usize),
            |item| item | key(item as usize),
        );

        let mut rest = self.items.as_mut_slice();
        for group in groups {
            let items;
            (items, rest) = rest.split_at_mut(group.len());
            let members = &mut suffixes[group.clone()];
            if let [a, b] = *items
                && !same_key(a, b)
            {
                members[0] = P::new((a.min(b) & POSITION_MASK) as usize);
                members[1] = P::new((a.max(b) & POSITION_MASK) as usize);
                continue;
            }
            if items.iter().all(|&item| same_key(item, items[0])) {
                on_tie(group.clone(), members, items[0] & !POSITION_MASK);
                continue;
            }
            if self.scratch.len() < items.len() {
                self.scratch.resize(items.len(), 0);
            }
            sort_items(items, &mut self.scratch);
            for (suffix, item) in members.iter_mut().zip(&*items) {
                *suffix = P::new((item & POSITION_MASK) as usize);
            }
            let mut start = 0;
            for run in items.chunk_by(|&a, &b| same_key(a, b)) {
                let end = start + run.len();
                if run.len() > 1 {
                    on_tie(
                        group.start + start..group.start + end,
                        &mut members[start..end],
                        run[0] & !POSITION_MASK,
                    );
                }
                start = end;
            }
        }
    }
}

#[inline(always)]
fn same_key(a: u128, b: u128) -> bool {
    a ^ b <= POSITION_MASK
}

/// Sorts by key: a radix sort from the first bit in which keys differ, so linear in their number.
fn sort_items(items: &mut [u128], scratch: &mut [u128]) {
    const SMALL: usize = 24;
    if items.len() <= SMALL {
        return insertion_sort(items);
    }
    let differing = items.iter().fold(0, |bits, item| bits | (item ^ items[0])) & !POSITION_MASK;
    if differing == 0 {
        return;
    }
    let digit_bits = (items.len().ilog2() + 1).min(11);
    // Shifting one word is much quicker than shifting two.
    let end = 128 - differing.leading_zeros();
    let half = usize::from((end > 64) == cfg!(target_endian = "little"));
    let shift = match end > 64 {
        true => (end - 64).saturating_sub(digit_bits),
        false => (end - digit_bits).max(POSITION_BITS as u32),
    };
    let digit = |item: &u128| {
        (bytemuck::cast_ref::<_, [u64; 2]>(item)[half] >> shift) as usize & ((1 << digit_bits) - 1)
    };
    let mut cursors = vec![0usize; 1 << digit_bits];
    items.iter().for_each(|item| cursors[digit(item)] += 1);
    let (mut total, mut largest) = (0, 0);
    for cursor in &mut cursors {
        largest = largest.max(*cursor);
        total += std::mem::replace(cursor, total);
    }
    for item in &*items {
        let cursor = &mut cursors[digit(item)];
        scratch[*cursor] = *item;
        *cursor += 1;
    }
    items.copy_from_slice(&scratch[..items.len()]);
    // One insertion sort over all the small buckets is quicker than one for each.
    let (mut start, mut unsorted) = (0, 0);
    for &end in cursors.iter().take_while(|_| largest > SMALL) {
        if end - start > SMALL {
            insertion_sort(&mut items[unsorted..start]);
            sort_items(&mut items[start..end], scratch);
            unsorted = end;
        }
        start = end;
    }
    insertion_sort(&mut items[unsorted..]);
}

#[inline(always)]
fn insertion_sort(items: &mut [u128]) {
    for unsorted in 1..items.len() {
        let item = items[unsorted];
        let mut slot = unsorted;
        while slot > 0 && items[slot - 1] > item | POSITION_MASK {
            items[slot] = items[slot - 1];
            slot -= 1;
        }
        items[slot] = item;
    }
}

/// Splits `suffixes` in place around a middling key: the lesser keys, the equal ones, and the
/// greater. Returns that key and where it stands. This is for groups too large to cache keys for.
pub(super) fn partition<P: Position>(
    suffixes: &mut [P],
    prefetch: impl Fn(usize),
    key: impl Fn(usize) -> u128,
) -> (u128, Range<usize>) {
    // Unevenly spaced, so that no period of the text can line up with them.
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    let mut candidates: [u128; 31] = std::array::from_fn(|number| {
        let share = u128::from((number as u64).wrapping_mul(GOLDEN_RATIO));
        key(suffixes[((share * suffixes.len() as u128) >> 64) as usize].get())
    });
    let pivot = *candidates.select_nth_unstable(15).1;
    let mut equal = 0..0;
    for slot in 0..suffixes.len() {
        if let Some(ahead) = suffixes.get(slot + FAR_AHEAD) {
            prefetch(ahead.get());
        }
        let key = key(suffixes[slot].get());
        if key <= pivot {
            suffixes.swap(equal.end, slot);
            if key < pivot {
                suffixes.swap(equal.start, equal.end);
                equal.start += 1;
            }
            equal.end += 1;
        }
    }
    (pivot, equal)
}

/// A stretch of the suffix array that one thread refines, and the groups in it.
pub(super) struct Batch<'a, P> {
    /// The rank of the first suffix.
    pub(super) start: usize,
    pub(super) suffixes: &'a mut [P],
    /// Ranges of `suffixes`.
    pub(super) groups: Vec<Range<usize>>,
}

/// Cuts `suffixes` at some of the rising `bucket_starts` into stretches of about `size`.
pub(super) fn stretches<P: Position>(bucket_starts: &[P], size: usize) -> Vec<&[P]> {
    let mut stretches = Vec::new();
    let mut rest = bucket_starts;
    while rest.len() > 1 {
        let fitting = rest.partition_point(|start| start.get() <= rest[0].get() + size).max(2);
        stretches.push(&rest[..fitting]);
        rest = &rest[fitting - 1..];
    }
    stretches
}

impl<'a, P: Position> Batch<'a, P> {
    /// The batches for suffixes that stand in buckets, each bucket of two or more being a group.
    pub(super) fn of_buckets(suffixes: &'a mut [P], bucket_starts: &[P], size: usize) -> Vec<Self> {
        let stretches = stretches(bucket_starts, size);
        let lengths =
            stretches.iter().map(|starts| starts[starts.len() - 1].get() - starts[0].get());
        let batch = |(suffixes, starts): (&'a mut [P], &&[P])| {
            let start = starts[0].get();
            let buckets =
                starts.windows(2).map(|pair| pair[0].get() - start..pair[1].get() - start);
            Self { start, suffixes, groups: buckets.filter(|bucket| bucket.len() > 1).collect() }
        };
        let mut batches: Vec<_> =
            split(suffixes, lengths).into_iter().zip(&stretches).map(batch).collect();
        // A large bucket that came last would keep the other threads waiting.
        batches.sort_by_key(|batch| batch.suffixes.len() <= 4 * size);
        batches
    }
}
