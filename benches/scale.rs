//! `dedup` within a limit on memory: beside one index, and on generated corpora of any size.
//!
//! | Part | Variables | Needs in `TMPDIR` |
//! |---|---|---|
//! | `sources` | `SUFFLEX_BASELINE`, the binary whose index is raced (this one); `SUFFLEX_ROWS_OF`, a corpus (`sources-1g`) | 3 times the corpus |
//! | `generated` | `SUFFLEX_SIZES`, in MB (`2000,20000`) | 2 times the largest |

mod support;

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use support::{Finished, corpus, is_wanted, row, run, sufflex, table};

const MIN_LENGTH: usize = 200;
const COLUMNS: &[&str] =
    &["Work", "MB", "Seconds", "CPU seconds", "CPU s/GB", "Peak MB", "Moved MB", "Most disk MB"];

fn main() -> io::Result<()> {
    if is_wanted("sources") {
        sources(tempfile::tempdir()?.path())?;
    }
    if is_wanted("generated") {
        table("A third copies, and one footer on every row, within 2 GB", COLUMNS);
        for size in variable("SUFFLEX_SIZES", "2000,20000").split(',') {
            let megabytes: u64 = size.trim().parse().expect("sizes in MB, with commas between");
            generated(tempfile::tempdir()?.path(), megabytes * 1_000_000)?;
        }
    }
    Ok(())
}

fn variable(name: &str, default: &str) -> String {
    std::env::var(name).unwrap_or_else(|_| default.into())
}

/// Runs `command` on the rows in `folder`, whose texts have so many `bytes`, and prints its figures.
fn measure(
    name: &str,
    mut command: Command,
    arguments: &str,
    folder: &Path,
    bytes: u64,
) -> Finished {
    let flags = format!("{arguments} rows.jsonl --field text --min-length {MIN_LENGTH} --timings");
    command.args(flags.split(' ')).current_dir(folder);
    let before = children_cpu_seconds();
    let finished = run(&command);
    let cpu = children_cpu_seconds() - before;
    let megabytes_before = |words: &str| {
        let number = finished.stderr.split_once(words)?.0.rsplit([' ', '(']).next()?;
        Some(format!("{:.0}", number.parse::<f64>().ok()? / 1e6))
    };
    row(&[
        name.into(),
        format!("{:.0}", bytes as f64 / 1e6),
        format!("{:.1}", finished.seconds),
        format!("{cpu:.1}"),
        format!("{:.1}", cpu / bytes as f64 * 1e9),
        format!("{:.0}", finished.peak_megabytes()),
        megabytes_before(" bytes moved").unwrap_or_default(),
        megabytes_before(" at once").unwrap_or_default(),
    ]);
    finished
}

/// The user and system time of the processes that have been waited for, as Linux counts it.
fn children_cpu_seconds() -> f64 {
    const TICKS_A_SECOND: f64 = 100.0;
    let stat = fs::read_to_string("/proc/self/stat").expect("Linux");
    let fields = stat.rsplit(") ").next().unwrap_or_default().split(' ');
    fields.skip(13).take(2).map(|ticks| ticks.parse::<f64>().expect("ticks")).sum::<f64>()
        / TICKS_A_SECOND
}

fn lines_of(path: &Path) -> io::Result<impl Iterator<Item = String> + use<>> {
    let file = BufReader::with_capacity(1 << 20, File::open(path)?);
    Ok(file.lines().map(|line| line.expect("a line")))
}

fn text_of(row: &str) -> String {
    let row: serde_json::Value = serde_json::from_str(row).expect("a whole row");
    row["text"].as_str().expect("a text").into()
}

/// Cuts a corpus at the first line end after each 4,000 bytes, and returns the bytes of its texts.
/// They are written as they are cleaned, so that an index's offsets fit them.
fn write_rows(name: &str, path: &Path) -> io::Result<u64> {
    let (mut from, mut to) =
        (BufReader::new(File::open(corpus(name))?), BufWriter::new(File::create(path)?));
    let (mut bytes, mut raw) = (0, Vec::new());
    loop {
        raw.clear();
        while raw.len() <= 4000 && from.read_until(b'\n', &mut raw)? > 0 {}
        if raw.is_empty() {
            return to.flush().map(|()| bytes);
        }
        let cleaned = sufflex::Corpus::from_texts([String::from_utf8_lossy(&raw)]);
        let text = String::from_utf8_lossy(cleaned.document_text(0));
        bytes += text.len() as u64;
        writeln!(to, "{}", serde_json::json!({ "text": text }))?;
    }
}

fn sources(folder: &Path) -> io::Result<()> {
    const LIMIT: u64 = 1_000_000_000;
    let name = variable("SUFFLEX_ROWS_OF", "sources-1g");
    let bytes = write_rows(&name, &folder.join("rows.jsonl"))?;
    let baseline = std::env::var_os("SUFFLEX_BASELINE").map(fs::canonicalize).transpose()?;
    let (listing, within) = ("repeats --rows ranges --keep-first", format!("--max-memory {LIMIT}"));

    table(&format!("Later copies of {MIN_LENGTH} characters in the rows of `{name}`"), COLUMNS);
    let by_index = format!("{listing} --algorithm auto -o index.tsv");
    let index = measure(
        "Ranges, by one index",
        baseline.map_or_else(sufflex, Command::new),
        &by_index,
        folder,
        bytes,
    );
    let listed = measure(
        "Ranges, within 1 GB",
        sufflex(),
        &format!("{listing} {within} -o steps.tsv"),
        folder,
        bytes,
    );
    let cut = measure(
        "`dedup`, within 1 GB",
        sufflex(),
        &format!("dedup {within} -o clean.jsonl"),
        folder,
        bytes,
    );
    println!(
        "\n`dedup` is {:.1} times as fast as the index's listing.",
        index.seconds / cut.seconds
    );

    assert!(listed.peak_bytes.max(cut.peak_bytes) <= LIMIT);
    assert!(
        fs::read(folder.join("index.tsv"))? == fs::read(folder.join("steps.tsv"))?,
        "the ranges differ"
    );
    let ranges = lines_of(&folder.join("index.tsv"))?.skip(1).map(|line| {
        let number = |cell: &str| cell.rsplit(':').next().and_then(|end| end.parse::<usize>().ok());
        let cells: Vec<usize> =
            line.split('\t').map(|cell| number(cell).expect("a number")).collect();
        (cells[0], cells[1]..cells[2])
    });
    let (mut ranges, mut written) = (ranges.peekable(), lines_of(&folder.join("clean.jsonl"))?);
    for (number, row) in (1..).zip(lines_of(&folder.join("rows.jsonl"))?) {
        let (mut text, mut removed) = (text_of(&row), 0);
        while let Some((_, range)) = ranges.next_if(|range| range.0 == number) {
            text.replace_range(range.start - removed..range.end - removed, "");
            removed += range.len();
        }
        assert_eq!(written.next().as_deref().map(text_of), Some(text), "row {number}");
    }
    assert!(ranges.next().is_none() && written.next().is_none());
    Ok(())
}

const FOOTER: &str = "| Thank you for reading. All that stands above is the view of those who wrote it, \
    and may be passed on if this notice goes with it. To hear of new pages, sign up for the letter \
    that comes out each week. To hear no more of them, answer any such letter with the word stop.";

/// A row's text is made from its number alone, so that a copy may be of any earlier row.
/// It is 1,000 to 5,000 letters and spaces, with no run of 200 that another has.
fn body(number: u64, text: &mut Vec<u8>) {
    let mut rng = Rng::with_seed(xxhash_rust::xxh3::xxh3_64(&number.to_le_bytes()));
    text.resize(rng.usize(1000..5000), 0);
    rng.fill(text);
    text.iter_mut()
        .for_each(|byte| *byte = if *byte & 31 < 26 { b'a' + (*byte & 31) } else { b' ' });
}

/// Every third row is a copy of an earlier one that is no copy itself.
fn original_of(number: u64) -> Option<u64> {
    (number % 3 == 2).then(|| {
        let mut rng = Rng::with_seed(number);
        3 * rng.u64(..=number / 3) + rng.u64(..2)
    })
}

fn generated(folder: &Path, size: u64) -> io::Result<()> {
    const LIMIT: u64 = 2_000_000_000;
    /// Before the footer, a row may share a few letters with another by chance.
    const CHANCE: usize = 32;
    const START: &str = "{\"text\":\"";
    let mut file = BufWriter::with_capacity(1 << 20, File::create(folder.join("rows.jsonl"))?);
    let (mut rows, mut bytes, mut text) = (0, 0, Vec::new());
    while bytes < size {
        body(original_of(rows).unwrap_or(rows), &mut text);
        [START.as_bytes(), &text, FOOTER.as_bytes(), b"\"}\n"]
            .iter()
            .try_for_each(|part| file.write_all(part))?;
        (rows, bytes) = (rows + 1, bytes + (text.len() + FOOTER.len()) as u64);
    }
    file.flush()?;

    let arguments = format!("dedup --max-memory {LIMIT} --temp-dir . -o clean.jsonl");
    assert!(measure("`dedup`", sufflex(), &arguments, folder, bytes).peak_bytes <= LIMIT);

    let mut written = lines_of(&folder.join("clean.jsonl"))?;
    for number in 0..rows {
        let line = written.next().expect("every row");
        let kept = line
            .strip_prefix(START)
            .and_then(|rest| rest.strip_suffix("\"}"))
            .expect("a row")
            .as_bytes();
        body(number, &mut text);
        let is_right = match original_of(number) {
            Some(_) => kept.is_empty(),
            None if number == 0 => kept == [&text, FOOTER.as_bytes()].concat(),
            None => text.starts_with(kept) && kept.len() + CHANCE >= text.len(),
        };
        assert!(is_right, "row {number}: {line}");
    }
    assert!(written.next().is_none());
    Ok(())
}
