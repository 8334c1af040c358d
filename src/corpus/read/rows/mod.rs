//! Rows of JSON, CSV, TSV and Parquet, streamed: each text in one field is a document.
//!
//! [`scan`] hands every byte of a file of text to a [`Visitor`], as a row or as what lies between
//! rows. Reading and writing again so agree on what the rows are.

mod cells;
#[cfg(feature = "parquet")]
pub(crate) mod columns;
mod documents;
mod header;
mod json;
mod json_fields;
mod json_syntax;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
mod path;
mod table;
mod value;
mod window;

use std::io::BufRead;

use self::documents::Documents;
use self::path::FieldPath;
pub(crate) use self::value::Value;
use self::window::Window;
use super::intake::Intake;
use super::stream::{Meter, Stream};
use crate::{InputFormat, ReadOptions, Result};

/// What is taken from each row.
pub(crate) struct Fields {
    text: FieldPath,
    id: Option<FieldPath>,
}

impl Fields {
    pub(crate) fn of(options: &ReadOptions) -> Self {
        Self {
            text: FieldPath::new(options.field.as_deref().unwrap_or("text")),
            id: options.id_field.as_deref().map(FieldPath::new),
        }
    }
}

/// One row of a file of text.
pub(crate) struct Row<'a> {
    /// The line that it starts on, or its place in an array of rows, from 1.
    number: u64,
    is_counted_by_line: bool,
    /// What joins it to the row before: the comma in an array of rows.
    pub(crate) glue: &'a [u8],
    /// The row as it is stored, with its line end.
    pub(crate) bytes: &'a [u8],
    /// Its texts, in order. There are none if the field is missing or null.
    pub(crate) values: &'a [Value],
    id: Option<&'a [u8]>,
    texts: &'a [u8],
}

/// Receives a file of rows, in order.
pub(crate) trait Visitor {
    fn row(&mut self, row: Row<'_>) -> Result<()>;

    /// Bytes that are no row, such as a header or a blank line.
    fn other(&mut self, _bytes: &[u8]) -> Result<()> {
        Ok(())
    }

    /// Fails unless a row of more than this many bytes can be held.
    fn check_room(&mut self, _bytes: usize) -> Result<()> {
        Ok(())
    }
}

/// Whether the file `name`, which starts with `head` when unpacked, could be read by field. Even
/// one row of JSON counts.
pub(crate) fn looks_like_rows(name: &str, head: &[u8]) -> bool {
    super::rows_format(name, head).is_some() || json::plainly_starts(head)
}

/// Visits the rows of JSON, CSV or TSV in UTF-8, and returns notes for the user.
pub(crate) fn scan(
    name: &str,
    reader: &mut dyn BufRead,
    format: InputFormat,
    fields: &Fields,
    visitor: &mut dyn Visitor,
) -> Result<Vec<String>> {
    let mut window = Window::new(name, reader)?;
    if format == InputFormat::Jsonl || (format == InputFormat::Auto && json::starts(window.rest()))
    {
        json::scan(&mut window, fields, visitor).map(|()| Vec::new())
    } else {
        table::scan(&mut window, format, fields, visitor)
    }
}

/// Takes the documents from the rows of `stream`, and returns notes for the user.
pub(super) fn read(
    stream: &mut Stream,
    format: InputFormat,
    options: &ReadOptions,
    meter: Meter,
    intake: &mut Intake,
) -> Result<Vec<String>> {
    let (name, fields) = (stream.name.clone(), Fields::of(options));
    let mut documents = Documents::new(&name, intake);
    let mut notes = match format {
        #[cfg(feature = "parquet")]
        InputFormat::Parquet => {
            parquet::read(stream, &fields, meter, &mut documents).map(|()| Vec::new())?
        }
        #[cfg(not(feature = "parquet"))]
        InputFormat::Parquet => {
            let cause = "this is Parquet, and sufflex was built without its feature `parquet`";
            return Err(crate::Error::malformed(&name, cause));
        }
        _ => scan(&name, &mut stream.reader(meter), format, &fields, &mut documents)?,
    };
    notes.extend(documents.notes(&fields));
    Ok(notes)
}
