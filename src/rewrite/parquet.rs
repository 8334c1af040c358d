//! Parquet, written again with the same schema, metadata, row groups and codecs.
//!
//! A column that does not change is copied as it is stored. All are decoded only in a row group
//! that loses rows.

use std::fs::File;
use std::io::{self, BufRead, Write};
use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Type as Physical;
use parquet::column::writer::ColumnCloseResult;
use parquet::data_type::{
    BoolType, ByteArray, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType,
    Int32Type, Int64Type, Int96Type,
};
use parquet::errors::ParquetError;
use parquet::file::metadata::ParquetMetaData;
use parquet::file::properties::WriterProperties;
use parquet::file::reader::{ChunkReader, RowGroupReader};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};

use super::output::Output;
use super::records::Records;
use crate::corpus::read::rows::Fields;
use crate::corpus::read::rows::columns::Batch;
use crate::corpus::read::rows::parquet::{Table, damaged};
use crate::corpus::read::{ReadInput, error_of};
use crate::query::dedup::kept;
use crate::{Error, Result};

type GroupWriter<'a, 'w> = SerializedRowGroupWriter<'a, &'w mut (dyn Write + Send)>;

pub(super) fn write(
    input: &ReadInput,
    reader: &mut dyn BufRead,
    fields: &Fields,
    records: &mut Records,
    output: &mut Output,
) -> Result<()> {
    let name = &*input.name;
    let copied = match input.path.as_ref().filter(|_| input.compressions.is_empty()) {
        Some(path) => {
            let open = || File::open(path).map_err(|error| Error::io(path, error));
            copy(&Table::open(name, open()?, fields)?, &open()?, records, output.writer())
        }
        None => {
            let mut whole = Vec::new();
            reader.read_to_end(&mut whole).map_err(|error| error_of(error, name))?;
            let whole = Bytes::from(whole);
            copy(&Table::open(name, whole.clone(), fields)?, &whole, records, output.writer())
        }
    };
    copied.map_err(|error| match error {
        ParquetError::External(cause) => match cause.downcast::<Error>() {
            Ok(own) => *own,
            Err(cause) => match cause.downcast::<io::Error>() {
                Ok(error) if error.raw_os_error().is_some() => output.failed(*error),
                Ok(error) => damaged(name, ParquetError::External(error)),
                Err(cause) => damaged(name, ParquetError::External(cause)),
            },
        },
        error => damaged(name, error),
    })
}

fn properties(about: &ParquetMetaData) -> WriterProperties {
    let mut properties = WriterProperties::builder()
        .set_key_value_metadata(about.file_metadata().key_value_metadata().cloned());
    for column in about.row_groups().iter().take(1).flat_map(|group| group.columns()) {
        properties =
            properties.set_column_compression(column.column_path().clone(), column.compression());
    }
    properties.build()
}

fn copy(
    table: &Table,
    stored: &impl ChunkReader,
    records: &mut Records,
    output: &mut (dyn Write + Send),
) -> Result<(), ParquetError> {
    let about = table.file.metadata();
    let schema = about.file_metadata().schema_descr().root_schema_ptr();
    let mut file = SerializedFileWriter::new(output, schema, Arc::new(properties(about)))?;
    for group in 0..table.file.num_row_groups() {
        let group = &*table.file.get_row_group(group)?;
        let changes = Changes::of(table, group, records)?;
        if changes.is_dropped.iter().all(|&is_dropped| is_dropped) {
            continue;
        }
        let loses_rows = changes.is_dropped.contains(&true);
        let mut writer = file.next_row_group()?;
        for (column, chunk) in group.metadata().columns().iter().enumerate() {
            if column == table.texts.column && !changes.cuts.is_empty() {
                changes.write_texts(group, column, &mut writer)?;
            } else if loses_rows {
                changes.write_other(group, column, &mut writer)?;
            } else {
                let whole = ColumnCloseResult {
                    bytes_written: chunk.compressed_size() as u64,
                    rows_written: changes.is_dropped.len() as u64,
                    metadata: chunk.clone(),
                    bloom_filter: None,
                    column_index: None,
                    offset_index: None,
                };
                writer.append_column(stored, whole)?;
            }
        }
        writer.close()?;
    }
    file.close().map(drop)
}

/// What happens to one row group.
struct Changes {
    /// One for each row.
    is_dropped: Vec<bool>,
    /// The number of each value of the text column that is cut, and its cuts.
    cuts: Vec<(usize, Vec<Range<usize>>)>,
}

impl Changes {
    fn of(
        table: &Table,
        group: &dyn RowGroupReader,
        records: &mut Records,
    ) -> Result<Self, ParquetError> {
        let own = |error: Error| ParquetError::External(Box::new(error));
        let mut changes = Self { is_dropped: Vec::new(), cuts: Vec::new() };
        let mut batch = Batch::<ByteArrayType>::new(group, table.texts.column)?;
        let (mut first, mut wanted) = (0, Vec::new());
        while batch.advance()? {
            for row in &batch.rows {
                table.texts.list(&batch, row, &mut wanted);
                let is_dropped = records.drop_row(wanted.len()).map_err(own)?;
                changes.is_dropped.push(is_dropped);
                for &(value, _) in wanted.iter().filter(|_| !is_dropped) {
                    let cuts = records.next(batch.values[value].len()).map_err(own)?;
                    changes.cuts.extend((!cuts.is_empty()).then_some((first + value, cuts)));
                }
            }
            first += batch.values.len();
        }
        Ok(changes)
    }

    fn write_texts(
        &self,
        group: &dyn RowGroupReader,
        column: usize,
        writer: &mut GroupWriter,
    ) -> Result<(), ParquetError> {
        let mut all = self.cuts.iter().peekable();
        self.write::<ByteArrayType>(group, column, writer, &mut |number, text| {
            if let Some((_, cuts)) = all.next_if(|(value, _)| *value == number) {
                let parts: Vec<_> = kept(cuts, text.len()).map(|part| &text.data()[part]).collect();
                *text = ByteArray::from(parts.concat());
            }
        })
    }

    fn write_other(
        &self,
        group: &dyn RowGroupReader,
        column: usize,
        writer: &mut GroupWriter,
    ) -> Result<(), ParquetError> {
        macro_rules! unchanged {
            ($type:ty) => {
                self.write::<$type>(group, column, writer, &mut |_, _| {})
            };
        }
        match group.metadata().column(column).column_type() {
            Physical::BOOLEAN => unchanged!(BoolType),
            Physical::INT32 => unchanged!(Int32Type),
            Physical::INT64 => unchanged!(Int64Type),
            Physical::INT96 => unchanged!(Int96Type),
            Physical::FLOAT => unchanged!(FloatType),
            Physical::DOUBLE => unchanged!(DoubleType),
            Physical::BYTE_ARRAY => unchanged!(ByteArrayType),
            Physical::FIXED_LEN_BYTE_ARRAY => unchanged!(FixedLenByteArrayType),
        }
    }

    /// Writes the rows of a column that stay, after `edit` has seen each value with its number.
    fn write<T: DataType>(
        &self,
        group: &dyn RowGroupReader,
        column: usize,
        writer: &mut GroupWriter,
        edit: &mut dyn FnMut(usize, &mut T::T),
    ) -> Result<(), ParquetError> {
        let no_column = || ParquetError::General("a row group has too many columns".into());
        let mut writer = writer.next_column()?.ok_or_else(no_column)?;
        let mut batch = Batch::<T>::new(group, column)?;
        let (mut is_dropped, mut first) = (self.is_dropped.iter(), 0);
        while batch.advance()? {
            (first..).zip(&mut batch.values).for_each(|(number, value)| edit(number, value));
            first += batch.values.len();
            let (mut values, mut levels) = (Vec::new(), [Vec::new(), Vec::new()]);
            for row in batch.rows.iter().filter(|_| is_dropped.next() != Some(&true)) {
                values.extend_from_slice(&batch.values[row.values.clone()]);
                for (kept, all) in levels.iter_mut().zip([&batch.definitions, &batch.repetitions]) {
                    kept.extend_from_slice(all.get(row.levels.clone()).unwrap_or_default());
                }
            }
            let [definitions, repetitions] =
                levels.each_ref().map(|levels| Some(&levels[..]).filter(|all| !all.is_empty()));
            if definitions.is_some() || !values.is_empty() {
                writer.typed::<T>().write_batch(&values, definitions, repetitions)?;
            }
        }
        writer.close()
    }
}
