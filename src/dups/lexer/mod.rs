//! Bytes to lexemes, for any language of the table. It never fails, and takes linear time.
//!
//! Lexemes are in order, none is empty, and only white space, seen or unseen, lies between them.

mod fences;
mod forms;
mod heredoc;
mod markup;
mod plain;
mod rare;
mod recovery;
#[cfg(test)]
mod tests;

use std::ops::Range;

use memchr::memchr;

use self::recovery::{Chain, Opened};
use super::language::{BlockComment, Embedding, Escape, Form, Language, Quote, Rare};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LexemeKind {
    Word,
    Number,
    /// A string, a character, a regular expression, or the part of a template between its holes.
    String,
    Punctuation,
    Comment,
    /// The page around embedded code.
    Markup,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    pub(crate) kind: LexemeKind,
    /// Whether nothing but comments stands before it on its line.
    pub(crate) starts_line: bool,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Lexeme {
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Default)]
pub(crate) struct Lexed {
    pub(crate) lexemes: Vec<Lexeme>,
    /// The offsets from which on the code is in another language.
    pub(crate) parts: Vec<(usize, &'static Language)>,
    /// The offsets of openers that were not closed as they should be, in order.
    pub(crate) strays: Vec<usize>,
    /// Whether the first release's rules would give other lexemes.
    pub(crate) is_mended: bool,
}

/// Splits `text`, which is shorter than 4 GiB, into lexemes. With `first_rules`, it knows no
/// [`Rare`] form and takes nothing back.
pub(crate) fn lex(text: &[u8], language: &'static Language, first_rules: bool) -> Lexed {
    let mut lexer = Lexer {
        text,
        language,
        mends: !first_rules,
        at: 0,
        starts_line: true,
        is_quoted: false,
        ran_out: false,
        lexemes: Vec::with_capacity(text.len() / 4),
        lexed: Lexed::default(),
        nesting: Vec::new(),
        outer_element: None,
        chain: None,
        heredocs: Vec::new(),
        heredoc_allowance: text.len().saturating_mul(heredoc::SEARCHES),
        recovery_allowance: text.len().max(1 << 15).saturating_mul(recovery::PASSES),
        special: special_bytes(language),
    };
    match language.embedding {
        Embedding::WholeFile | Embedding::Cells => {
            if text.starts_with(b"#!") && !text.starts_with(b"#![") {
                lexer.emit(LexemeKind::Comment, lexer.line_end(0));
            }
            lexer.code();
        }
        Embedding::ScriptElements | Embedding::Component => lexer.elements(),
        Embedding::PhpTags => {
            lexer.markup_before_php();
            lexer.code();
        }
        Embedding::Fences => lexer.fences(),
    }
    Lexed { lexemes: lexer.lexemes, ..lexer.lexed }
}

/// A byte order mark, a space of no width and one that does not break, as pasted code has them.
const UNSEEN_SPACES: [&str; 3] = ["\u{feff}", "\u{200b}", "\u{a0}"];

/// What the lexer is inside of. A stack of these stands in for recursion.
#[derive(Clone, Copy, Debug)]
enum Nesting {
    /// Code in a string (or in JSX, with no `string`), up to the `close` that is not matched.
    Hole { string: Option<Opened>, open: u8, close: u8, depth: usize },
    /// Between the `<` and `>` of a JSX tag.
    Tag { closing: bool },
    /// Between the tags of a JSX element.
    Children,
}

struct Lexer<'a> {
    text: &'a [u8],
    language: &'static Language,
    /// Whether rare forms are known, and runaway literals are taken back.
    mends: bool,
    at: usize,
    starts_line: bool,
    /// Whether each line starts with the `>` of a quotation in Markdown.
    is_quoted: bool,
    /// Whether the text ended before the last lexeme did.
    ran_out: bool,
    lexemes: Vec<Lexeme>,
    /// The rest of the result.
    lexed: Lexed,
    nesting: Vec<Nesting>,
    outer_element: Option<(usize, usize)>,
    chain: Option<Chain>,
    /// Those whose text starts on the next line.
    heredocs: Vec<heredoc::Heredoc>,
    /// How many more bytes may be searched for their end words.
    heredoc_allowance: usize,
    /// How many more may be read a second time.
    recovery_allowance: usize,
    /// The bytes that may start a comment, a string or a [`Form`]. Others take the short way.
    special: [bool; 256],
}

fn special_bytes(language: &Language) -> [bool; 256] {
    let openers = (language.line_comments.iter().copied())
        .chain(language.block_comments.iter().map(|comment| comment.open))
        .chain(language.quotes.iter().map(|quote| quote.open));
    let forms = language.forms.iter().flat_map(|&form| forms::first_bytes(form));
    let rare_forms = language.rare_forms.iter().flat_map(|&form| rare::first_bytes(form));
    let mut special = [false; 256];
    for &byte in openers
        .chain(UNSEEN_SPACES)
        .map(|opener| &opener.as_bytes()[0])
        .chain(forms)
        .chain(rare_forms)
    {
        special[usize::from(byte)] = true;
    }
    special[usize::from(b'?')] |= language.embedding == Embedding::PhpTags;
    special
}

/// Bytes outside ASCII count as letters, which keeps every character whole.
fn is_word_byte(byte: u8) -> bool {
    static WORD_BYTES: [bool; 256] = {
        let mut table = [true; 256];
        let mut byte = 0u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    WORD_BYTES[usize::from(byte)]
}

impl<'a> Lexer<'a> {
    /// The byte at `offset`, or 0 past either end.
    fn byte(&self, offset: usize) -> u8 {
        self.text.get(offset).copied().unwrap_or(0)
    }

    fn from(&self, offset: usize) -> &'a [u8] {
        self.text.get(offset..).unwrap_or_default()
    }

    fn skip_while(&self, offset: usize, wanted: impl Fn(u8) -> bool) -> usize {
        offset + self.from(offset).iter().take_while(|&&byte| wanted(byte)).count()
    }

    fn line_end(&self, offset: usize) -> usize {
        memchr(b'\n', self.from(offset)).map_or(self.text.len(), |length| offset + length)
    }

    /// Where something ends that is never closed: further than the text goes.
    fn beyond(&self) -> usize {
        self.text.len() + 1
    }

    /// Just past the next `needle`, or else [`beyond`](Self::beyond).
    fn past(&self, offset: usize, needle: &[u8]) -> usize {
        let found = memchr::memmem::find(self.from(offset), needle);
        found.map_or(self.beyond(), |skipped| offset + skipped + needle.len())
    }

    /// Makes a lexeme of all up to `end`, if that is anything.
    fn emit(&mut self, kind: LexemeKind, end: usize) {
        self.ran_out = end > self.text.len();
        let end = end.min(self.text.len());
        if end > self.at {
            let starts_line = self.starts_line;
            self.lexemes.push(Lexeme { kind, starts_line, start: self.at as u32, end: end as u32 });
            self.starts_line &= kind == LexemeKind::Comment;
            self.at = end;
        }
    }

    fn code(&mut self) {
        self.read_on();
        while self.check_elements() {
            self.read_on();
        }
    }

    fn read_on(&mut self) {
        while let Some(&byte) = self.text.get(self.at) {
            if byte.is_ascii_whitespace() {
                self.at += 1;
                if byte == b'\n' {
                    self.starts_line = true;
                    if !self.heredocs.is_empty() {
                        self.heredoc_bodies();
                    } else if self.is_quoted {
                        self.quotation_marks();
                    }
                }
            } else if !self.nesting.is_empty() && self.nested(byte) {
            } else if !(self.special[usize::from(byte)] && self.comment_or_literal()) {
                self.plain(byte);
            }
        }
    }

    /// Deals with `byte` if what the lexer is inside of gives it a meaning of its own.
    fn nested(&mut self, byte: u8) -> bool {
        match self.nesting.last_mut() {
            Some(&mut Nesting::Hole { string, close, depth: 0, .. }) if byte == close => {
                self.nesting.pop();
                match string {
                    Some(opened) => self.string(opened, self.at + 1),
                    None => self.emit(LexemeKind::Punctuation, self.at + 1),
                }
                true
            }
            Some(Nesting::Hole { open, close, depth, .. }) => {
                *depth = *depth + usize::from(byte == *open) - usize::from(byte == *close);
                false
            }
            Some(&mut Nesting::Tag { closing }) => self.jsx_tag(byte, closing),
            Some(Nesting::Children) => {
                self.jsx_child(byte);
                true
            }
            None => false,
        }
    }

    fn comment_or_literal(&mut self) -> bool {
        let (language, start, rest) = (self.language, self.at, self.from(self.at));
        let opens =
            |opener: &str| opener.as_bytes()[0] == rest[0] && rest.starts_with(opener.as_bytes());
        if !rest[0].is_ascii() {
            let Some(space) = UNSEEN_SPACES.iter().find(|space| self.mends && opens(space)) else {
                return false;
            };
            self.lexed.is_mended = true;
            self.at += space.len();
            return true;
        }
        if self.mends && language.rare_forms.iter().any(|&form| self.rare_form(form)) {
        } else if let Some(comment) =
            language.block_comments.iter().find(|comment| opens(comment.open))
        {
            self.emit(LexemeKind::Comment, self.block_comment_end(comment));
            if self.mends && !self.ran_out {
                self.check_comment(comment, start);
            }
        } else if language.forms.iter().any(|&form| self.form(form)) {
        } else if language.line_comments.iter().any(|opener| opens(opener)) {
            self.emit(LexemeKind::Comment, self.line_comment_end());
        } else if let Some(quote) = language.quotes.iter().find(|quote| opens(quote.open)) {
            self.string(Opened { quote, start, is_long: false }, start + quote.open.len());
        } else if language.embedding == Embedding::PhpTags && opens("?>") {
            self.markup_before_php();
            return true;
        } else {
            return false;
        }
        if self.mends && self.ran_out {
            self.check_unclosed(start);
        }
        true
    }

    fn block_comment_end(&self, comment: &BlockComment) -> usize {
        let (open, close) = (comment.open.as_bytes(), comment.close.as_bytes());
        let mut at = self.at + open.len();
        if !comment.nests {
            return self.past(at, close);
        }
        let mut depth = 1usize;
        while depth > 0 && at < self.text.len() {
            if self.from(at).starts_with(close) {
                (depth, at) = (depth - 1, at + close.len());
            } else if self.from(at).starts_with(open) {
                (depth, at) = (depth + 1, at + open.len());
            } else {
                at += 1;
            }
        }
        if depth > 0 { self.beyond() } else { at }
    }

    /// Reads on from `at`, which is inside a string, to its end or to its next hole.
    fn string(&mut self, mut opened: Opened, mut at: usize) {
        let quote = opened.quote;
        let close = quote.close.as_bytes();
        let hole = quote.interpolation.map(str::as_bytes);
        let end = loop {
            let rest @ [byte, ..] = self.from(at) else {
                break if opened.is_long { self.beyond() } else { self.text.len() };
            };
            if *byte == close[0] && rest.starts_with(close) {
                at += close.len();
                let may_double = matches!(quote.escape, Escape::Doubling | Escape::Either);
                if !may_double || !self.from(at).starts_with(close) {
                    break at;
                }
                at += close.len();
            } else if let Some(hole) =
                hole.filter(|hole| *byte == hole[0] && rest.starts_with(hole))
            {
                let open = if hole.contains(&b'{') { b'{' } else { b'(' };
                let close = forms::closing(open);
                self.nesting.push(Nesting::Hole { string: Some(opened), open, close, depth: 0 });
                return self.emit(LexemeKind::String, at + hole.len());
            } else if *byte == b'\n' && !quote.spans_lines {
                break at;
            } else {
                // The line end that closes the file is no sign of a long string.
                opened.is_long |= *byte == b'\n' && rest.len() > 1;
                let escapes = || match quote.escape {
                    Escape::Backslash => true,
                    Escape::Either => is_word_byte(self.byte(at + 2)),
                    Escape::Doubling | Escape::Never => false,
                };
                at += 1 + usize::from(*byte == b'\\' && escapes());
            }
        };
        self.emit(LexemeKind::String, end);
        if self.mends && quote.spans_lines {
            self.check_string(opened);
        }
    }
}
