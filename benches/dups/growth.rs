//! How time and rows grow on many edited copies of a file, and on one long run of like statements.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::detectors::{self, EXACT, NEAR, Report};
use crate::support;

/// The most rows for each copy.
const MOST_ROWS: [(&str, usize); 2] = [(EXACT.sufflex, 20), (NEAR.sufflex, 5)];

pub fn run() {
    let scratch = tempfile::tempdir().expect("a temporary folder");
    let folder = |name: String| {
        let folder = fs::canonicalize(scratch.path()).expect("it is there").join(name);
        fs::create_dir(&folder).expect("a new folder");
        folder
    };
    support::table("Growth", &["input", "match", "seconds", "peak MB", "groups", "rows"]);
    let original = fs::read_to_string(support::corpus("linux/lib/sort.c")).expect("the file");
    for copies in [200, 400, 800] {
        let folder = folder(format!("copies-{copies}"));
        for number in 1..=copies {
            let added = format!("x{number} = y({number});");
            let mut lines: Vec<&str> = original.lines().collect();
            lines.insert(number * 37 % lines.len() + 1, &added);
            fs::write(folder.join(format!("{number}.c")), lines.join("\n")).expect("a new file");
        }
        for (flags, most_rows) in MOST_ROWS {
            let report =
                measure(&format!("{copies} edited copies of `lib/sort.c`"), &folder, flags);
            let rows = report.clones.iter().flatten();
            assert!(rows.clone().count() <= copies * most_rows, "rows grow faster than copies");
            let covered = detectors::lines(rows).len();
            assert!(covered * 10 >= copies * original.lines().count() * 8, "copies were missed");
        }
    }
    let mut random = fastrand::Rng::with_seed(1);
    for statements in [16_000, 32_000, 64_000] {
        let folder = folder(format!("run-{statements}"));
        let mut text = String::from("void f(void) {\n");
        for _ in 0..statements {
            writeln!(text, "  reg(dev, r{}, {});", random.u8(..5), random.u8(..3)).unwrap();
        }
        fs::write(folder.join("run.c"), text + "}\n").expect("a new file");
        let [exact, near] = [EXACT.sufflex, NEAR.sufflex].map(|flags| {
            measure(&format!("a run of {statements} like statements"), &folder, flags)
        });
        assert!(exact.clones.len() <= near.clones.len(), "near has lost exact clones");
    }
}

fn measure(input: &str, folder: &Path, flags: &str) -> Report {
    let report = detectors::sufflex(folder, flags);
    support::row(&[
        input.to_owned(),
        flags.trim_start_matches("--match ").to_owned(),
        format!("{:.2}", report.process.seconds),
        format!("{:.0}", report.process.peak_megabytes()),
        report.clones.len().to_string(),
        report.clones.iter().flatten().count().to_string(),
    ]);
    report
}
