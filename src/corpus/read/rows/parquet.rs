//! Rows of Parquet. Only the columns that are named are read.

use std::fs::File;
use std::io::Read;

use bytes::Bytes;
use parquet::basic::{LogicalType, Type as Physical};
use parquet::data_type::{
    ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, Int32Type, Int64Type,
};
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, FileReader, RowGroupReader, SerializedFileReader};

use super::Fields;
use super::columns::{Batch, Selection};
use super::documents::{Documents, Place};
use crate::corpus::read::stream::{Meter, Stream, error_of};
use crate::{Error, Result};

/// An open Parquet file, and its column of text.
pub(crate) struct Table {
    pub(crate) file: Box<dyn FileReader>,
    pub(crate) texts: Selection,
}

impl Table {
    pub(crate) fn open(
        name: &str,
        bytes: impl ChunkReader + 'static,
        fields: &Fields,
    ) -> Result<Self> {
        let size = bytes.len();
        let file = SerializedFileReader::new(bytes).map_err(|error| damaged(name, error))?;
        // The crate panics on a column that starts before the file does.
        let is_inside = |column: &ColumnChunkMetaData| {
            let start = column.dictionary_page_offset().unwrap_or(column.data_page_offset());
            [start, column.compressed_size()]
                .iter()
                .all(|&bytes| u64::try_from(bytes).is_ok_and(|bytes| bytes <= size))
        };
        if !file.metadata().row_groups().iter().flat_map(|group| group.columns()).all(is_inside) {
            return Err(damaged(name, ParquetError::General("a column lies outside it".into())));
        }
        let texts =
            Selection::of_text(file.metadata().file_metadata().schema_descr(), &fields.text);
        let texts = texts.map_err(|cause| Error::malformed(name, cause))?;
        Ok(Self { file: Box::new(file), texts })
    }
}

/// The error for a fault of the Parquet file `name`.
pub(crate) fn damaged(name: &str, error: ParquetError) -> Error {
    let message = error.to_string();
    let cause = match message.rsplit_once("Disabled feature at compile time: ") {
        Some((_, codec)) => {
            format!("its columns are compressed with {codec}; save it with Snappy, zstd or gzip")
        }
        None => format!(
            "this is no whole Parquet file ({})",
            message.trim_start_matches("Parquet error: ")
        ),
    };
    Error::malformed(name, cause)
}

pub(super) fn read(
    stream: &mut Stream,
    fields: &Fields,
    meter: Meter,
    documents: &mut Documents,
) -> Result<()> {
    let name = &stream.name.clone();
    let table = match &stream.path {
        Some(path) => Table::open(name, File::open(path).map_err(|x| Error::io(path, x))?, fields),
        None => Table::open(name, read_whole(stream, meter, documents)?, fields),
    }?;
    let about = table.file.metadata().file_metadata();
    let ids = fields.id.as_ref().map(|id| Selection::of_id(about.schema_descr(), id));
    let ids = ids.transpose().map_err(|cause| Error::malformed(name, cause))?;
    let damaged = |error| damaged(name, error);
    let (mut number, mut wanted) = (0, Vec::new());
    for group in 0..table.file.num_row_groups() {
        let group = &*table.file.get_row_group(group).map_err(damaged)?;
        let ids = ids.as_ref().map(|ids| ids_in(group, ids.column)).transpose().map_err(damaged)?;
        let mut ids = ids.into_iter().flatten();
        let mut batch = Batch::<ByteArrayType>::new(group, table.texts.column).map_err(damaged)?;
        let last = number + group.metadata().num_rows().max(0) as u64;
        while batch.advance().map_err(damaged)? {
            let done = meter.done as f64 + number as f64 / about.num_rows().max(1) as f64;
            meter.control.report("reading", Some(done / meter.total as f64))?;
            for row in &batch.rows {
                number += 1;
                table.texts.list(&batch, row, &mut wanted);
                let texts = wanted.iter().map(|(at, place)| (&**place, batch.values[*at].data()));
                let id = ids.next().flatten();
                documents.add(Place { number, is_line: false }, id.as_deref(), texts)?;
            }
        }
        if number != last {
            return Err(damaged(ParquetError::General(
                "a column has too few or too many rows".into(),
            )));
        }
    }
    Ok(())
}

/// Parquet is read from its end, so what comes through a pipe is held.
fn read_whole(stream: &mut Stream, meter: Meter, documents: &mut Documents) -> Result<Bytes> {
    const STEP: u64 = 1 << 20;
    let (name, mut whole) = (stream.name.clone(), Vec::new());
    let mut reader = stream.reader(meter);
    while (&mut reader).take(STEP).read_to_end(&mut whole).map_err(|x| error_of(x, &name))? > 0 {
        documents.intake.check_room(whole.len() as u64)?;
    }
    Ok(whole.into())
}

type Ids = Result<Vec<Option<Vec<u8>>>, ParquetError>;

/// The id of each row of a group, as text.
fn ids_in(group: &dyn RowGroupReader, column: usize) -> Ids {
    let about = group.metadata().schema_descr().column(column);
    let is_unsigned =
        matches!(about.logical_type_ref(), Some(LogicalType::Integer(kind)) if !kind.is_signed);
    let text = |id: &dyn ToString| id.to_string().into_bytes();
    match about.physical_type() {
        Physical::INT32 if is_unsigned => {
            ids::<Int32Type>(group, column, &|id| text(&(*id as u32)))
        }
        Physical::INT64 if is_unsigned => {
            ids::<Int64Type>(group, column, &|id| text(&(*id as u64)))
        }
        Physical::INT32 => ids::<Int32Type>(group, column, &|id| text(id)),
        Physical::INT64 => ids::<Int64Type>(group, column, &|id| text(id)),
        Physical::DOUBLE => ids::<DoubleType>(group, column, &|id| text(id)),
        Physical::BYTE_ARRAY => ids::<ByteArrayType>(group, column, &|id| id.data().to_vec()),
        _ => ids::<FixedLenByteArrayType>(group, column, &|id| uuid(id.data()).into_bytes()),
    }
}

fn ids<T: DataType>(
    group: &dyn RowGroupReader,
    column: usize,
    text: &dyn Fn(&T::T) -> Vec<u8>,
) -> Ids {
    let (mut batch, mut ids) = (Batch::<T>::new(group, column)?, Vec::new());
    while batch.advance()? {
        ids.extend(batch.rows.iter().map(|row| batch.values[row.values.clone()].first().map(text)));
    }
    Ok(ids)
}

fn uuid(bytes: &[u8]) -> String {
    let dash = |at| if matches!(at, 4 | 6 | 8 | 10) { "-" } else { "" };
    bytes.iter().enumerate().map(|(at, byte)| format!("{}{byte:02x}", dash(at))).collect()
}
