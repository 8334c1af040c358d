//! Figures about the sorted suffixes, for a reader who browses them.

use std::ops::Range;
use std::sync::Arc;

use crate::corpus::with_symbols;
use crate::{Control, Index, Interval, Occurrence, Result};

/// Runs of one symbol are noted in blocks of this many, so that no row reads further.
const BLOCK: usize = if cfg!(test) { 4 } else { 256 };

/// About one LCP value in this many is high enough to be part of a peak.
const PEAK_RARITY: usize = 1000;

pub(crate) struct Survey {
    pub(crate) index: Arc<Index>,
    /// The greatest LCP value, and the first rank that has it.
    pub(crate) longest: usize,
    pub(crate) longest_rank: usize,
    /// The LCP value from which a stretch of ranks counts as a peak.
    pub(crate) peak_height: usize,
    /// Whole blocks of one symbol, in order, with neighbours of the same symbol joined.
    runs: Vec<Range<usize>>,
}

impl Survey {
    pub(crate) fn of(index: Arc<Index>, control: &Control) -> Result<Self> {
        control.report("reading the LCP array", None)?;
        let (histogram, array) = (index.lcp_histogram()?, index.array());
        control.check()?;
        array.prepare_tree();
        let (longest_rank, longest) = highest(&index, 0..array.len());
        let mut wanted = (array.len() / PEAK_RARITY).max(32);
        let peak_height = histogram.iter().rposition(|&count| {
            wanted = wanted.saturating_sub(count);
            wanted == 0
        });
        let runs = with_symbols!(array.symbols, symbols => uniform_blocks(symbols));
        Ok(Self {
            longest,
            longest_rank,
            peak_height: peak_height.unwrap_or(0).max(1),
            runs,
            index,
        })
    }

    /// The type that induced sorting gives the suffix at `position`.
    pub(crate) fn suffix_type(&self, position: usize) -> &'static str {
        let symbols = &self.index.array().symbols;
        let first = symbols.raw(position);
        let mut next = position;
        while first.is_some() && symbols.raw(next) == first {
            let run = self.runs.get(self.runs.partition_point(|run| run.end <= next));
            next = run.filter(|run| run.start <= next).map_or(next + 1, |run| run.end);
        }
        match symbols.raw(next) > first {
            true if symbols.raw(position.wrapping_sub(1)) > first => "LMS",
            true => "S",
            false => "L",
        }
    }

    /// The summit of the next peak from `rank` in `direction`.
    pub(crate) fn next_peak(&self, rank: usize, direction: isize) -> Option<usize> {
        let short = &self.index.array().lcp.short[..];
        let is_high = |value: &u8| usize::from(*value) >= self.peak_height;
        let is_low = |value: &u8| !is_high(value);
        let inside = if direction > 0 {
            let valley = rank + short.get(rank..)?.iter().position(is_low)?;
            valley + short[valley..].iter().position(is_high)?
        } else {
            let valley = short.get(..=rank)?.iter().rposition(is_low)?;
            short[..valley].iter().rposition(is_high)?
        };
        Some(highest(&self.index, self.index.array().sharing(inside, self.peak_height)).0)
    }
}

impl Index {
    /// The rank of the suffix at `place`, and the interval that it lies in: `known` if that is given,
    /// and else that of the longest repeat to start there.
    pub(crate) fn suffix_at(
        &self,
        place: Occurrence,
        known: Option<Interval>,
    ) -> Option<(usize, Interval)> {
        let Some(interval) = known else {
            let rank = self.rank_of(place.document, place.start)?;
            return Some((rank, self.tree().enclosing(rank)));
        };
        let start = self.position_in(place.document, place.start)?;
        let is_there =
            |&rank: &usize| self.place(self.array().suffix(rank), interval.length) == start;
        Some((interval.ranks().find(is_there).unwrap_or(interval.start), interval))
    }
}

/// The first of `ranks` with the greatest LCP value, and that value.
fn highest(index: &Index, ranks: Range<usize>) -> (usize, usize) {
    let values = ranks.clone().zip(index.array().lcp.values(ranks.clone()));
    values.fold((ranks.start, 0), |best, next| if next.1 > best.1 { next } else { best })
}

fn uniform_blocks<S: PartialEq>(symbols: &[S]) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (block, start) in symbols.chunks_exact(BLOCK).zip((0..).step_by(BLOCK)) {
        if block[1..] != block[..BLOCK - 1] {
            continue;
        }
        match runs.last_mut() {
            Some(run) if run.end == start && symbols[run.start] == block[0] => run.end += BLOCK,
            _ => runs.push(start..start + BLOCK),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Corpus, IndexOptions};

    fn survey(text: &str) -> Survey {
        let index = Index::build(&Corpus::from_texts([text]), &IndexOptions::default()).unwrap();
        Survey::of(Arc::new(index), &Control::default()).unwrap()
    }

    #[test]
    fn types_are_those_of_the_definition() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..200 {
            let run = |_| random.char('a'..='c').to_string().repeat(random.usize(1..14));
            let text: String = (0..8).map(run).collect();
            let (survey, is_s) = (survey(&text), |at: usize| text[at..] < text[at + 1..]);
            for position in 0..text.len() {
                let expected = match is_s(position) {
                    true if position > 0 && !is_s(position - 1) => "LMS",
                    true => "S",
                    false => "L",
                };
                assert_eq!(survey.suffix_type(position), expected, "{text} at {position}");
            }
        }
    }

    #[test]
    fn peaks_are_visited_in_order_both_ways() {
        // Its LCP array is 0 1 1 4 0 0 1 0 2 1 3.
        let survey = survey("mississippi");
        let walk = |from, direction| {
            let peaks =
                std::iter::successors(Some(from), |&rank| survey.next_peak(rank, direction));
            peaks.skip(1).collect::<Vec<_>>()
        };
        assert_eq!(walk(0, 1), [3, 6, 10]);
        assert_eq!(walk(10, -1), [6, 3]);
    }
}
