//! How much of each test document occurs in a corpus, which may be far larger than memory.
//!
//! 1. The test documents become symbols, and their runs of symbols fill a [`sieve`].
//! 2. The corpus streams past it, in parallel [`scan`]s. Few stretches get through.
//! 3. Those wait in a [`pool`], each once. When that is full, a suffix array of them and of the
//!    test documents gives the exact matches. So the sieve's mistakes cost only time.
//!
//! If the corpus has an index that counts the same units, that is [`search`]ed instead.

mod pool;
mod scan;
mod search;
mod sieve;
mod test_set;
#[cfg(test)]
mod tests;
mod units;

use std::ops::Range;

use self::scan::{Part, Scan};
use self::test_set::{Tally, TestSet};
use crate::corpus::{Offsets, Reading};
use crate::{Control, Corpus, Error, Index, ReadOptions, ReadReport, Result, Source, Unit};

/// What counts as overlap. The default is 13 words in a row, whatever their case.
#[derive(Clone, Debug, Default)]
pub struct OverlapOptions {
    pub(crate) unit: Option<Unit>,
    pub(crate) ignore_case: bool,
    pub(crate) both_strands: bool,
    pub(crate) min_length: Option<usize>,
    pub(crate) offsets: Offsets,
    pub(crate) control: Control,
}

setters!(@each OverlapOptions {
    /// The unit that lengths count. Once it is given, case counts unless it is ignored.
    unit: Unit,
    /// Folds case.
    ignore_case: bool,
    /// Matches DNA against its reverse complement too.
    both_strands: bool,
    /// The shortest run of units that counts. The default is 13 words, 3 lines, or 50 of any other
    /// unit. A shorter document counts if it occurs whole.
    min_length: usize,
    /// What the places in the corpus count.
    offsets: Offsets,
    /// Reports progress to `control`, and stops when it is cancelled.
    control: Control,
});

impl OverlapOptions {
    pub(crate) fn reading(&self, test: &Corpus) -> Result<Reading> {
        if self.unit == Some(Unit::Template) {
            return Err(Error::invalid(
                "templates are learnt from one whole log, so two cannot be compared by them; \
                 use --unit line or word",
            ));
        }
        let usual = Reading::resolve(test, self.unit, self.ignore_case, self.both_strands)?;
        let is_text = self.unit.is_none() && usual.unit == Unit::Char;
        if is_text { Reading::resolve(test, Some(Unit::Word), true, false) } else { Ok(usual) }
    }

    fn min_length_in(&self, unit: Unit) -> usize {
        let usual = match unit {
            Unit::Word => 13,
            Unit::Line | Unit::Template => 3,
            Unit::Char | Unit::Byte => 50,
        };
        self.min_length.unwrap_or(usual).max(1)
    }
}

/// What the corpus holds of one test document. Lengths count units.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Overlap {
    /// The test document's number, from 0.
    pub document: usize,
    /// Its length.
    pub length: usize,
    /// How much of it lies in runs of the minimum length that occur in the corpus.
    pub covered: usize,
    /// The length of the longest such run; 0 if there is none.
    pub longest: usize,
    /// The first place in the corpus of a run of that length.
    pub other: Option<OverlapPlace>,
}

impl Overlap {
    /// The covered share of the document, from 0 to 1.
    pub fn share(&self) -> f64 {
        self.covered as f64 / self.length.max(1) as f64
    }

    pub(crate) fn is_half_covered(&self) -> bool {
        self.covered > 0 && 2 * self.covered >= self.length
    }
}

/// A stretch of a document of the corpus, which need no longer be in memory.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct OverlapPlace {
    /// The document's number, from 0.
    pub document: usize,
    /// Its name.
    pub name: String,
    /// Where the stretch starts, counted as [`OverlapOptions::offsets`] says.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
    /// Whether offsets in the cleaned text fit the stored bytes around it.
    #[serde(skip)]
    pub(crate) is_as_stored: bool,
}

/// One [`Overlap`] for each test document, in order.
#[derive(Debug)]
pub struct Overlaps {
    test: Corpus,
    reading: Reading,
    min_length: usize,
    tally: Tally,
}

rows!(Overlaps of Overlap);

impl Overlaps {
    /// Compares `test` with a corpus that is read from `sources` a few megabytes at a time.
    pub fn read(
        test: &Corpus,
        sources: &[Source],
        reading: &ReadOptions,
        options: &OverlapOptions,
    ) -> Result<(Self, ReadReport)> {
        let test = TestSet::new(test, options)?;
        let mut scan = Scan::new(&test, options);
        let report = Corpus::read_in_batches(sources, reading, scan::batch_size(), &mut |batch| {
            scan.take(&Part {
                corpus: &batch.corpus,
                first_document: batch.first_document,
                is_continued: batch.start > 0,
                is_unfinished: batch.is_unfinished,
                offsets: &|document, clean, kind| batch.offsets(document, clean, kind),
            })
        })?;
        let tally = scan.finish()?;
        Ok((test.with(tally), report))
    }

    /// How many test documents there are.
    pub fn len(&self) -> usize {
        self.test.document_count()
    }

    /// The row of a test document, or `None` past the last.
    pub fn get(&self, document: usize) -> Option<Overlap> {
        (document < self.len()).then(|| self.tally.row(document))
    }

    /// The stretches of a test document that are covered, as bytes of its cleaned text.
    pub fn covered(&self, document: usize) -> Vec<Range<usize>> {
        let (mut stretches, mut is_open) = (Vec::<Range<usize>>::new(), false);
        let mut are_covered = self.tally.coverage(document);
        units::for_each(self.test.document_text(document), self.reading, |unit, _| {
            let is_covered = are_covered.next() == Some(true);
            match stretches.last_mut() {
                Some(last) if is_covered && is_open => last.end = unit.end,
                _ => stretches.extend(is_covered.then_some(unit)),
            }
            is_open = is_covered;
        });
        stretches
    }

    /// Whether each unit of a test document is covered.
    #[doc(hidden)]
    pub fn coverage(&self, document: usize) -> impl Iterator<Item = bool> {
        self.tally.coverage(document)
    }

    pub(crate) fn test(&self) -> &Corpus {
        &self.test
    }

    /// What a unit is called.
    pub(crate) fn noun(&self) -> &'static str {
        match self.reading.unit {
            _ if self.test.is_nucleotides() => "base",
            _ if self.test.is_sequences() => "residue",
            Unit::Char => "character",
            unit => unit.name(),
        }
    }

    pub(crate) fn min_length(&self) -> usize {
        self.min_length
    }
}

impl Corpus {
    /// How much of each document of `test` occurs in this corpus. It needs no index.
    ///
    /// ```
    /// use sufflex::{Corpus, OverlapOptions};
    ///
    /// let corpus = Corpus::from_texts(["Fog is a cloud that touches the ground."]);
    /// let test = Corpus::from_texts(["What is A CLOUD that touches the sea?"]);
    /// let overlaps = corpus.overlap(&test, &OverlapOptions::default().min_length(4))?;
    /// let row = overlaps.get(0).expect("one row for each test document");
    /// assert_eq!((row.length, row.covered, row.share()), (8, 6, 0.75));
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn overlap(&self, test: &Corpus, options: &OverlapOptions) -> Result<Overlaps> {
        Overlaps::by_scanning(&mut [Ok(self.clone())].into_iter(), test, options)
    }
}

impl Overlaps {
    /// Compares `test` with the corpus that `parts` make together.
    pub(crate) fn by_scanning(
        parts: &mut dyn Iterator<Item = Result<Corpus>>,
        test: &Corpus,
        options: &OverlapOptions,
    ) -> Result<Self> {
        let test = TestSet::new(test, options)?;
        let (mut scan, mut first_document) = (Scan::new(&test, options), 0);
        for corpus in parts {
            let corpus = &corpus?;
            corpus.check_integrity()?;
            corpus.check_offsets(options.offsets)?;
            scan.take(&Part {
                corpus,
                first_document,
                is_continued: false,
                is_unfinished: false,
                offsets: &|document, clean, kind| corpus.offsets(document, clean, kind),
            })?;
            first_document += corpus.document_count();
        }
        let tally = scan.finish()?;
        Ok(test.with(tally))
    }

    /// The same by looking it up in their indexes, which all [serve](Index::serves_overlap).
    pub(crate) fn by_searching(
        parts: &mut dyn Iterator<Item = Result<Index>>,
        test: &Corpus,
        options: &OverlapOptions,
    ) -> Result<Self> {
        let test = TestSet::new(test, options)?;
        let (mut tally, mut before) = (test.tally(), (0, 0));
        for index in parts {
            let index = &index?;
            index.corpus().check_offsets(options.offsets)?;
            search::tally(index, before, &test, options, &mut tally)?;
            before.0 += index.corpus().document_count();
            before.1 += index.text().forward_len();
        }
        Ok(test.with(tally))
    }
}

impl Index {
    /// The same answer as [`Corpus::overlap`]. If the index was built with the unit, case and
    /// strands of `options`, the time hardly depends on the size of the corpus.
    pub fn overlap(&self, test: &Corpus, options: &OverlapOptions) -> Result<Overlaps> {
        if !self.serves_overlap(options.reading(test)?) {
            return self.corpus().overlap(test, options);
        }
        Overlaps::by_searching(&mut [Ok(self.clone())].into_iter(), test, options)
    }

    pub(crate) fn serves_overlap(&self, reading: Reading) -> bool {
        self.text().reading() == reading && self.text().has_current_rules()
    }
}
