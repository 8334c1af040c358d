//! For each position, the next one whose suffix is smaller. What lies between is a Lyndon word.

use std::ops::Range;

use crate::storage::RisingStack;

/// Positions are taken this many at a time, so that nearly all is settled with no branch.
const CHUNK: usize = if cfg!(test) { 7 } else { 1 << 11 };
const OFFSET_BITS: u32 = 16;

/// Finds Lyndon words in stretches that follow each other, or that have a barrier between them.
pub(super) struct Roots {
    /// The positions before the chunk that have not met a smaller suffix yet.
    rising: RisingStack,
    /// The chunk's ranks, each above its offset.
    keys: Vec<u64>,
    /// Like `rising`, within the chunk. It holds keys, above one that is less than any.
    stack: Vec<u64>,
    /// For each offset, that of the next smaller suffix.
    next: Vec<u16>,
}

impl Roots {
    pub(super) fn new() -> Self {
        let rising = RisingStack::default();
        Self { rising, keys: Vec::new(), stack: vec![0; CHUNK + 2], next: vec![0; CHUNK] }
    }

    /// Forgets the positions so far.
    pub(super) fn pass_barrier(&mut self) {
        self.rising.clear();
    }

    /// Visits the start and the length of the words that end just before one of `positions`,
    /// but for most that are not wanted. Ranks are less than 2^48.
    #[inline(always)]
    pub(super) fn for_each(
        &mut self,
        positions: Range<usize>,
        rank: impl Fn(usize) -> u64,
        is_wanted: impl Fn(usize, usize) -> bool,
        visit: &mut dyn FnMut(usize, usize),
    ) {
        for start in positions.clone().step_by(CHUNK) {
            let chunk = (start..positions.end.min(start + CHUNK)).zip(0..);
            self.keys.clear();
            self.keys
                .extend(chunk.map(|(position, offset)| rank(position) << OFFSET_BITS | offset));
            let mut least = u64::MAX;
            for (position, &key) in (start..).zip(&self.keys) {
                if key < least {
                    least = key;
                    let is_greater = |earlier| rank(earlier) > key >> OFFSET_BITS;
                    while let Some(root) = self.rising.pop_if(is_greater) {
                        visit(root, position - root);
                    }
                }
            }
            let open = self.settle_chunk();
            for offset in self.stack[1..=open].iter().map(|&key| usize::from(key as u16)) {
                self.rising.push(start + offset);
                self.next[offset] = 0;
            }
            for (offset, &next) in self.next[..self.keys.len()].iter().enumerate() {
                if next != 0 && is_wanted(start + offset, usize::from(next) - offset) {
                    visit(start + offset, usize::from(next) - offset);
                }
            }
        }
    }

    /// Fills `next`, but for the offsets that stay on the stack. Returns how many those are.
    fn settle_chunk(&mut self) -> usize {
        let (keys, stack, next) = (&self.keys[..], &mut self.stack[..], &mut self.next[..]);
        let (mut offset, mut depth) = (0, 0);
        while let Some(&key) = keys.get(offset) {
            // Whether this pops or pushes is as good as random, so it writes what either needs.
            let (top, pops) = (stack[depth], usize::from(stack[depth] > key));
            let popped =
                std::hint::select_unpredictable(pops == 1, usize::from(top as u16), offset);
            next[popped] = offset as u16;
            stack[depth + 1] = key;
            (offset, depth) = (offset + 1 - pops, depth + 1 - 2 * pops);
        }
        depth
    }
}
