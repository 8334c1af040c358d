//! Text that starts on the next line and lasts until a line with its end word.

use std::ops::Range;

use bstr::ByteSlice;

use super::{Embedding, Form, LexemeKind, Lexer, is_word_byte};

/// How many times over the text may be searched for end words, so that the time stays linear.
pub(super) const SEARCHES: usize = 32;
/// How far an end word is looked for even after that.
const LEAST_REACH: usize = 1024;
/// The longest end word, and how far back along its line an opener looks.
const LINE: usize = 80;

pub(super) struct Heredoc {
    end_word: Range<usize>,
    may_be_indented: bool,
    /// Whether it stands in a `$(`, whose `)` may follow the end word.
    is_substituted: bool,
}

impl Lexer<'_> {
    /// `<<` also shifts and appends, so it opens a heredoc only if the end word does come.
    pub(super) fn heredoc_opener(&mut self) -> Option<(LexemeKind, usize)> {
        let is_shell = self.language.has(Form::SpacedHeredoc);
        let is_php = self.language.embedding == Embedding::PhpTags;
        let mut at = match self.from(self.at) {
            [b'<', b'<', b'<', ..] if is_shell => {
                return Some((LexemeKind::Punctuation, self.at + 3));
            }
            [b'<', b'<', b'<', ..] => self.at + 3,
            _ if is_php => return None,
            [b'<', b'<', b'~' | b'-', ..] => self.at + 3,
            [b'<', b'<', ..] => self.at + 2,
            _ => return None,
        };
        let may_be_indented = at == self.at + 3;
        let before = self.text[self.at.saturating_sub(LINE)..self.at].rsplit_str("\n").next()?;
        let is_arithmetic = match is_shell {
            true => before.rfind("((") > before.rfind("))"),
            false => before.last().is_some_and(u8::is_ascii_digit),
        };
        if is_arithmetic {
            return None;
        }
        // Perl allows a space before a quoted word, where Ruby would append a string.
        let is_spaced = self.language.has(Form::QuoteOperator)
            && matches!(self.from(at), [b' ', b'"' | b'\'', ..]);
        if is_shell || is_php || is_spaced {
            at = self.skip_while(at, |byte| byte == b' ');
        }
        let (end_word, end) = self.end_word(at, is_shell)?;
        self.await_body(
            Heredoc { end_word, may_be_indented, is_substituted: before.contains_str("$(") },
            end,
        )
    }

    /// Likewise for an end word in backticks.
    pub(super) fn command_heredoc(&mut self) -> Option<(LexemeKind, usize)> {
        let start = match self.from(self.at) {
            [b'<', b'<', b'`', ..] => self.at + 3,
            [b'<', b'<', b'~' | b'-', b'`', ..] => self.at + 4,
            _ => return None,
        };
        let end_word = start..self.skip_while(start, is_word_byte);
        let (end, may_be_indented) = (end_word.end + 1, start == self.at + 4);
        (self.byte(end - 1) == b'`' && !end_word.is_empty()).then_some(())?;
        self.await_body(Heredoc { end_word, may_be_indented, is_substituted: false }, end)
    }

    /// Keeps `heredoc`, whose opener ends at `end`, for the next line if its end word does come.
    fn await_body(&mut self, heredoc: Heredoc, end: usize) -> Option<(LexemeKind, usize)> {
        let found = self.heredoc_end(&heredoc, end, self.heredoc_allowance.max(LEAST_REACH));
        let searched = found.unwrap_or(self.text.len()) - self.at;
        self.heredoc_allowance = self.heredoc_allowance.saturating_sub(searched);
        found.map(|_| self.heredocs.push(heredoc))?;
        Some((LexemeKind::String, end))
    }

    /// The word at `at` without its quotes, and where it ends with them.
    fn end_word(&self, at: usize, is_shell: bool) -> Option<(Range<usize>, usize)> {
        let first = self.byte(at);
        let is_quoted = first == b'"' || first == b'\'';
        let start = at + usize::from(is_quoted || first == b'\\');
        let belongs = |&&byte: &&u8| match byte {
            b'\n' => false,
            _ if is_quoted => byte != first,
            _ if is_shell => !b" \t;&|<>()\\".contains(&byte),
            _ => is_word_byte(byte),
        };
        let end = start + self.from(start).iter().take(LINE).take_while(belongs).count();
        (start < end && (!is_quoted || self.byte(end) == first))
            .then_some((start..end, end + usize::from(is_quoted)))
    }

    /// Just past the end word, on a line after that of `from` and within `reach` bytes.
    fn heredoc_end(&self, heredoc: &Heredoc, from: usize, reach: usize) -> Option<usize> {
        let word = &self.text[heredoc.end_word.clone()];
        let rest = self.from(from);
        memchr::memchr_iter(b'\n', &rest[..reach.min(rest.len())]).find_map(|line_end| {
            let is_indent = |byte| heredoc.may_be_indented && (byte == b' ' || byte == b'\t');
            let first = self.skip_while(from + line_end + 1, is_indent);
            let after = self.byte(first + word.len());
            let stands_alone = match self.language.embedding {
                Embedding::PhpTags => !is_word_byte(after),
                _ => b"\n\0".contains(&after) || after == b')' && heredoc.is_substituted,
            };
            (stands_alone && self.from(first).starts_with(word)).then_some(first + word.len())
        })
    }

    /// Reads the text of each pending heredoc, through its end word. A line has just ended.
    pub(super) fn heredoc_bodies(&mut self) {
        for heredoc in std::mem::take(&mut self.heredocs) {
            let end = self.heredoc_end(&heredoc, self.at - 1, usize::MAX);
            self.emit(LexemeKind::String, end.unwrap_or(self.text.len()));
        }
    }
}
