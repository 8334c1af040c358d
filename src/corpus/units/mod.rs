//! A corpus read as a sequence of units, and the way back from a unit to its bytes.

mod forecast;
mod letters;
mod reading;
mod stored;
#[cfg(test)]
pub(super) mod tests;
mod tokens;

use std::ops::Range;

pub(crate) use forecast::Forecast;
pub(crate) use reading::Reading;
pub use reading::{Strand, Unit, Within};

use super::characters::{Character, character_start, characters, count_characters, fold_into};
use super::documents::{part_at, part_range};
use super::{Corpus, Symbols};
use crate::storage::{Array, Positions};
use crate::{Control, Result};

const PHASE: &str = "numbering symbols";

/// Bytes of one document: 0-based, half-open, and on the forward strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) document: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) strand: Strand,
}

/// Where each position lies in the corpus's joined bytes.
#[derive(Clone, Debug)]
enum Offsets {
    /// Every unit is one byte.
    Same,
    /// The offset of every [`letters::SAMPLE_DISTANCE`]th character.
    Sampled(Array<u64>),
    /// The bounds of every word or line. A separator starts and ends where its document ends.
    Listed { starts: Positions, ends: Positions },
}

/// What each symbol stands for.
#[derive(Clone, Debug)]
enum Alphabet {
    /// The (folded) byte of the same value.
    Bytes,
    /// The character with this [`Character::key`]. The separator has no entry.
    Keys(Array<u32>),
    /// The word or line at this position. The separator has no entry.
    Examples(Positions),
}

/// A corpus as symbols, which are numbered in the order of their (folded) text.
/// A *position* is an index into the symbols. Cloning this copies no text.
///
/// Lookups clamp, so that positions from a damaged saved index give wrong answers but no panic.
#[derive(Clone, Debug)]
pub(crate) struct UnitText {
    corpus: Corpus,
    reading: Reading,
    symbols: Symbols,
    separator_count: usize,
    /// The position at which each document starts, and then one past the end of the forward strand.
    starts: Array<u64>,
    offsets: Offsets,
    alphabet: Alphabet,
}

impl UnitText {
    pub(crate) fn new(corpus: &Corpus, reading: Reading, control: &Control) -> Result<Self> {
        control.report(PHASE, None)?;
        corpus.check_integrity()?;
        match reading.unit {
            Unit::Char | Unit::Byte => letters::number(corpus, reading, control),
            Unit::Word | Unit::Line | Unit::Template => tokens::number(corpus, reading, control),
        }
    }

    pub(crate) fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    pub(crate) fn reading(&self) -> Reading {
        self.reading
    }

    pub(crate) fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// Whether a forward position is an offset in the joined bytes, and its symbol that byte
    /// (in lower case, if case is ignored).
    pub(crate) fn symbols_are_bytes(&self) -> bool {
        matches!(self.alphabet, Alphabet::Bytes)
    }

    /// How many 0 symbols stand between documents, and between strands. Where nucleotides are
    /// mixed with other documents, their wildcards are such zeros too.
    pub(crate) fn separator_count(&self) -> usize {
        self.separator_count
    }

    /// How many positions the forward strand has, with the separators between its documents.
    #[inline]
    pub(crate) fn forward_len(&self) -> usize {
        self.symbols.len() >> usize::from(self.reading.both_strands)
    }

    /// How many units the documents hold, on one strand.
    pub(crate) fn unit_count(&self) -> usize {
        self.forward_len().saturating_sub(self.corpus.document_count().saturating_sub(1))
    }

    /// The forward position that pairs with `position`, if that is on the reverse strand.
    #[inline]
    fn mirrored(&self, position: usize) -> Option<usize> {
        let forward = self.forward_len();
        (self.reading.both_strands && position > forward)
            .then(|| (2 * forward).saturating_sub(position))
    }

    /// The document that holds `position`, on either strand.
    #[inline]
    pub(crate) fn document_at(&self, position: usize) -> usize {
        part_at(&self.starts, self.mirrored(position).unwrap_or(position))
    }

    /// The positions of a document's forward strand.
    #[inline]
    pub(crate) fn document_positions(&self, document: usize) -> Range<usize> {
        part_range(&self.starts, document, self.forward_len())
    }

    /// How many units there are from `position` to the end of its document.
    pub(crate) fn remaining(&self, position: usize) -> usize {
        let positions = self.document_positions(self.document_at(position));
        match self.mirrored(position) {
            Some(mirror) if positions.contains(&mirror) && position < self.symbols.len() => {
                mirror + 1 - positions.start
            }
            Some(_) => 0,
            None => positions.end.saturating_sub(position),
        }
    }

    /// The original bytes of `length` units from `position`, cut at the document's end.
    /// Words and lines end with the last one, before any space or newline.
    pub(crate) fn span(&self, position: usize, length: usize) -> Span {
        let document = self.document_at(position);
        let positions = self.document_positions(document);
        let within = |position: usize| position.clamp(positions.start, positions.end);
        let (first, past, strand) = match self.mirrored(position) {
            Some(mirror) => ((mirror + 1).saturating_sub(length), mirror + 1, Strand::Reverse),
            None => (position, position.saturating_add(length), Strand::Forward),
        };
        let (first, past) = (within(first), within(past));
        let start = self.offset_of(first);
        let end = match &self.offsets {
            _ if past == first => start,
            Offsets::Listed { ends, .. } => ends.get(past - 1),
            _ => self.offset_of(past),
        };
        let bytes = self.corpus.document_range(document);
        let start = start.clamp(bytes.start, bytes.end);
        let end = end.clamp(start, bytes.end);
        Span { document, start: start - bytes.start, end: end - bytes.start, strand }
    }

    /// Where the unit at a forward position starts in the joined bytes.
    fn offset_of(&self, position: usize) -> usize {
        let text = self.corpus.joined();
        match &self.offsets {
            Offsets::Same => position,
            Offsets::Listed { starts, .. } if position < starts.len() => starts.get(position),
            Offsets::Listed { .. } => text.len(),
            Offsets::Sampled(samples) => {
                let sample = samples.get(position / letters::SAMPLE_DISTANCE);
                let from = sample.map_or(text.len(), |&offset| text.len().min(offset as usize));
                let (rest, skipped) = (&text[from..], position % letters::SAMPLE_DISTANCE);
                if rest.get(..skipped).is_some_and(<[u8]>::is_ascii) {
                    return from + skipped;
                }
                from + characters(rest).take(skipped).map(Character::width).sum::<usize>()
            }
        }
    }

    /// The position of the first unit that starts at or after byte `start` of a document.
    pub(crate) fn position_at(&self, document: usize, start: usize) -> usize {
        let (text, bytes) = (self.corpus.joined(), self.corpus.document_range(document));
        let positions = self.document_positions(document);
        let offset = bytes.start + start.min(bytes.len());
        let position = match &self.offsets {
            Offsets::Same => offset,
            Offsets::Listed { starts, .. } => {
                first_where(positions.clone(), |position| starts.get(position) >= offset)
            }
            Offsets::Sampled(samples) => {
                let sample = samples.partition_point(|&at| at as usize <= offset).saturating_sub(1);
                let whole = character_start(text, offset);
                let from = samples.get(sample).map_or(0, |&at| whole.min(at as usize));
                let before = count_characters(&text[from..whole]) + usize::from(whole < offset);
                sample * letters::SAMPLE_DISTANCE + before
            }
        };
        position.clamp(positions.start, positions.end)
    }

    /// The symbols of a normalised pattern, or `None` if one of them cannot match anything here.
    pub(crate) fn encode(&self, pattern: &[u8]) -> Option<Vec<u32>> {
        let units = self.encode_units(pattern);
        // Punctuation alone is no word, and must not match everywhere as the empty pattern does.
        if units.is_empty() && !pattern.is_empty() { None } else { units.into_iter().collect() }
    }

    /// The symbol of each unit of a normalised pattern; `None` for one that matches nothing here.
    pub(crate) fn encode_units(&self, pattern: &[u8]) -> Vec<Option<u32>> {
        let symbol_of = |letter: Character| self.letter_symbol(letter);
        match self.reading.unit {
            Unit::Byte => pattern.iter().map(|&byte| symbol_of(letters::of_byte(byte))).collect(),
            Unit::Char => characters(pattern).map(symbol_of).collect(),
            Unit::Word | Unit::Line | Unit::Template => {
                let mut symbols = Vec::new();
                tokens::split(pattern, self.reading.unit, &mut |token| {
                    symbols.push(self.token_symbol(&pattern[token]));
                });
                symbols
            }
        }
    }

    #[inline]
    fn letter_symbol(&self, letter: Character) -> Option<u32> {
        let letter = if self.reading.ignore_case { letter.folded() } else { letter };
        match &self.alphabet {
            Alphabet::Keys(keys) => {
                self.numbered(keys.binary_search(&letter.key()).ok()?, keys.len())
            }
            _ => Some(letter.key() >> 24)
                .filter(|&byte| letter.width() == 1 && !self.symbols.barriers.contains(byte)),
        }
    }

    fn token_symbol(&self, token: &[u8]) -> Option<u32> {
        let (Alphabet::Examples(examples), Offsets::Listed { starts, ends }) =
            (&self.alphabet, &self.offsets)
        else {
            return None;
        };
        let spelling = |token: &[u8]| {
            let mut spelled = Vec::new();
            if self.reading.ignore_case {
                fold_into(token, &mut spelled);
            } else {
                spelled.extend_from_slice(token);
            }
            spelled
        };
        let entry = |number: usize| {
            let position = examples.get(number);
            let bytes = self.corpus.joined().get(starts.get(position)..ends.get(position));
            spelling(bytes.unwrap_or_default())
        };
        let wanted = spelling(token);
        let number = first_where(0..examples.len(), |number| entry(number) >= wanted);
        self.numbered(number, examples.len())
            .filter(|_| number < examples.len() && entry(number) == wanted)
    }

    /// The symbol for one of the alphabet's `entries`, which follow the separator if there is one.
    fn numbered(&self, entry: usize, entries: usize) -> Option<u32> {
        u32::try_from(self.symbols.limit.checked_sub(entries)? + entry).ok()
    }
}

/// The first index in `range` that passes a test which all later ones pass too; else its end.
fn first_where(mut range: Range<usize>, passes: impl Fn(usize) -> bool) -> usize {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        if passes(middle) { range.end = middle } else { range.start = middle + 1 }
    }
    range.start
}
