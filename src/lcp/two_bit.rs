//! DNA at two bits a base, so that four times as much of it stays in cache.

use super::kernel::Kernel;
use super::matcher::{Matcher, Plain};
use crate::crew::{Crew, split};
use crate::storage::{self, prefetch_far};

/// Other bytes are kept track of in blocks of this many positions.
const BLOCK: usize = 1024;

pub(super) struct Packed {
    /// Four bases a byte, the first in the low bits.
    bases: Vec<u8>,
    /// Whether every step from within a block reads only `A`, `C`, `G` and `T`.
    clean: Vec<bool>,
}

/// Packs a text that is mostly stretches of DNA, which its bytes in a few places tell.
pub(super) fn pack(text: &[u8], crew: Crew) -> Option<Packed> {
    let probes = text.chunks(BLOCK).step_by((text.len() / BLOCK / 256).max(1));
    if text.len() < crew.grain()
        || 2 * probes.clone().filter(|block| is_dna(block)).count() <= probes.count()
    {
        return None;
    }
    let blocks = text.len() / BLOCK + 1;
    let mut packed =
        Packed { bases: storage::zeroed(blocks * BLOCK / 4), clean: vec![false; blocks] };
    let share = blocks.div_ceil(32 * crew.threads_for(text.len()));
    let lengths = packed.clean.chunks(share).map(|piece| piece.len() * BLOCK / 4);
    let pieces = split(&mut packed.bases, lengths).into_iter().zip(packed.clean.chunks_mut(share));
    crew.for_each((0..).step_by(share * BLOCK).zip(pieces), |(start, (bases, clean))| {
        for (bases, eight) in bases.as_chunks_mut().0.iter_mut().zip(text[start..].as_chunks().0) {
            *bases = pack_eight(*eight);
        }
        for (start, clean) in (start..).step_by(BLOCK).zip(clean) {
            *clean = text.get(start..start + BLOCK + 64).is_some_and(is_dna);
        }
    });
    Some(packed)
}

fn is_dna(bytes: &[u8]) -> bool {
    let is_base = |byte: u8| (byte == b'A') | (byte == b'C') | (byte == b'G') | (byte == b'T');
    bytes.iter().fold(true, |all, &byte| all & is_base(byte))
}

/// Bits 1 and 2 of their ASCII codes tell the four bases apart.
#[inline(always)]
fn pack_eight(bases: [u8; 8]) -> [u8; 2] {
    let codes = u64::from_le_bytes(bases) >> 1 & 0x0303_0303_0303_0303;
    let pairs = codes | codes >> 6;
    let fours = pairs | pairs >> 12;
    [fours as u8, (fours >> 32) as u8]
}

/// Compares packed bases, and the bytes themselves near anything that is not one.
#[derive(Clone, Copy)]
pub(super) struct TwoBit<'a, K> {
    bases: &'a [u8],
    clean: &'a [bool],
    plain: Plain<'a, u8, K>,
}

impl<'a, K> TwoBit<'a, K> {
    pub(super) fn new(packed: &'a Packed, plain: Plain<'a, u8, K>) -> Self {
        Self { bases: &packed.bases, clean: &packed.clean, plain }
    }

    /// The bytes that hold the bases from `position`, and how many bits come before those.
    #[inline(always)]
    fn bytes_from<const COUNT: usize>(self, position: usize) -> ([u8; COUNT], usize) {
        let bytes = self.bases[position / 4..position / 4 + COUNT]
            .first_chunk()
            .expect("a clean block is not the last");
        (*bytes, position % 4 * 2)
    }

    #[inline(always)]
    fn reads_bases(self, position: usize) -> bool {
        self.clean.get(position / BLOCK) == Some(&true)
    }
}

impl<K: Kernel> Matcher for TwoBit<'_, K> {
    // The bases in 16 bytes or in 8, less those that may come before the first one wanted.
    const STEP: usize = 60;
    const LOOK: usize = 28;

    /// A suffix, and its first bases if it is clean.
    type Head = (usize, Option<u64>);

    fn len(self) -> usize {
        self.plain.len()
    }

    #[inline(always)]
    fn step(self, a: usize, b: usize) -> usize {
        if !(self.reads_bases(a) & self.reads_bases(b)) {
            return self.plain.step(a, b).min(Self::STEP);
        }
        let [a, b] = [a, b]
            .map(|position| self.bytes_from(position))
            .map(|(bytes, skipped)| u128::from_le_bytes(bytes) >> skipped);
        ((a ^ b) | 1 << (2 * Self::STEP)).trailing_zeros() as usize / 2
    }

    #[inline(always)]
    fn head(self, suffix: usize) -> Self::Head {
        let bases = self.reads_bases(suffix).then(|| self.bytes_from(suffix));
        (suffix, bases.map(|(bytes, skipped)| u64::from_le_bytes(bytes) >> skipped))
    }

    #[inline(always)]
    fn look(self, a: Self::Head, b: Self::Head) -> usize {
        match (a.1, b.1) {
            (Some(a), Some(b)) => ((a ^ b) | 1 << (2 * Self::LOOK)).trailing_zeros() as usize / 2,
            _ => self.plain.look(a.0, b.0).min(Self::LOOK),
        }
    }

    #[inline(always)]
    fn prefetch(self, position: usize, length: usize) {
        prefetch_far(self.bases, position / 4);
        prefetch_far(self.bases, (position + length) / 4);
    }

    #[inline(always)]
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        self.plain.enabled(work)
    }
}
