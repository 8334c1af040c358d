//! Where a line's header ends: its time stamp, level, host, thread, logger and the like.
//!
//! A header has a time or a level. From there it reaches to the last field that can be nothing
//! else, and takes in the few doubtful ones on the way. Each line is judged by itself, so a file
//! may mix forms.

use super::tokens::{self, Look, class::*, classes_of, is_date_name, is_time_zone};

const MOST_FIELDS: usize = 20;
const LONGEST_HEADER: usize = 512;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Kind {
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
struct Field<'a> {
    kind: Kind,
    text: &'a [u8],
    /// Where the next one starts.
    next: usize,
    has_colon: bool,
    /// Whether a bar, a tab or padding follows, as after the cell of a table.
    is_cell: bool,
}

/// The fields of a line, read as far as they are asked for.
struct Fields<'a> {
    line: &'a [u8],
    read: [Field<'a>; MOST_FIELDS],
    count: usize,
}

impl<'a> Fields<'a> {
    fn of(line: &'a [u8]) -> Self {
        Self { line: &line[..line.len().min(LONGEST_HEADER)], read: Default::default(), count: 0 }
    }

    fn get(&mut self, number: usize) -> Field<'a> {
        while self.count <= number.min(MOST_FIELDS - 1) {
            let start = self.count.checked_sub(1).map_or(0, |last| self.read[last].next);
            self.read[self.count] = field_at(self.line, start);
            self.count += 1;
        }
        self.read.get(number).copied().unwrap_or_default()
    }

    fn kind(&mut self, number: usize) -> Kind {
        self.get(number).kind
    }

    /// Whether a date with a time of day starts at this field.
    fn starts_stamp(&mut self, number: usize) -> bool {
        let field = self.get(number);
        match field.kind {
            Kind::Time => field.text.len() >= 19 || self.kind(number + 1) == Kind::Time,
            Kind::Epoch => self.kind(number + 1) == Kind::Time,
            Kind::DateName => (1..=3).any(|later| self.kind(number + later) == Kind::Time),
            _ => false,
        }
    }

    /// The first field that shows that there is a header.
    fn anchor(&mut self) -> Option<usize> {
        let mut words = 0;
        for number in 0..6 {
            let (field, has_serial) = (self.get(number), self.kind(0) == Kind::Number);
            let is_anchor = match field.kind {
                Kind::End => break,
                Kind::Time if words == 0 => true,
                Kind::Epoch if words == 0 || has_serial => true,
                Kind::Level => words == 0,
                Kind::Time | Kind::Epoch | Kind::DateName => {
                    (words == 0 || number == 1 || has_serial && words == 1)
                        && self.starts_stamp(number)
                }
                Kind::Word => {
                    words += usize::from(!field.is_cell);
                    false
                }
                _ => false,
            };
            if is_anchor {
                return Some(number);
            }
            if words > 0 && number > 0 && !has_serial {
                break;
            }
        }
        None
    }
}

/// Where the message of a line starts. It always holds a word, if the line does.
pub(super) fn message_start(line: &[u8]) -> usize {
    let mut fields = Fields::of(line);
    let Some(anchor) = fields.anchor() else { return 0 };
    let (mut last, is_closed) = last_certain(&mut fields, anchor);
    // A name with a colon or a dash may be the program's, or the message's most telling word.
    let name = fields.get(last + 1);
    if !is_closed && matches!(name.kind, Kind::Word | Kind::Dotted) {
        let dash = Some(fields.get(last + 2)).filter(|dash| dash.kind == Kind::Signs);
        let end = if name.has_colon || name.is_cell { Some(name) } else { dash };
        if let Some(end) = end.filter(|end| has_words(&line[end.next..], 2)) {
            return end.next;
        }
    }
    while !has_words(&line[fields.get(last).next..], 1) {
        let Some(earlier) = last.checked_sub(1) else { return 0 };
        last = earlier;
    }
    fields.get(last).next
}

/// The last field that is surely of the header, and whether it is one that headers end with.
fn last_certain(fields: &mut Fields<'_>, anchor: usize) -> (usize, bool) {
    let (mut last, mut has_level) = (anchor, fields.kind(anchor) == Kind::Level);
    // The words since `last` that could well start a message.
    let mut words = 0;
    let mut number = anchor;
    while number < last + 5 {
        number += 1;
        let (field, before, is_next) =
            (fields.get(number), fields.get(number - 1), number == last + 1);
        let is_certain = match field.kind {
            Kind::End => break,
            Kind::Time | Kind::DateName | Kind::Epoch => {
                field.kind == Kind::Time && words == 0 || words <= 1 && fields.starts_stamp(number)
            }
            Kind::Level if has_level || words > 1 => break,
            Kind::Level => true,
            Kind::Group => words == 0 && field.text[0] != b'(' || is_next,
            Kind::Process if words > 2 => break,
            Kind::Process => {
                let detail = fields.get(number + 1);
                let has_detail = !field.has_colon && detail.kind == Kind::Group && detail.has_colon;
                return (number + usize::from(has_detail), true);
            }
            Kind::Dotted if words == 0 => {
                let dash = number + 1 + usize::from(fields.kind(number + 1) == Kind::Number);
                if field.has_colon && has_level {
                    return (number, true);
                }
                if fields.kind(dash) == Kind::Signs && fields.kind(dash + 1) != Kind::Level {
                    return (dash, true);
                }
                field.is_cell || fields.kind(number + 1) == Kind::Group
            }
            Kind::Signs => is_next || words == 0 && before.kind == Kind::Number,
            Kind::Number if is_next && is_syslog_time(fields, last) => true,
            Kind::Number => field.is_cell && (words == 0 || before.is_cell),
            Kind::Word if is_next && is_time_zone(field.text) => true,
            Kind::Word if words == 0 && is_header_setting(field.text) => true,
            // The stream and the flag that a container's runtime adds.
            Kind::Word if is_next && matches!(field.text, b"stdout" | b"stderr") => true,
            Kind::Word if is_next && matches!(field.text, b"F" | b"P") && !has_level => true,
            Kind::Word if is_next && is_syslog_time(fields, last) => {
                (1..=2).any(|later| fields.get(number + later).has_colon)
            }
            Kind::Word if matches!(field.text, [b'V' | b'D' | b'I' | b'W' | b'E' | b'F']) => {
                !has_level && words == 0 && before.kind == Kind::Number
            }
            Kind::Word | Kind::Dotted => false,
        };
        if is_certain {
            (last, words) = (number, 0);
            has_level |= field.kind == Kind::Level;
        } else if matches!(field.kind, Kind::Word | Kind::Dotted) {
            if field.has_colon {
                break;
            }
            words += usize::from(has_level || classes_of(field.text) & LOWER != 0);
        }
    }
    (last, false)
}

/// Whether this field ends a time such as `Jul 1 09:00:55`, after which syslog names the host.
fn is_syslog_time(fields: &mut Fields<'_>, number: usize) -> bool {
    fields.kind(number) == Kind::Time && number >= 2 && fields.kind(number - 2) == Kind::DateName
}

/// Whether it is such as `pid=42`.
#[rustfmt::skip]
fn is_header_setting(text: &[u8]) -> bool {
    let Some(length) = memchr::memchr(b'=', text) else { return false };
    matches!(&text[..length],
        b"level" | b"lvl" | b"pid" | b"tid" | b"thread" | b"host" | b"service" | b"component"
        | b"module" | b"logger" | b"caller" | b"trace_id" | b"span_id" | b"request_id"
    )
}

fn has_words(text: &[u8], least: usize) -> bool {
    let mut words = 0;
    text.split(|&byte| byte == b' ').any(|run| {
        tokens::for_each(run, |_, look| words += usize::from(look == Look::Word));
        words >= least
    })
}

fn field_at(line: &[u8], start: usize) -> Field<'_> {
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
    for at in 1..text.len() {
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
    // The last two numbers' lengths, with the sign after each.
    let (mut digits, mut earlier) = (0, [(0, 0); 2]);
    for &byte in text.iter().chain(b" ") {
        if byte.is_ascii_digit() {
            digits += 1;
            continue;
        }
        match (earlier, digits) {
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
