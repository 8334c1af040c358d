//! The test documents, looked up in an index of the corpus.

use std::ops::Range;

use foldhash::HashMap;
use rayon::prelude::*;

use super::test_set::{Tally, TestSet};
use super::units::BARRIER;
use super::{OverlapOptions, OverlapPlace};
use crate::{Index, Result, SearchMethod, Unit};

const PHASE: &str = "searching";

/// What the corpus holds of one document.
#[derive(Default)]
struct Found {
    covered: Vec<Range<usize>>,
    longest: usize,
    /// The ranks of the suffixes that start with a match of that length.
    ranks: Vec<Range<usize>>,
}

/// Adds what `index` holds to `tally`. So many documents and positions come before it.
pub(super) fn tally(
    index: &Index,
    (documents_before, positions_before): (usize, usize),
    test: &TestSet,
    options: &OverlapOptions,
    tally: &mut Tally,
) -> Result<()> {
    const AT_ONCE: usize = 1024;
    let translation = translation(index, test);
    let documents: Vec<_> = test.documents().collect();
    let mut firsts = HashMap::default();
    for (number, some) in documents.chunks(AT_ONCE).enumerate() {
        options.control.report(PHASE, Some((number * AT_ONCE) as f64 / documents.len() as f64))?;
        let search = |units: &Range<usize>| {
            let (mut found, mut start) = (Found::default(), units.start);
            let symbols = test.symbols[units.clone()].iter().map(|&own| translation[own as usize]);
            for run in symbols.collect::<Vec<_>>().split(Option::is_none) {
                let run: Vec<u32> = run.iter().flatten().copied().collect();
                found.add_matches(index, &run, start, units.len().clamp(1, test.min_length));
                start += run.len() + 1;
            }
            found
        };
        for (document, found) in
            (number * AT_ONCE..).zip(some.par_iter().map(search).collect::<Vec<_>>())
        {
            found.covered.into_iter().for_each(|units| tally.cover(units));
            for ranks in found.ranks {
                // Boilerplate has many places, and many documents ask for the first of them.
                let first = *firsts.entry((ranks.clone(), found.longest)).or_insert_with(|| {
                    let places =
                        ranks.map(|rank| index.place(index.array().suffix(rank), found.longest));
                    places.min().unwrap_or(0)
                });
                tally.offer(document, (found.longest, positions_before + first), || {
                    let (corpus, place) = (index.corpus(), index.locate(first, found.longest));
                    let document = place.document;
                    let Range { start, end } =
                        corpus.offsets(document, place.start..place.end, options.offsets);
                    let name = corpus.document_name(document).to_owned();
                    OverlapPlace {
                        document: documents_before + document,
                        name,
                        start,
                        end,
                        is_as_stored: corpus.is_as_stored(document),
                    }
                });
            }
        }
    }
    Ok(())
}

/// The index's symbol for each symbol of the test documents, if it has one.
fn translation(index: &Index, test: &TestSet) -> Vec<Option<u32>> {
    // Without its end, an empty line would be no line.
    let end: &[u8] = if test.reading.unit == Unit::Line { b"\n" } else { b"" };
    let translate = |symbol: u32| match symbol {
        BARRIER => None,
        _ => match index.text().encode_units(&[test.vocabulary.spelling(symbol), end].concat())[..]
        {
            [only] => only,
            _ => None,
        },
    };
    (0..test.vocabulary.limit() as u32).into_par_iter().map(translate).collect()
}

impl Found {
    /// Adds each match of `needed` symbols or more that lies in no other. `run` starts at `offset`.
    fn add_matches(&mut self, index: &Index, run: &[u32], offset: usize, needed: usize) {
        let ranks = |units: Range<usize>| index.array().search(&run[units], SearchMethod::Auto);
        let occurs = |units| !ranks(units).is_empty();
        let mut start = 0;
        while run.len() - start >= needed {
            if !occurs(start..start + needed) {
                start += 1;
                continue;
            }
            let end = start
                + last_where(needed, run.len() - start, |length| occurs(start..start + length));
            match self.covered.last_mut() {
                Some(last) if last.end >= offset + start => last.end = offset + end,
                _ => self.covered.push(offset + start..offset + end),
            }
            if end - start > self.longest {
                (self.longest, self.ranks) = (end - start, Vec::new());
            }
            if end - start == self.longest {
                self.ranks.push(ranks(start..end));
            }
            if end == run.len() {
                break;
            }
            // The next takes in the symbol that this one stopped at.
            start = end + 1
                - last_where(needed - 1, end - start, |length| occurs(end + 1 - length..end + 1));
        }
    }
}

/// The greatest number up to `most` that passes a test which all smaller ones pass too; or else
/// `least`. The time depends on the answer, and not on `most`.
fn last_where(mut least: usize, mut most: usize, passes: impl Fn(usize) -> bool) -> usize {
    let mut step = 1;
    while least < most {
        let tried = least + step.min((most - least).div_ceil(2));
        if passes(tried) { (least, step) = (tried, 2 * step) } else { most = tried - 1 }
    }
    least
}
