//! An input that is one document, of text or of exact bytes.

use std::mem::take;

use super::intake::Intake;
use super::stream::{CHUNK, Meter, Stream};
use crate::Result;
use crate::corpus::encoding::{Cleaner, Encoding, Found};
use crate::corpus::{DocumentKind, clean};
use crate::numbers::counted;

/// Cleans the stored bytes of the open document, which start at `start`.
pub(super) fn clean_open(
    intake: &mut Intake,
    start: usize,
    given: Option<Encoding>,
    meter: Meter,
) -> Result<Found> {
    let (mut joined, mut map) = (take(&mut intake.builder.joined), take(&mut intake.builder.map));
    let mut check = |held| meter.control.check().and_then(|()| intake.check_room(held as u64));
    let found = Cleaner::new(given, true).clean_in_place(&mut joined, start, &mut map, &mut check);
    (intake.builder.joined, intake.builder.map) = (joined, map);
    found
}

/// The NULs in cleaned text that comes in parts.
#[derive(Default)]
pub(super) struct Nuls {
    count: usize,
    /// The lines that end before the first.
    lines_before: usize,
}

impl Nuls {
    /// Of the `last` part, lines are counted only if it holds the first NUL.
    pub(super) fn add(&mut self, text: &[u8], last: bool) {
        let first = memchr::memchr(0, text);
        if self.count == 0 && (first.is_some() || !last) {
            self.lines_before +=
                memchr::memchr_iter(b'\n', &text[..first.unwrap_or(text.len())]).count();
        }
        self.count += first.map_or(0, |first| memchr::memchr_iter(0, &text[first..]).count());
    }

    pub(super) fn note(&self) -> Option<String> {
        (self.count > 0).then(|| {
            format!(
                "read as text, though it holds {} (first on line {}); --input-format raw reads exact bytes",
                counted(self.count, "NUL byte"),
                self.lines_before + 1
            )
        })
    }
}

const LATE_NEWLINE_NOTE: &str = "read in parts, and CR ends the lines of the first, though an LF \
    comes later; read whole, no CR would end a line, so give it one kind of line end";

/// Reads text into the open document, and hands over batches as they fill.
pub(super) fn read_text_in_parts(
    stream: &mut Stream,
    given: Option<Encoding>,
    meter: Meter,
    intake: &mut Intake,
    notes: &mut Vec<String>,
) -> Result<Found> {
    let (name, step) = (stream.name.clone(), intake.batch_size().unwrap_or(CHUNK));
    let (mut cleaner, mut waiting, mut cleaned) =
        (Cleaner::new(given, true), Vec::new(), Vec::new());
    let (mut has_newline, mut has_return_ends, mut nuls) = (false, false, Nuls::default());
    let mut end_lines = |intake: &mut Intake| {
        let part = intake.builder.open_text();
        has_newline = has_newline || memchr::memchr(b'\n', part).is_some();
        if !has_newline {
            has_return_ends |= memchr::memchr(b'\r', part).is_some();
            clean::end_lines_at_returns(part);
        }
    };
    intake.builder.map.begin(intake.builder.joined.len());
    let mut feed = |chunk: &[u8], is_last: bool| {
        waiting.extend_from_slice(chunk);
        let usable = cleaner.decoder.survey(&waiting, is_last);
        let steps = waiting[..usable].chunks(step).map(|bytes| (bytes, false));
        for (bytes, is_end) in steps.chain(is_last.then_some((&[][..], true))) {
            if intake.is_full() {
                end_lines(intake);
                intake.hand_over(Some((&name, DocumentKind::Text)))?;
            }
            cleaner.feed(bytes, is_end, &mut cleaned, &mut intake.builder.map);
            intake.check_room(cleaner.held() as u64)?;
            intake.append(&cleaned)?;
            nuls.add(&cleaned, false);
            cleaned.clear();
        }
        waiting.drain(..usable);
        Ok(())
    };
    // A short input is so surveyed whole, as it is when nothing is read in parts.
    if stream.is_in_one_chunk() {
        feed(stream.chunk(), true)?;
    } else {
        stream.for_each_chunk(meter, |chunk| feed(chunk, false))?;
        feed(&[], true)?;
    }
    end_lines(intake);
    notes.extend(nuls.note());
    notes.extend((has_newline && has_return_ends).then(|| LATE_NEWLINE_NOTE.to_owned()));
    Ok(cleaner.decoder.found().clone())
}

/// As [`read_text_in_parts`], for exact bytes.
pub(super) fn read_bytes_in_parts(
    stream: &mut Stream,
    meter: Meter,
    intake: &mut Intake,
) -> Result<()> {
    let name = stream.name.clone();
    intake.builder.map.begin(intake.builder.joined.len());
    stream.for_each_chunk(meter, |chunk| {
        if intake.is_full() {
            intake.hand_over(Some((&name, DocumentKind::Raw)))?;
        }
        intake.builder.map.plain(chunk);
        intake.append(chunk).map(drop)
    })
}
