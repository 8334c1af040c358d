//! Lines and columns, from counts that are sampled at fixed distances.
//!
//! A lookup scans at most a few blocks, however long the line is.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::characters::{character_start, count_characters};
use super::{Corpus, DocumentKind};
use crate::storage::Array;

/// The bytes between samples. Saved indexes depend on it.
const BLOCK: usize = 1024;

/// What comes before the first byte of a block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LineSample {
    newlines: u64,
    /// Whole characters only.
    characters: u64,
}

fn count_newlines(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

/// One sample for each block of `text`, even an empty last one.
pub(super) fn sample_lines(text: &[u8]) -> Vec<LineSample> {
    let mut sample = LineSample::default();
    let mut samples = vec![sample];
    for end in (BLOCK..=text.len()).step_by(BLOCK) {
        let whole = character_start(text, end - BLOCK)..character_start(text, end);
        sample.newlines += count_newlines(&text[end - BLOCK..end]) as u64;
        sample.characters += count_characters(&text[whole]) as u64;
        samples.push(sample);
    }
    samples
}

impl Corpus {
    /// The 1-based line and column, in characters, of a byte of a document; `None` in a sequence.
    ///
    /// The first call reads the corpus once; later ones take O(log n) at most.
    pub fn line_and_column(&self, document: usize, start: usize) -> Option<(usize, usize)> {
        if self.document_kind(document).is_sequence() {
            return None;
        }
        let range = self.document_range(document);
        let offset = range.start + start.min(range.len());
        let line = self.line_at(document, start);
        let near = offset.saturating_sub(BLOCK).max(range.start);
        let column = match memchr::memrchr(b'\n', &self.joined[near..offset]) {
            None if near > range.start => {
                let line_start = range.start + self.line_start(document, line);
                self.characters_before(offset).saturating_sub(self.characters_before(line_start))
            }
            newline => {
                let line_start = newline.map_or(near, |newline| near + newline + 1);
                let end = character_start(&self.joined, offset).max(line_start);
                count_characters(&self.joined[line_start..end])
            }
        };
        Some((line + 1, column.min(range.len()) + 1))
    }

    /// Whether a search of all text documents finds a CR.
    pub(super) fn finds_returns(&self) -> bool {
        let has_return = |text| memchr::memchr(b'\r', text).is_some();
        self.kind_set.contains(DocumentKind::Text)
            && (0..self.document_count())
                .filter(|&document| self.document_kind(document) == DocumentKind::Text)
                .any(|document| has_return(self.document_text(document)))
    }

    /// The 0-based line that holds a byte of a document.
    pub(crate) fn line_at(&self, document: usize, start: usize) -> usize {
        let range = self.document_range(document);
        let start = start.min(range.len());
        if start <= BLOCK {
            return count_newlines(&self.joined[range.start..][..start]);
        }
        let earlier = self.newlines_before(range.start);
        self.newlines_before(range.start + start).saturating_sub(earlier).min(start)
    }

    /// How many lines a document has. A final newline starts no further line.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn line_count(&self, document: usize) -> usize {
        let last_byte = self.document_range(document).len().checked_sub(1);
        last_byte.map_or(0, |last_byte| self.line_at(document, last_byte) + 1)
    }

    /// The bytes of a document's 0-based line, without its newline; empty past the last line.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn line_range(&self, document: usize, line: usize) -> Range<usize> {
        let start = self.line_start(document, line);
        start..self.line_end(document, line).max(start)
    }

    fn line_start(&self, document: usize, line: usize) -> usize {
        let start = line.checked_sub(1).map_or(0, |above| self.line_end(document, above) + 1);
        start.min(self.document_range(document).len())
    }

    fn line_end(&self, document: usize, line: usize) -> usize {
        let range = self.document_range(document);
        let newline = self.find_newline(self.newlines_before(range.start).saturating_add(line));
        newline.map_or(range.end, |offset| offset.clamp(range.start, range.end)) - range.start
    }

    /// The offset of the newline that has `number` others before it.
    fn find_newline(&self, number: usize) -> Option<usize> {
        let samples = self.line_samples();
        let block = samples.partition_point(|s| s.newlines as usize <= number).checked_sub(1)?;
        let rest = self.joined.get(block * BLOCK..)?;
        let within = number.checked_sub(samples[block].newlines as usize)?;
        let found = memchr::memchr_iter(b'\n', &rest[..rest.len().min(BLOCK)]).nth(within)?;
        Some(block * BLOCK + found)
    }

    fn newlines_before(&self, offset: usize) -> usize {
        let in_block = count_newlines(&self.joined[offset - offset % BLOCK..offset]);
        (self.sample_before(offset).newlines as usize).saturating_add(in_block)
    }

    pub(super) fn characters_before(&self, offset: usize) -> usize {
        let start = character_start(&self.joined, offset - offset % BLOCK);
        let in_block = count_characters(&self.joined[start..character_start(&self.joined, offset)]);
        (self.sample_before(offset).characters as usize).saturating_add(in_block)
    }

    fn sample_before(&self, offset: usize) -> LineSample {
        self.line_samples().get(offset / BLOCK).copied().unwrap_or_default()
    }

    pub(super) fn line_samples(&self) -> &Array<LineSample> {
        // On one thread: a rayon worker that waited in here could be handed a job that needs it.
        self.line_samples.get_or_init(|| sample_lines(&self.joined).into())
    }
}
