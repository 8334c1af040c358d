//! Flags that do not go together, found before the long work starts.

use super::{
    FindFlags, KmerFlags, OutputFlags, PatternFlags, Question, ReadingFlags, RepeatFlags,
    RepeatKind, RepeatOrder, RepeatRows, Request, Session,
};
use crate::corpus::{Source, read_patterns};
use crate::{Control, Error, Result};

/// Fails with `advice` if `is_wrong`.
fn refuse(is_wrong: bool, advice: &str) -> Result<()> {
    if is_wrong { Err(Error::invalid(advice)) } else { Ok(()) }
}

impl Request {
    /// Fails with advice if no corpus could serve this request into `output`.
    pub(crate) fn check(&self, output: &OutputFlags) -> Result<()> {
        output.style()?.format.check(self.question.columns(false))?;
        match &self.question {
            Question::Suffixes(_) => refuse(
                self.reading.both_strands,
                "suffixes lists the forward strand only; leave out --both-strands",
            ),
            Question::Count(flags) => flags.check(),
            Question::Find(flags) => flags.patterns.check(),
            Question::Repeats(flags) => flags.check(),
            Question::Kmers(flags) => flags.check(self.reading),
            Question::Unique(flags) => check_lengths(flags.min_length, flags.max_length),
            _ => Ok(()),
        }
    }
}

impl Session {
    /// Fails with advice if this corpus cannot serve `request`. It builds nothing.
    pub(crate) fn check(&self, request: &Request) -> Result<()> {
        let mut flags = request.reading;
        // The explorer may have built the index that the saved one could not stand in for.
        let both_strands =
            matches!(request.question, Question::Kmers(KmerFlags { canonical: true, .. }));
        let is_built = || {
            self.reading(ReadingFlags { both_strands, ..flags })
                .is_ok_and(|reading| self.built(reading).is_some())
        };
        let saved_strands =
            self.saved().filter(|_| !is_built()).map(|saved| saved.text().reading().both_strands);
        match &request.question {
            Question::Count(patterns) | Question::Find(FindFlags { patterns, .. }) => {
                self.reading(flags)?;
                if let Some(regex) = patterns.pattern.as_ref().filter(|_| patterns.regex) {
                    self.corpus().check_regex(regex.as_encoded_bytes(), flags.ignore_case)?;
                }
                flags = self.search_reading(flags);
            }
            Question::Suffixes(_) => refuse(
                saved_strands == Some(true),
                "the saved index holds both strands; to list suffixes, give the original file",
            )?,
            Question::Kmers(KmerFlags { canonical: false, .. }) => refuse(
                saved_strands == Some(true),
                "the saved index holds both strands; add --canonical, or give the original file",
            )?,
            Question::Kmers(_) => {
                refuse(
                    !self.corpus().is_nucleotides() && self.corpus().document_count() > 0,
                    "--canonical is for DNA or RNA; leave it out, or read bare bases with --input-format fasta",
                )?;
                refuse(
                    saved_strands == Some(false),
                    "--canonical needs an index of both strands; save one with `sufflex index --both-strands`, or give the original file",
                )?;
                flags.both_strands = true;
            }
            Question::Repeats(RepeatFlags { matching: Some(regex), .. }) => {
                self.corpus().check_regex(regex.as_bytes(), flags.ignore_case)?;
            }
            Question::Common(_) => drop(self.first_input_documents()?),
            _ => {}
        }
        self.saved_for(flags).map(drop)
    }

    /// Fails if `request` has a file of regexes that can be read twice, and one is invalid.
    pub(crate) fn check_regex_file(&self, request: &Request) -> Result<()> {
        let is_regex = request.question.patterns().is_some_and(|flags| flags.regex);
        let Some(file) = request.pattern_file().filter(|file| is_regex && file.is_file()) else {
            return Ok(());
        };
        let options = self.source().read_options(&Control::default());
        let regexes = read_patterns(&Source::from_argument(file), self.corpus(), &options)?;
        let check =
            |number| self.corpus().check_regex(regexes.text(number), request.reading.ignore_case);
        (0..regexes.len()).try_for_each(check)
    }
}

fn check_lengths(least: Option<usize>, most: Option<usize>) -> Result<()> {
    refuse(
        least.zip(most).is_some_and(|(least, most)| least > most),
        "--min-length is more than --max-length, so nothing could pass; swap them",
    )
}

impl PatternFlags {
    fn check(&self) -> Result<()> {
        refuse(
            self.pattern.is_none() && self.file.is_none(),
            "give a PATTERN to look for, or a file of them with -f",
        )?;
        refuse(
            self.pattern.is_some() && self.file.is_some(),
            "give a PATTERN or -f, not both; add the pattern to the file",
        )?;
        refuse(
            self.pattern.as_ref().is_some_and(|pattern| pattern.is_empty()),
            "the pattern is empty; give at least one character",
        )?;
        refuse(
            self.regex && self.mismatches.is_some_and(|allowed| allowed > 0),
            "--mismatches is for literal patterns; leave out --regex, or write . where any character may stand",
        )
    }
}

impl RepeatFlags {
    fn check(&self) -> Result<()> {
        check_lengths(self.min_length, self.max_length)?;
        refuse(
            self.keep_first && self.rows != RepeatRows::Ranges,
            "--keep-first is about ranges; add --rows ranges",
        )?;
        refuse(
            self.rows == RepeatRows::Ranges
                && self.sort.is_some_and(|order| order != RepeatOrder::Position),
            "ranges are always in order of position; leave out --sort",
        )?;
        refuse(
            self.kind == RepeatKind::Tandem && self.min_documents.is_some_and(|least| least > 1),
            "a tandem run lies in one document; leave out --min-documents, or choose another --kind",
        )?;
        refuse(
            self.kind == RepeatKind::Tandem
                && matches!(self.rows, RepeatRows::Occurrences | RepeatRows::Pairs),
            "a tandem run has one place, so it has no occurrences or pairs; leave out --rows, or use --rows ranges",
        )
    }
}

impl KmerFlags {
    fn check(&self, reading: ReadingFlags) -> Result<()> {
        refuse(
            reading.both_strands && !self.canonical,
            "to count k-mers on both strands, use --canonical instead of --both-strands",
        )?;
        refuse(
            self.spectrum && self.sort.is_some(),
            "a spectrum is always in order of count; leave out --sort",
        )
    }
}
