//! Places that are alike on both sides of a gap.
//!
//! Chaining short matches pair by pair is quadratic in how common they are. Instead, each line
//! start gets a key for the code before it joined to the code 0, 1, 2… lines later. Equal keys with
//! different gaps are near copies, all found at once however many there are.

use std::ops::Range;

use rayon::prelude::*;

use super::Search;
use super::buckets::{Keyed, Sharing, TAG, find_buckets, mix};
use super::windows::BASE;
use crate::Result;
use crate::dups::tokens::{Mark, Token};

/// A key covers this many steps of tokens, split between the two sides in every way.
const STEPS: usize = 4;
/// The fewest tokens between a gap and the edge of a definition that count as a match.
pub(super) const MIN_REST: usize = 3;
const CHUNK_LINES: usize = 1 << 15;

/// The tokens that one copy has between the two alike sides; perhaps none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Gap {
    pub(super) start: u32,
    pub(super) end: u32,
    /// A hash of the tokens.
    pub(super) content: u32,
}

/// A line's first token, and hashes of the code around it. A hash is 0 if it would leave the
/// definition, since what functions have in common at their edges says nothing.
#[derive(Clone, Copy)]
struct Line {
    start: u32,
    /// Of the line itself.
    own: u32,
    /// Of each number of steps. The first is of what is left of the definition, if less than a step.
    before: [u32; STEPS + 1],
    after: [u32; STEPS + 1],
}

impl Search<'_> {
    /// The fewest tokens that count as a match beside a gap.
    pub(super) fn step(&self) -> usize {
        (self.options.min_tokens / (STEPS + 1)).clamp(2, 20)
    }

    /// Lists of gaps with alike surroundings, each list in order, and in order of their first gaps.
    pub(super) fn seeds(&self) -> Result<Vec<Vec<Gap>>> {
        let lines = self.lines();
        let skips = self.options.max_gap + 1;
        if lines.len().saturating_mul(skips) > u32::MAX as usize {
            return Err(super::too_large());
        }
        let mut seeds = Vec::new();
        for steps_before in 0..=STEPS {
            self.control
                .report("looking across gaps", Some(steps_before as f64 / (STEPS + 1) as f64))?;
            let fill = |chunk: usize, keys: &mut Vec<Keyed>| {
                for index in chunk * CHUNK_LINES..lines.len().min((chunk + 1) * CHUNK_LINES) {
                    add_keys(&lines, index, skips, steps_before, keys);
                }
            };
            let chunks = lines.len().div_ceil(CHUNK_LINES);
            let is_at_edge = steps_before % STEPS == 0;
            let expected = if is_at_edge { lines.len() / 4 } else { lines.len() * skips };
            let buckets = find_buckets(chunks, expected, Sharing::EqualButForTag, &fill);
            let skipped_lines =
                |&value: &u32| &lines[value as usize / skips..][..value as usize % skips];
            let gap = |value: &u32| {
                let (index, skipped) = (*value as usize / skips, skipped_lines(value));
                let content = (skipped.iter().fold(0, with_line) >> 32) as u32;
                Gap { start: lines[index].start, end: lines[index + skipped.len()].start, content }
            };
            seeds.par_extend(buckets.par_iter().flat_map_iter(|buckets| {
                let tight =
                    buckets.iter().filter(|values| is_tight(values.iter().map(skipped_lines)));
                tight.filter_map(|values| self.apart(values.iter().map(gap)))
            }));
        }
        seeds.par_sort_unstable();
        seeds.dedup();
        Ok(seeds)
    }

    /// Those of `gaps` that leave room for a clone each, if enough do.
    fn apart(&self, gaps: impl Iterator<Item = Gap>) -> Option<Vec<Gap>> {
        let mut kept: Vec<Gap> = Vec::new();
        for gap in gaps {
            if kept.last().is_none_or(|last| {
                let between =
                    self.tokens.get(last.end as usize..gap.start as usize).unwrap_or_default();
                between.len() >= self.options.min_tokens
                    || between.iter().any(|token| token.is_barrier())
            }) {
                kept.push(gap);
            }
        }
        (kept.len() >= self.options.min_copies).then_some(kept)
    }

    pub(super) fn is_line_start(&self, at: usize) -> bool {
        self.tokens[at].is(Mark::StartsLine) || self.tokens[at].is_barrier()
    }

    fn lines(&self) -> Vec<Line> {
        let mut edges: Vec<usize> = (self.tokens.par_iter().enumerate())
            .filter(|(_, token)| token.is_edge())
            .map(|(at, _)| at)
            .collect();
        edges.push(self.tokens.len());
        let chunks = edges.par_windows(2).fold(Vec::new, |mut lines, edges| {
            let start = edges[0] + usize::from(self.tokens[edges[0]].is_barrier());
            self.add_lines(start..edges[1], &mut lines);
            lines
        });
        let chunks: Vec<Vec<Line>> = chunks.collect();
        let mut lines = crate::storage::with_capacity(chunks.iter().map(Vec::len).sum());
        chunks.into_iter().for_each(|chunk| lines.extend(chunk));
        lines
    }

    /// Adds the lines of one definition, unless it is too short for a clone or only declares.
    fn add_lines(&self, definition: Range<usize>, lines: &mut Vec<Line>) {
        let tokens = &self.tokens[definition.clone()];
        if !self.may_have_logic(tokens) {
            return;
        }
        let step = self.step();
        // A name that is swapped for another changes the line, so the links count too.
        let reach = step * (STEPS - 1);
        let mut start = 0;
        for line in tokens.chunk_by(|_, next| !next.is(Mark::StartsLine)) {
            let own = line.iter().fold(0u64, |hash, token| {
                let next =
                    if usize::from(token.next) <= reach { u64::from(token.next) << 40 } else { 0 };
                hash.wrapping_add(token.linked_shape(token.previous.into(), reach) + next)
                    .wrapping_mul(BASE)
            });
            let (earlier, later) = tokens.split_at(start);
            // All steps are on one side only if a gap can reach the edge on the other.
            let steps = |other: &[Token]| STEPS - usize::from(other.len() > 6 * step);
            lines.push(Line {
                start: (definition.start + start) as u32,
                own: nonzero(own),
                before: step_hashes(earlier, steps(later), step, |offset| {
                    let token = &earlier[start - 1 - offset];
                    token.linked_shape(token.next.into(), offset)
                }),
                after: step_hashes(later, steps(earlier), step, |offset| {
                    later[offset].linked_shape(later[offset].previous.into(), offset)
                }),
            });
            start += line.len();
        }
        // No gap reaches past this.
        lines.push(Line { start: definition.end as u32, own: 0, before: [0; _], after: [0; _] });
    }
}

/// Whether the gaps differ in their first lines and in their last. If not, narrower ones are a seed.
fn is_tight<'a>(gaps: impl Iterator<Item = &'a [Line]> + Clone) -> bool {
    [<[Line]>::first, <[Line]>::last].into_iter().all(|end| {
        let mut ends = gaps.clone().map(|lines| end(lines).map(|line| line.own));
        let first = ends.next().flatten();
        first.is_none() || ends.any(|other| other != first)
    })
}

#[inline]
fn with_line(hash: u64, line: &Line) -> u64 {
    hash.wrapping_add(line.own.into()).wrapping_mul(BASE)
}

fn nonzero(hash: u64) -> u32 {
    (hash >> 32) as u32 | 1
}

/// The hashes of up to `steps` steps of `side`, whose token at each offset has the given `shape`.
#[inline(always)]
fn step_hashes(
    side: &[Token],
    steps: usize,
    step: usize,
    shape: impl Fn(usize) -> u64,
) -> [u32; STEPS + 1] {
    let extended = |hash, offsets: Range<usize>| {
        offsets.fold(hash, |hash: u64, offset| hash.wrapping_add(shape(offset)).wrapping_mul(BASE))
    };
    let mut hashes = [0; STEPS + 1];
    if (MIN_REST..step).contains(&side.len()) {
        hashes[0] = nonzero(extended(0, 0..side.len()));
    }
    let mut hash = 0;
    for taken in (1..steps + 1).take_while(|taken| taken * step <= side.len()) {
        hash = extended(hash, (taken - 1) * step..taken * step);
        hashes[taken] = nonzero(hash);
    }
    hashes
}

/// Adds the keys for the gaps that start at line `index`. What a gap holds is the key's tag.
#[inline]
fn add_keys(
    lines: &[Line],
    index: usize,
    skips: usize,
    steps_before: usize,
    keys: &mut Vec<Keyed>,
) {
    let before = lines[index].before[steps_before];
    if before == 0 {
        return;
    }
    let (mut skipped, mut earlier) = (0u64, 0);
    for (value, line) in (index * skips..).zip(lines[index..].iter().take(skips)) {
        let after = line.after[STEPS - steps_before];
        // In a list of like statements, any number of them would fit.
        if line.own == 0 || after != 0 && after == std::mem::replace(&mut earlier, after) {
            return;
        }
        if after != 0 {
            let sides = mix(u64::from(before) << 32 | u64::from(after));
            keys.push(Keyed { key: sides & !TAG | skipped >> 48, value: value as u32 });
        }
        skipped = with_line(skipped, line);
    }
}
