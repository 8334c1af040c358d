//! One input's text to its tokens, or to the reason why it is left out.

use std::ops::Range;

use super::{MAX_FILE_SIZE, Notebook, Origin, SkipReason, Skipped, SourceFile};
use crate::dups::language::{Embedding, Form};
use crate::dups::lexer::{Lexed, LexemeKind, lex};
use crate::dups::tokens::{
    Token, inner_tests, is_bundle, is_generated, is_minified, link_names, read_tokens,
};
use crate::dups::{CloneOptions, Language, Likeness, PLAIN_TEXT};
use crate::{Corpus, DocumentKind, Error};

/// What came of one input.
pub(in crate::dups) enum Loaded {
    Code { file: Box<SourceFile>, tokens: Vec<Token>, notes: Vec<String> },
    Skipped(Skipped),
    Unreadable(Error),
}

impl Loaded {
    pub(in crate::dups) fn skipped(name: String, reason: SkipReason) -> Self {
        Self::Skipped(Skipped { name, reason, once_read: None })
    }

    /// Lexes `text`, which is decoded already and no longer than [`MAX_FILE_SIZE`].
    pub(in crate::dups) fn code(
        name: String,
        origin: Origin,
        language: &'static Language,
        text: Vec<u8>,
        options: &CloneOptions,
    ) -> Self {
        if !language.is_notebook() {
            return Self::lexed(SourceFile::new(name, origin, language, text), language, options);
        }
        match Notebook::parse(&text) {
            Ok(Notebook { text, lines, language: Some(kernel) }) => {
                let mut file = SourceFile::new(name, origin, language, text);
                file.cell_lines = lines;
                Self::lexed(file, kernel, options)
            }
            Ok(_) => Self::skipped(name, SkipReason::OtherKernel),
            Err(_) => Self::skipped(name, SkipReason::NoNotebook),
        }
    }

    fn lexed(mut file: SourceFile, language: &'static Language, options: &CloneOptions) -> Self {
        let CloneOptions { included, first_rules, .. } = *options;
        let (name, text) = (file.name.as_str(), file.text.as_slice());
        let lexed = lex(text, language, first_rules);
        let mut is_mended = lexed.is_mended;
        if !included.generated {
            // A notice in a fence is about that example only.
            let fence = lexed.parts.first().filter(|_| language.embedding == Embedding::Fences);
            let top = fence.map_or(usize::MAX, |&(start, _)| start);
            let top =
                &lexed.lexemes[..lexed.lexemes.partition_point(|one| (one.start as usize) < top)];
            if is_generated(name, text, top, true) {
                if first_rules || is_generated(name, text, top, false) {
                    return Self::skipped(file.name, SkipReason::Generated);
                }
                is_mended = true;
            }
            if !first_rules && language.has(Form::Jsx) && is_bundle(name, text, top) {
                return Self::newly_skipped(file, SkipReason::Generated);
            }
        }
        let mut tokens = read_tokens(text, &lexed, language, options);
        is_mended |= tokens.is_mended;
        if !included.minified && !language.is_plain_text() && is_minified(name, &tokens.list) {
            return match is_mended {
                true => Self::newly_skipped(file, SkipReason::Minified),
                false => Self::skipped(file.name, SkipReason::Minified),
            };
        }
        if options.likeness > Likeness::Exact {
            link_names(&mut tokens.list);
        }
        let tests = inner_tests(text, &lexed.lexemes, language);
        let open_marker = tokens.open_marker.map(|offset| {
            let place = file.place(file.line_at(offset));
            format!("{place}: this marker has no end, so the rest of the file is left out")
        });
        file.test_lines = file.lines_of(tests.ranges);
        file.test_modules = tests.modules;
        file.stray_lines = lexed.strays.iter().map(|&offset| file.line_at(offset)).collect();
        if language.embedding != Embedding::WholeFile && !first_rules {
            let read = file.lines_of(code_ranges(&file.text, &lexed, language));
            file.unread_lines = file.line_count() - read.into_iter().flatten().count();
        }
        if file.language.is_on_request {
            file.parts = [(0, language)].into_iter().chain(lexed.parts).collect();
        }
        file.is_mended = is_mended || file.unread_lines > 0;
        Self::Code { file: Box::new(file), tokens: tokens.list, notes: Vec::from_iter(open_marker) }
    }

    fn newly_skipped(file: SourceFile, reason: SkipReason) -> Self {
        Self::Skipped(Skipped { name: file.name.clone(), reason, once_read: Some(Box::new(file)) })
    }

    /// A document of a corpus. If its name and first line show no language, it is in `fallback`,
    /// or else it is plain text.
    pub(in crate::dups) fn document(
        corpus: &Corpus,
        document: usize,
        fallback: Option<&'static Language>,
        options: &CloneOptions,
    ) -> Self {
        let (name, text) =
            (corpus.document_name(document).to_owned(), corpus.document_text(document));
        let shown = options.language_of(name.as_ref()).or_else(|| Language::of_shebang(text));
        let language = shown.or(fallback).unwrap_or(&PLAIN_TEXT);
        let is_wanted =
            options.wants_file(name.as_ref(), language) || shown.is_none() && fallback.is_some();
        if !is_wanted || corpus.document_kind(document) != DocumentKind::Text {
            Self::skipped(name, SkipReason::OtherLanguage)
        } else if text.len() as u64 > MAX_FILE_SIZE {
            Self::skipped(name, SkipReason::TooLarge)
        } else {
            Self::code(name, Origin::Document(document), language, text.to_vec(), options)
        }
    }
}

/// The bytes of a page that are read as code, none of them empty.
fn code_ranges(text: &[u8], lexed: &Lexed, language: &Language) -> Vec<Range<usize>> {
    if matches!(language.embedding, Embedding::Component | Embedding::Cells) {
        return Vec::from_iter(Some(0..text.len()).filter(|all| !all.is_empty()));
    }
    let mut ranges = Vec::new();
    let mut start = 0;
    for part in lexed.lexemes.split_inclusive(|lexeme| lexeme.kind == LexemeKind::Markup) {
        let markup = part.last().filter(|last| last.kind == LexemeKind::Markup);
        let code = &part[..part.len() - usize::from(markup.is_some())];
        let end = markup.map_or(text.len(), |markup| markup.start as usize);
        if language.embedding == Embedding::PhpTags {
            // The lines of `<?php` and `?>` are code.
            ranges.extend((start > 0).then(|| start - 1..text.len().min(end + 1)));
        } else if code.iter().any(|lexeme| lexeme.kind != LexemeKind::Comment) {
            ranges.push(code[0].start as usize..code[code.len() - 1].end as usize);
        }
        start = markup.map_or(text.len(), |markup| markup.end as usize);
    }
    ranges
}
