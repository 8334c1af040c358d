//! Short exact matches that arise without anyone copying: a few declarations, a row of accessors,
//! or the set-up and expected values of a test.

use std::ops::Range;

use super::Search;
use crate::dups::SourceFile;
use crate::dups::tokens::{Mark, Token};

const BRANCHES: &str = "case catch do elif else elseif elsif except for foreach guard if loop \
                        match repeat switch try unless until when while";

impl Search<'_> {
    /// No copy of this many tokens is boilerplate.
    fn shortest_of_note(&self) -> usize {
        self.options.min_tokens + self.options.min_tokens / 2
    }

    /// Whether a copy, in the file `text`, is short, goes straight on, and is no whole of anything.
    pub(in crate::dups) fn is_boilerplate(&self, copy: &Range<u32>, text: &[u8]) -> bool {
        let range = copy.start as usize..copy.end as usize;
        let mut acts =
            self.tokens[range.clone()].iter().filter(|token| token.is(Mark::Acts)).peekable();
        let is_branch = |token: &Token| {
            let spelling = &text[token.start as usize..token.end as usize];
            BRANCHES.split(' ').any(|word| word.as_bytes() == spelling)
        };
        // Style sheets and prose never act, and have no branches to go by.
        range.len() < self.shortest_of_note()
            && acts.peek().is_some()
            && !acts.any(is_branch)
            && !self.is_whole(range)
    }

    /// Whether a copy is no more than some parameters, arguments or conditions of an attribute.
    /// Overrides and wrappers have to repeat those.
    pub(in crate::dups) fn is_short_list(&self, copy: &Range<u32>, file: &SourceFile) -> bool {
        let range = copy.start as usize..copy.end as usize;
        let tokens = &self.tokens[range.clone()];
        if tokens.len() >= self.shortest_of_note()
            || tokens.iter().any(|token| token.is(Mark::Acts))
            || file.language.is_plain_text()
            || self.tokens[range.start - 1].is_barrier() && self.tokens[range.end].is_barrier()
        {
            return false;
        }
        let before = self.tokens[..range.start].iter().rev().take(4 * self.options.min_tokens);
        let lead = before.take_while(|token| !token.is_edge()).count();
        let (mut depth, mut inside, mut items) = (0usize, 0, 0);
        for at in range.start - lead..range.end {
            let token = self.tokens[at];
            match &file.text[token.start as usize..token.end as usize] {
                b"(" => depth += 1,
                b")" => depth = depth.saturating_sub(1),
                b"{" | b"}" | b";" => depth = 0,
                b"," if at >= range.start && depth > 0 => {
                    items += usize::from(self.is_line_start(at + 1))
                }
                _ => {}
            }
            inside += usize::from(at >= range.start && depth > 0);
        }
        items >= 3 && inside * 3 >= tokens.len() * 2
    }

    /// Whether it is a whole file, or one definition but for some of its heading.
    fn is_whole(&self, range: Range<usize>) -> bool {
        let tokens = self.tokens;
        if tokens[range.start - 1].is_barrier() && tokens[range.end].is_barrier() {
            return true;
        }
        let mut before = tokens[..=range.start].iter().rev().take(self.options.min_tokens / 2);
        before.any(|token| token.is(Mark::Outer))
            && !tokens[range.start + 1..range.end]
                .iter()
                .any(|token| token.starts_next_definition())
            && self.ends_definition(range.end)
    }
}
