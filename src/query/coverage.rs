//! How long a repeat covers each place of the text.

use std::collections::VecDeque;

use super::best::PIECE;
use super::{Matches, Occurrence};
use crate::storage::Positions;
use crate::{Control, Index, Result, Strand, memory};

/// For each position of the forward strand, the longest repeat that covers it.
#[derive(Clone, Debug)]
pub(crate) struct Coverage {
    index: Index,
    starting: Positions,
    covering: Vec<u16>,
}

impl Index {
    pub(crate) fn coverage(&self, control: &Control) -> Result<Coverage> {
        const PHASE: &str = "measuring repeats";
        control.report(PHASE, None)?;
        self.check_integrity()?;
        memory::claim(
            PHASE,
            self.array().position_table_bytes() + 2 * self.forward_length() as u64,
        )?;
        let starting = self.repeat_lengths();
        let mut covering = Vec::with_capacity(self.forward_length());
        // The ends and lengths of repeats that may yet be the longest to cover a position. A later
        // repeat never ends before an earlier one, so this is the maximum of a sliding window.
        let mut window: VecDeque<(usize, usize)> = VecDeque::new();
        for position in 0..self.forward_length() {
            if position % PIECE == 0 {
                control.report(PHASE, Some(position as f64 / self.forward_length() as f64))?;
            }
            let length = starting.get(position);
            if window.back().is_none_or(|&(end, _)| position + length > end) {
                while window.back().is_some_and(|&(_, earlier)| earlier <= length) {
                    window.pop_back();
                }
                window.push_back((position + length, length));
            }
            while window.front().is_some_and(|&(end, _)| end <= position) {
                window.pop_front();
            }
            let longest = window.front().map_or(0, |&(_, length)| length);
            covering.push(u16::try_from(longest).unwrap_or(u16::MAX));
        }
        Ok(Coverage { index: self.clone(), starting, covering })
    }
}

impl Coverage {
    /// The length of the longest repeat that covers a byte, capped at 65,535 units.
    pub(crate) fn length_at(&self, document: usize, byte: usize) -> usize {
        self.position(document, byte).map_or(0, |position| usize::from(self.covering[position]))
    }

    /// All the copies of the longest repeat that covers a byte.
    pub(crate) fn repeat_at(&self, document: usize, byte: usize) -> Option<Matches> {
        let position = self.position(document, byte)?;
        let covers = |&start: &usize| start + self.starting.get(start) > position;
        let starts = (0..=position).rev().take_while(covers);
        let start = starts.max_by_key(|&start| self.starting.get(start))?;
        let rank = self.index.array().rank_of(start)?;
        Some(self.index.occurrences_of(self.index.tree().enclosing(rank)))
    }

    /// The start of the next stretch in repeats of `min_length` or more, from `here` in `direction`
    /// and in any document.
    pub(crate) fn next_stretch(
        &self,
        min_length: usize,
        here: Occurrence,
        direction: isize,
        control: &Control,
    ) -> Result<Option<Occurrence>> {
        let corpus = self.index.corpus();
        let mut offset = corpus.document_range(here.document).start + here.start;
        while let Some(next) =
            offset.checked_add_signed(direction).filter(|&next| next < corpus.joined().len())
        {
            offset = next;
            if offset.is_multiple_of(PIECE) {
                control.report("looking for a repeat", None)?;
            }
            let document = corpus.document_at(offset);
            let start = offset.saturating_sub(corpus.document_range(document).start);
            let is_covered = |byte| self.length_at(document, byte) >= min_length;
            if is_covered(start) && !start.checked_sub(1).is_some_and(is_covered) {
                return Ok(Some(Occurrence {
                    document,
                    start,
                    end: start,
                    strand: Strand::Forward,
                }));
            }
        }
        Ok(None)
    }

    /// For each of `bins` equal parts of the corpus, the share in repeats of `min_length` or more.
    pub(crate) fn density(&self, bins: usize, min_length: usize) -> Vec<f64> {
        let least = u16::try_from(min_length.max(1)).unwrap_or(u16::MAX);
        let length = self.covering.len();
        let share = |bin: usize| {
            let start = bin * length / bins;
            let part =
                &self.covering[start..((bin + 1) * length / bins).max(start + 1).min(length)];
            part.iter().filter(|&&covering| covering >= least).count() as f64
                / part.len().max(1) as f64
        };
        (0..bins).map(share).collect()
    }

    /// The position of the unit that holds a byte. For a byte between two words, it is the one
    /// of them that is less covered, so that the gap counts only inside a repeated phrase.
    fn position(&self, document: usize, byte: usize) -> Option<usize> {
        let text = self.index.text();
        let positions = text.document_positions(document);
        let size = self.index.corpus().document_text(document).len();
        let next = text.position_at(document, (byte + 1).min(size)).min(positions.end);
        let position = text.unit_before(next).filter(|&position| position >= positions.start)?;
        if byte < text.span(position, 1).end {
            return Some(position);
        }
        (next < positions.end && self.starting.get(position) > 1)
            .then(|| std::cmp::min_by_key(position, next, |&position| self.covering[position]))
    }
}
