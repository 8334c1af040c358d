//! Every LCP method and kernel against comparing symbol by symbol.

use super::{LcpAlgorithm, Plain, Portable, build, build_with, most_long_values};
use crate::corpus::Barriers;
use crate::crew::Crew;
use crate::sort::tests::{all_strings, hard_texts, naive_suffixes, repetitive, with_crews};
use crate::storage::{Position, Symbol};

fn check<S: Symbol, P: Position>(symbols: &[S], barriers: Barriers, crew: Crew) {
    let suffixes = naive_suffixes(symbols, barriers != Barriers::None);
    let common = |a: usize, b: usize| {
        let pairs = symbols[a..].iter().zip(&symbols[b..]);
        pairs.take_while(|(a, b)| a == b && !barriers.contains(a.get() as u32)).count()
    };
    let value =
        |rank: usize| if rank == 0 { 0 } else { common(suffixes[rank - 1], suffixes[rank]) };
    let expected: Vec<usize> = (0..suffixes.len()).map(value).collect();
    let suffixes: Vec<P> = suffixes.into_iter().map(P::new).collect();
    let long = expected.iter().filter(|&&value| value >= 255).count();
    assert!(long <= most_long_values(symbols, crew), "{symbols:?}");
    if long > 0 {
        let within =
            |room| build(symbols, barriers, &suffixes, LcpAlgorithm::Auto, crew.with_room(room));
        assert_eq!(within(long * size_of::<P>() - 1).unwrap().unwrap_err().0, long);
        assert_eq!(within(long * size_of::<P>()).unwrap().unwrap().long.len(), long);
    }
    for built in [
        build(symbols, barriers, &suffixes, LcpAlgorithm::Auto, crew),
        build_with(
            Plain { symbols, barriers, kernel: Portable },
            &suffixes,
            LcpAlgorithm::Auto,
            crew,
        ),
        build(symbols, barriers, &suffixes, LcpAlgorithm::Kasai, crew),
    ] {
        let (lcp, length) = (built.unwrap().unwrap(), suffixes.len());
        assert!(
            (0..length).map(|rank| lcp.get(rank)).eq(expected.iter().copied()),
            "{barriers:?}: {symbols:?}"
        );
        assert!(lcp.values(length / 3..length).eq(expected[length / 3..].iter().copied()));
        assert_eq!(lcp.get(length), 0);
    }
}

#[test]
fn the_bound_on_long_values_counts_only_what_repeats() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut text: Vec<u8> = (0..50_000).map(|_| random.u8(..4)).collect();
    text.extend_from_within(1001..3001);
    with_crews(64, |crew| assert!((2000 - 254..=4000).contains(&most_long_values(&text, crew))));
}

#[test]
fn every_short_string() {
    with_crews(2, |crew| {
        for text in all_strings(2, 14).chain(all_strings(3, 9)) {
            check::<u8, u32>(&text, Barriers::None, crew);
        }
    });
}

#[test]
fn hard_texts_at_both_widths() {
    // The large grain gives a task several batches, so that it changes its order of looking.
    for grain in [64, 4096] {
        with_crews(grain, |crew| {
            for text in hard_texts() {
                check::<u8, u32>(&text, Barriers::None, crew);
                check::<u8, u64>(&text, Barriers::Zero, crew);
            }
        });
    }
}

#[test]
fn random_corpora() {
    with_crews(1024, |crew| {
        let mut random = fastrand::Rng::with_seed(11);
        for round in 0..24 {
            let barriers = [Barriers::None, Barriers::Zero][round % 2];
            let length = random.usize(..9000);
            let limit = [2, 4, 200][round % 3];
            check::<u8, u32>(&repetitive(&mut random, length, limit), barriers, crew);
            // Multiples of 256 have a zero byte, but are no separators.
            let shorts: Vec<u16> =
                repetitive::<u16>(&mut random, length, limit).iter().map(|low| low << 8).collect();
            check::<u16, u32>(&shorts, barriers, crew);
            check::<u32, u64>(&repetitive(&mut random, length, limit * 999), barriers, crew);

            let letters = [&b"ACGT".repeat(60)[..], b"N\0QaD\xC1\x01"].concat();
            let bases: Vec<u8> = repetitive::<u8>(&mut random, length, letters.len())
                .iter()
                .map(|&index| letters[usize::from(index)])
                .collect();
            check::<u8, u32>(&bases, Barriers::NonNucleotides, crew);

            // So few other letters that the bases are packed.
            let mut bases: Vec<u8> = repetitive::<u8>(&mut random, 4500, 4)
                .iter()
                .map(|&index| letters[usize::from(index)])
                .collect();
            bases[random.usize(..4500)] = [b'N', 0][round / 2 % 2];
            check::<u8, u32>(
                &bases.repeat(2),
                [Barriers::None, Barriers::NonNucleotides][round % 2],
                crew,
            );
        }
    });
}
