//! Regex searches against the `regex` crate's own scan.

use bstr::ByteSlice;
use fastrand::Rng;
use regex::bytes::RegexBuilder;

use super::literals::count_of;
use super::model::Sample;
use super::{assert_rows, for_samples, maybe, pick};
use crate::corpus::reverse_complement;
use crate::{Corpus, DocumentKind, Occurrence, SearchOptions, Strand, Unit};

fn piece(sample: &Sample, random: &mut Rng) -> String {
    let piece = pick(random, sample.pieces);
    str::from_utf8(piece).map_or_else(|_| format!(r"(?-u:\x{:02X})", piece[0]), regex::escape)
}

fn expression(sample: &Sample, random: &mut Rng, depth: usize) -> String {
    let several = |random: &mut Rng| -> Vec<String> {
        (0..random.usize(2..4)).map(|_| expression(sample, random, depth - 1)).collect()
    };
    match random.usize(..if depth == 0 { 6 } else { 14 }) {
        0..4 => piece(sample, random),
        4 => pick(random, &[".", "(?s:.)", r"\w", r"\s", "[^A]", "[ATÉ日]", "[A-C]", "(?-u:.)"])
            .into(),
        5 => {
            pick(random, &["", "^", "$", "(?m:^)", "(?m:$)", r"\b", r"(?-u:\B)", "(?s:.*?)"]).into()
        }
        6..10 => several(random).concat(),
        10 => format!("({})", several(random).join("|")),
        11 => format!("(?i:{})", expression(sample, random, depth - 1)),
        _ => {
            let times = pick(random, &["*", "+", "?", "+?", "*?", "{2}", "{1,3}", "{2,}"]);
            format!("(?:{}){times}", expression(sample, random, depth - 1))
        }
    }
}

fn scanned(sample: &Sample, pattern: &str, options: &SearchOptions) -> Vec<Occurrence> {
    let word = format!(r"\b{{start-half}}(?:{pattern})\b{{end-half}}");
    let mut builder = RegexBuilder::new(if options.word { &word } else { pattern });
    let regex = builder.case_insensitive(options.ignore_case).build().unwrap();
    let mut all = Vec::new();
    for (document, text) in sample.documents() {
        let characters = sample.cells(text, Unit::Char, false);
        let is_inside =
            |at: usize| characters.iter().any(|cell| cell.bytes.start < at && at < cell.bytes.end);
        // As for a `str`, the crate's empty matches inside a character are left out of text.
        for found in regex.find_iter(text) {
            if !(sample.kind == DocumentKind::Text && found.is_empty() && is_inside(found.start()))
            {
                let (start, end) = (found.start(), found.end());
                all.push(Occurrence { document, start, end, strand: Strand::Forward });
            }
        }
        for found in regex.find_iter(&reverse_complement(text)).filter(|_| options.both_strands) {
            let (start, end) = (text.len() - found.end(), text.len() - found.start());
            all.push(Occurrence { document, start, end, strand: Strand::Reverse });
        }
    }
    all.sort_by_key(|found| (found.document, found.start, found.strand, found.end));
    all
}

/// Whether the `regex` crate knows where its words end: not in Chinese, or beside a stray byte.
fn has_usual_words(sample: &Sample) -> bool {
    let is_usual = |piece: &&[u8]| str::from_utf8(piece).is_ok_and(|piece| piece != "日");
    sample.pieces.iter().all(is_usual)
}

#[test]
fn matches_are_those_of_the_regex_crate() {
    for_samples(1500, |sample, random| {
        let pattern = expression(sample, random, 3);
        let is_dna = sample.kind == DocumentKind::Nucleotides;
        let options = SearchOptions {
            regex: true,
            ignore_case: !is_dna && random.usize(..4) == 0,
            both_strands: is_dna && random.usize(..4) == 0,
            word: random.usize(..6) == 0 && has_usual_words(sample),
            limit: maybe(random, 0..9),
            ..SearchOptions::default()
        };
        let (expected, case) = (scanned(sample, &pattern, &options), (sample, &pattern, &options));
        for found in [sample.index.find(&pattern, &options), sample.corpus.find(&pattern, &options)]
        {
            let found = found.unwrap();
            assert_rows((found.iter(), found.total()), &expected, options.limit, case);
            assert_eq!(found.documents(), count_of(&expected).documents, "{case:?}");
        }
    });
}

#[test]
fn letters_are_read_as_residues_but_escapes_are_not() {
    let corpus = Corpus::of_kind(DocumentKind::Nucleotides, ["CATGNCTAA"]);
    let found =
        corpus.find(r"(?U)aug\w+[a-c]u[^u]", &SearchOptions::default().regex(true)).unwrap();
    assert_eq!(corpus.excerpt(found.get(0).unwrap()).as_bstr(), "ATGNCTA");
}

#[test]
fn a_bad_regex_is_named_in_one_line() {
    let message = |pattern: &[u8]| {
        let error =
            Corpus::from_texts(["text"]).find(pattern, &SearchOptions::default().regex(true));
        error.unwrap_err().to_string()
    };
    assert!(message(b"a\n(b").starts_with(r"invalid regex “a\n(b” at character 3: unclosed group"));
    assert!(message(br"\w{999}{999}").contains("too large"));
    assert!(message(b"\xFF").contains("not UTF-8"));
}
