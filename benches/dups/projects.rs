//! Whether each clone is reported once, and no duplicated line is lost, in real projects.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use crate::detectors::{self, EXACT, NEAR, Report, lines};
use crate::support;

const MOST_REPEATED: f64 = 0.1;
const LEAST_COVERED: f64 = 0.9;
const TOP: usize = 10;

/// Each folder in `$SUFFLEX_PROJECTS` is a project, with its tests.
pub fn run() {
    let Some(root) = std::env::var_os("SUFFLEX_PROJECTS") else {
        return println!("\nThe part `projects` needs SUFFLEX_PROJECTS, a folder of source trees.");
    };
    let entries = fs::read_dir(fs::canonicalize(root).expect("the folder")).expect("its entries");
    let mut projects: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    projects.retain(|path| path.is_dir());
    projects.sort();
    assert!(!projects.is_empty(), "SUFFLEX_PROJECTS holds no folder");

    let columns = [
        "project",
        "match",
        "cuts",
        "repeated, %",
        "groups",
        "repeated, %",
        "repeated in the top 10",
        "lines of the exact cuts covered, %",
    ];
    support::table("Groups with half their lines in higher ones", &columns);
    for project in projects {
        let name = project.file_name().expect("it is an entry").to_string_lossy();
        let cuts = |flags| detectors::sufflex(&project, &format!("{flags} --all-groups"));
        let cuts = [EXACT.sufflex, NEAR.sufflex].map(cuts);
        let wanted = lines(cuts[0].clones.iter().flatten());
        for (flags, cuts) in [EXACT.sufflex, NEAR.sufflex].into_iter().zip(&cuts) {
            let groups = detectors::sufflex(&project, flags);
            let share =
                |report: &Report| repeated(report).len() as f64 / report.clones.len().max(1) as f64;
            let in_top = repeated(&groups).iter().filter(|&&rank| rank < TOP).count();
            let lost = wanted.difference(&lines(groups.clones.iter().flatten())).count();
            let covered = 1.0 - lost as f64 / wanted.len().max(1) as f64;
            support::row(&[
                name.to_string(),
                flags.trim_start_matches("--match ").to_owned(),
                cuts.clones.len().to_string(),
                format!("{:.1}", 100.0 * share(cuts)),
                groups.clones.len().to_string(),
                format!("{:.1}", 100.0 * share(&groups)),
                in_top.to_string(),
                format!("{:.1}", 100.0 * covered),
            ]);
            assert!(share(&groups) <= MOST_REPEATED && in_top == 0, "{name} has clones told twice");
            assert!(covered >= LEAST_COVERED, "{name} has lost duplicated lines");
        }
    }
}

/// The ranks of the groups that have half their lines in higher ones.
fn repeated(report: &Report) -> Vec<usize> {
    let mut shown = HashSet::new();
    let is_repeated = |&rank: &usize| {
        let (own, before) = (lines(&report.clones[rank]), shown.len());
        shown.extend(own.iter().copied());
        (shown.len() - before) * 2 <= own.len()
    };
    (0..report.clones.len()).filter(is_repeated).collect()
}
