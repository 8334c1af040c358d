//! Every sorter against a naive sort.

use super::{Algorithm, Job, sort};
use crate::Control;
use crate::crew::Crew;
use crate::storage::{Position, Symbol};

const FAST: [Algorithm; 2] = [Algorithm::Sais, Algorithm::DivSufSort];
const CLASSIC: [Algorithm; 4] =
    [Algorithm::Doubling, Algorithm::Dc3, Algorithm::Multikey, Algorithm::TextbookSais];

/// The suffixes that do not start with a separator, by their text up to the next one.
pub(crate) fn naive_suffixes<S: Symbol>(symbols: &[S], separated: bool) -> Vec<usize> {
    let mut suffixes = Vec::new();
    let mut end = symbols.len();
    for position in (0..symbols.len()).rev() {
        match separated && symbols[position] == S::ZERO {
            true => end = position,
            false => suffixes.push((&symbols[position..end], position)),
        }
    }
    suffixes.sort();
    suffixes.into_iter().map(|(_, position)| position).collect()
}

/// Runs `test` at 1, 2 and 7 threads, which share out even the tiniest input.
pub(crate) fn with_crews(grain: usize, test: impl Fn(Crew) + Sync) {
    for threads in [1, 2, 7] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let control = Control::default();
        pool.install(|| test(Crew::new("testing", threads, &control).with_grain(grain)));
    }
}

/// Every string over `letters` letters, up to `longest`.
pub(crate) fn all_strings(letters: usize, longest: u32) -> impl Iterator<Item = Vec<u8>> {
    (0..=longest).flat_map(move |length| {
        let spell = move |number: usize| {
            (0..length).map(|place| (number / letters.pow(place) % letters) as u8).collect()
        };
        (0..letters.pow(length)).map(spell)
    })
}

/// Random symbols below `limit`, with runs and copies of earlier stretches.
pub(crate) fn repetitive<S: Symbol>(
    random: &mut fastrand::Rng,
    length: usize,
    limit: usize,
) -> Vec<S> {
    let mut text: Vec<S> = Vec::new();
    let copy_chance = [0, 1, 10][random.usize(..3)];
    while text.len() < length {
        let symbol = S::new(random.usize(..limit));
        match random.usize(..200) {
            chance if chance < copy_chance && !text.is_empty() => {
                let from = random.usize(..text.len());
                (from..from + random.usize(..700)).for_each(|position| text.push(text[position]));
            }
            199 => text.extend(std::iter::repeat_n(symbol, random.usize(..100))),
            _ => text.push(symbol),
        }
    }
    text.truncate(length);
    text
}

/// Runs, Fibonacci and Thue-Morse words, periods and doubled texts.
pub(crate) fn hard_texts() -> Vec<Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(7);
    let mut noise = |length, limit| (0..length).map(|_| random.u8(..=limit)).collect::<Vec<u8>>();
    let (mut shorter, mut fibonacci) = (vec![1], vec![1, 2]);
    while fibonacci.len() < 4000 {
        (shorter, fibonacci) = (fibonacci.clone(), [fibonacci, shorter].concat());
    }
    vec![
        vec![0; 3000],
        vec![255; 3000],
        [vec![2; 900], vec![1; 900], vec![3; 900]].concat().repeat(3),
        fibonacci,
        (0..4096u32).map(|index| (index.count_ones() % 2) as u8).collect(),
        [2, 1].repeat(2000),
        (0..=255).rev().collect::<Vec<u8>>().repeat(9),
        noise(2000, 3).repeat(2),
        noise(2000, 255).repeat(2),
        noise(37, 255).repeat(100),
        // Every other suffix is sampled, which leaves the recursion no room to spare.
        noise(1500, 100).into_iter().flat_map(|low| [200, low]).collect::<Vec<u8>>().repeat(2),
    ]
}

fn check<S: Symbol, P: Position>(
    symbols: &[S],
    separated: bool,
    algorithms: &[Algorithm],
    top_bit_free: bool,
    crew: Crew,
) {
    let expected = naive_suffixes(symbols, separated);
    let limit = symbols.iter().max().map_or(0, |greatest| greatest.get() + 1);
    for &algorithm in algorithms {
        let sorted =
            sort::<S, P>(Job { symbols, limit, separated, algorithm, top_bit_free }, crew).unwrap();
        let found: Vec<usize> =
            sorted.suffixes[sorted.skipped..].iter().map(|suffix| suffix.get()).collect();
        assert!(found == expected, "{algorithm:?}, separated {separated}: {symbols:?}");
    }
}

#[test]
fn every_short_string() {
    with_crews(4, |crew| {
        for text in all_strings(2, 14).chain(all_strings(3, 9)) {
            check::<u8, u32>(&text, false, &FAST, true, crew);
        }
    });
}

#[test]
fn every_short_corpus_and_the_classic_sorters() {
    let control = Control::default();
    let crew = Crew::new("testing", 1, &control);
    for text in all_strings(2, 12).chain(all_strings(3, 8)) {
        check::<u8, u32>(&text, true, &FAST, true, crew);
        check::<u8, u64>(&text, true, &FAST, false, crew);
        check::<u8, u32>(&text, false, &CLASSIC, true, crew);
        check::<u8, u32>(&text, true, &CLASSIC, true, crew);
    }
}

#[test]
fn hard_texts_at_both_widths() {
    with_crews(64, |crew| {
        for text in hard_texts() {
            check::<u8, u32>(&text, false, &FAST, true, crew);
            check::<u8, u32>(&text, true, &FAST, false, crew);
            check::<u8, u64>(&text, false, &FAST, true, crew);
            check::<u8, u32>(&text, false, &CLASSIC, true, crew);
        }
    });
}

#[test]
fn any_room_gives_the_same_order() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut texts = hard_texts();
    texts.extend((0..24).map(|round| repetitive(&mut random, 3000, [2, 4, 256][round % 3])));
    with_crews(32, |crew| {
        for (number, text) in texts.iter().enumerate() {
            for bytes_each in [0, 1, 3, 8] {
                let crew = crew.with_room(bytes_each * text.len());
                check::<u8, u32>(text, number % 2 == 0, &FAST, true, crew);
            }
            check::<u8, u64>(text, number % 2 == 1, &FAST, false, crew.with_room(0));
        }
    });
    let control = Control::default();
    let crew = Crew::new("testing", 1, &control).with_grain(1).with_room(0);
    for text in all_strings(3, 8) {
        check::<u8, u32>(&text, text.len() % 2 == 0, &FAST, true, crew);
    }
}

fn random_corpora<S: Symbol>(limits: &[usize]) {
    // The small grain shares the work out; the large one lets naming by hashing go on for longer.
    for grain in [16, 2048] {
        with_crews(grain, |crew| {
            let mut random = fastrand::Rng::with_seed(limits[0] as u64);
            for round in 0..60 {
                let (length, limit) = (random.usize(..6000), limits[round % limits.len()]);
                let mut text: Vec<S> = repetitive(&mut random, length, limit);
                for _ in 0..random.usize(..=length.min(5)) {
                    text[random.usize(..length)] = S::ZERO;
                }
                let (separated, top_bit_free) = (random.bool(), random.bool());
                match round % 7 {
                    0 => check::<S, u64>(
                        &text,
                        separated,
                        &[&FAST[..], &CLASSIC].concat(),
                        top_bit_free,
                        crew,
                    ),
                    _ => check::<S, u32>(&text, separated, &FAST, top_bit_free, crew),
                }
            }
        });
    }
}

#[test]
fn random_bytes() {
    random_corpora::<u8>(&[2, 3, 4, 5, 30, 256]);
}

#[test]
fn random_wide_symbols() {
    random_corpora::<u16>(&[3, 4, 255, 257, 65_536]);
    random_corpora::<u32>(&[2, 5, 1000, 300_000]);
}

#[test]
fn more_names_than_sixteen_bits_hold() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut word = || vec![255, random.u8(..60), random.u8(60..120), random.u8(120..180)];
    let words: Vec<Vec<u8>> = (0..90_000).map(|_| word()).collect();
    let text: Vec<u8> =
        (0..300_000).flat_map(|_| words[random.usize(..words.len())].clone()).collect();
    let control = Control::default();
    check::<u8, u32>(
        &text,
        false,
        &FAST,
        true,
        Crew::new("testing", 1, &control).with_grain(1 << 20),
    );
}

#[test]
fn multikey_stops_with_advice_on_repetitive_text() {
    let control = Control::default();
    let job = Job {
        symbols: &[1u8; 30_000][..],
        limit: 2,
        separated: false,
        algorithm: Algorithm::Multikey,
        top_bit_free: true,
    };
    let error = sort::<u8, u32>(job, Crew::new("testing", 1, &control)).err().unwrap();
    assert!(error.to_string().contains("use --algorithm auto"), "{error}");
}

#[test]
fn auto_goes_by_the_effective_alphabet() {
    let control = Control::default();
    let choose = |symbols: &[u8]| {
        let job = Job {
            symbols,
            limit: 256,
            separated: false,
            algorithm: Algorithm::Auto,
            top_bit_free: true,
        };
        let sorted = sort::<u8, u32>(job, Crew::new("testing", 1, &control)).unwrap();
        (sorted.algorithm, sorted.alphabet.size, sorted.alphabet.effective_size.round())
    };
    let every_byte: Vec<u8> = (0..=255).collect();
    assert_eq!(choose(&every_byte), (Algorithm::DivSufSort, 256, 256.0));
    assert_eq!(choose(&[b"ACGT".repeat(10_000), every_byte].concat()), (Algorithm::Sais, 256, 4.0));
}

#[test]
fn auto_leaves_many_ties_to_sais() {
    let control = Control::default();
    let crew = Crew::new("testing", 1, &control);
    let mut random = fastrand::Rng::with_seed(8);
    let noise: Vec<u8> = (0..5000).map(|_| random.u8(..)).collect();
    for (copied, hands_over) in [(100, false), (5000, true)] {
        let symbols = &[&noise, &noise[..copied]].concat();
        let job = Job {
            symbols,
            limit: 256,
            separated: false,
            algorithm: Algorithm::Auto,
            top_bit_free: true,
        };
        let sorted = sort::<u8, u32>(job, crew).unwrap();
        assert_eq!(sorted.algorithm, Algorithm::DivSufSort);
        assert_eq!(sorted.reason.contains("SA-IS"), hands_over);
        for separated in [false, true] {
            check::<u8, u32>(symbols, separated, &[Algorithm::Auto], true, crew);
        }
    }
}
