//! Counting and finding patterns, through an index or by reading the text.

mod anchors;
mod batch;
mod checks;
mod codes;
mod descent;
mod edits;
mod engine;
mod expression;
mod kinds;
mod literal;
mod mismatches;
mod needle;
mod reach;
mod scan;
mod whole_words;
mod windows;

use rayon::prelude::*;

use batch::Tally;
pub(super) use expression::Expression;
use literal::LiteralSearch;
use serde::{Deserialize, Serialize};

use super::Matches;
use crate::corpus::{Reading, UnitText};
use crate::{Control, Corpus, DocumentKind, Index, IndexOptions, Result, SearchMethod, Unit};

const PHASE: &str = "searching";

/// What counts as an occurrence of a pattern.
///
/// These options alone decide about case and strands, whichever way an index was built.
#[derive(Clone, Debug, Default)]
pub struct SearchOptions {
    pub(crate) regex: bool,
    pub(crate) ignore_case: bool,
    pub(crate) word: bool,
    pub(crate) both_strands: bool,
    pub(crate) mismatches: usize,
    pub(crate) edits: Option<usize>,
    pub(crate) iupac: bool,
    pub(crate) method: SearchMethod,
    pub(crate) limit: Option<usize>,
    pub(crate) control: Control,
}

setters!(SearchOptions {
    /// Reads the pattern as the `regex` crate does, and gives that crate's leftmost-first matches
    /// in each document. Unlike those of a literal, they never overlap.
    regex: bool,
    /// Ignores case, by Unicode's simple case folding.
    ignore_case: bool,
    /// Keeps the occurrences that have no letter, digit or underscore on either side. Colour codes
    /// and invisible marks are looked past, and in a script without spaces a word may end anywhere.
    word: bool,
    /// Searches the reverse strand of DNA too. A palindrome occurs on each strand of its place.
    both_strands: bool,
    /// Lets this many units of a literal differ (Hamming distance). A wildcard always differs.
    mismatches: usize,
    /// Lets a literal differ by this many substitutions, insertions and deletions, which must be
    /// fewer than its units. There is one occurrence for each local minimum of the distance along
    /// the places where one could end, and [`Matches::distance`] gives its distance.
    edits: usize,
    /// Lets each of IUPAC's codes in a literal match its bases, such as `R` for `A` or `G`. In the
    /// text, a code still matches nothing.
    iupac: bool,
    /// The way to look up a literal. All give the same answer.
    method: SearchMethod,
});

impl SearchOptions {
    fn is_exact(&self) -> bool {
        self.mismatches == 0 && self.edits.is_none() && !self.iupac
    }

    /// The reading of `corpus` in `unit` that these options amount to.
    fn reading(&self, corpus: &Corpus, unit: Option<Unit>) -> Result<Reading> {
        self.check_corpus(corpus)?;
        Reading::resolve(corpus, unit, self.ignore_case, self.both_strands)
    }
}

/// How often a pattern occurs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Count {
    /// How many occurrences there are.
    pub count: usize,
    /// How many documents hold one.
    pub documents: usize,
}

impl From<Matches> for Count {
    fn from(matches: Matches) -> Self {
        Self { count: matches.total(), documents: matches.documents() }
    }
}

impl Index {
    /// How often a pattern occurs. A plain literal takes O(m log n) time in one document; in
    /// several, its occurrences are visited to count the documents.
    ///
    /// The pattern is read as the documents were, in the unit of the index: in an index of words
    /// it is a phrase, whatever lies between its words. A regex always sees the plain text.
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions, SearchOptions};
    /// let corpus = Corpus::from_texts(["banana", "Ananas"]);
    /// let index = Index::build(&corpus, &IndexOptions::default())?;
    /// assert_eq!(index.count("ana", &SearchOptions::default())?.count, 3);
    /// assert_eq!(index.count("ana", &SearchOptions::default().ignore_case(true))?.count, 4);
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn count(&self, pattern: impl AsRef<[u8]>, options: &SearchOptions) -> Result<Count> {
        Ok(self.count_each(&[pattern.as_ref()], options)?[0])
    }

    /// The count of each pattern, in order. Plain literals are looked up many at a time, which is
    /// several times faster than one by one.
    pub fn count_each<P: AsRef<[u8]> + Sync>(
        &self,
        patterns: &[P],
        options: &SearchOptions,
    ) -> Result<Vec<Count>> {
        self.counts(patterns, options, Tally::Documents)
    }

    /// How often each pattern occurs. With no documents to count, the time for a plain literal does
    /// not depend on that.
    pub fn frequencies<P: AsRef<[u8]> + Sync>(
        &self,
        patterns: &[P],
        options: &SearchOptions,
    ) -> Result<Vec<usize>> {
        let counts = self.counts(patterns, options, Tally::Occurrences)?;
        Ok(counts.into_iter().map(|found| found.count).collect())
    }

    /// How often a pattern occurs, if one binary search on this thread can tell: for a plain literal,
    /// with the case and the strands that the index was built with. It builds no table.
    pub fn try_frequency(
        &self,
        pattern: impl AsRef<[u8]>,
        options: &SearchOptions,
    ) -> Option<usize> {
        let (pattern, reading) = (pattern.as_ref(), self.text().reading());
        let is_plain = options.is_exact()
            && !(options.regex || options.word || pattern.is_empty())
            && (options.ignore_case, options.both_strands)
                == (reading.ignore_case, reading.both_strands)
            && self.corpus().kinds().nth(1).is_none();
        is_plain.then(|| self.ranks_by(pattern, SearchMethod::Simple).len())
    }

    fn counts<P: AsRef<[u8]> + Sync>(
        &self,
        patterns: &[P],
        options: &SearchOptions,
        tally: Tally,
    ) -> Result<Vec<Count>> {
        if options.regex {
            return count_expressions(self.corpus(), Some(self), patterns, options);
        }
        let search = LiteralSearch::new(self.text(), Some(self), options)?;
        options.control.report(PHASE, None)?;
        // A plain batch under `Auto` needs no table.
        let one_at_a_time = if search.is_plain() { 0 } else { patterns.len() };
        self.array().prepare_search(options.method, one_at_a_time);
        if search.is_plain() && self.corpus().kinds().nth(1).is_none() {
            return batch::count_each(self, patterns, search.adds_reverse_strand(), tally, options);
        }
        let counts: Vec<_> =
            patterns.par_iter().map(|pattern| search.count(pattern.as_ref())).collect();
        // Of several invalid patterns the first is named, whichever thread met it.
        counts.into_iter().collect()
    }

    /// Every occurrence of a pattern, which is read as by [`count`](Self::count).
    ///
    /// A regex is tried only around the rarest text that all its matches must hold. If that is
    /// not rare, all threads scan the corpus.
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions, SearchOptions};
    /// let corpus = Corpus::from_texts(["read error 5, write error 28"]);
    /// let index = Index::build(&corpus, &IndexOptions::default())?;
    /// let matches = index.find(r"\w+ error", &SearchOptions::default().regex(true))?;
    /// let texts: Vec<_> = matches.iter().map(|place| corpus.excerpt(place)).collect();
    /// assert_eq!(texts, [&b"read error"[..], b"write error"]);
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn find(&self, pattern: impl AsRef<[u8]>, options: &SearchOptions) -> Result<Matches> {
        if options.regex {
            return engine::find(self.corpus(), Some(self), pattern.as_ref(), options);
        }
        LiteralSearch::new(self.text(), Some(self), options)?.find(pattern.as_ref(), options.limit)
    }
}

impl Corpus {
    /// As [`Index::count`] in the default unit, by reading the text. For a few patterns that is
    /// quicker than building an index.
    pub fn count(&self, pattern: impl AsRef<[u8]>, options: &SearchOptions) -> Result<Count> {
        Ok(self.count_each(&[pattern.as_ref()], options)?[0])
    }

    /// The count of each pattern, in order. It reads the text once for each.
    pub fn count_each<P: AsRef<[u8]> + Sync>(
        &self,
        patterns: &[P],
        options: &SearchOptions,
    ) -> Result<Vec<Count>> {
        if options.regex {
            return count_expressions(self, None, patterns, options);
        }
        self.with_search(patterns, options, |search| {
            patterns.iter().map(|pattern| search.count(pattern.as_ref())).collect()
        })
    }

    /// As [`Index::find`] in the default unit, by reading the text.
    pub fn find(&self, pattern: impl AsRef<[u8]>, options: &SearchOptions) -> Result<Matches> {
        let pattern = pattern.as_ref();
        if options.regex {
            return engine::find(self, None, pattern, options);
        }
        self.with_search(&[pattern], options, |search| search.find(pattern, options.limit))
    }

    /// Fails as a search for this regex would, without searching.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn check_regex(&self, pattern: &[u8], ignore_case: bool) -> Result<()> {
        Expression::new(self, pattern, ignore_case).map(drop)
    }

    fn with_search<T>(
        &self,
        patterns: &[impl AsRef<[u8]>],
        options: &SearchOptions,
        work: impl FnOnce(&LiteralSearch<'_>) -> Result<T>,
    ) -> Result<T> {
        /// Comparing a longer pattern at every place of a repetitive text can take very long.
        const LONGEST_INEXACT: usize = 1024;
        let mut patterns = patterns.iter().map(AsRef::as_ref);
        let mut reading = Reading { both_strands: false, ..options.reading(self, None)? };
        if options.mismatches > 0 {
            if patterns.any(|pattern| pattern.len() > LONGEST_INEXACT) {
                let build = IndexOptions::default().control(options.control.clone());
                let index = Index::build(self, &build.ignore_case(reading.ignore_case))?;
                return work(&LiteralSearch::new(index.text(), Some(&index), options)?);
            }
        } else if !reading.ignore_case
            && options.edits.is_none()
            && (self.kinds().any(|kind| kind == DocumentKind::Raw)
                || patterns.all(|pattern| str::from_utf8(pattern).is_ok()))
        {
            // Whole characters match just where their bytes do, and bytes need no numbering.
            reading.unit = Unit::Byte;
        }
        work(&LiteralSearch::new(&UnitText::new(self, reading, &options.control)?, None, options)?)
    }
}

fn count_expressions<P: AsRef<[u8]> + Sync>(
    corpus: &Corpus,
    index: Option<&Index>,
    patterns: &[P],
    options: &SearchOptions,
) -> Result<Vec<Count>> {
    let options = &options.clone().limit(0);
    let count = |pattern: &P| engine::find(corpus, index, pattern.as_ref(), options);
    let counts: Vec<_> =
        patterns.par_iter().map(|pattern| count(pattern).map(Count::from)).collect();
    // Of several invalid patterns the first is named, whichever thread met it.
    counts.into_iter().collect()
}

/// Whether some wildcards have the separators' symbol, as when DNA is mixed with other text.
fn has_hidden_wildcards(text: &UnitText) -> bool {
    !text.reading().both_strands && text.separator_count() >= text.corpus().document_count().max(1)
}
