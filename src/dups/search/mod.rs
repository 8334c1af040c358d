//! Tokens to groups of copies. It knows nothing of files, bytes or languages.

mod boilerplate;
mod buckets;
mod copies;
mod edges;
mod ground;
mod growth;
mod logic;
mod near;
mod redundant;
mod repeats;
mod seeds;

mod sides;
mod windows;

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use buckets::Keyed;
use repeats::Repeat;
use windows::{Equality, MAX_WIDTH, Windows};

use super::room::Room;
use super::tokens::Token;
use super::{CloneOptions, Likeness};
use crate::index::BuildOptions;
use crate::{Control, Error, Result};

/// Two or more alike ranges of tokens, in order. They do not overlap.
#[derive(Debug)]
pub(super) struct Match {
    /// How many tokens they have in common.
    pub(super) tokens: usize,
    has_gaps: bool,
    /// How many more copies there are, which longer matches list.
    pub(super) unlisted: usize,
    pub(super) copies: Vec<Range<u32>>,
}

pub(super) struct Search<'a> {
    /// All files, with a barrier before and after each.
    pub(super) tokens: &'a [Token],
    pub(super) options: &'a CloneOptions,
    pub(super) control: &'a Control,
    pub(super) room: &'a Room,
    /// Whether matches were passed over that the first release would have listed.
    pub(super) is_thinned: AtomicBool,
}

pub(super) fn too_large() -> Error {
    Error::TooLarge(
        "there is too much code to compare at once; name fewer paths or languages".into(),
    )
}

/// The strictest likeness that all of `copies` meet.
pub(super) fn likeness(tokens: &[Token], copies: &[Range<u32>]) -> Likeness {
    let code = |copy: &Range<u32>| &tokens[copy.start as usize..copy.end as usize];
    let Some((first, others)) = copies.split_first() else { return Likeness::Exact };
    let first = code(first);
    if others.iter().any(|copy| copy.len() != first.len()) {
        return Likeness::Near;
    }
    let mut kind = Likeness::Exact;
    // A semicolon that the writer left out is a token of no width.
    let are_both_written = |(a, b): (&Token, &Token)| (a.start == a.end) == (b.start == b.end);
    for other in others.iter().map(code) {
        let mut pairs = first.iter().zip(other);
        if pairs.clone().all(|(a, b)| (a.symbol == b.symbol) & are_both_written((a, b))) {
            continue;
        }
        if copies::renamed_length(first, other) < first.len() || !pairs.all(are_both_written) {
            return Likeness::Near;
        }
        kind = Likeness::Renamed;
    }
    kind
}

impl Search<'_> {
    pub(super) fn matches(&self) -> Result<Vec<Match>> {
        let likeness = self.options.likeness;
        let everything = 0..self.tokens.len();
        let mut spans = vec![everything];
        let mut matches = Vec::new();
        if likeness >= Likeness::Renamed {
            let windows = self.windows(&spans, Equality::UpToRenaming)?;
            // Exact copies are looked for all the same, since they need not hold logic.
            spans = windows.spans(self.width());
            matches = self.repeated(windows, Equality::UpToRenaming)?;
        }
        matches
            .extend(self.repeated(self.windows(&spans, Equality::Spelling)?, Equality::Spelling)?);
        let mut slack = 0;
        if likeness == Likeness::Near {
            matches.extend(self.near_matches()?);
            slack = self.step() as u32;
        }
        redundant::without_redundant(matches, self.tokens.len(), slack, self.control)
    }

    fn width(&self) -> usize {
        self.options.min_tokens.min(MAX_WIDTH)
    }

    fn windows(&self, spans: &[Range<usize>], equality: Equality) -> Result<Windows> {
        self.control.report("hashing tokens", None)?;
        let windows: usize = spans.iter().map(Range::len).sum();
        self.room
            .claim((size_of::<Keyed>() * windows).max(size_of::<u32>() * self.tokens.len()))?;
        Ok(Windows::find(self.tokens, spans, self.width(), equality))
    }

    fn repeated(&self, windows: Windows, equality: Equality) -> Result<Vec<Match>> {
        let visit = |repeat: Repeat, matches: &mut Vec<Match>| {
            let (earlier, listed, unlisted) = (matches.len(), repeat.starts.len(), repeat.unlisted);
            self.add_matches(repeat, equality, matches);
            if unlisted > 0 {
                self.is_thinned.store(true, Relaxed);
                let whole =
                    matches[earlier..].iter_mut().filter(|found| found.copies.len() == listed);
                whole.for_each(|found| found.unlisted = unlisted);
            }
        };
        let build = BuildOptions { control: self.control.clone(), ..self.options.build.clone() };
        repeats::find_repeats(windows, self.width(), self.options, &build, &visit)
            .map_err(|error| self.room.explained(error))
    }
}
