//! `overlap`: its rows, the ways that TEST and the corpus are given, the gate and the page.

use super::Folder;

const ALL: &str = "document,length,covered,share,longest,other_document,other_start,other_end";
const SAMPLES: &str = "overlap questions.csv articles.jsonl --test-field question --field text";

#[test]
fn each_test_document_has_a_row() {
    let rows = [
        "questions.csv:2 18 16 0.889 16 articles.jsonl:1 0 78",
        "questions.csv:3 17 0 0 0   ",
        "questions.csv:4 7 7 1 7 articles.jsonl:10 0 34",
        "questions.csv:5 19 0 0 0   ",
    ];
    assert_eq!(Folder::new().columns(SAMPLES, ALL), rows.join("|"));
}

#[test]
fn case_counts_once_a_unit_is_given() {
    let folder = Folder::new();
    folder.write("test", "One Two three");
    for (flags, covered) in
        [("", "3"), ("--unit word", "0"), ("--unit word -i", "3"), ("--unit char", "11")]
    {
        let command = format!("overlap test --text 'so one two three' --min-length 3 {flags}");
        assert_eq!(folder.columns(&command, "covered"), covered, "{flags}");
    }
}

#[test]
fn places_can_fit_the_stored_corpus() {
    let folder = Folder::new();
    folder.write("test", "b c");
    folder.write("corpus", "\u{feff}e\u{301}\r\nb\r\nc d");
    folder.output("index corpus --unit word -i -o corpus.sfx");
    for corpus in ["corpus", "corpus.sfx"] {
        for (flags, place) in [("", "3 6"), ("--offsets bytes", "8 12"), ("--offsets chars", "4 8")]
        {
            let command = format!("overlap test {corpus} {flags}");
            assert_eq!(folder.columns(&command, "other_start,other_end"), place, "{command}");
            assert_eq!(folder.run(&command).stderr.contains("--offsets bytes"), flags.is_empty());
        }
    }
}

#[test]
fn a_match_runs_over_the_parts_of_a_long_text() {
    let folder = Folder::new();
    let lines = |numbers: std::ops::Range<usize>| -> String {
        numbers.map(|number| format!("word{number:06} {}\r\n", "-".repeat(187))).collect()
    };
    folder.write("corpus", lines(0..14_000));
    folder.write("test", lines(300..13_900) + "end");
    let found = folder.columns("overlap test corpus --offsets bytes --threads 1", ALL);
    assert_eq!(found, "test 13601 13600 1 13600 corpus 60000 2779810");
}

#[test]
fn a_saved_index_and_a_script_give_the_same_rows() {
    let folder = Folder::new();
    let expected = folder.output(SAMPLES);
    for (flags, is_read_through) in [("--unit word -i", false), ("", true), ("--unit word", true)] {
        folder.output(&format!("index articles.jsonl --field text {flags} -o saved.sfx"));
        let ran = folder.run("overlap questions.csv saved.sfx --test-field question").ended(0);
        assert_eq!(
            (&ran.stdout, ran.stderr.contains("--unit word -i")),
            (&expected, is_read_through)
        );
    }
    let script = "overlap questions.csv --test-field question";
    assert_eq!(
        folder.run_with("run - articles.jsonl --field text", script).ended(0).stdout,
        expected
    );
}

#[test]
fn test_takes_the_flags_of_the_corpus_that_fit_it() {
    let folder = Folder::new();
    let (corpus, columns) =
        ("articles.jsonl --field text --id-field id", "document,covered,other_document");
    folder.write("named", "{\"id\": \"x\", \"text\": \"Drive slowly\", \"q\": \"fog\"}");
    folder.write("unnamed", "{\"text\": \"Drive slowly\"}");
    folder.write("plain", "Drive slowly");
    folder.write("other", "{\"q\": \"Drive slowly\"}");
    for (test, row) in [
        ("named", "x 2 7"),
        ("named --test-field q --test-id-field text", "Drive slowly 1 3"),
        ("unnamed", "unnamed:1 2 7"),
        ("plain", "plain 2 7"),
    ] {
        assert_eq!(folder.columns(&format!("overlap {test} {corpus}"), columns), row);
    }
    folder.run(&format!("overlap other {corpus}")).refused("--test-field (\"q\")");
    let piped = folder.run_with(&format!("overlap - {corpus}"), folder.read("unnamed")).ended(0);
    assert!(piped.stdout.contains("-:1\t2\t2\t1\t2\t7"), "{piped:?}");
    assert!(
        folder.run_with("overlap plain", "drive slowly").ended(0).stdout.contains("plain\t2\t2\t1")
    );
    assert!(folder.run("overlap plain plain").stderr.contains("covers itself"));
    folder.run("overlap - -").refused("standard input cannot hold both");
    folder.run("overlap plain prose.txt -o plain").refused("one of the inputs");
    folder.run("overlap plain lambda.fa").refused("sequences");
}

#[test]
fn sequences_are_compared_by_bases() {
    let folder = Folder::new();
    folder.write("reads.fa", ">forward\nGGGCGGCGACCT\n>reverse\nAGGTCGCCGCCC\n");
    assert_eq!(folder.columns("overlap reads.fa lambda.fa", "covered"), "12|0");
    assert_eq!(
        folder.columns("overlap reads.fa lambda.fa --both-strands", "covered,other_start"),
        "12 0|12 0"
    );
}

#[test]
fn the_gate_counts_documents_that_are_half_covered() {
    let folder = Folder::new();
    folder.run(&format!("{SAMPLES} --fail-over 50")).ended(0);
    for output in ["--limit 1", "-o page.html"] {
        let failed = folder.run(&format!("{SAMPLES} --fail-over 49.9 {output}")).ended(1);
        assert!(failed.stderr.contains("2 of 4 test documents"), "{failed:?}");
    }
    folder.run(&format!("{SAMPLES} --fail-over 101")).refused("from 0 to 100");
}

#[test]
fn the_page_marks_what_is_covered_and_keeps_text_as_text() {
    let folder = Folder::new();
    folder.write("test", "<b>so</b> one & two, and no more");
    let page = folder.output("overlap test --text 'one two' --min-length 2 --format html");
    assert!(
        page.contains("<pre>&lt;b&gt;so&lt;/b&gt; <mark>one &amp; two</mark>, and no more</pre>"),
        "{page}"
    );
}
