//! The shapes of row that `repeats`, `longest` and `common` share.

use super::prelude::*;
use crate::{Corpus, Index, Matches, Occurrence, Offsets, Pairs, RepeatOptions, Repeats};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RepeatRows {
    #[default]
    Groups,
    Occurrences,
    Pairs,
    Ranges,
}

impl Choice for RepeatRows {
    const NAMES: &[(&str, Self)] = &[
        ("groups", Self::Groups),
        ("occurrences", Self::Occurrences),
        ("pairs", Self::Pairs),
        ("ranges", Self::Ranges),
    ];
}

#[rustfmt::skip]
impl RepeatRows {
    pub(super) fn columns(self, for_reading: bool) -> Columns {
        let text_is_extra = |columns: Columns| &columns[..columns.len() - usize::from(!for_reading)];
        match self {
            Self::Groups => {
                &["id", "length", "count", "documents", "document", "start", "end", "line", "column", "text"]
            }
            Self::Occurrences => {
                &["id", "length", "count", "document", "start", "end", "line", "column", "strand", "text"]
            }
            Self::Pairs => text_is_extra(
                &["length", "document", "start", "end", "other_document", "other_start", "other_end", "strand", "text"],
            ),
            Self::Ranges => text_is_extra(&["document", "start", "end", "line", "column", "text"]),
        }
    }
}

pub(super) fn groups_or_occurrences(
    index: &Index,
    found: &Repeats,
    shape: RepeatRows,
    mut rows: Rows<'_>,
) -> Result<Outcome> {
    let corpus = index.corpus();
    if shape != RepeatRows::Occurrences {
        rows.each_at(
            corpus,
            found.iter().zip(1usize..),
            |(repeat, _)| repeat.first,
            |rows, (repeat, id)| {
                let [document, start, end, line, column] = rows.place_cells(corpus, repeat.first);
                let [id, length, count, documents] =
                    [id, repeat.length, repeat.count, repeat.documents].map(Into::into);
                let text = Excerpt::of_repeat(index, repeat.first, rows.text_width());
                let cells =
                    [id, length, count, documents, document, start, end, line, column, text.cell()];
                rows.push_group(
                    &cells,
                    repeat.first,
                    (index, repeat.interval.ranks(), repeat.length),
                )
            },
        )?;
        return rows.finish(found.total());
    }
    let all = found.iter().enumerate().flat_map(|(row, repeat)| {
        let places = found.occurrences(row);
        (0..places.len()).map_while(move |number| Some((row + 1, repeat, places.get(number)?)))
    });
    rows.each_at(
        corpus,
        all,
        |&(_, _, place)| place,
        |rows, (id, repeat, place)| {
            let [document, start, end, line, column] = rows.place_cells(corpus, place);
            let [id, length, count] = [id, repeat.length, repeat.count].map(Into::into);
            let (strand, text) =
                (place.strand.into(), Excerpt::new(corpus, place, rows.text_width()));
            rows.push(
                &[id, length, count, document, start, end, line, column, strand, text.cell()],
                &[place],
            )
        },
    )?;
    if !rows.counts_all && found.total() > found.len() {
        return rows.finish(found.total_occurrences() + 1);
    }
    rows.finish(found.total_occurrences())
}

pub(super) fn tandem(
    index: &Index,
    options: &RepeatOptions,
    mut rows: Rows<'_>,
) -> Result<Outcome> {
    let found = index.tandem_repeats(options)?;
    rows.each_at(
        index.corpus(),
        found.iter(),
        |tandem| tandem.motif,
        |rows, tandem| {
            let [document, start, end, line, column] = rows.place_cells(index.corpus(), tandem.run);
            let [length, period, copies] =
                [tandem.length, tandem.period, tandem.copies].map(Into::into);
            let text = Excerpt::of_repeat(index, tandem.motif, rows.text_width());
            rows.push(
                &[length, period, copies, document, start, end, line, column, text.cell()],
                &[tandem.run],
            )
        },
    )?;
    rows.finish(found.total())
}

pub(super) fn ranges(corpus: &Corpus, found: &Matches, mut rows: Rows<'_>) -> Result<Outcome> {
    rows.heading.title += ", as ranges";
    if rows.flags.offsets.is_none() {
        found.iter().any(|place| note_if_moved(corpus, place, &mut rows));
    }
    rows.each(found.iter(), |rows, place| push_range(corpus, place, rows))?;
    rows.finish(found.total())
}

/// Adds a note, and says so, if the offsets that a range is written with do not fit its input.
pub(super) fn note_if_moved(corpus: &Corpus, place: Occurrence, rows: &mut Rows<'_>) -> bool {
    let is_moved = rows.flags.offsets.is_none()
        && rows.at(corpus, place, |corpus, place| {
            let clean = place.start..place.end;
            !corpus.is_as_stored(place.document)
                && corpus.offsets(place.document, clean.clone(), Offsets::Bytes) != clean
        });
    if is_moved {
        rows.notes.push(format!(
            "these ranges count the cleaned text, and do not fit {} as it is stored; --offsets bytes or chars gives ranges that do",
            corpus.document_name(place.document)
        ));
    }
    is_moved
}

#[inline]
pub(super) fn push_range(corpus: &Corpus, place: Occurrence, rows: &mut Rows<'_>) -> Result<()> {
    let [document, start, end, line, column] = rows.place_cells(corpus, place);
    let text = Excerpt::new(corpus, place, rows.text_width());
    rows.push(&[document, start, end, line, column, text.cell()], &[place])
}

/// One more than the user's limit, which tells whether there are more. A mere screenful sets no
/// limit, because the table says how many pairs there are.
pub(super) fn pair_limit(rows: &Rows<'_>) -> Option<usize> {
    rows.flags.limit.map(|limit| limit.saturating_add(1))
}

pub(super) fn pairs(corpus: &Corpus, found: &Pairs, mut rows: Rows<'_>) -> Result<Outcome> {
    let mut all = found.iter();
    let has_text = rows.heading.column("text").is_some();
    rows.each(all.by_ref(), |rows, pair| {
        let (first, second) = (pair.first, pair.second);
        let text = has_text.then(|| Excerpt::new(corpus, first, rows.text_width()));
        let [[start, end], [other_start, other_end]] =
            [first, second].map(|place| rows.bound_cells(corpus, place));
        let cells = [
            pair.length.into(),
            corpus.document_name(first.document).into(),
            start,
            end,
            corpus.document_name(second.document).into(),
            other_start,
            other_end,
            second.strand.into(),
            text.as_ref().map(Excerpt::cell).into(),
        ];
        rows.push(&cells, &[first, second])
    })?;
    let written = rows.written();
    match (all.next(), rows.flags.limit) {
        (None, _) => rows.finish(written),
        (Some(_), Some(_)) => rows.finish_with(Total::MoreThan(written as u64)),
        (Some(_), None) => rows.finish(found.count()),
    }
}
