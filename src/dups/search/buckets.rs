//! Finding the equal keys among many millions, without a table that outgrows the cache.
//!
//! Keys are dealt into partitions by their top bits, and each partition gets a small table.

use rayon::prelude::*;

/// About how many keys a partition should have.
const PARTITION_SIZE: usize = 1 << 14;
const MAX_PARTITIONS: usize = 1 << 11;

/// A well-mixed key, and what it is the key of.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(super) struct Keyed {
    pub(super) key: u64,
    pub(super) value: u32,
}

/// Spreads every bit of `hash` over the whole word.
#[inline]
pub(super) fn mix(hash: u64) -> u64 {
    let hash = (hash ^ hash >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    (hash ^ hash >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

/// Which keys make a bucket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sharing {
    /// Two or more equal keys.
    Equal,
    /// Keys that are equal above their [`TAG`] bits, and not all equal in them.
    EqualButForTag,
}

pub(super) const TAG: u64 = 0xffff;

/// Lists of values, each in the order in which its values were given.
#[derive(Debug, Default)]
pub(super) struct Buckets {
    values: Vec<u32>,
    ends: Vec<u32>,
}

impl Buckets {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.values[start as usize..end as usize])
    }
}

/// The buckets among the keys, about `expected` in all, that `fill` gives for each of `chunks`.
pub(super) fn find_buckets(
    chunks: usize,
    expected: usize,
    sharing: Sharing,
    fill: &(dyn Fn(usize, &mut Vec<Keyed>) + Sync),
) -> Vec<Buckets> {
    let partitions = (expected / PARTITION_SIZE).next_power_of_two().clamp(2, MAX_PARTITIONS);
    let dealt: Vec<Dealt> = (0..chunks)
        .into_par_iter()
        .map_init(Vec::new, |keys, chunk| {
            keys.clear();
            fill(chunk, keys);
            Dealt::new(keys, partitions)
        })
        .collect();
    (0..partitions)
        .into_par_iter()
        .map_init(Table::default, |table, partition| {
            table.keys.clear();
            for chunk in &dealt {
                table.keys.extend_from_slice(chunk.partition(partition));
            }
            table.buckets(sharing)
        })
        .collect()
}

/// One chunk's keys in order of partition.
struct Dealt {
    keys: Vec<Keyed>,
    ends: Vec<u32>,
}

impl Dealt {
    fn new(given: &[Keyed], partitions: usize) -> Self {
        let shift = u64::BITS - partitions.ilog2();
        let mut places = vec![0u32; partitions];
        for keyed in given {
            places[(keyed.key >> shift) as usize] += 1;
        }
        places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
        let mut keys = vec![Keyed::default(); given.len()];
        for keyed in given {
            let place = &mut places[(keyed.key >> shift) as usize];
            keys[*place as usize] = *keyed;
            *place += 1;
        }
        Self { keys, ends: places }
    }

    fn partition(&self, partition: usize) -> &[Keyed] {
        let start = partition.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.keys[start as usize..self.ends[partition] as usize]
    }
}

/// One partition's keys, and the room to group them.
#[derive(Default)]
struct Table {
    keys: Vec<Keyed>,
    /// One more than the index of the first key of each kind; 0 is a free slot.
    slots: Vec<u32>,
    /// For each key that is not the first of its kind, that first one's index, then its own.
    repeats: Vec<u64>,
}

impl Table {
    fn buckets(&mut self, sharing: Sharing) -> Buckets {
        let compared = if sharing == Sharing::Equal { u64::MAX } else { !TAG };
        let mask = (self.keys.len() * 3).next_power_of_two() - 1;
        self.slots.clear();
        self.slots.resize(mask + 1, 0);
        self.repeats.clear();
        for (index, keyed) in self.keys.iter().enumerate() {
            let mut slot = (keyed.key >> 20) as usize & mask;
            loop {
                let Some(first) = self.slots[slot].checked_sub(1) else {
                    self.slots[slot] = index as u32 + 1;
                    break;
                };
                if (self.keys[first as usize].key ^ keyed.key) & compared == 0 {
                    self.repeats.push(u64::from(first) << 32 | index as u64);
                    break;
                }
                slot = (slot + 1) & mask;
            }
        }
        self.repeats.sort_unstable();
        let mut buckets = Buckets::default();
        for later in self.repeats.chunk_by(|a, b| a >> 32 == b >> 32) {
            let first = self.keys[(later[0] >> 32) as usize];
            let later = later.iter().map(|&pair| self.keys[pair as u32 as usize]);
            if sharing == Sharing::Equal || later.clone().any(|keyed| keyed.key != first.key) {
                buckets.values.push(first.value);
                buckets.values.extend(later.map(|keyed| keyed.value));
                buckets.ends.push(buckets.values.len() as u32);
            }
        }
        buckets
    }
}
