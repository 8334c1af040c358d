//! Symbols, their sorted suffixes and the LCP values between neighbours.

use std::sync::OnceLock;

use super::BuildFacts;
use super::search::SearchTables;
use super::tree::TreeTables;
use crate::corpus::Symbols;
use crate::lcp::LcpArray;
use crate::storage::Positions;

/// The tables that every question is answered from. It knows nothing of what symbols stand for.
///
/// A *rank* is a place in the sorted order. Separators have none. Suffixes that are equal up to
/// the ends of their documents stand in order of position. A wildcard sorts as its letter, but
/// ends the LCP.
#[derive(Debug)]
pub(crate) struct SuffixArray {
    pub(crate) symbols: Symbols,
    /// The position of the suffix at each rank.
    pub(crate) suffixes: Positions,
    pub(crate) lcp: LcpArray,
    pub(crate) facts: BuildFacts,
    pub(super) search_tables: SearchTables,
    pub(super) tree_tables: TreeTables,
}

impl SuffixArray {
    pub(crate) fn from_parts(
        symbols: Symbols,
        suffixes: Positions,
        lcp: LcpArray,
        facts: BuildFacts,
    ) -> Self {
        Self {
            symbols,
            suffixes,
            lcp,
            facts,
            search_tables: SearchTables::default(),
            tree_tables: TreeTables::default(),
        }
    }

    /// How many ranks there are.
    pub(crate) fn len(&self) -> usize {
        self.suffixes.len()
    }

    /// The position of the suffix at `rank`.
    #[inline]
    pub(crate) fn suffix(&self, rank: usize) -> usize {
        self.suffixes.get(rank)
    }

    /// The length of the common prefix of the suffixes at `rank - 1` and `rank`; 0 at either end.
    #[inline]
    pub(crate) fn lcp(&self, rank: usize) -> usize {
        self.lcp.get(rank)
    }
}

/// A table that is built on first use.
///
/// It is built outside the cell: a rayon worker that waits for parallel work takes up other work
/// meanwhile, and if that asked for the same table inside the cell it would never return.
pub(super) fn get_or_build<T>(cell: &OnceLock<T>, build: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let table = build();
        cell.get_or_init(|| table)
    })
}
