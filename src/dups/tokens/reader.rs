//! One pass over a file's lexemes that classes them and marks their place in the code.

use super::left_out::ignored_ranges;
use super::vocabulary::{Reserved, Vocabulary};
use super::{Class, Mark, Token, is_in_capitals, semicolons, tables};
use crate::dups::language::{Form, Language};
use crate::dups::lexer::{Lexed, Lexeme, LexemeKind};
use crate::dups::{CloneOptions, Likeness};

/// The tokens of one file.
pub(in crate::dups) struct Tokens {
    pub(in crate::dups) list: Vec<Token>,
    /// The offset of a marker that turns detection off, and that no other one answers.
    pub(in crate::dups) open_marker: Option<usize>,
    /// Whether the first release's rules would give other tokens for these lexemes.
    pub(in crate::dups) is_mended: bool,
}

pub(in crate::dups) fn read_tokens(
    text: &[u8],
    lexed: &Lexed,
    language: &'static Language,
    options: &CloneOptions,
) -> Tokens {
    let (lexemes, included) = (lexed.lexemes.as_slice(), options.included);
    let mut reader = Reader {
        text,
        vocabulary: Vocabulary::of(language),
        tokens: Vec::with_capacity(lexemes.len()),
        prefixes: Vec::new(),
        line_start: 0,
        indent: 0,
    };
    let (ignored, open_marker) = ignored_ranges(text, lexemes, language);
    let mut ignored = ignored.into_iter().peekable();
    let mut parts = lexed.parts.iter().peekable();
    let mut rest = lexemes;
    while let [lexeme, later @ ..] = rest {
        while let Some((_, language)) = parts.next_if(|(start, _)| *start <= lexeme.start as usize)
        {
            reader.vocabulary = Vocabulary::of(language);
        }
        let here = std::mem::replace(&mut rest, later);
        if let Some(range) = ignored.next_if(|range| range.start < lexeme.end as usize) {
            rest = &here[here.partition_point(|lexeme| (lexeme.start as usize) < range.end)..];
            reader.tokens.push(Token::BARRIER);
            continue;
        }
        match lexeme.kind {
            LexemeKind::Markup => reader.tokens.push(Token::BARRIER),
            LexemeKind::Comment if included.comments => reader.comment(*lexeme),
            LexemeKind::Comment => {}
            _ => {
                if lexeme.starts_line
                    && !included.imports
                    && let Some(length) = reader.vocabulary.imports.length_at(text, here)
                {
                    rest = &here[length..];
                } else {
                    reader.code(*lexeme, later.first());
                }
            }
        }
    }
    let Reader { mut tokens, prefixes, .. } = reader;
    if !included.tables && !language.is_plain_text() {
        tables::fold(text, &mut tokens);
    }
    let mut is_mended = false;
    if options.likeness > Likeness::Exact && !options.first_rules {
        is_mended = !prefixes.is_empty();
        take_as_literals(&prefixes, &mut tokens);
    }
    if options.likeness == Likeness::Near
        && !options.first_rules
        && language.has(Form::OptionalSemicolon)
    {
        let semicolon = Token::symbol_of(Vocabulary::of(language).hash(b";"), Class::Fixed);
        is_mended |= semicolons::supply(text, &mut tokens, semicolon);
    }
    Tokens { list: tokens, open_marker, is_mended }
}

/// The names at these offsets keep their spelling, which baselines know, but are never renamed.
fn take_as_literals(starts: &[u32], tokens: &mut [Token]) {
    let mut starts = starts.iter().peekable();
    for token in tokens.iter_mut().filter(|token| token.class() == Class::Name) {
        while starts.next_if(|&&start| start < token.start).is_some() {}
        match starts.peek() {
            Some(&&start) if start == token.start => {
                token.symbol = Token::symbol_of(token.spelling_hash().into(), Class::Literal);
            }
            Some(_) => {}
            None => break,
        }
    }
}

struct Reader<'a> {
    text: &'a [u8],
    vocabulary: &'static Vocabulary,
    tokens: Vec<Token>,
    /// The offsets of the letters before strings, as in `b"…"`.
    prefixes: Vec<u32>,
    /// The index of the first token on the current line of code, and that line's indentation.
    line_start: usize,
    indent: usize,
}

impl<'a> Reader<'a> {
    fn spelling(&self, token: &Token) -> &'a [u8] {
        &self.text[token.start as usize..token.end as usize]
    }

    /// A comment is compared word by word, so that the way it is wrapped does not matter.
    fn comment(&mut self, comment: Lexeme) {
        let mut start = comment.start;
        let mut starts_line = comment.starts_line;
        for word in self.text[comment.range()].split(u8::is_ascii_whitespace) {
            let end = start + word.len() as u32;
            if !word.is_empty() {
                let symbol = Token::symbol_of(self.vocabulary.hash(word), Class::Fixed);
                let mut token = Token { symbol, start, end, previous: 0, next: 0, marks: 0 };
                token.mark_if(Mark::StartsLine, std::mem::take(&mut starts_line));
                self.tokens.push(token);
            }
            starts_line |= self.text.get(end as usize) == Some(&b'\n');
            start = end + 1;
        }
    }

    #[inline]
    fn code(&mut self, lexeme: Lexeme, next: Option<&Lexeme>) {
        let spelling = &self.text[lexeme.range()];
        let mut hash = self.vocabulary.hash(spelling);
        let mut reserved = None;
        let class = match lexeme.kind {
            LexemeKind::Word if self.vocabulary.has_names => {
                if self.vocabulary.has_prefixes
                    && spelling.len() <= 2
                    && next.is_some_and(|next| {
                        next.kind == LexemeKind::String && next.start == lexeme.end
                    })
                {
                    self.prefixes.push(lexeme.start);
                }
                if self.vocabulary.is_caseless {
                    hash = self.vocabulary.hash(&spelling.to_ascii_lowercase());
                }
                // `$last` and `set.delete` are names.
                let is_named = || {
                    self.tokens
                        .last()
                        .is_some_and(|last| matches!(self.spelling(last), b"$" | b"."))
                };
                reserved = self.vocabulary.reserved.get(&hash).copied().filter(|_| !is_named());
                match reserved {
                    None => Class::Name,
                    Some(Reserved::Constant) => Class::Literal,
                    Some(_) => Class::Fixed,
                }
            }
            LexemeKind::Number | LexemeKind::String if self.vocabulary.has_names => Class::Literal,
            _ => Class::Fixed,
        };
        let symbol = Token::symbol_of(hash, class);
        let mut token =
            Token { symbol, start: lexeme.start, end: lexeme.end, previous: 0, next: 0, marks: 0 };
        if lexeme.kind == LexemeKind::Punctuation {
            token.mark_if(Mark::Ends, matches!(spelling, b")" | b"]" | b"}" | b";" | b","));
            token.mark_if(Mark::Brace, matches!(spelling, b"{" | b"}"));
            token.mark_if(Mark::Acts, !lexeme.starts_line && self.punctuation_acts(spelling, next));
        } else {
            token.mark_if(Mark::Ends, reserved == Some(Reserved::Ending));
            // The `for` of `impl Trait for Type` is no loop.
            let acts = reserved == Some(Reserved::Acting)
                && (lexeme.starts_line || !self.is_in_line_of(&[b"impl"]));
            token.mark_if(Mark::Acts, acts);
        }
        if lexeme.starts_line {
            self.start_line(&mut token, reserved, next);
            token.mark_if(Mark::Acts, self.vocabulary.has_commands && class == Class::Name);
        }
        self.tokens.push(token);
    }

    /// Whether this is the `=` of an assignment or the `(` of a call that is a statement, rather
    /// than part of a declaration or an initialiser.
    #[inline]
    fn punctuation_acts(&self, spelling: &[u8], next: Option<&Lexeme>) -> bool {
        let line = self.tokens.get(self.line_start..).unwrap_or_default();
        match spelling {
            b"=" | b"+=" | b"-=" | b"*=" | b"/=" | b"|=" | b"&=" | b":=" => {
                let is_argument = line
                    .iter()
                    .rev()
                    .take(8)
                    .map(|token| self.spelling(token))
                    .find(|text| matches!(*text, b"(" | b")"))
                    == Some(b"(");
                let is_constant = next.is_some_and(|next| {
                    matches!(next.kind, LexemeKind::Number | LexemeKind::String)
                        && (self.indent == 0 || self.text.get(next.end as usize) == Some(&b','))
                });
                let opens_table = next.is_some_and(|next| {
                    matches!(
                        self.text[next.start as usize..],
                        [b'{', ..] | [b'[', b'\n', ..] | [b'&', b'[', ..]
                    )
                });
                !(is_argument || is_constant || opens_table || self.is_in_declaration())
            }
            b"(" if self.indent > 0 && line.len() < 8 && !self.is_in_declaration() => match line {
                [name] => !is_in_capitals(self.spelling(name)) || self.follows(b";"),
                [_, link, ..] => {
                    matches!(self.spelling(link), b"." | b"->" | b"::" | b"!")
                }
                [] => false,
            },
            _ => false,
        }
    }

    /// Whether the current line is an attribute, a field's value, or an item of a list.
    fn is_in_declaration(&self) -> bool {
        self.is_in_line_of(&[b"#", b"@", b".", b"[", b"{"])
            || [b",", b"(", b"["].iter().any(|&end| self.follows(end))
    }

    fn is_in_line_of(&self, first_tokens: &[&[u8]]) -> bool {
        self.tokens
            .get(self.line_start)
            .is_some_and(|first| first_tokens.contains(&self.spelling(first)))
    }

    /// Whether the line before the current one ends with `spelling`.
    fn follows(&self, spelling: &[u8]) -> bool {
        let before = self.tokens.get(self.line_start.wrapping_sub(1));
        before.is_some_and(|token| self.spelling(token) == spelling)
    }

    fn start_line(&mut self, token: &mut Token, reserved: Option<Reserved>, next: Option<&Lexeme>) {
        let before = &self.text[..token.start as usize];
        let indent = before.iter().rev().take_while(|&&byte| byte == b' ' || byte == b'\t').count();
        let between = &before[self.tokens.last().map_or(0, |last| last.end as usize)..before.len()];
        let follows_blank = between.iter().filter(|&&byte| byte == b'\n').nth(1).is_some();
        let spelling = self.spelling(token);
        let is_label = next.is_some_and(|next| &self.text[next.range()] == b":");
        let is_directive = spelling == b"#" && self.text.get(token.end as usize) != Some(&b'[');
        let follows_closer =
            self.tokens.get(self.line_start).is_some_and(|first| first.is(Mark::Ends));
        let is_outer = !token.is(Mark::Ends)
            && !is_label
            && !is_directive
            && match reserved {
                Some(Reserved::Defining) => true,
                _ if indent == 0 => {
                    spelling != b"{" && !matches!(spelling, b"else" | b"elif" | b"except")
                }
                _ => {
                    matches!(spelling, b"@" | b"#" | b"async")
                        || follows_closer
                            && follows_blank
                            && reserved != Some(Reserved::Acting)
                            && self.is_method(token)
                }
            };
        token.mark_if(Mark::StartsLine, true);
        token.mark_if(Mark::Indented, indent > self.indent);
        token.mark_if(Mark::AfterBlank, follows_blank);
        token.mark_if(Mark::Outer, is_outer);
        let follows_brace =
            self.tokens.last().is_some_and(|last| last.is(Mark::Brace) && last.is(Mark::Ends));
        // A statement pasted at the margin in the middle of a function leaves no block.
        let leaves_block = indent < self.indent
            && (follows_blank
                || reserved == Some(Reserved::Defining)
                || matches!(spelling, b"@" | b"async"));
        let stands_apart = follows_blank
            && reserved == Some(Reserved::Defining)
            && indent == self.indent
            && !self.is_in_line_of(&[b"#", b"@"]);
        token.mark_if(
            Mark::AfterBlock,
            follows_closer || follows_brace || stands_apart || leaves_block,
        );
        (self.line_start, self.indent) = (self.tokens.len(), indent);
    }

    /// Whether a line such as `name(parameters) {` starts at `token`, and is no looping macro.
    fn is_method(&self, token: &Token) -> bool {
        let rest = &self.text[token.start as usize..];
        let line = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
        line.ends_with(b") {") && !self.spelling(token).contains(&b'_')
    }
}
