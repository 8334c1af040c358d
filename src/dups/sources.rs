//! The files that are compared, and their tokens as one sequence.

use std::ops::Range;
use std::path::PathBuf;

use bstr::ByteSlice;
use rayon::prelude::*;

use super::lexer::lex;
use super::tokens::{Token, is_generated, is_minified, link_names, read_tokens};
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

#[derive(Debug)]
pub(crate) struct SourceFile {
    /// Its path or name, as reports show it.
    pub(crate) name: String,
    pub(crate) origin: Origin,
    pub(crate) language: &'static Language,
    /// UTF-8, perhaps with stray bytes, and with LF for line ends.
    pub(crate) text: Vec<u8>,
    line_starts: Vec<u32>,
    /// The index of its first token in the whole sequence.
    pub(super) first_token: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    File(PathBuf),
    /// The document with this number in a corpus.
    Document(usize),
}

impl SourceFile {
    pub(crate) fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// The bytes of a 1-based line, without its line end.
    pub(crate) fn line_range(&self, line: usize) -> Range<usize> {
        let end = match self.line_starts.get(line) {
            Some(&next) => next as usize - 1,
            None => self.text.len() - usize::from(self.text.ends_with(b"\n")),
        };
        self.line_starts[line - 1] as usize..end
    }

    pub(crate) fn line(&self, line: usize) -> &[u8] {
        &self.text[self.line_range(line)]
    }

    /// The 1-based line that holds a byte.
    pub(super) fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= offset)
    }

    /// How many characters of `line` come before `offset`.
    pub(super) fn characters_before(&self, line: usize, offset: usize) -> usize {
        let before = &self.text[self.line_starts[line - 1] as usize..offset];
        if before.is_ascii() { before.len() } else { before.chars().count() }
    }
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
    Code { file: SourceFile, tokens: Vec<Token>, note: Option<String> },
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
        let starts = [0].into_iter().chain(memchr::memchr_iter(b'\n', &text).map(|end| end + 1));
        let line_starts =
            starts.filter(|&start| start < text.len()).map(|start| start as u32).collect();
        let file = SourceFile { name, origin, language, text, line_starts, first_token: 0 };
        Self::Code { file, tokens, note: None }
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
                Loaded::Code { file, tokens, note } => {
                    if self.tokens.len() + tokens.len() >= u32::MAX as usize {
                        return Err(search::too_large());
                    }
                    self.notes.extend(note);
                    self.files.push(SourceFile { first_token: self.tokens.len(), ..file });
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
