//! The code cells of a Jupyter notebook, as one text.

use bstr::ByteSlice;
use serde::Deserialize;
use serde_json::value::RawValue;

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
struct Stored<'a> {
    #[serde(borrow)]
    cells: Vec<Cell<'a>>,
    #[serde(default)]
    metadata: serde_json::Value,
}

#[derive(Deserialize)]
struct Cell<'a> {
    cell_type: String,
    /// A string, or a list of them.
    #[serde(borrow)]
    source: Option<&'a RawValue>,
}

impl Notebook {
    pub(in crate::dups) fn parse(json: &[u8]) -> serde_json::Result<Self> {
        let stored: Stored = serde_json::from_slice(json)?;
        let label = ["/language_info/name", "/kernelspec/language"]
            .iter()
            .find_map(|path| stored.metadata.pointer(path)?.as_str());
        let language = Language::of_label(label.unwrap_or("python"));
        let mut notebook = Self { text: Vec::new(), lines: Vec::new(), language };
        let (mut counted, mut stored_line) = (0, 1);
        for (cell, number) in stored.cells.iter().zip(1..) {
            let Some(source) = cell.source.filter(|_| cell.cell_type == "code") else { continue };
            let pieces = serde_json::from_str(source.get()).unwrap_or_else(|_| vec![source]);
            let (start, first_line) = (notebook.text.len(), notebook.lines.len());
            for piece in pieces {
                let offset = piece.get().as_ptr().addr() - json.as_ptr().addr();
                stored_line += json[counted..offset].find_iter("\n").count() as u32;
                counted = offset;
                let code: String = serde_json::from_str(piece.get())?;
                for part in code.replace("\r\n", "\n").split_inclusive('\n') {
                    if notebook.text.last().is_none_or(|&last| last == b'\n') {
                        let line = (notebook.lines.len() - first_line + 1) as u32;
                        notebook.lines.push(CellLine { cell: number, line, stored: stored_line });
                    }
                    notebook.text.extend_from_slice(part.as_bytes());
                }
            }
            if is_foreign(&notebook.text[start..]) {
                notebook.text.truncate(start);
                notebook.lines.truncate(first_line);
            } else if notebook.text.last().is_some_and(|&last| last != b'\n') {
                notebook.text.push(b'\n');
            }
        }
        Ok(notebook)
    }
}

/// Whether a cell starts with a magic word that puts it in another language, as `%%bash` does.
fn is_foreign(cell: &[u8]) -> bool {
    let own = ["time", "capture", "prun", "writefile", "cython"];
    cell.strip_prefix(b"%%").is_some_and(|magic| !own.iter().any(|word| magic.starts_with_str(word)))
}
