//! Input that is a known format, or nearly is, and what is said of it.

use std::io::Write;
use std::process::Command;

use super::Folder;

/// The count of `pattern` in `input`, and the notes.
#[track_caller]
fn count(pattern: &str, input: impl AsRef<[u8]>) -> (String, String) {
    let ran = Folder::new().run_with(&format!("count {pattern}"), input);
    assert_ne!(ran.status, Some(2), "{ran:?}");
    (ran.stdout.lines().nth(1).unwrap().split('\t').nth(1).unwrap().to_owned(), ran.stderr)
}

#[track_caller]
fn assert_counts(pattern: &str, input: impl AsRef<[u8]>, expected: usize, note: &str) {
    let (found, notes) = count(pattern, &input);
    let is_told = notes.contains(note) && notes.is_empty() == note.is_empty();
    assert!(
        found == expected.to_string() && is_told,
        "{found} {notes} in {:.200}",
        input.as_ref().escape_ascii().to_string()
    );
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn gzip(text: &str, is_bgzf: bool) -> Vec<u8> {
    let mut header = flate2::GzBuilder::new();
    if is_bgzf {
        header = header.extra(*b"BC\x02\0\0\0");
    }
    let mut encoder = header.write(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn untidy_fasta_is_fasta_in_small_and_large_files_alike() {
    let filler = format!(">filler\n{}", format!("{}\n", "TTAA".repeat(15)).repeat(3000));
    for (text, note) in [
        ("# note\n>a\nGGAC\nGTAA\n", "\"# note\", which is no sequence"),
        (">a x\nGGAC\n# note\nGTAA\n", "\"# note\", which is no sequence"),
        ("Downloaded on 1 May\n\n>a x\nGGAC\nGTAA\n", "\"Downloaded on 1 May\""),
        ("\x1b[32m>a\x1b[0m\nGGAC\nGTAA\n", ""),
        (">a\nGG\x1b[01;31m\x1b[KAC\x1b[m\x1b[K\nGTAA\n", ""),
        (">a\n??AC\nGTAA\n>b\nAC?GT\n", ""),
        (">a\nSequence unavailable\n>b\nGGAC\nGTAA\n", "\"Sequence unavailable\""),
        (">a\nNo UTR is annotated for this transcript\n>b\nGGAC\nGTAA\n", "\"No UTR is"),
        (">a\nSEQUENCE UNAVAILABLE\n>b\nGGAC\nGTAA\n", "which is no sequence"),
    ] {
        for whole in [text.to_owned(), text.to_owned() + &filler, filler.clone() + text] {
            assert_counts("ACGT", &whole, 1, note);
        }
    }
    assert_counts("ACGT", "GGAC\nGTAA\n>b\nTT\n", 1, "before the first header");
}

#[test]
fn a_remark_is_left_out_wherever_a_chunk_ends() {
    for length in ((1 << 17) - 30..(1 << 17)).step_by(4) {
        let text = format!(">a\n{}\n>b\nSequence unavailable\n", "A".repeat(length));
        assert_counts("--regex '[^A]'", text, 0, "Sequence unavailable");
    }
}

#[test]
fn files_joined_without_a_last_newline_are_refused() {
    let ran = Folder::new().run_with("count ACGT", ">a\nGGAC\nGTAA>b one\nGGAC\nGTAA\n");
    ran.refused("line 3: a header starts inside this line");
}

#[test]
fn what_only_nearly_is_sequences_gets_a_note() {
    let bare = format!("{}\n", "GGAT".repeat(15)).repeat(3);
    for (text, note) in [
        (">a\nGG#C\nGGAC\nGTAA\n", "like FASTA, but line 2"),
        ("<pre>\n>a\nGGAC\nGTAA\n</pre>\n", "like FASTA, but line 1"),
        (&bare, "like FASTA, but it has no header"),
        ("@r\nCCCC\nIIII\n", "like FASTQ, but the read on line 1"),
        ("+\nIIII\n@r\nCCCC\n+\nIIII\n", "like FASTQ, but the read on line 3"),
        (
            "Dear Ann,\nLOCUS X 8 bp\nORIGIN\n 1 ggac gtaa\n//\n",
            "like GenBank, but its first record starts on line 2",
        ),
        ("# Title\n> A quote\n\nA cat and a tag.\n", ""),
        ("#!/bin/sh\n>log\ncat\n", ""),
        (">Can you come?\nYes I can\n\nAnna\n", ""),
        ("ID  the one\nAnd so on\n", ""),
        ("@interface Cat\n@end\n", ""),
        ("Well, then\nNo, never\n", ""),
    ] {
        assert_counts("ACGT", text, 0, note);
        assert_counts("--regex '\\n'", text, text.lines().count(), note);
    }
}

#[test]
fn qualities_are_never_searched_as_bases() {
    assert_counts("ACGT", "@r\nCCCC\n+s\nACGT\n", 0, "");
    assert_counts("ACGT", "# run 7\n@r\nCCCC\n+\nACGT\n--\n@s\nCCCC\n+\nACGT\n", 0, "2 lines");
    let ran = Folder::new().run_with("count ACGT", "@r\nCC\n+\nII\n@s\nCCCC\nACGT\n@t\nC\n+\nI\n");
    ran.refused("line 5: this read has no line with +");
}

const GENBANK: &str = "\
LOCUS       SAMPLE                    12 bp    DNA     linear   SYN 01-JAN-2000
DEFINITION  acgt in a title.
VERSION     AB000001.2
FEATURES             Location/Qualifiers
     CDS             1..12
                     /translation=\"ACGT\"
ORIGIN
        1 ttttttggac gt
//
";

const EMBL: &str = "\
ID   X00001; SV 3; linear; mRNA; STD; PLN; 8 BP.
XX
DE   acgt in a title.
SQ   Sequence 8 BP; 3 A; 1 C; 3 G; 1 T; 0 other;
     ggac guaa         8
//
";

#[test]
fn genbank_and_its_relatives_are_sequences() {
    let folder = Folder::new();
    let places = |text: &[u8], pattern: &str| {
        folder.write("in", text);
        folder.columns(&format!("find {pattern} in"), "document,start")
    };
    let both = format!("{GENBANK}\n{EMBL}");
    let joined = format!("{}{EMBL}", GENBANK.trim_end());
    for text in
        [both.clone().into(), both.replace('\n', "\r\n").into(), utf16(&both), joined.into()]
    {
        assert_eq!(places(&text, "acgt"), "AB000001.2 8|X00001.3 2");
    }
    let protein = "ID   PEP_HUMAN   Reviewed;   6 AA.\nAC   P00001;\nSQ   SEQUENCE   6 AA;\n     GGAUGS\n//\n";
    assert_eq!(places(protein.as_bytes(), "AUGS"), "PEP_HUMAN 2");
    assert_counts(
        "ACGT",
        "LOCUS       X 8 bp DNA\nORIGIN\n        1 ggac gtaa\n//\n",
        1,
        "only the sequences",
    );
    assert_counts("ACGT", GENBANK.replace("//\n", ""), 1, "only the sequences");
    assert_counts("ACGT", GENBANK.replace("12 bp", "14 bp"), 1, "says 14, and has 12");
    assert_counts(
        "ACGT",
        "LOCUS X 8 bp\nVERSION X.1\nCONTIG join(Y:1..8)\n//\n",
        0,
        "no sequence in 1 record",
    );
    folder
        .run_with("count A", &GENBANK[..GENBANK.len() - 6])
        .refused("line 1: the file ends inside");
    folder.run("count A prose.txt --input-format genbank").refused("no record starts with LOCUS");
}

#[test]
fn other_formats_are_named_with_the_way_in() {
    let read = "r\t4\t*\t0\t0\t*\t*\t0\t0\tCCCC\tIIII\n";
    let mut tar = [b"a.txt".to_vec(), vec![0; 1019]].concat();
    tar[148..156].copy_from_slice(b"001357\0 ");
    for (bytes, name, way_in) in [
        (format!("@HD\tVN:1.6\n{read}").into(), "SAM", "samtools fasta"),
        (read.into(), "SAM", "samtools fasta"),
        (gzip("BAM\x01\0\0\0\0", false), "BAM", "samtools fasta"),
        (b"CRAM\x03\0".into(), "CRAM", "samtools fasta"),
        (b"\x43\x27\x41\x1a\0\0\0\0".into(), "2bit", "twoBitToFa"),
        (b"##fileformat=VCFv4.2\n".into(), "VCF", "bcftools"),
        (b"CLUSTAL W\n\na  GGAC\n".into(), "Clustal", "seqret"),
        (b" 2 4\none  GGAC\ntwo  GGAT\n".into(), "PHYLIP", "seqret"),
        (tar, "tar", "tar -xf"),
        (b"PK\x03\x04\0\0a.txt".into(), "zip", "unzip"),
        (b"PK\x03\x04\0\0xl/workbook.xml".into(), "xlsx", "CSV"),
        (b"PAR1\x15\0\x15PAR1".into(), "Parquet", "--field"),
        (b"id,text\n1,\"one, two\"\n".into(), "CSV", "--field"),
        (b"id\ttext\n1\tone\n".into(), "TSV", "--field"),
        (b"[\n {\"text\": \"one\"}]".into(), "JSON array", "--field"),
        (b"{\"a\": NaN}\n{\"a\": 1}\n".into(), "JSON Lines", "--field"),
    ] {
        let notes = count("ACGT", bytes as Vec<u8>).1;
        assert!(notes.contains(name) && notes.contains(way_in), "{name}: {notes}");
    }
    Folder::new()
        .run_with("count a --field text", b"PK\x03\x04\0\0xl/workbook.xml")
        .refused("save it as CSV");
}

#[test]
fn a_doubtful_alphabet_is_noted_and_can_be_given() {
    let (folder, peptide) = (Folder::new(), ">p\nMGGAGSGGAGKGGAGS\n");
    folder.write("p.fa", peptide);
    assert!(folder.run("longest p.fa").stderr.contains("--alphabet protein"));
    assert_eq!(folder.columns("longest p.fa --alphabet protein", "length"), "5");
    assert_eq!(folder.run("longest p.fa --alphabet dna").stderr, "");
    assert_counts("ACGT", ">primer\nRYKMSWRYKMACGT\n", 1, "--alphabet dna");
    assert!(folder.run("count a prose.txt --alphabet dna").stderr.contains("has no effect"));
}

#[test]
fn a_log_with_nuls_is_text() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("logs")).unwrap();
    let zeros = |count| "\0".repeat(count);
    folder.write("logs/crash", format!("É one\r\n{}É two\r\n", zeros(500)));
    folder.write("logs/rotated", format!("{}É three\n", zeros(300_000)));
    folder.write("logs/strings", "É four\n\0É five\n\0");
    folder.write("logs/wide", utf16(&format!("\u{FEFF}É six\n{}É seven\n", zeros(300))));
    folder.write("logs/zeros", zeros(300_000));
    folder.write("logs/image", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01");
    for flag in ["", "--input-format text"] {
        let ran = folder.run(&format!("count -i é logs {flag}")).ended(0);
        assert!(ran.stdout.ends_with("é\t7\t4\n"), "{ran:?}");
        assert!(ran.stderr.contains("500 NUL bytes (first on line 2)"), "{ran:?}");
        assert!(ran.stderr.contains("left out 2 binary files"), "{ran:?}");
    }
}

#[test]
fn one_document_does_not_change_how_another_is_read() {
    let folder = Folder::new();
    for bytes in [&b"\0\0\0\0\n"[..], b"\x01\0\x02\0\xff"] {
        folder.write("other", bytes);
        assert_eq!(folder.columns("count -i é --text 'É é' other", "count"), "2");
    }
}

#[test]
fn each_part_of_a_log_is_read_in_its_own_encoding() {
    let (narrow, wide) = (|text: &str| text.as_bytes().to_vec(), utf16);
    let big: Vec<u8> = "\u{FEFF}ERR\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
    let long = "ERR: it went wrong\r\n".repeat(9000);
    for (parts, count) in [
        (vec![wide("\u{FEFF}ERR\n"), narrow("ERR\nERR\n")], 3),
        (vec![wide("ERR\r\n"), narrow("ERR é\n")], 2),
        (vec![narrow("ERR\r\n"), wide("ERR\r\nERR\r\n")], 3),
        (vec![narrow("ERR"), wide("\u{FEFF}ERR\n"), narrow("ERR\n"), wide("\r\nERR\r\n")], 4),
        (vec![b"ERR d\xe9j\xe0 vu\n".to_vec(), wide("ERR Привет, мир\n")], 2),
        (vec![wide("\u{FEFF}ERR\n"), big], 2),
        (vec![narrow(&long), wide(&long), narrow(&long)], 27_000),
    ] {
        assert_counts("ERR", parts.concat(), count, "the encoding changes");
    }
    for text in ["你好\n中上\n你好", "a\n你好\nb\n", "ਸ ਸ\nਸ a\n"] {
        assert_counts(&format!("'{text}'"), wide(&format!("\u{FEFF}{text}")), 1, "");
    }
    assert_counts("ERR", b"\xef\xbb\xbfERR \xc3\xa9\nERR \xe9\n", 2, "keeping 1 byte");
}

#[test]
fn padded_and_mixed_members_are_read_as_gzip_reads_them() {
    let (plain, blocks) = (gzip("abc\n", false), [gzip("abc\n", true), gzip("", true)].concat());
    let zstd = zstd::encode_all(&b"abc\n"[..], 1).unwrap();
    assert_counts("abc", [&plain[..], &[0; 512]].concat(), 1, "");
    assert_counts("abc", [&blocks[..], &plain].concat(), 2, "");
    assert_counts("abc", [&plain[..], &[0; 70_000], &blocks, &zstd, &plain, &[0]].concat(), 4, "");
    Folder::new()
        .run_with("count abc", [&plain[..], b"abc"].concat())
        .refused("other data follows");
}

#[test]
fn an_empty_file_has_no_kmers() {
    let folder = Folder::new();
    folder.write("e.fa", "");
    assert_eq!(folder.columns("kmers -k 3 --canonical e.fa", "kmer"), "");
}

#[test]
fn a_pattern_file_may_be_rows() {
    let folder = Folder::new();
    folder.write("corpus.jsonl", "{\"q\": \"one two two\"}\n{\"q\": \"{\\\"a\\\":1}\"}\n");
    let counts = |file: &str| {
        folder.columns(&format!("count -f {file} corpus.jsonl --field q"), "pattern,count")
    };
    for (name, content) in [
        ("rows", "{\"q\": \"one\"}\n{\"q\": \"\"}\n{\"q\": \"two\"}\n"),
        ("array", "[{\"q\": \"one\"}, {\"q\": \"two\"}]"),
        ("table", "id,q\n1,one\n2,two\n"),
        ("column.csv", "q\none\ntwo\n"),
        ("lines", "one\ntwo\n"),
    ] {
        folder.write(name, content);
        assert_eq!(counts(name), "one 1|two 2", "{name}");
    }
    folder.write("literal", "{\"a\":1}\n");
    let ran = folder.run("count -f literal corpus.jsonl --field q");
    assert!(ran.stdout.ends_with("\t1\t1\n") && ran.stderr.contains("each whole line"), "{ran:?}");
    assert!(folder.run("count -f rows prose.txt").stderr.contains("no --field is given"));
}

#[test]
fn every_binary_file_that_is_left_out_can_be_seen() {
    let folder = Folder::new();
    for number in 10..22 {
        folder.write(&format!("shop/{number}.bin"), b"\x01\0\x02");
    }
    let named = |flag: &str| {
        let notes = folder.run(&format!("count a shop {flag}")).stderr;
        (
            (10..22).filter(|number| notes.contains(&format!("{number}.bin"))).count(),
            notes.contains("--list-skipped"),
        )
    };
    assert_eq!([named(""), named("--list-skipped")], [(10, true), (12, false)]);
}

#[test]
#[cfg(unix)]
fn files_that_git_tracks_or_only_one_user_ignores_are_accounted_for() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("settings/git")).unwrap();
    folder.write("settings/git/ignore", "*.mine\n");
    folder.write("shop/.gitignore", "*.made\n");
    for name in ["tracked.made", "untracked.made", "notes.mine"] {
        folder.write(&format!("shop/{name}"), "needle");
    }
    for arguments in [&["init", "-q"][..], &["add", "-f", "tracked.made"]] {
        let mut git = Command::new("git");
        git.args(arguments)
            .current_dir(folder.path("shop"))
            .env_remove("GIT_DIR")
            .env_remove("GIT_INDEX_FILE");
        assert!(git.status().unwrap().success());
    }
    let notes = |flags: &str| {
        let mut command = folder.command(&format!("count needle shop {flags}"));
        command
            .env("HOME", folder.path("settings"))
            .env("XDG_CONFIG_HOME", folder.path("settings"));
        String::from_utf8(command.output().unwrap().stderr).unwrap()
    };
    let told = notes("");
    assert!(
        told.contains("1 file that git tracks but .gitignore lists (shop/tracked.made)"),
        "{told}"
    );
    assert!(
        told.contains("1 path that your global git ignore file lists (shop/notes.mine)"),
        "{told}"
    );
    assert_eq!(notes("--no-ignore") + &notes("-g '!*.made' -g '!*.mine'"), "");
}

#[test]
#[cfg(target_os = "linux")]
fn names_that_are_not_utf8_stay_distinct() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::new();
    for name in [b"a\xff.c", b"a\xfe.c"] {
        std::fs::write(folder.path("shop").join(std::ffi::OsStr::from_bytes(name)), "needle")
            .unwrap();
    }
    let rows = folder.output("find needle shop");
    assert!(rows.contains("xfe.c") && rows.contains("xff.c"), "{rows}");
}

#[test]
#[cfg(unix)]
fn an_endless_file_is_refused() {
    let folder = Folder::new();
    folder.run("dups shop --baseline /dev/zero").refused("/dev/zero: this is binary data");
    folder
        .run("count -f /dev/zero prose.txt --max-memory 20M")
        .refused("/dev/zero: reading it needs over");
}

#[test]
fn the_figure_in_a_refusal_to_read_is_enough_for_the_whole_run() {
    let folder = Folder::new();
    let refusal = folder.run("stats lambda.fa prose.txt shop --max-memory 20K").ended(2).stderr;
    let figure = refusal.split("up to ").nth(1).and_then(|rest| rest.split(" of memory").next());
    folder.output(&format!(
        "stats lambda.fa prose.txt shop --max-memory '{}'",
        figure.expect(&refusal)
    ));
}
