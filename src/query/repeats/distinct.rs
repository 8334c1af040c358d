//! Leaving out the repeats that add little to those above them.
//!
//! The rows are taken in order. One is a *variant* if one of its places lies half inside the places
//! of listed rows, or if much of its [shape](super::shape) occurs in theirs.

use std::ops::Range;

use hashbrown::HashSet;
use rayon::prelude::*;

use super::RepeatOptions;
use super::element::element;
use super::shape::Shaper;
use crate::query::best::Ranked;
use crate::storage::{Bits, prefetch};
use crate::{Index, Result};

/// So many places of a row are looked at, and so many units of each.
const PLACES: usize = 4;
const PROBES: usize = 16;
/// The shape of a longer row is not compared: its places tell enough.
const LONGEST_COMPARED: usize = 1 << 13;
/// Finding this many rows takes hardly longer than finding twenty, and is mostly enough.
const FIRST_FETCH: usize = if cfg!(test) { 4 } else { 1 << 15 };
const LOOKAHEAD: usize = 8;
const LARGEST_BATCH: usize = 1 << 16;

/// A row that may be listed.
pub(super) struct Candidate {
    /// Its first place, in positions of the forward strand.
    pub(super) first: Range<usize>,
    /// How many of its units say what it is: all of them, or of a run a few more than its period.
    pub(super) typical: usize,
    /// The ranks of its places; none for a run.
    pub(super) ranks: Range<usize>,
}

/// What the rows that are listed so far have shown.
pub(crate) struct Listed<'a> {
    index: &'a Index,
    shaper: Shaper<'a>,
    covered: Bits,
    windows: HashSet<u64>,
}

impl<'a> Listed<'a> {
    pub(crate) fn new(index: &'a Index, min_length: usize) -> Self {
        let (shaper, covered) = (Shaper::new(index, min_length), Bits::new(index.forward_length()));
        Self { index, shaper, covered, windows: HashSet::new() }
    }

    /// The first `limit` of the rows that are no variants. `fetch` gives the first so many of all
    /// rows. The total is one more than the limit if there are more.
    pub(super) fn select<T: Copy + Send + Sync>(
        &mut self,
        options: &RepeatOptions,
        fetch: &dyn Fn(Option<usize>) -> Result<Ranked<T>>,
        candidate: fn(&T) -> Candidate,
        is_wanted: &(dyn Fn(&T) -> bool + Sync),
    ) -> Result<Ranked<T>> {
        let limit = options.limit.unwrap_or(usize::MAX);
        let mut all = fetch(options.limit.map(|limit| limit.saturating_mul(16).max(FIRST_FETCH)))?;
        let (mut rows, mut next) = (Vec::new(), 0);
        while next < all.total {
            if next == all.rows.len() {
                all = fetch(None)?;
            }
            options.control.report("leaving out variants", Some(next as f64 / all.total as f64))?;
            let batch = &all.rows[next..all.rows.len().min(next + next.clamp(64, LARGEST_BATCH))];
            next += batch.len();
            // A variant stays one whatever is listed later, so most can be dropped in parallel.
            let is_open = |&number: &usize| {
                batch
                    .get(number + LOOKAHEAD)
                    .into_iter()
                    .for_each(|row| self.expect(&candidate(row)));
                !self.has_variant(&candidate(&batch[number])) && is_wanted(&batch[number])
            };
            let open: Vec<usize> =
                (0..batch.len()).into_par_iter().with_min_len(512).filter(is_open).collect();
            for row in open.into_iter().map(|number| &batch[number]) {
                if self.has_variant(&candidate(row)) {
                    continue;
                }
                if rows.len() == limit {
                    return Ok(Ranked { rows, total: limit + 1 });
                }
                self.add(&candidate(row));
                rows.push(*row);
            }
        }
        Ok(Ranked { total: rows.len(), rows })
    }

    /// Starts to fetch what [`has_variant`](Self::has_variant) will read of `row`.
    fn expect(&self, row: &Candidate) {
        prefetch(&self.covered.words, row.first.start / 64);
        self.index.array().symbols.prefetch(row.first.start);
    }

    /// Whether `row` adds little to what is listed.
    pub(super) fn has_variant(&self, row: &Candidate) -> bool {
        let length = row.first.len();
        self.is_covered(row.first.start, length)
            || (row.typical <= LONGEST_COMPARED && self.is_familiar(row))
            || self
                .sampled(row)
                .any(|start| self.is_covered(self.index.place(start, length), length))
    }

    fn sampled(&self, row: &Candidate) -> impl Iterator<Item = usize> {
        let step = row.ranks.len().div_ceil(PLACES).max(1);
        row.ranks.clone().step_by(step).map(|rank| self.index.array().suffix(rank))
    }

    fn is_covered(&self, start: usize, length: usize) -> bool {
        let is_shown = |offset: &usize| self.covered.contains(start + offset);
        if length <= PROBES {
            return (0..length).filter(is_shown).count() * 2 >= length;
        }
        let probes = (0..PROBES).map(|number| (2 * number + 1) * length / (2 * PROBES));
        probes.filter(is_shown).count() * 2 >= PROBES
    }

    fn is_familiar(&self, row: &Candidate) -> bool {
        if self.windows.is_empty() {
            return false;
        }
        let (mut known, mut known_until, mut length) = (0, 0, 0);
        self.shaper.windows(row.first.start..row.first.start + row.typical, |units, hash| {
            length = units.end;
            if self.windows.contains(&hash) {
                known += units.end - units.start.max(known_until);
                known_until = units.end;
            }
        });
        known * 20 >= length * self.shaper.known_twentieths()
    }

    pub(super) fn add(&mut self, row: &Candidate) {
        let (index, length) = (self.index, row.first.len());
        let places = row.ranks.clone().map(|rank| index.place(index.array().suffix(rank), length));
        let mut starts: Vec<usize> = places.chain([row.first.start]).collect();
        // Overlapping places are marked once, or a long run would take quadratic time.
        starts.sort_unstable();
        let mut marked = 0;
        for start in starts {
            self.covered.insert_all(start.max(marked)..start + length);
            marked = start + length;
        }
        self.learn(row.first.start..row.first.start + row.typical);
        if index.corpus().is_sequences() {
            let copies: Vec<usize> = self.sampled(row).collect();
            for pair in copies.windows(2) {
                let whole = element(&index.array().symbols, [pair[0], pair[1]], length);
                for part in whole.into_iter().filter(|part| part.len() > length) {
                    let start = index.place(part.start, part.len());
                    self.cover(start..start + part.len());
                    self.learn(start..start + part.len());
                }
            }
        }
    }

    /// Whether half of these forward positions are shown.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn covers(&self, positions: Range<usize>) -> bool {
        self.is_covered(positions.start, positions.len())
    }

    /// Counts these forward positions as shown.
    pub(crate) fn cover(&mut self, positions: Range<usize>) {
        self.covered.insert_all(positions);
    }

    fn learn(&mut self, positions: Range<usize>) {
        let (start, length) = (positions.start, positions.len().min(LONGEST_COMPARED));
        let mirror =
            self.index.text().reading().both_strands.then(|| self.index.mirror(start, length));
        for start in [start].into_iter().chain(mirror) {
            self.shaper.windows(start..start + length, |_, hash| _ = self.windows.insert(hash));
        }
    }
}
