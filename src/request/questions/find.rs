//! `find`: every occurrence of each pattern.

use clap::Args;

use super::patterns::{PatternFlags, Search};
use super::prelude::*;
use crate::{Corpus, Occurrence};

/// List every occurrence of a pattern, in corpus order
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct FindFlags {
    #[command(flatten)]
    pub(crate) patterns: PatternFlags,
    /// Show N characters before and after each match, as a concordance
    #[arg(short = 'C', long, value_name = "N", value_parser = whole)]
    pub(crate) context: Option<usize>,
}

impl Ask for FindFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("A concordance", "sufflex find kettle prose.txt --context 30"),
            ("A regular expression", r"sufflex find -e 'GET \S+ 404' server.log"),
            ("A word, however it is misspelt", "sufflex find -w --edits 2 kettel prose.txt"),
            ("A primer with ambiguity codes", "sufflex find --iupac --both-strands GGYGRCGAYCT lambda.fa"),
            ("Sites for a genome browser", "sufflex find GAATTC lambda.fa -o sites.bed"),
        ]
    }

    fn columns(&self, _: bool) -> Columns {
        let all = &[
            "pattern", "document", "start", "end", "line", "column", "strand", "before", "text",
            "after", "distance",
        ];
        &all[..all.len() - usize::from(self.patterns.edits.is_none())]
    }

    fn describe(&self, words: &mut Words) {
        self.patterns.describe(words);
        words.number("--context", self.context);
    }

    fn check(&self, _: ReadingFlags) -> Result<()> {
        self.patterns.check()
    }

    fn check_corpus(&self, session: &Session, reading: ReadingFlags) -> Result<()> {
        self.patterns.check_corpus(session, reading)
    }

    fn answer(&self, session: &Session, request: &Request, mut rows: Rows<'_>) -> Result<Outcome> {
        let search = Search::new(session, request, &self.patterns, rows.control)?;
        let corpus = search.corpus;
        rows.heading.title = format!("Occurrences of {}", search.subject());
        search.prepare()?;
        let mut total = 0;
        for number in 0..search.patterns.len() {
            let matches = search.matches(number, rows.room())?;
            total += matches.total();
            rows.each(matches.iter().enumerate(), |rows, (row, place)| {
                let hit = (search.patterns.name(number), place, matches.distance(row));
                self.with_cells(corpus, hit, rows, |rows, cells| rows.push(cells, &[place]))
            })?;
        }
        Ok(search.outcome(rows.finish(total)?, total == 0))
    }
}

impl FindFlags {
    /// Calls `write` with the cells of one match.
    #[inline]
    pub(super) fn with_cells(
        &self,
        corpus: &Corpus,
        (pattern, place, distance): (&[u8], Occurrence, Option<usize>),
        rows: &mut Rows<'_>,
        write: impl FnOnce(&mut Rows<'_>, &[Cell<'_>]) -> Result<()>,
    ) -> Result<()> {
        let [document, start, end, line, column] = rows.place_cells(corpus, place);
        let context = self.context.map(|width| corpus.context(place, width));
        let (before, after) =
            context.as_ref().map_or((&[][..], &[][..]), |(before, after)| (before, after));
        // A match is cut only on request.
        let text = Excerpt::new(corpus, place, rows.flags.text_width.unwrap_or(0));
        let cells = [
            pattern.into(),
            document,
            start,
            end,
            line,
            column,
            place.strand.into(),
            before.into(),
            text.cell(),
            after.into(),
            distance.into(),
        ];
        write(rows, &cells)
    }
}
