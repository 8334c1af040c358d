//! SA-IS: Nong, Zhang and Chan, "Two Efficient Algorithms for Linear Time Suffix Array
//! Construction" (2011).
//!
//! An *LMS* suffix is an S-type suffix that follows an L-type one. Sort those, by naming the
//! substrings between them and recursing on the names, and two scans induce all the others.
//! The paper names the substrings with two more inducing scans. Hashing them, or sorting them
//! directly where most differ, is quicker and uses every thread.
//!
//! The shorter texts and their suffix arrays live in the part of the array that is not yet in use.

mod dictionary;
mod naming;

use super::induce::{Marking, induce_l_types, induce_s_types, spread};
use super::prefixes::sort_by_prefix;
use super::text::Text;
use super::ties::{Reduced, resolve_ties, restore_positions};
use crate::Result;
use crate::crew::Crew;
use crate::storage::Bits;
use crate::storage::{Position, Symbol};
use naming::Names;

/// Leaves the suffix array at the front of `buffer`, and uses the rest as room to work in.
pub(super) fn sort<S: Symbol, P: Position>(
    text: Text<S, P>,
    buffer: &mut [P],
    top_bit_free: bool,
    crew: Crew,
) -> Result<()> {
    let s_types = text.s_types(crew);
    // Position 0 follows nothing, so it is given an S-type neighbour.
    let follows_s_type = |word: usize| {
        s_types.word(word) << 1 | word.checked_sub(1).map_or(1, |before| s_types.word(before) >> 63)
    };
    let lms = Bits::from_words(text.len(), crew, |word| s_types.word(word) & !follows_s_type(word));
    let count = lms.count();
    sort_lms_suffixes(text, &lms, count, buffer, crew.during(0.02, 0.6))?;

    let suffixes = &mut buffer[..text.len()];
    place_lms_suffixes(text, lms, count, suffixes, crew);
    let marking = Marking::new::<P>(&s_types, top_bit_free);
    let mut cursors = induce_l_types(text, suffixes, marking, crew.during(0.62, 0.8))?;
    clear_s_types(text, &cursors, suffixes, crew);
    cursors.copy_from_slice(&text.bucket_starts[1..]);
    let stretch = text.separator_count()..text.len();
    induce_s_types(
        text.symbols,
        suffixes,
        [stretch],
        &mut cursors,
        |first, _| first.get(),
        marking,
        crew.during(0.8, 1.0),
    )?;
    marking.clear(suffixes, crew);
    Ok(())
}

/// Leaves the `count` LMS suffixes, sorted, at the front of `buffer`.
fn sort_lms_suffixes<S: Symbol, P: Position>(
    text: Text<S, P>,
    lms: &Bits,
    count: usize,
    buffer: &mut [P],
    crew: Crew,
) -> Result<()> {
    if count == 0 {
        return Ok(());
    }
    let Some(names) = Names::by_hashing(text, lms, &mut buffer[..count], crew.during(0.0, 0.2))?
    else {
        let tied = sort_by_prefix(text, lms, &mut buffer[..count], crew.during(0.0, 0.6))?;
        return resolve_ties(buffer, lms, &tied, crew.during(0.6, 1.0), &sort_reduced);
    };
    // Narrow names keep more of the shorter text in cache.
    match names.count() {
        ..=0x100 => sort_names::<u8, P>(names, count, buffer, crew)?,
        0x101..=0x1_0000 => sort_names::<u16, P>(names, count, buffer, crew)?,
        _ => sort_names::<P, P>(names, count, buffer, crew)?,
    }
    let (sorted, free) = buffer.split_at_mut(count);
    restore_positions(sorted, lms, free, crew);
    Ok(())
}

pub(super) fn sort_reduced<P: Position>(reduced: Reduced<P>, crew: Crew) -> Result<()> {
    let Reduced { names, bucket_starts, buffer } = reduced;
    sort(Text { symbols: &*names, bucket_starts, separated: false }, buffer, true, crew)
}

/// Writes the text of names at the end of `buffer`, and its suffix array at the front.
fn sort_names<N: Symbol, P: Position>(
    names: Names<P>,
    count: usize,
    buffer: &mut [P],
    crew: Crew,
) -> Result<()> {
    let slots = (count * size_of::<N>()).div_ceil(size_of::<P>());
    let (buffer, end) = buffer.split_at_mut(buffer.len() - slots);
    let symbols: &mut [N] = &mut bytemuck::cast_slice_mut(end)[..count];
    let bucket_starts = names.write(&buffer[..count], symbols, crew);
    let text = Text { symbols: &*symbols, bucket_starts: &bucket_starts, separated: false };
    sort(text, buffer, true, crew.during(0.22, 0.92))
}

/// Moves the sorted LMS suffixes to the ends of their buckets, and empties all other slots.
fn place_lms_suffixes<S: Symbol, P: Position>(
    text: Text<S, P>,
    lms: Bits,
    count: usize,
    suffixes: &mut [P],
    crew: Crew,
) {
    let counts = lms.tally::<P>(text.limit(), crew, |position| text.symbols[position].get());
    drop(lms);
    let ends = text.bucket_starts[1..].iter().zip(&counts);
    spread(
        suffixes,
        count,
        ends.rev().map(|(end, count)| end.get() - count.get()..end.get()),
        crew,
    );
}

/// Empties each bucket from `l_ends` on, so that the next scan can tell which slots it has filled.
fn clear_s_types<S: Symbol, P: Position>(
    text: Text<S, P>,
    l_ends: &[P],
    suffixes: &mut [P],
    crew: Crew,
) {
    crew.for_pieces(suffixes, |start, piece| {
        let end = start + piece.len();
        let first = text.bucket_starts[1..].partition_point(|bucket_end| bucket_end.get() <= start);
        let buckets = l_ends[first..].iter().zip(&text.bucket_starts[first + 1..]);
        for (l_end, bucket_end) in buckets.take_while(|(l_end, _)| l_end.get() < end) {
            piece[l_end.get().max(start) - start..bucket_end.get().min(end) - start].fill(P::ZERO);
        }
    });
}
