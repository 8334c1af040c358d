//! Each way of saving a text gives the same text.

use unicode_normalization::UnicodeNormalization;

use super::{Encoding, decode_text, is_binary};

const FRENCH: &str = "Le cœur a ses raisons, déjà écrites à Noël.\nÇa coûte 5 €.\n";
const RUSSIAN: &str = "Съешь же ещё этих мягких французских булок,\nда выпей чаю.\n";
const JAPANESE: &str = "吾輩は猫である。名前はまだ無い。\nどこで生れたかとんと見当がつかぬ。\n";
const CHINESE: &str = "天地玄黄，宇宙洪荒。日月盈昃，辰宿列张。\n我们一起去看这个世界。\n";

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

#[track_caller]
fn decoded(bytes: &[u8], expected: &str) -> Option<String> {
    assert!(!is_binary(bytes));
    let decoded = decode_text(bytes.to_vec(), None);
    assert_eq!(String::from_utf8_lossy(&decoded.text), expected, "{:?}", decoded.note);
    decoded.note
}

#[test]
fn unicode_in_every_form() {
    for text in [FRENCH, RUSSIAN, JAPANESE, CHINESE, "plain", "a 😀\n"] {
        for saved in [
            text.into(),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.nfd().collect(),
        ] {
            let marked = format!("\u{FEFF}{saved}");
            assert_eq!(decoded(saved.as_bytes(), text), None);
            assert_eq!(decoded(marked.as_bytes(), text), None);
            for (order, name) in
                [(u16::to_le_bytes as fn(_) -> _, "UTF-16LE"), (u16::to_be_bytes, "UTF-16BE")]
            {
                assert_eq!(decoded(&utf16(&marked, order), text), None);
                assert!(decoded(&utf16(&saved, order), text).unwrap().contains(name));
            }
            let utf32: Vec<u8> =
                marked.chars().flat_map(|one| u32::from(one).to_le_bytes()).collect();
            assert_eq!(decoded(&utf32, text), None);
        }
    }
}

#[test]
fn code_pages_are_detected_and_named() {
    for (text, name) in [
        (FRENCH, "windows-1252"),
        ("one café among plain words\n", "windows-1252"),
        ("it’s “quoted” – so\n", "windows-1252"),
        ("© 2024 – all rights reserved\n", "windows-1252"),
        ("x = 5 µm\n", "windows-1252"),
        ("Price: £5\nCost £10 each\n", "windows-1252"),
        (RUSSIAN, "windows-1251"),
        (RUSSIAN, "KOI8-U"),
        (JAPANESE, "Shift_JIS"),
        (JAPANESE, "EUC-JP"),
        (CHINESE, "GBK"),
    ] {
        let bytes = encoding_rs::Encoding::for_label(name.as_bytes()).unwrap().encode(text).0;
        assert!(decoded(&bytes, text).unwrap().contains(name), "{name}");
    }
}

#[test]
fn a_log_with_stray_bytes_stays_utf8() {
    let (log, utf8) = ("GET /index.html 200\n".repeat(30), "user José\n".as_bytes());
    let long = "x".repeat(1 << 20);
    for parts in [
        [log.as_bytes(), b"bad \xff\xfe here\n", b""],
        [b"\xff\xfe", log.as_bytes(), b""],
        [log.as_bytes(), b"cut caf\xc3\n", b"and \xe2\x80\n"],
        [log.as_bytes(), b"200 \xb3\n200 \xf1\n", b"error \xe2(\xa1\n"],
        [utf8, log.as_bytes(), b"\xe9t\xe9 \xa3 \x93\n"],
        [JAPANESE.as_bytes(), b"\xe9", b"\x93"],
        [long.as_bytes(), b"fa\xe7ade", b""],
    ] {
        let decoded = decode_text(parts.concat(), None);
        assert!(decoded.text == parts.concat(), "{:?}", decoded.note);
        assert!(decoded.note.unwrap().contains("read as UTF-8"));
    }
}

#[test]
fn a_named_encoding_wins_over_a_guess_but_not_over_a_mark() {
    let named = |bytes: &[u8], name: &str| decode_text(bytes.to_vec(), Some(name.parse().unwrap()));
    assert_eq!(named(b"caf\xe9", "cp1251").text, "cafй".as_bytes());
    assert_eq!(named(b"caf\xe9", "utf8").text, b"caf\xe9");
    assert_eq!(named("\u{FEFF}café".as_bytes(), "latin-1").text, "café".as_bytes());
    assert!(named(b"a\0b", "utf16le").note.unwrap().contains("U+FFFD"));
    assert!("klingon".parse::<Encoding>().is_err());
}

#[test]
fn other_data_is_binary() {
    let mut random = fastrand::Rng::with_seed(3);
    let noise: Vec<u8> = (0..400).map(|_| random.u8(1..)).collect();
    let counts: Vec<u8> = (0..200u16).flat_map(u16::to_le_bytes).collect();
    let marked = [b"\xff\xfe", &noise[..]].concat();
    for bytes in [
        &noise[..],
        &counts,
        &marked,
        b"one\0two\0",
        b"a b\0c \0d",
        b"\0\0",
        b"\x7fELF\x02\x01\0\0",
    ] {
        assert!(is_binary(bytes), "{bytes:?}");
    }
}

#[test]
fn cleaning_matches_the_plain_definition() {
    let parts = [
        "e", "\u{301}", "\u{323}", "é", "\r", "\n", "\u{1100}", "\u{1161}", "\u{212B}", "=",
        "\u{338}",
    ];
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..3000 {
        let text: String =
            (0..random.usize(..12)).map(|_| parts[random.usize(..parts.len())]).collect();
        let line_end = if text.contains('\n') { "\r\n" } else { "\r" };
        let expected: String = text.replace(line_end, "\n").nfc().collect();
        decoded(text.as_bytes(), &expected);
    }
}
