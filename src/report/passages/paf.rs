//! `paf`: the pairwise mapping format of minimap2, with a CIGAR string.

use std::fmt::Write;

use crate::query::passages::Passages;
use crate::report::{Destination, escape};
use crate::{Occurrence, Result, Strand};

/// The quality of a mapping that has none.
const NO_QUALITY: u8 = 255;

/// As in `minimap2 A B`, the first input is the target and the second the query.
pub(crate) fn write_paf(passages: &Passages, destination: &mut Destination<'_>) -> Result<()> {
    let corpus = passages.corpus();
    let fields = |Occurrence { document, start, end, .. }| {
        let name = escape::line(corpus.document_name(document));
        format!("{name}\t{}\t{start}\t{end}", corpus.document_text(document).len())
    };
    for (row, passage) in passages.iter().enumerate() {
        let operations = operations(passages.steps(row));
        let columns: usize = operations.iter().map(|(length, _)| length).sum();
        let mut line = format!(
            "{}\t{}\t{}\t{}\t{columns}\t{NO_QUALITY}\tNM:i:{}\tcg:Z:",
            fields(passage.second),
            if passage.second.strand == Strand::Forward { '+' } else { '-' },
            fields(passage.first),
            passage.matched,
            columns - passage.matched,
        );
        for (length, operation) in operations {
            // Writing to a string cannot fail.
            _ = write!(line, "{length}{operation}");
        }
        destination.put(line + "\n")?;
    }
    Ok(())
}

/// M is a column with a residue on both sides, I has one only in the query, and D in the target.
fn operations(steps: impl Iterator<Item = (usize, [usize; 2])>) -> Vec<(usize, char)> {
    let mut operations: Vec<(usize, char)> = Vec::new();
    for (matched, [target, query]) in steps {
        let both = target.min(query);
        for (length, operation) in
            [(matched + both, 'M'), (target - both, 'D'), (query - both, 'I')]
        {
            match operations.last_mut() {
                _ if length == 0 => {}
                Some(last) if last.1 == operation => last.0 += length,
                _ => operations.push((length, operation)),
            }
        }
    }
    operations
}
