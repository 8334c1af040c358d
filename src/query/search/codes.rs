//! IUPAC's codes for sets of bases.

/// The bases that a capital letter stands for, in ascending order, if it is a code.
pub(super) fn bases_of(code: u8) -> Option<&'static [u8]> {
    Some(match code {
        b'A' => b"A",
        b'C' => b"C",
        b'G' => b"G",
        b'T' | b'U' => b"T",
        b'R' => b"AG",
        b'Y' => b"CT",
        b'S' => b"CG",
        b'W' => b"AT",
        b'K' => b"GT",
        b'M' => b"AC",
        b'B' => b"CGT",
        b'D' => b"AGT",
        b'H' => b"ACT",
        b'V' => b"ACG",
        b'N' => b"ACGT",
        _ => return None,
    })
}

/// The first character of a pattern that is no code, in either case.
pub(super) fn first_stranger(pattern: &[u8]) -> Option<char> {
    let at = pattern.iter().position(|letter| bases_of(letter.to_ascii_uppercase()).is_none())?;
    Some(bstr::decode_utf8(&pattern[at..]).0.unwrap_or(char::REPLACEMENT_CHARACTER))
}
