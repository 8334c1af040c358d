//! Each question with its own flags. Their doc comments are the text of `--help`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::{Choice, choice, positive, whole};
pub(crate) use crate::query::{KmerOrder, RepeatOrder, UniqueOrder};

/// What is asked of a corpus.
#[derive(Subcommand, Clone, Debug, PartialEq)]
pub(crate) enum Question {
    /// Describe the corpus and its index
    Stats,
    /// List the suffixes in sorted order, with their LCP values
    Suffixes(SuffixFlags),
    /// Count how often a pattern occurs
    Count(PatternFlags),
    /// List every occurrence of a pattern, in corpus order
    Find(FindFlags),
    /// Show the longest repeated substring, and every tie
    Longest(LongestFlags),
    /// List what repeats, longest first
    Repeats(RepeatFlags),
    /// Count the substrings of one length (k-mers, n-grams)
    Kmers(KmerFlags),
    /// List the passages that two inputs share (maximal exact matches)
    Common(CommonFlags),
    /// List the shortest substrings that occur only once
    Unique(UniqueFlags),
    /// List the inner nodes of the suffix tree
    Tree(TreeFlags),
}

impl Question {
    /// The patterns of `count` and `find`.
    pub(crate) fn patterns(&self) -> Option<&PatternFlags> {
        match self {
            Self::Count(patterns) | Self::Find(FindFlags { patterns, .. }) => Some(patterns),
            _ => None,
        }
    }
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct SuffixFlags {
    /// Only the suffixes that start with this
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub(crate) prefix: Option<OsString>,
    /// Add the textbook row for the end marker $, which moves every rank up by one
    #[arg(long)]
    pub(crate) sentinel: bool,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct PatternFlags {
    /// What to look for; put -- before one that starts with a hyphen
    pub(crate) pattern: Option<OsString>,
    /// Take the patterns from FILE instead: one a line, or FASTA; - is standard input
    #[arg(short, long, value_name = "FILE")]
    pub(crate) file: Option<PathBuf>,
    /// Read patterns as regular expressions, whose matches do not overlap
    #[arg(short = 'e', long)]
    pub(crate) regex: bool,
    /// Match whole words only
    #[arg(short, long)]
    pub(crate) word: bool,
    /// Allow up to K substitutions
    #[arg(long, value_name = "K", value_parser = whole)]
    pub(crate) mismatches: Option<usize>,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct FindFlags {
    #[command(flatten)]
    pub(crate) patterns: PatternFlags,
    /// Show N characters before and after each match, as a concordance
    #[arg(short = 'C', long, value_name = "N", value_parser = whole)]
    pub(crate) context: Option<usize>,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct LongestFlags {
    /// What a row stands for
    #[arg(long, value_parser = choice::<RepeatRows>(), default_value = "groups")]
    pub(crate) rows: RepeatRows,
    /// The longest of those that occur at least N times [default: 2]
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) min_count: Option<usize>,
    /// The longest of those that occur in at least N documents
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) min_documents: Option<usize>,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct RepeatFlags {
    /// maximal: cannot be extended without losing an occurrence; supermaximal: and is inside no
    /// other; all: cannot be extended to the right; tandem: adjacent copies
    #[arg(long, value_parser = choice::<RepeatKind>(), default_value = "maximal")]
    pub(crate) kind: RepeatKind,
    /// What a row stands for: a repeat, one place of it, two places of it, or a stretch of text
    /// that repeats
    #[arg(long, value_parser = choice::<RepeatRows>(), default_value = "groups")]
    pub(crate) rows: RepeatRows,
    /// At least N units long [default: 20 characters, 5 words or 2 lines, or the longest repeat's
    /// length if that is less]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) min_length: Option<usize>,
    /// At most N units long
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) max_length: Option<usize>,
    /// At least N occurrences, or N copies in a tandem run
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) min_count: Option<usize>,
    /// In at least N documents
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) min_documents: Option<usize>,
    /// Only repeats whose text holds a match of REGEX
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    pub(crate) matching: Option<String>,
    /// The order of the rows; coverage is length times count [default: length]
    #[arg(long, value_name = "ORDER", value_parser = choice::<RepeatOrder>())]
    pub(crate) sort: Option<RepeatOrder>,
    /// With --rows ranges, leave out the first copy of everything
    #[arg(long)]
    pub(crate) keep_first: bool,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct KmerFlags {
    /// How many units each has
    #[arg(short, value_parser = positive)]
    pub(crate) k: usize,
    /// The order of the rows: most frequent first, or by text [default: count]
    #[arg(long, value_name = "ORDER", value_parser = choice::<KmerOrder>())]
    pub(crate) sort: Option<KmerOrder>,
    /// Only those that occur at least N times
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) min_count: Option<usize>,
    /// Count a DNA k-mer and its reverse complement as one
    #[arg(long)]
    pub(crate) canonical: bool,
    /// Show how many k-mers occur once, twice, and so on
    #[arg(long)]
    pub(crate) spectrum: bool,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct CommonFlags {
    /// At least N units long [default: 20 characters, 5 words or 2 lines, or the longest match's
    /// length if that is less]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) min_length: Option<usize>,
    /// Only matches that occur once in each input (MUMs)
    #[arg(long)]
    pub(crate) unique: bool,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct UniqueFlags {
    /// At least N units long
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) min_length: Option<usize>,
    /// At most N units long
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) max_length: Option<usize>,
    /// The order of the rows: as they stand in the corpus, or shortest first [default: position]
    #[arg(long, value_name = "ORDER", value_parser = choice::<UniqueOrder>())]
    pub(crate) sort: Option<UniqueOrder>,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct TreeFlags {
    /// Start at the node that this text leads to, not at the root
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub(crate) prefix: Option<OsString>,
    /// Go at most N edges down from there [default: all the way]
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) depth: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RepeatKind {
    #[default]
    Maximal,
    Supermaximal,
    All,
    Tandem,
}

impl Choice for RepeatKind {
    const NAMES: &[(&str, Self)] = &[
        ("maximal", Self::Maximal),
        ("supermaximal", Self::Supermaximal),
        ("all", Self::All),
        ("tandem", Self::Tandem),
    ];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RepeatRows {
    #[default]
    Groups,
    Occurrences,
    Pairs,
    Ranges,
}

impl Choice for RepeatRows {
    const NAMES: &[(&str, Self)] = &[
        ("groups", Self::Groups),
        ("occurrences", Self::Occurrences),
        ("pairs", Self::Pairs),
        ("ranges", Self::Ranges),
    ];
}

impl Choice for RepeatOrder {
    const NAMES: &[(&str, Self)] = &[
        ("length", Self::Length),
        ("count", Self::Count),
        ("coverage", Self::Coverage),
        ("position", Self::Position),
    ];
}

impl Choice for KmerOrder {
    const NAMES: &[(&str, Self)] = &[("count", Self::Count), ("text", Self::Text)];
}

impl Choice for UniqueOrder {
    const NAMES: &[(&str, Self)] = &[("position", Self::Position), ("length", Self::Length)];
}
