//! Every way to search against a scan of the text.

use std::ops::Range;

use super::SearchMethod;
use crate::corpus::{Barriers, SymbolArray, Symbols, with_symbols};
use crate::index::{BuildOptions, SuffixArray};
use crate::sort::tests::{all_strings, hard_texts, repetitive};
use crate::storage::Symbol;

const METHODS: [SearchMethod; 5] = [
    SearchMethod::Auto,
    SearchMethod::Plain,
    SearchMethod::Simple,
    SearchMethod::Super,
    SearchMethod::Lookup,
];

fn build(text: &[u32], limit: usize, barriers: Barriers, force_wide: bool) -> SuffixArray {
    let separators =
        text.iter().filter(|&&symbol| symbol == 0 && barriers != Barriers::None).count();
    let options = BuildOptions { force_wide, ..BuildOptions::default() };
    SuffixArray::build(Symbols::narrowed(text.to_vec(), limit, barriers), separators, &options)
        .unwrap()
}

fn naive_ranks(array: &SuffixArray, text: &[u32], pattern: &[u32]) -> Range<usize> {
    let can_match = !pattern.iter().any(|&symbol| array.symbols.barriers.contains(symbol));
    let starts_with = |rank: &usize| can_match && text[array.suffix(*rank)..].starts_with(pattern);
    let ranks: Vec<usize> = (0..array.len()).filter(starts_with).collect();
    ranks.first().map_or(0..0, |&first| first..first + ranks.len())
}

/// Pieces of the text, some with a symbol changed or added.
fn patterns(random: &mut fastrand::Rng, text: &[u32], limit: usize) -> Vec<Vec<u32>> {
    let mut pattern = || {
        let lengths = [
            random.usize(..6),
            random.usize(..20),
            1 << random.usize(2..7),
            12,
            random.usize(250..300),
        ];
        let from = if random.usize(..8) == 0 { text.len().saturating_sub(20) } else { 0 };
        let mut pattern: Vec<u32> = text[random.usize(from..=text.len())..]
            .iter()
            .copied()
            .take(lengths[random.usize(..5)])
            .collect();
        let other = [0, limit as u32 - 1, random.u32(..=limit as u32)][random.usize(..3)];
        match (random.usize(..5), random.usize(..=pattern.len())) {
            (0, index) if index < pattern.len() => pattern[index] = other,
            (1, _) => pattern.push(other),
            _ => {}
        }
        pattern
    };
    (0..100).map(|_| pattern()).collect()
}

fn batch<S: Symbol>(
    array: &SuffixArray,
    patterns: &[Vec<S>],
    method: SearchMethod,
) -> Vec<Range<usize>> {
    let mut all = vec![0..0; patterns.len()];
    array.search_batch(patterns, method, |number, ranks| all[number] = ranks);
    all
}

/// A batch in the index's own symbols. A pattern that does not fit them has no ranks.
fn in_own_type<S: Symbol>(
    array: &SuffixArray,
    _: &[S],
    patterns: &[&[u32]],
    method: SearchMethod,
) -> Vec<Range<usize>> {
    let fits = |pattern: &&[u32]| pattern.iter().all(|&symbol| symbol as usize <= S::MAX.get());
    let narrowed =
        |pattern: &[u32]| pattern.iter().map(|&symbol| S::new(symbol as usize)).collect();
    let own: Vec<Vec<S>> = patterns.iter().copied().filter(fits).map(narrowed).collect();
    let mut found = batch(array, &own, method).into_iter();
    patterns
        .iter()
        .map(|pattern| if fits(pattern) { found.next().unwrap() } else { 0..0 })
        .collect()
}

fn check(array: &SuffixArray, text: &[u32], patterns: &[Vec<u32>]) {
    let patterns: Vec<&[u32]> = patterns.iter().map(Vec::as_slice).collect();
    let expected: Vec<_> =
        patterns.iter().map(|pattern| naive_ranks(array, text, pattern)).collect();
    let check_method = |method| {
        for (pattern, expected) in patterns.iter().zip(&expected) {
            assert_eq!(&array.search(pattern, method), expected, "{method:?} {pattern:?}");
        }
        let batch = with_symbols!(array.symbols, own => in_own_type(array, own, &patterns, method));
        assert_eq!(batch, expected, "{method:?}");
    };
    // `Auto` uses whichever tables there are: none, then the tree, and at last all.
    check_method(SearchMethod::Auto);
    array.prefix_tree();
    METHODS.into_iter().for_each(check_method);
}

#[test]
fn every_short_pattern_in_every_short_text() {
    let widen = |text: Vec<u8>| text.into_iter().map(u32::from).collect::<Vec<_>>();
    let patterns: Vec<_> = all_strings(3, 3).map(widen).collect();
    for text in all_strings(3, 5).map(widen) {
        for barriers in [Barriers::None, Barriers::Zero] {
            check(&build(&text, 3, barriers, false), &text, &patterns);
        }
    }
}

#[test]
fn random_texts_of_every_width() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..120 {
        let limit = [2, 3, 5, 256, 3000, 70_000][round % 6];
        let length = random.usize(..3000);
        let text: Vec<u32> = repetitive(&mut random, length, limit);
        let barriers = if random.bool() { Barriers::None } else { Barriers::Zero };
        let array = build(&text, limit, barriers, random.bool());
        check(&array, &text, &patterns(&mut random, &text, limit));
    }
}

#[test]
fn wildcards_match_nothing() {
    let mut random = fastrand::Rng::with_seed(2);
    let letters = b"ACGTACGTACGTACGTACGTACGTACGTACGTACGTNR\0";
    for _ in 0..20 {
        let picks: Vec<u8> = repetitive(&mut random, 3000, letters.len());
        let text: Vec<u32> = picks.iter().map(|&pick| letters[usize::from(pick)].into()).collect();
        let array = build(&text, 256, Barriers::NonNucleotides, false);
        check(&array, &text, &patterns(&mut random, &text, 256));
    }
}

#[test]
fn runs_and_periods() {
    let mut random = fastrand::Rng::with_seed(3);
    for text in hard_texts() {
        let text: Vec<u32> = text.into_iter().map(u32::from).collect();
        check(&build(&text, 256, Barriers::None, false), &text, &patterns(&mut random, &text, 256));
    }
}

#[test]
fn damaged_tables_give_ranks_within_the_array() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..20 {
        let text: Vec<u32> = repetitive(&mut random, 2000, 3);
        let mut array = build(&text, 3, Barriers::Zero, false);
        let mut noise =
            |length, limit| (0..length).map(|_| random.u32(..limit)).collect::<Vec<_>>();
        array.suffixes = noise(array.len(), 4000).into();
        array.lcp.short = noise(array.len(), 300)
            .iter()
            .map(|&value| value.min(255) as u8)
            .collect::<Vec<_>>()
            .into();
        array.symbols.array = SymbolArray::Words(noise(1500, u32::MAX).into());
        let patterns = patterns(&mut random, &text, 3);
        for method in METHODS {
            assert!(batch(&array, &patterns, method).iter().all(|ranks| ranks.end <= array.len()));
            assert!(
                patterns.iter().all(|pattern| array.search(pattern, method).end <= array.len())
            );
        }
    }
}

#[test]
fn auto_builds_a_table_only_once_the_queries_repay_it() {
    let text: Vec<u32> = repetitive(&mut fastrand::Rng::with_seed(5), 50_000, 4);
    let array = build(&text, 4, Barriers::None, false);
    let built = || {
        (array.search_tables.prefixes.get().is_some(), array.search_tables.kmers.get().is_some())
    };
    let ask = |times| (0..times).for_each(|_| _ = array.search(&text[..9], SearchMethod::Auto));
    ask(20);
    batch(&array, &vec![vec![1u8, 2]; 100_000], SearchMethod::Auto);
    assert_eq!(built(), (false, false));
    ask(1500);
    assert_eq!(built(), (true, false));
    array.prepare_search(SearchMethod::Auto, 100_000);
    assert_eq!(built(), (true, true));
}

#[test]
fn one_thread_builds_a_table_while_the_others_go_on_without() {
    let table = super::Optional::default();
    let built = table.get_or_try(|| {
        let other = || table.get_or_try(|| panic!("built twice")).copied();
        assert_eq!(std::thread::scope(|scope| scope.spawn(other).join().unwrap()), None);
        Some(7)
    });
    assert_eq!((built, table.get_or_try(|| panic!("built twice"))), (Some(&7), Some(&7)));
}

#[test]
fn the_super_accelerant_matches_each_symbol_once_for_each_end() {
    let text = [vec![2], vec![1; 4094], vec![0]].concat();
    let array = build(&text, 3, Barriers::None, false);
    let pattern = [vec![1u8; 999], vec![0]].concat();
    let [plain, simple, best] = [SearchMethod::Plain, SearchMethod::Simple, SearchMethod::Super]
        .map(|method| array.comparisons(&pattern, method).unwrap());
    assert!(plain > simple && simple > best, "{plain} {simple} {best}");
    assert!((2 * 1000..=2 * (1000 + 13)).contains(&best), "{best}");
    assert_eq!(array.comparisons(&pattern, SearchMethod::Lookup), None);
}
