//! What is worth knowing about an input: its kind, and the findings that suit that kind.

mod collection;
mod field;
mod kind;
mod log;
mod matter;
mod near;
mod prose;
mod sequence;

use std::borrow::Cow;

pub(crate) use self::collection::{BOILERPLATE_WORDS, Collection, PASSAGE_WORDS};
pub(crate) use self::field::text_field;
pub(crate) use self::kind::InputKind;
pub(crate) use self::log::{LONGEST_SEQUENCE, Log};
pub(crate) use self::matter::Matter;
pub(crate) use self::near::shared_passages;
pub(crate) use self::prose::{phrase_length, phrases, repeated_passages};
pub(crate) use self::sequence::{SHORTEST_RUN, elements, tandem_runs};
use crate::{Corpus, Index, Interval, Occurrence, Repeat};

/// A finding keeps an even sample of this many of its places.
const MOST_PLACES: usize = 200;

/// Of the rows that start within a fiftieth of the text, two are listed before all others.
const STRETCHES: usize = 50;
const NEIGHBOURS: usize = 2;

/// One thing that repeats.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    /// In the unit of its section.
    pub(crate) length: usize,
    pub(crate) count: usize,
    pub(crate) documents: usize,
    pub(crate) first: Occurrence,
    /// All its places in corpus order, or a sample that has the first.
    pub(crate) places: Vec<Occurrence>,
    /// What stands for it, if that is not the text of its first place.
    pub(crate) label: Option<Vec<u8>>,
    /// How many bytes at its start many other documents have too, so that they say nothing of it.
    pub(crate) common_opening: usize,
    /// For a log, its events in few words, each with how often it stands in a row.
    pub(crate) events: Vec<(Vec<u8>, usize)>,
    /// Its suffixes, if it is an exact repeat in the index of its section.
    pub(crate) interval: Option<Interval>,
}

impl Finding {
    /// What is found at `places`, which are in corpus order; `None` if there are none.
    pub(crate) fn at(places: &[Occurrence], length: usize) -> Option<Self> {
        Some(Self {
            length,
            count: places.len(),
            documents: places.chunk_by(|one, other| one.document == other.document).count(),
            first: *places.first()?,
            places: places.iter().copied().step_by(places.len().div_ceil(MOST_PLACES)).collect(),
            label: None,
            common_opening: 0,
            events: Vec::new(),
            interval: None,
        })
    }

    fn of(index: &Index, repeat: Repeat) -> Self {
        let Repeat { length, count, documents, first, interval } = repeat;
        let places = index.sample_of_places(first, interval.ranks(), length, MOST_PLACES);
        Self {
            length,
            count,
            documents,
            first,
            places,
            label: None,
            common_opening: 0,
            events: Vec::new(),
            interval: Some(interval),
        }
    }

    pub(crate) fn text<'a>(&'a self, corpus: &'a Corpus) -> Cow<'a, [u8]> {
        self.label.as_deref().map_or_else(|| corpus.excerpt(self.first), Cow::Borrowed)
    }
}

/// The first `limit` rows, but that no short stretch, such as an index or a crash, fills the list.
fn spread<T>(corpus: &Corpus, rows: Vec<T>, limit: usize, place: fn(&T) -> Occurrence) -> Vec<T> {
    let mut taken = [0; STRETCHES + 1];
    let mut ranked: Vec<(bool, usize, T)> = Vec::new();
    for row in rows {
        let offset = corpus.document_range(place(&row).document).start + place(&row).start;
        let neighbours = &mut taken[offset * STRETCHES / corpus.joined().len().max(1)];
        *neighbours += 1;
        ranked.push((*neighbours > NEIGHBOURS, ranked.len(), row));
    }
    ranked.sort_by_key(|&(is_crowded, ..)| is_crowded);
    ranked.truncate(limit);
    ranked.sort_by_key(|&(_, rank, _)| rank);
    ranked.into_iter().map(|(.., row)| row).collect()
}

impl Index {
    /// Where up to `most` suffixes of `interval` start, evenly chosen.
    fn sample_of_starts(&self, interval: Interval, most: usize) -> impl Iterator<Item = usize> {
        let ranks = interval.ranks().step_by(interval.count().div_ceil(most).max(1));
        ranks.map(|rank| self.array().suffix(rank))
    }

    /// Whether the string of `interval` is mostly copies of a few units, such as `0 0 0 0 1`.
    fn is_run(&self, interval: Interval) -> bool {
        let (array, length) = (self.array(), interval.length().min(64));
        let start = array.suffix(interval.ranks().start);
        let symbol = |offset| array.symbols.raw(start + offset);
        (1..=length / 2).any(|period| {
            let repeated = (period..length).filter(|&at| symbol(at) == symbol(at - period));
            repeated.count() * 4 >= (length - period) * 3
        })
    }
}
