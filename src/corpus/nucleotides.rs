//! The letters of DNA and RNA.

/// The letter on the other strand, for IUPAC's ambiguity codes too. Other bytes stay as they are.
#[inline]
pub(crate) fn complement(letter: u8) -> u8 {
    const TABLE: [u8; 256] = {
        let (letters, partners) = (b"ACGTRYKMBVDH", b"TGCAYRMKVBHD");
        let mut table = [0; 256];
        let mut index = 0;
        while index < table.len() {
            table[index] = index as u8;
            index += 1;
        }
        index = 0;
        while index < letters.len() {
            table[letters[index] as usize] = partners[index];
            index += 1;
        }
        table
    };
    TABLE[usize::from(letter)]
}

/// The other strand of upper-case DNA, in its own reading direction.
pub(crate) fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    letters.iter().rev().map(|&letter| complement(letter)).collect()
}

pub(super) fn uracil_to_thymine(letters: &mut [u8]) {
    let first = memchr::memchr(b'U', letters).unwrap_or(letters.len());
    for letter in &mut letters[first..] {
        *letter = if *letter == b'U' { b'T' } else { *letter };
    }
}

/// Whether upper-case residues are DNA or RNA rather than protein, by samples from all over them.
pub(super) fn are_nucleotides(residues: &[u8]) -> bool {
    const SAMPLE: usize = 1024;
    let mut counts = [0usize; 256];
    for stretch in residues.chunks(SAMPLE.max(residues.len() / 256)) {
        stretch.iter().take(SAMPLE).for_each(|&letter| counts[usize::from(letter)] += 1);
    }
    let count = |letters: &[u8]| letters.iter().map(|&at| counts[usize::from(at)]).sum::<usize>();
    let (bases, ambiguous, amino) = (count(b"ACGTUNX"), count(b"RYKMSWBDHV"), count(b"EFIJLOPQZ"));
    // A third of a real protein is letters that IUPAC has no nucleotide for.
    bases >= 9 * (ambiguous + amino) || (amino == 0 && bases >= ambiguous)
}
