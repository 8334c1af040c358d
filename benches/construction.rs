//! Building the suffix array and the LCP array, beside libsais and libdivsufsort.
//!
//! Parts: `corpora`, `algorithms`, `sweep`, `hard`, `memory`, `scale`, `classics`.

#[path = "support/peers.rs"]
mod peers;
mod support;

use peers::{Pages, Text};
use rayon::prelude::*;
use sufflex::{Algorithm, Corpus, Index, IndexOptions};
use support::{corpus, geometric_mean, race, row, table, time};

/// The last is compressed data, which is no text, and is left out of the means.
const CORPORA: [&str; 7] = ["dna", "english", "proteins", "sources", "xml", "strains", "binary"];
const GENERATED_LENGTH: usize = 20_000_000;

fn main() {
    let parts: [(&str, fn()); 7] = [
        ("corpora", corpora),
        ("algorithms", algorithms),
        ("sweep", sweep),
        ("hard", hard_texts),
        ("memory", memory),
        ("scale", scale),
        ("classics", classics),
    ];
    parts.iter().filter(|(name, _)| support::is_wanted(name)).for_each(|(_, part)| part());
}

/// A text, and the arrays that every contender must arrive at.
struct Case {
    corpus: Corpus,
    text: Text,
    suffixes: Pages,
    lcp: Pages,
}

/// The seconds for the suffix array alone, and for both arrays.
#[derive(Clone, Copy)]
struct Seconds {
    sort: f64,
    both: f64,
}

impl Seconds {
    const NEVER: Self = Self { sort: f64::INFINITY, both: f64::INFINITY };

    fn least(self, other: Self) -> Self {
        Self { sort: self.sort.min(other.sort), both: self.both.min(other.both) }
    }
}

impl Case {
    fn new(bytes: &[u8]) -> Self {
        let text = Text::new(bytes);
        let suffixes = text.libsais(2);
        let lcp = text.libsais_lcp(&suffixes, 2);
        Self { corpus: Corpus::from_bytes([bytes]), text, suffixes, lcp }
    }

    fn read(name: &str) -> Self {
        Self::new(&std::fs::read(corpus(name)).expect("a readable corpus"))
    }

    fn sufflex(&self, algorithm: Algorithm, threads: usize) -> (Seconds, Index) {
        let (seconds, index) = build(&self.corpus, algorithm, threads);
        assert_eq!(index.suffix_count(), self.suffixes.values().len());
        let expected = self.suffixes.values().par_iter().zip(self.lcp.values());
        let agrees = expected.enumerate().all(|(rank, (&start, &lcp))| {
            index.suffix(rank).is_some_and(|ours| {
                (ours.occurrence.start, ours.lcp) == (start as usize, lcp as usize)
            })
        });
        assert!(agrees, "{algorithm:?} and libsais disagree");
        (seconds, index)
    }

    fn libsais(&self, threads: usize) -> Seconds {
        let (sort, suffixes) = time(|| self.text.libsais(threads));
        Seconds { sort, both: sort + time(|| self.text.libsais_lcp(&suffixes, threads)).0 }
    }

    fn divsufsort(&self) -> f64 {
        let (sort, suffixes) = time(|| self.text.divsufsort());
        let (compare, lcp) = time(|| self.text.kasai(&suffixes));
        assert!(suffixes.values() == self.suffixes.values() && lcp.values() == self.lcp.values());
        sort + compare
    }

    /// Our least times and libsais's, taking turns.
    fn beside_libsais(&self, threads: usize) -> [Seconds; 2] {
        (0..support::runs()).fold([Seconds::NEVER; 2], |[ours, theirs], _| {
            [
                ours.least(self.sufflex(Algorithm::Auto, threads).0),
                theirs.least(self.libsais(threads)),
            ]
        })
    }

    /// The cells that compare the two fast sorters, and `auto` with the better of them.
    fn both_sorters(&self) -> Vec<String> {
        let statistics =
            build(&self.corpus, Algorithm::Auto, 2).1.statistics().expect("a sound index");
        let sort = |algorithm| self.sufflex(algorithm, 2).0.both;
        let [sais, divsufsort, auto] =
            race([&mut || sort(Algorithm::Sais), &mut || sort(Algorithm::DivSufSort), &mut || {
                sort(Algorithm::Auto)
            }]);
        vec![
            format!("{:.1}", statistics.effective_alphabet_size),
            format!("{sais:.3}"),
            format!("{divsufsort:.3}"),
            statistics.algorithm.name().to_owned(),
            format!("{:.2}", auto / sais.min(divsufsort)),
        ]
    }
}

fn build(corpus: &Corpus, algorithm: Algorithm, threads: usize) -> (Seconds, Index) {
    let options = IndexOptions::default().algorithm(algorithm).threads(threads);
    let (both, index) = time(|| Index::build(corpus, &options).expect("the build succeeds"));
    (Seconds { sort: both - index.lcp_time().as_secs_f64(), both }, index)
}

fn named(name: &str, cells: impl IntoIterator<Item = String>) {
    row(&[name.to_owned()].into_iter().chain(cells).collect::<Vec<_>>());
}

fn corpora() {
    let columns = [
        "Corpus",
        "sufflex SA",
        "libsais SA",
        "Speed-up",
        "sufflex SA + LCP",
        "libsais SA + LCP",
        "Speed-up",
    ];
    for (threads, title, extra) in
        [(2, "Two threads", None), (1, "One thread", Some("libdivsufsort + Kasai"))]
    {
        table(&format!("{title}, in seconds"), &[&columns, extra.as_slice()].concat());
        let (mut sorts, mut boths) = (Vec::new(), Vec::new());
        for name in CORPORA {
            let case = Case::read(name);
            let [ours, theirs] = case.beside_libsais(threads);
            sorts.push(theirs.sort / ours.sort);
            boths.push(theirs.both / ours.both);
            let cells = [comparison(ours.sort, theirs.sort), comparison(ours.both, theirs.both)];
            named(
                name,
                cells
                    .concat()
                    .into_iter()
                    .chain(extra.map(|_| format!("{:.2}", case.divsufsort()))),
            );
        }
        let mean = |ratios: &[f64]| {
            [String::new(), String::new(), format!("**{:.2}×**", geometric_mean(&ratios[..6]))]
        };
        named(
            "Geometric mean, without binary",
            [mean(&sorts), mean(&boths)].concat().into_iter().chain(extra.map(|_| String::new())),
        );
    }
}

fn comparison(ours: f64, theirs: f64) -> [String; 3] {
    [format!("{ours:.2}"), format!("{theirs:.2}"), format!("{:.2}×", theirs / ours)]
}

const SORTER_COLUMNS: [&str; 6] =
    ["Text", "Effective alphabet", "SA-IS", "DivSufSort", "`auto` picks", "`auto` ÷ better"];

fn algorithms() {
    table("The two sorters: SA + LCP, two threads, in seconds", &SORTER_COLUMNS);
    CORPORA.into_iter().for_each(|name| named(name, Case::read(name).both_sorters()));
}

fn noise(length: usize, letters: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..length).map(|_| random.usize(..letters) as u8).collect()
}

/// Random letters in which, as in real texts, about half is copied from earlier on: mostly in short
/// pieces, and now and then in a long one.
fn noise_with_copies(length: usize, letters: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(2);
    let mut text = noise(length, letters);
    let mut end = 10_000;
    while end < length - 10_000 {
        let size = (8.0 / random.f64().max(0.001)) as usize;
        if random.bool() {
            let from = random.usize(..end - size);
            text.copy_within(from..from + size, end);
        }
        end += size;
    }
    text
}

fn sweep() {
    table("Generated texts of 20 MB: SA + LCP, two threads, in seconds", &SORTER_COLUMNS);
    for letters in [2, 4, 8, 16, 32, 64, 128, 256] {
        let text = noise_with_copies(GENERATED_LENGTH, letters);
        named(&format!("{letters} letters"), Case::new(&text).both_sorters());
    }
}

fn hard_texts() {
    let (mut shorter, mut fibonacci) = (b"a".to_vec(), b"ab".to_vec());
    while fibonacci.len() < GENERATED_LENGTH {
        (shorter, fibonacci) = (fibonacci.clone(), [fibonacci, shorter].concat());
    }
    let repeated =
        |copies: usize, letters: usize| noise(GENERATED_LENGTH / copies, letters).repeat(copies);
    let texts = [
        ("One letter", vec![b'a'; GENERATED_LENGTH]),
        ("Fibonacci word", fibonacci[..GENERATED_LENGTH].to_vec()),
        ("Doubled, 4 letters", repeated(2, 4)),
        ("Doubled, 256 letters", repeated(2, 256)),
        ("Period 100,000, 26 letters", repeated(200, 26)),
        ("Period 100,000, 256 letters", repeated(200, 256)),
    ];
    table(
        "Hard texts of 20 MB: SA + LCP, two threads, in seconds",
        &["Text", "sufflex", "libsais", "Speed-up"],
    );
    for (name, text) in texts {
        let [ours, theirs] = Case::new(&text).beside_libsais(2);
        named(name, comparison(ours.both, theirs.both));
    }
}

fn run_stats(path: &std::path::Path, flags: &[&str]) -> support::Finished {
    support::run(support::sufflex().arg("stats").args(flags).arg(path))
}

fn memory() {
    table(
        "Peak memory of `sufflex stats`",
        &["Corpus", "Millions of symbols", "Peak MB", "Bytes a symbol"],
    );
    let as_bytes = CORPORA.map(|name| (name, name, "raw"));
    for (title, name, format) in as_bytes.into_iter().chain([("xml, as characters", "xml", "text")])
    {
        let stats = run_stats(&corpus(name), &["--input-format", format]);
        let (length, peak) = (support::value_of("length", &stats), stats.peak_bytes as f64);
        named(
            title,
            [
                format!("{:.0}", length / 1e6),
                format!("{:.0}", peak / 1e6),
                format!("{:.1}", peak / length),
            ],
        );
    }
}

fn scale() {
    table("From small to large: SA + LCP, two threads", &["Text", "MB", "Seconds", "ns a symbol"]);
    let english = std::fs::read(corpus("english")).expect("a readable corpus");
    let small = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&small, &english[english.len() / 2..][..10_000]).expect("a writable file");
    let mut longest = support::sufflex();
    longest.arg("longest").arg(small.path());
    let [seconds] = race([&mut || {
        time(|| assert!(longest.output().expect("sufflex runs").status.success())).0
    }]);
    named(
        "10 KB, the whole of `sufflex longest`",
        ["0.01".to_owned(), format!("{seconds:.4}"), String::new()],
    );
    for name in ["sources", "sources-1g"] {
        let text = Corpus::from_bytes([std::fs::read(corpus(name)).expect("a readable corpus")]);
        let length = text.document_text(0).len() as f64;
        // The peers' arrays would not fit beside ours, so the index checks itself.
        let (seconds, index) = build(&text, Algorithm::Auto, 2);
        index.verify(&sufflex::Control::default()).expect("a sound index");
        drop(index);
        let seconds = seconds.both.min(build(&text, Algorithm::Auto, 2).0.both);
        named(
            name,
            [
                format!("{:.0}", length / 1e6),
                format!("{seconds:.2}"),
                format!("{:.1}", seconds * 1e9 / length),
            ],
        );
    }
}

fn classics() {
    table(
        "The classic sorters on `ecoli`: SA alone, one thread",
        &["Sorter", "Seconds", "Relative", "Peak bytes a symbol"],
    );
    let (case, path) = (Case::read("ecoli"), corpus("ecoli"));
    let mut first = None;
    for algorithm in [
        Algorithm::Sais,
        Algorithm::DivSufSort,
        Algorithm::Doubling,
        Algorithm::Dc3,
        Algorithm::Multikey,
        Algorithm::TextbookSais,
    ] {
        let [seconds] = race([&mut || case.sufflex(algorithm, 1).0.sort]);
        let peak = run_stats(
            &path,
            &["--input-format", "raw", "--threads", "1", "--algorithm", algorithm.name()],
        )
        .peak_bytes;
        let cells = [
            seconds / *first.get_or_insert(seconds),
            peak as f64 / case.suffixes.values().len() as f64,
        ];
        named(
            algorithm.name(),
            [format!("{seconds:.2}")].into_iter().chain(cells.map(|cell| format!("{cell:.1}"))),
        );
    }
}
