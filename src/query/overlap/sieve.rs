//! Finding the stretches of some symbols that may match others: all that do, and few more.
//!
//! A Bloom filter holds each *gram* of the others, a run of three quarters of the minimum length.
//! A match has several grams in a row. So one miss rules out several starts, and false hits
//! hardly ever add up to a stretch.

use std::ops::Range;

use super::units::BARRIER;

const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

/// A Bloom filter that touches one word for each hash.
struct Filter(Vec<u64>);

impl Filter {
    /// About one in 200 of the hashes that are not in it seem to be.
    fn new(hashes: usize) -> Self {
        Self(vec![0; hashes / 4 + 64])
    }

    #[inline]
    fn place(&self, hash: u64) -> (usize, u64) {
        let product = u128::from(hash ^ hash >> 29) * 0xD6E8_FEB8_6659_FD93;
        let mixed = product as u64 ^ (product >> 64) as u64;
        let word = (u128::from(mixed) * self.0.len() as u128) >> 64;
        (word as usize, (0..4).fold(0, |bits, part| bits | 1 << (mixed >> (6 * part) & 63)))
    }

    fn insert(&mut self, hash: u64) {
        let (word, bits) = self.place(hash);
        self.0[word] |= bits;
    }

    #[inline]
    fn may_hold(&self, hash: u64) -> bool {
        let (word, bits) = self.place(hash);
        self.0[word] & bits == bits
    }
}

#[inline]
fn extended(hash: u64, symbol: u32) -> u64 {
    hash.wrapping_mul(BASE).wrapping_add(symbol.into())
}

/// A length, and what it takes to hash a run of that length from the hashes of prefixes.
#[derive(Clone, Copy)]
struct Width {
    length: usize,
    power: u64,
}

impl Width {
    fn new(length: usize) -> Self {
        Self { length, power: BASE.wrapping_pow(length as u32) }
    }

    #[inline]
    fn hash(self, prefixes: &[u64], start: usize) -> Option<u64> {
        let through = prefixes.get(start + self.length)?;
        Some(through.wrapping_sub(prefixes[start].wrapping_mul(self.power)))
    }
}

/// The short documents of `start.length` units or more, up to twice as many.
struct Tier {
    start: Width,
    lengths: Vec<Width>,
}

pub(super) struct Sieve {
    min_length: usize,
    gram: Width,
    grams: Filter,
    /// From that of the shortest document up.
    tiers: Vec<Tier>,
    /// The start of each short document for each tier up to its own, and its whole hash inverted.
    short: Filter,
}

impl Sieve {
    /// Lets through each run of `min_length` that occurs in `symbols`, and each of `short` whole.
    pub(super) fn new(symbols: &[u32], min_length: usize, short: &[&[u32]]) -> Self {
        let gram = Width::new(min_length - min_length / 4);
        let mut grams = Filter::new(symbols.len());
        for run in symbols.split(|&symbol| symbol == BARRIER).filter(|run| run.len() >= min_length)
        {
            let mut hash = run[..gram.length].iter().copied().fold(0, extended);
            grams.insert(hash);
            for (&leaving, &entering) in run.iter().zip(&run[gram.length..]) {
                hash =
                    extended(hash, entering).wrapping_sub(gram.power.wrapping_mul(leaving.into()));
                grams.insert(hash);
            }
        }

        let mut lengths: Vec<usize> = short.iter().map(|document| document.len()).collect();
        lengths.sort_unstable();
        lengths.dedup();
        let (mut tiers, mut rest) = (Vec::new(), &lengths[..]);
        while let Some(&least) = rest.first() {
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|&length| length < 2 * least));
            let lengths = own.iter().copied().map(Width::new).collect();
            tiers.push(Tier { start: Width::new(least), lengths });
        }
        // A single hit lets a stretch through, so this one is made to err far less.
        let mut filter = Filter::new(8 * short.len() * (tiers.len() + 1));
        for document in short {
            let hash = |length: usize| document[..length].iter().copied().fold(0, extended);
            let starts = tiers.iter().map(|tier| tier.start.length);
            starts
                .take_while(|&length| length <= document.len())
                .for_each(|length| filter.insert(hash(length)));
            filter.insert(!hash(document.len()));
        }
        Self { min_length, gram, grams, tiers, short: filter }
    }

    /// Adds the stretches of `symbols` that may match. They hold no barrier, and may overlap.
    pub(super) fn sift(
        &self,
        symbols: &[u32],
        prefixes: &mut Vec<u64>,
        found: &mut Vec<Range<usize>>,
    ) {
        let shortest = self.tiers.first().map_or(self.min_length, |tier| tier.start.length);
        let mut offset = 0;
        for run in symbols.split(|&symbol| symbol == BARRIER) {
            if run.len() >= shortest {
                let mut hash = 0;
                prefixes.clear();
                prefixes.push(hash);
                prefixes.extend(run.iter().map(|&symbol| {
                    hash = extended(hash, symbol);
                    hash
                }));
                let mut add =
                    |units: Range<usize>| found.push(offset + units.start..offset + units.end);
                self.sift_long(prefixes, &mut add);
                if !self.tiers.is_empty() {
                    self.sift_short(prefixes, &mut add);
                }
            }
            offset += run.len() + 1;
        }
    }

    fn sift_long(&self, prefixes: &[u64], add: &mut dyn FnMut(Range<usize>)) {
        let is_hit = |&start: &usize| {
            self.gram.hash(prefixes, start).is_some_and(|hash| self.grams.may_hold(hash))
        };
        let needed = self.min_length - self.gram.length + 1;
        // No gram before `start` begins a match that is yet to be found.
        let mut start = 0;
        while start + self.min_length < prefixes.len() {
            let probe = start + needed - 1;
            if !is_hit(&probe) {
                start = probe + 1;
                continue;
            }
            let first = (start..probe).rev().take_while(is_hit).last().unwrap_or(probe);
            let last = (probe + 1..).take_while(is_hit).last().unwrap_or(probe);
            if last + 1 - first >= needed {
                add(first..last + self.gram.length);
            }
            start = last + 2;
        }
    }

    fn sift_short(&self, prefixes: &[u64], add: &mut dyn FnMut(Range<usize>)) {
        for start in 0..prefixes.len() {
            let has = |width: Width, mask: u64| {
                width.hash(prefixes, start).is_some_and(|hash| self.short.may_hold(hash ^ mask))
            };
            for tier in self.tiers.iter().take_while(|tier| has(tier.start, 0)) {
                if let Some(whole) = tier.lengths.iter().rfind(|&&whole| has(whole, !0)) {
                    add(start..start + whole.length);
                }
            }
        }
    }
}

/// Puts `ranges` in order, and joins those that overlap or touch.
pub(super) fn unite(ranges: &mut Vec<Range<usize>>) {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|range, earlier| {
        let joins = range.start <= earlier.end;
        earlier.end = if joins { earlier.end.max(range.end) } else { earlier.end };
        joins
    });
}
