//! `repeats`, `longest` and `common` as rows.

use super::rows::{Excerpt, Rows, place_cells};
use super::{Outcome, units};
use crate::query::{self, CommonOptions, Matches, Pairs, RepeatOptions, Repeats};
use crate::report::Total;
use crate::request::{CommonFlags, LongestFlags, RepeatFlags, RepeatKind, RepeatRows};
use crate::{Corpus, Index, Result};

pub(super) fn repeats(index: &Index, flags: &RepeatFlags, mut rows: Rows<'_>) -> Result<Outcome> {
    let (kind, name) = match flags.kind {
        RepeatKind::Maximal => (query::RepeatKind::Maximal, "Maximal repeats"),
        RepeatKind::Supermaximal => (query::RepeatKind::Supermaximal, "Supermaximal repeats"),
        RepeatKind::All => (query::RepeatKind::All, "Right-maximal repeats"),
        RepeatKind::Tandem => (query::RepeatKind::Maximal, "Tandem runs"),
    };
    let options = RepeatOptions {
        kind,
        min_length: flags.min_length,
        max_length: flags.max_length,
        min_count: flags.min_count.unwrap_or(0),
        min_documents: flags.min_documents.unwrap_or(0),
        matching: flags.matching.clone(),
        order: flags.sort.unwrap_or_default(),
        limit: rows.limit,
        control: rows.control.clone(),
    };
    let title = |least: Option<usize>| match least {
        Some(least) => format!("{name} of {} or more", units(index, least)),
        None => name.to_owned(),
    };
    rows.heading.title = title(flags.min_length);
    let is_defaulted = flags.min_length.is_none() && rows.limit != Some(0);
    let mut outcome = match (flags.kind, flags.rows) {
        (RepeatKind::Tandem, RepeatRows::Ranges) => {
            ranges(index.corpus(), &index.tandem_ranges(&options, flags.keep_first)?, rows)
        }
        (RepeatKind::Tandem, _) => tandem(index, &options, rows),
        (_, RepeatRows::Ranges) => {
            ranges(index.corpus(), &index.repeated_ranges(&options, flags.keep_first)?, rows)
        }
        (_, RepeatRows::Pairs) => {
            let options = RepeatOptions { limit: pair_limit(&rows), ..options.clone() };
            pairs(index.corpus(), &index.repeat_pairs(&options)?, rows)
        }
        (_, RepeatRows::Groups | RepeatRows::Occurrences) => {
            let found = index.repeats(&options)?;
            rows.heading.title = title(Some(found.min_length()));
            groups_or_occurrences(index, &found, flags.rows, rows)
        }
    }?;
    if is_defaulted
        && outcome.rows == 0
        && let least @ 2.. = index.min_length_for(&options)?
    {
        let least = units(index, least);
        outcome
            .notes
            .push(format!("there are none of {least} or more; --min-length takes shorter ones"));
    }
    Ok(outcome)
}

pub(super) fn longest(index: &Index, flags: &LongestFlags, mut rows: Rows<'_>) -> Result<Outcome> {
    let options = RepeatOptions {
        min_count: flags.min_count.unwrap_or(0),
        min_documents: flags.min_documents.unwrap_or(0),
        limit: rows.limit.map(|limit| limit.max(1)),
        control: rows.control.clone(),
        ..RepeatOptions::default()
    };
    let found = index.longest_repeats(&options)?;
    rows.heading.title = "The longest repeats".into();
    match (flags.rows, found.get(0)) {
        (RepeatRows::Pairs | RepeatRows::Ranges, Some(longest)) => {
            let flags = RepeatFlags {
                rows: flags.rows,
                min_length: Some(longest.length),
                min_count: flags.min_count,
                min_documents: flags.min_documents,
                ..RepeatFlags::default()
            };
            repeats(index, &flags, rows)
        }
        _ => groups_or_occurrences(index, &found, flags.rows, rows),
    }
}

/// The matches between the first `first_documents` documents and the rest.
pub(super) fn common(
    index: &Index,
    first_documents: usize,
    flags: &CommonFlags,
    mut rows: Rows<'_>,
) -> Result<Outcome> {
    let options = CommonOptions {
        min_length: flags.min_length,
        unique: flags.unique,
        limit: pair_limit(&rows),
        control: rows.control.clone(),
    };
    let kind = if flags.unique { "unique" } else { "exact" };
    rows.heading.title = format!("Maximal {kind} matches");
    pairs(index.corpus(), &index.common(first_documents, &options)?, rows)
}

fn groups_or_occurrences(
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
                let [document, start, end, line, column] = place_cells(corpus, repeat.first);
                let [id, length, count, documents] =
                    [id, repeat.length, repeat.count, repeat.documents].map(Into::into);
                let text = Excerpt::new(corpus, repeat.first, rows.text_width());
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
            let [document, start, end, line, column] = place_cells(corpus, place);
            let [id, length, count] = [id, repeat.length, repeat.count].map(Into::into);
            let (strand, text) =
                (place.strand.into(), Excerpt::new(corpus, place, rows.text_width()));
            rows.push(
                &[id, length, count, document, start, end, line, column, strand, text.cell()],
                &[place],
            )
        },
    )?;
    rows.finish(found.total_occurrences())
}

fn tandem(index: &Index, options: &RepeatOptions, mut rows: Rows<'_>) -> Result<Outcome> {
    let found = index.tandem_repeats(options)?;
    rows.each_at(
        index.corpus(),
        found.iter(),
        |tandem| tandem.motif,
        |rows, tandem| {
            let [document, start, end, line, column] = place_cells(index.corpus(), tandem.run);
            let [length, period, copies] =
                [tandem.length, tandem.period, tandem.copies].map(Into::into);
            let text = Excerpt::new(index.corpus(), tandem.motif, rows.text_width());
            rows.push(
                &[length, period, copies, document, start, end, line, column, text.cell()],
                &[tandem.run],
            )
        },
    )?;
    rows.finish(found.total())
}

fn ranges(corpus: &Corpus, found: &Matches, mut rows: Rows<'_>) -> Result<Outcome> {
    rows.heading.title += ", as ranges";
    rows.each(found.iter(), |rows, place| {
        let [document, start, end, line, column] = place_cells(corpus, place);
        let text = Excerpt::new(corpus, place, rows.text_width());
        rows.push(&[document, start, end, line, column, text.cell()], &[place])
    })?;
    rows.finish(found.total())
}

/// One more than the user's limit, which tells whether there are more. A mere screenful sets no
/// limit, because the table says how many pairs there are.
fn pair_limit(rows: &Rows<'_>) -> Option<usize> {
    rows.flags.limit.map(|limit| limit.saturating_add(1))
}

fn pairs(corpus: &Corpus, found: &Pairs, mut rows: Rows<'_>) -> Result<Outcome> {
    let mut all = found.iter();
    let has_text = rows.heading.column("text").is_some();
    rows.each(all.by_ref(), |rows, pair| {
        let (first, second) = (pair.first, pair.second);
        let text = has_text.then(|| Excerpt::new(corpus, first, rows.text_width()));
        let cells = [
            pair.length.into(),
            corpus.document_name(first.document).into(),
            first.start.into(),
            first.end.into(),
            corpus.document_name(second.document).into(),
            second.start.into(),
            second.end.into(),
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
