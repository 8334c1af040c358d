//! The files that are compared, and their tokens as one sequence.

mod file;
mod notebook;
mod project;

use rayon::prelude::*;

pub(crate) use self::file::{Origin, SourceFile};
use super::lexer::lex;
use super::tokens::{Token, inner_tests, is_generated, is_minified, link_names, read_tokens};
use super::{CloneOptions, Language, Likeness, PLAIN_TEXT, search};
use crate::{Control, Corpus, DocumentKind, Error, Result};

/// The largest file that is compared. Offsets in a file take 32 bits.
pub(super) const MAX_FILE_SIZE: u64 = 1 << 30;

/// How many files are lexed while the ones before them are added to the sequence.
const BATCH: usize = 128;

/// A key for each window, and a name.
const SEARCH_BYTES_PER_TOKEN: u64 = 16;

pub(super) fn check_memory(held: u64, more: u64, options: &CloneOptions) -> Result<()> {
    crate::memory::check("comparing this code", held, more, options.build.max_memory)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SkipReason {
    OtherLanguage,
    Excluded,
    Binary,
    TooLarge,
    Generated,
    Minified,
}

impl SkipReason {
    /// What such a file is, to follow a count or a name.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::OtherLanguage => "in no chosen language",
            Self::Excluded => "excluded by the settings",
            Self::Binary => "binary",
            Self::TooLarge => "over 1 GiB",
            Self::Generated => "generated",
            Self::Minified => "minified",
        }
    }
}

#[derive(Debug)]
pub(crate) struct Skipped {
    pub(crate) name: String,
    pub(crate) reason: SkipReason,
}

/// What came of one input.
pub(super) enum Loaded {
    Code { file: Box<SourceFile>, tokens: Vec<Token>, note: Option<String> },
    Skipped(Skipped),
    Unreadable(Error),
}

impl Loaded {
    pub(super) fn skipped(name: String, reason: SkipReason) -> Self {
        Self::Skipped(Skipped { name, reason })
    }

    /// Lexes `text`, which is decoded already and no longer than [`MAX_FILE_SIZE`].
    pub(super) fn code(
        name: String,
        origin: Origin,
        language: &'static Language,
        text: Vec<u8>,
        options: &CloneOptions,
    ) -> Self {
        let lexemes = lex(&text, language);
        if !options.included.generated && is_generated(&name, &text, &lexemes) {
            return Self::skipped(name, SkipReason::Generated);
        }
        let mut tokens = read_tokens(&text, &lexemes, language, options.included);
        if !options.included.minified && !language.is_plain_text() && is_minified(&name, &tokens) {
            return Self::skipped(name, SkipReason::Minified);
        }
        if options.likeness > Likeness::Exact {
            link_names(&mut tokens);
        }
        let tests = inner_tests(&text, &lexemes, language);
        let mut file = SourceFile::new(name, origin, language, text);
        for bytes in tests.ranges {
            let (first, last) = (file.line_at(bytes.start), file.line_at(bytes.end - 1));
            let shared = file.test_lines.pop_if(|lines| *lines.end() == first);
            file.test_lines.push(shared.map_or(first, |lines| *lines.start())..=last);
        }
        file.test_modules = tests.modules;
        Self::Code { file: Box::new(file), tokens, note: None }
    }

    /// A document of a corpus. If its name and first line show no language, it is in `fallback`,
    /// or else it is plain text.
    pub(super) fn document(
        corpus: &Corpus,
        document: usize,
        fallback: Option<&'static Language>,
        options: &CloneOptions,
    ) -> Self {
        let (name, text) =
            (corpus.document_name(document).to_owned(), corpus.document_text(document));
        let shown = Language::of_document(corpus, document);
        let language = shown.or(fallback).unwrap_or(&PLAIN_TEXT);
        let is_wanted = options.wants(language) || shown.is_none() && fallback.is_some();
        if !is_wanted || corpus.document_kind(document) != DocumentKind::Text {
            Self::skipped(name, SkipReason::OtherLanguage)
        } else if text.len() as u64 > MAX_FILE_SIZE {
            Self::skipped(name, SkipReason::TooLarge)
        } else {
            Self::code(name, Origin::Document(document), language, text.to_vec(), options)
        }
    }
}

/// Code that is ready to be searched.
#[derive(Debug)]
pub(crate) struct Sources {
    pub(crate) options: CloneOptions,
    pub(crate) files: Vec<SourceFile>,
    pub(crate) skipped: Vec<Skipped>,
    pub(crate) unreadable: Vec<Error>,
    /// What the user should know about how the files were read.
    pub(crate) notes: Vec<String>,
    /// Whether [`CloneOptions::first_rules`] might read some file otherwise.
    pub(crate) has_mended: bool,
    /// With a barrier before and after each file.
    pub(super) tokens: Vec<Token>,
}

impl Sources {
    /// Loads inputs `0..count` on all threads, and keeps them in order.
    pub(super) fn load(
        count: usize,
        load: &(dyn Fn(usize) -> Loaded + Sync),
        options: &CloneOptions,
        control: &Control,
    ) -> Result<Self> {
        let mut sources = Self {
            options: options.clone(),
            files: Vec::new(),
            skipped: Vec::new(),
            unreadable: Vec::new(),
            notes: Vec::new(),
            has_mended: false,
            tokens: vec![Token::BARRIER],
        };
        let mut waiting = Vec::new();
        for first in (0..count).step_by(BATCH) {
            control.report("reading code", Some(first as f64 / count as f64))?;
            let batch = (first..count.min(first + BATCH)).into_par_iter().with_max_len(1);
            let (added, loaded) =
                rayon::join(|| sources.add(waiting), || batch.map(load).collect());
            added?;
            waiting = loaded;
        }
        sources.add(waiting)?;
        let text: usize = sources.files.iter().map(|file| file.text.len()).sum();
        let held = text + size_of_val(sources.tokens.as_slice());
        check_memory(held as u64, sources.tokens.len() as u64 * SEARCH_BYTES_PER_TOKEN, options)?;
        Ok(sources)
    }

    fn add(&mut self, batch: Vec<Loaded>) -> Result<()> {
        for loaded in batch {
            match loaded {
                Loaded::Code { mut file, tokens, note } => {
                    if self.tokens.len() + tokens.len() >= u32::MAX as usize {
                        return Err(search::too_large());
                    }
                    self.notes.extend(note);
                    file.first_token = self.tokens.len();
                    self.files.push(*file);
                    self.tokens.extend(tokens);
                    self.tokens.push(Token::BARRIER);
                }
                Loaded::Skipped(skipped) => self.skipped.push(skipped),
                Loaded::Unreadable(error) => self.unreadable.push(error),
            }
        }
        Ok(())
    }
}
