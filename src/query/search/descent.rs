//! Following a pattern down the sorted suffixes, one symbol at a time.

use std::ops::Range;

use super::needle::Needle;
use crate::corpus::Barriers;
use crate::index::SuffixArray;

/// Suffixes that share their first `depth` symbols.
#[derive(Clone, Debug)]
pub(super) struct Branch {
    pub(super) ranks: Range<usize>,
    depth: usize,
}

impl Branch {
    pub(super) fn root(array: &SuffixArray) -> Self {
        Self { ranks: 0..array.len(), depth: 0 }
    }

    pub(super) fn is_root(&self) -> bool {
        self.depth == 0
    }

    /// The next symbol of the suffix at `rank`; `None`, which sorts first, at a document's end.
    #[inline]
    fn next_symbol(&self, array: &SuffixArray, rank: usize) -> Option<u32> {
        let symbol = array.symbols.raw(array.suffix(rank) + self.depth);
        symbol.filter(|&symbol| symbol != 0 || array.symbols.barriers == Barriers::None)
    }

    /// Takes off the front the ranks whose next symbol passes `test`.
    fn take_while(&mut self, array: &SuffixArray, test: impl Fn(Option<u32>) -> bool) -> Self {
        let passes = |rank| test(self.next_symbol(array, rank));
        let Range { start: mut low, end: mut high } = self.ranks;
        // Deep in a pattern it is usually all or none.
        if low < high && passes(high - 1) {
            low = high;
        } else if low < high && !passes(low) {
            high = low;
        }
        while low < high {
            let middle = low.midpoint(high);
            if passes(middle) { low = middle + 1 } else { high = middle }
        }
        Self { ranks: std::mem::replace(&mut self.ranks.start, low)..low, depth: self.depth + 1 }
    }

    /// The suffixes that go on with each of `symbols`, which ascend, if there are any.
    pub(super) fn following(
        mut self,
        array: &SuffixArray,
        symbols: &[u32],
    ) -> impl Iterator<Item = Self> {
        let follow = move |&symbol: &u32| {
            self.take_while(array, |next| next < Some(symbol));
            self.take_while(array, |next| next <= Some(symbol))
        };
        symbols.iter().map(follow).filter(|branch| !branch.ranks.is_empty())
    }

    /// Each symbol that comes next, with its suffixes.
    pub(super) fn forks(mut self, array: &SuffixArray) -> impl Iterator<Item = (u32, Self)> {
        self.take_while(array, |next| next.is_none());
        std::iter::from_fn(move || {
            let symbol = self.next_symbol(array, self.ranks.clone().next()?)?;
            Some((symbol, self.take_while(array, |next| next <= Some(symbol))))
        })
    }
}

/// The ranks of the suffixes that start with some `units` of a needle, but for `mismatches`.
/// `None` if finding them takes more than `steps`.
pub(super) fn descend(
    array: &SuffixArray,
    needle: &Needle,
    units: Range<usize>,
    mismatches: usize,
    mut steps: usize,
) -> Option<Vec<Range<usize>>> {
    let mut found = Vec::new();
    let mut waiting = vec![(Branch::root(array), mismatches)];
    while let Some((branch, spare)) = waiting.pop() {
        steps = steps.checked_sub(1)?;
        if branch.depth == units.len() {
            found.push(branch.ranks);
            continue;
        }
        let class = needle.class(units.start + branch.depth);
        if spare == 0 {
            waiting.extend(branch.following(array, class).map(|next| (next, 0)));
        } else {
            let left = |symbol| spare - usize::from(!class.contains(&symbol));
            waiting.extend(branch.forks(array).map(|(symbol, next)| (next, left(symbol))));
        }
    }
    Some(found)
}
