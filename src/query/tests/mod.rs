//! Every question against an oracle that lists all substrings and knows no suffix array.

mod distinct;
mod expressions;
mod literals;
mod model;
mod repeats;
mod tables;
mod tree;

use std::fmt::Debug;

use fastrand::Rng;
use model::Sample;

/// Checks `cases` seeded samples, of every kind of text and every reading.
fn for_samples(cases: u64, check: impl Fn(&Sample, &mut Rng) + Sync) {
    // Waking threads takes longer than a sample does, so most samples get only one.
    for (threads, seeds) in [(1, cases / 10..cases), (3, 0..cases / 10)] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            for mut random in seeds.map(Rng::with_seed) {
                check(&Sample::random(&mut random), &mut random);
            }
        });
    }
}

/// Half of the time, a number of `range`.
fn maybe(random: &mut Rng, range: std::ops::Range<usize>) -> Option<usize> {
    random.bool().then(|| random.usize(range))
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// Checks the rows within a limit, and the total beyond it.
#[track_caller]
fn assert_rows<T: PartialEq + Debug>(
    (rows, total): (impl Iterator<Item = T>, usize),
    expected: &[T],
    limit: Option<usize>,
    case: impl Debug,
) {
    let within = &expected[..expected.len().min(limit.unwrap_or(usize::MAX))];
    assert_eq!(rows.collect::<Vec<_>>(), within, "{case:?}");
    assert_eq!(total, expected.len(), "{case:?}");
}
