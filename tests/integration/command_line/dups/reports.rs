//! Each format, on code and paths that try to break out of it.
#![cfg(unix)]

use serde_json::{Value, json};

use super::{Folder, LABEL, TOTAL, project, two_copies};

const NAME: &str = "a <b>&\"]]> \x1b[2J\n%é.py";

fn awkward() -> Folder {
    let text =
        LABEL.replace("customer.street", "']]></script><img src=x>\x1b[2J\x07\u{202e}\u{ffff}'");
    project(&[(NAME, &text), ("z.py", &text.replace("Flat", "Room"))])
}

fn report(folder: &Folder, format: &str) -> String {
    let text = folder.output(&format!("dups code --match renamed --format {format}"));
    assert!(
        !text.contains(|character: char| character.is_control() && character != '\n'),
        "{text}"
    );
    text
}

fn parsed(folder: &Folder, format: &str) -> Value {
    serde_json::from_str(&report(folder, format)).unwrap()
}

#[test]
fn the_table_has_each_place_a_snippet_and_the_summary() {
    let text = report(&awkward(), "table");
    for part in [
        r"\x1b[2J\n%é.py:1-8",
        "code/z.py:1-8",
        "1 │ def label(customer):",
        "16 of 16 lines duplicated (100.00%), 8 removable",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn rows_have_the_promised_columns() {
    let folder = two_copies();
    let columns = "group,kind,tokens,copies,document,start_line,end_line,start_column,end_column";
    let rows = "1,exact,87,2,code/a.py,1,8,1,27\n1,exact,87,2,code/b.py,1,8,1,27\n";
    assert_eq!(
        folder.output("dups code --format csv").replace('\r', ""),
        format!("{columns}\n{rows}")
    );
    let summary =
        folder.columns("dups code --summary", "scope,name,duplicated_percent,removable_lines");
    assert_eq!(
        summary,
        "total  100 8|language python 100 8|file code/a.py 100 0|file code/b.py 100 8"
    );
    assert_eq!(parsed(&awkward(), "json")[0]["document"], format!("code/{NAME}"));
    folder.run("dups code --format bed").refused("--format");
    folder.run("dups code --summary --format sarif").refused("--summary");
}

#[test]
fn sarif_has_one_result_with_every_copy() {
    let log = parsed(&awkward(), "sarif");
    assert_eq!(log["version"], "2.1.0");
    let run = &log["runs"][0];
    let [result] = &run["results"].as_array().unwrap()[..] else { panic!("one result") };
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!([&rule["id"], &result["ruleId"]], ["renamed-clone"; 2]);
    let place = |uri| json!({ "artifactLocation": { "uri": uri }, "region": { "startLine": 1, "startColumn": 1, "endLine": 8, "endColumn": 28 } });
    let encoded = "code/a%20%3Cb%3E%26%22%5D%5D%3E%20%1B%5B2J%0A%25%C3%A9.py";
    assert_eq!(result["locations"], json!([{ "physicalLocation": place(encoded) }]));
    assert_eq!(
        result["relatedLocations"],
        json!([{ "id": 1, "physicalLocation": place("code/z.py") }])
    );
}

#[test]
fn gitlab_fingerprints_are_unique_and_outlast_a_move() {
    let folder = project(&[("a.py", &LABEL.repeat(2))]);
    let fingerprints = || {
        [0, 1].map(|issue| {
            parsed(&folder, "gitlab")[issue]["fingerprint"].as_str().unwrap().to_owned()
        })
    };
    let before = fingerprints();
    assert_ne!(before[0], before[1]);
    folder.write("code/a.py", format!("\n\n{}", LABEL.repeat(2)));
    assert_eq!(fingerprints(), before);
    let location = json!({ "path": format!("code/{NAME}"), "lines": { "begin": 1, "end": 8 } });
    assert_eq!(parsed(&awkward(), "gitlab")[0]["location"], location);
}

#[test]
fn xml_holds_only_what_xml_allows() {
    let text = report(&awkward(), "cpd-xml");
    assert!(
        text.contains(
            r#"path="code/a &lt;b&gt;&amp;&quot;]]&gt; \x1b[2J&#10;%é.py" line="1" endline="8""#
        ),
        "{text}"
    );
    assert!(
        !text.contains("]]>") && !text.contains("<img") && !text.contains('\u{ffff}'),
        "{text}"
    );
}

#[test]
fn the_page_marks_differences_and_keeps_code_as_text() {
    let page = report(&awkward(), "html");
    assert!(
        page.contains("<mark>&#39;Flat &#39;</mark>")
            && page.contains("<mark>&#39;Room &#39;</mark>")
    );
    assert_eq!((page.matches("<mark>").count(), page.matches("</script>").count()), (2, 1));
    assert!(!page.contains("<img") && !page.contains("a <b>") && !page.contains('\u{202e}'));
}

#[test]
fn every_format_is_whole_when_there_are_no_clones() {
    let folder = project(&[("a.py", LABEL)]);
    assert_eq!([parsed(&folder, "json"), parsed(&folder, "gitlab")], [json!([]), json!([])]);
    assert_eq!(parsed(&folder, "sarif")["runs"][0]["results"], json!([]));
    assert!(report(&folder, "cpd-xml").ends_with("\">\n</pmd-cpd>\n"));
    assert!(report(&folder, "table").starts_with("0 clones in 1 file"));
}

#[test]
fn people_hear_once_of_a_copied_folder() {
    let files =
        [("ui/a.py", LABEL), ("ui/b.py", TOTAL), ("ui_old/a.py", LABEL), ("ui_old/b.py", TOTAL)];
    let folder = project(&files);
    let told = "1. code/ui_old is a copy of code/ui: 2 files, 16 removable lines";
    let table = folder.output("dups code --format table");
    assert!(table.starts_with(told) && !table.contains("\n2. "), "{table}");
    assert_eq!(folder.output("dups code --format html").matches(told).count(), 1);
    assert_eq!(folder.columns("dups code", "group"), "1|1|2|2");
}

#[test]
fn the_summary_counts_tests_apart() {
    let folder = project(&[("a.py", LABEL), ("test_b.py", &TOTAL.repeat(2))]);
    let rows = folder.columns("dups code --summary", "scope,lines,duplicated_lines");
    assert_eq!(rows, "total 24 16|language 24 16|production 8 0|tests 16 16|file 16 16");
    assert!(folder.output("dups code --format table").ends_with("; 1 clone in tests\n"));
}

#[test]
fn a_refusal_for_want_of_memory_has_one_figure_that_is_enough() {
    let text = |file: usize| {
        (0..15_000).map(|line| format!("a{file}(b{line}, c, d, e, f, g, h);\n")).collect::<String>()
    };
    let folder = project(&[("a.c", &text(1)), ("b.c", &text(1)), ("c.c", &text(2))]);
    let figures = ["16M", "20M"].map(|limit| {
        let message = folder.run(&format!("dups code --max-memory {limit}")).ended(2).stderr;
        let (_, rest) = message.split_once("needs about ").expect(&message);
        rest.split_once(" MiB").unwrap().0.parse::<f64>().unwrap()
    });
    assert!(figures.iter().all(|figure| (figure - figures[0]).abs() < 1.0), "{figures:?}");
    folder.run(&format!("dups code --max-memory {}M", figures[0])).ended(0);
}
