//! Running each detector, and reading what it found.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;

use regex::Regex;

use crate::support::{self, Finished};

#[derive(Clone, Debug)]
pub struct Place {
    pub path: PathBuf,
    pub lines: RangeInclusive<usize>,
}

pub struct Report {
    pub process: Finished,
    /// The copies of each clone. From jscpd, there are always two.
    pub clones: Vec<Vec<Place>>,
    pub is_of_pairs: bool,
}

/// A detector's flags for one kind of clone.
#[derive(Clone, Copy)]
pub struct Matching {
    pub sufflex: &'static str,
    pub jscpd: &'static str,
}

pub const EXACT: Matching = Matching { sufflex: "--match exact", jscpd: "" };
pub const RENAMED: Matching =
    Matching { sufflex: "--match renamed", jscpd: "--ignore-identifiers --ignore-literals" };
pub const NEAR: Matching = Matching {
    sufflex: "--match near",
    jscpd: "--ignore-identifiers --ignore-literals --max-gap-lines 3 --similarity",
};

/// `folder` must be absolute, here and for [`jscpd`], so that both name a file alike.
pub fn sufflex(folder: &Path, flags: &str) -> Report {
    let mut command = support::sufflex();
    command.arg("dups").arg(folder).args(["--no-config", "--no-ignore", "--format", "tsv"]);
    let process = support::run(command.args(flags.split_whitespace()));
    let mut clones: Vec<Vec<Place>> = Vec::new();
    for row in String::from_utf8_lossy(&process.stdout).lines().skip(1) {
        let cells: Vec<&str> = row.split('\t').collect();
        clones.resize_with(cells[0].parse().expect("a group's number"), Vec::new);
        clones.last_mut().expect("groups count from 1").push(place(cells[4], cells[5], cells[6]));
    }
    Report { process, clones, is_of_pairs: false }
}

pub fn jscpd(folder: &Path, flags: &str) -> Report {
    let mut command = Command::new("jscpd");
    command.arg(folder).args(flags.split_whitespace());
    // Of its reports that name every copy, this is the one that costs it least.
    command.args("--reporters xcode --mode weak --absolute --no-gitignore --no-colors".split(' '));
    let process = support::run(&command);
    let pair =
        r"(?m)^(.+):\d+:\d+: warning: .*\((\d+)-(\d+)\) duplicated on file (.+) \((\d+)-(\d+)\)$";
    let (pair, text) = (Regex::new(pair).unwrap(), String::from_utf8_lossy(&process.stdout));
    let clones = pair.captures_iter(&text).map(|found| {
        vec![place(&found[1], &found[2], &found[3]), place(&found[4], &found[5], &found[6])]
    });
    let clones: Vec<_> = clones.collect();
    assert!(text.contains(&format!("Found {} clones", clones.len())), "jscpd's report was misread");
    Report { process, clones, is_of_pairs: true }
}

pub fn jscpd_version() -> String {
    let finished = support::run(Command::new("jscpd").arg("--version"));
    String::from_utf8_lossy(&finished.stdout).trim().to_owned()
}

/// Each line that is in one of `places`, with its file.
pub fn lines<'a>(places: impl IntoIterator<Item = &'a Place>) -> HashSet<(&'a OsStr, usize)> {
    let lines = |place: &'a Place| place.lines.clone().map(|line| (place.path.as_os_str(), line));
    places.into_iter().flat_map(lines).collect()
}

fn place(path: &str, first: &str, last: &str) -> Place {
    let line = |number: &str| number.parse().expect("a line number");
    Place { path: path.into(), lines: line(first)..=line(last) }
}
