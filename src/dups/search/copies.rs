//! From a repeat to the groups of copies that are worth reporting.

use std::ops::Range;

use super::buckets::mix;
use super::repeats::Repeat;
use super::windows::Equality;
use super::{Match, Search};
use crate::dups::Likeness;
use crate::dups::tokens::{Mark, Token};

impl Search<'_> {
    pub(super) fn add_matches(&self, repeat: Repeat, equality: Equality, matches: &mut Vec<Match>) {
        if repeat.starts.len() < self.options.min_copies && repeat.period.is_none() {
            return;
        }
        if equality == Equality::UpToRenaming
            && !self.may_have_logic(&self.tokens[repeat.starts[0]..][..repeat.length])
        {
            return;
        }
        let (starts, length) = match repeat.period {
            None => (repeat.starts, repeat.length),
            Some(period) if period >= self.options.min_tokens => {
                self.cut_to_period(&repeat, period)
            }
            Some(period) if equality == Equality::Spelling => self.tiles(&repeat, period),
            // Like statements with other names in each are a list, not copies.
            Some(_) => return,
        };
        let Some(whole) = self.trimmed_match(&starts, 0..length, equality) else { return };
        if equality == Equality::Spelling || self.options.likeness == Likeness::Near {
            return matches.push(whole);
        }
        self.add_one_to_one(whole, matches);
    }

    /// The match of the tokens at `offsets` from each of `starts`, if enough of it is left.
    fn trimmed_match(
        &self,
        starts: &[usize],
        offsets: Range<usize>,
        equality: Equality,
    ) -> Option<Match> {
        if starts.len() < self.options.min_copies || offsets.len() < self.options.min_tokens {
            return None;
        }
        // Any copy's layout may speak for the clone, so that one more copy cannot hide it.
        let kept = starts.iter().find_map(|&start| {
            let kept = self.trimmed(start + offsets.start..start + offsets.end);
            let is_enough = kept.len() >= self.options.min_tokens
                && (equality == Equality::Spelling || self.is_likely_copied(kept.clone(), false));
            is_enough.then(|| kept.start - start..kept.end - start)
        })?;
        let copy = |&start: &usize| (start + kept.start) as u32..(start + kept.end) as u32;
        Some(Match {
            tokens: kept.len(),
            has_gaps: false,
            unlisted: 0,
            copies: starts.iter().map(copy).collect(),
        })
    }

    /// Copies that follow one another, each cut off where the next begins.
    fn cut_to_period(&self, repeat: &Repeat, period: usize) -> (Vec<usize>, usize) {
        let first = repeat.starts[0];
        let start = self.start_without_leftovers(first..first + repeat.length);
        let mut spare = start..=first + repeat.length - period;
        let skipped =
            spare.find(|&at| self.tokens[at].is(Mark::StartsLine)).unwrap_or(start) - first;
        let starts = repeat.starts.iter().map(|start| start + skipped).collect();
        (starts, period.min(repeat.length - skipped))
    }

    /// Runs of like statements, cut into the shortest copies that count.
    fn tiles(&self, repeat: &Repeat, period: usize) -> (Vec<usize>, usize) {
        let one_period = &self.tokens[repeat.starts[0]..][1..=period];
        let lines = one_period.iter().filter(|token| token.is(Mark::StartsLine)).count();
        let periods = self
            .options
            .min_tokens
            .div_ceil(period)
            .max(self.options.min_lines.div_ceil(lines.max(1)));
        let length = periods.saturating_mul(period);
        let starts_statement = |token: &Token| token.is(Mark::StartsLine) && !token.is(Mark::Ends);
        let skipped = self.tokens[repeat.starts[0]..][..period]
            .iter()
            .position(starts_statement)
            .unwrap_or(0);
        let mut starts: Vec<usize> = Vec::new();
        for run in repeat.starts.chunk_by(|a, b| b - a == period) {
            let last_start = (run[run.len() - 1] + repeat.length).saturating_sub(length);
            for start in (run[0] + skipped..=last_start).step_by(length) {
                if starts.last().is_none_or(|last| last + length <= start) {
                    starts.push(start);
                }
            }
        }
        (starts, length)
    }

    /// Windows see a renaming only over their own width. This holds all of a match to it.
    fn add_one_to_one(&self, whole: Match, matches: &mut Vec<Match>) {
        let length = whole.tokens;
        let starts: Vec<usize> = whole.copies.iter().map(|copy| copy.start as usize).collect();
        let shared_end = |from: usize| {
            let shared = |most, start: &usize| {
                renamed_length(
                    &self.tokens[starts[0] + from..][..most],
                    &self.tokens[start + from..],
                )
            };
            from + starts[1..].iter().fold(length - from, shared)
        };
        let mut end = shared_end(0);
        if end == length {
            return matches.push(whole);
        }

        let mut by_renaming: Vec<(u64, usize)> = starts
            .iter()
            .map(|&start| (renaming_hash(&self.tokens[start..][..length]), start))
            .collect();
        by_renaming.sort_unstable();
        for alike in by_renaming.chunk_by(|a, b| a.0 == b.0) {
            let starts: Vec<usize> = alike.iter().map(|&(_, start)| start).collect();
            matches.extend(self.trimmed_match(&starts, 0..length, Equality::UpToRenaming));
        }

        let mut from = 0;
        loop {
            matches.extend(self.trimmed_match(&starts, from..end, Equality::UpToRenaming));
            // The name that clashes may be in the definition before, so this one starts afresh.
            let heading =
                (from + 1..end).rfind(|at| self.tokens[starts[0] + at].starts_next_definition());
            let next = heading.unwrap_or(end).min(length - self.options.min_tokens);
            if end == length || next <= from {
                return;
            }
            (from, end) = (next, shared_end(next));
        }
    }
}

/// For how many tokens `a` and `b` are the same but for a renaming.
pub(super) fn renamed_length(a: &[Token], b: &[Token]) -> usize {
    let linked = |token: &Token, offset| token.linked_shape(token.previous.into(), offset);
    let pairs = a.iter().zip(b).enumerate();
    pairs.take_while(|&(offset, (a, b))| linked(a, offset) == linked(b, offset)).count()
}

fn renaming_hash(tokens: &[Token]) -> u64 {
    let linked = tokens
        .iter()
        .enumerate()
        .map(|(offset, token)| token.linked_shape(token.previous.into(), offset));
    linked.fold(0, |hash, shape| mix(hash ^ shape))
}
