//! What an input is, by its first bytes.

use bstr::ByteSlice;

use super::InputFormat;
use super::stream::CHUNK;
use crate::corpus::encoding::UTF8_MARK;
use crate::corpus::nucleotides::are_nucleotides;

fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    (head.split(|byte| matches!(byte, b'\n' | b'\r')))
        .map(|line| line.strip_prefix(UTF8_MARK).unwrap_or(line).trim_ascii())
        .filter(|line| !line.is_empty())
}

/// FASTA or FASTQ, if the text that starts with `head` is one of them.
pub(super) fn sequence_format(head: &[u8]) -> Option<InputFormat> {
    match lines(head).find(|line| line[0] != b';')?[0] {
        b'>' => is_fasta(head).then_some(InputFormat::Fasta),
        b'@' => is_fastq(head).then_some(InputFormat::Fastq),
        _ => None,
    }
}

pub(super) fn is_residue(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'*' | b'-' | b'.')
}

/// Spaces and numbers may lay a sequence out, as in GenBank's files.
pub(super) fn is_layout(byte: u8) -> bool {
    // The last is the end-of-file mark of DOS.
    byte.is_ascii_whitespace() || byte.is_ascii_digit() || byte == 0x1A
}

/// Mail and Markdown start with `>` too, but what follows their quotes is words.
fn is_fasta(head: &[u8]) -> bool {
    /// Few words are as long, and few proteins as short.
    const LONG: usize = 25;
    let (headers, body): (Vec<_>, Vec<_>) =
        lines(head).filter(|line| line[0] != b';').partition(|line| line[0] == b'>');
    let mut letters = body.concat().to_ascii_uppercase();
    // A damaged sequence is still one, so that its reader can name the line.
    let strays = letters.iter().filter(|&&byte| !is_residue(byte) && !is_layout(byte)).count();
    if strays > letters.len() / 100 {
        return false;
    }
    letters.retain(u8::is_ascii_alphabetic);
    let has_bare_names = headers.iter().all(|header| header.find_byteset(b" \t").is_none());
    if letters.is_empty() {
        return has_bare_names && body.is_empty();
    }
    let is_long =
        |line: &&[u8]| line.split(|byte| !byte.is_ascii_alphabetic()).any(|run| run.len() >= LONG);
    let is_quoted = headers.iter().any(|header| matches!(header.get(1), None | Some(b' ' | b'>')));
    let has = |wanted: fn(&u8) -> bool| body.iter().any(|line| line.iter().any(wanted));
    let (has_lower, has_upper) = (has(u8::is_ascii_lowercase), has(u8::is_ascii_uppercase));
    let is_unbroken = !has(|&byte| is_layout(byte) || byte == b'.');
    if are_nucleotides(&letters) {
        let is_plain = letters.iter().all(|letter| b"ACGTUN".contains(letter));
        let is_no_word = is_unbroken && !is_quoted && (has_bare_names || !has_lower);
        return is_plain || letters.len() >= LONG || is_no_word;
    }
    let is_in_tens = |line: &&[u8]| line.fields().filter(|block| block.len() == 10).count() >= 3;
    2 * body.iter().filter(|line| is_long(line) || is_in_tens(line)).count() >= body.len()
        || (is_unbroken && !is_quoted && (!has_lower || (has_bare_names && !has_upper)))
}

/// A name, lines of bases, and a line that starts with `+`, unless the read outlasts `head`.
fn is_fastq(head: &[u8]) -> bool {
    let mut rest = lines(head).skip(1).peekable();
    let mut bases = 0;
    while let Some(line) = rest.next_if(|line| line.iter().all(|&byte| is_residue(byte))) {
        bases += line.len();
    }
    let name = lines(head).next().map_or(&[][..], |header| &header[1..]);
    match rest.next() {
        Some([b'+', again @ ..]) => name.starts_with(again),
        Some(_) => false,
        None => bases > CHUNK / 8,
    }
}

/// Whether the first of several lines is a whole JSON object.
pub(super) fn is_json_lines(head: &[u8]) -> bool {
    let mut rows = lines(head).take_while(|line| line[0] == b'{');
    let is_json = |row| serde_json::from_slice::<serde::de::IgnoredAny>(row).is_ok();
    rows.next().is_some_and(is_json) && rows.next().is_some()
}

/// What to tell of a word processor's or a printer's file, whose text is not in its bytes.
pub(super) fn document_advice(head: &[u8]) -> Option<(&'static str, &'static str)> {
    let is_zip_with = |part: &str| head.starts_with(b"PK\x03\x04") && head.contains_str(part);
    if head.starts_with(b"%PDF-") {
        Some(("a PDF file", "pdftotext FILE -"))
    } else if is_zip_with("word/") {
        Some(("a Word file", "pandoc -t plain FILE"))
    } else if is_zip_with("opendocument.text") || is_zip_with("application/epub") {
        Some(("a packed document", "pandoc -t plain FILE"))
    } else if head.starts_with(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1") {
        Some(("a Word or other Office file", "antiword FILE"))
    } else {
        None
    }
}
