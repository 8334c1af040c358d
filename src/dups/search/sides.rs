//! Each line start, with hashes of the code before it and after it.

use std::ops::Range;

use rayon::prelude::*;

use super::Search;
use super::buckets::mix;
use super::windows::BASE;
use crate::dups::tokens::{Mark, Token};

/// A key covers this many steps of tokens, split between the two sides in every way.
pub(super) const STEPS: usize = 4;
/// The fewest tokens between a gap and the edge of a definition that count as a match.
pub(super) const MIN_REST: usize = 3;
const LONGEST_STEP: usize = 20;

/// A line's first token, and hashes of the code around it. A hash is 0 if it would leave the
/// definition, since what functions have in common at their edges says nothing.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) start: u32,
    /// Of the line itself.
    pub(super) own: u32,
    /// Of each number of steps. The first is of what is left of the definition, if less than a step.
    pub(super) before: [u32; STEPS + 1],
    pub(super) after: [u32; STEPS + 1],
}

/// The tokens of a definition in one direction, in the form that is quick to hash.
#[derive(Default)]
struct Side {
    shapes: Vec<u32>,
    /// How far back along the way the same name stood.
    links: Vec<u32>,
}

impl Side {
    fn fill<'a>(
        &mut self,
        tokens: impl Iterator<Item = &'a Token> + Clone,
        link: impl Fn(&Token) -> u32,
    ) {
        self.shapes.clear();
        self.shapes.extend(tokens.clone().map(|token| token.shape()));
        self.links.clear();
        self.links.extend(tokens.map(link));
    }

    /// The hashes of up to `steps` steps from `start` on. Each token has a weight of its own, so
    /// that no product waits for another.
    #[inline]
    fn hashes(&self, start: usize, steps: usize, step: usize, weights: &[u32]) -> [u32; STEPS + 1] {
        let (shapes, links) = (&self.shapes[start..], &self.links[start..]);
        let sum = |offsets: Range<usize>| {
            let tokens = shapes[offsets.clone()].iter().zip(&links[offsets.clone()]);
            let weighted = tokens.zip(&weights[offsets.clone()]).zip(offsets.start as u32..);
            weighted.fold(0u64, |sum, (((&shape, &link), &weight), offset)| {
                let link = std::hint::select_unpredictable(link <= offset, link, 0);
                sum.wrapping_add(u64::from(weight) * u64::from(shape + (link << 2)))
            })
        };
        let mut hashes = [0; STEPS + 1];
        if (MIN_REST..step).contains(&shapes.len()) {
            hashes[0] = nonzero(sum(0..shapes.len()));
        }
        let mut hash = 0u64;
        for taken in (1..steps + 1).take_while(|taken| taken * step <= shapes.len()) {
            hash = hash.wrapping_add(sum((taken - 1) * step..taken * step));
            hashes[taken] = nonzero(hash);
        }
        hashes
    }
}

impl Search<'_> {
    /// The fewest tokens that count as a match beside a gap.
    pub(super) fn step(&self) -> usize {
        (self.options.min_tokens / (STEPS + 1)).clamp(2, LONGEST_STEP)
    }

    /// Those of the definitions that are long enough for a clone, and do more than declare.
    pub(super) fn lines(&self) -> Vec<Line> {
        let mut edges: Vec<usize> = (self.tokens.par_iter().enumerate())
            .filter(|(_, token)| token.is_edge())
            .map(|(at, _)| at)
            .collect();
        edges.push(self.tokens.len());
        let definition =
            |edges: &[usize]| edges[0] + usize::from(self.tokens[edges[0]].is_barrier())..edges[1];
        let count = |definition: Range<usize>| match &self.tokens[definition] {
            tokens if self.may_have_logic(tokens) => {
                2 + tokens[1..].iter().filter(|token| token.is(Mark::StartsLine)).count()
            }
            _ => 0,
        };
        let counts: Vec<usize> = edges.par_windows(2).map(definition).map(count).collect();

        let mut lines = crate::storage::with_capacity(counts.iter().sum());
        lines.par_extend(rayon::iter::repeat_n(Line::LAST, counts.iter().sum()));
        let mut rest = &mut lines[..];
        let shares =
            counts.iter().map(|&count| rest.split_off_mut(..count).expect("they were counted"));
        let shares: Vec<&mut [Line]> = shares.collect();
        let weights: Vec<u32> =
            (1..=STEPS * LONGEST_STEP).map(|offset| nonzero(offset as u64)).collect();
        let definitions = edges.par_windows(2).map(definition).zip(shares);
        definitions
            .filter(|(_, lines)| !lines.is_empty())
            .for_each_init(<[Side; 2]>::default, |sides, (definition, lines)| {
                self.fill_lines(definition, &weights, sides, lines)
            });
        lines
    }

    /// Fills in the lines of one definition, and one more that no gap reaches past.
    fn fill_lines(
        &self,
        definition: Range<usize>,
        weights: &[u32],
        [back, ahead]: &mut [Side; 2],
        lines: &mut [Line],
    ) {
        let tokens = &self.tokens[definition.clone()];
        back.fill(tokens.iter().rev(), |token| token.next.into());
        ahead.fill(tokens.iter(), |token| token.previous.into());
        let step = self.step();
        // A name that is swapped for another changes the line, so the links count too.
        let reach = step * (STEPS - 1);
        let mut start = 0;
        for (line, filled) in tokens.chunk_by(|_, next| !next.is(Mark::StartsLine)).zip(&mut *lines)
        {
            let own = line.iter().fold(0u64, |hash, token| {
                let next =
                    if usize::from(token.next) <= reach { u64::from(token.next) << 40 } else { 0 };
                hash.wrapping_add(token.linked_shape(token.previous.into(), reach) + next)
                    .wrapping_mul(BASE)
            });
            let later = tokens.len() - start;
            // All steps are on one side only if a gap can reach the edge on the other.
            let steps = |other: usize| STEPS - usize::from(other > 6 * step);
            *filled = Line {
                start: (definition.start + start) as u32,
                own: nonzero(own),
                before: back.hashes(later, steps(later), step, weights),
                after: ahead.hashes(start, steps(start), step, weights),
            };
            start += line.len();
        }
        lines[lines.len() - 1].start = definition.end as u32;
    }
}

impl Line {
    const LAST: Self = Self { start: 0, own: 0, before: [0; _], after: [0; _] };
}

fn nonzero(hash: u64) -> u32 {
    (mix(hash) >> 32) as u32 | 1
}

/// Which hashes occur twice or more. Now and then one is taken to that does not.
pub(super) struct Repeated {
    /// Two bits for each slot: it was seen, and it was seen again.
    slots: Vec<u64>,
    shift: u32,
}

impl Repeated {
    pub(super) fn new(hashes: impl ExactSizeIterator<Item = u32>) -> Self {
        let bits = (hashes.len() * 2).next_power_of_two().ilog2().clamp(5, 30);
        let mut repeated = Self { slots: vec![0; 1 << (bits - 5)], shift: u32::BITS - bits };
        for hash in hashes {
            let (word, bit) = repeated.place(hash);
            let word = &mut repeated.slots[word];
            *word |= bit | (*word & bit) << 1;
        }
        repeated
    }

    #[inline]
    fn place(&self, hash: u32) -> (usize, u64) {
        let slot = hash >> self.shift;
        (slot as usize / 32, 1 << (slot % 32 * 2))
    }

    #[inline]
    pub(super) fn has(&self, hash: u32) -> bool {
        let (word, bit) = self.place(hash);
        self.slots[word] & bit << 1 != 0
    }
}
