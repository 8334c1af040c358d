//! JSON Lines, streamed: one field of each row is a document.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};

use crate::corpus::read::intake::Intake;
use crate::corpus::read::stream::{Meter, Stream};
use crate::corpus::{DocumentKind, InputFormat, ReadOptions, clean};
use crate::numbers::counted;
use crate::{Error, Result};

/// Takes a document from each row, and returns notes for the user.
pub(super) fn read(
    stream: &mut Stream,
    _format: InputFormat,
    options: &ReadOptions,
    meter: Meter,
    intake: &mut Intake,
) -> Result<Vec<String>> {
    read_jsonl(stream, options.field.as_deref().unwrap_or("text"), meter, intake)
}

/// Returns notes for the user. A row whose field is missing or null is left out, and counted.
pub(super) fn read_jsonl(
    stream: &mut Stream,
    field: &str,
    meter: Meter,
    intake: &mut Intake,
) -> Result<Vec<String>> {
    let (name, first) = (stream.name.clone(), intake.builder.document_count());
    let (mut row, mut lacking, mut first_lacking, mut invalid) = (Vec::new(), 0usize, None, 0);
    stream.for_each_piece(meter, |piece| {
        intake.gather(&mut row, piece.bytes)?;
        if !piece.ends_line {
            return Ok(());
        }
        if !row.trim_ascii().is_empty() {
            match field_of(&row, field).map_err(|error| malformed(&name, piece.line, &error))? {
                Some(text) => {
                    invalid += usize::from(str::from_utf8(&text).is_err());
                    let start = intake.builder.joined.len();
                    intake.append(&text)?;
                    clean::clean_tail(&mut intake.builder.joined, start);
                    intake.end_document(&format!("{name}:{}", piece.line), DocumentKind::Text)?;
                }
                None => {
                    lacking += 1;
                    first_lacking.get_or_insert_with(|| (piece.line, row.clone()));
                }
            }
        }
        row.clear();
        Ok(())
    })?;

    let mut notes = Vec::new();
    if let Some((line, row)) = first_lacking {
        if intake.builder.document_count() == first {
            return Err(Error::malformed(name, no_such_field(field, &row)));
        }
        let rows = counted(lacking, "row");
        notes.push(format!("left out {rows} with no {field:?}, the first on line {line}"));
    }
    if invalid > 0 {
        let rows = counted(invalid, "row");
        notes.push(format!(
            "kept bytes that are not UTF-8 in {rows}; --encoding names another encoding"
        ));
    }
    Ok(notes)
}

fn malformed(name: &str, line: u64, error: &serde_json::Error) -> Error {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let advice =
        if error.is_data() { "" } else { "; JSON Lines has one whole object on each line" };
    Error::malformed(
        name,
        format!("line {line}, column {}: {cause}{advice}", error.column().max(1)),
    )
}

fn no_such_field(field: &str, row: &[u8]) -> String {
    let row: serde_json::Map<_, _> = serde_json::from_slice(row).unwrap_or_default();
    let strings = row.iter().filter(|(_, value)| value.is_string()).take(10);
    let names: Vec<String> = strings.map(|(name, _)| format!("{name:?}")).collect();
    let choice = if names.is_empty() { String::new() } else { format!(" ({})", names.join(", ")) };
    format!("no row has a field {field:?}; name one that holds text with --field{choice}")
}

fn field_of(row: &[u8], field: &str) -> serde_json::Result<Option<Vec<u8>>> {
    let mut parser = serde_json::Deserializer::from_slice(row);
    let text = parser.deserialize_map(Row { field })?;
    parser.end().map(|()| text)
}

/// Picks one field out of an object, and builds nothing for the others.
struct Row<'a> {
    field: &'a str,
}

impl<'de> Visitor<'de> for Row<'_> {
    type Value = Option<Vec<u8>>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("one object on each line (`jq -c '.[]'` makes that of an array)")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        let mut text = None;
        while let Some(key) = map.next_key_seed(Bytes)? {
            if key.is_some_and(|key| key == self.field.as_bytes()) {
                text = map.next_value_seed(Bytes)?;
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        Ok(text)
    }
}

/// A string or null. Asking for bytes lets stray ones and lone surrogates through.
struct Bytes;

impl<'de> DeserializeSeed<'de> for Bytes {
    type Value = Option<Vec<u8>>;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_option(self)
    }
}

impl<'de> Visitor<'de> for Bytes {
    type Value = Option<Vec<u8>>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a string in the field that --field names")
    }

    fn visit_none<E: de::Error>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_some<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_bytes(self)
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        Ok(Some(bytes.to_vec()))
    }
}
