//! The driver against the index, with shards, partitions and buffers of a few bytes.

use fastrand::Rng;

use super::{Driver, Repeated, Sizes, Workspace};
use crate::corpus::read::Batch;
use crate::query::dedup::{Cutter, Event};
use crate::spill::tests::{by_index, case, index_of, tuning};
use crate::spill::{Job, Settings};
use crate::{Control, Corpus, DedupOptions, DocumentKind, Error, InputFormat, Keep, ReadOptions};
use crate::{Result, Snap, Source, Unit};

/// A file for each of `texts`, with a line end after it so that each has one.
fn files(
    folder: &std::path::Path,
    kind: DocumentKind,
    texts: &[Vec<u8>],
) -> (Vec<Source>, ReadOptions) {
    let is_dna = kind == DocumentKind::Nucleotides;
    let write = |(number, text): (usize, &Vec<u8>)| {
        let path = folder.join(number.to_string());
        let text = String::from_utf8_lossy(text).replace(['\0', '\u{FFFD}'], "\r\n");
        std::fs::write(&path, if is_dna { format!(">{number}\n{text}A\n") } else { text }).unwrap();
        Source::Path(path)
    };
    let format = if is_dna { InputFormat::Fasta } else { InputFormat::Text };
    let options = ReadOptions {
        format,
        alphabet: is_dna.then_some(crate::Alphabet::Dna),
        ..ReadOptions::default()
    };
    (texts.iter().enumerate().map(write).collect(), options)
}

fn described(event: Event) -> (usize, usize, Option<bool>) {
    match event {
        Event::Cut(cut) => (cut.start, cut.end, None),
        Event::End { length, leaves_nothing } => (length, 0, Some(leaves_nothing)),
    }
}

#[test]
fn documents_in_parts_get_the_ranges_and_the_cuts_of_the_index() {
    let (folder, mut in_parts, mut refused) = (tempfile::tempdir().unwrap(), 0, 0);
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (settings, kind, texts) = case(rng);
        let (sources, reading) = files(folder.path(), kind, &texts);
        let corpus = Corpus::read(&sources, &reading).unwrap().0;
        let (is_held, size) = (rng.usize(..4) == 0, rng.usize(1..100));
        let batches = &mut |_, visit: &mut dyn FnMut(Batch) -> Result<()>| match is_held {
            true => visit(Batch::whole(&corpus)),
            false => Corpus::read_in_batches(&sources, &reading, size, visit).map(drop),
        };
        let sizes = Sizes {
            threads: rng.usize(1..3),
            shard: rng.usize(4..200),
            partition: rng.u64(200..2000),
            partitions: rng.u32(1..5),
            shuffle: rng.usize(100..3000),
        };
        let job = Job::tuned(settings, sizes.partitions, 7, tuning(rng, settings));
        let driver =
            Driver { job, sizes, folder: folder.path().into(), control: &Control::default() };
        let found = match driver.run(batches, 0) {
            Err(error) if settings.unit.is_token() && error.to_string().contains("parted") => {
                refused += 1;
                continue;
            }
            found => found.unwrap(),
        };

        let snap = [None, Some(Snap::Word), Some(Snap::Line)][rng.usize(..3)];
        let options = DedupOptions {
            min_length: Some(settings.min_length),
            keep: settings.keep,
            snap: snap.filter(|_| kind == DocumentKind::Text),
            min_keep: rng.usize(..3) * 3,
            ..DedupOptions::default()
        };
        let (mut ranges, mut events) = (Vec::<(usize, usize, usize)>::new(), Vec::new());
        let mut cutter = Cutter::new(&options, settings.unit);
        let visited = found.visit(batches, &mut |batch, covered| {
            for range in covered {
                let bytes =
                    batch.offsets(range.document, range.bytes.clone(), crate::Offsets::Clean);
                in_parts += usize::from(!range.begins);
                match ranges.last_mut().filter(|_| !range.begins) {
                    Some(last) => last.2 = bytes.end,
                    None => {
                        ranges.push((batch.first_document + range.document, bytes.start, bytes.end))
                    }
                }
            }
            cutter.add(batch, &mut covered.iter().cloned(), &mut |event| {
                events.push(described(event));
                Ok(())
            })
        });
        if visited.as_ref().is_err_and(|error| error.to_string().contains("leave out --snap word"))
        {
            refused += 1;
            continue;
        }
        visited.unwrap();
        let expected =
            by_index(&corpus, settings).into_iter().map(|at| (at.document, at.start, at.end));
        assert_eq!(ranges, expected.collect::<Vec<_>>(), "{seed} {settings:?}");
        assert_eq!(found.count(), ranges.len());

        let mut expected = Vec::new();
        let told = index_of(&corpus, settings).tell_cuts(&options, &mut |event| {
            expected.push(described(event));
            Ok(())
        });
        told.unwrap();
        assert_eq!(events, expected, "{seed} {settings:?} {options:?}");
    }
    assert!(in_parts > 200 && refused < 300, "{in_parts} {refused}");
}

#[test]
fn an_input_that_changes_between_two_readings_is_an_error() {
    let settings = Settings {
        unit: Unit::Line,
        ignore_case: false,
        both_strands: false,
        min_length: 1,
        keep: Keep::First,
    };
    let (workspace, mut texts) =
        (Workspace { memory: 1 << 26, ..Workspace::default() }, ["a\na", "a\nb"].into_iter());
    let found = Repeated::find(settings, &workspace, &mut |_, visit| {
        visit(Batch::whole(&Corpus::from_texts(texts.next())))
    });
    assert!(matches!(found, Err(Error::InvalidRequest(cause)) if cause.contains("has changed")));
}

#[test]
fn a_disk_that_is_too_small_is_refused_before_any_reading() {
    let folder = tempfile::tempdir().unwrap();
    let error = super::check_folder(&folder.path().join("missing"), 0).unwrap_err();
    assert!(error.to_string().contains("--temp-dir"));
    let settings = Settings {
        unit: Unit::Byte,
        ignore_case: false,
        both_strands: false,
        min_length: 200,
        keep: Keep::First,
    };
    let workspace = Workspace { memory: 1 << 26, expected_bytes: 1 << 60, ..Workspace::default() };
    let found = Repeated::find(settings, &workspace, &mut |_, _| Err(Error::Cancelled));
    assert_eq!(
        matches!(found, Err(Error::TooLarge(cause)) if cause.contains("of disk")),
        cfg!(target_os = "linux")
    );
}
