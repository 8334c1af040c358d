//! The code cells of a Jupyter notebook, as one text.

use bstr::ByteSlice;
use serde::Deserialize;

use crate::dups::Language;

/// Where a line of that text comes from. All are 1-based.
#[derive(Clone, Copy, Debug)]
pub(super) struct CellLine {
    /// Among all cells, those of prose included.
    pub(super) cell: u32,
    pub(super) line: u32,
    /// The line of the JSON that holds it.
    pub(super) stored: u32,
}

pub(in crate::dups) struct Notebook {
    pub(in crate::dups) text: Vec<u8>,
    pub(super) lines: Vec<CellLine>,
    /// That of its kernel, unless this is not known.
    pub(super) language: Option<&'static Language>,
}

#[derive(Deserialize)]
struct Stored {
    cells: Vec<Cell>,
    #[serde(default)]
    metadata: serde_json::Value,
}

#[derive(Deserialize)]
struct Cell {
    cell_type: String,
    source: Option<Pieces>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Pieces {
    One(String),
    Many(Vec<String>),
}

impl Notebook {
    pub(in crate::dups) fn parse(json: &[u8]) -> serde_json::Result<Self> {
        let stored: Stored = serde_json::from_slice(json)?;
        let label = ["/language_info/name", "/kernelspec/language"]
            .iter()
            .find_map(|path| stored.metadata.pointer(path)?.as_str());
        let language = Language::of_label(label.unwrap_or("python"));
        let mut notebook = Self { text: Vec::new(), lines: Vec::new(), language };
        let mut stored_lines = source_lines(json).into_iter();
        for (cell, number) in stored.cells.iter().zip(1..) {
            let pieces = match &cell.source {
                Some(Pieces::One(code)) => std::slice::from_ref(code),
                Some(Pieces::Many(pieces)) => pieces,
                None => continue,
            };
            let (start, first_line) = (notebook.text.len(), notebook.lines.len());
            for code in pieces {
                let stored_line = stored_lines.next().unwrap_or(1);
                for part in code.replace("\r\n", "\n").split_inclusive('\n') {
                    if notebook.text.last().is_none_or(|&last| last == b'\n') {
                        let line = (notebook.lines.len() - first_line + 1) as u32;
                        notebook.lines.push(CellLine { cell: number, line, stored: stored_line });
                    }
                    notebook.text.extend_from_slice(part.as_bytes());
                }
            }
            if cell.cell_type != "code" || is_foreign(&notebook.text[start..]) {
                notebook.text.truncate(start);
                notebook.lines.truncate(first_line);
            } else if notebook.text.last().is_some_and(|&last| last != b'\n') {
                notebook.text.push(b'\n');
            }
        }
        Ok(notebook)
    }
}

/// The line of each string in the cells' sources, which the parser does not tell.
fn source_lines(json: &[u8]) -> Vec<u32> {
    // For each open bracket, the last key read in it.
    let mut keys: Vec<&[u8]> = Vec::new();
    let (mut lines, mut line, mut at) = (Vec::new(), 1, 0);
    while let Some(&byte) = json.get(at) {
        at += 1;
        match byte {
            b'\n' => line += 1,
            b'{' | b'[' => keys.push(b""),
            b'}' | b']' => _ = keys.pop(),
            b'"' => {
                let start = at;
                while let Some(&inner) = json.get(at).filter(|&&inner| inner != b'"') {
                    at += 1 + usize::from(inner == b'\\');
                }
                let string = json.get(start..at).unwrap_or_default();
                at += 1;
                let is_key =
                    json.get(at..).is_some_and(|rest| rest.trim_ascii_start().starts_with(b":"));
                match &mut keys[..] {
                    [.., key] if is_key => *key = string,
                    [b"cells", _, b"source", ..] => lines.push(line),
                    _ => {}
                }
            }
            _ => {}
        }
    }
    lines
}

/// Whether a cell starts with a magic word that puts it in another language, as `%%bash` does.
fn is_foreign(cell: &[u8]) -> bool {
    let own = ["time", "capture", "prun", "writefile", "cython"];
    cell.strip_prefix(b"%%")
        .is_some_and(|magic| !own.iter().any(|word| magic.starts_with_str(word)))
}
