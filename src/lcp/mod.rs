//! LCP construction and its compact storage.

mod array;

pub(crate) use array::LcpArray;

/// A way to compute the LCP array. All give the same values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LcpAlgorithm {
    /// Compares neighbours directly, on all threads, and jumps over long matches.
    #[default]
    Auto,
    /// Kasai et al. (2001): O(n), with an inverse suffix array.
    Kasai,
}
