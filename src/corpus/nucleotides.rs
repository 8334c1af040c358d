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

/// The letters that IUPAC has no nucleotide for. They are a third of a real protein.
pub(super) const AMINO_ONLY: &[u8] = b"EFIJLOPQZ";

/// How many of some residues are of each sort.
pub(super) struct Letters {
    bases: usize,
    ambiguous: usize,
    amino: usize,
}

impl Letters {
    /// Counts samples from all over upper-case residues.
    pub(super) fn sampled(residues: &[u8]) -> Self {
        const SAMPLE: usize = 1024;
        let mut counts = [0usize; 256];
        for stretch in residues.chunks(SAMPLE.max(residues.len() / 256)) {
            stretch.iter().take(SAMPLE).for_each(|&letter| counts[usize::from(letter)] += 1);
        }
        let count = |letters: &[u8]| letters.iter().map(|&at| counts[usize::from(at)]).sum();
        Self { bases: count(b"ACGTUNX"), ambiguous: count(b"RYKMSWBDHV"), amino: count(AMINO_ONLY) }
    }

    /// Whether they are DNA or RNA rather than protein.
    pub(super) fn are_nucleotides(&self) -> bool {
        let Self { bases, ambiguous, amino } = *self;
        bases >= 9 * (ambiguous + amino) || (amino == 0 && bases >= ambiguous)
    }

    /// A note for the user, if they could well be the other.
    pub(super) fn doubt(&self) -> Option<String> {
        let Self { bases, ambiguous, amino } = *self;
        let note = match self.are_nucleotides() {
            true if amino > 0 || bases < 19 * ambiguous => {
                "read as DNA, in which letters other than ACGT match nothing; \
                 if it is protein, use --alphabet protein"
            }
            false if amino == 0 || bases >= 3 * (ambiguous + amino) => {
                "read as protein, though most of its letters fit DNA; if it is that, use --alphabet dna"
            }
            _ => return None,
        };
        Some(note.to_owned())
    }
}
