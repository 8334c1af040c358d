//! Telling files of sequences from other text, and noticing those that fall just short.

use bstr::ByteSlice;

use super::{lines, start};
use crate::InputFormat;
use crate::corpus::nucleotides::Letters;
use crate::corpus::read::filters::without_colours;
use crate::corpus::read::sequences::{is_comment, is_layout, is_remark, is_residue};
use crate::corpus::read::stream::CHUNK;

/// Few words are as long, and few proteins as short.
const LONG: usize = 25;

/// How many lines may stand above the first record.
const MOST_ABOVE: usize = 10;

/// The format of the text that starts with `head`, if it is one of sequences. If they
/// `are_expected`, a header is enough.
pub(in crate::corpus::read) fn sequence_format(
    head: &[u8],
    are_expected: bool,
) -> Option<InputFormat> {
    let head = without_colours(head);
    let lines = lines(&head).skip_while(|line| is_comment(line));
    let first = lines.clone().next()?;
    let has_header = || lines.clone().take(MOST_ABOVE).any(|line| line[0] == b'>');
    // The files of a GenBank release have a heading.
    let is_release = first.ends_with(b"Genetic Sequence Data Bank");
    if first[0] == b'@' {
        is_fastq(lines).then_some(InputFormat::Fastq)
    } else if is_release || is_genbank(lines.clone()) {
        Some(InputFormat::Genbank)
    } else if first[0] == b'>' && are_expected {
        Some(InputFormat::Fasta)
    } else {
        (has_header() && Fasta::of(&head)?.is_likely()).then_some(InputFormat::Fasta)
    }
}

fn is_bases(line: &[u8]) -> bool {
    line.iter().all(|letter| b"ACGTUN".contains(&letter.to_ascii_uppercase()))
}

fn has_long_run(line: &[u8]) -> bool {
    line.split(|byte| !byte.is_ascii_alphabetic()).any(|run| run.len() >= LONG)
}

/// The lines of what may be FASTA.
#[derive(Default)]
struct Fasta<'a> {
    headers: Vec<&'a [u8]>,
    body: Vec<&'a [u8]>,
    /// Words that stand in place of a record's residues.
    placeholders: Vec<&'a [u8]>,
    /// Words among a record's residues.
    inner_remarks: usize,
    /// Whether it has anything else that plain FASTA has not.
    is_untidy: bool,
}

impl<'a> Fasta<'a> {
    /// `None` if what stands above the first header rules it out.
    fn of(head: &'a [u8]) -> Option<Self> {
        let mut found = Self::default();
        let mut lines = lines(head).filter(|line| line[0] != b';').peekable();
        let mut follows_header = false;
        while let Some(line) = lines.next() {
            let is_alone = follows_header && lines.peek().is_none_or(|next| next[0] == b'>');
            let is_above = found.headers.is_empty();
            follows_header = line[0] == b'>';
            found.is_untidy |= is_above && !follows_header;
            match line.find_byte(b'>') {
                Some(0) => found.headers.push(line),
                _ if line[0] == b'#' => found.is_untidy = true,
                _ if is_remark(line) && is_alone => found.placeholders.push(line),
                _ if is_remark(line) => found.inner_remarks += usize::from(!is_above),
                _ if is_above && !is_bases(line) && !has_long_run(line) => return None,
                // Joined files. The reader names the line.
                Some(header) if line[..header].iter().all(u8::is_ascii_alphabetic) => {
                    found.body.push(&line[..header]);
                    found.is_untidy = true;
                }
                _ => found.body.push(line),
            }
        }
        Some(found)
    }

    /// Mail and Markdown start with `>` too, but what follows their quotes is words.
    fn is_likely(&self) -> bool {
        let Self { headers, body, placeholders, .. } = self;
        let mut letters = body.concat().to_ascii_uppercase();
        // A damaged sequence is still one, so that its reader can name the line.
        let strays = letters.iter().filter(|&&byte| !is_residue(byte) && !is_layout(byte)).count();
        let most_remarks = if letters.len() >= LONG { body.len().div_ceil(4) } else { 0 };
        if strays > letters.len() / 100 || self.inner_remarks > most_remarks {
            return false;
        }
        letters.retain(u8::is_ascii_alphabetic);
        let has_bare_names = headers.iter().all(|header| header.find_byteset(b" \t").is_none());
        let is_quoted =
            headers.iter().any(|header| matches!(header.get(1), None | Some(b' ' | b'>')));
        if letters.is_empty() {
            let is_missing = |remark: &&[u8]| remark.contains_str("available");
            return has_bare_names
                && body.is_empty()
                && !self.is_untidy
                && placeholders.iter().all(is_missing);
        }
        // Where there is more than FASTA has, a word or two that could be residues are not enough.
        let is_tidy = !self.is_untidy && self.inner_remarks == 0 && placeholders.is_empty();
        let is_named = has_bare_names || is_tidy;
        let has = |wanted: fn(&u8) -> bool| body.iter().any(|line| line.iter().any(wanted));
        let (has_lower, has_upper) = (has(u8::is_ascii_lowercase), has(u8::is_ascii_uppercase));
        let is_word = !is_quoted && is_named && !has(|&byte| is_layout(byte) || byte == b'.');
        if Letters::sampled(&letters).are_nucleotides() {
            let is_plain = is_bases(&letters) && !(has(|&byte| byte == b'?') && is_quoted);
            let is_likely = is_plain || (is_word && (has_bare_names || !has_lower));
            return letters.len() >= LONG
                || (is_likely && (is_tidy || (!is_quoted && letters.len() > 3)));
        }
        let is_in_tens = |line: &[u8]| line.fields().filter(|block| block.len() == 10).count() >= 3;
        2 * body.iter().filter(|line| has_long_run(line) || is_in_tens(line)).count() >= body.len()
            || (is_word
                && !(has(|&byte| byte == b'?') && body.len() == 1)
                && (is_tidy || letters.len() > 5)
                && (!has_lower || (is_tidy && has_bare_names && !has_upper)))
    }
}

/// A name, lines of bases, and a line that starts with `+`, unless the read outlasts `head`.
fn is_fastq<'a>(mut lines: impl Iterator<Item = &'a [u8]>) -> bool {
    let name = lines.next().map_or(&[][..], |header| &header[1..]);
    let (mut rest, mut bases) = (lines.peekable(), Vec::new());
    while let Some(line) = rest.next_if(|line| line.iter().all(|&byte| is_residue(byte))) {
        bases.extend_from_slice(line);
    }
    match rest.next() {
        Some([b'+', again @ ..]) => {
            let is_as_long = rest.next().is_some_and(|qualities| qualities.len() == bases.len());
            name.starts_with(again) || (is_bases(&bases) && (bases.len() >= LONG || is_as_long))
        }
        Some(_) => false,
        None => bases.len() > CHUNK / 8,
    }
}

/// Whether a record of GenBank or EMBL starts here.
fn is_genbank<'a>(mut lines: impl Iterator<Item = &'a [u8]>) -> bool {
    let Some(first) = lines.next() else { return false };
    let starts_with_any = |line: &[u8], keywords: &[&str]| {
        line.fields()
            .next()
            .is_some_and(|word| keywords.iter().any(|keyword| word == keyword.as_bytes()))
    };
    let keywords: &[&str] = match first.fields().next() {
        Some(b"LOCUS") => &["DEFINITION", "ACCESSION", "VERSION", "FEATURES", "ORIGIN"],
        Some(b"ID") if first.starts_with(b"ID  ") => &["XX", "AC", "DE", "DT", "FH", "SQ"],
        _ => return false,
    };
    lines.take(MOST_ABOVE).any(|line| starts_with_any(line, keywords))
}

/// A note for text that nearly is a file of sequences, and in which a search would go wrong.
pub(in crate::corpus::read) fn near_miss(head: &[u8]) -> Option<String> {
    let head = without_colours(start(head));
    let lines: Vec<&[u8]> = lines(&head).take(4 * MOST_ABOVE).collect();
    let is_opening =
        |line: &&[u8]| matches!(line, [b'>' | b'@', ..] | [b'L', b'O', ..] | [b'I', b'D', ..]);
    if !lines.iter().any(is_opening) && !is_bases(lines.first()?) {
        return None;
    }
    let number = |line: &[u8]| {
        let before = &head[..line.as_ptr() as usize - head.as_ptr() as usize];
        before.find_iter("\n").count().max(before.find_iter("\r").count()) + 1
    };
    let is_sequence = |line: &[u8]| {
        let bases = line.chunks(1).filter(|letter| is_bases(letter)).count();
        let is_one_case =
            !line.iter().any(u8::is_ascii_lowercase) || !line.iter().any(u8::is_ascii_uppercase);
        let is_protein =
            || has_long_run(line) && line.iter().all(|byte| !byte.is_ascii_lowercase());
        (line.len() >= 4 && 4 * bases >= 3 * line.len() && (is_one_case || line.len() >= LONG))
            || is_protein()
    };
    let is_header =
        |line: &[u8], sign| line[0] == sign && line.get(1).is_some_and(|&next| next != b' ');
    let first_with = |sign| {
        (0..lines.len()).find(|&at| {
            is_header(lines[at], sign) && lines.get(at + 1).is_some_and(|next| is_sequence(next))
        })
    };
    let sequences = lines.iter().filter(|line| is_sequence(line)).count();
    let (format, cause) = if let Some(at) =
        (1..lines.len()).find(|&at| is_genbank(lines[at..].iter().copied()))
    {
        ("GenBank", format!("its first record starts on line {}", number(lines[at])))
    } else if 8 * sequences < lines.len() {
        return None;
    } else if let Some(at) = first_with(b'>') {
        let is_fit = |line: &&[u8]| line[0] == b'>' || line.iter().all(|&byte| is_residue(byte));
        let odd = lines.iter().find(|line| !is_fit(line) && !is_comment(line)).unwrap_or(&lines[0]);
        let cause = format!("line {} is no sequence", number(odd));
        (
            "FASTA",
            if at > 0 && is_fit(odd) {
                format!("its first header is on line {}", number(lines[at]))
            } else {
                cause
            },
        )
    } else if let Some(at) = first_with(b'@') {
        let fault = if at == 0 { "is not whole" } else { "has other lines above it" };
        ("FASTQ", format!("the read on line {} {fault}", number(lines[at])))
    } else if lines.len() > 1
        && sequences == lines.len()
        && lines[0].len() >= 2 * LONG
        && lines.iter().all(|line| is_bases(line))
    {
        ("FASTA", "it has no header".to_owned())
    } else {
        return None;
    };
    Some(format!(
        "this looks like {format}, but {cause}, so it is read as text, in which a line end breaks \
         a match; mend it, or use --input-format {}",
        format.to_lowercase()
    ))
}
