//! The fenced code in Markdown.

use bstr::ByteSlice;

use super::{Embedding, Language, LexemeKind, Lexer};

/// What a fence's first line starts with.
struct Fence<'a> {
    sign: u8,
    length: usize,
    /// What follows the signs.
    label: &'a [u8],
}

impl<'a> Fence<'a> {
    fn of_line(line: &'a [u8]) -> Option<Self> {
        // A fence may open an item of a list.
        let line = line.trim_start_with(|character| " \t>-*+.)0123456789".contains(character));
        let sign = *line.first().filter(|sign| b"`~".contains(sign))?;
        let length = line.iter().take_while(|&&byte| byte == sign).count();
        let label = line[length..].trim();
        (length >= 3 && !label.contains(&b'`')).then_some(Self { sign, length, label })
    }

    fn is_closed_by(&self, line: &[u8]) -> bool {
        let line = line.trim_start_with(|character| " \t>".contains(character)).trim_end();
        line.len() >= self.length && line.iter().all(|&byte| byte == self.sign)
    }

    /// The language of a label such as `js`, `rust,ignore`, `{r setup}` or `{code-cell} python`.
    fn language(&self) -> Option<&'static Language> {
        let label = self.label.strip_prefix(b"{code-cell}").unwrap_or(self.label).to_str().ok()?;
        let mut words = label.split(|sign: char| !sign.is_alphanumeric() && !"+#-".contains(sign));
        let language = Language::of_label(words.find(|word| !word.is_empty())?)?;
        (!matches!(language.embedding, Embedding::Fences | Embedding::Cells)).then_some(language)
    }
}

impl Lexer<'_> {
    /// Lexes each fence that names a language. All else is markup, or an HTML comment.
    pub(super) fn fences(&mut self) {
        let mut start = 0;
        while start < self.text.len() {
            let end = self.line_end(start);
            let line = &self.text[start..end];
            let is_quoted = line.trim_start().starts_with(b">");
            if line.trim_start().starts_with(b"<!--") && line.trim_end().ends_with(b"-->") {
                self.emit(LexemeKind::Markup, start);
                self.emit(LexemeKind::Comment, end);
            }
            start = end + 1;
            let Some(fence) = Fence::of_line(line) else { continue };
            let mut lines = self.from(start).lines_with_terminator();
            let is_inside = |line: &&[u8]| {
                !fence.is_closed_by(line) && (!is_quoted || line.trim_start().starts_with(b">"))
            };
            let code_end =
                start + lines.by_ref().take_while(is_inside).map(<[u8]>::len).sum::<usize>();
            if let Some(language) = fence.language().filter(|_| code_end > start) {
                self.emit(LexemeKind::Markup, start);
                self.is_quoted = is_quoted;
                self.embedded(code_end, language);
                self.is_quoted = false;
            }
            start = self.line_end(code_end) + 1;
        }
        self.emit(LexemeKind::Markup, self.text.len());
    }

    /// In a quoted fence, reads the `>` that starts a line as a comment.
    pub(super) fn quotation_marks(&mut self) {
        let first = self.skip_while(self.at, |byte| byte == b' ');
        if self.byte(first) == b'>' {
            self.at = first;
            self.emit(LexemeKind::Comment, first + 1);
        }
    }
}
