//! The steps on one machine, with their packets in temporary files.
//!
//! The corpus is read once to be scanned, once to send text, and once to be given its ranges.

mod inputs;
mod repeated;
mod scratch;
mod shuffle;
mod slices;
#[cfg(test)]
mod tests;
mod workers;

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use xxhash_rust::xxh3::xxh3_64_with_seed;

pub(crate) use self::inputs::{Inputs, Search, Way};
pub(crate) use self::repeated::Repeated;
pub(crate) use self::scratch::{Tape, TapeReader, check_folder};
use self::shuffle::{Delivered, Shuffle};
use self::slices::{Label, Slice, Slicer};
use super::packets::{self, Writer};
use super::{Job, Packet, Settings, Tuning};
use crate::corpus::read::Batch;
use crate::memory::Budget;
use crate::{Control, Error, Result, Unit};

/// Hands the corpus to a visitor, in batches of about the given bytes if it likes. Every call must
/// give the same ones.
pub(crate) type Batches<'a> =
    dyn FnMut(usize, &mut dyn FnMut(Batch) -> Result<()>) -> Result<()> + 'a;

/// What the work may use.
#[derive(Clone, Debug, Default)]
pub(crate) struct Workspace {
    /// For temporary files; the system's if there is none.
    pub(crate) folder: Option<PathBuf>,
    pub(crate) memory: u64,
    /// A guess at the size of the corpus. A wrong one only costs time.
    pub(crate) expected_bytes: u64,
    pub(crate) control: Control,
}

/// How memory is shared out: half to the threads, and an eighth to each of two shuffles.
#[derive(Clone, Copy)]
struct Sizes {
    threads: usize,
    shard: usize,
    /// The most bytes of packets that a thread takes from a partition at once.
    partition: u64,
    partitions: u32,
    shuffle: usize,
}

impl Sizes {
    /// What a thread needs at the least.
    const THREAD: u64 = 2 << 20;
    /// What it may hold for a byte of a shard, if every window is sent by itself.
    const PER_SHARD_BYTE: u64 = 80;
    const PER_PACKET_BYTE: u64 = 5;

    fn new(settings: Settings, workspace: &Workspace) -> Result<Self> {
        let for_threads = workspace.memory / 2;
        if for_threads < Self::THREAD {
            return Err(Budget::now().refusal("finding repeats a part at a time", 2 * Self::THREAD));
        }
        let threads = rayon::current_num_threads().min((for_threads / Self::THREAD) as usize);
        let for_each = for_threads / threads as u64;
        let shuffle = (workspace.memory / 8).min(1 << 28);
        // Partitions that fit in a cache are quicker, as long as they are written in large chunks.
        let partitions = workspace.expected_bytes / (for_each / 16).min(1 << 23);
        Ok(Self {
            threads,
            shard: ((for_each / Self::PER_SHARD_BYTE).min(1 << 23) as usize)
                .max(settings.min_length),
            partition: for_each / Self::PER_PACKET_BYTE,
            partitions: partitions.max(4 * threads as u64).min(shuffle >> 12) as u32,
            shuffle: shuffle as usize,
        })
    }

    /// Batches run over their size a little, and should still be one shard each.
    fn batch(self) -> usize {
        self.shard - self.shard / 8
    }
}

/// Makes sure that each reading of the corpus gives what the first did.
#[derive(Clone)]
struct Readings {
    checksums: Option<Vec<u64>>,
    /// Only a guess until the first has ended.
    bytes: u64,
}

impl Readings {
    fn read(
        &mut self,
        batches: &mut Batches,
        size: usize,
        visit: &mut dyn FnMut(Batch) -> Result<()>,
    ) -> Result<()> {
        let changed = || Error::invalid("an input has changed while it was being read; try again");
        let mut checksums = Vec::new();
        self.bytes *= u64::from(self.checksums.is_some());
        batches(size, &mut |batch| {
            let text = batch.corpus.joined();
            let checksum = xxh3_64_with_seed(text, batch.corpus.document_count() as u64);
            match &self.checksums {
                Some(first) if first.get(checksums.len()) != Some(&checksum) => {
                    return Err(changed());
                }
                Some(_) => {}
                None => self.bytes += text.len() as u64 + 1,
            }
            checksums.push(checksum);
            visit(batch)
        })?;
        let count = checksums.len();
        if self.checksums.get_or_insert(checksums).len() == count { Ok(()) } else { Err(changed()) }
    }
}

/// One job under way.
struct Driver<'a> {
    job: Job,
    sizes: Sizes,
    folder: PathBuf,
    control: &'a Control,
}

type ShardStep<'a> = dyn Fn(&Slice) -> Result<Vec<Packet>> + Sync + 'a;
type PartitionStep = fn(&Job, &[&[u8]]) -> Result<Vec<Packet>>;

impl Repeated {
    /// Finds the ranges. [`visit`](Self::visit) then gives them.
    pub(crate) fn find(
        settings: Settings,
        workspace: &Workspace,
        batches: &mut Batches,
    ) -> Result<Self> {
        /// A context's record, and the memory that it takes when it is grouped.
        const RECORD: u64 = 34;
        const GROUPED: u64 = 200;
        settings.check()?;
        let (sizes, expected) = (Sizes::new(settings, workspace)?, workspace.expected_bytes);
        let mut tuning = Tuning::new(settings);
        // What all shards send of an anchor that is crowded in none must fit one thread.
        let (room, shards) =
            (sizes.partition * Sizes::PER_PACKET_BYTE, expected / sizes.shard as u64 + 1);
        tuning.crowd = tuning.crowd.min((room / GROUPED / shards).max(4) as usize);
        tuning.most_sent = tuning.most_sent.min(sizes.partition as usize / 8);
        let job = Job::tuned(settings, sizes.partitions, Job::fresh_key(), tuning);

        let folder = workspace.folder.clone().unwrap_or_else(std::env::temp_dir);
        let usual_unit = match settings.unit {
            Unit::Word => 6,
            Unit::Line => 40,
            _ => 1,
        };
        // The text that is sent later takes about as much room as these, or up to three times it.
        let contexts = (expected << u8::from(settings.both_strands)) / usual_unit * 2
            / (job.reach() as u64 + 2);
        let needed = contexts.saturating_mul(RECORD + RECORD / 2);
        if needed > sizes.shuffle as u64 {
            check_folder(&folder, needed)?;
        }
        Driver { job, sizes, folder, control: &workspace.control }.run(batches, expected)
    }
}

impl Driver<'_> {
    fn run(self, batches: &mut Batches, expected_bytes: u64) -> Result<Repeated> {
        let (job, mut readings) = (&self.job, Readings { checksums: None, bytes: expected_bytes });
        let labels = Mutex::new(Vec::<(Label, usize)>::new());

        let scanned = self.over_shards("scanning", batches, &mut readings, &|slice| {
            let (packets, units) = job.scan_counting(&slice.shard());
            labels.lock().unwrap_or_else(PoisonError::into_inner).push((slice.label, units));
            Ok(packets)
        })?;
        let scanned_bytes = scanned.bytes();
        let asked = self.over_partitions("grouping", scanned, Job::group)?;
        let sent = self.over_shards("gathering text", batches, &mut readings, &|slice| {
            job.send(&slice.shard(), &[&asked.all_for(slice.label.number)?])
        })?;
        let (asked_bytes, sent_bytes) = (asked.bytes(), sent.bytes());
        drop(asked);
        let answers = self.over_partitions("comparing text", sent, Job::resolve)?;
        let traffic = [scanned_bytes, asked_bytes, sent_bytes, answers.bytes()];

        let mut labels = labels.into_inner().unwrap_or_else(PoisonError::into_inner);
        labels.sort_unstable_by_key(|(label, _)| label.number);
        let ranges = self.join_ranges(&labels, &answers)?;
        let (unit, batch_bytes, control) =
            (job.settings.unit, self.sizes.batch(), self.control.clone());
        Ok(Repeated { ranges, unit, readings, batch_bytes, traffic, control })
    }

    fn over_shards(
        &self,
        phase: &'static str,
        batches: &mut Batches,
        readings: &mut Readings,
        step: &ShardStep,
    ) -> Result<Delivered> {
        let shuffle = Shuffle::new(&self.folder, self.sizes.shuffle);
        let mut slicer = Slicer::new(self.job.settings, self.sizes.shard);
        let (mut done, total, posted) = (0, readings.bytes.max(1), &shuffle);
        self.control.report(phase, None)?;
        workers::run(self.sizes.threads, &mut |start| {
            readings.read(batches, self.sizes.batch(), &mut |batch| {
                slicer.cut(batch, &mut |slice| {
                    self.control.report(phase, Some((done as f64 / total as f64).min(1.0)))?;
                    done += slice.bytes() as u64;
                    start(Box::new(move || posted.post(step(&slice)?)))
                })
            })
        })?;
        Ok(shuffle.close())
    }

    /// A partition that is too large is read several times, for some of its keys each time.
    fn over_partitions(
        &self,
        phase: &'static str,
        delivered: Delivered,
        step: PartitionStep,
    ) -> Result<Delivered> {
        let shuffle = Shuffle::new(&self.folder, self.sizes.shuffle);
        let take = &|partition: u32, share: u64, shares: u64| {
            let mut own = Writer::default();
            if shares == 1 {
                own.bytes = delivered.all_for(partition)?;
            } else {
                delivered.for_each(partition, &mut |bytes| {
                    packets::copy_share(bytes, share, shares, &mut own)
                })?;
            }
            shuffle.post(step(&self.job, &[&own.bytes])?)
        };
        workers::run(self.sizes.threads, &mut |start| {
            for partition in 0..self.sizes.partitions {
                let shares = delivered.bytes_for(partition).div_ceil(self.sizes.partition);
                for share in 0..shares {
                    self.control.report(
                        phase,
                        Some(f64::from(partition) / f64::from(self.sizes.partitions)),
                    )?;
                    start(Box::new(move || take(partition, share, shares)))?;
                }
            }
            Ok(())
        })?;
        Ok(shuffle.close())
    }

    /// Each range as its document, and its bounds in the units of all of that. Each of `labels` is
    /// given with the units of its shard's last document.
    fn join_ranges(&self, labels: &[(Label, usize)], answers: &Delivered) -> Result<Tape> {
        let mut ranges = Tape::new(Some(&self.folder));
        // The document that the first of the shard before was, and where that shard's part began.
        let (mut before, mut units_before) = (None, 0);
        for &(label, last_units) in labels {
            self.control
                .report("joining ranges", Some(f64::from(label.number) / labels.len() as f64))?;
            let origin = label.overlap.map_or(0, |overlap| {
                let same = before.filter(|&(document, _)| document == label.first_document);
                same.map_or(0, |(_, origin)| origin) + units_before - overlap
            });
            (before, units_before) = (Some((label.first_document, origin)), last_units);
            for (place, units) in self.job.covered(&[&answers.all_for(label.number)?])? {
                let number = (place.order - label.first_order) as usize;
                let (document, shift) =
                    (label.first_document + number, if number == 0 { origin } else { 0 });
                let (start, end) = (units.start + shift, units.end + shift);
                match ranges.last_mut() {
                    Some([same, _, last]) if *same == document && start <= *last => *last = end,
                    _ => ranges.push([document, start, end])?,
                }
            }
        }
        Ok(ranges)
    }
}
