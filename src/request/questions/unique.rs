//! `unique`: the shortest substrings that occur once.

use clap::Args;

use super::prelude::*;
use super::repeats::check_lengths;
use crate::{UniqueOptions, UniqueOrder};

/// List the shortest substrings that occur only once
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct UniqueFlags {
    /// At least N units long
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) min_length: Option<usize>,
    /// At most N units long
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) max_length: Option<usize>,
    /// The order of the rows: as they stand in the corpus, or shortest first [default: position]
    #[arg(long, value_name = "ORDER", value_parser = choice::<UniqueOrder>())]
    pub(crate) sort: Option<UniqueOrder>,
}

impl Ask for UniqueFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("The shortest sequences that occur once", "sufflex unique lambda.fa --sort length --limit 10"),
            ("Lines that occur once", "sufflex unique server.log --unit line --max-length 1"),
        ]
    }

    fn columns(&self, _: bool) -> Columns {
        &["length", "document", "start", "end", "line", "column", "text"]
    }

    fn bytes_per_symbol(&self, is_limited: bool) -> u64 {
        if is_limited { 5 } else { 15 }
    }

    fn describe(&self, words: &mut Words) {
        words.number("--min-length", self.min_length);
        words.number("--max-length", self.max_length);
        words.choice("--sort", self.sort);
    }

    fn check(&self, _: ReadingFlags) -> Result<()> {
        check_lengths(self.min_length, self.max_length)
    }

    fn answer(&self, session: &Session, request: &Request, mut rows: Rows<'_>) -> Result<Outcome> {
        let index = &*session.serving(request.reading, rows.control)?;
        let found = index.unique_substrings(&UniqueOptions {
            min_length: self.min_length,
            max_length: self.max_length,
            order: self.sort.unwrap_or_default(),
            limit: rows.limit,
            control: rows.control.clone(),
        })?;
        rows.heading.title = "Minimal unique substrings".into();
        rows.each(found.iter(), |rows, unique| {
            let [document, start, end, line, column] =
                rows.place_cells(index.corpus(), unique.occurrence);
            let text = Excerpt::new(index.corpus(), unique.occurrence, rows.text_width());
            let cells = [unique.length.into(), document, start, end, line, column, text.cell()];
            rows.push(&cells, &[unique.occurrence])
        })?;
        rows.finish(found.total())
    }
}
