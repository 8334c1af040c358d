//! The size of a saved index, and how much sooner it answers than a build. All are whole processes.

mod support;

use std::ffi::OsStr;

use support::{Finished, corpus, is_wanted, row, run, runs, sufflex, table, value_of};

/// The quickest of several runs.
fn best(arguments: &[&dyn AsRef<OsStr>]) -> Finished {
    let all = (0..runs()).map(|_| run(sufflex().args(arguments.iter().map(|word| word.as_ref()))));
    all.min_by(|one, other| one.seconds.total_cmp(&other.seconds)).expect("at least one run")
}

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let saved = folder.path().join("index.sfx");
    let columns = [
        "Corpus",
        "Bytes a symbol",
        "Read and build, s",
        "With saving, s",
        "Peak bytes a symbol",
        "`verify`, s",
        "`count`, ms",
        "Build ÷ `count`",
    ];
    table("Saved indexes", &columns);
    for (name, pattern) in [("chrx.fa.gz", "GATTACAGATT"), ("english", "suffix")] {
        if !is_wanted(name) {
            continue;
        }
        let input = corpus(name);
        let saving = best(&[&"index", &input, &"-o", &saved]);
        // Naming an algorithm makes `count` build an index rather than scan.
        let building = best(&[&"count", &pattern, &input, &"--algorithm", &"auto"]);
        let counting = best(&[&"count", &pattern, &saved]);
        let scanning = run(sufflex().args(["count", pattern]).arg(&input));
        assert!(counting.stdout == building.stdout && counting.stdout == scanning.stdout);

        let symbols = value_of("length", &run(sufflex().arg("stats").arg(&saved)));
        let size = saved.metadata().expect("the saved index").len();
        row(&[
            format!("`{name}`"),
            format!("{:.2}", size as f64 / symbols),
            format!("{:.2}", building.seconds),
            format!("{:.2}", saving.seconds),
            format!("{:.2}", saving.peak_bytes as f64 / symbols),
            format!("{:.2}", best(&[&"verify", &saved]).seconds),
            format!("{:.1}", counting.seconds * 1e3),
            format!("{:.0}", building.seconds / counting.seconds),
        ]);
    }
}
