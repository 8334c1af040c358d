//! Barriers between lines, sentences or paragraphs.
//!
//! A 0 is inserted where each part ends, and the units of the white space after it become zeros
//! too. The tables that lead back to the bytes know nothing of this: they go by a unit's *number*,
//! which is its position without the inserted zeros.

use std::ops::Range;

use bytemuck::Pod;

use super::{UnitText, Within, first_where};
use crate::corpus::{SymbolArray, words};
use crate::storage::{self, Array};
use crate::{Control, Result};

impl UnitText {
    /// Cuts a text that has no parts yet, and whose symbols leave 0 for barriers.
    pub(super) fn cut_into_parts(mut self, within: Within, control: &Control) -> Result<Self> {
        let (mut gaps, mut starts) = (Vec::new(), vec![0]);
        for document in 0..self.corpus.document_count() {
            control.check()?;
            let (positions, text) =
                (self.document_positions(document), self.corpus.document_text(document));
            words::for_each_gap(text, within, &mut |bytes| {
                let gap = self.units_in(document, bytes);
                match gaps.last_mut() {
                    Some(Range { end, .. }) if *end >= gap.start => *end = gap.end.max(*end),
                    _ if gap.is_empty() && [positions.start, positions.end].contains(&gap.end) => {}
                    _ => gaps.push(gap),
                }
            });
            starts.push((positions.end + gaps.len()) as u64 + 1);
        }
        self.symbols.array = match &self.symbols.array {
            SymbolArray::Bytes(symbols) => SymbolArray::Bytes(with_barriers(symbols, &gaps)),
            SymbolArray::Shorts(symbols) => SymbolArray::Shorts(with_barriers(symbols, &gaps)),
            SymbolArray::Words(symbols) => SymbolArray::Words(with_barriers(symbols, &gaps)),
        };
        self.separator_count += gaps.iter().map(|gap| gap.len() + 1).sum::<usize>();
        let ends = gaps.iter().enumerate().map(|(earlier, gap)| (gap.start + earlier) as u64);
        self.part_ends = ends.collect::<Vec<_>>().into();
        self.starts = starts.into();
        Ok(self)
    }

    /// The positions of the units that lie wholly in some bytes of a document.
    fn units_in(&self, document: usize, bytes: Range<usize>) -> Range<usize> {
        let start = self.position_at(document, bytes.start);
        if self.span(start, 1).end > bytes.end {
            return start..start;
        }
        let end = self.position_at(document, bytes.end);
        start..end - usize::from(end > start && self.span(end - 1, 1).end > bytes.end)
    }

    /// How many parts end before `position`.
    #[inline]
    fn parts_before(&self, position: usize) -> usize {
        self.part_ends.partition_point(|&end| (end as usize) < position)
    }

    /// The number of the first unit at or after `position`.
    #[inline]
    pub(super) fn number_at(&self, position: usize) -> usize {
        position.saturating_sub(self.parts_before(position))
    }

    /// The position of the unit with this number.
    #[inline]
    pub(super) fn position_of(&self, number: usize) -> usize {
        let is_later = |part: usize| self.part_ends[part] as usize > number.saturating_add(part);
        number.saturating_add(first_where(0..self.part_ends.len(), is_later))
    }

    /// The position at which the part that holds `position` ends, unless its document ends first.
    pub(super) fn part_end(&self, position: usize) -> usize {
        if self.reading.within.is_some() && self.symbols.at(position).is_none() {
            return position;
        }
        self.part_ends.get(self.parts_before(position)).map_or(usize::MAX, |&end| end as usize)
    }

    /// The position of the last unit before `position`, which is no barrier that was inserted.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn unit_before(&self, position: usize) -> Option<usize> {
        Some(self.position_of(self.number_at(position).checked_sub(1)?))
    }

    /// Advice for the user, if the text was to be cut into parts and has none.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn parts_note(&self) -> Option<String> {
        let within = self.reading.within?;
        let is_inside = |&end: &u64| {
            let (end, document) = (end as usize, self.document_at(end as usize));
            let positions = self.document_positions(document);
            end > positions.start && (end..positions.end).any(|at| self.symbols.at(at).is_some())
        };
        let (lacks, advice) = match within {
            _ if self.part_ends.iter().any(is_inside) => return None,
            Within::Line => ("line break", "--within sentence"),
            Within::Sentence => ("end of a sentence", "--within line"),
            Within::Paragraph => ("blank line", "--within line"),
        };
        Some(format!(
            "there is no {lacks} inside the text, so --within {} parts nothing; try {advice}",
            within.name()
        ))
    }
}

/// `symbols` with zeros in each gap, and one more before it.
fn with_barriers<T: Pod + Send + Sync>(symbols: &[T], gaps: &[Range<usize>]) -> Array<T> {
    let mut cut = storage::with_capacity(symbols.len() + gaps.len());
    let mut copied = 0;
    for gap in gaps {
        cut.extend_from_slice(&symbols[copied..gap.start]);
        cut.resize(cut.len() + gap.len() + 1, T::zeroed());
        copied = gap.end;
    }
    cut.extend_from_slice(&symbols[copied..]);
    cut.into()
}
