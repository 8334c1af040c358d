//! A pattern with its switches.

use crate::numbers::counted;
use crate::query::{Matches, SearchOptions};
use crate::request::{ReadingFlags, Session};
use crate::{Control, Corpus, Error, Result};

#[derive(Clone, Default, PartialEq)]
pub(crate) struct SearchQuery {
    pub(crate) pattern: String,
    pub(super) regex: bool,
    pub(super) ignore_case: bool,
    pub(super) word: bool,
    pub(super) both_strands: bool,
    pub(super) edits: usize,
    pub(super) iupac: bool,
}

impl SearchQuery {
    /// Without what only DNA has, if `corpus` is none: a search may be recalled in other inputs.
    pub(super) fn fitted(self, corpus: &Corpus) -> Self {
        let is_dna = corpus.is_nucleotides();
        Self { both_strands: self.both_strands && is_dna, iupac: self.iupac && is_dna, ..self }
    }

    pub(super) fn edits(&self) -> Option<usize> {
        Some(self.edits).filter(|&edits| edits > 0)
    }

    pub(super) fn find(&self, session: &Session, control: &Control) -> Result<Matches> {
        let options = self.options(control)?;
        let index = session.serving(ReadingFlags::default(), control)?;
        control.report("searching", None)?;
        index.find(&self.pattern, &options)
    }

    pub(crate) fn options(&self, control: &Control) -> Result<SearchOptions> {
        let Self { ref pattern, regex, ignore_case, word, both_strands, edits, iupac } = *self;
        if pattern.chars().count() <= edits {
            let (edits, letters) = (counted(edits, "edit"), counted(edits + 1, "letter"));
            return Err(Error::invalid(format!("With {edits}, a pattern needs {letters} or more")));
        }
        let (edits, control) = (self.edits(), control.clone());
        Ok(SearchOptions {
            regex,
            ignore_case,
            word,
            both_strands,
            edits,
            iupac,
            control,
            ..Default::default()
        })
    }
}
