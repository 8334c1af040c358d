//! `run`, on files and through a pipe.

use std::io::{BufRead, BufReader, Write};

use super::Folder;

#[test]
fn lines_have_comments_quotes_and_their_own_files() {
    let folder = Folder::new();
    let script = "# A comment\n\ncount 'the lamp' # another\n\
        sufflex repeats --unit word -o \"two words.csv\"\ncount nowhere\n";
    folder.write("script", script);
    let counts =
        folder.output("count 'the lamp' prose.txt") + &folder.run("count nowhere prose.txt").stdout;
    assert_eq!(folder.output("run script prose.txt"), counts);
    assert_eq!(
        folder.read("two words.csv"),
        folder.output("repeats prose.txt --unit word --format csv")
    );
}

#[test]
fn the_flags_of_run_are_the_defaults_of_its_lines() {
    let folder = Folder::new();
    folder.write("script", "kmers -k 1\nkmers -k 1 --unit char --limit 2 --format tsv\n");
    folder.output("run script --text 'b a B' --unit word -i --limit 1 -o all.csv");
    assert_eq!(
        folder.read("all.csv"),
        "kmer,count,documents,rank\nb,2,1,1\nkmer\tcount\tdocuments\trank\n \t2\t1\t0\nb\t2\t1\t3\n"
    );
}

#[test]
fn answers_share_a_file_only_if_its_format_allows() {
    let folder = Folder::new();
    folder.write("script", "longest\nstats\n");
    folder
        .run("run script prose.txt -o all.html")
        .refused("line 2: an html or json file holds one");
    folder.write("mixed", "longest\nstats --format csv\n");
    folder.run("run mixed prose.txt -o all.json").refused("line 2: an html or json file holds one");
    folder.output("run script prose.txt -o all.csv --bom");
    assert_eq!(folder.read("all.csv").rfind('\u{feff}'), Some(0));
}

#[test]
fn the_whole_script_is_checked_before_any_work() {
    let folder = Folder::new();
    folder.write("regexes", "a\nb(\n");
    for (line, advice) in [
        ("count -e -f regexes", "unclosed group"),
        ("longest -o shop/../first.csv", "written twice"),
        ("repeets", "'repeets' is not a command"),
        ("count 'open", "quotation mark"),
        ("repeats prose.txt", "takes no paths"),
        ("kmers -k 0", "1 or more"),
        ("find -e '('", "unclosed group"),
        ("repeats --matching '('", "unclosed group"),
        ("repeats --both-strands", "DNA"),
        ("count -f missing.txt", "missing.txt"),
        ("stats -o nowhere/a.csv", "nowhere/a.csv"),
        ("stats -o prose.txt", "one of the inputs"),
        ("stats -o script", "one of the inputs"),
        ("longest -o ./first.csv", "written twice"),
        ("dups", "cannot be a script line"),
    ] {
        folder.write("script", format!("stats -o first.csv\n\n{line}\n"));
        let ran = folder.run("run script prose.txt");
        assert!(ran.stderr.starts_with("sufflex: script, line 3: "), "{ran:?}");
        ran.refused(advice);
        assert!(!folder.path("first.csv").exists(), "{line}");
    }
}

#[test]
fn a_script_reads_the_same_however_it_was_saved() {
    let folder = Folder::new();
    let script = "count été\ncount -i ÉTÉ\n";
    let expected = "pattern\tcount\tdocuments\nété\t1\t1\npattern\tcount\tdocuments\nÉTÉ\t1\t1\n";
    let windows = format!("\u{feff}{}", script.replace('\n', "\r\n"));
    for saved in [
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.into_bytes(),
        script.replace('\n', "\r").into_bytes(),
        script.replace('é', "e\u{301}").trim_end().into(),
    ] {
        folder.write("script", &saved);
        assert_eq!(folder.output("run script --text été"), expected);
        assert_eq!(folder.run_with("run - --text été", &saved).ended(0).stdout, expected);
    }
}

#[test]
fn a_pipe_is_answered_line_by_line_and_outlives_a_mistake() {
    let folder = Folder::new();
    let command = "run - --text banana --format jsonl --end-marker done";
    let mut child = folder.command(command).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut ask = |line: &str| {
        writeln!(input, "{line}").unwrap();
        output.by_ref().take_while(|line| line != "done").collect::<String>()
    };
    assert_eq!(ask("count ana"), r#"{"pattern":"ana","count":2,"documents":1}"#);
    assert_eq!(ask("kmers -k 0"), "");
    assert_eq!(ask("count b"), r#"{"pattern":"b","count":1,"documents":1}"#);
    drop(input);
    let ended = child.wait_with_output().unwrap();
    assert_eq!(ended.status.code(), Some(2));
    assert!(ended.stderr.starts_with(b"sufflex: standard input, line 2: "));
}
