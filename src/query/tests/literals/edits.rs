//! Searches with edits, against the whole table of distances.

use bstr::ByteSlice;
use fastrand::Rng;

use super::super::model::{Line, Sample};
use super::super::{assert_rows, for_samples, maybe, pick};
use super::{count_of, matches, pattern_for};
use crate::corpus::{reverse_complement, words};
use crate::{
    Control, Corpus, DocumentKind, Error, Index, IndexOptions, Matches, Occurrence, SearchOptions,
    Strand, Unit,
};

/// The start, the end and the distance of each local minimum. A match may start and end only at
/// the units that `is_bound(unit, is_end)` allows.
fn minima(
    (pattern, text, edits): (usize, usize, usize),
    is_same: impl Fn(usize, usize) -> bool,
    is_bound: impl Fn(usize, bool) -> bool,
) -> Vec<(usize, usize, usize)> {
    let edited = |(distance, start): (usize, usize)| (distance + 1, start);
    let best = |ways: &[(usize, usize)]| *ways.iter().min_by_key(|way| way.0).unwrap();
    let mut row: Vec<(usize, usize)> = Vec::new();
    for at in 0..=text {
        let here = (if at < text && is_bound(at, false) { 0 } else { 1000 }, at);
        row.push(row.last().map_or(here, |&left| best(&[here, edited(left)])));
    }
    for unit in 0..pattern {
        let above = row.clone();
        row[0] = edited(above[0]);
        for at in 1..=text {
            let along = if is_same(unit, at - 1) { above[at - 1] } else { edited(above[at - 1]) };
            row[at] = best(&[along, edited(row[at - 1]), edited(above[at])]);
        }
    }
    let distance = |end: usize| match row.get(end) {
        Some(&(distance, _)) if end > 0 && is_bound(end - 1, true) => distance.min(edits + 1),
        _ => edits + 1,
    };
    let is_minimum = |&end: &usize| {
        let before = (0..end).rev().map(distance).find(|&earlier| earlier != distance(end));
        distance(end + 1) > distance(end) && before.is_some_and(|before| before > distance(end))
    };
    (1..=text).filter(is_minimum).map(|end| (row[end].1, end, row[end].0)).collect()
}

/// `None` if the pattern is too short for its edits.
fn naive(
    sample: &Sample,
    unit: Unit,
    pattern: &[u8],
    options: &SearchOptions,
) -> Option<Vec<(Occurrence, usize)>> {
    let ignore_case = options.ignore_case && sample.kind != DocumentKind::Nucleotides;
    let wanted = sample.cells(pattern, unit, ignore_case);
    let edits = options.edits.filter(|&edits| edits < wanted.len())?;
    let in_line = |line: &Line| {
        let text = sample.corpus.document_text(line.document);
        let is_bound = |at: usize, is_end: bool| match is_end == (line.strand == Strand::Forward) {
            _ if !options.word => true,
            true => words::may_end(text, line.cells[at].bytes.end),
            false => words::may_start(text, line.cells[at].bytes.start),
        };
        let is_same = |unit: usize, at: usize| matches(&line.cells[at], &wanted[unit], options);
        let found = minima((wanted.len(), line.cells.len(), edits), is_same, is_bound);
        let row = |&(start, end, distance)| (line.occurrence(start, end - start), distance);
        found.iter().map(row).collect::<Vec<_>>()
    };
    let lines = sample.read(unit, ignore_case, options.both_strands);
    Some(in_order(lines.iter().flat_map(in_line).collect()))
}

fn in_order(mut rows: Vec<(Occurrence, usize)>) -> Vec<(Occurrence, usize)> {
    rows.sort_by_key(|(found, _)| (found.document, found.start, found.strand, found.end));
    rows
}

fn rows(found: &Matches) -> impl Iterator<Item = (Occurrence, usize)> {
    found.iter().enumerate().map(|(row, place)| (place, found.distance(row).unwrap()))
}

#[test]
fn edits_match_the_whole_table() {
    for_samples(2500, |sample, random| {
        let is_dna = sample.kind == DocumentKind::Nucleotides;
        let options = SearchOptions {
            ignore_case: if random.bool() { sample.ignore_case } else { random.bool() },
            both_strands: is_dna && random.bool(),
            iupac: is_dna && random.bool(),
            word: random.usize(..5) == 0,
            edits: Some(pick(random, &[0, 1, 1, 2, 3, 5])),
            limit: maybe(random, 0..5),
            ..SearchOptions::default()
        };
        let pattern = pattern_for(sample, &options, random);
        let default_unit = if sample.kind == DocumentKind::Text { Unit::Char } else { Unit::Byte };
        for (unit, count, found) in [
            (
                sample.unit,
                sample.index.count(&pattern, &options),
                sample.index.find(&pattern, &options),
            ),
            (
                default_unit,
                sample.corpus.count(&pattern, &options),
                sample.corpus.find(&pattern, &options),
            ),
        ] {
            let case = (sample, unit, pattern.as_bstr(), &options);
            let Some(expected) = naive(sample, unit, &pattern, &options) else {
                assert!(matches!(found, Err(Error::InvalidRequest(_))), "{case:?}");
                continue;
            };
            let found = found.unwrap();
            assert_rows((rows(&found), found.total()), &expected, options.limit, case);
            let places: Vec<_> = expected.iter().map(|row| row.0).collect();
            assert_eq!(count.unwrap(), count_of(&places), "{case:?}");
        }
    });
}

/// Patterns of several words of bits, and texts in which pieces with edits are worth following.
#[test]
fn long_patterns_and_texts_match_the_whole_table() {
    for mut random in (0..120).map(Rng::with_seed) {
        let random = &mut random;
        let bases = |random: &mut Rng, count| (0..count).map(|_| pick(random, b"ACGT")).collect();
        let length = pick(random, &[9, 12, 24, 63, 64, 65, 128, 150]);
        let pattern: Vec<u8> = bases(random, length);
        let edits = pick(random, &[1, 2, 3, 4, 7, length / 2]);
        let mut text: Vec<u8> = Vec::new();
        for _ in 0..6 {
            let mut copy =
                if random.bool() { pattern.clone() } else { reverse_complement(&pattern) };
            for _ in 0..random.usize(..=edits + 1) {
                let (at, cut, added) =
                    (random.usize(..copy.len()), random.usize(..2), random.usize(..2));
                copy.splice(at..at + cut, bases(random, added));
            }
            let between = pick(random, &[0, 3, 6000 / length]);
            text.extend([copy, bases(random, between)].concat());
        }
        let mut expected = Vec::new();
        for (strand, read) in
            [(Strand::Forward, text.clone()), (Strand::Reverse, reverse_complement(&text))]
        {
            let is_same = |unit: usize, at: usize| pattern[unit] == read[at];
            for (start, end, distance) in minima((length, text.len(), edits), is_same, |_, _| true)
            {
                let (start, end) = match strand {
                    Strand::Forward => (start, end),
                    Strand::Reverse => (text.len() - end, text.len() - start),
                };
                expected.push((Occurrence { document: 0, start, end, strand }, distance));
            }
        }
        let (expected, corpus) =
            (in_order(expected), Corpus::of_kind(DocumentKind::Nucleotides, [&text]));
        let index =
            Index::build(&corpus, &IndexOptions::default().both_strands(random.bool())).unwrap();
        let options = SearchOptions::default().edits(edits).both_strands(true);
        for found in [index.find(&pattern, &options), corpus.find(&pattern, &options)] {
            let case = (pattern.as_bstr(), text.as_bstr(), edits);
            assert_eq!(rows(&found.unwrap()).collect::<Vec<_>>(), expected, "{case:?}");
        }
    }
}

#[test]
fn a_search_with_edits_stops_when_it_is_cancelled() {
    let corpus = Corpus::from_texts(["abcx".repeat(1000)]);
    let late = std::sync::Arc::new(std::sync::OnceLock::<Control>::new());
    let watcher = late.clone();
    let control = Control::with_progress(move |progress| {
        watcher.get().filter(|_| progress.fraction.is_some()).into_iter().for_each(Control::cancel);
    });
    late.set(control.clone()).unwrap();
    let found = corpus.find("abcd", &SearchOptions::default().edits(2).control(control));
    assert!(matches!(found, Err(Error::Cancelled)));
}
