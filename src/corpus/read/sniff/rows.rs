//! Telling rows from other text, when no field was named.

use super::{lines, start};
use crate::InputFormat;
use crate::corpus::encoding::UTF8_MARK;

/// The format of the input `name`, which starts with `head`, if it looks like rows.
pub(crate) fn rows_format(name: &str, head: &[u8]) -> Option<InputFormat> {
    let head = head.strip_prefix(UTF8_MARK).unwrap_or(head);
    let has_ending =
        |ending| name.to_ascii_lowercase().split('.').skip(1).any(|part| part == ending);
    if head.starts_with(b"PAR1") && head.contains(&0) {
        Some(InputFormat::Parquet)
    } else if is_json(head, has_ending("jsonl") || has_ending("ndjson")) {
        Some(InputFormat::Jsonl)
    } else if head.trim_ascii().is_empty() {
        None
    } else if has_ending("tsv") || is_table(head, b'\t') {
        Some(InputFormat::Tsv)
    } else {
        (has_ending("csv") || is_table(head, b',') || is_table(head, b';'))
            .then_some(InputFormat::Csv)
    }
}

/// An array of objects, or one object on each of several lines.
fn is_json(head: &[u8], is_named_so: bool) -> bool {
    let opens_object = |text: &[u8]| {
        text.strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
    };
    match head.trim_ascii_start() {
        [b'[', rest @ ..] => opens_object(rest.trim_ascii_start()),
        rest if !opens_object(rest) => false,
        _ => {
            let mut rows = lines(head);
            let is_whole = rows.next().is_some_and(|row| row.ends_with(b"}"));
            is_named_so || (is_whole && rows.next().is_some_and(|row| row[0] == b'{'))
        }
    }
}

/// A header of plain names, and rows with as many cells.
fn is_table(head: &[u8], delimiter: u8) -> bool {
    let is_name = |cell: &[u8]| {
        let cell =
            cell.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(cell);
        cell.first().is_some_and(u8::is_ascii_alphabetic)
            && cell.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-. ".contains(byte))
            && cell.split(|&byte| byte == b' ').count() <= 3
    };
    let header = lines(start(head)).next().unwrap_or_default();
    if !header.contains(&delimiter) || !header.split(|&byte| byte == delimiter).all(is_name) {
        return false;
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .quoting(delimiter != b'\t')
        .from_reader(head);
    let rows: Vec<bool> = reader.byte_records().take(20).map(|row| row.is_ok()).collect();
    // The last may be cut short.
    rows.first() == Some(&true) && rows[..rows.len() - 1].iter().all(|&is_even| is_even)
}
