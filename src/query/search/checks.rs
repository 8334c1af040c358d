//! The searches that cannot be made, and what to do instead.

use super::{SearchOptions, codes, expression};
use crate::numbers::counted;
use crate::{Corpus, Error, Result};

impl SearchOptions {
    /// Fails with advice if these options do not go together.
    pub(crate) fn check(&self) -> Result<()> {
        let advice = match (self.regex, self.mismatches > 0, self.edits.is_some()) {
            (true, true, _) => {
                "--mismatches is for literal patterns; leave out --regex, \
                 or write . where any character may stand"
            }
            (true, _, true) => {
                "--edits is for literal patterns; leave out --regex, \
                 or write .? where a character may be added"
            }
            (true, ..) if self.iupac => {
                "--iupac is for literal patterns; leave out --regex, or write [AG] for R"
            }
            (_, true, true) => {
                "give --edits or --mismatches, not both; edits include substitutions"
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(advice))
    }

    /// Fails with advice if these options cannot be used on `corpus`.
    pub(crate) fn check_corpus(&self, corpus: &Corpus) -> Result<()> {
        if self.iupac && !corpus.is_nucleotides() && !corpus.joined().is_empty() {
            return Err(Error::invalid(
                "--iupac needs DNA or RNA in every input: leave it out, use --regex and a class \
                 such as [ae] for text, or read bare sequence with --input-format fasta",
            ));
        }
        self.check()
    }

    /// Fails with advice if this literal cannot be looked for. `units` counts its units.
    pub(crate) fn check_pattern(
        &self,
        pattern: &[u8],
        units: impl FnOnce() -> usize,
    ) -> Result<()> {
        check_pattern(pattern)?;
        let quoted = || expression::quoted(&String::from_utf8_lossy(pattern));
        if let Some(letter) = self.iupac.then(|| codes::first_stranger(pattern)).flatten() {
            return Err(Error::invalid(format!(
                "{letter:?} in the pattern {} is no IUPAC code; \
                 the codes are A C G T U R Y S W K M B D H V, and N for any base",
                quoted()
            )));
        }
        match self.edits.map(|edits| (edits, units())) {
            Some((_, 0)) => Err(Error::invalid(format!(
                "the pattern {} has no word; leave out --unit to look for signs",
                quoted()
            ))),
            Some((edits, units)) if edits >= units => Err(Error::invalid(format!(
                "with {}, the pattern {} would match everywhere, as its length is {units}; \
                 give a longer pattern, or --edits {} at most",
                counted(edits, "edit"),
                quoted(),
                units - 1
            ))),
            _ => Ok(()),
        }
    }

    /// Whether a literal has a code that stands for several bases, and so matches nothing here.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn misses_codes(&self, pattern: &[u8]) -> bool {
        let is_ambiguous = |code: &u8| {
            codes::bases_of(code.to_ascii_uppercase()).is_some_and(|bases| bases.len() > 1)
        };
        !self.iupac && pattern.iter().any(is_ambiguous) && codes::first_stranger(pattern).is_none()
    }
}

#[inline]
pub(super) fn check_pattern(pattern: &[u8]) -> Result<()> {
    if pattern.is_empty() {
        return Err(Error::invalid("the pattern is empty: give at least one character"));
    }
    Ok(())
}
