//! Where a line's header ends: its time stamp, level, host, thread, logger and the like.
//!
//! A header has a time or a level. From there it reaches to the last field that can be nothing
//! else, and takes in the few doubtful ones on the way. Each line is judged by itself, so a file
//! may mix forms.

use super::field::{Field, Kind, field_at};
use super::tokens::{self, Look, class::LOWER, classes_of, is_time_zone};

const MOST_FIELDS: usize = 20;
const LONGEST_HEADER: usize = 512;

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
    while number < last + 5 && words <= 2 {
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
