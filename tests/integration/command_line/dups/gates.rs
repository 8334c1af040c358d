//! `--fail-over`, `--baseline` and `--since`.

use std::fs;
use std::process::{Command, Output};

use super::{Folder, LABEL, TOTAL, copy_folder, project, repository, two_copies};

#[test]
fn a_share_fails_only_when_it_is_over_the_limit() {
    let folder = project(&[("a.py", LABEL), ("b.py", &format!("{LABEL}{}", "pass\n".repeat(16)))]);
    folder.run("dups code").ended(0);
    folder.run("dups code --fail-over 50").ended(0);
    let failed = folder.run("dups code --fail-over 49.9% --quiet --limit 0").ended(1);
    assert_eq!(
        failed.stderr,
        "sufflex: gate failed: 50.00% of lines are duplicated, which is over 49.9%\n"
    );
    folder.run("dups code --fail-over 101").refused("from 0 to 100");
}

const CHECK: &str = "dups code --baseline known.json";

fn with_baseline(files: &[(&str, &str)], flags: &str) -> Folder {
    let folder = project(files);
    folder.output(&format!("{CHECK} --update-baseline {flags}"));
    folder
}

#[test]
fn moved_code_passes_the_baseline() {
    let both = format!("{LABEL}\n{TOTAL}");
    let folder = with_baseline(&[("a.py", &both), ("b.py", &both)], "");
    fs::remove_file(folder.path("code/a.py")).unwrap();
    folder.write("code/b.py", format!("x = 1\n{TOTAL}\n# Moved.\n{LABEL}"));
    folder.write("code/c.py", LABEL.replace("    ", "\t"));
    folder.write("code/d.py", TOTAL);
    assert_eq!(folder.columns("dups code", "group"), "1|1|2|2");
    assert_eq!(folder.columns(CHECK, "group"), "");

    // Nor does it matter that two known clones become neighbours.
    let folder = with_baseline(&[("a.py", &both), ("b.py", LABEL), ("c.py", TOTAL)], "");
    folder.write("code/b.py", &both);
    folder.write("code/c.py", "");
    assert_eq!(folder.columns(CHECK, "group"), "");
}

#[test]
fn one_more_copy_or_a_new_clone_fails_the_baseline_and_one_fewer_passes() {
    for (kind, copy) in [("exact", LABEL.into()), ("renamed", LABEL.replace("customer", "client"))]
    {
        let (flags, check) = (format!("--match {kind}"), format!("{CHECK} --match {kind}"));
        let folder = with_baseline(&[("a.py", LABEL), ("b.py", LABEL), ("c.py", &copy)], &flags);
        folder.write("code/d.py", &copy);
        assert!(
            folder.run(&check).ended(1).stderr.contains("1 clone not in the baseline known.json")
        );
        folder.write("code/c.py", TOTAL);
        folder.write("code/d.py", "");
        folder.run(&check).ended(0);
        folder.write("code/d.py", TOTAL);
        let reported = folder.run(&check).ended(1).stdout;
        assert!(reported.contains("c.py") && !reported.contains("a.py"), "{reported}");
    }
}

#[test]
fn a_bad_baseline_is_an_error_and_is_not_replaced() {
    let folder = two_copies();
    folder.run(CHECK).refused("--update-baseline");
    folder.run("dups code --update-baseline").refused("needs --baseline");
    folder.run(&format!("{CHECK} --update-baseline -o known.json")).refused("baseline");
    for (text, words) in [
        ("{\"name\": \"shop\"}", "not a sufflex baseline"),
        ("{\"sufflex_baseline\": 2}", "version 2"),
    ] {
        folder.write("known.json", text);
        folder.run(CHECK).refused(words);
        folder.run(&format!("{CHECK} --update-baseline")).refused(words);
        assert_eq!(folder.read("known.json"), text);
    }
}

/// These files were written for the first release, and every later one must read them alike.
#[test]
fn the_first_baseline_and_settings_still_hold() {
    let folder = Folder::new();
    copy_folder(&repository().join("tests/formats/dups-v1"), &folder.path("code"));
    let accepted = folder.run("dups code").ended(0).stderr;
    assert!(
        accepted.contains("3 clones in 4 files") && accepted.contains("0 clones not in"),
        "{accepted}"
    );
    folder.write("code/more.js", folder.read("code/queue.js"));
    folder.run("dups code").ended(1);
}

pub(super) fn try_git(folder: &Folder, arguments: &str) -> Output {
    let mut git = Command::new("git");
    git.args([
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.com",
        "-c",
        "commit.gpgsign=false",
    ]);
    git.args(arguments.split(' ')).current_dir(folder.path("code")).output().unwrap()
}

#[track_caller]
pub(super) fn git(folder: &Folder, arguments: &str) {
    let output = try_git(folder, arguments);
    assert!(output.status.success(), "{output:?}");
}

pub(super) fn committed(files: &[(&str, &str)]) -> Folder {
    let folder = project(files);
    ["init", "add .", "commit -m first", "tag first"]
        .iter()
        .for_each(|arguments| git(&folder, arguments));
    folder
}

#[test]
fn since_reports_the_clones_that_touch_changed_lines() {
    let odd = "naïve name.py";
    let folder = committed(&[("a.py", LABEL), ("b.py", LABEL), ("c.py", TOTAL), (odd, "x = 1\n")]);
    let since = || folder.run("dups code --since first --format table");
    folder.write("code/a.py", format!("y = 2\n{LABEL}z = 3\n"));
    git(&folder, "mv b.py moved.py");
    since().ended(0);

    for name in [odd, "untracked.py"] {
        folder.write(&format!("code/{name}"), format!("x = 1\n{TOTAL}"));
        let report = since().ended(1).stdout;
        let is_changed = |name: &str| {
            let place = report.lines().find(|line| line.starts_with(&format!("   code/{name}:")));
            place.map(|line| line.ends_with(" (changed)"))
        };
        assert_eq!([is_changed(name), is_changed("c.py")], [Some(true), Some(false)], "{report}");
        assert!(!report.contains("a.py:"), "{report}");
    }
    git(&folder, "add .");
    git(&folder, "commit -m second");
    since().ended(1);
    folder.run("dups code --since HEAD").ended(0);
}

#[test]
fn since_blames_a_branch_only_for_its_own_changes() {
    let folder = committed(&[("a.py", LABEL), ("b.py", LABEL)]);
    ["checkout -b trunk", "rm b.py", "commit -m second", "checkout -b feature first"]
        .iter()
        .for_each(|arguments| git(&folder, arguments));
    folder.run("dups code --since trunk").ended(0);
}

#[test]
fn since_looks_into_submodules_and_ignored_files() {
    let folder = project(&[("a.py", LABEL), ("inner/b.py", LABEL), (".gitignore", "built\n")]);
    for place in ["inner", "."] {
        for arguments in ["init", "add .", "commit -m first"] {
            git(&folder, &format!("-C {place} {arguments}"));
        }
    }
    let since = || folder.run("dups code --since HEAD --no-ignore");
    since().ended(0);
    std::fs::create_dir(folder.path("code/built")).unwrap();
    folder.write("code/built/c.py", LABEL);
    since().ended(1);
    std::fs::rename(folder.path("code/built/c.py"), folder.path("code/inner/c.py")).unwrap();
    since().ended(1);
    git(&folder, "-C inner add .");
    git(&folder, "-C inner commit -m second");
    since().ended(1);
    git(&folder, "commit -am second");
    since().ended(0);
}

#[test]
fn a_renamed_copy_passes_the_baseline_and_a_narrower_update_says_what_it_drops() {
    let folder = project(&[("a.py", LABEL), ("b.py", LABEL)]);
    let run = |more| folder.run(&format!("dups --match renamed --baseline known.json {more}"));
    run("code --update-baseline").ended(0);
    folder.write("code/b.py", LABEL.replace("customer", "client"));
    run("code").ended(0);
    folder.write("code/c.py", LABEL.replace("customer", "buyer"));
    run("code").ended(1);
    run("code --update-baseline -o code/../known.json").refused("this is the baseline");
    assert!(run("code/a.py --update-baseline").stderr.contains("0 clones, down from 1"));
}

#[test]
fn since_needs_a_work_tree_and_a_commit() {
    two_copies().run("dups code --since main").refused("git work tree");
    let folder = committed(&[("a.py", LABEL)]);
    folder.run("dups code --since nowhere").refused("no such commit");
    folder.run("dups code/missing/a.py --since first").refused("code/missing/a.py");
    folder.run("dups - --since first").refused("--since");
}
