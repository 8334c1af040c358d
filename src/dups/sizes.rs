//! How much code a copy has, which may be far less than the lines that it spans.

use std::cell::LazyCell;
use std::ops::Range;

use super::{CloneCopy, Sources};

/// What the lines of a comment inside a table start with.
const COMMENTS: [&[u8]; 5] = [b"//", b"/*", b"* ", b"*/", b"# "];

impl Sources {
    /// How many of the lines of `copy` that `counts` picks would go if the tokens `kept` stayed.
    ///
    /// Comments and empty lines are no code. A table or a long string has to stay, unless the kept
    /// copy has the same one.
    pub(super) fn code_lines(
        &self,
        copy: &CloneCopy,
        kept: Range<u32>,
        counts: &dyn Fn(usize) -> bool,
    ) -> usize {
        let file = &self.files[copy.file];
        let kept = &self.tokens[kept.start as usize..kept.end as usize];
        let kept = LazyCell::new(|| {
            kept.iter().map(|token| token.symbol).collect::<foldhash::HashSet<_>>()
        });
        let is_code = |line: usize| {
            let text = file.line(line).trim_ascii();
            !text.is_empty() && !COMMENTS.iter().any(|start| text.starts_with(start))
        };
        let (mut line, mut counted, mut total) = (copy.start_line, 0, 0);
        let mut line_end = file.line_range(line).end;
        for token in self.tokens_of(copy) {
            if line == counted && token.end as usize <= line_end {
                continue;
            }
            while token.start as usize > line_end {
                line += 1;
                line_end = file.line_range(line).end;
            }
            if token.end as usize <= line_end {
                total += usize::from(counts(line));
                counted = line;
            } else if kept.contains(&token.symbol) {
                let last = file.line_at(token.end as usize - 1);
                total += (line.max(counted + 1)..=last)
                    .filter(|&line| is_code(line) && counts(line))
                    .count();
                counted = last;
                (line, line_end) = (last, file.line_range(last).end);
            }
        }
        total
    }

    /// The indexes of a file's tokens.
    pub(super) fn token_range(&self, file: usize) -> Range<usize> {
        let next = self.files.get(file + 1).map_or(self.tokens.len(), |next| next.first_token);
        self.files[file].first_token..next - 1
    }

    /// Whether so many tokens are all of a file, or nearly.
    pub(super) fn fills_file(&self, file: usize, tokens: usize) -> bool {
        tokens * 20 >= self.token_range(file).len() * 19
    }
}
