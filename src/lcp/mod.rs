//! LCP construction and its compact storage.

mod array;
mod kasai;
mod kernel;
mod matcher;
mod sampled;
#[cfg(test)]
mod tests;
mod two_bit;

pub(crate) use array::LcpArray;

use crate::Result;
use crate::corpus::Barriers;
use crate::crew::Crew;
use crate::storage::{Position, Symbol};
use kernel::{Kernel, Portable};
use matcher::Plain;
use two_bit::TwoBit;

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
    if let Some(kernel) = kernel::Avx2::detect() {
        return build_with(Plain { symbols, barriers, kernel }, suffixes, algorithm, crew);
    }
    build_with(Plain { symbols, barriers, kernel: Portable }, suffixes, algorithm, crew)
}

fn build_with<S: Symbol, P: Position, K: Kernel>(
    plain: Plain<S, K>,
    suffixes: &[P],
    algorithm: LcpAlgorithm,
    crew: Crew,
) -> Result<LcpArray> {
    if algorithm == LcpAlgorithm::Kasai {
        return kasai::build(plain, suffixes, crew);
    }
    if const { size_of::<S>() == 1 } {
        let Plain { symbols, barriers, kernel } = plain;
        let plain = Plain { symbols: bytemuck::cast_slice(symbols), barriers, kernel };
        if let Some(packed) = two_bit::pack(plain.symbols, crew) {
            return sampled::build(TwoBit::new(&packed, plain), suffixes, crew);
        }
    }
    sampled::build(plain, suffixes, crew)
}
