//! Words, numbers and operators, and what they say of the lexeme that follows.

use super::{Form, LexemeKind, Lexer, UNSEEN_SPACES, is_word_byte};

impl Lexer<'_> {
    pub(super) fn plain(&mut self, byte: u8) {
        let next = self.byte(self.at + 1);
        if byte.is_ascii_digit() {
            self.emit(LexemeKind::Number, self.number_end());
        } else if is_word_byte(byte) {
            self.emit(LexemeKind::Word, self.word_end());
        } else {
            let length = match (byte, next, self.byte(self.at + 2)) {
                (b'.', b'.', b'.') | (b'=' | b'!', b'=', b'=') | (b'/', b'/', b'=') => 3,
                (b'-' | b'=', b'>', _) => 2,
                (b'+' | b'-' | b'&' | b'|' | b':' | b'.' | b'<' | b'/', ..) if next == byte => 2,
                (b'=' | b'!' | b'<' | b'>' | b'+' | b'-' | b'*' | b'/', b'=', _) => 2,
                (b'%' | b'&' | b'|' | b'^' | b':', b'=', _) => 2,
                _ => 1,
            };
            self.emit(LexemeKind::Punctuation, self.at + length);
        }
    }

    /// Past the bytes of a word from `start` on. An unseen space is none, though it is outside ASCII.
    #[inline]
    fn past_word_bytes(&self, start: usize) -> usize {
        let mut end = start;
        loop {
            end = self.skip_while(end, |byte| byte.is_ascii() && is_word_byte(byte));
            let is_space =
                || UNSEEN_SPACES.iter().any(|space| self.from(end).starts_with(space.as_bytes()));
            if self.byte(end).is_ascii() || self.mends && is_space() {
                return end;
            }
            end += 1;
        }
    }

    fn word_end(&self) -> usize {
        let end = self.past_word_bytes(self.at + 1);
        let joiner = self.byte(end);
        match joiner {
            b'-' if self.language.has(Form::DashInWords) => {}
            b'\'' if self.language.has(Form::QuoteInWords) => {}
            _ => return end,
        }
        self.skip_while(end, |byte| is_word_byte(byte) || byte == joiner)
    }

    fn number_end(&self) -> usize {
        let hexadecimal = self.byte(self.at + 1).eq_ignore_ascii_case(&b'x');
        let exponent = if hexadecimal { b'p' } else { b'e' };
        let mut end = self.at;
        loop {
            end = self.past_word_bytes(end + 1);
            let next = self.byte(end + 1);
            let goes_on = match self.byte(end) {
                b'.' => next.is_ascii_digit(),
                b'+' | b'-' => self.byte(end - 1) | 0x20 == exponent && next.is_ascii_digit(),
                b'\'' => next.is_ascii_hexdigit() && self.language.has(Form::QuoteInNumbers),
                _ => false,
            };
            if !goes_on {
                return end;
            }
        }
    }

    /// Whether a value may start here, so that `/`, `%` or `<` is no operator.
    pub(super) fn expects_value(&self) -> bool {
        const BEFORE_VALUES: &[&[u8]] = &[
            b"return", b"typeof", b"case", b"in", b"of", b"yield", b"await", b"else", b"default",
            b"and", b"or", b"not", b"if", b"elsif", b"unless", b"while", b"when", b"split",
            b"grep",
        ];
        let mut earlier = self.lexemes.iter().rev();
        let Some(last) = earlier.find(|lexeme| lexeme.kind != LexemeKind::Comment) else {
            return true;
        };
        let text = &self.text[last.range()];
        match last.kind {
            LexemeKind::Word => {
                let before = self.byte((last.start as usize).wrapping_sub(1));
                BEFORE_VALUES.contains(&text) && !matches!(before, b'.' | b'$')
            }
            // `empty?` is a name in Ruby.
            LexemeKind::Punctuation
                if text == b"?" && self.language.has(Form::QuestionCharacter) =>
            {
                let is_name = is_word_byte(self.byte((last.start as usize).wrapping_sub(1)));
                !is_name || self.byte(self.at) != b'?'
            }
            // `x!` asserts in TypeScript, where `!x` negates.
            LexemeKind::Punctuation if text == b"!" => {
                let before = self.byte((last.start as usize).wrapping_sub(1));
                !is_word_byte(before) && !matches!(before, b')' | b']')
            }
            LexemeKind::Punctuation => {
                !matches!(text, b")" | b"]" | b"}" | b"++" | b"--" | b"<" | b"$")
            }
            LexemeKind::String => matches!(text, [.., b'{' | b'(']),
            LexemeKind::Number => false,
            LexemeKind::Comment | LexemeKind::Markup => true,
        }
    }
}
