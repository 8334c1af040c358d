//! The shape of a repeat: its units, with every number made the same.
//!
//! Two rows of a log that differ in a port or a time have one shape. Shapes are compared by their
//! windows of a few units.

use std::ops::Range;

use bstr::ByteSlice;
use xxhash_rust::xxh3::xxh3_64;

use crate::corpus::fold_case;
use crate::{Index, Unit};

/// Stands for a word with a digit in it.
const NUMBER: u64 = u64::MAX;
/// The widest window of any unit.
const WIDEST: usize = 20;
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

pub(super) struct Shaper<'a> {
    index: &'a Index,
    width: usize,
    /// Whether numbers are details. They are not in a text that has little else.
    masks_numbers: bool,
}

impl<'a> Shaper<'a> {
    pub(super) fn new(index: &'a Index, min_length: usize) -> Self {
        let (corpus, unit) = (index.corpus(), index.text().reading().unit);
        let width = match unit {
            _ if corpus.is_nucleotides() => WIDEST,
            Unit::Char | Unit::Byte => 12,
            Unit::Word => 3,
            Unit::Template => 2,
            Unit::Line => 1,
        };
        let text = corpus.joined();
        let sample = || text.iter().step_by(text.len() / 4096 + 1);
        let letters =
            sample().filter(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii()).count();
        let has_words = letters * 4 > sample().filter(|byte| byte.is_ascii_digit()).count();
        let masks_numbers = has_words && !corpus.is_sequences() && unit != Unit::Template;
        Self { index, width: width.min(min_length).max(1), masks_numbers }
    }

    /// How many twentieths of a shape must be known for it to be a variant. Long windows of DNA are
    /// seldom shared by chance, so a few of them show that two rows are of one family.
    pub(super) fn known_twentieths(&self) -> usize {
        if self.index.corpus().is_nucleotides() && self.width >= 12 { 5 } else { 12 }
    }

    /// Gives `visit` each window of the shape of `positions`, as its place in the shape and a hash.
    /// All shapes that are too short for a window are little but numbers, and get the same one.
    pub(super) fn windows(
        &self,
        positions: Range<usize>,
        mut visit: impl FnMut(Range<usize>, u64),
    ) {
        let oldest_weight = MULTIPLIER.wrapping_pow(self.width as u32);
        let (mut recent, mut slot, mut hash, mut length) = ([0; WIDEST], 0, 0u64, 0);
        self.units(positions, &mut |unit| {
            let oldest = std::mem::replace(&mut recent[slot], unit);
            slot = if slot + 1 == self.width { 0 } else { slot + 1 };
            hash = hash.wrapping_mul(MULTIPLIER).wrapping_add(unit);
            hash = hash.wrapping_sub(oldest.wrapping_mul(oldest_weight));
            length += 1;
            if length >= self.width {
                visit(length - self.width..length, hash);
            }
        });
        if length < self.width {
            visit(0..length, NUMBER);
        }
    }

    fn units(&self, positions: Range<usize>, push: &mut impl FnMut(u64)) {
        let (text, symbols) = (self.index.text(), &self.index.array().symbols);
        let symbol = |position| symbols.raw(position).map_or(0, u64::from);
        let bytes = |start, length| self.index.corpus().span_text(text.span(start, length));
        if !self.masks_numbers {
            return positions.map(symbol).for_each(push);
        }
        if !text.reading().unit.is_token() {
            return self.letters(bytes(positions.start, positions.len()), push);
        }
        for position in positions {
            let token = bytes(position, 1);
            if token.iter().any(u8::is_ascii_digit) {
                let mut masked = Vec::new();
                self.letters(token, &mut |letter| masked.push(letter));
                push(xxh3_64(bytemuck::cast_slice(&masked)));
            } else {
                push(symbol(position));
            }
        }
    }

    fn letters(&self, mut text: &[u8], push: &mut impl FnMut(u64)) {
        let reading = self.index.text().reading();
        let folded = |letter| if reading.ignore_case { fold_case(letter) } else { letter };
        while let Some(first) = text.first() {
            let is_word = first.is_ascii_alphanumeric();
            let (mut length, mut has_digit, mut is_ascii) = (0, false, true);
            for byte in text.iter().take_while(|byte| byte.is_ascii_alphanumeric() == is_word) {
                (length, has_digit, is_ascii) =
                    (length + 1, has_digit | byte.is_ascii_digit(), is_ascii & byte.is_ascii());
            }
            let part;
            (part, text) = text.split_at(length);
            if has_digit {
                push(NUMBER);
            } else if is_ascii || reading.unit == Unit::Byte {
                part.iter().for_each(|&byte| push(folded(char::from(byte)).into()));
            } else {
                part.chars().for_each(|letter| push(folded(letter).into()));
            }
        }
    }
}
