//! SA-IS: Nong, Zhang and Chan, "Two Efficient Algorithms for Linear Time Suffix Array
//! Construction" (2011).
//!
//! This is the tuned form. `classic/sais.rs` is the plain one, and the place to start.
//!
//! A suffix is *S-type* if it is smaller than the next one, and *L-type* if not. An *LMS* suffix is
//! an S-type one that follows an L-type one, so at most every other suffix is LMS. A *bucket* is
//! the slots of the suffixes that start with one symbol; its L-type ones come first.
//!
//! | Phase | What holds after it, and so before the next | In |
//! |---|---|---|
//! | 1. Classify | A bit for each position's type, and one for whether it is LMS | `text` |
//! | 2. Sort the LMS suffixes | They stand at the front of the buffer, in order | below |
//! | 3. Place them | Each is at the end of its bucket, in order; other slots are empty | `induce` |
//! | 4. Induce L | Every L-type suffix is in its final slot | `induce` |
//! | 5. Induce S | Every suffix is in its final slot | `induce` |
//!
//! The paper does phase 2 with two more inducing scans, which name the substrings between LMS
//! positions, and recurses on the names. Here it goes one of two ways, both on every thread:
//!
//! - Where few substrings differ, they are named by hashing (`naming`).
//! - Where many do, the LMS suffixes are sorted by their first symbols (`prefixes`), and only those
//!   still tied are named and recursed on (`ties`), or with no room for that, doubled (`in_place`).
//!
//! The shorter text and its suffix array live in the part of the buffer that is not yet in use.
//! For n symbols and m LMS suffixes:
//!
//! ```text
//!                 0                   m                                      n
//! 2, hashing      | substring numbers |                        | m names     |
//!    recursion    | the names' suffix array, and its own room  | m names     |
//! 2, prefixes     | LMS, with ties    | the ties' suffix array | their names |
//! after 2         | LMS, sorted       |                                      |
//!
//!                 |     bucket of a       |     bucket of b       | ...
//! after 3         | 0 0 0 0 0 0 0 LMS LMS | 0 0 0 0 0 0 0 0 0 LMS |
//! after 4         | L L L L 0 0 0 LMS LMS | L L L L L L L 0 0 LMS |
//! after 5         | L L L L S S S  S   S  | L L L L L L L S S  S  |
//! ```
//!
//! An empty slot holds 0. In phases 4 and 5 an entry's top bit says that the suffix before it is
//! S-type. Separators' slots, in the first bucket, are not final: no caller reads them.

mod checks;
mod dictionary;
mod naming;
mod vocabulary;

use super::induce::{Marking, induce_l_types, induce_s_types, spread};
use super::prefixes::sort_by_prefix;
use super::text::Text;
use super::ties::{Reduced, resolve_ties, restore_positions};
use crate::Result;
use crate::crew::{Crew, ledger};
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
    ledger::begin("classifying");
    let s_types = text.s_types(crew);
    // Position 0 follows nothing, so it is given an S-type neighbour.
    let follows_s_type = |word: usize| {
        s_types.word(word) << 1 | word.checked_sub(1).map_or(1, |before| s_types.word(before) >> 63)
    };
    let lms = Bits::from_words(text.len(), crew, |word| s_types.word(word) & !follows_s_type(word));
    let count = lms.count();
    debug_assert!(2 * count <= text.len());

    let crew = crew.holding(s_types.size_in_bytes() + lms.size_in_bytes());
    sort_lms_suffixes(text, &lms, count, buffer, crew.during(0.02, 0.6))?;
    debug_assert!(checks::are_sorted_lms(text, &lms, &buffer[..count]));

    let suffixes = &mut buffer[..text.len()];
    ledger::begin("placing");
    let lms_starts = lms.tally::<P>(text.limit(), crew, |position| text.symbols[position].get());
    drop(lms);
    spread(suffixes, &lms_starts, &text.bucket_starts[1..], crew);
    drop(lms_starts);
    debug_assert!(checks::are_at_bucket_ends(text, suffixes));

    ledger::begin("inducing");
    let marking = Marking::new::<P>(&s_types, top_bit_free);
    let mut cursors = induce_l_types(text, suffixes, marking, crew.during(0.62, 0.8))?;
    debug_assert!(checks::hold_l_types(text, &s_types, &cursors, suffixes, marking.mark::<P>()));

    induce_s_types(text, suffixes, &mut cursors, marking, crew.during(0.8, 1.0))?;
    marking.clear(suffixes, crew);
    debug_assert!(checks::rise(text, &suffixes[text.separator_count()..]));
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
    let names = Names::by_hashing(text, lms, &mut buffer[..count], crew.during(0.0, 0.2))?;
    let Some(names) = names.filter(|names| {
        least_room::<P>(count, names.count()) + names.count() * size_of::<P>() <= crew.room()
    }) else {
        let tied = sort_by_prefix(text, lms, &mut buffer[..count], crew.during(0.0, 0.6))?;
        return resolve_ties(buffer, lms, tied, crew.during(0.6, 1.0), &sort_reduced);
    };
    // Narrow names keep more of the shorter text in cache.
    match names.count() {
        ..=0x100 => sort_names::<u8, P>(names, count, buffer, crew)?,
        0x101..=0x1_0000 => sort_names::<u16, P>(names, count, buffer, crew)?,
        _ => sort_names::<P, P>(names, count, buffer, crew)?,
    }
    ledger::begin("placing");
    let (sorted, free) = buffer.split_at_mut(count);
    restore_positions(sorted, lms, free, crew);
    Ok(())
}

pub(super) fn sort_reduced<P: Position>(reduced: Reduced<P>, crew: Crew) -> Result<bool> {
    let Reduced { names, bucket_starts, buffer } = reduced;
    let text = Text { symbols: &*names, bucket_starts, separated: false };
    if least_room::<P>(text.len(), text.limit()) > crew.room() {
        return Ok(false);
    }
    sort(text, buffer, true, crew).map(|()| true)
}

fn least_room<P>(length: usize, limit: usize) -> usize {
    super::least_room(length, limit, size_of::<P>(), 0)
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
    sort(text, buffer, true, crew.holding(size_of_val(&bucket_starts[..])).during(0.22, 0.92))
}
