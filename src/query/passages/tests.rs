//! Passages against what was planted, and against the texts themselves.

use fastrand::Rng;

use super::{Passage, PassageOptions, Passages};
use crate::corpus::{random_corpus, reverse_complement};
use crate::{Corpus, DocumentKind, Index, IndexOptions, Occurrence, Strand, Unit};

/// Words as common as those of a language: the nth about n times rarer than the first.
fn words(random: &mut Rng, count: usize) -> Vec<String> {
    (0..count).map(|_| format!("w{}", 3000f64.powf(random.f64()) as usize)).collect()
}

fn bases(random: &mut Rng, count: usize) -> Vec<u8> {
    (0..count).map(|_| b"ACGT"[random.usize(..4)]).collect()
}

/// `original` with about one unit in `every` changed, added or dropped.
fn edited<T: Clone>(
    random: &mut Rng,
    original: &[T],
    every: usize,
    fresh: fn(&mut Rng, usize) -> Vec<T>,
) -> Vec<T> {
    let edit = |unit: &T| match random.usize(..3 * every) {
        0 => fresh(random, 1),
        1 => [vec![unit.clone()], fresh(random, 1)].concat(),
        2 => Vec::new(),
        _ => vec![unit.clone()],
    };
    original.iter().flat_map(edit).collect()
}

fn index_of_words(documents: &[Vec<String>]) -> Index {
    let corpus = Corpus::from_texts(documents.iter().map(|words| words.join(" ")));
    Index::build(&corpus, &IndexOptions::default().unit(Unit::Word).ignore_case(true)).unwrap()
}

fn index_of_bases(documents: &[Vec<u8>]) -> Index {
    let corpus = Corpus::of_kind(DocumentKind::Nucleotides, documents);
    Index::build(&corpus, &IndexOptions::default().both_strands(true)).unwrap()
}

fn between(index: &Index) -> Vec<Passage> {
    index.passages_between(1, &PassageOptions::default()).unwrap().iter().collect()
}

fn within(index: &Index) -> Vec<Passage> {
    index.passages(&PassageOptions::default()).unwrap().iter().collect()
}

/// The numbers of the words of a place, in a text with one space between words.
fn word_numbers(index: &Index, place: Occurrence) -> std::ops::Range<usize> {
    let text = index.corpus().document_text(place.document);
    let spaces = |end: usize| text[..end].iter().filter(|&&byte| byte == b' ').count();
    spaces(place.start)..spaces(place.end) + 1
}

/// Checks all that a row says against the text of its two places.
fn check_row(index: &Index, passages: &Passages, row: usize, max_gap: usize) {
    let (corpus, passage) = (index.corpus(), passages.get(row).unwrap());
    let units = |place| index.text().encode_units(&corpus.excerpt(place));
    let (mut matched, mut columns, mut texts) = (0, 0, [Vec::new(), Vec::new()]);
    let stretches = passages.alignment(row);
    for stretch in &stretches {
        let (first, second) = (units(stretch.first), units(stretch.second));
        if stretch.is_same {
            assert!(first == second && !first.contains(&None), "{stretch:?} in {corpus:?}");
            matched += first.len();
        } else {
            assert!(first.len().max(second.len()) <= max_gap);
        }
        columns += first.len().max(second.len());
        texts[0].extend_from_slice(&corpus.excerpt(stretch.first));
        texts[1].extend_from_slice(&corpus.excerpt(stretch.second));
    }
    assert!(stretches[0].is_same && stretches[stretches.len() - 1].is_same);
    assert_eq!(texts, [passage.first, passage.second].map(|place| corpus.excerpt(place).to_vec()));
    assert_eq!((passage.matched, passage.identity), (matched, matched as f64 / columns as f64));
}

#[test]
fn every_row_is_true_of_the_text() {
    let mut rows = 0;
    for mut random in (0..900).map(Rng::with_seed) {
        let random = &mut random;
        let index = match random.usize(..3) {
            0 => {
                let unit = [Unit::Char, Unit::Byte][random.usize(..2)];
                Index::build(&random_corpus(random, 90), &IndexOptions::default().unit(unit))
                    .unwrap()
            }
            1 => {
                let count = random.usize(1..30);
                let source = words(random, count);
                let copies = |_| (0..3).flat_map(|_| edited(random, &source, 6, words)).collect();
                index_of_words(&(0..3).map(copies).collect::<Vec<_>>())
            }
            _ => {
                let count = random.usize(1..80);
                let source = [bases(random, count), b"N".to_vec(), bases(random, 9)].concat();
                let sources = [reverse_complement(&source), source];
                let mut copy = |_| {
                    let source = &sources[random.usize(..2)];
                    edited(random, source, 12, bases)
                };
                index_of_bases(&[(0..3).flat_map(&mut copy).collect(), copy(0)])
            }
        };
        let (min_length, max_gap) = (random.usize(1..25), [0, 1, 5, 60][random.usize(..4)]);
        let options = PassageOptions::default().min_length(min_length).max_gap(max_gap);
        let split = random.bool().then(|| random.usize(..=index.corpus().document_count()));
        let passages = match split {
            Some(split) => index.passages_between(split, &options).unwrap(),
            None => index.passages(&options).unwrap(),
        };
        let all: Vec<Passage> = passages.iter().collect();
        assert!(all.is_sorted_by(|one, next| one.matched >= next.matched));
        for (row, Passage { matched, first, second, .. }) in all.into_iter().enumerate() {
            check_row(&index, &passages, row, max_gap);
            assert!(matched >= min_length && first.strand == Strand::Forward);
            assert!((first.document, first.end) <= (second.document, second.start));
            assert!(split.is_none_or(|split| first.document < split && split <= second.document));
            rows += 1;
        }
    }
    assert!(rows > 1000, "{rows}");
}

#[test]
fn planted_passages_come_once_and_whole() {
    let random = &mut Rng::with_seed(1);
    let (source, mut other, mut planted) = (words(random, 20_000), Vec::new(), Vec::new());
    let mut starts: Vec<usize> = (0..100).map(|number| 200 * number).collect();
    random.shuffle(&mut starts);
    for start in starts {
        let taken = start..start + random.usize(45..140);
        other.extend(
            [words(random, 80), edited(random, &source[taken.clone()], 10, words)].concat(),
        );
        planted.push(taken);
    }
    let index = index_of_words(&[source, other]);
    let found: Vec<_> = between(&index).iter().map(|row| word_numbers(&index, row.first)).collect();
    assert_eq!(found.len(), planted.len());
    for taken in planted {
        let is_it = |found: &std::ops::Range<usize>| {
            found.start.abs_diff(taken.start) + found.end.abs_diff(taken.end) <= 12
        };
        assert!(found.iter().any(is_it), "{taken:?}");
    }
}

#[test]
fn stock_phrases_make_no_passage() {
    let random = &mut Rng::with_seed(2);
    let phrases: Vec<_> = (0..3).map(|_| words(random, 7)).collect();
    let mut book = || {
        let sentence = |_| [phrases[random.usize(..3)].clone(), words(random, 12)].concat();
        (0..400).flat_map(sentence).collect()
    };
    assert_eq!(between(&index_of_words(&[book(), book()])), []);
}

#[test]
fn unrelated_genomes_that_are_rich_in_at_share_nothing() {
    let random = &mut Rng::with_seed(8);
    let mut genome = || (0..30_000).map(|_| b"AAAAAACGTTTTTT"[random.usize(..14)]).collect();
    assert_eq!(between(&index_of_bases(&[genome(), genome()])), []);
}

#[test]
fn many_copies_give_one_row_for_each_but_the_first() {
    let random = &mut Rng::with_seed(3);
    let notice = words(random, 90);
    for (copies, every) in [(3, 1000), (200, 1000), (5, 20), (200, 20)] {
        let copy = |_| [words(random, 60), edited(random, &notice, every, words)].concat();
        let found = within(&index_of_words(&(0..copies).map(copy).collect::<Vec<_>>()));
        let mut later: Vec<usize> = found.iter().map(|row| row.second.document).collect();
        later.sort_unstable();
        later.dedup();
        assert!(later.len() >= copies - 1 - copies / 10 && found.len() <= copies + copies / 10);
    }
}

#[test]
fn copies_side_by_side_are_cut_apart_and_a_short_period_is_no_passage() {
    let verse = words(&mut Rng::with_seed(4), 50);
    let index = index_of_words(&[[&verse[..]; 3].concat()]);
    let sides = |row: &Passage| [row.first, row.second].map(|place| word_numbers(&index, place));
    let found: Vec<_> = within(&index).iter().map(sides).collect();
    assert_eq!(found, [[0..50, 50..100], [50..100, 100..150]]);
    assert_eq!(within(&index_of_words(&[[&verse[..3]; 2000].concat()])), []);
}

#[test]
fn a_text_beside_its_copy_is_one_row_whatever_repeats_in_it() {
    let random = &mut Rng::with_seed(5);
    let refrain = words(random, 40);
    let song: Vec<_> =
        (0..20).flat_map(|_| [words(random, 70), refrain.clone()].concat()).collect();
    for text in [song, vec!["la".to_owned(); 2200]] {
        let found = between(&index_of_words(&[text.clone(), text]));
        assert_eq!(
            found.iter().map(|row| (row.matched, row.identity)).collect::<Vec<_>>(),
            [(2200, 1.0)]
        );
    }
}

#[test]
fn an_inversion_is_a_block_on_the_reverse_strand() {
    let random = &mut Rng::with_seed(6);
    let genome = bases(random, 9000);
    let turned =
        [&genome[..3000], &reverse_complement(&genome[3000..5000]), &genome[5000..]].concat();
    let found = between(&index_of_bases(&[genome, edited(random, &turned, 12, bases)]));
    let hundreds = |offset: usize| (offset + 50) / 100;
    let block =
        |row: &Passage| (hundreds(row.first.start), hundreds(row.first.end), row.second.strand);
    let blocks: Vec<_> = found.iter().map(block).collect();
    assert_eq!(
        blocks,
        [(50, 90, Strand::Forward), (0, 30, Strand::Forward), (30, 50, Strand::Reverse)]
    );
    assert!(found.iter().all(|row| (0.89..0.96).contains(&row.identity)), "{found:?}");
}

#[test]
fn two_documents_are_compared_alone_in_either_order() {
    let random = &mut Rng::with_seed(7);
    let shared = words(random, 60);
    let documents: Vec<_> = (0..3).map(|_| [words(random, 20), shared.clone()].concat()).collect();
    let index = index_of_words(&documents);
    let pairs = |one, other| -> Vec<_> {
        let found = index.passages_of(one, other, &PassageOptions::default()).unwrap();
        found.iter().map(|row| (row.first.document, row.second.document)).collect()
    };
    assert_eq!([pairs(1, 2), pairs(2, 0), pairs(1, 1)], [vec![(1, 2)], vec![(2, 0)], vec![]]);
}
