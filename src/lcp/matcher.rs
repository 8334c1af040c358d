//! How far two suffixes of a text agree.

use super::kernel::{CHUNK, Kernel};
use crate::corpus::Barriers;
use crate::storage::{Symbol, prefetch_far};

/// Compares suffixes of one text, a step of many symbols at a time.
pub(super) trait Matcher: Copy + Send + Sync {
    const STEP: usize;
    /// A shorter step, from the start of a suffix.
    const LOOK: usize;

    /// What a look needs of a suffix. It is read once for both its neighbours.
    type Head: Copy;

    /// The length of the text.
    fn len(self) -> usize;

    /// The length of the common prefix of two suffixes, up to [`STEP`](Self::STEP).
    fn step(self, a: usize, b: usize) -> usize;

    fn head(self, suffix: usize) -> Self::Head;

    /// The length of the common prefix of two suffixes, up to [`LOOK`](Self::LOOK).
    fn look(self, a: Self::Head, b: Self::Head) -> usize;

    /// Starts loading what a step of `length` from `position` reads.
    fn prefetch(self, position: usize, length: usize);

    /// Runs `work`, which must be inlined, with the instructions that steps need.
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R;

    /// The length of the common prefix of two suffixes, which is `known` or more.
    #[inline(always)]
    fn extend(self, a: usize, b: usize, mut known: usize) -> usize {
        // Adding a constant lets the processor run ahead of the comparisons.
        loop {
            let step = self.step(a + known, b + known);
            if step < Self::STEP {
                return known + step;
            }
            known += Self::STEP;
        }
    }
}

/// Compares symbols as they are stored.
#[derive(Clone, Copy)]
pub(super) struct Plain<'a, S, K> {
    pub(super) symbols: &'a [S],
    pub(super) barriers: Barriers,
    pub(super) kernel: K,
}

impl<'a, S: Symbol, K: Kernel> Plain<'a, S, K> {
    #[inline(always)]
    fn chunks<const COUNT: usize>(self, start: usize) -> Option<&'a [[u8; CHUNK]; COUNT]> {
        let symbols = self.symbols.get(start..start + COUNT * Self::LOOK)?;
        bytemuck::cast_slice(symbols).as_chunks().0.first_chunk()
    }

    /// For suffixes with less than a step left. With a caller's array that is not in order, they
    /// may even start past the end.
    #[cold]
    fn near_end(self, a: usize, b: usize, most: usize) -> usize {
        let from = |start: usize| self.symbols.get(start..).unwrap_or_default();
        let pairs = from(a).iter().zip(from(b)).take(most);
        pairs.take_while(|(a, b)| a == b && !self.barriers.contains(a.get() as u32)).count()
    }
}

impl<S: Symbol, K: Kernel> Matcher for Plain<'_, S, K> {
    const STEP: usize = 2 * Self::LOOK;
    const LOOK: usize = CHUNK / size_of::<S>();

    type Head = usize;

    fn len(self) -> usize {
        self.symbols.len()
    }

    #[inline(always)]
    fn step(self, a: usize, b: usize) -> usize {
        match (self.chunks::<2>(a), self.chunks::<2>(b)) {
            (Some(a), Some(b)) => self.kernel.matching::<S, 2>(a, b, self.barriers),
            _ => self.near_end(a, b, Self::STEP),
        }
    }

    #[inline(always)]
    fn head(self, suffix: usize) -> usize {
        suffix
    }

    #[inline(always)]
    fn look(self, a: usize, b: usize) -> usize {
        match (self.chunks::<1>(a), self.chunks::<1>(b)) {
            (Some(a), Some(b)) => self.kernel.matching::<S, 1>(a, b, self.barriers),
            _ => self.near_end(a, b, Self::LOOK),
        }
    }

    #[inline(always)]
    fn prefetch(self, position: usize, length: usize) {
        prefetch_far(self.symbols, position);
        prefetch_far(self.symbols, position + length - 1);
    }

    #[inline(always)]
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        self.kernel.enabled(work)
    }
}
