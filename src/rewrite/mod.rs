//! Writing inputs again without their [`Cuts`], each in its own format, encoding and compression.
//!
//! [`Originals`] keeps the inputs at hand. A [`Plan`] gives each its
//! output. Writing then streams every input a second time, and needs nothing but the cuts.

mod cuts;
mod fasta;
mod originals;
mod output;
#[cfg(feature = "parquet")]
mod parquet;
mod plan;
mod records;
mod rows;
mod sequences;
mod spool;

use std::io::{BufRead, Read};
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

pub(crate) use self::cuts::Cuts;
pub(crate) use self::originals::Originals;
use self::output::Output;
use self::plan::Job;
pub(crate) use self::plan::Plan;
use self::records::Records;
pub(crate) use self::spool::Spool;
use crate::corpus::read::rows::Fields;
use crate::corpus::read::{Meter, error_of};
use crate::{Control, Error, InputFormat, Result};

/// What becomes of the text that is cut, and of a document that has none left.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Treatment {
    /// Puts residues in lower case, rather than cut them.
    pub(crate) masks: bool,
    pub(crate) drops_empty: bool,
}

/// What was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub(crate) documents: usize,
    /// The documents that have a cut, whether they were then left out or not.
    pub(crate) changed: usize,
    pub(crate) dropped: usize,
    pub(crate) bytes: usize,
    pub(crate) removed_bytes: usize,
}

impl Summary {
    fn add(self, other: Self) -> Self {
        Self {
            documents: self.documents + other.documents,
            changed: self.changed + other.changed,
            dropped: self.dropped + other.dropped,
            bytes: self.bytes + other.bytes,
            removed_bytes: self.removed_bytes + other.removed_bytes,
        }
    }
}

impl Plan<'_> {
    /// Writes every output, each whole or not at all.
    pub(crate) fn write(
        &self,
        cuts: &Cuts,
        treatment: Treatment,
        control: &Control,
    ) -> Result<Summary> {
        const PHASE: &str = "writing the output";
        let done = AtomicUsize::new(0);
        control.report(PHASE, None)?;
        let progress = |bytes: usize| {
            const STEP: usize = 1 << 20;
            let before = done.fetch_add(bytes, Ordering::Relaxed);
            if before % STEP + bytes < STEP {
                return control.check();
            }
            control.report(PHASE, Some((before as f64 / cuts.bytes as f64).min(1.0)))
        };
        let write = |job: &Job| {
            let mut records = Records::new(job.input, cuts, treatment, &progress);
            self.write_one(job, &mut records).map(|()| records.summary)
        };
        self.jobs.par_iter().map(write).try_reduce(Summary::default, |a, b| Ok(a.add(b)))
    }

    fn write_one(&self, job: &Job, records: &mut Records) -> Result<()> {
        let (input, name) = (job.input, &*job.input.name);
        let is_whole = matches!(input.format, InputFormat::Text | InputFormat::Raw);
        if is_whole && self.is_folder && records.drop_row(1)? {
            return Ok(());
        }
        let mut stream = self.originals.open(input)?;
        // A text is cut where it is stored. Records are cut as UTF-8, and encoded again.
        let encoding = input.encoding.filter(|_| !is_whole);
        if encoding.is_some() {
            stream = stream.decoded(encoding)?;
        }
        let mut output = Output::create(job, self.is_folder, encoding)?;
        let (fields, unwatched) = (Fields::of(&self.originals.options), Control::default());
        let reader = &mut stream.reader(Meter { control: &unwatched, done: 0, total: 1 });
        match input.format {
            _ if is_whole => copy_without(name, reader, records, &mut output),
            InputFormat::Fasta => fasta::write(name, reader, records, &mut output),
            InputFormat::Fastq => sequences::write_fastq(name, reader, records, &mut output),
            #[cfg(feature = "parquet")]
            InputFormat::Parquet => parquet::write(input, reader, &fields, records, &mut output),
            format => rows::write(name, reader, format, &fields, records, &mut output),
        }?;
        records.finish()?;
        self.originals.check_unchanged(input)?;
        output.finish()
    }
}

fn copy_without(
    name: &str,
    reader: &mut dyn BufRead,
    records: &mut Records,
    output: &mut Output,
) -> Result<()> {
    let failed = |error| -> Error { error_of(error, name) };
    let progress = records.progress;
    let mut pass = |count: usize, is_kept: bool| {
        let mut part = (&mut *reader).take(count as u64);
        while let bytes @ [_, ..] = part.fill_buf().map_err(failed)? {
            let length = bytes.len();
            output.put(if is_kept { bytes } else { &[] })?;
            part.consume(length);
            progress(length)?;
        }
        Ok::<_, Error>(())
    };
    let mut at = 0;
    records.open()?;
    while let Some(cut) = records.next_cut()? {
        pass(cut.start - at, true)?;
        pass(cut.len(), false)?;
        at = cut.end;
    }
    pass(usize::MAX, true)
}
