//! What can be said of a request without a corpus: its columns, and flags that do not go together.

use super::{
    KmerFlags, OutputFlags, PatternFlags, Question, ReadingFlags, RepeatFlags, RepeatKind,
    RepeatRows, Request,
};
use crate::{Error, Result};

#[rustfmt::skip]
impl Question {
    /// The columns of its rows.
    pub(crate) fn columns(&self) -> &'static [&'static str] {
        match self {
            Self::Stats => &["key", "value"],
            Self::Suffixes(_) => &["rank", "document", "start", "lcp", "text"],
            Self::Count(_) => &["pattern", "count", "documents"],
            Self::Find(_) => &["pattern", "document", "start", "end", "line", "column", "strand", "before", "text", "after"],
            Self::Longest(flags) => flags.rows.columns(),
            Self::Repeats(RepeatFlags { kind: RepeatKind::Tandem, rows: RepeatRows::Groups, .. }) => {
                &["length", "period", "copies", "document", "start", "end", "line", "column", "text"]
            }
            Self::Repeats(flags) => flags.rows.columns(),
            Self::Kmers(KmerFlags { spectrum: true, .. }) => &["count", "kmers"],
            Self::Kmers(_) => &["kmer", "count", "documents", "rank"],
            Self::Common(_) => RepeatRows::Pairs.columns(),
            Self::Unique(_) => &["length", "document", "start", "end", "line", "column", "text"],
            Self::Tree(_) => &["id", "parent", "length", "count", "rank", "suffix_link", "text"],
        }
    }
}

#[rustfmt::skip]
impl RepeatRows {
    fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Groups => &["id", "length", "count", "documents", "document", "start", "end", "line", "column", "text"],
            Self::Occurrences => &["id", "length", "count", "document", "start", "end", "line", "column", "strand", "text"],
            Self::Pairs => &["length", "document", "start", "end", "other_document", "other_start", "other_end", "strand"],
            Self::Ranges => &["document", "start", "end", "line", "column"],
        }
    }
}

/// Fails with `advice` if `is_wrong`.
fn refuse(is_wrong: bool, advice: &str) -> Result<()> {
    if is_wrong { Err(Error::invalid(advice)) } else { Ok(()) }
}

impl Request {
    /// Fails with advice if no corpus could serve this request into `output`.
    pub(crate) fn check(&self, output: &OutputFlags) -> Result<()> {
        output.style()?.format.check(self.question.columns())?;
        match &self.question {
            Question::Count(flags) => flags.check(),
            Question::Find(flags) => flags.patterns.check(),
            Question::Repeats(flags) => flags.check(),
            Question::Kmers(flags) => flags.check(self.reading),
            Question::Unique(flags) => check_lengths(flags.min_length, flags.max_length),
            _ => Ok(()),
        }
    }
}

fn check_lengths(least: Option<usize>, most: Option<usize>) -> Result<()> {
    refuse(
        least.zip(most).is_some_and(|(least, most)| least > most),
        "--min-length is more than --max-length, so nothing could pass; swap them",
    )
}

impl PatternFlags {
    fn check(&self) -> Result<()> {
        refuse(
            self.pattern.is_none() && self.file.is_none(),
            "give a PATTERN to look for, or a file of them with -f",
        )?;
        refuse(
            self.pattern.is_some() && self.file.is_some(),
            "give a PATTERN or -f, not both; add the pattern to the file",
        )?;
        refuse(
            self.pattern.as_ref().is_some_and(|pattern| pattern.is_empty()),
            "the pattern is empty; give at least one character",
        )?;
        refuse(
            self.regex && self.mismatches.is_some_and(|allowed| allowed > 0),
            "--mismatches is for literal patterns; leave out --regex, or write . where any character may stand",
        )
    }
}

impl RepeatFlags {
    fn check(&self) -> Result<()> {
        check_lengths(self.min_length, self.max_length)?;
        refuse(
            self.keep_first && self.rows != RepeatRows::Ranges,
            "--keep-first is about ranges; add --rows ranges",
        )?;
        refuse(
            self.kind == RepeatKind::Tandem
                && matches!(self.rows, RepeatRows::Occurrences | RepeatRows::Pairs),
            "a tandem run has one place, so it has no occurrences or pairs; leave out --rows, or use --rows ranges",
        )
    }
}

impl KmerFlags {
    fn check(&self, reading: ReadingFlags) -> Result<()> {
        refuse(
            reading.both_strands && !self.canonical,
            "to count k-mers on both strands, use --canonical instead of --both-strands",
        )?;
        refuse(
            self.spectrum && self.sort.is_some(),
            "a spectrum is always in order of count; leave out --sort",
        )
    }
}
