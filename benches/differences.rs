//! Search with edits against sassy, and passages against nucmer. Both answers are checked.
//!
//! It needs `nucmer` from MUMmer, and `pip install sassy-rs` for `$SUFFLEX_PYTHON` or `python3`.

mod support;

use std::fs;
use std::io::{self, Read};
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use support::{corpus, is_wanted, race, row, run, sufflex, table};

const PATTERNS: usize = 100;

/// Prints sassy's matches, and on standard error the seconds that finding them took.
const SASSY: &str = r#"
import sys, time, sassy
text: bytes = open(sys.argv[1], "rb").read()
patterns: list[bytes] = open(sys.argv[2], "rb").read().split()
searcher = sassy.Searcher("dna", rc=False)
started: float = time.perf_counter()
found = [searcher.search(pattern, text, int(sys.argv[3])) for pattern in patterns]
print(time.perf_counter() - started, file=sys.stderr)
for pattern, matches in zip(patterns, found):
    for match in matches:
        print(pattern.decode(), match.text_start, match.text_end, match.cost, sep="\t")
"#;

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    if is_wanted("edits") {
        edits(folder.path())?;
    }
    if is_wanted("passages") {
        passages(folder.path())?;
    }
    Ok(())
}

/// sufflex's time is its whole process. sassy's leaves out starting Python and reading the text.
fn edits(folder: &Path) -> io::Result<()> {
    let bases = fs::read(corpus("dna"))?;
    let [fasta, index, patterns] = ["x.fa", "x.sfx", "patterns"].map(|name| folder.join(name));
    fs::write(&fasta, [b">x\n", &bases[..]].concat())?;
    run(sufflex().arg("index").arg(&fasta).arg("-o").arg(&index));

    let columns = ["Bases", "Edits", "Matches", "sassy s", "sufflex s", "Speed-up", "sufflex MB"];
    table("100 patterns in a saved index of chrX, one strand, one thread", &columns);
    let mut random = Rng::with_seed(1);
    for (length, edits) in [(24, 2), (24, 3), (100, 3)] {
        let lines: Vec<_> =
            (0..PATTERNS).map(|_| pattern(&bases, length, edits, &mut random)).collect();
        fs::write(&patterns, lines.join(&b'\n'))?;
        let mut theirs =
            Command::new(std::env::var_os("SUFFLEX_PYTHON").unwrap_or("python3".into()));
        theirs.args(["-c", SASSY]).arg(corpus("dna")).arg(&patterns).arg(edits.to_string());
        let mut ours = sufflex();
        ours.args(["find", "--threads", "1", "--edits", &edits.to_string(), "-f"]);
        ours.args([&patterns, &index]);

        let (mut expected, mut found, mut peak) = (Vec::new(), Vec::new(), 0.0);
        let [their_time, our_time] = race([
            &mut || {
                let finished = run(&theirs);
                expected = fields(&finished.stdout, 0, [0, 1, 2, 3]);
                finished.stderr.trim().parse().expect("sassy's seconds")
            },
            &mut || {
                let finished = run(&ours);
                (found, peak) =
                    (fields(&finished.stdout, 1, [0, 2, 3, 10]), finished.peak_megabytes());
                finished.seconds
            },
        ]);
        assert!(found.len() >= PATTERNS && found == expected, "the matches differ from sassy's");
        row(&[
            length.to_string(),
            edits.to_string(),
            found.len().to_string(),
            format!("{their_time:.2}"),
            format!("{our_time:.3}"),
            format!("{:.0}", their_time / our_time),
            format!("{peak:.0}"),
        ]);
    }
    Ok(())
}

/// `length` bases that are within `edits` of some place in the text.
fn pattern(text: &[u8], length: usize, edits: usize, random: &mut Rng) -> Vec<u8> {
    let mut pattern = text[random.usize(..text.len() - 2 * length)..][..2 * length].to_vec();
    for _ in 0..random.usize(..=edits) {
        let (at, base) = (random.usize(..length), b"ACGT"[random.usize(..4)]);
        match random.usize(..3) {
            0 => pattern[at] = base,
            1 => pattern.insert(at, base),
            _ => _ = pattern.remove(at),
        }
    }
    pattern.truncate(length);
    pattern
}

/// Some fields of each line of TSV after its `header` lines, sorted.
fn fields(output: &[u8], header: usize, wanted: [usize; 4]) -> Vec<[String; 4]> {
    let pick = |line: &str| wanted.map(|at| line.split('\t').nth(at).expect("a field").to_owned());
    let mut rows: Vec<_> = String::from_utf8_lossy(output).lines().skip(header).map(pick).collect();
    rows.sort_unstable();
    rows
}

fn passages(folder: &Path) -> io::Result<()> {
    let mut longest = 0;
    for (name, packed) in [("a.fa", "ecoli-k12.fa.gz"), ("b.fa", "ecoli536.fa.gz")] {
        let mut fasta = Vec::new();
        flate2::read::MultiGzDecoder::new(fs::File::open(corpus(packed))?)
            .read_to_end(&mut fasta)?;
        longest = longest.max(fasta.len());
        fs::write(folder.join(name), fasta)?;
    }
    let (mut theirs, mut ours) = (Command::new("nucmer"), sufflex());
    theirs.args(["a.fa", "b.fa"]).current_dir(folder);
    ours.args(["passages", "a.fa", "b.fa"]).current_dir(folder);
    let mut alone = sufflex();
    alone.args(ours.get_args()).args(["--threads", "1"]).current_dir(folder);
    let times = race([&mut || run(&theirs).seconds, &mut || run(&ours).seconds, &mut || {
        run(&alone).seconds
    }]);

    let listed = run(Command::new("show-coords").args(["-HT", "out.delta"]).current_dir(folder));
    let numbers = |row: [String; 4]| row.map(|field| field.parse::<usize>().expect("a number"));
    // nucmer counts from 1, includes the end, and gives a reverse place from its end to its start.
    let half_open = |[a, b, c, d]: [usize; 4]| [a - 1, b, c.min(d) - 1, c.max(d)];
    let aligned: Vec<_> =
        fields(&listed.stdout, 0, [0, 1, 2, 3]).into_iter().map(numbers).map(half_open).collect();
    let blocks: Vec<_> =
        fields(&run(&ours).stdout, 1, [4, 5, 8, 9]).into_iter().map(numbers).collect();
    let (aligned_bases, block_bases) = (bases_in(&aligned, longest), bases_in(&blocks, longest));
    let count = |bases: &[bool]| bases.iter().filter(|&&is_in| is_in).count() as f64;
    let both: Vec<bool> = aligned_bases.iter().zip(&block_bases).map(|(a, b)| a & b).collect();
    let shares = [&aligned_bases, &block_bases].map(|bases| 100.0 * count(&both) / count(bases));
    assert!(
        shares.iter().all(|&share| share >= 98.0),
        "the blocks differ from nucmer's: {shares:?}"
    );

    let columns = ["Program", "Rows", "Its bases that the other has", "Seconds", "Speed-up"];
    table("E. coli K-12 against 536, whole process", &columns);
    let names = ["nucmer", "sufflex", "sufflex, one thread"];
    for (number, (name, seconds)) in names.into_iter().zip(times).enumerate() {
        row(&[
            name.to_owned(),
            [aligned.len(), blocks.len()][number.min(1)].to_string(),
            format!("{:.2}%", shares[number.min(1)]),
            format!("{seconds:.2}"),
            format!("{:.1}", times[0] / seconds),
        ]);
    }
    Ok(())
}

/// Whether each base lies in a block: `length` for the first genome, and then for the second.
fn bases_in(blocks: &[[usize; 4]], length: usize) -> Vec<bool> {
    let mut bases = vec![false; 2 * length];
    for &[start, end, other_start, other_end] in blocks {
        bases[start..end].fill(true);
        bases[length + other_start..length + other_end].fill(true);
    }
    bases
}
