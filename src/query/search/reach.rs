//! How much of a text a part of a regex can cover, at most.

use regex_syntax::hir::{Class, Hir, HirKind};

#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// The bytes that its matches can hold.
    bytes: [bool; 256],
    /// How many of them.
    length: usize,
    /// Whether nothing in ordinary text stops it.
    pub(super) is_endless: bool,
}

impl Reach {
    pub(super) fn of(part: &Hir) -> Self {
        let mut bytes = [false; 256];
        allow(part, &mut bytes);
        let length = part.properties().maximum_len().unwrap_or(usize::MAX);
        Self { bytes, length, is_endless: length == usize::MAX && bytes == [true; 256] }
    }

    #[inline]
    pub(super) fn allows(&self, byte: u8) -> bool {
        self.bytes[usize::from(byte)]
    }
}

/// How many of `bytes` some parts can cover, one after the other. Each takes all it can, since
/// stopping sooner never lets the next go further.
pub(super) fn extent<'a>(parts: &[Reach], mut bytes: impl Iterator<Item = &'a u8>) -> usize {
    let (mut next, mut covered) = (bytes.next(), 0);
    for part in parts {
        let most = part.length.saturating_add(covered);
        while covered < most && next.is_some_and(|&byte| part.allows(byte)) {
            (next, covered) = (bytes.next(), covered + 1);
        }
    }
    covered
}

fn allow(part: &Hir, bytes: &mut [bool; 256]) {
    match part.kind() {
        HirKind::Literal(literal) => {
            literal.0.iter().for_each(|&byte| bytes[usize::from(byte)] = true)
        }
        HirKind::Class(Class::Bytes(class)) => {
            for range in class.iter() {
                bytes[usize::from(range.start())..=usize::from(range.end())].fill(true);
            }
        }
        HirKind::Class(Class::Unicode(class)) => {
            for range in class.iter().take_while(|range| range.start().is_ascii()) {
                bytes[range.start() as usize..=(range.end() as usize).min(0x7f)].fill(true);
            }
            if !class.is_ascii() {
                bytes[0x80..].fill(true);
            }
        }
        kind => kind.subs().iter().for_each(|inner| allow(inner, bytes)),
    }
}
