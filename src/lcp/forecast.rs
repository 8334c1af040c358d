//! A bound on the number of long LCP values, from the text alone.
//!
//! A suffix with a long value starts with 255 symbols that occur again, and those hold the whole of
//! the next aligned block of 128. So each block that occurs again answers for 128 values at most.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hashbrown::HashMap;

use super::LcpArray;
use crate::crew::Crew;
use crate::storage::Symbol;

const BLOCK: usize = (LcpArray::LONG as usize).div_ceil(2);
/// The base of the rolling hash. A collision only raises the bound.
const BASE: u64 = 0x9E37_79B9_7F4A_7C15;
/// The table takes less than a byte for this many symbols.
const SYMBOLS_PER_BYTE: usize = 3;
/// Reading more than this would keep the user waiting for what is only a refusal.
const LONGEST_READ: usize = 1 << 28;

/// No more LCP values than this are long. If the crew has no room to find out, it is all of them.
pub(crate) fn most_long_values<S: Symbol>(symbols: &[S], crew: Crew) -> usize {
    if symbols.len() > LONGEST_READ || symbols.len() / SYMBOLS_PER_BYTE > crew.room() {
        return symbols.len();
    }
    let append = |hash: u64, symbol: &S| hash.wrapping_mul(BASE).wrapping_add(symbol.get() as u64);
    let hash_of = |block: &[S]| block.iter().fold(0, append);
    // For each hash, how many blocks have it, and how many windows, counted up to two.
    let mut counts = HashMap::<u64, (u32, AtomicU32)>::with_capacity(symbols.len() / BLOCK);
    symbols.chunks_exact(BLOCK).for_each(|block| counts.entry(hash_of(block)).or_default().0 += 1);

    let leaving = BASE.wrapping_pow(BLOCK as u32 - 1);
    crew.for_each(crew.ranges(symbols.len().saturating_sub(BLOCK - 1)), |starts| {
        let mut hash = hash_of(&symbols[starts.start..][..BLOCK - 1]);
        for start in starts {
            hash = append(hash, &symbols[start + BLOCK - 1]);
            if let Some((_, windows)) = counts.get(&hash)
                && windows.load(Relaxed) < 2
            {
                windows.fetch_add(1, Relaxed);
            }
            hash = hash.wrapping_sub(leaving.wrapping_mul(symbols[start].get() as u64));
        }
    });
    let repeated = counts.values().filter(|(_, windows)| windows.load(Relaxed) > 1);
    repeated.map(|&(blocks, _)| blocks as usize * BLOCK).sum()
}
