//! Time and peak memory of whole processes, on the C of Linux.

use std::fs;
use std::path::Path;

use crate::detectors::{self, EXACT, NEAR, Place, RENAMED, Report};
use crate::support;

/// With these, sufflex leaves out nothing that jscpd compares.
const EVERYTHING: &str = "--include-imports --include-tables --include-boilerplate --include-generated --include-minified";

/// jscpd counts more tokens in the same code, so that its 50 are about this many here.
const LIKE_JSCPD: &str = "--min-tokens 40";
const MIN_AGREEMENT: f64 = 0.9;

pub fn beside_jscpd() {
    let folder = fs::canonicalize(support::corpus("linux/drivers/net")).expect("the folder");
    // The last is the run to set beside jscpd's: it is both timed and checked.
    let like_jscpd = format!("{EVERYTHING} {LIKE_JSCPD}");
    let flags = [EXACT.sufflex, RENAMED.sufflex, NEAR.sufflex, &like_jscpd];
    let reports = fastest(&folder, flags, support::runs());
    let peer = detectors::jscpd(&folder, "--format c,c-header");

    let columns = [
        "command",
        "seconds",
        "peak MB",
        "clones",
        "times faster",
        "of jscpd's memory",
        "of exact's time",
    ];
    support::table("Clones in `linux/drivers/net`", &columns);
    let row = |name: String, report: &Report| {
        let ratios = [
            format!("{:.1}", peer.process.seconds / report.process.seconds),
            format!("{:.2}", report.process.peak_megabytes() / peer.process.peak_megabytes()),
            format!("{:.2}", report.process.seconds / reports[0].process.seconds),
        ];
        support::row(&[&cells(name, report)[..], &ratios].concat());
    };
    row(detectors::jscpd_version(), &peer);
    flags.iter().zip(&reports).for_each(|(flags, report)| row(format!("`{flags}`"), report));

    let own = detectors::lines(reports[3].clones.iter().flatten());
    let is_met = |pair: &&Vec<Place>| {
        pair[0].lines.clone().any(|line| own.contains(&(pair[0].path.as_os_str(), line)))
    };
    let agreement = peer.clones.iter().filter(is_met).count() as f64 / peer.clones.len() as f64;
    println!(
        "\nIn the last of these runs, sufflex reports code in {:.1}% of jscpd's pairs.",
        100.0 * agreement,
    );
    assert!(agreement >= MIN_AGREEMENT, "sufflex and jscpd disagree");
}

pub fn whole_tree() {
    let folder = fs::canonicalize(support::corpus("linux")).expect("the folder");
    let flags = [EXACT.sufflex, RENAMED.sufflex, NEAR.sufflex];
    let reports = fastest(&folder, flags, 1);
    support::table("Clones in all the C of `linux`", &["command", "seconds", "peak MB", "clones"]);
    for (flags, report) in flags.iter().zip(&reports) {
        assert!(!report.clones.is_empty());
        support::row(&cells(format!("`{flags}`"), report));
    }
}

/// The fastest of `runs` runs with each of `flags`. They take turns, and each must repeat its answer.
fn fastest<const N: usize>(folder: &Path, flags: [&str; N], runs: usize) -> [Report; N] {
    let run = |flags| detectors::sufflex(folder, &format!("--language c {flags}"));
    let mut best = flags.map(run);
    for _ in 1..runs {
        for (best, again) in best.iter_mut().zip(flags.map(run)) {
            assert!(again.process.stdout == best.process.stdout, "two runs gave two answers");
            if again.process.seconds < best.process.seconds {
                *best = again;
            }
        }
    }
    best
}

fn cells(name: String, report: &Report) -> [String; 4] {
    let Report { process, clones, .. } = report;
    [
        name,
        format!("{:.2}", process.seconds),
        format!("{:.0}", process.peak_megabytes()),
        clones.len().to_string(),
    ]
}
