//! A stretch of tokens with its lines, and a clone made of such stretches.

use std::ops::Range;

use crate::dups::tokens::Mark;
use crate::dups::{CloneCopy, CloneGroup, Likeness, Sources};

/// One or more tokens of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) file: u32,
    /// 1-based and inclusive.
    pub(super) first_line: u32,
    pub(super) last_line: u32,
    pub(super) is_changed: bool,
}

impl Place {
    pub(super) fn of(copy: &CloneCopy) -> Self {
        Self {
            start: copy.tokens.start,
            end: copy.tokens.end,
            file: copy.file as u32,
            first_line: copy.start_line as u32,
            last_line: copy.end_line as u32,
            is_changed: copy.is_changed,
        }
    }

    pub(super) fn located(self, sources: &Sources) -> CloneCopy {
        let copy = sources.locate_in(self.file as usize, self.start..self.end);
        CloneCopy { is_changed: self.is_changed, ..copy }
    }

    pub(super) fn len(self) -> u32 {
        self.end - self.start
    }

    pub(super) fn line_count(self) -> usize {
        (self.last_line - self.first_line + 1) as usize
    }

    /// How many tokens are in both.
    pub(super) fn overlap(self, other: Self) -> u32 {
        self.end.min(other.end).saturating_sub(self.start.max(other.start))
    }

    pub(super) fn is_test(self, sources: &Sources) -> bool {
        sources.files[self.file as usize].is_test_line(self.first_line as usize)
    }

    /// Other tokens of the same file.
    pub(super) fn moved(self, tokens: Range<u32>, sources: &Sources) -> Option<Self> {
        if tokens.is_empty() {
            return None;
        }
        let file = &sources.files[self.file as usize];
        let line = |offset: u32| file.line_at(offset as usize) as u32;
        Some(Self {
            first_line: line(sources.tokens[tokens.start as usize].start),
            last_line: line(sources.tokens[tokens.end as usize - 1].end - 1),
            start: tokens.start,
            end: tokens.end,
            ..self
        })
    }

    /// The same, less the brackets that close what came before.
    pub(super) fn part(self, mut tokens: Range<u32>, sources: &Sources) -> Option<Self> {
        let start = tokens.find(|&at| !sources.tokens[at as usize].is(Mark::Ends))?;
        self.moved(start..tokens.end, sources)
    }

    /// Its tokens that start on `lines`.
    pub(super) fn tokens_on(self, lines: Range<u32>, sources: &Sources) -> Range<u32> {
        let file = &sources.files[self.file as usize];
        let tokens = &sources.tokens[self.start as usize..self.end as usize];
        let before = |offset| {
            self.start + tokens.partition_point(|token| (token.start as usize) < offset) as u32
        };
        before(file.line_range(lines.start as usize).start)
            ..before(file.line_range(lines.end as usize - 1).end)
    }

    /// The token that stands where `at` does in `like`, a copy of this.
    pub(super) fn counterpart(self, at: u32, like: Self, sources: &Sources) -> u32 {
        let offset = u64::from(at - like.start) * u64::from(self.len()) / u64::from(like.len());
        let guess = self.start + offset as u32;
        if self.len() == like.len() || guess == self.start {
            return guess;
        }
        let starts_line = |&at: &u32| sources.tokens[at as usize].is(Mark::StartsLine);
        let earlier = (self.start..guess).rfind(starts_line).unwrap_or(self.start);
        let later = (guess..self.end).find(starts_line).unwrap_or(self.end);
        if guess - earlier < later - guess { earlier } else { later }
    }
}

/// A cut, or the same part of each of its copies.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Piece {
    pub(super) copies: Vec<Place>,
    pub(super) tokens: usize,
    pub(super) kind: Likeness,
}

impl Piece {
    pub(super) fn of(cut: &CloneGroup) -> Self {
        Self {
            copies: cut.copies.iter().map(Place::of).collect(),
            tokens: cut.tokens,
            kind: cut.kind,
        }
    }

    /// That of its longest copy.
    pub(super) fn length(&self) -> u32 {
        self.copies.iter().map(|copy| copy.len()).max().unwrap_or(0)
    }

    /// The piece made of the tokens that `within` gives for each copy.
    pub(super) fn part(&self, within: impl Fn(Place) -> Range<u32>, sources: &Sources) -> Self {
        let parts =
            self.copies.iter().filter_map(|&copy| Some((copy.part(within(copy), sources)?, copy)));
        let (copies, shares): (Vec<Place>, Vec<usize>) = parts
            .map(|(part, copy)| (part, self.tokens * part.len() as usize / copy.len() as usize))
            .unzip();
        Self { copies, tokens: shares.into_iter().min().unwrap_or(0), kind: self.kind }
    }

    /// Whether it is a clone by itself.
    pub(super) fn counts(&self, sources: &Sources) -> bool {
        let options = &sources.options;
        self.tokens >= options.min_tokens
            && self.copies.len() >= options.min_copies
            && self.copies.iter().any(|copy| copy.line_count() >= options.min_lines)
    }
}
