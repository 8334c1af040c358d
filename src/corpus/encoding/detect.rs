//! Telling text from other data, and one encoding from another.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::{Encoding, Scheme, UTF8_MARK};
use crate::corpus::characters::ascii_prefix;

/// How many bytes are weighed for a guess.
const SAMPLE: usize = 1 << 16;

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
    stated.or_else(|| unmarked_utf16(bytes)).is_some_and(Encoding::is_wide)
}

/// Whether `bytes` are not text in any encoding.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    is_binary_in(bytes, None)
}

/// Whether `bytes`, said to be in `given`, hold a NUL, or are neither UTF-8 nor mostly printable.
pub(in crate::corpus) fn is_binary_in(bytes: &[u8], given: Option<Encoding>) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let is_unprintable = || {
        let controls = sample.iter().filter(|&&byte| byte.is_ascii() && is_odd(byte.into()));
        controls.count() > 1 + sample.len() / 20
    };
    let is_invalid = || str::from_utf8(sample).is_err_and(|error| error.error_len().is_some());
    (memchr::memchr(0, bytes).is_some() || (is_invalid() && is_unprintable()))
        && !is_wide(bytes, given)
}

/// The encoding of text that has no mark, and a note unless it is plain UTF-8.
pub(super) fn guess(bytes: &[u8]) -> (Encoding, Option<String>) {
    let encoding = match unmarked_utf16(bytes) {
        Some(encoding) => encoding,
        None if encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len() => {
            return (Encoding::UTF8, None);
        }
        None => match Evidence::of(bytes) {
            evidence if evidence.favours_utf8(bytes.len()) => {
                let note = format!(
                    "read as UTF-8, keeping {} that it does not allow; \
                     if it is in another encoding, name that with --encoding",
                    crate::numbers::counted(evidence.invalid_bytes, "byte")
                );
                return (Encoding::UTF8, Some(note));
            }
            _ => code_page(bytes),
        },
    };
    (encoding, Some(format!("read as {}; if that is wrong, use --encoding", encoding.name())))
}

/// Whether text hardly ever holds this character.
fn is_odd(character: char) -> bool {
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
        for character in encoding.transcode(&bytes[..bytes.len().min(SAMPLE / 8)]).0.chars() {
            tally.all += 1;
            tally.odd += usize::from(is_odd(character));
            tally.latin += usize::from(character <= 'ÿ');
            tally.spaces += usize::from(character.is_ascii_whitespace());
        }
        tally
    }
}

/// UTF-16 shows itself by the NULs in its Latin letters, or at least in its spaces and line ends.
fn unmarked_utf16(bytes: &[u8]) -> Option<Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE / 8)];
    if !bytes.len().is_multiple_of(2) || memchr::memchr(0, sample).is_none() {
        return None;
    }
    // Strings with NULs between them would pass for Chinese.
    let is_strings = str::from_utf8(sample)
        .is_ok_and(|text| text.chars().all(|character| character == '\0' || !is_odd(character)));
    [Encoding::UTF16_BE, Encoding::UTF16_LE]
        .map(|encoding| (encoding, Tally::of(sample, encoding)))
        .into_iter()
        .filter(|(_, tally)| tally.odd <= tally.all / 500)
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
            for chunk in run.utf8_chunks() {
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
