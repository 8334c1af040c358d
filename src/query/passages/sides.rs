//! The two parts of a text that are compared.

use std::ops::Range;

use super::{Chain, Run};
use crate::corpus::UnitText;

/// The first side is read on the forward strand, and the second on every strand that is indexed.
pub(super) struct Sides<'a> {
    pub(super) text: &'a UnitText,
    /// The forward positions of each.
    positions: [Range<usize>; 2],
    /// How many units each has.
    units: [usize; 2],
    /// Whether a part is compared with itself.
    pub(super) is_within: bool,
    forward_len: usize,
    len: usize,
}

impl<'a> Sides<'a> {
    pub(super) fn new(text: &'a UnitText, documents: &[Range<usize>; 2]) -> Self {
        let positions = documents.clone().map(|documents| match documents.clone().next_back() {
            Some(last) => {
                text.document_positions(documents.start).start..text.document_positions(last).end
            }
            None => 0..0,
        });
        let units = |side: usize| (positions[side].len() + 1).saturating_sub(documents[side].len());
        Self {
            text,
            units: [units(0), units(1)],
            positions,
            is_within: documents[0] == documents[1],
            forward_len: text.forward_len(),
            len: text.symbols().len(),
        }
    }

    /// Where some positions of either strand lie on the forward one.
    #[inline]
    pub(super) fn forward(&self, positions: Range<usize>) -> Range<usize> {
        if positions.start < self.forward_len { positions } else { self.mirrored(positions) }
    }

    #[inline]
    fn mirrored(&self, positions: Range<usize>) -> Range<usize> {
        self.len.saturating_sub(positions.end)..self.len.saturating_sub(positions.start)
    }

    /// The side that a position is on, 0 or 1. Within one part, it is always 0.
    #[inline]
    pub(super) fn side_of(&self, position: usize) -> Option<usize> {
        let place = self.forward(position..position + 1).start;
        if self.positions[0].contains(&place) && (self.is_within || place == position) {
            Some(0)
        } else {
            self.positions[1].contains(&place).then_some(1)
        }
    }

    /// A match within one part, with its earlier place first and on the forward strand.
    pub(super) fn ordered(&self, run: Run) -> Run {
        let [mut first, mut second] = run.sides();
        if self.forward(second.clone()).start < self.forward(first.clone()).start {
            (first, second) = (second, first);
        }
        if first.start >= self.forward_len {
            (first, second) = (self.mirrored(first), self.mirrored(second));
        }
        Run { first: first.start, second: second.start, ..run }
    }

    /// How many units its document has before `position`, and from there on, along its strand.
    pub(super) fn room(&self, position: usize) -> (usize, usize) {
        let after = self.text.remaining(position);
        let all = self.text.document_positions(self.text.document_at(position)).len();
        (all.saturating_sub(after), after)
    }

    /// The share of each side that lies in one of `chains`.
    pub(super) fn covered(&self, chains: &[Chain]) -> [f64; 2] {
        [0, 1].map(|side| {
            let places = chains.iter().flat_map(Chain::sides).map(|place| self.forward(place));
            let mut places: Vec<_> =
                places.filter(|place| self.positions[side].contains(&place.start)).collect();
            places.sort_unstable_by_key(|place| place.start);
            let (mut covered, mut reached) = (0, 0);
            for place in places {
                covered += place.end.saturating_sub(place.start.max(reached));
                reached = reached.max(place.end);
            }
            covered as f64 / self.units[side].max(1) as f64
        })
    }
}
