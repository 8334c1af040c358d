//! Tokens to groups of copies. It knows nothing of files, bytes or languages.

mod boilerplate;
mod buckets;
mod copies;
mod edges;
mod growth;
mod logic;
mod near;
mod redundant;
mod repeats;
mod seeds;

mod windows;

use std::ops::Range;

use windows::{Equality, MAX_WIDTH, Windows};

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
    pub(super) copies: Vec<Range<u32>>,
}

pub(super) struct Search<'a> {
    /// All files, with a barrier before and after each.
    pub(super) tokens: &'a [Token],
    pub(super) options: &'a CloneOptions,
    pub(super) control: &'a Control,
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
    for other in others.iter().map(code) {
        // A semicolon that the writer left out is a token of no width.
        if first.iter().zip(other).any(|(a, b)| (a.start == a.end) != (b.start == b.end)) {
            return Likeness::Near;
        }
        if kind == Likeness::Exact && first.iter().zip(other).all(|(a, b)| a.symbol == b.symbol) {
            continue;
        }
        if copies::renamed_length(first, other) < first.len() {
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
        Ok(redundant::without_redundant(matches, self.tokens.len(), slack))
    }

    fn width(&self) -> usize {
        self.options.min_tokens.min(MAX_WIDTH)
    }

    fn windows(&self, spans: &[Range<usize>], equality: Equality) -> Result<Windows> {
        self.control.report("hashing tokens", None)?;
        Ok(Windows::find(self.tokens, spans, self.width(), equality))
    }

    fn repeated(&self, windows: Windows, equality: Equality) -> Result<Vec<Match>> {
        let visit = |repeat, matches: &mut Vec<Match>| self.add_matches(repeat, equality, matches);
        let build = BuildOptions { control: self.control.clone(), ..self.options.build.clone() };
        repeats::find_repeats(windows, self.width(), self.options.min_tokens, &build, &visit)
    }
}
