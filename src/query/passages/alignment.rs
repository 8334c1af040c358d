//! A passage as the stretches where its sides agree and differ.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Passages, Run};
use crate::query::Occurrence;
use crate::{DocumentKind, Strand};

/// A part of a passage's first side, and the part of the second that stands against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stretch {
    /// The part of the first side. In a difference it may be empty.
    pub first: Occurrence,
    /// The part of the second side. In a difference it may be empty.
    pub second: Occurrence,
    /// Whether their units match. What lies between words, and their case, may still differ.
    pub is_same: bool,
}

impl Passages {
    /// The stretches that make up both sides of a row, in reading order; none past the last row.
    /// In text, a stretch that is the same also ends where a line or a sentence does.
    pub fn alignment(&self, row: usize) -> Vec<Stretch> {
        let runs = self.chains.rows.get(row).map_or(&[][..], |chain| &chain.runs);
        let mut stretches: Vec<Stretch> = Vec::new();
        let mut push = |sides: [Range<usize>; 2], is_same| {
            let [first, second] = sides.map(|side| self.place(side));
            let mut next = Stretch { first, second, is_same };
            // What lies between two words goes to a stretch that is the same.
            match stretches.last_mut() {
                _ if second.strand == Strand::Reverse => {}
                Some(last) if last.is_same => {
                    (last.first.end, last.second.end) = (first.start, second.start);
                }
                Some(last) => {
                    (next.first.start, next.second.start) = (last.first.end, last.second.end)
                }
                None => {}
            }
            stretches.push(next);
        };
        for (number, &run) in runs.iter().enumerate() {
            let mut rest = run;
            while rest.length > 0 {
                let length = self.until_pause(rest);
                push(Run { length, ..rest }.sides(), true);
                rest = rest.without(length);
            }
            runs.get(number + 1).into_iter().for_each(|&next| push(run.gaps(next), false));
        }
        stretches
    }

    /// How many units of a run come before the next end of a line or a sentence, or else all.
    fn until_pause(&self, run: Run) -> usize {
        let (text, corpus) = (&self.text, self.corpus());
        let span = text.span(run.first, 1);
        if corpus.document_kind(span.document) != DocumentKind::Text {
            return run.length;
        }
        let rest = corpus.span_text(text.span(run.first, run.length));
        let is_pause = |pair: &[u8]| matches!(pair, [b'\n', _] | [b'.' | b'?' | b'!', b' ']);
        let Some(pause) = rest.windows(2).position(is_pause) else { return run.length };
        let after = span.start + pause + 1 + usize::from(rest[pause] != b'\n');
        text.position_at(span.document, after).saturating_sub(run.first).clamp(1, run.length)
    }

    /// For each matching run of a row: its length, and how many units follow it unmatched on the
    /// first and on the second side.
    pub(crate) fn steps(&self, row: usize) -> impl Iterator<Item = (usize, [usize; 2])> + '_ {
        let runs = self.chains.rows.get(row).map_or(&[][..], |chain| &chain.runs);
        runs.iter().enumerate().map(|(number, &run)| {
            let gaps = runs.get(number + 1).map(|&next| run.gaps(next).map(|gap| gap.len()));
            (run.length, gaps.unwrap_or_default())
        })
    }
}
