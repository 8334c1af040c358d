//! What to cut from each document, so that nothing long is said twice.
//!
//! The repeated ranges of the cleaned text are trimmed to whole characters, words or lines, and
//! then become bytes of the documents as they are stored. What applies such cuts needs neither
//! the corpus nor its index.

pub(crate) mod count;
mod cutter;
mod trim;

use std::ops::Range;

pub(crate) use self::cutter::{Covered, Cutter, Event, Listener};
use crate::corpus::read::Batch;
use crate::{Control, Corpus, Error, Index, IndexOptions};
use crate::{Occurrence, RepeatOptions, Result, Unit};

/// Which copy of a repeated passage stays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keep {
    /// The first, in the order of the documents.
    #[default]
    First,
    /// None of them.
    None,
}

/// What a cut is shrunk to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Snap {
    /// Whole words.
    Word,
    /// Whole lines, with their line ends.
    Line,
}

/// What [`dedup`] cuts. Lengths count units.
#[derive(Clone, Debug, Default)]
pub struct DedupOptions {
    pub(crate) min_length: Option<usize>,
    pub(crate) keep: Keep,
    pub(crate) snap: Option<Snap>,
    pub(crate) min_keep: usize,
    pub(crate) control: Control,
}

setters!(@each DedupOptions {
    /// Leaves shorter repeats alone. The default is 200 characters or bytes, 50 words or 5 lines.
    min_length: usize,
    /// Which copy stays.
    keep: Keep,
    /// Shrinks each cut to whole words or lines.
    snap: Snap,
    /// Also cuts what is left between two cuts, if it is shorter than this.
    min_keep: usize,
    /// Reports progress to `control`, and stops when it is cancelled.
    control: Control,
});

impl DedupOptions {
    pub(crate) fn min_length_in(&self, unit: Unit) -> usize {
        let usual = match unit {
            Unit::Char | Unit::Byte => 200,
            Unit::Word => 50,
            Unit::Line | Unit::Template => 5,
        };
        self.min_length.unwrap_or(usual).max(1)
    }

    /// Fails with advice if `corpus` cannot be cut this way.
    pub(crate) fn check(&self, corpus: &Corpus) -> Result<()> {
        if self.snap.is_some() && corpus.is_sequences() {
            return Err(Error::invalid("sequences have no words or lines; leave out --snap"));
        }
        Ok(())
    }
}

/// `texts` without the passages that repeat in them, one string for each.
///
/// Line ends and normal forms make no difference to what matches, and what stays keeps them.
///
/// ```
/// use sufflex::{DedupOptions, IndexOptions};
///
/// let texts = ["Tides turn.\r\nRead more!", "Fog lifts!\r\nRead more!"];
/// let options = DedupOptions::default().min_length(8);
/// let kept = sufflex::dedup(&texts, &IndexOptions::default(), &options)?;
/// assert_eq!(kept, ["Tides turn.\r\nRead more!", "Fog lifts!"]);
/// # Ok::<(), sufflex::Error>(())
/// ```
pub fn dedup<T: AsRef<str>>(
    texts: &[T],
    index: &IndexOptions,
    options: &DedupOptions,
) -> Result<Vec<String>> {
    let (mut shortened, mut cuts) = (Vec::with_capacity(texts.len()), Vec::new());
    Index::build(&Corpus::from_texts(texts), index)?.tell_cuts(options, &mut |event| {
        match event {
            Event::Cut(stored) => cuts.push(stored),
            Event::End { .. } => {
                let (text, cuts) = (texts[shortened.len()].as_ref(), std::mem::take(&mut cuts));
                shortened.push(kept(&cuts, text.len()).map(|part| &text[part]).collect());
            }
        }
        Ok(())
    })?;
    Ok(shortened)
}

/// What lies around `cuts` in a text of `length` bytes.
pub(crate) fn kept(cuts: &[Range<usize>], length: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = [0].into_iter().chain(cuts.iter().map(|cut| cut.end));
    let ends = cuts.iter().map(|cut| cut.start).chain([length]);
    starts.zip(ends).map(|(start, end)| start..end)
}

/// Each cut's document and stored bytes, for the repeated `ranges` of `corpus`.
pub(crate) fn cuts_of(
    corpus: &Corpus,
    unit: Unit,
    ranges: &mut dyn Iterator<Item = Occurrence>,
    options: &DedupOptions,
) -> Result<Vec<(usize, Range<usize>)>> {
    let (mut cuts, mut document) = (Vec::new(), 0);
    let ranges = &mut ranges.map(Covered::from);
    Cutter::new(options, unit).add(&Batch::whole(corpus), ranges, &mut |event| {
        match event {
            Event::Cut(stored) => cuts.push((document, stored)),
            Event::End { .. } => document += 1,
        }
        Ok(())
    })?;
    Ok(cuts)
}

impl Index {
    pub(crate) fn tell_cuts(&self, options: &DedupOptions, tell: &mut Listener) -> Result<()> {
        let (corpus, unit) = (self.corpus(), self.text().reading().unit);
        options.check(corpus)?;
        let repeats = RepeatOptions::default()
            .min_length(options.min_length_in(unit))
            .control(options.control.clone());
        let found = self.repeated_ranges(&repeats, options.keep == Keep::First)?;
        let ranges = &mut found.iter().map(Covered::from);
        Cutter::new(options, unit).add(&Batch::whole(corpus), ranges, tell)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_in_memory_are_cut_as_they_are_stored() {
        let texts = ["e\u{301}\r\nFOOTER", "é\nFOOTER!", "x\r\ne\u{301}\r\nFOOTERy"];
        let options = DedupOptions::default().min_length(8);
        let kept = dedup(&texts, &IndexOptions::default(), &options).unwrap();
        assert_eq!(kept, [texts[0], "!", "x\r\ny"]);
    }
}
