//! Clone groups, with their places in the files.

use std::cmp::Reverse;
use std::ops::{Range, RangeInclusive};

use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3Default;

use super::search::{Match, Search};
use super::tokens::Token;
use super::{Likeness, SourceFile, Sources, Summary};
use crate::{Control, Result};

/// One place where a clone stands. Lines and columns are 1-based and inclusive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CloneCopy {
    /// An index into [`Sources::files`].
    pub(crate) file: usize,
    pub(crate) start_line: usize,
    pub(crate) end_line: usize,
    pub(crate) start_column: usize,
    pub(crate) end_column: usize,
    /// Whether [`Changes`](super::Changes) has found it to touch a changed line.
    pub(crate) is_changed: bool,
    pub(super) tokens: Range<u32>,
}

impl CloneCopy {
    pub(crate) fn lines(&self) -> RangeInclusive<usize> {
        self.start_line..=self.end_line
    }

    pub(crate) fn line_count(&self) -> usize {
        self.end_line - self.start_line + 1
    }
}

/// A clone with all its copies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CloneGroup {
    /// The strictest likeness that all the copies meet.
    pub(crate) kind: Likeness,
    /// How many tokens the copies have in common.
    pub(crate) tokens: usize,
    /// Two or more, in order of file and place. They never overlap.
    pub(crate) copies: Vec<CloneCopy>,
}

impl CloneGroup {
    /// Whether a copy starts where another ends, as in a run of like statements.
    fn is_run(&self) -> bool {
        self.copies.windows(2).any(|pair| pair[0].tokens.end == pair[1].tokens.start)
    }

    /// The lines that would go if only the first copy stayed.
    pub(crate) fn removable_lines(&self) -> usize {
        self.copies[1..].iter().map(CloneCopy::line_count).sum()
    }
}

/// The clones in some code.
#[derive(Debug)]
pub(crate) struct Findings {
    pub(crate) sources: Sources,
    /// The most removable lines first.
    pub(crate) groups: Vec<CloneGroup>,
    /// Of all the groups that were found, even if some are later taken out of `groups`.
    pub(crate) summary: Summary,
    /// How many groups were left out as boilerplate.
    pub(crate) boilerplate: usize,
}

impl Sources {
    pub(crate) fn find_clones(self, control: &Control) -> Result<Findings> {
        let search = Search { tokens: &self.tokens, options: &self.options, control };
        let group = |found: Match| {
            let copies: Vec<CloneCopy> =
                found.copies.iter().map(|copy| self.locate(copy)).collect();
            let kind = search.likeness(&found);
            // The kind is beyond what was asked for only if two hashes collided.
            let counts = kind <= self.options.likeness
                && copies.iter().any(|copy| copy.line_count() >= self.options.min_lines);
            counts.then_some(CloneGroup { kind, tokens: found.tokens, copies })
        };
        let mut groups: Vec<CloneGroup> =
            search.matches()?.into_par_iter().filter_map(group).collect();
        let found = groups.len();
        // A short exact piece may be what is left of an edited copy, so looser matching keeps it.
        if self.options.likeness == Likeness::Exact && !self.options.included.boilerplate {
            let is_boilerplate =
                |copy: &CloneCopy| search.is_boilerplate(&copy.tokens, &self.files[copy.file].text);
            groups.retain(|group| group.is_run() || !group.copies.iter().all(is_boilerplate));
        }
        let boilerplate = found - groups.len();
        groups.sort_by_cached_key(|group| {
            (Reverse((group.removable_lines(), group.tokens)), group.copies[0].tokens.start)
        });
        let summary = Summary::new(&self.files, &groups);
        Ok(Findings { sources: self, groups, summary, boilerplate })
    }

    pub(super) fn tokens_of(&self, copy: &CloneCopy) -> &[Token] {
        &self.tokens[copy.tokens.start as usize..copy.tokens.end as usize]
    }

    fn locate(&self, tokens: &Range<u32>) -> CloneCopy {
        let number =
            self.files.partition_point(|file| file.first_token <= tokens.start as usize) - 1;
        let file = &self.files[number];
        let start = self.tokens[tokens.start as usize].start as usize;
        let end = self.tokens[tokens.end as usize - 1].end as usize;
        let (start_line, end_line) = (file.line_at(start), file.line_at(end - 1));
        CloneCopy {
            file: number,
            start_line,
            end_line,
            start_column: file.characters_before(start_line, start) + 1,
            end_column: file.characters_before(end_line, end),
            is_changed: false,
            tokens: tokens.clone(),
        }
    }
}

impl Findings {
    /// Keeps the cuts that `keep` picks. It may mark their copies as changed.
    pub(crate) fn keep_cuts(&mut self, keep: impl Fn(&Sources, &mut CloneGroup) -> bool + Sync) {
        let cuts = std::mem::take(&mut self.groups).into_par_iter();
        self.groups =
            cuts.filter_map(|mut cut| keep(&self.sources, &mut cut).then_some(cut)).collect();
    }

    /// How many cuts there are, and so how many entries a baseline of them has at most.
    pub(crate) fn cut_count(&self) -> usize {
        self.groups.len()
    }

    pub(crate) fn file(&self, copy: &CloneCopy) -> &SourceFile {
        &self.sources.files[copy.file]
    }

    /// The whole lines of a copy, without the last line end.
    pub(crate) fn text(&self, copy: &CloneCopy) -> &[u8] {
        let file = self.file(copy);
        &file.text[file.line_range(copy.start_line).start..file.line_range(copy.end_line).end]
    }

    /// A hash of a copy's tokens, which stays the same when it is moved or laid out anew.
    pub(crate) fn fingerprint(&self, copy: &CloneCopy) -> u64 {
        fingerprint(self.sources.tokens_of(copy))
    }
}

/// Baselines depend on this hash.
pub(super) fn fingerprint(tokens: &[Token]) -> u64 {
    let mut hasher = Xxh3Default::new();
    tokens.iter().for_each(|token| hasher.update(&token.spelling_hash().to_le_bytes()));
    hasher.digest()
}
