//! Finding a literal: where to look, and which of the places found there count.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashSet;
use rayon::prelude::*;

use super::edits::EditSearch;
use super::kinds::{Kinds, by_kind};
use super::mismatches::{Lead, Part, for_each_position, parts};
use super::needle::{Cases, Needle};
use super::{Count, PHASE, SearchOptions};
use crate::corpus::{Reading, UnitText, reverse_complement, words};
use crate::query::best::{Best, Tracker};
use crate::query::documents::DocumentCounter;
use crate::query::matches::Hit;
use crate::query::{Matches, Occurrence};
use crate::storage::WidePosition;
use crate::{Index, Result, Strand};

/// An occurrence, while the first ones are picked.
#[derive(Clone, Copy)]
struct Row {
    /// Its first position on the forward strand.
    start: WidePosition,
    length: u32,
    distance: u32,
    strand: Strand,
}

/// Takes the positions of an occurrence on any indexed strand, its needle, and its distance.
type Visit<'a> = dyn FnMut(Range<usize>, &Needle, usize) + 'a;

/// Searches one text, with or without its index, under one set of options.
pub(super) struct LiteralSearch<'a> {
    text: Cow<'a, UnitText>,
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
        index.map(|index| index.array().claim_search(options.method)).transpose()?;
        let cases = (wanted.ignore_case && !text.reading().ignore_case).then(|| Cases::of(text));
        let cases = cases.transpose()?;
        let (text, documents) = (Cow::Borrowed(text), DocumentCounter::default());
        let search = Self { text, index, options, wanted, cases, documents };
        if options.edits.is_some() && search.checks_case() {
            // Where a match ends depends on case, so case cannot be checked afterwards.
            let reading = Reading { ignore_case: false, ..search.text.reading() };
            let text = UnitText::new(search.text.corpus(), reading, &options.control)?;
            return Ok(Self { text: Cow::Owned(text), index: None, ..search });
        }
        Ok(search)
    }

    /// Whether the occurrences on a strand are just the suffixes that start with one string.
    pub(super) fn is_plain(&self) -> bool {
        self.options.is_exact() && self.cases.is_none() && !self.rejects_some()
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

    /// The pattern as each kind of document reads it.
    fn spellings(&self, pattern: &[u8]) -> Result<Vec<(Vec<u8>, Kinds)>> {
        let corpus = self.text.corpus();
        by_kind(corpus, |kind| Ok(corpus.pattern_for(kind, pattern)))
    }

    pub(super) fn count(&self, pattern: &[u8]) -> Result<Count> {
        self.options.check_pattern(pattern, || self.text.encode_units(pattern).len())?;
        let mut all = Count::default();
        for (spelled, kinds) in self.spellings(pattern)? {
            let Count { count, documents } = self.count_in(&spelled, &kinds)?;
            all = Count { count: all.count + count, documents: all.documents + documents };
        }
        Ok(all)
    }

    pub(super) fn find(&self, pattern: &[u8], limit: Option<usize>) -> Result<Matches> {
        self.options.check_pattern(pattern, || self.text.encode_units(pattern).len())?;
        let find = |(spelled, kinds): &(Vec<u8>, Kinds)| {
            let needles = self.needles(spelled);
            match self.options.edits {
                Some(edits) => self.list_with_edits(&needles, edits, kinds, limit),
                None => self.list(spelled, &self.parts(&needles), kinds, limit),
            }
        };
        let found = self.spellings(pattern)?.iter().map(find).collect::<Result<_>>()?;
        Ok(Matches::merged(self.text.corpus(), found, limit))
    }

    fn count_in(&self, pattern: &[u8], kinds: &Kinds) -> Result<Count> {
        let needles = self.needles(pattern);
        if let Some(edits) = self.options.edits {
            return Ok(self.list_with_edits(&needles, edits, kinds, Some(0))?.into());
        }
        let parts = self.parts(&needles);
        let are_all_ranks = parts.iter().all(|part| part.lead == Lead::Ranks);
        let takes_all = are_all_ranks && kinds.is_all() && !self.rejects_some();
        let Some(index) = self.index.filter(|_| takes_all) else {
            return Ok(self.list(pattern, &parts, kinds, Some(0))?.into());
        };
        self.options.control.check()?;
        let ranks: Vec<Range<usize>> = parts.into_iter().map(|part| part.range).collect();
        let documents = self.documents.count(index, &ranks);
        Ok(Count { count: ranks.iter().map(Range::len).sum(), documents })
    }

    /// One needle for each strand that is searched by itself; none if the pattern has no units.
    fn needles(&self, pattern: &[u8]) -> Vec<Needle> {
        let text = &*self.text;
        let needle = |pattern: &[u8], strand| match &self.cases {
            _ if self.options.iupac => Needle::of_codes(pattern, strand),
            None => Needle::new(text, pattern, strand),
            Some(cases) => {
                let units = text.pattern_spellings(pattern);
                Needle::of_classes(units.iter().map(|unit| cases.class(text, unit)).collect())
            }
        };
        let mut needles = vec![needle(pattern, Strand::Forward)];
        if self.adds_reverse_strand() {
            needles.push(needle(&reverse_complement(pattern), Strand::Reverse));
        }
        needles.retain(|needle| needle.len() > 0);
        needles
    }

    fn parts<'n>(&self, needles: &'n [Needle]) -> Vec<Part<'n>> {
        let parts_of = |needle| parts(&self.text, self.index, needle, self.options);
        needles.iter().flat_map(parts_of).collect()
    }

    fn list(
        &self,
        pattern: &[u8],
        parts: &[Part<'_>],
        kinds: &Kinds,
        limit: Option<usize>,
    ) -> Result<Matches> {
        let written = self.checks_case().then(|| self.text.pattern_spellings(pattern));
        self.gather(parts.len(), kinds, limit, &|number, visit| {
            let (part, length) = (&parts[number], parts[number].needle.len());
            for_each_position(&self.text, self.index, part, self.options.mismatches, |position| {
                if (!self.options.word || self.is_whole_word(position, length))
                    && written.as_ref().is_none_or(|units| self.is_spelled(position, units))
                {
                    visit(position..position + length, part.needle, 0);
                }
            });
        })
    }

    fn list_with_edits(
        &self,
        needles: &[Needle],
        edits: usize,
        kinds: &Kinds,
        limit: Option<usize>,
    ) -> Result<Matches> {
        let search = |needle| (needle, EditSearch::new(&self.text, needle, edits, self.options));
        // Composing a pattern may leave it no longer than the edits.
        let searches: Vec<_> =
            needles.iter().filter(|needle| needle.len() > edits).map(search).collect();
        let mut tasks = Vec::new();
        for search in &searches {
            tasks.extend(search.1.tasks(self.index).into_iter().map(|task| (search, task)));
        }
        self.gather(tasks.len(), kinds, limit, &|number, visit| {
            let ((needle, search), task) = &tasks[number];
            search.run(task, limit != Some(0), &mut |near| {
                visit(near.positions, needle, near.distance)
            });
        })
    }

    /// Counts what `work` visits in each of `tasks`, on all threads, and keeps the first.
    fn gather(
        &self,
        tasks: usize,
        kinds: &Kinds,
        limit: Option<usize>,
        work: &(dyn Fn(usize, &mut Visit<'_>) + Sync),
    ) -> Result<Matches> {
        let (text, corpus) = (&*self.text, self.text.corpus());
        let progress = Tracker::start(&self.options.control, PHASE)?;
        let documents = Mutex::new(HashSet::new());
        let key = |row: &Row| (row.start.get(), row.strand as usize, row.length as usize);
        let tasks: Vec<usize> = (0..tasks).collect();
        let best = Best::gather(&tasks, &progress, limit, key, |&task, best| {
            let mut seen = HashSet::new();
            work(task, &mut |positions, needle, distance| {
                let is_mirrored = positions.start >= text.forward_len();
                if is_mirrored && self.drops_reverse_strand() {
                    return;
                }
                if corpus.document_count() > 1 {
                    let document = text.document_at(positions.start);
                    if !kinds.holds(corpus, document) {
                        return;
                    }
                    seen.insert(document);
                }
                let (start, strand) = match is_mirrored {
                    true => (text.symbols().len().saturating_sub(positions.end), Strand::Reverse),
                    false => (positions.start, needle.strand),
                };
                let (length, distance) = (positions.len() as u32, distance as u32);
                best.push(Row { start: WidePosition::new(start), length, distance, strand });
            });
            documents.lock().unwrap_or_else(PoisonError::into_inner).extend(seen);
        })?;
        let found = best.finish();
        self.options.control.check()?;
        let hit = |row: &Row| {
            let place = text.span(row.start.get(), row.length as usize);
            Hit::of(corpus, Occurrence { strand: row.strand, ..place.into() })
        };
        crate::memory::claim(
            "listing the occurrences",
            (found.rows.len() * size_of::<Row>()) as u64,
        )?;
        let documents = documents.into_inner().unwrap_or_else(PoisonError::into_inner).len();
        let with_distance = found.rows.iter().take_while(|_| self.options.edits.is_some());
        Ok(Matches {
            corpus: corpus.clone(),
            hits: found.rows.par_iter().with_min_len(1 << 12).map(hit).collect(),
            distances: with_distance.map(|row| row.distance).collect(),
            total: found.total,
            documents: documents.max(found.total.min(1)),
        })
    }

    fn is_whole_word(&self, position: usize, length: usize) -> bool {
        let span = self.text.span(position, length);
        words::is_whole(self.text.corpus().document_text(span.document), span.start..span.end)
    }

    /// Whether the original text at a position is `units`, but for the allowed mismatches.
    fn is_spelled(&self, position: usize, units: &[Vec<u8>]) -> bool {
        let differs = |&(position, unit): &(usize, &Vec<u8>)| {
            self.text.symbols().at(position).is_none() || *self.text.spelling(position) != **unit
        };
        (position..).zip(units).filter(differs).nth(self.options.mismatches).is_none()
    }
}
