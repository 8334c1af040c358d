//! Text as a reader sees it.

use std::borrow::Cow;

use crate::corpus::characters::Character;

pub(in crate::corpus) const ESCAPE: u8 = 0x1B;

/// A longer escape sequence is taken for text, so that one left open hides nothing.
pub(super) const LONGEST_CONTROL: usize = 64;
const LONGEST_LINK: usize = 2048;

/// The spelling of a word that has these bytes in the text.
pub(in crate::corpus) fn as_shown(mut word: &[u8]) -> Cow<'_, [u8]> {
    if word.iter().all(u8::is_ascii_graphic) {
        return word.into();
    }
    let mut spelling = String::new();
    while let Some((shown, width)) = first(word) {
        spelling.extend(shown);
        word = &word[width..];
    }
    spelling.into_bytes().into()
}

/// What shows at the start of `text`, if anything does, and how many bytes that takes.
/// What only parts words, such as a stray byte or a move of the cursor, shows as a space.
#[inline]
pub(super) fn first(text: &[u8]) -> Option<(Option<char>, usize)> {
    if let Some(escape) = escape_at(text) {
        return Some(((!escape.is_style).then_some(' '), escape.length));
    }
    let character = Character::first(text)?;
    let shown = match character {
        Character::Valid(character) => shown(character),
        Character::Stray(_) => Some(' '),
    };
    Some((shown, character.width()))
}

#[inline]
pub(super) fn shown(character: char) -> Option<char> {
    match character {
        '\0'..='\u{AC}' => Some(character),
        '\u{AD}'
        | '\u{34F}'
        | '\u{61C}'
        | '\u{180B}'..='\u{180F}'
        | '\u{200B}'..='\u{200F}'
        | '\u{202A}'..='\u{202E}'
        | '\u{2060}'..='\u{206F}'
        | '\u{FE00}'..='\u{FE0F}'
        | '\u{FEFF}'
        | '\u{E0000}'..='\u{E01EF}' => None,
        '\u{202F}' => Some(' '),
        '´' | 'ʼ' | '‘' | '’' | '‛' | '′' | '＇' => Some('\''),
        _ => Some(character),
    }
}

/// A terminal's escape sequence.
#[derive(Clone, Copy)]
pub(in crate::corpus) struct Escape {
    pub(in crate::corpus) length: usize,
    /// Whether it leaves the cursor where it is, as a colour or a link does.
    pub(in crate::corpus) is_style: bool,
}

/// The escape sequence at the start of `text`. None holds white space.
#[inline]
pub(in crate::corpus) fn escape_at(text: &[u8]) -> Option<Escape> {
    let (length, is_style) = match text {
        [ESCAPE, b'[', rest @ ..] => {
            let is_parameter = |byte: &&u8| (b'0'..=b'?').contains(byte);
            let parameters = rest.iter().take(LONGEST_CONTROL - 3).take_while(is_parameter).count();
            let last = rest.get(parameters).filter(|byte| (b'@'..=b'~').contains(byte))?;
            // Programs such as grep clear the rest of the line after each colour.
            (parameters + 3, matches!(last, b'm' | b'K'))
        }
        [ESCAPE, b']', rest @ ..] => {
            let body = rest.iter().take(LONGEST_LINK).position(|&byte| byte <= b' ')?;
            match rest[body..] {
                [0x07, ..] => (body + 3, true),
                [ESCAPE, b'\\', ..] => (body + 4, true),
                _ => return None,
            }
        }
        [ESCAPE, b'(', b'B', ..] => (3, true),
        _ => return None,
    };
    Some(Escape { length, is_style })
}
