//! The marks and changes of a corpus, and looking a place up in them.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::rule::{Change, Stored, Widths};
use crate::Result;
use crate::storage::Array;
use crate::storage::section_file::{Section, SectionFile};

/// Where one place of the cleaned text is stored.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Mark {
    /// An offset in the corpus.
    pub(super) clean: u64,
    /// From the start of the document, as `chars` is.
    bytes: u64,
    chars: u64,
    /// From the high bits down: where its changes start, 7 bits for the widths, and one for CRLF.
    rule: u64,
}

impl Mark {
    pub(super) fn new(clean: usize, stored: Stored, changes: usize) -> Self {
        let rule = (changes as u64) << 8 | (stored.widths as u64) << 1 | u64::from(stored.is_crlf);
        Self { clean: clean as u64, bytes: stored.bytes as u64, chars: stored.chars as u64, rule }
    }

    pub(super) fn changes(self) -> usize {
        (self.rule >> 8) as usize
    }

    fn widths(self) -> Option<Widths> {
        Widths::ALL.get(usize::from(self.rule as u8 >> 1)).copied()
    }

    pub(super) fn stored(self) -> Stored {
        Stored {
            bytes: self.bytes as usize,
            chars: self.chars as usize,
            widths: self.widths().unwrap_or_default(),
            is_crlf: self.rule & 1 == 1,
        }
    }
}

/// Which end of a range a place is. A start lies after a byte order mark, and an end before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Start,
    End,
}

/// The way back from the cleaned text of a corpus. It may come from a damaged saved index.
#[derive(Clone, Debug, Default)]
pub(in crate::corpus) struct OffsetMap {
    pub(super) marks: Array<Mark>,
    pub(super) changes: Array<u8>,
    /// Whether some text came from an index of format version 1, which has no such map.
    pub(in crate::corpus) is_lost: bool,
}

/// The text from one mark to the next.
pub(super) struct Stretch<'a> {
    /// In the document.
    start: usize,
    stored: Stored,
    changes: &'a [u8],
}

impl OffsetMap {
    pub(in crate::corpus) fn empty(is_lost: bool) -> Self {
        Self { is_lost, ..Self::default() }
    }

    /// The stretch that holds byte `at` of the document that starts at `first`, if any does.
    pub(super) fn stretch_at(&self, first: usize, at: usize, side: Side) -> Option<Stretch<'_>> {
        let bound = (first + at) as u64 + u64::from(side == Side::Start);
        let number = self.marks.partition_point(|mark| mark.clean < bound).checked_sub(1)?;
        let mark = self.marks[number];
        let start = (mark.clean as usize).checked_sub(first)?;
        Some(Stretch { start, stored: mark.stored(), changes: self.changes_of(number) })
    }

    pub(super) fn changes_of(&self, number: usize) -> &[u8] {
        let end = self.marks.get(number + 1).map_or(self.changes.len(), |next| next.changes());
        self.changes.get(self.marks[number].changes()..end).unwrap_or_default()
    }

    pub(super) fn has_marks_in(&self, document: Range<usize>) -> bool {
        let first = self.marks.partition_point(|mark| (mark.clean as usize) < document.start);
        self.marks.get(first).is_some_and(|mark| (mark.clean as usize) < document.end)
    }

    pub(in crate::corpus) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.marks) + self.changes.len()
    }

    pub(in crate::corpus) fn sections(&self) -> [Section<'_>; 2] {
        [Section::of("offset marks", &self.marks), Section::of("offset changes", &self.changes)]
    }

    pub(in crate::corpus) fn load(file: &SectionFile, is_lost: bool) -> Result<Self> {
        let (marks, changes) = (file.array("offset marks")?, file.array("offset changes")?);
        Ok(Self { marks, changes, is_lost })
    }

    /// Whether it has the shape of a map for a text of this length. What it says of files that
    /// are not at hand cannot be checked.
    pub(in crate::corpus) fn fits(&self, length: usize) -> bool {
        let is_whole = |number: usize| {
            let (mark, mut changes) = (self.marks[number], self.changes_of(number));
            let end = self.marks.get(number + 1).map_or(length as u64, |next| next.clean);
            let mut at = mark.clean;
            while !changes.is_empty() {
                let Some((gap, _)) = Change::read(&mut changes) else { return false };
                at = at.saturating_add(gap as u64);
            }
            at <= end && mark.widths().is_some() && mark.changes() <= self.changes.len()
        };
        self.marks.is_sorted_by_key(|mark| mark.changes()) && (0..self.marks.len()).all(is_whole)
    }
}

impl Stretch<'_> {
    pub(super) fn widths(&self) -> Widths {
        self.stored.widths
    }

    /// Where byte `target` of the document, which is `text`, is stored.
    pub(super) fn walk_to(mut self, text: &[u8], mut target: usize, side: Side) -> Stored {
        let (mut passed, mut at) = (self.start, self.start);
        while let Some((gap, change)) = Change::read(&mut self.changes) {
            at = at.saturating_add(gap);
            if at >= target {
                break;
            }
            match change {
                Change::LineEnd { is_crlf } => {
                    self.stored.pass(&text[passed..at]);
                    (passed, self.stored.is_crlf) = (at, is_crlf);
                }
                Change::Width { bytes } => self.stored.add(bytes, 0),
                Change::Composed { length, .. } if target - at < length && side == Side::Start => {
                    target = at;
                }
                Change::Composed { length, bytes, chars } => {
                    target = target.max(at.saturating_add(length)).min(text.len());
                    self.stored.add(bytes, chars);
                }
            }
        }
        self.stored.pass(text.get(passed..target).unwrap_or_default());
        self.stored
    }
}
