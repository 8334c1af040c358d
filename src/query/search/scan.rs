//! Finding a literal by reading the symbols in order.

use std::ops::Range;

use memchr::memmem::Finder;

use super::needle::Needle;
use crate::corpus::{UnitText, with_symbols};
use crate::storage::Symbol;

/// Visits each of `starts` where the needle's symbols match, but for `mismatches`.
pub(super) fn scan(
    text: &UnitText,
    needle: &Needle,
    mismatches: usize,
    starts: Range<usize>,
    visit: &mut dyn FnMut(usize),
) {
    if mismatches >= needle.len() {
        return starts.for_each(visit);
    }
    with_symbols!(text.symbols(), symbols => {
        let end = (starts.end + needle.len() - 1).min(symbols.len());
        let there = &symbols[starts.start.min(end)..end];
        if mismatches == 0 && (0..needle.len()).all(|unit| needle.class(unit).len() <= 1) {
            let Some(pattern) = needle.symbols(0..needle.len()) else { return };
            return exact(there, &pattern, |offset| visit(starts.start + offset));
        }
        near(there, needle, mismatches, |offset| {
            if needle.distance(text, starts.start + offset, 0..needle.len(), mismatches).is_some() {
                visit(starts.start + offset);
            }
        });
    });
}

/// Visits the offset of every occurrence, in linear time even if they overlap.
fn exact<S: Symbol>(text: &[S], pattern: &[S], mut visit: impl FnMut(usize)) {
    let (text, pattern): (&[u8], &[u8]) =
        (bytemuck::cast_slice(text), bytemuck::cast_slice(pattern));
    let (finder, period) = (Finder::new(pattern), smallest_period(pattern));
    let last_period = &pattern[pattern.len() - period..];
    let mut from = 0;
    while let Some(found) = finder.find(&text[from..]) {
        from += found;
        loop {
            if from % size_of::<S>() == 0 {
                visit(from / size_of::<S>());
            }
            // The nearest occurrence that can follow is a period on, and only its end is new.
            if !text[from + pattern.len()..].starts_with(last_period) {
                break;
            }
            from += period;
        }
        from += 1;
    }
}

/// By the borders of Knuth, Morris and Pratt.
fn smallest_period(pattern: &[u8]) -> usize {
    let mut borders = vec![0; pattern.len()];
    let mut border = 0;
    for (offset, &byte) in pattern.iter().enumerate().skip(1) {
        while border > 0 && pattern[border] != byte {
            border = borders[border - 1];
        }
        border += usize::from(pattern[border] == byte);
        borders[offset] = border;
    }
    pattern.len() - border
}

/// Visits the offsets where the needle's first units are near enough. A block of offsets is
/// tested at once, which compiles to vector code.
fn near<S: Symbol>(text: &[S], needle: &Needle, mismatches: usize, mut visit: impl FnMut(usize)) {
    const BLOCK: usize = if cfg!(test) { 16 } else { 1024 };
    let tested = needle.len().min(2 * mismatches + 12).min(usize::from(u8::MAX));
    let needed = tested.saturating_sub(mismatches) as u8;
    let starts = (text.len() + 1).saturating_sub(needle.len());
    for first in (0..starts).step_by(BLOCK) {
        let matching = &mut [0u8; BLOCK][..BLOCK.min(starts - first)];
        for unit in 0..tested {
            for wanted in needle.class(unit).iter().map(|&symbol| S::new(symbol as usize)) {
                for (count, &symbol) in matching.iter_mut().zip(&text[first + unit..]) {
                    *count += u8::from(symbol == wanted);
                }
            }
        }
        if matching.iter().fold(0, |most, &count| count.max(most)) >= needed {
            let offsets = (first..).zip(matching).filter(|(_, count)| **count >= needed);
            offsets.for_each(|(offset, _)| visit(offset));
        }
    }
}
