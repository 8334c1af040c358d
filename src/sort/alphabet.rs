//! What a text's symbols are like, and which sorter suits them.

use super::Algorithm;
use crate::crew::Crew;
use crate::storage::{self, Position, Symbol};

/// The effective alphabet size from which `Auto` picks DivSufSort; for the sweep, see `docs/performance.md`.
const DIVSUFSORT_FROM: f64 = 64.0;

/// How varied a text's symbols are, separators aside.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Alphabet {
    /// How many different symbols occur.
    pub(crate) size: usize,
    /// 2 to the power of the entropy: the size of an even alphabet that would be as varied.
    pub(crate) effective_size: f64,
}

impl Alphabet {
    pub(super) fn of<P: Position>(bucket_starts: &[P]) -> Self {
        let counts = bucket_starts
            .windows(2)
            .map(|pair| pair[1].get() - pair[0].get())
            .filter(|&count| count > 0);
        let total: usize = counts.clone().sum();
        let shares = counts.clone().map(|count| count as f64 / total as f64);
        let entropy: f64 = shares.map(|share| -share * share.log2()).sum();
        Self { size: counts.count(), effective_size: if total == 0 { 0.0 } else { entropy.exp2() } }
    }

    /// The sorter to run when `asked` for one, and why, in words for a person.
    pub(super) fn choose(self, asked: Algorithm, fits_bytes: bool) -> (Algorithm, String) {
        let effective = self.effective_size;
        match asked {
            Algorithm::Auto if !fits_bytes => (
                Algorithm::Sais,
                format!(
                    "{} different symbols are too many for DivSufSort's two-symbol buckets",
                    self.size
                ),
            ),
            Algorithm::Auto if effective < DIVSUFSORT_FROM => (
                Algorithm::Sais,
                format!("effective alphabet size {effective:.1} is below {DIVSUFSORT_FROM}"),
            ),
            Algorithm::Auto => (
                Algorithm::DivSufSort,
                format!("effective alphabet size {effective:.1} is {DIVSUFSORT_FROM} or more"),
            ),
            asked => (asked, "it was asked for".to_owned()),
        }
    }
}

/// For each symbol up to the greatest in use, how many smaller ones there are; then the length.
pub(super) fn bucket_starts<S: Symbol, P: Position>(
    symbols: &[S],
    limit: usize,
    crew: Crew,
) -> Vec<P> {
    // Several counters a symbol keep a run of one symbol from waiting on its own additions.
    let lanes = if limit <= 1 << 12 { 4 } else { 1 };
    let crew =
        crew.at_most(symbols.len() / limit.max(1)).each_taking(limit * lanes * size_of::<P>());
    let tables = crew.share(crew.ranges(symbols.len()), |ranges| {
        let mut counts: Vec<P> = storage::zeroed(limit * lanes);
        let mut count = |lane: usize, symbol: S| {
            let count = &mut counts[symbol.get() * lanes + (lane & (lanes - 1))];
            *count = P::new(count.get() + 1);
        };
        for (fours, rest) in ranges.map(|range| symbols[range].as_chunks::<4>()) {
            for four in fours {
                (0..4).for_each(|lane| count(lane, four[lane]));
            }
            rest.iter().for_each(|&symbol| count(0, symbol));
        }
        counts
    });
    let mut starts = vec![P::ZERO];
    let mut total = 0;
    for symbol in 0..limit {
        total += tables
            .iter()
            .flat_map(|counts| &counts[symbol * lanes..][..lanes])
            .map(|count| count.get())
            .sum::<usize>();
        starts.push(P::new(total));
        if total == symbols.len() {
            break;
        }
    }
    starts
}
