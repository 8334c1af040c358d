//! Places that are alike on both sides of a gap.
//!
//! Chaining short matches pair by pair is quadratic in how common they are. Instead, each line
//! start gets a key for the code before it joined to the code 0, 1, 2… lines later. Equal keys with
//! different gaps are near copies, all found at once however many there are.

use rayon::prelude::*;

use super::Search;
use super::buckets::{Keyed, Sharing, TAG, find_buckets, mix};
use super::sides::{Line, Repeated, STEPS};
use super::windows::BASE;
use crate::Result;
use crate::dups::tokens::Mark;

const CHUNK_LINES: usize = 1 << 15;

/// The tokens that one copy has between the two alike sides; perhaps none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Gap {
    pub(super) start: u32,
    pub(super) end: u32,
    /// A hash of the tokens.
    pub(super) content: u32,
}

impl Search<'_> {
    /// Lists of gaps with alike surroundings, each list in order, and in order of their first gaps.
    pub(super) fn seeds(&self) -> Result<Vec<Vec<Gap>>> {
        let lines = self.lines();
        let skips = self.options.max_gap + 1;
        if lines.len().saturating_mul(skips) > u32::MAX as usize {
            return Err(super::too_large());
        }
        // The longer side of most keys occurs only once, and these spare making them.
        let repeated: Vec<Repeated> = (0..=STEPS)
            .into_par_iter()
            .map(|steps_before| {
                Repeated::new(lines.iter().map(|line| longer_side(line, steps_before)))
            })
            .collect();
        let mut seeds = Vec::new();
        for (steps_before, repeated) in repeated.iter().enumerate() {
            self.control
                .report("looking across gaps", Some(steps_before as f64 / (STEPS + 1) as f64))?;
            let fill = |chunk: usize, keys: &mut Vec<Keyed>| {
                for index in chunk * CHUNK_LINES..lines.len().min((chunk + 1) * CHUNK_LINES) {
                    add_keys(&lines, index, skips, steps_before, repeated, keys);
                }
            };
            let chunks = lines.len().div_ceil(CHUNK_LINES);
            let is_at_edge = steps_before % STEPS == 0;
            let expected = if is_at_edge { lines.len() / 8 } else { lines.len() * skips / 2 };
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

fn is_before_longer(steps_before: usize) -> bool {
    steps_before * 2 >= STEPS
}

fn longer_side(line: &Line, steps_before: usize) -> u32 {
    if is_before_longer(steps_before) {
        line.before[steps_before]
    } else {
        line.after[STEPS - steps_before]
    }
}

/// Adds the keys for the gaps that start at line `index`. What a gap holds is the key's tag.
#[inline]
fn add_keys(
    lines: &[Line],
    index: usize,
    skips: usize,
    steps_before: usize,
    repeated: &Repeated,
    keys: &mut Vec<Keyed>,
) {
    let before = lines[index].before[steps_before];
    let is_before_longer = is_before_longer(steps_before);
    if before == 0 || is_before_longer && !repeated.has(before) {
        return;
    }
    let (mut skipped, mut earlier) = (0u64, 0);
    for (value, line) in (index * skips..).zip(lines[index..].iter().take(skips)) {
        let after = line.after[STEPS - steps_before];
        // In a list of like statements, any number of them would fit.
        if line.own == 0 || after != 0 && after == std::mem::replace(&mut earlier, after) {
            return;
        }
        if after != 0 && (is_before_longer || repeated.has(after)) {
            let sides = mix(u64::from(before) << 32 | u64::from(after));
            keys.push(Keyed { key: sides & !TAG | skipped >> 48, value: value as u32 });
        }
        skipped = with_line(skipped, line);
    }
}
