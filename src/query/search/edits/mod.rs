//! Finding a literal despite substitutions, insertions and deletions.
//!
//! The distance at a point of the text is the fewest edits that turn the pattern into some text
//! that ends there. A match is a local minimum of it that is small enough. If the minimum is flat,
//! its last point counts. On the reverse strand, the text is read backwards.
//!
//! [`filter`] asks the index where a match could end, [`column`] works out the distances there or
//! everywhere, and [`band`] finds where a match starts.

mod band;
mod column;
mod filter;

use std::ops::Range;

use column::{Column, Masks};

use super::SearchOptions;
use super::needle::Needle;
use crate::corpus::{UnitText, with_symbols, words};
use crate::query::Occurrence;
use crate::query::best::PIECE;
use crate::storage::Symbol;
use crate::{Index, Strand};

/// A match, in the positions of the text.
pub(super) struct NearMatch {
    /// Its units. If no start was asked for, this is just the last.
    pub(super) positions: Range<usize>,
    pub(super) distance: usize,
}

/// The search for one needle. A needle of the reverse strand is matched from its last unit to its
/// first, in the forward text read backwards. An *offset* counts in the direction of reading.
pub(super) struct EditSearch<'a> {
    text: &'a UnitText,
    needle: &'a Needle,
    options: &'a SearchOptions,
    edits: usize,
    masks: Masks,
    /// How many positions are searched.
    length: usize,
}

impl<'a> EditSearch<'a> {
    /// There must be fewer `edits` than the needle has units.
    pub(super) fn new(
        text: &'a UnitText,
        needle: &'a Needle,
        edits: usize,
        options: &'a SearchOptions,
    ) -> Self {
        let length = if options.both_strands { text.symbols().len() } else { text.forward_len() };
        let masks = Masks::new((0..needle.len()).map(|unit| needle.class_as_read(unit)));
        Self { text, needle, options, edits, masks, length }
    }

    fn is_backward(&self) -> bool {
        self.needle.strand == Strand::Reverse
    }

    /// The offsets of some positions, or the positions of some offsets.
    #[inline]
    fn turned(&self, range: Range<usize>) -> Range<usize> {
        match self.is_backward() {
            true => self.length.saturating_sub(range.end)..self.length.saturating_sub(range.start),
            false => range,
        }
    }

    /// The offsets at which the last unit of a match may be, in lists of one thread's work each.
    pub(super) fn tasks(&self, index: Option<&Index>) -> Vec<Vec<Range<usize>>> {
        let (units, edits) = (self.needle.len(), self.edits);
        let starts = index.and_then(|index| filter::likely_starts(index, self.needle, edits));
        let mut lasts: Vec<Range<usize>> = match starts {
            None => std::iter::once(0..self.length).collect(),
            Some(starts) => {
                let reach = |start: isize| {
                    let last = match self.is_backward() {
                        true => self.length as isize - 1 - start,
                        false => start + units as isize - 1,
                    };
                    let within = |offset: isize| offset.clamp(0, self.length as isize) as usize;
                    within(last - edits as isize)..within(last + edits as isize + 1)
                };
                starts.into_iter().map(reach).filter(|lasts| !lasts.is_empty()).collect()
            }
        };
        lasts.sort_unstable_by_key(|lasts| lasts.start);
        // Reading on is cheaper than starting anew just after.
        lasts.dedup_by(|next, joined| {
            let is_near = next.start <= joined.end + units;
            joined.end = if is_near { joined.end.max(next.end) } else { joined.end };
            is_near
        });
        let most = (PIECE / units.div_ceil(64)).max(4 * units);
        let (mut tasks, mut size) = (Vec::<Vec<_>>::new(), most);
        for range in lasts {
            for start in range.clone().step_by(most) {
                if size >= most {
                    tasks.push(Vec::new());
                    size = 0;
                }
                let piece = start..range.end.min(start + most);
                size += piece.len() + units;
                tasks.last_mut().into_iter().for_each(|task| task.push(piece.clone()));
            }
        }
        tasks
    }

    /// Visits the matches of one task.
    pub(super) fn run(
        &self,
        task: &[Range<usize>],
        wants_starts: bool,
        visit: &mut dyn FnMut(NearMatch),
    ) {
        const AHEAD: usize = 8;
        let (mut column, lead) =
            (Column::new(&self.masks, self.edits), self.needle.len() + self.edits);
        for (number, lasts) in task.iter().enumerate() {
            if let Some(later) = task.get(number + AHEAD) {
                let read = self.turned(later.start.saturating_sub(lead)..later.end);
                [read.start, read.end].into_iter().for_each(|at| self.text.symbols().prefetch(at));
            }
            let mut from = lasts.start.saturating_sub(lead);
            while from < lasts.end {
                let part = from..from + self.part_length(from);
                from = part.end + 1;
                if part.end > lasts.start {
                    self.read(part, lasts, &mut column, wants_starts, visit);
                }
            }
        }
    }

    /// How many units can be read from `offset` on, before a document or a part of one ends.
    fn part_length(&self, offset: usize) -> usize {
        if !self.is_backward() {
            return self.text.remaining(offset).min(self.length - offset);
        }
        let position = self.length - 1 - offset;
        let document = self.text.document_positions(self.text.document_at(position));
        if document.contains(&position) { position + 1 - document.start } else { 0 }
    }

    /// Visits each minimum in `part` that the distance falls to at one of `lasts`. It belongs to
    /// them even if it is flat and ends further on.
    fn read(
        &self,
        part: Range<usize>,
        lasts: &Range<usize>,
        column: &mut Column<'_>,
        wants_starts: bool,
        visit: &mut dyn FnMut(NearMatch),
    ) {
        let too_far = self.edits + 1;
        column.reset();
        let (mut offset, mut previous, mut is_lowest) = (part.start, too_far, false);
        while offset < part.end && (offset < lasts.end || is_lowest) {
            if self.options.control.is_cancelled() {
                return;
            }
            // Far from any match, nothing needs to be looked at.
            let end = if previous == too_far { part.end.min(lasts.end) } else { offset + 1 };
            offset += self.advance(column, offset..end);
            let mut distance = column.distance().min(too_far);
            if self.options.word && distance < too_far {
                distance =
                    self.best_start(part.start..offset, self.edits).map_or(too_far, |best| best.0);
            }
            if is_lowest && distance > previous {
                visit(self.found(part.start..offset - 1, previous, wants_starts));
            }
            if distance != previous {
                is_lowest = distance < previous && lasts.contains(&(offset - 1));
            }
            previous = distance;
        }
        if is_lowest {
            visit(self.found(part.start..offset, previous, wants_starts));
        }
    }

    /// Reads some offsets until the distance is small enough, and gives how many were read.
    #[inline]
    fn advance(&self, column: &mut Column<'_>, offsets: Range<usize>) -> usize {
        let positions = self.turned(offsets);
        with_symbols!(self.text.symbols(), symbols => {
            let symbols = symbols[positions].iter().map(|symbol| symbol.get() as u32);
            if self.is_backward() { column.advance(symbols.rev()) } else { column.advance(symbols) }
        })
    }

    /// The match that ends where `read` does.
    fn found(&self, read: Range<usize>, distance: usize, wants_start: bool) -> NearMatch {
        let start = match distance {
            _ if !wants_start => None,
            0 => read.end.checked_sub(self.needle.len()),
            _ => self.best_start(read.clone(), distance).map(|(_, start)| start),
        };
        NearMatch { positions: self.turned(start.unwrap_or(read.end - 1)..read.end), distance }
    }

    /// The distance and the start of the best match that ends where `read` does.
    fn best_start(&self, read: Range<usize>, most: usize) -> Option<(usize, usize)> {
        if !self.is_word_bound(read.end - 1, true) {
            return None;
        }
        let matches = |unit: usize, offset: usize| {
            let symbol = self.text.symbols().raw(self.turned(offset..offset + 1).start);
            symbol.is_some_and(|symbol| self.needle.class_as_read(unit).contains(&symbol))
        };
        let may_start = |offset: usize| self.is_word_bound(offset, false);
        band::best_start(self.needle.len(), read, most, matches, may_start)
    }

    /// Whether a match may start, or else end, with the unit at `offset`.
    fn is_word_bound(&self, offset: usize, is_end: bool) -> bool {
        if !self.options.word {
            return true;
        }
        let place: Occurrence = self.text.span(self.turned(offset..offset + 1).start, 1).into();
        let text = self.text.corpus().document_text(place.document);
        match is_end == (self.is_backward() || place.strand == Strand::Reverse) {
            true => words::may_start(text, place.start),
            false => words::may_end(text, place.end),
        }
    }
}
