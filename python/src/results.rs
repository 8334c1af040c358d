//! The cells of each result's rows, in the order of the fields in the package's `_rows.py`.

use std::sync::Arc;

use sufflex::{
    DupGroup, Follower, Kmers, Matches, Overlaps, Passages, Repeats, TandemRepeats, Templates,
    UniqueSubstrings,
};

use crate::corpus::Corpus;
use crate::table::Kind::{self, Share, Text, Whole};
use crate::table::{Cell, Rows};

/// Some counts, a place, and the text there.
fn placed<const COUNTS: usize>(
    corpus: Corpus,
    sizes: (usize, usize),
    get: impl Fn(usize) -> Option<([usize; COUNTS], sufflex::Occurrence)> + Send + Sync + 'static,
) -> Rows {
    let kinds = [&[Whole; COUNTS][..], &[Whole, Whole, Whole, corpus.kind]].concat();
    Rows::new(sizes, &kinds, move |row| {
        let (counts, place) = get(row)?;
        let counts = counts.into_iter().map(Cell::from);
        Some(counts.chain(corpus.place(place)).chain([corpus.excerpt(place)]).collect())
    })
}

pub(crate) fn matches(corpus: Corpus, found: Matches) -> Rows {
    let kinds = [Whole, Whole, Whole, Text, Whole, corpus.kind];
    Rows::new((found.len(), found.total()), &kinds, move |row| {
        let place = found.get(row)?;
        let [document, start, end] = corpus.place(place);
        let (strand, distance) = (place.strand.to_string(), found.distance(row));
        Some(vec![
            document,
            start,
            end,
            Cell::Text(strand),
            Cell::Whole(distance),
            corpus.excerpt(place),
        ])
    })
}

pub(crate) fn repeats(corpus: Corpus, found: Repeats) -> Rows {
    let found = Arc::new(found);
    let (its_corpus, all) = (corpus.clone(), found.clone());
    placed(corpus, (found.len(), found.total()), move |row| {
        found.get(row).map(|repeat| ([repeat.length, repeat.count, repeat.documents], repeat.first))
    })
    .with_details(move |row| matches(its_corpus.clone(), all.occurrences(row)))
}

pub(crate) fn kmers(corpus: Corpus, found: Kmers) -> Rows {
    placed(corpus, (found.len(), found.total()), move |row| {
        found.get(row).map(|kmer| ([kmer.count, kmer.documents], kmer.first))
    })
}

pub(crate) fn unique(corpus: Corpus, found: UniqueSubstrings) -> Rows {
    placed(corpus, (found.len(), found.total()), move |row| {
        found.get(row).map(|unique| ([unique.length], unique.occurrence))
    })
}

pub(crate) fn tandems(corpus: Corpus, found: TandemRepeats) -> Rows {
    let kinds = [Whole, Whole, Whole, Whole, Whole, Whole, corpus.kind];
    Rows::new((found.len(), found.total()), &kinds, move |row| {
        let tandem = found.get(row)?;
        let counts = [tandem.length, tandem.period, tandem.copies].map(Cell::from).into_iter();
        Some(counts.chain(corpus.place(tandem.run)).chain([corpus.excerpt(tandem.motif)]).collect())
    })
}

/// A token comes as its id, and not as a list of one.
pub(crate) fn followers(corpus: Corpus, mut found: Vec<Follower>, limit: Option<usize>) -> Rows {
    let kind = if corpus.kind == Kind::Tokens { Whole } else { corpus.kind };
    let total = found.len();
    found.truncate(limit.unwrap_or(total));
    Rows::new((found.len(), total), &[kind, Whole], move |row| {
        let next = found.get(row)?;
        let unit = match corpus.excerpt(next.example) {
            Cell::Tokens(ids) => Cell::Whole(ids.first().map(|&id| id as usize)),
            text => text,
        };
        Some(vec![unit, next.count.into()])
    })
}

/// The second sides' documents are numbered from `first_of_second`.
pub(crate) fn passages(corpus: Corpus, found: Passages, first_of_second: usize) -> Rows {
    let kinds = [&[Whole, Share][..], &[Whole; 6], &[Text, corpus.kind, corpus.kind]].concat();
    Rows::new((found.len(), found.total()), &kinds, move |row| {
        let passage = found.get(row)?;
        let (first, second) = (passage.first, passage.second);
        let [_, start, end] = corpus.place(second);
        let mut cells = vec![passage.matched.into(), Cell::Share(passage.identity)];
        cells.extend(corpus.place(first));
        cells.extend([(second.document - first_of_second).into(), start, end]);
        cells.push(Cell::Text(second.strand.to_string()));
        cells.extend([first, second].map(|place| corpus.excerpt(place)));
        Some(cells)
    })
}

pub(crate) fn templates(corpus: Corpus, found: Templates) -> Rows {
    let found = Arc::new(found);
    let (all, documents) = (found.clone(), corpus.documents.document_count());
    let kinds = [Whole, Whole, Share, Whole, Whole, corpus.kind, corpus.kind];
    Rows::new((found.len(), found.len()), &kinds, move |row| {
        let kind = found.get(row)?;
        let example = &corpus.documents.document_text(kind.document)[kind.start..kind.end];
        let share = Cell::Share(kind.count as f64 / found.line_count() as f64);
        let mut cells = vec![kind.id.into(), kind.count.into(), share];
        cells.extend([kind.document, kind.line].map(Cell::from));
        cells.extend([kind.text, example].map(|text| corpus.cell(text)));
        Some(cells)
    })
    .with_details(move |_| lines(all.clone(), documents))
}

fn lines(found: Arc<Templates>, documents: usize) -> Rows {
    let part = parts((0..documents).map(|document| found.ids(document).len()));
    Rows::new((found.line_count(), found.line_count()), &[Whole; 3], move |row| {
        let (document, line) = part(row);
        let id = *found.ids(document).get(line)? as usize;
        Some([document, line + 1, id].map(Cell::from).into())
    })
}

/// For parts of these lengths, a function from a row to its part and its number there.
fn parts<L: Iterator<Item = usize>>(
    lengths: L,
) -> Box<dyn Fn(usize) -> (usize, usize) + Send + Sync> {
    let starts = lengths.scan(0, |next, length| Some(std::mem::replace(next, *next + length)));
    let starts = Vec::from_iter(starts);
    Box::new(move |row| {
        let part = starts.partition_point(|&start| start <= row).saturating_sub(1);
        (part, row - starts.get(part).unwrap_or(&0))
    })
}

pub(crate) fn overlaps(found: Overlaps) -> Rows {
    let kinds = [Whole, Whole, Whole, Share, Whole, Whole, Whole, Whole, Text];
    Rows::new((found.len(), found.len()), &kinds, move |row| {
        let overlap = found.get(row)?;
        let mut cells =
            Vec::from([overlap.document, overlap.length, overlap.covered].map(Cell::from));
        cells.extend([Cell::Share(overlap.share()), overlap.longest.into()]);
        let place = overlap.other.as_ref().map(|other| [other.document, other.start, other.end]);
        cells.extend(place.map_or([None; 3], |place| place.map(Some)).map(Cell::Whole));
        cells.push(overlap.other.map_or(Cell::Whole(None), |other| Cell::Text(other.name)));
        Some(cells)
    })
}

pub(crate) fn copies(groups: Vec<DupGroup>) -> Rows {
    let lengths = || groups.iter().map(|group| group.copies.len());
    let (count, part) = (lengths().sum(), parts(lengths()));
    let kinds = [Whole, Text, Whole, Whole, Text, Whole, Whole, Whole, Whole, Text];
    Rows::new((count, count), &kinds, move |row| {
        let (number, within) = part(row);
        let group = groups.get(number)?;
        let copy = group.copies.get(within)?;
        let mut cells = vec![(number + 1).into(), Cell::Text(group.likeness.to_string())];
        cells.extend([
            group.tokens.into(),
            group.copies.len().into(),
            Cell::Text(copy.name.clone()),
        ]);
        cells.extend(
            [copy.start_line, copy.end_line, copy.start_column, copy.end_column].map(Cell::from),
        );
        cells.push(Cell::Text(copy.text.clone()));
        Some(cells)
    })
}
