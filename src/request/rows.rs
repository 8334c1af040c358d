//! What every answer needs on its way to a sink: the limit, cut texts, places and progress.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::answer::Outcome;
use crate::query::Occurrence;
use crate::report::{Cell, Heading, Row, RowSink, Total};
use crate::request::RowFlags;
use crate::shards::Locator;
use crate::storage::prefetch;
use crate::{Control, Corpus, Error, Index, Result, Strand};

/// The phase that is reported just before the first row is written, and now and then after it.
pub(crate) const WRITING: &str = "writing rows";

pub(super) const DEFAULT_TEXT_WIDTH: usize = 200;
const ROWS_BETWEEN_REPORTS: u64 = 4096;
const ROWS_FETCHED: usize = 32;
const CACHE_LINE: usize = 64;
/// A template is hardly ever this many times as short as its line.
const TEMPLATE_SHRINKAGE: usize = 64;
const LONGEST_CHARACTER: usize = 4;

/// The start of an occurrence's text, long enough to be cut to `width` characters.
pub(crate) struct Excerpt<'a> {
    bytes: Cow<'a, [u8]>,
    width: usize,
}

impl<'a> Excerpt<'a> {
    /// Takes time in proportion to `width`, however long the occurrence is; 0 takes all of it.
    pub(crate) fn new(corpus: &'a Corpus, mut place: Occurrence, width: usize) -> Self {
        let enough = width.saturating_add(1).saturating_mul(LONGEST_CHARACTER);
        if width > 0 && place.end - place.start > enough {
            match place.strand {
                Strand::Forward => place.end = place.start + enough,
                Strand::Reverse => place.start = place.end - enough,
            }
        }
        Self { bytes: corpus.excerpt(place), width }
    }

    /// As [`new`](Self::new), for a row that stands for all its places. With templates as the unit,
    /// those have only their templates in common.
    pub(crate) fn of_repeat(index: &'a Index, place: Occurrence, width: usize) -> Self {
        let enough = if width == 0 { usize::MAX } else { width.saturating_mul(TEMPLATE_SHRINKAGE) };
        let bytes = place.start..place.end.min(place.start.saturating_add(enough));
        match index.text().templates_at(place.document, bytes).filter(|text| !text.is_empty()) {
            Some(templates) => Self { bytes: templates.into(), width },
            None => Self::new(index.corpus(), place, width),
        }
    }

    /// Adds the textbook end marker, which shows only if the whole text does.
    pub(crate) fn end_with_sentinel(&mut self) {
        if matches!(self.cell(), Cell::Text(_)) {
            self.bytes.to_mut().push(b'$');
            self.width = 0;
        }
    }

    pub(crate) fn cell(&self) -> Cell<'_> {
        Cell::cut(&self.bytes, self.width)
    }
}

/// A sink, and how much has gone into it.
pub(crate) struct Rows<'a> {
    sink: &'a mut dyn RowSink,
    /// The sink gets it with the first row, so that a query that fails has written nothing.
    pub(crate) heading: Heading,
    pub(crate) control: &'a Control,
    pub(crate) flags: RowFlags,
    /// The user's limit, or else the sink's.
    pub(crate) limit: Option<usize>,
    /// Whether a total beyond the limit is the true one. If not, it only says that more follow.
    pub(crate) counts_all: bool,
    /// What the user should be told about the rows.
    pub(crate) notes: Vec<String>,
    /// Whether the sink is told where each row stands, which takes one corpus for all of them.
    pub(crate) keeps_places: bool,
    /// If the rows are of pieces of shards, what finds their places, or why it could not.
    locator: Option<RefCell<(Locator, Option<Error>)>>,
    /// How many rows are expected, for the progress bar.
    expected: Option<usize>,
    written: u64,
    print_time: Duration,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(
        sink: &'a mut dyn RowSink,
        heading: Heading,
        flags: RowFlags,
        control: &'a Control,
    ) -> Self {
        let limit = flags.limit.or(sink.default_limit());
        let (notes, written, print_time) = Default::default();
        Self {
            sink,
            heading,
            control,
            flags,
            limit,
            counts_all: true,
            notes,
            keeps_places: true,
            locator: None,
            expected: None,
            written,
            print_time,
        }
    }

    /// From now on a place is one in the pieces of shards that `locator` knows.
    pub(crate) fn locate_with(&mut self, locator: Locator) {
        self.locator = Some(RefCell::new((locator, None)));
    }

    /// What `look` finds at a place, in the corpus that holds the whole of its document.
    #[inline]
    pub(crate) fn at<T>(
        &self,
        corpus: &Corpus,
        place: Occurrence,
        look: impl FnOnce(&Corpus, Occurrence) -> T,
    ) -> T {
        let Some(locator) = &self.locator else { return look(corpus, place) };
        let (locator, failure) = &mut *locator.borrow_mut();
        match locator.locate(place) {
            Ok((corpus, place)) => look(corpus, place),
            Err(error) => {
                // The row is never written: `push` gives this error.
                *failure = Some(error);
                look(corpus, place)
            }
        }
    }

    /// The cells `start` and `end` of a place.
    pub(crate) fn bound_cells(&self, corpus: &Corpus, place: Occurrence) -> [Cell<'static>; 2] {
        let bounds = self.at(corpus, place, |corpus, place| {
            let (clean, offsets) = (place.start..place.end, self.flags.offsets);
            offsets.map_or(clean.clone(), |kind| corpus.offsets(place.document, clean, kind))
        });
        [bounds.start.into(), bounds.end.into()]
    }

    /// The cells `document`, `start`, `end`, `line` and `column` of a place.
    pub(crate) fn place_cells<'c>(&self, corpus: &'c Corpus, place: Occurrence) -> [Cell<'c>; 5] {
        let find = |corpus: &Corpus, place: Occurrence| {
            corpus.line_and_column(place.document, place.start)
        };
        let (line, column) = self.at(corpus, place, find).unzip();
        let [start, end] = self.bound_cells(corpus, place);
        [corpus.document_name(place.document).into(), start, end, line.into(), column.into()]
    }

    /// How many more rows may be written.
    pub(crate) fn room(&self) -> Option<usize> {
        self.limit.map(|limit| limit - self.written as usize)
    }

    pub(crate) fn written(&self) -> usize {
        self.written as usize
    }

    /// Whether a person sees the first rows at once.
    pub(crate) fn is_on_screen(&self) -> bool {
        self.sink.is_for_reading() && self.sink.default_limit().is_some()
    }

    pub(crate) fn wants_places(&self) -> bool {
        self.sink.places_wanted() > 0
    }

    /// The width that a repeat's or a suffix's text is cut to.
    pub(crate) fn text_width(&self) -> usize {
        self.flags.usual_text_width()
    }

    /// Calls `write` for as many of `items` as there is room for. It pushes one row for each.
    pub(crate) fn each<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        let started = Instant::now();
        let mut items = items.take(self.room().unwrap_or(usize::MAX));
        self.expected = items.size_hint().1.filter(|&most| most < usize::MAX && self.written == 0);
        let result = items.try_for_each(|item| write(self, item));
        self.print_time += started.elapsed();
        result
    }

    /// As [`each`](Self::each), for rows that show the text at `place`. Such places lie all over
    /// the corpus, so a batch of them is fetched into the cache together.
    pub(crate) fn each_at<T>(
        &mut self,
        corpus: &Corpus,
        items: impl Iterator<Item = T>,
        place: impl Fn(&T) -> Occurrence,
        write: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        let mut items = items.take(self.room().unwrap_or(usize::MAX));
        let most = items.size_hint().1.unwrap_or(usize::MAX);
        let mut batch = VecDeque::new();
        let fetched = std::iter::from_fn(|| {
            if batch.is_empty() {
                batch.extend(items.by_ref().take(ROWS_FETCHED));
                for place in batch.iter().map(&place) {
                    let text = corpus.document_text(place.document);
                    let shown = place.start..=place.end.min(place.start + DEFAULT_TEXT_WIDTH);
                    shown.step_by(CACHE_LINE).for_each(|offset| prefetch(text, offset));
                }
            }
            batch.pop_front()
        });
        self.each(fetched.take(most), write)
    }

    /// Writes a row. Cells beyond the heading's columns are left out.
    #[inline]
    pub(crate) fn push(&mut self, cells: &[Cell<'_>], places: &[Occurrence]) -> Result<()> {
        if let Some(failure) = self.locator.as_mut().and_then(|locator| locator.get_mut().1.take())
        {
            return Err(failure);
        }
        let places = if self.keeps_places { places } else { &[] };
        if self.written.is_multiple_of(ROWS_BETWEEN_REPORTS) {
            self.report()?;
        }
        self.written += 1;
        self.sink.row(Row { cells: &cells[..self.heading.columns.len()], places })
    }

    /// Writes a row that stands for the first `length` units of the suffixes at `ranks`, of which
    /// `first` is one. If they are more than the sink wants, it gets an even sample.
    pub(crate) fn push_group(
        &mut self,
        cells: &[Cell<'_>],
        first: Occurrence,
        (index, ranks, length): (&Index, Range<usize>, usize),
    ) -> Result<()> {
        let wanted = self.sink.places_wanted();
        if wanted <= 1 || !self.keeps_places {
            return self.push(cells, &[first]);
        }
        self.push(cells, &index.sample_of_places(first, ranks, length, wanted))
    }

    fn report(&mut self) -> Result<()> {
        let fraction = self.expected.map(|expected| self.written as f64 / expected.max(1) as f64);
        self.control.report(WRITING, fraction)?;
        if self.written == 0 { self.sink.begin(&self.heading) } else { Ok(()) }
    }

    /// Ends an answer that has `total` rows, whatever the limit.
    pub(crate) fn finish(self, total: usize) -> Result<Outcome> {
        let (total, written) = (total as u64, self.written);
        let is_known = self.counts_all || total <= written;
        self.finish_with(if is_known { Total::Exactly(total) } else { Total::MoreThan(written) })
    }

    pub(crate) fn finish_with(mut self, total: Total) -> Result<Outcome> {
        let started = Instant::now();
        self.report()?;
        self.sink.finish(total)?;
        let print_time = self.print_time + started.elapsed();
        Ok(Outcome { rows: self.written, is_negative: false, notes: self.notes, print_time })
    }
}
