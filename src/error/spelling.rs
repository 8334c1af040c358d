//! How a message names an option: as a flag on the command line, and by its setter elsewhere.
//!
//! Advice is written once, with flags. Each flag has a setter of its name, with few exceptions.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Algorithm, Alphabet, InputFormat, Unit, Within};

/// The unit tests look at messages as they are written.
static KEEPS_FLAGS: AtomicBool = AtomicBool::new(cfg!(test));

/// From now on, this process's messages name flags.
#[cfg(feature = "cli")]
pub(crate) fn keep_flags() {
    KEEPS_FLAGS.store(true, Ordering::Relaxed);
}

/// An error's or a note's text, in the terms of whoever called the library.
pub(crate) fn for_caller(message: &str) -> Cow<'_, str> {
    match KEEPS_FLAGS.load(Ordering::Relaxed) {
        true => message.into(),
        false => with_setters(message).into(),
    }
}

/// What stands in quotation marks is the user's, and what stands in backticks is a shell command.
fn with_setters(message: &str) -> String {
    let (mut spelled, mut rest, mut quote) = (String::new(), message, None);
    while let Some(next) = rest.chars().next() {
        let starts_word = spelled.is_empty() || spelled.ends_with([' ', '(']);
        if let Some((setter, after)) = setter_at(rest).filter(|_| starts_word && quote.is_none()) {
            spelled += &setter;
            rest = after;
            continue;
        }
        quote = match quote {
            Some(open) if next == open && !spelled.ends_with('\\') => None,
            None if next == '“' => Some('”'),
            None if matches!(next, '"' | '`') || next == '\'' && starts_word => Some(next),
            same => same,
        };
        spelled.push(next);
        rest = &rest[next.len_utf8()..];
    }
    spelled
}

/// The setter for the flag that `text` starts with, and the text after the flag and its value.
fn setter_at(text: &str) -> Option<(String, &str)> {
    let named = text.strip_prefix("--").or_else(|| text.starts_with("-k ").then(|| &text[1..]))?;
    let (flag, after) = first_word(named);
    let setter = match flag {
        _ if !flag.starts_with(|letter: char| letter.is_ascii_lowercase()) => return None,
        "list-skipped" => return Some(("the command line".into(), after)),
        "input-format" => "format".into(),
        _ => flag.replace('-', "_"),
    };
    Some(match after.strip_prefix(' ').map(first_word) {
        Some((value, after)) if is_value(flag, value) => (format!("`{setter}={value}`"), after),
        Some(("NAME", after)) => (format!("`{setter}`"), after),
        _ => (format!("`{setter}`"), after),
    })
}

fn first_word(text: &str) -> (&str, &str) {
    let end = text.find(|letter: char| !letter.is_ascii_alphanumeric() && letter != '-');
    text.split_at(end.unwrap_or(text.len()))
}

fn is_value(flag: &str, word: &str) -> bool {
    match flag {
        "algorithm" => word.parse::<Algorithm>().is_ok(),
        "alphabet" => word.parse::<Alphabet>().is_ok(),
        "input-format" => word.parse::<InputFormat>().is_ok(),
        "unit" => word.parse::<Unit>().is_ok(),
        "within" => word.parse::<Within>().is_ok(),
        _ => word.parse::<usize>().is_ok(),
    }
}
