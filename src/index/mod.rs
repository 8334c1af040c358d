//! The enhanced suffix array.

mod arrays;
mod build;
mod needs;
mod ranks;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod saved;
mod search;
mod suffix_array;
mod tree;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

pub use arrays::{Letter, SortOptions, lcp_array, suffix_array};
pub use build::IndexOptions;
pub(crate) use build::{BuildFacts, BuildOptions};
pub use search::SearchMethod;
pub(crate) use suffix_array::SuffixArray;
pub use tree::Interval;
pub(crate) use tree::{IntervalFold, OpenInterval};

use self::needs::Needs;
use crate::Result;
use crate::corpus::{Corpus, Forecast, Reading, Unit, UnitText};
use crate::memory::Budget;
use crate::storage::section_file::SectionFile;

/// A corpus with its suffix array and LCP array. Cloning it copies no table.
#[derive(Clone, Debug)]
pub struct Index {
    text: UnitText,
    array: Arc<SuffixArray>,
}

impl Index {
    /// Sorts the suffixes of `corpus` and computes their LCP values.
    pub fn build(corpus: &Corpus, options: &IndexOptions) -> Result<Self> {
        let reading =
            Reading::resolve(corpus, options.unit, options.ignore_case, options.both_strands)?
                .within(corpus, options.within)?;
        let forecast = Forecast::new(corpus, reading);
        let held = corpus.size_in_bytes() as u64;
        check_forecast(&forecast, reading.unit.is_token(), held, &options.build)?;
        let text = UnitText::new(corpus, reading, &options.build.control)?;
        let (symbols, separators) = (text.symbols().clone(), text.separator_count());
        let array =
            SuffixArray::build_holding(held + forecast.bytes, symbols, separators, &options.build)?;
        Ok(Self { text, array: Arc::new(array) })
    }

    /// Reads a saved index into memory of its own, and checks its checksums.
    ///
    /// [`open`](Self::open) is quicker, but maps the file, so a program that changes it meanwhile
    /// can crash this one. After this call nothing depends on the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let index = Self::of_file(SectionFile::load(path.as_ref())?)?;
        index.check().map(|()| index)
    }

    /// The corpus that was indexed.
    pub fn corpus(&self) -> &Corpus {
        self.text.corpus()
    }

    /// The unit that its lengths count.
    pub fn unit(&self) -> Unit {
        self.text.reading().unit
    }

    /// Whether it was built with case folded.
    pub fn ignores_case(&self) -> bool {
        self.text.reading().ignore_case
    }

    /// Whether it holds the reverse strand too.
    pub fn has_both_strands(&self) -> bool {
        self.text.reading().both_strands
    }

    /// Checks the checksums of a saved index. Only the first call takes any time.
    ///
    /// Questions that read whole tables do so themselves. Those that read a little do not:
    /// searches, [`suffixes`](Self::suffixes) and [`tree`](Self::tree). On a damaged file they
    /// never panic, but may answer wrongly unless this is called first.
    pub fn check(&self) -> Result<()> {
        self.check_integrity()
    }

    /// How long sorting the suffixes took; zero for an index that was opened.
    pub fn sort_time(&self) -> Duration {
        self.array.facts.sort_time
    }

    /// How long computing the LCP values took; zero for an index that was opened.
    pub fn lcp_time(&self) -> Duration {
        self.array.facts.lcp_time
    }

    pub(crate) fn text(&self) -> &UnitText {
        &self.text
    }

    pub(crate) fn array(&self) -> &SuffixArray {
        &self.array
    }
}

/// Refuses a build before its symbols are made, if they are sure not to fit. Letters are quick to
/// make, and then allow a closer figure, so for them the index is not counted yet.
fn check_forecast(
    forecast: &Forecast,
    of_tokens: bool,
    held: u64,
    options: &BuildOptions,
) -> Result<()> {
    let (length, few) = (forecast.symbols, 256);
    let index = if of_tokens { Needs { length, limit: few, options }.peak(0) } else { 0 };
    let budget = Budget::new(options.max_memory, held, forecast.bytes + index);
    if forecast.bytes + index <= budget.room() {
        return Ok(());
    }
    // The forecast allows for too little if every token differs, or letters need wider symbols.
    let (limit, unforeseen) =
        if of_tokens { (length + 1, forecast.bytes) } else { (few, 2 * length as u64) };
    Err(Needs { length, limit, options }.refusal(budget, forecast.bytes + unforeseen, length))
}
