//! A line's tokens, and which of them vary by their look alone.

use std::ops::Range;

/// What a token looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    /// It tells one kind of line from another, unless many others take its place.
    Word,
    /// A path, a host, a unit or a word with digits. It tells nothing, but a template shows it if
    /// all its lines agree.
    Name,
    /// A number, a date or an id.
    Number,
}

/// What a byte is, as bits that add up over a token.
pub(super) mod class {
    pub(in super::super) const LOWER: u8 = 1;
    pub(in super::super) const UPPER: u8 = 1 << 1;
    pub(in super::super) const DIGIT: u8 = 1 << 2;
    pub(in super::super) const LETTER: u8 = LOWER | UPPER;
    pub(in super::super) const DOT: u8 = 1 << 3;
    pub(in super::super) const COLON: u8 = 1 << 4;
    /// A slash, a backslash or an `@`.
    pub(in super::super) const PATH: u8 = 1 << 5;
    pub(in super::super) const NOT_HEX: u8 = 1 << 6;
    /// It lies between tokens, or starts a character of a script that may have no spaces.
    pub(in super::super) const BREAK: u8 = 1 << 7;
}
use class::*;

static CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < classes.len() {
        classes[byte] = match byte as u8 {
            b'a'..=b'f' => LOWER,
            b'A'..=b'F' => UPPER,
            // The signs of Latin-1, such as the no-break space, start with this.
            0xC2 => BREAK,
            b'g'..=b'z' | 0x80..=0xDF | 0xF0.. => LOWER | NOT_HEX,
            b'G'..=b'Z' => UPPER | NOT_HEX,
            b'0'..=b'9' => DIGIT,
            b'.' => DOT,
            b':' => COLON,
            b'/' | b'\\' | b'@' => PATH,
            ..=b' ' | b'=' | b',' | b';' | b'|' | b'"' | b'\'' | b'`' | 0xE0..=0xEF => BREAK,
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'<' | b'>' => BREAK,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

#[inline]
pub(super) fn class_of(byte: u8) -> u8 {
    CLASSES[usize::from(byte)]
}

#[inline]
pub(super) fn classes_of(text: &[u8]) -> u8 {
    text.iter().fold(0, |classes, &byte| classes | class_of(byte))
}

/// Calls `visit` with each token. Signs alone are none.
#[inline]
pub(super) fn for_each(line: &[u8], mut visit: impl FnMut(Range<usize>, Look)) {
    let (mut start, mut last) = (0, Look::Word);
    let mut emit = |bounds: Range<usize>, mut look| {
        if look == Look::Word && last == Look::Number && is_unit(&line[bounds.clone()]) {
            look = Look::Name;
        }
        last = look;
        visit(bounds, look);
    };
    while let Some(&byte) = line.get(start) {
        if class_of(byte) == BREAK {
            let letters = if byte.is_ascii() { 0 } else { wide_letters(&line[start..]) };
            if letters > 0 {
                emit(start..start + letters, Look::Word);
            }
            start += if byte.is_ascii() { 1 } else { letters.max(wide_sign(&line[start..])) };
            continue;
        }
        let (mut end, mut classes) = (start, 0);
        while let Some(class) = line.get(end).map(|&byte| class_of(byte))
            && class != BREAK
        {
            (end, classes) = (end + 1, classes | class);
        }
        // The query of a URL belongs to it.
        if classes & PATH != 0 && line.get(end) == Some(&b'=') && line[start..end].contains(&b'?') {
            let is_in_url = |byte: &&u8| class_of(**byte) != BREAK || b"=,;".contains(byte);
            end += line[end..].iter().take_while(is_in_url).count();
        }
        split_run(line, start..end, classes, &mut emit);
        start = end;
    }
}

/// How many bytes at the start are letters of three bytes each, as in Chinese.
fn wide_letters(text: &[u8]) -> usize {
    let is_letter = |bytes: &&[u8]| {
        let (letter, width) = bstr::decode_utf8(bytes);
        width == 3 && letter.is_some_and(char::is_alphabetic)
    };
    text.chunks(3).take_while(is_letter).count() * 3
}

fn wide_sign(text: &[u8]) -> usize {
    bstr::decode_utf8(text).1
}

/// Splits a run of bytes without a break at its colons and rows of dots, unless it is a URL.
#[inline]
fn split_run(
    line: &[u8],
    run: Range<usize>,
    classes: u8,
    emit: &mut impl FnMut(Range<usize>, Look),
) {
    let mut emit_part = |part: Range<usize>, classes: u8| {
        if classes & (LETTER | DIGIT | PATH) != 0 {
            let (part, look) = judge(line, part, classes);
            emit(part, look);
        }
    };
    if classes & (COLON | DOT) == 0 {
        return emit_part(run, classes);
    }
    let is_address = classes & (NOT_HEX | COLON | DIGIT) == COLON | DIGIT
        && line[run.clone()].iter().filter(|&&byte| byte == b':').count() > 1;
    if is_address {
        return emit_part(run, classes);
    }
    let (mut start, mut part_classes) = (run.start, 0);
    for at in run.clone() {
        let class = class_of(line[at]);
        let is_cut = class & (COLON | DOT) != 0
            && part_classes & PATH == 0
            && matches!(line[at..run.end], [b':', ..] | [b'.', b'.', b'.', ..])
            && !matches!(line[at..run.end], [b':', b'/', b'/', ..])
            && !(at == start + 1 && matches!(line[at..run.end], [b':', b'\\' | b'/', ..]));
        if is_cut {
            emit_part(start..at, part_classes);
            (start, part_classes) = (at + 1, 0);
        } else {
            part_classes |= class;
        }
    }
    emit_part(start..run.end, part_classes);
}

/// A token without the signs at its ends, and its look.
#[inline]
fn judge(
    line: &[u8],
    Range { mut start, mut end }: Range<usize>,
    classes: u8,
) -> (Range<usize>, Look) {
    while matches!(line[end - 1], b'.' | b':' | b'!' | b'?') {
        end -= 1;
    }
    while classes & PATH == 0 && matches!(line[start], b'.' | b'#' | b'*') {
        start += 1;
    }
    let token = &line[start..end];
    let look = if classes & DIGIT != 0 {
        look_with_digits(token, classes)
    } else if classes & NOT_HEX == 0 && token.len() >= 6 || is_date_name(token) {
        Look::Number
    } else if classes & PATH != 0
        || classes & DOT != 0 && is_dotted_name(token, line.get(end..).unwrap_or_default())
        || token == b"localhost"
    {
        Look::Name
    } else {
        Look::Word
    };
    (start..end, look)
}

fn look_with_digits(token: &[u8], classes: u8) -> Look {
    let digits = token.iter().filter(|byte| byte.is_ascii_digit()).count();
    if classes & NOT_HEX == 0 || token[0].is_ascii_digit() || digits * 2 > token.len() {
        return Look::Number;
    }
    match token {
        // Such as SOCKS5 and SHA1.
        [name @ .., _] if name.len() > 2 && name.iter().all(u8::is_ascii_uppercase) => Look::Word,
        _ if digits > 5 => Look::Number,
        _ => Look::Name,
    }
}

/// Whether a token is a host, a package or a file, rather than a method, a constant or an error.
fn is_dotted_name(token: &[u8], after: &[u8]) -> bool {
    let Some(dot) = memchr::memrchr(b'.', token) else { return false };
    let (before, last) = (&token[..dot], &token[dot + 1..]);
    let has_port = matches!(after, [b':', b'0'..=b'9', ..]);
    let is_error = last.ends_with(b"Exception") || last.ends_with(b"Error");
    let is_constant = classes_of(last) & LOWER == 0 && classes_of(before) & LOWER != 0;
    let is_ending = (2..=4).contains(&last.len()) && classes_of(last) & UPPER == 0;
    has_port
        || !is_error
            && !is_constant
            && (before.contains(&b'.') || is_ending && !after.starts_with(b"("))
}

/// Whether it is the English name of a month or a day, whole or short.
#[inline]
pub(super) fn is_date_name(token: &[u8]) -> bool {
    const NAMES: [&str; 19] = [
        "January",
        "February",
        "March",
        "April",
        "May",
        "June",
        "July",
        "August",
        "September",
        "October",
        "November",
        "December",
        "Monday",
        "Tuesday",
        "Wednesday",
        "Thursday",
        "Friday",
        "Saturday",
        "Sunday",
    ];
    let [first @ b'A'..=b'W', second @ b'a'..=b'u', third, ..] = *token else { return false };
    NAMES
        .iter()
        .map(|name| name.as_bytes())
        .any(|name| name[..3] == [first, second, third] && (token.len() == 3 || name == token))
}

/// Whether it is a unit or a time zone, which belongs to the number before it.
#[rustfmt::skip]
fn is_unit(token: &[u8]) -> bool {
    is_time_zone(token) || matches!(token,
        b"B" | b"byte" | b"bytes" | b"Bytes" | b"K" | b"M" | b"G"
        | [b'k' | b'K' | b'M' | b'G' | b'T', b'B' | b'b'] | [b'K' | b'M' | b'G' | b'T', b'i', b'B']
        | b"ns" | b"us" | b"ms" | b"s" | b"sec" | b"secs" | b"second" | b"seconds"
        | b"min" | b"mins" | b"minute" | b"minutes" | b"h" | b"hour" | b"hours"
    )
}

#[rustfmt::skip]
pub(super) fn is_time_zone(token: &[u8]) -> bool {
    matches!(token,
        b"AM" | b"PM" | b"UTC" | b"GMT" | b"CET" | b"CEST" | b"EET" | b"EEST" | b"BST" | b"IST"
        | b"JST" | b"KST" | b"MSK" | [b'E' | b'C' | b'M' | b'P', b'S' | b'D', b'T']
    )
}
