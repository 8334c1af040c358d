//! The part of a line that says what happened, in the forms that logs take.

use std::borrow::Cow;

use bstr::ByteSlice;

use super::header::message_start;

/// What decides the kind of a line.
#[derive(Debug, PartialEq)]
pub(super) enum Message<'a> {
    Text(Cow<'a, [u8]>),
    /// A line of an access log, which goes by method and status.
    Request {
        method: &'a [u8],
        status: &'a [u8],
    },
    /// A line of a stack trace, of which all that are marked alike are one kind.
    Frame(&'static [u8]),
}

/// The fields that hold the message of a structured log, the likeliest first.
const MESSAGE_FIELDS: [&str; 10] = [
    "msg",
    "message",
    "MESSAGE",
    "Message",
    "@mt",
    "@m",
    "short_message",
    "textPayload",
    "log",
    "event",
];

impl<'a> Message<'a> {
    /// `previous` is the message of the line above, if that was a frame.
    pub(super) fn of(line: &'a [u8], previous: Option<&'static [u8]>) -> Self {
        if let Some(mark) = frame_mark(line, previous) {
            return Self::Frame(mark);
        }
        let is_json =
            |text: &[u8]| text.starts_with(b"{") && text[1..].trim_ascii_start().starts_with(b"\"");
        let text =
            if is_json(line) || is_logfmt(line) { line } else { &line[message_start(line)..] };
        let value = match text {
            _ if is_json(text) => json_message(text),
            _ if is_logfmt(text) => logfmt_message(text),
            _ => None,
        };
        let Some(value) = value else {
            return request(text).unwrap_or(Self::Text(text.into()));
        };
        // A collector such as Docker wraps whole lines.
        if !value.contains(&b'\\') {
            return Self::Text(value[message_start(value)..].into());
        }
        let mut value = unescaped(value);
        value.drain(..message_start(&value));
        Self::Text(value.into())
    }
}

/// For Java, JavaScript, C#, Python, Ruby and debuggers.
fn frame_mark(line: &[u8], previous: Option<&[u8]>) -> Option<&'static [u8]> {
    const PYTHON: &[u8] = b"File \"";
    let text = line.trim_ascii_start();
    let is_indented = text.len() < line.len();
    match text {
        [b'a', b't', b' ', ..] if is_indented || text.ends_with(b")") => Some(b"at"),
        _ if is_indented && text.starts_with(PYTHON) => Some(PYTHON),
        _ if previous == Some(PYTHON) && line.starts_with(b"    ") => Some(b"source"),
        _ if is_indented && text.starts_with(b"from ") && text.contains_str(":in ") => {
            Some(b"from")
        }
        [b'#', b'0'..=b'9', ..] if text.contains_str(" 0x") => Some(b"#"),
        _ => None,
    }
}

fn is_logfmt(text: &[u8]) -> bool {
    let is_in_name = |byte: &&u8| byte.is_ascii_alphabetic() || b"_.@".contains(byte);
    text.get(text.iter().take_while(is_in_name).count()) == Some(&b'=')
}

/// The length of a string whose opening quote is just before `text`.
fn string_length(text: &[u8]) -> usize {
    let mut length = 0;
    while let Some(found) = text.get(length..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        length += found;
        if text[length] == b'"' {
            return length;
        }
        length += 2;
    }
    text.len()
}

fn rank_of_field(name: &[u8]) -> Option<usize> {
    MESSAGE_FIELDS.iter().position(|field| field.as_bytes() == name)
}

/// The message field of an object, at any depth. The object may be cut short.
fn json_message(mut text: &[u8]) -> Option<&[u8]> {
    let (mut best, mut rank): (Option<(_, &[u8])>, _) = (None, None);
    let mut depth = 0;
    while let Some(quote) = text.iter().position(|&byte| byte == b'"') {
        let (gap, rest) = (&text[..quote], &text[quote + 1..]);
        let string = &rest[..string_length(rest)];
        depth +=
            gap.iter().map(|&byte| i64::from(byte == b'{') - i64::from(byte == b'}')).sum::<i64>();
        if let Some(rank) = rank.filter(|_| gap.trim_ascii() == b":" && !string.is_empty())
            && best.is_none_or(|(best, _)| (depth, rank) < best)
        {
            best = Some(((depth, rank), string));
        }
        rank = rank_of_field(string);
        text = rest.get(string.len() + 1..).unwrap_or_default();
    }
    best.map(|(_, message)| message)
}

fn logfmt_message(mut text: &[u8]) -> Option<&[u8]> {
    let mut best: Option<(usize, &[u8])> = None;
    while let Some((name, rest)) = text.split_once_str("=") {
        let (value, length) = match rest {
            [b'"', inside @ ..] => {
                let length = string_length(inside);
                (&inside[..length], length + 2)
            }
            _ => {
                let length = rest.find_byte(b' ').unwrap_or(rest.len());
                (&rest[..length], length)
            }
        };
        if let Some(rank) = rank_of_field(name.trim_ascii()).filter(|_| !value.is_empty())
            && best.is_none_or(|(best, _)| rank < best)
        {
            best = Some((rank, value));
        }
        text = rest.get(length..).unwrap_or_default();
    }
    best.map(|(_, message)| message)
}

/// The first line of an escaped string: what follows is seldom more than a stack trace.
fn unescaped(string: &[u8]) -> Vec<u8> {
    let (mut plain, mut bytes) = (Vec::with_capacity(string.len()), string.iter());
    while let Some(&byte) = bytes.next() {
        plain.push(match (byte == b'\\').then(|| bytes.next()).flatten() {
            None => byte,
            Some(b'n') if !plain.is_empty() => break,
            Some(b'n' | b'r' | b't') => b' ',
            Some(b'u') => {
                let code = bytes.as_slice().get(..4).and_then(|code| str::from_utf8(code).ok());
                let code = code.and_then(|code| u32::from_str_radix(code, 16).ok());
                let letter = code.and_then(char::from_u32).unwrap_or(' ');
                plain.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes());
                bytes.nth(3);
                continue;
            }
            Some(&escaped) => escaped,
        });
    }
    plain
}

/// The Common Log Format from its request on: `"GET /path HTTP/1.1" 200 …`.
fn request(text: &[u8]) -> Option<Message<'_>> {
    let inside = text.strip_prefix(b"\"")?;
    let (request, rest) = inside.split_at(string_length(inside));
    let (method, target) = request.split_once_str(" ")?;
    let status = rest.strip_prefix(b"\" ")?.get(..3)?;
    (target.contains_str(" HTTP/") && status.iter().all(u8::is_ascii_digit))
        .then_some(Message::Request { method, status })
}
