//! Shrinking cuts, so that they split no character, word or line. A cut may end up empty.

use std::ops::Range;

use crate::Unit;
use crate::corpus::{character_start, words};

pub(super) fn to_characters(text: &[u8], cut: Range<usize>) -> Range<usize> {
    let start = (cut.start..cut.end).find(|&at| character_start(text, at) == at);
    start.unwrap_or(cut.end)..character_start(text, cut.end)
}

/// Each cut then runs from a word to a word, so that the words around it stay apart. At the edge
/// of the text there is no word to keep apart, and no stray sign is left there.
pub(super) fn to_words(text: &[u8], cuts: &mut [Range<usize>]) {
    if cuts.is_empty() {
        return;
    }
    let mut whole: Vec<Option<Range<usize>>> = vec![None; cuts.len()];
    let mut next = 0;
    words::for_each(text, false, |word, _| {
        next += cuts[next..].iter().take_while(|cut| cut.end < word.end).count();
        if cuts.get(next).is_some_and(|cut| cut.start <= word.start) {
            whole[next].get_or_insert(word.clone()).end = word.end;
        }
    });
    for (cut, whole) in cuts.iter_mut().zip(whole) {
        let words = whole.unwrap_or(cut.end..cut.start);
        let start = if cut.start == 0 { 0 } else { words.start };
        *cut = start..if cut.end == text.len() { cut.end } else { words.end };
    }
}

/// Where a line is the `unit`, a cut ends before a line end, which then goes with it.
pub(super) fn to_lines(text: &[u8], cuts: &mut [Range<usize>], unit: Unit) {
    for cut in cuts {
        if matches!(unit, Unit::Line | Unit::Template) {
            cut.end = text.len().min(cut.end + 1);
        }
        let is_edge = |&at: &usize| at == 0 || at == text.len() || text[at - 1] == b'\n';
        let mut edges = (cut.start..=cut.end).filter(is_edge);
        *cut = edges.next().zip(edges.next_back()).map_or(0..0, |(start, end)| start..end);
    }
}

/// Whether `text`, which is not empty, holds only what lies between units.
pub(super) fn has_no_unit(text: &[u8], unit: Unit) -> bool {
    match unit {
        Unit::Char | Unit::Byte => false,
        Unit::Line | Unit::Template => text.iter().all(|&byte| byte == b'\n'),
        Unit::Word => {
            let mut has_none = true;
            words::for_each(text, false, |_, _| has_none = false);
            has_none
        }
    }
}
