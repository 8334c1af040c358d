//! Bytes in any encoding to clean UTF-8.

mod detect;
#[cfg(test)]
mod tests;

use std::str::FromStr;

pub(crate) use detect::is_binary;
pub(super) use detect::{is_binary_in, is_wide};

use super::clean;
use crate::{Error, Result};

pub(super) const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// A text encoding, parsed from one of its names in the WHATWG Encoding Standard.
///
/// ```
/// let encoding: sufflex::Encoding = "latin1".parse()?;
/// assert_eq!(encoding.name(), "windows-1252");
/// # Ok::<(), sufflex::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(Scheme);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scheme {
    Standard(&'static encoding_rs::Encoding),
    Utf32 { big_endian: bool },
}

impl Encoding {
    const UTF8: Self = Self(Scheme::Standard(encoding_rs::UTF_8));
    const UTF16_LE: Self = Self(Scheme::Standard(encoding_rs::UTF_16LE));
    const UTF16_BE: Self = Self(Scheme::Standard(encoding_rs::UTF_16BE));
    const UTF32_LE: Self = Self(Scheme::Utf32 { big_endian: false });
    const UTF32_BE: Self = Self(Scheme::Utf32 { big_endian: true });

    /// Its usual name.
    pub fn name(self) -> &'static str {
        match self.0 {
            Scheme::Standard(encoding) => encoding.name(),
            Scheme::Utf32 { big_endian: false } => "UTF-32LE",
            Scheme::Utf32 { big_endian: true } => "UTF-32BE",
        }
    }

    /// Whether ASCII takes several bytes a character, so that text holds NULs.
    fn is_wide(self) -> bool {
        [Self::UTF16_LE, Self::UTF16_BE, Self::UTF32_LE, Self::UTF32_BE].contains(&self)
    }

    /// The text, and whether any of it was invalid and became U+FFFD.
    fn transcode(self, bytes: &[u8]) -> (String, bool) {
        match self.0 {
            Scheme::Standard(encoding) => {
                let (text, had_errors) = encoding.decode_without_bom_handling(bytes);
                (text.into_owned(), had_errors)
            }
            Scheme::Utf32 { big_endian } => {
                let number = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                let characters =
                    || bytes.chunks(4).map(|unit| char::from_u32(number(unit.try_into().ok()?)));
                let text = characters().map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER));
                (text.collect(), characters().any(|found| found.is_none()))
            }
        }
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        // Other tools write `latin-1`, `utf16le` and `shift-jis`.
        let bare = name.to_ascii_lowercase().replace(['-', '_'], "");
        let standard =
            |name: &str| encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        match bare.as_str() {
            "utf16" | "utf16le" => Ok(Self::UTF16_LE),
            "utf16be" => Ok(Self::UTF16_BE),
            "utf32" | "utf32le" => Ok(Self::UTF32_LE),
            "utf32be" => Ok(Self::UTF32_BE),
            _ => (standard(name).or(standard(&bare)).or(standard(&name.replace('_', "-"))))
                .map(|encoding| Self(Scheme::Standard(encoding)))
                .ok_or_else(|| {
                    Error::invalid(
                        "unknown encoding; try utf-8, utf-16le, windows-1252 or shift_jis",
                    )
                }),
        }
    }
}

/// Clean UTF-8, perhaps with stray bytes.
#[derive(Debug)]
pub(crate) struct Decoded {
    pub(crate) text: Vec<u8>,
    /// What the user should know of how it was decoded.
    pub(crate) note: Option<String>,
}

/// Reads `bytes` as a text file is read. A byte-order mark wins over `given`; with neither, the
/// encoding is detected.
pub(crate) fn decode_text(mut bytes: Vec<u8>, given: Option<Encoding>) -> Decoded {
    let note = decode_tail(&mut bytes, 0, given);
    Decoded { text: bytes, note }
}

/// [`decode_text`] for `buffer[start..]`. UTF-8 is not copied.
pub(super) fn decode_tail(
    buffer: &mut Vec<u8>,
    start: usize,
    given: Option<Encoding>,
) -> Option<String> {
    let bytes = &buffer[start..];
    let (stated, mark) =
        detect::mark(bytes).map_or((given, 0), |(found, mark)| (Some(found), mark));
    let (encoding, mut note) = stated.map_or_else(|| detect::guess(bytes), |stated| (stated, None));
    if encoding == Encoding::UTF8 {
        buffer.drain(start..start + mark);
    } else {
        let (text, had_errors) = encoding.transcode(&bytes[mark..]);
        buffer.truncate(start);
        buffer.extend_from_slice(text.as_bytes());
        if had_errors {
            note = Some(format!(
                "read as {}, but some bytes are not valid in it and became U+FFFD; \
                 name another with --encoding",
                encoding.name()
            ));
        }
    }
    // Converting a file that has a mark can give it a second one.
    if buffer[start..].starts_with(UTF8_MARK) {
        buffer.drain(start..start + UTF8_MARK.len());
    }
    clean::clean_tail(buffer, start);
    note
}

/// Whether a file that starts with `head` can be parsed as it stands.
pub(super) fn is_utf8(head: &[u8], given: Option<Encoding>) -> bool {
    let stated = detect::mark(head).map(|(found, _)| found).or(given);
    stated.unwrap_or_else(|| detect::guess(head).0) == Encoding::UTF8
}
