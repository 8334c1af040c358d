//! `dedup`: what it cuts, and all that it must leave as it was.

use std::fs;
use std::io::{Read, Write};
use std::ops::Range;

use fastrand::Rng;

use super::Folder;

const FIGURES: &str = "documents,changed,dropped,bytes,removed_bytes";

/// A character or a line end: as it is stored, and as it matches.
type Atom = (&'static str, &'static str);

const ATOMS: [Atom; 10] = [
    ("a", "a"),
    ("a", "a"),
    ("è", "è"),
    ("é", "é"),
    ("e\u{301}", "é"),
    (" ", " "),
    (" ", " "),
    ("\"", "\""),
    ("\n", "\n"),
    ("\r\n", "\n"),
];

/// The bytes of each unit of a cleaned text.
fn units(text: &str, unit: &str) -> Vec<Range<usize>> {
    let bounds = |part: &str| {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        start..start + part.len()
    };
    match unit {
        "byte" => (0..text.len()).map(|at| at..at + 1).collect(),
        "char" => text.split_inclusive(|_| true).map(bounds).collect(),
        "word" => {
            text.split([' ', '"', '\n']).filter(|word| !word.is_empty()).map(bounds).collect()
        }
        _ => text.lines().map(bounds).collect(),
    }
}

/// The atoms that stay when each window of `length` units that was seen before is cut; or, unless
/// the first is kept, each that is seen anywhere else.
fn naive(documents: &[Vec<Atom>], unit: &str, length: usize, keeps_first: bool) -> Vec<Vec<Atom>> {
    let texts: Vec<String> =
        documents.iter().map(|atoms| atoms.iter().map(|atom| atom.1).collect()).collect();
    let mut windows = Vec::new();
    for (document, text) in texts.iter().enumerate() {
        for (start, window) in units(text, unit).windows(length).enumerate() {
            let spelled: Vec<_> =
                window.iter().map(|unit| &text.as_bytes()[unit.clone()]).collect();
            windows.push((document, start, spelled));
        }
    }
    let shortened = |(document, atoms): (usize, &Vec<Atom>)| {
        let mut flagged: Vec<_> =
            units(&texts[document], unit).into_iter().map(|unit| (unit, false)).collect();
        for (number, (_, start, spelled)) in
            windows.iter().enumerate().filter(|(_, w)| w.0 == document)
        {
            let counts = |other: usize| other < number || (other > number && !keeps_first);
            if windows
                .iter()
                .enumerate()
                .any(|(other, window)| counts(other) && window.2 == *spelled)
            {
                flagged[*start..start + length].iter_mut().for_each(|unit| unit.1 = true);
            }
        }
        let runs = flagged.chunk_by(|one, other| one.1 == other.1).filter(|run| run[0].1);
        let cuts: Vec<_> = runs.map(|run| run[0].0.start..run[run.len() - 1].0.end).collect();
        let mut end = 0;
        let stays = |atom: &Atom| {
            end += atom.1.len();
            !cuts.iter().any(|cut| cut.start <= end - atom.1.len() && end <= cut.end)
        };
        atoms.iter().copied().filter(stays).collect()
    };
    documents.iter().enumerate().map(shortened).collect()
}

/// The files that hold `documents` in the form numbered `form`, and the flags that read them.
fn saved(documents: &[Vec<Atom>], form: u64) -> (Vec<Vec<u8>>, &'static str) {
    let texts = documents.iter().map(|atoms| atoms.iter().map(|atom| atom.0).collect::<String>());
    let wide = |text: String| {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()
    };
    let json = |text: String| serde_json::to_string(&text).unwrap();
    let escaped = |text: String| json(text).replace('é', "\\u00E9").replace('\u{301}', "\\u0301");
    let table = |delimiter: char| {
        let row = |text: String| {
            format!("1{delimiter}\"{}\"{delimiter} z\r\n", text.replace('"', "\"\""))
        };
        format!("n{delimiter}text{delimiter}z\r\n{}", texts.clone().map(row).collect::<String>())
    };
    let whole = match form {
        0 => return (texts.map(String::into_bytes).collect(), ""),
        1 => return (texts.map(wide).collect(), ""),
        2 => {
            texts.map(|text| format!("{{\"n\" : NaN,\"text\":{} }}\r\n\n", escaped(text))).collect()
        }
        3 => {
            let rows: Vec<_> = texts.map(|text| format!("{{\"text\": {}}}", json(text))).collect();
            format!("[\n  {}\n]", rows.join(",\n  "))
        }
        4 => {
            let turns: Vec<_> = texts.map(|text| format!("{{\"c\":{}}}", escaped(text))).collect();
            return (vec![format!("{{\"m\":[{}]}}", turns.join(",")).into()], "--field m[].c");
        }
        5 => table(','),
        _ => return (vec![wide(table('\t'))], "--field text"),
    };
    (vec![whole.into()], "--field text")
}

#[test]
fn every_form_loses_what_comparing_all_windows_finds() {
    let (folder, mut changed) = (Folder::new(), 0);
    for seed in 0..7 * 4 * 6 {
        let mut random = Rng::with_seed(seed);
        let (form, unit) = (seed % 7, ["char", "byte", "word", "line"][seed as usize % 4]);
        let mut atoms: Vec<Atom> = Vec::new();
        let mut document = |random: &mut Rng| {
            let start = atoms.len();
            for _ in 0..random.usize(1..4) {
                atoms.extend((0..random.usize(1..12)).map(|_| ATOMS[random.usize(..ATOMS.len())]));
                let from = random.usize(..atoms.len());
                atoms.extend_from_within(from..atoms.len().min(from + random.usize(..20)));
            }
            atoms[start..].to_vec()
        };
        let documents: Vec<_> = (0..random.usize(1..5)).map(|_| document(&mut random)).collect();
        let length = random.usize(1..if matches!(unit, "word" | "line") { 4 } else { 9 });
        let keep = ["first", "none"][random.usize(..2)];
        let expected = naive(&documents, unit, length, keep == "first");
        changed += usize::from(expected != documents);

        let (files, flags) = saved(&documents, form);
        fs::create_dir(folder.path(&format!("in{seed}"))).unwrap();
        (0..)
            .zip(files)
            .for_each(|(number, file)| folder.write(&format!("in{seed}/{number}"), file));
        let command = format!(
            "dedup in{seed} -o out{seed} {flags} --unit {unit} --min-length {length} --keep {keep}"
        );
        folder.output(&command);
        for (number, file) in saved(&expected, form).0.into_iter().enumerate() {
            let written = fs::read(folder.path(&format!("out{seed}/{number}"))).unwrap();
            assert_eq!(
                written.escape_ascii().to_string(),
                file.escape_ascii().to_string(),
                "{command}"
            );
        }
    }
    assert!(changed > 100, "only {changed} cases had a cut");
}

/// What is written for `input`, which is piped in and out.
#[track_caller]
fn piped(input: &str, flags: &str) -> String {
    Folder::new().run_with(&format!("dedup -o - {flags}"), input).ended(0).stdout
}

#[test]
fn cuts_snap_to_words_and_lines_and_take_crumbs() {
    let text = "xone two three fourx\nyone two three foury";
    assert_eq!(piped(text, "--min-length 9"), "xone two three fourx\nyy");
    assert_eq!(piped(text, "--min-length 9 --snap word"), "xone two three fourx\nyone  foury");
    assert_eq!(
        piped("a. (b c), d; e. (b c), f", "--min-length 6 --snap word"),
        "a. (b c), d; e.  f"
    );
    let lines = "1 a\r\nb\r\nc\r\nd 1\r\n2 a\r\nb\r\nc\r\nd 2\r\n";
    assert_eq!(
        piped(lines, "--min-length 5 --snap line"),
        "1 a\r\nb\r\nc\r\nd 1\r\n2 a\r\nd 2\r\n"
    );
    assert_eq!(
        piped("a\nb\nx\na\nb\ny\n", "--unit line --min-length 2 --snap line"),
        "a\nb\nx\ny\n"
    );
    assert_eq!(piped("abcd,efgh;1abcd23efgh4", "--min-length 4 --min-keep 2"), "abcd,efgh;1234");
    assert_eq!(piped("abcd,efgh;1abcd23efgh4", "--min-length 4 --min-keep 3"), "abcd,efgh;14");
}

#[test]
fn empty_rows_are_dropped_only_when_asked_and_counted() {
    let folder = Folder::new();
    folder.write("in", "{\"t\":\"abcd\"}\n{\"t\":\"abcd\"}\n{\"t\":null}\n{\"t\":\"abcd!\"}");
    assert_eq!(folder.columns("dedup in --field t --min-length 4 -o out", FIGURES), "3 2 0 13 8");
    assert_eq!(folder.read("out"), "{\"t\":\"abcd\"}\n{\"t\":\"\"}\n{\"t\":null}\n{\"t\":\"!\"}");
    assert_eq!(
        folder.columns("dedup in --field t --min-length 4 -o out --drop-empty", FIGURES),
        "3 2 1 13 8"
    );
    assert_eq!(folder.read("out"), "{\"t\":\"abcd\"}\n{\"t\":null}\n{\"t\":\"!\"}");

    let flags = "--field t --min-length 4 --keep none --drop-empty";
    let array = "[\n {\"t\":\"abcd\"},\n {\"t\":\"x\"},\n {\"t\":\"abcd\"},\n {\"t\":\"y\"},\n {\"t\":\"abcd\"}\n]";
    assert_eq!(piped(array, flags), "[\n {\"t\":\"x\"},\n {\"t\":\"y\"}\n]");
    assert_eq!(piped("n,t\n1,abcd\n2,x\n3,abcd\n", flags), "n,t\n2,x\n");
    assert_eq!(
        piped("n,t\n1,a b.\n2,a b!\n", "--field t --unit word --min-length 2 --drop-empty"),
        "n,t\n1,a b.\n"
    );
}

#[test]
fn a_cell_is_quoted_if_a_cut_would_make_it_read_otherwise() {
    let flags = "--field t --min-length 4";
    assert_eq!(piped("n,t\n1,abcd\n2,abcd\"x\" y\n", flags), "n,t\n1,abcd\n2,\"\"\"x\"\" y\"\n");
    assert_eq!(piped("t\nabcd\nabcd\n", flags), "t\nabcd\n\"\"\n");
}

#[test]
fn code_pages_stay() {
    let folder = Folder::new();
    folder.write("in", b"n;t\r\n\xe0;caf\xe9s \xe9t\xe9\r\n\xf1;\xe0caf\xe9s!\r\n");
    for flags in ["--field t", "--input-format text"] {
        folder.output(&format!("dedup in {flags} --encoding latin1 --min-length 5 -o out"));
        assert_eq!(
            fs::read(folder.path("out")).unwrap(),
            b"n;t\r\n\xe0;caf\xe9s \xe9t\xe9\r\n\xf1;\xe0!\r\n"
        );
    }
}

#[test]
fn sequences_are_wrapped_anew_or_masked() {
    let fasta = ">a one\r\nAACCG\r\nGTt\r\n>b\r\nTACCG\r\nGTCAT\r\nn\r\n\r\n>c\r\nACCGGT";
    assert_eq!(
        piped(fasta, "--min-length 6"),
        ">a one\r\nAACCG\r\nGTt\r\n>b\r\nTCATn\r\n\r\n>c\r\n"
    );
    assert_eq!(
        piped(fasta, "--min-length 6 --drop-empty"),
        ">a one\r\nAACCG\r\nGTt\r\n>b\r\nTCATn\r\n\r\n"
    );
    let masked = ">a one\r\nAaccg\r\ngtt\r\n>b\r\nTaccg\r\ngtCAT\r\nn\r\n\r\n>c\r\naccggt";
    assert_eq!(piped(fasta, "--min-length 6 --mask --keep none"), masked);
    assert_eq!(
        piped(">a\nAAACCG\n>b\nCGGTTTA\n", "--min-length 6 --mask --both-strands"),
        ">a\nAAACCG\n>b\ncggtttA\n"
    );
    let fastq = "@a\nACGTAA\n+\n@BCDEF\n@b\nTACGTC\n+b\n@23456\n@c\nACGT\n+\nIIII\n";
    assert_eq!(
        piped(fastq, "--min-length 4"),
        "@a\nACGTAA\n+\n@BCDEF\n@b\nTC\n+b\n@6\n@c\n\n+\n\n"
    );
}

#[test]
fn compression_stays_unless_the_name_says_otherwise() {
    let (folder, text) = (Folder::new(), "abcdefgh,abcdefgh!");
    folder.write("in.txt", text);
    let magics: [(_, &[u8]); 5] = [
        ("gz", b"\x1f\x8b\x08\0"),
        ("bgz", b"\x1f\x8b\x08\x04"),
        ("zst", b"\x28\xb5"),
        ("xz", b"\xfd7zXZ"),
        ("bz2", b"BZh"),
    ];
    for (extension, magic) in magics {
        folder.output(&format!("dedup in.txt -o whole.{extension}"));
        folder.output(&format!("dedup whole.{extension} --min-length 8 -o cut"));
        assert!(fs::read(folder.path("cut")).unwrap().starts_with(magic), "{extension}");
        let unpacked = folder.run("dedup cut -o plain.txt").ended(0);
        assert!(unpacked.stderr.contains("not compressed, as its name says"), "{unpacked:?}");
        assert_eq!(folder.read("plain.txt"), "abcdefgh,!");
    }
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(text.as_bytes()).unwrap();
    folder.run_with("dedup --min-length 8 -o out.gz", packed.finish().unwrap()).ended(0);
    let mut cut = String::new();
    flate2::read::GzDecoder::new(fs::File::open(folder.path("out.gz")).unwrap())
        .read_to_string(&mut cut)
        .unwrap();
    assert_eq!(cut, "abcdefgh,!");
}

#[test]
fn a_folder_mirrors_many_inputs() {
    let folder = Folder::new();
    for (name, text) in [("a/x", "abcd1"), ("a/deep/x", "2abcd"), ("b/x", "abcd")] {
        fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        folder.write(name, text);
    }
    folder.output("dedup a --min-length 4 -o one");
    assert_eq!([folder.read("one/deep/x"), folder.read("one/x")], ["2abcd", "1"]);
    assert_eq!(
        folder.columns("dedup a/x ./b/../b --min-length 4 -o two --drop-empty", FIGURES),
        "2 1 1 9 4"
    );
    assert!(folder.read("two/a/x") == "abcd1" && !folder.path("two/b/x").exists());
}

#[test]
fn nothing_is_written_over_an_input_or_in_part() {
    let folder = Folder::new();
    folder.write("bad.jsonl", "{\"text\": \"a\"}\n{\"text\": 3}\n");
    folder.write("old", "as it was");
    folder.write("blob", [0, 1, 2, 255, 0, 3]);
    folder.output("index prose.txt -o prose.sfx");
    let before = folder.names();
    for (arguments, words) in [
        ("prose.txt -o ./prose.txt", "one of the inputs"),
        ("shop -o shop", "one of the inputs"),
        ("prose.txt server.log -o .", "one of the inputs"),
        ("prose.txt prose.txt -o out", "name each once"),
        ("prose.txt server.log -o old", "give -o a folder"),
        ("shop -o -", "give -o a folder"),
        ("bad.jsonl --field text -o old", "line 2"),
        ("articles.jsonl -o out.jsonl", "--field"),
        ("articles.jsonl --field text -o out.parquet", "the input's format, JSON"),
        ("blob -o out", "--input-format raw"),
        ("prose.sfx -o out", "saved index"),
        ("prose.txt --mask -o out", "--mask is for FASTA"),
        ("lambda.fa --snap word -o out", "leave out --snap"),
    ] {
        folder.run(&format!("dedup {arguments}")).refused(words);
    }
    let partly = folder.run("dedup articles.jsonl bad.jsonl --field text -o out").ended(2);
    assert!(
        partly.stderr.contains("bad.jsonl: line 2")
            && partly.stderr.contains("nothing was written")
    );
    assert!(folder.names() == before && folder.read("old") == "as it was");
}

#[cfg(feature = "parquet")]
#[test]
fn parquet_keeps_its_other_columns() {
    use parquet::file::reader::{FileReader, SerializedFileReader};

    let folder = Folder::new();
    let contents = |name: &str| {
        let file = SerializedFileReader::new(fs::File::open(folder.path(name)).unwrap()).unwrap();
        let (about, group) = (file.metadata().file_metadata(), file.metadata().row_group(0));
        let codecs: Vec<_> = group.columns().iter().map(|column| column.compression()).collect();
        let form = (about.schema().clone(), about.key_value_metadata().cloned(), codecs);
        (form, file.into_iter().map(|row| row.unwrap().to_string()).collect::<Vec<_>>())
    };
    let footer = "Read more in our newsletter.";
    for codec in ["snappy", "zstd", "gzip"] {
        fs::copy(
            super::repository().join(format!("tests/rows/{codec}.parquet")),
            folder.path("in"),
        )
        .unwrap();
        let (form, rows) = contents("in");
        let without =
            |row: usize, before: &str| rows[row].replace(&format!("{before}{footer}"), before);

        assert_eq!(
            folder.columns("dedup in --field text --min-length 20 -o out", FIGURES),
            "4 2 0 118 56"
        );
        let mut expected = rows.clone();
        (expected[2], expected[3]) = (without(2, "text: \""), without(3, ";"));
        assert_eq!(contents("out"), (form.clone(), expected));

        folder.output("dedup in --field messages[].content --min-length 20 --drop-empty -o out");
        let expected = vec![rows[0].clone(), rows[1].clone(), rows[3].clone(), without(4, "Bye?")];
        assert_eq!(contents("out"), (form, expected));
    }
    folder.run("dedup in -o out").refused("--field");
}
