//! Growing seeds into near copies, all copies of a group in step.

use std::ops::Range;

use rayon::prelude::*;

use super::seeds::Gap;
use super::{Match, Search};
use crate::Result;
use crate::dups::tokens::Token;

/// Seeds that start in the same stretch of this many tokens are grown in order, on one thread.
const STRETCH: u32 = 1 << 14;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Backward,
    Forward,
}

/// Where one copy has grown to, between two tokens, and how many tokens it may still take.
#[derive(Clone, Copy)]
struct Cursor {
    at: usize,
    room: usize,
}

impl Direction {
    fn advanced(self, cursor: Cursor, distance: isize) -> Cursor {
        let moved = if self == Self::Forward { distance } else { -distance };
        Cursor {
            at: cursor.at.wrapping_add_signed(moved),
            room: cursor.room.wrapping_add_signed(-distance),
        }
    }
}

impl Search<'_> {
    pub(super) fn near_matches(&self) -> Result<Vec<Match>> {
        let seeds = self.seeds()?;
        self.control.report("chaining matches", None)?;
        let stretches = seeds.par_chunk_by(|a, b| a[0].start / STRETCH == b[0].start / STRETCH);
        let matches = stretches.flat_map_iter(|seeds| {
            let mut matches = Vec::new();
            // One gap gives many seeds, and one clone many gaps. These are the recent results.
            let mut grown: Vec<Vec<Range<usize>>> = Vec::new();
            for seed in seeds.iter().take_while(|_| !self.control.is_cancelled()) {
                grown.retain(|copies| copies[0].end > seed[0].start as usize);
                if !grown.iter().any(|copies| holds(copies, seed)) {
                    let (tokens, copies) = self.grow(seed);
                    matches.extend(self.near_match(tokens, &copies));
                    if tokens >= self.options.min_tokens {
                        grown.push(copies);
                    }
                }
            }
            matches
        });
        let matches = matches.collect();
        self.control.check()?;
        Ok(matches)
    }

    /// How many tokens match around `seed`, and how far each copy reaches.
    fn grow(&self, seed: &[Gap]) -> (usize, Vec<Range<usize>>) {
        let floors = [0].into_iter().chain(seed.iter().map(|gap| gap.end as usize));
        let from_gap = |(gap, floor): (&Gap, usize)| Cursor {
            at: gap.start as usize,
            room: gap.start as usize - floor,
        };
        let mut starts: Vec<Cursor> = seed.iter().zip(floors).map(from_gap).collect();
        let before = self.extend(&mut starts, Direction::Backward);

        let ceilings = starts[1..].iter().map(|start| start.at).chain([self.tokens.len() - 1]);
        let from_gap = |(gap, ceiling): (&Gap, usize)| Cursor {
            at: gap.end as usize,
            room: ceiling - gap.end as usize,
        };
        let mut ends: Vec<Cursor> = seed.iter().zip(ceilings).map(from_gap).collect();
        let after = self.extend(&mut ends, Direction::Forward);
        (before + after, starts.iter().zip(ends).map(|(start, end)| start.at..end.at).collect())
    }

    fn near_match(&self, matched: usize, copies: &[Range<usize>]) -> Option<Match> {
        if matched < self.options.min_tokens {
            return None;
        }
        let kept: Vec<Range<usize>> =
            copies.iter().map(|copy| self.trimmed(copy.clone())).collect();
        let lost = copies.iter().zip(&kept).map(|(copy, kept)| copy.len() - kept.len()).max()?;
        let tokens = matched.saturating_sub(lost).min(kept.iter().map(Range::len).min()?);
        let is_enough = tokens >= self.options.min_tokens
            && kept.iter().all(|copy| tokens * 3 >= copy.len() * 2)
            && kept.iter().any(|copy| self.is_telling(copy.clone()));
        let copies = kept.iter().map(|copy| copy.start as u32..copy.end as u32);
        is_enough.then(|| Match { tokens, copies: copies.collect() })
    }

    /// Moves the cursors as far as the copies match, gaps aside, and counts the matching tokens.
    fn extend(&self, cursors: &mut Vec<Cursor>, direction: Direction) -> usize {
        let mut matched = 0;
        loop {
            let shared = |most, &other| self.shared_length(cursors[0], other, direction, most);
            let length = cursors[1..].iter().fold(usize::MAX, shared);
            cursors
                .iter_mut()
                .for_each(|cursor| *cursor = direction.advanced(*cursor, length as isize));
            // The match may have run a little way into the line that differs.
            let is_between_lines = |&back: &usize| {
                self.is_line_start(direction.advanced(cursors[0], -(back as isize)).at)
            };
            let overrun = (0..length).find(is_between_lines).unwrap_or(0);
            match self.across_gap(cursors, overrun, direction) {
                Some(resumed) => (*cursors, matched) = (resumed, matched + length - overrun),
                None => return matched + length,
            }
        }
    }

    /// Where each copy goes on, if all do after skipping a few lines or none.
    fn across_gap(
        &self,
        cursors: &[Cursor],
        overrun: usize,
        direction: Direction,
    ) -> Option<Vec<Cursor>> {
        let step = self.step();
        let landings = |cursor: Cursor| {
            self.landings(direction.advanced(cursor, -(overrun as isize)), direction)
        };
        let mut best: Option<(usize, Vec<Cursor>)> = None;
        for (first_gap, first) in landings(cursors[0]) {
            let (mut shortest, mut widest) = (4 * step, first_gap);
            let mut resumed = Vec::new();
            for &cursor in &cursors[1..] {
                let tried = landings(cursor).map(|(gap, landing)| {
                    (self.shared_length(first, landing, direction, 4 * step), gap, landing)
                });
                let (length, gap, landing) =
                    tried.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
                (shortest, widest) = (shortest.min(length), widest.max(gap));
                if shortest < step {
                    break;
                }
                resumed.push(landing);
            }
            let is_bridged = widest > 0 && shortest >= step.max(widest / 2);
            if is_bridged && best.as_ref().is_none_or(|(length, _)| shortest > *length) {
                resumed.insert(0, first);
                best = Some((shortest, resumed));
            }
        }
        best.map(|(_, resumed)| resumed)
    }

    /// `from` and the next few line starts, each with the number of tokens skipped to reach it.
    fn landings(
        &self,
        from: Cursor,
        direction: Direction,
    ) -> impl Iterator<Item = (usize, Cursor)> {
        let reachable = (1..=from.room.min(self.options.max_gap * 8 * self.step()))
            .map(move |gap| (gap, direction.advanced(from, gap as isize)))
            .take_while(move |(_, cursor)| {
                !self.tokens[cursor.at - usize::from(direction == Direction::Forward)].is_barrier()
            });
        let line_starts = reachable.filter(|(_, cursor)| self.is_line_start(cursor.at));
        [(0, from)].into_iter().chain(line_starts.take(self.options.max_gap))
    }

    /// For how many tokens, `most` at most, two copies go on alike but for a renaming.
    fn shared_length(&self, a: Cursor, b: Cursor, direction: Direction, most: usize) -> usize {
        fn count<'a>(
            pairs: impl Iterator<Item = (&'a Token, &'a Token)>,
            link: impl Fn(&Token) -> usize,
        ) -> usize {
            let alike = |&(offset, (a, b)): &(usize, (&Token, &Token))| {
                !a.is_barrier()
                    && a.linked_shape(link(a), offset) == b.linked_shape(link(b), offset)
            };
            pairs.enumerate().take_while(alike).count()
        }
        let most = most.min(a.room).min(b.room);
        match direction {
            Direction::Forward => {
                let pairs = self.tokens[a.at..][..most].iter().zip(&self.tokens[b.at..]);
                // As far as the links backward reach, so that both directions judge alike.
                count(pairs, |token| u8::try_from(token.previous).map_or(0, usize::from))
            }
            Direction::Backward => {
                let pairs = self.tokens[a.at - most..a.at]
                    .iter()
                    .rev()
                    .zip(self.tokens[..b.at].iter().rev());
                count(pairs, |token| token.next.into())
            }
        }
    }
}

/// Whether `copies` are the copies that `seed` would grow into.
fn holds(copies: &[Range<usize>], seed: &[Gap]) -> bool {
    copies.len() == seed.len()
        && copies
            .iter()
            .zip(seed)
            .all(|(copy, gap)| copy.start < gap.start as usize && copy.end > gap.end as usize)
}
