//! Telling one encoding from another.

use bstr::ByteSlice;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::transcoder::{Transcoded, Transcoder};
use super::{Encoding, Scheme, UTF8_MARK, changes};
use crate::corpus::characters::ascii_prefix;
use crate::corpus::offsets::Widths;
use crate::numbers::counted;

/// How many bytes are weighed for a guess.
pub(super) const SAMPLE: usize = 1 << 16;

/// The encoding that a byte-order mark names, and the mark's length.
pub(super) fn mark(bytes: &[u8]) -> Option<(Encoding, usize)> {
    let marks: [(&[u8], _); 5] = [
        (UTF8_MARK, Encoding::UTF8),
        (b"\xff\xfe\0\0", Encoding::UTF32_LE),
        (b"\0\0\xfe\xff", Encoding::UTF32_BE),
        (b"\xff\xfe", Encoding::UTF16_LE),
        (b"\xfe\xff", Encoding::UTF16_BE),
    ];
    let (mark, encoding) = marks.into_iter().find(|(mark, _)| bytes.starts_with(mark))?;
    // Two bytes can stand at the start of other data by chance.
    let is_chance = encoding.is_wide() && {
        let tally = Tally::of(&bytes[mark.len()..], encoding);
        tally.odd > 1 + tally.all / 20 || is_stray_mark(&bytes[mark.len()..])
    };
    (!is_chance).then_some((encoding, mark.len()))
}

/// Whether what follows a wide mark is lines of plain ASCII.
fn is_stray_mark(rest: &[u8]) -> bool {
    let sample = &rest[..rest.len().min(SAMPLE)];
    sample.contains(&b'\n') && sample.iter().all(|&byte| byte.is_ascii() && !is_odd(byte.into()))
}

/// Whether `bytes` are UTF-16 or UTF-32.
pub(in crate::corpus) fn is_wide(bytes: &[u8], given: Option<Encoding>) -> bool {
    let stated = mark(bytes).map(|(found, _)| found).or(given);
    stated.or_else(|| unmarked_start(bytes, true)).is_some_and(Encoding::is_wide)
}

/// The byte order of the UTF-16 that an input starts in, if it does so without a mark.
pub(super) fn unmarked_start(bytes: &[u8], is_last: bool) -> Option<Encoding> {
    let goes_on_narrow =
        |&order: &Encoding| changes::out_of_wide(bytes, 0, order, is_last).is_some();
    unmarked_utf16(bytes).or_else(|| changes::wide_start(bytes).filter(goes_on_narrow))
}

/// The encoding of text that has no mark and is not wide, and a note unless it is plain UTF-8.
/// ASCII shows none.
pub(super) fn guess(bytes: &[u8]) -> Option<(Encoding, Option<String>)> {
    let ascii = ascii_prefix(bytes);
    if ascii == bytes.len() {
        let japanese = Encoding(Scheme::Standard(encoding_rs::ISO_2022_JP));
        let shifts = bytes[..ascii.min(SAMPLE)].contains_str(b"\x1b$B");
        return shifts.then(|| (japanese, Some(note_on_guess(japanese))));
    }
    if encoding_rs::Encoding::utf8_valid_up_to(&bytes[ascii..]) == bytes.len() - ascii {
        return Some((Encoding::UTF8, None));
    }
    let evidence = Evidence::of(bytes);
    if evidence.favours_utf8(bytes.len()) {
        return Some((Encoding::UTF8, note_on_strays(bytes, true)));
    }
    let encoding = code_page(bytes);
    let mut note = note_on_guess(encoding);
    if evidence.valid_runs > 0 && encoding.widths() == Widths::Single {
        note.push_str("; some of it could be UTF-8, so the encoding may change within it");
    }
    Some((encoding, Some(note)))
}

pub(super) fn note_on_guess(encoding: Encoding) -> String {
    format!("read as {}; if that is wrong, use --encoding", encoding.name())
}

/// The note for UTF-8 that holds invalid bytes, if `bytes` do.
pub(super) fn note_on_strays(bytes: &[u8], is_last: bool) -> Option<String> {
    let bytes = if is_last { bytes } else { without_cut_character(bytes) };
    let rest = &bytes[encoding_rs::Encoding::utf8_valid_up_to(bytes)..];
    let strays: usize = <[u8]>::utf8_chunks(rest).map(|chunk| chunk.invalid().len()).sum();
    (strays > 0).then(|| {
        format!(
            "read as UTF-8, keeping {} that it does not allow; \
             if it is in another encoding, name that with --encoding",
            counted(strays, "byte")
        )
    })
}

/// The note for an encoding that was `chosen` by the start of an input, if these later bytes speak
/// against it. They may start inside a character.
pub(super) fn note_on_late_doubt(bytes: &[u8], chosen: Encoding) -> Option<String> {
    let bytes = &bytes[bytes.iter().take(3).take_while(|&&byte| byte & 0xC0 == 0x80).count()..];
    let is_utf8 = encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len();
    let doubt = if chosen == Encoding::UTF8 && !is_utf8 {
        "some later bytes are not valid in it, and are kept as they are"
    } else if is_utf8 && chosen.widths() == Widths::Single && !bytes.is_ascii() {
        "later text is UTF-8"
    } else {
        return None;
    };
    Some(format!(
        "read as {}, going by its start, but {doubt}; --encoding names another",
        chosen.name()
    ))
}

/// `bytes` without the start of a UTF-8 character at their end.
pub(in crate::corpus) fn without_cut_character(bytes: &[u8]) -> &[u8] {
    let is_cut = |&at: &usize| {
        str::from_utf8(&bytes[at..])
            .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    &bytes[..(bytes.len().saturating_sub(3)..bytes.len()).find(is_cut).unwrap_or(bytes.len())]
}

/// Whether text hardly ever holds this character.
pub(super) fn is_odd(character: char) -> bool {
    match character {
        '\t'..='\r' | '\x1b' => false,
        '\u{E000}'..='\u{F8FF}' | '\u{FFFD}'..='\u{FFFF}' => true,
        _ => character.is_control(),
    }
}

/// What the start of some bytes holds, if read in a wide encoding.
#[derive(Default)]
struct Tally {
    all: usize,
    odd: usize,
    latin: usize,
    spaces: usize,
}

impl Tally {
    fn of(bytes: &[u8], encoding: Encoding) -> Self {
        let mut tally = Self::default();
        let mut decoded = Transcoded::default();
        Transcoder::new(encoding).feed(&bytes[..bytes.len().min(SAMPLE / 8)], true, &mut decoded);
        // A crash leaves a long run of NULs in a log, which says nothing.
        let runs = decoded.text.chunk_by(|a, b| (*a == 0) == (*b == 0));
        for character in
            runs.filter(|run| run[0] != 0 || run.len() < 16).flat_map(|run| run.chars())
        {
            tally.all += 1;
            tally.odd += usize::from(is_odd(character));
            tally.latin += usize::from(character <= 'ÿ');
            tally.spaces += usize::from(character.is_ascii_whitespace());
        }
        tally
    }
}

/// UTF-16 shows itself by the NULs in its Latin letters, or at least in its spaces and line ends.
pub(super) fn unmarked_utf16(bytes: &[u8]) -> Option<Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE / 8)];
    if !bytes.len().is_multiple_of(2) || memchr::memchr(0, sample).is_none() {
        return None;
    }
    // Strings with NULs between them would pass for Chinese.
    let is_strings = str::from_utf8(sample)
        .is_ok_and(|text| text.chars().all(|character| character == '\0' || !is_odd(character)));
    let has_run = sample.contains_str([0; 4]);
    [Encoding::UTF16_BE, Encoding::UTF16_LE]
        .map(|encoding| (encoding, Tally::of(sample, encoding)))
        .into_iter()
        .filter(|(_, tally)| tally.odd <= tally.all / 500 && (tally.all >= 16 || !has_run))
        .filter(|(_, tally)| 3 * tally.latin > 2 * tally.all || (tally.spaces > 0 && !is_strings))
        .max_by_key(|(_, tally)| tally.latin)
        .map(|(encoding, _)| encoding)
}

/// The runs of bytes outside ASCII, each with its start.
fn high_runs(bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + ascii_prefix(&bytes[end..]);
        end = start + bytes[start..].iter().take_while(|byte| !byte.is_ascii()).count();
        (start < end).then(|| (start, &bytes[start..end]))
    })
}

/// What speaks for damaged UTF-8, and what for a code page.
#[derive(Default)]
struct Evidence {
    valid_characters: usize,
    invalid_bytes: usize,
    valid_runs: usize,
    invalid_runs: usize,
    /// Invalid runs that would make no sense in a code page either.
    noisy_runs: usize,
}

impl Evidence {
    fn of(bytes: &[u8]) -> Self {
        let mut found = Self::default();
        for (start, run) in high_runs(bytes) {
            let invalid_before = found.invalid_bytes;
            for chunk in <[u8]>::utf8_chunks(run) {
                found.valid_characters += chunk.valid().chars().count();
                found.invalid_bytes += chunk.invalid().len();
            }
            if found.invalid_bytes == invalid_before {
                found.valid_runs += 1;
            } else {
                let around = &bytes[start.saturating_sub(2)..bytes.len().min(start + 3)];
                found.invalid_runs += 1;
                found.noisy_runs += usize::from(is_noise(run, around));
            }
        }
        found
    }

    /// Text in a code page forms valid UTF-8 only by chance, and seldom for a whole run.
    fn favours_utf8(&self, length: usize) -> bool {
        let is_sparse = self.invalid_bytes <= length / 100;
        self.valid_characters >= 2 * self.invalid_bytes
            || self.valid_runs + self.noisy_runs >= self.invalid_runs.div_ceil(2)
            || (is_sparse && 8 * self.valid_runs >= self.invalid_runs)
            || self.invalid_bytes <= length >> 20
    }
}

/// Whether a run is a UTF-8 character cut short, a letter that belongs to no word, or only bytes
/// that code pages seldom use.
fn is_noise(run: &[u8], around: &[u8]) -> bool {
    /// What stands between spaces in windows-1252: `€…•–—`, no-break space, `£¥§©«®°±·»½×÷àèé`.
    const LONERS: &[u8] =
        b"\x80\x85\x95\x96\x97\xa0\xa3\xa5\xa7\xa9\xab\xae\xb0\xb1\xb7\xbb\xbd\xd7\xf7\xe0\xe8\xe9";
    let has_neighbour = around
        .windows(2)
        .any(|pair| pair.iter().any(u8::is_ascii_alphanumeric) && !pair.is_ascii());
    match run {
        [byte] if !has_neighbour && !LONERS.contains(byte) => true,
        // The euro sign of Windows.
        [0x80] => !around.iter().any(u8::is_ascii_digit),
        [0xC2 | 0xC3] | [0xE2, 0x80..=0xBF] | [0xF0, 0x9F, ..] => true,
        _ => run.iter().all(|byte| {
            matches!(byte, 0x80 | 0x81 | 0x8D | 0x8F | 0x90 | 0x9D | 0xC0 | 0xC1 | 0xFD..)
        }),
    }
}

/// The detector is slow, so it is shown only what surrounds the first bytes outside ASCII.
fn code_page(bytes: &[u8]) -> Encoding {
    const CONTEXT: usize = 32;
    /// `€£¥§©®°±²³µ·½×` in windows-1252. The detector knows only letters.
    const SIGNS: &[u8] = b"\x80\xa3\xa5\xa7\xa9\xae\xb0\xb1\xb2\xb3\xb5\xb7\xbd\xd7";
    if high_runs(bytes).all(|(_, run)| matches!(run, [byte] if SIGNS.contains(byte))) {
        return Encoding(Scheme::Standard(encoding_rs::WINDOWS_1252));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let (mut shown, mut end) = (0, 0);
    for (start, run) in high_runs(bytes) {
        let from = start.saturating_sub(CONTEXT).max(end);
        end = bytes.len().min(start + run.len().min(SAMPLE) + CONTEXT);
        detector.feed(&bytes[from..end], false);
        shown += end - from;
        if shown > SAMPLE {
            break;
        }
    }
    Encoding(Scheme::Standard(detector.guess(None, Utf8Detection::Deny)))
}
