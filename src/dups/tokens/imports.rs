//! Recognising the statements that import something.

use crate::dups::language::Language;
use crate::dups::lexer::{Lexeme, LexemeKind};

/// An import longer than this many lexemes is taken for code.
const LONGEST: usize = 2000;

/// The patterns of [`Language::imports`], split into their elements.
pub(super) struct Imports {
    patterns: Vec<Vec<&'static str>>,
    first_bytes: [bool; 256],
}

impl Imports {
    pub(super) fn new(language: &Language) -> Self {
        let starts = |byte| language.imports.iter().any(|pattern| pattern.as_bytes()[0] == byte);
        Self {
            patterns: language.imports.iter().map(|pattern| pattern.split(' ').collect()).collect(),
            first_bytes: std::array::from_fn(|byte| starts(byte as u8)),
        }
    }

    /// How many lexemes the import at the start of `lexemes` has, if there is one.
    #[inline]
    pub(super) fn length_at(&self, text: &[u8], lexemes: &[Lexeme]) -> Option<usize> {
        let is_import = self.first_bytes[usize::from(text[lexemes[0].start as usize])]
            && self.patterns.iter().any(|pattern| matches(pattern, text, lexemes));
        if is_import { statement_length(text, lexemes) } else { None }
    }
}

fn matches(pattern: &[&str], text: &[u8], lexemes: &[Lexeme]) -> bool {
    let code = lexemes.iter().take(LONGEST).filter(|lexeme| lexeme.kind != LexemeKind::Comment);
    let mut code = code.map(|lexeme| (lexeme.kind, &text[lexeme.range()])).peekable();
    let all_match = pattern.iter().enumerate().all(|(index, &element)| match element {
        "…" => {
            let is_listed = |&(kind, spelling): &(LexemeKind, &[u8])| {
                spelling != pattern[index + 1].as_bytes()
                    && (kind == LexemeKind::Word || b".,:".contains(&spelling[0]))
            };
            while code.next_if(is_listed).is_some() {}
            true
        }
        "_" => code.next().is_some_and(|(kind, _)| kind == LexemeKind::Word),
        "\"" => code.next().is_some_and(|(kind, _)| kind == LexemeKind::String),
        word => code.next().is_some_and(|(_, spelling)| spelling == word.as_bytes()),
    });
    // `source = …` assigns to a variable of that name.
    all_match && (pattern.len() > 1 || code.next().is_none_or(|(_, spelling)| spelling != b"="))
}

/// A statement ends at a `;` or at the end of a line, outside brackets. One that has code in its
/// brackets, as `namespace A { … }` or `require("a").listen(function …)`, is no mere import.
fn statement_length(text: &[u8], lexemes: &[Lexeme]) -> Option<usize> {
    let (mut depth, mut goes_on) = (0usize, true);
    for (index, lexeme) in lexemes.iter().enumerate().take(LONGEST) {
        let is_new_line = lexeme.starts_line && depth == 0 && !goes_on;
        if is_new_line || lexeme.kind == LexemeKind::Markup {
            return Some(index);
        }
        let spelling = &text[lexeme.range()];
        match spelling {
            b"(" | b"[" | b"{" => depth += 1,
            b")" | b"]" | b"}" => depth = depth.saturating_sub(1),
            b";" if depth == 0 => return Some(index + 1),
            b";" | b"=" if depth > 0 => return None,
            b"function" | b"def" | b"sub" | b"class" | b"if"
                if depth > 0 && !is_listed(text, lexeme) =>
            {
                return None;
            }
            b"=>" if text[lexeme.end as usize..].starts_with(b" {") => return None,
            _ => {}
        }
        goes_on = matches!(spelling, b"\\" | b",");
    }
    (lexemes.len() <= LONGEST && depth == 0).then_some(lexemes.len())
}

/// Whether a word is a mere name in a list.
fn is_listed(text: &[u8], word: &Lexeme) -> bool {
    let rest = text[word.end as usize..].trim_ascii_start();
    [",", "}", ")", ":", "as "].iter().any(|next| rest.starts_with(next.as_bytes()))
}
