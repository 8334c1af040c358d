//! The figures that differ from one unit to another.

use super::PassageOptions;
use crate::Unit;
use crate::corpus::UnitText;

pub(super) struct Rules {
    /// The length of the shortest seed.
    pub(super) seed: usize,
    /// A chain of seeds is aligned if it has this many matched units.
    pub(super) promising: usize,
    pub(super) min_length: usize,
    pub(super) max_gap: usize,
    /// An alignment scores 1 for each unit of either side, and loses this for each edit. It is
    /// high enough that the score falls in unrelated text.
    pub(super) edit_cost: usize,
    /// An extension ends when its score has fallen this far below its best.
    pub(super) drop: usize,
}

impl Rules {
    pub(super) fn new(text: &UnitText, options: &PassageOptions) -> Self {
        let (corpus, chance) = (text.corpus(), chance_of_match(text));
        // The length of match that about one position in 256 has by chance.
        let bits = (text.symbols().len().max(1) as f64).log2() + 8.0;
        let unlikely = (bits / -chance.log2()).round().max(2.0) as usize;
        let usual = |seed, promising, min_length, max_gap, edit_cost, drop| Self {
            seed,
            promising,
            min_length,
            max_gap,
            edit_cost,
            drop,
        };
        let usual = match text.reading().unit {
            Unit::Word => {
                let seed = if text.unit_count() < 1 << 20 { 3 } else { 4 };
                usual(seed, 8, 30, 50, 4, 40)
            }
            Unit::Line | Unit::Template => usual(2, 2, 5, 5, 4, 12),
            _ if corpus.is_nucleotides() => usual(unlikely, 20, 100, 500, 6, 100),
            _ if corpus.is_sequences() => usual(unlikely, 10, 50, 50, 4, 40),
            // The letters of a language depend on each other, which makes chance matches longer.
            _ => usual(unlikely.max(14), 36, 150, 200, 6, 100),
        };
        let min_length = options.min_length.unwrap_or(usual.min_length).max(1);
        let max_gap = options.max_gap.unwrap_or(usual.max_gap).min(text.symbols().len());
        // Whoever asks for short passages needs short seeds.
        let seed = usual.seed.min(min_length.div_ceil(2));
        // Unrelated texts are about 1 - √chance edits a unit apart, which is few in DNA rich in AT.
        let edit_cost = usual.edit_cost.max((3.0 / (1.0 - chance.sqrt())).round() as usize);
        Self {
            seed,
            promising: usual.promising.min(min_length.div_ceil(2)),
            min_length,
            max_gap,
            edit_cost,
            drop: usual.drop.min((edit_cost - 1).saturating_mul(max_gap)),
        }
    }
}

/// How likely two units are to be the same, by a sample, and within the bounds that are of use.
fn chance_of_match(text: &UnitText) -> f64 {
    const SAMPLES: usize = 4096;
    let symbols = text.symbols();
    let positions = (0..symbols.len()).step_by(symbols.len() / SAMPLES + 1);
    let mut sample: Vec<u32> = positions.filter_map(|position| symbols.at(position)).collect();
    sample.sort_unstable();
    let pairs = |units: &[u32]| units.len() * units.len().saturating_sub(1);
    let same: usize = sample.chunk_by(|one, other| one == other).map(pairs).sum();
    let chance = same as f64 / pairs(&sample).max(1) as f64;
    chance.clamp(1e-6, 0.5)
}
