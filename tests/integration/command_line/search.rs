//! `count` and `find`: mixed inputs, whole words, edits and ambiguity codes.

use super::Folder;

#[test]
fn each_document_is_searched_as_it_would_be_alone() {
    let folder = Folder::new();
    folder.write("a.fa", ">a\nGGACGTAA\n");
    folder.write("b.txt", "acgt, but not ACGT\n");
    for flags in ["", "--search plain", "--regex", "--regex --search plain", "--edits 0"] {
        let find = format!("find acgt a.fa b.txt {flags}");
        assert_eq!(folder.columns(&find, "document,start"), "a 2|b.txt 0", "{flags}");
        let count = folder.run(&format!("count acgt a.fa b.txt {flags}")).ended(0);
        assert!(count.stdout.ends_with("acgt\t2\t2\n") && count.stderr.is_empty(), "{count:?}");
    }
    assert_eq!(folder.columns("find acgu a.fa b.txt", "document,text"), "a ACGT");
    assert_eq!(folder.columns("find acgt b.txt a.fa --limit 1", "document"), "b.txt");
}

#[test]
fn a_file_of_bytes_changes_nothing_in_the_text_beside_it() {
    let folder = Folder::new();
    folder.write("crash.log", b"\0\0\0\0\n");
    assert_eq!(folder.columns("count -i é --text 'É é' crash.log", "count"), "2");
}

#[test]
fn every_pattern_with_codes_is_named_though_another_is_found() {
    let folder = Folder::new();
    let ran = folder.run_with("count -f - lambda.fa", "GTGYCAGC\nGTGCC\nacnt\n").ended(0);
    assert!(ran.stderr.contains("“GTGYCAGC”, “acnt”, add --iupac"), "{ran:?}");
    assert!(!ran.stderr.contains("GTGCC"), "{ran:?}");
    assert!(folder.run("count AC-T lambda.fa").ended(1).stderr.contains("other letters"));
    assert_eq!(folder.run("count GTGYC lambda.fa --iupac").ended(0).stderr, "");
}

#[test]
fn signs_that_words_drop_get_a_note() {
    let folder = Folder::new();
    let ran = folder.run("count --unit word C++ --text 'C and C++'").ended(0);
    assert!(
        ran.stdout.ends_with("\t2\t1\n") && ran.stderr.contains("signs are dropped"),
        "{ran:?}"
    );
    assert_eq!(folder.run("count --unit word 'C, and' --text 'C and C++'").ended(0).stderr, "");
}

#[test]
fn whole_words_are_those_that_a_reader_sees() {
    let folder = Folder::new();
    for (pattern, text, count) in [
        ("GPU", "新しいGPUを買った", "1"),
        ("北京", "我爱北京天安门", "1"),
        ("ERROR", "\x1b[31mERROR\x1b[0m x ERRORS", "1"),
        ("samt", "Ge\u{ad}samt samt", "1"),
        ("31", "\x1b[31;1mred\x1b[0m 31", "1"),
    ] {
        folder.write("a.txt", text);
        for flags in ["", "--regex", "--regex --search plain", "--edits 0"] {
            let command = format!("count -w {pattern} a.txt {flags}");
            assert_eq!(folder.columns(&command, "count"), count, "{command}");
        }
    }
    folder.write("a.txt", "\x1b[31mcats\x1b[0m é cats");
    assert_eq!(folder.columns(r"find -w -e '\w+s' a.txt", "start,text"), "5 cats|17 cats");
    assert_eq!(folder.columns("find -w -e 'cat|cats' --text 'é cats'", "text"), "cats");
}

#[test]
fn no_match_runs_out_of_a_part() {
    let folder = Folder::new();
    folder.write("a.txt", "It rained. We left. It\nrained again.\n");
    for pattern in ["'rained. We'", "-e 'rained. We'", "'rained. We left' --edits 2"] {
        folder.run(&format!("count {pattern} a.txt")).ended(0);
        let ran = folder.run(&format!("count {pattern} a.txt --within sentence")).ended(1);
        assert!(ran.stderr.contains("past the end of a sentence"), "{ran:?}");
    }
    for unit in ["char", "word"] {
        let command = format!("find -e '(?s)It.*' a.txt --within sentence --unit {unit}");
        assert_eq!(folder.columns(&command, "text"), r"It rained.|It\nrained again.");
    }
}

#[test]
fn edits_add_the_column_distance() {
    let folder = Folder::new();
    let text = "--text 'colour, color, collar, cooler'";
    let found = folder.columns(&format!("find colour --edits 2 {text}"), "text,distance");
    assert_eq!(found, "colour 0|color 1|collar 2");
    assert!(folder.output(&format!("find colour --edits 1 {text}")).contains("after\tdistance\n"));
    assert!(!folder.output(&format!("find colour --mismatches 1 {text}")).contains("distance"));
    let whole = "find -w colour --edits 1 --text 'colours colou discolour'";
    assert_eq!(folder.columns(whole, "text"), "colours|colou");
    let phrase = "find 'to be or not' --unit word --edits 1 --text 'so: to be, or perhaps not'";
    assert_eq!(folder.columns(phrase, "text,distance"), "to be, or perhaps not 1");
}

#[test]
fn a_saved_index_gives_the_matches_of_a_scan() {
    let folder = Folder::new();
    folder.output("index lambda.fa -o lambda.sfx");
    for flags in ["GCAGCGCAACACCCTTATCTGG --edits 5", "GCWGCNCAACAC --iupac --edits 2"] {
        let find = |path| folder.output(&format!("find {flags} {path} --both-strands"));
        assert!(find("lambda.fa").lines().count() > 1);
        assert_eq!(find("lambda.sfx"), find("lambda.fa"));
    }
}

#[test]
fn codes_match_their_bases_at_overlapping_sites() {
    let folder = Folder::new();
    folder.write("a.fa", ">a\nAGAGNGTTCTC\n");
    assert_eq!(folder.columns("find --iupac rgr a.fa", "start"), "0");
    assert_eq!(folder.columns("find --iupac RR a.fa", "start"), "0|1|2");
    let both = folder.columns("find --iupac GRG a.fa --both-strands", "start,strand");
    assert_eq!(both, "1 forward|8 reverse");
    assert_eq!(folder.columns("find --iupac GNGTT a.fa --mismatches 1", "start"), "3");
}

#[test]
fn a_search_that_cannot_be_made_says_what_to_do() {
    let folder = Folder::new();
    folder.run("count abc prose.txt --edits 3").refused("--edits 2 at most");
    folder.run("count éa prose.txt --edits 2").refused("--edits 1 at most");
    folder.run("count 'the sea' prose.txt --unit word --edits 2").refused("--edits 1 at most");
    folder.run_with("find -f - prose.txt --edits 2", "kettle\nab\n").refused("“ab”");
    folder.run("count kettle prose.txt --iupac").refused("--iupac needs DNA");
    folder.run("count ACIT lambda.fa --iupac").refused("'I' in the pattern");
    folder.run("count -e a.c prose.txt --edits 1").refused("leave out --regex");
    folder.run("count -e A.C lambda.fa --iupac").refused("leave out --regex");
    folder.run("count abcd prose.txt --edits 1 --mismatches 1").refused("not both");
}
