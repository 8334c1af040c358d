//! Finding a literal: where to look, and which of the places found there count.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashSet;
use rayon::prelude::*;

use super::descent::descend;
use super::needle::{Cases, Needle, spelling, spellings};
use super::scan::scan;
use super::{Count, PHASE, SearchOptions, check_pattern, has_hidden_wildcards};
use crate::corpus::{Reading, UnitText, reverse_complement};
use crate::index::SuffixArray;
use crate::query::best::{Best, Tracker, pieces};
use crate::query::documents::DocumentCounter;
use crate::query::matches::Hit;
use crate::query::occurrence::Letters;
use crate::query::{Matches, Occurrence};
use crate::{Index, Result, Strand};

/// Where some occurrences of a needle are to be found.
#[derive(Clone, Copy, PartialEq)]
enum Lead {
    /// Every suffix at these ranks starts with it.
    Ranks,
    /// The suffixes at these ranks start with this one of its seeds.
    Seed(usize),
    /// It may start at any of these positions.
    Positions,
}

/// A piece of work for one thread.
struct Part<'a> {
    needle: &'a Needle,
    lead: Lead,
    range: Range<usize>,
}

/// Searches one text, with or without its index, under one set of options.
pub(super) struct LiteralSearch<'a> {
    text: &'a UnitText,
    index: Option<&'a Index>,
    options: &'a SearchOptions,
    /// The reading that the options ask for, which need not be the text's.
    wanted: Reading,
    /// Present if case is to be ignored though the text was read with it.
    cases: Option<Cases>,
    documents: DocumentCounter,
}

impl<'a> LiteralSearch<'a> {
    pub(super) fn new(
        text: &'a UnitText,
        index: Option<&'a Index>,
        options: &'a SearchOptions,
    ) -> Result<Self> {
        let wanted = options.reading(text.corpus(), Some(text.reading().unit))?;
        let cases = (wanted.ignore_case && !text.reading().ignore_case).then(|| Cases::of(text));
        let cases = cases.transpose()?;
        Ok(Self { text, index, options, wanted, cases, documents: DocumentCounter::default() })
    }

    /// Whether the occurrences on a strand are just the suffixes that start with one string.
    pub(super) fn is_plain(&self) -> bool {
        self.options.mismatches == 0 && self.cases.is_none() && !self.rejects_some()
    }

    /// Whether the reverse strand is wanted but not indexed.
    pub(super) fn adds_reverse_strand(&self) -> bool {
        self.wanted.both_strands && !self.text.reading().both_strands
    }

    fn drops_reverse_strand(&self) -> bool {
        self.text.reading().both_strands && !self.wanted.both_strands
    }

    /// Whether case matters though the text was read without it.
    fn checks_case(&self) -> bool {
        self.text.reading().ignore_case && !self.wanted.ignore_case
    }

    /// Whether a place where the symbols match may still not count.
    fn rejects_some(&self) -> bool {
        self.options.word || self.checks_case() || self.drops_reverse_strand()
    }

    pub(super) fn count(&self, pattern: &[u8]) -> Result<Count> {
        let needles = self.needles(pattern)?;
        let parts = self.parts(&needles);
        let are_all_ranks = parts.iter().all(|part| part.lead == Lead::Ranks);
        let Some(index) = self.index.filter(|_| are_all_ranks && !self.rejects_some()) else {
            return Ok(self.list(pattern, &parts, Some(0))?.into());
        };
        self.options.control.check()?;
        let ranks: Vec<Range<usize>> = parts.into_iter().map(|part| part.range).collect();
        let documents = self.documents.count(index, &ranks);
        Ok(Count { count: ranks.iter().map(Range::len).sum(), documents })
    }

    pub(super) fn find(&self, pattern: &[u8], limit: Option<usize>) -> Result<Matches> {
        self.list(pattern, &self.parts(&self.needles(pattern)?), limit)
    }

    /// One needle for each strand that is searched by itself; none if the pattern has no units.
    fn needles(&self, pattern: &[u8]) -> Result<Vec<Needle>> {
        check_pattern(pattern)?;
        let pattern = self.text.corpus().normalize_pattern(pattern);
        let mut needles = vec![match &self.cases {
            None => Needle::new(self.text, &pattern, Strand::Forward),
            Some(cases) => {
                let units = spellings(&pattern, self.wanted.unit)?;
                Needle::of_classes(units.iter().map(|unit| cases.class(self.text, unit)).collect())
            }
        }];
        if self.adds_reverse_strand() {
            needles.push(Needle::new(self.text, &reverse_complement(&pattern), Strand::Reverse));
        }
        needles.retain(|needle| needle.len() > 0);
        Ok(needles)
    }

    fn parts<'n>(&self, needles: &'n [Needle]) -> Vec<Part<'n>> {
        let mut parts = Vec::new();
        for needle in needles {
            let leads = self.index.and_then(|index| self.leads(index.array(), needle));
            let everywhere = || vec![(Lead::Positions, 0..self.text.symbols().len())];
            for (lead, range) in leads.unwrap_or_else(everywhere) {
                parts.extend(pieces(range).map(|range| Part { needle, lead, range }));
            }
        }
        parts
    }

    /// The ranks to look at; `None` if reading the text is quicker.
    ///
    /// With k mismatches, one of k + 1 seeds is untouched. Checking the places of the seeds suits
    /// a long pattern, and trying every substitution suits a short one or a repetitive text. The
    /// first has a known cost, so the second is given that long.
    fn leads(&self, array: &SuffixArray, needle: &Needle) -> Option<Vec<(Lead, Range<usize>)>> {
        let (length, mismatches) = (needle.len(), self.options.mismatches);
        let as_lead =
            |lead, ranks: Vec<Range<usize>>| ranks.into_iter().map(move |ranks| (lead, ranks));
        let exactly = |units: Range<usize>| match needle.symbols::<u32>(units.clone()) {
            Some(symbols) => vec![array.search(&symbols, self.options.method)],
            None => descend(array, needle, units, 0, usize::MAX).unwrap_or_default(),
        };
        if mismatches == 0 {
            return Some(as_lead(Lead::Ranks, exactly(0..length)).collect());
        }
        if mismatches >= length {
            return None;
        }
        let leads_of = |seed| as_lead(Lead::Seed(seed), exactly(self.seed(needle, seed)));
        let seeds: Vec<_> = (0..=mismatches).flat_map(leads_of).collect();
        let places =
            seeds.iter().map(|(_, ranks)| ranks.len()).sum::<usize>().min(array.len() / 16);
        let steps = places.saturating_mul(1 + length / 16) / if cfg!(test) { 1 } else { 8 };
        if !has_hidden_wildcards(self.text)
            && let Some(ranks) = descend(array, needle, 0..length, mismatches, steps)
        {
            return Some(as_lead(Lead::Ranks, ranks).collect());
        }
        (cfg!(test) || places < array.len() / 16).then_some(seeds)
    }

    /// The units of a seed.
    fn seed(&self, needle: &Needle, number: usize) -> Range<usize> {
        let bound = |number| number * needle.len() / (self.options.mismatches + 1);
        bound(number)..bound(number + 1)
    }

    /// Visits the positions of a part where the needle's symbols match, within one document.
    fn for_each_position(&self, part: &Part<'_>, mut visit: impl FnMut(usize)) {
        let (text, needle, mismatches) = (self.text, part.needle, self.options.mismatches);
        let fits = |position| mismatches == 0 || text.remaining(position) >= needle.len();
        match (part.lead, self.index.map(Index::array)) {
            (Lead::Ranks, Some(array)) => {
                part.range.clone().for_each(|rank| visit(array.suffix(rank)))
            }
            (Lead::Seed(seed), Some(array)) => {
                let before = self.seed(needle, seed).start;
                for rank in part.range.clone() {
                    array.symbols.prefetch(array.suffix(rank + 16).wrapping_sub(before));
                    let Some(position) = array.suffix(rank).checked_sub(before) else { continue };
                    let within =
                        |units, most| needle.distance(text, position, units, most).is_some();
                    // A place belongs to the first seed that is untouched there.
                    if within(0..needle.len(), mismatches)
                        && !(0..seed).any(|earlier| within(self.seed(needle, earlier), 0))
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

    fn list(&self, pattern: &[u8], parts: &[Part<'_>], limit: Option<usize>) -> Result<Matches> {
        let (text, corpus) = (self.text, self.text.corpus());
        let length = parts.first().map_or(0, |part| part.needle.len());
        let written = || spellings(&corpus.normalize_pattern(pattern), self.wanted.unit);
        let written = self.checks_case().then(written).transpose()?;
        let progress = Tracker::start(&self.options.control, PHASE)?;
        let documents = Mutex::new(HashSet::new());
        // Each row is a forward position, doubled, and 1 more on the reverse strand.
        let best = Best::gather(
            parts,
            &progress,
            limit,
            |&row: &usize| (row, 0, 0),
            |part, best| {
                let mut seen = HashSet::new();
                self.for_each_position(part, |position| {
                    let is_mirrored = position >= text.forward_len();
                    if is_mirrored && self.drops_reverse_strand()
                        || self.options.word && !self.is_whole_word(position, length)
                        || written.as_ref().is_some_and(|units| !self.is_spelled(position, units))
                    {
                        return;
                    }
                    if corpus.document_count() > 1 {
                        seen.insert(text.document_at(position));
                    }
                    best.push(match is_mirrored {
                        true => 2 * text.symbols().len().saturating_sub(position + length) + 1,
                        false => 2 * position + usize::from(part.needle.strand == Strand::Reverse),
                    });
                });
                documents.lock().unwrap_or_else(PoisonError::into_inner).extend(seen);
            },
        )?;
        let found = best.finish();
        self.options.control.check()?;
        let hit = |&row: &usize| {
            let strand = if row % 2 == 0 { Strand::Forward } else { Strand::Reverse };
            Hit::of(corpus, Occurrence { strand, ..text.span(row / 2, length).into() })
        };
        let documents = documents.into_inner().unwrap_or_else(PoisonError::into_inner).len();
        Ok(Matches {
            corpus: corpus.clone(),
            hits: found.rows.par_iter().with_min_len(1 << 12).map(hit).collect(),
            total: found.total,
            documents: documents.max(found.total.min(1)),
        })
    }

    fn is_whole_word(&self, position: usize, length: usize) -> bool {
        let span = self.text.span(position, length);
        let text = self.text.corpus().document_text(span.document);
        let neighbours = [
            Letters::Characters.last(&text[..span.start]),
            Letters::Characters.first(&text[span.end..]),
        ];
        !neighbours.iter().any(|(letter, _)| letter.is_some_and(regex_syntax::is_word_character))
    }

    /// Whether the original text at a position is `units`, but for the allowed mismatches.
    fn is_spelled(&self, position: usize, units: &[Vec<u8>]) -> bool {
        let differs = |&(position, unit): &(usize, &Vec<u8>)| {
            self.text.symbols().at(position).is_none() || spelling(self.text, position) != *unit
        };
        (position..).zip(units).filter(differs).nth(self.options.mismatches).is_none()
    }
}
