//! Rows of CSV or TSV, under a header that names the columns.

use super::cells::is_blank;
use super::header::Header;
use super::window::{Fault, MARK, Window};
use super::{Fields, Row, Visitor};
use crate::numbers::counted;
use crate::{Error, InputFormat, Result};

const ADVICE: &str = "in a quoted cell, a quote is written twice";

/// Returns notes for the user.
pub(super) fn scan(
    window: &mut Window,
    format: InputFormat,
    fields: &Fields,
    visitor: &mut dyn Visitor,
) -> Result<Vec<String>> {
    while window.rest().starts_with(MARK) {
        visitor.other(MARK)?;
        window.take(MARK.len());
    }
    if window.has_ended && window.rest().trim_ascii().is_empty() {
        return visitor.other(window.rest()).map(|()| Vec::new());
    }
    let header = Header::find(window, format, &fields.text.whole)?;
    let column = |name: &str, flag| {
        header.column(name, flag).map_err(|cause| Error::malformed(window.name, cause))
    };
    let text_column = column(&fields.text.whole, "--field")?;
    let id_column = fields.id.as_ref().map(|id| column(&id.whole, "--id-field")).transpose()?;
    let header_bytes = window.rest()[header.bytes.clone()].trim_ascii_end().to_vec();
    visitor.other(&window.rest()[..header.bytes.end])?;
    window.take(header.bytes.end);

    let (mut cells, mut texts, mut more_headers) = (Vec::new(), Vec::new(), 0usize);
    loop {
        let rest = window.rest();
        let length = match header.dialect.record(rest, window.has_ended, &mut cells) {
            Ok(0) => break,
            Ok(length) => length,
            Err(Fault::Unfinished) if !window.has_ended => {
                window.widen(visitor)?;
                continue;
            }
            Err(fault) => return Err(window.failure(fault, ADVICE)),
        };
        let (bytes, width) = (&rest[..length], header.names.len());
        // Joined files have a header wherever one of them began.
        let is_header =
            width > 1 && bytes.strip_prefix(MARK).unwrap_or(bytes).trim_ascii_end() == header_bytes;
        more_headers += usize::from(is_header);
        if is_header || cells.iter().all(|cell| is_blank(bytes, cell)) {
            visitor.other(bytes)?;
        } else if !cells.iter().skip(width).all(|cell| is_blank(bytes, cell)) {
            return Err(window.malformed(&format!(
                "this row has {}, but the header has {width}; a cell that holds {:?} needs quotes",
                counted(cells.len(), "cell"),
                char::from(header.dialect.delimiter)
            )));
        } else {
            texts.clear();
            for column in [Some(text_column), id_column].into_iter().flatten() {
                let decoded = cells.get_mut(column).map(|cell| cell.decode(bytes, &mut texts));
                decoded.transpose().map_err(|fault| window.failure(fault, ADVICE))?;
            }
            let id = id_column.and_then(|column| cells.get(column));
            visitor.row(Row {
                number: window.line,
                is_counted_by_line: true,
                glue: &[],
                bytes,
                values: cells.get(text_column..=text_column).unwrap_or_default(),
                id: id.map(|cell| texts[cell.text.clone()].trim_ascii()),
                texts: &texts,
            })?;
        }
        window.take(length);
    }
    let left_out =
        [(header.above, "line", "above the header"), (more_headers, "line", "like the header")];
    let note = |(count, noun, which)| format!("left out {} {which}", counted(count, noun));
    Ok(left_out.into_iter().filter(|&(count, ..)| count > 0).map(note).collect())
}
