//! `common`: the exact matches between two inputs.

use clap::Args;

use super::prelude::*;
use super::repeat_rows::{RepeatRows, pair_limit, pairs};
use crate::CommonOptions;

/// List the passages that two inputs share (maximal exact matches)
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct CommonFlags {
    /// At least N units long [default: 20 characters, 5 words or 2 lines, or the longest match's
    /// length if that is less]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) min_length: Option<usize>,
    /// Only matches that occur once in each input (MUMs)
    #[arg(long)]
    pub(crate) unique: bool,
}

impl Ask for CommonFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("Passages of eight words or more in both texts", "sufflex common prose.txt retelling.txt --unit word --min-length 8"),
            ("The longest common substring", "sufflex common --text abracadabra --text cadaver --limit 1"),
        ]
    }

    fn columns(&self, for_reading: bool) -> Columns {
        RepeatRows::Pairs.columns(for_reading)
    }

    fn bytes_per_symbol(&self, is_limited: bool) -> u64 {
        if is_limited { 2 } else { 16 }
    }

    fn describe(&self, words: &mut Words) {
        words.number("--min-length", self.min_length);
        words.switch("--unique", self.unique);
    }

    fn check_corpus(&self, session: &Session, reading: ReadingFlags) -> Result<()> {
        session.first_input_documents()?;
        session.saved_for(reading).map(drop)
    }

    fn answer(&self, session: &Session, request: &Request, mut rows: Rows<'_>) -> Result<Outcome> {
        let first_documents = session.first_input_documents()?;
        let index = &*session.serving(request.reading, rows.control)?;
        let options = CommonOptions {
            min_length: self.min_length,
            unique: self.unique,
            limit: pair_limit(&rows),
            control: rows.control.clone(),
        };
        let kind = if self.unique { "unique" } else { "exact" };
        rows.heading.title = format!("Maximal {kind} matches");
        pairs(index.corpus(), &index.common(first_documents, &options)?, rows)
    }
}
