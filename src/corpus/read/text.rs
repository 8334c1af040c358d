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

/// A note for cleaned text that holds NULs.
pub(super) fn note_on_nuls(text: &[u8]) -> Option<String> {
    let first = memchr::memchr(0, text)?;
    let line = memchr::memchr_iter(b'\n', &text[..first]).count() + 1;
    Some(format!(
        "read as text, though it holds {} (first on line {line}); --input-format raw reads exact bytes",
        counted(memchr::memchr_iter(0, text).count(), "NUL byte")
    ))
}

/// Reads text into the open document, and hands over batches as they fill.
pub(super) fn read_text_in_parts(
    stream: &mut Stream,
    given: Option<Encoding>,
    meter: Meter,
    intake: &mut Intake,
) -> Result<Found> {
    let (name, step) = (stream.name.clone(), intake.batch_size().unwrap_or(CHUNK));
    let (mut cleaner, mut waiting, mut cleaned) =
        (Cleaner::new(given, true), Vec::new(), Vec::new());
    let mut has_newline = false;
    let mut end_lines = |intake: &mut Intake| {
        let part = intake.builder.open_text();
        has_newline = has_newline || memchr::memchr(b'\n', part).is_some();
        if !has_newline {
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
