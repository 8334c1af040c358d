//! Textbook sorters, written to be read and compared rather than to be fast.
//!
//! Each takes numbers from 1 up, and treats the end of the text as 0.

pub(super) mod dc3;
pub(super) mod doubling;
pub(super) mod multikey;
pub(super) mod sais;

use super::text::Text;
use crate::Result;
use crate::crew::Crew;
use crate::storage::{Position, Symbol};

pub(super) fn sort_with<S: Symbol, P: Position>(
    sorter: fn(&[P], Crew) -> Result<Vec<P>>,
    text: Text<S, P>,
    crew: Crew,
) -> Result<Vec<P>> {
    let mut suffixes = sorter(&numbers(text), crew)?;
    suffixes.retain(|suffix| suffix.get() < text.len());
    Ok(suffixes)
}

/// The text as numbers from 1 up, in which each separator is a number of its own. If there are
/// separators, the greatest of them is added at the end.
fn numbers<S: Symbol, P: Position>(text: Text<S, P>) -> Vec<P> {
    let terminators = if text.separated { text.separator_count() + 1 } else { 1 };
    let mut seen = 0;
    let mut number = |symbol: &S| {
        if text.separated && *symbol == S::ZERO {
            seen += 1;
            return P::new(seen);
        }
        P::new(symbol.get() + terminators)
    };
    let end = text.separated.then_some(S::ZERO);
    text.symbols.iter().chain(&end).map(&mut number).collect()
}

/// A stable counting sort of `items` by a key that is at most `greatest`.
fn sort_by_counting<P: Position>(
    items: &[P],
    greatest: usize,
    key: impl Fn(usize) -> usize,
) -> Vec<P> {
    let mut next_slot = vec![P::ZERO; greatest + 2];
    for item in items {
        let count = &mut next_slot[key(item.get()) + 1];
        *count = P::new(count.get() + 1);
    }
    for key in 1..next_slot.len() {
        next_slot[key] = P::new(next_slot[key].get() + next_slot[key - 1].get());
    }
    let mut sorted = vec![P::ZERO; items.len()];
    for &item in items {
        let slot = &mut next_slot[key(item.get())];
        sorted[slot.get()] = item;
        *slot = P::new(slot.get() + 1);
    }
    sorted
}

/// The number at `position`, or 0 past the end.
fn at<P: Position>(text: &[P], position: usize) -> usize {
    text.get(position).map_or(0, |number| number.get())
}

fn greatest<P: Position>(text: &[P]) -> usize {
    text.iter().max().map_or(0, |number| number.get())
}
