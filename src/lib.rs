//! See what repeats in a text, with an enhanced suffix array.
//!
//! Read documents into a [`Corpus`], build an [`Index`] of it, and ask the index questions.
//!
//! ```
//! use sufflex::{Corpus, Index, IndexOptions, RepeatOptions, SearchOptions, Unit};
//!
//! let corpus = Corpus::from_texts(["To be, or not to be", "Let it be, or not"]);
//! let index = Index::build(&corpus, &IndexOptions::default().unit(Unit::Word))?;
//!
//! let repeats = index.repeats(&RepeatOptions::default().min_length(2))?;
//! let longest = repeats.get(0).expect("the documents share a phrase");
//! assert_eq!(&*corpus.excerpt(longest.first), b"be, or not");
//! assert_eq!((longest.length, longest.documents), (3, 2));
//!
//! assert_eq!(index.count("to be", &SearchOptions::default().ignore_case(true))?.count, 2);
//! # Ok::<(), sufflex::Error>(())
//! ```
//!
//! | Question | Method |
//! |---|---|
//! | How often, and where? | [`Index::count`], [`Index::count_each`], [`Index::find`] |
//! | What comes next? | [`Index::following`] |
//! | What repeats? | [`Index::repeats`], [`Index::longest_repeats`], [`Index::repeat_pairs`], [`Index::repeated_ranges`] |
//! | What repeats side by side? | [`Index::tandem_repeats`], [`Index::tandem_ranges`] |
//! | Which strings of k units occur? | [`Index::kmers`], [`Index::kmer_spectrum`] |
//! | What do two inputs share? | [`Index::common`] |
//! | What is alike but for small changes? | [`Index::passages`], [`Index::passages_between`] |
//! | What kinds of line has a log? | [`Corpus::templates`] |
//! | What is left without the repeats? | [`dedup`] |
//! | How much of a test set is in a corpus? | [`Corpus::overlap`], [`Index::overlap`], [`Overlaps::read`] |
//! | Which code is duplicated? | [`dups()`], [`Corpus::dups`] |
//! | What occurs only once? | [`Index::unique_substrings`] |
//! | What is in the tables? | [`Index::suffixes`], [`Index::tree`], [`Index::statistics`] |
//! | What are the arrays of a slice? | [`suffix_array`], [`lcp_array`] |
//!
//! Lengths count the index's [`Unit`]s, and an [`Occurrence`] counts bytes in its document. Nothing
//! matches across two documents. Long work takes a [`Control`] for progress and cancelling.
//!
//! The default feature `cli` builds the command line and the explorer; a library user turns it off.

mod control;
mod crew;
mod error;
mod memory;
mod names;
mod numbers;
mod storage;

mod corpus;

mod lcp;
mod sort;

mod index;

mod query;

#[doc(hidden)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
pub mod shards;
#[doc(hidden)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
pub mod spill;

mod dups;

#[cfg(feature = "cli")]
mod rewrite;

#[cfg(feature = "cli")]
mod report;

#[cfg(feature = "cli")]
mod request;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "cli")]
mod tui;

#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;

#[cfg(feature = "ledger")]
#[doc(hidden)]
pub use crew::ledger::{Step, take_steps};

pub use control::{Control, Progress};
pub use error::{Error, Result, Shortfall};

pub use corpus::{Alphabet, Encoding, InputFormat, Offsets, ReadOptions, ReadReport, Source};
pub use corpus::{Corpus, DocumentKind, Strand, Unit, Within};
pub use corpus::{decode_tokens, encode_tokens};

pub use corpus::templates::{Template, TemplateOptions, TemplateOrder, Templates};

pub use index::{Index, IndexOptions, Interval, SearchMethod};
pub use index::{Letter, SortOptions, lcp_array, suffix_array};

pub use query::{
    Child, CommonOptions, Count, Follower, FollowingOptions, IntervalTree, Iter, Kmer, KmerOptions,
    KmerOrder, Kmers, Matches, Occurrence, Pair, Pairs, Repeat, RepeatKind, RepeatOptions,
    RepeatOrder, Repeats, SearchOptions, SpectrumBin, Statistics, Suffix, Suffixes, TandemRepeat,
    TandemRepeats, TreeNode, UniqueOptions, UniqueOrder, UniqueSubstring, UniqueSubstrings,
};

pub use query::dedup::{DedupOptions, Keep, Snap, dedup};
pub use query::overlap::{Overlap, OverlapOptions, OverlapPlace, Overlaps};
pub use query::passages::{Passage, PassageOptions, Passages, Stretch};

pub use dups::{DupCopy, DupGroup, Dups, DupsOptions, Likeness, Tests, dups};

pub use lcp::LcpAlgorithm;
pub use sort::Algorithm;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct ManualExamples;
