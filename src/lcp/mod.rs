//! LCP construction and its compact storage.

mod array;
mod batch;
mod forecast;
mod kasai;
mod kernel;
mod matcher;
mod sampled;
#[cfg(test)]
mod tests;
mod two_bit;

pub(crate) use array::LcpArray;
pub(crate) use forecast::most_long_values;

use crate::Result;
use crate::corpus::Barriers;
use crate::crew::{Crew, ledger};
use crate::storage::{Position, Symbol};
use kernel::{Kernel, Portable};
use matcher::Plain;
use sampled::Samples;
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

/// There are this many long values, which is more than there was room for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooManyLong(pub(crate) usize);

type Built = Result<LcpArray, TooManyLong>;

/// The bytes that [`build`] takes with `long` long values, for positions of `width` bytes.
pub(crate) fn memory(length: usize, long: usize, width: usize, algorithm: LcpAlgorithm) -> usize {
    match algorithm {
        // A byte for each value, and a quarter of one for a text that is packed as DNA.
        LcpAlgorithm::Auto => {
            let positions = long + length / sampled::SPACING + length / LcpArray::BLOCK;
            length + length / 4 + positions * width
        }
        LcpAlgorithm::Kasai => 2 * length * width,
    }
}

/// The LCP values of `suffixes`, which are all those of `symbols` but the separators'. The crew's
/// room is what long values may take.
pub(crate) fn build<S: Symbol, P: Position>(
    symbols: &[S],
    barriers: Barriers,
    suffixes: &[P],
    algorithm: LcpAlgorithm,
    crew: Crew,
) -> Result<Built> {
    ledger::begin("sampling");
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
) -> Result<Built> {
    if algorithm == LcpAlgorithm::Kasai {
        return kasai::build(plain, suffixes, crew).map(Ok);
    }
    let samples = Samples::new(plain, suffixes, crew)?;
    // With many long values, a packed text would raise a peak that is high already, and save little.
    if const { size_of::<S>() == 1 } && samples.most_long < suffixes.len() / 5 {
        let Plain { symbols, barriers, kernel } = plain;
        let plain = Plain { symbols: bytemuck::cast_slice(symbols), barriers, kernel };
        if let Some(packed) = two_bit::pack(plain.symbols, crew) {
            return samples.complete(TwoBit::new(&packed, plain), suffixes, crew);
        }
    }
    samples.complete(plain, suffixes, crew)
}
