//! FASTA, FASTQ, JSON Lines, raw bytes and pattern files.

use super::super::stream::CHUNK;
use super::{assert_refused, read, read_with};
use crate::corpus::read_patterns;
use crate::{Corpus, DocumentKind, InputFormat, ReadOptions, Source};

/// The same text with other line ends, marks and encodings.
fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{windows}");
    vec![
        text.into(),
        text.trim_end().into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \n").into(),
        format!("\n\n{text}\n\n").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&windows).0.into(),
        marked.into(),
    ]
}

#[test]
fn fasta_however_it_is_saved() {
    let text = ";old comment\n>café au lait\nACgu\n\nnnA\n>empty\n> b\n1 acgt acgt\n>b\u{A0}again\nAC-T\n>\nA\n";
    for bytes in as_saved(text) {
        let outcome = read(bytes);
        assert_eq!(outcome.documents, ["café=ACGTNNA", "empty=", "b=ACGTACGT", "b=AC-T", "in:5=A"]);
        assert!(outcome.corpus.is_nucleotides());
        assert!(outcome.report.notes.iter().any(|note| note.contains("used again by 1 record")));
    }
}

#[test]
fn any_wrapping_and_line_end_may_meet_the_end_of_a_chunk() {
    let mut random = fastrand::Rng::with_seed(5);
    let bases: String =
        (0..CHUNK + 99).map(|_| random.choice(['A', 'C', 'G', 'T']).unwrap()).collect();
    for width in [1, 60, 2 * CHUNK].into_iter().chain(CHUNK - 12..CHUNK) {
        let lines: Vec<_> = bases.as_bytes().chunks(width).map(String::from_utf8_lossy).collect();
        let lines = lines.join("\r\n");
        let expected = [format!("a={bases}"), "next=AC".into()];
        assert!(read(format!(">a\r\n{lines}\r\n>next one\r\nAC")).documents == expected);
        let qualities = lines.replace(['A', 'C'], "@").replace('G', "+");
        let fastq = format!("@a\r\n{lines}\r\n+\r\n{qualities}\r\n@next\r\nAC\r\n+\r\nII");
        assert!(read(fastq).documents == expected, "{width}");
    }
}

#[test]
fn kinds_go_by_content() {
    use DocumentKind::*;
    for (text, kind) in [
        (">p\nMKVLAU*\n>short\nGATC\n", Proteins),
        (">p\nmkvlaeq\n", Proteins),
        (">sp|P1 a protein\nMKVLAEQWER TYIPASDFGH KLCVNMMKVL\n", Proteins),
        (">n\nACGTRYKMACGT\n", Nucleotides),
        (">only\n", Nucleotides),
        ("> quoted\n> lines\n", Text),
        ("> Shall we meet?\nYes\n", Text),
        (">Shall we meet?\nThanks\n", Text),
        ("> Shall we meet?\n\nOK\n", Text),
        ("> Note\n\nA cat and a hat.\n", Text),
        (">>> print(1)\n1\n", Text),
        ("@alice\nhello\n+1 from me\n", Text),
        ("@import url;\nbody {}\n", Text),
        ("{\"text\": \"a\"}\n", Text),
        ("", Text),
        ("a\0b\r\n\0", Raw),
    ] {
        let corpus = read(text).corpus;
        assert_eq!(corpus.document_kind(0), kind, "{text:?}");
        assert!(kind.is_sequence() || corpus.document_text(0) == text.as_bytes());
    }
    assert_eq!(read(">p\nMKVLAU*\n").documents, ["p=MKVLAU*"]);
}

#[test]
fn damaged_fasta_is_refused_rather_than_read_as_text() {
    let record = format!(">a\n{}", "ACGT".repeat(60));
    for damaged in [format!("{record}\nAC~GT\n"), format!("{record}\nAC{record}\n")] {
        assert_refused(damaged, &ReadOptions::default(), "line 3");
    }
}

#[test]
fn a_file_that_mixes_dna_and_protein_gets_a_note() {
    for (bases, kind) in [(15, "protein"), (1000, "nucleotides")] {
        let file = format!(">dna\n{}\n>protein\n{}\n", "ACGT".repeat(bases), "MKVLEQ".repeat(10));
        assert!(read(file).report.notes[0].contains(&format!("as {kind}, even 1 record")));
    }
}

#[test]
fn fastq_however_it_is_saved() {
    for bytes in as_saved("@r1 x\nACGT\n+\n@+II\n@none\n\n+\n\n@r2\nac\ngn\n+r2\n+I\n@I\n") {
        assert_eq!(read(bytes).documents, ["r1=ACGT", "none=", "r2=ACGN"]);
    }
}

#[test]
fn broken_sequences_name_their_line() {
    let (auto, fasta) = (ReadOptions::default(), ReadOptions::default().format(InputFormat::Fasta));
    assert_refused(">a\nAC\r\nG#T\n", &fasta, "line 3: '#' is not a residue");
    assert_refused("@a\nAC\n+\nII\n@b\nACGT\n+\nII", &auto, "line 5: this read has 4 bases but 2");
    assert_refused("@a\nAC\n+\nIII\n", &auto, "line 1: this read has 2 bases but 3");
    assert_refused("@a\nAC\n+\nII\n@b\nAC", &auto, "line 5: the file ends inside");
    assert_refused("@a\nAC\n+\nII\nAC\n", &auto, "line 5: a FASTQ read starts with @");
    assert_eq!(read_with("acgu\nAC\n", &fasta).unwrap().documents, ["in=ACGTAC"]);
    assert!(read_with("", &fasta).unwrap().documents.is_empty());
}

#[test]
fn json_lines_however_they_are_saved() {
    let options = ReadOptions::default().field("body");
    let text = "{\"id\": [1, {\"body\": 2}], \"body\": \"déjà vu\\r\\ne\\u0301\"}\n{\"body\": null}\n{}\n{\"body\": \"\"}\n";
    for bytes in as_saved(text) {
        let outcome = read_with(bytes, &options).unwrap();
        let texts: Vec<_> =
            outcome.documents.iter().map(|entry| entry.split_once('=').unwrap().1).collect();
        assert_eq!(texts, ["déjà vu\né", ""]);
        assert!(outcome.report.notes.iter().any(|note| note.contains("left out 2 rows")));
    }
    assert_eq!(read_with("\n{\"body\":\"a\"}", &options).unwrap().documents, ["in:2=a"]);
    assert_refused("{\"body\": \"a\"}\n{\"body\": \"cut", &options, "line 2");
    assert!(read(text).report.notes[0].contains("--field NAME"));
    assert_refused("{\"body\": 7}\n", &options, "expected a string");
    assert_refused("{\"body\": [104]}\n", &options, "expected a string");
    assert_refused("{\"text\": \"a\", \"n\": 1}\n", &options, "--field (\"text\")");
}

#[test]
fn documents_and_late_binary_data_are_read_as_bytes_with_a_note() {
    let late = "line\r\n".repeat(CHUNK) + &"\0\x01".repeat(CHUNK);
    for (bytes, advice) in
        [("%PDF-1.4\r\n", "pdftotext"), ("PK\x03\x04\0word/", "pandoc"), (&late, "binary")]
    {
        let outcome = read(bytes);
        assert!(outcome.corpus.is_raw() && outcome.corpus.document_text(0) == bytes.as_bytes());
        assert!(outcome.report.notes[0].contains(advice));
    }
}

fn patterns(file: &[u8], corpus: &Corpus) -> Vec<String> {
    let patterns =
        read_patterns(&Source::Text(file.into()), corpus, &ReadOptions::default()).unwrap();
    let entry =
        |at| format!("{}={}", patterns.name(at).escape_ascii(), patterns.text(at).escape_ascii());
    (0..patterns.len()).map(entry).collect()
}

#[test]
fn what_is_easily_overlooked_in_a_pattern_file_gets_a_note() {
    let (corpus, options) = (Corpus::from_texts(["a"]), ReadOptions::default());
    for (file, note) in
        [("a\n\nb", "1 empty line"), ("a \n", "space at the end"), ("\n", "no patterns")]
    {
        let patterns = read_patterns(&Source::Text(file.into()), &corpus, &options).unwrap();
        assert!(patterns.note().unwrap().contains(note), "{patterns:?}");
    }
}

#[test]
fn pattern_files() {
    let (dna, text) = (read(">a\nACGT").corpus, Corpus::from_texts(["a"]));
    for bytes in as_saved("acg\n\nTT\n") {
        assert_eq!(patterns(&bytes, &dna), ["acg=acg", "TT=TT"]);
    }
    for bytes in as_saved(">one x\nac\ng\n>none\n>two\nTT\n") {
        assert_eq!(patterns(&bytes, &dna), ["one=ACG", "two=TT"]);
        assert_eq!(patterns(&bytes, &text), ["one=ACG", "two=TT"]);
    }
    assert_eq!(patterns(b">quote\nreply\n", &text), [">quote=>quote", "reply=reply"]);
    assert_eq!(patterns(b" a \r\n", &text), [" a = a "]);
    assert_eq!(patterns(b"caf\xe9\r\n", &Corpus::from_bytes(["a"])), ["caf\\xe9=caf\\xe9"]);
}
