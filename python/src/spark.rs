//! The steps that Spark's executors run on Arrow batches.
//!
//! A column of texts or of packets comes and goes as Arrow's two buffers: offsets and bytes.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use sufflex::shards::{self, Entry};
use sufflex::spill::{self, Packet, Settings, Shard};
use sufflex::{Corpus, DedupOptions, IndexOptions, Offsets, OverlapOptions, Result, Unit};

use crate::errors::exception;
use crate::options::{Keywords, Options, parsed};
use crate::work;

type Array<'py, T> = Bound<'py, PyArray1<T>>;
type Buffers<'py> = (Array<'py, i64>, Array<'py, u8>);
/// Each packet's receiver, and the packets.
type Packets<'py> = (Array<'py, u32>, Buffers<'py>);

#[derive(FromPyObject)]
struct Column<'py>(PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, u8>);

impl Column<'_> {
    fn values(&self) -> PyResult<Vec<&[u8]>> {
        let bytes = self.1.as_slice()?;
        let value = |ends: &[i64]| bytes.get(ends[0] as usize..ends[1] as usize);
        let values: Option<_> = self.0.as_slice()?.windows(2).map(value).collect();
        values.ok_or_else(|| PyValueError::new_err("a column's offsets do not fit its bytes"))
    }

    fn texts(&self) -> PyResult<Vec<&str>> {
        let texts: Result<_, _> = self.values()?.into_iter().map(str::from_utf8).collect();
        texts.map_err(|_| PyValueError::new_err("a text is not valid UTF-8"))
    }
}

fn packed(py: Python<'_>, packets: Vec<Packet>) -> Packets<'_> {
    let receivers: Vec<_> = packets.iter().map(|packet| packet.to).collect();
    let size = packets.iter().map(|packet| packet.bytes.len()).sum();
    let (mut offsets, mut bytes) = (vec![0], Vec::with_capacity(size));
    for packet in packets {
        bytes.extend(packet.bytes);
        offsets.push(bytes.len() as i64);
    }
    (receivers.into_pyarray(py), (offsets.into_pyarray(py), bytes.into_pyarray(py)))
}

/// Shards, and the texts of each, are in the order of the corpus.
fn with_shard<T>(number: u32, texts: &[&str], step: impl FnOnce(&Shard) -> Result<T>) -> Result<T> {
    let order: Vec<_> = (0..texts.len() as u64).map(|row| u64::from(number) << 32 | row).collect();
    step(&Shard::new(number, &Corpus::from_texts(texts), &order)?)
}

#[pyclass(frozen, module = "sufflex._native")]
struct Job {
    steps: spill::Job,
    cutting: DedupOptions,
}

#[pymethods]
impl Job {
    #[new]
    fn new(
        key: u128,
        partitions: u32,
        unit: Bound<'_, PyAny>,
        ignore_case: bool,
        min_length: Option<usize>,
        keep: Bound<'_, PyAny>,
        cutting: Keywords<'_>,
    ) -> PyResult<Self> {
        let (unit, keep) = (parsed(&unit)?, parsed(&keep)?);
        let min_length = min_length.unwrap_or(match unit {
            Unit::Char | Unit::Byte => 200,
            Unit::Word => 50,
            _ => 5,
        });
        let settings = Settings { unit, ignore_case, both_strands: false, min_length, keep };
        let steps = spill::Job::new(settings, partitions, key).map_err(exception)?;
        Ok(Self { steps, cutting: DedupOptions::of(&cutting)? })
    }

    fn scan<'py>(&self, shard: u32, texts: Column<'py>) -> PyResult<Packets<'py>> {
        let (py, texts) = (texts.0.py(), texts.texts()?);
        let sent = work::run(py, |_| with_shard(shard, &texts, |shard| Ok(self.steps.scan(shard))));
        Ok(packed(py, sent?))
    }

    fn group<'py>(&self, packets: Column<'py>) -> PyResult<Packets<'py>> {
        let (py, packets) = (packets.0.py(), packets.values()?);
        Ok(packed(py, work::run(py, |_| self.steps.group(&packets))?))
    }

    fn send<'py>(&self, shard: u32, texts: Column<'py>, packets: Column) -> PyResult<Packets<'py>> {
        let (py, texts, packets) = (texts.0.py(), texts.texts()?, packets.values()?);
        let send = |shard: &Shard| self.steps.send(shard, &packets);
        Ok(packed(py, work::run(py, |_| with_shard(shard, &texts, send))?))
    }

    fn resolve<'py>(&self, packets: Column<'py>) -> PyResult<Packets<'py>> {
        let (py, packets) = (packets.0.py(), packets.values()?);
        Ok(packed(py, work::run(py, |_| self.steps.resolve(&packets))?))
    }

    /// What is left of each text.
    fn cut<'py>(&self, shard: u32, texts: Column<'py>, packets: Column) -> PyResult<Buffers<'py>> {
        let (py, texts, packets) = (texts.0.py(), texts.texts()?, packets.values()?);
        let cuts = |shard: &Shard| self.steps.cuts(shard, &packets, &self.cutting);
        let mut cuts = work::run(py, |_| with_shard(shard, &texts, cuts))?.into_iter().peekable();
        let (mut offsets, mut kept) = (vec![0], Vec::new());
        for (row, text) in texts.iter().enumerate() {
            let mut start = 0;
            while let Some((_, cut)) = cuts.next_if(|(document, _)| *document == row) {
                kept.extend_from_slice(&text.as_bytes()[start..cut.start]);
                start = cut.end;
            }
            kept.extend_from_slice(&text.as_bytes()[start..]);
            offsets.push(kept.len() as i64);
        }
        Ok((offsets.into_pyarray(py), kept.into_pyarray(py)))
    }
}

/// Each test text's length; and seven numbers for each run of covered units: the test text, the
/// run's start and end, and the length, row, start and end of that text's longest match.
#[pyfunction]
fn overlap<'py>(
    test: Column<'py>,
    texts: Column,
    options: Keywords<'_>,
) -> PyResult<(Array<'py, i64>, Array<'py, i64>)> {
    let (py, test, texts) = (test.0.py(), test.texts()?, texts.texts()?);
    let options = OverlapOptions::of(&options)?.offsets(Offsets::Chars);
    let (lengths, runs) = work::run(py, |control| {
        let (test, corpus) = (Corpus::from_texts(&test), Corpus::from_texts(&texts));
        let found = corpus.overlap(&test, &options.control(control))?;
        let (mut lengths, mut runs) = (Vec::new(), Vec::new());
        for row in (0..found.len()).filter_map(|document| found.get(document)) {
            lengths.push(row.length as i64);
            let Some(other) = row.other else { continue };
            let (units, mut start) = (Vec::from_iter(found.coverage(row.document)), 0);
            for run in units.chunk_by(bool::eq) {
                let covered = [row.document, start, start + run.len()];
                let longest = [row.longest, other.document, other.start, other.end];
                if run[0] {
                    runs.extend(covered.into_iter().chain(longest).map(|number| number as i64));
                }
                start += run.len();
            }
        }
        Ok((lengths, runs))
    })?;
    Ok((lengths.into_pyarray(py), runs.into_pyarray(py)))
}

/// A shard's file, size and checksum.
type Written = (String, u64, u32);

#[pyfunction]
fn prepare(folder: PathBuf, options: Keywords<'_>) -> PyResult<()> {
    IndexOptions::of(&options)?;
    shards::prepare(&folder).map_err(exception)
}

#[pyfunction]
fn write_shard(
    folder: PathBuf,
    number: usize,
    names: Column,
    texts: Column,
    options: Keywords<'_>,
) -> PyResult<Written> {
    let documents: Vec<_> = names.texts()?.into_iter().zip(texts.texts()?).collect();
    let building = IndexOptions::of(&options)?;
    let Entry { file, size, checksum } = work::run(options.py(), |control| {
        shards::write_shard(&folder, number, &documents, &building.control(control))
    })?;
    Ok((file, size, checksum))
}

#[pyfunction]
fn write_manifest(py: Python<'_>, folder: PathBuf, all: Vec<Written>, size: u64) -> PyResult<()> {
    let entries = all.into_iter().map(|(file, size, checksum)| Entry { file, size, checksum });
    work::run(py, |_| shards::write_manifest(&folder, entries.collect(), size))
}

pub(crate) fn register(parent: &Bound<'_, PyModule>) -> PyResult<()> {
    let module = PyModule::new(parent.py(), "spark")?;
    module.add_class::<Job>()?;
    module.add_function(wrap_pyfunction!(overlap, &module)?)?;
    module.add_function(wrap_pyfunction!(prepare, &module)?)?;
    module.add_function(wrap_pyfunction!(write_shard, &module)?)?;
    module.add_function(wrap_pyfunction!(write_manifest, &module)?)?;
    parent.add_submodule(&module)
}
