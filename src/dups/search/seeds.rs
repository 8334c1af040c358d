//! Places that are alike on both sides of a gap.
//!
//! Chaining short matches pair by pair is quadratic in how common they are. Instead, each line
//! start gets a key for the code before it joined to the code 0, 1, 2… lines later. Equal keys with
//! different gaps are near copies, all found at once however many there are.

use rayon::prelude::*;

use super::Search;
use super::buckets::{Keyed, Sharing, TAG, find_buckets, mix};
use super::windows::BASE;
use crate::Result;
use crate::dups::tokens::{Mark, Token};

/// A key covers this many steps of tokens, split between the two sides in every way.
const STEPS: usize = 4;
const CHUNK_LINES: usize = 1 << 15;

/// The tokens that one copy has between the two alike sides; perhaps none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Gap {
    pub(super) start: u32,
    pub(super) end: u32,
    /// A hash of the tokens.
    pub(super) content: u32,
}

/// A line's first token, and hashes of the code around it. A hash is 0 if a barrier is in its way.
#[derive(Clone, Copy)]
struct Line {
    start: u32,
    /// Of the line itself.
    own: u32,
    /// Of one, two and three steps of tokens.
    before: [u32; STEPS - 1],
    after: [u32; STEPS - 1],
}

impl Search<'_> {
    /// The fewest tokens that count as a match beside a gap.
    pub(super) fn step(&self) -> usize {
        (self.options.min_tokens / (STEPS + 1)).clamp(2, 20)
    }

    /// Lists of gaps with alike surroundings, each list in order, and in order of their first gaps.
    pub(super) fn seeds(&self) -> Result<Vec<Vec<Gap>>> {
        let line_starts =
            (0..self.tokens.len()).into_par_iter().filter(|&at| self.is_line_start(at));
        let line_starts: Vec<u32> = line_starts.map(|at| at as u32).collect();
        let mut lines = crate::storage::with_capacity(line_starts.len());
        lines.par_extend(line_starts.into_par_iter().map(|start| self.line(start as usize)));

        let skips = self.options.max_gap + 1;
        if lines.len().saturating_mul(skips) > u32::MAX as usize {
            return Err(super::too_large());
        }
        let mut seeds = Vec::new();
        for steps_before in 0..STEPS - 1 {
            self.control
                .report("looking across gaps", Some(steps_before as f64 / (STEPS - 1) as f64))?;
            let fill = |chunk: usize, keys: &mut Vec<Keyed>| {
                for index in chunk * CHUNK_LINES..lines.len().min((chunk + 1) * CHUNK_LINES) {
                    add_keys(&lines, index, skips, steps_before, keys);
                }
            };
            let chunks = lines.len().div_ceil(CHUNK_LINES);
            let buckets = find_buckets(chunks, lines.len() * skips, Sharing::EqualButForTag, &fill);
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

    fn line(&self, start: usize) -> Line {
        let (earlier, later) = self.tokens.split_at(start);
        let step = self.step();
        // A name that is swapped for another changes the line, so the links count too.
        let reach = step * (STEPS - 1);
        let rest = later[1..]
            .iter()
            .take_while(|token| !token.is(Mark::StartsLine) && !token.is_barrier());
        let own = later[..1].iter().chain(rest).fold(0u64, |hash, token| {
            let next =
                if usize::from(token.next) <= reach { u64::from(token.next) << 40 } else { 0 };
            hash.wrapping_add(token.linked_shape(token.previous.into(), reach) + next)
                .wrapping_mul(BASE)
        });
        Line {
            start: start as u32,
            own: if later[0].is_barrier() { 0 } else { nonzero(own) },
            before: step_hashes(earlier.iter().rev(), step, |token| token.next.into()),
            after: step_hashes(later.iter(), step, |token| token.previous.into()),
        }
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

#[inline]
fn step_hashes<'a>(
    mut tokens: impl Iterator<Item = &'a Token>,
    step: usize,
    link: impl Fn(&Token) -> usize,
) -> [u32; STEPS - 1] {
    let mut hashes = [0; STEPS - 1];
    let mut hash = 0u64;
    for (steps, slot) in hashes.iter_mut().enumerate() {
        for offset in steps * step..(steps + 1) * step {
            let Some(token) = tokens.next().filter(|token| !token.is_barrier()) else {
                return hashes;
            };
            hash = hash.wrapping_add(token.linked_shape(link(token), offset)).wrapping_mul(BASE);
        }
        *slot = nonzero(hash);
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
    let mut skipped = 0u64;
    for (value, line) in (index * skips..).zip(lines[index..].iter().take(skips)) {
        let after = line.after[STEPS - 2 - steps_before];
        if after == 0 {
            return;
        }
        let sides = mix(u64::from(before) << 32 | u64::from(after));
        keys.push(Keyed { key: sides & !TAG | skipped >> 48, value: value as u32 });
        skipped = with_line(skipped, line);
    }
}
