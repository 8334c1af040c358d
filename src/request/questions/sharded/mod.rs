//! The questions as they are put to an index in shards. Each gives the rows that one index of the
//! whole would, or is refused.

mod kmers;
mod repeats;
mod search;
mod stats;

use std::sync::Arc;

use super::Question;
use super::prelude::*;
use crate::Error;
use crate::shards::{Shards, Work};

/// A session on shards.
pub(in crate::request) struct Sharded<'a> {
    pub(in crate::request) session: &'a Session,
    pub(in crate::request) shards: &'a Arc<Shards>,
    pub(in crate::request) request: &'a Request,
}

impl Sharded<'_> {
    /// Fails with the reason if shards cannot answer the request exactly.
    pub(in crate::request) fn check(&self) -> Result<()> {
        let question = &self.request.question;
        let reason = match question {
            Question::Count(_) | Question::Find(_) | Question::Kmers(_) => return Ok(()),
            Question::Stats(_) | Question::Overlap(_) => return Ok(()),
            Question::Repeats(flags) => return self.check_repeats(flags),
            Question::Longest(_) => return self.check_not_within(),
            Question::Suffixes(_) | Question::Tree(_) | Question::Unique(_) => {
                "needs all suffixes in one order, and each shard sorts only its own"
            }
            Question::Common(_) | Question::Passages(_) => "compares texts within one index",
            Question::Report(_) | Question::Templates(_) => "weighs the whole text at once",
        };
        Err(self.refusal(&format!("`{}` {reason}", question.name())))
    }

    fn refusal(&self, reason: &str) -> Error {
        let folder = self.shards.folder().display();
        Error::invalid(format!(
            "{folder} is an index in shards, but {reason}; \
             `sufflex index {folder} -o ONE.sfx` makes one index of it, if that fits"
        ))
    }

    pub(in crate::request) fn answer(&self, mut rows: Rows<'_>) -> Result<Outcome> {
        // No one corpus holds the places of the rows.
        rows.heading.corpus = None;
        rows.keeps_places = false;
        match &self.request.question {
            Question::Count(flags) => self.count(flags, rows),
            Question::Find(flags) => self.find(flags, rows),
            Question::Kmers(flags) => self.kmers(flags, rows),
            Question::Stats(_) => self.stats(rows),
            Question::Repeats(flags) => self.repeats(flags, rows),
            Question::Longest(flags) => self.longest(flags, rows),
            Question::Overlap(flags) => flags.answer(self.session, self.request, rows),
            _ => self.check().map(|()| Outcome::default()),
        }
    }

    fn work(&self, rows: &Rows<'_>) -> Work {
        Work { temp_dir: self.session.source().temp_dir.clone(), control: rows.control.clone() }
    }
}
