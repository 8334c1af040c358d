//! `count`: how often each pattern occurs.

use clap::Args;

use super::patterns::{PatternFlags, Search};
use super::prelude::*;
use crate::Count;

/// Count how often a pattern occurs
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct CountFlags {
    #[command(flatten)]
    pub(crate) patterns: PatternFlags,
}

impl Ask for CountFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("A word, in any case", "sufflex count -i -w kettle prose.txt"),
            ("A restriction site on either strand, with one substitution", "sufflex count GGTCTC lambda.fa --both-strands --mismatches 1"),
            ("Many patterns at once", r"printf 'lamp\nsea\n' | sufflex count -f - prose.txt"),
        ]
    }

    fn columns(&self, _: bool) -> Columns {
        &["pattern", "count", "documents"]
    }

    fn describe(&self, words: &mut Words) {
        self.patterns.describe(words);
    }

    fn check(&self, _: ReadingFlags) -> Result<()> {
        self.patterns.check()
    }

    fn check_corpus(&self, session: &Session, reading: ReadingFlags) -> Result<()> {
        self.patterns.check_corpus(session, reading)
    }

    fn answer(&self, session: &Session, request: &Request, rows: Rows<'_>) -> Result<Outcome> {
        let search = Search::new(session, request, &self.patterns, rows.control)?;
        Self::write(&search, &search.counts()?, rows)
    }
}

impl CountFlags {
    pub(super) fn write(
        search: &Search<'_>,
        counts: &[Count],
        mut rows: Rows<'_>,
    ) -> Result<Outcome> {
        rows.heading.title = format!("Counts of {}", search.subject());
        rows.each(counts.iter().enumerate(), |rows, (number, found)| {
            rows.push(
                &[search.patterns.name(number).into(), found.count.into(), found.documents.into()],
                &[],
            )
        })?;
        Ok(search.outcome(rows.finish(counts.len())?, counts.iter().all(|found| found.count == 0)))
    }
}
