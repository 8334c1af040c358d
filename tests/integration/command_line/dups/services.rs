//! The reports that CI services, pull requests and editors read.

use std::fs;
use std::time::{Duration, UNIX_EPOCH};

use serde_json::Value;

use super::gates::{committed, git};
use super::{Folder, LABEL, TOTAL, project, two_copies};

fn results(report: &str) -> Vec<Value> {
    let mut log: Value = serde_json::from_str(report).unwrap();
    serde_json::from_value(log["runs"][0]["results"].take()).unwrap()
}

fn set_time(folder: &Folder, name: &str, seconds: u64) {
    let file = fs::File::options().write(true).open(folder.path(name)).unwrap();
    file.set_modified(UNIX_EPOCH + Duration::from_secs(seconds)).unwrap();
}

#[test]
fn sarif_stays_within_the_limits_of_github() {
    let small = "--min-tokens 4 --min-lines 1 --include-boilerplate --format sarif";
    let copies = String::from_iter((0..1002).map(|number| format!("w{number}\nlet a be b\n")));
    let ran = project(&[("a.txt", &copies)]).run(&format!("dups code/a.txt {small}")).ended(0);
    assert_eq!(results(&ran.stdout)[0]["relatedLocations"].as_array().unwrap().len(), 999);
    assert!(ran.stderr.contains("only 1,000 places of 1 clone"), "{}", ran.stderr);

    let pair = |n| format!("x{n}\na{n} b{n} c{n} d{n}\ny{n}\na{n} b{n} c{n} d{n}\n");
    let folder = project(&[("a.txt", &String::from_iter((0..25_002).map(pair)))]);
    let ran = folder.run(&format!("dups code/a.txt {small}")).ended(0);
    assert_eq!(ran.stdout.matches("\"ruleId\"").count(), 25_000);
    assert!(ran.stderr.contains("leaves out the last 2 clones"), "{}", ran.stderr);
}

#[test]
fn the_alert_for_a_baseline_is_on_the_new_copy() {
    let alerted = |folder: &Folder| {
        let ran = folder.run("dups code --baseline code/known.json --format sarif").ended(1);
        results(&ran.stdout)[0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]
            .clone()
    };
    let files = [("a.py", LABEL), ("b.py", LABEL)];
    let (plain, tracked) = (project(&files), committed(&files));
    for folder in [&plain, &tracked] {
        folder.output("dups code --baseline code/known.json --update-baseline");
    }
    ["code/a.py", "code/b.py", "code/known.json"]
        .iter()
        .zip(1..)
        .for_each(|(name, time)| set_time(&plain, name, time));
    plain.write("code/z.py", LABEL);
    assert_eq!(alerted(&plain), "code/z.py");

    for name in ["code/other.py", "code/z.py"] {
        tracked.write(name, if name == "code/z.py" { LABEL } else { TOTAL });
        git(&tracked, "add .");
        git(&tracked, "commit -m next");
    }
    set_time(&tracked, "code/z.py", 1);
    assert_eq!(alerted(&tracked), "code/z.py");
}

/// What `cpd-report_1_0_0.xsd` requires, in its namespace.
#[test]
fn the_cpd_report_has_what_the_schema_of_pmd_requires() {
    let folder = two_copies();
    set_time(&folder, "code/a.py", 1_709_211_909);
    set_time(&folder, "code/b.py", 0);
    folder.output("dups code -o clones.xml");
    let report = folder.read("clones.xml");
    for part in [
        r#"<pmd-cpd xmlns="https://pmd-code.org/schema/cpd-report" version="1.0.0" pmdVersion=""#,
        r#" timestamp="2024-02-29T13:05:09Z">"#,
        r#"<duplication lines="8" tokens="87">"#,
        r#"line="1" endline="8" column="1" endcolumn="27" begintoken="1" endtoken="87"/>"#,
        r#"begintoken="89" endtoken="175"/>"#,
    ] {
        assert!(report.contains(part), "{part} is not in {report}");
    }
}

#[test]
fn gitlab_gets_paths_from_the_top_of_the_repository() {
    let folder = committed(&[("src/a.py", LABEL), ("src/b.py", LABEL)]);
    let whole = shlex::try_quote(folder.path("code").to_str().unwrap()).unwrap().into_owned();
    for (place, path) in [("code", whole.as_str()), ("code/src", "."), (".", "code/src")] {
        let mut command = folder.command(&format!("dups {path} --format gitlab"));
        let output = command.current_dir(folder.path(place)).output().unwrap();
        let issues: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(issues[0]["location"]["path"], "src/a.py");
        assert!(issues[0]["description"].as_str().unwrap().ends_with("Also at src/b.py:1-8."));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn names_that_are_not_utf8_stay_apart() {
    use std::os::unix::ffi::OsStrExt;
    let folder = project(&[("other.py", TOTAL)]);
    for name in [b"a\xff.py", b"a\xfe.py"] {
        fs::write(folder.path("code").join(std::ffi::OsStr::from_bytes(name)), LABEL).unwrap();
    }
    let report = |format| folder.output(&format!("dups code --format {format}"));
    assert!(report("sarif").contains("code/a%FE.py") && report("sarif").contains("code/a%FF.py"));
    for format in ["tsv", "gitlab", "cpd-xml", "lines"] {
        assert!(report(format).contains("xfe.py") && report(format).contains("xff.py"), "{format}");
    }
}

#[test]
#[cfg(unix)]
fn names_and_code_stay_text() {
    let name = "@all ``<img src=x>|\u{9b}2J\u{202e}\n# a.py";
    let text = LABEL.replace(
        "    if customer.flat:\n",
        "    x = '''\n````\n</details>\u{202e}'''\n    if x:\n",
    );
    let folder = project(&[(name, &text), ("z.py", &text)]);
    for format in ["sarif", "gitlab", "markdown", "markdown --summary", "lines"] {
        let report = folder.output(&format!("dups code --format {format}"));
        assert!(!report.contains(['\u{9b}', '\u{202e}']) && !report.contains("\n# a"), "{report}");
    }
    let issues: Value = serde_json::from_str(&folder.output("dups code --format gitlab")).unwrap();
    assert_eq!(issues[0]["location"]["path"], format!("code/{name}"));
    let comment = folder.output("dups code --format markdown");
    assert!(comment.contains("- ``` code/@all ``<img src=x>|"), "{comment}");
    assert!(
        comment.contains("\n`````python\ndef label") && comment.contains("\n`````\n"),
        "{comment}"
    );
}

#[test]
fn a_comment_fits_a_pull_request_unless_more_is_asked_for() {
    let text =
        String::from_iter((0..30).map(|number| LABEL.replace("customer", &format!("c{number}"))));
    let parted = text.replace("def ", "x = 1\ndef ");
    let folder = project(&[("a.py", &text), ("b.py", &parted)]);
    let comment = folder.output("dups code --format markdown");
    assert_eq!(comment.matches("<details>").count(), 20);
    assert!(comment.contains("20 of 30 clones shown"), "{comment}");
    assert_eq!(
        folder.output("dups code --format markdown --limit 30").matches("<details>").count(),
        30
    );
}

#[test]
fn lines_are_places_for_an_editor() {
    assert_eq!(
        two_copies().output("dups code --format lines"),
        "code/a.py:1:1: clone 1: 2 exact copies of 87 tokens, 8 removable lines; also at code/b.py:1-8\n\
         code/b.py:1:1: clone 1: 2 exact copies of 87 tokens, 8 removable lines; also at code/a.py:1-8\n"
    );
}

#[test]
fn one_run_writes_several_reports() {
    let folder = two_copies();
    let alone = |format: &str| folder.output(&format!("dups code --format {format}"));
    let ran = folder.run("dups code -o a.sarif -o a.md -o - -o a.csv --bom --fail-over 0").ended(1);
    assert_eq!(ran.stdout, alone("tsv --bom"));
    assert_eq!(ran.stderr.matches("1 clone in 2 files").count(), 1);
    assert_eq!([folder.read("a.sarif"), folder.read("a.md")], [alone("sarif"), alone("markdown")]);
    folder.output("dups code --format gitlab -o b.json -o b.html");
    assert_eq!([folder.read("b.json"), folder.read("b.html")], [alone("gitlab"), alone("html")]);

    folder.run("dups code -o c.csv -o code/a.py -o c.md").refused("one of the inputs");
    assert!(!folder.path("c.csv").exists());
}

#[test]
fn a_format_that_dups_lacks_is_tsv_by_name_and_refused_by_flag() {
    let folder = two_copies();
    assert!(folder.run("dups code -o plot.svg").ended(0).stderr.contains("TSV"));
    assert_eq!(folder.read("plot.svg"), folder.output("dups code"));
    folder.run("dups code --format svg").refused("dups writes");
}
