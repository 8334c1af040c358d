//! Code inside markup (script elements, PHP tags), and markup inside code (JSX).

use bstr::ByteSlice;

use super::{Embedding, Language, LexemeKind, Lexer, Nesting, is_word_byte};

impl Lexer<'_> {
    /// Lexes the code of each `<script>` element. All else is markup.
    pub(super) fn script_elements(&mut self) {
        let page = self.text;
        let mut searched = 0;
        while let Some(skipped) = memchr::memchr(b'<', self.from(searched)) {
            let tag = searched + skipped;
            searched = tag + 1;
            if self.from(tag).starts_with(b"<!--") {
                searched = self.past(tag, b"-->");
                self.emit(LexemeKind::Markup, tag);
                self.emit(LexemeKind::Comment, searched);
            } else if self.has_tag_at(tag, b"<script") {
                let start = self.tag_end(tag);
                let ends =
                    memchr::memchr_iter(b'<', self.from(start)).map(|skipped| start + skipped);
                searched =
                    { ends }.find(|&at| self.has_tag_at(at, b"</script")).unwrap_or(page.len());
                if holds_code(&page[tag..start]) {
                    self.emit(LexemeKind::Markup, start);
                    self.text = &page[..searched];
                    let outer = self.language;
                    self.switch_to(language_of(&page[tag..start]).unwrap_or(outer));
                    self.code();
                    self.switch_to(outer);
                    self.text = page;
                    self.nesting.clear();
                }
            }
        }
        self.emit(LexemeKind::Markup, page.len());
    }

    fn switch_to(&mut self, language: &'static Language) {
        (self.language, self.special) = (language, super::special_bytes(language));
    }

    fn has_tag_at(&self, at: usize, tag: &[u8]) -> bool {
        let after = self.byte(at + tag.len());
        self.from(at).get(..tag.len()).is_some_and(|found| found.eq_ignore_ascii_case(tag))
            && (after == b'>' || after.is_ascii_whitespace())
    }

    /// Just past the `>` of the tag at `at`. One inside an attribute's value does not count.
    fn tag_end(&self, at: usize) -> usize {
        let mut quoted = false;
        let inside = self.from(at).iter().take_while(|&&byte| {
            quoted ^= byte == b'"';
            quoted || byte != b'>'
        });
        (at + inside.count() + 1).min(self.text.len())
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
        self.nesting.push(Nesting::Hole { quote: None, open: b'{', close: b'}', depth: 0 });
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

/// Whether a script element with this opening tag holds code, rather than data or a template.
fn holds_code(tag: &[u8]) -> bool {
    let tag = tag.to_ascii_lowercase();
    ["json", "template", "text/html", "importmap"].iter().all(|kind| !tag.contains_str(kind))
}

/// The language of a script element that says that it holds JSX.
fn language_of(tag: &[u8]) -> Option<&'static Language> {
    let has_jsx = ["\"tsx\"", "\"jsx\"", "text/babel"].iter().any(|kind| tag.contains_str(kind));
    has_jsx.then(|| Language::named("tsx")).flatten()
}
