//! LCP construction and its compact storage.

mod array;
mod compare;
mod kasai;
mod sampled;
#[cfg(test)]
mod tests;

pub(crate) use array::LcpArray;

use crate::Result;
use crate::corpus::Barriers;
use crate::crew::Crew;
use crate::storage::{Position, Symbol};
use compare::{Matcher, Portable};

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

/// The LCP values of `suffixes`, which are all those of `symbols` but the separators'.
pub(crate) fn build<S: Symbol, P: Position>(
    symbols: &[S],
    barriers: Barriers,
    suffixes: &[P],
    algorithm: LcpAlgorithm,
    crew: Crew,
) -> Result<LcpArray> {
    #[cfg(target_arch = "x86_64")]
    if let Some(kernel) = compare::Avx2::detect().filter(|_| algorithm == LcpAlgorithm::Auto) {
        return sampled::build(Matcher { symbols, barriers, kernel }, suffixes, crew);
    }
    build_portably(symbols, barriers, suffixes, algorithm, crew)
}

fn build_portably<S: Symbol, P: Position>(
    symbols: &[S],
    barriers: Barriers,
    suffixes: &[P],
    algorithm: LcpAlgorithm,
    crew: Crew,
) -> Result<LcpArray> {
    let matcher = Matcher { symbols, barriers, kernel: Portable };
    match algorithm {
        LcpAlgorithm::Auto => sampled::build(matcher, suffixes, crew),
        LcpAlgorithm::Kasai => kasai::build(matcher, suffixes, crew),
    }
}
