//! Every reading against splitting and folding each document by itself.

use std::collections::BTreeMap;
use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::{Reading, Rules, Strand, Unit, UnitText, Within};
use crate::Control;
use crate::corpus::{Corpus, DocumentKind, fold_case, reverse_complement, words};

const PARTS: [&[u8]; 16] = [
    b"a",
    b"A",
    b"b",
    b"ab",
    b" ",
    b"\n",
    b"\n",
    b". ",
    b"\0",
    b"\xff",
    b"\xe4\xb8",
    "é".as_bytes(),
    "É".as_bytes(),
    "中".as_bytes(),
    "\u{212A}k".as_bytes(),
    "😀".as_bytes(),
];

/// A few documents, each of up to `length` parts from a random few.
pub(crate) fn random_corpus(random: &mut fastrand::Rng, length: usize) -> Corpus {
    let parts: Vec<_> =
        (0..random.usize(1..8)).map(|_| PARTS[random.usize(..PARTS.len())]).collect();
    let documents: Vec<Vec<u8>> = (0..random.usize(..5))
        .map(|_| {
            (0..random.usize(..length) * random.usize(..4).min(1))
                .flat_map(|_| parts[random.usize(..parts.len())])
                .copied()
                .collect()
        })
        .collect();
    Corpus::of_kind(DocumentKind::Text, documents)
}

fn naive_units(text: &[u8], unit: Unit) -> Vec<Range<usize>> {
    let (mut units, mut start) = (Vec::new(), 0);
    match unit {
        Unit::Byte => units.extend((0..text.len()).map(|at| at..at + 1)),
        Unit::Line | Unit::Template => {
            for line in text.split_inclusive(|&byte| byte == b'\n') {
                units.push(start..start + line.strip_suffix(b"\n").unwrap_or(line).len());
                start += line.len();
            }
        }
        Unit::Char | Unit::Word => {
            for chunk in text.utf8_chunks() {
                let (valid, strays) = (chunk.valid(), start + chunk.valid().len());
                if unit == Unit::Word {
                    units.extend(
                        valid
                            .unicode_word_indices()
                            .map(|(at, word)| start + at..start + at + word.len()),
                    );
                } else {
                    units.extend(
                        valid
                            .char_indices()
                            .map(|(at, one)| start + at..start + at + one.len_utf8()),
                    );
                    units.extend((strays..strays + chunk.invalid().len()).map(|at| at..at + 1));
                }
                start = strays + chunk.invalid().len();
            }
        }
    }
    units
}

fn naive_spelling(unit: &[u8], ignore_case: bool) -> Vec<u8> {
    let fold = |chunk: std::str::Utf8Chunk| {
        [chunk.valid().to_lowercase().as_bytes(), chunk.invalid()].concat()
    };
    if ignore_case { unit.utf8_chunks().flat_map(fold).collect() } else { unit.to_vec() }
}

fn check(corpus: &Corpus, unit: Unit, ignore_case: bool) {
    let reading = Reading { unit, ignore_case, both_strands: false, within: None };
    let text = UnitText::new(corpus, reading, &Control::default()).unwrap();
    let (mut symbol_of, mut position) = (BTreeMap::new(), 0);
    for document in 0..corpus.document_count() {
        let bytes = corpus.document_text(document);
        let units = naive_units(bytes, unit);
        assert_eq!(text.document_positions(document), position..position + units.len());
        for (number, bounds) in units.iter().enumerate() {
            let (span, symbol) = (text.span(position, 1), text.symbols().at(position).unwrap());
            assert_eq!((span.document, span.start..span.end), (document, bounds.clone()));
            assert_eq!(text.position_at(document, bounds.start), position);
            assert_eq!(text.remaining(position), units.len() - number);
            let spelling = naive_spelling(&bytes[bounds.clone()], ignore_case);
            assert_eq!(*symbol_of.entry(spelling).or_insert(symbol), symbol);
            if !bounds.is_empty() {
                assert_eq!(text.encode(&bytes[bounds.clone()]), Some(vec![symbol]));
            }
            position += 1;
        }
        assert_eq!(text.symbols().at(position), None);
        position += 1;
    }
    assert!(symbol_of.values().is_sorted_by(|one, next| one < next), "symbols are in text order");
}

#[test]
fn symbols_and_spans_match_a_naive_split() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..150 {
        let corpus = random_corpus(&mut random, 300);
        for unit in [Unit::Char, Unit::Byte, Unit::Word, Unit::Line] {
            check(&corpus, unit, false);
            check(&corpus, unit, true);
        }
    }
}

#[test]
fn large_alphabets_take_wider_symbols() {
    for count in [255, 256, 257, 65_535, 65_537] {
        let letters: String = (0x2_0000..0x2_0000 + count).filter_map(char::from_u32).collect();
        check(&Corpus::of_kind(DocumentKind::Text, [&letters[..4], &letters]), Unit::Char, false);
    }
}

#[test]
fn the_reverse_strand_maps_to_forward_places() {
    let corpus = Corpus::of_kind(DocumentKind::Nucleotides, ["AACGN", "", "TTGCAG"]);
    let reading = Reading::resolve(&corpus, None, false, true).unwrap();
    let text = UnitText::new(&corpus, reading, &Control::default()).unwrap();
    let mut spans = 0;
    for position in 0..text.symbols().len() {
        for length in 1..=text.remaining(position) {
            let span = text.span(position, length);
            let forward = corpus.span_text(span);
            let read = if span.strand == Strand::Forward {
                forward.to_vec()
            } else {
                reverse_complement(forward)
            };
            assert_eq!(read, text.symbols().as_bytes()[position..position + length]);
            spans += 1;
        }
    }
    assert_eq!(spans, 2 * (15 + 21));
}

#[test]
fn case_folds_as_in_the_regex_crate() {
    use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
    for letter in '\0'..'\u{1F000}' {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
        class.case_fold_simple();
        let others: Vec<char> =
            class.iter().flat_map(|range| range.start()..=range.end()).collect();
        assert!(others.iter().all(|&other| fold_case(other) == fold_case(letter)), "{letter:?}");
        // The two crates may know different versions of Unicode, which only adds letters.
        assert!(
            letter > '\u{52F}'
                || others.len() == 1 && letter > '\u{17F}'
                || others.contains(&fold_case(letter)),
            "{letter:?}"
        );
    }
}

#[test]
fn lines_and_columns_match_counting_from_the_start() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..60 {
        let corpus = random_corpus(&mut random, 3000);
        for document in 0..corpus.document_count() {
            let bytes = corpus.document_text(document);
            let (mut line, mut column) = (1, 1);
            for character in naive_units(bytes, Unit::Char) {
                assert_eq!(corpus.line_and_column(document, character.start), Some((line, column)));
                (line, column) = if bytes[character.start] == b'\n' {
                    (line + 1, 1)
                } else {
                    (line, column + 1)
                };
            }
            let lines =
                (0..corpus.line_count(document)).map(|line| corpus.line_range(document, line));
            assert_eq!(lines.collect::<Vec<_>>(), naive_units(bytes, Unit::Line));
        }
    }
}

#[test]
fn parts_keep_every_place_and_let_nothing_cross() {
    let mut random = fastrand::Rng::with_seed(3);
    let parts = ["a", "B", "ab ", "Ab", " ", "\n", "\n\n", "\n \n ", ". ", "。", "é", "\0", "? "];
    for _ in 0..50 {
        let count = random.usize(..4);
        let mut document = |_| -> String {
            (0..random.usize(..120)).map(|_| parts[random.usize(..parts.len())]).collect()
        };
        let corpus = Corpus::from_texts((0..count).map(&mut document));
        for unit in [Unit::Char, Unit::Byte, Unit::Word, Unit::Line] {
            for within in [Within::Line, Within::Sentence, Within::Paragraph] {
                check_parts(&corpus, unit, within);
            }
        }
    }
}

fn check_parts(corpus: &Corpus, unit: Unit, within: Within) {
    let reading = Reading { unit, ignore_case: true, both_strands: false, within: Some(within) };
    let text = UnitText::new(corpus, reading, &Control::default()).unwrap();
    let (mut all_units, mut kept) = (0, 0);
    for document in 0..corpus.document_count() {
        let (bytes, mut gaps) = (corpus.document_text(document), Vec::new());
        words::for_each_gap(bytes, within, &mut |gap| gaps.push(gap));
        let mut units = naive_units(bytes, unit);
        all_units += units.len();
        units.retain(|unit| {
            !gaps.iter().any(|gap| gap.contains(&unit.start) && unit.end <= gap.end)
        });
        kept += units.len();
        let part = |unit: &Range<usize>| gaps.iter().filter(|gap| gap.start <= unit.start).count();
        for part in units.chunk_by(|one, next| part(one) == part(next)) {
            let (first, all) = (&part[0], part[0].start..part[part.len() - 1].end);
            let start = text.position_at(document, first.start);
            assert_eq!(text.symbols().before(start), None);
            assert_eq!(text.symbols().at(start + part.len()), None);
            for (number, unit) in part.iter().enumerate() {
                let (position, left) = (start + number, part.len() - number);
                let span = text.span(position, left);
                assert_eq!((span.document, span.start..span.end), (document, unit.start..all.end));
                assert_eq!(text.remaining(position), left);
                let symbol = text.symbols().at(position).unwrap();
                assert!(unit.is_empty() || text.encode(&bytes[unit.clone()]) == Some(vec![symbol]));
            }
        }
    }
    assert_eq!(text.unit_count(), all_units);
    assert_eq!(text.symbols().len() - text.separator_count(), kept);
}

#[test]
fn the_first_rules_keep_their_words() {
    let corpus = Corpus::from_texts(["we’re we're Ge\u{AD}samt Gesamt"]);
    let reading = Reading::resolve(&corpus, Some(Unit::Word), true, false).unwrap();
    for (rules, words) in [(Rules::WordsAsWritten, 4), (Rules::Current, 2)] {
        let text = UnitText::by_rules(&corpus, reading, rules, &Control::default()).unwrap();
        assert_eq!(text.symbols().limit, words);
        let symbols = (0..4).map(|position| text.symbols().at(position)).collect();
        assert_eq!(text.encode(corpus.document_text(0)), symbols);
        text.verify(&Control::default()).unwrap();
    }
}

#[test]
fn each_line_has_the_symbol_of_its_template() {
    let mut random = fastrand::Rng::with_seed(4);
    for round in 0..100 {
        let corpus = random_corpus(&mut random, 200);
        let within = (round % 2 == 0).then_some(Within::Line);
        let reading =
            Reading { unit: Unit::Template, ignore_case: false, both_strands: false, within };
        let text = UnitText::new(&corpus, reading, &Control::default()).unwrap();
        let templates = corpus.templates(&Default::default()).unwrap();
        for document in 0..corpus.document_count() {
            let bytes = corpus.document_text(document);
            let lines = naive_units(bytes, Unit::Line).into_iter().zip(templates.ids(document));
            for (line, &id) in lines.filter(|(line, _)| !line.is_empty()) {
                let position = text.position_at(document, line.start);
                assert_eq!(
                    text.template_of(position),
                    templates.by_id(id as usize).map(|one| one.text)
                );
                assert_eq!(text.encode_units(&bytes[line]), [text.symbols().at(position)]);
            }
        }
    }
}
