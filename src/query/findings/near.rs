//! Copies with small changes, as findings.

use super::Finding;
use crate::query::passages::{Passage, Passages};
use crate::query::repeats::Listed;
use crate::{Index, Occurrence};

/// The first `limit` wanted passages that add to what is `listed`, which they then join. A further
/// copy of one of them becomes a place of it. The length is of matched units.
pub(super) fn near_copies(
    index: &Index,
    passages: &Passages,
    listed: &mut Listed<'_>,
    limit: usize,
    is_wanted: impl Fn(&Passage) -> bool,
) -> Vec<Finding> {
    let positions = |place: Occurrence| {
        let position = |byte| index.text().position_at(place.document, byte);
        position(place.start)..position(place.end)
    };
    let mut groups: Vec<(usize, Vec<Occurrence>)> = Vec::new();
    for passage in passages.iter().filter(is_wanted) {
        let sides = [passage.first, passage.second];
        let holds =
            |places: &[Occurrence], side| places.iter().take(64).any(|&place| is_same(place, side));
        let known =
            groups.iter().position(|(_, places)| sides.iter().any(|&side| holds(places, side)));
        let is_new = sides.map(|side| !listed.covers(positions(side)));
        match known {
            Some(group) => groups[group]
                .1
                .extend([0, 1].into_iter().filter(|&side| is_new[side]).map(|side| sides[side])),
            None if is_new == [true; 2] && groups.len() < limit => {
                groups.push((passage.matched, sides.into()))
            }
            None => continue,
        }
        sides.into_iter().for_each(|side| listed.cover(positions(side)));
    }
    let finding = |(length, mut places): (usize, Vec<Occurrence>)| {
        places.sort_unstable();
        Finding::at(&places, length)
    };
    groups.into_iter().filter_map(finding).collect()
}

/// Whether two places have three quarters of the longer one in common.
fn is_same(one: Occurrence, other: Occurrence) -> bool {
    let shared = one.end.min(other.end).saturating_sub(one.start.max(other.start));
    one.document == other.document
        && shared * 4 >= 3 * (one.end - one.start).max(other.end - other.start)
}

/// The passages that two inputs share, each at its place in the first.
pub(crate) fn shared_passages(passages: &Passages, limit: usize) -> Vec<Finding> {
    let finding = |passage: Passage| Finding::at(&[passage.first, passage.second], passage.matched);
    passages.iter().take(limit).filter_map(finding).collect()
}
