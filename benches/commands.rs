//! Whole commands, beside an earlier build of sufflex if `$SUFFLEX_BEFORE` names one.

mod support;

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use support::{Finished, corpus, row, rows_of, run, table, write_rows};

const JOBS: [&str; 6] = [
    "repeats english --unit word -i --limit 20",
    "repeats sources.jsonl --field text --rows ranges --keep-first --min-length 100",
    "repeats reads.fa --min-length 12 --limit 20",
    "repeats one-read.fa --min-length 12 --limit 20",
    "repeats chrx.fa.gz --kind tandem --limit 20",
    "kmers chrx.fa.gz -k 21 --canonical --spectrum",
];

/// A million random pieces of 20 bases, as a record each and as one record.
fn write_reads(folder: &Path) -> io::Result<()> {
    let (dna, mut random) = (std::fs::read_to_string(corpus("dna"))?, fastrand::Rng::with_seed(1));
    let create = |name| std::fs::File::create(folder.join(name)).map(BufWriter::new);
    let (mut many, mut one) = (create("reads.fa")?, create("one-read.fa")?);
    writeln!(one, ">all")?;
    for number in 0..1_000_000 {
        let read = &dna[random.usize(..dna.len() - 20)..][..20];
        writeln!(many, ">{number}\n{read}")?;
        writeln!(one, "{read}")?;
    }
    many.flush().and_then(|()| one.flush())
}

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    for name in ["english", "chrx.fa.gz"] {
        std::fs::copy(corpus(name), folder.path().join(name))?;
    }
    write_rows(&folder.path().join("sources.jsonl"), rows_of("sources", 4000))?;
    write_reads(folder.path())?;
    let before = std::env::var_os("SUFFLEX_BEFORE").map(std::fs::canonicalize).transpose()?;

    let columns = ["Command", "Seconds", "Peak MB", "Before, s", "Before, MB", "Speed-up"];
    table("Whole commands", &columns[..if before.is_some() { 6 } else { 3 }]);
    for job in JOBS {
        let mut programs = vec![support::sufflex()];
        programs.extend(before.as_ref().map(Command::new));
        let mut quickest: Vec<Option<Finished>> = programs.iter().map(|_| None).collect();
        for program in &mut programs {
            program.args(job.split(' ')).current_dir(folder.path());
        }
        for _ in 0..support::runs() {
            for (program, best) in programs.iter().zip(&mut quickest) {
                let finished = run(program);
                best.take_if(|best| finished.seconds < best.seconds);
                best.get_or_insert(finished);
            }
        }
        let quickest = Vec::from_iter(quickest.into_iter().flatten());
        let mut cells = vec![format!("`{job}`")];
        for finished in &quickest {
            assert!(finished.stdout == quickest[0].stdout, "the rows of `{job}` differ");
            cells.push(format!("{:.2}", finished.seconds));
            cells.push(format!("{:.0}", finished.peak_megabytes()));
        }
        let speed_up = quickest.get(1).map(|before| before.seconds / quickest[0].seconds);
        cells.extend(speed_up.map(|ratio| format!("{ratio:.2}×")));
        row(&cells);
    }
    Ok(())
}
