//! `sufflex.toml`.

use super::{LABEL, project, two_copies};

#[test]
fn the_nearest_file_is_used_and_flags_win() {
    let folder = two_copies();
    folder.write("sufflex.toml", "[dups]\nmin-tokens = 500\n");
    assert_eq!(folder.columns("dups code", "group"), "");
    assert_eq!(folder.columns("dups code --min-tokens 50", "group"), "1|1");
    assert_eq!(folder.columns("dups code --no-config", "group"), "1|1");
    folder.write("code/sufflex.toml", "\u{feff}[dups]\r\nfail-over = 10\r\n");
    folder.run("dups code").ended(1);
    folder.run("dups code --config sufflex.toml").ended(0);
    folder.run("dups code --config missing.toml").refused("missing.toml");
}

#[test]
fn paths_in_the_file_start_from_its_folder() {
    let settings = "[dups]\nexclude = ['/vendor']\nbaseline = 'known.json'\n";
    let files = [
        ("a.py", LABEL),
        ("vendor/b.py", LABEL),
        ("src/vendor/c.py", LABEL),
        ("sufflex.toml", settings),
    ];
    let folder = project(&files);
    assert_eq!(
        folder.columns("dups code --update-baseline", "document"),
        "code/a.py|code/src/vendor/c.py"
    );
    assert!(folder.read("code/known.json").contains("\"copies\":2"));
}

#[test]
fn a_mistake_names_the_file_and_the_key() {
    let folder = two_copies();
    for (text, words) in [
        ("[dups]\n\nmin_tokens = 9", "sufflex.toml: line 3: unknown key `min_tokens`"),
        ("min-tokens = 9", "settings go under [dups]"),
        ("[dups]\nmatch = 'fuzzy'", "line 2"),
        ("[dups]\nmin-copies = 1", "sufflex.toml: min-copies must be 2 or more"),
        ("[dups]\nlanguage = ['cobol']", "language cobol is not known"),
        ("[dups]\nexclude = ['a{']", "sufflex.toml: exclude"),
        ("[dups", "line 1"),
    ] {
        folder.write("sufflex.toml", text);
        folder.run("dups code").refused(words);
    }
    folder.run("dups code --no-config --min-tokens 0").refused("--min-tokens");
}

#[test]
fn init_writes_settings_that_work_and_replaces_none() {
    let folder = two_copies();
    folder.run("dups code --init").ended(0);
    assert_eq!(folder.columns("dups code", "group"), "1|1");
    let written = folder.read("code/sufflex.toml");
    folder.run("dups code --init").refused("exists already");
    folder.run("dups --init --match near").refused("--init");

    // What it offers in comments works too.
    let is_setting = |line: &&str| line.contains(" = ") || line.starts_with('[');
    let lines = written.lines().map(|line| line.trim_start_matches("# ")).filter(is_setting);
    folder.write("code/sufflex.toml", Vec::from_iter(lines).join("\n"));
    assert!(folder.run("dups code --update-baseline").ended(1).stderr.contains("over 3%"));
}

#[test]
fn each_path_may_have_its_own_limit() {
    let folder =
        project(&[("core/a.py", LABEL), ("core/b.py", &"pass\n".repeat(24)), ("old/c.py", LABEL)]);
    let run = |limits: &str| {
        folder.write("code/sufflex.toml", format!("[dups.limits]\n{limits}\n"));
        folder.run("dups code")
    };
    assert!(
        run("core = 25\n'./old/' = 100\nnone = 0")
            .ended(0)
            .stderr
            .contains("none applies to no file")
    );
    let failed = run("'core/' = 24.5\n'c.*' = 99").ended(1).stderr;
    assert!(
        failed.contains("25.00% of lines in core/ are") && failed.contains("in c.* are"),
        "{failed}"
    );
    run("core = 101").refused("limits: that of core");
}
