//! The literals and comments that fixed delimiters cannot describe.

use super::LexemeKind::{Comment, Punctuation, String, Word};
use super::{Form, Lexer, is_word_byte};

/// How far the lexer looks for the end of something that may turn out not to be a literal.
pub(super) const LOOKAHEAD: usize = 1000;

/// The bytes that `form` can start with.
pub(super) fn first_bytes(form: Form) -> &'static [u8] {
    match form {
        Form::QuoteInNumbers
        | Form::QuoteInWords
        | Form::DashInWords
        | Form::CaselessWords
        | Form::Commands
        | Form::StringPrefix
        | Form::OptionalSemicolon
        | Form::BareArguments => b"",
        Form::CharacterOrMark => b"'",
        Form::RustRawString => b"rbc",
        Form::TaggedRawString => b"RLuU",
        Form::DashedRawString => b"rR",
        Form::HashedRawString | Form::HashAttribute => b"#",
        Form::LongBracket => b"[-",
        Form::LineString => b"\\",
        Form::Heredoc | Form::SpacedHeredoc | Form::Jsx => b"<",
        Form::RegexLiteral => b"/",
        Form::PercentLiteral => b"%",
        Form::QuoteOperator => b"qmsty",
        Form::Sigil => b"~?",
        Form::QuestionCharacter => b"?",
        Form::DocumentBlock => b"=_",
        Form::PunctuationVariable => b"$",
        Form::ShellWord => b"\\#",
        Form::AttributeValue => b"\"'",
        Form::BareUrl => b"u",
        Form::Docstring => b"\"'r",
    }
}

/// The delimiter that ends what `open` starts.
pub(super) fn closing(open: u8) -> u8 {
    match open {
        b'(' => b')',
        b'[' => b']',
        b'{' => b'}',
        b'<' => b'>',
        other => other,
    }
}

impl Lexer<'_> {
    /// Reads `form` if it starts here.
    pub(super) fn form(&mut self, form: Form) -> bool {
        if !first_bytes(form).contains(&self.byte(self.at)) {
            return false;
        }
        let string = |end: Option<usize>| end.map(|end| (String, end));
        let (at, rest) = (self.at, self.from(self.at));
        let found = match form {
            Form::CharacterOrMark => string(self.character_end()),
            Form::RustRawString => string(self.rust_raw_end()),
            Form::TaggedRawString => string(self.tagged_raw_end()),
            Form::DashedRawString => string(self.dashed_raw_end()),
            Form::HashedRawString => string(self.hashed_end(at)),
            Form::LongBracket if rest.starts_with(b"--") => {
                self.long_bracket_end(at + 2).map(|end| (Comment, end))
            }
            Form::LongBracket => string(self.long_bracket_end(at)),
            Form::LineString => string(rest.starts_with(b"\\\\").then(|| self.line_end(at))),
            Form::Heredoc => self.heredoc_opener(),
            Form::RegexLiteral => string(self.regex_end()),
            Form::PercentLiteral => string(self.percent_end()),
            Form::QuoteOperator => string(self.quote_operator_end()),
            Form::Sigil => string(self.sigil_end()),
            Form::QuestionCharacter => string(
                (b"\"'`#".contains(&self.byte(at + 1)) && self.expects_value()).then_some(at + 2),
            ),
            Form::DocumentBlock => self.document_end().map(|end| (Comment, end)),
            Form::PunctuationVariable => {
                b"#'\"`/".contains(&self.byte(at + 1)).then_some((Word, at + 2))
            }
            Form::ShellWord => self.shell_punctuation_end().map(|end| (Punctuation, end)),
            Form::HashAttribute => rest.starts_with(b"#[").then_some((Punctuation, at + 1)),
            Form::BareUrl => string(self.bare_url_end()),
            Form::Docstring => self.docstring_end().map(|end| (Comment, end)),
            Form::AttributeValue => string(
                (self.byte(at.wrapping_sub(1)) == b'=').then(|| self.past(at + 1, &rest[..1])),
            ),
            Form::Jsx => return self.jsx_start(),
            _ => None,
        };
        found.inspect(|&(kind, end)| self.emit(kind, end)).is_some()
    }

    fn character_end(&self) -> Option<usize> {
        let inside = self.from(self.at + 1);
        let length = match inside {
            [b'\\', _, escape @ ..] => {
                2 + escape.iter().take(10).position(|&byte| byte == b'\'')?
            }
            _ => bstr::decode_utf8(inside).1,
        };
        // After a value, as in `a'*b'`, it transposes. The `b` of a byte is no value.
        let before = |distance| self.byte(self.at.wrapping_sub(distance));
        let is_byte = before(1) == b'b' && !is_word_byte(before(2));
        let after_value = !is_byte && (is_word_byte(before(1)) || b")]".contains(&before(1)));
        (inside.get(length) == Some(&b'\'') && !after_value).then_some(self.at + length + 2)
    }

    fn rust_raw_end(&self) -> Option<usize> {
        match self.from(self.at) {
            [b'r', ..] => self.hashed_end(self.at + 1),
            [_, b'r', ..] => self.hashed_end(self.at + 2),
            _ => None,
        }
    }

    /// The end of `##"…"##` with any number of hashes, from `start`.
    fn hashed_end(&self, start: usize) -> Option<usize> {
        let hashes = self.from(start).iter().take(255).take_while(|&&byte| byte == b'#').count();
        let rest = self.from(start + hashes);
        let is_triple = start == self.at && rest.starts_with(b"\"\"\"\n");
        let quotes =
            rest.get(..if is_triple { 3 } else { 1 }).filter(|quotes| quotes[0] == b'"')?;
        let close = [quotes, &self.text[start..start + hashes]].concat();
        Some(self.past(start + close.len(), &close))
    }

    fn tagged_raw_end(&self) -> Option<usize> {
        let inside = match self.from(self.at) {
            [b'R', b'"', inside @ ..] | [b'u', b'8', b'R', b'"', inside @ ..] => inside,
            [b'L' | b'u' | b'U', b'R', b'"', inside @ ..] => inside,
            _ => return None,
        };
        let tag = &inside[..inside.iter().take(17).position(|&byte| byte == b'(')?];
        Some(self.past(self.text.len() - inside.len(), &[b")", tag, b"\""].concat()))
    }

    fn dashed_raw_end(&self) -> Option<usize> {
        let quote = Some(self.byte(self.at + 1)).filter(|quote| b"\"'".contains(quote))?;
        let bracket = self.skip_while(self.at + 2, |byte| byte == b'-');
        let open = Some(self.byte(bracket)).filter(|open| b"([{".contains(open))?;
        let close = [&[closing(open)], &self.text[self.at + 2..bracket], &[quote]].concat();
        Some(self.past(bracket, &close))
    }

    fn long_bracket_end(&self, start: usize) -> Option<usize> {
        let second = self.skip_while(start + 1, |byte| byte == b'=');
        (self.byte(start) == b'[' && self.byte(second) == b'[')
            .then(|| self.past(second, &[b"]", &self.text[start + 1..second], b"]"].concat()))
    }

    /// Whether `=~` or `!~` comes before, so that a pattern must follow.
    pub(super) fn follows_binding(&self) -> bool {
        self.text[..self.at].trim_ascii_end().ends_with(b"~")
    }

    /// Whether this stands as the first argument in `name /a/` does, and not as in `name / a`.
    fn starts_bare_argument(&self) -> bool {
        self.language.has(Form::BareArguments)
            && !b" =".contains(&self.byte(self.at + 1))
            && self.lexemes.last().is_some_and(|last| {
                let is_variable = b"@$".contains(&self.byte((last.start as usize).wrapping_sub(1)));
                last.kind == Word && !is_variable && (last.end as usize) < self.at
            })
    }

    fn regex_end(&self) -> Option<usize> {
        let is_matched = self.follows_binding();
        if self.byte(self.at + 1) == b'/' && !self.language.has(Form::DocumentBlock) {
            return None;
        }
        if !is_matched && !self.expects_value() && !self.starts_bare_argument() {
            return None;
        }
        self.pattern_end(is_matched)
    }

    /// Just past the flags of the `/…/` that starts here.
    pub(super) fn pattern_end(&self, spans_lines: bool) -> Option<usize> {
        let (mut at, mut in_class) = (self.at + 1, false);
        while at < self.text.len().min(self.at + LOOKAHEAD) {
            match self.byte(at) {
                b'\n' if !spans_lines => return None,
                b'\\' => at += 1,
                b'[' => in_class = true,
                b']' => in_class = false,
                b'/' if !in_class => return Some(self.flags_end(at + 1)),
                _ => {}
            }
            at += 1;
        }
        None
    }

    pub(super) fn flags_end(&self, start: usize) -> usize {
        self.skip_while(start, |byte| byte.is_ascii_lowercase())
    }

    /// Just past the delimiter that matches the one at `start`.
    pub(super) fn delimited_end(&self, start: usize) -> usize {
        let (open, close) = (self.byte(start), closing(self.byte(start)));
        let (mut at, mut depth) = (start + 1, 1usize);
        while depth > 0 && at < self.text.len() {
            match self.byte(at) {
                b'\\' => at += 1,
                byte if byte == close => depth -= 1,
                byte if byte == open => depth += 1,
                _ => {}
            }
            at += 1;
        }
        if depth > 0 { self.beyond() } else { at }
    }

    fn percent_end(&self) -> Option<usize> {
        let has_letter = b"qQwWiIrsx".contains(&self.byte(self.at + 1));
        let start = self.at + 1 + usize::from(has_letter);
        let is_literal = || has_letter || self.expects_value() || self.starts_bare_argument();
        (b"([{<|!/".contains(&self.byte(start)) && is_literal()).then(|| self.delimited_end(start))
    }

    fn quote_operator_end(&self) -> Option<usize> {
        let word_end = self.skip_while(self.at, is_word_byte);
        let replaces = match &self.text[self.at..word_end] {
            b"q" | b"qq" | b"qw" | b"qr" | b"qx" | b"m" => false,
            b"s" | b"tr" | b"y" => true,
            _ => return None,
        };
        let is_spaced = self.byte(self.at) == b'q'
            && matches!(self.from(word_end), [b' ', b'(' | b'{' | b'[', ..]);
        let start = word_end + usize::from(is_spaced);
        let is_name = b"$@%&>:-*".contains(&self.byte(self.at.wrapping_sub(1)));
        let open = self.byte(start);
        let delimits = b"([{</|!#@'\"~%:^+".contains(&open)
            || open.is_ascii_punctuation() && self.follows_binding();
        if is_name || !delimits || self.from(start).starts_with(b"::") {
            return None;
        }
        let mut end = self.delimited_end(start);
        if replaces && open == closing(open) {
            end = self.delimited_end(end - 1);
        } else if replaces {
            end = self.delimited_end(self.skip_while(end, |byte| byte.is_ascii_whitespace()));
        }
        Some(self.flags_end(end))
    }

    fn sigil_end(&self) -> Option<usize> {
        let start = self.at + 2;
        match self.from(self.at) {
            // `?"` is a character, unless the `?` ends a name.
            [b'?', b'"' | b'\'' | b'#', ..] => {
                (!is_word_byte(self.byte(self.at.wrapping_sub(1)))).then_some(start)
            }
            [b'~', letter, b'"', b'"', b'"', ..] | [b'~', letter, b'\'', b'\'', b'\'', ..]
                if letter.is_ascii_alphabetic() =>
            {
                Some(self.past(start + 3, &self.text[start..start + 3]))
            }
            [b'~', letter, open, ..]
                if letter.is_ascii_alphabetic() && b"([{</|\"'".contains(open) =>
            {
                Some(self.flags_end(self.delimited_end(start)))
            }
            _ => None,
        }
    }

    fn document_end(&self) -> Option<usize> {
        if self.at > 0 && self.byte(self.at - 1) != b'\n' {
            return None;
        }
        let rest = self.from(self.at);
        if rest.starts_with(b"__END__") || rest.starts_with(b"__DATA__") {
            return Some(self.text.len());
        }
        let last_line = if self.language.has(Form::QuoteOperator) { b"\n=cut" } else { b"\n=end" };
        matches!(rest, [b'=', b'a'..=b'z', ..])
            .then(|| self.line_end(self.past(self.at, last_line)))
    }

    fn shell_punctuation_end(&self) -> Option<usize> {
        if self.byte(self.at) == b'\\' {
            return Some(self.at + 1 + usize::from(b"\"'\\#".contains(&self.byte(self.at + 1))));
        }
        let before = self.byte(self.at.wrapping_sub(1));
        (!b"\0 \t\n;&|".contains(&before)).then_some(self.at + 1)
    }

    fn docstring_end(&self) -> Option<usize> {
        let start = self.at + usize::from(self.byte(self.at) == b'r');
        let quotes =
            self.from(start).get(..3).filter(|&quotes| quotes == b"\"\"\"" || quotes == b"'''")?;
        let last = self.lexemes.iter().rev().take(100).find(|lexeme| lexeme.kind != Comment);
        if !self.starts_line || last.is_some_and(|last| &self.text[last.range()] != b":") {
            return None;
        }
        let mut at = start + 3;
        while at < self.text.len() && !self.from(at).starts_with(quotes) {
            at += 1 + usize::from(self.byte(at) == b'\\');
        }
        Some(at + 3)
    }

    fn bare_url_end(&self) -> Option<usize> {
        let address = self.from(self.at).strip_prefix(b"url(")?;
        (!matches!(address, [b'"' | b'\'', ..]))
            .then(|| self.skip_while(self.at, |byte| byte != b')' && byte != b'\n') + 1)
    }
}
