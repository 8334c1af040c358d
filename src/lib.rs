//! See what repeats in a text, with an enhanced suffix array.

// Without the command line, the parts that only it calls have no caller.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod atomic_file;
mod control;
mod crew;
mod error;
mod memory;
mod section_file;
mod storage;

mod corpus;

mod lcp;
mod sort;

mod index;

mod query;

mod dups;

#[cfg(feature = "cli")]
mod report;

#[cfg(feature = "cli")]
mod request;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "cli")]
mod tui;

pub use control::{Control, Progress};
pub use error::{Error, Result};

pub use corpus::{Corpus, DocumentKind, Strand, Unit};
pub use corpus::{Encoding, InputFormat, ReadOptions, ReadReport, Source};

pub use index::{Index, IndexOptions, Interval, SearchMethod};

pub use query::{
    Child, CommonOptions, Count, IntervalTree, Kmer, KmerOptions, KmerOrder, Kmers, Matches,
    Occurrence, Pair, Pairs, Repeat, RepeatKind, RepeatOptions, RepeatOrder, Repeats,
    SearchOptions, SpectrumBin, Statistics, Suffix, Suffixes, TandemRepeat, TandemRepeats,
    TreeNode, UniqueOptions, UniqueOrder, UniqueSubstring, UniqueSubstrings,
};

pub use lcp::LcpAlgorithm;
pub use sort::Algorithm;
