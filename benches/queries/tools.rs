//! Running sufflex and its peers, and reading what they print into one form.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use flate2::read::MultiGzDecoder;
use tempfile::TempDir;

use crate::support::{self, Finished};

/// A length, the two 0-based starts on the forward strand, and whether the second is reversed.
pub type Match = (usize, usize, usize, bool);

/// A temporary folder that holds `NAME.fa` for some genomes, since not all peers read gzip.
pub struct Workshop(TempDir);

impl Workshop {
    pub fn with(genomes: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for name in genomes {
            let packed = File::open(support::corpus(&format!("{name}.fa.gz"))).unwrap();
            let mut plain = File::create(folder.path().join(format!("{name}.fa"))).unwrap();
            std::io::copy(&mut MultiGzDecoder::new(packed), &mut plain).unwrap();
        }
        Self(folder)
    }

    /// Runs commands that are joined by ` && `. Their times add up, and the last one's output counts.
    pub fn run(&self, line: &str) -> Finished {
        let run_one = |command: &str| {
            let mut words = command.split_whitespace();
            let mut command = match words.next().unwrap() {
                "sufflex" => support::sufflex(),
                peer => Command::new(peer),
            };
            support::run(command.args(words).current_dir(self.0.path()))
        };
        let join = |earlier: Finished, later: Finished| Finished {
            seconds: earlier.seconds + later.seconds,
            peak_bytes: earlier.peak_bytes.max(later.peak_bytes),
            ..later
        };
        line.split(" && ").map(run_one).reduce(join).unwrap()
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }
}

pub fn lines(output: &[u8]) -> impl Iterator<Item = Vec<&str>> {
    str::from_utf8(output).unwrap().lines().map(|line| line.split_whitespace().collect())
}

/// The rows that sufflex printed, without the header.
pub fn rows(output: &[u8]) -> impl Iterator<Item = Vec<&str>> {
    str::from_utf8(output).unwrap().lines().skip(1).map(|line| line.split('\t').collect())
}

pub fn number(cell: &str) -> usize {
    cell.parse().unwrap_or_else(|_| panic!("{cell} is not a number"))
}

pub fn sorted<T: Ord>(rows: impl Iterator<Item = T>) -> Vec<T> {
    let mut rows: Vec<T> = rows.collect();
    rows.sort_unstable();
    rows
}

pub fn sufflex_matches(output: &[u8]) -> Vec<Match> {
    sorted(
        rows(output)
            .map(|row| (number(row[0]), number(row[2]), number(row[5]), row[7] == "reverse")),
    )
}

pub fn vmatch_matches(output: &[u8]) -> Vec<Match> {
    sorted(lines(output).filter(|line| line[0] != "#").map(|line| {
        let (one, other) = (number(line[2]), number(line[6]));
        (number(line[0]), one.min(other), one.max(other), line[3] == "P")
    }))
}

/// MUMmer counts from 1, and with `-c` gives the last base of a reversed match.
pub fn mummer_matches(output: &[u8]) -> Vec<Match> {
    let mut is_reversed = false;
    sorted(lines(output).filter_map(|line| {
        if line[0] == ">" {
            is_reversed = line.last() == Some(&"Reverse");
            return None;
        }
        let length = number(line[2]);
        let second = number(line[1]) - if is_reversed { length } else { 1 };
        Some((length, number(line[0]) - 1, second, is_reversed))
    }))
}

/// The counts that occur, each with its number of k-mers.
pub fn spectrum<'a>(rows: impl Iterator<Item = Vec<&'a str>>) -> Vec<(usize, usize)> {
    sorted(rows.map(|row| (number(row[0]), number(row[1]))).filter(|&(_, kmers)| kmers > 0))
}

/// Fails at the first difference, or if there was nothing to compare.
#[track_caller]
pub fn assert_same<T: PartialEq + std::fmt::Debug>(question: &str, ours: &[T], theirs: &[T]) {
    let difference = ours.iter().zip(theirs).find(|(ours, theirs)| ours != theirs);
    assert!(difference.is_none(), "{question}: sufflex and its peer have {difference:?}");
    assert_eq!(ours.len(), theirs.len(), "{question}: the numbers of rows");
    assert!(!ours.is_empty(), "{question}: no rows");
}
