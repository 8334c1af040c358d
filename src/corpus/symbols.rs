//! The sequence that an index is built on, whatever its symbols stand for.

use crate::storage::{Array, prefetch};

/// Symbols in the narrowest type that holds them.
#[derive(Clone, Debug)]
pub(crate) enum SymbolArray {
    Bytes(Array<u8>),
    Shorts(Array<u16>),
    Words(Array<u32>),
}

/// Evaluates `$body` with `$slice` bound to the symbols as `&[u8]`, `&[u16]` or `&[u32]`.
macro_rules! with_symbols {
    ($symbols:expr, $slice:ident => $body:expr) => {
        match &$symbols.array {
            $crate::corpus::SymbolArray::Bytes(array) => {
                let $slice: &[u8] = array;
                $body
            }
            $crate::corpus::SymbolArray::Shorts(array) => {
                let $slice: &[u16] = array;
                $body
            }
            $crate::corpus::SymbolArray::Words(array) => {
                let $slice: &[u32] = array;
                $body
            }
        }
    };
}
pub(crate) use with_symbols;

/// Which symbols match nothing, not even themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Barriers {
    /// None: there is one document, and it may hold every value.
    None,
    /// Symbol 0, which stands between documents.
    Zero,
    /// Every byte but `A`, `C`, `G` and `T`: wildcards, and the 0 between documents.
    NonNucleotides,
}

impl Barriers {
    #[inline]
    pub(crate) fn contains(self, symbol: u32) -> bool {
        match self {
            Self::None => false,
            Self::Zero => symbol == 0,
            Self::NonNucleotides => !matches!(symbol, 0x41 | 0x43 | 0x47 | 0x54),
        }
    }
}

/// Documents as one sequence of small integers, with a 0 between neighbours and none at the end.
#[derive(Clone, Debug)]
pub(crate) struct Symbols {
    pub(crate) array: SymbolArray,
    /// Every symbol is less than this.
    pub(crate) limit: usize,
    pub(crate) barriers: Barriers,
}

impl Symbols {
    /// Stores `symbols`, all less than `limit`, in the narrowest type that holds them.
    pub(crate) fn narrowed(symbols: Vec<u32>, limit: usize, barriers: Barriers) -> Self {
        fn convert<T: Send + Sync + 'static>(symbols: &[u32], narrow: fn(u32) -> T) -> Array<T> {
            let mut narrowed = crate::storage::with_capacity(symbols.len());
            narrowed.extend(symbols.iter().map(|&symbol| narrow(symbol)));
            narrowed.into()
        }
        let array = match limit {
            ..=0x100 => SymbolArray::Bytes(convert(&symbols, |symbol| symbol as u8)),
            0x101..=0x1_0000 => SymbolArray::Shorts(convert(&symbols, |symbol| symbol as u16)),
            _ => SymbolArray::Words(symbols.into()),
        };
        Self { array, limit, barriers }
    }

    pub(crate) fn len(&self) -> usize {
        with_symbols!(self, symbols => symbols.len())
    }

    /// The symbol at `position`, barrier or not; `None` past the end.
    #[inline]
    #[allow(clippy::useless_conversion, reason = "one of the three widths is u32 already")]
    pub(crate) fn raw(&self, position: usize) -> Option<u32> {
        with_symbols!(self, symbols => symbols.get(position).map(|&symbol| u32::from(symbol)))
    }

    /// The symbol at `position`, if it can match: `None` for a barrier and past the end.
    #[inline]
    pub(crate) fn at(&self, position: usize) -> Option<u32> {
        self.raw(position).filter(|&symbol| !self.barriers.contains(symbol))
    }

    /// The symbol before `position`, if there is one that can match.
    #[inline]
    pub(crate) fn before(&self, position: usize) -> Option<u32> {
        self.at(position.wrapping_sub(1))
    }

    #[inline]
    pub(crate) fn prefetch(&self, position: usize) {
        with_symbols!(self, symbols => prefetch(symbols, position));
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        with_symbols!(self, symbols => bytemuck::cast_slice(symbols))
    }
}
