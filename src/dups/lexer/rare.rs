//! Unusual forms, which hold a quote or a comment's opener that opens nothing.
//!
//! Most are taken as a whole only if they do hold such a sign. All other code keeps the tokens that
//! baselines know it by.

use bstr::ByteSlice;

use super::LexemeKind::{Comment, Punctuation, String, Word};
use super::forms::{LOOKAHEAD, closing};
use super::{LexemeKind, Lexer, Rare, is_word_byte};

/// The bytes that `form` can start with.
pub(super) fn first_bytes(form: Rare) -> &'static [u8] {
    match form {
        Rare::SplicedComment | Rare::LongPattern | Rare::PatternAfterCondition => b"/",
        Rare::NestedComment => b"/",
        Rare::QuotesInHole(opener, _) => &opener.as_bytes()[..1],
        Rare::Between(open, _) => &open.as_bytes()[..1],
        Rare::QuotesBeforeClose | Rare::SkippedSpace => b"\"'",
        Rare::DollarString | Rare::DollarQuoted => b"$",
        Rare::LongSigil => b"~",
        Rare::QuasiQuote => b"[",
        Rare::OddDelimiter => b"qmsty",
        Rare::Picture => b"f",
        Rare::Element | Rare::CommandHeredoc => b"<",
        Rare::PackageQuote | Rare::CharacterAfterWord => b"'",
        Rare::BacktickName => b"`",
        Rare::CommentAfterBracket => b"#",
        Rare::ClientLine => b"#\\PpRr",
        Rare::ChosenQuote => b"qQnN",
        Rare::NoDocument => b"=_",
    }
}

impl Lexer<'_> {
    /// Reads `form` if it starts here.
    pub(super) fn rare_form(&mut self, form: Rare) -> bool {
        if !first_bytes(form).contains(&self.byte(self.at)) {
            return false;
        }
        let (at, rest) = (self.at, self.from(self.at));
        let before = self.byte(at.wrapping_sub(1));
        let string = |end: Option<usize>| end.map(|end| (String, end));
        let misleading = |end: Option<usize>| string(end.filter(|&end| self.misleads(at, end)));
        let found = match form {
            Rare::SplicedComment => self.spliced_comment_end().map(|end| (Comment, end)),
            Rare::NestedComment => self.nested_comment_end().map(|end| (Comment, end)),
            Rare::LongPattern => string(self.long_pattern_end()),
            Rare::PatternAfterCondition => {
                let is_pattern = !b"/*".contains(&self.byte(at + 1)) && self.follows_condition();
                string(is_pattern.then(|| self.pattern_end(false)).flatten())
            }
            Rare::QuotesInHole(opener, hole) => string(self.holed_end(opener, hole)),
            Rare::Between(open, close) => misleading(self.enclosed_end(open, close)),
            Rare::QuotesBeforeClose => string(self.extra_quotes_end()),
            Rare::SkippedSpace => string(self.skipping_end()),
            Rare::DollarString => string(self.dollar_string_end()),
            Rare::DollarQuoted => misleading(self.dollar_quoted_end()),
            Rare::LongSigil => misleading(self.long_sigil_end()),
            Rare::QuasiQuote => {
                let bar = self.skip_while(at + 1, is_word_byte);
                let is_quoted = bar > at + 1 && self.byte(bar) == b'|';
                misleading(is_quoted.then(|| self.nearby(bar + 1, b"|]")).flatten())
            }
            Rare::OddDelimiter => self.odd_operator(),
            Rare::Picture => string(self.picture_end()),
            Rare::Element => misleading(self.element_end()),
            Rare::CommandHeredoc => self.command_heredoc(),
            Rare::PackageQuote => self.is_package_quote().then_some((Punctuation, at + 1)),
            Rare::CharacterAfterWord => {
                let follows_word = is_word_byte(before) && before != b'b';
                string((follows_word && rest.starts_with(b"'\"'")).then_some(at + 3))
            }
            Rare::BacktickName => {
                let is_name = self.text[..at].ends_with(b"def ")
                    || before == b'.'
                    || before == b':' && b",)]} \n".contains(&self.byte(at + 1));
                is_name.then_some((Word, at + 1))
            }
            Rare::CommentAfterBracket => (b"()".contains(&before) && rest.starts_with(b"# "))
                .then(|| (Comment, self.line_end(at))),
            Rare::ClientLine => self.client_line_end().map(|end| (Comment, end)),
            Rare::ChosenQuote => string(self.chosen_quote_end()),
            Rare::NoDocument => self.no_document(),
        };
        self.lexed.is_mended |= found.is_some();
        found.inspect(|&(kind, end)| self.emit(kind, end)).is_some()
    }

    /// Whether these bytes, read as code, would leave a comment or a long string open.
    fn misleads(&self, start: usize, end: usize) -> bool {
        let Some(text) = self.text.get(start..end) else { return false };
        let mut quotes = self.language.quotes.iter().filter(|quote| quote.spans_lines);
        quotes.any(|quote| text.find_iter(quote.open).count() % 2 == 1 && quote.open == quote.close)
            || (self.language.block_comments.iter())
                .any(|comment| text.rfind(comment.open) > text.rfind(comment.close))
    }

    /// Just past the next `needle`, if that is near.
    fn nearby(&self, from: usize, needle: &[u8]) -> Option<usize> {
        let rest = self.from(from);
        Some(from + rest[..rest.len().min(LOOKAHEAD)].find(needle)? + needle.len())
    }

    /// Likewise, on this line.
    fn on_line(&self, from: usize, needle: &[u8]) -> Option<usize> {
        self.nearby(from, needle).filter(|&end| !self.text[from..end].contains(&b'\n'))
    }

    fn spliced_comment_end(&self) -> Option<usize> {
        let first = self.from(self.at).starts_with(b"//").then(|| self.line_end(self.at))?;
        let mut end = first;
        while end < self.text.len() && self.byte(end - 1) == b'\\' {
            end = self.line_end(end + 1);
        }
        (end > first).then_some(end)
    }

    /// Dialects differ on whether comments nest. One does if a second `*/` would else stand alone.
    fn nested_comment_end(&self) -> Option<usize> {
        self.from(self.at).starts_with(b"/*").then_some(())?;
        let first = self.nearby(self.at + 2, b"*/")?;
        let inner = self.text[self.at + 2..first - 2].find_iter("/*").count();
        let mut end = first;
        for _ in 0..inner {
            end =
                self.nearby(end, b"*/").filter(|&next| !self.text[end..next].contains_str("/*"))?;
        }
        (inner > 0).then_some(end)
    }

    /// A pattern over several lines has the flag `x`.
    fn long_pattern_end(&self) -> Option<usize> {
        let end = self.expects_value().then(|| self.pattern_end(true)).flatten()?;
        let (pattern, flags) = self.text[self.at..end].rsplit_once_str("/")?;
        (pattern.contains(&b'\n') && flags.contains(&b'x')).then_some(end)
    }

    /// Whether the `)` of an `if` or a loop comes before.
    fn follows_condition(&self) -> bool {
        let earlier = self.lexemes.iter().rev().take(200).map(|lexeme| &self.text[lexeme.range()]);
        let mut depth = 0isize;
        let mut outside = earlier.skip_while(|&text| {
            depth += isize::from(text == b")") - isize::from(text == b"(");
            depth > 0
        });
        self.text[..self.at].trim_ascii_end().ends_with(b")")
            && matches!(outside.nth(1), Some(b"if" | b"while" | b"for"))
    }

    /// A string on one line, in whose holes stand other strings that mislead.
    fn holed_end(&self, opener: &str, hole: &str) -> Option<usize> {
        self.from(self.at).starts_with(opener.as_bytes()).then_some(())?;
        let start = self.at + opener.len();
        let close = closing(self.byte(start - 1));
        let hole_end = closing(*hole.as_bytes().last()?);
        let (mut at, mut misleads) = (start, false);
        let (mut is_in_hole, limit) = (false, self.text.len().min(start + LOOKAHEAD));
        while at < limit {
            match self.byte(at) {
                b'\n' => return None,
                b'\\' => at += 1,
                b'"' if is_in_hole => {
                    let end = self.on_line(at + 1, b"\"")?;
                    // A string ends early at the inner quote, and a sigil at its bracket.
                    misleads |= match close {
                        b'"' => self.misleads(at + 1, end - 1),
                        _ => self.text[at..end].contains(&close),
                    };
                    at = end - 1;
                }
                byte if is_in_hole => is_in_hole = byte != hole_end,
                byte if byte == close => return misleads.then_some(at + 1),
                _ if self.from(at).starts_with(hole.as_bytes()) => {
                    (is_in_hole, at) = (true, at + hole.len() - 1);
                }
                _ => {}
            }
            at += 1;
        }
        None
    }

    fn enclosed_end(&self, open: &str, close: &str) -> Option<usize> {
        self.from(self.at).starts_with(open.as_bytes()).then_some(())?;
        // A glob stands where a value may, and neither it nor a name starts as an operand does.
        let first = self.byte(self.at + open.len());
        let fits = match open {
            "<" => self.expects_value() && !b"<= ".contains(&first),
            "[" => first.is_ascii_alphabetic() && !is_word_byte(self.byte(self.at.wrapping_sub(1))),
            // The backtick that ends a harmless pair opens nothing.
            _ => {
                let line = self.text[self.at.saturating_sub(LOOKAHEAD)..self.at].rsplit_str("\n");
                { line }.next()?.find_iter(open).count() % 2 == 0
            }
        };
        fits.then(|| self.on_line(self.at + open.len(), close.as_bytes())).flatten()
    }

    fn extra_quotes_end(&self) -> Option<usize> {
        self.from(self.at).starts_with(b"\"\"\"").then_some(())?;
        let end = self.nearby(self.at + 3, b"\"\"\"")?;
        let has_holes = self.language.quotes[0].interpolation.is_some()
            && self.text[self.at..end].contains_str("${");
        (self.byte(end) == b'"' && !has_holes).then(|| self.skip_while(end, |byte| byte == b'"'))
    }

    fn skipping_end(&self) -> Option<usize> {
        let (mut at, mut skips) = (self.at + 1, false);
        loop {
            at = match *self.from(at) {
                [] | [b'\n', ..] => return None,
                [b'\\', b'z', ..] => {
                    skips = true;
                    self.skip_while(at + 2, |byte| byte.is_ascii_whitespace())
                }
                [b'\\', ..] => at + 2,
                [byte, ..] if byte == self.byte(self.at) => return skips.then_some(at + 1),
                _ => at + 1,
            };
        }
    }

    fn dollar_string_end(&self) -> Option<usize> {
        let dollars = self.from(self.at).iter().take(8).take_while(|&&byte| byte == b'$').count();
        match self.from(self.at + dollars) {
            _ if dollars < 2 => None,
            [b'"', b'"', b'"', ..] => {
                let end = self.past(self.at + dollars + 3, b"\"\"\"");
                Some(self.skip_while(end, |byte| byte == b'"'))
            }
            [b'"', ..] => self.on_line(self.at + dollars + 1, b"\""),
            _ => None,
        }
    }

    /// Only on one line: a longer one is the body of a function, which is code.
    fn dollar_quoted_end(&self) -> Option<usize> {
        let tag_end = self.skip_while(self.at + 1, is_word_byte);
        let tag = self.text.get(self.at..=tag_end).filter(|tag| tag.ends_with(b"$"))?;
        self.on_line(tag_end + 1, tag)
    }

    fn long_sigil_end(&self) -> Option<usize> {
        let start = self.skip_while(self.at + 1, |byte| byte.is_ascii_uppercase());
        let open = Some(self.byte(start)).filter(|open| b"([{</|".contains(open))?;
        (start > self.at + 2).then(|| self.nearby(start + 1, &[closing(open)])).flatten()
    }

    /// `s,a,b,`, `s\a\b\` or `m {a}`.
    fn odd_operator(&self) -> Option<(LexemeKind, usize)> {
        let word_end = self.skip_while(self.at, is_word_byte);
        let parts = match &self.text[self.at..word_end] {
            b"q" | b"qq" | b"qw" | b"qr" | b"qx" | b"m" => 1,
            b"s" | b"tr" | b"y" => 2,
            _ => return None,
        };
        let start = self.skip_while(word_end, |byte| byte == b' ');
        let (open, is_bound) = (self.byte(start), self.follows_binding());
        let fits = match open {
            b'\\' => true,
            b'(' | b'{' | b'[' | b'/' | b'|' | b'!' => {
                start > word_end && (is_bound || self.starts_line)
            }
            b',' | b';' | b'.' | b'=' | b'?' | b'*' | b'`' => {
                start == word_end && !b" >".contains(&self.byte(start + 1))
            }
            _ => false,
        };
        if !fits || b"$@%&>:-*\\".contains(&self.byte(self.at.wrapping_sub(1))) {
            return None;
        }
        let part_end = |start: usize| match self.byte(start) {
            b'\\' => self.on_line(start + 1, b"\\"),
            open => (self.nearby(start + 1, &[closing(open)]).map(|_| self.delimited_end(start)))
                .filter(|&end| open != closing(open) || self.line_end(start) >= end),
        };
        let mut end = part_end(start)?;
        if parts == 2 {
            let next = self.skip_while(end, |byte| byte.is_ascii_whitespace());
            end = part_end(if open == closing(open) { end - 1 } else { next })?;
        }
        // A slash would open a pattern.
        let misleads = || {
            self.misleads(self.at, end)
                || open == b',' && self.text[start..end.min(self.text.len())].contains(&b'/')
        };
        let is_needed = open == b'\\' || !self.is_usual_operator(start) && misleads();
        is_needed.then(|| (String, self.flags_end(end)))
    }

    /// Whether [`Form::QuoteOperator`](super::Form) reads the operator whose delimiter is at `start`.
    fn is_usual_operator(&self, start: usize) -> bool {
        match self.byte(start - 1) {
            b' ' => self.byte(self.at) == b'q' && b"({[".contains(&self.byte(start)),
            _ => self.follows_binding(),
        }
    }

    /// From `format NAME =` to a line with a full stop.
    fn picture_end(&self) -> Option<usize> {
        let is_format = self.starts_line && self.from(self.at).starts_with(b"format ");
        let heading = is_format.then(|| self.line_end(self.at))?;
        self.text[self.at..heading].trim_ascii_end().ends_with(b"=").then_some(())?;
        let rest = self.from(heading);
        Some(heading + rest[..rest.len().min(8 * LOOKAHEAD)].find("\n.\n")? + 2)
    }

    fn element_end(&self) -> Option<usize> {
        let name = &self.text[self.at + 1..self.skip_while(self.at + 1, is_word_byte)];
        let fits = !name.is_empty() && b" \t\n({".contains(&self.byte(self.at.wrapping_sub(1)));
        fits.then(|| self.nearby(self.at, &[b"</", name, b">"].concat())).flatten()
    }

    fn is_package_quote(&self) -> bool {
        self.byte(self.at + 1).is_ascii_alphabetic()
            && self.lexemes.last().is_some_and(|last| {
                let sigil = self.byte((last.start as usize).wrapping_sub(1));
                last.kind == Word && last.end as usize == self.at && b"$@%&".contains(&sigil)
            })
    }

    /// A line for the client rather than the database: `#remark`, `\echo`, `PROMPT` or `REM`.
    fn client_line_end(&self) -> Option<usize> {
        let word = &self.text[self.at..self.skip_while(self.at, is_word_byte)];
        let is_command = [&b""[..], b"prompt", b"rem", b"remark"]
            .iter()
            .any(|known| word.eq_ignore_ascii_case(known));
        let end = (self.starts_line && is_command).then(|| self.line_end(self.at))?;
        self.misleads(self.at, end).then_some(end)
    }

    fn chosen_quote_end(&self) -> Option<usize> {
        let start = self.at + usize::from(self.byte(self.at) | 0x20 == b'n');
        let &[b'q' | b'Q', b'\'', open, ..] = self.from(start) else { return None };
        let end = self.nearby(start + 3, &[closing(open), b'\''])?;
        self.text[start + 2..end - 1].contains(&b'\'').then_some(end)
    }

    /// What only looks like the start of documentation, or like the end of the code.
    fn no_document(&self) -> Option<(LexemeKind, usize)> {
        if self.at == 0 || self.byte(self.at - 1) != b'\n' {
            return None;
        }
        let end = self.skip_while(self.at + 1, is_word_byte);
        let word = &self.text[self.at..end];
        if word.starts_with(b"__END__") || word.starts_with(b"__DATA__") {
            let is_name =
                !word.ends_with(b"__") || self.from(end).trim_ascii_start().starts_with(b"=>");
            return is_name.then_some((Word, end));
        }
        let is_command =
            ["=begin", "=pod", "=head", "=item", "=over", "=for", "=enc", "=cut", "=back", "=end"]
                .iter()
                .any(|known| word.starts_with_str(known));
        let is_assignment = matches!(word, [b'=', b'a'..=b'z', ..])
            && !is_command
            && self.lexemes.last().is_some_and(|last| last.kind == Word);
        is_assignment.then_some((Punctuation, self.at + 1))
    }
}
