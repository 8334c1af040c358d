//! From a user's pattern to the ranks of its suffixes.

use std::ops::Range;

use super::{Index, SearchMethod};
use crate::Unit;

impl Index {
    /// The ranks of the suffixes that start with `pattern`, which is read as the documents were.
    /// They are `0..0` if there are none. It takes O(m log n) time at worst.
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions};
    /// let index = Index::build(&Corpus::from_texts(["banana"]), &IndexOptions::default())?;
    /// assert_eq!(index.ranks("an"), 1..3); // "ana" and "anana", after "a"
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn ranks(&self, pattern: impl AsRef<[u8]>) -> Range<usize> {
        self.ranks_by(pattern, SearchMethod::Auto)
    }

    /// [`ranks`](Self::ranks) by one method. Any table that it needs is built at its first use.
    pub fn ranks_by(&self, pattern: impl AsRef<[u8]>, method: SearchMethod) -> Range<usize> {
        let pattern = pattern.as_ref();
        if self.is_own_encoding(pattern) {
            return self.array.search(pattern, method);
        }
        self.encode(pattern).map_or(0..0, |symbols| self.array.search(&symbols, method))
    }

    /// How many pairs of symbols one of the three binary searches compares to find both ends of
    /// the ranks of `pattern`. It is `None` for the other methods.
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions, SearchMethod};
    /// let index = Index::build(&Corpus::from_texts(["ab".repeat(500)]), &IndexOptions::default())?;
    /// let cost = |method| index.search_comparisons("abababab", method);
    /// assert!(cost(SearchMethod::Super) < cost(SearchMethod::Plain));
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn search_comparisons(
        &self,
        pattern: impl AsRef<[u8]>,
        method: SearchMethod,
    ) -> Option<u64> {
        self.array.comparisons(&self.encode(pattern.as_ref()).unwrap_or_default(), method)
    }

    /// The symbols of a pattern, read as the documents were; `None` if it cannot occur.
    pub(crate) fn encode(&self, pattern: &[u8]) -> Option<Vec<u32>> {
        self.text.encode(&self.corpus().normalize_pattern(pattern))
    }

    /// Whether a pattern's bytes are its symbols, as they mostly are.
    #[inline]
    pub(crate) fn is_own_encoding(&self, pattern: &[u8]) -> bool {
        let reading = self.text.reading();
        self.text.symbols_are_bytes()
            && !reading.ignore_case
            && (reading.unit == Unit::Byte || pattern.is_ascii())
            && self.corpus().is_plainly_normal(pattern)
    }
}
