//! Flags that are repeated, idle or at odds with a file name.

use super::Folder;

#[test]
fn a_flag_that_changes_nothing_gets_a_note_and_the_call_succeeds() {
    let folder = Folder::new();
    for (arguments, note) in [
        ("longest prose.txt -o plot.svg", "no format svg, so the file holds tsv"),
        ("longest prose.txt -o r.md", "no format markdown, so the file holds tsv"),
        ("longest prose.txt -o r.pdf", "r.pdf holds tsv"),
        ("longest prose.txt -o r.json --format csv", "r.json holds csv"),
        (
            "longest prose.txt -o a.csv --output b.csv",
            "--output is given more than once, and only the last holds: b.csv",
        ),
        ("longest articles.jsonl --field source --field text", "--field is given more than once"),
        ("kmers -k 2 -k3 prose.txt", "-k is given more than once"),
        ("dups shop --min-tokens 9 --min-tokens 50", "--min-tokens is given more than once"),
        ("dups shop --text-width 9", "--text-width has no effect"),
        ("longest prose.txt -g '*.md'", "--glob has no effect, since no input is a folder"),
        ("longest prose.txt --verbatim", "--verbatim has no effect"),
        ("longest prose.txt --search plain", "--search has no effect"),
        ("count a prose.txt --offsets bytes", "--offsets has no effect"),
        ("stats prose.txt --text-width 3", "--text-width has no effect"),
        ("report prose.txt --unit line", "--unit has no effect"),
        (
            "repeats --text 'cats are nice' --text 'dogs run fast' --rows ranges",
            "of 2 characters or more, not the usual 20",
        ),
    ] {
        let ran = folder.run(arguments).ended(0);
        assert!(ran.stderr.contains(note), "{ran:?}");
    }
    assert!(folder.read("plot.svg").starts_with("id\tlength"));
    for quiet in [
        "longest prose.txt -o a.txt --limit 1 --limit 1",
        "longest . -g '*.txt' -g '*.log'",
        "longest --text -i --text -i",
    ] {
        assert_eq!(folder.run(quiet).ended(0).stderr, "");
    }
    folder.run("longest prose.txt --format svg").refused("sufflex passages");
    let ran = folder
        .run_with(
            "run - prose.txt --text-width 5",
            "count a\nlongest --limit 1 --limit 2 -o s.svg\n",
        )
        .ended(0);
    assert!(
        ran.stderr.lines().count() == 2 && ran.stderr.contains("line 2: --limit is given"),
        "{ran:?}"
    );
}

#[test]
fn what_is_meant_for_a_spreadsheet_holds_no_formula() {
    let folder = Folder::new();
    let last_cell = |pattern: &str, flags: &str| {
        let rows = folder.run(&format!("count --text x {flags} -- '{pattern}'")).stdout;
        rows.lines().nth(1).unwrap().split([',', '\t']).next().unwrap().to_owned()
    };
    assert_eq!(last_cell("=1+1", "--format tsv --bom"), "'=1+1");
    assert_eq!(last_cell("\"=1+1\"", "--format tsv --bom"), "'\"=1+1\"");
    assert_eq!(last_cell(" =1+1", "--format csv"), "' =1+1");
    assert_eq!(last_cell("=1+1", "--format tsv --bom --verbatim"), "=1+1");
    assert_eq!(last_cell("=1+1", "--format tsv"), "=1+1");
}

#[test]
fn bed_names_are_short_printable_ascii_and_start_no_comment() {
    let folder = Folder::new();
    let word = "é".repeat(100);
    folder.write("#1", &word);
    let ran = folder.run(&format!("find {word} '#1' --format bed")).ended(0);
    assert_eq!(ran.stdout, format!("\\x231\t0\t200\t{}\t0\t+\n", r"\xc3\xa9".repeat(31)));
    assert!(ran.stderr.contains("comment"));
}

#[test]
fn a_driver_can_send_any_pattern_and_endless_input_is_refused() {
    let folder = Folder::new();
    folder.write("a.txt", "it's\n\"so\" it's\n\"so\"");
    let script = "[\"count\", \"--\", \"'s\\n\\\"so\"]\n[1]\n";
    let ran = folder.run_with("run - a.txt --format jsonl --end-marker .", script).ended(2);
    assert_eq!(ran.stdout, "{\"pattern\":\"'s\\n\\\"so\",\"count\":2,\"documents\":1}\n.\n.\n");
    if cfg!(unix) {
        folder
            .run("run /dev/zero a.txt --max-memory 500M")
            .refused("/dev/zero: a line is longer than");
    }
}

#[test]
fn offsets_hold_in_every_shape_of_row() {
    let folder = Folder::new();
    folder.write("a.txt", "\u{feff}é\r\nFOOTER\r\n-FOOTER");
    let rows = |arguments: &str, columns| folder.columns(&format!("{arguments} a.txt"), columns);
    assert_eq!(rows("find FOOTER --offsets bytes", "start,end"), "7 13|16 22");
    assert_eq!(rows("find FOOTER --offsets chars", "start,end"), "3 9|12 18");
    assert_eq!(
        rows("longest --rows pairs --offsets bytes", "start,end,other_start,other_end"),
        "7 13 16 22"
    );
    assert_eq!(rows("suffixes --prefix FOOTER --offsets bytes", "start"), "16|7");
    let ranges = "repeats a.txt --min-length 6 --rows ranges --keep-first";
    assert!(folder.run(ranges).stderr.contains("do not fit a.txt as it is stored"));
    for given in ["clean", "bytes"] {
        assert_eq!(folder.run(&format!("{ranges} --offsets {given}")).stderr, "");
    }
}
