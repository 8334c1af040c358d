//! Counting patterns, beside libdivsufsort's `sa_search`.
//!
//! Parts: `library`, `command`, `comparisons`.

#[path = "support/peers.rs"]
mod peers;
mod support;

use std::hint::black_box;

use peers::Text;
use sufflex::{Corpus, Index, IndexOptions, SearchMethod, SearchOptions};
use support::{corpus, geometric_mean, race, row, table, time};

const TEXTS: [&str; 5] = ["dna", "english", "proteins", "sources", "xml"];
const LENGTHS: [usize; 2] = [16, 64];

fn main() {
    let parts: [(&str, fn()); 3] =
        [("library", library), ("command", command), ("comparisons", comparisons)];
    parts.iter().filter(|(name, _)| support::is_wanted(name)).for_each(|(_, part)| part());
}

fn read(name: &str) -> Vec<u8> {
    std::fs::read(corpus(name)).expect("a readable corpus")
}

fn index_of(text: &[u8]) -> Index {
    Index::build(&Corpus::from_bytes([text]), &IndexOptions::default()).expect("the build succeeds")
}

/// Pieces from random places of the text, end to end.
fn sample(text: &[u8], length: usize, count: usize, keep: fn(&&[u8]) -> bool) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = std::iter::repeat_with(|| &text[random.usize(..text.len() - length)..][..length]);
    pieces.filter(keep).take(count).flatten().copied().collect()
}

fn library() {
    const COUNT: usize = 300_000;
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread");
    let columns = [
        "Text, pattern bytes",
        "`sa_search`",
        "`plain`",
        "`simple`",
        "`super`",
        "`lookup`",
        "Speed-up",
        "Batched",
        "Speed-up",
        "Swept",
        "Speed-up",
    ];
    table("Nanoseconds a pattern, on one thread", &columns);
    let (mut speed_ups, mut tables) = ([Vec::new(), Vec::new(), Vec::new()], Vec::new());
    for name in TEXTS {
        let bytes = read(name);
        let (text, index) = (Text::new(&bytes), index_of(&bytes));
        let (suffixes, without_tables) = (text.libsais(2), index_of(&bytes));
        let build = |method| time(|| black_box(index.ranks_by("a", method))).0;
        tables.push([
            name.to_owned(),
            format!("{:.2}", build(SearchMethod::Super)),
            format!("{:.2}", build(SearchMethod::Lookup)),
        ]);
        for length in LENGTHS {
            let joined = sample(&bytes, length, COUNT, |_| true);
            let patterns: Vec<&[u8]> = joined.chunks(length).collect();
            let peer = || {
                patterns
                    .iter()
                    .map(|pattern| text.sa_search(&suffixes, pattern))
                    .collect::<Vec<_>>()
            };
            let expected = peer();
            let checked = |(seconds, counts): (f64, Vec<usize>)| {
                assert!(counts == expected, "the counts differ from those of sa_search");
                seconds * 1e9 / COUNT as f64
            };
            let single = |method| {
                checked(time(|| {
                    patterns.iter().map(|pattern| index.ranks_by(pattern, method).len()).collect()
                }))
            };
            let batch = |index: &Index| {
                let count = || index.count_each(&patterns, &SearchOptions::default());
                let counts = || one_thread.install(count).expect("valid patterns");
                checked(time(|| counts().iter().map(|found| found.count).collect()))
            };
            let [peer, plain, simple, best, lookup, batched, swept] = race([
                &mut || checked(time(peer)),
                &mut || single(SearchMethod::Plain),
                &mut || single(SearchMethod::Simple),
                &mut || single(SearchMethod::Super),
                &mut || single(SearchMethod::Lookup),
                &mut || batch(&index),
                &mut || batch(&without_tables),
            ]);
            let mut cells = vec![format!("{name}, {length}")];
            cells.extend([peer, plain, simple, best].map(|time| format!("{time:.0}")));
            for (time, speed_ups) in [lookup, batched, swept].into_iter().zip(&mut speed_ups) {
                speed_ups.push(peer / time);
                cells.extend([format!("{time:.0}"), format!("{:.2}×", peer / time)]);
            }
            row(&cells);
        }
    }
    let [single, batch, swept] =
        speed_ups.map(|ratios| format!("**{:.2}×**", geometric_mean(&ratios)));
    row(&["Geometric mean", "", "", "", "", "", &single, "", &batch, "", &swept]);
    table("Seconds to build the tables", &["Text", "`super`", "`lookup`"]);
    tables.iter().for_each(|cells| row(cells));
}

fn command() {
    const COUNT: usize = 1_000_000;
    let columns =
        ["Text, pattern bytes", "`sa_search`", "One thread", "Speed-up", "Two threads", "Speed-up"];
    table("Nanoseconds a pattern through `count -f`", &columns);
    let mut speed_ups = [Vec::new(), Vec::new()];
    for name in TEXTS {
        let bytes = read(name);
        let text = Text::new(&bytes);
        let suffixes = text.libsais(2);
        for length in LENGTHS {
            let joined = sample(&bytes, length, COUNT, |piece| {
                !piece.contains(&b'\n') && !piece.contains(&b'\r')
            });
            let patterns: Vec<&[u8]> = joined.chunks(length).collect();
            let file = tempfile::NamedTempFile::new().expect("a temporary file");
            std::fs::write(&file, patterns.join(&b'\n')).expect("a writable file");
            let peer = || -> Vec<usize> {
                patterns.iter().map(|pattern| text.sa_search(&suffixes, pattern)).collect()
            };
            let expected = peer();
            let command = |threads: &str| {
                let mut count = support::sufflex();
                count.args("count --input-format raw --timings --threads".split(' '));
                let finished =
                    support::run(count.args([threads, "-f"]).arg(file.path()).arg(corpus(name)));
                assert!(
                    printed_counts(&finished.stdout) == expected,
                    "the counts differ from those of sa_search"
                );
                answer_seconds(&finished.stderr).expect("the timings")
            };
            let [peer, one, two] =
                race([&mut || time(peer).0, &mut || command("1"), &mut || command("2")]);
            let each = |seconds: f64| format!("{:.0}", seconds * 1e9 / COUNT as f64);
            let mut cells = vec![format!("{name}, {length}"), each(peer)];
            for (seconds, speed_ups) in [one, two].into_iter().zip(&mut speed_ups) {
                speed_ups.push(peer / seconds);
                cells.extend([each(seconds), format!("{:.2}×", peer / seconds)]);
            }
            row(&cells);
        }
    }
    let [one, two] = speed_ups.map(|ratios| format!("**{:.2}×**", geometric_mean(&ratios)));
    row(&["Geometric mean", "", "", &one, "", &two]);
}

fn printed_counts(output: &[u8]) -> Vec<usize> {
    String::from_utf8_lossy(output)
        .lines()
        .filter_map(|line| line.split('\t').nth(1)?.parse().ok())
        .collect()
}

fn answer_seconds(timings: &str) -> Option<f64> {
    timings.split_whitespace().skip_while(|&word| word != "answer").nth(1)?.parse().ok()
}

fn comparisons() {
    table("Symbols compared for 500,000 pieces of 100 bases of `ecoli`", &["Search", "Millions"]);
    let bytes = read("ecoli");
    let (index, joined) = (index_of(&bytes), sample(&bytes, 100, 500_000, |_| true));
    for (name, method) in [
        ("plain", SearchMethod::Plain),
        ("simple", SearchMethod::Simple),
        ("super", SearchMethod::Super),
    ] {
        let total: Option<u64> =
            joined.chunks(100).map(|pattern| index.search_comparisons(pattern, method)).sum();
        row(&[format!("`{name}`"), format!("{:.1}", total.expect("a binary search") as f64 / 1e6)]);
    }
}
