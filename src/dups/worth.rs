//! Which groups are worth a reader's time first.

use std::cmp::Reverse;
use std::path::Path;

use super::tokens::{Class, Mark, Token};
use super::{CloneCopy, CloneGroup, Likeness, Sources, Tests};

/// The code in folders of these names is meant to stand alone.
const SAMPLES: [&str; 9] = [
    "bench",
    "benches",
    "benchmark",
    "benchmarks",
    "demo",
    "demos",
    "example",
    "examples",
    "samples",
];

/// Lines of fewer tokens than this are mostly brackets and labels.
const THIN_LINE: usize = 5;

/// Less for a group that comes earlier in a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub(super) is_last: bool,
    /// The removable lines, halved for each reason to doubt that they would be removed, times 32.
    pub(super) worth: Reverse<usize>,
    tokens: Reverse<usize>,
    start: u32,
}

impl Sources {
    pub(super) fn rank(&self, group: &CloneGroup) -> Rank {
        let copies = group.whole_copies();
        let first = self.tokens_of(&copies[0]);
        let is_sample = |copy: &CloneCopy| {
            let folders = Path::new(&self.files[copy.file].name).parent().unwrap_or(Path::new(""));
            folders.iter().any(|folder| SAMPLES.iter().any(|sample| folder == *sample))
        };
        let doubts = [
            first.iter().filter(|token| token.is(Mark::StartsLine)).count() * THIN_LINE
                > first.len(),
            only_declares(first),
            !first.iter().any(|token| token.is(Mark::Acts)),
            group.kind != Likeness::Exact
                && !shares_words(first, self.tokens_of(&copies[copies.len() - 1])),
            copies.iter().all(is_sample),
        ];
        Rank {
            is_last: group.is_in_tests && self.options.tests == Tests::Last,
            worth: Reverse(
                (group.removable_lines() * 32) >> doubts.into_iter().filter(|&doubt| doubt).count(),
            ),
            tokens: Reverse(group.tokens),
            start: copies[0].tokens.start,
        }
    }
}

/// Whether hardly a line branches, loops, assigns or calls.
fn only_declares(tokens: &[Token]) -> bool {
    let lines = tokens.chunk_by(|_, next| !next.is(Mark::StartsLine));
    let acting = lines.clone().filter(|line| line.iter().any(|token| token.is(Mark::Acts)));
    acting.count() * 10 < lines.count()
}

/// Whether two thirds of the different names and literals of one copy are also in the other.
fn shares_words(a: &[Token], b: &[Token]) -> bool {
    let [a, b] = [a, b].map(|tokens| {
        let words = tokens.iter().filter(|token| token.class() != Class::Fixed);
        words.map(|token| token.symbol).collect::<foldhash::HashSet<u32>>()
    });
    a.intersection(&b).count() * 3 >= a.len().min(b.len()) * 2
}
