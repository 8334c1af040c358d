//! Sorting more records than fit in memory.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::Work;
use crate::memory::Budget;
use crate::{Control, Error, Result};

/// The bytes of records that are sorted at once, at least and at most.
const HELD: (u64, u64) = (64 << 10, 32 << 20);
/// So many runs of one size are merged into one, which keeps few files open.
const FAN_IN: usize = 64;
const RECORDS_BETWEEN_CHECKS: usize = 1 << 16;

/// Is given a key and its value, and says whether it wants more.
type Visit<'a> = dyn FnMut(&[u8], &[u8]) -> Result<ControlFlow<()>> + 'a;

/// Takes records of a key and a value, and gives them back by key. Equal keys keep their order.
/// Its files have no names, so that nothing is left of them however the process ends.
pub(crate) struct Sorter {
    folder: PathBuf,
    control: Control,
    most: usize,
    bytes: Vec<u8>,
    /// Where each record's key starts in `bytes`, where its value does, and where that ends.
    records: Vec<[usize; 3]>,
    /// Sorted files, oldest first, each with how many merges it has been through.
    runs: Vec<(File, usize)>,
}

impl Sorter {
    pub(crate) fn new(work: &Work) -> Self {
        Self {
            folder: work.temp_dir.clone().unwrap_or_else(std::env::temp_dir),
            control: work.control.clone(),
            most: (Budget::now().room() / 8).clamp(HELD.0, HELD.1) as usize,
            bytes: Vec::new(),
            records: Vec::new(),
            runs: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(key);
        self.bytes.extend_from_slice(value);
        self.records.push([start, start + key.len(), self.bytes.len()]);
        if self.bytes.len() + size_of_val(&*self.records) < self.most {
            return Ok(());
        }
        self.spill()
    }

    pub(crate) fn drain(mut self, visit: &mut Visit) -> Result<()> {
        if self.runs.is_empty() {
            return self.visit_held(visit);
        }
        self.spill()?;
        (self.bytes, self.records) = Default::default();
        let runs = std::mem::take(&mut self.runs);
        self.merge(runs, visit)
    }

    fn visit_held(&mut self, visit: &mut Visit) -> Result<()> {
        self.control.check()?;
        let bytes = &self.bytes;
        self.records.sort_by_key(|&[start, middle, _]| &bytes[start..middle]);
        for [start, middle, end] in self.records.drain(..) {
            if visit(&bytes[start..middle], &bytes[middle..end])?.is_break() {
                break;
            }
        }
        self.bytes.clear();
        Ok(())
    }

    fn spill(&mut self) -> Result<()> {
        let folder = self.folder.clone();
        let run = write_run(&folder, &mut |write| self.visit_held(write))?;
        self.runs.push((run, 0));
        while let Some(first) = self.runs.len().checked_sub(FAN_IN)
            && self.runs[first].1 == self.runs[self.runs.len() - 1].1
        {
            let (merges, mut runs) = (self.runs[first].1, self.runs.split_off(first));
            let run =
                write_run(&folder, &mut |write| self.merge(std::mem::take(&mut runs), write))?;
            self.runs.push((run, merges + 1));
        }
        Ok(())
    }

    fn merge(&self, runs: Vec<(File, usize)>, visit: &mut Visit) -> Result<()> {
        let failed = |error| failure(&self.folder, error);
        let mut runs: Vec<_> = runs.into_iter().map(|(file, _)| BufReader::new(file)).collect();
        let mut heads = BinaryHeap::new();
        for (number, run) in runs.iter_mut().enumerate() {
            let (mut key, mut value) = (Vec::new(), Vec::new());
            if read_record(run, [&mut key, &mut value]).map_err(failed)? {
                heads.push(Reverse((key, number, value)));
            }
        }
        for count in 0usize.. {
            let Some(mut head) = heads.peek_mut() else { break };
            if count.is_multiple_of(RECORDS_BETWEEN_CHECKS) {
                self.control.check()?;
            }
            let (key, number, value) = &mut head.0;
            if visit(key, value)?.is_break() {
                break;
            }
            if !read_record(&mut runs[*number], [key, value]).map_err(failed)? {
                PeekMut::pop(head);
            }
        }
        Ok(())
    }
}

fn failure(folder: &Path, error: io::Error) -> Error {
    let cause = format!("{error}; temporary files go here, and --temp-dir names another place");
    Error::malformed(folder.display(), cause)
}

/// A file of the records that `fill` gives, ready to be read.
fn write_run(folder: &Path, fill: &mut dyn FnMut(&mut Visit) -> Result<()>) -> Result<File> {
    let failed = |error| failure(folder, error);
    let mut file =
        BufWriter::with_capacity(1 << 16, tempfile::tempfile_in(folder).map_err(failed)?);
    let mut record = Vec::new();
    fill(&mut |key, value| {
        record.clear();
        for part in [key, value] {
            put_number(&mut record, part.len());
            record.extend_from_slice(part);
        }
        file.write_all(&record).map(ControlFlow::Continue).map_err(failed)
    })?;
    let mut file = file.into_inner().map_err(|error| failed(error.into_error()))?;
    file.rewind().map(|()| file).map_err(failed)
}

fn read_record(run: &mut BufReader<File>, parts: [&mut Vec<u8>; 2]) -> io::Result<bool> {
    if run.fill_buf()?.is_empty() {
        return Ok(false);
    }
    for part in parts {
        part.resize(read_number(run)?, 0);
        run.read_exact(part)?;
    }
    Ok(true)
}

/// Appends a number in LEB128.
pub(crate) fn put_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// Takes the number that [`put_number`] wrote from the start of a value.
pub(crate) fn take_number(bytes: &mut &[u8]) -> usize {
    read_number(bytes).unwrap_or_default()
}

fn read_number(from: &mut impl Read) -> io::Result<usize> {
    let (mut number, mut byte) = (0, [0]);
    for shift in (0..usize::BITS).step_by(7) {
        from.read_exact(&mut byte)?;
        number |= usize::from(byte[0] & 0x7f) << shift;
        if byte[0] < 0x80 {
            break;
        }
    }
    Ok(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_come_back_as_a_stable_sort_gives_them() {
        let mut random = fastrand::Rng::with_seed(1);
        for most in [1, 100, 5000, usize::MAX] {
            let mut bytes = |most| (0..random.usize(..most)).map(|_| random.u8(..3)).collect();
            let mut records: Vec<(Vec<u8>, Vec<u8>)> =
                (0..700).map(|_| (bytes(4), bytes(200))).collect();
            let mut sorter = Sorter { most, ..Sorter::new(&Work::default()) };
            records.iter().for_each(|(key, value)| sorter.push(key, value).unwrap());
            let mut sorted = Vec::new();
            let drained = sorter.drain(&mut |key, value| {
                sorted.push((key.to_vec(), value.to_vec()));
                Ok(ControlFlow::Continue(()))
            });
            drained.unwrap();
            records.sort_by(|one, other| one.0.cmp(&other.0));
            assert_eq!(sorted, records);
        }
    }
}
