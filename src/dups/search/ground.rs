//! How often each stretch of code has been grown over.
//!
//! Each edit in a file with many copies is a seed that grows into all of them again, and in a long
//! run of like statements any two places grow into each other. Neither finds anything new.

use std::ops::Range;

use super::seeds::Gap;

/// Tokens are counted in stretches of this many.
const CELL: usize = 32;

/// A cell is worn once it has been grown over this often.
const WORN: u8 = 3;

/// A seed is still grown if more than one gap in this many is on fresh ground.
const FRESH: usize = 8;

#[derive(Default)]
pub(super) struct Ground(foldhash::HashMap<u32, u8>);

impl Ground {
    /// Counts the cells that lie wholly in `copies`.
    pub(super) fn tread(&mut self, copies: &[Range<usize>]) {
        for cell in copies.iter().flat_map(|copy| copy.start.div_ceil(CELL)..copy.end / CELL) {
            let times = self.0.entry(cell as u32).or_default();
            *times = times.saturating_add(1);
        }
    }

    /// Whether `seed` lies where growing has been tried often enough.
    pub(super) fn is_worn(&self, seed: &[Gap]) -> bool {
        let is_fresh =
            |gap: &&Gap| self.0.get(&(gap.start / CELL as u32)).is_none_or(|&times| times < WORN);
        seed.iter().filter(is_fresh).nth(seed.len() / FRESH).is_none()
    }
}
