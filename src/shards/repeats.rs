//! Long repeats across shards.
//!
//! Every occurrence of a repeat of L units or more lies in the ranges that [`spill`] finds for L.
//! An index of those pieces alone has the same such repeats, in the same order: where a piece
//! ends, no two occurrences go on alike, or it would not end there. And a repeat lies only in
//! pieces at least as long as itself, so the longest repeats need only the longest pieces.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::{Shards, Sorter, Work, put_number, take_number};
use crate::corpus::packing::NamedDocuments;
use crate::corpus::read::Batch;
use crate::index::BuildOptions;
use crate::memory::{self, Budget};
use crate::spill::{self, Settings};
use crate::{Corpus, Index, IndexOptions, Keep, Occurrence, RepeatOptions, Result, Strand, Unit};

const WORK: &str = "indexing the text that repeats";
/// To ask for longer windows would move hardly less.
const LONGEST_WINDOW: usize = 4096;
/// Each try takes this many times the text of the one before.
const GROWTH: usize = 4;
/// So many shards stay mapped while rows are written.
const MOST_OPEN: usize = 64;

/// Is given a shard, its number, and a stretch of one of its documents.
type Visit<'a> = dyn FnMut(&Index, usize, Occurrence) -> Result<()> + 'a;
type IsEnough<'a> = dyn Fn(&RepeatedText) -> Result<bool> + 'a;

/// A stretch of one document of a shard.
#[derive(Clone, Debug)]
struct Piece {
    shard: usize,
    document: usize,
    bytes: Range<usize>,
}

/// Pieces of the documents, as the documents of an index.
pub(crate) struct RepeatedText {
    pub(crate) index: Index,
    /// The number among all of each piece's document.
    pub(crate) owners: Arc<[usize]>,
    /// Its repeats of this many units or more are those of the whole.
    pub(crate) min_length: usize,
    pieces: Arc<[Piece]>,
}

/// Finds the places of a [`RepeatedText`] in their shards.
pub(crate) struct Locator {
    shards: Arc<Shards>,
    pieces: Arc<[Piece]>,
    open: HashMap<usize, Corpus>,
}

impl Locator {
    pub(crate) fn new(shards: &Arc<Shards>, text: &RepeatedText) -> Self {
        Self { shards: shards.clone(), pieces: text.pieces.clone(), open: HashMap::new() }
    }

    pub(crate) fn locate(&mut self, place: Occurrence) -> Result<(&Corpus, Occurrence)> {
        let Piece { shard, document, ref bytes } = self.pieces[place.document];
        if !self.open.contains_key(&shard) {
            if self.open.len() == MOST_OPEN {
                self.open.clear();
            }
            self.open.insert(shard, self.shards.index(shard)?.corpus().clone());
        }
        let (start, end) = (bytes.start + place.start, bytes.start + place.end);
        Ok((&self.open[&shard], Occurrence { document, start, end, ..place }))
    }
}

impl Shards {
    fn settings(&self, min_length: usize, keep: Keep) -> Settings {
        let reading = self.model.text().reading();
        let (unit, ignore_case, both_strands) =
            (reading.unit, reading.ignore_case, reading.both_strands);
        Settings { unit, ignore_case, both_strands, min_length, keep }
    }

    /// The length from which repeats between shards can be found.
    pub(crate) fn shortest_repeat(&self) -> usize {
        let can_be_found = |&length: &usize| self.settings(length, Keep::None).check().is_ok();
        (1..LONGEST_WINDOW).find(can_be_found).unwrap_or(LONGEST_WINDOW)
    }

    /// Visits the rows of [`Index::repeated_ranges`] for maximal repeats, in order.
    pub(crate) fn repeated_ranges(
        &self,
        min_length: usize,
        keep: Keep,
        work: &Work,
        visit: &mut Visit,
    ) -> Result<()> {
        self.each("checking shards", &work.control, &mut |_, index| index.check_integrity())?;
        let filled =
            || (0..self.count()).filter(|&shard| self.starts[shard] < self.starts[shard + 1]);
        let mut batches = |_: usize, take: &mut dyn FnMut(Batch) -> Result<()>| {
            filled().try_for_each(|shard| {
                let (corpus, first_document) =
                    (self.index(shard)?.corpus().clone(), self.starts[shard]);
                take(Batch { corpus, first_document, start: 0, is_unfinished: false })
            })
        };
        let workspace = spill::Workspace {
            folder: work.temp_dir.clone(),
            memory: Budget::now().room(),
            expected_bytes: self.bytes as u64,
            control: work.control.clone(),
        };
        let found =
            spill::Repeated::find(self.settings(min_length, keep), &workspace, &mut batches)?;
        found.visit(&mut batches, &mut |batch, ranges| {
            let shard = self.starts.partition_point(|&start| start <= batch.first_document) - 1;
            let index = self.index(shard)?;
            ranges.iter().try_for_each(|range| {
                let (document, Range { start, end }) = (range.document, range.bytes.clone());
                visit(&index, shard, Occurrence { document, start, end, strand: Strand::Forward })
            })
        })
    }

    /// A length that `rows` of the repeats that pass `options` are sure to reach, because so many
    /// do within one shard; or 0.
    pub(crate) fn length_reached(&self, options: &RepeatOptions, rows: usize) -> Result<usize> {
        let mut reached = 0;
        self.each("finding repeats in each shard", &options.control, &mut |_, index| {
            let least = options.min_length.unwrap_or(1).max(reached + 1);
            if options.max_length.is_none_or(|most| least <= most) {
                let found = index.repeats(&options.clone().min_length(least).limit(rows))?;
                reached = found.get(rows - 1).map_or(reached, |last| last.length);
            }
            Ok(())
        })?;
        Ok(reached)
    }

    /// The text that holds the repeats of `min_length` units or more. If it `is_enough` to have the
    /// longest of them, this may stop at a greater length.
    pub(crate) fn repeated_text(
        &self,
        min_length: usize,
        (work, build): (&Work, &BuildOptions),
        is_enough: Option<&IsEnough>,
    ) -> Result<RepeatedText> {
        let (mut by_length, mut value) = (Sorter::new(work), Vec::new());
        let window = min_length.min(LONGEST_WINDOW);
        self.repeated_ranges(window, Keep::None, work, &mut |index, shard, place| {
            let position = |offset| index.text().position_at(place.document, offset);
            // An empty line at the end has no bytes.
            let units = (position(place.end) + 1).saturating_sub(position(place.start));
            if units < min_length {
                return Ok(());
            }
            value.clear();
            for number in [units, shard, place.document, place.start, place.end] {
                put_number(&mut value, number);
            }
            by_length.push(&(!units).to_be_bytes(), &value)
        })?;

        let mut next_try = (self.list.shard_size / 16).clamp(1, 1 << 20) as usize;
        let (mut pieces, mut shortest, mut early) = (Pieces::default(), usize::MAX, None);
        by_length.drain(&mut |_, mut value| {
            let [units, shard, document, start, end] = [(); 5].map(|()| take_number(&mut value));
            if let Some(is_enough) =
                is_enough.filter(|_| pieces.bytes >= next_try && units < shortest)
            {
                let text = self.index_pieces(pieces.all.clone(), units + 1, build)?;
                if is_enough(&text)? {
                    early = Some(text);
                    return Ok(ControlFlow::Break(()));
                }
                next_try = pieces.bytes * GROWTH;
            }
            shortest = units;
            pieces.add(Piece { shard, document, bytes: start..end }).map(ControlFlow::Continue)
        })?;
        early.map_or_else(|| self.index_pieces(pieces.all, min_length, build), Ok)
    }

    /// The text that holds the tandem runs of `min_length` units or more. Each lies in one shard.
    pub(crate) fn tandem_text(
        &self,
        min_length: usize,
        build: &BuildOptions,
    ) -> Result<RepeatedText> {
        let options =
            RepeatOptions::default().min_length(min_length).control(build.control.clone());
        let mut pieces = Pieces::default();
        self.each("finding tandem repeats", &build.control, &mut |shard, index| {
            index.tandem_ranges(&options, false)?.iter().try_for_each(|run| {
                pieces.add(Piece { shard, document: run.document, bytes: run.start..run.end })
            })
        })?;
        self.index_pieces(pieces.all, min_length, build)
    }

    /// All the text, which holds repeats of any length.
    pub(crate) fn whole_text(&self, build: &BuildOptions) -> Result<RepeatedText> {
        memory::claim(WORK, self.bytes as u64)?;
        let mut pieces = Pieces::default();
        self.each("reading shards", &build.control, &mut |shard, index| {
            index.check_integrity()?;
            (0..index.corpus().document_count()).try_for_each(|document| {
                let bytes = 0..index.corpus().document_text(document).len();
                if bytes.is_empty() { Ok(()) } else { pieces.add(Piece { shard, document, bytes }) }
            })
        })?;
        self.index_with(pieces.all, b"", 1, build)
    }

    fn index_pieces(
        &self,
        pieces: Vec<Piece>,
        min_length: usize,
        build: &BuildOptions,
    ) -> Result<RepeatedText> {
        // A range stops before the end of its last line, and without that an empty one is no line.
        let end: &[u8] = if self.model.text().reading().unit == Unit::Line { b"\n" } else { b"" };
        self.index_with(pieces, end, min_length, build)
    }

    /// Indexes `pieces`, each with `end` after it.
    fn index_with(
        &self,
        mut pieces: Vec<Piece>,
        end: &[u8],
        min_length: usize,
        build: &BuildOptions,
    ) -> Result<RepeatedText> {
        pieces.sort_unstable_by_key(|piece| (piece.shard, piece.document, piece.bytes.start));
        let mut documents = NamedDocuments::default();
        for of_shard in pieces.chunk_by(|one, next| one.shard == next.shard) {
            build.control.report("gathering what repeats", None)?;
            let index = self.index(of_shard[0].shard)?;
            let corpus = index.corpus();
            for &Piece { document, ref bytes, .. } in of_shard {
                let text = corpus.document_text(document).get(bytes.clone()).unwrap_or_default();
                let (name, kind) = (corpus.document_name(document), corpus.document_kind(document));
                documents.add_exact(name, kind, &[text, end]);
            }
        }
        let mut owners: Vec<_> =
            pieces.iter().map(|piece| self.starts[piece.shard] + piece.document).collect();
        if let Some(kind) = self.model.corpus().kinds().next().filter(|_| pieces.is_empty()) {
            // It says what the units are called.
            documents.add_exact("", kind, &[]);
            owners.push(0);
        }
        let Settings { unit, ignore_case, both_strands, .. } =
            self.settings(min_length, Keep::None);
        let (unit, build) = (Some(unit), build.clone());
        let options = IndexOptions { unit, ignore_case, both_strands, within: None, build };
        let index = Index::build(&documents.finish(), &options)?;
        Ok(RepeatedText { index, owners: owners.into(), min_length, pieces: pieces.into() })
    }
}

/// Pieces that are gathered only while there is the memory for their text.
#[derive(Default)]
struct Pieces {
    all: Vec<Piece>,
    /// What they will take as a corpus, about.
    bytes: usize,
    claimed: usize,
}

impl Pieces {
    fn add(&mut self, piece: Piece) -> Result<()> {
        self.bytes += piece.bytes.len() + 2 * size_of::<Piece>();
        if self.bytes > self.claimed {
            self.claimed = 2 * self.bytes;
            memory::claim(WORK, 2 * self.claimed as u64)?;
        }
        self.all.push(piece);
        Ok(())
    }
}
