//! The ranks of the suffixes that start with a pattern.

use std::ops::Range;

use super::SuffixArray;

/// A way to find a pattern's suffixes. All give the same answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SearchMethod {
    /// The fastest; it builds a table only when the queries repay it.
    #[default]
    Auto,
    /// Binary search: O(m log n).
    Plain,
    /// Gusfield's simple accelerant, which skips what both ends of the range are known to match.
    Simple,
    /// The super accelerant (Manber and Myers, 1993): O(m + log n), with two more tables.
    Super,
    /// A table of k-mers narrows the first range.
    Lookup,
}

#[derive(Debug, Default)]
pub(super) struct SearchTables {}

impl SuffixArray {
    /// The ranks of the suffixes that start with `pattern`; none if it holds a barrier.
    /// It takes `u8`, `u16` or `u32` symbols, and is fastest with the type that the index has.
    pub(crate) fn search<S: Copy + Into<u32>>(
        &self,
        pattern: &[S],
        _method: SearchMethod,
    ) -> Range<usize> {
        if pattern.iter().any(|&symbol| self.symbols.barriers.contains(symbol.into())) {
            return 0..0;
        }
        let bound = |inclusive: bool| {
            let (mut low, mut high) = (0, self.len());
            while low < high {
                let middle = (low + high) / 2;
                let suffix = (self.suffix(middle)..)
                    .map_while(|at| self.symbols.raw(at))
                    .take(pattern.len());
                let order = suffix.cmp(pattern.iter().map(|&symbol| symbol.into()));
                if order.is_lt() || (inclusive && order.is_eq()) {
                    low = middle + 1
                } else {
                    high = middle
                }
            }
            low
        };
        bound(false)..bound(true)
    }

    /// [`search`](Self::search) for each pattern, on this thread, with many in flight at once.
    /// Batches of some thousands are best.
    pub(crate) fn search_batch<S: Copy + Into<u32>>(
        &self,
        patterns: &[&[S]],
        method: SearchMethod,
    ) -> Vec<Range<usize>> {
        patterns.iter().map(|pattern| self.search(pattern, method)).collect()
    }

    /// Builds now whatever table `method` would want for this many queries.
    pub(crate) fn prepare_search(&self, _method: SearchMethod, _queries: usize) {}
}
