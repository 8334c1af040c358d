//! Bytes in any encoding to clean UTF-8.

mod binary;
mod changes;
mod cleaner;
mod decoder;
mod detect;
#[cfg(test)]
mod tests;
mod transcoder;

use std::str::FromStr;

pub(crate) use binary::is_binary;
pub(super) use binary::{is_binary_in, is_printable};
pub(super) use cleaner::Cleaner;
pub(super) use decoder::{Decoder, Found};
pub(super) use detect::{is_wide, without_cut_character};
pub(super) use transcoder::Transcoded;

use super::offsets::{MapBuilder, Widths};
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
    pub(super) const UTF8: Self = Self(Scheme::Standard(encoding_rs::UTF_8));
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

    /// Text that was decoded from this encoding, in it again. No byte order mark is added.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        match self.0 {
            _ if self == Self::UTF16_LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ if self == Self::UTF16_BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Scheme::Standard(encoding) => encoding.encode(text).0.into_owned(),
            Scheme::Utf32 { big_endian } => {
                let bytes = if big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
                text.chars().map(u32::from).flat_map(bytes).collect()
            }
        }
    }

    fn widths(self) -> Widths {
        match self.0 {
            _ if self == Self::UTF8 => Widths::Utf8,
            Scheme::Utf32 { .. } => Widths::Utf32,
            _ if self.is_wide() => Widths::Utf16,
            Scheme::Standard(encoding) if encoding.is_single_byte() => Widths::Single,
            Scheme::Standard(_) => Widths::Double,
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
    let (cleaner, mut map) = (Cleaner::new(given, false), MapBuilder::default());
    let found = cleaner.clean_in_place(&mut bytes, 0, &mut map, &mut |_| Ok(()));
    Decoded { text: bytes, note: found.ok().and_then(|found| found.note()) }
}
