//! Repeats of every kind and shape, and matches between two inputs.

use std::cmp::Reverse;

use fastrand::Rng;
use regex::bytes::RegexBuilder;

use super::model::{Place, Sample};
use super::{assert_rows, for_samples, maybe, pick};
use crate::{
    CommonOptions, DocumentKind, Occurrence, Pair, Pairs, RepeatKind, RepeatOptions, RepeatOrder,
    Repeats, Strand, TandemRepeat, Unit,
};

fn options(sample: &Sample, random: &mut Rng) -> RepeatOptions {
    use RepeatOrder::{Count, Coverage, Length, Position};
    let expressions = match sample.kind {
        DocumentKind::Nucleotides => ["AT", "^A.*T$", "(C|TT)$"],
        _ => ["ab|é", r"^\S+$", r"(?s)\b[ats].*[bo]"],
    };
    let min_length = (random.usize(..6) > 0).then(|| random.usize(1..5));
    RepeatOptions {
        kind: pick(random, &[RepeatKind::Maximal, RepeatKind::Supermaximal, RepeatKind::All]),
        min_length,
        max_length: maybe(random, 4..12),
        min_count: pick(random, &[0, 0, 3, 5]),
        min_documents: pick(random, &[0, 0, 0, 2]),
        matching: (random.usize(..4) == 0).then(|| pick(random, &expressions).into()),
        order: pick(random, &[Length, Count, Coverage, Position]),
        limit: maybe(random, 0..7),
        ..RepeatOptions::default()
    }
}

fn usual_min_length(sample: &Sample) -> usize {
    match sample.unit {
        Unit::Word => 5,
        Unit::Line | Unit::Template => 2,
        _ => 20,
    }
}

/// Tests a length, a count, and the forward text of a place.
fn filter<'a>(
    sample: &'a Sample,
    options: &'a RepeatOptions,
) -> impl Fn(usize, usize, Occurrence) -> bool {
    let most = options.max_length.unwrap_or(usize::MAX);
    let least = options.min_length.unwrap_or_else(|| {
        let repeated = sample.substrings().into_values().filter(|places| places.len() > 1);
        let longest = repeated.map(|places| places[0].length).max().unwrap_or(0);
        if most < usual_min_length(sample) { 1 } else { longest.min(usual_min_length(sample)) }
    });
    let compile =
        |pattern| RegexBuilder::new(pattern).case_insensitive(sample.ignore_case).build().unwrap();
    let regex = options.matching.as_deref().map(compile);
    move |length, count, place| {
        let text = &sample.corpus.document_text(place.document)[place.start..place.end];
        (least..=most).contains(&length)
            && count >= options.min_count
            && regex.as_ref().is_none_or(|regex| regex.is_match(text))
    }
}

/// The places of each repeat that the options choose, and of its reverse complement.
fn chosen(sample: &Sample, options: &RepeatOptions) -> Vec<Vec<Place>> {
    let mut all = sample.substrings();
    all.retain(|_, places| places.len() > 1 && !sample.extends_right(places));
    if options.kind != RepeatKind::All {
        all.retain(|_, places| !sample.extends_left(places));
    }
    if options.kind == RepeatKind::Supermaximal {
        let maximal: Vec<_> = all.keys().cloned().collect();
        all.retain(|text, _| {
            !maximal
                .iter()
                .any(|other| other != text && other.windows(text.len()).any(|part| part == text))
        });
    }
    let passes = filter(sample, options);
    let is_chosen = |places: &Vec<Place>| {
        passes(places[0].length, places.len(), sample.occurrences(places)[0])
            && sample.document_count(places) >= options.min_documents
    };
    all.into_values().filter(is_chosen).collect()
}

type Key = (Reverse<usize>, usize, usize, Reverse<usize>);

fn key(order: RepeatOrder, first: Occurrence, length: usize, count: usize, coverage: usize) -> Key {
    let weight = match order {
        RepeatOrder::Length => length,
        RepeatOrder::Count => count,
        RepeatOrder::Coverage => coverage,
        RepeatOrder::Position | RepeatOrder::Surprise => 0,
    };
    (Reverse(weight), first.document, first.start, Reverse(length))
}

fn group_key(sample: &Sample, order: RepeatOrder, places: &[Place]) -> Key {
    let (length, count) = (places[0].length, places.len());
    key(order, sample.occurrences(places)[0], length, count, length * count)
}

#[track_caller]
fn assert_groups(
    sample: &Sample,
    options: &RepeatOptions,
    found: &Repeats,
    mut groups: Vec<Vec<Place>>,
) {
    groups.retain(|places| sample.occurrences(places)[0].strand == Strand::Forward);
    groups.sort_by_cached_key(|places| group_key(sample, options.order, places));
    let row = |places: &Vec<Place>| {
        let all = sample.occurrences(places);
        (places[0].length, all.len(), sample.document_count(places), all[0], all)
    };
    let rows = found.iter().enumerate().map(|(number, repeat)| {
        let all = found.occurrences(number).iter().collect();
        (repeat.length, repeat.count, repeat.documents, repeat.first, all)
    });
    let expected: Vec<_> = groups.iter().map(row).collect();
    assert_rows((rows, found.total()), &expected, options.limit, (sample, options));
    assert_eq!(found.total_occurrences(), groups.iter().map(Vec::len).sum::<usize>());
}

#[test]
fn groups() {
    for_samples(1000, |sample, random| {
        let options = &options(sample, random);
        assert_groups(
            sample,
            options,
            &sample.index.repeats(options).unwrap(),
            chosen(sample, options),
        );
    });
}

#[test]
fn longest() {
    for_samples(500, |sample, random| {
        let options = &options(sample, random);
        let mut groups =
            chosen(sample, &options.clone().min_length(options.min_length.unwrap_or(1)));
        let longest = groups.iter().map(|places| places[0].length).max();
        groups.retain(|places| Some(places[0].length) == longest);
        assert_groups(sample, options, &sample.index.longest_repeats(options).unwrap(), groups);
    });
}

fn maximal_pairs(sample: &Sample, places: &[Place]) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for &one in places.iter().filter(|&&place| sample.is_forward(place)) {
        for &other in places.iter().filter(|&&other| other != one) {
            let (first, second) = (sample.occurrence(one), sample.occurrence(other));
            if !sample.extends_left(&[one, other])
                && !sample.extends_right(&[one, other])
                && first < second
            {
                pairs.push(Pair { length: one.length, first, second });
            }
        }
    }
    pairs
}

#[track_caller]
fn assert_pairs(
    found: &Pairs,
    mut keyed: Vec<(Key, Pair)>,
    limit: Option<usize>,
    case: impl std::fmt::Debug,
) {
    keyed.sort_by_key(|&(key, pair)| {
        (key, pair.first, pair.second.document, pair.second.start, pair.second.strand)
    });
    let expected = keyed.into_iter().map(|(_, pair)| pair).take(limit.unwrap_or(usize::MAX));
    assert_rows((found.iter(), found.count()), &expected.collect::<Vec<_>>(), None, case);
}

#[test]
fn pairs() {
    for_samples(1000, |sample, random| {
        let options = &options(sample, random);
        let mut keyed = Vec::new();
        for places in chosen(sample, options) {
            let of_group = group_key(sample, options.order, &places);
            keyed.extend(maximal_pairs(sample, &places).into_iter().map(
                |pair| match options.order {
                    RepeatOrder::Count | RepeatOrder::Coverage => (of_group, pair),
                    order => (key(order, pair.first, pair.length, 0, 0), pair),
                },
            ));
        }
        assert_pairs(
            &sample.index.repeat_pairs(options).unwrap(),
            keyed,
            options.limit,
            (sample, options),
        );
    });
}

#[test]
fn common() {
    for_samples(1000, |sample, random| {
        let split = random.usize(..=sample.corpus.document_count());
        let (min_length, limit) = (maybe(random, 1..5), maybe(random, 0..7));
        let options =
            CommonOptions { min_length, limit, unique: random.bool(), ..Default::default() };
        let groups =
            sample.substrings().into_values().filter(|places| !options.unique || places.len() == 2);
        let mut all: Vec<Pair> = groups.flat_map(|places| maximal_pairs(sample, &places)).collect();
        all.retain(|pair| pair.first.document < split && split <= pair.second.document);
        let longest = all.iter().map(|pair| pair.length).max().unwrap_or(0);
        all.retain(|pair| {
            pair.length >= min_length.unwrap_or(longest.min(usual_min_length(sample)))
        });
        let keyed =
            all.iter().map(|&pair| (key(RepeatOrder::Length, pair.first, pair.length, 0, 0), pair));
        let found = sample.index.common(split, &options).unwrap();
        assert_pairs(&found, keyed.collect(), limit, (sample, split, &options));
    });
}

/// The longest stretches whose every unit lies in one of `places`.
fn union(sample: &Sample, places: &[Place]) -> Vec<Occurrence> {
    let mut stretches = Vec::new();
    for (number, line) in sample.lines.iter().enumerate().take(sample.corpus.document_count()) {
        let mut covered = vec![false; line.cells.len()];
        for place in places.iter().filter(|place| place.line == number) {
            covered[place.start..][..place.length].fill(true);
        }
        let mut start = 0;
        for run in covered.chunk_by(|one, other| one == other) {
            stretches.extend(run[0].then(|| line.occurrence(start, run.len())));
            start += run.len();
        }
    }
    stretches
}

#[test]
fn ranges() {
    for_samples(1000, |sample, random| {
        let (options, keep_first) = (&options(sample, random), random.bool());
        let mut counted = Vec::new();
        for places in chosen(sample, options) {
            let first = Occurrence { strand: Strand::Forward, ..sample.occurrences(&places)[0] };
            counted.extend(
                places
                    .into_iter()
                    .filter(|&place| !keep_first || sample.occurrence(place) != first),
            );
        }
        let found = sample.index.repeated_ranges(options, keep_first).unwrap();
        let case = (sample, options, keep_first);
        assert_rows((found.iter(), found.total()), &union(sample, &counted), options.limit, case);
    });
}

/// Each run, with its smallest period.
fn runs(sample: &Sample) -> Vec<(Place, usize)> {
    let mut runs: Vec<(Place, usize)> = Vec::new();
    for line in 0..sample.corpus.document_count() {
        let size = sample.lines[line].cells.len();
        for (period, start) in
            (1..size).flat_map(|period| (0..size - period).map(move |start| (period, start)))
        {
            let copies = [start, start + period].map(|start| Place { line, start, length: period });
            let run = Place { line, start, length: period + sample.shared(copies[0], copies[1]) };
            if run.length >= 2 * period
                && !sample.extends_left(&copies)
                && runs.iter().all(|known| known.0 != run)
            {
                runs.push((run, period));
            }
        }
    }
    runs
}

#[test]
fn tandem() {
    for_samples(1500, |sample, random| {
        let (options, keep_first) = (options(sample, random).min_documents(0), random.bool());
        let (min_period, max_period) = (pick(random, &[0, 0, 2, 3]), maybe(random, 1..5));
        let options = &RepeatOptions { min_period, max_period, ..options };
        let row = |&(run, period): &(Place, usize)| TandemRepeat {
            length: run.length,
            period,
            copies: run.length / period,
            run: sample.occurrence(run),
            motif: sample.occurrence(Place { length: period, ..run }),
        };
        let (mut runs, passes) = (runs(sample), filter(sample, options));
        runs.retain(|run| (min_period..=max_period.unwrap_or(usize::MAX)).contains(&run.1));
        runs.retain(|run| passes(run.0.length, row(run).copies, row(run).motif));
        let mut expected: Vec<_> = runs.iter().map(row).collect();
        expected.sort_by_key(|row| key(options.order, row.run, row.length, row.copies, row.length));
        let found = sample.index.tandem_repeats(options).unwrap();
        assert_rows((found.iter(), found.total()), &expected, options.limit, (sample, options));

        let counted = runs.iter().map(|&(run, period)| match keep_first {
            true => Place { start: run.start + period, length: run.length - period, ..run },
            false => run,
        });
        let expected = union(sample, &counted.collect::<Vec<_>>());
        let found = sample.index.tandem_ranges(options, keep_first).unwrap();
        assert_rows((found.iter(), found.total()), &expected, options.limit, (sample, options));
    });
}
