//! The matches of a regex that are whole words.
//!
//! The regex crate's own word boundaries know nothing of colour codes, invisible marks, or scripts
//! without spaces. Where a text may have them, the regex is also run without its boundaries.

use std::ops::Range;

use regex_automata::{Input, meta};

use crate::corpus::words;

/// A colour code or a mark this far outside a window can change what is a word inside it.
const MARGIN: usize = 64;

/// Whether only ASCII that shows stands in and around `bytes`.
pub(super) fn is_plain(text: &[u8], bytes: Range<usize>) -> bool {
    let near = &text[bytes.start.saturating_sub(MARGIN)..text.len().min(bytes.end + MARGIN)];
    near.is_ascii() && memchr::memchr(0x1b, near).is_none()
}

/// The matches within `bytes`, in order and with no overlap. `bounded` is `bare` between the
/// crate's word boundaries, which lets it try another branch or length where the first is no word.
pub(super) fn matches<'a>(
    (bounded, bare): (&'a meta::Regex, &'a meta::Regex),
    text: &'a [u8],
    bytes: Range<usize>,
) -> impl Iterator<Item = Range<usize>> + 'a {
    let found = bounded.find_iter(Input::new(text).range(bytes.clone())).map(|found| found.range());
    let mut usual = found.filter(|found| words::is_whole(text, found.clone())).peekable();
    let mut others = whole_bare_matches(bare, text, bytes).peekable();
    let mut passed = 0;
    std::iter::from_fn(move || {
        while usual.next_if(|found| found.start < passed).is_some() {}
        while others.next_if(|found| found.start < passed).is_some() {}
        let usual_start = usual.peek().map_or(usize::MAX, |found| found.start);
        let found = others.next_if(|found| found.start < usual_start).or_else(|| usual.next())?;
        passed = found.end;
        Some(found)
    })
}

fn whole_bare_matches<'a>(
    bare: &'a meta::Regex,
    text: &'a [u8],
    mut bytes: Range<usize>,
) -> impl Iterator<Item = Range<usize>> + 'a {
    std::iter::from_fn(move || {
        while !bytes.is_empty() {
            let found = bare.find(Input::new(text).range(bytes.clone()))?.range();
            bytes.start = found.end.max(found.start + 1);
            if !words::may_start(text, found.start) {
                // `\w+` starts in the `31m` of a colour code, and the word comes after that.
                let is_start = |&at: &usize| text[at] & 0xC0 != 0x80 && words::may_start(text, at);
                bytes.start = found.clone().find(is_start).unwrap_or(bytes.start);
            } else if !found.is_empty() && words::may_end(text, found.end) {
                return Some(found);
            }
        }
        None
    })
}
