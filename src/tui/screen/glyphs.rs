//! Any bytes as things that are safe to put in a terminal's cells, each with its true width.

use std::borrow::Cow;
use std::fmt::Write;
use std::sync::LazyLock;

use regex::Regex;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::report::escape::is_control;

/// A cluster is cut after this many bytes, so that a million combining marks cost no more than one.
const LONGEST_CLUSTER: usize = 32;

/// What terminals give a cell of its own even inside a cluster, such as the vowel signs of Hindi.
static SPACING: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"[\p{Mc}\p{L}--\p{Hangul}]").expect("the pattern is a constant"));

/// A character with the marks that share its cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Glyph<'a> {
    /// How many bytes of the text it stands for.
    pub(crate) length: usize,
    pub(crate) symbol: Cow<'a, str>,
    /// In cells; never 0.
    pub(crate) width: usize,
    /// Whether `symbol` stands in for something invisible or harmful, with one character a cell.
    pub(crate) is_stand_in: bool,
}

impl<'a> Glyph<'a> {
    /// The glyph that `text` starts with.
    pub(crate) fn first(text: &'a [u8]) -> Option<Self> {
        let window = match *text {
            [] => return None,
            [b'\n', ..] => return Some(Self::stand_in(1, "↵".into())),
            [b'\t', ..] => return Some(Self::stand_in(1, "→".into())),
            [b' '..=b'~', ..0x80, ..] => &text[..1],
            _ => &text[..text.len().min(LONGEST_CLUSTER)],
        };
        let valid = window.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let Some(character) = valid.chars().next().filter(|first| !first.is_ascii_control()) else {
            return Some(Self::stand_in(1, format!("\\x{:02x}", text[0]).into()));
        };
        let mut cluster = if valid.len() == 1 { valid } else { valid.graphemes(true).next()? };
        if cluster.len() > character.len_utf8()
            && let Some(next) = SPACING.find_at(cluster, character.len_utf8())
        {
            cluster = &cluster[..next.start()];
        }
        // A terminal would join whatever is drawn next to a cell that ends in a joiner. Other
        // scripts use one to shape their letters; in ASCII it is a surprise, and is spelled out.
        let joined = cluster.len();
        cluster = cluster.trim_end_matches('\u{200d}');
        let length = if cluster.is_ascii() { cluster.len() } else { joined };
        let width = match cluster.contains(is_control) {
            true => 0,
            false if cluster.width() == 0 => SPACING.is_match(cluster).into(),
            false => cluster.width(),
        };
        if width > 0 {
            let symbol = cluster.into();
            return Some(Self { length, symbol, width, is_stand_in: false });
        }
        let mut symbol = String::new();
        let _ = write!(symbol, "{}", character.escape_unicode());
        Some(Self::stand_in(character.len_utf8(), symbol.into()))
    }

    /// A tab that stands at `column` of a page, as the spaces up to the next stop.
    pub(crate) fn tab(column: usize) -> Self {
        const STOP: &str = "    ";
        Self::stand_in(1, STOP[column % STOP.len()..].into())
    }

    fn stand_in(length: usize, symbol: Cow<'a, str>) -> Self {
        Self { length, width: symbol.chars().count(), symbol, is_stand_in: true }
    }
}

/// The glyphs of `text`, each with its offset. They are found only as they are asked for.
pub(crate) fn glyphs(text: &[u8]) -> impl Iterator<Item = (usize, Glyph<'_>)> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let glyph = Glyph::first(&text[end..])?;
        end += glyph.length;
        Some((end - glyph.length, glyph))
    })
}

/// The cells that a short text takes.
pub(crate) fn width(text: impl AsRef<[u8]>) -> usize {
    glyphs(text.as_ref()).map(|(_, glyph)| glyph.width).sum()
}

/// The longest start of `text` that fits in `cells`.
pub(crate) fn head(text: &[u8], cells: usize) -> &[u8] {
    let mut used = 0;
    let overflow = glyphs(text).find(|(_, glyph)| {
        used += glyph.width;
        used > cells
    });
    &text[..overflow.map_or(text.len(), |(offset, _)| offset)]
}

/// The longest end of `text` that fits in `cells`.
pub(crate) fn tail(text: &[u8], cells: usize) -> &[u8] {
    let text = &text[character_start(text, text.len().saturating_sub(cells * 6))..];
    let mut remaining = width(text);
    let first = glyphs(text).find(|(_, glyph)| {
        remaining -= glyph.width;
        remaining + glyph.width <= cells
    });
    &text[first.map_or(text.len(), |(offset, _)| offset)..]
}

/// The start of the UTF-8 character that holds `offset`; `offset` itself among invalid bytes.
pub(crate) fn character_start(text: &[u8], offset: usize) -> usize {
    let reaches = |&start: &usize| {
        let (character, length) = bstr::decode_utf8(&text[start..]);
        character.is_some() && start + length > offset
    };
    (offset.saturating_sub(3)..offset).find(reaches).unwrap_or(offset)
}

/// `text` in quotation marks, cut to about `cells`, for use in a sentence.
pub(crate) fn quoted(text: &[u8], cells: usize) -> String {
    let shown = head(text, cells);
    let symbols: String = glyphs(shown).map(|(_, glyph)| glyph.symbol).collect();
    format!("“{symbols}{}”", if shown.len() < text.len() { "…" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn harmful_and_invisible_text_gets_stand_ins() {
        let text = ["a\t\n\x1b[2J\u{9b}\u{202e}\u{200b}".as_bytes(), b"\xff\xe4\xb8"].concat();
        assert_eq!(quoted(&text, 99), r"“a→↵\x1b[2J\u{9b}\u{202e}\u{200b}\xff\xe4\xb8”");
    }

    #[test]
    fn no_cell_ends_in_a_joiner() {
        assert_eq!(quoted("a\u{200d}".as_bytes(), 99), r"“a\u{200d}”");
        assert_eq!(quoted("👩\u{200d}".as_bytes(), 99), "“👩”");
        assert_eq!(quoted("👩\u{200d}🔬".as_bytes(), 99), "“👩\u{200d}🔬”");
        for text in ["र्\u{200d}य", "\u{200d}\u{200d}", &"👩\u{200d}".repeat(9)] {
            assert!(glyphs(text.as_bytes()).all(|(_, glyph)| !glyph.symbol.ends_with('\u{200d}')));
        }
    }

    #[test]
    fn wide_and_combining_characters_are_never_split() {
        let text = "日本e\u{301}語".as_bytes();
        assert_eq!(width(text), 7);
        assert_eq!(head(text, 6), "日本e\u{301}".as_bytes());
        assert_eq!(tail(text, 4), "e\u{301}語".as_bytes());
    }

    #[test]
    fn a_mark_that_takes_room_has_its_own_cell() {
        for (text, cells) in [("न्दी", &["न्", "द", "ी"][..]), ("கா", &["க", "ா"]), ("ﾃﾞ", &["ﾃ", "ﾞ"])]
        {
            let symbols: Vec<_> = glyphs(text.as_bytes()).map(|(_, glyph)| glyph.symbol).collect();
            assert_eq!(symbols, cells);
            assert_eq!(width(text), cells.len());
        }
    }

    #[test]
    fn glyphs_cover_any_bytes_without_a_control_character() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let mut text = Vec::new();
            for _ in 0..random.usize(..12) {
                let character = random.char('\0'..'\u{3100}');
                text.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
                text.extend(random.bool().then(|| random.u8(..)));
            }
            let all: Vec<Glyph> = glyphs(&text).map(|(_, glyph)| glyph).collect();
            assert_eq!(all.iter().map(|glyph| glyph.length).sum::<usize>(), text.len());
            assert!(all.iter().all(|glyph| glyph.width > 0 && !glyph.symbol.contains(is_control)));
        }
    }
}
