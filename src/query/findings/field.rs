//! The field that holds the text, in rows that were read without one.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::Corpus;

const ROWS: usize = 200;
/// The messages of a log are shorter than this, on average.
const DOCUMENT_BYTES: usize = 200;
/// A table whose longest column is shorter than this holds records, not texts.
const CELL_BYTES: usize = 40;

/// The field with the most text, if the first document is rows of a corpus and not of a log.
pub(crate) fn text_field(corpus: &Corpus) -> Option<String> {
    let (name, text) = (corpus.document_name(0), corpus.document_text(0));
    if text.starts_with(b"PAR1") && text.ends_with(b"PAR1") {
        return Some("text".into());
    }
    let has_extension =
        |wanted| name.split('.').skip(1).any(|part| part.eq_ignore_ascii_case(wanted));
    let (sizes, rows, least) = match text.trim_ascii_start().first()? {
        _ if has_extension("csv") => columns(text, b',')?,
        _ if has_extension("tsv") => columns(text, b'\t')?,
        b'{' | b'[' => fields(text)?,
        _ => return None,
    };
    let names_level = |path: &String| {
        let name = path.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
        ["level", "levelname", "severity", "lvl", "time", "timestamp", "@timestamp", "ts"]
            .contains(&name.as_str())
    };
    let least = if sizes.keys().any(names_level) { DOCUMENT_BYTES } else { least };
    let (field, size) = sizes.into_iter().max_by_key(|(_, size)| *size)?;
    (rows > 1 && size >= least * rows).then_some(field)
}

/// The bytes of each field in the first rows, how many those are, and the least mean of a text.
type Sample = (BTreeMap<String, usize>, usize, usize);

fn columns(text: &[u8], delimiter: u8) -> Option<Sample> {
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).from_reader(text);
    let names = reader.headers().ok()?.clone();
    let (mut sizes, mut rows) = (BTreeMap::new(), 0);
    for record in reader.byte_records().take(ROWS) {
        for (name, cell) in names.iter().zip(&record.ok()?) {
            *sizes.entry(name.to_owned()).or_default() += cell.len();
        }
        rows += 1;
    }
    Some((sizes, rows, CELL_BYTES))
}

fn fields(text: &[u8]) -> Option<Sample> {
    let mut rest = text.trim_ascii_start();
    rest = rest.strip_prefix(b"[").unwrap_or(rest);
    let (mut sizes, mut rows) = (BTreeMap::new(), 0);
    while rows < ROWS {
        let mut values = serde_json::Deserializer::from_slice(rest).into_iter::<Value>();
        let Some(Ok(row @ Value::Object(_))) = values.next() else { break };
        measure(&row, String::new(), &mut sizes);
        rest = rest[values.byte_offset()..].trim_ascii_start();
        rest = rest.strip_prefix(b",").unwrap_or(rest);
        rows += 1;
    }
    (rows > 0).then_some((sizes, rows, 1))
}

fn measure(value: &Value, path: String, sizes: &mut BTreeMap<String, usize>) {
    match value {
        Value::String(text) => *sizes.entry(path).or_default() += text.len(),
        Value::Array(items) => {
            items.iter().for_each(|item| measure(item, format!("{path}[]"), sizes))
        }
        Value::Object(members) => {
            let dot = if path.is_empty() { "" } else { "." };
            members
                .iter()
                .for_each(|(name, member)| measure(member, format!("{path}{dot}{name}"), sizes));
        }
        _ => _ = sizes.entry(path).or_default(),
    }
}
