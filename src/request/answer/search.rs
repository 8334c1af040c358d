//! `count` and `find` as rows.

use std::sync::Arc;

use super::Outcome;
use super::rows::{Excerpt, Rows, place_cells};
use crate::corpus::{self, Patterns};
use crate::query::{Count, Matches, SearchOptions};
use crate::report::{Cell, numbers};
use crate::request::{FindFlags, PatternFlags, Request, Session};
use crate::{Control, Corpus, Error, Index, Result, SearchMethod, Unit, storage};

/// Up to this many patterns, scanning the text for each is quicker than building an index.
const FEW_PATTERNS: usize = 8;

/// The patterns of one request.
enum PatternList<'a> {
    One(&'a [u8]),
    File(Patterns),
}

impl PatternList<'_> {
    fn len(&self) -> usize {
        match self {
            Self::One(_) => 1,
            Self::File(patterns) => patterns.len(),
        }
    }

    fn text(&self, number: usize) -> &[u8] {
        match self {
            Self::One(pattern) => pattern,
            Self::File(patterns) => patterns.text(number),
        }
    }

    /// What the `pattern` column shows.
    fn name(&self, number: usize) -> &[u8] {
        match self {
            Self::One(pattern) => pattern,
            Self::File(patterns) => patterns.name(number),
        }
    }
}

/// Patterns, and what they are looked for in.
struct Search<'a> {
    patterns: PatternList<'a>,
    corpus: &'a Corpus,
    /// `None` scans the corpus.
    index: Option<Arc<Index>>,
    options: SearchOptions,
}

impl<'a> Search<'a> {
    fn new(
        session: &'a Session,
        request: &Request,
        flags: &'a PatternFlags,
        control: &Control,
    ) -> Result<Self> {
        let corpus = session.corpus();
        let patterns = match (&flags.pattern, &flags.file) {
            (Some(pattern), _) => PatternList::One(pattern.as_encoded_bytes()),
            (None, Some(path)) => {
                let (file, options) =
                    (corpus::Source::from_argument(path), session.source().read_options(control));
                PatternList::File(corpus::read_patterns(&file, corpus, &options)?)
            }
            (None, None) => return Err(Error::invalid("there is no pattern to look for")),
        };
        let options = SearchOptions {
            regex: flags.regex,
            ignore_case: request.reading.ignore_case,
            word: flags.word,
            both_strands: request.reading.both_strands,
            mismatches: flags.mismatches.unwrap_or(0),
            method: request.rows.search.unwrap_or_default(),
            limit: None,
            control: control.clone(),
        };
        let needs_index = patterns.len() > FEW_PATTERNS
            || options.method != SearchMethod::Auto
            || request.reading.unit.is_some()
            || session.prefers_index();
        let reading = session.search_reading(request.reading);
        let index = needs_index.then(|| session.serving(reading, control)).transpose()?;
        Ok(Self { patterns, corpus, index, options })
    }

    fn counts(&self) -> Result<Vec<Count>> {
        let numbers = 0..self.patterns.len();
        let texts = storage::collected(numbers.map(|number| self.patterns.text(number)));
        match &self.index {
            Some(index) => index.count_each(&texts, &self.options),
            None => self.corpus.count_each(&texts, &self.options),
        }
    }

    fn matches(&self, number: usize, limit: Option<usize>) -> Result<Matches> {
        let options = SearchOptions { limit, ..self.options.clone() };
        match &self.index {
            Some(index) => index.find(self.patterns.text(number), &options),
            None => self.corpus.find(self.patterns.text(number), &options),
        }
    }

    fn subject(&self) -> String {
        match &self.patterns {
            PatternList::One(pattern) => format!("“{}”", Cell::cut(pattern, 60).escaped()),
            PatternList::File(all) => numbers::counted(all.len() as u64, "pattern"),
        }
    }

    fn outcome(&self, mut outcome: Outcome, found_nothing: bool) -> Outcome {
        if let PatternList::File(patterns) = &self.patterns {
            outcome.notes.extend(patterns.note().map(|note| note.to_string()));
        }
        outcome.notes.extend(self.caveat(found_nothing).map(String::from));
        Outcome { found_nothing, ..outcome }
    }

    /// Why there may be fewer occurrences than the user expects.
    fn caveat(&self, found_nothing: bool) -> Option<&'static str> {
        let has = |wanted: fn(&u8) -> bool| {
            (0..self.patterns.len()).any(|number| self.patterns.text(number).iter().any(wanted))
        };
        let unit = self.index.as_ref().map(|index| index.text().reading().unit);
        if self.corpus.is_mixed() && !self.options.ignore_case && has(u8::is_ascii_lowercase) {
            Some(
                "sequences are read in capitals, and beside other text a pattern keeps its case; -i finds both",
            )
        } else if !found_nothing || self.options.regex {
            None
        } else if unit == Some(Unit::Line) {
            Some("the unit is line, so only whole lines match; --regex finds a part of one")
        } else if self.corpus.is_nucleotides() && has(|base| !b"ACGTUacgtu".contains(base)) {
            Some("only A, C, G, T and U match; for a code such as W, use --regex and [AT]")
        } else {
            None
        }
    }
}

pub(super) fn count(
    session: &Session,
    request: &Request,
    flags: &PatternFlags,
    mut rows: Rows<'_>,
) -> Result<Outcome> {
    let search = Search::new(session, request, flags, rows.control)?;
    let counts = search.counts()?;
    rows.heading.title = format!("Counts of {}", search.subject());
    rows.each(counts.iter().enumerate(), |rows, (number, found)| {
        rows.push(
            &[search.patterns.name(number).into(), found.count.into(), found.documents.into()],
            &[],
        )
    })?;
    Ok(search.outcome(rows.finish(counts.len())?, counts.iter().all(|found| found.count == 0)))
}

pub(super) fn find(
    session: &Session,
    request: &Request,
    flags: &FindFlags,
    mut rows: Rows<'_>,
) -> Result<Outcome> {
    let search = Search::new(session, request, &flags.patterns, rows.control)?;
    let corpus = search.corpus;
    rows.heading.title = format!("Occurrences of {}", search.subject());
    if let Some(index) = &search.index
        && !search.options.regex
    {
        index.array().prepare_search(search.options.method, search.patterns.len());
    }
    let mut total = 0;
    for number in 0..search.patterns.len() {
        let matches = search.matches(number, rows.room())?;
        total += matches.total();
        rows.each(matches.iter(), |rows, place| {
            let [document, start, end, line, column] = place_cells(corpus, place);
            let context = flags.context.map(|width| corpus.context(place, width));
            let (before, after) =
                context.as_ref().map_or((&[][..], &[][..]), |(before, after)| (before, after));
            // A match is cut only on request.
            let text = Excerpt::new(corpus, place, rows.flags.text_width.unwrap_or(0));
            let (pattern, strand) = (search.patterns.name(number).into(), place.strand.into());
            let cells = [
                pattern,
                document,
                start,
                end,
                line,
                column,
                strand,
                before.into(),
                text.cell(),
                after.into(),
            ];
            rows.push(&cells, &[place])
        })?;
    }
    Ok(search.outcome(rows.finish(total)?, total == 0))
}
