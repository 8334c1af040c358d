//! DivSufSort: Mori's two-stage sorter, as described by Fischer and Kurpicz, "Dismantling
//! DivSufSort" (2017).
//!
//! A suffix is type A if it is greater than the next one, and type B if smaller: L and S in
//! SA-IS's words. A B suffix followed by an A suffix is type *B\**. Those are sorted as strings,
//! in buckets of their first two symbols, and their ties by rank doubling. One scan then induces
//! the other B suffixes, and one more the A suffixes.

pub(super) mod doubling;

use std::ops::Range;

use super::induce::{Marking, induce_l_types, induce_s_types_by_pairs, spread};
use super::prefixes::sort_by_prefix;
use super::text::Text;
use super::ties::{Solver, resolve_ties};
use crate::crew::{Crew, ledger};
use crate::storage::Bits;
use crate::storage::{self, Position, Symbol};
use crate::{Error, Result};

pub(super) fn sort<S: Symbol, P: Position>(
    text: Text<S, P>,
    solve_ties: Solver<P>,
    top_bit_free: bool,
    crew: Crew,
) -> Result<Vec<P>> {
    let Text { symbols, bucket_starts, separated } = text;
    if size_of::<S>() > 1 {
        return sort_as_digits(text, solve_ties, top_bit_free, crew);
    }
    let mut suffixes = storage::zeroed(text.len());
    let text = Text { symbols: bytemuck::cast_slice(symbols), bucket_starts, separated };
    sort_bytes(text, &mut suffixes, solve_ties, top_bit_free, crew)?;
    Ok(suffixes)
}

/// A bucket for every pair of symbols is out of reach for wide ones. So each is spelt in base 255,
/// which leaves 0 to the separators, and only the suffixes that start on a first digit are kept.
fn sort_as_digits<S: Symbol, P: Position>(
    text: Text<S, P>,
    solve_ties: Solver<P>,
    top_bit_free: bool,
    crew: Crew,
) -> Result<Vec<P>> {
    let width = digits_for(text.limit());
    let digit = |symbol: S, place: u32| match text.separated && symbol == S::ZERO {
        true => 0,
        false => (symbol.get() / 255usize.pow(place) % 255 + 1) as u8,
    };
    let digits: Vec<u8> = text
        .symbols
        .iter()
        .flat_map(|&symbol| (0..width).rev().map(move |place| digit(symbol, place)))
        .collect();
    if digits.len() >= P::MAX.get() {
        return Err(Error::TooLarge("this text has too many different symbols for DivSufSort at its length; use --algorithm auto".to_owned()));
    }
    let crew = crew.holding(digits.len() * (1 + size_of::<P>()));
    let bucket_starts = super::alphabet::bucket_starts(&digits, 256, crew);
    let mut suffixes = storage::zeroed(digits.len());
    sort_bytes(
        Text { symbols: &digits, bucket_starts: &bucket_starts, separated: text.separated },
        &mut suffixes,
        solve_ties,
        top_bit_free,
        crew,
    )?;
    let first_digits = suffixes
        .iter()
        .map(|suffix: &P| suffix.get())
        .filter(|suffix| suffix % width as usize == 0);
    Ok(first_digits.map(|suffix| P::new(suffix / width as usize)).collect())
}

/// How many digits spell each symbol below `limit`.
pub(super) fn digits_for(limit: usize) -> u32 {
    limit.ilog(255) + 1
}

fn sort_bytes<P: Position>(
    text: Text<u8, P>,
    suffixes: &mut [P],
    solve_ties: Solver<P>,
    top_bit_free: bool,
    crew: Crew,
) -> Result<()> {
    let b_types = text.s_types(crew);
    let precedes_b_type = |word: usize| b_types.word(word) >> 1 | b_types.word(word + 1) << 63;
    let b_stars =
        Bits::from_words(text.len(), crew, |word| b_types.word(word) & !precedes_b_type(word));
    let count = b_stars.count();
    let crew = crew.holding(b_types.size_in_bytes() + b_stars.size_in_bytes());
    let tied = sort_by_prefix(text, &b_stars, &mut suffixes[..count], crew.during(0.02, 0.45))?;
    resolve_ties(suffixes, &b_stars, tied, crew.during(0.45, 0.65), solve_ties)?;

    ledger::begin("placing");
    let marking = Marking::new::<P>(&b_types, top_bit_free);
    mark_b_stars(&mut suffixes[..count], &b_types, marking, crew);
    let buckets = PairBuckets::new(text, &b_types, b_stars, crew);
    spread(suffixes, &buckets.star_starts, &buckets.star_ends, crew);
    ledger::begin("inducing");
    let PairBuckets { mut ends, b_stretches, .. } = buckets;
    induce_s_types_by_pairs(
        text,
        suffixes,
        b_stretches,
        &mut ends,
        marking,
        crew.during(0.67, 0.77),
    )?;
    place_separators(text, suffixes, marking);
    induce_l_types(text, suffixes, marking, crew.during(0.77, 1.0))?;
    marking.clear(suffixes, crew);
    Ok(())
}

/// Where the B suffixes go. A symbol's bucket has its A suffixes first. Then, for each second
/// symbol, come the B* suffixes and then the other B suffixes.
struct PairBuckets<P> {
    /// Where the B suffixes of each pair of symbols end.
    ends: Vec<P>,
    /// How many B* suffixes come before each pair's.
    star_starts: Vec<P>,
    /// Where each pair's B* suffixes end.
    star_ends: Vec<P>,
    /// The slots of each symbol's B suffixes, from the last symbol down; not the separators'.
    b_stretches: Vec<Range<usize>>,
}

impl<P: Position> PairBuckets<P> {
    fn new(text: Text<u8, P>, b_types: &Bits, b_stars: Bits, crew: Crew) -> Self {
        let limit = text.limit();
        let pair = |position: usize| {
            usize::from(text.symbols[position]) * limit + usize::from(text.symbols[position + 1])
        };
        let star_starts = b_stars.tally::<P>(limit * limit, crew, pair);
        let starts = b_types.tally::<P>(limit * limit, crew, pair);
        let count = |starts: &[P], pair: usize| starts[pair + 1].get() - starts[pair].get();
        let (mut ends, mut star_ends) =
            (vec![P::ZERO; limit * limit], vec![P::ZERO; limit * limit]);
        let mut b_stretches = Vec::new();
        for first in (0..limit).rev() {
            let mut end = text.bucket(first).end;
            for pair in (first * limit..(first + 1) * limit).rev() {
                ends[pair] = P::new(end);
                end -= count(&starts, pair);
                star_ends[pair] = P::new(end + count(&star_starts, pair));
            }
            if first > 0 || !text.separated {
                b_stretches.push(end..text.bucket(first).end);
            }
        }
        Self { ends, star_starts, star_ends, b_stretches }
    }
}

fn mark_b_stars<P: Position>(sorted: &mut [P], b_types: &Bits, marking: Marking, crew: Crew) {
    let mark = marking.mark::<P>();
    crew.for_pieces(sorted, |_, piece| {
        for entry in piece {
            let follows_b_type =
                entry.get().checked_sub(1).is_some_and(|before| b_types.contains(before));
            *entry = P::new(entry.get() | (usize::from(follows_b_type) * mark));
        }
    });
}

/// Separators rank by position, whatever follows them.
fn place_separators<P: Position>(text: Text<u8, P>, suffixes: &mut [P], marking: Marking) {
    let slots = suffixes[..text.separator_count()].iter_mut();
    for (slot, position) in slots.zip(memchr::memchr_iter(0, text.symbols)) {
        let follows_separator = text.symbols[..position].last() == Some(&0);
        *slot = P::new(position | (usize::from(follows_separator) * marking.mark::<P>()));
    }
}
