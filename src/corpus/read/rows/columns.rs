//! The columns of a Parquet file: which one a path names, and its values row by row.

use std::ops::Range;

use parquet::basic::{ConvertedType, LogicalType, Repetition, Type as Physical};
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::DataType;
use parquet::errors::Result;
use parquet::file::reader::RowGroupReader;
use parquet::schema::types::{ColumnDescriptor, SchemaDescriptor, Type};

use super::path::{self, FieldPath, Step, choices};

/// The rows that are decoded at once. Few, because a text may be a whole book.
const ROWS: usize = 256;

/// A column, and the elements of it that a path asks for.
pub(crate) struct Selection {
    pub(crate) column: usize,
    /// For each array on the way to it, the one element that is wanted; `None` for all.
    elements: Vec<Option<usize>>,
}

impl Selection {
    /// The column of text that `--field` names; or the cause and the advice.
    pub(super) fn of_text(schema: &SchemaDescriptor, path: &FieldPath) -> Result<Self, String> {
        Self::new(schema, path, is_text, "that holds text", "--field")
    }

    /// The same for `--id-field`.
    pub(super) fn of_id(schema: &SchemaDescriptor, path: &FieldPath) -> Result<Self, String> {
        let is_id = |column: &ColumnDescriptor| {
            column.max_rep_level() == 0 && (is_text(column) || is_number(column) || is_uuid(column))
        };
        Self::new(schema, path, is_id, "of strings or numbers", "--id-field")
    }

    fn new(
        schema: &SchemaDescriptor,
        path: &FieldPath,
        suits: fn(&ColumnDescriptor) -> bool,
        kind: &str,
        flag: &str,
    ) -> Result<Self, String> {
        let mut ways = Vec::new();
        (schema.root_schema().get_fields().iter()).for_each(|top| add_ways(top, &[], &mut ways));
        let each = |step: &Step| match step {
            Step::Element(_) => Step::Element(None),
            name => name.clone(),
        };
        let column_at = |steps: Vec<Step>| ways.iter().position(|way| *way == steps);
        let found = match column_at(vec![Step::Name(path.whole.clone())]) {
            Some(column) => Some(Self { column, elements: Vec::new() }),
            None => column_at(path.steps.iter().map(each).collect()).map(|column| {
                let elements = path.steps.iter().filter_map(|step| match step {
                    Step::Element(wanted) => Some(*wanted),
                    Step::Name(_) => None,
                });
                Self { column, elements: elements.collect() }
            }),
        };
        found.filter(|found| suits(&schema.column(found.column))).ok_or_else(|| {
            let suited = ways.iter().zip(schema.columns()).filter(|(_, column)| suits(column));
            let names: Vec<String> = suited.map(|(way, _)| path::spelled(way)).collect();
            let advice = choices(flag, &names);
            format!("there is no column {:?} {kind}; name one with {advice}", path.whole)
        })
    }

    /// Lists the values of a row that are wanted: the number of each in `batch`, and its place in
    /// the row's arrays.
    pub(crate) fn list<T: DataType>(
        &self,
        batch: &Batch<T>,
        row: &RowBounds,
        wanted: &mut Vec<(usize, String)>,
    ) {
        wanted.clear();
        let (mut indexes, mut value) = (vec![0; self.elements.len()], row.values.start);
        for level in row.levels.clone() {
            let repeated = batch.repetitions.get(level).map_or(0, |&depth| depth as usize);
            if let Some([index, deeper @ ..]) = indexes.get_mut(repeated.wrapping_sub(1)..) {
                *index += 1;
                deeper.fill(0);
            }
            if batch.has_value(level) {
                let places = || self.elements.iter().zip(&indexes);
                if places().all(|(only, index)| only.is_none_or(|only| only == *index)) {
                    let free = places().filter(|(only, _)| only.is_none());
                    wanted.push((value, free.map(|(_, index)| format!("[{index}]")).collect()));
                }
                value += 1;
            }
        }
    }
}

/// Older writers do not mark their strings as such.
fn is_text(column: &ColumnDescriptor) -> bool {
    use LogicalType::{Enum, Json, String};
    column.physical_type() == Physical::BYTE_ARRAY
        && column.converted_type() != ConvertedType::DECIMAL
        && matches!(column.logical_type_ref(), None | Some(String | Enum | Json))
}

fn is_number(column: &ColumnDescriptor) -> bool {
    matches!(column.physical_type(), Physical::INT32 | Physical::INT64 | Physical::DOUBLE)
        && matches!(column.logical_type_ref(), None | Some(LogicalType::Integer(_)))
}

fn is_uuid(column: &ColumnDescriptor) -> bool {
    column.logical_type_ref() == Some(&LogicalType::Uuid)
}

fn is_repeated(field: &Type) -> bool {
    let about = field.get_basic_info();
    about.has_repetition() && about.repetition() == Repetition::REPEATED
}

/// Adds the way to each column in `field`, as it would be in JSON.
fn add_ways(field: &Type, above: &[Step], ways: &mut Vec<Vec<Step>>) {
    let mut way = [above, &[Step::Name(field.name().to_owned())]].concat();
    way.extend(is_repeated(field).then_some(Step::Element(None)));
    add_ways_inside(field, way, ways);
}

/// A list wraps its elements in one or two groups, whose names users never see.
fn add_ways_inside(field: &Type, mut way: Vec<Step>, ways: &mut Vec<Vec<Step>>) {
    if field.is_primitive() {
        return ways.push(way);
    }
    let about = field.get_basic_info();
    let is_list = about.converted_type() == ConvertedType::LIST
        || about.logical_type_ref() == Some(&LogicalType::List);
    match field.get_fields() {
        [list] if is_list && is_repeated(list) => {
            let is_element =
                list.is_primitive() || list.name() == "array" || list.name().ends_with("_tuple");
            let element = match if is_element { &[] } else { list.get_fields() } {
                [only] if !is_repeated(only) => only,
                _ => list,
            };
            way.push(Step::Element(None));
            add_ways_inside(element, way, ways);
        }
        fields => fields.iter().for_each(|field| add_ways(field, &way, ways)),
    }
}

/// The levels and the values of one row in a [`Batch`].
pub(crate) struct RowBounds {
    pub(crate) levels: Range<usize>,
    pub(crate) values: Range<usize>,
}

/// The next few rows of one column in a row group. Each place where a value could be has two
/// levels: how much of the way to it is there, and in which array it is the next element.
pub(crate) struct Batch<T: DataType> {
    reader: ColumnReaderImpl<T>,
    full_definition: i16,
    pub(crate) values: Vec<T::T>,
    /// Empty if every value is there.
    pub(crate) definitions: Vec<i16>,
    /// Empty if the column is in no array.
    pub(crate) repetitions: Vec<i16>,
    pub(crate) rows: Vec<RowBounds>,
}

impl<T: DataType> Batch<T> {
    pub(crate) fn new(group: &dyn RowGroupReader, column: usize) -> Result<Self> {
        let about = group.metadata().schema_descr().column(column);
        let full_definition = about.max_def_level();
        let reader = ColumnReaderImpl::new(about, group.get_column_page_reader(column)?);
        let (values, definitions, repetitions, rows) = Default::default();
        Ok(Self { reader, full_definition, values, definitions, repetitions, rows })
    }

    fn has_value(&self, level: usize) -> bool {
        self.definitions.get(level).is_none_or(|&defined| defined == self.full_definition)
    }

    /// Moves on, and says whether there were more rows.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        self.values.clear();
        self.definitions.clear();
        self.repetitions.clear();
        self.rows.clear();
        let (definitions, repetitions) = (Some(&mut self.definitions), Some(&mut self.repetitions));
        let (_, _, levels) =
            self.reader.read_records(ROWS, definitions, repetitions, &mut self.values)?;
        let mut values = 0;
        for level in 0..levels {
            let past = values + usize::from(self.has_value(level));
            match self.rows.last_mut() {
                Some(row) if self.repetitions.get(level).is_some_and(|&depth| depth > 0) => {
                    (row.levels.end, row.values.end) = (level + 1, past);
                }
                _ => self.rows.push(RowBounds { levels: level..level + 1, values: values..past }),
            }
            values = past;
        }
        Ok(levels > 0)
    }
}
