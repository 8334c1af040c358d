//! The enhanced suffix array.

mod build;
mod ranks;
mod saved;
mod search;
mod suffix_array;
mod tree;

use std::sync::Arc;
use std::time::Duration;

pub use build::IndexOptions;
pub(crate) use build::{BuildFacts, BuildOptions};
pub use search::SearchMethod;
pub(crate) use suffix_array::SuffixArray;
pub use tree::Interval;
pub(crate) use tree::{IntervalFold, OpenInterval};

use crate::Result;
use crate::corpus::{Corpus, Forecast, Reading, UnitText};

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
        let more = forecast.bytes + SuffixArray::estimate_memory(forecast.symbols, &options.build);
        let held = corpus.size_in_bytes() as u64;
        crate::memory::check("building the index", held, more, options.build.max_memory)?;
        let text = UnitText::new(corpus, reading, &options.build.control)?;
        let array =
            SuffixArray::build(text.symbols().clone(), text.separator_count(), &options.build)?;
        Ok(Self { text, array: Arc::new(array) })
    }

    /// The corpus that was indexed.
    pub fn corpus(&self) -> &Corpus {
        self.text.corpus()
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
