//! A result as a table whose rows are made when they are read: as tuples, or as Arrow batches.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::Int64Type;
use arrow_array::{
    ArrayRef, Float64Array, Int64Array, LargeBinaryArray, LargeListArray, LargeStringArray,
    RecordBatch, RecordBatchIterator,
};
use arrow_schema::{ArrowError, Field, Schema};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyTuple};

use crate::work;

/// A batch ends at this many rows, or once its cells hold this many bytes.
const BATCH: (usize, usize) = (1 << 14, 16 << 20);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Whole,
    Share,
    Text,
    Bytes,
    Tokens,
}

#[derive(IntoPyObject)]
pub(crate) enum Cell {
    Whole(Option<usize>),
    Share(f64),
    Text(String),
    Bytes(Vec<u8>),
    Tokens(Vec<u32>),
}

impl Cell {
    fn size(&self) -> usize {
        match self {
            Self::Whole(_) | Self::Share(_) => 0,
            Self::Text(text) => text.len(),
            Self::Bytes(bytes) => bytes.len(),
            Self::Tokens(tokens) => size_of_val(&tokens[..]),
        }
    }
}

impl From<usize> for Cell {
    fn from(number: usize) -> Self {
        Self::Whole(Some(number))
    }
}

type Maker<T> = Arc<dyn Fn(usize) -> Option<T> + Send + Sync>;

/// Row numbers as a Python `range` has them: the first, the step, and how many.
type Numbers = (usize, isize, usize);

/// The package names the columns.
#[pyclass(frozen, module = "sufflex._native")]
#[derive(Clone)]
pub(crate) struct Rows {
    #[pyo3(get)]
    len: usize,
    #[pyo3(get)]
    total: usize,
    kinds: Vec<Kind>,
    row: Maker<Vec<Cell>>,
    details: Option<Maker<Rows>>,
}

impl Rows {
    pub(crate) fn new(
        (len, total): (usize, usize),
        kinds: &[Kind],
        row: impl Fn(usize) -> Option<Vec<Cell>> + Send + Sync + 'static,
    ) -> Self {
        Self { len, total, kinds: kinds.to_vec(), row: Arc::new(row), details: None }
    }

    /// Gives each row a table of its own.
    pub(crate) fn with_details(self, of: impl Fn(usize) -> Self + Send + Sync + 'static) -> Self {
        let len = self.len;
        Self { details: Some(Arc::new(move |row| (row < len).then(|| of(row)))), ..self }
    }

    /// The first of these rows that make a batch.
    fn batch(&self, (first, step, count): Numbers) -> Vec<Vec<Cell>> {
        let mut bytes = 0;
        let fits = |row: &Vec<Cell>| {
            let before = bytes;
            bytes += row.iter().map(Cell::size).sum::<usize>();
            before < BATCH.1
        };
        let numbers = (0..count.min(BATCH.0)).map(|taken| after(first, step, taken));
        numbers.map_while(|number| (self.row)(number)).take_while(fits).collect()
    }

    fn columns(&self, rows: &[Vec<Cell>]) -> Vec<ArrayRef> {
        let of = |(number, &kind)| column(kind, &mut rows.iter().map(|row| &row[number]));
        self.kinds.iter().enumerate().map(|entry: (usize, _)| of(entry)).collect()
    }
}

fn after(first: usize, step: isize, taken: usize) -> usize {
    first.wrapping_add_signed(step.wrapping_mul(taken as isize))
}

fn column(kind: Kind, cells: &mut dyn Iterator<Item = &Cell>) -> ArrayRef {
    macro_rules! values {
        ($variant:ident($value:ident) => $arrow:expr) => {
            cells.map(|cell| if let Cell::$variant($value) = cell { $arrow } else { None })
        };
    }
    match kind {
        Kind::Whole => {
            Arc::new(Int64Array::from_iter(values!(Whole(n) => n.map(|whole| whole as i64))))
        }
        Kind::Share => Arc::new(Float64Array::from_iter(values!(Share(share) => Some(*share)))),
        Kind::Text => Arc::new(LargeStringArray::from_iter(values!(Text(text) => Some(text)))),
        Kind::Bytes => Arc::new(LargeBinaryArray::from_iter(values!(Bytes(bytes) => Some(bytes)))),
        Kind::Tokens => Arc::new(LargeListArray::from_iter_primitive::<Int64Type, _, _>(
            values!(Tokens(ids) => Some(ids.iter().map(|&id| Some(i64::from(id))))),
        )),
    }
}

#[pymethods]
impl Rows {
    /// The first of these rows: at least one, and no more than a batch.
    fn tuples<'py>(&self, py: Python<'py>, numbers: Numbers) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        let rows = work::run(py, |_| Ok(self.batch(numbers)))?;
        if rows.is_empty() {
            return Err(PyIndexError::new_err("there is no such row"));
        }
        rows.into_iter().map(|row| PyTuple::new(py, row)).collect()
    }

    fn details(&self, py: Python<'_>, row: usize) -> PyResult<Self> {
        let found = work::run(py, |_| Ok(self.details.as_ref().and_then(|details| details(row))))?;
        found.ok_or_else(|| PyIndexError::new_err("there is no such row"))
    }

    fn stream<'py>(
        &self,
        py: Python<'py>,
        names: Vec<String>,
        mut numbers: Numbers,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        let fields = names.into_iter().zip(self.columns(&[]));
        let fields = fields.map(|(name, empty)| Field::new(name, empty.data_type().clone(), true));
        let schema = Arc::new(Schema::new(Vec::from_iter(fields)));
        let (table, its_schema, pool) = (self.clone(), schema.clone(), work::pool(py)?);
        let batches = std::iter::from_fn(move || {
            // A panic must not reach the reader, which is in C.
            let made = catch_unwind(AssertUnwindSafe(|| pool.install(|| table.batch(numbers))));
            let Ok(rows) = made else {
                return Some(Err(ArrowError::ComputeError("internal error in sufflex".into())));
            };
            numbers = (after(numbers.0, numbers.1, rows.len()), numbers.1, numbers.2 - rows.len());
            (!rows.is_empty())
                .then(|| RecordBatch::try_new(its_schema.clone(), table.columns(&rows)))
        });
        let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, schema)));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }
}
