//! One file that is compared: its text, its lines, and which of them are tests.

use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use ignore::gitignore::Gitignore;

use super::notebook::CellLine;
use crate::dups::Language;
use crate::dups::files::is_matched;

#[derive(Debug)]
pub(crate) struct SourceFile {
    /// Its path or name, as reports show it.
    pub(crate) name: String,
    pub(crate) origin: Origin,
    pub(crate) language: &'static Language,
    /// UTF-8, perhaps with stray bytes, and with LF for line ends. Of a notebook, the code cells.
    pub(crate) text: Vec<u8>,
    /// Whether all of it is test code.
    pub(crate) is_test: bool,
    /// The number of the named path that it lies under.
    pub(crate) root: usize,
    /// The lines on which a string or comment seemed to start, and was not closed as it should be.
    pub(crate) stray_lines: Vec<usize>,
    /// Whether the first release might have read it otherwise.
    pub(super) is_mended: bool,
    /// The offsets from which on its code is in another language.
    pub(super) parts: Vec<(usize, &'static Language)>,
    /// The index of its first token in the whole sequence.
    pub(in crate::dups) first_token: usize,
    line_starts: Vec<u32>,
    /// The lines of the tests inside it, in order and apart.
    pub(super) test_lines: Vec<RangeInclusive<usize>>,
    /// The modules that it declares for tests only, and that have files of their own.
    pub(super) test_modules: Vec<String>,
    pub(super) unread_lines: usize,
    /// Of a notebook, where each line of the text comes from.
    pub(super) cell_lines: Vec<CellLine>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    File(PathBuf),
    /// The document with this number in a corpus.
    Document(usize),
}

impl SourceFile {
    pub(super) fn new(
        name: String,
        origin: Origin,
        language: &'static Language,
        text: Vec<u8>,
    ) -> Self {
        let starts = [0].into_iter().chain(memchr::memchr_iter(b'\n', &text).map(|end| end + 1));
        let line_starts =
            starts.filter(|&start| start < text.len()).map(|start| start as u32).collect();
        Self {
            is_test: language.is_test_path(Path::new(&name)),
            name,
            origin,
            language,
            text,
            root: 0,
            stray_lines: Vec::new(),
            is_mended: false,
            parts: Vec::new(),
            first_token: 0,
            line_starts,
            test_lines: Vec::new(),
            test_modules: Vec::new(),
            unread_lines: 0,
            cell_lines: Vec::new(),
        }
    }

    /// Its path, if it was read from a file of its own.
    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::File(path) => Some(path),
            Origin::Document(_) => None,
        }
    }

    /// Whether `patterns`, which are as in `.gitignore` and below a real folder, take it in.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn matches(&self, patterns: &Gitignore) -> bool {
        is_matched(self.path().unwrap_or(self.name.as_ref()), patterns)
    }

    /// The language of the code on a line, which in a page or a notebook is not the file's.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn language_at(&self, line: usize) -> &'static Language {
        let end = self.line_range(line).end;
        let part = self.parts.iter().rfind(|(start, _)| *start < end);
        part.map_or(self.language, |(_, language)| language)
    }

    /// Such as `src/main.c:10`, or `plot.ipynb:cell 2:10`.
    pub(crate) fn place(&self, line: usize) -> String {
        match self.cell_line(line) {
            Some((cell, line)) => format!("{}:cell {cell}:{line}", self.name),
            None => format!("{}:{line}", self.name),
        }
    }

    /// The lines that `ranges` touch, in order and apart. The ranges are in order, and not empty.
    pub(super) fn lines_of(&self, ranges: Vec<Range<usize>>) -> Vec<RangeInclusive<usize>> {
        let mut lines: Vec<RangeInclusive<usize>> = Vec::new();
        for bytes in ranges {
            let (first, last) = (self.line_at(bytes.start), self.line_at(bytes.end - 1));
            let shared = lines.pop_if(|lines| *lines.end() >= first);
            lines.push(shared.map_or(first, |lines| *lines.start())..=last);
        }
        lines
    }

    pub(crate) fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// Without the lines of prose or markup around its code.
    pub(crate) fn read_line_count(&self) -> usize {
        self.line_count() - self.unread_lines
    }

    pub(crate) fn test_line_count(&self) -> usize {
        match self.is_test {
            true => self.read_line_count(),
            false => self.test_lines.iter().map(|lines| lines.end() + 1 - lines.start()).sum(),
        }
    }

    /// Whether a 1-based line is test code.
    pub(crate) fn is_test_line(&self, line: usize) -> bool {
        let next = self.test_lines.partition_point(|lines| *lines.end() < line);
        self.is_test || self.test_lines.get(next).is_some_and(|lines| lines.contains(&line))
    }

    /// In a notebook, the cell that a line is in and its number there, both 1-based.
    pub(crate) fn cell_line(&self, line: usize) -> Option<(usize, usize)> {
        self.cell_lines.get(line - 1).map(|place| (place.cell as usize, place.line as usize))
    }

    /// The number that an editor shows beside a line: in a notebook, that within its cell.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn shown_line(&self, line: usize) -> usize {
        self.cell_line(line).map_or(line, |(_, line)| line)
    }

    /// Where a line is in the file as it is stored: in a notebook, among the lines of its JSON.
    pub(crate) fn stored_line(&self, line: usize) -> usize {
        self.cell_lines.get(line - 1).map_or(line, |place| place.stored as usize)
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
    pub(in crate::dups) fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= offset)
    }

    /// How many characters of `line` come before `offset`.
    pub(in crate::dups) fn characters_before(&self, line: usize, offset: usize) -> usize {
        let before = &self.text[self.line_starts[line - 1] as usize..offset];
        if before.is_ascii() { before.len() } else { before.chars().count() }
    }
}
