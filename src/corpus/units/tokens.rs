//! Words and lines as symbols.
//!
//! Each thread numbers the tokens of a piece by a vocabulary of its own, so that only the distinct
//! ones are looked up in the vocabulary of the whole text.

use std::ops::Range;

use rayon::prelude::*;

use super::vocabulary::Vocabulary;
use super::{Alphabet, Offsets, PHASE, Reading, Rules, Unit, UnitText};
use crate::corpus::characters::fold_into;
use crate::corpus::{Barriers, Corpus, Symbols, words};
use crate::storage::{Positions, WidePosition};
use crate::{Control, Result};

/// The bytes that one task splits, about. Tests get many pieces out of tiny texts.
const PIECE: usize = if cfg!(test) { 16 } else { 1 << 18 };

/// How many pieces are split at once, while as many more are taken in.
const BATCH: usize = 8;

/// Stands for the separator until the tokens have their final numbers.
const SEPARATOR: u32 = u32::MAX;

/// Calls `visit` with the bounds and the spelling of each word or line of `text`.
#[inline]
pub(super) fn split(
    text: &[u8],
    Reading { unit, ignore_case, .. }: Reading,
    rules: Rules,
    mut visit: impl FnMut(Range<usize>, &[u8]),
) {
    if unit == Unit::Word && rules != Rules::WordsAsWritten {
        return words::for_each(text, ignore_case, visit);
    }
    let mut folded = Vec::new();
    let mut spell = |bounds: Range<usize>| {
        if ignore_case {
            fold_into(&text[bounds.clone()], &mut folded);
        }
        visit(bounds.clone(), if ignore_case { &folded } else { &text[bounds] });
    };
    if unit == Unit::Word {
        return words::for_each_as_written(text, &mut spell);
    }
    let mut start = 0;
    while start < text.len() {
        let end = memchr::memchr(b'\n', &text[start..]).map_or(text.len(), |at| start + at);
        spell(start..end);
        start = end + 1;
    }
}

pub(super) fn number(
    corpus: &Corpus,
    reading: Reading,
    rules: Rules,
    control: &Control,
) -> Result<UnitText> {
    let text = corpus.joined();
    let mut all = Tokens::new(text);
    all.document_starts.push(0);
    let mut waiting = Vec::new();
    for batch in cut(corpus, reading.unit, rules).chunks(BATCH).chain([&[][..]]) {
        let done = batch.first().map_or(1.0, |piece| piece.start as f64 / text.len().max(1) as f64);
        control.report(PHASE, Some(done))?;
        let of_piece = |piece: &Range<usize>| Tokens::of(corpus, piece.clone(), reading, rules);
        let (appended, next): (Result<()>, Vec<_>) = rayon::join(
            || waiting.drain(..).try_for_each(|piece| all.append(&piece)),
            || batch.par_iter().with_max_len(1).map(of_piece).collect(),
        );
        waiting = appended.map(|()| next)?;
    }
    let Tokens { mut vocabulary, mut symbols, starts, ends, document_starts } = all;

    let separators = corpus.document_count().saturating_sub(1);
    let first = usize::from(separators > 0 || reading.within.is_some());
    let mut sorted_symbol = vec![0; vocabulary.len()];
    let mut examples = OffsetList::new(text.len());
    for (rank, entry) in vocabulary.sorted().into_iter().enumerate() {
        sorted_symbol[entry as usize] = (first + rank) as u32;
        examples.push(vocabulary.position(entry));
    }
    drop(vocabulary);
    symbols.par_iter_mut().with_min_len(1 << 16).for_each(|symbol| {
        *symbol = sorted_symbol.get(*symbol as usize).copied().unwrap_or(0);
    });
    let barriers = if first > 0 { Barriers::Zero } else { Barriers::None };
    Ok(UnitText {
        corpus: corpus.clone(),
        reading,
        rules,
        symbols: Symbols::narrowed(symbols, (first + sorted_symbol.len()).max(1), barriers),
        separator_count: separators,
        starts: document_starts.into(),
        part_ends: Default::default(),
        offsets: Offsets::Listed { starts: starts.finish(), ends: ends.finish() },
        alphabet: Alphabet::Examples(examples.finish()),
    })
}

/// Pieces that split no token. They cover the joined bytes and one more, so that the end of each
/// document lies in just one.
pub(super) fn cut(corpus: &Corpus, unit: Unit, rules: Rules) -> Vec<Range<usize>> {
    let text = corpus.joined();
    let space = if unit == Unit::Word && rules != Rules::WordsAsWritten { b' ' } else { b'\n' };
    let (mut pieces, mut start) = (Vec::new(), 0);
    while start <= text.len() && corpus.document_count() > 0 {
        let least = text.len().min(start + PIECE);
        let rest = &text[least..corpus.document_range(corpus.document_at(least)).end.max(least)];
        let end = least + memchr::memchr2(b'\n', space, rest).unwrap_or(rest.len()) + 1;
        pieces.push(start..end);
        start = end;
    }
    pieces
}

/// The tokens of a piece, or of all pieces so far, with the separators among them.
struct Tokens<'a> {
    vocabulary: Vocabulary<'a>,
    symbols: Vec<u32>,
    starts: OffsetList,
    ends: OffsetList,
    /// For each document that ends here, the position at which the next one starts.
    document_starts: Vec<u64>,
}

impl<'a> Tokens<'a> {
    fn new(text: &'a [u8]) -> Self {
        Self {
            vocabulary: Vocabulary::new(text),
            symbols: Vec::new(),
            starts: OffsetList::new(text.len()),
            ends: OffsetList::new(text.len()),
            document_starts: Vec::new(),
        }
    }

    fn of(corpus: &'a Corpus, piece: Range<usize>, reading: Reading, rules: Rules) -> Self {
        let text = corpus.joined();
        let mut tokens = Self::new(text);
        for document in corpus.document_at(piece.start)..corpus.document_count() {
            let Range { start, end } = corpus.document_range(document);
            let (start, stop) = (start.max(piece.start), end.min(piece.end));
            split(text.get(start..stop).unwrap_or_default(), reading, rules, |token, spelling| {
                let (offset, position) = (start + token.start, tokens.symbols.len());
                let symbol = tokens.vocabulary.number(spelling, offset, position);
                tokens.push(symbol, offset..start + token.end);
            });
            if end >= piece.end {
                break;
            }
            tokens.document_starts.push(tokens.symbols.len() as u64 + 1);
            if end < text.len() {
                tokens.push(SEPARATOR, end..end);
            }
        }
        tokens
    }

    #[inline]
    fn push(&mut self, symbol: u32, bytes: Range<usize>) {
        self.symbols.push(symbol);
        self.starts.push(bytes.start);
        self.ends.push(bytes.end);
    }

    fn append(&mut self, piece: &Self) -> Result<()> {
        let first = self.symbols.len();
        let numbers = self.vocabulary.absorb(&piece.vocabulary, first)?;
        let renumbered = |&symbol: &u32| numbers.get(symbol as usize).copied().unwrap_or(SEPARATOR);
        self.symbols.extend(piece.symbols.iter().map(renumbered));
        self.starts.append(&piece.starts);
        self.ends.append(&piece.ends);
        self.document_starts.extend(piece.document_starts.iter().map(|at| first as u64 + at));
        Ok(())
    }
}

/// [`Positions`] in the making. Just one of its lists is used.
pub(super) struct OffsetList {
    is_wide: bool,
    narrow: Vec<u32>,
    wide: Vec<WidePosition>,
}

impl OffsetList {
    pub(super) fn new(largest: usize) -> Self {
        Self { is_wide: u32::try_from(largest).is_err(), narrow: Vec::new(), wide: Vec::new() }
    }

    #[inline]
    pub(super) fn push(&mut self, offset: usize) {
        if self.is_wide {
            self.wide.push(WidePosition::new(offset));
        } else {
            self.narrow.push(offset as u32);
        }
    }

    fn append(&mut self, later: &Self) {
        self.narrow.extend_from_slice(&later.narrow);
        self.wide.extend_from_slice(&later.wide);
    }

    pub(super) fn finish(self) -> Positions {
        if self.is_wide { Positions::Wide(self.wide.into()) } else { self.narrow.into() }
    }
}
