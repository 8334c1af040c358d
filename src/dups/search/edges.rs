//! Moving a match's ends to where a reader would put them.
//!
//! A maximal match runs on into whatever its neighbours happen to share: the `return 0; }` of the
//! function before it, and the `static int` of the one after.

use std::ops::Range;

use super::Search;
use crate::dups::tokens::{Mark, Token};

impl Search<'_> {
    pub(super) fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        let start = self.start_without_leftovers(range.clone());
        let end = self.end_without_leftovers(start..range.end);
        // Whole lines read better, but are not worth losing the clone for.
        let affordable = |range: &Range<usize>| range.len() >= self.options.min_tokens;
        let start = Some(self.whole_line_start(start..end)..end)
            .filter(affordable)
            .map_or(start, |range| range.start);
        Some(start..self.whole_line_end(start..end)).filter(affordable).unwrap_or(start..end)
    }

    /// Skips the end of the definition or the block before.
    pub(super) fn start_without_leftovers(&self, range: Range<usize>) -> usize {
        let Range { mut start, end } = range;
        let min_tokens = self.options.min_tokens;
        let tokens = self.tokens;
        if !tokens[start].is(Mark::Outer) {
            let next_definition =
                (start..end).take(min_tokens).find(|&at| tokens[at].starts_next_definition());
            let same_block = (start + 1..end)
                .take(min_tokens / 5)
                .take_while(|&at| !tokens[at].is(Mark::Indented));
            let block_end = || {
                { same_block }
                    .find(|&at| tokens[at].is(Mark::StartsLine) && tokens[at].is(Mark::Ends))
            };
            let spare = |&at: &usize| end - at > min_tokens;
            start = next_definition.or_else(|| block_end().filter(spare)).unwrap_or(start);
        }
        (start..end).find(|&at| !tokens[at].is(Mark::Ends)).unwrap_or(end)
    }

    /// Leaves out the first few tokens of the next definition.
    fn end_without_leftovers(&self, range: Range<usize>) -> usize {
        if range.is_empty() || self.ends_definition(range.end) {
            return range.end;
        }
        let mut last_tokens = (range.start + 1..range.end).rev().take(self.options.min_tokens - 1);
        last_tokens.find(|&at| self.tokens[at].starts_next_definition()).unwrap_or(range.end)
    }

    /// Whether nothing of a definition follows the token before `end`.
    pub(super) fn ends_definition(&self, end: usize) -> bool {
        let (last, next) = (self.tokens[end - 1], self.tokens[end]);
        let closes = |token: Token| token.is(Mark::Ends) && token.is(Mark::StartsLine);
        next.is_barrier()
            || next.is(Mark::Outer) && (last.is(Mark::Ends) || next.is(Mark::AfterBlock))
            || closes(last) && (closes(next) || next.is(Mark::AfterBlank))
    }

    /// Skips a part of a line, unless that line heads a definition.
    fn whole_line_start(&self, range: Range<usize>) -> usize {
        let starts_line = |&at: &usize| self.tokens[at].is(Mark::StartsLine);
        let own_line = (0..=range.start).rev().take(self.options.min_tokens).find(starts_line);
        let Some(next_line) = range.clone().take(self.options.min_tokens / 2).find(starts_line)
        else {
            return range.start;
        };
        let is_heading = own_line.is_some_and(|at| self.tokens[at].is(Mark::Outer))
            && !self.tokens[next_line].is(Mark::Outer);
        if is_heading {
            return range.start;
        }
        (next_line..range.end).find(|&at| !self.tokens[at].is(Mark::Ends)).unwrap_or(range.start)
    }

    fn whole_line_end(&self, range: Range<usize>) -> usize {
        let is_line_end =
            |&at: &usize| self.tokens[at].is(Mark::StartsLine) || self.tokens[at].is_barrier();
        let mut ends = (range.start..=range.end).rev().take(self.options.min_tokens / 2);
        ends.find(is_line_end).unwrap_or(range.end)
    }
}
