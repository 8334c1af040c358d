//! Exact repeats of a corpus that does not fit in memory.
//!
//! A *window* is a run of `min_length` units. Its *anchor* is the first of its short grams that has
//! the highest rank, so equal windows have equal anchors at equal offsets, and each anchor can be
//! settled alone. A *context* is a run of windows with one anchor. A *shard* is some documents.
//!
//! | Step | Runs on | Sends |
//! |---|---|---|
//! | [`Job::scan`] | a shard | a few hashes of each context, to the partition of its anchor |
//! | [`Job::group`] | a partition | which contexts are copies, and which may share windows with others |
//! | [`Job::send`] | a shard | the text of the latter, to the partition of its anchor |
//! | [`Job::resolve`] | a partition | which of their windows repeat |
//! | [`Job::ranges`] | a shard | |
//!
//! An anchor with very many different contexts, as at the edge of a footer, is *crowded*. Its
//! windows are sent one by one, as hashes, which spreads them over all partitions.
//!
//! The steps are pure functions from packets to packets. Two texts with one keyed 128-bit hash are
//! taken to be equal. A collision of any other hash only adds work.

mod anchors;
mod group;
mod local;
mod packets;
mod ranges;
mod resolve;
mod scan;
mod send;
mod shard;
#[cfg(test)]
mod tests;
mod units;

use std::hash::{BuildHasher, RandomState};

use xxhash_rust::xxh3::{xxh3_64_with_seed, xxh3_128_with_secret};

pub(crate) use self::local::{
    Inputs, Repeated, Search, Tape, TapeReader, Way, Workspace, check_folder,
};
pub use self::packets::Packet;
pub use self::shard::Shard;
use crate::{Error, Keep, Result, Unit};

/// Which text is to be found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// What lengths count.
    pub unit: Unit,
    /// Whether case is folded.
    pub ignore_case: bool,
    /// Whether DNA matches its reverse complement too.
    pub both_strands: bool,
    /// The length of the shortest repeat that counts.
    pub min_length: usize,
    /// Whether the first copy of a repeat is left out of the ranges.
    pub keep: Keep,
}

impl Settings {
    /// Fails with advice unless this can be found without an index.
    pub fn check(&self) -> Result<()> {
        let refuse = |what: &str, advice: &str| {
            Err(Error::invalid(format!("{what} needs one index of the whole corpus; {advice}")))
        };
        // Below these, many times the corpus would be moved.
        let least = match self.unit {
            Unit::Template => return refuse("--unit template", "--unit line works without"),
            Unit::Char | Unit::Byte => 32,
            Unit::Word => 5,
            Unit::Line => 1,
        };
        if self.min_length < least {
            let what = format!("a minimum length of {}", self.min_length);
            return refuse(&what, &format!("--min-length {least} or more works without"));
        }
        // Which half of a palindrome comes first cannot be told from its windows.
        if self.both_strands && self.keep == Keep::First {
            let advice = "taking every copy, or one strand, works without";
            return refuse("keeping the first copy on both strands", advice);
        }
        Ok(())
    }
}

/// Choices that change no result. Tests take absurd ones.
#[derive(Clone, Copy, Debug)]
struct Tuning {
    /// The units of an anchor.
    gram: usize,
    /// An anchor with more different contexts than this in one shard is crowded.
    crowd: usize,
    /// So is one whose contexts would send more units than this.
    most_sent: usize,
    /// Up to this many contexts are compared in pairs.
    few: usize,
    /// This many windows of a crowded anchor share the hash of what they all hold.
    block: usize,
    /// The bits of the weak hashes, and of the ranks, that count.
    weak_bits: u64,
    rank_bits: u16,
}

impl Tuning {
    fn new(Settings { unit, min_length, .. }: Settings) -> Self {
        let gram = match unit {
            Unit::Char | Unit::Byte => min_length.div_ceil(2).min(32),
            Unit::Word => min_length.min(6),
            Unit::Line | Unit::Template => min_length.min(3),
        };
        let (weak_bits, rank_bits) = (u64::MAX, u16::MAX);
        Self { gram, crowd: 256, most_sent: 1 << 21, few: 12, block: 48, weak_bits, rank_bits }
    }
}

/// One search for repeats. All its steps must be given the same settings, partitions and key.
#[derive(Clone)]
pub struct Job {
    settings: Settings,
    partitions: u32,
    tuning: Tuning,
    secret: [u8; 192],
    seed: u64,
}

impl Job {
    /// A random key.
    pub fn fresh_key() -> u128 {
        let half = || u128::from(RandomState::new().hash_one(0));
        half() << 64 | half()
    }

    /// A job whose packets go to this many `partitions`.
    pub fn new(settings: Settings, partitions: u32, key: u128) -> Result<Self> {
        settings.check()?;
        Ok(Self::tuned(settings, partitions, key, Tuning::new(settings)))
    }

    fn tuned(settings: Settings, partitions: u32, key: u128, tuning: Tuning) -> Self {
        let word = |number: usize| xxh3_64_with_seed(&key.to_le_bytes(), number as u64);
        let secret = std::array::from_fn(|at| word(at + 1) as u8);
        Self { settings, partitions: partitions.max(1), tuning, secret, seed: word(0) }
    }

    /// The most units that a window has before its anchor.
    fn reach(&self) -> usize {
        self.settings.min_length - self.tuning.gram
    }

    fn keeps_none(&self) -> bool {
        self.settings.keep == Keep::None
    }

    #[inline]
    fn strong_hash(&self, bytes: &[u8]) -> [u64; 2] {
        let hash = xxh3_128_with_secret(bytes, &self.secret);
        [hash as u64, (hash >> 64) as u64]
    }

    #[inline]
    fn weak_hash(&self, bytes: &[u8]) -> u64 {
        xxh3_64_with_seed(bytes, self.seed) & self.tuning.weak_bits
    }

    /// It goes by the high half of `hash`. The low half is the key within the partition.
    #[inline]
    fn partition_of(&self, hash: u64) -> u32 {
        (((hash >> 32) * u64::from(self.partitions)) >> 32) as u32
    }

    /// The partition through which a shard's notes to itself go.
    fn partition_for(&self, shard: &Shard) -> u32 {
        shard.number % self.partitions
    }
}
