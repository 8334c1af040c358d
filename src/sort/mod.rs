//! Symbols to a suffix array.

mod alphabet;
mod classic;
mod distribute;
mod divsufsort;
mod in_place;
mod induce;
mod packed;
mod prefixes;
mod refine;
mod sais;
#[cfg(test)]
pub(crate) mod tests;
mod text;
mod ties;

pub(crate) use alphabet::Alphabet;

use std::cell::Cell;

use crate::Result;
use crate::crew::{Crew, ledger};
use crate::storage::{self, Position, Symbol};
use packed::PackedText;
use text::Text;
use ties::Reduced;

/// Doubling takes log n rounds over long repeats. With more ties than one in this many symbols,
/// `Auto` leaves them to SA-IS, which takes one.
const SYMBOLS_PER_TIE: usize = 32;

/// A way to sort suffixes. All give the same array.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// SA-IS or DivSufSort, by effective alphabet size.
    #[default]
    Auto,
    /// Induced sorting (Nong, Zhang and Chan, 2009): O(n).
    Sais,
    /// Two-stage sorting of B* suffixes (Mori): O(n log n).
    DivSufSort,
    /// Prefix doubling with radix sort (Manber and Myers, 1993): O(n log n). For study.
    Doubling,
    /// The skew algorithm (Kärkkäinen and Sanders, 2003): O(n). For study.
    Dc3,
    /// Multikey quicksort (Bentley and Sedgewick, 1997). For study; it refuses repetitive text.
    Multikey,
    /// SA-IS as its paper gives it, on one thread: O(n). For study.
    TextbookSais,
}

impl Algorithm {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Sais => "sais",
            Self::DivSufSort => "divsufsort",
            Self::Doubling => "doubling",
            Self::Dc3 => "dc3",
            Self::Multikey => "multikey",
            Self::TextbookSais => "textbook-sais",
        }
    }
}

/// What to sort, and how.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a, S> {
    pub(crate) symbols: &'a [S],
    /// Every symbol is less than this.
    pub(crate) limit: usize,
    /// Whether 0 is a separator. Suffixes that are equal up to one stand in order of position.
    pub(crate) separated: bool,
    pub(crate) algorithm: Algorithm,
    /// Whether the top bit of a position may be used as a mark, in a text short enough for that.
    /// Tests turn it off to reach what otherwise runs only past 2^31 symbols.
    pub(crate) top_bit_free: bool,
}

/// A suffix array, and how it came about.
pub(crate) struct Sorted<P> {
    /// Starts with `skipped` meaningless entries, in the place of the separators' suffixes.
    pub(crate) suffixes: Vec<P>,
    pub(crate) skipped: usize,
    pub(crate) alphabet: Alphabet,
    pub(crate) algorithm: Algorithm,
    pub(crate) reason: String,
}

/// The bytes with which [`sort`] can do any text, besides the text and its suffix array, for
/// positions of `width` bytes. The tuned sorters are quicker with more.
pub(crate) fn least_memory(
    length: usize,
    limit: usize,
    width: usize,
    algorithm: Algorithm,
) -> usize {
    let positions = |count: usize| count.saturating_mul(width);
    // Half of the suffix array is still untouched while the packed text is held.
    let tuned = |length, limit| least_room(length, limit, width, positions(length / 2));
    let own = match algorithm {
        Algorithm::DivSufSort if limit > 256 => {
            let digits = length.saturating_mul(divsufsort::digits_for(limit) as usize);
            digits + positions(digits) + tuned(digits, 256)
        }
        Algorithm::Auto | Algorithm::Sais | Algorithm::DivSufSort => tuned(length, limit),
        Algorithm::Multikey => positions(length),
        Algorithm::Doubling => positions(4 * length),
        Algorithm::Dc3 | Algorithm::TextbookSais => positions(7 * length),
    };
    own.saturating_add(positions(limit))
}

/// What one level of a tuned sorter cannot do without: two bit sets, and the most of the packed
/// text, the bit sets of the ties, and a cursor for each bucket. `untouched` bytes of its buffer
/// make up for some of the first.
fn least_room(length: usize, limit: usize, width: usize, untouched: usize) -> usize {
    let packed = (PackedText::most_bytes(length, limit) + length / 8).saturating_sub(untouched);
    length / 4 + packed.max(length / 2).max(limit * width)
}

pub(crate) fn sort<S: Symbol, P: Position>(job: Job<S>, crew: Crew) -> Result<Sorted<P>> {
    crew.reached(0.0)?;
    let Job { mut symbols, separated, .. } = job;
    // Empty documents at the end have no suffixes, and the sorters need not know of them.
    while separated
        && let [rest @ .., last] = symbols
        && *last == S::ZERO
    {
        symbols = rest;
    }
    ledger::begin("classifying");
    let bucket_starts = alphabet::bucket_starts(symbols, job.limit.max(1), crew);
    let text = Text { symbols, bucket_starts: &bucket_starts, separated };
    let crew = crew.holding(size_of_val(&bucket_starts[..]));
    let alphabet = Alphabet::of(&bucket_starts[usize::from(separated)..]);
    let (algorithm, mut reason) = alphabet.choose(job.algorithm, size_of::<S>() == 1);
    let suffixes = match algorithm {
        _ if symbols.is_empty() => Vec::new(),
        Algorithm::Auto | Algorithm::Sais => {
            let mut suffixes = storage::zeroed(text.len());
            sais::sort(text, &mut suffixes, job.top_bit_free, crew)?;
            suffixes
        }
        Algorithm::DivSufSort => {
            let handed_over = Cell::new(false);
            let solve_ties = |reduced: Reduced<P>, crew: Crew| {
                handed_over.set(
                    job.algorithm == Algorithm::Auto
                        && reduced.names.len() > text.len() / SYMBOLS_PER_TIE,
                );
                if handed_over.get() {
                    sais::sort_reduced(reduced, crew)
                } else {
                    divsufsort::doubling::sort(reduced, crew)
                }
            };
            let suffixes = divsufsort::sort(text, &solve_ties, job.top_bit_free, crew)?;
            if handed_over.get() {
                reason += "; the text repeats so much that SA-IS resolved the ties";
            }
            suffixes
        }
        Algorithm::Doubling => classic::sort_with(classic::doubling::sort, text, crew)?,
        Algorithm::Dc3 => classic::sort_with(classic::dc3::sort, text, crew)?,
        Algorithm::Multikey => classic::sort_with(classic::multikey::sort, text, crew)?,
        Algorithm::TextbookSais => classic::sort_with(classic::sais::sort, text, crew)?,
    };
    Ok(Sorted { suffixes, skipped: text.separator_count(), alphabet, algorithm, reason })
}
