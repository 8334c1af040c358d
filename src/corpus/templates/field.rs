//! The fields at the start of a line, and what each may be in a header.

use super::tokens::{class::*, class_of, classes_of, is_date_name};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    /// A time of day, a date, or both.
    Time,
    /// The name of a month or a day.
    DateName,
    /// A number that may count the seconds since 1970.
    Epoch,
    Level,
    /// Anything else in brackets.
    Group,
    /// A program with its process, as in `sshd[42]:`.
    Process,
    /// Such as `org.example.Server` or `server::net`.
    Dotted,
    Number,
    Signs,
    Word,
    /// What follows the last field.
    #[default]
    End,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Field<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a [u8],
    /// Where the next one starts.
    pub(super) next: usize,
    pub(super) has_colon: bool,
    /// Whether a bar, a tab or padding follows, as after the cell of a table.
    pub(super) is_cell: bool,
}

/// The first field from `start` on.
pub(super) fn field_at(line: &[u8], start: usize) -> Field<'_> {
    let rest = line[start..].trim_ascii_start();
    let Some(&first) = rest.first() else { return Field { next: line.len(), ..Field::default() } };
    let group = group_length(rest);
    let mut length = group.unwrap_or_else(|| run_length(rest));
    length += usize::from(group.is_some() && rest.get(length) == Some(&b':'));
    let is_gap = |byte: &&u8| byte.is_ascii_whitespace() || b"|,;".contains(byte);
    let gap = &rest[length..][..rest[length..].iter().take_while(is_gap).count()];
    let has_colon = length > 1 && rest[length - 1] == b':';
    let is_cell = !matches!(gap, [] | [b' '] | [b',' | b';', b' ']);
    let text = &rest[..length - usize::from(has_colon)];
    let kind = match group {
        Some(length) => group_kind(rest[1..length - 1].trim_ascii(), first),
        None => kind_of(text, has_colon || is_cell),
    };
    Field { kind, text, next: line.len() - rest.len() + length + gap.len(), has_colon, is_cell }
}

/// The length of what is in brackets at the start of `text`, with them.
fn group_length(text: &[u8]) -> Option<usize> {
    let close = match text[0] {
        b'[' => b']',
        b'(' => b')',
        b'<' => b'>',
        _ => return None,
    };
    let mut depth = 0;
    let end = text.iter().position(|&byte| {
        depth += i32::from(byte == text[0]) - i32::from(byte == close);
        depth == 0
    });
    end.map(|end| end + 1)
}

fn run_length(text: &[u8]) -> usize {
    let may_end = |&at: &usize| class_of(text[at]) & (BREAK | COLON) != 0;
    for at in (1..text.len()).filter(may_end) {
        let next = || text.get(at + 1).copied().unwrap_or(b' ');
        match text[at] {
            ..=b' ' | b'|' => return at,
            // A comma may lead to the milliseconds.
            b',' | b';' if !(next().is_ascii_digit() && text[at - 1].is_ascii_digit()) => {
                return at;
            }
            b':' if next().is_ascii_alphabetic()
                && (matches!(text[at - 1], b'0'..=b'9' | b']') || is_level(&text[..at])) =>
            {
                return at + 1;
            }
            _ => {}
        }
    }
    text.len()
}

fn group_kind(inside: &[u8], bracket: u8) -> Kind {
    let is_uptime = || bracket == b'[' && classes_of(inside) == DIGIT | DOT;
    match inside {
        _ if is_level(inside) => Kind::Level,
        _ if has_time(inside) || is_uptime() || is_epoch(inside) => Kind::Time,
        _ => Kind::Group,
    }
}

/// A level in small letters is taken for one only if it is `set_apart` from what follows.
fn kind_of(text: &[u8], is_set_apart: bool) -> Kind {
    let classes = classes_of(text);
    if classes & DIGIT != 0 {
        return match text {
            _ if classes & LETTER != 0 && has_process(text) => Kind::Process,
            _ if classes & BREAK == 0 || text[0].is_ascii_digit() => match text {
                _ if has_time(text) => Kind::Time,
                _ if is_epoch(text) => Kind::Epoch,
                _ if is_dotted(text, classes) => Kind::Dotted,
                _ => Kind::Number,
            },
            _ => Kind::Word,
        };
    }
    match text {
        _ if classes & LETTER == 0 && text.is_ascii() && text[0] != b'{' => Kind::Signs,
        _ if (is_set_apart || classes & LOWER == 0) && is_level(text) => Kind::Level,
        _ if is_date_name(text) => Kind::DateName,
        _ if classes & BREAK == 0 && is_dotted(text, classes) => Kind::Dotted,
        _ => Kind::Word,
    }
}

fn is_dotted(text: &[u8], classes: u8) -> bool {
    let joins =
        |three: &[u8]| matches!(three, [_, b'.', b'a'..=b'z' | b'A'..=b'Z'] | [b':', b':', _]);
    classes & (DOT | COLON) != 0 && classes & PATH == 0 && text.windows(3).any(joins)
}

fn has_process(text: &[u8]) -> bool {
    let Some(open) = text.strip_suffix(b"]") else { return false };
    open.iter().rfind(|byte| !byte.is_ascii_digit()) == Some(&b'[') && !open.ends_with(b"[")
}

fn is_epoch(text: &[u8]) -> bool {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    matches!(digits, 10 | 13)
        && text[0] == b'1'
        && classes_of(&text[digits..]) & !(DIGIT | DOT) == 0
}

/// Whether it holds three numbers that are joined as in a date or a time of day.
fn has_time(text: &[u8]) -> bool {
    if text.len() < 5 {
        return false;
    }
    // The last two numbers' lengths, with the sign after each.
    let (mut digits, mut earlier) = (0, [(0, 0); 2]);
    for at in 0..=text.len() {
        let byte = text.get(at).copied().unwrap_or(b' ');
        if byte.is_ascii_digit() {
            digits += 1;
            continue;
        }
        match (earlier, digits) {
            (_, 0) => earlier = [(0, 0); 2],
            ([(1..=2, b':'), (1..=2, b':')], 1..=2) => {
                // An address has more colons.
                return text.iter().filter(|&&byte| byte == b':').count() <= 4;
            }
            ([(4, one @ (b'-' | b'/' | b'.')), (1..=2, other)], 1..=2)
            | ([(1..=2, one @ (b'-' | b'/' | b'.')), (1..=2, other)], 4)
            | ([(2, one @ b'/'), (2, other)], 2)
                if one == other =>
            {
                return true;
            }
            ([_, (8, b'T')], 6) => return true,
            _ => (digits, earlier) = (0, [earlier[1], (digits, byte)]),
        }
    }
    false
}

#[rustfmt::skip]
fn is_level(text: &[u8]) -> bool {
    let mut small = [0; 11];
    let Some(small) = small.get_mut(..text.len()) else { return false };
    small.iter_mut().zip(text).for_each(|(small, byte)| *small = byte.to_ascii_lowercase());
    matches!(&*small,
        b"trace" | b"debug" | b"verbose" | b"fine" | b"finer" | b"finest" | b"info" | b"information"
        | b"notice" | b"warn" | b"warning" | b"error" | b"severe" | b"failure" | b"crit"
        | b"critical" | b"alert" | b"emerg" | b"fatal" | b"panic"
        | b"trc" | b"dbg" | b"inf" | b"wrn" | b"err" | b"ftl"
    )
}
