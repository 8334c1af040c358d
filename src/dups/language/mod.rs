//! What the lexer needs to know of a language, and which language a file is in.

#[rustfmt::skip] // An entry reads best as a few dense lines.
mod table;
mod test_paths;

use std::path::Path;

use bstr::ByteSlice;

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
    pub(super) embedding: Embedding,
    /// The words that a renamed copy must keep.
    pub(super) keywords: &'static str,
    /// How a line that imports something starts. `_` stands for any name, `"` for any string,
    /// and `…` for a list of names.
    pub(super) imports: &'static [&'static str],
}

#[derive(Debug)]
pub(super) struct BlockComment {
    pub(super) open: &'static str,
    pub(super) close: &'static str,
    pub(super) nests: bool,
}

/// A kind of string literal with fixed delimiters.
#[derive(Debug)]
pub(super) struct Quote {
    pub(super) open: &'static str,
    pub(super) close: &'static str,
    pub(super) escape: Escape,
    pub(super) spans_lines: bool,
    /// What starts code inside the string. The code ends at the bracket that matches.
    pub(super) interpolation: Option<&'static str>,
}

/// How a string holds its own closing delimiter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Escape {
    Backslash,
    Doubling,
    /// By doubling, or by a backslash inside a word: dialects differ on `'it\'s'` and `'C:\'`.
    Either,
    Never,
}

/// Syntax that fixed delimiters cannot describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// `'a'` is a character, but the quote of a lifetime or a transpose stands alone.
    CharacterOrMark,
    /// `1'000`.
    QuoteInNumbers,
    /// `x'`.
    QuoteInWords,
    /// `font-size`.
    DashInWords,
    /// `SELECT` is `select`.
    CaselessWords,
    /// `r#"…"#`.
    RustRawString,
    /// `R"tag(…)tag"`.
    TaggedRawString,
    /// `r"--(…)--"`.
    DashedRawString,
    /// `#"…"#`.
    HashedRawString,
    /// `[==[…]==]`, which after `--` is a comment.
    LongBracket,
    /// `\\` to the end of the line.
    LineString,
    /// `<<END`, `<<~END`, `<<<END`.
    Heredoc,
    /// `<< END`, where it cannot be a shift.
    SpacedHeredoc,
    /// `/…/` where a value may start.
    RegexLiteral,
    /// `%w(…)`.
    PercentLiteral,
    /// `qw(…)`, `s/…/…/`.
    QuoteOperator,
    /// `~r/…/`.
    Sigil,
    /// `?"` where a value may start.
    QuestionCharacter,
    /// A call needs no brackets, so `name /a/` and `name %(a)` pass literals.
    BareArguments,
    /// `=pod` to `=cut`, `=begin` to `=end`, and all that follows `__END__`.
    DocumentBlock,
    /// `$#`, `$'` and `$"` are variables.
    PunctuationVariable,
    /// `\"` outside a string is a plain quote, and `#` inside a word starts no comment.
    ShellWord,
    /// A line that starts with a name calls it.
    Commands,
    /// `#[` starts an attribute, not a comment.
    HashAttribute,
    /// A long string that opens a file or a block is a comment.
    Docstring,
    /// `url(//host/*)`.
    BareUrl,
    /// `<p>it's text</p>` where a value may start.
    Jsx,
}

/// Where in a file the code is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Embedding {
    WholeFile,
    ScriptElements,
    PhpTags,
}

impl Language {
    /// The language with this name, or with this file extension.
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        let name = name.to_ascii_lowercase();
        let by_name = LANGUAGES.iter().chain([&PLAIN_TEXT]).find(|language| language.name == name);
        by_name.or_else(|| Self::with_file(&name))
    }

    /// The language that a file's name shows.
    pub(crate) fn of_path(path: &Path) -> Option<&'static Self> {
        match path.extension() {
            Some(_) if is_compressed(path) => Self::of_path(Path::new(path.file_stem()?)),
            Some(extension) => Self::with_file(&extension.to_str()?.to_ascii_lowercase()),
            None => {
                let name = path.file_name()?.to_str()?;
                Self::with_file(name).filter(|_| name.starts_with(char::is_uppercase))
            }
        }
    }

    /// The language that a script's `#!` line shows.
    pub(crate) fn of_shebang(text: &[u8]) -> Option<&'static Self> {
        let line = text.strip_prefix(b"#!")?.lines().next()?.to_str().ok()?;
        line.split(['/', ' ', '\t']).find_map(|word| {
            let program = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
            LANGUAGES.iter().find(|language| lists(language.interpreters, program))
        })
    }

    /// The language that a document's name or `#!` line shows.
    pub(crate) fn of_document(corpus: &Corpus, document: usize) -> Option<&'static Self> {
        Self::of_path(Path::new(corpus.document_name(document)))
            .or_else(|| Self::of_shebang(corpus.document_text(document)))
    }

    fn with_file(name: &str) -> Option<&'static Self> {
        LANGUAGES.iter().find(|language| lists(language.files, name))
    }

    pub(crate) fn is_plain_text(&self) -> bool {
        self.name == PLAIN_TEXT.name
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
