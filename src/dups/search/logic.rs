//! Whether a renamed copy is more than a coincidence.
//!
//! Declarations, lists of like statements and rows of small accessors match everywhere once names
//! and values are let go. So one definition has to hold enough of the match, and to do something.

use std::ops::Range;

use super::Search;
use super::windows::BASE;
use crate::dups::tokens::{Mark, Token};

/// Less is asked of clones that are too short for several statements.
const TOKENS_PER_STATEMENT: usize = 12;

impl Search<'_> {
    /// Whether other code of the same shape is likely to be a copy. Gaps make chance likelier.
    pub(super) fn is_likely_copied(&self, range: Range<usize>, has_gaps: bool) -> bool {
        let statements =
            (self.options.min_tokens / TOKENS_PER_STATEMENT).min(if has_gaps { 4 } else { 3 });
        let tokens = &self.tokens[range.clone()];
        let mut start = range.start;
        let mut definitions = tokens.chunk_by(|_, next| !next.starts_next_definition());
        definitions.any(|definition| {
            start += definition.len();
            self.is_whole_function(start - definition.len()..start)
                || self.has_logic(definition, statements)
        }) || is_one_block(tokens) && self.is_whole_function(range)
    }

    /// A quick test that most declarations fail, and all code with logic passes.
    pub(super) fn may_have_logic(&self, tokens: &[Token]) -> bool {
        let min_tokens = self.options.min_tokens;
        tokens.len() >= min_tokens
            && (min_tokens < TOKENS_PER_STATEMENT
                || tokens.iter().any(|token| token.is(Mark::Acts)))
    }

    fn is_whole_function(&self, range: Range<usize>) -> bool {
        let mut body =
            self.tokens[range.clone()].iter().skip(1).skip_while(|token| !token.is(Mark::Indented));
        range.len() >= self.options.min_tokens
            && self.tokens[range.start].is(Mark::Outer)
            && self.ends_definition(range.end)
            && body.any(|token| token.is(Mark::Acts))
    }

    /// Whether some stretch is both busy and varied. A long list would be both by its length alone.
    fn has_logic(&self, tokens: &[Token], statements: usize) -> bool {
        let scale = self.options.min_tokens.min(100);
        let width = tokens.len().min(2 * scale);
        let last = tokens.len() - width;
        let mut starts = (0..last).step_by(scale.div_ceil(2)).chain([last]);
        tokens.len() >= self.options.min_tokens
            && starts.any(|start| {
                let stretch = &tokens[start..][..width];
                has_statements(stretch, statements) && is_varied(stretch, scale * 3 / 4)
            })
    }
}

/// Whether `wanted` lines of different shapes do something.
fn has_statements(tokens: &[Token], wanted: usize) -> bool {
    let mut seen = Seen::default();
    let lines = tokens.chunk_by(|_, next| !next.is(Mark::StartsLine));
    let acting = lines.filter(|line| line.iter().any(|token| token.is(Mark::Acts)));
    acting.filter(|line| seen.is_new(line)).take(wanted).count() == wanted
}

/// Whether the first brace is closed by the last token, whatever is defined between them.
fn is_one_block(tokens: &[Token]) -> bool {
    let mut depth = 0;
    let closes_all = |token: &Token| {
        token.is(Mark::Brace) && {
            depth += if token.is(Mark::Ends) { -1 } else { 1 };
            depth <= 0
        }
    };
    tokens.iter().position(closes_all).is_some_and(|at| at + 1 == tokens.len())
}

/// Whether about `wanted` different shapes of five tokens occur.
fn is_varied(tokens: &[Token], wanted: usize) -> bool {
    let mut seen = Seen::default();
    let wanted = wanted.saturating_sub(4);
    tokens.windows(5).filter(|gram| seen.is_new(gram)).take(wanted).count() == wanted
}

/// The shapes of runs of tokens, as a bit each. Now and then a new one is taken for an old one.
#[derive(Default)]
struct Seen([u64; 32]);

impl Seen {
    #[inline]
    fn is_new(&mut self, tokens: &[Token]) -> bool {
        let shapes =
            tokens.iter().fold(0u64, |hash, token| hash.rotate_left(11) ^ u64::from(token.shape()));
        let hash = shapes.wrapping_mul(BASE);
        let (word, bit) = (&mut self.0[(hash >> 59) as usize], 1 << (hash >> 53 & 63));
        std::mem::replace(word, *word | bit) & bit == 0
    }
}
