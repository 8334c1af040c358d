//! Words and lines as symbols.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rayon::prelude::*;
use unicode_segmentation::UnicodeSegmentation;

use super::{Alphabet, Offsets, PHASE, Reading, Unit, UnitText};
use crate::corpus::characters::fold_into;
use crate::corpus::{Barriers, Corpus, Symbols};
use crate::storage::{Positions, WidePosition};
use crate::{Control, Error, Result};

/// The bytes that one task splits, at least. Tests get many pieces out of tiny texts.
const PIECE: usize = if cfg!(test) { 16 } else { 1 << 18 };

/// How many pieces are split at once, before their tokens are numbered.
const BATCH: usize = 64;

/// Calls `visit` with the bounds of each word or line of `text`.
pub(super) fn split(text: &[u8], unit: Unit, visit: &mut dyn FnMut(Range<usize>)) {
    let mut start = 0;
    while start < text.len() {
        let end = memchr::memchr(b'\n', &text[start..]).map_or(text.len(), |at| start + at);
        if unit == Unit::Line {
            visit(start..end);
        } else {
            // Line by line, because the segmenter is much faster on text that is all ASCII.
            for chunk in text[start..end].utf8_chunks() {
                for (at, word) in chunk.valid().unicode_word_indices() {
                    visit(start + at..start + at + word.len());
                }
                start += chunk.valid().len() + chunk.invalid().len();
            }
        }
        start = end + 1;
    }
}

pub(super) fn number(corpus: &Corpus, reading: Reading, control: &Control) -> Result<UnitText> {
    let text = corpus.joined();
    let separators = corpus.document_count().saturating_sub(1);
    let mut vocabulary = Vocabulary::new(text, reading.ignore_case);
    let (mut starts, mut ends) = (OffsetList::new(text.len()), OffsetList::new(text.len()));
    let mut symbols: Vec<u32> = Vec::new();
    let mut document_starts = vec![0];

    for batch in cut(corpus).chunks(BATCH) {
        control.report(PHASE, Some(batch[0].bytes.start as f64 / text.len().max(1) as f64))?;
        let split_pieces: Vec<_> = batch.par_iter().map(|p| p.tokens(text, reading.unit)).collect();
        for (piece, tokens) in batch.iter().zip(split_pieces) {
            for token in tokens {
                starts.push(token.start);
                ends.push(token.end);
                symbols.push(vocabulary.intern(token, symbols.len())?);
            }
            if piece.ends_document {
                document_starts.push(symbols.len() as u64 + 1);
                if piece.bytes.end < text.len() {
                    starts.push(piece.bytes.end);
                    ends.push(piece.bytes.end);
                    symbols.push(SEPARATOR);
                }
            }
        }
    }

    let first = usize::from(separators > 0);
    let mut sorted_symbol = vec![0; vocabulary.entries.len()];
    let mut examples = OffsetList::new(text.len());
    for (rank, entry) in vocabulary.sorted().into_iter().enumerate() {
        sorted_symbol[entry as usize] = (first + rank) as u32;
        examples.push(vocabulary.entries[entry as usize].position);
    }
    drop(vocabulary);
    symbols.par_iter_mut().with_min_len(1 << 16).for_each(|symbol| {
        *symbol = if *symbol == SEPARATOR { 0 } else { sorted_symbol[*symbol as usize] };
    });
    let barriers = if separators > 0 { Barriers::Zero } else { Barriers::None };
    Ok(UnitText {
        corpus: corpus.clone(),
        reading,
        symbols: Symbols::narrowed(symbols, (first + sorted_symbol.len()).max(1), barriers),
        separator_count: separators,
        starts: document_starts.into(),
        offsets: Offsets::Listed { starts: starts.finish(), ends: ends.finish() },
        alphabet: Alphabet::Examples(examples.finish()),
    })
}

/// Whole lines of one document.
struct Piece {
    bytes: Range<usize>,
    ends_document: bool,
}

impl Piece {
    fn tokens(&self, text: &[u8], unit: Unit) -> Vec<Range<usize>> {
        let (start, mut tokens) = (self.bytes.start, Vec::new());
        split(&text[self.bytes.clone()], unit, &mut |token| {
            tokens.push(start + token.start..start + token.end);
        });
        tokens
    }
}

fn cut(corpus: &Corpus) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for document in 0..corpus.document_count() {
        let mut rest = corpus.document_range(document);
        while let Some(newline) = (corpus.joined().get(rest.start + PIECE..rest.end))
            .and_then(|later| memchr::memchr(b'\n', later))
        {
            let end = rest.start + PIECE + newline + 1;
            pieces.push(Piece { bytes: rest.start..end, ends_document: false });
            rest.start = end;
        }
        pieces.push(Piece { bytes: rest, ends_document: true });
    }
    pieces
}

/// Stands for the separator until the tokens have their final numbers.
const SEPARATOR: u32 = u32::MAX;

/// The distinct tokens, numbered as they first appear.
struct Vocabulary<'a> {
    text: &'a [u8],
    /// The folded spellings, if case is ignored. Otherwise entries point into `text`.
    folded: Option<Vec<u8>>,
    scratch: Vec<u8>,
    entries: Vec<Entry>,
    table: HashTable<u32>,
    hasher: RandomState,
}

struct Entry {
    spelling: Range<usize>,
    /// Where it first occurs.
    position: usize,
}

impl<'a> Vocabulary<'a> {
    fn new(text: &'a [u8], ignore_case: bool) -> Self {
        Self {
            text,
            folded: ignore_case.then(Vec::new),
            scratch: Vec::new(),
            entries: Vec::new(),
            table: HashTable::new(),
            hasher: RandomState::default(),
        }
    }

    fn intern(&mut self, token: Range<usize>, position: usize) -> Result<u32> {
        let mut spelling = &self.text[token.clone()];
        if self.folded.is_some() {
            fold_into(spelling, &mut self.scratch);
            spelling = &self.scratch;
        }
        let spellings = self.folded.as_deref().unwrap_or(self.text);
        let spelled = |&entry: &u32| &spellings[self.entries[entry as usize].spelling.clone()];
        let hash = self.hasher.hash_one(spelling);
        if let Some(&entry) = self.table.find(hash, |entry| spelled(entry) == spelling) {
            return Ok(entry);
        }
        let entry = self.entries.len() as u32;
        if entry == SEPARATOR {
            let message = "there are over 4 billion different words or lines: index fewer files";
            return Err(Error::TooLarge(message.into()));
        }
        self.table.insert_unique(hash, entry, |entry| self.hasher.hash_one(spelled(entry)));
        let spelling = self.folded.as_mut().map_or(token, |folded| {
            folded.extend_from_slice(spelling);
            folded.len() - spelling.len()..folded.len()
        });
        self.entries.push(Entry { spelling, position });
        Ok(entry)
    }

    /// The entries in the byte order of their spellings.
    fn sorted(&self) -> Vec<u32> {
        let spellings = self.folded.as_deref().unwrap_or(self.text);
        let mut order: Vec<u32> = (0..self.entries.len() as u32).collect();
        order
            .par_sort_unstable_by_key(|&at| &spellings[self.entries[at as usize].spelling.clone()]);
        order
    }
}

/// [`Positions`] in the making.
enum OffsetList {
    Narrow(Vec<u32>),
    Wide(Vec<WidePosition>),
}

impl OffsetList {
    fn new(largest: usize) -> Self {
        if u32::try_from(largest).is_ok() {
            Self::Narrow(Vec::new())
        } else {
            Self::Wide(Vec::new())
        }
    }

    fn push(&mut self, offset: usize) {
        match self {
            Self::Narrow(offsets) => offsets.push(offset as u32),
            Self::Wide(offsets) => offsets.push(WidePosition::new(offset)),
        }
    }

    fn finish(self) -> Positions {
        match self {
            Self::Narrow(offsets) => Positions::Narrow(offsets.into()),
            Self::Wide(offsets) => Positions::Wide(offsets.into()),
        }
    }
}
