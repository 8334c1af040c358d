//! `suffixes`: the suffix array itself.

use std::ffi::OsString;

use clap::Args;

use super::prelude::*;
use crate::Occurrence;

/// List the suffixes in sorted order, with their LCP values
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct SuffixFlags {
    /// Only the suffixes that start with this
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub(crate) prefix: Option<OsString>,
    /// Add the textbook row for the end marker $, which moves every rank up by one
    #[arg(long)]
    pub(crate) sentinel: bool,
}

impl Ask for SuffixFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("The textbook suffix array", "sufflex suffixes --text banana --sentinel"),
            ("Everything that follows a phrase", "sufflex suffixes prose.txt --prefix 'The keeper' --text-width 40"),
        ]
    }

    fn columns(&self, _: bool) -> Columns {
        &["rank", "document", "start", "lcp", "text"]
    }

    fn describe(&self, words: &mut Words) {
        words.text("--prefix", self.prefix.as_ref());
        words.switch("--sentinel", self.sentinel);
    }

    fn check(&self, reading: ReadingFlags) -> Result<()> {
        refuse(
            reading.both_strands,
            "suffixes lists the forward strand only; leave out --both-strands",
        )
    }

    fn check_corpus(&self, session: &Session, reading: ReadingFlags) -> Result<()> {
        refuse(
            session.saved_strands(reading) == Some(true),
            "the saved index holds both strands; to list suffixes, give the original file",
        )?;
        session.saved_for(reading).map(drop)
    }

    fn answer(&self, session: &Session, request: &Request, mut rows: Rows<'_>) -> Result<Outcome> {
        let index = &*session.serving(request.reading, rows.control)?;
        if self.prefix.is_none() && rows.limit.is_none() {
            index.check_integrity()?;
        }
        let (corpus, suffixes) =
            (index.corpus(), index.suffixes(prefix_bytes(&self.prefix), self.sentinel));
        rows.heading.title = "Sorted suffixes".into();
        let wants_places = rows.wants_places();
        rows.each_at(
            corpus,
            suffixes.iter(),
            |suffix| suffix.occurrence,
            |rows, suffix| {
                let place = suffix.occurrence;
                let mut text = Excerpt::new(corpus, place, rows.text_width());
                if self.sentinel {
                    text.end_with_sentinel();
                }
                let document = corpus.document_name(place.document).into();
                let cells = [
                    suffix.rank.into(),
                    document,
                    rows.bound_cells(corpus, Occurrence { end: place.start, ..place })[0],
                    suffix.lcp.into(),
                    text.cell(),
                ];
                if !wants_places {
                    return rows.push(&cells, &[]);
                }
                // What a suffix has to show is the part that it shares with the one before.
                let shared = Occurrence { end: place.start, ..place };
                let rank = suffix.rank.checked_sub(if self.sentinel {
                    corpus.document_count()
                } else {
                    0
                });
                let shared =
                    rank.and_then(|rank| index.occurrence(rank, suffix.lcp)).unwrap_or(shared);
                rows.push(&cells, &[shared])
            },
        )?;
        rows.finish(suffixes.len())
    }
}

pub(super) fn prefix_bytes(prefix: &Option<OsString>) -> &[u8] {
    prefix.as_deref().unwrap_or_default().as_encoded_bytes()
}
