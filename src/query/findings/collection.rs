//! What the documents of a corpus share: whole copies, boilerplate, and passages.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::Finding;
use super::near::near_copies;
use crate::query::passages::{Passage, Passages};
use crate::query::repeats::Listed;
use crate::{
    Control, Index, Interval, Occurrence, RepeatOptions, RepeatOrder, Result, SearchMethod, Strand,
};

/// The fewest words of boilerplate, and of a shared passage.
pub(crate) const BOILERPLATE_WORDS: usize = 8;
pub(crate) const PASSAGE_WORDS: usize = 13;
/// So many words in a row tell a document from others, within so many of its start.
const OWN_WORDS: usize = 4;
const LONGEST_OPENING: usize = 200;
/// So many places of a repeat tell how widely it is spread.
const SAMPLE: usize = 64;

/// A corpus's findings. Each section leaves out what those before it have shown.
pub(crate) struct Collection<'a> {
    index: &'a Index,
    /// For each document, the first one that has its text.
    originals: Vec<usize>,
    listed: Listed<'a>,
    control: &'a Control,
}

impl<'a> Collection<'a> {
    pub(crate) fn new(index: &'a Index, control: &'a Control) -> Result<Self> {
        let (corpus, mut seen) = (index.corpus(), HashMap::new());
        crate::memory::claim("comparing documents", 80 * corpus.document_count() as u64)?;
        let original =
            |document| *seen.entry(corpus.document_text(document).trim_ascii()).or_insert(document);
        let originals = (0..corpus.document_count()).map(original).collect();
        Ok(Self { index, originals, listed: Listed::new(index, BOILERPLATE_WORDS), control })
    }

    fn whole(&self, document: usize) -> Occurrence {
        let end = self.index.corpus().document_text(document).len();
        Occurrence { document, start: 0, end, strand: Strand::Forward }
    }

    /// The documents that occur more than once, by how much text their later copies are.
    pub(crate) fn copies(&self, limit: usize) -> Vec<Finding> {
        let length = |document| self.index.text().document_positions(document).len();
        let mut copies: Vec<(usize, usize)> = self
            .originals
            .iter()
            .copied()
            .zip(0..)
            .filter(|&(original, document)| original != document && length(document) > 0)
            .collect();
        copies.sort_unstable();
        let mut groups: Vec<_> = copies.chunk_by(|one, other| one.0 == other.0).collect();
        groups.sort_by_key(|group| Reverse(group.len() * length(group[0].0)));
        let finding = |group: &[(usize, usize)]| {
            let documents = [group[0].0].into_iter().chain(group.iter().map(|&(_, copy)| copy));
            Finding::at(
                &documents.map(|document| self.whole(document)).collect::<Vec<_>>(),
                length(group[0].0),
            )
        };
        groups
            .into_iter()
            .take(limit)
            .filter_map(finding)
            .map(|finding| self.told_apart(finding))
            .collect()
    }

    /// The text that three or more different documents have, by how much of the corpus it fills.
    pub(crate) fn boilerplate(&mut self, limit: usize) -> Result<Vec<Finding>> {
        let options =
            RepeatOptions::default().min_length(BOILERPLATE_WORDS).order(RepeatOrder::Coverage);
        self.shared(options.min_documents(3).limit(limit))
    }

    /// The longest passages that different documents share, exactly or as one of the `near` copies.
    pub(crate) fn passages(
        &mut self,
        near: Option<&Passages>,
        limit: usize,
    ) -> Result<Vec<Finding>> {
        let originals = &self.originals;
        let is_wanted = |passage: &Passage| {
            let [one, other] = [passage.first.document, passage.second.document];
            originals[one] != originals[other] && originals[other] == other
        };
        let near =
            near.map(|near| near_copies(self.index, near, &mut self.listed, limit, is_wanted));
        let options = RepeatOptions::default().min_length(PASSAGE_WORDS).min_documents(2);
        let mut findings = [near.unwrap_or_default(), self.shared(options.limit(limit))?].concat();
        findings.sort_by_key(|finding| Reverse(finding.length));
        findings.truncate(limit);
        Ok(findings.into_iter().map(|finding| self.told_apart(finding)).collect())
    }

    /// Documents often open alike. This finds the first words that are mostly the finding's own.
    fn told_apart(&self, finding: Finding) -> Finding {
        let (text, array, place) = (self.index.text(), self.index.array(), finding.first);
        let start = text.position_at(place.document, place.start);
        let is_own = |&at: &usize| {
            let words: Vec<u32> =
                (at..at + OWN_WORDS).filter_map(|position| array.symbols.at(position)).collect();
            array.search(&words, SearchMethod::Simple).len() <= 2 * finding.count
        };
        let own = (start..start + (finding.length / 2).min(LONGEST_OPENING)).find(is_own);
        let common_opening =
            own.filter(|&at| at > start).map_or(0, |at| text.span(at, 1).start - place.start);
        Finding { common_opening, ..finding }
    }

    fn shared(&mut self, options: RepeatOptions) -> Result<Vec<Finding>> {
        let (index, originals) = (self.index, &self.originals);
        let is_wanted = |interval: Interval| {
            let original = |start| originals[index.text().document_at(start)];
            let mut holders: Vec<usize> =
                index.sample_of_starts(interval, SAMPLE).map(original).collect();
            holders.sort_unstable();
            holders.dedup();
            holders.len() >= options.min_documents && !index.is_run(interval)
        };
        let options = options.clone().control(self.control.clone());
        let found = index.repeats_besides(&mut self.listed, &options, &is_wanted)?;
        Ok(found.iter().map(|repeat| Finding::of(index, repeat)).collect())
    }
}
