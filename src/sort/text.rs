//! A text as the sorters see it, and the types of its suffixes.

use std::ops::Range;

use crate::crew::Crew;
use crate::storage::Bits;
use crate::storage::{Position, Symbol, pack_bits};

/// Symbols to be sorted. The end of the text is smaller than any symbol.
#[derive(Clone, Copy)]
pub(super) struct Text<'a, S, P> {
    pub(super) symbols: &'a [S],
    /// For each symbol, how many smaller ones there are in the text; and then the text's length.
    pub(super) bucket_starts: &'a [P],
    /// Whether 0 is a separator. Each separator is then a symbol of its own, greater than the
    /// ones before it, and the end of the text is the last of them. None stands last in `symbols`.
    pub(super) separated: bool,
}

impl<S: Symbol, P: Position> Text<'_, S, P> {
    pub(super) fn len(&self) -> usize {
        self.symbols.len()
    }

    /// Every symbol is less than this.
    pub(super) fn limit(&self) -> usize {
        self.bucket_starts.len() - 1
    }

    /// The ranks of the suffixes that start with `symbol`.
    pub(super) fn bucket(&self, symbol: usize) -> Range<usize> {
        self.bucket_starts[symbol].get()..self.bucket_starts[symbol + 1].get()
    }

    pub(super) fn separator_count(&self) -> usize {
        if self.separated { self.bucket(0).end } else { 0 }
    }

    /// The positions of S-type suffixes: those smaller than the suffix after them.
    /// The others are L-type. DivSufSort calls the two types B and A.
    pub(super) fn s_types(&self, crew: Crew) -> Bits {
        let symbols = self.symbols;
        let mut types = Bits::new(symbols.len());
        types.fill(crew, |first, words| {
            let rest = symbols.get((first + words.len()) * 64..).unwrap_or_default();
            let mut next_is_s = starts_with_s_type(rest);
            for (index, word) in words.iter_mut().enumerate().rev() {
                let (less, equal) = compare_neighbours(&symbols[(first + index) * 64..]);
                *word = spread_through_runs(less | (equal & u64::from(next_is_s) << 63), equal);
                next_is_s = *word & 1 == 1;
            }
        });
        types
    }
}

fn starts_with_s_type<S: Symbol>(symbols: &[S]) -> bool {
    // A run may be very long, and testing a whole chunk of it is a form that compilers vectorise.
    let differs = |symbol: &S| *symbol != symbols[0];
    let end = symbols.chunks(256).find(|chunk| chunk.iter().fold(false, |any, s| any | differs(s)));
    end.and_then(|chunk| chunk.iter().find(|symbol| differs(symbol))) > symbols.first()
}

/// For each of the first 64 symbols, whether it is less than the next, and whether equal to it.
#[inline(always)]
fn compare_neighbours<S: Symbol>(symbols: &[S]) -> (u64, u64) {
    // Comparing into bytes and packing those afterwards is a form that compilers vectorise.
    let (mut less, mut equal) = ([0; 64], [0; 64]);
    let mut compare = |symbols: &[S]| {
        for (index, pair) in symbols.windows(2).enumerate() {
            less[index] = u8::from(pair[0] < pair[1]);
            equal[index] = u8::from(pair[0] == pair[1]);
        }
    };
    match symbols.first_chunk::<65>() {
        Some(whole) => compare(whole),
        None => compare(symbols),
    }
    (pack_bits(&less), pack_bits(&equal))
}

/// A symbol equal to the next has its type: this copies set bits down along runs of `equal`.
#[inline(always)]
fn spread_through_runs(mut types: u64, mut equal: u64) -> u64 {
    for distance in [1, 2, 4, 8, 16, 32] {
        types |= equal & (types >> distance);
        equal &= equal >> distance;
    }
    types
}
