//! Where the functions of a file start and end, going by headings and indentation.
//!
//! The marks on tokens are rougher, and cannot be refined: stored baselines depend on them.

use std::ops::Range;

use crate::dups::SourceFile;
use crate::dups::tokens::{Class, Mark, Token};

/// A heading is looked for in this many tokens.
const LONGEST_HEADING: usize = 400;

/// In tokens of the whole sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Function {
    /// Attributes and decorators included.
    pub(super) start: u32,
    /// The end of the line that names it. A copy that starts before this lacks next to nothing.
    pub(super) named: u32,
    /// Where only closing brackets are left.
    pub(super) closing: u32,
    pub(super) end: u32,
    /// The index of the function that it is in.
    pub(super) parent: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Heading {
    Function,
    /// A class or the like.
    Type,
}

/// A heading whose block has not ended yet.
struct Open {
    indent: usize,
    function: Option<u32>,
}

/// The functions among `tokens[range]`, which are those of `file`, in order of their starts.
pub(super) fn functions(file: &SourceFile, tokens: &[Token], range: Range<usize>) -> Vec<Function> {
    let code = Code { text: &file.text, tokens: &tokens[..range.end] };
    let mut found: Vec<Function> = Vec::new();
    let mut open: Vec<Open> = Vec::new();
    let close = |block: Open, end: usize, found: &mut [Function]| {
        if let Some(function) = block.function.map(|index| &mut found[index as usize]) {
            let last = (function.start as usize..end).rfind(|&at| !tokens[at].is(Mark::Ends));
            (function.closing, function.end) = (last.map_or(end, |at| at + 1) as u32, end as u32);
        }
    };
    // The start and indentation of the lines that would belong to a heading that came next.
    let mut lead: Option<(usize, usize)> = None;
    let mut starts = range.clone().filter(|&at| tokens[at].is(Mark::StartsLine)).peekable();
    while let Some(start) = starts.next() {
        let line = start..starts.peek().copied().unwrap_or(range.end);
        let indent = code.indent(start);
        if indent == 0 && code.is_aside(&line) {
            continue;
        }
        let goes_on = tokens[start].is(Mark::Ends)
            || matches!(code.word(start), b"{" | b"where" | b"rescue" | b"ensure" | b">");
        while let Some(block) =
            open.pop_if(|block| indent < block.indent || indent == block.indent && !goes_on)
        {
            close(block, start, &mut found);
        }
        if goes_on && !matches!(code.word(start), b"}" | b"{")
            || lead.is_some_and(|(_, outer)| indent > outer)
        {
            // An attribute may run over several lines; one that opens a block was none.
            lead.take_if(|_| matches!(code.word(line.end - 1), b";" | b":"));
            continue;
        }
        let in_function = open.last().is_some_and(|block| block.function.is_some());
        let first = lead.take().filter(|&(_, at)| at == indent).map_or(start, |(first, _)| first);
        match code.heading(&line, in_function) {
            Some(Heading::Function) => {
                let parent = open.iter().rev().find_map(|block| block.function);
                open.push(Open { indent, function: Some(found.len() as u32) });
                let (start, named) = (first as u32, line.end as u32);
                found.push(Function { start, named, closing: 0, end: 0, parent });
            }
            Some(Heading::Type) => open.push(Open { indent, function: None }),
            None if code.leads(&line, indent) => lead = Some((first, indent)),
            None => {}
        }
    }
    open.into_iter().for_each(|block| close(block, range.end, &mut found));
    found
}

struct Code<'a> {
    text: &'a [u8],
    /// Up to the end of the file.
    tokens: &'a [Token],
}

impl Code<'_> {
    fn word(&self, at: usize) -> &[u8] {
        self.tokens
            .get(at)
            .map_or(&[], |token| &self.text[token.start as usize..token.end as usize])
    }

    fn indent(&self, at: usize) -> usize {
        let before = self.text[..self.tokens[at].start as usize].iter().rev();
        let width = |byte: &u8| match byte {
            b' ' => Some(1),
            b'\t' => Some(8),
            _ => None,
        };
        before.map_while(width).sum()
    }

    /// Whether it is a directive or a label, which stand at the margin wherever they are.
    fn is_aside(&self, line: &Range<usize>) -> bool {
        match (self.word(line.start), self.word(line.start + 1)) {
            (b"#", second) => second != b"[",
            (_, second) => second == b":" && line.len() == 2,
        }
    }

    /// Whether it is an attribute, or a return type on a line of its own.
    fn leads(&self, line: &Range<usize>, indent: usize) -> bool {
        let last = self.word(line.end - 1);
        match self.word(line.start) {
            b"@" | b"#" | b"[" | b"template" => !matches!(last, b";" | b":"),
            _ => {
                indent == 0
                    && self.tokens.get(line.end).is_some_and(|next| !next.is(Mark::AfterBlank))
                    && line.clone().all(
                        |at| matches!(self.word(at), b"*" | [b'_' | b'A'..=b'Z' | b'a'..=b'z', ..]),
                    )
                    && !self.tokens[line.end - 1].is(Mark::Ends)
            }
        }
    }

    fn heading(&self, line: &Range<usize>, in_function: bool) -> Option<Heading> {
        let last = self.word(line.end - 1);
        if last == b";" {
            return None;
        }
        let is_case = matches!(self.word(line.start), b"it" | b"test");
        if is_case && matches!(last, b"{" | b"do") && self.word(line.start + 1) != b"=" {
            return Some(Heading::Function);
        }
        let mut is_assigned = false;
        let mut is_of_type = false;
        let mut at = line.start;
        while at < line.end {
            let token = self.tokens[at];
            match self.word(at) {
                b"def" | b"defp" | b"defmacro" | b"fn" | b"func" | b"fun" | b"function"
                | b"sub"
                    if token.class() == Class::Fixed =>
                {
                    return Some(Heading::Function);
                }
                b"class" | b"impl" | b"trait" | b"interface" | b"enum" => is_of_type = true,
                b"(" if at > line.start && self.word(at - 1) == b"pub" => {
                    at = self.after_brackets(at)? - 1;
                }
                b"(" => {
                    let after = self.after_brackets(at)?;
                    let is_function = if is_assigned {
                        matches!(self.word(at - 1), b"=" | b"async" | b">")
                            && self.opens_body(after).is_some_and(|at| self.word(at - 1) == b"=>")
                    } else {
                        at > line.start && !in_function && self.opens_body(after).is_some()
                    };
                    if is_function {
                        return Some(Heading::Function);
                    }
                    break;
                }
                b"=" => is_assigned = true,
                b"." | b"new" | b"{" | b"}" if in_function || at == line.start => break,
                _ if token.is(Mark::Acts) && token.class() == Class::Fixed => break,
                _ => {}
            }
            at += 1;
        }
        (is_of_type && !is_assigned).then_some(Heading::Type)
    }

    /// The token after the `)` that closes the `(` at `opening`.
    fn after_brackets(&self, opening: usize) -> Option<usize> {
        let mut depth = 0;
        let closes = |&at: &usize| {
            depth += match self.word(at) {
                b"(" => 1,
                b")" => -1,
                _ => 0,
            };
            depth == 0
        };
        (opening..self.tokens.len()).take(LONGEST_HEADING).find(closes).map(|at| at + 1)
    }

    /// The `{` that follows a list of parameters, perhaps after a return type.
    fn opens_body(&self, after: usize) -> Option<usize> {
        let stops = |&at: &usize| match self.word(at) {
            b"{" | b"}" | b";" | b"=" => true,
            b":" | b"throws" | b"where" => false,
            word => {
                self.tokens[at].is(Mark::StartsLine) || at == after && matches!(word, b"," | b".")
            }
        };
        (after..self.tokens.len()).take(40).find(stops).filter(|&at| self.word(at) == b"{")
    }
}
