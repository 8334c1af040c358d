//! What the lexer needs to know of a language, and which language a file is in.

mod syntax;
#[rustfmt::skip] // An entry reads best as a few dense lines.
mod table;
mod test_paths;

use std::path::Path;

use bstr::ByteSlice;

pub(super) use syntax::{BlockComment, Embedding, Escape, Form, Quote, Rare};
pub(crate) use table::{LANGUAGES, PLAIN_TEXT};

use crate::Corpus;

/// One entry of the table that drives the lexer.
#[derive(Debug)]
pub(crate) struct Language {
    /// Its name for `--language` and in reports.
    pub(crate) name: &'static str,
    /// Languages of one family are compared with each other. They share their keywords.
    pub(super) family: &'static str,
    /// File extensions and whole file names, with spaces between them, as in all such lists here.
    pub(super) files: &'static str,
    /// The programs that a `#!` line may name.
    pub(super) interpreters: &'static str,
    pub(super) line_comments: &'static [&'static str],
    pub(super) block_comments: &'static [BlockComment],
    /// Of two that start alike, the longer comes first.
    pub(super) quotes: &'static [Quote],
    pub(super) forms: &'static [Form],
    pub(super) rare_forms: &'static [Rare],
    pub(super) embedding: Embedding,
    /// Whether it is read only if `--language` asks for it.
    pub(crate) is_on_request: bool,
    /// The words that a renamed copy must keep.
    pub(super) keywords: &'static str,
    /// How a line that imports something starts. `_` stands for any name, `"` for any string,
    /// and `…` for a list of names.
    pub(super) imports: &'static [&'static str],
}

impl Language {
    /// The language with this name, or with this file extension.
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        let name = name.to_ascii_lowercase();
        let by_name = LANGUAGES.iter().chain([&PLAIN_TEXT]).find(|language| language.name == name);
        by_name.or_else(|| Self::with_file(&name))
    }

    /// The language that a fence or a notebook's kernel names.
    pub(super) fn of_label(label: &str) -> Option<&'static Self> {
        let label = label.to_ascii_lowercase();
        let name = match label.as_str() {
            "c#" => "csharp",
            "golang" => "go",
            "objc" => "objective-c",
            "terraform" => "hcl",
            "postgresql" | "mysql" | "plsql" => "sql",
            "ipython" | "ipython3" | "py3" => "python",
            other => other,
        };
        let language = Self::named(name).or_else(|| Self::of_program(name));
        language.filter(|language| !language.is_plain_text())
    }

    /// The language that a file's name shows, of those that are read by default.
    pub(crate) fn of_path(path: &Path) -> Option<&'static Self> {
        Self::of_path_among(path, LANGUAGES.iter().filter(|language| !language.is_on_request))
    }

    /// Likewise, of those that are read on request.
    pub(crate) fn of_path_on_request(path: &Path) -> Option<&'static Self> {
        Self::of_path_among(path, LANGUAGES.iter().filter(|language| language.is_on_request))
    }

    fn of_path_among(
        path: &Path,
        mut languages: impl Iterator<Item = &'static Self>,
    ) -> Option<&'static Self> {
        let path = if is_compressed(path) { Path::new(path.file_stem()?) } else { path };
        let key = match path.extension() {
            Some(extension) => extension.to_str()?.to_ascii_lowercase(),
            None => path
                .file_name()?
                .to_str()
                .filter(|name| name.starts_with(char::is_uppercase))?
                .into(),
        };
        languages.find(|language| lists(language.files, &key))
    }

    /// The language that a script's `#!` line shows.
    pub(crate) fn of_shebang(text: &[u8]) -> Option<&'static Self> {
        let line = text.strip_prefix(b"#!")?.lines().next()?.to_str().ok()?;
        line.split(['/', ' ', '\t']).find_map(Self::of_program)
    }

    fn of_program(word: &str) -> Option<&'static Self> {
        let program = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        LANGUAGES.iter().find(|language| lists(language.interpreters, program))
    }

    /// The language that a document's name or `#!` line shows.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn of_document(corpus: &Corpus, document: usize) -> Option<&'static Self> {
        Self::of_path(Path::new(corpus.document_name(document)))
            .or_else(|| Self::of_shebang(corpus.document_text(document)))
    }

    /// The languages that some names ask for, among which `code` and `all` stand for many.
    pub(crate) fn chosen(names: &[String]) -> Result<Vec<&'static Self>, String> {
        let mut languages = Vec::new();
        for name in names {
            match name.trim() {
                "code" => languages.extend(LANGUAGES),
                "all" => {
                    languages.extend(LANGUAGES.iter().filter(|language| !language.is_on_request));
                    languages.push(&PLAIN_TEXT);
                }
                name => languages.push(Self::known(name)?),
            }
        }
        Ok(languages)
    }

    /// The language of this name, or else the names to choose from.
    pub(crate) fn known(name: &str) -> Result<&'static Self, String> {
        Self::named(name).ok_or_else(|| {
            let names = LANGUAGES.iter().chain([&PLAIN_TEXT]).map(|language| language.name);
            let names = Vec::from_iter(std::collections::BTreeSet::from_iter(names));
            format!("language {name} is not known; choose from {}", names.join(", "))
        })
    }

    fn with_file(name: &str) -> Option<&'static Self> {
        LANGUAGES.iter().find(|language| lists(language.files, name))
    }

    pub(crate) fn is_plain_text(&self) -> bool {
        self.name == PLAIN_TEXT.name
    }

    pub(crate) fn is_notebook(&self) -> bool {
        self.embedding == Embedding::Cells
    }

    pub(super) fn has(&self, form: Form) -> bool {
        self.forms.contains(&form)
    }
}

pub(super) fn is_compressed(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| ["gz", "zst", "xz", "bz2"].iter().any(|known| extension == *known))
}

fn lists(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}
