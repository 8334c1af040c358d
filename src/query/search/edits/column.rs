//! One column of the table of edit distances, 64 rows to a word (Myers, 1999).
//!
//! A row stands for a prefix of the pattern. Neighbouring rows differ by one at most, so two bits
//! hold each. Words whose rows are all beyond the allowed edits are not worked out.

use hashbrown::HashMap;

const BITS: usize = u64::BITS as usize;

/// For each symbol, the units of the pattern that it matches.
pub(super) struct Masks {
    units: usize,
    /// How many words a mask has.
    words: usize,
    /// Those of the symbols under 256 in their order, one that is empty, and then the others.
    masks: Vec<u64>,
    /// The number of the mask of each other symbol that the pattern has.
    numbers: HashMap<u32, usize>,
}

impl Masks {
    const EMPTY: usize = 256;

    pub(super) fn new<'a>(classes: impl ExactSizeIterator<Item = &'a [u32]>) -> Self {
        let (units, words) = (classes.len(), classes.len().div_ceil(BITS));
        let (mut masks, mut numbers) = (vec![0; (Self::EMPTY + 1) * words], HashMap::new());
        for (unit, class) in classes.enumerate() {
            for &symbol in class {
                let number = match symbol as usize {
                    small @ ..Self::EMPTY => small,
                    _ => *numbers.entry(symbol).or_insert(masks.len() / words),
                };
                masks.resize(masks.len().max((number + 1) * words), 0);
                masks[number * words + unit / BITS] |= 1 << (unit % BITS);
            }
        }
        Self { units, words, masks, numbers }
    }

    #[inline(always)]
    fn number(&self, symbol: u32) -> usize {
        match symbol as usize {
            small @ ..Self::EMPTY => small,
            _ => self.numbers.get(&symbol).copied().unwrap_or(Self::EMPTY),
        }
    }

    /// How many rows a word has.
    #[inline]
    fn rows(&self, word: usize) -> usize {
        BITS.min(self.units - word * BITS)
    }
}

/// Up to 64 rows.
#[derive(Clone, Copy)]
struct Block {
    /// The rows that are one more than the row above, and those that are one less.
    rising: u64,
    falling: u64,
    /// The value of the last row.
    distance: usize,
}

impl Block {
    fn rising_to(distance: usize) -> Self {
        Self { rising: u64::MAX, falling: 0, distance }
    }

    /// Moves to the next column. It takes the change of the row above, and gives its last row's.
    #[inline(always)]
    fn step(&mut self, matches: u64, above: isize, rows: usize) -> isize {
        let (grew_above, shrank_above) = (u64::from(above > 0), u64::from(above < 0));
        let (level, matches) = (matches | self.falling, matches | shrank_above);
        let carried = ((matches & self.rising).wrapping_add(self.rising) ^ self.rising) | matches;
        let (grew, shrank) = (self.falling | !(carried | self.rising), self.rising & carried);
        let change = (grew >> (rows - 1) & 1) as isize - (shrank >> (rows - 1) & 1) as isize;
        let (grew, shrank) = (grew << 1 | grew_above, shrank << 1 | shrank_above);
        (self.rising, self.falling) = (shrank | !(level | grew), grew & level);
        self.distance = self.distance.wrapping_add_signed(change);
        change
    }
}

pub(super) struct Column<'a> {
    masks: &'a Masks,
    edits: usize,
    /// From the first block to the last that may have a row within the allowed edits.
    blocks: Vec<Block>,
}

impl<'a> Column<'a> {
    pub(super) fn new(masks: &'a Masks, edits: usize) -> Self {
        Self { masks, edits, blocks: Vec::with_capacity(masks.words) }
    }

    /// Makes it the column before a text's first unit.
    pub(super) fn reset(&mut self) {
        let last_rows = (0..=self.edits / BITS).map(|word| word * BITS + self.masks.rows(word));
        self.blocks.clear();
        self.blocks.extend(last_rows.map(Block::rising_to));
    }

    /// The distance of the whole pattern if it is within the allowed edits, or else more.
    #[inline]
    pub(super) fn distance(&self) -> usize {
        self.blocks.get(self.masks.words - 1).map_or(usize::MAX, |block| block.distance)
    }

    /// Reads symbols until the distance is within the allowed edits, and gives how many it read.
    #[inline]
    pub(super) fn advance(&mut self, symbols: impl Iterator<Item = u32>) -> usize {
        let (masks, mut read) = (self.masks, 0);
        if masks.words > 1 {
            for symbol in symbols {
                read += 1;
                self.step(&masks.masks[masks.number(symbol) * masks.words..][..masks.words]);
                if self.distance() <= self.edits {
                    break;
                }
            }
            return read;
        }
        let mut block = self.blocks[0];
        for symbol in symbols {
            read += 1;
            block.step(masks.masks[masks.number(symbol)], 0, masks.units);
            if block.distance <= self.edits {
                break;
            }
        }
        self.blocks[0] = block;
        read
    }

    #[inline]
    fn step(&mut self, matches: &[u64]) {
        let (mut change, mut before) = (0, 0);
        for (word, block) in self.blocks.iter_mut().enumerate() {
            before = block.distance;
            change = block.step(matches[word], change, self.masks.rows(word));
        }
        // The last row that is near enough moves down by one at most.
        let next = self.blocks.len();
        if before <= self.edits && next < self.masks.words {
            let mut block = Block::rising_to(before + self.masks.rows(next));
            block.step(matches[next], change, self.masks.rows(next));
            self.blocks.push(block);
        }
        while let [_, .., last] = self.blocks[..]
            && last.distance >= self.edits + self.masks.rows(self.blocks.len() - 1)
        {
            self.blocks.pop();
        }
    }
}
