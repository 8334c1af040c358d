//! Both ways to measure overlap, against an oracle that compares every two positions.

use std::cmp::Reverse;
use std::ops::Range;

use fastrand::Rng;

use super::{OverlapOptions, Overlaps};
use crate::corpus::{Reading, UnitText, reverse_complement};
use crate::{Control, Corpus, DocumentKind, Index, IndexOptions, Unit};

/// A unit's bytes, and its spelling unless it matches nothing.
type Units = Vec<(Range<usize>, Option<String>)>;

/// The units of each document, as an index sees them.
fn units(corpus: &Corpus, reading: Reading) -> Vec<Units> {
    let text = UnitText::new(corpus, reading, &Control::default()).unwrap();
    let unit = |position| {
        let span = text.span(position, 1);
        let bytes = corpus.span_text(span);
        let spelling = match String::from_utf8(bytes.to_vec()) {
            Ok(letters) if reading.ignore_case => letters.to_lowercase(),
            _ => bytes.escape_ascii().to_string(),
        };
        (
            span.start..span.end,
            Some(spelling).filter(|base| !corpus.is_nucleotides() || base != "N"),
        )
    };
    let of_document = |document| text.document_positions(document).map(unit).collect();
    (0..corpus.document_count()).map(of_document).collect()
}

/// Length, covered, longest, its place, and the covered bytes.
type Row = (usize, usize, usize, Option<(usize, usize, usize)>, Vec<Range<usize>>);

fn naive(own: &Units, corpus: &[Units], min_length: usize, both_strands: bool) -> Row {
    let forward: Vec<_> = own.iter().map(|unit| unit.1.clone()).collect();
    let other_base =
        |base: &String| String::from_utf8(reverse_complement(base.as_bytes())).unwrap();
    let mut strands = vec![forward.clone()];
    strands.extend(
        both_strands
            .then(|| forward.iter().rev().map(|base| base.as_ref().map(other_base)).collect()),
    );
    let (mut is_covered, mut matches) = (vec![false; own.len()], Vec::new());
    for (strand, symbols) in strands.iter().enumerate() {
        for (document, other) in corpus.iter().enumerate() {
            for (start, at) in
                (0..own.len()).flat_map(|start| (0..other.len()).map(move |at| (start, at)))
            {
                let pairs = symbols[start..].iter().zip(&other[at..]);
                let length =
                    pairs.take_while(|(one, other)| one.is_some() && **one == other.1).count();
                if length >= min_length.min(own.len()) {
                    let first = if strand == 0 { start } else { own.len() - start - length };
                    is_covered[first..first + length].fill(true);
                    matches.push((
                        Reverse(length),
                        (document, other[at].0.start, other[at + length - 1].0.end),
                    ));
                }
            }
        }
    }
    let flagged: Vec<_> = own.iter().zip(is_covered).collect();
    let runs = flagged.chunk_by(|one, other| one.1 == other.1).filter(|run| run[0].1);
    let covered = runs.clone().map(<[_]>::len).sum();
    let bytes = runs.map(|run| run[0].0.0.start..run[run.len() - 1].0.0.end).collect();
    let best = matches.into_iter().min();
    (own.len(), covered, best.map_or(0, |best| best.0.0), best.map(|best| best.1), bytes)
}

fn rows(overlaps: &Overlaps) -> Vec<Row> {
    let row = |row: super::Overlap| {
        let place = row.other.map(|other| (other.document, other.start, other.end));
        (row.length, row.covered, row.longest, place, overlaps.covered(row.document))
    };
    overlaps.iter().map(row).collect()
}

/// Documents that borrow from `earlier` ones and from each other.
fn documents(
    random: &mut Rng,
    pieces: &[&'static str],
    earlier: &mut Vec<&'static str>,
) -> Vec<String> {
    let mut document = |random: &mut Rng| {
        let start = earlier.len();
        for _ in 0..random.usize(..5) {
            if random.bool() && !earlier.is_empty() {
                let from = random.usize(..earlier.len());
                earlier.extend_from_within(from..earlier.len().min(from + random.usize(..25)));
            } else {
                earlier
                    .extend((0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]));
            }
        }
        earlier[start..].concat()
    };
    (0..random.usize(..6)).map(|_| document(random)).collect()
}

#[test]
fn streaming_and_searching_give_what_comparing_all_positions_does() {
    let mut with_matches = 0;
    for seed in 0..1200 {
        let mut random = Rng::with_seed(seed);
        let (unit, pieces): (_, &[&str]) = match seed % 6 {
            0 => (Unit::Word, &["a ", "A, ", "be ", "é\n", "É ", "see "]),
            1 => (Unit::Line, &["a\n", "A\r\n", "\n", "b c\n"]),
            2 => (Unit::Char, &["a", "A", "é", "e\u{301}", "\r\n"]),
            3 => (Unit::Byte, &["a", "A", "é"]),
            4 => (Unit::Char, &["a"]),
            _ => (Unit::Byte, &["A", "C", "G", "T", "A", "T", "N"]),
        };
        let is_dna = pieces.contains(&"N");
        let mut earlier = Vec::new();
        let [corpus, test] = [(); 2].map(|()| match documents(&mut random, pieces, &mut earlier) {
            texts if is_dna => Corpus::of_kind(DocumentKind::Nucleotides, texts),
            texts => Corpus::from_texts(texts),
        });
        let (ignore_case, both_strands) = (random.bool() && !is_dna, is_dna && random.bool());
        let min_length = random.usize(1..14);
        let options = OverlapOptions::default().unit(unit).min_length(min_length);
        let options = options.ignore_case(ignore_case).both_strands(both_strands);
        let reading = Reading { unit, ignore_case, both_strands: false, within: None };

        let others = units(&corpus, reading);
        let expected: Vec<Row> = units(&test, reading)
            .iter()
            .map(|own| naive(own, &others, min_length, both_strands))
            .collect();
        with_matches += usize::from(expected.iter().any(|row| row.1 > 0 && row.1 < row.0));
        assert_eq!(
            rows(&corpus.overlap(&test, &options).unwrap()),
            expected,
            "streaming, seed {seed}"
        );
        let same =
            IndexOptions::default().unit(unit).ignore_case(ignore_case).both_strands(both_strands);
        let index = Index::build(&corpus, &same.threads(1)).unwrap();
        assert_eq!(
            rows(&index.overlap(&test, &options).unwrap()),
            expected,
            "searching, seed {seed}"
        );
    }
    assert!(with_matches > 200, "only {with_matches} cases were partly covered");
}
