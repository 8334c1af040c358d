//! A text of a human genome's size, indexed, saved, verified and searched by the binary.
//!
//! It needs 24 GiB of memory, and 25 GB in the folder for temporary files.

mod support;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use support::{corpus, row, run, sufflex, table};

const CHROMOSOMES: usize = 25;
const CHROMOSOME_LENGTH: usize = 124_000_000;
/// Part of the Alu repeat.
const PATTERN: &str = "GGCTGAGGCAGGAGAATCGC";

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let (fasta, index) = (folder.path().join("genome.fa"), folder.path().join("genome.sfx"));
    let expected = write_genome(&fasta)?;

    table("3.1 G bases", &["Command", "Seconds", "Peak GiB"]);
    let measure = |name: &str, command: &std::process::Command| {
        let finished = run(command);
        let peak = finished.peak_bytes as f64 / f64::from(1 << 30);
        row(&[format!("`{name}`"), format!("{:.2}", finished.seconds), format!("{peak:.2}")]);
        finished
    };
    let built =
        measure("index", sufflex().args(["index", "--timings", "-o"]).args([&index, &fasta]));
    measure("verify", sufflex().arg("verify").arg(&index));
    let counted =
        measure("count", sufflex().args(["count", "--format", "jsonl", PATTERN]).arg(&index));
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&counted.stdout)?["count"], expected);
    println!(
        "\nThe index takes {:.1} GB.\n\n{}",
        index.metadata()?.len() as f64 / 1e9,
        built.stderr
    );
    Ok(())
}

/// Returns how often a scan finds the pattern.
fn write_genome(path: &Path) -> io::Result<usize> {
    let human = std::fs::read(corpus("dna"))?;
    let mut random = fastrand::Rng::with_seed(1);
    let (mut file, mut count) = (BufWriter::new(File::create(path)?), 0);
    for number in 1..=CHROMOSOMES {
        let bases = chromosome(&human, &mut random);
        count += memchr::memmem::find_iter(&bases, PATTERN).count();
        writeln!(file, ">chr{number}")?;
        for line in bases.chunks(60) {
            file.write_all(line)?;
            file.write_all(b"\n")?;
        }
    }
    file.flush()?;
    Ok(count)
}

/// Random bases, diverged pieces of a real chromosome, near-exact duplications, and a gap.
fn chromosome(human: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bases = vec![b'N'; 1_000_000];
    while bases.len() < CHROMOSOME_LENGTH {
        let (start, length) = (bases.len(), random.usize(300..20_000));
        let bases_between_changes = match random.usize(..100) {
            0..45 => {
                bases.extend((0..length).map(|_| b"ACGT"[random.usize(..4)]));
                continue;
            }
            45..95 => {
                bases.extend_from_slice(&human[random.usize(..human.len() - length)..][..length]);
                20
            }
            _ => {
                let from = random.usize(..start - length);
                bases.extend_from_within(from..from + length);
                500
            }
        };
        for _ in 0..length / bases_between_changes {
            bases[random.usize(start..start + length)] = b"ACGT"[random.usize(..4)];
        }
    }
    bases.truncate(CHROMOSOME_LENGTH);
    bases
}
