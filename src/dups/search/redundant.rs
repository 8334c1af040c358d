//! Dropping the groups that tell nothing beyond a longer one.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;

use super::Match;
use crate::{Control, Result};

/// Kept groups are looked up by the stretches of this many tokens that their copies touch.
const CELL: u32 = 64;

/// Drops each match whose copies all lie in copies of one longer match, no two in the same.
///
/// Any two copies of a dropped match are therefore still reported together. A copy may stick out
/// by `slack` tokens, or, if it has gaps and so no sharp ends, by a fifth.
pub(super) fn without_redundant(
    mut matches: Vec<Match>,
    token_count: usize,
    slack: u32,
    control: &Control,
) -> Result<Vec<Match>> {
    matches.par_sort_by_cached_key(|found| {
        let longest = found.copies.iter().map(Range::len).max();
        (
            Reverse((longest, found.copies.len(), found.tokens)),
            found.copies[0].start,
            found.copies[1].start,
        )
    });
    let mut kept: Vec<Match> = Vec::new();
    let mut cells: Vec<Vec<u32>> = vec![Vec::new(); token_count / CELL as usize + 1];
    for found in matches {
        control.check()?;
        let near_middle =
            found.copies.iter().map(|copy| &cells[(copy.start.midpoint(copy.end) / CELL) as usize]);
        let candidates = near_middle.min_by_key(|cell| cell.len()).map_or(&[][..], Vec::as_slice);
        let slack = if found.has_gaps { slack.max(found.tokens as u32 / 5) } else { slack };
        if candidates.iter().any(|&longer| lies_in(&found, &kept[longer as usize], slack)) {
            continue;
        }
        let number = kept.len() as u32;
        for cell in found.copies.iter().flat_map(|copy| copy.start / CELL..=copy.end / CELL) {
            let cell = &mut cells[cell as usize];
            if cell.last() != Some(&number) {
                cell.push(number);
            }
        }
        kept.push(found);
    }
    Ok(kept)
}

fn lies_in(found: &Match, other: &Match, slack: u32) -> bool {
    let mut longer = &other.copies[..];
    found.copies.len() + found.unlisted <= longer.len() + other.unlisted
        && found.copies.iter().all(|copy| {
            let middle = copy.start.midpoint(copy.end);
            longer = &longer[longer.partition_point(|other| other.end <= middle)..];
            longer.split_off_first().is_some_and(|other| {
                other.start.saturating_sub(copy.start) + copy.end.saturating_sub(other.end) <= slack
            })
        })
}
