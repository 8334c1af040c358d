//! Taking back a string or a comment that runs on implausibly.
//!
//! A quote that the lexer does not understand would hide all up to the next one, and then turn the
//! file inside out: code would be string, and strings code. So a literal over several lines must end
//! as literals do. If it does not, its opener is read again as a plain sign. To be wrong about that
//! hides nothing.

use bstr::ByteSlice;

use super::{BlockComment, Form, Lexer, Nesting, Quote, is_word_byte};

/// How many times over the text may be read again, so that the time stays linear.
pub(super) const PASSES: usize = 32;
/// How far along a line the lexer looks around a quote.
const LINE: usize = 400;

/// Where a string began, to be kept through the code in its holes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Opened {
    pub(super) quote: &'static Quote,
    pub(super) start: usize,
    /// Whether its own text has held a line end so far.
    pub(super) is_long: bool,
}

/// Strings of which each starts on the line where the one before ends, as they do inside out.
#[derive(Clone, Copy)]
pub(super) struct Chain {
    close: &'static str,
    depth: usize,
    start: usize,
    end: usize,
}

impl Lexer<'_> {
    /// Takes back the string that has just been read, with its chain, unless it ends as strings do.
    pub(super) fn check_string(&mut self, opened: Opened) {
        let (close, depth) = (opened.quote.close, self.nesting.len());
        let chain = self.chain.filter(|chain| {
            let between = self.text.get(chain.end..opened.start);
            (chain.close, chain.depth) == (close, depth)
                && between.is_some_and(|between| between.len() < LINE && !between.contains(&b'\n'))
        });
        if !opened.is_long && chain.is_none() {
            return;
        }
        let start = chain.map_or(opened.start, |chain| chain.start);
        self.chain = Some(Chain { close, depth, start, end: self.at });
        if std::mem::take(&mut self.ran_out)
            || self.ends_at_an_opener(opened.quote)
            || opened.is_long && self.is_apostrophe(opened.start)
        {
            self.take_back(start);
        }
    }

    /// Whether the quote that has just ended a string looks as if it starts one, or is prose.
    fn ends_at_an_opener(&self, quote: &Quote) -> bool {
        let closer = self.at - quote.close.len();
        let line = self.text[closer.saturating_sub(LINE)..closer].rsplit_str("\n").next();
        let line = line.unwrap_or_default();
        let is_shell = self.language.has(Form::ShellWord);
        match *self.from(self.at) {
            // The flags of a pattern.
            _ if quote.open.starts_with('r') => false,
            [b'$', b'$', ..] | [] => false,
            [b'$' | b'@' | b'#', ..] => !is_shell,
            [b'\\' | b'%' | b'^', next, ..] if next.is_ascii_alphabetic() => {
                !is_shell && quote.close.len() == 1
            }
            [b'\n', ..] => {
                (quote.close == "`" || quote.close.len() == 3)
                    && [" = ", "(", "return "].iter().any(|before| line.ends_with_str(before))
            }
            [b' ', next, ..] if next.is_ascii_lowercase() => {
                let mut comments = self.language.line_comments.iter();
                comments.any(|opener| line.trim_start().starts_with_str(opener))
                    && line.ends_with(b"s")
            }
            [next, ..] => is_word_byte(next) || !is_shell && quote.close.as_bytes() == [next],
        }
    }

    /// Whether the byte at `at` stands as the sign in `it's` does.
    fn is_apostrophe(&self, at: usize) -> bool {
        let is_letter = |offset: usize| self.byte(offset).is_ascii_alphabetic();
        self.byte(at) == b'\''
            && [at.wrapping_sub(2), at.wrapping_sub(1), at + 1].map(is_letter) == [true; 3]
    }

    /// Takes back the comment that has just been read from `start`, if it opened in the middle of a
    /// line and ends with another comment or in a glob such as `**/*.c`.
    pub(super) fn check_comment(&mut self, comment: &BlockComment, start: usize) {
        if comment.nests || self.lexemes.last().is_some_and(|last| last.starts_line) {
            return;
        }
        let Some((_, later)) = self.text[start..self.at].split_once_str("\n") else { return };
        let mut inner = later.find_iter(comment.open);
        if inner.any(|at| at == 0 || later[at - 1].is_ascii_whitespace())
            || b"*\"'".contains(&self.byte(self.at))
        {
            self.take_back(start);
        }
    }

    /// Takes back what has been read from `start` to the end of the text without being closed.
    pub(super) fn check_unclosed(&mut self, start: usize) {
        if std::mem::take(&mut self.ran_out) && self.from(start).trim_ascii_end().contains(&b'\n') {
            self.take_back(start);
        }
    }

    /// Takes back a JSX element that is still open at the end, and says whether there is more to read.
    pub(super) fn check_elements(&mut self) -> bool {
        if let Some((start, depth)) = self.open_element().filter(|_| self.mends) {
            self.nesting.truncate(depth);
            self.take_back(start);
        }
        self.at < self.text.len()
    }

    /// Where the outermost open JSX element starts, and how deep in the nesting.
    pub(super) fn open_element(&self) -> Option<(usize, usize)> {
        self.outer_element.filter(|&(_, depth)| {
            matches!(self.nesting.get(depth), Some(Nesting::Tag { .. } | Nesting::Children))
        })
    }

    fn take_back(&mut self, start: usize) {
        let strays = &mut self.lexed.strays;
        strays.truncate(strays.partition_point(|&stray| stray < start));
        strays.push(start);
        (self.chain, self.ran_out) = (None, false);
        let Some(left) = self.recovery_allowance.checked_sub(self.at - start) else { return };
        self.recovery_allowance = left;
        let kept = self.lexemes.partition_point(|lexeme| (lexeme.start as usize) < start);
        self.starts_line = self.lexemes[kept].starts_line;
        self.lexemes.truncate(kept);
        self.heredocs.clear();
        self.lexed.is_mended = true;
        self.at = start;
        self.plain(self.byte(start));
    }
}
