//! How many planted copies each detector finds.
//!
//! Each sampled function stays in its real file, and an edited copy goes between two other
//! functions in a new one. The copy is found if one reported clone covers most of both; or, from
//! a detector that reports pairs, if two pairs that share a place do.

use std::fs;
use std::path::Path;

use crate::detectors::{self, EXACT, Matching, NEAR, Place, RENAMED, Report};
use crate::edits::Edit;
use crate::functions::{self, Function, MIN_LINES, MIN_SHARED_TOKENS, MIN_TOKENS};
use crate::support;
use crate::syntax::Syntax;

const COPIES_PER_LANGUAGE: usize = 200;
const MIN_COVERED_PERCENT: usize = 70;

const TRIALS: [(&str, Edit, Matching); 6] = [
    ("layout and comments", Edit::Layout, EXACT),
    ("renamed", Edit::Renaming, RENAMED),
    ("a line added", Edit::AddedLine, NEAR),
    ("a line removed", Edit::RemovedLine, NEAR),
    ("a line changed", Edit::ChangedLine, NEAR),
    ("renamed, and a line changed", Edit::RenamingAndChangedLine, NEAR),
];

struct Planted {
    language: &'static str,
    original: Place,
    copy: Place,
}

/// `$SUFFLEX_SEED` picks other functions and edits. `$SUFFLEX_KEEP` keeps the trees in a folder.
pub fn run() {
    let seed = std::env::var("SUFFLEX_SEED").map_or(1, |seed| seed.parse().expect("a number"));
    let mut random = fastrand::Rng::with_seed(seed);
    let tree = support::corpus("linux");
    let languages =
        Syntax::all().map(|syntax| (functions::collect(&tree, &syntax, &mut random), syntax));
    let scratch = tempfile::tempdir().expect("a temporary folder");
    let root = std::env::var_os("SUFFLEX_KEEP").map_or(scratch.path().to_owned(), Into::into);

    let title = format!(
        "Planted copies found, in percent, as sufflex / {} (functions of {MIN_TOKENS} tokens and {MIN_LINES} lines or more; an edit leaves {MIN_SHARED_TOKENS})",
        detectors::jscpd_version()
    );
    let headings = languages.each_ref().map(|(functions, syntax)| {
        format!("{} ({})", syntax.name, functions.len().min(COPIES_PER_LANGUAGE))
    });
    let columns = ["edit"].into_iter().chain(headings.iter().map(String::as_str)).chain(["all"]);
    support::table(&title, &columns.collect::<Vec<_>>());
    for (number, (name, edit, matching)) in TRIALS.into_iter().enumerate() {
        let folder = root.join(number.to_string());
        fs::create_dir_all(&folder).expect("a folder for the trial");
        let folder = fs::canonicalize(folder).expect("it was just made");
        let planted = languages
            .iter()
            .flat_map(|(functions, syntax)| plant(&folder, functions, syntax, edit, &mut random));
        let planted: Vec<Planted> = planted.collect();
        let reports = [
            detectors::sufflex(&folder, matching.sufflex),
            detectors::jscpd(&folder, matching.jscpd),
        ];
        for missed in planted.iter().filter(|planted| !planted.is_in(&reports[0])) {
            eprintln!("sufflex missed {:?} as {:?}", missed.original, missed.copy);
        }
        let cell = |language: Option<&str>| {
            let wanted = planted
                .iter()
                .filter(|planted| language.is_none_or(|name| planted.language == name));
            let percents = reports.each_ref().map(|report| {
                let found = wanted.clone().filter(|planted| planted.is_in(report)).count();
                format!("{:.1}", 100.0 * found as f64 / wanted.clone().count() as f64)
            });
            percents.join(" / ")
        };
        let cells = languages.iter().map(|(_, syntax)| cell(Some(syntax.name))).chain([cell(None)]);
        support::row(&[name.to_owned()].into_iter().chain(cells).collect::<Vec<_>>());
    }
}

fn plant(
    folder: &Path,
    functions: &[Function],
    syntax: &Syntax,
    edit: Edit,
    random: &mut fastrand::Rng,
) -> Vec<Planted> {
    let plant_one = |(number, function): (usize, &Function)| {
        let first_of_file = functions.iter().position(|other| other.file == function.file);
        let path =
            |role: &str, number: usize| folder.join(format!("{role}{number}.{}", syntax.extension));
        // jscpd pairs each copy with the first that it reads, so the originals must sort first.
        let (original, copy) =
            (path("original", first_of_file.unwrap_or(number)), path("pasted", number));
        fs::copy(&function.file, &original).expect("a copy of the real file");

        let mut other =
            || &functions[(number + random.usize(1..functions.len())) % functions.len()];
        let (before, after, donor) = (other(), other(), other());
        let edited = edit.apply(function, donor, syntax, random);
        fs::write(&copy, [&*before.text, &edited, &after.text].join("\n")).expect("a new file");
        let place = |path, first, text: &str| Place {
            path,
            lines: first..=first + text.lines().count() - 1,
        };
        Planted {
            language: syntax.name,
            original: place(original, function.first_line, &function.text),
            copy: place(copy, before.text.lines().count() + 2, &edited),
        }
    };
    functions.iter().enumerate().take(COPIES_PER_LANGUAGE).map(plant_one).collect()
}

impl Planted {
    fn is_in(&self, report: &Report) -> bool {
        let [originals, copies] = [&self.original, &self.copy].map(|planted| {
            let covers = |found: &Place| share_most(found, planted, planted);
            Vec::from_iter(report.clones.iter().filter(|clone| clone.iter().any(covers)))
        });
        // Pairs stand for a group only together: both may be paired with a third copy.
        let are_joined = |a: &[Place], b: &[Place]| {
            report.is_of_pairs
                && a.iter().any(|a| b.iter().any(|b| share_most(a, b, &self.original)))
        };
        originals.iter().any(|a| copies.iter().any(|b| std::ptr::eq(*a, *b) || are_joined(a, b)))
    }
}

/// Whether `a` and `b` have most of as many lines in common as `planted` has.
fn share_most(a: &Place, b: &Place, planted: &Place) -> bool {
    a.path.as_os_str() == b.path.as_os_str() && {
        let shared = a.lines.clone().filter(|line| b.lines.contains(line)).count();
        shared * 100 >= planted.lines.clone().count() * MIN_COVERED_PERCENT
    }
}
