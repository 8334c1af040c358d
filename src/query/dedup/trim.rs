//! Shrinking cuts, so that they split no character, word or line.

use std::ops::Range;

use super::Covered;
use crate::Unit;
use crate::corpus::{character_start, words};

/// The first place at which a cut may start, and the last at which it may end, if it has such.
pub(super) type Bounds = [Option<usize>; 2];

/// A document's text, or a part of it.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub(super) text: &'a [u8],
    pub(super) is_first: bool,
    pub(super) is_last: bool,
    pub(super) starts_line: bool,
}

/// The cut may end up empty.
pub(super) fn to_characters(text: &[u8], cut: Range<usize>) -> Range<usize> {
    let end = character_start(text, cut.end);
    (cut.start..end).find(|&at| character_start(text, at) == at).unwrap_or(end)..end
}

impl Part<'_> {
    /// Each cut then runs from a word to a word, so that the words around it stay apart. At the
    /// edge of the document there is no word to keep apart, and no stray sign is left there.
    pub(super) fn to_words(self, cuts: &[Covered]) -> Vec<Bounds> {
        let (mut all, mut next) = (vec![[None; 2]; cuts.len()], 0);
        if cuts.is_empty() {
            return all;
        }
        words::for_each(self.text, false, |word, _| {
            next += cuts[next..].iter().take_while(|cut| cut.bytes.end < word.end).count();
            if cuts.get(next).is_some_and(|cut| cut.bytes.start <= word.start) {
                all[next] = [all[next][0].or(Some(word.start)), Some(word.end)];
            }
        });
        // The signs that cling to a word, such as quotes and a full stop, go with it if all are cut.
        let is_space = |at: usize| self.text.get(at).is_none_or(u8::is_ascii_whitespace);
        for (cut, [start, end]) in cuts.iter().zip(&mut all) {
            let follows_space = |&at: &usize| is_space(at.wrapping_sub(1));
            *start =
                start.map(|word| (cut.bytes.start..=word).rfind(follows_space).unwrap_or(word));
            *end = end.map(|word| (word..=cut.bytes.end).find(|&at| is_space(at)).unwrap_or(word));
            *start = (self.is_first && cut.bytes.start == 0).then_some(0).or(*start);
            *end = (self.is_last && cut.bytes.end == self.text.len())
                .then_some(cut.bytes.end)
                .or(*end);
        }
        all
    }

    /// Where a line is the `unit`, a cut ends before a line end, which then goes with it.
    pub(super) fn to_lines(self, cut: Range<usize>, unit: Unit) -> Bounds {
        let text = self.text;
        let end =
            text.len().min(cut.end + usize::from(matches!(unit, Unit::Line | Unit::Template)));
        let is_edge = |&at: &usize| match at.checked_sub(1) {
            None => self.starts_line,
            Some(before) => text[before] == b'\n' || (self.is_last && at == text.len()),
        };
        let edges = (cut.start..=end).filter(is_edge);
        [edges.clone().next(), edges.clone().next_back()]
    }
}
