//! Distinct repeats, and the order by surprise.

use std::collections::{BTreeMap, HashSet};

use super::{for_samples, maybe, pick};
use crate::{Corpus, DocumentKind, Index, IndexOptions, Repeat, RepeatOptions, RepeatOrder, Unit};

fn texts(index: &Index, options: &RepeatOptions) -> Vec<String> {
    let text =
        |repeat: Repeat| String::from_utf8(index.corpus().excerpt(repeat.first).into()).unwrap();
    index.repeats(options).unwrap().iter().map(text).collect()
}

/// The rule as the manual states it, for text with no digits and rows of at most 16 units and 4
/// places, of which nothing is sampled.
fn naive_distinct(text: &[u8], rows: &[Repeat], width: usize) -> Vec<Repeat> {
    let (mut covered, mut windows, mut listed) =
        (vec![false; text.len()], HashSet::new(), Vec::new());
    for row in rows {
        let own = &text[row.first.start..row.first.end];
        let starts: Vec<usize> =
            (0..text.len()).filter(|&at| text[at..].starts_with(own)).collect();
        let is_shown = |&at: &usize| {
            covered[at..at + own.len()].iter().filter(|&&shown| shown).count() * 2 >= own.len()
        };
        let is_known = |&unit: &usize| {
            own.windows(width)
                .enumerate()
                .any(|(at, window)| (at..at + width).contains(&unit) && windows.contains(window))
        };
        if starts.iter().any(is_shown)
            || (0..own.len()).filter(is_known).count() * 5 >= own.len() * 3
        {
            continue;
        }
        starts.iter().for_each(|&at| covered[at..at + own.len()].fill(true));
        windows.extend(own.windows(width));
        listed.push(*row);
    }
    listed
}

#[test]
fn distinct_rows_are_those_of_the_naive_rule() {
    let (mut compared, mut dropped) = (0, 0);
    for mut random in (0..400).map(fastrand::Rng::with_seed) {
        let mut text: Vec<u8> = (0..80).map(|_| random.u8(b'a'..b'h')).collect();
        for _ in 0..6 {
            let (from, to) = (random.usize(..70), random.usize(..70));
            text.copy_within(from..from + random.usize(4..10), to);
        }
        let index = Index::build(&Corpus::from_bytes([&text]), &IndexOptions::default()).unwrap();
        let order = pick(
            &mut random,
            &[
                RepeatOrder::Length,
                RepeatOrder::Count,
                RepeatOrder::Position,
                RepeatOrder::Surprise,
            ],
        );
        let least = random.usize(3..6);
        let options = RepeatOptions::default().min_length(least).max_length(16).order(order);
        let all: Vec<Repeat> = index.repeats(&options).unwrap().iter().collect();
        if all.iter().all(|row| row.count <= 4) {
            let expected = naive_distinct(&text, &all, least);
            assert_eq!(
                index.repeats(&options.distinct(true)).unwrap().iter().collect::<Vec<_>>(),
                expected,
                "{text:?}"
            );
            (compared, dropped) = (compared + 1, dropped + all.len() - expected.len());
        }
    }
    assert!(compared > 200 && dropped > 100, "{compared} {dropped}");
}

#[test]
fn in_every_reading_a_limit_gives_the_first_distinct_rows_and_none_lies_inside_a_higher_one() {
    for_samples(600, |sample, random| {
        let order = pick(
            random,
            &[
                RepeatOrder::Length,
                RepeatOrder::Count,
                RepeatOrder::Coverage,
                RepeatOrder::Position,
            ],
        );
        let options = RepeatOptions::default().min_length(random.usize(1..5)).order(order);
        let rows = |options: &RepeatOptions| {
            sample.index.repeats(options).unwrap().iter().collect::<Vec<_>>()
        };
        let (all, options) = (rows(&options), options.distinct(true));
        let distinct = rows(&options);
        assert_eq!(distinct.first(), all.first());
        assert_eq!(
            distinct,
            all.iter().filter(|row| distinct.contains(row)).copied().collect::<Vec<_>>()
        );
        for (number, row) in distinct.iter().enumerate() {
            let holds = |higher: &Repeat| {
                let (outer, inner) = (higher.first, row.first);
                outer.document == inner.document
                    && outer.start <= inner.start
                    && inner.end <= outer.end
            };
            assert!(!distinct[..number].iter().any(holds), "{sample:?}");
            let variants = sample.index.variants_of(row, &options).unwrap();
            assert!(variants.iter().any(|variant| variant == *row));
            assert!(variants.iter().all(|variant| !distinct[number + 1..].contains(&variant)));
        }
        let limit = maybe(random, 0..4).unwrap_or(0);
        let limited = sample.index.repeats(&options.limit(limit)).unwrap();
        assert_eq!(limited.iter().collect::<Vec<_>>(), distinct[..distinct.len().min(limit)]);
        assert_eq!(limited.total(), distinct.len().min(limit + 1));
    });
}

#[test]
fn other_numbers_and_other_lengths_of_a_run_are_variants() {
    let line = |number: usize| {
        format!("{} refused a guest at gate {} today\n", number % 7, 1000 + number / 2)
    };
    let padded = |number: usize| {
        format!("{}{}.\n", char::from(b'a' + number as u8), " ".repeat(30 + number))
    };
    let text: String = (0..40).map(line).chain((0..20).map(padded)).collect();
    let index = Index::build(&Corpus::from_texts([text]), &IndexOptions::default()).unwrap();
    assert!(texts(&index, &RepeatOptions::default()).len() > 40);
    let distinct = texts(&index, &RepeatOptions::default().distinct(true));
    assert_eq!(distinct.iter().map(|row| row.contains("guest")).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn the_pieces_of_one_element_and_the_runs_of_one_motif_count_once() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut bases = |length| (0..length).map(|_| pick(&mut random, b"ACGT")).collect::<Vec<u8>>();
    let element = bases(600);
    let mut changed = element.clone();
    (100..600)
        .step_by(110)
        .for_each(|at| changed[at] = if changed[at] == b'A' { b'C' } else { b'A' });
    let parts = [
        element,
        bases(900),
        crate::corpus::reverse_complement(&changed),
        bases(900),
        b"AAG".repeat(6),
        bases(50),
        b"TCT".repeat(5),
    ];
    let corpus = Corpus::of_kind(DocumentKind::Nucleotides, [parts.concat()]);
    let index = Index::build(&corpus, &IndexOptions::default().both_strands(true)).unwrap();
    let (long, runs) =
        (RepeatOptions::default().min_length(30), RepeatOptions::default().min_length(15));
    assert_eq!(
        [false, true].map(|distinct| texts(&index, &long.clone().distinct(distinct)).len()),
        [6, 1]
    );
    let count = |options: RepeatOptions| index.tandem_repeats(&options).unwrap().len();
    assert_eq!([count(runs.clone()), count(runs.distinct(true))], [2, 1]);
}

#[test]
fn surprise_follows_its_formula() {
    let mut random = fastrand::Rng::with_seed(2);
    let words: Vec<&str> = (0..400)
        .flat_map(|_| {
            pick(&mut random, &["of", "the", "of the", "a", "sea", "white whale", "the", "of"])
                .split(' ')
        })
        .collect();
    let index = Index::build(
        &Corpus::from_texts([words.join(" ")]),
        &IndexOptions::default().unit(Unit::Word),
    )
    .unwrap();
    let mut counts = BTreeMap::new();
    words.iter().for_each(|word| *counts.entry(*word).or_insert(0.0) += 1.0);
    let options = RepeatOptions::default().min_length(2).order(RepeatOrder::Surprise);
    let score = |phrase: &String| {
        let (phrase, total): (Vec<&str>, f64) = (phrase.split(' ').collect(), words.len() as f64);
        let count = words.windows(phrase.len()).filter(|window| *window == phrase).count() as f64;
        let chance: f64 = total * phrase.iter().map(|word| counts[word] / total).product::<f64>();
        (count / chance).ln().max(0.0) * (count - 1.0).ln() / (phrase.len() as f64 - 1.0).sqrt()
    };
    let found = texts(&index, &options);
    assert_eq!(found[0], "white whale");
    assert!(found.windows(2).all(|pair| score(&pair[0]) > score(&pair[1]) - 0.005));
}
