//! Whether a line fits a template.

use super::header::message_start;
use super::wording::plain;

pub(super) const WILD: &[u8] = b"<*>";

/// The text between the wildcards.
pub(super) fn literals(mut template: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut is_done = false;
    std::iter::from_fn(move || {
        let (literal, rest) = match find(template, WILD) {
            _ if is_done => return None,
            Some(at) => (&template[..at], &template[at + WILD.len()..]),
            None => {
                is_done = true;
                (template, template)
            }
        };
        template = rest;
        Some(literal)
    })
}

/// For a needle that is near, this is quicker than setting up a searcher.
#[inline]
fn find(text: &[u8], needle: &[u8]) -> Option<usize> {
    let Some(&first) = needle.first() else { return Some(0) };
    let mut starts = memchr::memchr_iter(first, text);
    for _ in 0..32 {
        let start = starts.next()?;
        if text[start..].starts_with(needle) {
            return Some(start);
        }
    }
    memchr::memmem::find(text, needle)
}

/// Whether putting some text, or none, for each wildcard gives `line`.
pub(super) fn fits(template: &[u8], line: &[u8]) -> bool {
    let mut literals = literals(template).peekable();
    let Some(mut rest) = literals.next().and_then(|first| line.strip_prefix(first)) else {
        return false;
    };
    while let Some(literal) = literals.next() {
        if literals.peek().is_none() {
            return rest.ends_with(literal);
        }
        let Some(start) = find(rest, literal) else { return false };
        rest = &rest[start + literal.len()..];
    }
    rest.is_empty()
}

/// A line without its header.
pub(in crate::corpus) fn message_of(line: &[u8]) -> Vec<u8> {
    let mut buffer = Vec::new();
    let line = plain(line, &mut buffer);
    line[message_start(line)..].to_vec()
}

/// How many constant bytes of `template` a pattern has, if it fits. It may lack the header, whose
/// extent is told by the `message` of some line of that template.
pub(in crate::corpus) fn fit(
    template: &[u8],
    pattern: &[u8],
    message: impl Fn() -> Vec<u8>,
) -> Option<usize> {
    const MOST_FIELDS: usize = 24;
    let mut buffer = Vec::new();
    let pattern = plain(pattern, &mut buffer);
    let fields = memchr::memchr2_iter(b' ', b'|', template).take(MOST_FIELDS);
    let tails = fields.map(|gap| &template[gap + 1..]);
    let mut fitting = [template].into_iter().chain(tails).filter(|tail| fits(tail, pattern));
    let tail = fitting.find(|tail| tail.len() == template.len() || fits(tail, &message()))?;
    let is_constant = |byte: &&u8| !byte.is_ascii_whitespace();
    Some(literals(tail).flatten().filter(is_constant).count())
}
