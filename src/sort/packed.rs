//! A text in as few bits a symbol as will do, so that one load compares many symbols.

use super::text::Text;
use crate::crew::{Crew, split};
use crate::storage::{self, Position, Symbol};

/// The bits of a key. With a 40-bit position beside it, a key fills a `u128`.
pub(super) const KEY_BITS: usize = 88;

/// Symbols as big-endian bit fields. The code 0 is a terminator: a separator, or past the end.
pub(super) struct PackedText {
    words: Vec<u64>,
    code_bits: usize,
    separated: bool,
}

/// Reads a packed text. It is passed by value, so that loops can keep it in registers.
#[derive(Clone, Copy)]
pub(super) struct Keys<'a> {
    bytes: &'a [u8],
    code_bits: usize,
    /// The top bit of each code in a key, and all their other bits.
    high_bits: u128,
    low_bits: u128,
    separated: bool,
}

impl PackedText {
    pub(super) fn new<S: Symbol, P: Position>(text: Text<S, P>, crew: Crew) -> Self {
        let first_code = usize::from(!text.separated);
        if text.limit() > 256 {
            let codes = text.limit() + first_code;
            return Self::with_codes(text, codes, crew, |symbol| symbol.get() + first_code);
        }
        // Few byte values are in use in most texts, so those are numbered afresh.
        let mut table = [0; 256];
        let mut codes = first_code;
        for (symbol, code) in table.iter_mut().enumerate().take(text.limit()) {
            *code = codes;
            codes += usize::from(!text.bucket(symbol).is_empty() || codes == 0);
        }
        Self::with_codes(text, codes, crew, |symbol| table[symbol.get() % 256])
    }

    fn with_codes<S: Symbol, P: Position>(
        text: Text<S, P>,
        codes: usize,
        crew: Crew,
        code: impl Fn(S) -> usize + Sync,
    ) -> Self {
        let code_bits = bits_for(codes);
        // A key may start up to two keys past the end, and reads 16 bytes from there.
        let mut words = storage::zeroed((text.len() * code_bits).div_ceil(64) + 6);
        let ranges = crew.ranges(text.len());
        let pieces =
            split(&mut words, ranges.iter().map(|range| (range.len() * code_bits).div_ceil(64)));
        crew.for_each(ranges.into_iter().zip(pieces), |(range, piece)| {
            pack(text.symbols[range].iter().map(|&symbol| code(symbol) as u64), code_bits, piece);
        });
        Self { words, code_bits, separated: text.separated }
    }

    pub(super) fn keys(&self) -> Keys<'_> {
        let Self { code_bits, separated, .. } = *self;
        let fields = KEY_BITS / code_bits;
        let high_bits = (0..fields).fold(0, |bits, field| bits | 1 << (127 - field * code_bits));
        let low_bits = (u128::MAX << (128 - fields * code_bits)) & !high_bits;
        Keys { bytes: bytemuck::cast_slice(&self.words), code_bits, high_bits, low_bits, separated }
    }

    /// The most bytes that a text takes whose symbols are less than `limit`.
    pub(super) fn most_bytes(length: usize, limit: usize) -> usize {
        length.div_ceil(8).saturating_mul(bits_for(limit + 1))
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }
}

impl Keys<'_> {
    pub(super) fn code_bits(&self) -> usize {
        self.code_bits
    }

    /// How many symbols a key holds.
    pub(super) fn key_length(&self) -> usize {
        KEY_BITS / self.code_bits
    }

    /// The symbols from `position`, in the top bits, and zeros from the first terminator on.
    #[inline(always)]
    pub(super) fn key(&self, position: usize) -> u128 {
        let bit = position * self.code_bits;
        let bytes = self.bytes[bit / 8..bit / 8 + 16].first_chunk();
        let key = u128::from_be_bytes(*bytes.expect("the text is padded")) << (bit % 8)
            & (self.high_bits | self.low_bits);
        if !self.separated {
            return key;
        }
        key & !u128::MAX.unbounded_shr(self.terminators(key).leading_zeros())
    }

    /// Whether the suffix that a key came from ends within it.
    #[inline(always)]
    pub(super) fn is_terminated(&self, key: u128) -> bool {
        self.terminators(key) != 0
    }

    /// The top bit of each code that is 0.
    #[inline(always)]
    fn terminators(&self, key: u128) -> u128 {
        !(((key & self.low_bits) + self.low_bits) | key) & self.high_bits
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, position: usize) {
        let first = position * self.code_bits / 8;
        storage::prefetch_far(self.bytes, first);
        storage::prefetch_far(self.bytes, first + 15);
    }
}

fn bits_for(codes: usize) -> usize {
    (codes.max(2) - 1).ilog2() as usize + 1
}

#[inline(always)]
fn pack(codes: impl Iterator<Item = u64>, code_bits: usize, words: &mut [u64]) {
    let (mut pending, mut free, mut index) = (0u64, 64, 0);
    for code in codes {
        if code_bits < free {
            free -= code_bits;
            pending |= code << free;
        } else {
            let spill = code_bits - free;
            words[index] = (pending | code >> spill).to_be();
            index += 1;
            free = 64 - spill;
            pending = code << 1 << (free - 1);
        }
    }
    if free < 64 {
        words[index] = pending.to_be();
    }
}
