//! Code inside markup (script elements, PHP tags), and markup inside code (JSX).

use bstr::ByteSlice;

use super::{Embedding, Language, LexemeKind, Lexer, Nesting, is_word_byte};

impl Lexer<'_> {
    /// Lexes the code of each `<script>` element. All else is markup, but for the template and the
    /// styles of a component.
    pub(super) fn elements(&mut self) {
        let page = self.text;
        let is_component = self.language.embedding == Embedding::Component;
        let mut searched = self.at;
        while let Some(skipped) = memchr::memchr(b'<', self.from(searched)) {
            let tag = searched + skipped;
            searched = tag + 1;
            let is_style = is_component && self.has_tag_at(tag, b"<style");
            if self.from(tag).starts_with(b"<!--") {
                let end = self.past(tag, b"-->");
                if end > page.len() && self.mends {
                    self.lexed.strays.push(tag);
                    self.lexed.is_mended = true;
                    // No later comment is closed either.
                    searched = self.next_tag(tag, b"<script");
                    continue;
                }
                searched = end;
                if !is_component {
                    self.emit(LexemeKind::Markup, tag);
                    self.emit(LexemeKind::Comment, end);
                }
            } else if is_style || self.has_tag_at(tag, b"<script") {
                let start = self.tag_end(tag);
                let opener = &page[tag..start];
                let is_empty = is_component && opener.ends_with(b"/>");
                let closer: &[u8] = if is_style { b"</style" } else { b"</script" };
                searched = if is_empty { start } else { self.next_tag(start, closer) };
                if is_component {
                    self.code_until(tag);
                }
                if let Some(language) = language_of(opener, is_style) {
                    self.emit(LexemeKind::Markup, start);
                    self.embedded(searched, language);
                }
                if is_component {
                    searched = if is_empty { start } else { self.past(searched, b">") };
                    self.emit(LexemeKind::Markup, searched);
                }
            }
        }
        match is_component {
            true => self.code(),
            false => self.emit(LexemeKind::Markup, page.len()),
        }
    }

    fn next_tag(&self, from: usize, tag: &[u8]) -> usize {
        let mut starts = memchr::memchr_iter(b'<', self.from(from)).map(|skipped| from + skipped);
        starts.find(|&at| self.has_tag_at(at, tag)).unwrap_or(self.text.len())
    }

    /// Lexes all up to `end` as a text of its own in `language`.
    pub(super) fn embedded(&mut self, end: usize, language: &'static Language) {
        let (page, outer) = (self.text, self.language);
        self.switch_to(language);
        // What a fence holds starts a line. A script's first lexeme is known to baselines as it is.
        self.starts_line |= outer.is_on_request;
        if self.is_quoted {
            self.quotation_marks();
        }
        if matches!(language.embedding, Embedding::ScriptElements) {
            self.text = &page[..end];
            self.elements();
            self.text = page;
        } else {
            self.code_until(end);
        }
        self.switch_to(outer);
    }

    fn code_until(&mut self, end: usize) {
        let page = self.text;
        self.text = &page[..end];
        self.code();
        self.text = page;
        self.nesting.clear();
        self.heredocs.clear();
        self.chain = None;
    }

    fn switch_to(&mut self, language: &'static Language) {
        (self.language, self.special) = (language, super::special_bytes(language));
        self.lexed.parts.push((self.at, language));
    }

    fn has_tag_at(&self, at: usize, tag: &[u8]) -> bool {
        let after = self.byte(at + tag.len());
        self.from(at).get(..tag.len()).is_some_and(|found| found.eq_ignore_ascii_case(tag))
            && (after == b'>' || after.is_ascii_whitespace())
    }

    /// Just past the `>` of the tag at `at`. One inside an attribute's value does not count.
    fn tag_end(&mut self, at: usize) -> usize {
        let end_within = |quotes: &[u8]| {
            let mut open = None;
            let inside = self.from(at).iter().take_while(|&&byte| {
                if open.map_or(quotes.contains(&byte), |open| open == byte) {
                    open = open.xor(Some(byte));
                }
                open.is_some() || byte != b'>'
            });
            (at + inside.count() + 1).min(self.text.len())
        };
        let first = end_within(b"\"");
        let end = if self.mends { first.min(end_within(b"\"'")) } else { first };
        self.lexed.is_mended |= end != first;
        end
    }

    /// Reads the page up to and including the next `<?php` or `<?=`.
    pub(super) fn markup_before_php(&mut self) {
        let opened = self.past(self.at, b"<?");
        let tag = [&b"php"[..], b"="].into_iter().find(|tag| self.from(opened).starts_with(tag));
        self.emit(LexemeKind::Markup, opened + tag.map_or(0, <[u8]>::len));
    }

    /// In PHP, `?>` ends the code even in a line comment.
    pub(super) fn line_comment_end(&self) -> usize {
        if self.language.embedding != Embedding::PhpTags {
            return self.line_end(self.at);
        }
        let ends = |at: &usize| self.byte(*at) == b'\n' || self.from(*at).starts_with(b"?>");
        (self.at..self.text.len()).find(ends).unwrap_or(self.text.len())
    }

    /// Enters a JSX element if this `<` starts one, and not a comparison or type parameters.
    pub(super) fn jsx_start(&mut self) -> bool {
        let name_end = self.skip_while(self.at + 1, is_word_byte);
        let after = self.from(name_end);
        let first = self.byte(self.at + 1);
        let is_generic =
            [&b","[..], b" extends ", b" ="].iter().any(|next| after.starts_with(next))
                || first.is_ascii_uppercase() && after.starts_with(b">(");
        let starts =
            (first.is_ascii_alphabetic() || first == b'>') && !is_generic && self.expects_value();
        if starts {
            self.outer_element = self.open_element().or(Some((self.at, self.nesting.len())));
            self.open_tag();
        }
        starts
    }

    fn open_tag(&mut self) {
        let closing = self.byte(self.at + 1) == b'/';
        self.nesting.push(Nesting::Tag { closing });
        self.emit(LexemeKind::Punctuation, self.at + 1 + usize::from(closing));
    }

    fn open_hole(&mut self) {
        self.nesting.push(Nesting::Hole { string: None, open: b'{', close: b'}', depth: 0 });
        self.emit(LexemeKind::Punctuation, self.at + 1);
    }

    /// Deals with `byte` if it means something of its own inside a tag.
    pub(super) fn jsx_tag(&mut self, byte: u8, closing: bool) -> bool {
        match (byte, self.byte(self.at + 1)) {
            (b'{', _) => self.open_hole(),
            (b'"' | b'\'', _) => self.emit(LexemeKind::String, self.past(self.at + 1, &[byte])),
            // Type arguments, as in `<List<Item> />`.
            (b'<', _) => self.emit(LexemeKind::Word, self.past(self.at, b">")),
            (b'/', b'>') => {
                self.nesting.pop();
                self.emit(LexemeKind::Punctuation, self.at + 2);
            }
            (b'>', _) => {
                self.nesting.pop();
                if closing {
                    self.nesting.pop();
                } else {
                    self.nesting.push(Nesting::Children);
                }
                self.emit(LexemeKind::Punctuation, self.at + 1);
            }
            _ => return false,
        }
        true
    }

    /// Text is read a word at a time, so that its layout does not matter.
    pub(super) fn jsx_child(&mut self, byte: u8) {
        match byte {
            b'{' => self.open_hole(),
            b'<' => self.open_tag(),
            _ => {
                let is_text =
                    |byte: u8| !byte.is_ascii_whitespace() && byte != b'{' && byte != b'<';
                self.emit(LexemeKind::String, self.skip_while(self.at, is_text));
            }
        }
    }
}

/// The language of the element with this opening tag, unless it holds data or a template.
fn language_of(tag: &[u8], is_style: bool) -> Option<&'static Language> {
    let has = |tag: &[u8], kinds: &[&str]| kinds.iter().any(|kind| tag.contains_str(kind));
    Language::named(match is_style {
        true if has(tag, &["lang="]) => "scss",
        true => "css",
        false
            if has(&tag.to_ascii_lowercase(), &["json", "template", "text/html", "importmap"]) =>
        {
            return None;
        }
        false if has(tag, &["\"tsx\"", "\"jsx\"", "text/babel"]) => "tsx",
        false => "typescript",
    })
}
