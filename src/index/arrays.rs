//! The suffix array and the LCP array by themselves: of a plain slice, and of an index.

use super::needs::Needs;
use super::{BuildOptions, Index};
use crate::corpus::Barriers;
use crate::crew::Crew;
use crate::lcp::{self, LcpAlgorithm};
use crate::memory::Budget;
use crate::sort::{self, Algorithm, Job};
use crate::storage::{self, Symbol};
use crate::{Control, Error, Result};

use self::sealed::Slice;

/// An integer that a text can be made of: `u8`, `u16` or `u32`.
pub trait Letter: sealed::Letter {}

mod sealed {
    /// Going through this keeps the sorters from being compiled again in each caller's crate.
    #[derive(Clone, Copy)]
    pub enum Slice<'a> {
        Bytes(&'a [u8]),
        Shorts(&'a [u16]),
        Words(&'a [u32]),
    }

    pub trait Letter: Sized {
        fn slice(text: &[Self]) -> Slice<'_>;
    }
}

macro_rules! letters {
    ($($integer:ty => $variant:ident),*) => {$(
        impl Letter for $integer {}

        impl sealed::Letter for $integer {
            fn slice(text: &[Self]) -> Slice<'_> {
                Slice::$variant(text)
            }
        }
    )*};
}
letters!(u8 => Bytes, u16 => Shorts, u32 => Words);

/// How [`suffix_array`] and [`lcp_array`] work. None of it changes their results.
#[derive(Clone, Debug, Default)]
pub struct SortOptions(BuildOptions);

impl SortOptions {
    /// The suffix sorter.
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self(BuildOptions { algorithm, ..self.0 })
    }

    /// How many threads to use, up to one for each core. The default is the current rayon pool.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self(BuildOptions { threads: Some(threads), ..self.0 })
    }

    /// Reports progress to `control`, and stops when it is cancelled.
    #[must_use]
    pub fn control(self, control: Control) -> Self {
        Self(BuildOptions { control, ..self.0 })
    }
}

/// The starts of the suffixes of `text`, in sorted order. No letter is special, and a suffix comes
/// before any that it is a prefix of. The text must be shorter than 2^32 − 2.
///
/// The text is read where it is. Only if a letter is greater than both its length and 2^20 is it
/// first renumbered in a copy, since the sorters have a table with an entry for each value.
///
/// ```
/// use sufflex::{SortOptions, lcp_array, suffix_array};
///
/// let options = SortOptions::default();
/// let suffixes = suffix_array(b"banana", &options)?;
/// assert_eq!(suffixes, [5, 3, 1, 0, 4, 2]);
/// assert_eq!(lcp_array(b"banana", &suffixes, &options)?, [0, 1, 3, 0, 0, 2]);
/// assert_eq!(suffix_array(&[70_000u32, 9, 70_000], &options)?, [1, 2, 0]);
/// # Ok::<(), sufflex::Error>(())
/// ```
pub fn suffix_array<L: Letter>(text: &[L], options: &SortOptions) -> Result<Vec<u32>> {
    sort_slice(L::slice(text), &options.0)
}

/// For each of `suffixes`, how many letters it shares with the one before; 0 for the first.
///
/// `suffixes` must be the [`suffix_array`] of `text`. Its length and range are checked, and its
/// order at a thousand places; a fault that those miss gives meaningless values.
pub fn lcp_array<L: Letter>(
    text: &[L],
    suffixes: &[u32],
    options: &SortOptions,
) -> Result<Vec<u32>> {
    compare_slice(L::slice(text), suffixes, &options.0)
}

fn sort_slice(text: Slice, options: &BuildOptions) -> Result<Vec<u32>> {
    match text {
        Slice::Bytes(text) => sorted(text, 1 << 8, options),
        Slice::Shorts(text) => sorted(text, 1 << 16, options),
        Slice::Words(text) => match text.iter().max().map_or(0, |&letter| letter as usize) {
            greatest if greatest <= text.len().max(1 << 20) => sorted(text, greatest + 1, options),
            _ => {
                let mut letters = text.to_vec();
                letters.sort_unstable();
                letters.dedup();
                let number = |letter: &u32| letters.partition_point(|less| less < letter) as u32;
                sorted(&storage::collected(text.iter().map(number)), letters.len(), options)
            }
        },
    }
}

fn compare_slice(text: Slice, suffixes: &[u32], options: &BuildOptions) -> Result<Vec<u32>> {
    match text {
        Slice::Bytes(text) => compared(text, suffixes, options),
        Slice::Shorts(text) => compared(text, suffixes, options),
        Slice::Words(text) => compared(text, suffixes, options),
    }
}

fn check_length(length: usize, options: &BuildOptions) -> Result<()> {
    match options.is_wide(length) {
        true => Err(Error::TooLarge(format!(
            "{length} letters are too many for 32-bit positions; an Index takes up to 2^40"
        ))),
        false => Ok(()),
    }
}

fn sorted<S: Symbol>(symbols: &[S], limit: usize, options: &BuildOptions) -> Result<Vec<u32>> {
    check_length(symbols.len(), options)?;
    let needs = Needs { length: symbols.len(), limit, options };
    let budget = Budget::new(None, 0, needs.most());
    if needs.sorting() > budget.room() {
        return Err(budget.refusal("sorting the suffixes", needs.sorting()));
    }
    let job =
        Job { symbols, limit, separated: false, algorithm: options.algorithm, top_bit_free: true };
    let mut suffixes = options.on_threads(symbols.len(), &|threads| {
        let crew = Crew::new("sorting suffixes", threads, &options.control);
        Ok(sort::sort(job, crew.with_room(needs.room_to_sort(budget)))?.suffixes)
    })?;
    suffixes.shrink_to_fit();
    Ok(suffixes)
}

fn compared<S: Symbol>(text: &[S], suffixes: &[u32], options: &BuildOptions) -> Result<Vec<u32>> {
    let length = text.len();
    check_length(length, options)?;
    let wrong = || Error::invalid("these suffixes are not the suffix array of this text");
    let start = |rank: usize| text[suffixes[rank] as usize..].iter().take(64);
    let rises =
        |rank: usize| suffixes[rank - 1] != suffixes[rank] && start(rank - 1).le(start(rank));
    if suffixes.len() != length
        || suffixes.iter().max().is_some_and(|&last| last as usize >= length)
        || !(1..length).step_by(length / 1000 + 1).all(rises)
    {
        return Err(wrong());
    }
    let result = size_of_val(suffixes);
    let most = result + lcp::memory(length, length, size_of::<u32>(), LcpAlgorithm::Auto);
    crate::memory::claim("comparing the suffixes", most as u64)?;
    options.on_threads(length, &|threads| {
        let crew = Crew::new("comparing neighbours", threads, &options.control);
        let lcp = lcp::build(text, Barriers::None, suffixes, LcpAlgorithm::Auto, crew)?;
        // The room has no limit, so only a wrong array has more long values than were foreseen.
        let lcp = lcp.map_err(|_| wrong())?;
        let mut values = storage::zeroed(length);
        crew.for_pieces(&mut values, |first, piece| {
            let own = lcp.values(first..first + piece.len());
            piece.iter_mut().zip(own).for_each(|(slot, value)| *slot = value as u32);
        });
        values.shrink_to_fit();
        Ok(values)
    })
}

impl Index {
    /// The position of the suffix at each rank.
    ///
    /// Positions count units through all documents, with one position between neighbours that has
    /// no suffix, and then through the reverse strand if it is indexed. Suffixes that are equal up
    /// to the ends of their documents stand in order of position.
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions};
    /// let index = Index::build(&Corpus::from_texts(["ba", "ab"]), &IndexOptions::default())?;
    /// assert!(index.suffix_array()?.eq([1, 3, 4, 0]));
    /// assert!(index.lcp_array()?.eq([0, 1, 0, 1]));
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn suffix_array(&self) -> Result<impl ExactSizeIterator<Item = usize> + '_> {
        self.check()?;
        Ok((0..self.array.len()).map(|rank| self.array.suffix(rank)))
    }

    /// For each rank, how many units its suffix shares with the one before; 0 for the first.
    pub fn lcp_array(&self) -> Result<impl ExactSizeIterator<Item = usize> + '_> {
        self.check()?;
        Ok(self.array.lcp.values(0..self.array.len()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sort::tests::{naive_suffixes, repetitive};

    fn check<L: Letter + Symbol>(text: &[L]) {
        let (options, expected) = (SortOptions::default(), naive_suffixes(text, false));
        let suffixes = suffix_array(text, &options).unwrap();
        assert!(suffixes.iter().map(|&suffix| suffix as usize).eq(expected.iter().copied()));
        let shared = |pair: &[usize]| {
            text[pair[0]..].iter().zip(&text[pair[1]..]).take_while(|(a, b)| a == b).count() as u32
        };
        let values = text.first().map(|_| 0).into_iter().chain(expected.windows(2).map(shared));
        assert!(lcp_array(text, &suffixes, &options).unwrap().into_iter().eq(values));
    }

    #[test]
    fn slices_of_each_width_agree_with_a_naive_sort() {
        let mut random = fastrand::Rng::with_seed(6);
        for length in [0, 1, 2, 100, 3000, 40_000] {
            check::<u8>(&repetitive(&mut random, length, 3));
            check::<u8>(&repetitive(&mut random, length, 256));
            check::<u16>(&repetitive(&mut random, length, 1 << 16));
            check::<u32>(&repetitive(&mut random, length, 50_000));
            check::<u32>(&repetitive(&mut random, length, u32::MAX as usize));
        }
    }

    #[test]
    fn a_wrong_suffix_array_is_an_error_and_never_a_panic() {
        let options = SortOptions::default();
        for wrong in [&[0, 1][..], &[2, 1, 3], &[0, 1, 2], &[1, 1, 1]] {
            assert!(lcp_array(b"cba", wrong, &options).is_err(), "{wrong:?}");
        }
        // All these suffixes start alike, so a shuffle mostly passes the check.
        let mut random = fastrand::Rng::with_seed(6);
        let text = vec![b'A'; 40_000];
        let mut suffixes = suffix_array(&text, &options).unwrap();
        random.shuffle(&mut suffixes[64..]);
        assert_eq!(lcp_array(&text, &suffixes, &options).unwrap().len(), text.len());

        // A suffix that stands twice shares all of itself, where no sample foresees that.
        let mut text = Vec::from_iter((0..10_000).map(|_| random.u8(1..)));
        text.copy_within(1..101, 5000);
        text[5100] = 0;
        let mut suffixes = suffix_array(&text, &options).unwrap();
        let rank = suffixes.iter().position(|&suffix| suffix == 1).unwrap();
        suffixes[rank + 1] = 1;
        assert!(lcp_array(&text, &suffixes, &options).is_err());
    }
}
