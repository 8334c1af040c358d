//! The peak memory against the figure that a refusal names, on real and hostile texts.
//!
//! Each command is first refused. Given its figure it must then succeed, with the same rows as
//! with no limit, and within 24 MB of it. `$SUFFLEX_MEGABYTES` sets the size of the texts.

mod support;

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::process::Command;

use support::{corpus, is_wanted, row, run, sufflex, table};

const TOLERANCE: u64 = 24_000_000;
const THREADS: [usize; 3] = [1, 2, 64];

fn main() {
    let megabytes = std::env::var("SUFFLEX_MEGABYTES").ok().and_then(|size| size.parse().ok());
    let length = megabytes.unwrap_or(20) * 1_000_000;
    let folder = tempfile::tempdir().expect("a temporary folder");
    let texts = texts(length);
    for (name, text, _) in &texts {
        fs::write(folder.path().join(name), text).expect("room for the texts");
    }
    let case = |name: &str, words: &str, threads| {
        let flags = texts.iter().find(|text| text.0 == name).expect("one of the texts").2;
        measure(&folder.path().join(name), &format!("{words} {flags}"), threads, length as u64)
    };
    let columns = ["No limit", "Figure", "Peak at the figure", "Over it, MB"];
    if is_wanted("build") {
        table("Building: bytes for each byte", &[&["Text", "Threads"], &columns[..]].concat());
        for (name, ..) in &texts {
            for threads in THREADS {
                let measured = case(name, "stats", threads);
                assert!(measured.free <= 14 * length as u64 + TOLERANCE, "{name} takes too much");
                row(&[vec![name.to_string(), threads.to_string()], measured.cells(length)].concat());
            }
        }
    }
    if is_wanted("questions") {
        let columns = [&["Question", "Text", "Refusals"], &columns[..]].concat();
        table("Questions on two threads: bytes for each byte", &columns);
        for (question, name) in [
            ("repeats --unit word --limit 20", "english"),
            ("repeats --min-length 40", "sources"),
            ("repeats --rows ranges", "english"),
            ("repeats --kind tandem --limit 20", "dna"),
            ("unique --limit 20", "dna"),
            ("kmers -k 21 --min-count 5", "dna"),
            ("repeats --limit 1", "periodic"),
        ] {
            let measured = case(name, question, 2);
            let first = vec![format!("`{question}`"), name.into(), measured.refusals.to_string()];
            row(&[first, measured.cells(length)].concat());
        }
    }
}

/// Each text's name, its bytes, and the flags that read it.
fn texts(length: usize) -> Vec<(&'static str, Vec<u8>, &'static str)> {
    const RAW: &str = "--input-format raw";
    let start_of = |name: &str| {
        let mut text = Vec::new();
        let file = File::open(corpus(name)).expect("a readable corpus");
        file.take(length as u64).read_to_end(&mut text).expect("a readable corpus");
        assert_eq!(text.len(), length, "{name} is too short");
        text
    };
    let mut random = fastrand::Rng::with_seed(1);
    let mut periodic: Vec<u8> = (0..length / 10).map(|_| random.lowercase() as u8).collect();
    periodic.extend(b"ab".iter().cycle().take(length - periodic.len()));
    // Every other suffix is sampled and tied, which is the most that the recursion can be given.
    let zigzag = (0..length / 2).map(|place| random.u8(..128) | (place as u8 % 2) << 7);
    let zigzag = Vec::from_iter(zigzag).repeat(2);
    let (english, dna) = (start_of("english"), start_of("dna"));
    let reads = dna.chunks(20).flat_map(|read| [b">r\n", read, b"\n"].concat()).take(length);
    vec![
        ("english", english.clone(), ""),
        ("sources", start_of("sources"), RAW),
        ("dna", dna.clone(), RAW),
        ("periodic", periodic, RAW),
        ("doubled", english[..length / 2].repeat(2), RAW),
        ("zigzag", zigzag, RAW),
        ("reads", reads.collect(), "--input-format fasta"),
    ]
}

struct Measured {
    /// The peak with no limit.
    free: u64,
    refusals: usize,
    figure: u64,
    /// The peak when the figure is the limit.
    peak: u64,
}

impl Measured {
    fn cells(&self, length: usize) -> Vec<String> {
        let each = |bytes: u64| format!("{:.1}", bytes as f64 / length as f64);
        let over = (self.peak as f64 - self.figure as f64) / 1e6;
        vec![each(self.free), each(self.figure), each(self.peak), format!("{over:.0}")]
    }
}

fn measure(text: &Path, words: &str, threads: usize, length: u64) -> Measured {
    let command = |limit: Option<u64>| -> Command {
        let mut command = sufflex();
        command.args(words.split_whitespace()).arg(text);
        command.args(limit.map(|limit| format!("--max-memory={limit}")));
        // `--threads` starts no more than there are cores.
        command.env("RAYON_NUM_THREADS", threads.to_string());
        command
    };
    let free = run(&command(None));
    // This is enough to read a text, but not to index it.
    let (mut figure, mut refusals) = (5 * length, 0);
    let limited = loop {
        if refusals > 0 && words.starts_with("stats") {
            break run(&command(Some(figure)));
        }
        let tried = command(Some(figure)).output().expect("the binary");
        if tried.status.success() {
            break run(&command(Some(figure)));
        }
        let message = String::from_utf8_lossy(&tried.stderr);
        figure = figure_in(&message).unwrap_or_else(|| panic!("{words}: {message}"));
        refusals += 1;
        assert!(refusals <= 2, "{words}: neither the build's figure nor the question's was enough");
    };
    assert!(limited.stdout == free.stdout, "{words}: the limit changed the answer");
    assert!(limited.peak_bytes <= figure + TOLERANCE, "{words}: the limit was passed");
    Measured { free: free.peak_bytes, refusals, figure, peak: limited.peak_bytes }
}

/// The size in "needs about 1.5 GiB of memory".
fn figure_in(message: &str) -> Option<u64> {
    let mut words = message.split_once(" of memory")?.0.rsplit(' ');
    let (unit, number) = (words.next()?, words.next()?.parse::<f64>().ok()?);
    let power = ["B", "KiB", "MiB", "GiB"].iter().position(|&known| known == unit)?;
    Some((number * 1024f64.powi(power as i32)) as u64)
}
