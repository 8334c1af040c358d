//! Figures about a corpus and its index.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::best::pieces;
use crate::lcp::LcpArray;
use crate::{Algorithm, Index, Result};

/// Figures about a corpus and its index.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// How many documents there are.
    pub documents: usize,
    /// How many units they hold, on one strand.
    pub length: usize,
    /// How many bytes they hold.
    pub bytes: usize,
    /// How many suffixes are indexed: twice the length with both strands.
    pub suffixes: usize,
    /// How many different units occur.
    pub alphabet_size: usize,
    /// 2 to the power of the units' entropy: the size of an even alphabet that is as varied.
    pub effective_alphabet_size: f64,
    /// The sorter that built the index.
    pub algorithm: Algorithm,
    /// Why it was that one, in words for a person.
    pub algorithm_reason: String,
    /// The length of the longest repeat.
    pub max_lcp: usize,
    /// The mean LCP value over all suffixes, the first of which has 0.
    pub mean_lcp: f64,
    /// How many different non-empty strings of units occur. None holds a wildcard.
    pub distinct_substrings: u128,
    /// The size of the suffix array and the LCP array together.
    pub index_bytes: usize,
}

impl Index {
    /// Figures about the corpus and the index, in O(n) time.
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions};
    /// let index = Index::build(&Corpus::from_texts(["banana"]), &IndexOptions::default())?;
    /// let statistics = index.statistics()?;
    /// assert_eq!((statistics.max_lcp, statistics.distinct_substrings), (3, 15));
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn statistics(&self) -> Result<Statistics> {
        self.check_integrity()?;
        let (array, corpus) = (self.array(), self.corpus());
        let sum_piece = |ranks| array.lcp.values(ranks).map(|value| value as u128).sum::<u128>();
        let lcp_sum: u128 = pieces(0..array.len()).par_bridge().map(sum_piece).sum();
        let sizes = self.stretches().map(|stretch| stretch.len() as u128);
        let substrings: u128 = sizes.map(|size| size * (size + 1) / 2).sum();
        let documents = corpus.document_count();
        Ok(Statistics {
            documents,
            length: self.text().unit_count(),
            bytes: corpus.joined().len().saturating_sub(documents.saturating_sub(1)),
            suffixes: array.len(),
            alphabet_size: array.facts.alphabet_size,
            effective_alphabet_size: array.facts.effective_alphabet_size,
            algorithm: array.facts.algorithm,
            algorithm_reason: array.facts.algorithm_reason.clone(),
            max_lcp: self.max_lcp(),
            mean_lcp: lcp_sum as f64 / array.len().max(1) as f64,
            distinct_substrings: substrings.saturating_sub(lcp_sum),
            index_bytes: array.suffixes.as_bytes().len() + array.lcp.size_in_bytes(),
        })
    }

    /// How many suffixes have each LCP value. The last entry is for 255 or more.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn lcp_histogram(&self) -> Result<Vec<usize>> {
        self.check_integrity()?;
        let mut histogram = vec![0; usize::from(LcpArray::LONG) + 1];
        self.array().lcp.short.iter().for_each(|&short| histogram[usize::from(short)] += 1);
        Ok(histogram)
    }

    pub(super) fn max_lcp(&self) -> usize {
        let lcp = &self.array().lcp;
        let long = (0..lcp.long.len()).map(|number| lcp.long.get(number)).max();
        long.unwrap_or_else(|| lcp.short.iter().copied().max().map_or(0, usize::from))
    }
}
