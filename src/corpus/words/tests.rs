//! Words, boundaries and parts against plain definitions.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::{as_shown, for_each, for_each_gap, is_whole};
use crate::corpus::{Within, fold_case};

fn words_of(text: &str, ignore_case: bool) -> Vec<(Range<usize>, String)> {
    let mut words = Vec::new();
    for_each(text.as_bytes(), ignore_case, |bounds, spelling| {
        words.push((bounds, String::from_utf8(spelling.to_vec()).unwrap()));
    });
    words
}

#[track_caller]
fn agrees_with_the_segmenter(text: &str) {
    let expected = text
        .unicode_word_indices()
        .map(|(at, word)| (at..at + word.len(), word.chars().map(fold_case).collect::<String>()));
    assert_eq!(words_of(text, true), expected.collect::<Vec<_>>(), "{text:?}");
}

#[test]
fn words_are_those_of_uax_29() {
    let mut random = fastrand::Rng::with_seed(1);
    let ascii: Vec<char> = ('\0'..='\x7F').filter(|&sign| sign != '\x1B').collect();
    let telling: Vec<char> = "aZ09_.':,; \n\"-éЖ中のカ한，：·—\u{301}א٣😀".chars().collect();
    for round in 0..30_000 {
        let signs = [&ascii[..], &telling[..14], &telling][round % 3];
        let text: String =
            (0..random.usize(..12)).map(|_| signs[random.usize(..signs.len())]).collect();
        agrees_with_the_segmenter(&text);
    }
}

#[test]
fn every_letter_and_sign_has_its_role_of_uax_29() {
    // A mark that is a letter too would make a word of the space before it, so there is none.
    for sign in ('\u{80}'..='\u{FFFF}').filter(|&sign| super::visible::shown(sign) == Some(sign)) {
        agrees_with_the_segmenter(&format!("a{sign}b 1{sign}2 x{sign}{sign}"));
    }
}

#[test]
fn what_does_not_show_changes_no_word() {
    let mut random = fastrand::Rng::with_seed(2);
    let plain = ["a", "Ж", "1", "_", ".", "'", " ", "中", "カ", ","];
    let hidden = [
        "\u{AD}",
        "\u{200B}",
        "\u{200D}",
        "\u{200E}",
        "\u{FEFF}",
        "\x1B[1;31m",
        "\x1B[K",
        "\x1B(B",
        "\x1B]8;;https://example.org\x1B\\",
    ];
    for _ in 0..5000 {
        let (mut clean, mut marked) = (String::new(), String::new());
        for _ in 0..random.usize(..10) {
            let part = plain[random.usize(..plain.len())];
            clean += part;
            marked += match part {
                "'" => ["'", "’", "ʼ", "´"][random.usize(..4)],
                " " => [" ", "\u{202F}", "\x1B[2A"][random.usize(..3)],
                _ => part,
            };
            (0..random.usize(..3)).for_each(|_| marked += hidden[random.usize(..hidden.len())]);
        }
        let words = words_of(&marked, false);
        assert!(words.iter().map(|word| &word.1).eq(clean.unicode_words()), "{marked:?}");
        for (bounds, spelling) in words {
            let written = &marked[bounds];
            assert_eq!(*as_shown(written.as_bytes()), *spelling.as_bytes());
            assert!(
                !hidden.iter().any(|mark| written.starts_with(mark) || written.ends_with(mark))
            );
        }
    }
}

#[test]
fn a_match_is_whole_unless_a_word_runs_into_it() {
    for (marked, is_expected) in [
        ("a <b> c", true),
        ("a<b> c", false),
        ("<b>_", false),
        ("é<b>", false),
        ("<C++>x", false),
        ("a<-b>", false),
        ("新しい<GPU>を買った", true),
        ("新しい<GP>Uを買った", false),
        ("我爱<北京>天安门", true),
        ("GPU<を>2", true),
        ("ฉัน<รัก>คุณ", true),
        ("ฉัน<ร>ักคุณ", false),
        ("<GPU>를", true),
        ("<서울>에", false),
        ("\x1B[31m<ERROR>\x1B[0m x", true),
        ("\x1B[01;31m\x1B[K<ERROR>", true),
        ("NO\x1B[31m<ERROR>", false),
        ("NO\x1B[2A<ERROR>", true),
        ("\x1B[<0m> x", false),
        ("Ge\u{AD}<samt>", false),
        ("\u{200D}<word>\u{200E} ", true),
    ] {
        let (start, end) = (marked.find('<').unwrap(), marked.find('>').unwrap() - 1);
        let text = marked.replace(['<', '>'], "");
        assert_eq!(is_whole(text.as_bytes(), start..end), is_expected, "{marked:?}");
    }
}

/// The text with `|` in place of each gap.
fn parted(text: &str, within: Within) -> String {
    let (mut parted, mut copied) = (String::new(), 0);
    for_each_gap(text.as_bytes(), within, &mut |gap| {
        parted += &text[copied..gap.start];
        parted.push('|');
        copied = gap.end;
    });
    parted + &text[copied..]
}

#[test]
fn sentences_end_where_a_reader_ends_them() {
    for (text, expected) in [
        ("One goes\non. Two!  Three?\n", "One goes\non.|Two!|Three?|"),
        ("the cat sat. the dog ran", "the cat sat.|the dog ran"),
        ("Mr. Smith met Dr.\nJones. MRS. LEE too", "Mr. Smith met Dr.\nJones.|MRS. LEE too"),
        ("By J. R. Tolkien. So am I. Go", "By J. R. Tolkien.|So am I.|Go"),
        ("In the U.S. Army. In the U.S. The end", "In the U.S. Army.|In the U.S.|The end"),
        ("See Fig. 3, e.g. this. He said no. Go", "See Fig. 3, e.g. this.|He said no.|Go"),
        ("It is 3.14 at example.org. Yes", "It is 3.14 at example.org.|Yes"),
        ("“Who?” he asked. “Me.” She left.", "“Who?” he asked.|“Me.”|She left.|"),
        ("Ah! the whale... it goes… Then", "Ah! the whale... it goes…|Then"),
        ("他说：“好。”我走了。真的吗？是", "他说：“好。”|我走了。|真的吗？|是"),
        ("\n A title\n\nText\n- one\n- two", "|A title|Text|- one|- two"),
        ("# Title\n1. Do it. Then\nrest", "# Title|1. Do it.|Then\nrest"),
        ("It ended.\n\nand began", "It ended.|and began"),
    ] {
        assert_eq!(parted(text, Within::Sentence), expected);
    }
}

#[test]
fn paragraphs_end_at_blank_lines() {
    assert_eq!(parted("\na\nb\n \t\n\n  c\n d\n", Within::Paragraph), "|a\nb|  c\n d|");
}
