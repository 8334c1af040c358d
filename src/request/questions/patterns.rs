//! The patterns of `count` and `find`, and what they are looked for in.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::prelude::*;
use crate::corpus::{self, Patterns, words};
use crate::{
    Control, Corpus, Count, Error, Index, Matches, SearchMethod, SearchOptions, Source, Unit,
    Within, numbers, storage,
};

#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct PatternFlags {
    /// What to look for; put -- before one that starts with a hyphen
    pub(crate) pattern: Option<OsString>,
    /// Take the patterns from FILE instead: one a line, or FASTA; - is standard input
    #[arg(short, long, value_name = "FILE")]
    pub(crate) file: Option<PathBuf>,
    /// Read patterns as regular expressions, whose matches do not overlap
    #[arg(short = 'e', long)]
    pub(crate) regex: bool,
    /// Match whole words only
    #[arg(short, long)]
    pub(crate) word: bool,
    /// Allow up to K substitutions
    #[arg(long, value_name = "K", value_parser = whole)]
    pub(crate) mismatches: Option<usize>,
    /// Allow up to K substitutions, insertions and deletions
    #[arg(long, value_name = "K", value_parser = whole)]
    pub(crate) edits: Option<usize>,
    /// Let a code such as R or N in the pattern match its bases
    #[arg(long)]
    pub(crate) iupac: bool,
}

impl PatternFlags {
    pub(super) fn describe(&self, words: &mut Words) {
        self.pattern.iter().for_each(|pattern| words.operand(pattern));
        words.text("--file", self.file.as_ref());
        words.switch("--regex", self.regex);
        words.switch("--word", self.word);
        words.number("--mismatches", self.mismatches);
        words.number("--edits", self.edits);
        words.switch("--iupac", self.iupac);
    }

    /// The options that these flags alone decide.
    fn options(&self) -> SearchOptions {
        SearchOptions {
            regex: self.regex,
            word: self.word,
            mismatches: self.mismatches.unwrap_or(0),
            edits: self.edits,
            iupac: self.iupac,
            ..SearchOptions::default()
        }
    }

    pub(super) fn check(&self) -> Result<()> {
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
        self.options().check()
    }

    pub(super) fn check_corpus(&self, session: &Session, reading: ReadingFlags) -> Result<()> {
        session.reading(reading)?;
        self.options().check_corpus(session.corpus())?;
        if let Some(regex) = self.pattern.as_ref().filter(|_| self.regex) {
            session.corpus().check_regex(regex.as_encoded_bytes(), reading.ignore_case)?;
        }
        session.saved_for(session.search_reading(reading)).map(drop)
    }
}

impl Session {
    /// Fails if `request` has a file of regexes that can be read twice, and one is invalid.
    pub(crate) fn check_regex_file(&self, request: &Request) -> Result<()> {
        let is_regex = request.question.patterns().is_some_and(|flags| flags.regex);
        let Some(file) = request.pattern_file().filter(|file| is_regex && file.is_file()) else {
            return Ok(());
        };
        let options = self.source().read_options(&Control::default());
        let regexes = corpus::read_patterns(&Source::from_argument(file), self.corpus(), &options)?;
        let check =
            |number| self.corpus().check_regex(regexes.text(number), request.reading.ignore_case);
        (0..regexes.len()).try_for_each(check)
    }
}

/// Up to this many patterns, scanning the text for each is quicker than building an index.
const FEW_PATTERNS: usize = 8;

/// The patterns of one request.
pub(super) enum PatternList<'a> {
    One(&'a [u8]),
    File(Patterns),
}

impl PatternList<'_> {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::One(_) => 1,
            Self::File(patterns) => patterns.len(),
        }
    }

    fn text(&self, number: usize) -> &[u8] {
        match self {
            Self::One(pattern) => pattern,
            Self::File(patterns) => patterns.text(number),
        }
    }

    /// What the `pattern` column shows.
    pub(super) fn name(&self, number: usize) -> &[u8] {
        match self {
            Self::One(pattern) => pattern,
            Self::File(patterns) => patterns.name(number),
        }
    }
}

/// Patterns, and what they are looked for in.
pub(super) struct Search<'a> {
    pub(super) patterns: PatternList<'a>,
    pub(super) corpus: &'a Corpus,
    /// `None` scans the corpus.
    pub(super) index: Option<Arc<Index>>,
    pub(super) options: SearchOptions,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        session: &'a Session,
        request: &Request,
        flags: &'a PatternFlags,
        control: &Control,
    ) -> Result<Self> {
        let corpus = session.corpus();
        let patterns = match (&flags.pattern, &flags.file) {
            (Some(pattern), _) => PatternList::One(pattern.as_encoded_bytes()),
            (None, Some(path)) => {
                let (file, options) =
                    (Source::from_argument(path), session.source().read_options(control));
                PatternList::File(corpus::read_patterns(&file, corpus, &options)?)
            }
            (None, None) => return Err(Error::invalid("there is no pattern to look for")),
        };
        let options = SearchOptions {
            ignore_case: request.reading.ignore_case,
            both_strands: request.reading.both_strands,
            method: request.rows.search.unwrap_or_default(),
            control: control.clone(),
            ..flags.options()
        };
        let needs_index = patterns.len() > FEW_PATTERNS
            || options.method != SearchMethod::Auto
            || request.reading.unit.is_some()
            || request.reading.within.is_some()
            || session.prefers_index();
        let reading = session.search_reading(request.reading);
        let index = needs_index.then(|| session.serving(reading, control)).transpose()?;
        let search = Self { patterns, corpus, index, options };
        search.check_patterns().map(|()| search)
    }

    /// Fails before any row is written if one of the patterns would fail later.
    fn check_patterns(&self) -> Result<()> {
        if self.options.edits.is_none() && !self.options.iupac {
            return Ok(());
        }
        (0..self.patterns.len()).map(|number| self.patterns.text(number)).try_for_each(|pattern| {
            self.options.check_pattern(pattern, || match &self.index {
                Some(index) => index.text().encode_units(pattern).len(),
                None => pattern.len(),
            })
        })
    }

    pub(super) fn counts(&self) -> Result<Vec<Count>> {
        let numbers = 0..self.patterns.len();
        let texts = storage::collected(numbers.map(|number| self.patterns.text(number)));
        match &self.index {
            Some(index) => index.count_each(&texts, &self.options),
            None => self.corpus.count_each(&texts, &self.options),
        }
    }

    /// Builds the tables that make [`matches`](Self::matches) quick for this many patterns.
    pub(super) fn prepare(&self) -> Result<()> {
        if let Some(index) = self.index.as_ref().filter(|_| !self.options.regex) {
            index.array().claim_search(self.options.method)?;
            index.array().prepare_search(self.options.method, self.patterns.len());
        }
        Ok(())
    }

    pub(super) fn matches(&self, number: usize, limit: Option<usize>) -> Result<Matches> {
        let options = SearchOptions { limit, ..self.options.clone() };
        match &self.index {
            Some(index) => index.find(self.patterns.text(number), &options),
            None => self.corpus.find(self.patterns.text(number), &options),
        }
    }

    pub(super) fn subject(&self) -> String {
        match &self.patterns {
            PatternList::One(pattern) => format!("“{}”", Cell::cut(pattern, 60).escaped()),
            PatternList::File(all) => numbers::counted(all.len() as u64, "pattern"),
        }
    }

    pub(super) fn outcome(&self, mut outcome: Outcome, found_nothing: bool) -> Outcome {
        if let PatternList::File(patterns) = &self.patterns {
            outcome.notes.extend(patterns.note().map(|note| note.to_string()));
        }
        outcome.notes.extend(self.caveats(found_nothing));
        Outcome { is_negative: found_nothing, ..outcome }
    }

    /// Why there may be other occurrences than the user expects.
    fn caveats(&self, found_nothing: bool) -> Vec<String> {
        let reading = self.index.as_ref().map(|index| index.text().reading());
        let (unit, mut notes) = (reading.map(|reading| reading.unit), Vec::new());
        if let Some(within) = reading.and_then(|reading| reading.within) {
            let (part, has_break) =
                (within.name(), self.those(|text| text.contains(&b'\n')).is_some());
            if found_nothing || has_break && within == Within::Line {
                notes.push(format!("with --within {part}, no match runs past the end of a {part}"));
            }
        }
        if self.options.regex {
            return notes;
        }
        if unit == Some(Unit::Line) && found_nothing {
            notes.push(
                "the unit is line, so only whole lines match; --regex finds a part of one".into(),
            );
        }
        if unit == Some(Unit::Word)
            && let Some(those) = self.those(words::loses_signs)
        {
            notes.push(format!(
                "the unit is word, so signs are dropped from {those} and from the text; \
                 to match them, use -w in place of --unit word"
            ));
        }
        if self.corpus.is_nucleotides() && !self.options.iupac {
            let is_foreign = |text: &[u8]| text.iter().any(|base| !b"ACGTUacgtu".contains(base));
            let misses_codes = |text: &[u8]| self.options.misses_codes(text);
            notes.extend(self.those(misses_codes).map(|those| {
                format!(
                    "only A, C, G, T and U match; for the ambiguity codes in {those}, add --iupac"
                )
            }));
            notes.extend(self.those(|text| is_foreign(text) && !misses_codes(text)).map(|those| {
                format!("only A, C, G, T and U match, and there are other letters in {those}")
            }));
        }
        notes
    }

    /// The names of the first patterns that pass a test, and how many more do.
    fn those(&self, passes: impl Fn(&[u8]) -> bool) -> Option<String> {
        const NAMED: usize = 10;
        let mut numbers =
            (0..self.patterns.len()).filter(|&number| passes(self.patterns.text(number)));
        let name = |number| format!("“{}”", Cell::cut(self.patterns.name(number), 40).escaped());
        let names = numbers.by_ref().take(NAMED).map(name).collect::<Vec<_>>().join(", ");
        match numbers.count() {
            0 => Some(names).filter(|names| !names.is_empty()),
            more => Some(format!("{names} and {}", numbers::counted(more, "more pattern"))),
        }
    }
}
