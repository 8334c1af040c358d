//! Where to look for a literal that has its own length in the text, with or without mismatches.

use std::ops::Range;

use super::descent::descend;
use super::needle::Needle;
use super::scan::scan;
use super::{SearchOptions, has_hidden_wildcards};
use crate::Index;
use crate::corpus::UnitText;
use crate::query::best::pieces;

/// Where some occurrences of a needle are to be found.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lead {
    /// Every suffix at these ranks starts with it.
    Ranks,
    /// The suffixes at these ranks start with this one of its seeds.
    Seed(usize),
    /// It may start at any of these positions.
    Positions,
}

/// A piece of work for one thread.
pub(super) struct Part<'a> {
    pub(super) needle: &'a Needle,
    pub(super) lead: Lead,
    pub(super) range: Range<usize>,
}

pub(super) fn parts<'a>(
    text: &UnitText,
    index: Option<&Index>,
    needle: &'a Needle,
    options: &SearchOptions,
) -> Vec<Part<'a>> {
    let leads = index.and_then(|index| leads(index, needle, options));
    let leads = leads.unwrap_or_else(|| vec![(Lead::Positions, 0..text.symbols().len())]);
    let parts = |(lead, range)| pieces(range).map(move |range| Part { needle, lead, range });
    leads.into_iter().flat_map(parts).collect()
}

/// The ranks to look at; `None` if reading the text is quicker.
///
/// With k mismatches, one of k + 1 seeds is untouched. Checking the places of the seeds suits
/// a long pattern, and trying every substitution suits a short one or a repetitive text. The
/// first has a known cost, so the second is given that long.
fn leads(
    index: &Index,
    needle: &Needle,
    options: &SearchOptions,
) -> Option<Vec<(Lead, Range<usize>)>> {
    let (array, length, mismatches) = (index.array(), needle.len(), options.mismatches);
    let as_lead =
        |lead, ranks: Vec<Range<usize>>| ranks.into_iter().map(move |ranks| (lead, ranks));
    let exactly = |units: Range<usize>| match needle.symbols::<u32>(units.clone()) {
        Some(symbols) => Some(vec![array.search(&symbols, options.method)]),
        // A run of Ns leads down every branch there is.
        None => descend(array, needle, units, 0, 16 * length + array.len() / 64),
    };
    if mismatches == 0 {
        return Some(as_lead(Lead::Ranks, exactly(0..length)?).collect());
    }
    if mismatches >= length {
        return None;
    }
    let mut seeds = Vec::new();
    for number in 0..=mismatches {
        seeds.extend(as_lead(Lead::Seed(number), exactly(seed(needle, mismatches, number))?));
    }
    let places = seeds.iter().map(|(_, ranks)| ranks.len()).sum::<usize>().min(array.len() / 16);
    let steps = places.saturating_mul(1 + length / 16) / if cfg!(test) { 1 } else { 8 };
    if !has_hidden_wildcards(index.text())
        && let Some(ranks) = descend(array, needle, 0..length, mismatches, steps)
    {
        return Some(as_lead(Lead::Ranks, ranks).collect());
    }
    (cfg!(test) || places < array.len() / 16).then_some(seeds)
}

/// The units of a seed.
fn seed(needle: &Needle, mismatches: usize, number: usize) -> Range<usize> {
    let bound = |number| number * needle.len() / (mismatches + 1);
    bound(number)..bound(number + 1)
}

/// Visits the positions of a part where the needle's symbols match, within one document.
pub(super) fn for_each_position(
    text: &UnitText,
    index: Option<&Index>,
    part: &Part<'_>,
    mismatches: usize,
    mut visit: impl FnMut(usize),
) {
    let needle = part.needle;
    let fits = |position| mismatches == 0 || text.remaining(position) >= needle.len();
    match (part.lead, index.map(Index::array)) {
        (Lead::Ranks, Some(array)) => part.range.clone().for_each(|rank| visit(array.suffix(rank))),
        (Lead::Seed(number), Some(array)) => {
            let before = seed(needle, mismatches, number).start;
            for rank in part.range.clone() {
                array.symbols.prefetch(array.suffix(rank + 16).wrapping_sub(before));
                let Some(position) = array.suffix(rank).checked_sub(before) else { continue };
                let within = |units, most| needle.distance(text, position, units, most).is_some();
                // A place belongs to the first seed that is untouched there.
                if within(0..needle.len(), mismatches)
                    && !(0..number).any(|earlier| within(seed(needle, mismatches, earlier), 0))
                    && fits(position)
                {
                    visit(position);
                }
            }
        }
        _ => scan(text, needle, mismatches, part.range.clone(), &mut |position| {
            if fits(position) {
                visit(position);
            }
        }),
    }
}
