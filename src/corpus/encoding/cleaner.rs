//! Stored text to cleaned text and its way back, in steps that hold little of either twice.

use std::collections::VecDeque;
use std::io::Read;

use super::decoder::{Decoder, Found};
use super::transcoder::Transcoded;
use super::{Encoding, UTF8_MARK};
use crate::Result;
use crate::corpus::clean;
use crate::corpus::offsets::{MapBuilder, Widths};

/// The stored bytes that are cleaned at once.
const STEP: usize = 1 << 16;

/// Decodes and cleans one document.
pub(in crate::corpus) struct Cleaner {
    pub(in crate::corpus) decoder: Decoder,
    /// What is decoded, but cannot be cleaned until more is known.
    held: Transcoded,
    /// Whether what is held is the start of a part in one encoding, where a mark may stand.
    is_at_start: bool,
    is_first_part: bool,
}

impl Cleaner {
    /// The map that it is given is right only if `is_mapped`.
    pub(in crate::corpus) fn new(given: Option<Encoding>, is_mapped: bool) -> Self {
        let held = Transcoded { text: Vec::new(), odd: is_mapped.then(Vec::new) };
        Self { decoder: Decoder::new(given), held, is_at_start: true, is_first_part: true }
    }

    /// The bytes that it holds back.
    pub(in crate::corpus) fn held(&self) -> usize {
        self.held.text.len()
    }

    /// Cleans bytes that the decoder has surveyed. Lone CRs stay.
    pub(in crate::corpus) fn feed(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        cleaned: &mut Vec<u8>,
        map: &mut MapBuilder,
    ) {
        let mut rest = Some(bytes);
        while let Some(bytes) = rest {
            let widths = self.decoder.encoding().widths();
            rest = self.decoder.decode(bytes, is_last, &mut self.held);
            let ends_part = is_last || rest.is_some();
            if self.is_at_start && !ends_part && self.held() < 2 * UTF8_MARK.len() {
                return;
            }
            if self.is_at_start {
                self.drop_marks(widths, map);
            }
            let length =
                if ends_part { self.held() } else { clean::settled_length(&self.held.text) };
            let odd = self.held.odd.as_deref().unwrap_or_default();
            let odd = &odd[..odd.partition_point(|odd| odd.at < length)];
            clean::append(&self.held.text[..length], odd, cleaned, map);
            self.release(length);
            self.is_at_start = ends_part;
        }
    }

    /// Converting a file that has a mark can give it a second one. Only a document's very first
    /// is no character.
    fn drop_marks(&mut self, widths: Widths, map: &mut MapBuilder) {
        let marks = self.held.text.chunks(UTF8_MARK.len()).take(2);
        let count = marks.take_while(|&mark| mark == UTF8_MARK).count();
        let bytes = widths.measure(&self.held.text[..count * UTF8_MARK.len()]).0 as isize;
        let more = self.release(count * UTF8_MARK.len());
        let chars = count.saturating_sub(usize::from(std::mem::take(&mut self.is_first_part)));
        map.encoding(widths, bytes + more, chars as isize);
    }

    /// Drops the start of what is held, and returns how many more bytes it took than is the rule.
    fn release(&mut self, length: usize) -> isize {
        self.held.text.drain(..length);
        let Some(odd) = &mut self.held.odd else { return 0 };
        let count = odd.partition_point(|odd| odd.at < length);
        let more = odd.drain(..count).map(|odd| odd.more).sum();
        odd.iter_mut().for_each(|odd| odd.at -= length);
        more
    }

    /// Cleans the whole document `buffer[start..]` where it lies. After each step, `check` is told
    /// how many bytes are held in all.
    pub(in crate::corpus) fn clean_in_place(
        mut self,
        buffer: &mut Vec<u8>,
        start: usize,
        map: &mut MapBuilder,
        check: &mut dyn FnMut(usize) -> Result<()>,
    ) -> Result<Found> {
        let stored = &buffer[start..];
        self.decoder.survey(stored, true);
        if self.decoder.is_all_utf8() && !stored.starts_with(UTF8_MARK) && clean::is_clean(stored) {
            return Ok(self.decoder.found().clone());
        }
        map.begin(start);
        // Where the text grows, what does not fit behind the reading waits.
        let (mut step, mut waiting, mut written) = (Vec::new(), VecDeque::new(), start);
        for from in (start..buffer.len()).step_by(STEP) {
            let to = buffer.len().min(from + STEP);
            self.feed(&buffer[from..to], to == buffer.len(), &mut step, map);
            waiting.extend(&step);
            step.clear();
            let end = to.min(written + waiting.len());
            waiting.read_exact(&mut buffer[written..end]).expect("so many bytes are waiting");
            written = end;
            check(buffer.len() + waiting.len() + self.held() + map.size_in_bytes())?;
        }
        buffer.truncate(written);
        buffer.reserve_exact(waiting.len() + 1);
        let (front, back) = waiting.as_slices();
        [front, back].into_iter().for_each(|part| buffer.extend_from_slice(part));
        clean::end_lines_at_returns(&mut buffer[start..]);
        Ok(self.decoder.found().clone())
    }
}
