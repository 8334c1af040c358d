//! Sorts the substrings that the threads have found, and gives equal ones the same name.

use std::cmp::Ordering;
use std::ops::Range;

use super::dictionary::{KEY_BYTES, Substring};
use crate::crew::{Crew, split};
use crate::sort::distribute::distribute;
use crate::sort::packed::KEY_BITS;
use crate::sort::refine::{Batch, Refiner};
use crate::sort::text::Text;
use crate::storage::{self, Bits, FAR_AHEAD, Position, Symbol, prefetch_far, running_sums};

pub(super) struct Vocabulary<P> {
    /// The name of each substring of each thread, in the order that they were given in.
    pub(super) names: Vec<P>,
    /// For each name, how many smaller ones there are in the text; and then how many in all.
    pub(super) bucket_starts: Vec<P>,
}

/// A substring keyed by its first symbols, filled up with ones. Where one substring is a prefix of
/// another, it ends on an S-type suffix and the other has a smaller, L-type one: so it is greater.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Sortable<P> {
    key: u128,
    start: P,
    length: P,
    count: P,
}

/// Orders two substrings whose keys are equal.
type Tiebreak<'a> = &'a (dyn Fn(Range<usize>, Range<usize>) -> Ordering + Sync);

impl<P: Position> Vocabulary<P> {
    pub(super) fn new<S: Symbol>(
        text: Text<S, P>,
        parts: Vec<Vec<Substring<P>>>,
        crew: Crew,
    ) -> Self {
        let mut substrings = storage::zeroed(parts.iter().map(Vec::len).sum());
        let chunks =
            Vec::from_iter(parts.iter().flat_map(|part| part.chunks(crew.grain() / 2 + 1)));
        let pieces = split(&mut substrings, chunks.iter().map(|chunk| chunk.len()));
        crew.for_each(chunks.into_iter().zip(pieces), |(chunk, piece)| {
            piece.iter_mut().zip(chunk).for_each(|(to, &from)| *to = Sortable::new(text, from));
        });
        drop(parts);
        let (sorted, equal) = sort(&substrings, &|a, b| compare_in_full(text, a, b), crew);
        Self::of_sorted(&substrings, &sorted, &equal, crew)
    }

    fn of_sorted(substrings: &[Sortable<P>], sorted: &[P], equal: &Bits, crew: Crew) -> Self {
        let (mut tasks, mut name_count) = (Vec::new(), 0);
        for ranks in crew.ranges(sorted.len()) {
            tasks.push((ranks.clone(), name_count));
            name_count += ranks.len() - equal.count_in(&ranks);
        }
        let (mut names, mut counts) =
            (storage::zeroed(sorted.len()), storage::zeroed(name_count + 1));
        let (shared_names, shared_counts) = (P::share(&mut names), P::share(&mut counts));
        crew.for_each(tasks, |(ranks, mut name)| {
            for first in ranks.filter(|&rank| !equal.contains(rank)) {
                let others = (first + 1..sorted.len()).take_while(|&rank| equal.contains(rank));
                let mut count = 0;
                for rank in [first].into_iter().chain(others) {
                    if let Some(ahead) = sorted.get(rank + FAR_AHEAD / 2) {
                        prefetch_far(substrings, ahead.get());
                        prefetch_far(shared_names, ahead.get());
                    }
                    P::store(&shared_names[sorted[rank].get()], name);
                    count += substrings[sorted[rank].get()].count.get();
                }
                name += 1;
                P::store(&shared_counts[name], count);
            }
        });
        Self { names, bucket_starts: running_sums(counts, &[], crew) }
    }
}

/// The numbers of `substrings` in order, and the ranks that are equal to the one before.
fn sort<P: Position>(substrings: &[Sortable<P>], tiebreak: Tiebreak, crew: Crew) -> (Vec<P>, Bits) {
    let order = |a: &P, b: &P| {
        let (a, b) = (&substrings[a.get()], &substrings[b.get()]);
        a.key.cmp(&b.key).then_with(|| tiebreak(a.span(), b.span()))
    };
    let (mut sorted, mut equal) = (storage::zeroed(substrings.len()), Bits::new(substrings.len()));
    let all = Bits::from_words(substrings.len(), crew, |_| u64::MAX);
    let bits = (substrings.len() / 8).max(2).ilog2().min(16);
    let bucket_of = |number: usize| (substrings[number].key >> (128 - bits)) as usize;
    let bucket_starts = distribute(&all, 1 << bits, bucket_of, &mut sorted, crew);
    let shared = equal.share();
    let batches = Batch::of_buckets(&mut sorted, &bucket_starts, crew.grain() / 8);
    crew.share(batches, |batches| {
        let mut refiner = Refiner::default();
        for Batch { start, suffixes: numbers, groups } in batches {
            let key = |number: usize| substrings[number].key & u128::MAX << (128 - KEY_BITS);
            let fetch = |number| prefetch_far(substrings, number);
            refiner.refine(numbers, &groups, fetch, key, |group, members, _| {
                members.sort_unstable_by(order);
                for (rank, pair) in (start + group.start + 1..).zip(members.windows(2)) {
                    if order(&pair[0], &pair[1]).is_eq() {
                        shared.insert(rank);
                    }
                }
            });
        }
    });
    (sorted, equal)
}

impl<P: Position> Sortable<P> {
    fn new<S: Symbol>(text: Text<S, P>, substring: Substring<P>) -> Self {
        let Substring { start, length, count, .. } = substring;
        let mut key = substring.padded();
        let symbols: &mut [S] = bytemuck::cast_slice_mut(&mut key);
        if text.separated && symbols[0] == S::ZERO {
            // Separators rank by position.
            return Self { key: (start.get() as u128) << (128 - KEY_BITS), start, length, count };
        }
        if let Some(from_end) = symbols.get_mut(text.len() - start.get()..)
            && start.get() + length.get() > text.len()
        {
            let zeros = if text.separated { from_end.len().min(1) } else { from_end.len() };
            from_end[..zeros].fill(S::ZERO);
        }
        let key = symbols
            .iter()
            .fold(0, |key, symbol| key << (8 * size_of::<S>()) | symbol.get() as u128);
        Self { key, start, length, count }
    }

    fn span(&self) -> Range<usize> {
        self.start.get()..self.start.get() + self.length.get()
    }
}

fn compare_in_full<S: Symbol, P: Position>(
    text: Text<S, P>,
    a: Range<usize>,
    b: Range<usize>,
) -> Ordering {
    let end = text.len();
    if a.len() == b.len() && a.len() * size_of::<S>() <= KEY_BYTES && a.end.max(b.end) <= end {
        return Ordering::Equal;
    }
    // Doubled, so that the end of the text can rank just below or just above symbol 0.
    let weight = |position: usize| match text.symbols.get(position) {
        Some(symbol) => 2 * symbol.get() + 1,
        None => 2 * usize::from(text.separated),
    };
    let shared = a.len().min(b.len());
    a.clone()
        .take(shared)
        .map(weight)
        .cmp(b.clone().take(shared).map(weight))
        .then(b.len().cmp(&a.len()))
}
