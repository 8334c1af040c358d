//! Suffixes, statistics, k-mers, unique substrings and coverage.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::model::{Place, Sample};
use super::{assert_rows, for_samples, maybe, pick};
use crate::corpus::reverse_complement;
use crate::{
    Corpus, Index, Kmer, KmerOptions, KmerOrder, SpectrumBin, Suffix, UniqueOptions, UniqueOrder,
    UniqueSubstring,
};

fn suffix_rows(sample: &Sample) -> Vec<Suffix> {
    let all = sample.suffixes();
    let lcp = |rank: usize| if rank == 0 { 0 } else { sample.shared(all[rank - 1], all[rank]) };
    (0..all.len())
        .map(|rank| Suffix { rank, lcp: lcp(rank), occurrence: sample.occurrence(all[rank]) })
        .collect()
}

#[test]
fn suffixes() {
    for_samples(500, |sample, random| {
        let (rows, index) = (suffix_rows(sample), &sample.index);
        let all = index.suffixes("", false);
        assert_rows((all.iter(), all.len()), &rows, None, sample);

        let prefix = pick(random, sample.pieces);
        let wanted = sample.cells(prefix, sample.unit, sample.ignore_case);
        let can_match = !wanted.is_empty() && wanted.iter().all(|cell| !cell.is_wildcard);
        let wanted: Vec<&[u8]> = wanted.iter().map(|cell| &*cell.key).collect();
        let mut expected = Vec::new();
        for (row, place) in rows.iter().zip(sample.suffixes()) {
            if can_match && sample.text(place).starts_with(&wanted) {
                expected.push(Suffix { rank: row.rank + sample.corpus.document_count(), ..*row });
            }
            let start = row.occurrence.start;
            if sample.is_forward(place) && start < sample.corpus.document_text(place.line).len() {
                assert_eq!(index.rank_of(place.line, start), Some(row.rank), "{sample:?}");
            }
        }
        let some = index.suffixes(prefix, true);
        assert_rows((some.iter(), some.len()), &expected, None, (sample, prefix));
    });
}

#[test]
fn statistics() {
    for_samples(500, |sample, _| {
        let lcps: Vec<usize> = suffix_rows(sample).iter().map(|row| row.lcp).collect();
        let found = sample.index.statistics().unwrap();
        assert_eq!(found.suffixes, lcps.len(), "{sample:?}");
        assert_eq!(found.length, lcps.len() >> usize::from(sample.both_strands), "{sample:?}");
        assert_eq!(found.bytes, sample.documents().map(|(_, text)| text.len()).sum::<usize>());
        assert_eq!(found.max_lcp, lcps.iter().copied().max().unwrap_or(0), "{sample:?}");
        assert_eq!(found.mean_lcp, lcps.iter().sum::<usize>() as f64 / lcps.len().max(1) as f64);
        assert_eq!(found.distinct_substrings, sample.substrings().len() as u128, "{sample:?}");
    });
}

#[test]
fn kmers_and_their_spectrum() {
    for_samples(1000, |sample, random| {
        let k = pick(random, &[1, 2, 2, 3, 4, 6, 11, usize::MAX]);
        let options = KmerOptions {
            order: pick(random, &[KmerOrder::Count, KmerOrder::Text]),
            min_count: random.usize(..4),
            limit: maybe(random, 0..12),
            ..KmerOptions::default()
        };
        let suffixes: Vec<_> =
            sample.suffixes().into_iter().map(|place| sample.text(place)).collect();
        let mut expected = Vec::new();
        for (text, mut places) in
            sample.substrings().into_iter().filter(|(text, _)| text.len() == k)
        {
            let (bytes, documents) = (text.concat(), sample.document_count(&places));
            if sample.both_strands && bytes == reverse_complement(&bytes) {
                places.retain(|&place| sample.is_forward(place));
            }
            let is_listed = !sample.both_strands || bytes <= reverse_complement(&bytes);
            let rank =
                (!sample.both_strands).then(|| suffixes.partition_point(|suffix| *suffix < text));
            if is_listed && places.len() >= options.min_count {
                expected.push(Kmer {
                    count: places.len(),
                    documents,
                    rank,
                    first: sample.occurrence(places[0]),
                });
            }
        }
        if options.order == KmerOrder::Count {
            expected.sort_by_key(|kmer| Reverse(kmer.count));
        }
        let (found, case) = (sample.index.kmers(k, &options).unwrap(), (sample, k, &options));
        assert_rows((found.iter(), found.total()), &expected, options.limit, case);

        let mut bins = BTreeMap::new();
        expected.iter().for_each(|kmer| *bins.entry(kmer.count).or_default() += 1);
        let bins: Vec<_> =
            bins.into_iter().map(|(count, kmers)| SpectrumBin { count, kmers }).collect();
        assert_eq!(sample.index.kmer_spectrum(k, &options).unwrap(), bins, "{case:?}");
    });
}

#[test]
fn unique_substrings() {
    for_samples(800, |sample, random| {
        let options = UniqueOptions {
            min_length: maybe(random, 1..4),
            max_length: maybe(random, 3..9),
            order: pick(random, &[UniqueOrder::Position, UniqueOrder::Length]),
            limit: maybe(random, 0..7),
            ..UniqueOptions::default()
        };
        let all = sample.substrings();
        let repeats = |text: &[&[u8]]| text.is_empty() || all[text].len() > 1;
        let lengths = options.min_length.unwrap_or(1)..=options.max_length.unwrap_or(usize::MAX);
        let mut expected = Vec::new();
        for (text, places) in all.iter().filter(|(text, _)| lengths.contains(&text.len())) {
            let length = text.len();
            if !repeats(text)
                && repeats(&text[1..])
                && repeats(&text[..length - 1])
                && sample.is_forward(places[0])
            {
                expected.push(UniqueSubstring { length, occurrence: sample.occurrence(places[0]) });
            }
        }
        expected.sort_by_key(|row| {
            (if options.order == UniqueOrder::Length { row.length } else { 0 }, row.occurrence)
        });
        let found = sample.index.unique_substrings(&options).unwrap();
        assert_rows((found.iter(), found.total()), &expected, options.limit, (sample, &options));
    });
}

#[test]
fn density_and_histogram() {
    let index = Index::build(&Corpus::from_texts(["abcdabxy"]), &Default::default()).unwrap();
    let coverage = index.coverage(&Default::default()).unwrap();
    assert_eq!(coverage.density(4, 2), [1.0, 0.0, 1.0, 0.0]);
    assert_eq!(coverage.density(1, 3), [0.0]);
    assert_eq!(index.lcp_histogram().unwrap()[..4], [6, 1, 1, 0]);
}

#[test]
fn coverage() {
    for_samples(400, |sample, _| {
        let coverage = sample.index.coverage(&Default::default()).unwrap();
        let repeated: Vec<Place> =
            sample.substrings().into_values().filter(|all| all.len() > 1).flatten().collect();
        for (document, _) in sample.documents() {
            for (number, cell) in sample.lines[document].cells.iter().enumerate() {
                let covers = |place: &&Place| {
                    place.line == document
                        && (place.start..place.start + place.length).contains(&number)
                };
                let longest = repeated.iter().filter(covers).map(|place| place.length).max();
                let Some(byte) = cell.bytes.clone().last() else { continue };
                assert_eq!(
                    coverage.length_at(document, byte),
                    longest.unwrap_or(0),
                    "{sample:?} {byte}"
                );
                let holds_it = coverage.repeat_at(document, byte).map(|copies| {
                    copies.len() > 1
                        && copies.iter().any(|copy| {
                            copy.document == document && (copy.start..copy.end).contains(&byte)
                        })
                });
                assert_eq!(holds_it, longest.map(|_| true), "{sample:?} {byte}");
            }
        }
    });
}
