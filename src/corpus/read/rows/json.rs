//! Rows of JSON: objects one after another, as in JSON Lines, or in an array.

use std::ops::Range;

use super::json_fields::{find, paths_in, unquote};
use super::json_syntax::{Cursor, Member};
use super::path::{Step, choices};
use super::value::{Notation, Value};
use super::window::{Fault, MARK, Window};
use super::{Fields, Row, Visitor};
use crate::{Error, Result};

const ADVICE: &str = "JSON Lines has one whole object on each line";

/// Whether rows of JSON, or no rows at all, start with `head`.
pub(super) fn starts(head: &[u8]) -> bool {
    match &head[blanks(head)..] {
        [] | [b'{', ..] => true,
        // The header of a table may be `[id],[text]`.
        [b'[', rest @ ..] => !rest.first().is_some_and(u8::is_ascii_alphabetic),
        _ => false,
    }
}

/// Whether `head` starts with an object, perhaps in an array, that is JSON as far as it goes.
pub(super) fn plainly_starts(head: &[u8]) -> bool {
    let rest = &head[blanks(head)..];
    let row = rest.strip_prefix(b"[").unwrap_or(rest).trim_ascii_start();
    row.starts_with(b"{") && !matches!(Cursor::new(row, 0).value(), Err(Fault::At(..)))
}

/// The bytes that may stand between rows. Joined files have a mark wherever one of them began.
fn blanks(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    loop {
        rest = match rest.strip_prefix(MARK) {
            Some(later) => later,
            // The last two end a file of DOS, and start a record of RFC 7464.
            None => match rest {
                [b' ' | b'\t' | b'\n' | b'\r' | 0x1A | 0x1E, later @ ..] => later,
                _ => return bytes.len() - rest.len(),
            },
        };
    }
}

/// What comes next in the file.
#[derive(Clone, Copy, PartialEq)]
enum Expected {
    RowOrArray,
    FirstElement,
    NextElement,
}

pub(super) fn scan(window: &mut Window, fields: &Fields, visitor: &mut dyn Visitor) -> Result<()> {
    let mut rows = Rows::new(fields);
    let mut expected = Expected::RowOrArray;
    let are_arrays_rows = matches!(fields.text.steps.first(), Some(Step::Element(_)));
    loop {
        let rest = window.rest();
        let gap = blanks(rest);
        let glue = match (expected, rest.get(gap)) {
            (Expected::NextElement, Some(b',')) => gap + 1 + blanks(&rest[gap + 1..]),
            _ => gap,
        };
        // A mark may be cut in two.
        if rest.len() < glue + MARK.len() && !window.has_ended {
            window.widen(visitor)?;
            continue;
        }
        let (other, next) = match (expected, rest.get(glue)) {
            (Expected::RowOrArray, None) if gap == 0 => return rows.finish(window.name),
            (Expected::RowOrArray, _) if gap > 0 => (gap, expected),
            (Expected::RowOrArray, Some(b'[')) if !are_arrays_rows => (1, Expected::FirstElement),
            (_, None) => return Err(window.malformed("the file ends inside its array of rows")),
            (Expected::FirstElement, _) if gap > 0 => (gap, expected),
            (Expected::FirstElement | Expected::NextElement, Some(b']')) => {
                (glue + 1, Expected::RowOrArray)
            }
            (Expected::NextElement, _) if glue == gap => {
                window.take(gap);
                return Err(window.malformed("expected `,` or `]` after a row of the array"));
            }
            _ => {
                let is_element = expected != Expected::RowOrArray;
                if !rows.take(window, glue, is_element, visitor)? {
                    window.widen(visitor)?;
                } else if is_element {
                    expected = Expected::NextElement;
                }
                continue;
            }
        };
        visitor.other(&rest[..other])?;
        window.take(other);
        expected = next;
    }
}

/// Picks the fields out of each row.
struct Rows<'a> {
    fields: &'a Fields,
    count: u64,
    members: Vec<Member>,
    values: Vec<Value>,
    texts: Vec<u8>,
    has_text: bool,
    has_id: bool,
    /// The first row's fields, for advice: those that hold text, and those that could be its id.
    examples: [Vec<String>; 2],
}

impl<'a> Rows<'a> {
    fn new(fields: &'a Fields) -> Self {
        let (count, members, values, texts, has_text, has_id, examples) = Default::default();
        Self { fields, count, members, values, texts, has_text, has_id, examples }
    }

    /// Takes the row that starts after `glue` bytes, unless the window must be wider for that.
    fn take(
        &mut self,
        window: &mut Window,
        glue: usize,
        is_element: bool,
        visitor: &mut dyn Visitor,
    ) -> Result<bool> {
        let (before, rest) = window.rest().split_at(glue);
        let parsed = self.parse(rest, is_element, window.has_ended);
        let (length, id) = match parsed {
            Ok(parsed) => parsed,
            Err(Wrong::Syntax(Fault::Unfinished)) if !window.has_ended => return Ok(false),
            Err(wrong) => {
                window.take(glue);
                return Err(match wrong {
                    Wrong::Syntax(fault) if is_element => window.failure(fault, "this is no JSON"),
                    Wrong::Syntax(fault) => window.failure(fault, ADVICE),
                    Wrong::Kind(cause) => window.malformed(&cause),
                });
            }
        };
        self.count += 1;
        self.has_text |= !self.values.is_empty();
        self.has_id |= id.is_some();
        if self.count == 1 {
            self.examples = [false, true].map(|for_id| paths_in(rest, for_id));
        }
        visitor.row(Row {
            number: if is_element { self.count } else { window.line },
            is_counted_by_line: !is_element,
            glue: before,
            bytes: &rest[..length],
            values: &self.values,
            id: id.map(|id| &self.texts[id]),
            texts: &self.texts,
        })?;
        window.take(glue + length);
        Ok(true)
    }

    /// The length of the row that `bytes` start with, and where its id is among the texts.
    fn parse(
        &mut self,
        bytes: &[u8],
        is_element: bool,
        has_ended: bool,
    ) -> Result<(usize, Option<Range<usize>>), Wrong> {
        let wants_array = matches!(self.fields.text.steps.first(), Some(Step::Element(_)));
        if bytes[0] != b'{' && !(wants_array && bytes[0] == b'[') {
            return Err(Wrong::Kind(match is_element {
                true => "a row of the array is no object; --field '[]' takes each element".into(),
                false => format!("expected an object; {ADVICE}"),
            }));
        }
        let mut cursor = Cursor::new(bytes, 0);
        cursor.members(&mut self.members)?;
        let length =
            cursor.at + if is_element { 0 } else { line_end(&bytes[cursor.at..], has_ended)? };

        self.texts.clear();
        let mut id = None;
        if let Some(path) = &self.fields.id {
            self.values.clear();
            find(bytes, &self.members, path, &mut self.values);
            id = match self.values.as_mut_slice() {
                [] => None,
                [value] if !b"{[".contains(&bytes[value.stored.start]) => {
                    if !unquote(bytes, value) {
                        value.notation = Notation::Verbatim;
                    }
                    value.decode(bytes, &mut self.texts)?;
                    Some(value.text.clone())
                }
                _ => {
                    let advice = choices("--id-field", &paths_in(bytes, true));
                    let cause = format!("{:?} is not one string or number", path.whole);
                    return Err(Wrong::Kind(format!("{cause}; name one with {advice}")));
                }
            };
        }
        self.values.clear();
        find(bytes, &self.members, &self.fields.text, &mut self.values);
        for value in &mut self.values {
            if !unquote(bytes, value) {
                return Err(Wrong::Kind(format!(
                    "expected a string in {:?}, but it holds {}; name a field of text with {}",
                    self.fields.text.whole,
                    kind_of(bytes[value.stored.start]),
                    choices("--field", &paths_in(bytes, false))
                )));
            }
            value.decode(bytes, &mut self.texts)?;
        }
        Ok((length, id))
    }

    fn finish(self, name: &str) -> Result<()> {
        let [texts, ids] = &self.examples;
        let (path, advice) = match &self.fields.id {
            _ if self.count == 0 => return Ok(()),
            _ if !self.has_text => {
                (&self.fields.text, format!("that holds text with {}", choices("--field", texts)))
            }
            Some(id) if !self.has_id => (id, format!("with {}", choices("--id-field", ids))),
            _ => return Ok(()),
        };
        let cause = format!("no row has a field {:?}; name one {advice}", path.whole);
        Err(Error::malformed(name, cause))
    }
}

/// What is wrong with a row.
enum Wrong {
    Syntax(Fault),
    Kind(String),
}

impl From<Fault> for Wrong {
    fn from(fault: Fault) -> Self {
        Self::Syntax(fault)
    }
}

/// How many bytes after a row belong to it: the rest of its line, if that is blank.
fn line_end(bytes: &[u8], has_ended: bool) -> Result<usize, Fault> {
    let spaces = bytes.iter().take_while(|byte| b" \t".contains(byte)).count();
    match bytes[spaces..] {
        [] | [b'\r'] if !has_ended => Err(Fault::Unfinished),
        [b'\r', b'\n', ..] => Ok(spaces + 2),
        [b'\r' | b'\n', ..] => Ok(spaces + 1),
        _ => Ok(0),
    }
}

fn kind_of(first: u8) -> &'static str {
    match first {
        b'{' => "an object",
        b'[' => "an array",
        b't' | b'f' => "a truth value",
        _ => "a number",
    }
}
