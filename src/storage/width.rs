//! The integer types that symbols and positions are held in.
#![allow(unsafe_code)]

use std::fmt::Debug;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use bytemuck::Pod;

/// An unsigned integer that stands for a letter, a word, a token or a substring's name.
pub(crate) trait Symbol: Pod + Ord + Debug + Send + Sync {
    const ZERO: Self;
    const MAX: Self;

    /// Keeps the low bits of `value`.
    fn new(value: usize) -> Self;

    fn get(self) -> usize;
}

/// An integer wide enough for every position of a text. Positions name substrings too, so every
/// position type is a symbol type.
pub(crate) trait Position: Symbol {
    /// A position that threads can read and write at once, at the cost of a plain one.
    type Shared: Sync;

    fn share(values: &mut [Self]) -> &[Self::Shared];

    fn load(shared: &Self::Shared) -> usize;

    fn store(shared: &Self::Shared, value: usize);
}

macro_rules! symbols {
    ($($integer:ty),*) => {$(
        impl Symbol for $integer {
            const ZERO: Self = 0;
            const MAX: Self = <$integer>::MAX;

            #[inline(always)]
            fn new(value: usize) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }
        }
    )*};
}
symbols!(u8, u16, u32, u64);

macro_rules! positions {
    ($($integer:ty => $atomic:ty),*) => {$(
        impl Position for $integer {
            type Shared = $atomic;

            fn share(values: &mut [Self]) -> &[$atomic] {
                // SAFETY: an atomic has its integer's size and valid values, and the exclusive
                // borrow rules out plain accesses while the atomics are in use.
                let (before, shared, after) = unsafe { values.align_to_mut::<$atomic>() };
                assert!(before.is_empty() && after.is_empty(), "positions are not aligned");
                shared
            }

            #[inline(always)]
            fn load(shared: &$atomic) -> usize {
                shared.load(Relaxed) as usize
            }

            #[inline(always)]
            fn store(shared: &$atomic, value: usize) {
                shared.store(value as Self, Relaxed);
            }
        }
    )*};
}
positions!(u32 => AtomicU32, u64 => AtomicU64);

/// Packs bytes that are 0 or 1 into one bit each, the first in the lowest.
#[inline(always)]
pub(crate) fn pack_bits(bytes: &[u8; 64]) -> u64 {
    // The product moves the low bit of each of eight bytes into the top byte.
    let pack =
        |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    bytes.as_chunks().0.iter().rev().fold(0, |bits, eight| bits << 8 | pack(eight))
}
