//! How much more often a repeat occurs than its units would explain.

use super::selection::Group;
use crate::Index;
use crate::query::best::Key;

/// A longer repeat is judged by its start.
const LONGEST: usize = 32;

pub(super) struct Surprise<'a> {
    index: &'a Index,
    /// For each symbol, minus the logarithm of its share of the text.
    rarity: Vec<f32>,
    log_length: f32,
}

impl<'a> Surprise<'a> {
    pub(super) fn new(index: &'a Index) -> Self {
        let counts = index.symbol_counts();
        let log_length = (counts.iter().sum::<usize>() as f32).ln();
        let rarity = counts.into_iter().map(|count| log_length - (count.max(1) as f32).ln());
        Self { index, rarity: rarity.collect(), log_length }
    }

    /// The logarithm of how many times as often as by chance it occurs, times the logarithm of its
    /// count, over the root of how many joins it has. Without the count, rare names that were
    /// written twice would lead; without the joins, long passages would.
    pub(super) fn key(&self, group: &Group) -> Key {
        let (first, length, count) =
            (group.first.get(), group.length.get(), group.count.get() as f32);
        let units = length.min(LONGEST);
        let symbols =
            (first..first + units).filter_map(|position| self.index.array().symbols.at(position));
        let rarity: f32 = symbols.map(|symbol| self.rarity[symbol as usize]).sum();
        let excess = (count.ln() + rarity - self.log_length).max(0.0);
        let joins = ((units.max(2) - 1) as f32).sqrt();
        let score = excess / joins * (count - 1.0).ln();
        // Rounding makes the order the same on every machine, but for the rarest of ties.
        (!((score * 256.0) as usize), first, !length)
    }
}

impl Index {
    /// How often each symbol occurs.
    pub(in crate::query) fn symbol_counts(&self) -> Vec<usize> {
        let symbols = &self.array().symbols;
        let mut counts = vec![0; symbols.limit];
        (0..symbols.len())
            .filter_map(|position| symbols.at(position))
            .for_each(|symbol| counts[symbol as usize] += 1);
        counts
    }
}
