//! Literal searches, through any index and with none.

mod edits;

use std::collections::BTreeSet;

use bstr::ByteSlice;
use fastrand::Rng;

use super::model::{Cell, Sample};
use super::{assert_rows, for_samples, maybe, pick};
use crate::corpus::words;
use crate::{
    Corpus, Count, DocumentKind, Index, IndexOptions, Occurrence, SearchMethod, SearchOptions,
    Strand, Unit,
};

pub(super) fn count_of(occurrences: &[Occurrence]) -> Count {
    let documents: BTreeSet<_> = occurrences.iter().map(|found| found.document).collect();
    Count { count: occurrences.len(), documents: documents.len() }
}

fn pattern(sample: &Sample, random: &mut Rng) -> Vec<u8> {
    let text = sample.corpus.document_text(random.usize(..sample.corpus.document_count()));
    if text.is_empty() || random.bool() {
        return (0..random.usize(1..5))
            .flat_map(|_| pick(random, sample.pieces))
            .copied()
            .collect();
    }
    text.iter().skip(random.usize(..text.len())).take(random.usize(1..20)).copied().collect()
}

/// A pattern for `options`: with some of its bases made codes, if they allow those.
fn pattern_for(sample: &Sample, options: &SearchOptions, random: &mut Rng) -> Vec<u8> {
    let mut pattern = pattern(sample, random);
    for letter in pattern.iter_mut().filter(|_| options.iupac) {
        *letter = if random.usize(..4) == 0 { pick(random, b"RYSWKMBDHVN") } else { *letter };
    }
    pattern
}

/// Whether a unit of the text matches one of the pattern.
fn matches(there: &Cell, wanted: &Cell, options: &SearchOptions) -> bool {
    let codes = |base: u8| match base {
        b'A' => "ARWMDHVN",
        b'C' => "CYSMBHVN",
        b'G' => "GRSKBDVN",
        _ => "TYWKBDHN",
    };
    let is_coded = options.iupac && codes(there.key[0]).as_bytes().contains(&wanted.key[0]);
    !there.is_wildcard && (there.key == wanted.key || is_coded)
}

fn naive(sample: &Sample, unit: Unit, pattern: &[u8], options: &SearchOptions) -> Vec<Occurrence> {
    let ignore_case = options.ignore_case && sample.kind != DocumentKind::Nucleotides;
    let wanted = sample.cells(pattern, unit, ignore_case);
    let mut all = Vec::new();
    for line in
        sample.read(unit, ignore_case, options.both_strands).iter().filter(|_| !wanted.is_empty())
    {
        for (start, cells) in line.cells.windows(wanted.len()).enumerate() {
            let differing = cells.iter().zip(&wanted).filter(|(a, b)| !matches(a, b, options));
            let found = line.occurrence(start, wanted.len());
            let text = sample.corpus.document_text(found.document);
            let is_word = words::is_whole(text, found.start..found.end);
            if differing.count() <= options.mismatches && (is_word || !options.word) {
                all.push(found);
            }
        }
    }
    all.sort_by_key(|found| (found.document, found.start, found.strand));
    all
}

#[test]
fn literals_match_a_comparison_at_every_place() {
    use SearchMethod::{Auto, Lookup, Plain, Simple, Super};
    for_samples(2500, |sample, random| {
        let options = SearchOptions {
            ignore_case: if random.bool() { sample.ignore_case } else { random.bool() },
            both_strands: sample.kind == DocumentKind::Nucleotides && random.bool(),
            word: random.usize(..5) == 0,
            mismatches: pick(random, &[0, 0, 0, 1, 1, 2, 5]),
            iupac: sample.kind == DocumentKind::Nucleotides && random.bool(),
            method: pick(random, &[Auto, Plain, Simple, Super, Lookup]),
            limit: maybe(random, 0..5),
            ..SearchOptions::default()
        };
        let patterns: Vec<_> =
            (0..random.usize(1..8)).map(|_| pattern_for(sample, &options, random)).collect();
        let indexed = sample.index.count_each(&patterns, &options).unwrap();
        let scanned = sample.corpus.count_each(&patterns, &options).unwrap();
        let default_unit = if sample.kind == DocumentKind::Text { Unit::Char } else { Unit::Byte };
        for (number, pattern) in patterns.iter().enumerate() {
            for (unit, count, found) in [
                (sample.unit, indexed[number], sample.index.find(pattern, &options).unwrap()),
                (default_unit, scanned[number], sample.corpus.find(pattern, &options).unwrap()),
            ] {
                let expected = naive(sample, unit, pattern, &options);
                let case = (sample, unit, pattern.as_bstr(), &options);
                assert_rows((found.iter(), found.total()), &expected, options.limit, case);
                assert_eq!([count, found.into()], [count_of(&expected); 2], "{case:?}");
            }
        }
    });
}

#[test]
fn patterns_are_read_as_the_documents_were() {
    let counts = |corpus: Corpus, patterns: &[&str]| -> Vec<usize> {
        let index = Index::build(&corpus, &IndexOptions::default()).unwrap();
        let counts = index.count_each(patterns, &SearchOptions::default()).unwrap();
        assert_eq!(corpus.count_each(patterns, &SearchOptions::default()).unwrap(), counts);
        counts.iter().map(|found| found.count).collect()
    };
    let text = Corpus::from_texts(["café\nx"]);
    assert_eq!(counts(text, &["cafe\u{301}", "\r\nx", "\rx", "cafe"]), [1, 1, 1, 0]);
    let bases = Corpus::of_kind(DocumentKind::Nucleotides, ["ACGTNACGT"]);
    assert_eq!(counts(bases, &["acgu", "ACGT", "TNA", "N"]), [2, 2, 0, 0]);
}

#[test]
fn wide_symbols_match_only_whole() {
    // Symbols 0x0101 and 0x0100 side by side hold the bytes of others between them.
    let letter = |number: u32| char::from_u32(0x4E00 + number).unwrap();
    let text: String = (0..300).chain([257, 256, 1, 257, 257, 257]).map(letter).collect();
    let corpus = Corpus::from_texts([&text]);
    let options = SearchOptions::default().ignore_case(true);
    for wanted in [0, 1, 256, 257].map(letter) {
        let count = corpus.count(wanted.to_string(), &options).unwrap().count;
        assert_eq!(count, text.matches(wanted).count());
    }
}

#[test]
fn context_counts_characters_and_follows_the_strand() {
    let context = |corpus: Corpus, start, end, strand| {
        let (before, after) = corpus.context(Occurrence { document: 0, start, end, strand }, 2);
        (before.to_str_lossy().into_owned(), after.to_str_lossy().into_owned())
    };
    let text = Corpus::from_texts(["é日本x語", "next"]);
    assert_eq!(context(text, 8, 9, Strand::Forward), ("日本".into(), "語".into()));
    let bases = Corpus::of_kind(DocumentKind::Nucleotides, ["AACGTGGA"]);
    assert_eq!(context(bases, 3, 5, Strand::Reverse), ("CC".into(), "GT".into()));
}

#[test]
fn continuations_are_the_commonest_next_words() {
    let corpus = Corpus::from_texts(["the cat, the dog, the cat", "the"]);
    let next = corpus.find("the", &SearchOptions::default()).unwrap().continuations(5);
    let next: Vec<_> = next.iter().map(|next| (corpus.excerpt(next.example), next.count)).collect();
    assert_eq!(next, [(b" cat".into(), 2), (b" dog".into(), 1)]);
}
