//! Units in a spelling that is the same in every shard, so that no vocabulary need be shared.
//!
//! A byte or a character is spelled as its (folded) bytes. A word or a line ends with a newline.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::Settings;
use super::shard::Document;
use crate::Unit;
use crate::corpus::{complement, fold_into, words};
use crate::query::dedup::count::{ascii_prefix, for_each_line, width_of_first};

/// A run of spelled units.
#[derive(Clone, Copy)]
pub(super) struct Units<'a> {
    bytes: &'a [u8],
    /// Where each starts, and then where the last ends. It is empty if each is one byte.
    bounds: &'a [u32],
}

impl<'a> Units<'a> {
    pub(super) fn new(bytes: &'a [u8], bounds: &'a [u32]) -> Self {
        Self { bytes, bounds }
    }

    pub(super) fn len(self) -> usize {
        self.bounds.len().checked_sub(1).unwrap_or(self.bytes.len())
    }

    #[inline]
    pub(super) fn offset(self, unit: usize) -> usize {
        if self.bounds.is_empty() { unit } else { self.bounds[unit] as usize }
    }

    #[inline]
    pub(super) fn spelling(self, units: Range<usize>) -> &'a [u8] {
        &self.bytes[self.offset(units.start)..self.offset(units.end)]
    }

    #[inline]
    pub(super) fn part(self, units: Range<usize>) -> Self {
        match self.bounds {
            [] => Self { bytes: &self.bytes[units], bounds: &[] },
            bounds => Self { bytes: self.bytes, bounds: &bounds[units.start..=units.end] },
        }
    }

    /// How many units at the start of both are equal.
    pub(super) fn common_start(self, other: Self) -> usize {
        let (one, two) = (self.spelling(0..self.len()), other.spelling(0..other.len()));
        let blocks = one.as_chunks::<8>().0.iter().zip(two.as_chunks::<8>().0);
        let same = 8 * blocks.take_while(|(a, b)| a == b).count();
        let same = same + one[same..].iter().zip(&two[same..]).take_while(|(a, b)| a == b).count();
        let whole = |units: Self| match units.bounds {
            [] => same,
            [first, ends @ ..] => ends.partition_point(|end| (end - first) as usize <= same),
        };
        whole(self).min(whole(other))
    }

    /// How many units at the end of both are equal.
    pub(super) fn common_end(self, other: Self) -> usize {
        let (one, two) = (self.spelling(0..self.len()), other.spelling(0..other.len()));
        let blocks = one.as_rchunks::<8>().1.iter().rev().zip(two.as_rchunks::<8>().1.iter().rev());
        let same = 8 * blocks.take_while(|(a, b)| a == b).count();
        let rest = one.iter().rev().skip(same).zip(two.iter().rev().skip(same));
        let same = same + rest.take_while(|(a, b)| a == b).count();
        let whole = |units: Self| match units.bounds {
            [] => same,
            [starts @ .., last] => {
                starts.len() - starts.partition_point(|start| (last - start) as usize > same)
            }
        };
        whole(self).min(whole(other))
    }
}

/// Appends the bounds of the units in a spelling, unless each is one byte.
pub(super) fn add_bounds(spelling: &[u8], unit: Unit, bounds: &mut Vec<u32>) {
    if unit.is_token() {
        bounds.push(0);
        bounds.extend(memchr::memchr_iter(b'\n', spelling).map(|end| end as u32 + 1));
    } else if unit == Unit::Char && !spelling.is_ascii() {
        let mut at = 0;
        while at < spelling.len() {
            let plain = ascii_prefix(&spelling[at..]);
            bounds.extend(at as u32..=(at + plain) as u32);
            at += plain + width_of_first(&spelling[at + plain..]);
        }
        if bounds.last() != Some(&(at as u32)) {
            bounds.push(at as u32);
        }
    }
}

/// Spells documents, in buffers that it keeps.
#[derive(Default)]
pub(super) struct Speller {
    bytes: Vec<u8>,
    bounds: Vec<u32>,
}

impl Speller {
    pub(super) fn spell<'a>(
        &'a mut self,
        document: &Document<'a>,
        Settings { unit, ignore_case, .. }: Settings,
        is_reverse: bool,
    ) -> Units<'a> {
        let (text, Self { bytes, bounds }) = (document.text, self);
        bytes.clear();
        bounds.clear();
        let mut add_token = |token: &[u8]| {
            bytes.extend_from_slice(token);
            bytes.push(b'\n');
        };
        let mut folded = Vec::new();
        match unit {
            Unit::Word => words::for_each(text, ignore_case, |_, word| add_token(word)),
            Unit::Line | Unit::Template if ignore_case => for_each_line(text, |line| {
                fold_into(&text[line], &mut folded);
                add_token(&folded);
            }),
            Unit::Line | Unit::Template => for_each_line(text, |line| add_token(&text[line])),
            _ if is_reverse => {
                bytes.extend(text.iter().rev().map(|&base| complement(base)));
                if ignore_case {
                    bytes.make_ascii_lowercase();
                }
            }
            Unit::Char if ignore_case => fold_into(text, bytes),
            Unit::Byte if ignore_case => bytes.extend(text.iter().map(u8::to_ascii_lowercase)),
            Unit::Char | Unit::Byte => {}
        }
        let spelling = if unit.is_token() || ignore_case || is_reverse { bytes } else { text };
        add_bounds(spelling, unit, bounds);
        let units = Units::new(spelling, bounds);
        units.part(document.skipped..units.len())
    }
}

/// One byte for each unit, the same for equal units.
pub(super) fn digests<'a>(units: Units<'a>, buffer: &'a mut Vec<u8>) -> &'a [u8] {
    if units.bounds.is_empty() {
        return units.bytes;
    }
    buffer.clear();
    buffer.extend(units.bounds.windows(2).map(|unit| {
        match &units.bytes[unit[0] as usize..unit[1] as usize] {
            &[byte] => byte,
            spelling => xxh3_64(spelling) as u8,
        }
    }));
    buffer
}
