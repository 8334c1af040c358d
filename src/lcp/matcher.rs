//! How far two suffixes of a text agree.

use super::kernel::{CHUNK, Kernel};
use crate::corpus::Barriers;
use crate::storage::{Symbol, prefetch};

/// Compares suffixes of one text, a step of many symbols at a time.
pub(super) trait Matcher: Copy + Send + Sync {
    const STEP: usize;
    /// A shorter step, which touches fewer cache lines.
    const HALF_STEP: usize;

    /// The length of the text.
    fn len(self) -> usize;

    /// The length of the common prefix of two suffixes, up to [`STEP`](Self::STEP).
    fn step(self, a: usize, b: usize) -> usize;

    /// The same, up to [`HALF_STEP`](Self::HALF_STEP).
    fn half_step(self, a: usize, b: usize) -> usize;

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
    /// Only a caller's array that is not in order can lead past the end.
    #[inline(always)]
    fn from(self, start: usize) -> &'a [S] {
        self.symbols.get(start..).unwrap_or_default()
    }

    #[cold]
    fn near_end(self, a: usize, b: usize) -> usize {
        let pairs = self.from(a).iter().zip(self.from(b));
        pairs.take_while(|(a, b)| a == b && !self.barriers.contains(a.get() as u32)).count()
    }
}

impl<S: Symbol, K: Kernel> Matcher for Plain<'_, S, K> {
    const STEP: usize = 2 * Self::HALF_STEP;
    const HALF_STEP: usize = CHUNK / size_of::<S>();

    fn len(self) -> usize {
        self.symbols.len()
    }

    #[inline(always)]
    fn step(self, a: usize, b: usize) -> usize {
        let chunks =
            |start: usize| bytemuck::cast_slice(self.from(start)).as_chunks().0.first_chunk::<2>();
        let (Some(a), Some(b)) = (chunks(a), chunks(b)) else {
            return self.near_end(a, b);
        };
        let first = self.kernel.matching::<S>(&a[0], &b[0], self.barriers);
        let second = self.kernel.matching::<S>(&a[1], &b[1], self.barriers);
        std::hint::select_unpredictable(first == CHUNK, CHUNK + second, first) / size_of::<S>()
    }

    #[inline(always)]
    fn half_step(self, a: usize, b: usize) -> usize {
        let chunk = |start: usize| bytemuck::cast_slice(self.from(start)).first_chunk();
        match (chunk(a), chunk(b)) {
            (Some(a), Some(b)) => self.kernel.matching::<S>(a, b, self.barriers) / size_of::<S>(),
            _ => self.near_end(a, b),
        }
    }

    #[inline(always)]
    fn prefetch(self, position: usize, length: usize) {
        prefetch(self.symbols, position);
        prefetch(self.symbols, position + length - 1);
    }

    #[inline(always)]
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        self.kernel.enabled(work)
    }
}
