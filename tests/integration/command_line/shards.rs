//! An index in shards: it answers as one index does, and is whole or an error.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;

use super::{Folder, copy_folder, repository};

const MANIFEST: &str = "sufflex-shards.json";

impl Folder {
    fn shard_files(&self, name: &str) -> Vec<PathBuf> {
        let files = fs::read_dir(self.path(name)).unwrap().map(|file| file.unwrap().path());
        let mut shards: Vec<_> =
            files.filter(|file| file.extension().is_some_and(|ending| ending == "sfx")).collect();
        shards.sort();
        shards
    }

    /// Checks that each line has the same answer from `one.sfx` and from `shards`.
    #[track_caller]
    fn answers_alike(&self, lines: &[String]) {
        self.write("script", lines.join("\n"));
        let [one, shards] = ["one.sfx", "shards"]
            .map(|index| self.output(&format!("run script {index} --end-marker =END=")));
        let [one, shards] = [&one, &shards].map(|all| all.split("=END=\n").collect::<Vec<_>>());
        assert_eq!((one.len(), shards.len()), (lines.len() + 1, lines.len() + 1));
        for ((line, one), shards) in lines.iter().zip(one).zip(shards) {
            if line != "stats" {
                assert_eq!(one, shards, "{line}");
                continue;
            }
            let is_own = |row: &str| row.starts_with("algorithm") || row.starts_with("index_bytes");
            let rows = one.lines().zip(shards.lines()).filter(|(one, _)| !is_own(one));
            let given: Vec<_> = rows.filter(|(_, shards)| !shards.ends_with('\t')).collect();
            assert_eq!(given.len(), 8);
            given.into_iter().for_each(|(one, shards)| assert_eq!(one, shards));
        }
    }
}

/// Documents of random `units`, into which stretches of the earlier ones are copied.
fn documents(random: &mut Rng, units: &[&[u8]], longest: usize) -> Vec<Vec<u8>> {
    let mut all: Vec<Vec<usize>> = Vec::new();
    for _ in 0..12 {
        let mut document = Vec::new();
        for _ in 0..random.usize(..5) {
            document.extend((0..random.usize(..longest / 2)).map(|_| random.usize(..units.len())));
            let earlier = all.get(random.usize(..=all.len())).unwrap_or(&document);
            let start = random.usize(..=earlier.len() / 2);
            let copy: Vec<_> =
                earlier[start..].iter().take(random.usize(..longest)).copied().collect();
            (0..1 + usize::from(random.u8(..5) == 0)).for_each(|_| document.extend(&copy));
        }
        all.push(document);
    }
    all.iter()
        .map(|document| document.iter().flat_map(|&unit| units[unit]).copied().collect())
        .collect()
}

/// Questions of every kind, for an index whose repeats can be found from a length of `least`.
fn questions(least: usize, pattern: &str, kmers: &str) -> Vec<String> {
    let mut lines = vec!["stats".to_owned()];
    for flags in ["", "--limit 3", "-i --offsets bytes", "--mismatches 1", "--edits 1 --limit 40"] {
        lines.push(format!("find {pattern} {flags} -C 3"));
        lines.push(format!("find -f patterns {flags} --text-width 2"));
        lines.push(format!("count -f patterns {flags}"));
    }
    lines.push("find -e '[Aab].[^x]' --offsets chars".into());
    for flags in ["-k 1", "-k 3", "-k 4 --sort text", "-k 3 --limit 7", "-k 9 --min-count 2"] {
        lines.push(format!("kmers {flags} {kmers}"));
    }
    lines.push(format!("kmers -k 5 --spectrum {kmers}"));
    for rows in ["groups", "occurrences", "pairs", "ranges"] {
        for flags in ["", "--min-count 3", "--min-documents 3 --offsets chars", "--limit 1"] {
            lines.push(format!("longest --rows {rows} {flags}"));
            lines.push(format!("repeats --min-length {least} --rows {rows} {flags}"));
        }
    }
    let longer = least + 9;
    for flags in [
        "--kind all --sort count",
        "--kind supermaximal --limit 2",
        "--sort position --limit 4",
        "--limit 5",
        "--matching '[aA]{2}' --limit 2",
        &format!("--max-length {longer} --limit 2"),
        "--rows ranges --keep-first --offsets bytes",
    ] {
        lines.push(format!("repeats --min-length {least} {flags}"));
    }
    lines.push("repeats --kind tandem --min-length 4".into());
    lines.push("repeats --kind tandem --min-length 3 --max-length 6 --rows ranges".into());
    lines
}

#[test]
fn tiny_shards_of_text_answer_as_one_index() {
    let letters = ["a", "a", "b", "A", " ", "é", "É", "e\u{301}", "\r\n", "\n", "猫", "\u{1}"];
    let words = ["a ", "a, ", "b ", "A ", "ab\r\n", "é ", "É. ", "ba\n", "b\n\n"];
    let lines = ["a\n", "a b\n", "A\n", "\n", "b\r\n", "a\u{1}\n", "aa\n"];
    let readings: [(&str, &[&str], _, _); 7] = [
        ("", &letters, 32, "aab"),
        ("-i", &letters, 32, "aab"),
        ("--unit byte -i", &letters, 32, "aab"),
        ("--unit word", &words, 5, "'a b a'"),
        ("--unit word -i", &words, 5, "'a b a'"),
        ("--unit line", &lines, 1, "'a\nA'"),
        ("--unit line -i", &lines, 3, "'a\nA'"),
    ];
    for (seed, (flags, units, least, pattern)) in (0..).zip(readings.iter().cycle().take(14)) {
        let (folder, mut random) = (Folder::new(), Rng::with_seed(seed));
        let units: Vec<_> = units.iter().map(|unit| unit.as_bytes()).collect();
        fs::create_dir(folder.path("in")).unwrap();
        let documents = documents(&mut random, &units, 4 * least + 8);
        for (number, text) in documents.iter().enumerate() {
            folder.write(&format!("in/{number:02}"), text);
        }
        let reading = format!("in --input-format text {flags}");
        folder.output(&format!("index {reading} -o one.sfx"));
        let size = random.usize(1..=documents.concat().len() / 4);
        folder.output(&format!("index {reading} -o shards --shard-size {size}"));
        assert!(folder.shard_files("shards").len() > 2);
        folder.write(
            "patterns",
            if flags.contains("line") { "a\nb\n" } else { "a b\nab a\nzz z\nb é\n" },
        );
        let mut lines = questions(*least, pattern, "");
        if flags.contains("line") {
            lines.retain(|line| !line.starts_with("find") || line.contains("-f"));
            lines.retain(|line| !line.contains("--edits"));
        }
        folder.write("test", [&documents[3][..], b" a b ", &documents[7]].concat());
        lines.extend(["--min-length 3", &format!("{flags} --min-length 4 --offsets bytes")].map(
            |flags| {
                format!(
                    "overlap test {}",
                    if flags.contains("unit") {
                        flags.into()
                    } else {
                        format!("--unit char {flags}")
                    }
                )
            },
        ));
        folder.answers_alike(&lines);
    }
}

#[test]
fn tiny_shards_of_dna_answer_as_one_index() {
    for seed in 0..6 {
        let (folder, mut random) = (Folder::new(), Rng::with_seed(seed));
        let bases = [&b"ACGT".repeat(20)[..], b"NR"].concat();
        let mut records = documents(&mut random, &bases.chunks(1).collect::<Vec<_>>(), 130);
        let complement =
            |base: &u8| b"TGCAN"[b"ACGT".iter().position(|one| one == base).unwrap_or(4)];
        records.push(records[random.usize(..12)].iter().rev().map(complement).collect());
        let record = |(number, bases): (usize, &Vec<u8>)| {
            format!(">r{number}\n{}\n", String::from_utf8_lossy(bases))
        };
        folder.write("in.fa", records.iter().enumerate().map(record).collect::<String>());
        let (flags, kmers) =
            if seed % 2 == 0 { ("", "") } else { ("--both-strands", "--canonical") };
        folder.output(&format!("index in.fa {flags} -o one.sfx"));
        folder.output(&format!(
            "index in.fa {flags} -o shards --shard-size {}",
            random.usize(1..500)
        ));
        folder.write("patterns", "acgt\nGGA\nTTNA\n");
        let mut lines = questions(32, "ACG", kmers);
        lines.push("find --iupac --both-strands -f patterns".into());
        lines.push(format!("overlap in.fa {flags} --min-length 20"));
        folder.answers_alike(&lines);
    }
}

#[test]
fn stray_bytes_and_lone_returns_are_as_in_one_index() {
    let folder = Folder::new();
    let texts: [&[u8]; 4] =
        [b"caf\xc3\xa9 \xc3\xa9\xc3\xa9\xc3\xa9\xc3z \xc3", b"a\nb", b"a\rb\n", b"\xc3\xa9\0z"];
    texts.iter().zip(0..).for_each(|(text, number)| folder.write(&format!("t{number}"), text));
    let inputs = "t0 t1 t2 t3 --input-format text --encoding utf-8";
    folder.output(&format!("index {inputs} -o one.sfx"));
    folder.output(&format!("index {inputs} -o shards --shard-size 1"));
    folder
        .answers_alike(&[r#"["find", "a\rb"]"#, "kmers -k 2 --sort text", "stats"].map(Into::into));
}

#[test]
fn a_document_that_is_read_in_parts_has_its_own_shard_and_its_offsets() {
    let folder = Folder::new();
    let line = format!("{} de\u{301}ja\u{300}\r\n", "word ".repeat(2000));
    folder.write("long.txt", line.repeat(230) + "the end");
    let inputs = "prose.txt long.txt retelling.txt --unit line";
    let made = folder.run(&format!("index {inputs} --shard-size 1M -o shards")).ended(0);
    assert!(made.stderr.contains("long.txt is larger than a shard (1.0 MiB)"), "{made:?}");
    assert_eq!(folder.shard_files("shards").len(), 3);
    let find = |input| folder.output(&format!("find -e 'déjà|the end' {input} --offsets bytes"));
    assert_eq!(find("shards"), find("prose.txt long.txt retelling.txt"));
}

fn of_three() -> Folder {
    let folder = Folder::new();
    folder.output("index prose.txt retelling.txt server.log --shard-size 100 -o shards");
    folder
}

#[test]
fn a_missing_swapped_or_damaged_shard_is_an_error() {
    type Harm = fn(&[PathBuf]);
    let harms: [(&str, Harm); 6] = [
        ("shard 2 of 3 is missing", |files| fs::remove_file(&files[1]).unwrap()),
        ("is not the file that", |files| _ = fs::copy(&files[0], &files[2]).unwrap()),
        ("cut short", |files| fs::write(&files[1], &fs::read(&files[1]).unwrap()[..900]).unwrap()),
        ("unfinished, or has lost", |files| {
            fs::remove_file(files[0].with_file_name(MANIFEST)).unwrap()
        }),
        ("list of shards is damaged", |files| {
            let path = files[0].with_file_name(MANIFEST);
            let mut list: serde_json::Value =
                serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
            list["shards"].as_array_mut().unwrap().pop();
            fs::write(path, list.to_string()).unwrap();
        }),
        ("format version 9", |files| {
            fs::write(files[0].with_file_name(MANIFEST), r#"{"version": 9}"#).unwrap();
        }),
    ];
    for (words, harm) in harms {
        let folder = of_three();
        harm(&folder.shard_files("shards"));
        for line in
            ["count the shards", "verify shards", "count the shards prose.txt", "longest shards"]
        {
            folder.run(line).refused(words);
        }
    }
}

#[test]
fn a_changed_byte_in_a_large_table_is_an_error_even_for_a_count() {
    let folder = Folder::new();
    folder.output("index lambda.fa lambda.fa --shard-size 1M -o shards");
    let file = &folder.shard_files("shards")[0];
    let mut bytes = fs::read(file).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    fs::write(file, bytes).unwrap();
    folder.run("count GATTACA shards").refused("the checksum of section \"suffixes\" is wrong");
}

#[test]
fn a_build_resumes_and_notices_changed_inputs_or_flags() {
    let folder = of_three();
    let (files, expected) = (folder.shard_files("shards"), folder.output("count the shards"));
    fs::remove_file(folder.path("shards").join(MANIFEST)).unwrap();
    fs::remove_file(&files[2]).unwrap();
    let again = |flags: &str| {
        let line =
            format!("index prose.txt retelling.txt server.log --shard-size 100 -o shards {flags}");
        folder.run(&line).ended(0).stderr
    };
    assert!(again("").contains("kept 2 shards"));
    assert_eq!(
        (folder.shard_files("shards"), folder.output("count the shards")),
        (files, expected)
    );

    folder.write("prose.txt", "the one and the other");
    assert!(folder.run("count the shards").stderr.contains("prose.txt has changed since shards"));
    assert!(again("").contains("made earlier from other inputs or flags"));
    assert_eq!(
        folder.output("count the shards"),
        folder.output("count the prose.txt retelling.txt server.log")
    );
    let with_words = again("--unit word");
    assert!(
        with_words.contains("removed 3 shards") && !with_words.contains("kept"),
        "{with_words}"
    );
}

#[test]
fn appending_gives_the_index_of_all_and_a_failure_leaves_the_old_one() {
    let folder = Folder::new();
    folder.output("index prose.txt --unit word -i --shard-size 100 -o shards");
    let before = folder.output("find the shards");
    folder.run("index retelling.txt server.log lambda.fa --append -o shards").refused("one kind");
    assert!(folder.shard_files("shards").len() > 1);
    assert_eq!(folder.output("find the shards"), before);

    folder.output("index retelling.txt server.log --append -o shards");
    folder.output("index prose.txt retelling.txt server.log --unit word -i -o one.sfx");
    folder.answers_alike(&["find the -i", "repeats", "kmers -k 2"].map(Into::into));
    folder.run("index server.log --append -o shards").refused("holds this file already");
    folder.run("index questions.csv --append --unit line -o shards").refused("without --unit line");
    folder.run("index shards --append -o shards").refused("to itself");
    folder.run("index prose.txt --append -o none").refused("no index in shards here");

    folder.write("server.log", folder.read("server.log") + "one more line\n");
    let grown = folder.run("index server.log --append -o shards").ended(0);
    assert!(grown.stderr.contains("server.log both as it was and as it is"), "{grown:?}");
}

#[test]
fn what_shards_cannot_do_is_refused_with_the_reason() {
    let folder = of_three();
    for (line, words) in [
        ("suffixes shards", "each shard sorts only its own"),
        ("report shards", "the whole text at once"),
        ("passages shards -o page.html", "within one index"),
        ("repeats shards", "--min-length 32 or more"),
        ("repeats shards --min-length 40 --distinct", "the text around it"),
        ("kmers -k 2 shards --unit word", "shards was made without --unit word"),
        ("count a shards --field text", "leave out --field"),
        ("index prose.txt -o shards", "add --shard-size"),
        ("index prose.txt --shard-size 1K -o shop", "a folder of its own"),
        ("index prose.txt --shard-size 1K -o lambda.fa", "is no folder"),
        ("index server.log --shard-size 1K --unit template -o new", "whole of a log"),
        ("index missing.txt --shard-size 1K -o new", "missing.txt"),
    ] {
        folder.run(line).refused(words);
    }
    assert!(!folder.path("new").exists());
}

#[test]
fn the_folder_is_its_documents_among_other_inputs() {
    let folder = of_three();
    let plain = "prose.txt retelling.txt server.log";
    let find = |inputs: &str| folder.output(&format!("find the {inputs}"));
    assert_eq!(find("shards questions.csv"), find(&format!("{plain} questions.csv")));
    folder.output("index shards -o one.sfx");
    folder.output("index shards --shard-size 1M -o shards");
    assert_eq!(folder.shard_files("shards").len(), 1);
    assert_eq!([find("one.sfx"), find("shards")], [find(plain), find(plain)]);
    let walked = folder.run("count shard_size .").ended(1);
    assert!(walked.stderr.contains("left out ./shards, an index in shards"), "{walked:?}");
}

#[test]
fn the_refusal_of_one_index_gives_a_command_that_works() {
    let folder = Folder::new();
    let mut random = Rng::with_seed(1);
    let row = |_| {
        format!("{{\"text\": \"{}\"}}\n", String::from_iter((0..400).map(|_| random.lowercase())))
    };
    folder.write("rows.jsonl", (0..5000).map(row).collect::<String>());
    let refusal = folder.run("index rows.jsonl --field text --max-memory 12M -o one.sfx").ended(2);
    let command = refusal.stderr.split("long repeats: `sufflex ").nth(1).expect(&refusal.stderr);
    folder.output(&format!("{} --max-memory 12M", command.trim_end_matches("`\n")));
    assert!(folder.output("verify FOLDER").contains("ok, 2,000,000 characters of 5,000 documents"));
}

#[test]
fn shards_of_format_version_1_are_read() {
    let folder = Folder::new();
    copy_folder(&repository().join("tests/formats/shards-v1"), &folder.path("shards"));
    assert_eq!(
        folder.output("verify shards"),
        "shards: ok, 22 characters of 3 documents in 2 shards\n"
    );
    assert_eq!(
        folder.columns("find ana shards", "document,start"),
        "text1 1|text1 3|text3 0|text3 2"
    );
}
