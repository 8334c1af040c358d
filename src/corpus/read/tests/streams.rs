//! Compression, and the limit on memory.

use std::io::{self, Read, Write};

use super::super::Reader;
use super::super::input::Role;
use super::super::stream::Stream;
use super::{assert_refused, read, read_with};
use crate::{Control, Corpus, Error, Index, IndexOptions, InputFormat, ReadOptions};

fn drained(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

fn gzip(text: &[u8]) -> Vec<u8> {
    drained(flate2::read::GzEncoder::new(text, flate2::Compression::fast()))
}

fn bgzf_block(text: &[u8]) -> Vec<u8> {
    let header = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut encoder = header.write(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

const TEXT: &[u8] = b">a\nACGT\n";

/// [`TEXT`] in each format.
fn members() -> [(&'static str, Vec<u8>); 4] {
    [
        ("gzip", gzip(TEXT)),
        ("zstd", zstd::encode_all(TEXT, 1).unwrap()),
        ("bzip2", drained(bzip2::read::BzEncoder::new(TEXT, bzip2::Compression::fast()))),
        ("xz", include_bytes!("record.fa.xz").to_vec()),
    ]
}

#[test]
fn joined_members_are_read_to_the_end() {
    for (name, member) in members() {
        assert_eq!(read(member.repeat(2)).documents, ["a=ACGT", "a=ACGT"], "{name}");
        assert_eq!(read(gzip(&member)).documents, ["a=ACGT"], "{name}");
        let raw = read_with(&member, &ReadOptions::default().format(InputFormat::Raw)).unwrap();
        assert_eq!(raw.corpus.document_text(0), member);
    }
    assert_eq!(read("BZh9 is text").documents, ["in=BZh9 is text"]);
}

#[test]
fn a_stream_cut_anywhere_is_an_error() {
    for (name, member) in members() {
        let whole = member.repeat(2);
        for cut in (5..whole.len()).filter(|&cut| cut != member.len()) {
            let outcome = read_with(&whole[..cut], &ReadOptions::default());
            assert!(
                outcome.is_err_and(|error| error.to_string().contains(name)),
                "{name} at {cut}"
            );
        }
    }
}

#[test]
fn bgzf_needs_its_last_block() {
    let blocks = [&b">a\nAC"[..], b"GT\n", b""].map(bgzf_block);
    assert_eq!(read(blocks.concat()).documents, ["a=ACGT"]);
    assert_refused(blocks[..2].concat(), &ReadOptions::default(), "cut short");
}

/// `part` over and over.
struct Endless(io::Cursor<Vec<u8>>);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.set_position(self.0.position() % self.0.get_ref().len() as u64);
        self.0.read(buffer)
    }
}

#[test]
fn endless_streams_stop_at_the_limit() {
    use InputFormat::*;
    for (format, start, part) in [
        (Auto, "", "text\n"),
        (Auto, "", "\0"),
        (Auto, ">a\n", "ACGT"),
        (Fasta, ">", "header"),
        (Fasta, "", ">\n"),
        (Fastq, "", "@r\nA\n+\nI\n"),
        (Jsonl, "{\"text\": \"", "row"),
        (Jsonl, "", "{\"text\": \"\"}\n"),
    ] {
        let endless = Endless(io::Cursor::new(gzip(part.repeat(1000).as_bytes())));
        let stream = Stream::new(
            "bomb".into(),
            io::Cursor::new(gzip(start.as_bytes())).chain(endless),
            None,
        );
        let options = ReadOptions::default().format(format).max_memory(1 << 20);
        let outcome = Reader::new(&options).read(stream.unwrap(), Role::Named, None);
        assert!(
            matches!(outcome, Err(Error::TooLarge(why)) if why.contains("bomb") && why.contains("1.0 MiB")),
            "{part:?}"
        );
    }
}

#[test]
fn too_much_is_refused_before_any_work() {
    let options = ReadOptions::default().max_memory(1000);
    assert_refused(vec![b'a'; 1 << 20], &options, "needs up to 18.1 MiB");

    let corpus = Corpus::from_texts(["ab".repeat(1 << 19)]);
    let control = Control::with_progress(|progress| assert_ne!(progress.phase, "sorting suffixes"));
    let refusal =
        Index::build(&corpus, &IndexOptions::default().max_memory(4 << 20).control(control));
    assert!(refusal.unwrap_err().to_string().contains("but --max-memory is 4.0 MiB; raise it"));
    Index::build(&corpus, &IndexOptions::default().max_memory(14 << 20)).unwrap();
}

#[test]
fn reading_can_be_cancelled() {
    let options = ReadOptions::default();
    options.control.cancel();
    assert!(matches!(read_with("text", &options), Err(Error::Cancelled)));
}
