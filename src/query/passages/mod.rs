//! Stretches that are alike but for small changes.
//!
//! 1. [`seeds`] lists exact matches, a bounded number for each position.
//! 2. [`chains`] joins those that follow each other closely on both sides.
//! 3. [`aligner`] fills each chain's gaps and extends its ends, the best chain first.
//! 4. The runs of all alignments are chained again, which joins the alignments that met.
//! 5. [`choice`] leaves out the chains that repeat what better ones say.

mod aligner;
mod alignment;
mod budget;
mod chains;
mod choice;
mod rules;
mod seeds;
mod sides;
#[cfg(test)]
mod tests;

use std::ops::Range;

use aligner::Aligner;
pub use alignment::Stretch;
use budget::Budget;
use chains::{Chain, Run, chains};
use choice::{Claims, choose};
use rules::Rules;
use serde::{Deserialize, Serialize};
use sides::Sides;

use super::Occurrence;
use super::best::Ranked;
use crate::corpus::UnitText;
use crate::{Control, Corpus, DocumentKind, Error, Index, IndexOptions, Result, Unit};

/// Which passages to list.
#[derive(Clone, Debug, Default)]
pub struct PassageOptions {
    pub(crate) min_length: Option<usize>,
    pub(crate) max_gap: Option<usize>,
    pub(crate) limit: Option<usize>,
    pub(crate) control: Control,
}

setters!(PassageOptions {
    /// Leaves out passages with fewer matched units. The default is 30 words, 100 bases,
    /// 50 amino acids, 150 characters or 5 lines.
    min_length: usize,
    /// Ends a passage where more units than this match nothing, on either side. The default is
    /// 50 words, 500 bases, 50 amino acids, 200 characters or 5 lines.
    max_gap: usize,
});

/// Two stretches that are alike but for small changes. Both start and end with a match.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Passage {
    /// How many units of one side are matched on the other.
    pub matched: usize,
    /// The matched share of the alignment's columns, from 0 to 1. Where the sides differ, the
    /// longer one counts.
    pub identity: f64,
    /// The place in the first input, or the earlier place. It is on the forward strand.
    pub first: Occurrence,
    /// The other place.
    pub second: Occurrence,
}

/// The rows of [`Index::passages`] and [`Index::passages_between`], most matched units first.
#[derive(Clone, Debug)]
pub struct Passages {
    text: UnitText,
    chains: Ranked<Chain>,
    /// The documents that the first and the second places were looked for in.
    documents: [Range<usize>; 2],
    covered: [f64; 2],
    min_length: usize,
}

rows!(Passages of Passage, in chains);

impl Passages {
    /// The passage in a row, or `None` past the last.
    pub fn get(&self, row: usize) -> Option<Passage> {
        let chain = self.chains.rows.get(row)?;
        let [first, second] = chain.sides().map(|side| self.place(side));
        let identity = chain.matched as f64 / chain.columns() as f64;
        Some(Passage { matched: chain.matched, identity, first, second })
    }

    fn place(&self, positions: Range<usize>) -> Occurrence {
        self.text.span(positions.start, positions.len()).into()
    }

    pub(crate) fn corpus(&self) -> &Corpus {
        self.text.corpus()
    }

    /// The documents of each side. They are the same for passages within one input.
    pub(crate) fn documents(&self) -> [Range<usize>; 2] {
        self.documents.clone()
    }

    /// The share of each side's units that lies in a passage, whatever the limit.
    pub(crate) fn covered(&self) -> [f64; 2] {
        self.covered
    }

    /// The fewest matched units that a passage could have.
    pub(crate) fn min_length(&self) -> usize {
        self.min_length
    }
}

impl IndexOptions {
    /// These options as [passages](Index::passages) are best found with: unless a unit is set,
    /// text goes by words with case ignored; and DNA goes by both strands.
    #[must_use]
    pub fn for_passages(self, corpus: &Corpus) -> Self {
        let has_text = corpus.kinds().any(|kind| kind == DocumentKind::Text);
        let is_prose = self.unit.is_none() && has_text && !corpus.is_mixed();
        let both_strands = self.both_strands || corpus.is_nucleotides();
        let options = self.both_strands(both_strands);
        if is_prose { options.unit(Unit::Word).ignore_case(true) } else { options }
    }
}

impl Index {
    /// The passages within the corpus. Prose is best indexed by words with case ignored, and DNA
    /// on both strands.
    ///
    /// Each later copy is listed once, beside the earlier one that it matches best, so n copies
    /// give n - 1 rows. The two sides of a row never overlap.
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions, PassageOptions, Unit};
    /// let corpus = Corpus::from_texts([
    ///     "We left the harbour at dawn, with the wind behind us and no fear.",
    ///     "He wrote: we left the harbour at noon with the wind behind us. Then it rained.",
    /// ]);
    /// let words = IndexOptions::default().unit(Unit::Word).ignore_case(true);
    /// let index = Index::build(&corpus, &words)?;
    /// let passages = index.passages(&PassageOptions::default().min_length(8))?;
    /// let passage = passages.get(0).expect("a passage");
    /// assert_eq!(passage.matched, 10);
    /// assert!(corpus.excerpt(passage.second).ends_with(b"noon with the wind behind us"));
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn passages(&self, options: &PassageOptions) -> Result<Passages> {
        let all = 0..self.corpus().document_count();
        self.passages_among([all.clone(), all], options)
    }

    /// The passages that the first `first_documents` documents share with the others. One is left
    /// out if better ones hold both its sides.
    pub fn passages_between(
        &self,
        first_documents: usize,
        options: &PassageOptions,
    ) -> Result<Passages> {
        let all = self.corpus().document_count();
        if first_documents > all {
            return Err(Error::invalid(format!(
                "the first input cannot have {first_documents} documents: the index has {all} in all"
            )));
        }
        self.passages_among([0..first_documents, first_documents..all], options)
    }

    /// The passages that two documents share, or those within one that is named twice.
    pub(crate) fn passages_of(
        &self,
        one: usize,
        other: usize,
        options: &PassageOptions,
    ) -> Result<Passages> {
        self.passages_among([one..one + 1, other..other + 1], options)
    }

    fn passages_among(
        &self,
        documents: [Range<usize>; 2],
        options: &PassageOptions,
    ) -> Result<Passages> {
        let (text, control) = (self.text(), &options.control);
        if text.reading().within.is_some() {
            return Err(Error::invalid(
                "passages run over lines, sentences and paragraphs, so the index must not be cut at them",
            ));
        }
        self.check_integrity()?;
        let (rules, sides) = (Rules::new(text, options), Sides::new(text, &documents));
        let budget = Budget::new(self)?;
        let seeds = seeds::seeds(self.array(), &sides, &rules, &budget, control)?;
        let promising = chains(text, seeds, rules.max_gap, rules.promising, control)?;
        let runs = align(&promising, &sides, &rules, &budget, control)?;
        drop(promising);
        let whole = chains(text, runs, rules.max_gap, rules.min_length, control)?;
        let mut rows = choose(whole, &sides, &rules);
        let (total, covered) = (rows.len(), sides.covered(&rows));
        rows.truncate(options.limit.unwrap_or(usize::MAX));
        Ok(Passages {
            text: text.clone(),
            chains: Ranked { rows, total },
            documents,
            covered,
            min_length: rules.min_length,
        })
    }
}

/// The matching runs along each chain that says something new. An alignment stops where it has
/// nothing new to say, so that all of them together take time in proportion to the text.
fn align(
    chains: &[Chain],
    sides: &Sides<'_>,
    rules: &Rules,
    budget: &Budget,
    control: &Control,
) -> Result<Vec<Run>> {
    let (mut aligner, mut claims) = (Aligner::new(sides, rules), Claims::new(sides, rules));
    let mut runs = Vec::new();
    for (number, chain) in chains.iter().enumerate() {
        if number % 1024 == 0 {
            control.report("aligning passages", Some(number as f64 / chains.len() as f64))?;
        }
        if !claims.is_new(&chain.runs) {
            continue;
        }
        let mut align = |drop| aligner.align(&chain.runs, drop, &claims, control).map(Chain::new);
        // Most short chains lead nowhere, which a less patient alignment shows sooner.
        if chain.matched < rules.min_length / 2
            && align(rules.drop / 2)?.matched < rules.min_length / 2
        {
            continue;
        }
        let aligned = align(rules.drop)?;
        // One that is too short alone may yet be joined to another.
        if aligned.matched >= rules.min_length / 2 {
            budget.take_runs(aligned.runs.len())?;
            runs.extend_from_slice(&aligned.runs);
        }
        if aligned.matched >= rules.min_length {
            claims.claim(&aligned.runs);
        }
    }
    Ok(runs)
}
