//! Clone groups, with their places in the files.

use std::ops::{Range, RangeInclusive};

use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3Default;

use super::fold::fold;
use super::search::{Match, Search, likeness};
use super::tokens::Token;
use super::{CopiedFolder, Likeness, SourceFile, Sources, Summary, Tests};
use crate::numbers::counted;
use crate::{Control, Result};

/// What a copy of a cut takes, with its share of the cut and of folding.
const BYTES_PER_COPY: usize = 2 * size_of::<CloneCopy>();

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
    /// If it repeats only a small part of its group's code, where that part stands.
    pub(crate) original: Option<Box<CloneCopy>>,
    pub(super) tokens: Range<u32>,
    /// Its lines of code that could go, and that no other copy is counted for.
    pub(super) removable_lines: usize,
}

impl CloneCopy {
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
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
    /// How many tokens the copies have in common. Some of them may share more.
    pub(crate) tokens: usize,
    /// Two or more, in order of file and place, but with the parts last. They never overlap.
    pub(crate) copies: Vec<CloneCopy>,
    /// How many more copies lie inside those of other groups.
    pub(crate) unlisted: usize,
    pub(crate) is_in_tests: bool,
    /// The copied folder or file that it is of.
    pub(super) folder: Option<usize>,
}

impl CloneGroup {
    pub(super) fn new(
        kind: Likeness,
        tokens: usize,
        copies: Vec<CloneCopy>,
        sources: &Sources,
    ) -> Self {
        let is_in_tests =
            copies.iter().all(|copy| sources.files[copy.file].is_test_line(copy.start_line));
        Self { kind, tokens, copies, unlisted: 0, is_in_tests, folder: None }
    }

    /// Whether a copy starts where another ends, as in a run of like statements.
    fn is_run(&self) -> bool {
        self.copies.windows(2).any(|pair| pair[0].tokens.end == pair[1].tokens.start)
    }

    /// The copies that are not mere parts.
    pub(crate) fn whole_copies(&self) -> &[CloneCopy] {
        &self.copies[..self.copies.partition_point(|copy| copy.original.is_none())]
    }

    /// With those that it does not list.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(super) fn copy_count(&self) -> usize {
        self.copies.len() + self.unlisted
    }

    /// The lines of code that would go if one copy stayed.
    pub(crate) fn removable_lines(&self) -> usize {
        self.copies.iter().map(|copy| copy.removable_lines).sum()
    }
}

/// The clones in some code.
#[derive(Debug)]
pub(crate) struct Findings {
    pub(crate) sources: Sources,
    /// In the order of their [`Rank`](super::worth::Rank).
    pub(crate) groups: Vec<CloneGroup>,
    /// Of all the groups that were found, even if some are later taken out of `groups`.
    pub(crate) summary: Summary,
    /// How many cuts were left out as boilerplate.
    pub(crate) boilerplate: usize,
    /// Whether the search passed over cuts of much-copied code, which the first release listed.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) is_thinned: bool,
    /// What the search found, before it was folded. Gates judge these, since a cut does not change
    /// with the cuts around it.
    pub(super) cuts: Vec<CloneGroup>,
    pub(super) folders: Vec<CopiedFolder>,
}

impl Sources {
    pub(crate) fn find_clones(self, control: &Control) -> Result<Findings> {
        let (tokens, options) = (&self.tokens, &self.options);
        let search =
            Search { tokens, options, control, room: &self.room, is_thinned: false.into() };
        let (cuts, boilerplate) = self.cuts(&search)?;
        let is_thinned = search.is_thinned.into_inner();
        let (groups, folders) = fold(&self, &cuts, control)?;
        let summary = Summary::new(&self.files, &groups);
        let mut findings =
            Findings { sources: self, groups, summary, boilerplate, is_thinned, cuts, folders };
        if findings.sources.options.all_groups {
            findings.list_cuts();
            findings.summary.count_groups(&findings.groups);
        }
        Ok(findings)
    }

    /// With the number that were left out as boilerplate.
    fn cuts(&self, search: &Search<'_>) -> Result<(Vec<CloneGroup>, usize)> {
        let options = &self.options;
        let is_across = |cut: &CloneGroup| {
            let root = |copy: &CloneCopy| self.files[copy.file].root;
            cut.copies.iter().any(|copy| root(copy) != root(&cut.copies[0]))
        };
        let cut = |found: Match| {
            let copies = found.copies.iter().map(|copy| self.locate(copy.clone())).collect();
            let cut =
                CloneGroup::new(likeness(&self.tokens, &found.copies), found.tokens, copies, self);
            // The kind is beyond what was asked for only if two hashes collided.
            let counts = cut.kind <= options.likeness
                && cut.copies.iter().any(|copy| copy.line_count() >= options.min_lines)
                && !(cut.is_in_tests && options.tests == Tests::Skip)
                && (!options.across || is_across(&cut));
            counts.then_some(CloneGroup { unlisted: found.unlisted, ..cut })
        };
        let matches = search.matches()?;
        let copies: usize = matches.iter().map(|found| found.copies.len()).sum();
        self.room.claim(copies * BYTES_PER_COPY)?;
        let mut cuts: Vec<CloneGroup> = matches.into_par_iter().filter_map(cut).collect();
        let found = cuts.len();
        // A short exact piece may be what is left of an edited copy, so looser matching keeps it.
        if options.likeness == Likeness::Exact && !options.included.boilerplate {
            let is_boilerplate =
                |copy: &CloneCopy| search.is_boilerplate(&copy.tokens, &self.files[copy.file].text);
            cuts.retain(|cut| cut.is_run() || !cut.copies.iter().all(is_boilerplate));
        }
        if !options.included.boilerplate && !options.included.tables {
            let is_list =
                |copy: &CloneCopy| search.is_short_list(&copy.tokens, &self.files[copy.file]);
            cuts.retain(|cut| !cut.copies.iter().all(is_list));
        }
        let boilerplate = found - cuts.len();
        Ok((cuts, boilerplate))
    }

    pub(super) fn tokens_of(&self, copy: &CloneCopy) -> &[Token] {
        &self.tokens[copy.tokens.start as usize..copy.tokens.end as usize]
    }

    fn locate(&self, tokens: Range<u32>) -> CloneCopy {
        let later = self.files.partition_point(|file| file.first_token <= tokens.start as usize);
        self.locate_in(later - 1, tokens)
    }

    pub(super) fn locate_in(&self, number: usize, tokens: Range<u32>) -> CloneCopy {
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
            original: None,
            tokens,
            removable_lines: 0,
        }
    }
}

impl Findings {
    /// Keeps the cuts that `keep` picks, and makes the groups anew from them. It may mark their
    /// copies as changed.
    pub(crate) fn keep_cuts(&mut self, keep: impl Fn(&Sources, &mut CloneGroup) -> bool + Sync) {
        let cuts = std::mem::take(&mut self.cuts).into_par_iter();
        self.cuts =
            cuts.filter_map(|mut cut| keep(&self.sources, &mut cut).then_some(cut)).collect();
        (self.groups, self.folders) =
            fold(&self.sources, &self.cuts, &Control::default()).expect("nothing can cancel it");
        // A cut may fold to nothing, and how it is listed must not decide a gate.
        if self.sources.options.all_groups && !self.groups.is_empty() {
            self.list_cuts();
        }
    }

    /// Makes each cut a group.
    fn list_cuts(&mut self) {
        let sources = &self.sources;
        self.groups = self.cuts.clone();
        self.groups.par_iter_mut().for_each(|cut| {
            let kept = cut.copies[0].tokens.clone();
            for copy in &mut cut.copies[1..] {
                copy.removable_lines = sources.code_lines(copy, kept.clone(), &|_| true);
            }
        });
        self.groups.sort_by_cached_key(|cut| sources.rank(cut));
        self.folders.clear();
    }

    pub(crate) fn boilerplate_note(&self) -> Option<String> {
        let clones = counted(self.boilerplate, "short clone");
        (self.boilerplate > 0).then(|| {
            format!(
                "left out {clones} with no branch or loop (--include-boilerplate takes them in)"
            )
        })
    }

    /// How many cuts there are, and so how many entries a baseline of them has at most.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn cut_count(&self) -> usize {
        self.cuts.len()
    }

    pub(crate) fn file(&self, copy: &CloneCopy) -> &SourceFile {
        &self.sources.files[copy.file]
    }

    /// Whether a copy has all the code of its file.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn is_whole_file(&self, copy: &CloneCopy) -> bool {
        copy.tokens.len() == self.sources.token_range(copy.file).len()
    }

    /// The whole lines of a copy, without the last line end.
    pub(crate) fn text(&self, copy: &CloneCopy) -> &[u8] {
        let file = self.file(copy);
        &file.text[file.line_range(copy.start_line).start..file.line_range(copy.end_line).end]
    }

    /// A hash of a copy's tokens, which stays the same when it is moved or laid out anew.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn fingerprint(&self, copy: &CloneCopy) -> u64 {
        fingerprint(self.sources.tokens_of(copy))
    }
}

/// Baselines depend on this hash.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(super) fn fingerprint(tokens: &[Token]) -> u64 {
    let mut hasher = Xxh3Default::new();
    tokens.iter().for_each(|token| hasher.update(&token.spelling_hash().to_le_bytes()));
    hasher.digest()
}
