//! The text of a template: what all its lines have in common, with `<*>` for the rest.

use std::ops::Range;

use bstr::ByteSlice;

use super::fitting::{WILD, literals};
use super::header::message_start;
use super::message::Message;
use super::tokens::{self, Look};
use crate::corpus::words::{ESCAPE, escape_at};

/// Longer stretches that differ are not compared word by word, so that the time stays linear.
const MOST_PAIRS: usize = 1 << 14;

/// The template of one line, in which only numbers vary.
pub(super) fn of_line(line: &[u8]) -> Vec<u8> {
    let kept = match Message::of(line, None) {
        Message::Frame(b"at") => {
            let indentation = &line[..line.len() - line.trim_ascii_start().len()];
            return [indentation, b"at ", WILD].concat();
        }
        // The status of a request is no mere number.
        Message::Request { status, .. } => status.as_ptr(),
        _ => std::ptr::null(),
    };
    let header = message_start(line);
    let (mut template, mut copied) = (Vec::with_capacity(line.len()), 0);
    tokens::for_each(line, |token, look| {
        // Hosts and requests in the header are noise, but a program or a logger is not.
        let is_noise = look == Look::Name
            && token.end <= header
            && !matches!(line[token.end..], [b'[', ..] | [b':', b' ', ..])
            && line[token.clone()].iter().any(|&byte| byte.is_ascii_digit() || byte == b'@');
        if is_noise || look == Look::Number && line[token.start..].as_ptr() != kept {
            template.extend_from_slice(&line[copied..token.start]);
            push_wild(&mut template);
            copied = token.end;
        }
    });
    template.extend_from_slice(&line[copied..]);
    template
}

/// Adds a wildcard, or stretches the last one over the few signs after it.
fn push_wild(template: &mut Vec<u8>) {
    let signs =
        template.iter().rev().take(4).take_while(|byte| b" \t:.,-/|#".contains(byte)).count();
    if template[..template.len() - signs].ends_with(WILD) {
        template.truncate(template.len() - signs);
    } else {
        template.extend_from_slice(WILD);
    }
}

/// A template that fits `line`, and all that `template` does.
pub(super) fn widened(template: &[u8], line: &[u8]) -> Vec<u8> {
    let other = &of_line(line)[..];
    let (mut wider, mut copied) = (Vec::with_capacity(template.len()), (0, 0));
    let ends = (template.len()..template.len(), other.len()..other.len());
    for (word, other_word) in shared_words(template, other).into_iter().chain([ends]) {
        push_between(
            &mut wider,
            &template[copied.0..word.start],
            &other[copied.1..other_word.start],
        );
        wider.extend_from_slice(&template[word.clone()]);
        copied = (word.end, other_word.end);
    }
    wider
}

/// Adds what stands between two shared words: the signs at its ends that both sides have.
fn push_between(template: &mut Vec<u8>, one: &[u8], other: &[u8]) {
    if one == other {
        return push_template(template, one);
    }
    let tail = shared_signs(one.iter().rev(), other.iter().rev(), b">*<");
    let (rest, other_rest) = (&one[..one.len() - tail], &other[..other.len() - tail]);
    push_template(template, &one[..shared_signs(rest.iter(), other_rest.iter(), WILD)]);
    push_wild(template);
    push_template(template, &one[one.len() - tail..]);
}

/// How many bytes at the start of both are the same signs and wildcards, such as `[<*>]: `.
fn shared_signs<'a>(
    one: impl Iterator<Item = &'a u8>,
    other: impl Iterator<Item = &'a u8>,
    wild: &[u8],
) -> usize {
    let is_sign =
        |byte: u8| byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b"/\\".contains(&byte);
    let shared = one.zip(other).take_while(|&(&one, &other)| one == other && is_sign(one));
    let shared: Vec<u8> = shared.map(|(&byte, _)| byte).collect();
    // No wildcard is cut in two.
    let started = (1..wild.len()).rfind(|&length| shared.ends_with(&wild[..length]));
    shared.len() - started.unwrap_or(0)
}

fn push_template(template: &mut Vec<u8>, part: &[u8]) {
    for (number, literal) in literals(part).enumerate() {
        if number > 0 {
            push_wild(template);
        }
        template.extend_from_slice(literal);
    }
}

/// A longest common subsequence of the tokens of two templates, as their bounds in each.
fn shared_words(one: &[u8], other: &[u8]) -> Vec<(Range<usize>, Range<usize>)> {
    let words_of = |template| {
        let mut words = Vec::new();
        tokens::for_each(template, |word, _| words.push(word));
        words
    };
    let (left, right) = (words_of(one), words_of(other));
    let is_equal = |a: usize, b: usize| one[left[a].clone()] == other[right[b].clone()];
    let shorter = left.len().min(right.len());
    let head = (0..shorter).take_while(|&at| is_equal(at, at)).count();
    let tail =
        (1..=shorter - head).take_while(|at| is_equal(left.len() - at, right.len() - at)).count();
    let (rows, columns) = (left.len() - head - tail, right.len() - head - tail);
    let mut pairs: Vec<(usize, usize)> = (0..head).map(|at| (at, at)).collect();
    if rows.saturating_mul(columns) <= MOST_PAIRS {
        // How many words the rests from each row and column share.
        let cell = |row: usize, column: usize| row * (columns + 1) + column;
        let mut shared = vec![0_u16; cell(rows, columns) + 1];
        for row in (0..rows).rev() {
            for column in (0..columns).rev() {
                shared[cell(row, column)] = match is_equal(head + row, head + column) {
                    true => shared[cell(row + 1, column + 1)] + 1,
                    false => shared[cell(row + 1, column)].max(shared[cell(row, column + 1)]),
                };
            }
        }
        let (mut row, mut column) = (0, 0);
        while row < rows && column < columns {
            if is_equal(head + row, head + column) {
                pairs.push((head + row, head + column));
                (row, column) = (row + 1, column + 1);
            } else if shared[cell(row + 1, column)] >= shared[cell(row, column + 1)] {
                row += 1;
            } else {
                column += 1;
            }
        }
    } else {
        let in_step = (head..shorter - tail).filter(|&at| is_equal(at, at));
        pairs.extend(in_step.map(|at| (at, at)));
    }
    pairs.extend((1..=tail).rev().map(|at| (left.len() - at, right.len() - at)));
    pairs.into_iter().map(|(a, b)| (left[a].clone(), right[b].clone())).collect()
}

/// A template in which no wildcard has taken in just one of two brackets.
pub(super) fn tidied(template: &[u8]) -> Vec<u8> {
    let is_lone = |bracket: &u8| {
        let pair = [b"()", b"[]", b"{}"].into_iter().find(|pair| pair.contains(bracket));
        pair.is_some_and(|pair| !pair.iter().all(|side| template.contains(side)))
    };
    let lone: Vec<u8> = b"()[]{}".iter().copied().filter(is_lone).collect();
    let mut tidy = Vec::with_capacity(template.len());
    for (number, mut literal) in literals(template).enumerate() {
        if number > 0 {
            tidy.pop_if(|last| lone.contains(last));
            push_wild(&mut tidy);
            literal = literal
                .split_first()
                .filter(|(first, _)| lone.contains(first))
                .map_or(literal, |(_, rest)| rest);
        }
        tidy.extend_from_slice(literal);
    }
    tidy
}

/// A line as it is compared and shown: without colour codes, NULs at its ends, or white space at its end.
pub(super) fn plain<'a>(line: &'a [u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
    // A crash leaves NULs before the next line.
    let line = &line[line.iter().take_while(|&&byte| byte == 0).count()..];
    let blank =
        line.iter().rev().take_while(|&&byte| byte == 0 || byte.is_ascii_whitespace()).count();
    let mut rest = &line[..line.len() - blank];
    if rest.find_byte(ESCAPE).is_none() {
        return rest;
    }
    buffer.clear();
    while let Some(at) = rest.find_byte(ESCAPE) {
        let length = escape_at(&rest[at..]).map(|escape| escape.length);
        buffer.extend_from_slice(&rest[..at + usize::from(length.is_none())]);
        rest = &rest[at + length.unwrap_or(1)..];
    }
    buffer.extend_from_slice(rest);
    buffer.trim_ascii_end()
}
