//! `dedup` beside listing the same ranges, `overlap` on 1.2 GB, and both beside their peers' answers.
//!
//! It needs Python 3, Vmatch, and 1.5 GB in the folder for temporary files.

mod support;

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::Command;

use support::{Finished, corpus, is_wanted, race, row, rows_of, run, sufflex, table, write_rows};

const TEST_ROWS: usize = 10_000;

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    type Part = fn(&Path) -> io::Result<()>;
    let parts: [(_, Part); 4] =
        [("dedup", dedup), ("overlap", overlap), ("python", beside_python), ("mask", mask)];
    parts
        .into_iter()
        .filter(|(name, _)| is_wanted(name))
        .try_for_each(|(_, part)| part(folder.path()))
}

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = sufflex();
    command.args(arguments.split(' ')).current_dir(folder);
    command
}

/// One column of a command's rows.
fn column(finished: &Finished, name: &str) -> Vec<usize> {
    let output = String::from_utf8_lossy(&finished.stdout);
    let mut lines = output.lines().map(|line| line.split('\t'));
    let at = lines.next().and_then(|mut names| names.position(|known| known == name)).expect(name);
    lines.map(|mut cells| cells.nth(at).and_then(|cell| cell.parse().ok()).expect(name)).collect()
}

fn dedup(folder: &Path) -> io::Result<()> {
    let size = write_rows(&folder.join("rows.jsonl"), rows_of("sources", 4000))?;
    let flags = "rows.jsonl --field text --unit byte --min-length 100";
    let listing = command(folder, &format!("repeats {flags} --rows ranges --keep-first"));
    let cutting = command(folder, &format!("dedup {flags} -o clean.jsonl"));
    let (mut listed, mut cut) = (None, None);
    let seconds = race([&mut || listed.insert(run(&listing)).seconds, &mut || {
        cut.insert(run(&cutting)).seconds
    }]);
    let (listed, cut) = listed.zip(cut).expect("one run or more");

    let sum = |name| column(&listed, name).into_iter().sum::<usize>();
    let (in_ranges, removed) = (sum("end") - sum("start"), column(&cut, "removed_bytes")[0]);

    assert!((in_ranges - 1000..=in_ranges).contains(&removed), "few cuts split a character");
    let text_of = |line: &str| {
        let row: serde_json::Value = serde_json::from_str(line).expect("a whole row");
        row["text"].as_str().expect("a text").len()
    };
    let kept: usize = fs::read_to_string(folder.join("clean.jsonl"))?.lines().map(text_of).sum();
    assert_eq!(kept + removed, (size * 1e6).round() as usize);

    let title = "Later copies of 100 bytes in the rows of `sources`";
    table(title, &["Command", "Bytes", "Seconds", "Relative", "Peak MB"]);
    let results = [("`repeats --rows ranges`", in_ranges, listed), ("`dedup`", removed, cut)];
    for ((name, bytes, finished), taken) in results.into_iter().zip(seconds) {
        let (relative, peak) = (taken / seconds[0], finished.peak_megabytes());
        row(&[
            name.into(),
            bytes.to_string(),
            format!("{taken:.2}"),
            format!("{relative:.2}"),
            format!("{peak:.0}"),
        ]);
    }
    Ok(())
}

/// Rows of a dictionary, of which every tenth ends with a row of `sources`.
fn mixed_rows() -> impl Iterator<Item = String> {
    let mut leaked = rows_of("sources", 500).filter(|text| text.is_ascii()).step_by(150);
    let clean = rows_of("english", 1000).filter(|text| text.is_ascii()).take(TEST_ROWS);
    clean.enumerate().map(move |(number, text)| match number % 10 {
        0 => text + &leaked.next().unwrap_or_default(),
        _ => text,
    })
}

const OVERLAP: &str = "overlap test.jsonl rows.jsonl --field text";

fn overlap(folder: &Path) -> io::Result<()> {
    let size = write_rows(&folder.join("rows.jsonl"), rows_of("sources-1g", 4000))?;
    let title = format!("`overlap` of 10,000 rows with the {size:.0} MB of `sources-1g` as rows");
    table(&title, &["Test rows", "Their MB", "Seconds", "MB a second", "Peak MB"]);
    let measure = |name: &str, test_size: f64| {
        let finished = run(&command(folder, OVERLAP));
        let figures =
            [test_size, finished.seconds, size / finished.seconds, finished.peak_megabytes()];
        row(&[[name.to_owned()].to_vec(), figures.map(|figure| format!("{figure:.1}")).to_vec()]
            .concat());
        finished
    };
    let test = folder.join("test.jsonl");
    measure("English, a tenth with leaked code", write_rows(&test, mixed_rows())?);
    let sample = rows_of("sources-1g", 4000).step_by(28).take(TEST_ROWS);
    let finished = measure("Every 28th row of the corpus", write_rows(&test, sample)?);
    assert_eq!(column(&finished, "longest"), column(&finished, "length"));
    Ok(())
}

/// What people write for this job. Its pattern finds the words of UAX #29 in ASCII.
const PYTHON: &str = r#"
import json, re
from collections.abc import Iterator

WORD = re.compile(r"_*[a-z0-9]\w*(?:(?:(?<=[a-z])[.':](?=[a-z])|(?<=\d)[.,;'](?=\d))\w+)*", re.ASCII)

def grams(path: str) -> Iterator[list[tuple[str, ...]]]:
    for line in open(path):
        words = WORD.findall(json.loads(line)["text"].lower())
        yield list(zip(*(words[skipped:] for skipped in range(13))))

test = list(grams("test.jsonl"))
wanted = {gram for row in test for gram in row}
seen = set()
for row in grams("rows.jsonl"):
    seen |= wanted.intersection(row)
print("covered")
for row in test:
    print(len({at + word for at, gram in enumerate(row) if gram in seen for word in range(13)}))
"#;

fn beside_python(folder: &Path) -> io::Result<()> {
    let rows = rows_of("sources", 4000).filter(|text| text.is_ascii());
    let size = write_rows(&folder.join("rows.jsonl"), rows)?;
    let has_13_words = |text: &String| {
        text.split(' ').filter(|word| word.starts_with(char::is_alphabetic)).count() >= 13
    };
    write_rows(&folder.join("test.jsonl"), mixed_rows().filter(has_13_words))?;
    let ours = run(&command(folder, OVERLAP));
    let theirs = run(Command::new("python3").args(["-c", PYTHON]).current_dir(folder));
    assert!(column(&ours, "covered") == column(&theirs, "covered"), "the covered words differ");
    let title = format!("The English rows and {size:.0} MB of `sources`");
    table(&title, &["Program", "Seconds", "MB a second", "Peak MB"]);
    for (name, finished) in [("sufflex", ours), ("A Python set of 13-grams", theirs)] {
        let figures = [finished.seconds, size / finished.seconds, finished.peak_megabytes()];
        let [seconds, speed, peak] = figures.map(|figure| format!("{figure:.1}"));
        row(&[name, &seconds, &speed, &peak]);
    }
    Ok(())
}

fn mask(folder: &Path) -> io::Result<()> {
    let packed = File::open(corpus("ecoli536.fa.gz"))?;
    io::copy(
        &mut flate2::read::MultiGzDecoder::new(packed),
        &mut File::create(folder.join("ecoli.fa"))?,
    )?;
    table(
        "`dedup --mask --keep none --min-length 100` on *E. coli* 536",
        &["Strands", "Masked bases", "By Vmatch"],
    );
    for (strands, our_flag, their_flag) in [("One", "", ""), ("Both", " --both-strands", "-d -p")] {
        run(&command(
            folder,
            &format!("dedup ecoli.fa --mask --keep none --min-length 100 -o masked.fa{our_flag}"),
        ));
        let masked = fs::read_to_string(folder.join("masked.fa"))?;
        let ours: Vec<bool> =
            masked.lines().skip(1).flat_map(str::chars).map(char::is_lowercase).collect();
        let vmatch = format!(
            "mkvtree -db ecoli.fa -dna -pl -allout -indexname index && vmatch -l 100 {their_flag} index"
        );
        let pairs = run(Command::new("sh").args(["-c", &vmatch]).current_dir(folder)).stdout;
        let mut theirs = vec![false; ours.len()];
        for pair in String::from_utf8_lossy(&pairs).lines().filter(|line| !line.starts_with('#')) {
            let number = |at| {
                pair.split_whitespace()
                    .nth(at)
                    .and_then(|cell| cell.parse::<usize>().ok())
                    .expect(pair)
            };
            for (length, start) in [(number(0), number(2)), (number(4), number(6))] {
                theirs[start..start + length].fill(true);
            }
        }
        assert!(ours == theirs, "the masked bases differ");
        let count =
            |bases: &[bool]| bases.iter().filter(|&&is_masked| is_masked).count().to_string();
        row(&[strands.into(), count(&ours), count(&theirs)]);
    }
    Ok(())
}
