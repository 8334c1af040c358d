//! Work that goes through partitions on disk, beside the same work on an index.

use std::fs;
use std::io::Write;

use fastrand::Rng;

use super::Folder;

/// An index of the samples here does not fit in this, nor is there room to hold them.
const TIGHT: &str = "--max-memory 5M --timings";
const BY_INDEX: &str = "--algorithm auto";

/// Texts of about two megabytes in all, with copies, a footer, and places that cleaning moves.
fn texts(count: usize) -> Vec<String> {
    let (mut rng, mut texts) = (Rng::with_seed(1), Vec::<String>::new());
    for _ in 0..count {
        let mut text = String::new();
        for _ in 0..rng.usize(..200_000 / count * 2) {
            text.extend((0..rng.usize(1..8)).map(|_| rng.lowercase()));
            text += ["\r\n", "e\u{301} ", "É\n", " ", " ", " ", " ", " "][rng.usize(..8)];
        }
        if let Some(earlier) = rng.choice(&texts).filter(|_| rng.bool()) {
            text.extend(earlier.chars().skip(rng.usize(..40)));
        }
        texts.push(
            text + "All rights are reserved by those who wrote this, and by no one else at all.\n",
        );
    }
    texts
}

fn rows(texts: &[String]) -> String {
    texts.iter().map(|text| format!("{}\n", serde_json::json!({ "text": text }))).collect()
}

/// Runs `command` within the tight limit, and checks that it took the steps and held no input whole.
#[track_caller]
fn by_steps(folder: &Folder, command: &str, input: &[u8]) -> String {
    let ran = folder.run_with(&format!("{command} {TIGHT} --temp-dir work"), input).ended(0);
    assert!(ran.stderr.contains("bytes moved") && !ran.stderr.contains("input  "), "{ran:?}");
    assert_eq!(fs::read_dir(folder.path("work")).unwrap().count(), 0);
    ran.stdout
}

fn folder() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("work")).unwrap();
    folder
}

#[test]
fn rows_are_cleaned_as_by_an_index_also_from_a_packed_pipe() {
    let (folder, rows) = (folder(), rows(&texts(1500)));
    folder.write("rows.jsonl", &rows);
    let flags = "--field text --min-length 60 --snap word --min-keep 9 --drop-empty";
    let figures = folder.output(&format!("dedup rows.jsonl {flags} -o index.jsonl {BY_INDEX}"));
    assert!(folder.read("index.jsonl").len() < rows.len() * 3 / 4);
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(rows.as_bytes()).unwrap();
    assert_eq!(
        by_steps(&folder, &format!("dedup - {flags} -o steps.jsonl"), &packed.finish().unwrap()),
        figures
    );
    assert!(folder.read("steps.jsonl") == folder.read("index.jsonl"));
}

#[test]
fn one_long_document_has_the_ranges_and_the_cuts_of_an_index() {
    let (folder, text) = (folder(), texts(40).concat());
    folder.write("long.txt", &text);
    for flags in [
        "--min-length 60 --offsets chars --format table",
        "--min-length 9 --unit word -i --keep-first --offsets bytes --format json",
        "--min-length 3 --unit line --limit 2 --format table",
    ] {
        let command = format!("repeats long.txt --rows ranges {flags}");
        assert_eq!(
            by_steps(&folder, &command, b""),
            folder.output(&format!("{command} {BY_INDEX}"))
        );
    }
    let command = "dedup long.txt --min-length 60 --snap line -o -";
    assert!(by_steps(&folder, command, b"") == folder.output(&format!("{command} {BY_INDEX}")));
}

#[test]
fn a_long_sequence_is_masked_and_cut_as_by_an_index() {
    let (folder, mut rng) = (folder(), Rng::with_seed(2));
    let mut bases: Vec<u8> = (0..1_200_000).map(|_| b"ACGT"[rng.usize(..4)]).collect();
    bases.extend_from_within(1000..200_000);
    bases[1_300_000] = b'N';
    folder.write(
        "long.fa",
        [&b">one\n"[..], &bases.chunks(70).collect::<Vec<_>>().join(&b'\n')].concat(),
    );
    for flags in ["--mask --keep none --both-strands", ""] {
        let command = format!("dedup long.fa {flags} -o -");
        assert!(
            by_steps(&folder, &command, b"") == folder.output(&format!("{command} {BY_INDEX}"))
        );
    }
}

#[test]
fn what_needs_an_index_says_what_would_work() {
    let folder = folder();
    folder.write("rows.jsonl", rows(&texts(1500)) + "{\"text\": broken\n");
    let (before, command) =
        (folder.names(), "dedup rows.jsonl --field text --max-memory 9M -o out.jsonl");
    folder
        .run(&format!("{command} --temp-dir nowhere"))
        .refused("nowhere: work cannot be kept here");
    assert!(folder.run(command).ended(2).stderr.contains("rows.jsonl"));
    assert_eq!(folder.names(), before);

    folder.write("rows.jsonl", rows(&texts(1500)));
    folder.run(&format!("{command} --min-length 20")).refused("--min-length 32 or more works");
    folder.run(&format!("{command} --within line")).refused("leaving it out works");
    let ranges = "repeats rows.jsonl --field text --rows ranges --max-memory 9M --min-length 20";
    folder.run(ranges).refused("--min-length 32 or more works");
}

#[test]
fn what_keeps_the_steps_from_working_is_named() {
    let (folder, text) = (folder(), texts(300).concat());
    folder.write("long.txt", &text);
    let ranges = "--rows ranges --min-length 60";
    let missing = folder.run(&format!("repeats long.txt nowhere {ranges} {TIGHT}")).ended(2);
    assert!(missing.stderr.contains("sufflex: nowhere: "), "{missing:?}");
    folder.output("index prose.txt -o prose.sfx");
    let beside = format!("repeats long.txt prose.sfx {ranges} --max-memory 5M");
    folder.run(&beside).refused("its original files work without");
    for command in [format!("repeats long.txt {ranges}"), "dedup long.txt -o clean.txt".into()] {
        folder.run(&format!("{command} --max-memory 1M")).refused("would work without an index");
    }
    if cfg!(unix) {
        let expected = folder.output(&format!("repeats long.txt {ranges} {BY_INDEX}"));
        let piped = by_steps(&folder, &format!("repeats /dev/stdin {ranges}"), text.as_bytes());
        assert_eq!(piped.replace("/dev/stdin", "long.txt"), expected);
    }
}
