//! Folding each plain data table into one token.
//!
//! A table then cannot be a clone by itself, yet a copied function that holds one stays whole.

use std::ops::Range;

use super::{Class, Mark, Token, is_in_capitals};

/// The fewest items, or `#define` lines, that make a table.
const MIN_ITEMS: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// A literal, a `CONSTANT` or a key.
    Value,
    /// Starts or ends an item.
    Divider,
    /// Brackets and the operators of constant expressions.
    Joint,
    Code,
}

pub(super) fn fold(text: &[u8], tokens: &mut Vec<Token>) {
    let tables = find(text, tokens);
    let Some(first) = tables.first() else { return };
    let mut kept = first.start;
    for (index, table) in tables.iter().enumerate() {
        let hash = tokens[table.clone()].iter().fold(0u64, |hash, token| {
            (hash ^ u64::from(token.spelling_hash()))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .rotate_left(32)
        });
        let symbol = Token::symbol_of(hash, Class::Literal);
        tokens[kept] = Token { symbol, end: tokens[table.end - 1].end, ..tokens[table.start] };
        let code = table.end..tables.get(index + 1).map_or(tokens.len(), |next| next.start);
        tokens.copy_within(code.clone(), kept + 1);
        kept += 1 + code.len();
    }
    tokens.truncate(kept);
}

fn find(text: &[u8], tokens: &[Token]) -> Vec<Range<usize>> {
    let mut tables = Vec::new();
    let (mut run, mut dividers) = (None::<Range<usize>>, 0);
    for index in 0..=tokens.len() {
        match part(text, tokens, index) {
            Part::Value => run = Some(run.map_or(index, |run| run.start)..index + 1),
            Part::Divider => dividers += 1,
            Part::Joint => {}
            Part::Code => {
                if let Some(mut table) = run.take().filter(|_| dividers + 1 >= MIN_ITEMS) {
                    // The `#define` before the first name belongs to the table.
                    if table.start >= 2 && spelling(text, tokens, table.start - 1) == b"define" {
                        table.start -= 2;
                    }
                    let taken = tables.last().map_or(0, |last: &Range<usize>| last.end);
                    tables.push(table.start.max(taken)..table.end);
                }
                dividers = 0;
            }
        }
    }
    tables
}

#[inline]
fn spelling<'a>(text: &'a [u8], tokens: &[Token], index: usize) -> &'a [u8] {
    tokens.get(index).map_or(&[], |token| &text[token.start as usize..token.end as usize])
}

#[inline]
fn part(text: &[u8], tokens: &[Token], index: usize) -> Part {
    let Some(token) = tokens.get(index) else { return Part::Code };
    let own = spelling(text, tokens, index);
    match token.class() {
        Class::Barrier => Part::Code,
        Class::Literal => Part::Value,
        Class::Name if is_in_capitals(own) => Part::Value,
        Class::Name => {
            let next = tokens.get(index + 1).filter(|next| next.class() == Class::Fixed);
            let is_key = next.is_some_and(|next| match spelling(text, tokens, index + 1) {
                b":" | b"=>" => true,
                b"=" => !next.is(Mark::Acts),
                _ => false,
            });
            if is_key || spelling(text, tokens, index.wrapping_sub(1)) == b"define" {
                Part::Value
            } else {
                Part::Code
            }
        }
        Class::Fixed => match own {
            b"," | b"define" => Part::Divider,
            [b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'#' | b'\\']
            | [b'-' | b'+' | b'*' | b'|' | b'&' | b'~' | b':' | b'=' | b'.']
            | b"<<"
            | b"=>" => Part::Joint,
            _ => Part::Code,
        },
    }
}
