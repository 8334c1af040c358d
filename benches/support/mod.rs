//! What the benchmarks share: the corpora, timing, and Markdown tables.
#![allow(dead_code, reason = "each benchmark uses a part of this")]

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

/// A file or folder that `corpora/fetch.sh` has laid out.
pub fn corpus(name: &str) -> PathBuf {
    let home = || std::env::home_dir().unwrap_or_default().join(".cache/sufflex-corpora");
    let path = std::env::var_os("SUFFLEX_CORPORA").map_or_else(home, PathBuf::from).join(name);
    assert!(path.exists(), "{} is missing; run corpora/fetch.sh", path.display());
    path
}

/// A corpus cut at the first line end after each `size` bytes.
pub fn rows_of(name: &str, size: usize) -> impl Iterator<Item = String> + use<> {
    let mut file = BufReader::new(File::open(corpus(name)).expect("a corpus"));
    std::iter::from_fn(move || {
        let mut text = Vec::new();
        while text.len() <= size && file.read_until(b'\n', &mut text).expect("a corpus") > 0 {}
        (!text.is_empty()).then(|| String::from_utf8_lossy(&text).into_owned())
    })
}

/// Returns the megabytes of text.
pub fn write_rows(path: &Path, rows: impl Iterator<Item = String>) -> io::Result<f64> {
    let (mut file, mut bytes) = (BufWriter::new(File::create(path)?), 0);
    for (id, text) in rows.enumerate() {
        bytes += text.len();
        writeln!(file, "{}", serde_json::json!({ "id": id, "text": text }))?;
    }
    file.flush().map(|()| bytes as f64 / 1e6)
}

/// Whether to run a part: all run, unless some are named after `--`.
pub fn is_wanted(part: &str) -> bool {
    let named: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    named.is_empty() || named.iter().any(|name| name == part)
}

/// How often to run each contender: `$SUFFLEX_RUNS`, or 3.
pub fn runs() -> usize {
    std::env::var("SUFFLEX_RUNS").ok().and_then(|runs| runs.parse().ok()).unwrap_or(3)
}

/// The binary under test.
pub fn sufflex() -> Command {
    Command::new(env!("CARGO_BIN_EXE_sufflex"))
}

/// One run of a whole process.
pub struct Finished {
    pub seconds: f64,
    pub peak_bytes: u64,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Finished {
    pub fn peak_megabytes(&self) -> f64 {
        self.peak_bytes as f64 / 1e6
    }
}

/// Runs `command`, which must succeed. GNU `time` reads the peak, because a direct child would
/// inherit the benchmark's own.
pub fn run(command: &Command) -> Finished {
    let peak = tempfile::NamedTempFile::new().expect("a temporary file");
    let mut timed = Command::new("time");
    timed.args(["-f", "%M", "-o"]).arg(peak.path());
    timed.arg(command.get_program()).args(command.get_args()).stdin(Stdio::null());
    timed.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    if let Some(folder) = command.get_current_dir() {
        timed.current_dir(folder);
    }
    let (seconds, output) = time(|| timed.output().expect("GNU time must be installed"));
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{command:?} failed: {stderr}");
    let kibibytes = std::fs::read_to_string(peak.path()).expect("the report of GNU time");
    let kibibytes: u64 = kibibytes.trim().parse().expect("a number from GNU time");
    Finished { seconds, peak_bytes: kibibytes << 10, stdout: output.stdout, stderr }
}

/// A number in the output of `stats`.
pub fn value_of(key: &str, stats: &Finished) -> f64 {
    let rows = String::from_utf8_lossy(&stats.stdout);
    let value = rows.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('\t'));
    value.and_then(|value| value.parse().ok()).expect("a number from stats")
}

/// The seconds that `work` takes, and its result.
pub fn time<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let started = Instant::now();
    let result = work();
    (started.elapsed().as_secs_f64(), result)
}

/// Each contender's least time. They take turns, so that a slow spell hits all alike.
pub fn race<const N: usize>(mut contenders: [&mut dyn FnMut() -> f64; N]) -> [f64; N] {
    let mut least = [f64::INFINITY; N];
    for _ in 0..runs() {
        for (least, contender) in least.iter_mut().zip(&mut contenders) {
            *least = least.min(contender());
        }
    }
    least
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

/// Starts a table whose columns, but for the first, hold numbers.
pub fn table(title: &str, columns: &[&str]) {
    println!("\n### {title}\n");
    row(columns);
    println!("|---|{}", "--:|".repeat(columns.len() - 1));
}

pub fn row(cells: &[impl AsRef<str>]) {
    println!("| {} |", cells.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(" | "));
}
