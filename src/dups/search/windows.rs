//! The sequence that is indexed: each token is named by the window of tokens that starts at it.
//!
//! A window is as long as the shortest clone, so `n` equal names in a row are a match of
//! `n + width - 1` tokens. That buys two things. A window can be hashed up to a one-to-one renaming,
//! which no code for single tokens can express; and a window that occurs once is in no clone, so
//! most of the code never reaches the suffix sorter.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::buckets::{Keyed, Sharing, find_buckets, mix};
use crate::dups::tokens::Token;

/// Longer clones are found as several windows, since [`Token::next`] reaches only so far.
pub(super) const MAX_WIDTH: usize = u8::MAX as usize;
const CHUNK: usize = 1 << 17;
pub(super) const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// What equal windows have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Equality {
    Spelling,
    UpToRenaming,
}

/// The windows that occur more than once, in order.
#[derive(Debug, Default)]
pub(super) struct Windows {
    /// Their names, from 1, with a 0 between two that are not neighbours in the code.
    pub(super) names: Vec<u32>,
    /// For each of `names`, the index of the window's first token.
    pub(super) starts: Vec<u32>,
    /// Every name is less than this.
    pub(super) limit: usize,
}

impl Windows {
    /// Names the repeated windows that lie within `spans`, which are in order.
    pub(super) fn find(
        tokens: &[Token],
        spans: &[Range<usize>],
        width: usize,
        equality: Equality,
    ) -> Self {
        let chunks = chunks(spans, width);
        let expected = spans.iter().map(Range::len).sum();
        let buckets = find_buckets(chunks.len(), expected, Sharing::Equal, &|chunk, keys| {
            for span in &chunks[chunk] {
                let mut start = span.start;
                for run in tokens[span.clone()].split(|token| token.is_barrier()) {
                    hash_windows(run, start, width, equality, keys);
                    start += run.len() + 1;
                }
            }
        });

        let mut limit = 1;
        let first_names = buckets.iter().map(|buckets| {
            limit += buckets.len();
            (limit - buckets.len()) as u32
        });
        let first_names: Vec<u32> = first_names.collect();
        let mut names = crate::storage::with_capacity(tokens.len());
        names.par_extend((0..tokens.len()).into_par_iter().map(|_| AtomicU32::new(0)));
        buckets.into_par_iter().zip(first_names).for_each(|(buckets, first_name)| {
            for (starts, name) in buckets.iter().zip(first_name..) {
                starts.iter().for_each(|&start| names[start as usize].store(name, Relaxed));
            }
        });

        let mut windows = Self { limit, ..Self::default() };
        for (start, name) in names.into_iter().map(AtomicU32::into_inner).enumerate() {
            if name != 0 || windows.names.last().is_some_and(|&last| last != 0) {
                windows.names.push(name);
                windows.starts.push(start as u32);
            }
        }
        // The tokens end with a barrier, so the names end with a 0, which the index does not want.
        windows.names.pop();
        windows.starts.pop();
        windows
    }

    /// The tokens of each unbroken row of windows.
    pub(super) fn spans(&self, width: usize) -> Vec<Range<usize>> {
        let mut index = 0;
        let rows = self.names.split(|&name| name == 0).filter(|row| !row.is_empty()).map(|row| {
            let start = self.starts[index] as usize;
            index += row.len() + 1;
            start..start + row.len() + width - 1
        });
        rows.collect()
    }
}

/// Cuts and bundles `spans` into even pieces of work, so that each window is in one of them.
fn chunks(spans: &[Range<usize>], width: usize) -> Vec<Vec<Range<usize>>> {
    let mut chunks: Vec<Vec<Range<usize>>> = Vec::new();
    let mut filled = CHUNK;
    for span in spans {
        for start in span.clone().step_by(CHUNK) {
            if filled >= CHUNK {
                chunks.push(Vec::new());
                filled = 0;
            }
            let piece = start..span.end.min(start + CHUNK + width - 1);
            filled += piece.len();
            chunks.last_mut().expect("one was just pushed").push(piece);
        }
    }
    chunks
}

/// Gives a rolling polynomial hash of each window of `run`, whose first token has index `start`.
fn hash_windows(
    run: &[Token],
    start: usize,
    width: usize,
    equality: Equality,
    keys: &mut Vec<Keyed>,
) {
    if run.len() < width {
        return;
    }
    // The weight of the token at each offset in a window.
    let mut weights = [1u64; MAX_WIDTH + 1];
    for offset in (1..width).rev() {
        weights[offset - 1] = weights[offset].wrapping_mul(BASE);
    }
    let entering = |token: &Token, offset| match equality {
        Equality::Spelling => u64::from(token.symbol),
        Equality::UpToRenaming => token.linked_shape(token.previous.into(), offset),
    };
    let leaving = |token: &Token| match equality {
        Equality::Spelling => u64::from(token.symbol).wrapping_mul(weights[0]),
        Equality::UpToRenaming => {
            // The next use of its name becomes the first, and loses its link.
            let next = usize::from(token.next);
            let link = if next < width { (next as u64) << 2 } else { 0 };
            let own = u64::from(token.shape()).wrapping_mul(weights[0]);
            own.wrapping_add(link.wrapping_mul(weights[next]))
        }
    };
    let mut hash = run[..width - 1].iter().enumerate().fold(0u64, |hash, (offset, token)| {
        hash.wrapping_mul(BASE).wrapping_add(entering(token, offset))
    });
    let ends = run.iter().zip(&run[width - 1..]).zip(start as u32..);
    keys.extend(ends.map(|((first, last), value)| {
        let whole = hash.wrapping_mul(BASE).wrapping_add(entering(last, width - 1));
        hash = whole.wrapping_sub(leaving(first));
        Keyed { key: mix(whole), value }
    }));
}
