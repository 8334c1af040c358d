//! Symbols, and the way back to their bytes, in a saved index.

use serde::{Deserialize, Serialize};

use super::templates::TemplateTable;
use super::{Alphabet, Offsets, Reading, Rules, Unit, UnitText, Within};
use crate::corpus::{Barriers, Corpus, SymbolArray, Symbols};
use crate::storage::section_file::{Section, SectionFile};
use crate::{Control, Result};

const BARRIERS: [(&str, Barriers); 3] =
    [("none", Barriers::None), ("zero", Barriers::Zero), ("non-acgt", Barriers::NonNucleotides)];

#[derive(Serialize, Deserialize)]
struct Facts {
    unit: String,
    ignore_case: bool,
    both_strands: bool,
    symbol_limit: usize,
    barriers: String,
    separators: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    within: Option<String>,
    /// Absent for the first rules, and for units that need none.
    #[serde(skip_serializing_if = "Option::is_none")]
    rules: Option<u32>,
}

impl UnitText {
    /// What the corpus holds already is not saved twice.
    pub(crate) fn sections(&self) -> Vec<Section<'_>> {
        let Reading { unit, ignore_case, both_strands, within } = self.reading;
        let has_rules = matches!(unit, Unit::Word | Unit::Template);
        let barriers = BARRIERS.iter().find(|(_, barriers)| *barriers == self.symbols.barriers);
        let facts = Facts {
            unit: unit.name().into(),
            ignore_case,
            both_strands,
            symbol_limit: self.symbols.limit,
            barriers: barriers.map_or("", |(name, _)| name).into(),
            separators: self.separator_count,
            within: within.map(|within| within.name().into()),
            rules: (has_rules && self.rules != Rules::WordsAsWritten).then_some(self.rules as u32),
        };
        let mut sections = vec![Section::of_json("reading", &facts)];
        if !self.symbols_are_bytes() || ignore_case || both_strands {
            sections.push(match &self.symbols.array {
                SymbolArray::Bytes(symbols) => Section::of("symbols", symbols),
                SymbolArray::Shorts(symbols) => Section::of("symbols", symbols),
                SymbolArray::Words(symbols) => Section::of("symbols", symbols),
            });
        }
        match &self.offsets {
            Offsets::Same => {}
            Offsets::Sampled(samples) => sections.push(Section::of("offset samples", samples)),
            Offsets::Listed { starts, ends } => sections.extend([
                Section::of_positions("unit starts", starts),
                Section::of_positions("unit ends", ends),
            ]),
        }
        if !matches!(self.offsets, Offsets::Same) || within.is_some() {
            sections.push(Section::of("symbol starts", &self.starts));
        }
        if within.is_some() {
            sections.push(Section::of("part ends", &self.part_ends));
        }
        match &self.alphabet {
            Alphabet::Bytes => {}
            Alphabet::Keys(keys) => sections.push(Section::of("letters", keys)),
            Alphabet::Examples(examples) => {
                sections.push(Section::of_positions("examples", examples))
            }
            Alphabet::Templates(table) => sections.extend([
                Section::of_positions("examples", &table.examples),
                Section::of("templates", &table.texts),
                Section::of("template ends", &table.ends),
            ]),
        }
        sections
    }

    pub(crate) fn load(corpus: Corpus, file: &SectionFile) -> Result<Self> {
        let facts: Facts = file.json("reading")?;
        let unit = [Unit::Char, Unit::Byte, Unit::Word, Unit::Line, Unit::Template]
            .into_iter()
            .find(|unit| unit.name() == facts.unit);
        let barriers = BARRIERS.into_iter().find(|(name, _)| *name == facts.barriers);
        let (unit, (_, barriers)) =
            unit.zip(barriers).ok_or_else(|| file.damaged("its unit is unknown"))?;
        let part = |name: &str| {
            let all = [Within::Line, Within::Sentence, Within::Paragraph];
            let found = all.into_iter().find(|within| within.name() == name);
            found.ok_or_else(|| file.damaged("the parts of its text are unknown"))
        };
        let within = facts.within.as_deref().map(part).transpose()?;
        let rules = match facts.rules {
            None => Rules::WordsAsWritten,
            Some(rules) if rules == Rules::Current as u32 => Rules::Current,
            Some(_) => return Err(file.damaged("the rules for its unit are unknown")),
        };
        let array = match file.element_size("symbols") {
            None => SymbolArray::Bytes(corpus.joined.clone()),
            Some(1) => SymbolArray::Bytes(file.array("symbols")?),
            Some(2) => SymbolArray::Shorts(file.array("symbols")?),
            Some(_) => SymbolArray::Words(file.array("symbols")?),
        };
        let has = |name| file.element_size(name).is_some();
        let (offsets, alphabet) = if unit.is_token() {
            let (starts, ends) = (file.positions("unit starts")?, file.positions("unit ends")?);
            let examples = file.positions("examples")?;
            let alphabet = if unit == Unit::Template {
                let (texts, ends) = (file.array("templates")?, file.array("template ends")?);
                Alphabet::Templates(TemplateTable { texts, ends, examples })
            } else {
                Alphabet::Examples(examples)
            };
            (Offsets::Listed { starts, ends }, alphabet)
        } else {
            let samples =
                has("offset samples").then(|| file.array("offset samples")).transpose()?;
            let keys = has("letters").then(|| file.array("letters")).transpose()?;
            (
                samples.map_or(Offsets::Same, Offsets::Sampled),
                keys.map_or(Alphabet::Bytes, Alphabet::Keys),
            )
        };
        let text = Self {
            reading: Reading {
                unit,
                ignore_case: facts.ignore_case,
                both_strands: facts.both_strands,
                within,
            },
            rules,
            symbols: Symbols { array, limit: facts.symbol_limit, barriers },
            separator_count: facts.separators,
            starts: match offsets {
                Offsets::Same if within.is_none() => corpus.starts.clone(),
                _ => file.array("symbol starts")?,
            },
            part_ends: within.map(|_| file.array("part ends")).transpose()?.unwrap_or_default(),
            offsets,
            alphabet,
            corpus,
        };
        text.corpus
            .require(text.has_sound_shape(), "its symbols do not fit its text")
            .map(|()| text)
    }

    /// Whether the tables have the sizes that lookups and allocations go by.
    fn has_sound_shape(&self) -> bool {
        let (text, limit) = (self.corpus.joined.len(), self.symbols.limit);
        let is_about = |entries: usize| limit == entries || limit == entries + 1;
        let alphabet_fits = match (&self.alphabet, &self.symbols.array) {
            (Alphabet::Bytes, array) => limit == 256 && matches!(array, SymbolArray::Bytes(_)),
            (_, SymbolArray::Bytes(_)) if limit > 1 << 8 => false,
            (_, SymbolArray::Shorts(_)) if limit > 1 << 16 => false,
            (Alphabet::Keys(keys), _) => is_about(keys.len()),
            (Alphabet::Examples(examples), _) => is_about(examples.len()),
            (Alphabet::Templates(table), _) => is_about(table.len()),
        };
        let units = self.symbols.len().wrapping_sub(self.part_ends.len());
        let length_fits = match &self.offsets {
            _ if self.reading.both_strands => {
                self.symbols_are_bytes() && self.symbols.len() == 2 * text + 1
            }
            Offsets::Same => units == text,
            Offsets::Sampled(_) => units <= text,
            Offsets::Listed { starts, ends } => [starts.len(), ends.len()] == [units; 2],
        };
        alphabet_fits && length_fits && self.starts.len() == self.corpus.starts.len()
    }

    /// Checks that reading the corpus again gives these symbols and tables.
    pub(crate) fn verify(&self, control: &Control) -> Result<()> {
        let Reading { unit, ignore_case, both_strands, within } = self.reading;
        let reading = Reading::resolve(&self.corpus, Some(unit), ignore_case, both_strands)
            .and_then(|reading| reading.within(&self.corpus, within));
        self.corpus
            .require(reading.ok() == Some(self.reading), "its options do not suit its text")?;
        let again = Self::by_rules(&self.corpus, self.reading, self.rules, control)?;
        self.corpus
            .require(again.sections() == self.sections(), "its symbols do not match its text")
    }
}
