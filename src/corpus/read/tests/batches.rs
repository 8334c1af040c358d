//! Batches, put together, are what is read at once.

use std::fs;

use super::super::stream::CHUNK;
use crate::corpus::{DocumentKind, Offsets};
use crate::{Corpus, Error, ReadOptions, Source};

/// Checks every batch against the whole, and returns the size of the largest.
#[track_caller]
fn compare(files: &[&[u8]], options: &ReadOptions, size: usize) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let save = |(number, bytes): (usize, &&[u8])| {
        let path = folder.path().join(number.to_string());
        fs::write(&path, bytes).unwrap();
        Source::Path(path)
    };
    let sources: Vec<_> = files.iter().enumerate().map(save).collect();
    let (whole, expected) = Corpus::read(&sources, options).unwrap();
    let (mut texts, mut largest, mut goes_on) = (Vec::<Vec<u8>>::new(), 0, false);
    let report = Corpus::read_in_batches(&sources, options, size, &mut |batch| {
        assert_eq!(batch.first_document, texts.len() - usize::from(goes_on));
        largest = largest.max(batch.corpus.joined().len());
        for part in 0..batch.corpus.document_count() {
            let (document, text) = (batch.first_document + part, batch.corpus.document_text(part));
            texts.resize(document + 1, Vec::new());
            let start = texts[document].len();
            texts[document].extend_from_slice(text);
            assert_eq!(batch.corpus.document_name(part), whole.document_name(document));
            assert_eq!(batch.corpus.document_kind(part), whole.document_kind(document));
            for range in [0..text.len(), text.len() / 3..text.len() / 2]
                .into_iter()
                .filter(|range| !range.is_empty())
            {
                let is_raw = whole.document_kind(document) == DocumentKind::Raw;
                for kind in [Offsets::Clean, Offsets::Bytes, Offsets::Chars]
                    .into_iter()
                    .take(if is_raw { 2 } else { 3 })
                {
                    let place =
                        whole.offsets(document, start + range.start..start + range.end, kind);
                    assert_eq!(batch.offsets(part, range.clone(), kind), place, "{kind:?}");
                }
            }
        }
        goes_on = batch.is_unfinished;
        Ok(())
    });
    assert_eq!(report.unwrap().source_documents, expected.source_documents);
    let documents = (0..whole.document_count()).map(|document| whole.document_text(document));
    assert!(!goes_on && documents.eq(&texts));
    largest
}

#[test]
fn batches_hold_the_same_text_at_the_same_places() {
    let text = "De\u{301}ja\u{300} vu, 猫 😀\r\nagain\rand again\n".repeat(40);
    let wide: Vec<u8> =
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (unbroken, returns) = ("猫か\u{3099}".repeat(99), "one\rtwo\r".repeat(50));
    let fasta = format!(">a\n{}>empty\n>b\nAC\n", "ACGU\n".repeat(200));
    let (protein, reads) = (">p\nMKVLEQ\nGATC\n".repeat(40), "@r\nACGT\n+\nIIII\n".repeat(90));
    let files = [&text, &unbroken, &returns, &fasta, &protein, &reads].map(|file| file.as_bytes());
    let rows = "{\"text\": \"a\\r\\nb\"}\n".repeat(50);
    for size in [1, 7, 100, 1500, 1 << 20] {
        compare(
            &[&files[..], &[&wide, b"", b"caf\xe9 \r\nau lait"]].concat(),
            &ReadOptions::default(),
            size,
        );
        compare(&[rows.as_bytes(); 2], &ReadOptions::default().field("text"), size);
    }
}

#[test]
fn one_long_document_comes_in_small_parts() {
    let lines = "plain words\r\n".repeat(CHUNK / 3);
    let late_code_page = [lines.as_bytes(), b"d\xe9j\xe0 vu\r\n"].concat();
    let late_utf16 = lines.bytes().chain(lines.bytes().flat_map(|byte| [byte, 0])).collect();
    let genome = format!(">a\n{}\n", "ACGT".repeat(CHUNK)).into();
    for file in [late_code_page, late_utf16, genome, b"\x01\0".repeat(2 * CHUNK)] {
        assert!(compare(&[&file], &ReadOptions::default(), 10_000) <= 10_000 + CHUNK);
    }
}

#[test]
fn what_the_start_of_a_long_document_did_not_show_gets_a_note() {
    let (lines, returns) = ("plain words\n".repeat(CHUNK / 4), "old Mac\r".repeat(CHUNK / 4));
    let first_nul = format!("holds 2 NUL bytes (first on line {})", CHUNK / 4 + 1);
    let cases: [([&[u8]; 3], Option<&str>); 6] = [
        (
            ["café ".as_bytes(), lines.as_bytes(), b"caf\xe9 au lait"],
            Some("later bytes are not valid"),
        ),
        ([b"caf\xe9 au lait ", lines.as_bytes(), "café".as_bytes()], Some("later text is UTF-8")),
        ([b"", lines.as_bytes(), b"a\0b\n\0"], Some(&first_nul)),
        ([b"", returns.as_bytes(), b"\n"], Some("an LF comes later")),
        ([b"", returns.as_bytes(), b""], None),
        ([b"a", &"猫é\n".repeat(CHUNK).into_bytes(), b""], None),
    ];
    for (parts, expected) in cases {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, parts.concat()).unwrap();
        let sources = [Source::Path(file.path().into())];
        let report =
            Corpus::read_in_batches(&sources, &ReadOptions::default(), 9999, &mut |_| Ok(()));
        let notes = report.unwrap().notes.concat();
        assert!(expected.map_or(notes.is_empty(), |words| notes.contains(words)), "{notes}");
    }
}

#[test]
fn a_failure_on_either_side_ends_the_reading_cleanly() {
    let cut = Source::Text(format!("@a\n{}\n+\nI", "ACGT\n".repeat(99)).into());
    let (sources, mut last) = ([cut, Source::Text(b"@b\nAC\n+\nII\n".into())], None);
    let options = ReadOptions::default().format(crate::InputFormat::Fastq);
    let report = Corpus::read_in_batches(&sources, &options, 50, &mut |batch| {
        last = Some((batch.first_document, batch.start, batch.corpus.document_text(0).to_vec()));
        Ok(())
    });
    let report = report.unwrap();
    assert_eq!((report.unreadable.len(), &report.source_documents[1]), (1, &(1..2)));
    assert_eq!(last, Some((1, 0, b"AC".to_vec())));
    let stopped =
        Corpus::read_in_batches(&sources, &options, 50, &mut |_| Err(Error::invalid("no")));
    assert_eq!(stopped.unwrap_err().to_string(), "no");
}
