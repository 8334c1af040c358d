//! `--since`, `--staged` and `--changed`, as hooks and CI services run them.

use std::fs;
use std::io::Write;

use super::gates::{committed, git, try_git};
use super::{Folder, LABEL, TOTAL, project};

/// Makes `sufflex` with `arguments` the pre-commit hook of the repository in `code`.
#[cfg(unix)]
fn install_hook(folder: &Folder, arguments: &str) {
    use std::os::unix::fs::PermissionsExt;
    let hook = "code/.git/hooks/pre-commit";
    fs::create_dir_all(folder.path("code/.git/hooks")).unwrap();
    let binary = env!("CARGO_BIN_EXE_sufflex");
    folder.write(hook, format!("#!/bin/sh\nGIT_DIFF_OPTS=-u99 exec '{binary}' {arguments}\n"));
    fs::set_permissions(folder.path(hook), fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
#[cfg(unix)]
fn a_hook_is_right_with_a_submodule_and_in_a_linked_work_tree() {
    for arguments in ["dups --since HEAD", "dups --staged", "dups src --since HEAD"] {
        let files = [("src/a.py", LABEL), ("src/b.py", LABEL), ("src/inner/c.py", LABEL)];
        let folder = project(&files);
        for place in ["src/inner", "."] {
            for step in ["init", "add .", "commit -m first"] {
                git(&folder, &format!("-C {place} {step}"));
            }
        }
        git(&folder, "worktree add ../linked");
        install_hook(&folder, arguments);
        for tree in ["code", "linked"] {
            let commit =
                |how: &str| try_git(&folder, &format!("-C ../{tree} commit -m next {how}"));
            folder.write(&format!("{tree}/src/a.py"), format!("{LABEL}x = 1\n"));
            assert!(commit("-a").status.success(), "{arguments} in {tree}");
            folder.write(&format!("{tree}/src/a.py"), format!("{LABEL}x = 1\n{LABEL}"));
            for how in ["-a", "src/a.py"] {
                let refusal = String::from_utf8(commit(how).stderr).unwrap();
                assert!(
                    refusal.contains("gate failed: 1 clone"),
                    "{arguments} in {tree}: {refusal}"
                );
            }
        }
    }
}

#[test]
fn a_shallow_clone_that_lacks_the_fork_is_told_to_fetch_more() {
    let folder = committed(&[("a.py", LABEL)]);
    for branch in ["trunk", "feature"] {
        git(&folder, &format!("checkout -b {branch} first"));
        git(&folder, &format!("commit --allow-empty -m {branch}"));
    }
    git(&folder, "clone --no-local --depth 1 --no-single-branch --no-tags . ../shallow");
    folder.run("dups shallow --since origin/trunk").refused("fetch more");
    folder.run("dups shallow --since HEAD").ended(0);
    git(&folder, "-C ../shallow fetch --unshallow");
    folder.run("dups shallow --since origin/trunk").ended(0);
}

#[test]
fn since_knows_the_changed_lines_however_a_file_is_saved() {
    type Save = fn(&str) -> Vec<u8>;
    let ways: [(&str, Save); 4] = [
        ("b.py", |text| text.replace('\n', "\r").into()),
        ("b.py", |text| {
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        }),
        ("b.py.gz", |text| {
            let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
            packed.write_all(text.as_bytes()).unwrap();
            packed.finish().unwrap()
        }),
        ("b.ipynb", |text| super::languages::notebook(&[text]).into()),
    ];
    for (name, save) in ways {
        let folder = committed(&[("a.py", &format!("{LABEL}y = 2\n{TOTAL}"))]);
        let write = |text: &str| folder.write(&format!("code/{name}"), save(text));
        let since = || folder.run("dups code --since HEAD --language code");
        write(&format!("{LABEL}x = 1\n"));
        git(&folder, "add .");
        git(&folder, "commit -m second");
        write(&format!("{LABEL}x = 3\n"));
        since().ended(0);
        write(&format!("{LABEL}x = 1\n{TOTAL}"));
        assert_eq!(since().ended(1).stdout.lines().count(), 3, "{name}");
    }
}

#[test]
fn staged_goes_by_the_index_whatever_the_work_tree_holds() {
    let folder = committed(&[("a.py", LABEL), ("b.py", LABEL), ("c.py", TOTAL), ("d.py", "")]);
    let staged = || folder.run("dups code --staged --format lines");
    folder.write("code/d.py", TOTAL);
    staged().ended(0);

    git(&folder, "add d.py");
    folder.write("code/d.py", "x = 1\n");
    assert!(staged().ended(1).stdout.starts_with("code/d.py:1:1: clone 1 (changed): 2 exact"));
    fs::remove_file(folder.path("code/d.py")).unwrap();
    fs::remove_file(folder.path("code/c.py")).unwrap();
    assert_eq!(staged().ended(1).stdout.lines().count(), 2);

    // The other copy is not part of the commit.
    git(&folder, "rm --cached c.py");
    folder.write("code/c.py", TOTAL);
    staged().ended(0);
}

#[test]
fn staged_works_before_the_first_commit_and_with_no_code() {
    let folder = project(&[("notes.txt", "x"), ("a.py", LABEL), ("b.py", LABEL)]);
    folder.run("dups code --staged").refused("--staged needs a git work tree");
    git(&folder, "init");
    git(&folder, "add notes.txt");
    folder.run("dups code --staged").ended(0);
    git(&folder, "add .");
    folder.run("dups code --staged").ended(1);
}

#[test]
fn changed_files_are_compared_with_the_whole_project() {
    let settings = "[dups]\nfail-over = 1\n[dups.limits]\n'*.py' = 1\n";
    let files =
        [("a.py", LABEL), ("lib/b.py", LABEL), ("lib/c.py", TOTAL), ("sufflex.toml", settings)];
    let folder = project(&files);
    folder.run("dups code --changed code/lib/c.py").ended(0);
    folder.run("dups code --changed").ended(0);
    assert!(
        folder.run("dups code --changed code/gone.py").ended(0).stderr.contains("no such file")
    );
    assert!(folder.run("dups code --changed shop/orders.py").ended(0).stderr.contains("outside"));
    let mut inside = folder.command("dups --changed c.py b.py");
    let output = inside.current_dir(folder.path("code/lib")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8(output.stdout).unwrap().contains("a.py"));
}

#[test]
fn the_hooks_that_are_offered_run() {
    let hooks = fs::read_to_string(super::repository().join(".pre-commit-hooks.yaml")).unwrap();
    let entries =
        Vec::from_iter(hooks.lines().filter_map(|line| line.strip_prefix("  entry: sufflex ")));
    let folder = committed(&[("a.py", LABEL)]);
    folder.write("code/b.py", LABEL);
    git(&folder, "add .");
    folder.run(&format!("{} code", entries[0])).ended(1);
    folder.run(&format!("{} code --changed code/b.py", entries[1])).ended(1);
}
