//! For each position, the next one whose suffix is smaller. What lies between is a Lyndon word.

use std::ops::Range;

use crate::storage::RisingStack;

/// Positions are taken this many at a time, so that nearly all is settled with no branch.
const CHUNK: usize = if cfg!(test) { 4 } else { 1 << 9 };
const OFFSET_BITS: u32 = 16;

/// Finds Lyndon words in stretches that follow each other, or that have a barrier between them.
pub(super) struct Roots {
    /// The positions before the chunks that have not met a smaller suffix yet.
    rising: RisingStack,
    /// Each step in a chunk waits for the one before, so two chunks take turns.
    chunks: [Chunk; 2],
}

impl Roots {
    pub(super) fn new() -> Self {
        Self { rising: RisingStack::default(), chunks: [Chunk::EMPTY; 2] }
    }

    /// Forgets the positions so far.
    pub(super) fn pass_barrier(&mut self) {
        self.rising.clear();
    }

    /// Visits the start and the length of the words that end just before one of `positions`,
    /// but for most that are not wanted. Ranks are less than 2^47.
    #[inline(always)]
    pub(super) fn for_each(
        &mut self,
        positions: Range<usize>,
        rank: impl Fn(usize) -> u64,
        is_wanted: impl Fn(usize, usize) -> bool,
        visit: &mut dyn FnMut(usize, usize),
    ) {
        let key = |position: usize| (rank(position) + 1) << OFFSET_BITS;
        for first in positions.clone().step_by(2 * CHUNK) {
            for (start, chunk) in [first, first + CHUNK].into_iter().zip(&mut self.chunks) {
                chunk.length = positions.end.saturating_sub(start).min(CHUNK);
                for (offset, own) in chunk.keys[..chunk.length].iter_mut().enumerate() {
                    *own = key(start + offset) | offset as u64;
                }
            }
            let depths = settle(&mut self.chunks);
            for ((start, chunk), depth) in
                [first, first + CHUNK].into_iter().zip(&mut self.chunks).zip(depths)
            {
                for &offset in &chunk.stack[1..=depth] {
                    chunk.next[usize::from(offset as u16)] = 0;
                }
                // Only a suffix that is the least so far in its chunk can end an earlier word.
                let mut offset = 0;
                while let Some(&least) = chunk.keys[..chunk.length].get(offset) {
                    while let Some(root) = self.rising.pop_if(|earlier| key(earlier) > least) {
                        visit(root, start + offset - root);
                    }
                    offset = Some(chunk.next[offset])
                        .filter(|&next| next != 0)
                        .map_or(CHUNK, usize::from);
                }
                for &offset in &chunk.stack[1..=depth] {
                    self.rising.push(start + usize::from(offset as u16));
                }
                for (offset, &next) in chunk.next[..chunk.length].iter().enumerate() {
                    if next != 0 && is_wanted(start + offset, usize::from(next) - offset) {
                        visit(start + offset, usize::from(next) - offset);
                    }
                }
            }
        }
    }
}

/// Some positions in a row. Indexes are taken modulo the arrays' sizes to spare the checks.
struct Chunk {
    length: usize,
    /// One more than each rank, above its offset.
    keys: [u64; CHUNK],
    /// The keys that have not met a smaller one yet, above one that is less than any.
    stack: [u64; 2 * CHUNK],
    /// For each offset that is not on the stack, that of the next smaller suffix.
    next: [u16; 2 * CHUNK],
}

impl Chunk {
    /// The key at the bottom of the stack has an offset that no position has.
    const EMPTY: Self = Self {
        length: 0,
        keys: [0; CHUNK],
        stack: [CHUNK as u64; 2 * CHUNK],
        next: [0; 2 * CHUNK],
    };

    /// Pops the top key or pushes the one at `offset`. That is as good as random, so it writes
    /// what either needs.
    #[inline(always)]
    fn step(&mut self, (offset, depth): (usize, usize)) -> (usize, usize) {
        let (key, top) = (self.keys[offset % CHUNK], self.stack[depth % (2 * CHUNK)]);
        self.next[top as usize % (2 * CHUNK)] = offset as u16;
        self.stack[(depth + 1) % (2 * CHUNK)] = key;
        let pops = usize::from(top > key);
        (offset + 1 - pops, depth + 1 - 2 * pops)
    }
}

/// Fills `next` in both chunks. Returns how many keys stay on each one's stack.
fn settle([one, other]: &mut [Chunk; 2]) -> [usize; 2] {
    let (mut in_one, mut in_other) = ((0, 0), (0, 0));
    while in_one.0 < one.length && in_other.0 < other.length {
        (in_one, in_other) = (one.step(in_one), other.step(in_other));
    }
    [(one, in_one), (other, in_other)].map(|(chunk, mut place)| {
        while place.0 < chunk.length {
            place = chunk.step(place);
        }
        place.1
    })
}
