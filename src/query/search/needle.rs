//! A literal pattern as the symbols that each of its units may match.

use std::ops::Range;

use hashbrown::HashMap;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::codes::bases_of;
use crate::corpus::{UnitText, fold_case, with_symbols};
use crate::storage::Bits;
use crate::storage::Symbol;
use crate::{Result, Strand, Unit};

pub(super) struct Needle {
    /// The symbol that each unit matches, if there is just one.
    symbols: Vec<Option<u32>>,
    /// The symbols that each unit matches, in ascending order.
    classes: Option<Vec<Vec<u32>>>,
    /// The strand that its occurrences on the forward one stand for.
    pub(super) strand: Strand,
}

impl Needle {
    /// A needle that matches as the text is read.
    pub(super) fn new(text: &UnitText, pattern: &[u8], strand: Strand) -> Self {
        Self { symbols: text.encode_units(pattern), classes: None, strand }
    }

    pub(super) fn of_classes(classes: Vec<Vec<u32>>) -> Self {
        let only = |class: &Vec<u32>| class.first().copied().filter(|_| class.len() == 1);
        let symbols = classes.iter().map(only).collect();
        Self { symbols, classes: Some(classes), strand: Strand::Forward }
    }

    /// A needle of IUPAC's codes, for a text of nucleotides.
    pub(super) fn of_codes(codes: &[u8], strand: Strand) -> Self {
        let class = |&code| bases_of(code).unwrap_or_default().iter().map(|&base| u32::from(base));
        Self {
            strand,
            ..Self::of_classes(codes.iter().map(|code| class(code).collect()).collect())
        }
    }

    pub(super) fn len(&self) -> usize {
        self.symbols.len()
    }

    #[inline]
    pub(super) fn class(&self, unit: usize) -> &[u32] {
        match &self.classes {
            Some(classes) => &classes[unit],
            None => self.symbols[unit].as_slice(),
        }
    }

    /// As [`class`](Self::class), with the units counted along the needle's own strand.
    #[inline]
    pub(super) fn class_as_read(&self, unit: usize) -> &[u32] {
        self.class(if self.strand == Strand::Forward { unit } else { self.len() - 1 - unit })
    }

    /// The symbols of some units, if each matches exactly one.
    pub(super) fn symbols<S: Symbol>(&self, units: Range<usize>) -> Option<Vec<S>> {
        self.symbols[units].iter().map(|symbol| Some(S::new((*symbol)? as usize))).collect()
    }

    /// How many of some `units` differ if the needle starts at `position`; `None` if over `most`.
    #[inline]
    pub(super) fn distance(
        &self,
        text: &UnitText,
        position: usize,
        units: Range<usize>,
        most: usize,
    ) -> Option<usize> {
        with_symbols!(text.symbols(), symbols => {
            let there = symbols.get(position + units.start..position + units.end)?;
            units.zip(there).try_fold(0, |distance, (unit, symbol)| {
                let differs = !self.class(unit).contains(&(symbol.get() as u32));
                Some(distance + usize::from(differs)).filter(|&distance| distance <= most)
            })
        })
    }
}

/// Tells the symbols that differ only in case, in a text that was read with case.
pub(super) enum Cases {
    Letters,
    /// The symbols of the words or lines, by their folded text.
    Tokens(HashMap<Vec<u8>, Vec<u32>>),
}

impl Cases {
    pub(super) fn of(text: &UnitText) -> Result<Self> {
        if matches!(text.reading().unit, Unit::Char | Unit::Byte) {
            return Ok(Self::Letters);
        }
        text.corpus().check_integrity()?;
        let (symbols, mut tokens) = (text.symbols(), HashMap::<_, Vec<u32>>::new());
        let mut seen = Bits::new(symbols.limit);
        for position in 0..symbols.len() {
            if let Some(symbol) = symbols.at(position)
                && (symbol as usize) < symbols.limit
                && seen.insert(symbol as usize)
            {
                tokens.entry(folded(&text.spelling(position))).or_default().push(symbol);
            }
        }
        Ok(Self::Tokens(tokens))
    }

    /// The symbols of a unit in every case, in ascending order.
    pub(super) fn class(&self, text: &UnitText, unit: &[u8]) -> Vec<u32> {
        let mut class = match (self, bstr::decode_utf8(unit).0) {
            (Self::Tokens(tokens), _) => tokens.get(&folded(unit)).cloned().unwrap_or_default(),
            (Self::Letters, None) => text.encode(unit).unwrap_or_default(),
            (Self::Letters, Some(letter)) => {
                let mut cases = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
                cases.case_fold_simple();
                let cases = cases.iter().flat_map(|range| range.start()..=range.end());
                let is_unit = |case: &char| case.is_ascii() || text.reading().unit == Unit::Char;
                let cases: String = cases.filter(is_unit).collect();
                text.encode_units(cases.as_bytes()).into_iter().flatten().collect()
            }
        };
        class.sort_unstable();
        class
    }
}

fn folded(bytes: &[u8]) -> Vec<u8> {
    let mut folded = Vec::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        folded.extend(chunk.valid().chars().map(fold_case).collect::<String>().bytes());
        folded.extend(chunk.invalid());
    }
    folded
}
