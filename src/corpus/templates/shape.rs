//! A message as the items by which lines are compared: its words, and marks for what varies.

use std::ops::Range;

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::message::Message;
use super::tokens::{self, Look, class::*, classes_of};

/// The items after so many count as one.
const MOST_ITEMS: usize = 200;

const LONGEST_QUOTATION: usize = 300;

/// The hash of a word, with what is known of it in the lowest bits; or a variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item(u64);

/// What a word's look and neighbours say of it.
#[derive(Clone, Copy)]
pub(super) enum Trait {
    /// A `=` or a `:` follows.
    Key = 1,
    /// It follows a key, or is quoted.
    Value = 1 << 1,
    /// It follows a word such as `user` or `from`, as names do.
    Introduced = 1 << 2,
    /// It reads as an action or a state: `stopped`, `ok`, `POST`, `onResume`.
    Telling = 1 << 3,
    /// It may be one value with its number, as in `LOCAL(0)`, or in `proxy:80` at the start.
    Indexed = 1 << 4,
}

const TRAITS: u64 = 0xFF;

impl Item {
    pub(super) const VARIABLE: Self = Self(0x9E37_79B9_7F4A_7C00);

    fn word(text: &[u8]) -> Self {
        Self(xxh3_64(text) & !TRAITS)
    }

    /// What equal items share.
    #[inline]
    pub(super) fn hash(self) -> u64 {
        self.0 & !TRAITS
    }

    #[inline]
    pub(super) fn is_variable(self) -> bool {
        self.0 == Self::VARIABLE.0
    }

    #[inline]
    pub(super) fn is(self, quality: Trait) -> bool {
        self.0 & quality as u64 != 0
    }

    fn with(self, quality: Trait, has_it: bool) -> Self {
        Self(self.0 | if has_it { quality as u64 } else { 0 })
    }

    /// One item for this and the next.
    fn joined(self, next: Self) -> Self {
        Self(xxh3_64_with_seed(&next.hash().to_le_bytes(), self.hash()) & !TRAITS)
    }
}

/// The items of one message. It starts with a variable, which takes in what is left of the header,
/// and never has two in a row.
#[derive(Default)]
pub(super) struct Shape {
    pub(super) items: Vec<Item>,
    /// Where each item is in the message.
    bounds: Vec<Range<usize>>,
}

impl Shape {
    /// Reads the items, but for their traits.
    pub(super) fn read(&mut self, message: &Message<'_>) {
        self.items.clear();
        self.bounds.clear();
        self.push(Item::VARIABLE, 0..0);
        let whole = match message {
            Message::Text(text) => match self.read_text(text) {
                // A blank line is not a row of dashes, nor is that a number.
                false => Item::word(text.trim_ascii().get(..1).unwrap_or_default()),
                true => return,
            },
            Message::Request { method, status } => Item::word(method).joined(Item::word(status)),
            Message::Frame(mark) => Item::word(mark).joined(Item::VARIABLE),
        };
        self.push(whole, 0..0);
    }

    /// Says whether there was any token.
    fn read_text(&mut self, text: &[u8]) -> bool {
        let (mut last, mut quoted_end) = (None, 0);
        tokens::for_each(text, |bounds, look| {
            let mut word = &text[bounds.clone()];
            // Neither "1 file" and "2 files" nor CPU0 and CPU1 are different words.
            if let [stem @ .., end] = word
                && (end.is_ascii_digit() || *end == b's' && last == Some(Look::Number))
            {
                word = stem;
            }
            last = Some(look);
            let item = if look == Look::Word { Item::word(word) } else { Item::VARIABLE };
            if bounds.start < quoted_end {
                return self.join(item, bounds.end);
            }
            quoted_end = quotation_end(text, bounds.start).unwrap_or(0);
            match self.items.len() {
                MOST_ITEMS.. => self.join(item, bounds.end),
                _ if item.is_variable()
                    && self.items.last().is_some_and(|last| last.is_variable()) =>
                {
                    quoted_end = 0;
                }
                _ => self.push(item, bounds),
            }
        });
        last.is_some()
    }

    #[inline]
    fn push(&mut self, item: Item, bounds: Range<usize>) {
        self.items.push(item);
        self.bounds.push(bounds);
    }

    /// Makes a word part of the last item.
    fn join(&mut self, item: Item, end: usize) {
        if let Some((last, bounds)) = self.items.last_mut().zip(self.bounds.last_mut())
            && !item.is_variable()
        {
            (*last, bounds.end) = (last.joined(item), end);
        }
    }

    /// Adds the traits, which only the first line of each shape needs.
    pub(super) fn describe(&mut self, message: &Message<'_>) {
        let Message::Text(text) = message else { return };
        for number in 1..self.items.len() {
            let (item, Range { start, end }) = (self.items[number], self.bounds[number].clone());
            if item.is_variable() {
                continue;
            }
            let (word, previous) = (&text[start..end], &text[self.bounds[number - 1].clone()]);
            let gap = &text[self.bounds[number - 1].end..start];
            let after = text[end..].strip_prefix(b"\"").unwrap_or(&text[end..]);
            let is_key = matches!(after, [b'=' | b':', ..] | [b' ', b'=', ..]);
            let is_value = gap.ends_with(b"\"")
                || gap.ends_with(b"'")
                || matches!(gap, [.., b'='] | b" = " | b":");
            let is_constant = word.len() > 1 && classes_of(word) & (LOWER | BREAK) == 0;
            let is_indexed = match after {
                [b'(' | b'[' | b'{', b'0'..=b'9', ..] => number > 1,
                [b':', b'0'..=b'9', b'0'..=b'9', ..] => number == 1,
                _ => false,
            };
            let earlier = &text[self.bounds[number.saturating_sub(2)].clone()];
            let is_action = is_telling(word) || leads_to_a_verb(earlier, previous);
            let names_the_event = is_value && EVENT_KEYS.contains(&previous);
            self.items[number] = item
                .with(Trait::Key, is_key && !gap.ends_with(b"="))
                .with(
                    Trait::Value,
                    is_value && !names_the_event && (!is_key || gap.ends_with(b"=")),
                )
                .with(Trait::Introduced, gap == b" " && introduces_a_name(previous))
                .with(Trait::Telling, names_the_event || is_constant || !is_value && is_action)
                .with(Trait::Indexed, is_indexed);
        }
    }
}

/// Where the quotation ends that opens just before `start`. An HTTP request counts as none.
#[inline]
fn quotation_end(text: &[u8], start: usize) -> Option<usize> {
    let ([before @ .., quote @ (b'"' | b'\'')], rest) = text.split_at(start) else { return None };
    if !matches!(before.last(), None | Some(b' ' | b'=' | b':' | b'(' | b'[' | b'{' | b',')) {
        return None;
    }
    let length = memchr::memchr(*quote, &rest[..rest.len().min(LONGEST_QUOTATION)])?;
    (!bstr::ByteSlice::contains_str(&rest[..length], " HTTP/")).then_some(start + length)
}

/// The keys whose values say what happened.
const EVENT_KEYS: [&[u8]; 7] =
    [b"action", b"event", b"op", b"operation", b"type", b"method", b"cmd"];

#[rustfmt::skip]
fn introduces_a_name(word: &[u8]) -> bool {
    matches!(word,
        b"user" | b"User" | b"account" | b"host" | b"client" | b"group" | b"table" | b"database"
        | b"queue" | b"topic" | b"service" | b"named" | b"by" | b"as" | b"from"
    )
}

/// As `failed to` and `cannot` do.
fn leads_to_a_verb(earlier: &[u8], previous: &[u8]) -> bool {
    let is =
        |word: &[u8], any: &[&str]| any.iter().any(|one| word.eq_ignore_ascii_case(one.as_bytes()));
    is(previous, &["cannot", "not", "t"])
        || previous == b"to" && is(earlier, &["failed", "unable", "trying", "attempting", "about"])
}

#[rustfmt::skip]
fn is_telling(word: &[u8]) -> bool {
    let is_verb = word.len() > 5 && (word.ends_with(b"ed") || word.ends_with(b"ing"));
    let is_code = word.len() > 1 && classes_of(&word[1..]) & UPPER != 0;
    is_verb || is_code || matches!(&*word.to_ascii_lowercase(),
        b"ok" | b"error" | b"fail" | b"failure" | b"success" | b"successful" | b"done" | b"complete"
        | b"timeout" | b"lost" | b"found" | b"up" | b"down" | b"on" | b"off" | b"in" | b"out"
        | b"start" | b"stop" | b"begin" | b"end" | b"open" | b"close" | b"read" | b"write"
        | b"send" | b"sent" | b"add" | b"added" | b"create" | b"update" | b"delete" | b"remove"
        | b"not" | b"no" | b"hit" | b"miss" | b"full" | b"empty" | b"ready" | b"invalid"
    )
}
