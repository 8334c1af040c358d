//! Recording the way back while text is cleaned.

use std::ops::Range;

use super::character_end;
use super::map::{Mark, OffsetMap};
use super::rule::{Change, Stored, Widths};

/// The cleaned bytes between marks.
const BLOCK: usize = 1024;

/// An [`OffsetMap`] in the making. It is told of all of a document's cleaned text, in order, or of
/// none if that is just as it is stored.
#[derive(Default)]
pub(in crate::corpus) struct MapBuilder {
    marks: Vec<Mark>,
    changes: Vec<u8>,
    is_lost: bool,
    /// The offset in the corpus that has been reached, and where that is stored.
    clean: usize,
    stored: Stored,
    /// Where the open document's last mark is, if it has one.
    last_mark: Option<usize>,
    /// Where the last change or mark is.
    last_entry: usize,
}

impl MapBuilder {
    /// Opens a document at this offset in the corpus.
    pub(in crate::corpus) fn begin(&mut self, start: usize) {
        (self.clean, self.stored, self.last_mark) = (start, Stored::default(), None);
    }

    /// What follows is in an encoding with these widths, after so many bytes and characters that
    /// are no part of the cleaned text.
    pub(in crate::corpus) fn encoding(&mut self, widths: Widths, bytes: isize, chars: isize) {
        self.stored.widths = widths;
        self.stored.add(bytes, chars);
        if self.last_mark.is_some() || bytes > 0 || widths.unit() > 1 {
            self.mark();
        }
    }

    /// Passes cleaned text that follows the rule.
    pub(in crate::corpus) fn plain(&mut self, mut text: &[u8]) {
        if self.last_mark.is_none() && self.stored.widths != Widths::Utf8 && !text.is_ascii() {
            self.mark();
        }
        while !text.is_empty() {
            let room = self.last_mark.map_or(text.len(), |mark| mark + BLOCK - self.clean);
            let (now, later) = text.split_at(character_end(text, room.min(text.len())));
            self.pass(now);
            text = later;
        }
    }

    /// Whether newlines stand for CRLF at present.
    pub(in crate::corpus) fn is_crlf(&self) -> bool {
        self.stored.is_crlf
    }

    pub(in crate::corpus) fn line_end(&mut self, is_crlf: bool) {
        self.record(Change::LineEnd { is_crlf });
        self.stored.is_crlf = is_crlf;
    }

    /// The next character takes this many more bytes than the rule says.
    pub(in crate::corpus) fn wider(&mut self, bytes: isize) {
        self.record(Change::Width { bytes });
        self.stored.add(bytes, 0);
    }

    /// Passes `composed`, which was `original` and took `more` bytes than the rule says for that.
    pub(in crate::corpus) fn composed(&mut self, original: &[u8], composed: &[u8], more: isize) {
        let [was, is] = [original, composed].map(|text| self.stored.widths.measure(text));
        let (bytes, chars) =
            (was.0 as isize - is.0 as isize + more, was.1 as isize - is.1 as isize);
        self.record(Change::Composed { length: composed.len(), bytes, chars });
        self.stored.add(bytes, chars);
        self.pass(composed);
    }

    fn pass(&mut self, text: &[u8]) {
        self.stored.pass(text);
        self.clean += text.len();
        if self.last_mark.is_some_and(|mark| self.clean - mark >= BLOCK) {
            self.mark();
        }
    }

    fn record(&mut self, change: Change) {
        if self.last_mark.is_none() {
            self.mark();
        }
        change.write(self.clean - self.last_entry, &mut self.changes);
        self.last_entry = self.clean;
    }

    /// Puts a mark at the place that has been reached.
    fn mark(&mut self) {
        self.marks.push(Mark::new(self.clean, self.stored, self.changes.len()));
        (self.last_mark, self.last_entry) = (Some(self.clean), self.clean);
    }

    /// Adds the map of documents that start at offset `start` here.
    pub(in crate::corpus) fn append(&mut self, map: &OffsetMap, start: usize) {
        let before = self.changes.len();
        self.marks.extend(map.marks.iter().map(|mark| {
            let clean = (mark.clean as usize).saturating_add(start);
            Mark::new(clean, mark.stored(), mark.changes() + before)
        }));
        self.changes.extend_from_slice(&map.changes);
        self.is_lost |= map.is_lost;
    }

    /// Adds what `map` has for the offsets of one `document`, which starts at `start` here.
    pub(in crate::corpus) fn append_document(
        &mut self,
        map: &OffsetMap,
        document: Range<usize>,
        start: usize,
    ) {
        let first = map.marks.partition_point(|mark| (mark.clean as usize) < document.start);
        let is_inside = |number: &usize| {
            (document.start..=document.end).contains(&(map.marks[*number].clean as usize))
        };
        for number in (first..map.marks.len()).take_while(is_inside) {
            let mark = map.marks[number];
            let clean = mark.clean as usize - document.start + start;
            self.marks.push(Mark::new(clean, mark.stored(), self.changes.len()));
            self.changes.extend_from_slice(map.changes_of(number));
        }
        self.is_lost |= map.is_lost;
    }

    /// Forgets the marks of the last document, which starts at `start`, if they tell of no change.
    pub(in crate::corpus) fn forget_if_as_stored(&mut self, start: usize) {
        let is_idle = |mark: &Mark| {
            let Stored { bytes, widths, is_crlf, .. } = mark.stored();
            (bytes + start, widths, is_crlf, mark.changes())
                == (mark.clean as usize, Widths::Utf8, false, self.changes.len())
        };
        if self.marks.iter().rev().take_while(|mark| mark.clean as usize >= start).all(is_idle) {
            self.truncate(start);
        }
    }

    /// Forgets the document that starts at `offset`, and all later ones.
    pub(in crate::corpus) fn truncate(&mut self, offset: usize) {
        let kept = self.marks.partition_point(|mark| (mark.clean as usize) < offset);
        self.changes.truncate(self.marks.get(kept).map_or(usize::MAX, |mark| mark.changes()));
        self.marks.truncate(kept);
    }

    /// A builder for a corpus that starts with the rest of the open document. Its stored offsets
    /// count from the start of the whole.
    pub(in crate::corpus) fn continued(&self) -> Self {
        let mut next = Self { stored: self.stored, ..Self::default() };
        next.mark();
        next
    }

    pub(in crate::corpus) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.marks) + self.changes.len()
    }

    pub(in crate::corpus) fn finish(self) -> OffsetMap {
        OffsetMap { marks: self.marks.into(), changes: self.changes.into(), is_lost: self.is_lost }
    }
}
