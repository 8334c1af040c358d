//! `longest`: the longest repeat, and every tie.

use clap::Args;

use super::RepeatFlags;
use super::prelude::*;
use super::repeat_rows::{RepeatRows, groups_or_occurrences};
use crate::{Index, RepeatOptions};

/// Show the longest repeated substring, and every tie
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct LongestFlags {
    /// What a row stands for
    #[arg(long, value_parser = choice::<RepeatRows>(), default_value = "groups")]
    pub(crate) rows: RepeatRows,
    /// The longest of those that occur at least N times [default: 2]
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) min_count: Option<usize>,
    /// The longest of those that occur in at least N documents
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) min_documents: Option<usize>,
}

impl Ask for LongestFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("The longest repeat", "sufflex longest prose.txt"),
            ("Each place of the longest that occurs three times", "sufflex longest server.log --min-count 3 --rows occurrences"),
        ]
    }

    fn columns(&self, for_reading: bool) -> Columns {
        self.rows.columns(for_reading)
    }

    fn describe(&self, words: &mut Words) {
        words.other_choice("--rows", self.rows);
        words.number("--min-count", self.min_count);
        words.number("--min-documents", self.min_documents);
    }

    fn answer(&self, session: &Session, request: &Request, rows: Rows<'_>) -> Result<Outcome> {
        self.answer_from(
            &*session.serving(request.reading, rows.control)?,
            self.options(&rows),
            rows,
        )
    }
}

impl LongestFlags {
    pub(super) fn options(&self, rows: &Rows<'_>) -> RepeatOptions {
        RepeatOptions {
            min_count: self.min_count.unwrap_or(0),
            min_documents: self.min_documents.unwrap_or(0),
            limit: rows.limit.map(|limit| limit.max(1)),
            control: rows.control.clone(),
            ..RepeatOptions::default()
        }
    }

    pub(super) fn answer_from(
        &self,
        index: &Index,
        options: RepeatOptions,
        mut rows: Rows<'_>,
    ) -> Result<Outcome> {
        let found = index.longest_repeats(&options)?;
        rows.heading.title = "The longest repeats".into();
        match (self.rows, found.get(0)) {
            (RepeatRows::Pairs | RepeatRows::Ranges, Some(longest)) => {
                let flags = RepeatFlags {
                    rows: self.rows,
                    min_length: Some(longest.length),
                    min_count: self.min_count,
                    min_documents: self.min_documents,
                    ..RepeatFlags::default()
                };
                flags.answer_from(index, options.owners.as_ref(), rows)
            }
            _ => groups_or_occurrences(index, &found, self.rows, rows),
        }
    }
}
