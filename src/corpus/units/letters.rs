//! Bytes and characters as symbols.
//!
//! The corpus's own bytes serve whenever they can. Otherwise one pass finds which characters
//! occur, and a second writes their numbers straight into the narrowest type.

use std::ops::Range;

use bytemuck::Pod;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::{Alphabet, Offsets, Reading, Rules, Unit, UnitText};
use crate::corpus::characters::{Character, ascii_prefix, character_start};
use crate::corpus::{Barriers, Corpus, DocumentKind, SymbolArray, Symbols, complement};
use crate::storage::{self, Array};
use crate::{Control, Result};

/// The characters between sampled offsets. Saved indexes depend on it.
pub(super) const SAMPLE_DISTANCE: usize = 128;

/// The bytes that one task handles. Tests get many pieces out of tiny texts.
const PIECE: usize = if cfg!(test) { 200 } else { 1 << 20 };

/// A byte as a unit of its own, whatever follows it.
#[inline]
pub(super) fn of_byte(byte: u8) -> Character {
    if byte.is_ascii() { Character::Valid(char::from(byte)) } else { Character::Stray(byte) }
}

pub(super) fn number(corpus: &Corpus, reading: Reading, control: &Control) -> Result<UnitText> {
    let text = corpus.joined();
    let separators = corpus.document_count().saturating_sub(1);
    let has_wildcards = corpus.kind_set.contains(DocumentKind::Nucleotides);
    let barriers = match separators {
        _ if corpus.is_nucleotides() => Barriers::NonNucleotides,
        0 if reading.within.is_none() => Barriers::None,
        _ => Barriers::Zero,
    };
    let of_bytes = |bytes: Array<u8>| UnitText {
        corpus: corpus.clone(),
        reading,
        rules: Rules::Current,
        symbols: Symbols { array: SymbolArray::Bytes(bytes), limit: 256, barriers },
        separator_count: if reading.both_strands { 2 * separators + 1 } else { separators },
        starts: corpus.starts.clone(),
        part_ends: Array::default(),
        offsets: Offsets::Same,
        alphabet: Alphabet::Bytes,
    };
    if corpus.is_nucleotides() {
        return Ok(of_bytes(if reading.both_strands { both_strands(text) } else { text.clone() }));
    }

    let holds_zero = separators > 0 && memchr::memchr_iter(0, text).count() > separators;
    let needs_numbers = holds_zero || has_wildcards || reading.within.is_some();
    let pieces = cut(text);
    if !needs_numbers
        && (reading.unit == Unit::Byte
            || pieces.par_iter().all(|piece| has_only_single_bytes(&text[piece.clone()])))
    {
        return Ok(of_bytes(if reading.ignore_case { lower_case(text) } else { text.clone() }));
    }

    let surveys: Vec<Survey> =
        pieces.par_iter().map(|piece| Survey::of(&text[piece.clone()], reading.unit)).collect();
    control.check()?;
    let numbering = Numbering::new(&surveys, reading, barriers);
    let limit = numbering.keys.len() + usize::from(barriers == Barriers::Zero);
    let writer =
        Writer { corpus, unit: reading.unit, pieces: &pieces, surveys: &surveys, numbering };
    let (array, layout) = match limit {
        ..=0x100 => writer.write(|symbol| symbol as u8, SymbolArray::Bytes),
        0x101..=0x1_0000 => writer.write(|symbol| symbol as u16, SymbolArray::Shorts),
        _ => writer.write(|symbol| symbol, SymbolArray::Words),
    };
    let symbols = Symbols { array, limit, barriers };
    let is_same = symbols.len() == text.len();
    Ok(UnitText {
        corpus: corpus.clone(),
        reading,
        rules: Rules::Current,
        symbols,
        separator_count: separators + layout.wildcards,
        starts: layout.starts.into(),
        part_ends: Array::default(),
        offsets: if is_same { Offsets::Same } else { Offsets::Sampled(layout.samples.into()) },
        alphabet: Alphabet::Keys(writer.numbering.keys.into()),
    })
}

fn both_strands(text: &[u8]) -> Array<u8> {
    let mut symbols: Vec<u8> = storage::zeroed(2 * text.len() + 1);
    let (forward, reverse) = symbols.split_at_mut(text.len());
    rayon::join(
        || forward.copy_from_slice(text),
        || reverse[1..].iter_mut().zip(text.iter().rev()).for_each(|(to, &x)| *to = complement(x)),
    );
    symbols.into()
}

fn lower_case(text: &[u8]) -> Array<u8> {
    let mut symbols = storage::with_capacity(text.len());
    symbols.extend(text.iter().map(u8::to_ascii_lowercase));
    symbols.into()
}

/// Pieces that cover `text` and split no character.
fn cut(text: &[u8]) -> Vec<Range<usize>> {
    let bound = |piece: usize| character_start(text, text.len().min(piece * PIECE));
    (0..text.len().div_ceil(PIECE)).map(|piece| bound(piece)..bound(piece + 1)).collect()
}

fn has_only_single_bytes(bytes: &[u8]) -> bool {
    bytes.is_ascii() || bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
}

/// A stretch of text that is handled in one step.
enum Stretch<'a> {
    /// Units of one byte each.
    Bytes(&'a [u8]),
    Wide(char),
}

fn stretches(mut bytes: &[u8], unit: Unit) -> impl Iterator<Item = Stretch<'_>> {
    std::iter::from_fn(move || {
        let single = match Character::first(bytes)? {
            _ if unit == Unit::Byte => bytes.len(),
            Character::Valid(wide) if !wide.is_ascii() => {
                bytes = &bytes[wide.len_utf8()..];
                return Some(Stretch::Wide(wide));
            }
            _ => ascii_prefix(bytes).max(1),
        };
        bytes.split_off(..single).map(Stretch::Bytes)
    })
}

/// What one piece holds.
struct Survey {
    units: usize,
    bytes: [bool; 256],
    wide: HashSet<char>,
}

impl Survey {
    fn of(piece: &[u8], unit: Unit) -> Self {
        let mut survey = Self { units: 0, bytes: [false; 256], wide: HashSet::default() };
        for stretch in stretches(piece, unit) {
            match stretch {
                Stretch::Bytes(bytes) => {
                    bytes.iter().for_each(|&byte| survey.bytes[usize::from(byte)] = true);
                    survey.units += bytes.len();
                }
                Stretch::Wide(wide) => {
                    survey.wide.insert(wide);
                    survey.units += 1;
                }
            }
        }
        survey
    }
}

/// The symbol of each character that occurs.
struct Numbering {
    keys: Vec<u32>,
    bytes: [u32; 256],
    wide: HashMap<char, u32>,
}

impl Numbering {
    fn new(surveys: &[Survey], reading: Reading, barriers: Barriers) -> Self {
        let key =
            |letter: Character| if reading.ignore_case { letter.folded() } else { letter }.key();
        let wide: HashSet<char> = surveys.iter().flat_map(|survey| &survey.wide).copied().collect();
        let occurs = |&byte: &u8| surveys.iter().any(|survey| survey.bytes[usize::from(byte)]);
        let letters = (0..=u8::MAX).filter(occurs).map(of_byte);
        let mut keys: Vec<u32> =
            letters.chain(wide.iter().copied().map(Character::Valid)).map(key).collect();
        keys.sort_unstable();
        keys.dedup();
        let first = u32::from(barriers == Barriers::Zero);
        let symbol = |letter| keys.binary_search(&key(letter)).map_or(0, |at| first + at as u32);
        let bytes = std::array::from_fn(|byte| symbol(of_byte(byte as u8)));
        let wide = wide.into_iter().map(|wide| (wide, symbol(Character::Valid(wide)))).collect();
        Self { keys, bytes, wide }
    }
}

/// What writing the symbols finds out.
#[derive(Default)]
struct Layout {
    samples: Vec<u64>,
    starts: Vec<u64>,
    wildcards: usize,
}

struct Writer<'a> {
    corpus: &'a Corpus,
    unit: Unit,
    pieces: &'a [Range<usize>],
    surveys: &'a [Survey],
    numbering: Numbering,
}

impl Writer<'_> {
    fn write<T: Pod + Send + Sync>(
        &self,
        narrow: impl Fn(u32) -> T + Sync,
        wrap: fn(Array<T>) -> SymbolArray,
    ) -> (SymbolArray, Layout) {
        let mut symbols: Vec<T> = storage::zeroed(self.surveys.iter().map(|s| s.units).sum());
        let mut tasks = Vec::new();
        let (mut rest, mut position) = (&mut symbols[..], 0);
        for (piece, survey) in self.pieces.iter().zip(self.surveys) {
            let (output, later) = rest.split_at_mut(survey.units);
            tasks.push((piece.clone(), position, output));
            (rest, position) = (later, position + survey.units);
        }
        let parts: Vec<Layout> = tasks
            .into_par_iter()
            .map(|(piece, position, output)| self.write_piece(piece, position, output, &narrow))
            .collect();

        let mut layout = Layout { starts: vec![0], ..Layout::default() };
        for part in parts {
            layout.samples.extend(part.samples);
            layout.starts.extend(part.starts);
        }
        layout.starts.push(symbols.len() as u64 + 1);
        for (document, bounds) in layout.starts.windows(2).enumerate() {
            if self.corpus.document_kind(document) == DocumentKind::Nucleotides {
                let letters = self.corpus.document_text(document);
                let numbered = &mut symbols[bounds[0] as usize..bounds[1] as usize - 1];
                for (symbol, &letter) in numbered.iter_mut().zip(letters) {
                    if Barriers::NonNucleotides.contains(letter.into()) {
                        *symbol = T::zeroed();
                        layout.wildcards += 1;
                    }
                }
            }
        }
        (wrap(symbols.into()), layout)
    }

    /// Fills `output`, whose first symbol is at position `first`. Separators keep their 0.
    fn write_piece<T: Pod>(
        &self,
        piece: Range<usize>,
        first: usize,
        output: &mut [T],
        narrow: impl Fn(u32) -> T,
    ) -> Layout {
        let table = self.numbering.bytes.map(&narrow);
        let mut layout = Layout::default();
        let (mut offset, mut position) = (piece.start, first);
        for document in self.corpus.document_at(piece.start)..self.corpus.document_count() {
            let end = self.corpus.document_range(document).end.clamp(offset, piece.end);
            for stretch in stretches(&self.corpus.joined()[offset..end], self.unit) {
                let output = &mut output[position - first..];
                let (units, width) = match stretch {
                    Stretch::Bytes(bytes) => {
                        for (symbol, &byte) in output.iter_mut().zip(bytes) {
                            *symbol = table[usize::from(byte)];
                        }
                        (bytes.len(), bytes.len())
                    }
                    Stretch::Wide(wide) => {
                        output[0] = narrow(self.numbering.wide[&wide]);
                        (1, wide.len_utf8())
                    }
                };
                layout.sample(position..position + units, offset);
                (offset, position) = (offset + width, position + units);
            }
            if offset == piece.end {
                break;
            }
            layout.sample(position..position + 1, offset);
            (offset, position) = (offset + 1, position + 1);
            layout.starts.push(position as u64);
        }
        layout
    }
}

impl Layout {
    /// Takes the samples due among `positions`, which start at `offset` and are a byte apart.
    #[inline]
    fn sample(&mut self, positions: Range<usize>, offset: usize) {
        let mut due = positions.start.next_multiple_of(SAMPLE_DISTANCE);
        while due < positions.end {
            self.samples.push((offset + due - positions.start) as u64);
            due += SAMPLE_DISTANCE;
        }
    }
}
