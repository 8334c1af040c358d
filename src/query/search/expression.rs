//! A regular expression, read as the `regex` crate reads it for bytes.

use std::convert::Infallible;

use regex_automata::meta;
use regex_automata::nfa::thompson::WhichCaptures;
use regex_syntax::ast::{self, Ast, ClassSetItem};
use regex_syntax::hir::{
    Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition,
};

use crate::{Corpus, DocumentKind, Error, Result};

/// The `regex` crate's own limit on a compiled expression.
const SIZE_LIMIT: usize = 10 << 20;

pub(in crate::query) struct Expression {
    pub(in crate::query) syntax: Hir,
    pub(in crate::query) regex: meta::Regex,
}

impl Expression {
    pub(in crate::query) fn new(
        corpus: &Corpus,
        pattern: &[u8],
        ignore_case: bool,
    ) -> Result<Self> {
        let syntax = parse(
            pattern,
            corpus.is_sequences(),
            &|text| corpus.normalize_pattern(text),
            ignore_case,
        )?;
        Ok(Self { regex: compile(pattern, &syntax, true)?, syntax })
    }
}

/// The syntax of a pattern whose letters are treated as those of a kind of document are.
pub(super) fn parse_for(
    corpus: &Corpus,
    kind: DocumentKind,
    pattern: &[u8],
    ignore_case: bool,
) -> Result<Hir> {
    let is_sequence = matches!(kind, DocumentKind::Nucleotides | DocumentKind::Proteins);
    parse(pattern, is_sequence, &|text| corpus.pattern_for(kind, text), ignore_case)
}

/// An expression between the `regex` crate's word boundaries.
pub(super) fn bounded(syntax: &Hir) -> Hir {
    let (start, end) = (Look::WordStartHalfUnicode, Look::WordEndHalfUnicode);
    Hir::concat(vec![Hir::look(start), syntax.clone(), Hir::look(end)])
}

/// Turns some text of a pattern into what a document would have for it.
type AsRead<'a> = &'a dyn Fn(&[u8]) -> Vec<u8>;

fn parse(pattern: &[u8], is_sequence: bool, as_read: AsRead<'_>, ignore_case: bool) -> Result<Hir> {
    let pattern = if is_sequence { pattern.to_vec() } else { as_read(pattern) };
    let mut pattern = String::from_utf8(pattern).map_err(|error| {
        let start = quoted(&String::from_utf8_lossy(error.as_bytes()));
        Error::invalid(format!(r"the regex {start} is not UTF-8: write such a byte as (?-u:\xFF)"))
    })?;
    if is_sequence {
        pattern = with_residues_as_read(as_read, pattern);
    }
    let mut parser = regex_syntax::ParserBuilder::new();
    let syntax = parser.utf8(false).case_insensitive(ignore_case).build().parse(&pattern);
    syntax.map_err(|error| invalid(&pattern, &error))
}

/// Unless it is `for_scanning`, the time to make it fast over long stretches is saved.
pub(super) fn compile(pattern: &[u8], syntax: &Hir, for_scanning: bool) -> Result<meta::Regex> {
    let config = meta::Config::new()
        .utf8_empty(false)
        .nfa_size_limit(Some(SIZE_LIMIT))
        .which_captures(WhichCaptures::Implicit)
        .onepass(false)
        .auto_prefilter(for_scanning)
        .dfa(for_scanning);
    meta::Builder::new().configure(config).build_from_hir(syntax).map_err(|_| {
        Error::invalid(format!(
            "the regex {} is too large, over {} MiB when compiled: lower its counted repetitions, \
             or start it with (?-u) to make \\w and \\d mean ASCII",
            quoted(&String::from_utf8_lossy(pattern)),
            SIZE_LIMIT >> 20
        ))
    })
}

/// Whether an expression is far below the size limit, whatever its classes. Any other is compiled
/// whole, so that whether it is refused does not depend on the text.
pub(super) fn is_small(syntax: &Hir) -> bool {
    fn size(syntax: &Hir) -> usize {
        match syntax.kind() {
            HirKind::Class(Class::Unicode(class)) => class.ranges().len(),
            HirKind::Literal(literal) => literal.0.len(),
            HirKind::Repetition(Repetition { min, max, sub, .. }) => {
                size(sub).saturating_mul(max.unwrap_or(*min).max(1) as usize)
            }
            kind => kind.subs().iter().map(size).fold(1, usize::saturating_add),
        }
    }
    size(syntax) < 20_000
}

/// An expression with the same matches in text that is all ASCII.
pub(super) fn for_ascii(syntax: &Hir) -> Hir {
    match syntax.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            let mut ascii = ClassUnicode::new([ClassUnicodeRange::new('\0', '\x7f')]);
            ascii.intersect(class);
            // An empty class would let the parts around it be simplified in other ways.
            if ascii.ranges().is_empty() {
                syntax.clone()
            } else {
                Hir::class(Class::Unicode(ascii))
            }
        }
        HirKind::Repetition(repetition) => {
            Hir::repetition(repetition.with(for_ascii(&repetition.sub)))
        }
        HirKind::Capture(capture) => {
            let sub = Box::new(for_ascii(&capture.sub));
            Hir::capture(Capture { index: capture.index, name: None, sub })
        }
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(for_ascii).collect()),
        HirKind::Alternation(branches) => {
            Hir::alternation(branches.iter().map(for_ascii).collect())
        }
        _ => syntax.clone(),
    }
}

fn invalid(pattern: &str, error: &regex_syntax::Error) -> Error {
    let (cause, offset) = match error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span().start.offset),
        regex_syntax::Error::Translate(error) => {
            (error.kind().to_string(), error.span().start.offset)
        }
        _ => ("it cannot be read".to_owned(), 0),
    };
    let start = quoted(pattern);
    let column = pattern[..offset].chars().count() + 1;
    Error::invalid(format!(
        "invalid regex {start} at character {column}: {cause}; \
         to match a sign as it is, put \\ before it"
    ))
}

/// The start of a pattern, fit for a message of one line.
pub(super) fn quoted(pattern: &str) -> String {
    const WIDTH: usize = 60;
    let shown = |letter: char| match letter.is_control() {
        true => letter.escape_default().to_string(),
        false => letter.to_string(),
    };
    let start: String = pattern.chars().take(WIDTH).map(shown).collect();
    format!("“{start}{}”", pattern.chars().nth(WIDTH).map_or("", |_| "…"))
}

/// Upper-cases the letters that stand for themselves, and reads U as T in nucleotides.
fn with_residues_as_read(as_read: AsRead<'_>, mut pattern: String) -> String {
    let Ok(tree) = ast::parse::Parser::new().parse(&pattern) else { return pattern };
    let Ok(letters) = ast::visit(&tree, PlainLetters::default());
    for offset in letters.alone {
        let residue = as_read(&pattern.as_bytes()[offset..=offset]);
        pattern.replace_range(offset..=offset, &String::from_utf8_lossy(&residue));
    }
    letters
        .in_ranges
        .into_iter()
        .for_each(|offset| pattern[offset..=offset].make_ascii_uppercase());
    pattern
}

/// The offsets of the ASCII letters that are no part of an escape, a flag or a name.
#[derive(Default)]
struct PlainLetters {
    alone: Vec<usize>,
    /// The ends of ranges from one small letter to another.
    in_ranges: Vec<usize>,
}

fn plain_letter(literal: &ast::Literal) -> Option<usize> {
    let is_plain = literal.kind == ast::LiteralKind::Verbatim && literal.c.is_ascii_alphabetic();
    is_plain.then_some(literal.span.start.offset)
}

impl ast::Visitor for PlainLetters {
    type Output = Self;
    type Err = Infallible;

    fn finish(self) -> Result<Self, Infallible> {
        Ok(self)
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Infallible> {
        if let Ast::Literal(literal) = tree {
            self.alone.extend(plain_letter(literal));
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        match item {
            ClassSetItem::Literal(literal) => self.alone.extend(plain_letter(literal)),
            ClassSetItem::Range(range) if range.start.c.is_ascii_lowercase() => {
                let ends = plain_letter(&range.start).zip(plain_letter(&range.end));
                self.in_ranges.extend(ends.into_iter().flat_map(<[usize; 2]>::from));
            }
            _ => {}
        }
        Ok(())
    }
}
