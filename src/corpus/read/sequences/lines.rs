//! What may stand on the lines of a sequence.

use bstr::ByteSlice;

use crate::corpus::nucleotides::AMINO_ONLY;

/// A letter, a stop, a gap, or the sign for an unknown one.
pub(crate) fn is_residue(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'*' | b'-' | b'.' | b'?')
}

/// Spaces and numbers may lay a sequence out, as in GenBank's files.
pub(in crate::corpus::read) fn is_layout(byte: u8) -> bool {
    // The last is the end-of-file mark of DOS.
    byte.is_ascii_whitespace() || byte.is_ascii_digit() || byte == 0x1A
}

pub(in crate::corpus::read) fn is_comment(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start().first(), Some(b';' | b'#'))
}

/// Whether a line is words, such as BioMart's `Sequence unavailable`, and not residues in blocks.
pub(in crate::corpus::read) fn is_remark(line: &[u8]) -> bool {
    const LONGEST_WORD: usize = 20;
    let line = line.trim_ascii();
    if line == b"[success]" {
        return true;
    }
    let words = || line.split(|byte| !byte.is_ascii_alphabetic()).filter(|word| !word.is_empty());
    let has = |letters: &[u8]| line.iter().any(|byte| letters.contains(&byte.to_ascii_uppercase()));
    if line.find_byteset(b" \t").is_none()
        || line.contains(&b'>')
        || words().any(|word| word.len() > LONGEST_WORD)
        || !has(AMINO_ONLY)
    {
        return false;
    }
    let is_sentence = matches!(words().next(), Some([b'A'..=b'Z', b'a'..=b'z', ..]));
    let block = words().next().map_or(0, <[u8]>::len);
    let is_in_blocks = match words().count() {
        2 => block == 10,
        count => words().take(count - 1).all(|word| word.len() == block),
    };
    let is_aligned = line.contains_str("--") || line.contains_str("..");
    // Few proteins have any of these letters, and most phrases do.
    is_sentence || (!is_in_blocks && !is_aligned && has(b"BJOUZ"))
}

/// Whether a line of FASTA that is no header is left out whole.
pub(crate) fn fasta_line_is_skipped(line: &[u8]) -> bool {
    is_comment(line) || is_remark(line)
}
