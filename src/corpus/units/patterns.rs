//! Patterns to symbols, and how a unit is spelled.

use std::borrow::Cow;

use super::{Alphabet, Reading, Rules, Unit, UnitText, first_where, letters, tokens};
use crate::corpus::characters::{Character, characters, fold_into};
use crate::corpus::words;

impl UnitText {
    /// The symbols of a normalised pattern, or `None` if one of them cannot match anything here.
    pub(crate) fn encode(&self, pattern: &[u8]) -> Option<Vec<u32>> {
        let units = self.encode_units(pattern);
        // Punctuation alone is no word, and must not match everywhere as the empty pattern does.
        if units.is_empty() && !pattern.is_empty() { None } else { units.into_iter().collect() }
    }

    /// The symbol of each unit of a normalised pattern; `None` for one that matches nothing here.
    pub(crate) fn encode_units(&self, pattern: &[u8]) -> Vec<Option<u32>> {
        let symbol_of = |letter: Character| self.letter_symbol(letter);
        match self.reading.unit {
            Unit::Byte => pattern.iter().map(|&byte| symbol_of(letters::of_byte(byte))).collect(),
            Unit::Char => characters(pattern).map(symbol_of).collect(),
            Unit::Word | Unit::Line | Unit::Template => {
                // A template is found by the line as it is written.
                let folds = self.reading.ignore_case && self.reading.unit != Unit::Template;
                let spellings = self.token_spellings(pattern, folds);
                spellings.iter().map(|spelling| self.token_symbol(spelling)).collect()
            }
        }
    }

    /// How each unit of a normalised pattern is spelled, with its case.
    pub(crate) fn pattern_spellings(&self, pattern: &[u8]) -> Vec<Vec<u8>> {
        match self.reading.unit {
            Unit::Byte => pattern.iter().map(|&byte| vec![byte]).collect(),
            Unit::Char => {
                let bytes = |letter: Character| letter.key().to_be_bytes()[..letter.width()].into();
                characters(pattern).map(bytes).collect()
            }
            Unit::Word | Unit::Line | Unit::Template => {
                let mut spellings = self.token_spellings(pattern, false);
                if let Alphabet::Templates(table) = &self.alphabet {
                    for line in &mut spellings {
                        *line = self.template_spelling(table, line).to_vec();
                    }
                }
                spellings
            }
        }
    }

    /// How the unit at `position` is spelled, with its case.
    pub(crate) fn spelling(&self, position: usize) -> Cow<'_, [u8]> {
        let bytes = self.corpus.span_text(self.span(position, 1));
        match self.reading.unit {
            Unit::Word if self.has_current_rules() => words::as_shown(bytes),
            Unit::Template => self.template_of(position).unwrap_or_default().into(),
            _ => bytes.into(),
        }
    }

    /// Whether its units are those that would be read today, as an old saved index's words are not.
    pub(crate) fn has_current_rules(&self) -> bool {
        self.reading.unit != Unit::Word || self.rules == Rules::Current
    }

    fn token_spellings(&self, text: &[u8], ignore_case: bool) -> Vec<Vec<u8>> {
        let (reading, mut spellings) = (Reading { ignore_case, ..self.reading }, Vec::new());
        tokens::split(text, reading, self.rules, |_, spelling| spellings.push(spelling.to_vec()));
        spellings
    }

    #[inline]
    fn letter_symbol(&self, letter: Character) -> Option<u32> {
        let letter = if self.reading.ignore_case { letter.folded() } else { letter };
        match &self.alphabet {
            Alphabet::Keys(keys) => {
                self.numbered(keys.binary_search(&letter.key()).ok()?, keys.len())
            }
            _ => Some(letter.key() >> 24)
                .filter(|&byte| letter.width() == 1 && !self.symbols.barriers.contains(byte)),
        }
    }

    fn token_symbol(&self, wanted: &[u8]) -> Option<u32> {
        let examples = match &self.alphabet {
            Alphabet::Examples(examples) => examples,
            Alphabet::Templates(table) => {
                let entry = self.template_entry(table, wanted, self.reading.ignore_case)?;
                return self.numbered(entry, table.len());
            }
            Alphabet::Bytes | Alphabet::Keys(_) => return None,
        };
        let entry = |entry: usize| {
            let spelling = self.spelling(self.position_of(examples.get(entry)));
            if !self.reading.ignore_case {
                return spelling;
            }
            let mut folded = Vec::new();
            fold_into(&spelling, &mut folded);
            folded.into()
        };
        let number = first_where(0..examples.len(), |number| *entry(number) >= *wanted);
        self.numbered(number, examples.len())
            .filter(|_| number < examples.len() && *entry(number) == *wanted)
    }

    /// The symbol for one of the alphabet's `entries`, which follow the separator if there is one.
    fn numbered(&self, entry: usize, entries: usize) -> Option<u32> {
        u32::try_from(self.symbols.limit.checked_sub(entries)? + entry).ok()
    }
}
