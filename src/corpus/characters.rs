//! Characters in bytes that are mostly UTF-8. Each stray invalid byte is a character of its own.

/// A Unicode scalar value, or a stray byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Character {
    Valid(char),
    Stray(u8),
}

impl Character {
    /// The character at the start of `bytes`.
    #[inline]
    pub(super) fn first(bytes: &[u8]) -> Option<Self> {
        let &first = bytes.first()?;
        if first.is_ascii() {
            return Some(Self::Valid(char::from(first)));
        }
        Some(bstr::decode_utf8(bytes).0.map_or(Self::Stray(first), Self::Valid))
    }

    /// How many bytes it takes.
    #[inline]
    pub(super) fn width(self) -> usize {
        match self {
            Self::Valid(character) => character.len_utf8(),
            Self::Stray(_) => 1,
        }
    }

    pub(super) fn folded(self) -> Self {
        match self {
            Self::Valid(character) => Self::Valid(fold_case(character)),
            stray => stray,
        }
    }

    /// Its bytes, padded with zeros, as a number that sorts as they do.
    pub(super) fn key(self) -> u32 {
        let mut bytes = [0; 4];
        match self {
            Self::Valid(character) => _ = character.encode_utf8(&mut bytes),
            Self::Stray(byte) => bytes[0] = byte,
        }
        u32::from_be_bytes(bytes)
    }
}

pub(super) fn characters(mut bytes: &[u8]) -> impl Iterator<Item = Character> {
    std::iter::from_fn(move || {
        let character = Character::first(bytes)?;
        bytes = &bytes[character.width()..];
        Some(character)
    })
}

pub(super) fn count_characters(bytes: &[u8]) -> usize {
    if bytes.is_ascii() {
        return bytes.len();
    }
    bytes.utf8_chunks().map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum()
}

/// The start of the character that holds the byte at `offset`; `offset` itself at or past the end.
pub(crate) fn character_start(bytes: &[u8], offset: usize) -> usize {
    if bytes.get(offset).is_none_or(|byte| byte & 0xC0 != 0x80) {
        return offset;
    }
    let reaches = |&start: &usize| {
        Character::first(&bytes[start..]).is_some_and(|found| start + found.width() > offset)
    };
    (offset.saturating_sub(3)..offset).find(reaches).unwrap_or(offset)
}

/// How many bytes at the start are ASCII.
#[inline]
pub(super) fn ascii_prefix(bytes: &[u8]) -> usize {
    match bytes.first() {
        Some(byte) if byte.is_ascii() => encoding_rs::Encoding::ascii_valid_up_to(bytes),
        _ => 0,
    }
}

/// One character, usually the lower-case one, for all that Unicode's simple case folding makes
/// equal. These are the classes of the `regex` crate's `(?i)`.
pub(crate) fn fold_case(character: char) -> char {
    fn only(mut mapped: impl ExactSizeIterator<Item = char>, otherwise: char) -> char {
        if mapped.len() == 1 { mapped.next().unwrap_or(otherwise) } else { otherwise }
    }
    match character {
        _ if character.is_ascii() => character.to_ascii_lowercase(),
        // The dotless i has I as its capital, but is another letter than i.
        'ı' => 'ı',
        // These fold together although no single capital links them.
        '\u{1FD3}' => '\u{390}',
        '\u{1FE3}' => '\u{3B0}',
        '\u{FB05}' => '\u{FB06}',
        _ => {
            let upper = only(character.to_uppercase(), character);
            only(upper.to_lowercase(), upper)
        }
    }
}

/// Replaces the contents of `folded` with `bytes` in folded case.
pub(crate) fn fold_into(bytes: &[u8], folded: &mut Vec<u8>) {
    folded.clear();
    if bytes.is_ascii() {
        folded.extend(bytes.iter().map(u8::to_ascii_lowercase));
        return;
    }
    for character in characters(bytes).map(Character::folded) {
        folded.extend_from_slice(&character.key().to_be_bytes()[..character.width()]);
    }
}
